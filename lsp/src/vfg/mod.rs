//! All that reads the syntax tree or the tokens of `.vfg` files. Another grammar language needs its own
//! version of this folder, and can share the rest.

pub(crate) mod completion;
pub(crate) mod formatting;
pub(crate) mod names;
pub(crate) mod new_entry;
pub(crate) mod scan;
pub(crate) mod signature_help;
pub(crate) mod tokens;
pub(crate) mod type_declarations;
pub(crate) mod value_types;
pub(crate) mod word_forms;

use vorfeld_checker::File;
use vorfeld_syntax::Span;

/// The whole chunks that cover a span. They can be parsed without the rest of the file.
fn chunks_around(file: &File, Span { start, end }: Span) -> Span {
    let mut around = Span::new(0, file.text.len() as u32);
    for (offset, _) in file.chunks() {
        if offset > end {
            around.end = offset;
            break;
        } else if offset <= start {
            around.start = offset;
        }
    }
    around
}
