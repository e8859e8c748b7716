//! Builds every category that the grammar can build, bottom-up and without words, as abstractions.
//!
//! A rule asks for one daughter at a time, through a [`Slot`]. The items that fill a slot and have the same
//! effect on the rest of the rule form one [`Filler`], so a rule is continued once for all of them.

mod detached;
mod entries;
mod fill;
mod flags;
mod members;
mod mother;
mod overflow;
mod progress;
mod step;

use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use vorfeld_engine::{Feature, Type, Unifier};

use self::flags::{Flags, Level};
use self::progress::Suspended;
use super::abstraction::abstractor::Detail;
use super::abstraction::{AbstractValue, Abstraction, Category, Selected};
use super::findings::{Overflow, Producer, Unclosed};
use super::profile::GrammarProfile;
use super::profile::kept::Categories;

/// The cost of each kind of work. The unit is one quick test of two abstractions.
const UNIFICATION: usize = 40;
const SEARCH_STEP: usize = 5;
const NEW_ABSTRACTION: usize = 200;
/// What the assumed fillers may cost, beyond a quarter of what the real ones have.
const ASSUMING_BUDGET: usize = 100_000;

/// The chart has run out of its budget.
struct TooLarge;
type Budgeted<T = ()> = Result<T, TooLarge>;

#[derive(Clone)]
pub(crate) struct Precision {
    pub(crate) detail: Detail,
    /// For each rule, whether its mother gets all the values that it shares with the daughters. A coarse rule
    /// gets them only from silent daughters, and from those that hand up a list or a term.
    pub(crate) is_exact: Vec<bool>,
    /// The lists whose members only entries keep. In a phrase, all that is known is whether they are closed.
    pub(crate) cut_in_phrases: Vec<Feature>,
    /// Whether phrases record whose arguments they select, so that a loop can be blamed on an entry.
    pub(crate) traces_blame: bool,
    pub(crate) budget: usize,
}

/// A category that can be built.
pub(crate) struct Item {
    pub(crate) category: Arc<Category>,
    pub(crate) flags: Flags,
    /// What built it first, and the class of the entry that it was then a projection of.
    pub(crate) producer: Producer,
    pub(crate) class: Option<usize>,
    pub(crate) is_real: bool,
}

/// A wanted category. The roots of its abstraction are the sign, and the values that the rest of the rule shares.
pub(crate) struct Slot {
    pub(crate) category: Arc<Category>,
    demand: Demand,
    pub(crate) fillers: Vec<usize>,
    waiting: Vec<usize>,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
struct Demand {
    level: Level,
    /// The valence lists that the rule takes apart.
    consumed: u64,
    /// Whether an item with words leaves the shared values as they are.
    is_coarse: bool,
}

/// The items that fill a slot with the same effect. The roots of its abstraction are the slot's shared values
/// as they then are; it has none if they do not change.
pub(crate) struct Filler {
    category: Arc<Category>,
    pub(crate) flags: Flags,
    pub(crate) items: Vec<usize>,
}

/// A rule that waits for a daughter.
pub(crate) struct Partial {
    pub(crate) rule: usize,
    pub(crate) slot: usize,
    /// How many daughters it has found, and the one that it waits for, as that is written.
    pub(crate) found: usize,
    pub(crate) daughter: usize,
    /// It keeps the slot's shared values.
    progress: Suspended,
    pub(crate) is_real: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Target {
    Filler(usize),
    Slot(usize),
}

/// How the meaning of a phrase compares with that of a part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Margin {
    AtLeast(i32),
    Unbounded,
    /// Another link compares them.
    Elsewhere,
}

/// Leads from a phrase to a daughter, or to an argument whose meaning is compared with this phrase's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Link {
    pub(crate) from: usize,
    pub(crate) to: Target,
    pub(crate) rule: usize,
    /// As it is written, so all members of a `...List` count as one.
    pub(crate) daughter: Option<usize>,
    pub(crate) margin: Margin,
    /// None if the phrase has a word besides the daughter's. Otherwise the fewest letters that it adds, which
    /// only a lexical rule can do.
    pub(crate) added_letters: Option<i32>,
    /// It leads to a member of a list, whose meaning counts as compared from here on.
    pub(crate) is_to_member: bool,
    pub(crate) keeps_seed: bool,
    /// The class of the marker that applies to the daughter.
    pub(crate) marker: Option<usize>,
    /// The traced arguments that the daughter fills.
    pub(crate) fills: Vec<Selected>,
    /// An entry that selects it.
    pub(crate) selector: Option<usize>,
    /// The closed lists that are no longer in the phrase than in the daughter, and those that are shorter.
    pub(crate) no_longer: u64,
    pub(crate) shorter: u64,
    pub(crate) is_real: bool,
}

