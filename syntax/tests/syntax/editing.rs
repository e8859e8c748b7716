//! An index that has followed edits equals one that is made from the text.

use vorfeld_syntax::{Change, ChunkIndex, LineIndex};

use crate::support::rounds;

/// What chunks and lines end at, or look ahead for.
const PIECES: [&str; 20] = [
    ".", ".\n", "\"", "\".", "'", "„", "“", "(", ")", "%", "% c\n", "\n", "\r", "\r\n", " ", ",", "word",
    "word ", "é", "\\",
];

/// Returns the new indices.
fn follow(old: &str, new: &str, (chunks, lines): &(ChunkIndex, LineIndex)) -> (ChunkIndex, LineIndex) {
    let change = Change::between(old, new);
    let (edited, replaced) = chunks.edited(new, change);
    let followed = (edited, lines.edited(new, change));
    assert_eq!(followed, indices(new), "from {old:?} to {new:?}");
    let added = replaced.start..replaced.end + followed.0.count() - chunks.count();
    let others = |text: &str, index: &ChunkIndex, skipped: std::ops::Range<usize>| -> Vec<String> {
        (0..skipped.start)
            .chain(skipped.end..index.count())
            .map(|n| text[index.span(n).range()].into())
            .collect()
    };
    assert_eq!(others(old, chunks, replaced), others(new, &followed.0, added), "from {old:?} to {new:?}");
    followed
}

fn indices(text: &str) -> (ChunkIndex, LineIndex) {
    (ChunkIndex::new(text), LineIndex::new(text))
}

#[test]
fn random_edits_are_followed() {
    for seed in 0..rounds(100) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let piece = |rng: &mut fastrand::Rng| match rng.u8(..12) {
            0 => ["start s.\n", "% c\r\n", "\r"][rng.usize(..3)].repeat(rng.usize(..260)),
            _ => PIECES[rng.usize(..PIECES.len())].into(),
        };
        let mut pieces: Vec<String> = (0..rng.usize(..60)).map(|_| piece(&mut rng)).collect();
        let mut known = indices(&pieces.concat());
        for _ in 0..40 {
            let (old, at) = (pieces.concat(), rng.usize(..=pieces.len()));
            let end = pieces.len().min(at + rng.usize(..3));
            pieces.splice(at..end, (0..rng.usize(..3)).map(|_| piece(&mut rng)));
            known = follow(&old, &pieces.concat(), &known);
        }
    }
}

#[test]
fn an_edit_can_move_the_end_of_a_chunk_far_above_it() {
    for lines in 195..210 {
        for end in ["\n", "\r\n", "\r"] {
            let quote = format!("start s.{end}test \"a{end}{}", format!("b. c. d.{end}").repeat(lines));
            let bracket = format!("start s.{end}start [f: a.{end}{}wor", format!("% c{end}").repeat(lines));
            for (open, closing) in [(quote, "\"."), (bracket, "d")] {
                let closed = format!("{open}{closing}");
                follow(&closed, &open, &follow(&open, &closed, &indices(&open)));
            }
        }
    }
}

#[test]
fn only_the_edited_chunk_is_replaced() {
    let old = "start a.\n".repeat(500) + "start b.\n" + &"start a.\n".repeat(500);
    let new = old.replace('b', "long");
    assert_eq!(ChunkIndex::new(&old).edited(&new, Change::between(&old, &new)).1, 500..501);
}
