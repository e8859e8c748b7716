//! Follows rules top-down, as the generator does. The generator sees only the top levels of a category, so it
//! may ask for ever larger meanings even if, bottom-up, a list would run out.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::Structure;

use crate::termination::chart::{Chart, Margin};
use crate::termination::profile::GrammarProfile;

const LEVELS: u8 = 4;
/// A search that reaches this many goals assumes the worst: that the rule is asked for again.
const MAX_GOALS: usize = 2000;

/// The links on which a daughter means more than its mother, and whose rule the generator can ask for again
/// before it has used any meaning.
pub(crate) fn growing_links(profiles: &GrammarProfile, chart: &Chart) -> Vec<usize> {
    // For each daughter that no entry selects, the link on which its meaning is largest beside the mother's.
    let mut worst: FxHashMap<(usize, usize), (i32, usize)> = FxHashMap::default();
    for (index, link) in chart.links.iter().enumerate() {
        if let (Margin::AtLeast(margin @ ..=0), Some(daughter)) = (link.margin, link.daughter)
            && profiles.rules[link.rule].daughters[daughter].selector.is_none()
        {
            let known = worst.entry((link.rule, daughter)).or_insert((margin, index));
            *known = (margin, index).min(*known);
        }
    }
    let mut steps: Vec<(usize, usize)> = worst.keys().copied().collect();
    steps.sort_unstable();
    let growing = steps.iter().filter(|step| worst[step].0 < 0 && leads_back(profiles, &steps, **step));
    growing.map(|step| worst[step].1).collect()
}

fn leads_back(profiles: &GrammarProfile, steps: &[(usize, usize)], first: (usize, usize)) -> bool {
    let mut machine = profiles.context.machine();
    let mut descend = |goal: Option<&Structure>, (rule, daughter): (usize, usize)| {
        machine.begin();
        let roots = machine.thaw(&profiles.rules[rule].structure);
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
