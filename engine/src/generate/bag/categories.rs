//! The first pass: every category that the words can build, whichever predications they use.
//!
//! A predication may be used twice here. Edges are visited by the fewest predications that they need, and none is
//! kept that needs more than the input has. So the pass ends if every loop uses up a predication.
//!
//! For an MRS the smallest categories are visited first. A list that a word leaves open takes any phrases, so most
//! large categories are nonsense, and a pass that is cut short still has the plain sentences.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::input::{Beginnings, Coverage, History, Input};
use crate::forest::{Derivation, NONE};
use crate::positions::Wide;
use crate::rules::{Automaton, Move, Target};
use crate::support::{Meter, Pool, Stop};
use crate::types::Symbol;

/// One way to make an edge of this chart.
pub(in crate::generate) struct CategoryStep {
    pub edge: u32,
    /// That of a word has the number which the input has given it.
    pub derivation: Derivation,
    /// The predications that the word or the rule itself brings.
    pub own: Coverage,
}

#[derive(Default)]
pub(in crate::generate) struct CategoryChart {
    /// For each edge, its category, half-applied rule or sentence.
    pub targets: Vec<Target>,
    pub steps: Vec<CategoryStep>,
    /// For each edge, its id in `all_histories`.
    histories: Vec<u32>,
    all_histories: Pool<History>,
}

/// A state or a category that has been visited.
#[derive(Clone, Copy)]
struct Item {
    id: u32,
    /// A rule without a daughter has none.
    edge: u32,
    history: u32,
    /// Of the category, or of the daughter that the state wants next.
    index_name: Option<Symbol>,
}

/// Items by the predications that they are known to use, in the order in which those first came.
#[derive(Default)]
struct Items {
    groups: Vec<(Wide, Vec<Item>)>,
    places: FxHashMap<Wide, usize>,
}

impl Items {
    fn add(&mut self, used: Wide, item: Item) {
        let place = *self.places.entry(used).or_insert(self.groups.len());
        self.groups.extend((place == self.groups.len()).then(|| (used, Vec::new())));
        self.groups[place].1.push(item);
    }

    /// Those that can combine with an item which uses these predications.
    fn partners(&self, used: Wide, own: Item) -> impl Iterator<Item = Item> {
        let groups = self.groups.iter().filter(move |(theirs, _)| !theirs.meets(used));
        let may_unify = move |item: &Item| item.index_name.zip(own.index_name).is_none_or(|(a, b)| a == b);
        groups.flat_map(|(_, items)| items).copied().filter(may_unify)
    }
}

struct ChartBuilder<'a, 'g, I> {
    chart: CategoryChart,
    automaton: &'a mut Automaton<'g>,
    input: &'a I,
    /// How many different predications the input has, and how many in all.
    distinct: usize,
    size: usize,
    meter: Meter,
    /// [`NONE`] for an edge without a future.
    edges: FxHashMap<(Target, u32), u32>,
    /// For each edge, the fewest predications that it needs.
    sizes: Vec<usize>,
    /// Each edge after the bulk of its category, if that counts, and the predications that it needs.
    agenda: BinaryHeap<Reverse<(usize, usize, u32)>>,
    /// Whether only a part of the budget is left to it, as it is once a sentence has been found.
    is_hurried: bool,
    /// What each category becomes when its predications are matched with the input.
    claims: FxHashMap<u32, Rc<[(u32, Coverage)]>>,
    moves: FxHashMap<[u32; 2], Rc<[Move]>>,
}

impl CategoryChart {
    /// After a stop it holds what was found until then.
    pub fn fill(
        automaton: &mut Automaton,
        input: &impl Input,
        beginnings: Beginnings,
        meter: Meter,
    ) -> (CategoryChart, Option<Stop>) {
        let (chart, edges, sizes, agenda, is_hurried, claims, moves) = Default::default();
        let (distinct, size) = (input.wanted().0.len(), input.wanted().size());
        let mut builder = ChartBuilder {
            chart,
            automaton,
            input,
            distinct,
            size,
            meter,
            edges,
            sizes,
            agenda,
            is_hurried,
            claims,
            moves,
        };
        if input.is_tentative() {
            builder.hurry();
        }
        let stopped = builder.run(beginnings).err().map(|stop| match stop {
            Stop::Edges(_) | Stop::Time(_) if builder.is_hurried => Stop::Effort,
            other => other,
        });
        (builder.chart, stopped)
    }

    pub fn history(&self, edge: u32) -> &History {
        &self.all_histories[self.histories[edge as usize]]
    }
}

