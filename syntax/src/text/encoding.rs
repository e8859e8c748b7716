//! Decodes the bytes of a file to text, and encodes text again. Line ends are left as they are.

use std::fmt;

use encoding_rs::{DecoderResult, UTF_16BE, UTF_16LE, WINDOWS_1252};

const BOM: char = '\u{feff}';

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 {
        bom: bool,
    },
    Utf16 {
        big_endian: bool,
        bom: bool,
    },
    /// Includes the printable characters of Latin-1.
    Windows1252,
    /// Any other that a file names in its `coding:` line.
    Declared(&'static encoding_rs::Encoding),
}

impl Default for Encoding {
    fn default() -> Self {
        Encoding::Utf8 { bom: false }
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Encoding::Utf8 { .. } => "UTF-8",
            Encoding::Utf16 { .. } => "UTF-16",
            Encoding::Windows1252 => "Windows-1252",
            Encoding::Declared(encoding) => encoding.name(),
        })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// Without the byte-order mark. Encoding it again gives the original bytes, unless a declared
    /// encoding has two codes for one character.
    pub text: String,
    pub encoding: Encoding,
    /// Whether the bytes were not Unicode, so that Windows-1252 was assumed. The user should be told.
    pub guessed: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    /// The bytes hold a NUL character, as programs and word-processor documents do.
    NotText,
    /// The file's encoding is clear, but some bytes are invalid in it.
    Damaged { encoding: Encoding, line: usize },
}

impl fmt::Display for DecodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            DecodeError::NotText => f.write_str("it is not a text file; save it as plain text in UTF-8"),
            DecodeError::Damaged { encoding, line } => {
                write!(
                    f,
                    "it is in {encoding}, but line {line} is not; retype that line's special characters"
                )
            }
        }
    }
}

impl std::error::Error for DecodeError {}

/// A character that an encoding does not have, and its offset in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct EncodeError {
    pub encoding: Encoding,
    pub character: char,
    pub offset: usize,
}

impl fmt::Display for EncodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "its encoding, {}, has no \"{}\"; save it as UTF-8 first", self.encoding, self.character)
    }
}

impl std::error::Error for EncodeError {}

pub fn decode(bytes: &[u8]) -> Result<Decoded, DecodeError> {
    let (text, encoding) = match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => {
            let encoding = Encoding::Utf8 { bom: true };
            let text = str::from_utf8(rest)
                .map_err(|error| damaged(encoding, &String::from_utf8_lossy(&rest[..error.valid_up_to()])))?;
            (text.to_owned(), encoding)
        }
        [0xff, 0xfe, rest @ ..] => decode_utf16(rest, false, true)?,
        [0xfe, 0xff, rest @ ..] => decode_utf16(rest, true, true)?,
        // Only UTF-16 puts zero bytes into text.
        _ if bytes.contains(&0) => {
            decode_utf16(bytes, looks_big_endian(bytes), false).map_err(|_| DecodeError::NotText)?
        }
        _ => match str::from_utf8(bytes) {
            Ok(text) => (text.to_owned(), Encoding::default()),
            Err(error) if is_mostly_utf8(bytes) => {
                return Err(damaged(
                    Encoding::default(),
                    &String::from_utf8_lossy(&bytes[..error.valid_up_to()]),
                ));
            }
            Err(_) => (WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned(), Encoding::Windows1252),
        },
    };
    if text.contains('\0') {
        return Err(DecodeError::NotText);
    }
    Ok(Decoded { text, encoding, guessed: encoding == Encoding::Windows1252 })
}

/// Whether most non-ASCII characters are valid UTF-8. Reading such a file as Windows-1252 would garble
/// all of them, so its few invalid bytes are reported instead.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let accented = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
    accented.count() > bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

/// Spaces, line ends and punctuation have a zero high byte, whatever the script of the words.
fn looks_big_endian(bytes: &[u8]) -> bool {
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    zeros(0) > zeros(1)
}

fn decode_utf16(bytes: &[u8], big_endian: bool, bom: bool) -> Result<(String, Encoding), DecodeError> {
    let encoding = Encoding::Utf16 { big_endian, bom };
    Ok((decode_strictly(bytes, if big_endian { UTF_16BE } else { UTF_16LE }, encoding)?, encoding))
}

pub(super) fn decode_strictly(
    bytes: &[u8],
    table: &'static encoding_rs::Encoding,
    encoding: Encoding,
) -> Result<String, DecodeError> {
    let mut decoder = table.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len()).ok_or(DecodeError::NotText)?;
    let mut text = String::with_capacity(room);
    match decoder.decode_to_string_without_replacement(bytes, &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        DecoderResult::Malformed(..) | DecoderResult::OutputFull => Err(damaged(encoding, &text)),
    }
}

fn damaged(encoding: Encoding, valid: &str) -> DecodeError {
    DecodeError::Damaged { encoding, line: crate::text::line_starts(valid).count() + 1 }
}

pub fn encode(text: &str, encoding: Encoding) -> Result<Vec<u8>, EncodeError> {
    let marked = |bom: bool| bom.then_some(BOM).into_iter().chain(text.chars()).collect::<String>();
    match encoding {
        Encoding::Utf8 { bom } => Ok(marked(bom).into_bytes()),
        Encoding::Utf16 { big_endian, bom } => {
            // `encoding_rs` decodes UTF-16 but does not encode it.
            let pair = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
            Ok(marked(bom).encode_utf16().flat_map(pair).collect())
        }
        Encoding::Windows1252 => encode_strictly(text, WINDOWS_1252, encoding),
        Encoding::Declared(table) => encode_strictly(text, table, encoding),
    }
}

fn encode_strictly(
    text: &str,
    table: &'static encoding_rs::Encoding,
    encoding: Encoding,
) -> Result<Vec<u8>, EncodeError> {
    let misfit = |c: char| table.encode(c.encode_utf8(&mut [0; 4])).2;
    match text.char_indices().find(|&(_, c)| !c.is_ascii() && misfit(c)) {
        Some((offset, character)) => Err(EncodeError { encoding, character, offset }),
        None => Ok(table.encode(text).0.into_owned()),
    }
}
