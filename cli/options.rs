//! Flags that several commands share.

use std::sync::Once;
use std::time::Duration;

use clap::Args;
use vorfeld_checker::Analysis;
use vorfeld_engine::{Budget, Start, Stop};

use crate::status::{Failure, Result};
use crate::terminal;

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
pub struct Jobs {
    /// Use so many threads [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,
}

impl Jobs {
    pub fn count(&self) -> usize {
        self.jobs.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }
}

#[derive(Args)]
pub struct Goal {
    /// Use this description in place of the grammar's start
    #[arg(long = "as", value_name = "DESCRIPTION")]
    start: Option<String>,
}

impl Goal {
    pub fn starts(&self, analysis: &Analysis) -> Result<Vec<Start>> {
        let Some(start) = &self.start else { return Ok(analysis.grammar().starts.clone()) };
        analysis
            .start(start)
            .map_err(|why| Failure::new(format!("cannot read the description after --as: {why}")))
    }
}
