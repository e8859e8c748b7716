//! Where a more precise chart might show that a loop is not real.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Feature, Node, Unifier, View};

use crate::termination::chart::Link;
use crate::termination::profile::GrammarProfile;

/// Of a long loop, only this many steps are compared with each other.
const MAX_STEPS: usize = 12;

#[derive(Default)]
pub(crate) struct Suspects {
    /// The coarse rules on the loops.
    pub(crate) rules: FxHashSet<usize>,
    pub(crate) has_growth: bool,
    loops: Vec<Vec<SuspectStep>>,
}

#[derive(Clone, Copy, PartialEq)]
struct SuspectStep {
    rule: usize,
    daughter: Option<usize>,
    /// The entry that selects the daughter.
    class: Option<usize>,
}

impl Suspects {
    pub(super) fn add_loop<'a>(&mut self, links: impl IntoIterator<Item = &'a Link>) {
        let step =
            |link: &Link| SuspectStep { rule: link.rule, daughter: link.daughter, class: link.selector };
        self.loops.push(links.into_iter().take(MAX_STEPS).map(step).collect());
    }

    /// The paths at which what one step of a loop builds clashes with what a step asks for. A loop that the
    /// chart has only because it omits features usually has such a clash. The most frequent come first.
    pub(crate) fn clashing_paths(&self, profiles: &GrammarProfile) -> Vec<Vec<Feature>> {
        let (context, mut unifier) = (profiles.context, profiles.context.unifier());
        let mut counts: FxHashMap<Vec<Feature>, usize> = FxHashMap::default();
        for steps in &self.loops {
            unifier.begin();
            let (mut built, mut wanted, mut paths) = (Vec::new(), Vec::new(), FxHashSet::default());
            for step in steps {
                let roots = unifier.thaw(&profiles.rules[step.rule].structure);
                built.push(roots[0]);
                wanted.extend(step.daughter.map(|daughter| roots[daughter + 1]));
                if let Some(class) = step.class {
                    let sign = unifier.thaw(&profiles.entries[class].structure)[0];
                    built.push(sign);
                    wanted.extend(context.selected(&unifier, sign));
                }
            }
            for (&built, &wanted) in built.iter().flat_map(|built| wanted.iter().map(move |it| (built, it))) {
                let (mut path, mut seen) = (context.path_to(&unifier, wanted).to_vec(), FxHashSet::default());
                let Some(built) = unifier.follow(built, &path) else { continue };
                find_clashes(&unifier, [built, wanted], &mut path, &mut seen, &mut paths);
            }
            paths.into_iter().for_each(|path| *counts.entry(path).or_default() += 1);
        }
        let mut paths: Vec<_> = counts.into_iter().collect();
        paths.sort_unstable_by(|(a, m), (b, n)| (n, a.len(), a).cmp(&(m, b.len(), b)));
        paths.into_iter().map(|(path, _)| path).collect()
    }
}

/// Unlike unification, it goes on after a clash. It does not look into lists and terms.
fn find_clashes(
    unifier: &Unifier,
    [a, b]: [Node; 2],
    path: &mut Vec<Feature>,
    seen: &mut FxHashSet<[Node; 2]>,
    found: &mut FxHashSet<Vec<Feature>>,
) {
    let clashes = match (unifier.view(a), unifier.view(b)) {
        (View::Typed(s, features), View::Typed(t, _)) => {
            for (feature, value) in features {
                if let Some(other) = unifier.get(b, feature).filter(|&other| seen.insert([value, other])) {
                    path.push(feature);
                    find_clashes(unifier, [value, other], path, seen, found);
                    path.pop();
                }
            }
            unifier.signature().meet(s, t).is_none()
        }
        (View::Term(f, _), View::Term(g, _)) => f != g,
        (View::Nil, View::Cons(..)) | (View::Cons(..), View::Nil) => true,
        _ => false,
    };
    if clashes {
        found.insert(path.clone());
    }
}
