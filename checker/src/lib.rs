//! Compiles grammar files and proves that they terminate.
//!
//! A [`Checker`] reads [`Files`] and gives an [`Analysis`]: the syntax trees, the engine's grammar and the
//! [`Diagnostic`]s. It works in three stages, each cached until what it depends on changes:
//!
//! 1. the *schema*: types, features, and the `head`, `valence` and `semantics` paths;
//! 2. the *library*: templates and relations;
//! 3. each entry, rule, start, order rule and test on its own.

mod analysis;
mod checks;
mod compile;
mod diagnostic;
mod graph;
pub mod limits;
mod source;
pub mod suite;
mod termination;

pub use analysis::{Analysis, Checker, check, check_text};
pub use checks::{CHECKS, explain};
pub use compile::{Compilation, Compiled, FeatureInfo, Namespace, Site, Test, TypeInfo, Types};
pub use diagnostic::{Check, Diagnostic, Edit, Fix, Fixed, Label, Severity, apply_fixes, nearest};
pub use source::{DeclId, Declaration, Disk, File, FileId, Files, Memory, Place, ReadError, Source};
