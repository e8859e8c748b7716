//! What a DELPH-IN grammar says about generation.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Start;
use crate::types::{Feature, Signature};
use crate::unification::{Cell, Structure};

/// The names of instances are in lower case.
#[derive(Default)]
pub struct GenerationSettings {
    pub starts: Vec<Start>,
    /// The entries and rules that are not used.
    pub ignored: FxHashSet<String>,
    pub triggers: Vec<Trigger>,
    pub trigger_layout: TriggerLayout,
    /// The generic entries that may spell a constant. `None` if any may.
    pub generic_entries: Option<Vec<String>>,
    /// The features that the chart leaves out.
    pub restrictor: Vec<Feature>,
    /// From a sign to its MRS.
    pub meaning: Vec<Feature>,
    /// `HEAD`
    pub head: Option<Feature>,
    /// From a rule's mother to the list of the predications that the rule adds.
    pub rule_predications: Option<Vec<Feature>>,
    /// The feature at the end of a difference list.
    pub last: Option<Feature>,
    /// The feature under which a variable of the input gets its name.
    pub skolem: Option<Feature>,
    pub orthography: Option<Vec<Feature>>,
}

/// An entry without predications that has trigger rules is used only if one of them fits the input.
pub struct Trigger {
    pub entry: String,
    /// The whole instance.
    pub structure: Arc<Structure>,
}

/// The paths to the parts of a trigger rule. One that the grammar lacks is `None`.
#[derive(Default)]
pub struct TriggerLayout {
    pub index: Option<Vec<Feature>>,
    /// The list of the predications that the input must have, and of those that it must not have as well.
    pub context: Option<Vec<Feature>>,
    pub filter: Option<Vec<Feature>>,
    /// The lists of the variables of which the input must say at least as much as the rule.
    pub compared: Vec<Vec<Feature>>,
}

impl Trigger {
    /// `None` if the rule has no string at the path that names its entry.
    pub fn new(signature: &Signature, structure: Arc<Structure>, path: &[Feature]) -> Option<Trigger> {
        let Cell::Term(name, _) = structure.cell(structure.follow(structure.root(0), path)?) else {
            return None;
        };
        Some(Trigger { entry: signature.symbol_name(name).to_lowercase(), structure })
    }
}
