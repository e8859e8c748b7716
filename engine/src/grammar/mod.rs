//! A compiled grammar as plain data, and the indices that find its entries by words and by meanings.

mod capitals;
mod keys;
mod lexicon;
mod meanings;
mod seed;

use std::sync::Arc;

pub use capitals::lower_case_forms;
pub(crate) use keys::{SignKey, SignKeys};
pub(crate) use lexicon::{Lexicon, Listing, SeedSummary};
pub(crate) use meanings::{Meanings, functor};
pub(crate) use seed::{Leaf, Seed};

use crate::types::{Feature, Pattern, Signature, Symbol};
use crate::unification::{Machine, Order, Origin, Relation, Strings, Structure};

/// One alternative of one form of a `word` or `marker`.
#[derive(Clone, Debug)]
pub struct Entry {
    /// As declared; empty for a silent entry.
    pub form: String,
    /// The words of each literal that it brings, in NFC and in the order of
    /// [`crate::Alternative::literals`]. None is empty. The form is among them unless it is silent.
    pub literals: Vec<Vec<String>>,
    pub marker: Option<Symbol>,
    /// Its one root is the sign.
    pub structure: Arc<Structure>,
    pub origin: Origin,
}

/// One alternative of a rule.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    /// Its roots are the mother and then the daughters. A bare string has a root too, a plain sign.
    pub structure: Arc<Structure>,
    /// For each daughter, its words if it is a bare string.
    pub words: Vec<Option<Vec<String>>>,
    /// Which daughter is the head, from 0. If none is marked or inferred, any will do.
    pub head: usize,
    /// Whether the rule has no head. `head` is then 0: the phrase has the seed of its first daughter, but need
    /// not share the `head` paths with it.
    pub is_headless: bool,
    pub origin: Origin,
}

/// One alternative of `start`, or of the `as` of a test.
#[derive(Clone, Debug)]
pub struct Start {
    /// Its one root is the sign.
    pub structure: Arc<Structure>,
    pub origin: Origin,
}

/// Start from [`Grammar::new`] and fill the fields before the first run.
pub struct Grammar {
    pub signature: Arc<Signature>,
    pub entries: Vec<Arc<Entry>>,
    pub rules: Vec<Arc<Rule>>,
    pub starts: Vec<Start>,
    /// Whether a first word that the lexicon has as written is not also read in lower case.
    pub exact_capitals: bool,
    pub relations: Arc<[Relation]>,
    pub orders: Vec<Order>,
    /// All declared `head` paths. The engine finds for itself which of them every rule shares.
    pub head_paths: Vec<Vec<Feature>>,
    pub valence_paths: Vec<Vec<Feature>>,
    pub semantics_path: Option<Vec<Feature>>,
    /// Whether the grammar is not meant for generation, so that only parsing is promised to end.
    pub parse_only: bool,
}

impl Grammar {
    pub fn new(signature: Arc<Signature>) -> Self {
        Grammar {
            signature,
            entries: Vec::new(),
            rules: Vec::new(),
            starts: Vec::new(),
            exact_capitals: false,
            relations: Arc::new([]),
            orders: Vec::new(),
            head_paths: Vec::new(),
            valence_paths: Vec::new(),
            semantics_path: None,
            parse_only: false,
        }
    }

    /// The descriptions in all order rules and counts.
    pub(crate) fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.orders.iter().flat_map(|order| [&order.before, &order.after]).chain(self.signature.all_counted())
    }

    pub(crate) fn machine(&self, strings: Strings) -> Machine<'_> {
        Machine::new(&self.signature, &self.relations).running(&self.orders, strings)
    }
}
