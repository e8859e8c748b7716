//! The file of one table, which may be packed with gzip.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flate2::read::MultiGzDecoder;
use vorfeld_checker::ReadError;
use vorfeld_syntax::limits::MAX_FILE_BYTES;
use vorfeld_syntax::{DecodeError, decode};

use super::schema::Layout;
use crate::files::read::{note_guess, unreadable};
use crate::output::Result;

/// Of `item` and `item.gz`, the newer counts, as in PyDelphin.
pub fn find(folder: &Path, name: &str) -> Option<PathBuf> {
    let paths = [folder.join(format!("{name}.gz")), folder.join(name)].into_iter();
    paths.filter(|path| path.is_file()).max_by_key(|path| path.metadata().and_then(|it| it.modified()).ok())
}

/// Gives `take` each line that is not blank, with its number. A file may be of any size.
pub fn for_each_line(
    path: &Path,
    mut take: impl FnMut(usize, &str) -> std::result::Result<(), String>,
) -> Result<()> {
    let file = File::open(path).map_err(|why| unreadable(path, ReadError::from(why)))?;
    let is_packed = path.extension().is_some_and(|extension| extension == "gz");
    let mut reader: Box<dyn BufRead> = if is_packed {
        Box::new(BufReader::new(MultiGzDecoder::new(file)))
    } else {
        Box::new(BufReader::new(file))
    };
    let (mut bytes, mut is_guessed) = (Vec::new(), false);
    for number in 1.. {
        let fault = |why: &str| unreadable(path, format!("line {number}: {why}"));
        bytes.clear();
        match reader.by_ref().take(MAX_FILE_BYTES as u64 + 1).read_until(b'\n', &mut bytes) {
            Ok(0) => break,
            Ok(len) if len > MAX_FILE_BYTES => return Err(fault(&ReadError::TooLarge.to_string())),
            Ok(_) => {}
            Err(why) if is_packed => {
                return Err(unreadable(path, format!("it is a damaged gzip file ({why})")));
            }
            Err(why) => return Err(unreadable(path, why)),
        }
        if bytes.contains(&0) {
            return Err(unreadable(path, DecodeError::NotText));
        }
        let line = decode(&bytes).map_err(|_| fault("some of its bytes are not UTF-8"))?;
        if line.guessed && !std::mem::replace(&mut is_guessed, true) {
            note_guess(path);
        }
        if !line.text.trim().is_empty() {
            take(number, line.text.trim_end_matches(['\n', '\r'])).map_err(|why| fault(&why))?;
        }
    }
    Ok(())
}

pub struct Row {
    columns: Arc<[String]>,
    fields: Vec<String>,
}

impl Row {
    pub fn parse(line: &str, columns: &Arc<[String]>) -> std::result::Result<Row, String> {
        let fields: Vec<String> = line.split('@').map(unescape).collect();
        if fields.len() != columns.len() {
            return Err(format!(
                "`relations` gives this table {} fields, but the row has {}; an `@` inside a field is written `\\s`",
                columns.len(),
                fields.len()
            ));
        }
        Ok(Row { columns: columns.clone(), fields })
    }

    /// Empty if the table has no such column.
    pub fn text(&self, column: &str) -> &str {
        self.columns.iter().position(|name| name == column).map_or("", |at| &self.fields[at])
    }

    pub fn number(&self, column: &str) -> std::result::Result<Option<i64>, String> {
        match self.text(column).trim() {
            "" => Ok(None),
            text => text
                .parse()
                .map(Some)
                .map_err(|_| format!("`{column}` must be a whole number, but is {text:?}")),
        }
    }

    pub fn key(&self, column: &str) -> std::result::Result<i64, String> {
        self.number(column)?.ok_or_else(|| format!("`{column}` is empty"))
    }
}

/// A line of a table. A column without a value is taken from `old`, and else marked as unknown.
pub fn row(layout: &Layout, values: &[(&str, &str)], old: Option<&Row>) -> String {
    let field = |(column, kind): (&str, &str)| {
        let new = values.iter().find(|(name, _)| *name == column).map(|(_, value)| *value);
        match new.or(old.map(|old| old.text(column))).unwrap_or("") {
            "" if kind == ":integer" => "-1".into(),
            value => value.replace('\\', r"\\").replace('@', r"\s").replace(['\n', '\r'], r"\n"),
        }
    };
    layout.columns().map(field).collect::<Vec<String>>().join("@") + "\n"
}

fn unescape(field: &str) -> String {
    let parts = field.split(r"\\").map(|part| part.replace(r"\s", "@").replace(r"\n", "\n"));
    parts.collect::<Vec<_>>().join("\\")
}
