//! Rules whose signs have nothing but a most specific type and strings. A phrase structure grammar has thousands of them,
//! in few shapes, and only the first of each shape is read.

use smallvec::SmallVec;
use vorfeld_engine::{Rule, Structure};

use super::rule::RuleProfile;
use crate::termination::context::Context;

/// All that the profile of such a rule depends on, but for its types.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Shape {
    structure: Structure,
    head: usize,
    is_bare: SmallVec<[bool; 16]>,
}

impl Shape {
    pub(crate) fn of(context: &Context, rule: &Rule) -> Option<Shape> {
        let is_atomic = |root| rule.structure.root_type(root).is_some_and(|ty| context.is_atomic(ty));
        let has_shape = context.grammar.semantics_path.is_none()
            && is_atomic(0)
            && (0..rule.words.len()).all(|at| rule.words[at].is_some() || is_atomic(at + 1));
        let is_bare = rule.words.iter().map(Option::is_some);
        has_shape.then(|| Shape {
            structure: rule.structure.shape(),
            head: rule.head,
            is_bare: is_bare.collect(),
        })
    }
}

impl RuleProfile {
    /// The profile of another rule that has the same [`Shape`].
    pub(crate) fn for_twin(&self, rule: &Rule) -> Self {
        let structure = rule.structure.clone();
        let can_feed_itself = rule.words.len() == 1
            && (rule.words[0].is_some() || structure.root_type(0) == structure.root_type(1));
        RuleProfile { structure, can_feed_itself, ..self.clone() }
    }
}
