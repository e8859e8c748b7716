//! What a declaration becomes.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use vorfeld_engine::{
    Constraint, DefaultValue, Entry, Feature, LexicalRule, Order, Rule, Spelling, Start, Structure, Type,
};

use super::{Dependencies, Fault};
use crate::source::{DeclKey, Origins};

/// What a declaration adds to the grammar. Each list holds one item for each alternative.
#[derive(Debug, Default)]
pub struct Compiled {
    /// Changes whenever the declaration is compiled again.
    pub id: u64,
    /// The alternatives of the first form, then those of the second, and so on.
    pub entries: Vec<Arc<Entry>>,
    pub rules: Vec<Arc<Rule>>,
    pub lexical_rule: Option<Arc<LexicalRule>>,
    pub spelling: Option<Arc<Spelling>>,
    /// Of a `constraint`, or of a `type` that narrows a feature. The defaults are those of each alternative.
    pub constraint: Option<Box<(Constraint, Vec<Vec<DefaultValue>>)>>,
    /// Of a constraint: the features that take any value, and whose value it uses only in a meaning.
    pub(super) meaning_features: Vec<Feature>,
    /// Of a principle: the type of the mothers that it applies to.
    pub(super) leading_type: Option<Type>,
    pub starts: Vec<Start>,
    /// The alternatives of a relation's clause. Their roots are the parameters.
    pub clauses: Vec<Arc<Structure>>,
    pub orders: Vec<Order>,
    /// The head of a rule with several daughters and no `^`, if one could be inferred.
    pub inferred_head: Option<usize>,
    pub test: Option<Box<CompiledTest>>,
}

impl Compiled {
    /// Gives it an id of its own.
    pub(super) fn numbered(self) -> Compiled {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Compiled { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), ..self }
    }
}

/// The descriptions in a test. Its sentences and count are in its [`TestCase`](crate::source::TestCase).
#[derive(Clone, Debug)]
pub enum CompiledTest {
    Parse { start: Option<Vec<Start>>, meanings: Option<Vec<Structure>> },
    Generate { meaning: Structure },
}

/// All that is cached for one declaration.
pub(crate) struct CachedDecl {
    /// None if it is left out of the grammar.
    pub(crate) compiled: Option<Compiled>,
    pub(crate) origins: Origins,
    pub(crate) faults: Vec<Fault>,
    /// Whether it is left out, or may lack alternatives.
    pub(super) is_partial: bool,
    /// Whether it holds a lambda term, and is no test.
    pub(super) has_lambda: bool,
    pub(super) dependencies: Dependencies,
    /// The unions of types that it forms. A negation is listed as the union of all.
    pub(super) sets: Vec<Type>,
    /// The relations that it calls, by their numbers.
    pub(super) calls: Vec<u32>,
    /// The declarations of templates that it names, but that are left out.
    pub(super) missing_templates: Vec<DeclKey>,
    /// The words that it adds to the lexicon, or would if it were not left out. A space follows each.
    pub(crate) words: String,
    /// What it counts towards the limit on a grammar's size.
    pub(super) size: usize,
}

impl CachedDecl {
    pub(super) fn leave_out(&mut self) {
        (self.compiled, self.is_partial) = (None, true);
    }
}
