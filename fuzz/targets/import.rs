//! Any text in each foreign format: it is refused with a line, or becomes a formatted grammar.

#![no_main]

use libfuzzer_sys::fuzz_target;
use vorfeld_syntax::import::{Format, Source, is_lexicon, translate};
use vorfeld_syntax::{decode, format, lines, parse};

fuzz_target!(|bytes: &[u8]| {
    let Ok(decoded) = decode(bytes) else { return };
    let text = decoded.text.as_str();
    let (rules, lexicon) =
        text.split_once("\n\n").map_or((text, None), |(rules, words)| (rules, Some(words)));
    let _ = (Format::of(text, ""), Format::evident_in(text), is_lexicon(text));
    for format_read in [Format::Cfg, Format::Fcfg, Format::DiscoDop, Format::Bitpar, Format::Rparse] {
        let source = match format_read.takes_lexicon() {
            true => Source { format: format_read, text: rules, lexicon },
            false => Source { format: format_read, text, lexicon: None },
        };
        match translate(source) {
            Ok(translation) => {
                assert_eq!(parse(&translation.text).errors, []);
                assert_eq!(format(&translation.text), translation.text);
            }
            Err(error) => {
                assert!((1..=lines(text).count().max(1)).contains(&error.line), "{error}");
                // These are the words of the `.vfg` reader, which must not trip over a translation.
                assert!(!error.message.contains("but nothing follows"), "{error}");
                assert!(!error.message.starts_with("expected a description"), "{error}");
                assert!(!error.message.starts_with("expected the `.`"), "{error}");
            }
        }
    }
});
