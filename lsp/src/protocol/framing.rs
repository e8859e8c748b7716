//! Cuts the input into messages. After a malformed one, it finds the start of the next.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

/// Room for the largest file with every character escaped.
const MAX_MESSAGE_BYTES: u64 = 512 << 20;
const MAX_HEADER_BYTES: u64 = 64 << 10;

/// The next message, or what is wrong with it. None at the end of the input.
pub(crate) fn read(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let (mut length, mut has_header) = (None, false);
    loop {
        let mut line = Vec::new();
        input.by_ref().take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if line.trim().is_empty() && has_header {
            break;
        }
        has_header |= !line.trim().is_empty();
        // The header need not start its line: the rest of a message with a wrong length may come before it.
        if let Some((_, number)) = line.rsplit_once("content-length:") {
            length = number.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length.filter(|&length| length <= MAX_MESSAGE_BYTES) else {
        return Some(Err(format!("A message needs a Content-Length of at most {MAX_MESSAGE_BYTES} bytes.")));
    };
    let mut body = Vec::new();
    input.by_ref().take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    let json = serde_json::from_slice(&body).or_else(|_| serde_json::from_str(&mend(&body)));
    Some(json.map_err(|error| format!("A message is not JSON: {error}.")))
}

pub(crate) fn write(output: &mut impl Write, body: &str) -> io::Result<()> {
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())?;
    output.flush()
}

/// Editors do send stray bytes and half surrogate pairs that are in a user's text. Dropping the edit would
/// leave the two texts different, so each becomes U+FFFD, which is one column wide too.
fn mend(body: &[u8]) -> String {
    let text = String::from_utf8_lossy(body);
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::with_capacity(text.len()), &*text);
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (kept, length) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (&rest[..12], 12),
            (Some(0xd800..0xe000), _) => ("\u{fffd}", 6),
            _ if rest.starts_with("\\\\") => (&rest[..2], 2),
            _ => ("\\", 1),
        };
        mended.push_str(kept);
        rest = &rest[length..];
    }
    mended + rest
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn messages(mut input: &[u8]) -> Vec<Option<Value>> {
        std::iter::from_fn(|| read(&mut input)).map(Result::ok).collect()
    }

    #[test]
    fn reading_goes_on_after_a_bad_message() {
        let bad: [&[u8]; 5] = [
            b"Content-Length: 3\r\n\r\n{,}",
            b"Content-Length: 0\r\n\r\n",
            b"Content-Length: 2\r\n\r\n{\"too\": \"long\"}",
            b"Content-Length: many\r\n\r\n{}",
            b"\xff noise\r\n\r\n",
        ];
        for bad in bad {
            let input = [bad, b"content-length: 1\r\nContent-Type: x\r\n\r\n7"].concat();
            assert_eq!(messages(&input), [None, Some(json!(7))], "{}", String::from_utf8_lossy(bad));
        }
    }

    #[test]
    fn half_a_message_is_the_end() {
        assert_eq!(messages(b"Content-Length: 9\r\n\r\n{}"), []);
    }

    #[test]
    fn half_surrogate_pairs_keep_their_width() {
        let mended = mend(br#""\ud83d \ud83d\ude00 \ude00 \\ud83d""#);
        assert_eq!(serde_json::from_str::<String>(&mended).unwrap(), "\u{fffd} 😀 \u{fffd} \\ud83d");
    }
}
