//! One reading in full, as plain data.

use std::sync::Arc;

use super::{Meaning, Score};
use crate::notation::{ValueId, Values};
use crate::unification::Origin;

#[derive(Clone, Debug)]
pub struct Reading {
    /// The sentence. Positions are indices into it.
    pub words: Vec<String>,
    /// Daughters come before their mother, so the root is last.
    pub phrases: Vec<Phrase>,
    /// As the whole derivation has instantiated them, with lambda terms reduced.
    pub values: Values,
    /// `None` if the grammar has no semantics.
    pub meaning: Option<Meaning>,
    /// In the format of DELPH-IN tools, if the grammar is one of theirs.
    pub derivation: Option<String>,
    /// The start that it fits, as an index into those of the run.
    pub start: usize,
    /// `None` if the grammar has no weights.
    pub score: Option<Score>,
    /// A relation or a list goal is still waiting.
    pub waiting: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Licence {
    /// An index into the grammar's entries.
    Entry(usize),
    /// An index into the grammar's rules.
    Rule(usize),
    /// An index into the grammar's lexical rules.
    LexicalRule(usize),
    /// A bare string in the mother's rule.
    Word,
}

#[derive(Clone, Debug)]
pub struct Phrase {
    pub licence: Licence,
    /// The rule's name, or the entry's form, or the bare string.
    pub name: String,
    /// Only TDL names its entries.
    pub entry_name: Option<Arc<str>>,
    /// Of the rule or entry.
    pub origin: Origin,
    /// A short name for the sign, such as `np` or `verb`. Empty for a bare string.
    pub category: String,
    pub sign: ValueId,
    /// Indices into the reading's phrases, in the order of the rule.
    pub daughters: Vec<usize>,
    /// An index into `daughters`.
    pub head: Option<usize>,
    /// The positions of the words that it derives, ascending.
    pub positions: Vec<usize>,
    /// The units of its `phon` in sentence order. With lexical word order they can lie outside `positions`.
    pub domain: Vec<Unit>,
}

#[derive(Clone, Debug)]
pub struct Unit {
    pub positions: Vec<usize>,
    /// The category of its label; empty for a bare string.
    pub category: String,
    /// What `order` and `count` look at, as path and type, under a narrowing that satisfies them all.
    pub values: Vec<(String, String)>,
}

/// A phrase in the chart, whether or not it is part of a reading.
#[derive(Clone, Debug)]
pub struct Constituent {
    pub positions: Vec<usize>,
    pub category: String,
    pub licence: Licence,
    pub name: String,
    pub origin: Origin,
    pub used: bool,
}
