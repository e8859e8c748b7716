//! Compiles grammar files and proves that they terminate.
//!
//! A [`Checker`] reads [`Files`] and gives an [`Analysis`]: the syntax trees, the engine's grammar and the
//! [`Diagnostic`]s. It works in three stages, each cached until what it depends on changes:
//!
//! 1. the *schema*: types, features, and the `head`, `valence` and `semantics` paths;
//! 2. the *library*: templates and relations;
//! 3. each entry, rule, start, order rule and test on its own.

mod analysis;
mod batch;
mod block;
mod checker;
mod checks;
mod compile;
mod diagnostic;
mod files;
mod fix;
mod graph;
mod head;
mod imports;
mod keys;
mod library;
pub mod limits;
mod lower;
mod names;
mod nearest;
mod origins;
mod recursion;
mod report;
mod schema;
mod source;
mod spelling;
pub mod testing;
mod types;

pub use analysis::{Analysis, Site};
pub use checker::{Checker, check, check_text};
pub use checks::{CHECKS, Check, explain};
pub use compile::{Compiled, Test};
pub use diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
pub use files::{Disk, Files, Memory, ReadError, Source};
pub use fix::{Fixed, apply_fixes};
pub use names::Namespace;
pub use nearest::nearest;
pub use source::{DeclId, Declaration, File, FileId, Place};
pub use types::{FeatureInfo, TypeInfo, Types};
