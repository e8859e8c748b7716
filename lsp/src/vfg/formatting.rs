//! Formats a file as `vorfeld fmt` does, in edits small enough that the cursor and marks stay where they are.

use vorfeld_syntax::{Span, format};

pub(crate) fn edits(old: &str) -> Vec<(Span, String)> {
    let new = format(old);
    let (mut edits, mut old_rest, mut new_rest) = (Vec::new(), old, new.as_str());
    // The formatter changes layout only, so the two texts are compared from one run of white space to the next.
    while !(old_rest.is_empty() && new_rest.is_empty()) {
        let at = old.len() - old_rest.len();
        let (mut old_gap, mut new_gap) = (gap(old_rest), gap(new_rest));
        let next = old_rest[old_gap..].chars().next();
        let mut same = next.map_or(0, char::len_utf8);
        if next != new_rest[new_gap..].chars().next() {
            (old_gap, new_gap, same) = (old_rest.len(), new_rest.len(), 0);
        }
        if old_rest[..old_gap] != new_rest[..new_gap] {
            edits.push((Span::new(at as u32, (at + old_gap) as u32), new_rest[..new_gap].to_owned()));
        }
        (old_rest, new_rest) = (&old_rest[old_gap + same..], &new_rest[new_gap + same..]);
    }
    edits
}

fn gap(text: &str) -> usize {
    text.len() - text.trim_start().len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_gaps_that_change_are_edited() {
        let edits = edits("type é [f:any].\r\nstart  é.\r\n");
        assert_eq!(edits, [(Span::empty(11), " ".into()), (Span::new(23, 25), " ".into())]);
    }

    #[test]
    fn the_edits_give_the_formatted_text() {
        for old in
            ["", "\n\n", "type a.type b.  % c  ", "start\u{200b}  a .\nword \"w\":[f:  ,\n\n\n\nstart  b."]
        {
            let mut text = old.to_owned();
            edits(old).iter().rev().for_each(|(span, new)| text.replace_range(span.range(), new));
            assert_eq!(text, format(old));
        }
    }
}
