//! Hovers as Markdown. Text from a grammar is escaped, so that it is never read as markup.

use crate::answers::LabelledLocation;
use crate::features::checked::hover::Block;

/// `link` gives a location's address, and the text to show for it.
pub(crate) fn render(blocks: &[Block], link: &dyn Fn(&LabelledLocation) -> (String, String)) -> String {
    let item = |site: &LabelledLocation| {
        let (address, place) = link(site);
        format!("- [{}](<{address}>): {}", escape(&place), text(&site.label))
    };
    joined(blocks.iter().map(|block| match block {
        Block::Source(source) => fenced("vorfeld", source),
        Block::TdlSource(source) => fenced("tdl", source),
        Block::Picture(picture) => fenced("text", picture),
        Block::Text(prose) => text(prose),
        Block::Links(sites) => sites.iter().map(item).collect::<Vec<_>>().join("\n"),
        Block::Divider => "---".into(),
    }))
}

/// For an editor without Markdown.
pub(crate) fn plain(blocks: &[Block], link: &dyn Fn(&LabelledLocation) -> (String, String)) -> String {
    let item = |site: &LabelledLocation| format!("{}: {}", link(site).1, site.label);
    joined(blocks.iter().map(|block| match block {
        Block::Source(text) | Block::TdlSource(text) | Block::Picture(text) | Block::Text(text) => {
            text.trim_end().into()
        }
        Block::Links(sites) => sites.iter().map(item).collect::<Vec<_>>().join("\n"),
        Block::Divider => String::new(),
    }))
}

fn joined(parts: impl Iterator<Item = String>) -> String {
    parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join("\n\n")
}

fn fenced(language: &str, content: &str) -> String {
    let longest = content.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(3.max(longest + 1));
    format!("{fence}{language}\n{}\n{fence}", content.trim_end())
}

/// Only single backticks that pair up within a line keep their meaning.
fn text(prose: &str) -> String {
    let line = |line: &str| {
        let parts: Vec<&str> = line.trim().split('`').collect();
        let is_paired = parts.len() % 2 == 1 && !line.contains("``");
        let part =
            |(index, part): (usize, &&str)| if index % 2 == 1 { format!("`{part}`") } else { escape(part) };
        if is_paired { parts.iter().enumerate().map(part).collect() } else { escape(line.trim()) }
    };
    vorfeld_syntax::lines(prose).map(line).collect::<Vec<String>>().join("\n")
}

/// Escapes only what could be markup, because some editors show the backslashes.
fn escape(text: &str) -> String {
    let marker = text
        .find(|c: char| !c.is_ascii_digit())
        .filter(|&at| text[at..].starts_with(['-', '+', '=', '.', ')']));
    let mut escaped = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        let starts_list = marker == Some(at) && (at > 0 || !matches!(c, '.' | ')'));
        if "\\`*_[]<>#|~&$".contains(c) || starts_list {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fence_outlasts_the_backticks_in_it() {
        assert_eq!(fenced("text", "a\n```\n<b>"), "````text\na\n```\n<b>\n````");
    }

    #[test]
    fn markup_in_a_comment_stays_text() {
        assert_eq!(text("<script> ![a](b) $x$ `<c>`."), r"\<script\> !\[a\](b) \$x\$ `<c>`.");
        assert_eq!(text("# a\r    - b\n1. c\n``` d"), "\\# a\n\\- b\n1\\. c\n\\`\\`\\` d");
    }
}
