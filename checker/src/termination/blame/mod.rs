//! Finds the loops in the chart, and decides which entry or rule is to blame for each.

mod cycles;
mod suspects;

mod unfilled;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::cycles::{Cycle, Cycles, Infinite, Stoppers};

use super::abstraction::Selected;
use super::chart::{Chart, Link, Margin, Target};
use super::findings::{ClassFindings, Findings, Loop, Risk, RuleFindings, RuleUse, Step, Violation};
use super::measure::words::Placement;
use super::profile::GrammarProfile;
use super::profile::rule::is_left_to_entry;

pub(crate) use suspects::Suspects;

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Words,
    Meaning,
}

impl Measure {
    fn weight(self, link: &Link) -> Option<i32> {
        match (self, link.margin) {
            (Measure::Words, _) => link.added_letters,
            (Measure::Meaning, Margin::AtLeast(margin)) => Some(margin),
            (Measure::Meaning, _) => None,
        }
    }
}

struct Blamer<'a> {
    profiles: &'a GrammarProfile<'a, 'a>,
    chart: &'a Chart,
    findings: Findings,
    suspects: Suspects,
}

/// What can be found in each entry and rule alone. Without a chart, every argument is assumed to be possibly
/// silent.
pub(crate) fn local_findings(profiles: &GrammarProfile, chart: Option<&Chart>) -> Findings {
    let classes = profiles.classes.iter().enumerate().map(|(class, profile)| {
        let can_be_silent = |index: usize| {
            profile.arguments[index].placed == Placement::Nothing
                || chart
                    .is_none_or(|it| it.fillers_of(it.arguments[class][index]).any(|it| it.flags.is_silent))
        };
        let indices = 0..profile.arguments.len();
        let has_no_other_words = indices.clone().map(|index| {
            // The words of a raised argument may be among those of the argument that selects it.
            let adds_words = |other: usize| other != index && !can_be_silent(other);
            profile.is_silent && !profile.arguments[index].is_raised && !indices.clone().any(adds_words)
        });
        let has_no_other_words: Vec<bool> = has_no_other_words.collect();
        let violation = |argument| Violation { argument, risk: None };
        ClassFindings {
            profile: profile.clone(),
            meaning: indices.clone().find(|&index| profile.violates_meaning(index)).map(violation),
            silence: has_no_other_words.iter().position(|&it| it && !profile.is_marker).map(violation),
            has_no_other_words,
            derived: None,
            is_never_inflected: false,
            left_out: None,
            copied: None,
            open_list: None,
            stutter: None,
            unfilled: None,
        }
    });
    let rules = profiles.rules.iter().map(|profile| RuleFindings {
        lexical_rule: profile.lexical.as_ref().map(|it| it.index),
        daughters: profile.daughters.clone(),
        is_always_silent: vec![false; profile.daughters.len()],
        shortens_list: profile.shortens_list,
        ..RuleFindings::default()
    });
    Findings { classes: classes.collect(), rules: rules.collect(), ..Findings::default() }
}

pub(crate) fn find_and_blame<'a>(
    profiles: &'a GrammarProfile<'a, 'a>,
    chart: &'a Chart,
) -> (Findings, Suspects) {
    let findings = local_findings(profiles, Some(chart));
    let mut blamer = Blamer { profiles, chart, findings, suspects: Suspects::default() };
    blamer.find_loops(Measure::Words);
    blamer.find_loops(Measure::Meaning);
    blamer.find_infinite();
    blamer.find_stutters();
    blamer.find_misplaced_words();
    for open in &chart.open_lists {
        let taken = chart.rules_at(open.slot).next().map(|rule| RuleUse { index: open.list, rule });
        let found = &mut blamer.findings.classes[open.class].open_list;
        *found = found.or(taken);
    }

    for (rule, unclosed) in blamer.findings.rules.iter_mut().zip(&chart.unclosed) {
        rule.unclosed = *unclosed;
    }
    unfilled::find(profiles, chart, &mut blamer.findings);
    (blamer.findings, blamer.suspects)
}

