//! The file of one table, which may be packed with gzip.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::read::MultiGzDecoder;
use vorfeld_checker::ReadError;
use vorfeld_syntax::limits::MAX_FILE_BYTES;
use vorfeld_syntax::{DecodeError, decode};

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
