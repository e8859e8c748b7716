//! A compiled grammar: plain data, made by the checker.

use std::sync::{Arc, OnceLock};

use crate::automaton::Tables;
use crate::generate::Meanings;
use crate::lexicon::Lexicon;
use crate::pattern::Pattern;
use crate::signature::{Feature, Signature, Symbol};
use crate::structure::{Origin, Structure};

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
    pub origin: Origin,
}

/// One alternative of `start`, or of the `as` of a test.
#[derive(Clone, Debug)]
pub struct Start {
    /// Its one root is the sign.
    pub structure: Arc<Structure>,
    pub origin: Origin,
}

#[derive(Clone, Debug, Default)]
pub struct Relation {
    pub name: String,
    /// The alternatives of all its clauses. Their roots are the parameters.
    pub clauses: Vec<Arc<Structure>>,
    /// Whether it can call itself, also through other relations.
    pub recursive: bool,
    /// The positions, from 0, that are a list's tail in every recursive call. A recursive relation
    /// waits until one of them is closed, so with none it never runs.
    pub shrinking: Vec<usize>,
}

/// One pair of an `order` chain.
#[derive(Clone, Debug)]
pub struct Order {
    pub before: Pattern,
    pub after: Pattern,
    pub origin: Origin,
}

/// Start from [`Grammar::new`] and fill the fields before the first run.
pub struct Grammar {
    pub signature: Arc<Signature>,
    pub entries: Vec<Arc<Entry>>,
    pub rules: Vec<Arc<Rule>>,
    pub starts: Vec<Start>,
    pub relations: Arc<[Relation]>,
    pub orders: Vec<Order>,
    /// All declared `head` paths. The engine finds for itself which of them every rule shares.
    pub head_paths: Vec<Vec<Feature>>,
    pub valence_paths: Vec<Vec<Feature>>,
    pub semantics_path: Option<Vec<Feature>>,
    lexicon: OnceLock<Lexicon>,
    tables: OnceLock<Tables>,
    meanings: OnceLock<Meanings>,
}

impl Grammar {
    pub fn new(signature: Arc<Signature>) -> Self {
        Grammar {
            signature,
            entries: Vec::new(),
            rules: Vec::new(),
            starts: Vec::new(),
            relations: Arc::new([]),
            orders: Vec::new(),
            head_paths: Vec::new(),
            valence_paths: Vec::new(),
            semantics_path: None,
            lexicon: OnceLock::new(),
            tables: OnceLock::new(),
            meanings: OnceLock::new(),
        }
    }

    /// Built on first use, so that checking a grammar does not pay for running it.
    pub(crate) fn lexicon(&self) -> &Lexicon {
        self.lexicon.get_or_init(|| Lexicon::new(self))
    }

    /// The descriptions in all order rules and counts.
    pub(crate) fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.orders.iter().flat_map(|order| [&order.before, &order.after]).chain(self.signature.all_counted())
    }

    pub(crate) fn meanings(&self) -> &Meanings {
        self.meanings.get_or_init(|| Meanings::new(self))
    }

    pub(crate) fn tables(&self) -> &Tables {
        self.tables.get_or_init(|| Tables::new(self))
    }
}
