//! What is worked out once for a grammar and shared by all its runs.

use rustc_hash::FxHashSet;

use super::items::{State, StatesByKey};
use super::shared_paths::{SharedPath, shared_paths};
use super::top_level::TopLevel;
use crate::filter::{FirstFollow, QuickCheck, QuickVector};
use crate::grammar::{Grammar, Lexicon, Rule, SignKey};
use crate::support::Pool;
use crate::types::{Feature, Signature, Type, ValueType};
use crate::unification::{Cell, Cut, Node, Packing, Strings, Structure, Unifier};

/// The number of entries, and of rules, that are sampled to find the common paths.
const SAMPLE: usize = 2000;

pub(crate) struct Tables {
    pub packing: Packing,
    /// For generation from an MRS, which has a restrictor of its own and must see all that variables share.
    pub mrs_packing: Option<Packing>,
    pub quick_check: QuickCheck,
    /// Quick-check vectors of the rules' mothers. Every phrase that a rule can make fits one of them.
    pub mothers: Vec<QuickVector>,
    pub first_follow: Option<FirstFollow>,
    pub has_markers: bool,
    /// How many different types the mothers and the entries of whole words have.
    pub sign_types: usize,
    /// For each rule, its daughters in the order in which the parser finds them.
    pub orders: Vec<Vec<u32>>,
    /// Each rule before it has a daughter. A rule's index is the id of that state.
    pub rules: Vec<State>,
    pub all_rules: StatesByKey,
    /// By rule. Only for an open hierarchy, where the parser looks ahead.
    pub shared_paths: Vec<Vec<SharedPath>>,
    pub(super) top_level: Option<TopLevel>,
}

impl Tables {
    pub fn new(grammar: &Grammar, lexicon: &Lexicon) -> Tables {
        let signature = &*grammar.signature;
        let sharing: Vec<_> =
            grammar.head_paths.iter().map(|path| (path, head_sharing(grammar, path))).collect();
        let quick_check =
            QuickCheck::new(signature, sample(grammar).filter(|_| !signature.is_open()), |path| {
                sharing.iter().any(|&(head, sharing)| match sharing {
                    Sharing::Value => path.starts_with(head),
                    Sharing::Type => path == *head,
                    Sharing::Nothing => false,
                })
            });
        let orders =
            grammar.rules.iter().map(|rule| order(signature, rule, quick_check.can_predict())).collect();
        let signs = sign_types(grammar);
        let mut tables = Tables {
            packing: packing(grammar, &signs, &grammar.restrictor),
            mrs_packing: (grammar.generation.as_ref()).map(|settings| Packing {
                atomic: Vec::new(),
                ..packing(grammar, &signs, &settings.restrictor)
            }),
            sign_types: signs.len(),
            mothers: mothers(grammar, &quick_check),
            quick_check,
            first_follow: (!signature.is_open()).then(|| FirstFollow::new(grammar, lexicon)).flatten(),
            has_markers: grammar.entries.iter().any(|entry| entry.marker.is_some()),
            orders,
            rules: Vec::new(),
            all_rules: StatesByKey::default(),
            shared_paths: Vec::new(),
            top_level: None,
        };
        let mut unifier = grammar.unifier_for(Strings::Packed);
        tables.rules = (0..grammar.rules.len())
            .map(|rule| tables.begin_rule(grammar, lexicon, &mut unifier, rule))
            .collect();
        tables.all_rules = StatesByKey::new((0..).zip(&tables.rules).map(|(id, state)| (state.wants, id)));
        tables.shared_paths = tables.rules.iter().filter(|_| signature.is_open()).map(shared_paths).collect();
        tables.top_level = signature.is_open().then(|| TopLevel::new(grammar, &tables.rules)).flatten();
        tables
    }

    /// The ids of `others` follow those of the rules.
    #[inline]
    pub fn state<'a>(&'a self, others: &'a Pool<State>, id: u32) -> &'a State {
        self.rules.get(id as usize).unwrap_or_else(|| &others[id - self.rules.len() as u32])
    }

    fn begin_rule(&self, grammar: &Grammar, lexicon: &Lexicon, unifier: &mut Unifier, rule: usize) -> State {
        unifier.begin();
        let roots = unifier.thaw(&grammar.rules[rule].structure);
        let order = &self.orders[rule];
        let open: Vec<Node> =
            [0].into_iter().chain(order.iter().map(|&at| at as usize + 1)).map(|at| roots[at]).collect();
        let daughters = if self.has_markers { &roots[1..] } else { &[] };
        // The copy cannot fail on depth, since the same structure was copied when it was compiled.
        let _ = unifier.copy(&open, daughters, Some(&self.packing), Cut::Nothing);
        State::new(
            grammar,
            lexicon,
            &self.quick_check,
            super::Progress::begin(rule as u32, order),
            unifier.frozen().clone(),
        )
    }
}