/// A rule takes apart a valence list that an entry has left open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct OpenList {
    pub(crate) class: usize,
    pub(crate) list: usize,
    pub(crate) slot: usize,
}

enum Task {
    Item(usize),
    Slot(usize),
    Continue { partial: usize, filler: usize },
    EndLists { progress: Rc<Suspended>, goes_on: Vec<bool> },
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
pub(crate) struct Chart {
    pub(crate) items: Vec<Item>,
    pub(crate) slots: Vec<Slot>,
    pub(crate) fillers: Vec<Filler>,
    pub(crate) partials: Vec<Partial>,
    pub(crate) links: Vec<Link>,
    pub(crate) open_lists: Vec<OpenList>,
    /// For each class its item, and for each `start` its slot.
    pub(crate) entries: Vec<usize>,
    pub(crate) starts: Vec<usize>,
    /// For each class, the slot of each argument.
    pub(crate) arguments: Vec<Vec<usize>>,
    /// For each rule, whether real phrases complete it.
    pub(crate) applies: Vec<bool>,
    pub(crate) unclosed: Vec<Option<Unclosed>>,
    /// For each rule, whether making it exact would change anything.
    pub(crate) is_coarse: Vec<bool>,
    /// Whether a link depends on the control margin that was assumed.
    pub(crate) relies_on_control: bool,
    /// Whether a member of a cut list has been deferred, so that any deferred sign may be one.
    defers_member: bool,
}

struct Builder<'a, 'g> {
    profiles: &'a GrammarProfile<'a, 'g>,
    precision: &'a Precision,
    /// What is kept of a rule's mother.
    phrase_detail: Rc<Detail>,
    /// The [`Chart::control_margin`] that is assumed.
    control_margin: Option<i32>,
    /// A rule that has cut a list whose tail was still to be raised.
    cuts_raised_tail: Option<usize>,
    chart: Chart,
    tasks: VecDeque<Task>,
    categories: Categories,
    item_ids: FxHashMap<(*const Category, Flags), usize>,
    slot_ids: FxHashMap<(*const Category, Demand), usize>,
    slots_of_types: FxHashMap<Type, usize>,
    filler_ids: FxHashMap<(usize, *const Category, Flags), usize>,
    /// The index of the first link with each hash.
    known_links: FxHashMap<u64, usize>,
    item_index: Index,
    slot_index: Index,
    /// False once fillers are assumed for the daughters that nothing fills.
    is_real: bool,
    spent: usize,
    budget: usize,
}

impl Chart {
    /// Assumes this [`Chart::control_margin`], and adds its cost to `spent`.
    pub(crate) fn build(
        profiles: &GrammarProfile,
        precision: &Precision,
        control_margin: Option<i32>,
        spent: &mut usize,
    ) -> Result<Chart, Overflow> {
        let mut builder = Builder::new(profiles, precision, control_margin);
        let result = builder.build();
        // A goal that overflows the unifier costs about as much as a full chart.
        *spent += if result.is_ok() { builder.spent } else { precision.budget };

        result.map_err(|TooLarge| builder.chart.overflow(profiles))?;
        profiles.categories.replace(builder.categories);
        Ok(builder.chart)
    }

    /// The rules that wait at a slot.
    pub(crate) fn rules_at(&self, slot: usize) -> impl Iterator<Item = usize> {
        self.slots[slot].waiting.iter().map(|&partial| self.partials[partial].rule)
    }

