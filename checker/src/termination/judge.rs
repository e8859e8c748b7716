//! Reads a verdict from the chart, and decides who is to blame for each loop.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::chart::{Chart, Gap, Link, Target};
use super::descent::growing_links;
use super::loops::{Cycle, Endless, Loops, Stoppers};
use super::rule::is_left_to_entry;
use super::shape::Selected;
use super::survey::Survey;
use super::unfilled;
use super::verdict::{ClassVerdict, Danger, Loop, RuleVerdict, Step, Taken, Verdict, Violation};
use super::words::Placed;

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Words,
    Meaning,
}

impl Measure {
    fn weight(self, link: &Link) -> Option<i32> {
        match (self, link.gap) {
            (Measure::Words, _) => link.is_quiet.then_some(0),
            (Measure::Meaning, Gap::AtLeast(gap)) => Some(gap),
            (Measure::Meaning, _) => None,
        }
    }
}

/// What might make a finding go away, if the chart were built with more precision.
#[derive(Default)]
pub(super) struct Doubts {
    pub(super) rules: FxHashSet<usize>,
    has_endless: bool,
    pub(super) has_growth: bool,
}

struct Judge<'a> {
    survey: &'a Survey<'a, 'a>,
    chart: &'a Chart,
    verdict: Verdict,
    doubts: Doubts,
}

/// What single entries and rules show. Without a chart, any argument may be silent.
pub(super) fn first_impression(survey: &Survey, chart: Option<&Chart>) -> Verdict {
    let classes = survey.classes.iter().enumerate().map(|(class, profile)| {
        let can_be_silent = |index: usize| {
            profile.arguments[index].placed == Placed::Nothing
                || chart
                    .is_none_or(|it| it.fillers_of(it.arguments[class][index]).any(|it| it.traits.is_silent))
        };
        let indices = 0..profile.arguments.len();
        let has_no_other_words = indices.clone().map(|index| {
            // The words of a raised argument may be among those of the argument that selects it.
            let adds_words = |other: usize| other != index && !can_be_silent(other);
            profile.is_silent() && !profile.arguments[index].is_raised && !indices.clone().any(adds_words)
        });
        let has_no_other_words: Vec<bool> = has_no_other_words.collect();
        let violation = |argument| Violation { argument, danger: None };
        ClassVerdict {
            profile: profile.clone(),
            meaning: indices.clone().find(|&index| profile.violates_meaning(index)).map(violation),
            silence: has_no_other_words.iter().position(|&it| it && !profile.is_marker).map(violation),
            has_no_other_words,
            left_out: None,
            copied: None,
            open_list: None,
            stutter: None,
            unfilled: None,
        }
    });
    let rules = survey.rules.iter().map(|profile| RuleVerdict {
        daughters: profile.daughters.clone(),
        is_always_silent: vec![false; profile.daughters.len()],
        shortens_list: profile.shortens_list,
        ..RuleVerdict::default()
    });
    Verdict { classes: classes.collect(), rules: rules.collect(), is_unfinished: chart.is_none() }
}

pub(super) fn judge<'a>(survey: &'a Survey<'a, 'a>, chart: &'a Chart) -> (Verdict, Doubts) {
    let verdict = first_impression(survey, Some(chart));
    let mut judge = Judge { survey, chart, verdict, doubts: Doubts::default() };
    judge.find_loops(Measure::Words);
    judge.find_loops(Measure::Meaning);
    judge.find_endless();
    judge.find_stutters();
    judge.find_misplaced_words();
    for open in &chart.open_lists {
        let taken = chart.rules_at(open.slot).next().map(|rule| Taken { index: open.list, rule });
        let found = &mut judge.verdict.classes[open.class].open_list;
        *found = found.or(taken);
    }
    if judge.doubts.has_endless {
        judge.doubts.rules.extend((0..survey.rules.len()).filter(|&rule| chart.is_lax[rule]));
    }
    unfilled::find(survey, chart, &mut judge.verdict);
    (judge.verdict, judge.doubts)
}

