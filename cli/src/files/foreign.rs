//! Other tools' files, which may be packed with gzip.

use std::fs::File;
use std::io::{Read, Seek};
use std::path::Path;
use std::sync::Arc;

use flate2::read::MultiGzDecoder;
use vorfeld_checker::{Disk, Files, ReadError};
use vorfeld_syntax::import::{Format, is_lexicon};
use vorfeld_syntax::limits::MAX_FILE_BYTES;
use vorfeld_syntax::{decode, parse};

use super::read::{note_guess, unreadable};
use crate::output::{Failure, Result};

const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];
const BEGINNING_BYTES: usize = 1 << 16;

/// The text of a file to import.
pub fn read_foreign(path: &Path) -> Result<Arc<str>> {
    let (text, is_guessed) = text(path).map_err(|why| unreadable(path, why))?;
    if is_guessed {
        note_guess(path);
    }
    Ok(text)
}

/// Fails if the file is another tool's, rather than let each of its lines be a syntax error.
pub fn refuse_foreign(path: &Path) -> Result<()> {
    if beginning(path).is_some_and(|text| !is_lexicon(&text) && Format::evident_in(&text).is_none()) {
        return Ok(());
    }
    let Ok((text, _)) = text(path) else { return Ok(()) };
    let name = path.display();
    let advice = match Format::evident_in(&text) {
        _ if is_lexicon(&text) => {
            format!(
                "a lexicon, not a .vfg grammar; translate it with `vorfeld import RULES --lexicon {name} -o GRAMMAR.vfg`"
            )
        }
        Some(format) => {
            format!(
                "{}, not a .vfg grammar; translate it with `vorfeld import {name} -o GRAMMAR.vfg`",
                format.description()
            )
        }
        None => return Ok(()),
    };
    // Foreign rules that were pasted into a grammar are syntax errors in it.
    if parse(&text).decls.iter().any(|decl| !decl.broken) {
        return Ok(());
    }
    Err(Failure::of_grammar(format!("{name} is {advice}")))
}

/// The first lines of a large file in UTF-8, if they are enough to tell its format.
fn beginning(path: &Path) -> Option<String> {
    let mut bytes = vec![0; BEGINNING_BYTES];
    // Opening a pipe would block.
    path.is_file().then(|| File::open(path).ok())??.read_exact(&mut bytes).ok()?;
    bytes.truncate(bytes.iter().rposition(|&byte| byte == b'\n')?);
    String::from_utf8(bytes).ok().filter(|text| !text.contains('\0') && Format::can_be_told_from(text))
}

/// The text, and whether its encoding was guessed.
fn text(path: &Path) -> std::result::Result<(Arc<str>, bool), ReadError> {
    let Some(packed) = open_if_packed(path) else {
        return Disk.read(path).map(|file| (file.text, file.guessed));
    };
    let mut bytes = Vec::new();
    MultiGzDecoder::new(packed)
        .take(MAX_FILE_BYTES as u64 + 1)
        .read_to_end(&mut bytes)
        .map_err(|why| ReadError::Unreadable(format!("it is a damaged gzip file ({why})")))?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(ReadError::TooLarge);
    }
    let decoded = decode(&bytes).map_err(|why| ReadError::Unreadable(why.to_string()))?;
    Ok((decoded.text.into(), decoded.guessed))
}

fn open_if_packed(path: &Path) -> Option<File> {
    // Opening a pipe would block.
    let mut file = path.is_file().then(|| File::open(path).ok())??;
    let mut magic = [0; 2];
    file.read_exact(&mut magic).and_then(|()| file.rewind()).ok()?;
    (magic == GZIP_MAGIC).then_some(file)
}