impl<I: Input> ChartBuilder<'_, '_, I> {
    fn run(&mut self, beginnings: Beginnings) -> Result<(), Stop> {
        let (mut states, mut categories) = (Items::default(), Items::default());
        for (state, used) in beginnings.rules {
            let history = self.chart.all_histories.intern(&History::using(used));
            states.add(used, self.item(Target::State(state), NONE, history));
        }
        for (word, category, history) in beginnings.words {
            let derivation = Derivation::new(word, NONE, NONE);
            self.add_claimed(Target::Category(category), derivation, (history.used, &history), 0)?;
        }
        while let Some(Reverse((_, size, edge))) = self.agenda.pop() {
            let (target, used) = (self.chart.targets[edge as usize], self.chart.history(edge).used);
            let item = self.item(target, edge, self.chart.histories[edge as usize]);
            self.meter.tick(5 * (states.groups.len() + categories.groups.len()))?;
            match target {
                _ if size > self.sizes[edge as usize] => {}
                Target::State(_) => {
                    states.add(used, item);
                    categories.partners(used, item).try_for_each(|category| self.combine(item, category))?;
                }
                Target::Category(_) => {
                    categories.add(used, item);
                    states.partners(used, item).try_for_each(|state| self.combine(state, item))?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn hurry(&mut self) {
        if !std::mem::replace(&mut self.is_hurried, true) {
            self.meter.hurry();
        }
    }

    fn item(&self, target: Target, edge: u32, history: u32) -> Item {
        let (id, structure, root) = match target {
            Target::State(id) => (id, &self.automaton.state(id).structure, 1),
            Target::Category(id) => (id, &self.automaton.categories[id].structure, 0),
            _ => return Item { id: NONE, edge, history, index_name: None },
        };
        Item { id, edge, history, index_name: self.input.index_name(structure, structure.root(root)) }
    }

    fn combine(&mut self, state: Item, category: Item) -> Result<(), Stop> {
        self.meter.tick(40)?;
        let size = self.sizes.get(state.edge as usize).unwrap_or(&0) + self.sizes[category.edge as usize];
        let (ids, is_first) = ([state.id, category.id], state.edge == NONE);
        let parts = [state, category].map(|item| &self.chart.all_histories[item.history]);
        let own = if is_first { parts[0].used } else { Wide::EMPTY };
        let Some(history) = self.input.join(self.automaton, ids, is_first, parts) else { return Ok(()) };
        if size > self.size
            || !self.automaton.may_take(state.id, category.id)
            || (I::HAS_HISTORIES && !self.automaton.passes_learned_paths(state.id, category.id))
        {
            return Ok(());
        }
        for step in self.moves(ids)?.iter() {
            let derivation = Derivation::new(step.application, state.edge, category.edge);
            self.add_claimed(step.target, derivation, (own, &history), size)?;
        }
        Ok(())
    }

    fn moves(&mut self, ids: [u32; 2]) -> Result<Rc<[Move]>, Stop> {
        if let Some(known) = self.moves.get(&ids) {
            return Ok(known.clone());
        }
        let mut moves = Vec::new();
        self.automaton.step(ids[0], ids[1], &mut moves, &mut self.meter)?;
        // Each tree is wanted once, whatever its goals chose.
        moves.sort_unstable_by_key(|step| (step.target, step.application));
        moves.dedup_by_key(|step| (step.target, step.application));
        let moves: Rc<[Move]> = moves.into();
        if I::HAS_HISTORIES {
            self.meter.occupy(Meter::EDGE / 2);
            self.moves.insert(ids, moves.clone());
        }
        Ok(moves)
    }

    /// `matched` are the predications that the word or rule was given beforehand, and `size` is the fewest that the
    /// daughters need.
    fn add_claimed(
        &mut self,
        target: Target,
        derivation: Derivation,
        (matched, history): (Wide, &History),
        size: usize,
    ) -> Result<(), Stop> {
        let history = self.chart.all_histories.intern(history);
        if let Target::Category(category) = target {
            for (claimed, mut own) in self.claimed(category)?.iter().cloned() {
                matched.iter().for_each(|index| own.0[index] += 1);
                self.add((Target::Category(claimed), history), derivation, own, size);
            }
        } else {
            let mut own = Coverage(smallvec::SmallVec::from_elem(0, self.distinct));
            matched.iter().for_each(|index| own.0[index] += 1);
            self.add((target, history), derivation, own, size);
        }
        Ok(())
    }

    fn claimed(&mut self, category: u32) -> Result<Rc<[(u32, Coverage)]>, Stop> {
        if let Some(known) = self.claims.get(&category) {
            return Ok(known.clone());
        }
        let mut claims = self.input.claims(self.automaton, category, &mut self.meter)?;
        claims.sort_unstable();
        claims.dedup();
        Ok(self.claims.entry(category).or_insert(claims.into()).clone())
    }

    fn add(&mut self, (target, history): (Target, u32), derivation: Derivation, own: Coverage, size: usize) {
        let size = size + own.size();
        if size > self.size {
            return;
        }
        self.meter.occupy(Meter::EDGE + own.0.len() / 8);
        let edge = *self.edges.entry((target, history)).or_insert_with(|| {
            if !self.input.has_future(self.automaton, target, &self.chart.all_histories[history]) {
                return NONE;
            }
            self.chart.targets.push(target);
            self.chart.histories.push(history);
            self.sizes.push(usize::MAX);
            self.sizes.len() as u32 - 1
        });
        if edge == NONE {
            return;
        }
        if size < self.sizes[edge as usize] {
            self.sizes[edge as usize] = size;
            let bulk = match target {
                Target::Category(id) if I::HAS_HISTORIES => {
                    self.automaton.categories[id].structure.cells.len()
                }
                _ => 0,
            };
            self.agenda.push(Reverse((bulk, size, edge)));
        }
        if I::HAS_HISTORIES && matches!(target, Target::Sentence(_)) {
            self.hurry();
        }
        self.chart.steps.push(CategoryStep { edge, derivation, own });
    }
}