impl Judge<'_> {
    /// The argument that is filled here and fails this half of the termination condition.
    fn violator(&self, link: &Link, measure: Measure) -> Option<Selected> {
        link.fills.iter().copied().find(|&Selected { class, index }| {
            let class = &self.verdict.classes[class];
            match measure {
                Measure::Words => class.has_no_other_words[index] && !class.profile.is_marker,
                Measure::Meaning => class.profile.violates_meaning(index),
            }
        })
    }

    /// Reports the loops on which the meaning grows, and returns the links where it does.
    fn find_growth(&mut self) -> FxHashSet<usize> {
        let (chart, measure, mut growing) = (self.chart, Measure::Meaning, FxHashSet::default());
        if chart.links.iter().all(|link| measure.weight(link).is_none_or(|weight| weight >= 0)) {
            return growing;
        }
        self.doubts.has_growth = true;
        let loops = Loops::stopped_by(Stoppers::Nothing, chart, |_, link| measure.weight(link));
        let cycles =
            loops.links().into_iter().filter(|link| link.1 < 0).filter_map(|link| loops.through(link.0));
        let by_rules =
            growing_links(self.survey, chart).into_iter().map(|link| Cycle { links: vec![link], total: -1 });
        for cycle in cycles.chain(by_rules) {
            growing.insert(cycle.links[0]);
            self.blame(&cycle, measure);
        }
        growing
    }

    fn find_loops(&mut self, measure: Measure) {
        let chart = self.chart;
        // Once growth is reported, it must not make every neighbour look guilty.
        let growing = if measure == Measure::Meaning { self.find_growth() } else { FxHashSet::default() };
        let loops = Loops::new(
            chart,
            |index, link| if growing.contains(&index) { Some(0) } else { measure.weight(link) },
        );
        if loops.links().is_empty() {
            return;
        }
        self.blame_all(&loops, measure, |judge, link| judge.has_culprit(link, measure));
        // Rules that only shorten a list are to blame for the loops that are left without the others, and
        // among them last of all those that just take an argument.
        for may_select in [false, true] {
            let rest = Loops::new(chart, |_, link| {
                measure.weight(link).filter(|&weight| weight > 0 || !self.is_reported(link, measure))
            });
            self.blame_all(&rest, measure, |judge, link| {
                let daughters = &judge.survey.rules[chart.links[link].rule].daughters;
                may_select || daughters.iter().all(|daughter| daughter.selector.is_none())
            });
        }
    }

    fn has_culprit(&self, link: usize, measure: Measure) -> bool {
        let link = &self.chart.links[link];
        self.violator(link, measure).is_some() || !self.survey.rules[link.rule].shortens_list
    }

    fn blame_all(&mut self, loops: &Loops, measure: Measure, is_suspect: impl Fn(&Self, usize) -> bool) {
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
        let is_error =
            |violation: &Option<Violation>| violation.as_ref().is_some_and(|it| it.danger.is_some());
        let Verdict { classes, rules, .. } = &self.verdict;
        match (self.violator(link, measure), measure) {
            (Some(argument), Measure::Words) => is_error(&classes[argument.class].silence),
            (Some(argument), Measure::Meaning) => is_error(&classes[argument.class].meaning),
            (None, Measure::Words) => rules[link.rule].parsing.is_some(),
            (None, Measure::Meaning) => rules[link.rule].generation.is_some(),
        }
    }

    /// Blames the entry or rule of the cycle's first link.
    fn blame(&mut self, cycle: &Cycle, measure: Measure) {
        let link = &self.chart.links[cycle.links[0]];
        if self.is_reported(link, measure) {
            return;
        }
        let (violator, found) = (self.violator(link, measure), self.describe(cycle));
        let violation = |argument| Some(Violation { argument, danger: Some(Danger::Loop(found.clone())) });
        let Verdict { classes, rules, .. } = &mut self.verdict;
        match (violator, measure) {
            (Some(Selected { class, index }), Measure::Words) => classes[class].silence = violation(index),
            (Some(Selected { class, index }), Measure::Meaning) => classes[class].meaning = violation(index),
            (None, Measure::Words) => rules[link.rule].parsing = Some(found),
            (None, Measure::Meaning) => rules[link.rule].generation = Some(found),
        }
    }

    fn find_endless(&mut self) {
        let chart = self.chart;
        let unbounded: Vec<&Link> = chart.links.iter().filter(|link| link.gap == Gap::Unbounded).collect();
        let Some(endless) = (!unbounded.is_empty()).then(|| Endless::new(chart)) else { return };
        for link in unbounded {
            let Some(cycle) = endless.cycle_below(link.to) else { continue };
            self.doubts.has_endless = true;
            let is_unbounded = |it: &Selected| {
                let argument = &self.survey.classes[it.class].arguments[it.index];
                argument.gap.is_none() || argument.is_controlled
            };
            let culprit = self.violator(link, Measure::Meaning).filter(is_unbounded);
            match culprit.or_else(|| link.fills.iter().copied().find(is_unbounded)) {
                Some(Selected { class, index })
                    if self.verdict.classes[class].meaning.as_ref().is_none_or(|it| it.danger.is_none()) =>
                {
                    let danger = Some(Danger::Endless(self.describe(cycle)));
                    self.verdict.classes[class].meaning = Some(Violation { argument: index, danger });
                }
                None if self.verdict.rules[link.rule].endless.is_none() => {
                    self.verdict.rules[link.rule].endless = Some((link.daughter, self.describe(cycle)));
                }
                _ => {}
            }
        }
    }

    fn find_stutters(&mut self) {
        let (chart, rules) = (self.chart, &self.survey.rules);
        if !self.survey.classes.iter().any(|class| class.is_marker) {
            return;
        }
        let loops = Loops::stopped_by(Stoppers::Lists, chart, |_, link| {
            (link.keeps_seed && (link.marker.is_some() || rules[link.rule].daughters.len() == 1)).then_some(0)
        });
        for (link, _) in loops.links() {
            if let Some(class) = chart.links[link].marker
                && self.verdict.classes[class].stutter.is_none()
            {
                let cycle = loops.through(link);
                self.verdict.classes[class].stutter = cycle.map(|cycle| self.describe(&cycle));
            }
        }
    }

    /// Between them, the rule and the entries that select a daughter must place its words once.
    fn find_misplaced_words(&mut self) {
        let Verdict { classes, rules, .. } = &mut self.verdict;
        let mut is_spoken = FxHashSet::default();
        for link in &self.chart.links {
            let (Some(daughter), Target::Filler(filler)) = (link.daughter, link.to) else { continue };
            let has_words = !self.chart.fillers[filler].traits.is_silent;
            is_spoken.extend(has_words.then_some((link.rule, daughter)));
            rules[link.rule].is_always_silent[daughter] = !is_spoken.contains(&(link.rule, daughter));

            let daughters = &self.survey.rules[link.rule].daughters;
            let argument = |it: &Selected| &self.survey.classes[it.class].arguments[it.index];
            let placing =
                link.fills.iter().filter(|it| matches!(argument(it).placed, Placed::Once | Placed::Twice));
            let lacking =
                link.fills.iter().filter(|it| matches!(argument(it).placed, Placed::Never | Placed::Partly));
            let taken = |it: &Selected| Some(Taken { index: it.index, rule: link.rule });
            let mut omitting = lacking.filter(|it| !argument(it).is_raised);
            if !is_left_to_entry(daughters, daughter) {
                let is_added = has_words && daughters[daughter].placed == Placed::Once;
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
        let (chart, grammar) = (self.chart, self.survey.context.grammar);
        let links: Vec<&Link> = cycle.links.iter().map(|&link| &chart.links[link]).collect();
        self.doubts.rules.extend(links.iter().map(|link| link.rule).filter(|&rule| chart.is_lax[rule]));
        let name =
            |link: &Link| chart.items[link.from].model.shape.name(&grammar.signature, &grammar.valence_paths);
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
            [Measure::Words, Measure::Meaning].iter().any(|&it| self.violator(link, it).is_some())
        };
        Arc::new(Loop {
            steps,
            grows: cycle.total < 0,
            has_marker: links
                .iter()
                .flat_map(|link| &link.fills)
                .any(|it| self.survey.classes[it.class].is_marker),
            suits_markers: links[1..].iter().all(|link| link.keeps_seed || is_violation(link)),
            entrance: first_items.min().map(|&item| chart.items[item].maker),
        })
    }
}
