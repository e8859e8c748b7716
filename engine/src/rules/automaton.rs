//! The automaton, which remembers what each half-applied rule does with each category.
//!
//! Categories and states hold no positions. So the outcome of "this state takes that category" is
//! worked out once, as a list of [`Move`]s, and holds at every place in every sentence.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::probes::Probes;
use super::top_level::StandIns;
use super::{Anchor, Bundle, Category, Leniency, PreparedGrammar, State, StatesByKey, Statistics, Tables};
use crate::filter::QuickVector;
use crate::grammar::{Seed, SignKey, SignKeys};
use crate::positions::Program;
use crate::support::{Meter, Pool, Room, Stop, pool};
use crate::types::ValueType;
use crate::unification::{Attempt, Cut, Packing, Strings, Unifier};

/// What drives the search: the words of a sentence, the meaning to generate from, or nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guide {
    Words,
    Meaning,
    /// The predications of a bag, which the chart tracks itself. Meanings are kept whole.
    Bag,
    /// Every category that the grammar can build is wanted.
    Nothing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Target {
    State(u32),
    Bundle(u32),
    Category(u32),
    /// A category whose one root is the string of a whole reading.
    Sentence(u32),
    /// The step depends on a meaning that was left out.
    NeedsMeaning,
}

impl Target {
    /// Tells apart the targets that can be edges.
    #[inline]
    pub fn code(self) -> u32 {
        match self {
            Target::Category(id) => id * 4,
            Target::Bundle(id) => id * 4 + 1,
            Target::Sentence(id) => id * 4 + 2,
            Target::State(_) | Target::NeedsMeaning => 3,
        }
    }

    /// The reverse, for the target of a move that has been remembered. That is never a state.
    pub fn of_code(code: u32) -> Target {
        match code % 4 {
            0 => Target::Category(code / 4),
            1 => Target::Bundle(code / 4),
            2 => Target::Sentence(code / 4),
            _ => Target::NeedsMeaning,
        }
    }
}

/// One result of a step. It applies wherever the positions pass the tests of its program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Move {
    pub program: u32,
    pub target: Target,
    /// For a finished rule, its [`Application`].
    pub application: u32,
}

/// How a rule was applied: [`Progress::rule`], [`Progress::trace`] and [`Progress::lengths`] at its end.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Application {
    pub rule: u32,
    pub trace: Vec<u32>,
    pub lengths: smallvec::SmallVec<[u32; 2]>,
}

/// A range of [`Automaton::moves`].
pub(crate) type Moves = Range<u32>;

/// For each of a category's questions, whether its test holds.
pub(crate) type Answers = smallvec::SmallVec<[bool; 32]>;

/// The tests that a bundle makes first of a category. Most categories fail them, and the bundle need not be fetched.
#[derive(Clone, Copy)]
pub(crate) struct Want {
    pub bundle: u32,
    /// Its state, if it has just one. Otherwise no state's id.
    only: u32,
    keys: u64,
}

type Veto = Box<dyn Fn(&Unifier) -> Attempt + Send + Sync>;

/// Stands for the bundle of all rules before their first daughter.
pub(crate) const ALL_RULES: u32 = u32::MAX;

