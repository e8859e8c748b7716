//! Lists of sentences, one a line. They are read as they are needed, so a list may be of any length.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, IsTerminal, Read};
use std::path::{Path, PathBuf};

use vorfeld_checker::ReadError;
use vorfeld_syntax::limits::MAX_FILE_BYTES;
use vorfeld_syntax::{DecodeError, decode, nfc};

use super::read::{note_guess, unreadable};
use crate::output::{Progress, Result};

const MAX_LINE_BYTES: usize = 1 << 20;

/// The name that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

/// Gives each line that is not blank, in NFC and with single spaces. It ends after an error.
pub struct Sentences {
    path: PathBuf,
    reader: Box<dyn BufRead + Send>,
    pub is_on_disk: bool,
    is_guessed: bool,
    line_number: usize,
    is_after_cr: bool,
}

impl Sentences {
    pub fn open(path: &Path) -> Result<Sentences> {
        let is_piped = path == Path::new(STANDARD_INPUT);
        let name = if is_piped { Path::new("standard input") } else { path };
        let open = || -> std::result::Result<_, ReadError> {
            if is_piped {
                without_utf16(Box::new(BufReader::new(io::stdin())))
            } else if path.is_dir() {
                Err(ReadError::Folder)
            } else {
                without_utf16(Box::new(BufReader::new(File::open(path)?)))
            }
        };
        let reader = open().map_err(|why| unreadable(name, why))?;
        Ok(Sentences {
            path: name.into(),
            reader,
            is_on_disk: is_on_disk(path),
            is_guessed: false,
            line_number: 0,
            is_after_cr: false,
        })
    }

    /// The line of the last sentence, from 1.
    pub fn line_number(&self) -> usize {
        self.line_number
    }

    /// A progress bar for the sentences of `path` and `others` more. It is hidden while they are typed.
    pub fn progress(path: &Path, others: usize) -> Progress {
        if Sentences::are_typed(path) || !io::stderr().is_terminal() {
            return Progress::hidden();
        }
        Progress::new(Sentences::total(path).map(|total| total + others), "sentences")
    }

    pub fn are_typed(path: &Path) -> bool {
        path == Path::new(STANDARD_INPUT) && io::stdin().is_terminal()
    }

    /// The number of sentences, unless `path` can be read only once, as a pipe can.
    fn total(path: &Path) -> Option<usize> {
        is_on_disk(path)
            .then(|| Some(Sentences { is_guessed: true, ..Sentences::open(path).ok()? }.count()))?
    }

    /// A line ends at LF or CR; the blank line that this finds in CRLF does no harm.
    fn line(&mut self) -> std::result::Result<Option<String>, ReadError> {
        let mut line = Vec::new();
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() && line.is_empty() {
                return Ok(None);
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.map_or(buffer.len(), |end| end + 1);
            line.extend(&buffer[..length]);
            self.reader.consume(length);
            if line.len() > MAX_LINE_BYTES {
                return Err(ReadError::Unreadable("a line is longer than the limit of 1 MiB".into()));
            }
            if end.is_some() || length == 0 {
                break;
            }
        }
        self.line_number += usize::from(!(self.is_after_cr && line == b"\n"));
        self.is_after_cr = line.ends_with(b"\r");
        let decoded =
            if line.contains(&0) { Err(DecodeError::NotText) } else { decode(&line) }.map_err(undecodable)?;
        if decoded.guessed && !std::mem::replace(&mut self.is_guessed, true) {
            note_guess(&self.path);
        }
        Ok(Some(nfc(&decoded.text).split_whitespace().collect::<Vec<_>>().join(" ")))
    }
}

impl Iterator for Sentences {
    type Item = Result<String>;

    fn next(&mut self) -> Option<Result<String>> {
        let line = std::iter::from_fn(|| self.line().transpose())
            .find(|line| !line.as_ref().is_ok_and(String::is_empty))?;
        Some(line.map_err(|why| {
            self.reader = Box::new(io::empty());
            unreadable(&self.path, why)
        }))
    }
}

fn is_on_disk(path: &Path) -> bool {
    path != Path::new(STANDARD_INPUT) && path.is_file()
}

/// UTF-16 cannot be cut into lines byte by byte, so it is converted as a whole.
fn without_utf16(
    mut reader: Box<dyn BufRead + Send>,
) -> std::result::Result<Box<dyn BufRead + Send>, ReadError> {
    let start = reader.fill_buf()?;
    if !matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]) && !start.contains(&0) {
        return Ok(reader);
    }
    let mut bytes = Vec::new();
    reader.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    Ok(Box::new(Cursor::new(decode(&bytes).map_err(undecodable)?.text)))
}

fn undecodable(why: DecodeError) -> ReadError {
    ReadError::Unreadable(why.to_string())
}
