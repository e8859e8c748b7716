//! A compiled grammar as plain data, and the indices that find its entries by words and by meanings.

mod capitals;
mod generation;
mod idioms;
mod keys;
mod labels;
mod lexical_phases;
mod lexicon;
mod meanings;
mod morphology;
mod predicates;
mod rule;
mod seed;

use std::sync::Arc;

pub use capitals::lower_case_forms;
pub use generation::{GenerationSettings, Trigger, TriggerLayout};
pub use idioms::Idioms;
pub(crate) use keys::{SignKey, SignKeys};
pub use labels::NodeLabel;
pub(crate) use labels::label_of;
pub use lexical_phases::{IrregularForm, LexicalPhases};
pub(crate) use lexicon::{Lexicon, Listing, SeedSummary};
pub(crate) use meanings::{Meanings, functor};
pub use morphology::Morphology;
pub use morphology::{
    DerivedEntry, Deriver, Exception, LexicalRule, LexicalStep, ParadigmCell, Rewrite, Spelling,
    SpellingChange, SpellingPiece,
};
pub(crate) use morphology::{Segmentation, Spelled, WordRecipe};
pub(crate) use predicates::{Predicate, Predicates, PredicationKey, key_values, members_at, predications};
pub use rule::Rule;
pub(crate) use seed::{Leaf, Seed};

use crate::mrs::MrsLayout;
use crate::types::{Feature, Pattern, Signature, Symbol};
use crate::unification::{
    Constraint, Expansions, Node, Order, Origin, Relation, Strings, Structure, Unifier,
};

/// One alternative of one form of a `word`, `marker` or `stem`.
#[derive(Clone, Debug)]
pub struct Entry {
    /// Only TDL names its entries.
    pub name: Option<Arc<str>>,
    /// As declared; empty for a silent entry.
    pub form: String,
    /// The words of each literal that it brings, in NFC and in the order of
    /// [`crate::Alternative::literals`]. The first is the form, unless the entry is a silent word.
    /// Only that of a stem can be empty.
    pub literals: Vec<Vec<String>>,
    pub marker: Option<Symbol>,
    /// Its one root is the sign. That of a stem has a `phon` only if it says something of it. In an open
    /// hierarchy, the constraints of its types are applied only when it is looked up.
    pub structure: Arc<Structure>,
    /// It is no word until an inflection has applied to it.
    pub is_stem: bool,
    pub exceptions: Arc<[Exception]>,
    pub weight: f64,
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
#[derive(Clone)]
pub struct Grammar {
    pub signature: Arc<Signature>,
    pub entries: Vec<Arc<Entry>>,
    pub rules: Vec<Arc<Rule>>,
    pub lexical_rules: Vec<Arc<LexicalRule>>,
    pub starts: Vec<Start>,
    /// Whether a first word that the lexicon has as written is not also read in lower case.
    pub exact_capitals: bool,
    pub relations: Arc<[Relation]>,
    pub constraints: Arc<[Constraint]>,
    pub orders: Vec<Order>,
    /// All declared `head` paths. The engine finds for itself which of them every rule shares.
    pub head_paths: Vec<Vec<Feature>>,
    pub valence_paths: Vec<Vec<Feature>>,
    pub semantics_path: Option<Vec<Feature>>,
    /// Whether the grammar is not meant for generation, so that only parsing is promised to end.
    pub parse_only: bool,
    /// The lists at these paths of a sign hold predications whose order does not matter.
    pub bag_paths: Vec<Vec<Feature>>,
    /// The constraints of an open hierarchy.
    pub expansions: Option<Arc<Expansions>>,
    /// The features that the chart leaves out. With any, each reading must be verified.
    pub restrictor: Vec<Feature>,
    /// With these, all entries are stems, and they become words without an inflection.
    pub lexical_phases: Option<Arc<LexicalPhases>>,
    /// With this, a reading's meaning is an MRS.
    pub mrs: Option<Arc<MrsLayout>>,
    pub generation: Option<Arc<GenerationSettings>>,
    pub idioms: Option<Arc<Idioms>>,
    pub labels: Arc<[NodeLabel]>,
    /// The instances that a DELPH-IN grammar can have as roots, by their names in lower case.
    pub roots: Arc<[(String, Start)]>,
}

impl Grammar {
    pub fn new(signature: Arc<Signature>) -> Self {
        Grammar {
            signature,
            entries: Vec::new(),
            rules: Vec::new(),
            lexical_rules: Vec::new(),
            starts: Vec::new(),
            exact_capitals: false,
            relations: Arc::new([]),
            constraints: Arc::new([]),
            orders: Vec::new(),
            head_paths: Vec::new(),
            valence_paths: Vec::new(),
            semantics_path: None,
            parse_only: false,
            bag_paths: Vec::new(),
            expansions: None,
            restrictor: Vec::new(),
            lexical_phases: None,
            mrs: None,
            generation: None,
            idioms: None,
            labels: Arc::new([]),
            roots: Arc::new([]),
        }
    }

    /// The descriptions in all order rules and counts.
    pub(crate) fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        self.orders.iter().flat_map(|order| [&order.before, &order.after]).chain(self.signature.all_counted())
    }

    /// The bags that are the meaning or a part of it: the index of each, and its path from the meaning.
    pub(crate) fn bags_in_meaning(&self) -> impl Iterator<Item = (usize, &[Feature])> {
        let paths = self.bag_paths.iter().enumerate();
        paths.filter_map(|(index, path)| Some((index, path.strip_prefix(self.semantics_path.as_deref()?)?)))
    }

    /// All that the declarations describe.
    pub(crate) fn structures(&self) -> impl Iterator<Item = &Structure> {
        let exceptions =
            self.entries.iter().flat_map(|entry| entry.exceptions.iter()).flat_map(|it| &it.descriptions);
        let shared = (self.entries.iter().map(|entry| &entry.structure))
            .chain(self.rules.iter().map(|rule| &rule.structure))
            .chain(self.lexical_rules.iter().flat_map(|rule| rule.rewrites()).map(|it| &it.structure))
            .chain(self.starts.iter().map(|start| &start.structure))
            .chain(self.relations.iter().flat_map(|relation| &relation.clauses))
            .chain(self.constraints.iter().flat_map(|constraint| &constraint.alternatives));
        shared.map(|structure| &**structure).chain(exceptions)
    }

    /// False for a whole sentence that has a part of an idiom without the rest.
    pub(crate) fn allows_idioms(&self, unifier: &mut Unifier, sign: Node) -> bool {
        self.idioms
            .as_ref()
            .zip(self.mrs.as_ref())
            .is_none_or(|(idioms, layout)| idioms.allow(unifier, layout, sign))
    }

    pub fn has_semantics(&self) -> bool {
        self.semantics_path.is_some() || self.mrs.is_some()
    }

    pub fn has_morphology(&self) -> bool {
        !self.lexical_rules.is_empty() || self.entries.iter().any(|entry| entry.is_stem)
    }

    /// A unifier with the grammar's relations and constraints, in which goals on strings wait.
    pub fn unifier(&self) -> Unifier<'_> {
        Unifier::new(&self.signature, &self.relations)
            .with_constraints(&self.constraints)
            .with_expansions(self.expansions.as_deref())
    }

    pub(crate) fn unifier_for(&self, strings: Strings) -> Unifier<'_> {
        self.unifier().running(&self.orders, strings)
    }
}
