//! Follows rules top-down, as the generator does. It sees only the top of a category, so a list that runs out
//! bottom-up does not stop it from asking for ever larger meanings.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::Structure;

use super::chart::{Chart, Gap};
use super::survey::Survey;

const LEVELS: u8 = 4;
/// After so many goals, a way back is taken to exist.
const MAX_GOALS: usize = 2000;

/// The links on which a rule makes the meaning grow, and can be asked for again before any of it is used.
pub(super) fn growing_links(survey: &Survey, chart: &Chart) -> Vec<usize> {
    // For each daughter that no entry selects, the link on which it means most.
    let mut worst: FxHashMap<(usize, usize), (i32, usize)> = FxHashMap::default();
    for (index, link) in chart.links.iter().enumerate() {
        if let (Gap::AtLeast(gap @ ..=0), Some(daughter)) = (link.gap, link.daughter)
            && survey.rules[link.rule].daughters[daughter].selector.is_none()
        {
            let known = worst.entry((link.rule, daughter)).or_insert((gap, index));
            *known = (gap, index).min(*known);
        }
    }
    let mut steps: Vec<(usize, usize)> = worst.keys().copied().collect();
    steps.sort_unstable();
    let growing = steps.iter().filter(|step| worst[step].0 < 0 && leads_back(survey, &steps, **step));
    growing.map(|step| worst[step].1).collect()
}

fn leads_back(survey: &Survey, steps: &[(usize, usize)], first: (usize, usize)) -> bool {
    let mut machine = survey.context.machine();
    let mut descend = |goal: Option<&Structure>, (rule, daughter): (usize, usize)| {
        machine.begin();
        let roots = machine.thaw(&survey.rules[rule].structure);
        if let Some(goal) = goal {
            let wanted = machine.thaw(goal)[0];
            machine.unify(wanted, roots[0]).ok()?;
        }
        machine.restrict(&[roots[daughter + 1]], LEVELS).ok()
    };
    let (mut open, mut seen) = (Vec::from_iter(descend(None, first)), FxHashSet::default());
    while let Some(goal) = open.pop() {
        if descend(Some(&goal), first).is_some() || seen.len() > MAX_GOALS {
            return true;
        }
        let next = steps.iter().filter_map(|&step| descend(Some(&goal), step));
        open.extend(next.filter(|goal| seen.insert(goal.clone())));
    }
    false
}
