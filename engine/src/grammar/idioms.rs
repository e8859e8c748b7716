//! The idioms of a DELPH-IN grammar. A sentence with a word that occurs only in idioms must have all parts of one.

use std::sync::Arc;

use super::{Predicate, PredicationKey, Start, members_at, predications};
use crate::mrs::MrsLayout;
use crate::types::Feature;
use crate::unification::{Node, Structure, Unifier};

pub struct Idioms {
    /// What a sentence without such a word unifies with.
    pub plain_root: Start,
    /// Whole instances.
    pub rules: Vec<Arc<Structure>>,
    /// From a rule to the list of the predications that it asks for.
    pub input: Vec<Feature>,
}

/// A predication, with the values of the roles that it has been given.
struct Part {
    key: PredicationKey,
    roles: Vec<(Feature, Node)>,
}

impl Idioms {
    /// Whether a whole sentence stands. Its sign stays as it is.
    pub(crate) fn allow(&self, unifier: &mut Unifier, layout: &MrsLayout, sign: Node) -> bool {
        let is_plain = unifier.allows(|trial| {
            let root = trial.thaw(&self.plain_root.structure)[0];
            trial.unify(root, sign).and_then(|()| trial.settle())
        });
        if is_plain == Ok(true) {
            return true;
        }
        let mut unifier = unifier.clone();
        let nodes = predications(&mut unifier, layout, sign);
        let found = parts(&mut unifier, layout, &nodes);
        self.rules.iter().any(|rule| {
            let rule = unifier.thaw(rule)[0];
            let nodes = members_at(&mut unifier, rule, Some(&self.input));
            let wanted = parts(&mut unifier, layout, &nodes);
            !wanted.is_empty() && matches(&unifier, &wanted, &found, &mut Vec::new())
        })
    }
}

fn parts(unifier: &mut Unifier, layout: &MrsLayout, nodes: &[Node]) -> Vec<Part> {
    let part = |&node: &Node| Part {
        key: PredicationKey::of(unifier, layout, node),
        roles: layout.roles.iter().filter_map(|&role| Some((role, unifier.get(node, role)?))).collect(),
    };
    nodes.iter().map(part).collect()
}

/// Whether each wanted part after the `chosen` ones has a counterpart of its own.
fn matches(unifier: &Unifier, wanted: &[Part], found: &[Part], chosen: &mut Vec<usize>) -> bool {
    let Some(next) = wanted.get(chosen.len()) else { return true };
    (0..found.len()).any(|index| {
        if chosen.contains(&index) || !fits(unifier, next.key, found[index].key) {
            return false;
        }
        chosen.push(index);
        let is_found = keeps_links(wanted, found, chosen) && matches(unifier, wanted, found, chosen);
        chosen.pop();
        is_found
    })
}

fn fits(unifier: &Unifier, wanted: PredicationKey, found: PredicationKey) -> bool {
    wanted.constant.is_none_or(|constant| found.constant == Some(constant))
        && match (wanted.predicate, found.predicate) {
            (Predicate::Within(ty), Predicate::Text(_)) => unifier.signature.admits_strings(ty),
            (Predicate::Within(ty), Predicate::Within(own)) => unifier.signature.is_subtype(own, ty),
            (text, own) => text == own,
        }
}

/// Whether the roles that share a value in the rule share one in the sentence.
fn keeps_links(wanted: &[Part], found: &[Part], chosen: &[usize]) -> bool {
    let mut pairs: Vec<(Node, Option<Node>)> = Vec::new();
    for (part, &index) in wanted.iter().zip(chosen) {
        for &(role, value) in &part.roles {
            let own = found[index].roles.iter().find(|it| it.0 == role).map(|it| it.1);
            if pairs.iter().any(|&(other, theirs)| other == value && (theirs != own || own.is_none())) {
                return false;
            }
            pairs.push((value, own));
        }
    }
    true
}
