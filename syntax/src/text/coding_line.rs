//! The comment in which a DELPH-IN file names its encoding, as Emacs reads it: `; -*- coding: euc-jp -*-`.

use encoding_rs::{UTF_8, WINDOWS_1252};

use crate::text::encoding::decode_strictly;
use crate::text::{DecodeError, Decoded, Encoding, decode, lines};

/// How much of a file is searched for its first two lines.
const HEAD_BYTES: usize = 1024;

/// The encoding that a comment in one of the first two lines names, if it is a known one.
pub fn declared_encoding(bytes: &[u8]) -> Option<Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD_BYTES)]).to_ascii_lowercase();
    let table = lines(&head).take(2).filter(|line| line.trim_start().starts_with(';')).find_map(|line| {
        let value = line.split_once("coding:").or_else(|| line.split_once("coding="))?.1.trim_start();
        let name = value.split(|c: char| !c.is_ascii_alphanumeric() && !matches!(c, '-' | '_')).next()?;
        by_emacs_name(name.trim_end_matches('-'))
    })?;
    Some(match table {
        _ if table == UTF_8 => Encoding::default(),
        _ if table == WINDOWS_1252 => Encoding::Windows1252,
        _ => Encoding::Declared(table),
    })
}

fn by_emacs_name(name: &str) -> Option<&'static encoding_rs::Encoding> {
    let name = ["-unix", "-dos", "-mac"].iter().find_map(|end| name.strip_suffix(end)).unwrap_or(name);
    let label = match name.trim_start_matches("iso-").strip_prefix("latin-") {
        Some(number) => format!("l{number}"),
        None => name.to_owned(),
    };
    // A comment that could be read as ASCII is not in UTF-16, whatever it says.
    encoding_rs::Encoding::for_label(label.as_bytes()).filter(|&table| table.output_encoding() == table)
}

/// Like [`decode`], but an encoding that the file names is used. A byte-order mark overrides it.
pub fn decode_declared(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    let (table, encoding) = match declared_encoding(bytes) {
        _ if encoding_rs::Encoding::for_bom(bytes).is_some() || bytes.contains(&0) => return decode(bytes),
        Some(encoding @ Encoding::Windows1252) => (WINDOWS_1252, encoding),
        Some(encoding @ Encoding::Declared(table)) => (table, encoding),
        // The Grammar Matrix writes "utf-8" into every file, and it stays there when an editor saves the
        // file otherwise. So bytes that are not UTF-8 are still guessed at.
        _ => return decode(bytes),
    };
    Ok(Decoded { text: decode_strictly(bytes, table, encoding)?, encoding, guessed: false })
}
