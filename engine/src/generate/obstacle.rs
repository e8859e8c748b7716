//! Says why a meaning has no sentence.

use rustc_hash::{FxHashMap, FxHashSet};

use super::chart::Chart;
use super::orders::Orders;
use super::precedence::OrderConstraint;
use crate::grammar::{Seed, Start, functor};
use crate::notation::{self, CONSTANT, Clash};
use crate::positions::Wide;
use crate::rules::PreparedGrammar;
use crate::types::Symbol;
use crate::unification::{Cell, GoalKind, Node, Origin, Structure, Unifier, View};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Obstacle {
    /// A whole sentence.
    pub message: String,
    pub origins: Vec<Origin>,
}

impl Obstacle {
    fn new(message: String, origins: impl IntoIterator<Item = Origin>) -> Obstacle {
        let mut seen = FxHashSet::default();
        Obstacle {
            message,
            origins: origins.into_iter().filter(|&at| at != Origin::NONE && seen.insert(at)).collect(),
        }
    }
}

/// Why a derivation gave no sentence.
pub(super) struct Rejection {
    pub obstacle: Obstacle,
    /// Higher for a derivation that failed at a later stage, since its failure tells the user more.
    pub stage: u8,
}

fn quoted<'a>(words: impl IntoIterator<Item = &'a String>) -> String {
    words.into_iter().map(|word| format!("\"{word}\"")).collect::<Vec<_>>().join(", ")
}

impl Rejection {
    pub fn other_meaning(words: &[String], meaning: &str) -> Rejection {
        let message = format!(
            "The words {} come closest, but they mean {meaning}, which is not exactly that.",
            quoted(words)
        );
        Rejection { obstacle: Obstacle::new(message, []), stage: 0 }
    }

    pub fn not_subsumed(sentence: &str, meaning: &str) -> Rejection {
        let message =
            format!("\"{sentence}\" comes closest, but the input does not subsume its meaning, {meaning}.");
        Rejection { obstacle: Obstacle::new(message, []), stage: 0 }
    }

    pub fn no_idiom(sentence: &str) -> Rejection {
        let message =
            format!("\"{sentence}\" comes closest, but it has a part of an idiom, and no idiom rule fits.");
        Rejection { obstacle: Obstacle::new(message, []), stage: 0 }
    }

    pub fn says_less(sentence: &str, variable: &str, wanted: &str, found: Option<&str>) -> Rejection {
        let instead = found.map_or("leaves that open".into(), |found| format!("has {found}"));
        let message =
            format!("\"{sentence}\" comes closest, but where {variable} has {wanted}, it {instead}.");
        Rejection { obstacle: Obstacle::new(message, []), stage: 1 }
    }

    pub fn no_order(unifier: &Unifier, orders: &Orders, words: &[String]) -> Rejection {
        const MAX_SHOWN: usize = 5;
        let some = |part: Wide| quoted(part.iter().map(|word| &words[word]));
        let conflict = orders.conflict(words.len());
        let mut origins: Vec<Origin> = conflict.iter().take(MAX_SHOWN).map(|&(_, origin)| origin).collect();
        let mut reasons: Vec<String> = (conflict.iter().take(MAX_SHOWN))
            .map(|&(constraint, _)| match constraint {
                OrderConstraint::Precedes(a, b) => format!("{} must precede {}", some(a), some(b)),
                OrderConstraint::Contiguous(part) => format!("{} must stand together", some(part)),
                OrderConstraint::Impossible => "a string would lack a word or hold one twice".into(),
            })
            .collect();
        if conflict.is_empty() {
            for goal in &unifier.goals {
                if let GoalKind::CountLabels { pattern, wanted } = goal.kind {
                    let pattern = unifier.signature.counted(pattern).show(unifier.signature);
                    reasons.push(format!("exactly {wanted} of the units must fit {pattern}"));
                    origins.push(goal.source.origin);
                }
            }
            reasons.push("the order rules and adjacency constraints must all hold".into());
            origins.extend(unifier.orders.iter().map(|order| order.origin));
        }
        let message = format!(
            "The words {} express it, but no order of them is allowed: {}.",
            quoted(words),
            reasons.join(", and ")
        );
        Rejection { obstacle: Obstacle::new(message, origins), stage: 1 }
    }
}

/// Why no derivation was found.
pub(super) fn in_chart(chart: &Chart, input: &Structure, starts: &[Start]) -> Obstacle {
    let grammar = chart.automaton.grammar;
    if grammar.semantics_path.is_none() {
        return Obstacle::new("The grammar has no semantics.".into(), []);
    }
    if starts.is_empty() {
        return Obstacle::new("The grammar has no start, so nothing is a sentence.".into(), []);
    }
    unknown_functor(grammar, input).or_else(|| unsolved_subgoal(chart)).unwrap_or_else(|| {
        let message =
            "Its parts can be expressed, but no rule puts them together as a phrase that fits the start.";
        Obstacle::new(message.into(), starts.iter().map(|start| start.origin))
    })
}

fn terms(structure: &Structure) -> impl Iterator<Item = (Symbol, u32)> {
    structure.cells.iter().filter_map(|cell| match *cell {
        Cell::Term(functor, arguments) => Some((functor, arguments.len)),
        _ => None,
    })
}

