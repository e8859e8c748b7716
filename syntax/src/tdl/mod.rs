//! The files of a DELPH-IN grammar: TDL, ACE's settings, irregular forms, VPM and REPP.
//!
//! The formats are specified in the DELPH-IN documentation (TdlRFC, AceConfiguration, RmrsVpm, ReppTop).
//! Each reader gives what it could read, with errors beside it.

mod ast;
mod irregular;
mod parser;
mod repp;
mod scanner;
mod settings;
mod source;
mod vpm;

pub use ast::{
    Affix, AffixPiece, Definition, Environment, Item, LetterSet, ListEnd, Name, Term, TermKind, Tree,
};
pub use irregular::{IrregularForm, parse_irregular_forms};
pub use parser::parse;
pub use repp::{ReppItem, parse_repp};
pub use settings::{Setting, Settings, parse_settings};
pub use vpm::{VpmLine, VpmSection, parse_vpm};