    pub(crate) fn fillers_of(&self, slot: usize) -> impl Iterator<Item = &Filler> {
        self.slots[slot].fillers.iter().map(|&filler| &self.fillers[filler])
    }
}

fn find(categories: &Categories, abstraction: &Abstraction, digest: u64) -> Option<Arc<Category>> {
    categories.get(&digest)?.iter().find(|it| it.abstraction == *abstraction).cloned()
}

impl<'a, 'g> Builder<'a, 'g> {
    fn new(
        profiles: &'a GrammarProfile<'a, 'g>,
        precision: &'a Precision,
        control_margin: Option<i32>,
    ) -> Self {
        let mut phrase_detail = precision.detail.clone();
        if let Some(bounds) = &mut phrase_detail.bounds {
            bounds.lengths.extend(precision.cut_in_phrases.iter().map(|&list| (list, 0)));
        }
        let (tasks, categories, item_ids, slot_ids, filler_ids, item_index, slot_index) = Default::default();
        let none = vec![false; profiles.rules.len()];
        Builder {
            profiles,
            precision,
            phrase_detail: Rc::new(phrase_detail),
            control_margin,
            cuts_raised_tail: None,
            chart: Chart {
                applies: none.clone(),
                is_coarse: none,
                unclosed: vec![None; profiles.rules.len()],
                ..Chart::default()
            },
            tasks,
            categories,
            item_ids,
            slot_ids,
            slots_of_types: FxHashMap::default(),
            filler_ids,
            item_index,
            slot_index,
            is_real: true,
            spent: 0,
            budget: precision.budget,
            known_links: FxHashMap::default(),
        }
    }

    fn build(&mut self) -> Budgeted {
        let mut unifier = self.profiles.context.unifier();
        self.begin(&mut unifier)?;
        self.run(&mut unifier)?;
        self.compare_detached(&mut unifier)?;
        // The proof is complete by now, so the rest may be left unfinished.
        (self.is_real, self.budget) = (false, self.spent + ASSUMING_BUDGET + self.spent / 4);
        let _ = self.assume_fillers(&mut unifier);
        Ok(())
    }

    /// A rule that feeds itself is a mistake even before any entry reaches it, and a rule that waits only for
    /// one that never applies is not at fault. To find both, fillers are assumed for unfilled daughters.
    fn assume_fillers(&mut self, unifier: &mut Unifier<'g>) -> Budgeted {
        let mut done = 0;
        while done < self.chart.partials.len() {
            let round = done..self.chart.partials.len();
            done = round.end;
            for partial in round {
                self.assume_filler(unifier, partial)?;
            }
            self.run(unifier)?;
        }
        Ok(())
    }

    fn spend(&mut self, cost: usize) -> Budgeted {
        self.spent += cost + self.profiles.context.effort.take() * SEARCH_STEP;
        if self.spent > self.budget || self.profiles.context.is_cancelled() { Err(TooLarge) } else { Ok(()) }
    }

    fn run(&mut self, unifier: &mut Unifier<'g>) -> Budgeted {
        while let Some(task) = self.tasks.pop_front() {
            match task {
                Task::Item(item) => {
                    let key = self.key(&self.chart.items[item].category.abstraction);
                    self.item_index.add(key, item);
                    for slot in self.slot_index.candidates(key) {
                        self.fill(unifier, slot, item)?;
                    }
                }
                Task::Slot(slot) => {
                    let key = self.key(&self.chart.slots[slot].category.abstraction);
                    self.slot_index.add(key, slot);
                    for item in self.item_index.candidates(key) {
                        self.fill(unifier, slot, item)?;
                    }
                }
                Task::Continue { partial, filler } => self.resume(unifier, partial, filler)?,
                Task::EndLists { progress, goes_on } => self.end_lists(unifier, &progress, &goes_on)?,
            }
        }
        Ok(())
    }

