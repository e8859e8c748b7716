//! Searches for the orders of a derivation's words, from left to right. A word is placed only if
//! every held constraint allows it, so no order is built and then thrown away.

use rustc_hash::FxHashSet;

use super::precedence::{Demand, Precedence};
use crate::forest::Replay;
use crate::positions::{Register, Test, Wide};
use crate::support::{Meter, Stop, hash};
use crate::unification::{Fit, Goal, GoalKind, Machine, Narrowing, Origin};

/// Two units. Unless the first precedes the second, their labels must be narrowed so that no order rule applies.
struct Doubt {
    first: Wide,
    second: Wide,
    not_ordered: Goal,
}

/// A place in the sentence.
struct Frame {
    untried: Wide,
    placed: Wide,
    /// How many doubts had become goals before this place.
    goals: usize,
    /// How many orders had been found before it.
    found: usize,
}

/// The words placed and the doubts that have become goals: all that the rest of the search depends on.
type Situation = (Wide, Vec<usize>);

/// If a word occurs twice, different orders can spell the same sentence.
struct Repeats {
    spellings: Vec<u64>,
    /// Each situation met, with the spelling of the words that led to it.
    met: FxHashSet<(Situation, Vec<u64>)>,
}

pub(crate) struct Orders {
    demands: Vec<(Demand, Origin)>,
    precedence: Option<Precedence>,
    doubts: Vec<Doubt>,
    /// The doubts that are among the machine's goals now, after the counts.
    raised: Vec<usize>,
    counts: usize,
    /// In place in the machine; it satisfies all present goals.
    narrowing: Narrowing,
    order: Vec<usize>,
    frames: Vec<Frame>,
    dead_ends: FxHashSet<Situation>,
    repeats: Option<Repeats>,
    found: usize,
    /// Picks among the possible next words; the lowest number if there is none.
    pub random: Option<fastrand::Rng>,
}

impl Orders {
    /// Takes over the machine's goals. The machine must be left alone while the search lasts.
    pub fn new(machine: &mut Machine, replay: &Replay) -> Orders {
        let words = replay.words.len();
        let mut demands = Vec::new();
        for &literal in &replay.literals {
            demands.push((Demand::Contiguous(literal), Origin::NONE));
            let neighbours = literal.iter().zip(literal.iter().skip(1));
            demands.extend(
                neighbours.map(|(a, b)| (Demand::Precedes(Wide::of([a]), Wide::of([b])), Origin::NONE)),
            );
        }
        if replay.sentence != Wide::of(0..words) {
            demands.push((Demand::Impossible, Origin::NONE));
        }
        for &(test, source) in &machine.tests {
            let of = |register| replay.positions(register);
            let mut demand = |demand| demands.push((demand, source.origin));
            match test {
                Test::Adjoins(a, b) => {
                    demand(Demand::Precedes(of(a), of(b)));
                    demand(Demand::Contiguous(of(a) | of(b)));
                }
                Test::Precedes(a, b) => demand(Demand::Precedes(of(a), of(b))),
                Test::Contiguous(a) => demand(Demand::Contiguous(of(a))),
                Test::Disjoint(..) | Test::Same(..) if test.holds(&replay.registers) => {}
                Test::Disjoint(..) | Test::Same(..) => demand(Demand::Impossible),
            }
        }
        let mut doubts = Vec::new();
        for goal in machine.goals.extract_if(.., |goal| goal.kind == GoalKind::OrderUnits).collect::<Vec<_>>()
        {
            let units = &machine.links[goal.arguments.range()];
            let [first, second] = [0, 1].map(|at| replay.positions(Register(units[at].key)));
            match machine.must_precede(units[0].node, units[1].node) {
                (Fit::No, _) => {}
                (Fit::Yes, rule) => {
                    demands.push((Demand::Precedes(first, second), machine.orders[rule].origin))
                }
                _ => doubts.push(Doubt {
                    first,
                    second,
                    not_ordered: Goal { kind: GoalKind::NotOrdered, ..goal },
                }),
            }
        }
        machine.answer(|test| test.holds(&replay.registers));
        machine.goals.retain(|goal| goal.kind.is_on_labels());

        let spellings: Vec<u64> = replay.words.iter().map(hash).collect();
        let has_repeats = spellings.iter().collect::<FxHashSet<_>>().len() < words;
        let (precedence, narrowing) = (Precedence::new(words, demands.iter()), machine.narrow_labels().ok());
        let first = precedence.as_ref().filter(|_| narrowing.is_some()).map(|order| order.next(Wide::EMPTY));
        Orders {
            frames: first
                .map(|untried| Frame { untried, placed: Wide::EMPTY, goals: 0, found: 0 })
                .into_iter()
                .collect(),
            demands,
            precedence,
            doubts,
            raised: Vec::new(),
            counts: machine.goals.len(),
            narrowing: narrowing.unwrap_or_default(),
            order: Vec::new(),
            dead_ends: FxHashSet::default(),
            repeats: has_repeats.then(|| Repeats { spellings, met: FxHashSet::default() }),
            found: 0,
            random: None,
        }
    }

