//! Builds every category that the grammar can build, bottom-up and without words, as shapes.
//!
//! A rule asks for one daughter at a time, through a [`Slot`]. The items that fill a slot and have the same
//! effect on the rest of the rule form one [`Filler`], so a rule is continued once for all of them.

mod fill;
mod seed;
mod step;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use vorfeld_engine::{Machine, Structure, Type};

use super::outline::Detail;
use super::shape::{Cell, Model, Noted, Selected, Shape};
use super::survey::Survey;

/// What things cost, in quick tests of two shapes.
const UNIFICATION: usize = 40;
const SEARCH_STEP: usize = 5;
const NEW_SHAPE: usize = 200;

/// The chart has run out of its budget.
pub(super) struct TooLarge;
type Outcome<T = ()> = Result<T, TooLarge>;

#[derive(Clone)]
pub(super) struct Precision {
    pub(super) detail: Detail,
    /// For each rule, whether its mother learns all that its daughters have to say. Otherwise it learns only
    /// from silent daughters, and from those that hand up a list or a term.
    pub(super) is_exact: Vec<bool>,
    pub(super) budget: usize,
}

/// What phrases carry besides their category.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Traits {
    pub(super) is_silent: bool,
    /// The class of the marker that it is, until it has taken its argument.
    pub(super) marker: Option<usize>,
    /// Of a supposed filler that selects a sister. Nothing is known of it, so it closes no loop.
    pub(super) is_invented: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Maker {
    Class(usize),
    Rule(usize),
}

/// A category that can be built.
pub(super) struct Item {
    pub(super) model: Rc<Model>,
    pub(super) traits: Traits,
    /// What made it first, and the entry whose lists it had then.
    pub(super) maker: Maker,
    pub(super) class: Option<usize>,
    pub(super) is_real: bool,
}

/// A wanted category. The roots of its shape are the sign, and the values that the rest of the rule shares.
pub(super) struct Slot {
    pub(super) model: Rc<Model>,
    demand: Demand,
    pub(super) fillers: Vec<usize>,
    waiting: Vec<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Demand {
    /// The valence lists that the rule takes apart.
    consumed: u64,
    /// Whether spoken items need not say what the shared values are.
    is_lax: bool,
}

/// The roots of its shape are the values of the slot's shared ones, or none.
pub(super) struct Filler {
    model: Rc<Model>,
    pub(super) traits: Traits,
    pub(super) items: Vec<usize>,
}

/// A rule that waits for a daughter.
pub(super) struct Partial {
    pub(super) rule: usize,
    pub(super) slot: usize,
    /// The fillers so far, in the order of the rule's profile.
    pub(super) found: Vec<usize>,
    /// Its roots are those of the rule, the slot's shared values, and the noted values.
    structure: Rc<Structure>,
    notes: Vec<Noted<usize>>,
    pub(super) is_real: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Filler(usize),
    Slot(usize),
}

/// How the meaning of a phrase compares with that of a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Gap {
    AtLeast(i32),
    Unbounded,
    /// Another link compares them.
    Elsewhere,
}

/// Leads from a phrase to a daughter, or to an argument whose meaning is accounted for here.
#[derive(Clone, Debug)]
pub(super) struct Link {
    pub(super) from: usize,
    pub(super) to: Target,
    pub(super) rule: usize,
    pub(super) daughter: Option<usize>,
    pub(super) gap: Gap,
    /// The phrase has no words but the daughter's.
    pub(super) is_quiet: bool,
    pub(super) keeps_seed: bool,
    /// The class of the marker that applies to the daughter.
    pub(super) marker: Option<usize>,
    /// The traced arguments that the daughter fills.
    pub(super) fills: Vec<Selected>,
    /// An entry that selects it.
    pub(super) selector: Option<usize>,
    /// The closed lists that are no longer in the phrase than in the daughter, and those that are shorter.
    pub(super) no_longer: u64,
    pub(super) shorter: u64,
    pub(super) is_real: bool,
}

