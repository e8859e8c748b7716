//! Finds the daughters and arguments that no phrase can fill, and tells causes from consequences.

use vorfeld_engine::Feature;

use crate::graph::components;
use crate::termination::abstraction::AbstractValue;
use crate::termination::chart::{Chart, Item, Target};
use crate::termination::findings::{Findings, Producer, Unfilled};
use crate::termination::profile::GrammarProfile;

pub(crate) fn find(profiles: &GrammarProfile, chart: &Chart, findings: &mut Findings) {
    let (is_used, mut has_unfilled_entry) = (used_items(profiles, chart), false);
    let words = (0..chart.items.len()).filter(|&item| !chart.items[item].flags.is_stem());
    let is_in_word = parts_of(chart, words.collect());
    for (class, slots) in chart.arguments.iter().enumerate() {
        let can_be_filled =
            |slot: usize| items(chart, slot).any(|item| item.is_real || item.class != Some(class));
        let unfilled = slots.iter().position(|&slot| !can_be_filled(slot));
        findings.classes[class].is_never_inflected = !is_in_word[chart.entries[class]];
        has_unfilled_entry |= unfilled.is_some();
        findings.classes[class].unfilled = unfilled.filter(|_| !is_used[chart.entries[class]]);
    }

    // Each rule that never applies, at the furthest daughter that it reaches.
    let mut stuck: Vec<Option<(usize, usize, usize)>> = vec![None; profiles.rules.len()];
    for partial in chart.partials.iter().filter(|partial| partial.is_real && !chart.applies[partial.rule]) {
        stuck[partial.rule] = stuck[partial.rule].max(Some((partial.found, partial.slot, partial.daughter)));
    }
    let mut needs = Vec::new();
    for (rule, &(_, slot, _)) in stuck.iter().enumerate().filter_map(|(rule, it)| Some((rule, it.as_ref()?)))
    {
        for item in items(chart, slot).filter(|item| !item.is_real) {
            needs.extend(if let Producer::Rule(producer) = item.producer {
                Some((rule, producer))
            } else {
                None
            });
        }
    }
    // Of rules that wait only for each other, the first is reported.
    let mut first_of_group = vec![0; stuck.len()];
    for group in components(stuck.len(), needs.iter().copied()) {
        let first = group.iter().copied().min().unwrap_or(0);
        group.into_iter().for_each(|rule| first_of_group[rule] = first);
    }
    let mut is_cause: Vec<bool> = (0..stuck.len()).map(|rule| first_of_group[rule] == rule).collect();
    for (rule, producer) in needs {
        is_cause[first_of_group[rule]] &= first_of_group[rule] == first_of_group[producer];
    }

    for (rule, stuck) in stuck.into_iter().enumerate() {
        let Some((.., daughter)) = stuck else { continue };
        let is_selected = profiles.rules[rule].daughters[daughter].selector.is_some();
        let is_consequence =
            !is_cause[rule] || is_selected && has_unfilled_entry || chart.unclosed[rule].is_some();
        findings.rules[rule].unfilled = Some(Unfilled { daughter, is_consequence });
    }
}

/// Which items are part of a sentence, or of a phrase that selects nothing more. An entry can be, although
/// nothing fills one of its arguments: a rule may drop, change or extract that argument.
fn used_items(profiles: &GrammarProfile, chart: &Chart) -> Vec<bool> {
    let valence = &profiles.context.grammar.valence_paths;
    let is_saturated = |item: &Item| {
        let is_filled = |path: &Vec<Feature>| {
            matches!(item.category.abstraction.follow(path), Some(AbstractValue::Cons(..)))
        };
        matches!(item.producer, Producer::Rule(_)) && !item.flags.is_stem() && !valence.iter().any(is_filled)
    };
    let mut open: Vec<usize> =
        (0..chart.items.len()).filter(|&item| is_saturated(&chart.items[item])).collect();
    open.extend(
        chart.starts.iter().flat_map(|&slot| chart.fillers_of(slot)).flat_map(|filler| &filler.items),
    );
    parts_of(chart, open)
}

/// Which items are among these, or are built into one of them.
fn parts_of(chart: &Chart, mut open: Vec<usize>) -> Vec<bool> {
    let mut daughters = vec![Vec::new(); chart.items.len()];
    for link in chart.links.iter().filter(|link| link.is_real) {
        daughters[link.from].extend(if let Target::Filler(filler) = link.to { Some(filler) } else { None });
    }
    let (mut is_used, mut is_visited) = (vec![false; chart.items.len()], vec![false; chart.fillers.len()]);
    while let Some(item) = open.pop() {
        is_used[item] = true;
        for filler in std::mem::take(&mut daughters[item]) {
            if !std::mem::replace(&mut is_visited[filler], true) {
                open.extend(&chart.fillers[filler].items);
            }
        }
    }
    is_used
}

fn items(chart: &Chart, slot: usize) -> impl Iterator<Item = &Item> {
    chart.fillers_of(slot).flat_map(|filler| &filler.items).map(|&item| &chart.items[item])
}
