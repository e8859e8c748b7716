//! The checker, from text to diagnostics and compiled grammar.

mod bags;
mod cancelling;
mod cases;
mod compilation;
mod declarations;
mod fixes;
mod generalisations;
mod imports;
mod incremental;
mod limits;
mod mistakes;
mod pictures;
mod proofs;
mod provenance;
mod reference;
mod support;
mod tdl;
mod tdl_checks;
mod tdl_edits;
mod template_causes;
mod testing;
mod textbook;
