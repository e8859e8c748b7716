//! Lines. LF, CRLF and CR each end one; form feeds and U+2028 do not.

use std::borrow::Cow;

use crate::text::Change;

/// The length in bytes of the first line of `text`, without its end.
pub(crate) fn line_len(text: &str) -> usize {
    memchr::memchr2(b'\n', b'\r', text.as_bytes()).unwrap_or(text.len())
}

/// The lines of `text` without their ends. A final line end starts no further line.
pub fn lines(text: &str) -> impl Iterator<Item = &str> {
    let mut rest = text;
    std::iter::from_fn(move || {
        if rest.is_empty() {
            return None;
        }
        let (line, after) = rest.split_at(line_len(rest));
        rest = after.strip_prefix("\r\n").or_else(|| after.get(1..)).unwrap_or("");
        Some(line)
    })
}

/// The offsets at which the second and later lines of `text` start.
pub(crate) fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes());
    ends.map(|end| end + 1).filter(|&at| starts_line(text.as_bytes(), at))
}

fn starts_line(bytes: &[u8], at: usize) -> bool {
    at == 0 || bytes[at - 1] == b'\n' || (bytes[at - 1] == b'\r' && bytes.get(at) != Some(&b'\n'))
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum LineEnd {
    #[default]
    Lf,
    CrLf,
    Cr,
}

impl LineEnd {
    /// The line end that `text` uses first.
    pub fn of(text: &str) -> LineEnd {
        match text.as_bytes()[line_len(text)..] {
            [b'\r', b'\n', ..] => LineEnd::CrLf,
            [b'\r', ..] => LineEnd::Cr,
            _ => LineEnd::Lf,
        }
    }

    pub fn as_str(self) -> &'static str {
        match self {
            LineEnd::Lf => "\n",
            LineEnd::CrLf => "\r\n",
            LineEnd::Cr => "\r",
        }
    }

    /// `text` with every line end replaced by this one.
    pub fn apply(self, text: &str) -> Cow<'_, str> {
        if self == LineEnd::Lf && !text.contains('\r') {
            return Cow::Borrowed(text);
        }
        Cow::Owned(text.replace("\r\n", "\n").replace(['\r', '\n'], self.as_str()))
    }
}

/// Converts between byte offsets and lines.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LineIndex {
    starts: Vec<u32>,
    len: u32,
}

impl LineIndex {
    pub fn new(text: &str) -> LineIndex {
        let starts = std::iter::once(0).chain(line_starts(text).map(|at| at as u32)).collect();
        LineIndex { starts, len: text.len() as u32 }
    }

    /// The index after an edit. `text` is the new text, and `change` says where it differs from the old.
    pub fn edited(&self, text: &str, change: Change) -> LineIndex {
        let before = &self.starts[..self.starts.partition_point(|&start| start < change.start)];
        let within = (change.start..=change.new_end).filter(|&at| starts_line(text.as_bytes(), at as usize));
        let after = &self.starts[self.starts.partition_point(|&start| start <= change.old_end)..];
        let mut starts = Vec::with_capacity(self.starts.len() + within.clone().count());
        starts.extend_from_slice(before);
        starts.extend(within);
        starts.extend(after.iter().map(|&at| change.moved(at)));
        LineIndex { starts, len: text.len() as u32 }
    }

    /// The line that holds `offset`, counted from 0.
    pub fn line(&self, offset: u32) -> u32 {
        (self.starts.partition_point(|&start| start <= offset) - 1) as u32
    }

    /// Where a line starts, counted from 0; the end of the text for one past the last.
    pub fn line_start(&self, line: u32) -> u32 {
        self.starts.get(line as usize).copied().unwrap_or(self.len)
    }

    /// The line and column as people count them: from 1, and in characters.
    pub fn line_column(&self, text: &str, offset: u32) -> (u32, u32) {
        let line = self.line(offset);
        let start = self.line_start(line) as usize;
        let end = (0..=text.len().min(offset as usize)).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0);
        let column = text.get(start..end).map_or(0, |before| before.chars().count());
        (line + 1, column as u32 + 1)
    }
}
