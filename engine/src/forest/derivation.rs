//! One derivation, taken out of a forest.

use smallvec::SmallVec;

use super::{Derivation, Forest, NONE};
use crate::grammar::Leaf;
use crate::rules::{Automaton, Guide, Progress};
use crate::support::Choices;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Step {
    Leaf(Leaf),
    Rule(usize),
    Start(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Branch {
    pub step: Step,
    /// Indices into the tree, in the order of the rule.
    pub daughters: Vec<usize>,
    /// An index into `daughters`.
    pub head: usize,
    /// The length of each of the rule's `...List`s.
    pub lengths: SmallVec<[u32; 2]>,
    /// What the goals chose while parsing.
    pub choices: Vec<u32>,
}

/// Daughters come before their mother. The last branch is the start.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Tree(pub Vec<Branch>);

impl Tree {
    /// `choose` picks one of an edge's derivations, which it is given oldest first.
    pub fn unpack(
        forest: &Forest,
        automaton: &Automaton,
        root: u32,
        mut choose: impl FnMut(u32, &[Derivation]) -> usize,
    ) -> Tree {
        let mut choose = |edge: u32| forest.derivations(edge)[choose(edge, forest.derivations(edge))];
        // Each phrase, with the indices of its daughters in the order in which it took them. They come after
        // it in this list.
        let mut phrases: Vec<(Derivation, Vec<usize>)> = vec![(choose(root), Vec::new())];
        let mut next = 0;
        while let Some(&(mut derivation, _)) = phrases.get(next) {
            while derivation.daughter != NONE {
                let has_first = forest.is_finished.get(derivation.earlier as usize) == Some(&true);
                for daughter in
                    [derivation.daughter].into_iter().chain(has_first.then_some(derivation.earlier))
                {
                    let taken = phrases.len();
                    phrases[next].1.insert(0, taken);
                    phrases.push((choose(daughter), Vec::new()));
                }
                if has_first || derivation.earlier == NONE {
                    break;
                }
                derivation = choose(derivation.earlier);
            }
            next += 1;
        }
        Tree::attach(forest, automaton, &phrases).in_order()
    }

    /// Attaches each phrase to its mother. In generation that may be a phrase further down, which postponed
    /// this daughter.
    fn attach(forest: &Forest, automaton: &Automaton, phrases: &[(Derivation, Vec<usize>)]) -> Tree {
        let empty = Branch {
            step: Step::Start(0),
            daughters: Vec::new(),
            head: 0,
            lengths: SmallVec::new(),
            choices: Vec::new(),
        };
        let mut branches = vec![empty; phrases.len()];
        let mut left_open: Vec<Vec<(usize, usize)>> = vec![Vec::new(); phrases.len()];
        for (index, (derivation, taken)) in phrases.iter().enumerate().rev() {
            if derivation.daughter == NONE {
                branches[index].step = Step::Leaf(forest.leaves[derivation.step as usize].clone());
                continue;
            }
            let application = &automaton.applications[derivation.step];
            let lengths = application.lengths.clone();
            // The position of each daughter, in the order in which the rule looks for them.
            let (step, head, order) = match automaton.grammar.rules.get(application.rule as usize) {
                Some(rule) => {
                    let (number, daughters) = (application.rule as usize, rule.daughters(&lengths));
                    let position = |wanted: usize| daughters.iter().position(|&it| it == wanted).unwrap_or(0);
                    let order = rule.unfold(&automaton.tables.orders[number], &lengths);
                    (
                        Step::Rule(number),
                        position(rule.head),
                        order.iter().map(|&it| position(it as usize)).collect(),
                    )
                }
                None => (Step::Start((application.rule & !Progress::START) as usize), 0, vec![0]),
            };
            let (choices, places) = match automaton.guide {
                Guide::Meaning => (Vec::new(), &application.trace[..]),
                _ => (application.trace.clone(), &[][..]),
            };
            branches[index] = Branch { step, daughters: vec![0; order.len()], head, lengths, choices };
            let mut open: Vec<(usize, usize)> = order.iter().map(|&daughter| (index, daughter)).collect();
            for (turn, &phrase) in taken.iter().enumerate() {
                let (mother, daughter) = open.remove(places.get(turn).map_or(0, |&place| place as usize));
                branches[mother].daughters[daughter] = phrase;
                open.append(&mut left_open[phrase]);
            }
            left_open[index] = open;
        }
        Tree(branches)
    }

    /// From a tree whose root is first, to one in which daughters come first, left to right.
    fn in_order(self) -> Tree {
        let (mut order, mut open) = (Vec::new(), vec![0]);
        while let Some(index) = open.pop() {
            order.push(index);
            open.extend(&self.0[index].daughters);
        }
        order.reverse();
        let mut places = vec![0; self.0.len()];
        order.iter().enumerate().for_each(|(place, &index)| places[index] = place);
        let moved = |branch: &Branch| Branch {
            daughters: branch.daughters.iter().map(|&d| places[d]).collect(),
            ..branch.clone()
        };
        Tree(order.iter().map(|&index| moved(&self.0[index])).collect())
    }
}

/// Walks through all derivations of a forest, one at a time.
#[derive(Default)]
pub(crate) struct Trees {
    choices: Choices,
    done: bool,
    /// In a forest with a cycle: how often each tree of this round takes another than an edge's oldest derivation.
    detours: Option<usize>,
}

impl Trees {
    /// For infinitely many trees. Depth first, the walk would stay in the first cycle and never reach the others.
    pub fn in_rounds() -> Trees {
        Trees { detours: Some(0), ..Trees::default() }
    }

    pub fn next(&mut self, forest: &Forest, automaton: &Automaton) -> Option<Tree> {
        while !self.done && !forest.roots.is_empty() {
            let (root, mut left) = (forest.roots[self.choices.choose(forest.roots.len())], self.detours);
            let tree = Tree::unpack(forest, automaton, root, |_, options| {
                let choice = if left == Some(0) { 0 } else { self.choices.choose(options.len()) };
                left = left.map(|left| left - usize::from(choice > 0));
                choice
            });
            if !self.choices.advance() {
                self.detours = self.detours.map(|detours| detours + 1);
                self.done = self.detours.is_none();
            }
            // A tree with fewer detours came in an earlier round.
            if left.is_none_or(|left| left == 0) {
                return Some(tree);
            }
        }
        None
    }
}
