//! Flags that several commands share.

use std::path::PathBuf;
use std::sync::{Arc, Once};
use std::time::Duration;

use clap::Args;
use vorfeld_checker::Analysis;
use vorfeld_engine::{Budget, Start, Stop};

use crate::files;
use crate::output::{Failure, Result, Status, for_each, terminal};

#[derive(Args)]
#[command(next_help_heading = "Limits, for each sentence or test")]
pub struct Limits {
    /// Stop after so many edges
    #[arg(long, value_name = "N", default_value_t = Budget::default().edges)]
    max_edges: usize,
    /// Stop after so many seconds
    #[arg(long, value_name = "S", value_parser = seconds, default_value_t = Budget::default().time.as_secs_f64())]
    max_seconds: f64,
}

impl Limits {
    pub fn budget(&self) -> Budget {
        let time = Duration::try_from_secs_f64(self.max_seconds).unwrap_or(Duration::MAX);
        Budget { edges: self.max_edges, time, ..Budget::default() }
    }
}

/// Says once how the limit that was reached can be raised.
pub fn advise(stopped: Option<Stop>) {
    static ADVISED: Once = Once::new();
    let flag = match stopped {
        Some(Stop::Edges(_)) => "--max-edges",
        Some(Stop::Time(_)) => "--max-seconds",
        _ => return,
    };
    ADVISED.call_once(|| terminal::note(&format!("{flag} raises this limit")));
}

fn seconds(text: &str) -> std::result::Result<f64, &'static str> {
    text.parse().ok().filter(|&seconds| seconds > 0.0).ok_or("it must be a number above 0, such as 2.5")
}

#[derive(Args)]
pub struct GrammarFiles {
    /// One or more .vfg files, or settings files of TDL grammars
    #[arg(value_name = "GRAMMAR", required = true)]
    grammars: Vec<PathBuf>,
}

impl GrammarFiles {
    pub fn only(&self) -> Option<&PathBuf> {
        self.grammars.first().filter(|_| self.grammars.len() == 1)
    }

    /// Does the work for each file, even after one has failed, and gives the worst status.
    pub fn for_each(&self, work: impl FnMut(&PathBuf) -> Result) -> Status {
        for_each(&self.grammars, work)
    }
}

// The grammar that a command runs, and what counts as a sentence in it. (A doc comment would show in --help.)
#[derive(Args)]
pub struct Subject {
    /// A .vfg file, or the settings file of a TDL grammar
    pub grammar: PathBuf,
    /// Use this description in place of the grammar's start
    #[arg(long = "as", value_name = "DESCRIPTION")]
    start: Option<String>,
}

impl Subject {
    pub fn has_own_start(&self) -> bool {
        self.start.is_some()
    }

    pub fn load(&self) -> Result<(Arc<Analysis>, Vec<Start>)> {
        let analysis = files::load(&self.grammar)?;
        self.start.iter().try_for_each(|_| files::require_vfg(&analysis, "--as"))?;
        let starts = match &self.start {
            None => analysis.grammar().starts.clone(),
            Some(start) => analysis
                .start(start)
                .map_err(|why| Failure::new(format!("cannot read the description after --as: {why}")))?,
        };
        Ok((analysis, starts))
    }
}