pub(crate) struct Automaton<'g> {
    pub grammar: &'g PreparedGrammar,
    pub tables: &'g Tables,
    pub unifier: Unifier<'g>,
    pub guide: Guide,
    /// In generation, whether a phrase may be finished before the daughters whose meaning is still unknown.
    pub postpones: bool,
    pub(super) cut: Cut,
    pub(super) packing: &'g Packing,
    pub leniency: Leniency,
    /// Whether phrases are packed that a picture or an explanation would have to tell apart.
    pub packs_loosely: bool,
    pub(super) stand_ins: StandIns,
    /// It sees each step just after its result has been copied, and can fail it.
    pub veto: Option<Veto>,
    pub categories: Pool<Category>,
    /// Their ids follow those of [`Tables::rules`].
    pub(super) states: Pool<State>,
    pub bundles: Pool<Bundle>,
    pub programs: Pool<Program>,
    pub applications: Pool<Application>,
    pub moves: Vec<Move>,
    /// Empty, and kept to save allocations.
    new_moves: Vec<Move>,
    transitions: FxHashMap<(u32, u32), Moves>,
    /// For each category, the moves of [`ALL_RULES`]. They have their own table because every edge needs
    /// them.
    beginnings: Vec<Option<Moves>>,
    seeds: FxHashMap<Seed, Moves>,
    pub probes: Probes,
    /// For each rule, the bundle of that rule alone.
    single_rules: Vec<Option<u32>>,
    answers: FxHashMap<(Target, Answers), Option<Move>>,
    pub(super) program: Program,
    /// The size of all that is remembered, in eighths of an edge.
    pub(super) space: usize,
    pub statistics: Statistics,
    pub profiling: bool,
}

impl<'g> Automaton<'g> {
    pub fn new(grammar: &'g PreparedGrammar, guide: Guide) -> Self {
        let tables = grammar.tables();
        let signature = &grammar.signature;
        // An opaque value cannot be judged, and `order` can meet one only through these features.
        let is_judged = |feature: crate::types::Feature| tables.packing.judged[feature.0 as usize];
        let judges_any =
            signature.features().any(|f| is_judged(f) && signature.value_type(f) == ValueType::Any);
        let cut = match grammar.semantics_path.as_ref().and_then(|path| path.last()) {
            Some(&feature)
                if matches!(guide, Guide::Words | Guide::Nothing) && !is_judged(feature) && !judges_any =>
            {
                Cut::Meaning(feature, 0)
            }
            _ => Cut::Nothing,
        };
        let mut unifier =
            grammar.unifier_for(if guide == Guide::Words { Strings::Packed } else { Strings::Ignored });
        unifier.opaque_is_closed = guide == Guide::Meaning;
        Automaton {
            grammar,
            tables,
            unifier,
            guide,
            postpones: false,
            cut,
            packing: tables.mrs_packing.as_ref().filter(|_| guide == Guide::Bag).unwrap_or(&tables.packing),
            leniency: Leniency::Strict,
            packs_loosely: false,
            stand_ins: StandIns::default(),
            veto: None,
            categories: Pool::default(),
            states: Pool::default(),
            bundles: Pool::default(),
            programs: Pool::default(),
            applications: Pool::default(),
            moves: Vec::new(),
            new_moves: Vec::new(),
            transitions: FxHashMap::default(),
            beginnings: Vec::new(),
            seeds: FxHashMap::default(),
            probes: Probes::default(),
            single_rules: Vec::new(),
            answers: FxHashMap::default(),
            program: Program::default(),
            space: 0,
            statistics: Statistics::new(grammar.rules.len()),
            profiling: false,
        }
    }

    fn forget(&mut self, cut: Cut) {
        let statistics = std::mem::take(&mut self.statistics);
        let (leniency, profiling) = (self.leniency, self.profiling);
        let probes = std::mem::take(&mut self.probes).without_signs();
        *self = Automaton {
            cut,
            statistics,
            leniency,
            profiling,
            probes,
            packs_loosely: self.packs_loosely,
            stand_ins: std::mem::take(&mut self.stand_ins),
            ..Automaton::new(self.grammar, self.guide)
        };
    }

    pub fn lenient(grammar: &'g PreparedGrammar, leniency: Leniency) -> Self {
        Automaton { leniency, ..Automaton::new(grammar, Guide::Words) }
    }

    /// An automaton that knows no units, and so passes over each `order` and `count`.
    pub fn without_units(grammar: &'g PreparedGrammar) -> Self {
        let mut automaton = Automaton::new(grammar, Guide::Words);
        automaton.unifier.has_units = false;
        automaton
    }

    /// Whether it has met a unit whose label leaves open what `order` and `count` ask of it.
    pub fn has_open_labels(&self) -> bool {
        !self.answers.is_empty()
    }