    /// The next order, as the numbers of the words.
    pub fn next(&mut self, machine: &mut Machine, meter: &mut Meter) -> Result<Option<Vec<usize>>, Stop> {
        let Some(words) = self.precedence.as_ref().map(|precedence| precedence.before.len()) else {
            return Ok(None);
        };
        while let Some(depth) = self.frames.len().checked_sub(1) {
            meter.tick(50 * (words + self.doubts.len()))?;
            let frame = &mut self.frames[depth];
            self.order.truncate(depth);
            self.raised.truncate(frame.goals);
            machine.goals.truncate(self.counts + frame.goals);
            if depth == words {
                self.frames.pop();
                self.found += 1;
                return Ok(Some(self.order.clone()));
            }
            let skipped = self.random.as_mut().map_or(0, |random| random.usize(..frame.untried.len().max(1)));
            let Some(word) = frame.untried.iter().nth(skipped) else {
                let (placed, is_dead) = (frame.placed, frame.found == self.found);
                if is_dead {
                    meter.occupy(Meter::EDGE);
                    self.dead_ends.insert(self.situation(placed));
                }
                self.frames.pop();
                continue;
            };
            frame.untried = frame.untried - Wide::of([word]);
            let placed = frame.placed;
            self.place(word, placed, machine, meter)?;
        }
        Ok(None)
    }

    fn situation(&self, placed: Wide) -> Situation {
        let mut raised = self.raised.clone();
        raised.sort_unstable();
        (placed, raised)
    }

    /// Goes on to the next place, unless this word leads nowhere new.
    fn place(
        &mut self,
        word: usize,
        earlier: Wide,
        machine: &mut Machine,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let placed = earlier | Wide::of([word]);
        self.order.push(word);
        let mut holds = true;
        for (index, doubt) in self.doubts.iter().enumerate() {
            if doubt.second.contains(word)
                && !doubt.second.meets(earlier)
                && !(doubt.first - earlier).is_empty()
            {
                self.raised.push(index);
                machine.goals.push(doubt.not_ordered);
                holds &= machine.holds(&doubt.not_ordered) == Fit::Yes;
            }
        }
        if !self.dead_ends.is_empty() && self.dead_ends.contains(&self.situation(placed)) {
            return Ok(());
        }
        if !holds && !self.narrow_again(machine, meter)? {
            return Ok(());
        }
        let situation = self.repeats.is_some().then(|| self.situation(placed));
        let has_choice = self.frames.len() > 1;
        if let (Some(Repeats { spellings, met }), Some(situation), true) =
            (&mut self.repeats, situation, has_choice)
        {
            meter.occupy(Meter::EDGE + self.order.len() / 2);
            if !met.insert((situation, self.order.iter().map(|&word| spellings[word]).collect())) {
                // Its sentences were given before, so the way here is no dead end.
                self.found += 1;
                return Ok(());
            }
        }
        let untried = self.precedence.as_ref().map_or(Wide::EMPTY, |precedence| precedence.next(placed));
        self.frames.push(Frame { untried, placed, goals: self.raised.len(), found: self.found });
        Ok(())
    }

    /// Looks for another narrowing, and keeps the old one if there is none.
    fn narrow_again(&mut self, machine: &mut Machine, meter: &mut Meter) -> Result<bool, Stop> {
        meter.tick(20 * std::mem::take(&mut machine.work))?;
        let old = machine.swap(std::mem::take(&mut self.narrowing));
        let found = machine.narrow_labels();
        let is_found = found.is_ok();
        self.narrowing = found.unwrap_or_else(|_| machine.swap(old));
        if machine.has_overflowed() { Err(Stop::TooLarge) } else { Ok(is_found) }
    }

    /// If there is no order: a few demands that contradict each other, or none if labels are the cause.
    pub(super) fn conflict(&self, words: usize) -> Vec<(Demand, Origin)> {
        /// Each trial closes the whole precedence relation.
        const MAX_TRIALS: usize = 2000;
        if self.precedence.is_some() {
            return Vec::new();
        }
        let mut needed = self.demands.clone();
        for at in (0..needed.len()).rev().take(MAX_TRIALS / words.div_ceil(32).max(1).pow(2)) {
            let demand = needed.remove(at);
            if Precedence::new(words, needed.iter()).is_some() {
                needed.insert(at, demand);
            }
        }
        needed
    }
}
