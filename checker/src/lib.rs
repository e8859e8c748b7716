//! Compiles grammar files and proves that they terminate.
//!
//! A grammar passes through three stages. Each keeps what an edit has not changed, and includes the one before:
//!
//! 1. [`Sources`]: the parsed [`Files`], with their declarations, names and types;
//! 2. [`Compilation`]: the engine's grammar;
//! 3. [`Analysis`]: the [`Diagnostic`]s, among them those of the termination proof.
//!
//! A [`Checker`] runs them all. The module [`suite`] runs the grammar's tests.

mod analysis;
mod checks;
mod compile;
mod diagnostic;
mod graph;
pub mod limits;
mod provenance;
mod repair;
mod signs;
mod source;
pub mod suite;
mod termination;

pub use analysis::{Analysis, Checker, check, check_text};
pub use checks::{CHECKS, explain};
pub use compile::{Compilation, Compiled, CompiledTest, Inheritance};
pub use diagnostic::{Check, Diagnostic, Edit, Fix, Fixed, Label, Severity, apply_fixes, nearest};
pub use provenance::{Contribution, Provenance};
pub use source::{
    BUILT_IN_TYPES, DeclId, Declaration, DeclarationKind, Disk, FeatureInfo, File, FileId, FileText, Files,
    Language, Memory, Namespace, Occurrence, PUNCTUATION, Place, Quoted, ReadError, Site, Sources, TestCase,
    TypeInfo, Types, Usage, included_files, resolve_import,
};