    /// Runs `step` once for each way in which the goals that it wakes can be solved.
    fn for_each_solution(
        &mut self,
        unifier: &mut Unifier<'g>,
        mut step: impl FnMut(&mut Self, &mut Unifier<'g>) -> Budgeted,
    ) -> Budgeted {
        unifier.begin();
        loop {
            step(self, unifier)?;
            if !unifier.retry() {
                return if unifier.has_overflowed() { Err(TooLarge) } else { Ok(()) };
            }
        }
    }

    fn key(&self, abstraction: &Abstraction) -> Option<Type> {
        match abstraction.root() {
            AbstractValue::Typed(ty, _) if self.profiles.context.grammar.signature.is_leaf(*ty) => Some(*ty),
            _ => None,
        }
    }

    fn category(&mut self, abstraction: Abstraction) -> Budgeted<Arc<Category>> {
        let digest = FxBuildHasher.hash_one(&abstraction);
        if let Some(known) = self.known_category(&abstraction, digest)? {
            return Ok(known);
        }
        let earlier = find(&self.profiles.categories.borrow(), &abstraction, digest);
        let signature = &self.profiles.context.grammar.signature;
        let category =
            earlier.or_else(|| abstraction.intern(digest, signature).map(Arc::new)).ok_or(TooLarge)?;
        self.categories.entry(digest).or_default().push(category.clone());
        Ok(category)
    }

    /// The same for a category of an earlier chart.
    fn adopt(&mut self, category: &Arc<Category>) -> Budgeted<Arc<Category>> {
        Ok(self.known_category(&category.abstraction, category.digest)?.unwrap_or_else(|| {
            self.categories.entry(category.digest).or_default().push(category.clone());
            category.clone()
        }))
    }

    /// If there is none, it spends what making one costs.
    fn known_category(&mut self, abstraction: &Abstraction, digest: u64) -> Budgeted<Option<Arc<Category>>> {
        let known = find(&self.categories, abstraction, digest);
        let making = if known.is_some() { 0 } else { NEW_ABSTRACTION + abstraction.values.len() * 10 };
        self.spend(abstraction.values.len() * 2 + making).map(|()| known)
    }

    fn add_item(
        &mut self,
        category: Arc<Category>,
        flags: Flags,
        producer: Producer,
        class: Option<usize>,
    ) -> usize {
        let items = &mut self.chart.items;
        *self.item_ids.entry((Arc::as_ptr(&category), flags)).or_insert_with(|| {
            self.tasks.push_back(Task::Item(items.len()));
            items.push(Item { category, flags, producer, class, is_real: self.is_real });
            items.len() - 1
        })
    }

    fn add_slot(&mut self, abstraction: Abstraction, demand: Demand) -> Budgeted<usize> {
        self.category(abstraction).map(|category| self.slot_for(category, demand))
    }

    fn slot_for(&mut self, category: Arc<Category>, demand: Demand) -> usize {
        let slots = &mut self.chart.slots;
        *self.slot_ids.entry((Arc::as_ptr(&category), demand)).or_insert_with(|| {
            self.tasks.push_back(Task::Slot(slots.len()));
            slots.push(Slot { category, demand, fillers: Vec::new(), waiting: Vec::new() });
            slots.len() - 1
        })
    }

    fn add_filler(
        &mut self,
        slot: usize,
        abstraction: Abstraction,
        flags: Flags,
        item: Option<usize>,
    ) -> Budgeted {
        let category = self.category(abstraction)?;
        let Chart { fillers, slots, .. } = &mut self.chart;
        let filler = *self.filler_ids.entry((slot, Arc::as_ptr(&category), flags)).or_insert_with(|| {
            let filler = fillers.len();
            fillers.push(Filler { category, flags, items: Vec::new() });
            slots[slot].fillers.push(filler);
            self.tasks.extend(slots[slot].waiting.iter().map(|&partial| Task::Continue { partial, filler }));
            filler
        });
        fillers[filler].items.extend(item);
        Ok(())
    }

    fn add_link(&mut self, link: Link) {
        let next = self.chart.links.len();
        let first = *self.known_links.entry(FxBuildHasher.hash_one(&link)).or_insert(next);
        if !self.chart.links[first..].contains(&link) {
            self.chart.links.push(link);
        }
    }

    fn add_partial(&mut self, partial: Partial) {
        let (id, slot) = (self.chart.partials.len(), &mut self.chart.slots[partial.slot]);
        slot.waiting.push(id);
        self.tasks.extend(slot.fillers.iter().map(|&filler| Task::Continue { partial: id, filler }));
        self.chart.partials.push(partial);
    }
}