fn sample(grammar: &Grammar) -> impl Iterator<Item = (&Structure, Node)> {
    let entries =
        grammar.entries.iter().step_by(grammar.entries.len() / SAMPLE + 1).map(|entry| &*entry.structure);
    let rules = grammar.rules.iter().step_by(grammar.rules.len() / SAMPLE + 1).map(|rule| &*rule.structure);
    let lexical =
        grammar.lexical_rules.iter().flat_map(|rule| rule.rewrites()).take(SAMPLE).map(|it| &*it.structure);
    entries
        .chain(rules)
        .chain(lexical)
        .flat_map(|structure| (0..structure.roots as usize).map(move |at| (structure, structure.root(at))))
}

fn mothers(grammar: &Grammar, quick_check: &QuickCheck) -> Vec<QuickVector> {
    /// Kept small, because each new goal is compared with all of them.
    const MOST: usize = 64;
    let rules = grammar.rules.iter().filter(|_| quick_check.can_predict());
    let mut mothers: Vec<QuickVector> = rules
        .map(|rule| quick_check.vector(&grammar.signature, &rule.structure, rule.structure.root(0)))
        .collect();
    mothers.sort_unstable();
    mothers.dedup();
    mothers.chunks(mothers.len() / MOST + 1).map(|alike| QuickVector::any_of(alike.iter())).collect()
}

fn sign_types(grammar: &Grammar) -> FxHashSet<Type> {
    let entries = grammar.entries.iter().filter(|entry| !entry.is_stem).map(|entry| &*entry.structure);
    entries
        .chain(grammar.rules.iter().map(|rule| &*rule.structure))
        .filter_map(|it| it.root_type(0))
        .collect()
}

fn packing(grammar: &Grammar, signs: &FxHashSet<Type>, restrictor: &[Feature]) -> Packing {
    let signature = &*grammar.signature;
    let bearers =
        signature.features().filter(|&feature| feature != Feature::PHON).map(|f| signature.bearers(f));
    let outputs = grammar.lexical_rules.iter().flat_map(|rule| rule.rewrites()).map(|it| &*it.structure);
    let stems = grammar.entries.iter().filter(|entry| entry.is_stem).map(|entry| &*entry.structure);
    let complex =
        signs.iter().copied().chain(bearers).chain(outputs.chain(stems).filter_map(|it| it.root_type(0)));
    let complex = complex.chain(index_types(grammar)).chain(signature.string_type());
    let mut atomic = vec![true; signature.leaf_count()];
    for leaf in signature.union(complex).map(|all| signature.leaves_of(all)).unwrap_or_default() {
        atomic[leaf.0 as usize] = false;
    }
    let mut judged = vec![false; signature.features().count()];
    grammar
        .patterns()
        .flat_map(|pattern| pattern.features())
        .for_each(|feature| judged[feature.0 as usize] = true);
    let ends = grammar.bag_paths.iter().chain(&grammar.semantics_path).filter_map(|path| path.last());
    let list_types =
        ends.map(|&feature| signature.value_type(feature)).filter(|ty| matches!(ty, ValueType::ListOf(_)));
    let restricted = signature.features().map(|feature| restrictor.contains(&feature));
    let restricted = restricted.filter(|_| !restrictor.is_empty()).collect();
    Packing { atomic, judged, list_types: list_types.collect(), restricted }
}

/// The types of the predications' arguments. They may be indices, whose sharing the generator must see.
fn index_types(grammar: &Grammar) -> FxHashSet<Type> {
    let mut types = FxHashSet::default();
    for (path, structure) in
        grammar.bag_paths.iter().flat_map(|path| grammar.structures().map(move |it| (path, it)))
    {
        let bag = structure.links.first().and_then(|root| structure.follow(root.node, path));
        for predication in bag.into_iter().flat_map(|bag| structure.members(bag)) {
            let (Cell::Term(_, arguments) | Cell::Typed(_, arguments)) = structure.cell(predication) else {
                continue;
            };
            let cells = structure.links[arguments.range()].iter().map(|link| structure.cell(link.node));
            types
                .extend(cells.filter_map(|cell| if let Cell::Typed(ty, _) = cell { Some(ty) } else { None }));
        }
    }
    types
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

/// The order in which a rule's daughters are found: from the head outwards. If the head predicts nothing
/// about its sisters, the rule starts from the left instead, because rules that begin alike can then share
/// edges.
fn order(signature: &Signature, rule: &Rule, predicts: bool) -> Vec<u32> {
    let count = rule.words.len() as u32;
    let is_plain = |at: usize| {
        rule.words[at].is_some()
            || SignKey::of(signature, &rule.structure, rule.structure.root(at + 1)) != SignKey::ANY
    };
    let first = if !predicts && rule.lists.is_empty() && (0..rule.words.len()).all(is_plain) {
        0
    } else {
        rule.head as u32
    };
    (first..count).chain((0..first).rev()).collect()
}
