//! Searches for the orders of a derivation's words, from left to right. A word is placed only if
//! every constraint on the order allows it, so no order is built and then thrown away.

use rustc_hash::FxHashSet;

use super::precedence::{OrderConstraint, Precedence};
use crate::forest::Replay;
use crate::positions::{Register, Test, Wide};
use crate::support::{Meter, Stop, hash};
use crate::unification::{Fit, Goal, GoalKind, Narrowing, Origin, Unifier};

/// Two units to which an order rule may or may not apply, because their labels are not fully known. If the
/// first does not precede the second, the labels must be narrowed until the rule no longer applies.
struct OpenPair {
    first: Wide,
    second: Wide,
    not_ordered: Goal,
}

/// The state of the search at one position of the sentence.
struct Frame {
    /// The words that may stand here and have not been tried yet.
    untried: Wide,
    /// The words before this position.
    placed: Wide,
    /// How many pairs were inverted before this position.
    goals: usize,
    /// How many orders had been found when the search reached this position.
    found: usize,
}

/// The words that are placed and the pairs that are inverted. The rest of the search depends on nothing else.
type SearchState = (Wide, Vec<usize>);

/// If a word occurs twice, different orders can spell the same sentence.
struct Repeats {
    spellings: Vec<u64>,
    /// Each state that the search has reached, with the spelling of the words that led to it.
    seen: FxHashSet<(SearchState, Vec<u64>)>,
}

/// The sentence that has the words in this order.
pub(super) fn spell(order: &[usize], words: &[String]) -> String {
    order.iter().map(|&word| words[word].as_str()).collect::<Vec<_>>().join(" ")
}

pub(crate) struct Orders {
    constraints: Vec<(OrderConstraint, Origin)>,
    precedence: Option<Precedence>,
    open_pairs: Vec<OpenPair>,
    /// The open pairs whose first unit does not precede the second. Each has added its `not_ordered` goal to
    /// the unifier.
    inverted: Vec<usize>,
    /// How many goals the unifier had before any pair was inverted. They come from `count`.
    counts: usize,
    /// The narrowing of the labels that the unifier holds now. It satisfies all of the unifier's goals.
    narrowing: Narrowing,
    order: Vec<usize>,
    frames: Vec<Frame>,
    dead_ends: FxHashSet<SearchState>,
    repeats: Option<Repeats>,
    found: usize,
    /// Picks among the possible next words. Without it, they are tried in the order of their numbers.
    pub random: Option<fastrand::Rng>,
}

impl Orders {
    /// Turns the unifier's goals into constraints. Nothing else may use the unifier while the search lasts.
    pub fn new(unifier: &mut Unifier, replay: &Replay) -> Orders {
        let words = replay.words.len();
        let mut constraints = Vec::new();
        for &literal in &replay.literals {
            constraints.push((OrderConstraint::Contiguous(literal), Origin::NONE));
            let neighbours = literal.iter().zip(literal.iter().skip(1));
            constraints.extend(
                neighbours
                    .map(|(a, b)| (OrderConstraint::Precedes(Wide::of([a]), Wide::of([b])), Origin::NONE)),
            );
        }
        if replay.sentence != Wide::of(0..words) {
            constraints.push((OrderConstraint::Impossible, Origin::NONE));
        }
        for &(test, source) in &unifier.tests {
            let of = |register| replay.positions(register);
            let mut require = |constraint| constraints.push((constraint, source.origin));
            match test {
                Test::Adjoins(a, b) => {
                    require(OrderConstraint::Precedes(of(a), of(b)));
                    require(OrderConstraint::Contiguous(of(a) | of(b)));
                }
                Test::Precedes(a, b) => require(OrderConstraint::Precedes(of(a), of(b))),
                Test::Contiguous(a) => require(OrderConstraint::Contiguous(of(a))),
                Test::Disjoint(..) | Test::Same(..) if test.holds(&replay.registers) => {}
                Test::Disjoint(..) | Test::Same(..) => require(OrderConstraint::Impossible),
            }
        }
        let mut open_pairs = Vec::new();
        for goal in unifier.goals.extract_if(.., |goal| goal.kind == GoalKind::OrderUnits).collect::<Vec<_>>()
        {
            let units = &unifier.links[goal.arguments.range()];
            let [first, second] = [0, 1].map(|at| replay.positions(Register(units[at].key)));
            match unifier.must_precede(units[0].node, units[1].node) {
                (Fit::No, _) => {}
                (Fit::Yes, rule) => {
                    constraints.push((OrderConstraint::Precedes(first, second), unifier.orders[rule].origin))
                }
                _ => open_pairs.push(OpenPair {
                    first,
                    second,
                    not_ordered: Goal { kind: GoalKind::NotOrdered, ..goal },
                }),
            }
        }
        unifier.answer(|test| test.holds(&replay.registers));
        unifier.goals.retain(|goal| goal.kind.is_on_labels());

        let spellings: Vec<u64> = replay.words.iter().map(hash).collect();
        let has_repeats = spellings.iter().collect::<FxHashSet<_>>().len() < words;
        let (precedence, narrowing) =
            (Precedence::new(words, constraints.iter()), unifier.narrow_labels().ok());
        let first = precedence.as_ref().filter(|_| narrowing.is_some()).map(|order| order.next(Wide::EMPTY));
        Orders {
            frames: first
                .map(|untried| Frame { untried, placed: Wide::EMPTY, goals: 0, found: 0 })
                .into_iter()
                .collect(),
            constraints,
            precedence,
            open_pairs,
            inverted: Vec::new(),
            counts: unifier.goals.len(),
            narrowing: narrowing.unwrap_or_default(),
            order: Vec::new(),
            dead_ends: FxHashSet::default(),
            repeats: has_repeats.then(|| Repeats { spellings, seen: FxHashSet::default() }),
            found: 0,
            random: None,
        }
    }

