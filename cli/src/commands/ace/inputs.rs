//! The sentences or MRSs to work on. Each is answered before the next is read, since the sender waits for that.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use crate::files::unreadable;
use crate::output::Result;

pub struct Inputs {
    name: PathBuf,
    lines: io::Split<Box<dyn BufRead>>,
    are_mrss: bool,
    /// A line that was read in search of the end of an MRS, and begins the next.
    ahead: Option<String>,
}

impl Inputs {
    pub fn open(file: Option<&Path>, are_mrss: bool) -> Result<Inputs> {
        let reader: Box<dyn BufRead> = match file {
            Some(path) => Box::new(BufReader::new(File::open(path).map_err(|why| unreadable(path, why))?)),
            None => Box::new(io::stdin().lock()),
        };
        let name = file.unwrap_or(Path::new("standard input")).into();
        Ok(Inputs { name, lines: reader.split(b'\n'), are_mrss, ahead: None })
    }

    /// A line keeps its spaces, because the places in an MRS count them. An MRS may go on in indented lines.
    pub fn next(&mut self) -> Result<Option<String>> {
        let mut input = String::new();
        while input.trim().is_empty() {
            let Some(line) = self.line()? else { return Ok(None) };
            input = line;
        }
        while self.are_mrss && is_unfinished(&input) {
            match self.line()? {
                Some(line) if line.starts_with(char::is_whitespace) => input += &line,
                other => {
                    self.ahead = other;
                    break;
                }
            }
        }
        Ok(Some(input))
    }

    fn line(&mut self) -> Result<Option<String>> {
        if self.ahead.is_some() {
            return Ok(self.ahead.take());
        }
        let bytes = self.lines.next().transpose().map_err(|why| unreadable(&self.name, why))?;
        let text = |bytes: Vec<u8>| {
            let text = String::from_utf8_lossy(&bytes);
            text.trim_start_matches('\u{feff}').trim_end_matches('\r').replace('\r', " ")
        };
        Ok(bytes.map(text))
    }
}

/// Brackets in strings count too, as they do where PyDelphin decides whether to send an MRS.
fn is_unfinished(mrs: &str) -> bool {
    let mut depths = mrs.matches(['[', ']']).scan(0, |depth, bracket| {
        *depth += if bracket == "[" { 1 } else { -1 };
        Some(*depth)
    });
    mrs.contains('[') && depths.all(|depth| depth > 0)
}
