//! The progress bar of long runs.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

/// A progress bar on standard error. It appears only on a terminal, and only once the work has taken a while.
pub struct Progress {
    bar: ProgressBar,
    began: Instant,
    shares_terminal: bool,
}

impl Progress {
    const DELAY: Duration = Duration::from_millis(200);

    pub fn new(total: Option<usize>, things: &'static str) -> Progress {
        let (bar, template) = match total {
            Some(total) => (ProgressBar::new(total as u64), "{bar:30} {pos}/{len} {msg}, {eta} left"),
            None => (ProgressBar::no_length(), "{spinner} {pos} {msg}"),
        };
        let bar = bar.with_style(ProgressStyle::with_template(template).expect("the template is valid"));
        Progress {
            bar: bar.with_message(things),
            began: Instant::now(),
            shares_terminal: io::stdout().is_terminal(),
        }
    }

    pub fn hidden() -> Progress {
        Progress { bar: ProgressBar::hidden(), began: Instant::now(), shares_terminal: false }
    }

    /// Sets the bar to `done`, and hides it while `write` prints a result.
    pub fn advance(&self, done: usize, write: impl FnOnce()) {
        if self.began.elapsed() < Progress::DELAY {
            return write();
        }
        self.bar.set_position(done as u64);
        if self.shares_terminal { self.bar.suspend(write) } else { write() }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
