//! Which constraints of a derivation the sentence's order violates.

use super::listed;
use super::trial::Diagnosis;
use crate::forest::{Replay, Tree};
use crate::notation;
use crate::positions::{Register, Test, Wide};
use crate::unification::{Fit, Goal, GoalKind, Order, Origin, Provenance};

/// The number of order rules that are named for one pair of open labels.
const MAX_RULES: usize = 3;

pub(super) struct Violation {
    pub message: String,
    pub positions: Wide,
    pub sites: Vec<(Origin, String)>,
}

impl Diagnosis<'_> {
    /// The violated constraints, starting with those that concern the fewest words. This consumes the
    /// unifier's goals.
    pub fn violations(&mut self, tree: &Tree, replay: &Replay) -> Vec<Violation> {
        let mut violations = Vec::new();
        for (literal, words) in &replay.disordered {
            let message = format!("the words of \"{words}\" must stand together and in that order");
            violations.push(Violation { message, positions: *literal, sites: self.entries_of(*literal) });
        }
        for &(test, source) in self.unifier.tests.iter().filter(|(test, _)| !test.holds(&replay.registers)) {
            violations.push(self.failed_test(tree, replay, test, source));
        }
        if replay.sentence != Wide::of(0..self.words.len()) {
            let lost = Wide::of(0..self.words.len()) - replay.sentence;
            let message = format!("the phon of the sentence leaves out {}", self.quote(lost));
            violations.push(Violation {
                message,
                positions: lost,
                sites: self.entries_of(replay.covers[tree.0.len() - 1]),
            });
        }
        self.unifier.answer(|test| test.holds(&replay.registers));
        let mut open = Vec::new();
        for goal in std::mem::take(&mut self.unifier.goals) {
            match self.unifier.holds(&goal) {
                Fit::Yes => {}
                Fit::No => violations.push(self.failed_labels(tree, replay, &[goal])),
                Fit::Maybe(_) => open.push(goal),
            }
        }
        if let Some(conflict) = self.conflict(open) {
            violations.push(self.failed_labels(tree, replay, &conflict));
        }
        violations.sort_by_key(|violation| violation.positions.len());
        violations.dedup_by(|a, b| a.message == b.message);
        violations
    }

    fn failed_test(&self, tree: &Tree, replay: &Replay, test: Test, source: Provenance) -> Violation {
        let (who, declaration) = self.name(tree, source.owner as usize);
        let (Test::Adjoins(a, b)
        | Test::Precedes(a, b)
        | Test::Disjoint(a, b)
        | Test::Same(a, b)
        | Test::Contiguous(a @ b)) = test;
        let (a, b) = (replay.positions(a), replay.positions(b));
        let (first, second) = (self.quote(a), self.quote(b));
        let demand = match test {
            Test::Adjoins(..) if a.is_contiguous() && b.is_contiguous() => {
                format!("{first} directly before {second}")
            }
            Test::Adjoins(..) if !a.is_empty() && !b.is_empty() => {
                format!("{first} and then {second}, without a gap")
            }
            Test::Adjoins(..) | Test::Contiguous(_) => format!("{} without a gap", self.quote(a | b)),
            Test::Precedes(..) => format!("{first} before {second}"),
            Test::Disjoint(..) => format!("{first} and {second} to share no word"),
            Test::Same(..) => format!("{first} to be the same words as {second}"),
        };
        let sites = vec![(source.origin, format!("wants {demand}")), (declaration, who.clone())];
        Violation { message: format!("{who} wants {demand}"), positions: a | b, sites }
    }

    /// A minimal set of goals on open labels that cannot hold together.
    fn conflict(&mut self, mut goals: Vec<Goal>) -> Option<Vec<Goal>> {
        let mut can_hold = |goals: &[Goal]| {
            self.unifier.goals = goals.to_vec();
            self.unifier.narrow_labels().map(|narrowing| self.unifier.swap(narrowing)).is_ok()
        };
        if can_hold(&goals) {
            return None;
        }
        for at in (0..goals.len()).rev() {
            let goal = goals.remove(at);
            if can_hold(&goals) {
                goals.insert(at, goal);
            }
        }
        Some(goals)
    }

    fn failed_labels(&self, tree: &Tree, replay: &Replay, goals: &[Goal]) -> Violation {
        let (unifier, signature) = (&self.unifier, &*self.grammar.signature);
        let (mut counts, mut pairs, mut rules) = (Vec::new(), Vec::new(), Vec::new());
        let (mut positions, mut sites) = (Wide::EMPTY, Vec::new());
        for goal in goals {
            let units = &unifier.links[goal.arguments.range()];
            let words: Vec<Wide> = units.iter().map(|unit| replay.positions(Register(unit.key))).collect();
            if let GoalKind::CountLabels { pattern, wanted } = goal.kind {
                let (who, declaration) = self.name(tree, goal.source.owner as usize);
                let count = format!(
                    "exactly {wanted} unit{} with {}",
                    if wanted == 1 { "" } else { "s" },
                    signature.counted(pattern).show(signature)
                );
                let among = if words.is_empty() {
                    String::new()
                } else {
                    format!(" among {}", listed(words.iter().map(|&w| self.quote(w)), "and"))
                };
                counts.push(format!("{who} wants {count}{among}"));
                sites.extend([(goal.source.origin, format!("wants {count}")), (declaration, who)]);
            } else {
                pairs.push(format!("{} before {}", self.quote(words[0]), self.quote(words[1])));
                let (sure, nearest) = unifier.must_precede(units[0].node, units[1].node);
                let may_apply = |order: &&Order| {
                    unifier.fit(units[0].node, &order.before) != Fit::No
                        && unifier.fit(units[1].node, &order.after) != Fit::No
                };
                let candidates =
                    if sure == Fit::Yes { &unifier.orders[nearest..=nearest] } else { unifier.orders };
                for order in candidates.iter().filter(may_apply).take(MAX_RULES) {
                    let rule = format!("{} < {}", order.before.show(signature), order.after.show(signature));
                    sites.push((order.origin, format!("the order rule {rule}")));
                    rules.push(rule);
                    for (unit, pattern) in units.iter().zip([&order.before, &order.after]) {
                        let paths = pattern.alternatives.iter().flatten().map(|(path, _)| path);
                        let values = paths.filter_map(|path| unifier.follow(unit.node, path));
                        let words = self.quote(replay.positions(Register(unit.key)));
                        let site = |value| {
                            (
                                unifier.origin(value),
                                format!("{}, for {words}", notation::sketch(unifier, value)),
                            )
                        };
                        sites.extend(values.map(site));
                    }
                }
            }
            if goals.len() == 1 || goal.kind == GoalKind::NotOrdered {
                positions = words.iter().fold(positions, |all, &words| all | words);
            }
        }
        let several = rules.iter().any(|rule| *rule != rules[0]);
        let by = format!(
            "the order rule{} {} put{}",
            if several { "s" } else { "" },
            listed(rules, "and"),
            if several { "" } else { "s" }
        );
        let message = match (counts.is_empty(), pairs.is_empty()) {
            (true, _) => format!("{by} {}", listed(pairs, "or")),
            (false, true) => listed(counts, "and"),
            (false, false) => format!("{}, and then {by} {}", listed(counts, "and"), listed(pairs, "or")),
        };
        Violation { message, positions, sites }
    }
}
