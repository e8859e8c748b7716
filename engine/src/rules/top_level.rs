//! What a chart can forget of a sign's outermost value.
//!
//! In a DELPH-IN grammar each rule gives its mother a type of its own, and features that only the rule itself uses. No
//! rule above asks for them, but they would keep the phrases of different rules from being packed.

use rustc_hash::{FxHashMap, FxHashSet};

use super::State;
use crate::grammar::Grammar;
use crate::types::{Feature, Type};
use crate::unification::{Cell, Node, Structure, Unifier};

/// What daughters and roots ask of the outermost value.
pub(crate) struct TopLevel {
    types: Vec<Type>,
    /// By feature.
    is_asked: Vec<bool>,
}

/// For each type of sign, the first that has stood in the same way to all the types that are asked for.
#[derive(Default)]
pub(super) struct StandIns {
    by_type: FxHashMap<Type, Type>,
    by_answers: FxHashMap<Vec<bool>, Type>,
}

impl TopLevel {
    /// `None` if a rule hands on a whole daughter, so that anything may be asked of it later.
    pub fn new(grammar: &Grammar, rules: &[State]) -> Option<TopLevel> {
        let daughters = rules.iter().flat_map(|rule| {
            (1..=rule.progress.open.len()).map(|at| (&rule.structure, rule.structure.root(at)))
        });
        let roots = grammar.starts.iter().chain(grammar.roots.iter().map(|(_, root)| root));
        let (mut types, mut asked) = (Vec::new(), FxHashSet::from_iter([Feature::PHON]));
        for (structure, sign) in daughters.chain(roots.map(|it| (&*it.structure, it.structure.root(0)))) {
            let Cell::Typed(ty, features) = structure.cell(sign) else { return None };
            types.extend((!types.contains(&ty)).then_some(ty));
            let links = structure.links[features.range()].iter();
            asked.extend(links.map(|link| Feature(link.key)));
        }
        let is_asked = grammar.signature.features().map(|it| asked.contains(&it)).collect();
        (!rules.iter().any(|rule| hands_on_daughter(&rule.structure, &asked)))
            .then_some(TopLevel { types, is_asked })
    }

    pub(super) fn forget(&self, stand_ins: &mut StandIns, unifier: &mut Unifier, sign: Node) {
        unifier.retain_features(sign, |feature| self.is_asked.get(feature.0 as usize) != Some(&false));
        let (sign, Cell::Typed(ty, features)) = unifier.look(sign) else { return };
        let StandIns { by_type, by_answers } = stand_ins;
        let stand_in = *by_type.entry(ty).or_insert_with(|| {
            // A type that would still be narrowed may gain constraints, and so stands only for itself.
            let answer = |&asked: &Type| match unifier.signature.meet(ty, asked) {
                Some(meet) => (meet == ty).then_some(true),
                None => Some(false),
            };
            let answers: Option<Vec<bool>> = self.types.iter().map(answer).collect();
            answers.map_or(ty, |answers| *by_answers.entry(answers).or_insert(ty))
        });
        if let Some(cell) = unifier.cells.get_mut(sign.index()) {
            *cell = Cell::Typed(stand_in, features);
        }
    }
}

/// Whether one of a rule's signs is the value of a feature, other than one that the mother forgets.
fn hands_on_daughter(rule: &Structure, asked: &FxHashSet<Feature>) -> bool {
    let signs: Vec<Node> = (0..rule.roots as usize).map(|at| rule.root(at)).collect();
    let (mut open, mut seen) = (signs.clone(), FxHashSet::default());
    while let Some(node) = open.pop() {
        let Cell::Typed(_, features) = rule.cell(node) else { continue };
        for link in &rule.links[features.range()] {
            if node == signs[0] && !asked.contains(&Feature(link.key)) {
                continue;
            }
            if signs.contains(&link.node) {
                return true;
            }
            open.extend(seen.insert(link.node).then_some(link.node));
        }
    }
    false
}