    /// The next order, as the numbers of the words.
    pub fn next(&mut self, unifier: &mut Unifier, meter: &mut Meter) -> Result<Option<Vec<usize>>, Stop> {
        let Some(words) = self.precedence.as_ref().map(|precedence| precedence.before.len()) else {
            return Ok(None);
        };
        while let Some(depth) = self.frames.len().checked_sub(1) {
            meter.tick(50 * (words + self.open_pairs.len()))?;
            let frame = &mut self.frames[depth];
            self.order.truncate(depth);
            self.inverted.truncate(frame.goals);
            unifier.goals.truncate(self.counts + frame.goals);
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
                    self.dead_ends.insert(self.state(placed));
                }
                self.frames.pop();
                continue;
            };
            frame.untried = frame.untried - Wide::of([word]);
            let placed = frame.placed;
            self.place(word, placed, unifier, meter)?;
        }
        Ok(None)
    }

    fn state(&self, placed: Wide) -> SearchState {
        let mut inverted = self.inverted.clone();
        inverted.sort_unstable();
        (placed, inverted)
    }

    /// Places a word and moves to the next position, unless that cannot lead to a new sentence.
    fn place(
        &mut self,
        word: usize,
        earlier: Wide,
        unifier: &mut Unifier,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let placed = earlier | Wide::of([word]);
        self.order.push(word);
        let mut holds = true;
        for (index, pair) in self.open_pairs.iter().enumerate() {
            if pair.second.contains(word) && !pair.second.meets(earlier) && !(pair.first - earlier).is_empty()
            {
                self.inverted.push(index);
                unifier.goals.push(pair.not_ordered);
                holds &= unifier.holds(&pair.not_ordered) == Fit::Yes;
            }
        }
        if !self.dead_ends.is_empty() && self.dead_ends.contains(&self.state(placed)) {
            return Ok(());
        }
        if !holds && !self.narrow_again(unifier, meter)? {
            return Ok(());
        }
        let state = self.repeats.is_some().then(|| self.state(placed));
        let has_choice = self.frames.len() > 1;
        if let (Some(Repeats { spellings, seen }), Some(state), true) = (&mut self.repeats, state, has_choice)
        {
            meter.occupy(Meter::EDGE + self.order.len() / 2);
            if !seen.insert((state, self.order.iter().map(|&word| spellings[word]).collect())) {
                // The sentences from here were given before. Counting one keeps this from passing for a dead end.
                self.found += 1;
                return Ok(());
            }
        }
        let untried = self.precedence.as_ref().map_or(Wide::EMPTY, |precedence| precedence.next(placed));
        self.frames.push(Frame { untried, placed, goals: self.inverted.len(), found: self.found });
        Ok(())
    }

    /// Looks for another narrowing, and keeps the old one if there is none.
    fn narrow_again(&mut self, unifier: &mut Unifier, meter: &mut Meter) -> Result<bool, Stop> {
        meter.tick(20 * std::mem::take(&mut unifier.work))?;
        let old = unifier.swap(std::mem::take(&mut self.narrowing));
        let found = unifier.narrow_labels();
        let is_found = found.is_ok();
        self.narrowing = found.unwrap_or_else(|_| unifier.swap(old));
        if unifier.has_overflowed() { Err(Stop::TooLarge) } else { Ok(is_found) }
    }

    /// When there is no order, a few constraints that contradict each other. Empty if the labels are the cause.
    pub(super) fn conflict(&self, words: usize) -> Vec<(OrderConstraint, Origin)> {
        /// Each trial computes the transitive closure of the precedence relation again.
        const MAX_TRIALS: usize = 2000;
        if self.precedence.is_some() {
            return Vec::new();
        }
        let mut needed = self.constraints.clone();
        for at in (0..needed.len()).rev().take(MAX_TRIALS / words.div_ceil(32).max(1).pow(2)) {
            let constraint = needed.remove(at);
            if Precedence::new(words, needed.iter()).is_some() {
                needed.insert(at, constraint);
            }
        }
        needed
    }
}
