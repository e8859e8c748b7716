//! Finds entries and rules by their meaning.

use rustc_hash::FxHashMap;

use super::Grammar;
use crate::types::{Feature, Symbol};
use crate::unification::{Cell, Node, Structure};

/// The functor of the meaning of a structure's first root, if that is a term.
pub(crate) fn functor(grammar: &Grammar, structure: &Structure) -> Option<Symbol> {
    match structure.cell(structure.follow(structure.root(0), grammar.semantics_path.as_ref()?)?) {
        Cell::Term(functor, _) => Some(functor),
        _ => None,
    }
}

/// Entries or rules by the functor of their meaning.
#[derive(Default)]
pub(crate) struct ByFunctor {
    count: u32,
    lists: FxHashMap<Option<Symbol>, Vec<u32>>,
}

impl ByFunctor {
    fn new<'a>(grammar: &Grammar, structures: impl Iterator<Item = &'a Structure>) -> ByFunctor {
        let mut index = ByFunctor::default();
        for structure in structures {
            index.lists.entry(functor(grammar, structure)).or_default().push(index.count);
            index.count += 1;
        }
        index
    }

    pub fn with(&self, functor: Option<Symbol>) -> &[u32] {
        self.lists.get(&functor).map_or(&[], Vec::as_slice)
    }

    /// Those whose meaning can unify with one that has this functor. `None` stands for any meaning.
    pub fn expressing(&self, functor: Option<Symbol>) -> Vec<u32> {
        if functor.is_some() {
            [self.with(functor), self.with(None)].concat()
        } else {
            (0..self.count).collect()
        }
    }
}

/// What generation works out once for a grammar.
pub(crate) struct Meanings {
    pub entries: ByFunctor,
    pub rules: ByFunctor,
    /// How many levels of a wanted sign its subgoal keeps. This is the depth of the deepest entry or rule, up to a
    /// limit. Without a cut, a rule that lengthens a list would set new subgoals for ever.
    pub levels: u8,
    /// The size of the largest entry or rule.
    pub largest: usize,
}

impl Meanings {
    pub fn new(grammar: &Grammar) -> Meanings {
        const MAX_LEVELS: u8 = 8;
        fn depth(structure: &Structure, node: Node, left: u8) -> u8 {
            let below = |node: Node| if left == 0 { 0 } else { 1 + depth(structure, node, left - 1) };
            match structure.cell(node) {
                Cell::Typed(_, features) => {
                    let features =
                        structure.links[features.range()].iter().filter(|link| link.key != Feature::PHON.0);
                    features.map(|link| below(link.node)).max().unwrap_or(0)
                }
                Cell::Cons(first, rest) => below(first).max(below(rest)),
                _ => 0,
            }
        }
        let entries = || grammar.entries.iter().map(|entry| &*entry.structure);
        let rules = || grammar.rules.iter().map(|rule| &*rule.structure);
        let rewrites =
            || grammar.lexical_rules.iter().flat_map(|rule| rule.rewrites()).map(|it| &*it.structure);
        let all = || entries().chain(rules()).chain(rewrites());
        let depths = all().flat_map(|structure| {
            (0..structure.roots as usize)
                .map(move |root| depth(structure, structure.root(root), MAX_LEVELS - 1))
        });
        Meanings {
            entries: ByFunctor::new(grammar, entries()),
            rules: ByFunctor::new(grammar, rules()),
            largest: all().map(Structure::size).max().unwrap_or(0),
            levels: depths.max().unwrap_or(0) + 1,
        }
    }
}
