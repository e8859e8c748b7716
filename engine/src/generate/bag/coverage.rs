//! The second pass: follows the steps of the first with the predications counted. It needs no unification.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::categories::{CategoryChart, CategoryStep};
use super::input::{Coverage, Input};
use crate::forest::{Derivation, Forest, NONE};
use crate::grammar::Leaf;
use crate::rules::Target;
use crate::support::{Meter, Stop};

struct Counter<'a> {
    chart: &'a CategoryChart,
    wanted: Coverage,
    outside: Vec<Option<FixedBitSet>>,
    forest: &'a mut Forest,
    /// For each edge of the forest, its edge in the first pass and the predications that it uses.
    edges: Vec<(u32, Coverage)>,
    known: FxHashMap<(u32, Coverage), u32>,
}

pub(super) fn fill(
    chart: &CategoryChart,
    input: &impl Input,
    forest: &mut Forest,
    meter: &mut Meter,
) -> Result<(), Stop> {
    let wanted = input.wanted();
    let outside = outside(chart, wanted.0.len(), meter)?;
    let mut uses: Vec<Vec<&CategoryStep>> = vec![Vec::new(); chart.targets.len()];
    let useful: Vec<&CategoryStep> =
        chart.steps.iter().filter(|step| outside[step.edge as usize].is_some()).collect();
    let mut counter =
        Counter { chart, wanted, outside, forest, edges: Vec::new(), known: FxHashMap::default() };
    let words = useful.iter().filter(|step| step.derivation.daughter == NONE).count();
    for step in useful {
        step.derivation.parts().for_each(|part| uses[part].push(step));
        if step.derivation.daughter == NONE {
            for seed in input.seeds(step.derivation.step, words, meter)? {
                let derivation = counter.forest.add_leaf(Leaf { seed, starts: Default::default() });
                counter.add(
                    &CategoryStep { derivation, own: step.own.clone(), ..*step },
                    [NONE; 2],
                    meter,
                )?;
            }
        }
    }
    // For each edge of the first pass, the edges of the forest that have been visited.
    let mut visited: Vec<Vec<u32>> = vec![Vec::new(); chart.targets.len()];
    let mut next = 0;
    while let Some(&(category, _)) = counter.edges.get(next as usize) {
        for step in &uses[category as usize] {
            let Derivation { earlier, daughter, .. } = step.derivation;
            let sisters = if daughter == category { earlier } else { daughter };
            for &sister in visited.get(sisters as usize).map_or(&[NONE][..], Vec::as_slice) {
                counter.add(
                    step,
                    if daughter == category { [sister, next] } else { [next, sister] },
                    meter,
                )?;
            }
        }
        visited[category as usize].push(next);
        next += 1;
    }
    Ok(())
}

impl Counter<'_> {
    fn add(
        &mut self,
        step: &CategoryStep,
        [earlier, daughter]: [u32; 2],
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        meter.tick(20 + step.own.0.len())?;
        let mut used = step.own.clone();
        for (_, part) in [earlier, daughter].iter().filter_map(|&part| self.edges.get(part as usize)) {
            used.0.iter_mut().zip(&part.0).for_each(|(sum, more)| *sum += more);
        }
        let can_come =
            |index: usize| self.outside[step.edge as usize].as_ref().is_some_and(|it| it.contains(index));
        let mut counts = used.0.iter().zip(&self.wanted.0).enumerate();
        if !counts.all(|(index, (&count, &wanted))| count == wanted || (count < wanted && can_come(index))) {
            return Ok(());
        }
        let edge = *self.known.entry((step.edge, used)).or_insert_with_key(|key| {
            let target = self.chart.targets[step.edge as usize];
            let edge = self.forest.add_edge(matches!(target, Target::Category(_)));
            self.forest.roots.extend(matches!(target, Target::Sentence(_)).then_some(edge));
            self.edges.push(key.clone());
            meter.occupy(2 * Meter::EDGE + key.1.0.len() / 4);
            edge
        });
        self.forest.derive(edge, Derivation::new(step.derivation.step, earlier, daughter), meter);
        Ok(())
    }
}

/// For each edge that is part of a sentence, the predications that some sentence adds to it.
fn outside(
    chart: &CategoryChart,
    predications: usize,
    meter: &mut Meter,
) -> Result<Vec<Option<FixedBitSet>>, Stop> {
    let none = FixedBitSet::with_capacity(predications);
    // What a step brings, with all that its parts can use. The part `except` is left out.
    let brought = |step: &CategoryStep, inside: &[FixedBitSet], except: usize| {
        let mut all = none.clone();
        all.extend((0..step.own.0.len()).filter(|&index| step.own.0[index] > 0));
        step.derivation.parts().filter(|&part| part != except).for_each(|part| all.union_with(&inside[part]));
        all
    };
    let include = |set: &mut FixedBitSet, more: FixedBitSet| {
        let grows = !more.is_subset(set);
        set.union_with(&more);
        grows
    };

    let mut inside = vec![none.clone(); chart.targets.len()];
    meter.until_stable(chart.steps.iter(), |step| {
        let more = brought(step, &inside, usize::MAX);
        include(&mut inside[step.edge as usize], more)
    })?;
    let of_root = |target: &Target| matches!(target, Target::Sentence(_)).then(|| none.clone());
    let mut outside: Vec<Option<FixedBitSet>> = chart.targets.iter().map(of_root).collect();
    meter.until_stable(chart.steps.iter().rev(), |step| {
        let Some(around) = outside[step.edge as usize].clone() else { return false };
        step.derivation.parts().fold(false, |grew, part| {
            let is_new = outside[part].is_none();
            let more = &around | &brought(step, &inside, part);
            include(outside[part].get_or_insert_with(|| none.clone()), more) || is_new || grew
        })
    })?;
    Ok(outside)
}