/// A rule takes apart a valence list that an entry has left open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct OpenList {
    pub(super) class: usize,
    pub(super) list: usize,
    pub(super) slot: usize,
}

enum Task {
    Item(usize),
    Slot(usize),
    Continue { partial: usize, filler: usize },
}

/// Items or slots, by their type if it is a most specific one.
#[derive(Default)]
struct Index {
    by_type: FxHashMap<Option<Type>, Vec<usize>>,
    all: Vec<usize>,
}

impl Index {
    fn add(&mut self, key: Option<Type>, id: usize) {
        self.by_type.entry(key).or_default().push(id);
        self.all.push(id);
    }

    fn candidates(&self, key: Option<Type>) -> Vec<usize> {
        match key {
            Some(_) => {
                [key, None].iter().filter_map(|key| self.by_type.get(key)).flatten().copied().collect()
            }
            None => self.all.clone(),
        }
    }
}

#[derive(Default)]
pub(super) struct Chart {
    pub(super) items: Vec<Item>,
    pub(super) slots: Vec<Slot>,
    pub(super) fillers: Vec<Filler>,
    pub(super) partials: Vec<Partial>,
    pub(super) links: Vec<Link>,
    pub(super) open_lists: Vec<OpenList>,
    /// For each class, the slot of each argument.
    pub(super) arguments: Vec<Vec<usize>>,
    /// For each rule, whether real phrases complete it.
    pub(super) applies: Vec<bool>,
    /// For each rule, whether making it exact would change anything.
    pub(super) is_lax: Vec<bool>,
}

struct Builder<'a, 'g> {
    survey: &'a Survey<'a, 'g>,
    precision: &'a Precision,
    chart: Chart,
    tasks: VecDeque<Task>,
    models: FxHashMap<Shape, Rc<Model>>,
    item_ids: FxHashMap<(*const Model, Traits), usize>,
    slot_ids: FxHashMap<(*const Model, Demand), usize>,
    filler_ids: FxHashMap<(usize, *const Model, Traits), usize>,
    item_index: Index,
    slot_index: Index,
    /// False once the daughters that nothing fills are supposed to exist.
    is_real: bool,
    spent: usize,
}

impl Chart {
    pub(super) fn build(survey: &Survey, precision: &Precision) -> Outcome<Chart> {
        let (tasks, models, item_ids, slot_ids, filler_ids, item_index, slot_index) = Default::default();
        let mut builder = Builder {
            survey,
            precision,
            chart: Chart {
                applies: vec![false; survey.rules.len()],
                is_lax: vec![false; survey.rules.len()],
                ..Chart::default()
            },
            tasks,
            models,
            item_ids,
            slot_ids,
            filler_ids,
            item_index,
            slot_index,
            is_real: true,
            spent: 0,
        };
        let mut machine = survey.context.machine();
        builder.seed(&mut machine)?;
        // Generation can loop while it looks for a phrase that does not exist, and a rule that feeds itself is
        // a mistake even before the lexicon reaches it. So unfilled daughters are supposed, one round at a time.
        let mut supposed = 0;
        while !builder.tasks.is_empty() {
            builder.run(&mut machine)?;
            builder.is_real = false;
            for partial in supposed..builder.chart.partials.len() {
                builder.suppose(&mut machine, partial)?;
            }
            supposed = builder.chart.partials.len();
        }
        builder.settle_last_debts(&mut machine)?;
        Ok(builder.chart)
    }

    /// The rules that wait at a slot.
    pub(super) fn rules_at(&self, slot: usize) -> impl Iterator<Item = usize> {
        self.slots[slot].waiting.iter().map(|&partial| self.partials[partial].rule)
    }

    pub(super) fn fillers_of(&self, slot: usize) -> impl Iterator<Item = &Filler> {
        self.slots[slot].fillers.iter().map(|&filler| &self.fillers[filler])
    }
}