    /// Keeps memory bounded over many sentences. No chart may be in use.
    pub fn trim(&mut self) {
        // The large signs of an open hierarchy seldom come again, and fresh memory is slow.
        let most_edges = if self.grammar.signature.is_open() { 600_000 } else { 750_000 };
        if self.space > most_edges * Meter::EDGE {
            self.forget(self.cut);
        }
    }

    /// Starts afresh, keeping twice as many levels of every meaning, and in the end all of them.
    pub fn keep_more_meaning(&mut self) {
        self.forget(match self.cut {
            Cut::Meaning(feature, levels) if levels < 32 => Cut::Meaning(feature, (levels * 2).max(1)),
            _ => Cut::Nothing,
        });
    }

    pub fn state(&self, id: u32) -> &State {
        self.tables.state(&self.states, id)
    }

    /// The moves of a bundle, or of [`ALL_RULES`], when it takes a category as its next daughter.
    #[inline]
    pub fn transition(&mut self, bundle: u32, category: u32, meter: &mut Meter) -> Result<Moves, Stop> {
        let known = match bundle {
            ALL_RULES => self.beginnings.get(category as usize).and_then(Option::as_ref),
            _ => self.transitions.get(&(bundle, category)),
        };
        match known {
            Some(moves) => Ok(moves.clone()),
            None => self.learn_transition(bundle, category, meter),
        }
    }

    fn learn_transition(&mut self, bundle: u32, category: u32, meter: &mut Meter) -> Result<Moves, Stop> {
        let members =
            if bundle == ALL_RULES { &self.tables.all_rules } else { &self.bundles[bundle].members };
        let daughter = &self.categories[category];
        let wanting = members.wanting(if self.leniency >= Leniency::Category && !daughter.key.is_bare() {
            SignKey::ANY
        } else {
            daughter.key
        });
        let candidates: smallvec::SmallVec<[u32; 16]> = wanting
            .filter(|&state| self.leniency >= Leniency::Clash || self.may_take(state, category))
            .collect();
        let mut moves = std::mem::take(&mut self.new_moves);
        for state in candidates {
            if self.leniency >= Leniency::Clash || self.passes_learned_paths(state, category) {
                self.step(state, category, &mut moves, meter)?;
            }
        }
        let moves = self.remember(moves, meter);
        if bundle == ALL_RULES {
            self.beginnings.resize(self.categories.items().len(), None);
            self.beginnings[category as usize] = Some(moves.clone());
        } else {
            self.transitions.insert((bundle, category), moves.clone());
        }
        Ok(moves)
    }

    /// The keys of the categories that a bundle may want.
    pub fn wanted(&self, bundle: u32) -> &SignKeys {
        if self.leniency >= Leniency::Category { &SignKeys::ALL } else { &self.bundles[bundle].wanted }
    }

    pub fn want(&self, bundle: u32) -> Want {
        let only = if let &[(_, only)] = self.bundles[bundle].members.all() { only } else { u32::MAX };
        Want { bundle, only, keys: self.wanted(bundle).folded() }
    }

    #[inline(always)]
    pub fn may_want(&self, want: &Want, category: u32, key: SignKey) -> bool {
        if self.leniency >= Leniency::Category {
            return true;
        }
        let is_strict = self.leniency < Leniency::Clash;
        if want.keys >> (key.0 % 64) & 1 == 0 || is_strict && self.probes.rule_out(want.only, category) {
            return false;
        }
        let (bundle, quick_check) = (&self.bundles[want.bundle], &self.tables.quick_check);
        bundle.wanted.contains(key)
            && (!is_strict || quick_check.may_unify(&bundle.vector, &self.categories[category].vector))
    }

    #[inline]
    pub fn may_take(&self, state: u32, category: u32) -> bool {
        let (state, category) = (self.state(state), &self.categories[category]);
        state.wants.matches(category.key)
            && self.tables.quick_check.may_unify(&state.vector, &category.vector)
    }