fn unknown_functor(grammar: &PreparedGrammar, input: &Structure) -> Option<Obstacle> {
    let signature = &*grammar.signature;
    let structures = (grammar.entries.iter().map(|entry| &entry.structure))
        .chain(grammar.rules.iter().map(|rule| &rule.structure))
        .chain(grammar.relations.iter().flat_map(|relation| &relation.clauses));
    let rewrites = grammar.lexical_rules.iter().flat_map(|rule| rule.rewrites()).map(|it| &it.structure);
    let structures: Vec<&Structure> = structures.chain(rewrites).map(|structure| &**structure).collect();
    let mut known: FxHashSet<(Symbol, u32)> =
        structures.iter().flat_map(|structure| terms(structure)).collect();
    known.extend(grammar.constraints.iter().flat_map(|it| &it.alternatives).flat_map(|it| terms(it)));
    // With `P(X)`, an atom or a term can get further arguments.
    let applies = structures.iter().any(|it| it.goals.iter().any(|&(kind, _)| kind == GoalKind::Apply));
    let is_known = |&(functor, arity): &(Symbol, u32)| {
        known.contains(&(functor, arity))
            || (applies && (0..arity).any(|fewer| known.contains(&(functor, fewer))))
    };
    let (functor, arity) =
        terms(input).find(|term| !is_known(term) && !signature.symbol_name(term.0).starts_with(CONSTANT))?;
    let show = |functor: Symbol, arity: u32| {
        let name = notation::atom(signature, functor, arity > 0);
        if arity == 0 { name } else { format!("{name}({})", vec!["_"; arity as usize].join(", ")) }
    };
    let name = signature.symbol_name(functor);
    let distances = known.iter().map(|&(other, own)| {
        (strsim::osa_distance(name, signature.symbol_name(other)), own.abs_diff(arity), show(other, own))
    });
    let nearest = distances.min().filter(|&(distance, ..)| distance <= name.chars().count().div_ceil(4));
    let hint = nearest.map(|(.., other)| format!(" The nearest is {other}.")).unwrap_or_default();
    Some(Obstacle::new(format!("No entry or rule expresses {}.{hint}", show(functor, arity)), []))
}

/// Finds the smallest part of the meaning for which no phrase was found, and the entry that has the fewest
/// clashes with what was wanted there.
fn unsolved_subgoal(chart: &Chart) -> Option<Obstacle> {
    let grammar = chart.automaton.grammar;
    let mut unifier = Unifier::new(&grammar.signature, &grammar.relations);
    let mut parts: FxHashMap<String, Vec<usize>> = FxHashMap::default();
    for (index, goal) in chart.subgoals().iter().enumerate().filter(|(_, goal)| goal.roots == 2) {
        unifier.begin();
        let meaning = unifier.thaw(goal)[1];
        if !matches!(unifier.view(meaning), View::Variable(_)) {
            parts.entry(notation::write(&unifier, meaning)).or_default().push(index);
        }
    }
    let unsolved = parts.into_iter().filter(|(_, goals)| !goals.iter().any(|&goal| chart.is_solved(goal)));
    let (part, goals) = unsolved.min_by(|a, b| (a.0.len(), &a.0).cmp(&(b.0.len(), &b.0)))?;

    let mut nearest: Option<(usize, Obstacle)> = None;
    unifier.tolerance = usize::MAX;
    for &index in &goals {
        let goal = &chart.subgoals()[index];
        let Some(functor) = functor(grammar, goal) else { continue };
        let declared = grammar.meanings().entries.with(Some(functor)).iter().map(|&entry| Seed::Entry(entry));
        let seeds = declared.chain(chart.derived_words(index).iter().copied());
        let entries = seeds.filter_map(|seed| grammar.lexicon().entry(seed));
        for entry in entries.filter(|entry| !entry.is_stem) {
            unifier.begin();
            let signs: [Node; 2] = [unifier.thaw(&entry.structure)[0], unifier.thaw(goal)[0]];
            let (Ok(()), Some(&pair)) = (unifier.unify(signs[0], signs[1]), unifier.clashes.first()) else {
                continue;
            };
            if nearest.as_ref().is_none_or(|(clashes, _)| unifier.clashes.len() < *clashes) {
                let Clash { path, values: [(own, origin), (wanted, _)], .. } =
                    Clash::new(&unifier, &signs, pair, &[]);
                let what = if path.is_empty() { "it".into() } else { format!("its {path}") };
                let message = format!(
                    "\"{}\" expresses {part}, but {what} is {own} where {wanted} is needed.",
                    entry.form
                );
                let callers =
                    chart.callers(index).filter_map(|rule| Some(grammar.rules.get(rule as usize)?.origin));
                nearest = Some((
                    unifier.clashes.len(),
                    Obstacle::new(message, [origin, entry.origin].into_iter().chain(callers)),
                ));
            }
        }
    }
    let nothing = || {
        Obstacle::new(
            format!("No entry or rule expresses {part} as the kind of phrase that is needed there."),
            [],
        )
    };
    Some(nearest.map_or_else(nothing, |(_, obstacle)| obstacle))
}
