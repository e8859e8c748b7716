//! The files of a DELPH-IN grammar: TDL, ACE's settings, irregular forms, VPM and REPP.
//!
//! The formats are specified in the DELPH-IN documentation (TdlRFC, AceConfiguration, RmrsVpm, ReppTop).
//! Each reader gives what it could read, with errors beside it.

mod ast;
mod chunks;
mod examples;
mod irregular;
mod parser;
mod repp;
mod scanner;
mod settings;
mod source;
mod vpm;

pub use ast::{
    Affix, AffixPiece, Definition, Environment, Example, Item, LetterSet, ListEnd, Name, Term, TermKind, Tree,
};
pub use chunks::{Chunk, Chunks, chunks, edited_chunks};
pub use examples::parse_suite;
pub use irregular::{IrregularForm, parse_irregular_forms};
pub use parser::{parse, unmatched_environments};
pub use repp::{ReppItem, parse_repp};
pub use settings::{Setting, Settings, parse_settings};
pub use vpm::{VpmLine, VpmSection, parse_vpm};
