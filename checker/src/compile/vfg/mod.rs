//! The front end for `.vfg` files. It works in three stages, and each may use those before it:
//!
//! 1. the `schema`: types, features, and the `head`, `valence` and `semantics` paths;
//! 2. the `library`: templates, relations, constraints, principles, spellings and lexical rules;
//! 3. each entry, rule, start, order rule and test on its own.
//!
//! A `declaration` is first lowered (`lower`) to a flat clause, which the engine then solves.

mod constraint;
mod declaration;
mod definitions;
mod library;
mod lower;
mod morphology;
mod rule;
mod schema;
mod slips;
mod spelling;
mod type_edit;
mod vocabulary;

pub(crate) use declaration::clauses;
pub(super) use declaration::{Compiler, compile};
pub(super) use library::Library;
pub(crate) use schema::Schema;
pub(crate) use type_edit::TypeEdit;
