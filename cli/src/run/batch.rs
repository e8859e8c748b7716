//! Many sentences or tests in one run.

use clap::Args;
use vorfeld_engine::Budget;

use super::{Limits, Supply, workers};
use crate::output::{Progress, Result};

#[derive(Args)]
pub struct Batch {
    /// Use so many threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
    #[command(flatten)]
    limits: Limits,
}

impl Batch {
    pub fn budget(&self) -> Budget {
        self.limits.budget()
    }

    /// Runs [`workers::in_order`] on the threads that were asked for, and advances `progress` with each result.
    pub fn run<Item, State, Done: Send, Kept: Send>(
        &self,
        items: (impl Iterator<Item = Item> + Send, Supply),
        progress: Progress,
        worker: (impl Fn() -> State + Sync, impl Fn(State) -> Kept + Sync),
        work: impl Fn(&mut State, Item) -> Done + Sync,
        mut take: impl FnMut(Done),
    ) -> Result<Vec<Kept>> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let mut done = 0;
        workers::in_order(self.jobs.map_or_else(cores, usize::from), items, worker, work, |result| {
            done += 1;
            progress.advance(done, || take(result));
        })
    }
}
