//! The don't-stutter principle: no marker applies twice to one seed.

use super::relaxation::Relaxation;
use crate::grammar::{Grammar, Lexicon, Rule, Seed};
use crate::types::Symbol;
use crate::unification::{Node, Unifier};

/// What a category records besides its sign.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Marks {
    /// Set if the phrase is a marker that has not yet taken its argument.
    pub marker: Option<Symbol>,
    /// The markers that have applied to its seed, sorted.
    pub applied: Vec<Symbol>,
    /// Set if the phrase is one of the bare strings in the rules.
    pub bare: Option<u32>,
    pub relaxation: Relaxation,
    /// The phrase is a placeholder for one that the sentence lacks.
    pub is_missing: bool,
    /// The phrase must cover the whole sentence.
    pub is_spanning: bool,
}

impl Marks {
    pub fn of(seed: Seed, lexicon: &Lexicon) -> Marks {
        match seed {
            Seed::Entry(_) | Seed::Derived(_) => {
                Marks { marker: lexicon.entry(seed).and_then(|entry| entry.marker), ..Marks::default() }
            }
            Seed::Bare(id) => Marks { bare: Some(id), ..Marks::default() },
            Seed::Missing => Marks { relaxation: Relaxation::Missing, is_missing: true, ..Marks::default() },
        }
    }
}

/// A daughter that is a marker or has been marked.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Found {
    pub daughter: usize,
    marker: Option<Symbol>,
    applied: Vec<Symbol>,
    /// If the daughter is a marker, the sister that it applies to.
    pub selects: Option<usize>,
}

impl Found {
    /// Call it when the daughter has just been unified. `None` if markers do not concern it.
    pub fn new(
        unifier: &Unifier,
        grammar: &Grammar,
        rule: &Rule,
        (mother, daughters): (Node, &[Node]),
        daughter: usize,
        marks: &Marks,
    ) -> Option<Found> {
        if marks.marker.is_none() && marks.applied.is_empty() {
            return None;
        }
        let valence = |sign: Node| -> Vec<Node> {
            let lists = grammar.valence_paths.iter().filter_map(|path| unifier.follow(sign, path));
            lists.flat_map(|list| unifier.members(list).0).collect()
        };
        let selects = marks.marker.and_then(|_| {
            let selected = valence(daughters[daughter]);
            let mut sisters = (0..daughters.len())
                .filter(|&at| at != daughter && rule.bare_words(at).is_none() && !rule.lists.contains(&at));
            sisters.clone().find(|&at| selected.contains(&unifier.resolve(daughters[at]))).or_else(|| {
                // A head that gives up its argument has taken its sister, even if the rule only copies features.
                let kept = valence(mother);
                let taken = daughter == rule.head && selected.len() > kept.len();
                sisters.next().filter(|_| taken)
            })
        });
        Some(Found { daughter, marker: marks.marker, applied: marks.applied.clone(), selects })
    }

    pub fn is_marker(&self) -> bool {
        self.marker.is_some()
    }
}

/// The marks of a rule's mother, and the daughters that are markers applying to a seed for the second time.
pub(crate) fn mark(rule: &Rule, found: &[Found]) -> (Marks, Vec<usize>) {
    let of = |daughter: usize| found.iter().find(|found| found.daughter == daughter);
    let head = of(rule.head);
    let seed = head.and_then(|head| head.selects).unwrap_or(rule.head);
    let mut marks = Marks {
        marker: head.filter(|head| head.selects.is_none()).and_then(|head| head.marker),
        applied: of(seed).map(|seed| seed.applied.clone()).unwrap_or_default(),
        ..Marks::default()
    };
    let (mut applications, mut stutters) = (Vec::new(), Vec::new());
    for daughter in found {
        let (Some(marker), Some(sister)) = (daughter.marker, daughter.selects) else { continue };
        if of(sister).is_some_and(|sister| sister.applied.contains(&marker))
            || applications.contains(&(marker, sister))
        {
            stutters.push(daughter.daughter);
        } else if sister == seed {
            marks.applied.push(marker);
        }
        applications.push((marker, sister));
    }
    marks.applied.sort_unstable();
    (marks, stutters)
}
