//! Finds a given derivation in a forest, however many others that has.

use rustc_hash::FxHashMap;

use super::{Derivation, Forest, NONE, NamedTree, Part};
use crate::grammar::Seed;
use crate::rules::Automaton;

struct Selector<'a, 'g> {
    chart: &'a Forest,
    automaton: &'a Automaton<'g>,
    part: Part,
    /// The new edge for each phrase and node that have been compared.
    known: FxHashMap<(u32, *const NamedTree), Option<u32>>,
}

impl NamedTree {
    /// The trees of a parser's forest that have these names.
    pub(crate) fn select(&self, chart: &Forest, automaton: &Automaton) -> Part {
        let mut selector = Selector { chart, automaton, part: Part::default(), known: FxHashMap::default() };
        for &root in &chart.roots {
            let selected = selector.edge(root, |selector, way| selector.parts(way, &[self]));
            selector.part.forest.roots.extend(selected);
        }
        selector.part.sealed(chart)
    }
}

impl Selector<'_, '_> {
    /// A new edge with those derivations that `select` keeps, if it keeps any.
    fn edge(
        &mut self,
        edge: u32,
        select: impl Fn(&mut Self, Derivation) -> Option<Derivation>,
    ) -> Option<u32> {
        let ways: Vec<Derivation> =
            self.chart.derivations(edge).iter().filter_map(|&way| select(self, way)).collect();
        ways.first()?;
        let new = self.part.add_edge(edge, self.chart.is_finished[edge as usize]);
        ways.into_iter().for_each(|way| self.part.forest.add_derivation(new, way));
        Some(new)
    }

    fn phrase(&mut self, edge: u32, node: &NamedTree) -> Option<u32> {
        if let Some(&known) = self.known.get(&(edge, node)) {
            return known;
        }
        let selected = self.edge(edge, |selector, way| {
            if way.daughter == NONE {
                return selector.is_word(selector.chart.leaves[way.step as usize].seed, node).then_some(way);
            }
            let rule = selector.automaton.applications[way.step].rule as usize;
            let order = &selector.automaton.tables.orders[rule];
            if order.len() != node.daughters.len()
                || selector.automaton.grammar.rules[rule].name.to_lowercase() != node.name
            {
                return None;
            }
            selector.parts(way, &order.iter().map(|&at| &node.daughters[at as usize]).collect::<Vec<_>>())
        });
        self.known.insert((edge, node), selected);
        selected
    }

    /// The nodes are those of the daughters so far, in the order in which the parser finds them.
    fn parts(&mut self, way: Derivation, nodes: &[&NamedTree]) -> Option<Derivation> {
        let (last, before) = nodes.split_last()?;
        let daughter = self.phrase(way.daughter, last)?;
        let earlier = match (self.chart.is_finished.get(way.earlier as usize), before) {
            (None, []) => NONE,
            (Some(true), [first]) => self.phrase(way.earlier, first)?,
            (Some(false), _) => self.edge(way.earlier, |selector, way| selector.parts(way, before))?,
            _ => return None,
        };
        Some(Derivation::new(way.step, earlier, daughter))
    }

    fn is_word(&self, seed: Seed, mut node: &NamedTree) -> bool {
        let (grammar, lexicon) = (self.automaton.grammar, self.automaton.grammar.lexicon());
        for step in lexicon.steps(seed).iter().rev() {
            match &node.daughters[..] {
                [only] if grammar.lexical_rules[step.rule].name.to_lowercase() == node.name => node = only,
                _ => return false,
            }
        }
        let name = lexicon.source(seed).and_then(|source| grammar.entries[source].name.as_deref());
        node.daughters.is_empty() && name.is_some_and(|name| name.to_lowercase() == node.name)
    }
}
