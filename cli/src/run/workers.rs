//! Works on several cores, and hands over the results in the order of the input.

use std::sync::Mutex;
use std::sync::mpsc::sync_channel;
use std::thread;
use std::time::{Duration, Instant};

use crate::files::Sentences;
use crate::output::{Failure, Result};

/// Values may be nested some thousand levels deep, and are walked recursively.
const STACK_BYTES: usize = 64 << 20;

/// How far each worker may run ahead of a slow item. This bounds the results that wait in memory.
const LEAD: usize = 32;

/// Neighbours in a suite are alike, and a parser remembers its work. So a thread takes up to so many at a time,
/// but only as many as it can expect to finish in this time. None is then left working alone for long.
const LONGEST_RUN: usize = 16;
const RUN_TIME: Duration = Duration::from_millis(60);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Supply {
    AtHand,
    /// The next item may be slow to come, as from a pipe, so none is read before it is needed.
    Slow,
}

impl Supply {
    pub fn of(sentences: &Sentences) -> Supply {
        if sentences.is_on_disk { Supply::AtHand } else { Supply::Slow }
    }
}

pub fn thread() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

/// Gives each item to `work`, and the results to `take`. Each thread has its own state, such as a parser: `start`
/// makes it before the thread's first item, and `finish` turns it into the value that is returned.
pub fn in_order<Item, State, Done: Send, Kept: Send>(
    jobs: usize,
    (items, supply): (impl Iterator<Item = Item> + Send, Supply),
    (start, finish): (impl Fn() -> State + Sync, impl Fn(State) -> Kept + Sync),
    work: impl Fn(&mut State, Item) -> Done + Sync,
    take: impl FnMut(Done),
) -> Result<Vec<Kept>> {
    let jobs = jobs.min(items.size_hint().1.unwrap_or(jobs)).max(1);
    if jobs == 1 {
        // Handing a short sentence to another thread would take as long as parsing it.
        let mut state = None;
        items.map(|item| work(state.get_or_insert_with(&start), item)).for_each(take);
        return Ok(state.map(finish).into_iter().collect());
    }
    let longest_run = if supply == Supply::AtHand { LONGEST_RUN } else { 1 };
    let items = Mutex::new(items.fuse());
    // Each item gets a channel of its own for its result, and these queue up in the order of the items.
    let (queue, results) = sync_channel(jobs * LEAD);
    let worker = || {
        let (queue, items, start, work, finish) = (queue.clone(), &items, &start, &work, &finish);
        let (mut length, mut started) = (0, Instant::now());
        let next = move || {
            length = if started.elapsed() < RUN_TIME { length + 1 } else { length / 2 }.clamp(1, longest_run);
            let items = &mut *items.lock().ok()?;
            started = Instant::now();
            let with_channel = |item| {
                let (sender, receiver) = sync_channel(1);
                queue.send(receiver).ok().map(|()| (item, sender))
            };
            items.take(length).map(with_channel).collect::<Option<Vec<_>>>().filter(|run| !run.is_empty())
        };
        move || {
            let mut state = None;
            for (item, sender) in std::iter::from_fn(next).flatten() {
                let _ = sender.send(work(state.get_or_insert_with(start), item));
            }
            state.map(finish)
        }
    };
    let workers: Vec<_> = (0..jobs).map(|_| worker()).collect();
    drop(queue);
    thread::scope(|scope| {
        let threads: Vec<_> =
            workers.into_iter().filter_map(|worker| thread().spawn_scoped(scope, worker).ok()).collect();
        if threads.is_empty() {
            return Err(Failure::new("cannot start a thread; the unifier may be out of memory"));
        }
        results.into_iter().map_while(|result| result.recv().ok()).for_each(take);
        let joined = threads.into_iter().map(|thread| thread.join());
        Ok(joined.filter_map(|kept| kept.unwrap_or_else(|panic| std::panic::resume_unwind(panic))).collect())
    })
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    #[test]
    fn results_keep_their_order_and_few_of_them_wait() {
        let (read, mut taken) = (AtomicUsize::new(0), 0);
        let items = (0..5000).inspect(|_| _ = read.fetch_add(1, Ordering::SeqCst));
        let work = |done: &mut usize, item: usize| {
            *done += 1;
            (0..item % 3).for_each(|_| thread::yield_now());
            item
        };
        let take = |item| {
            assert_eq!(item, taken);
            assert!(read.load(Ordering::SeqCst) <= taken + 4 * LEAD + 2);
            taken += 1;
        };
        let shares = in_order(4, (items, Supply::AtHand), (|| 0, |done| done), work, take).unwrap();
        assert_eq!((taken, shares.iter().sum::<usize>()), (5000, 5000));
    }
}