impl Blamer<'_> {
    /// An argument that the link fills, and that fails this half of the termination condition.
    fn violating_argument(&self, link: &Link, measure: Measure) -> Option<Selected> {
        link.fills.iter().copied().find(|&Selected { class, index, .. }| {
            let class = &self.findings.classes[class];
            match measure {
                Measure::Words => class.has_no_other_words[index] && !class.profile.is_marker,
                Measure::Meaning => class.profile.violates_meaning(index),
            }
        })
    }

    /// The stem whose word selects the daughter, if the rule keeps all of that word's meaning. A stem often has no
    /// valence lists yet, so no argument of its own can be named.
    fn selecting_stem(&self, link: &Link, measure: Measure) -> Option<usize> {
        let daughters = &self.profiles.rules[link.rule].daughters;
        let (selector, _) = daughters[link.daughter?].selector?;
        let is_its_fault = measure == Measure::Meaning && daughters[selector].gives_meaning;
        link.selector.filter(|&class| is_its_fault && self.profiles.classes[class].is_stem)
    }

    /// Reports the loops on which the meaning grows, and returns the links where it does.
    fn find_growth(&mut self) -> FxHashSet<usize> {
        let (chart, measure, mut growing) = (self.chart, Measure::Meaning, FxHashSet::default());
        if chart.links.iter().all(|link| measure.weight(link).is_none_or(|weight| weight >= 0)) {
            return growing;
        }
        self.suspects.has_growth = true;
        let loops = Cycles::stopped_by(Stoppers::Nothing, chart, |_, link| {
            measure.weight(link).filter(|_| link.is_real)
        });
        let cycles =
            loops.links().into_iter().filter(|link| link.1 < 0).filter_map(|link| loops.through(link.0));

        for cycle in cycles {
            growing.insert(cycle.links[0]);
            self.blame(&cycle, measure);
        }
        growing
    }

    fn find_loops(&mut self, measure: Measure) {
        let chart = self.chart;
        // A link that is already reported for growth counts as neutral. Otherwise it would cancel the
        // decrease on every other cycle through it, and those would be reported too.
        let growing = if measure == Measure::Meaning { self.find_growth() } else { FxHashSet::default() };
        let loops = Cycles::new(
            chart,
            |index, link| if growing.contains(&index) { Some(0) } else { measure.weight(link) },
        );
        if loops.links().is_empty() {
            return;
        }
        self.blame_all(&loops, measure, |blamer, link| blamer.has_culprit(link, measure));
        // A rule that shortens a list is blamed only for loops that remain without the links reported so far.
        // A rule that just takes an argument comes last of all.
        for may_select in [false, true] {
            let rest = Cycles::new(chart, |_, link| {
                measure.weight(link).filter(|&weight| weight > 0 || !self.is_reported(link, measure))
            });
            self.blame_all(&rest, measure, |blamer, link| {
                let daughters = &blamer.profiles.rules[chart.links[link].rule].daughters;
                may_select || daughters.iter().all(|daughter| daughter.selector.is_none())
            });
        }
    }

    fn has_culprit(&self, link: usize, measure: Measure) -> bool {
        let link = &self.chart.links[link];
        self.violating_argument(link, measure).is_some()
            || self.selecting_stem(link, measure).is_some()
            || !self.profiles.rules[link.rule].shortens_list
    }

    fn blame_all(&mut self, loops: &Cycles, measure: Measure, is_suspect: impl Fn(&Self, usize) -> bool) {
        for (link, weight) in loops.links() {
            if weight <= 0
                && is_suspect(self, link)
                && !self.is_reported(&self.chart.links[link], measure)
                && let Some(cycle) = loops.through(link)
            {
                self.blame(&cycle, measure);
            }
        }
    }

    fn is_reported(&self, link: &Link, measure: Measure) -> bool {
        let is_error = |violation: &Option<Violation>| violation.as_ref().is_some_and(|it| it.risk.is_some());
        let Findings { classes, rules, .. } = &self.findings;
        match (self.violating_argument(link, measure), measure) {
            (Some(argument), Measure::Words) => is_error(&classes[argument.class].silence),
            (Some(argument), Measure::Meaning) => is_error(&classes[argument.class].meaning),
            (None, Measure::Words) => rules[link.rule].parsing.is_some(),
            (None, Measure::Meaning) => match self.selecting_stem(link, measure) {
                Some(class) => classes[class].derived.is_some(),
                None => rules[link.rule].generation.is_some(),
            },
        }
    }

    /// Blames the entry or rule of the cycle's first link.
    fn blame(&mut self, cycle: &Cycle, measure: Measure) {
        let link = &self.chart.links[cycle.links[0]];
        if self.is_reported(link, measure) {
            return;
        }
        let (argument, found) = (self.violating_argument(link, measure), self.describe(cycle));
        let stem = self.selecting_stem(link, measure);
        let violation = |argument| Some(Violation { argument, risk: Some(Risk::Loop(found.clone())) });
        let Findings { classes, rules, .. } = &mut self.findings;
        match (argument, measure) {
            (Some(Selected { class, index, .. }), Measure::Words) => {
                classes[class].silence = violation(index)
            }
            (Some(Selected { class, index, .. }), Measure::Meaning) => {
                classes[class].meaning = violation(index)
            }
            (None, Measure::Words) => rules[link.rule].parsing = Some(found),
            (None, Measure::Meaning) => match stem {
                Some(class) => classes[class].derived = Some(Risk::Loop(found)),
                None => rules[link.rule].generation = Some(found),
            },
        }
    }

    fn find_infinite(&mut self) {
        let chart = self.chart;
        let unbounded: Vec<&Link> =
            chart.links.iter().filter(|link| link.is_real && link.margin == Margin::Unbounded).collect();
        let Some(infinite) = (!unbounded.is_empty()).then(|| Infinite::new(chart)) else { return };
        let mut reported = FxHashSet::default();
        for link in unbounded {
            let Some(cycle) = infinite.cycle_below(link.to) else { continue };

            if reported.insert((link.rule, link.selector)) {
                self.suspects.rules.extend((0..chart.is_coarse.len()).filter(|&rule| chart.is_coarse[rule]));
                self.suspects
                    .add_loop([link].into_iter().chain(cycle.links.iter().map(|&it| &chart.links[it])));
            }
            let is_unbounded = |it: &Selected| {
                let argument = &self.profiles.classes[it.class].arguments[it.index];
                argument.margin.is_none() || argument.is_controlled
            };
            let culprit = self.violating_argument(link, Measure::Meaning).filter(is_unbounded);
            match culprit.or_else(|| link.fills.iter().copied().find(is_unbounded)) {
                Some(Selected { class, index, .. })
                    if self.findings.classes[class].meaning.as_ref().is_none_or(|it| it.risk.is_none()) =>
                {
                    let risk = Some(Risk::Infinite(self.describe(cycle)));
                    self.findings.classes[class].meaning = Some(Violation { argument: index, risk });
                }
                None => match self.selecting_stem(link, Measure::Meaning) {
                    Some(class) if self.findings.classes[class].derived.is_none() => {
                        self.findings.classes[class].derived = Some(Risk::Infinite(self.describe(cycle)));
                    }
                    None if self.findings.rules[link.rule].infinite.is_none() => {
                        self.findings.rules[link.rule].infinite = Some((link.daughter, self.describe(cycle)));
                    }
                    _ => {}
                },
                _ => {}
            }
        }
    }

    fn find_stutters(&mut self) {
        let (chart, rules) = (self.chart, &self.profiles.rules);
        if !self.profiles.classes.iter().any(|class| class.is_marker) {
            return;
        }
        let loops = Cycles::stopped_by(Stoppers::Lists, chart, |_, link| {
            (link.keeps_seed && (link.marker.is_some() || rules[link.rule].daughters.len() == 1)).then_some(0)
        });
        for (link, _) in loops.links() {
            if let Some(class) = chart.links[link].marker
                && self.findings.classes[class].stutter.is_none()
            {
                let cycle = loops.through(link);
                self.findings.classes[class].stutter = cycle.map(|cycle| self.describe(&cycle));
            }
        }
    }

    /// A daughter's words must be placed exactly once: by the rule, or by the entry that selects it.
    fn find_misplaced_words(&mut self) {
        let Findings { classes, rules, .. } = &mut self.findings;
        let mut is_spoken = FxHashSet::default();
        for link in &self.chart.links {
            let (Some(daughter), Target::Filler(filler)) = (link.daughter, link.to) else { continue };
            let has_words = !self.chart.fillers[filler].flags.is_silent;
            is_spoken.extend(has_words.then_some((link.rule, daughter)));
            rules[link.rule].is_always_silent[daughter] = !is_spoken.contains(&(link.rule, daughter));

            let daughters = &self.profiles.rules[link.rule].daughters;
            let argument = |it: &Selected| &self.profiles.classes[it.class].arguments[it.index];
            let placing = link
                .fills
                .iter()
                .filter(|it| matches!(argument(it).placed, Placement::Once | Placement::Twice));
            let lacking = link
                .fills
                .iter()
                .filter(|it| matches!(argument(it).placed, Placement::Never | Placement::Partly));
            let taken = |it: &Selected| Some(RuleUse { index: it.index, rule: link.rule });
            let mut omitting = lacking.filter(|it| !argument(it).is_raised);
            if !is_left_to_entry(daughters, daughter) {
                let is_added = has_words && daughters[daughter].placed == Placement::Once;
                placing.filter(|_| is_added).for_each(|it| classes[it.class].copied = taken(it));
            } else if placing.clone().next().is_none() {
                omitting.for_each(|it| classes[it.class].left_out = classes[it.class].left_out.or(taken(it)));
            } else if has_words && omitting.next().is_none() {
                placing
                    .filter(|it| argument(it).is_raised)
                    .for_each(|it| classes[it.class].copied = taken(it));
            }
        }
    }

    fn describe(&mut self, cycle: &Cycle) -> Arc<Loop> {
        let (chart, grammar) = (self.chart, self.profiles.context.grammar);
        let links: Vec<&Link> = cycle.links.iter().map(|&link| &chart.links[link]).collect();
        self.suspects.rules.extend(links.iter().map(|link| link.rule).filter(|&rule| chart.is_coarse[rule]));
        self.suspects.add_loop(links.iter().copied());
        let name = |link: &Link| {
            chart.items[link.from].category.abstraction.name(&grammar.signature, &grammar.valence_paths)
        };
        let mut steps: Vec<Step> = Vec::new();
        for (index, link) in links.iter().enumerate() {
            let class = link.fills.first().map(|first| first.class).or(link.selector);
            let (above, below) = (name(link), name(links[(index + 1) % links.len()]));
            let step = Step { rule: link.rule, class, above, below };
            if !steps.contains(&step) {
                steps.push(step);
            }
        }
        let first_items = links.iter().filter_map(|link| match link.to {
            Target::Filler(filler) => chart.fillers[filler].items.first(),
            Target::Slot(_) => None,
        });
        let is_violation = |link: &Link| {
            [Measure::Words, Measure::Meaning].iter().any(|&it| self.violating_argument(link, it).is_some())
        };
        Arc::new(Loop {
            steps,
            grows: cycle.total < 0,
            has_marker: links
                .iter()
                .flat_map(|link| &link.fills)
                .any(|it| self.profiles.classes[it.class].is_marker),
            suits_markers: links[1..].iter().all(|link| link.keeps_seed || is_violation(link)),
            first_producer: first_items.min().map(|&item| chart.items[item].producer),
        })
    }
}
