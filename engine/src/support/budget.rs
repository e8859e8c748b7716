//! Limits on one run.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A sentence may have this many words.
pub const MAX_WORDS: usize = 512;

/// The steps in which a meaning must be beta-reduced.
pub(crate) const MAX_REDUCTION_STEPS: usize = 1_000_000;

#[derive(Clone, Debug)]
pub struct Budget {
    /// Bounds memory. Large categories, packed derivations and generated sentences count as well.
    pub edges: usize,
    pub time: Duration,
    /// Set it from any thread to end the run.
    pub cancel: Arc<AtomicBool>,
}

impl Default for Budget {
    fn default() -> Self {
        Budget { edges: 5_000_000, time: Duration::from_secs(30), cancel: Arc::default() }
    }
}

/// Why a run ended before it had all results.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Edges(usize),
    Time(Duration),
    Cancelled,
    /// The sentence has this many words.
    TooLong(usize),
    /// A value is nested too deeply, or one step needs too much search.
    TooLarge,
    /// A lambda term has no normal form, or a vast one.
    Reduction,
    /// A regular expression backtracks too much, or REPP rules never stop rewriting.
    Regex,
    /// A search for a cause, or for further sentences, has done all the work that it may.
    Effort,
    /// In generation, a word has so many optional affixes that only its shorter forms were used.
    Forms,
}

impl fmt::Display for Stop {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Stop::Edges(limit) => write!(f, "stopped at the limit of {limit} edges"),
            Stop::Time(limit) => write!(f, "stopped at the time limit of {} s", limit.as_secs_f64()),
            Stop::Cancelled => write!(f, "cancelled"),
            Stop::TooLong(words) => {
                write!(f, "stopped: the sentence has {words} words, and the limit is {MAX_WORDS}")
            }
            Stop::TooLarge => write!(f, "stopped: a value or a goal keeps growing"),
            Stop::Regex => write!(f, "stopped: the grammar's regular expressions take too many steps"),
            Stop::Effort => write!(f, "was cut short"),
            Stop::Forms => write!(f, "stopped at the shorter forms of a word that has very many"),
            Stop::Reduction => write!(f, "stopped: the reduction of a lambda term does not end"),
        }
    }
}

/// A budget that is being spent.
#[derive(Clone, Debug)]
pub(crate) struct Meter {
    budget: Budget,
    started: Instant,
    /// In eighths of an edge.
    space: usize,
    ticks: u32,
}

impl Meter {
    pub const EDGE: usize = 8;
    /// What an eighth of an edge may take. The allocator needs up to a fifth more.
    const BYTES: usize = 10;

    /// In eighths of an edge.
    #[inline]
    pub const fn space(bytes: usize) -> usize {
        bytes.div_ceil(Meter::BYTES)
    }

    pub const fn space_of<T>() -> usize {
        Meter::space(size_of::<T>())
    }

    pub fn new(budget: &Budget) -> Meter {
        Meter { budget: budget.clone(), started: Instant::now(), space: 0, ticks: 0 }
    }

    /// Accounts for memory, in eighths of an edge.
    #[inline]
    pub fn occupy(&mut self, space: usize) {
        self.space += space;
    }

    /// A meter for a part of the run. It has the same deadline, and its own limit on edges.
    pub fn limited(&self, edges: usize) -> Meter {
        let budget = Budget { edges: edges.min(self.budget.edges), ..self.budget.clone() };
        Meter { budget, started: self.started, space: 0, ticks: 0 }
    }

    /// A meter for a part of the run that may use this fraction of the edges.
    pub fn share(&self, parts: usize) -> Meter {
        self.limited(self.budget.edges / parts)
    }

    /// For a search that must leave room and time for what follows. It may still take a fifth of all edges or
    /// grow fourfold, in half of the time that is left.
    pub fn hurry(&mut self) {
        let Budget { edges, time, .. } = &mut self.budget;
        *edges = (4 * self.space / Meter::EDGE).clamp(*edges / 5, *edges);
        *time -= time.saturating_sub(self.started.elapsed()) / 2;
    }

    /// Resets the memory count, when what was counted has been freed.
    pub fn release(&mut self) {
        self.space = 0;
    }

    #[inline]
    pub fn check_room(&self) -> Result<(), Stop> {
        if self.space / Meter::EDGE > self.budget.edges {
            Err(Stop::Edges(self.budget.edges))
        } else {
            Ok(())
        }
    }

    /// Goes over the items again and again, until `update` changes nothing for any of them.
    pub fn until_stable<T>(
        &mut self,
        items: impl Iterator<Item = T> + Clone,
        mut update: impl FnMut(T) -> bool,
    ) -> Result<(), Stop> {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for item in items.clone() {
                changed |= update(item);
                self.tick(100)?;
            }
        }
        Ok(())
    }

    /// Accounts for work that takes roughly this many nanoseconds, and checks the limits. Reading the clock
    /// is slow, so it is read only now and then.
    #[inline]
    pub fn tick(&mut self, work: usize) -> Result<(), Stop> {
        self.check_room()?;
        match u32::try_from(work).ok().and_then(|work| self.ticks.checked_sub(work)) {
            Some(left) => self.ticks = left,
            None if self.budget.cancel.load(Ordering::Relaxed) => return Err(Stop::Cancelled),
            None if self.started.elapsed() > self.budget.time => return Err(Stop::Time(self.budget.time)),
            None => self.ticks = 100_000,
        }
        Ok(())
    }
}
