//! Parses, generates and explains with a compiled grammar.
