//! Compares the lists of a mother with those of a daughter.

use vorfeld_engine::{Node, View};

use crate::checks::proof::context::{PENDING, bit};
use crate::checks::proof::knowledge::Knowledge;
use crate::checks::proof::shape::Note;
use crate::checks::proof::survey::Survey;

/// The bounded lists that are no longer in the mother than in the daughter, and those that are shorter.
pub(super) fn compare_lists(
    survey: &Survey,
    known: &mut Knowledge,
    roots: &[Node],
    daughter: usize,
) -> (u64, u64) {
    let mut gaps = vec![(PENDING, pending_gap(known, roots, daughter))];
    // Lists of known length need no such argument: as they shrink, their categories differ.
    let paths = if known.has_summaries() { &survey.list_paths[..] } else { &[] };
    for (index, path) in paths.iter().enumerate() {
        let lists = known.machine.follow(roots[daughter + 1], path).zip(known.machine.follow(roots[0], path));
        gaps.push((bit(index), lists.and_then(|(below, above)| known.length_gap(below, above))));
    }
    let with = |least: i32| gaps.iter().filter(|gap| gap.1 >= Some(least)).fold(0, |mask, gap| mask | gap.0);
    (with(0), with(1))
}

/// How many of the arguments of a raising daughter the mother no longer selects. None if it selects others, or
/// if what has been raised is not smaller than a sister.
fn pending_gap(known: &mut Knowledge, roots: &[Node], daughter: usize) -> Option<i32> {
    let (context, machine) = (known.context, known.machine);
    let tails = known.notes.iter().filter(|noted| noted.note == Note::Raised && noted.daughter == daughter);
    let tails: Vec<Node> = tails.map(|noted| noted.node).collect();
    tails.first()?;
    for raised in tails.into_iter().flat_map(|tail| machine.members(tail).0) {
        let mut sisters = roots[1..].iter().enumerate().filter(|&(at, _)| at != daughter);
        sisters.any(|(_, &host)| known.gap(host, raised) > Some(0)).then_some(())?;
    }
    let mut gone = 0;
    for (_, path) in context.valence_paths() {
        let lists = machine.follow(roots[daughter + 1], path).zip(machine.follow(roots[0], path));
        let Some((below, above)) = lists else {
            let is_empty = |list| machine.view(list) == View::Nil;
            machine.follow(roots[0], path).is_none_or(is_empty).then_some(())?;
            continue;
        };
        let ((had, old_end), (has, new_end)) = (machine.members(below), machine.members(above));
        let is_same_end = old_end == new_end || machine.view(new_end) == View::Nil;
        (is_same_end && has.len() <= had.len() && has.iter().all(|member| had.contains(member)))
            .then_some(())?;
        gone += had.len() - has.len();
    }
    Some(gone as i32)
}
