//! The don't-stutter principle: no marker applies twice to one seed.

use super::fault::Fault;
use crate::grammar::{Grammar, Rule};
use crate::machine::Machine;
use crate::signature::Symbol;
use crate::structure::Node;

/// What a phrase carries besides its sign.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Marks {
    /// The marker that it is, until it has taken its argument.
    pub marker: Option<Symbol>,
    /// The markers that have applied to its seed, sorted.
    pub applied: Vec<Symbol>,
    /// The bare string that it is.
    pub bare: Option<u32>,
    pub fault: Fault,
    /// It stands in for a phrase that is not there.
    pub is_missing: bool,
}

/// A daughter that is a marker or has been marked.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Found {
    pub daughter: usize,
    marker: Option<Symbol>,
    applied: Vec<Symbol>,
    /// The sister that it applies to, as a marker.
    pub selects: Option<usize>,
}

impl Found {
    /// Call it when the daughter has just been unified. `None` if markers do not concern it.
    pub fn new(
        machine: &Machine,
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
            let lists = grammar.valence_paths.iter().filter_map(|path| machine.follow(sign, path));
            lists.flat_map(|list| machine.members(list).0).collect()
        };
        let selects = marks.marker.and_then(|_| {
            let selected = valence(daughters[daughter]);
            let mut sisters = (0..daughters.len()).filter(|&at| at != daughter && rule.words[at].is_none());
            sisters.clone().find(|&at| selected.contains(&machine.resolve(daughters[at]))).or_else(|| {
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

/// The marks of a mother, and the markers that stutter, each with its daughter.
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