impl<'g> Builder<'_, 'g> {
    fn spend(&mut self, cost: usize) -> Outcome {
        self.spent += cost + self.survey.context.effort.take() * SEARCH_STEP;
        if self.spent > self.precision.budget { Err(TooLarge) } else { Ok(()) }
    }

    fn run(&mut self, machine: &mut Machine<'g>) -> Outcome {
        while let Some(task) = self.tasks.pop_front() {
            match task {
                Task::Item(item) => {
                    let key = self.key(&self.chart.items[item].model.shape);
                    self.item_index.add(key, item);
                    for slot in self.slot_index.candidates(key) {
                        self.fill(machine, slot, item)?;
                    }
                }
                Task::Slot(slot) => {
                    let key = self.key(&self.chart.slots[slot].model.shape);
                    self.slot_index.add(key, slot);
                    for item in self.item_index.candidates(key) {
                        self.fill(machine, slot, item)?;
                    }
                }
                Task::Continue { partial, filler } => self.resume(machine, partial, filler)?,
            }
        }
        Ok(())
    }

    fn key(&self, shape: &Shape) -> Option<Type> {
        match shape.root() {
            Cell::Typed(ty, _) if self.survey.context.grammar.signature.is_leaf(*ty) => Some(*ty),
            _ => None,
        }
    }

    fn model(&mut self, shape: Shape) -> Outcome<Rc<Model>> {
        self.spend(shape.cells.len() * 2)?;
        if let Some(model) = self.models.get(&shape) {
            return Ok(model.clone());
        }
        self.spend(NEW_SHAPE + shape.cells.len() * 10)?;
        let model =
            Rc::new(shape.clone().into_model(&self.survey.context.grammar.signature).ok_or(TooLarge)?);
        self.models.insert(shape, model.clone());
        Ok(model)
    }

    fn add_item(
        &mut self,
        shape: Shape,
        traits: Traits,
        maker: Maker,
        class: Option<usize>,
    ) -> Outcome<usize> {
        let model = self.model(shape)?;
        let items = &mut self.chart.items;
        Ok(*self.item_ids.entry((Rc::as_ptr(&model), traits)).or_insert_with(|| {
            self.tasks.push_back(Task::Item(items.len()));
            items.push(Item { model, traits, maker, class, is_real: self.is_real });
            items.len() - 1
        }))
    }

    fn add_slot(&mut self, shape: Shape, demand: Demand) -> Outcome<usize> {
        let model = self.model(shape)?;
        let slots = &mut self.chart.slots;
        Ok(*self.slot_ids.entry((Rc::as_ptr(&model), demand)).or_insert_with(|| {
            self.tasks.push_back(Task::Slot(slots.len()));
            slots.push(Slot { model, demand, fillers: Vec::new(), waiting: Vec::new() });
            slots.len() - 1
        }))
    }

    fn add_filler(&mut self, slot: usize, shape: Shape, traits: Traits, item: Option<usize>) -> Outcome {
        let model = self.model(shape)?;
        let Chart { fillers, slots, .. } = &mut self.chart;
        let filler = *self.filler_ids.entry((slot, Rc::as_ptr(&model), traits)).or_insert_with(|| {
            let filler = fillers.len();
            fillers.push(Filler { model, traits, items: Vec::new() });
            slots[slot].fillers.push(filler);
            self.tasks.extend(slots[slot].waiting.iter().map(|&partial| Task::Continue { partial, filler }));
            filler
        });
        fillers[filler].items.extend(item);
        Ok(())
    }

    fn add_partial(&mut self, partial: Partial) {
        let (id, slot) = (self.chart.partials.len(), &mut self.chart.slots[partial.slot]);
        slot.waiting.push(id);
        self.tasks.extend(slot.fillers.iter().map(|&filler| Task::Continue { partial: id, filler }));
        self.chart.partials.push(partial);
    }
}
