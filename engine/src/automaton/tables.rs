//! What is worked out once for a grammar and shared by all its runs.

use rustc_hash::FxHashSet;

use super::filter::{Filter, Profile};
use super::items::{Members, State};
use super::keys::Key;
use crate::grammar::{Grammar, Rule};
use crate::machine::{Cut, Machine, Packing, Strings};
use crate::parse::Context;
use crate::signature::{Feature, Signature, Type};
use crate::structure::{Cell, Node, Structure};

/// So many entries and so many rules show which paths are common.
const SAMPLE: usize = 2000;

pub(crate) struct Tables {
    pub packing: Packing,
    pub filter: Filter,
    /// Between them they allow every phrase that a rule can make.
    pub mothers: Vec<Profile>,
    pub context: Option<Context>,
    pub has_markers: bool,
    /// How many different types the entries and mothers have.
    pub sign_types: usize,
    /// For each rule, its daughters in the order in which the parser finds them.
    pub orders: Vec<Vec<u32>>,
    /// Each rule before it has a daughter. A rule's index is the id of that state.
    pub rules: Vec<State>,
    pub all_rules: Members,
}

impl Tables {
    pub fn new(grammar: &Grammar) -> Tables {
        let signature = &*grammar.signature;
        let sharing: Vec<_> =
            grammar.head_paths.iter().map(|path| (path, head_sharing(grammar, path))).collect();
        let filter = Filter::new(signature, sample(grammar), |path| {
            sharing.iter().any(|&(head, sharing)| match sharing {
                Sharing::Value => path.starts_with(head),
                Sharing::Type => path == *head,
                Sharing::Nothing => false,
            })
        });
        let orders = grammar.rules.iter().map(|rule| order(signature, rule, filter.can_predict())).collect();
        let signs = sign_types(grammar);
        let mut tables = Tables {
            packing: packing(grammar, &signs),
            sign_types: signs.len(),
            mothers: mothers(grammar, &filter),
            filter,
            context: Context::new(grammar),
            has_markers: grammar.entries.iter().any(|entry| entry.marker.is_some()),
            orders,
            rules: Vec::new(),
            all_rules: Members::default(),
        };
        let mut machine = Machine::running(grammar, Strings::Packed);
        tables.rules =
            (0..grammar.rules.len()).map(|rule| tables.begin_rule(grammar, &mut machine, rule)).collect();
        tables.all_rules = Members::new((0..).zip(&tables.rules).map(|(id, state)| (state.wants, id)));
        tables
    }

    fn begin_rule(&self, grammar: &Grammar, machine: &mut Machine, rule: usize) -> State {
        machine.begin();
        let roots = machine.thaw(&grammar.rules[rule].structure);
        let order = &self.orders[rule];
        let open: Vec<Node> =
            [0].into_iter().chain(order.iter().map(|&at| at as usize + 1)).map(|at| roots[at]).collect();
        let daughters = if self.has_markers { &roots[1..] } else { &[] };
        // It cannot be too deep, since it was copied before.
        let _ = machine.copy(&open, daughters, Some(&self.packing), Cut::Nothing);
        State::new(
            grammar,
            &self.filter,
            super::Progress::begin(rule as u32, order),
            machine.frozen().clone(),
        )
    }
}

fn sample(grammar: &Grammar) -> impl Iterator<Item = (&Structure, Node)> {
    let entries =
        grammar.entries.iter().step_by(grammar.entries.len() / SAMPLE + 1).map(|entry| &*entry.structure);
    let rules = grammar.rules.iter().step_by(grammar.rules.len() / SAMPLE + 1).map(|rule| &*rule.structure);
    entries
        .chain(rules)
        .flat_map(|structure| (0..structure.roots as usize).map(move |at| (structure, structure.root(at))))
}

