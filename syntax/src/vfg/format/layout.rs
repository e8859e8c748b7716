//! Lines and indentation.
//!
//! A line breaks before a part that does not fit on it. A new break can only shorten the parts before it,
//! which already fitted, so formatting a second time changes nothing.

use super::spacing::{Piece, Role};
use super::{TOLERATED_WIDTH, WIDTH};

const STEP: usize = 2;
/// Indentation stops growing here, or deeply nested text would be mostly spaces.
const MAX_INDENT: usize = WIDTH / 2;

/// How the lines between a pair of brackets are indented.
struct Bracket {
    members: usize,
    close: usize,
}

pub(super) fn print(pieces: &[Piece<'_>], line_end: &str, out: &mut String) {
    let mut open: Vec<Bracket> = Vec::new();
    let mut column = 0;
    let mut line_indent = 0;
    let mut line_is_blank = true;
    let mut too_long = false;
    for (at, piece) in pieces.iter().enumerate() {
        let indent = match open.last() {
            Some(bracket) if piece.role == Role::Close => bracket.close,
            Some(bracket) => bracket.members,
            None => piece.indent,
        };
        let mut spaces = piece.spaces;
        if at == 0 || piece.starts_line {
            too_long = line_width(&pieces[at..]) + if at == 0 { 0 } else { indent } > TOLERATED_WIDTH;
        }
        if piece.starts_line || (too_long && column > indent && overflows(&pieces[at..], column)) {
            out.push_str(line_end);
            (column, spaces, line_indent, line_is_blank) = (0, indent, indent, true);
        }
        out.extend(std::iter::repeat_n(' ', spaces));
        out.push_str(piece.text);
        column += spaces + piece.width;
        match piece.role {
            Role::Open => {
                let hanging =
                    pieces.get(at + 1).is_some_and(|next| next.starts_line || next.role == Role::Comment);
                let members = if line_is_blank && !hanging { column } else { line_indent + STEP };
                open.push(Bracket { members: members.min(MAX_INDENT), close: line_indent });
            }
            Role::Close => drop(open.pop()),
            _ => {}
        }
        line_is_blank &= piece.role == Role::HeadMark;
    }
}

/// The width of the original line that starts with these pieces, without indentation and comment.
fn line_width(pieces: &[Piece<'_>]) -> usize {
    let rest = pieces[1..].iter().take_while(|piece| !piece.starts_line && piece.role != Role::Comment);
    pieces[0].width + rest.map(|piece| piece.spaces + piece.width).sum::<usize>()
}

/// Whether to break the line before these pieces: a break is allowed here, and the text up to the next
/// equally good break does not fit.
fn overflows(pieces: &[Piece<'_>], mut column: usize) -> bool {
    let Some(rank) = pieces[0].break_rank else { return false };
    let same_part = |piece: &&Piece<'_>| {
        !piece.starts_line && piece.role != Role::Comment && piece.break_rank.is_none_or(|other| other > rank)
    };
    pieces[..1].iter().chain(pieces[1..].iter().take_while(same_part)).any(|piece| {
        column += piece.spaces + piece.width;
        column > WIDTH
    })
}