    /// The move that makes a category of an entry or a bare string. Its inputs are the literals.
    pub fn seed(&mut self, seed: Seed, meter: &mut Meter) -> Result<Moves, Stop> {
        if let Some(moves) = self.seeds.get(&seed) {
            return Ok(moves.clone());
        }
        let moves = self.add_seed(seed, None, meter)?;
        let moves = self.remember(moves, meter);
        self.seeds.insert(seed, moves.clone());
        Ok(moves)
    }

    /// The category that results once the chart has answered its questions about positions.
    pub fn answer(
        &mut self,
        target: Target,
        answers: Answers,
        meter: &mut Meter,
    ) -> Result<Option<Move>, Stop> {
        let key = (target, answers);
        if let Some(&step) = self.answers.get(&key) {
            return Ok(step);
        }
        // No goal with a choice runs, so there is at most one.
        let step = self.apply_answers(target, &key.1, meter)?.pop();
        self.occupy(6, meter);
        self.answers.insert(key, step);
        Ok(step)
    }

    /// Stores moves grouped by their program, and gathers their states into bundles. Nothing is sorted by id:
    /// ids depend on the sentences parsed earlier, and the order of readings must not.
    fn remember(&mut self, mut moves: Vec<Move>, meter: &mut Meter) -> Moves {
        let start = self.moves.len() as u32;
        let mut programs: SmallVec<[u32; 8]> = SmallVec::new();
        moves
            .iter()
            .for_each(|step| programs.extend((!programs.contains(&step.program)).then_some(step.program)));
        let rank = |program: u32| programs.iter().position(|&known| known == program);
        let mut states: SmallVec<[_; 8]> = SmallVec::new();
        moves.retain(|step| {
            let Target::State(id) = step.target else { return true };
            states.push((step.program, self.state(id).anchor(), id));
            false
        });
        states.sort_by_key(|&(program, anchor, _)| (rank(program), anchor));
        for alike in states.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
            let bundle = self.bundle(alike.iter().map(|state| state.2), alike[0].1);
            moves.push(Move { program: alike[0].0, target: Target::Bundle(bundle), application: 0 });
        }
        moves.sort_by_key(|step| rank(step.program));
        self.occupy(4 + 2 * moves.len() + states.len(), meter);
        self.moves.make_room(moves.len());
        self.moves.append(&mut moves);
        self.new_moves = moves;
        start..self.moves.len() as u32
    }

    pub fn bundle(&mut self, states: impl Iterator<Item = u32>, anchor: Option<Anchor>) -> u32 {
        let members = StatesByKey::new(states.map(|id| (self.state(id).wants, id)));
        let hash = pool::hash(&members);
        let known = self.bundles.find(hash, |bundle| bundle.members == members);
        known.unwrap_or_else(|| {
            let vector = QuickVector::any_of(members.all().iter().map(|member| &self.state(member.1).vector));
            let backbone = self.tables.first_follow.as_ref().map(|first_follow| &first_follow.backbone);
            let needs_gap =
                backbone.zip(anchor.filter(|it| !it.side.touches)).is_some_and(|(backbone, anchor)| {
                    members
                        .all()
                        .iter()
                        .all(|it| self.state(it.1).needs_gap(&self.grammar.signature, backbone, anchor))
                });
            self.bundles.add(hash, Bundle::new(backbone, members, vector, anchor, needs_gap))
        })
    }

    /// The bundle of one rule before its first daughter.
    pub fn single_rule(&mut self, rule: u32) -> u32 {
        self.single_rules.resize(self.tables.rules.len(), None);
        let bundle =
            self.single_rules[rule as usize].unwrap_or_else(|| self.bundle([rule].into_iter(), None));
        *self.single_rules[rule as usize].insert(bundle)
    }

    fn occupy(&mut self, space: usize, meter: &mut Meter) {
        self.space += space;
        meter.occupy(space);
    }
}