fn mothers(grammar: &Grammar, filter: &Filter) -> Vec<Profile> {
    /// Each new goal is compared with them all.
    const MOST: usize = 64;
    let rules = grammar.rules.iter().filter(|_| filter.can_predict());
    let mut mothers: Vec<Profile> = rules
        .map(|rule| filter.profile(&grammar.signature, &rule.structure, rule.structure.root(0)))
        .collect();
    mothers.sort_unstable();
    mothers.dedup();
    mothers.chunks(mothers.len() / MOST + 1).map(|alike| Profile::any_of(alike.iter())).collect()
}

fn sign_types(grammar: &Grammar) -> FxHashSet<Type> {
    let entries = grammar.entries.iter().map(|entry| &*entry.structure);
    let signs = entries.chain(grammar.rules.iter().map(|rule| &*rule.structure)).filter_map(|structure| {
        let Cell::Typed(ty, _) = structure.cell(structure.root(0)) else { return None };
        Some(ty)
    });
    signs.collect()
}

fn packing(grammar: &Grammar, signs: &FxHashSet<Type>) -> Packing {
    let signature = &*grammar.signature;
    let bearers =
        signature.features().filter(|&feature| feature != Feature::PHON).map(|f| signature.bearers(f));
    let complex = signs.iter().copied().chain(bearers);
    let mut atomic = vec![true; signature.leaf_count()];
    for leaf in signature.union(complex).map(|all| signature.leaves_of(all)).unwrap_or_default() {
        atomic[leaf.0 as usize] = false;
    }
    let mut judged = vec![false; signature.features().count()];
    grammar
        .patterns()
        .flat_map(|pattern| pattern.features())
        .for_each(|feature| judged[feature.0 as usize] = true);
    Packing { atomic, judged }
}

/// What every phrase has in common with its seed at a path.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Sharing {
    Nothing,
    Type,
    Value,
}

fn head_sharing(grammar: &Grammar, path: &[Feature]) -> Sharing {
    let signature = &*grammar.signature;
    let (mut sharing, mut gained, mut lost) = (Sharing::Value, false, false);
    for rule in grammar.rules.iter().filter(|rule| rule.words[rule.head].is_none()) {
        let structure = &*rule.structure;
        let (mut mother, mut head) = (Some(structure.root(0)), Some(structure.root(rule.head + 1)));
        let mut rest = path.iter();
        sharing = sharing.min(loop {
            let ty = |node: Option<Node>| match structure.cell(node?) {
                Cell::Typed(ty, _) => Some(ty),
                _ => None,
            };
            if mother.is_some() && mother == head {
                break Sharing::Value;
            }
            let Some(&feature) = rest.next() else {
                let same = ty(mother).is_some_and(|own| signature.is_leaf(own) && ty(head) == Some(own));
                break if same { Sharing::Type } else { Sharing::Nothing };
            };
            let lacks =
                |node| ty(node).is_some_and(|ty| signature.meet(ty, signature.bearers(feature)).is_none());
            if lacks(mother) || lacks(head) {
                gained |= !lacks(mother);
                lost |= !lacks(head);
                break Sharing::Value;
            }
            (mother, head) = (
                mother.and_then(|n| structure.get(n, feature)),
                head.and_then(|n| structure.get(n, feature)),
            );
        });
    }
    // A path that one rule loses and another gains can have any value afterwards.
    if gained && lost { Sharing::Nothing } else { sharing }
}

/// From the head outwards. Where the head tells nothing about its sisters, the leftmost daughter
/// is the cheaper start, because rules that begin alike then share their edges.
fn order(signature: &Signature, rule: &Rule, predicts: bool) -> Vec<u32> {
    let count = rule.words.len() as u32;
    let is_plain = |at: usize| {
        rule.words[at].is_some()
            || Key::of(signature, &rule.structure, rule.structure.root(at + 1)) != Key::ANY
    };
    let first = if !predicts && (0..rule.words.len()).all(is_plain) { 0 } else { rule.head as u32 };
    (first..count).chain((0..first).rev()).collect()
}
