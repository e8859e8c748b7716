//! `vorfeld diff`: which readings an edit has lost, added and kept.

use std::path::PathBuf;

use serde::Serialize;
use vorfeld_checker::suite::{Comparison, ReadingSummary, Readings, tally};
use vorfeld_engine::{Meaning, Parser};

use crate::files::{self, Sentences};
use crate::output::terminal::{self, BOLD, DIM, GREEN, RED, counted, paint};
use crate::output::{Result, Status};
use crate::run::{Batch, Supply};

/// At most this many lost, new and kept readings are listed for one sentence.
const LISTED: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar before the edit
    old: PathBuf,
    /// The grammar after it
    new: PathBuf,
    /// The sentences, one a line; - is standard input
    #[arg(short, long)]
    file: PathBuf,
    /// Compare only the counts of a sentence with more than N readings
    #[arg(long, value_name = "N", default_value_t = 10_000)]
    max: usize,
    /// Print one JSON object for each sentence
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    batch: Batch,
}

#[derive(Serialize)]
struct Json<'a> {
    sentence: &'a str,
    old_count: String,
    new_count: String,
    complete: bool,
    lost: Vec<ReadingJson<'a>>,
    new: Vec<ReadingJson<'a>>,
    kept: Vec<ReadingJson<'a>>,
}

#[derive(Serialize)]
struct ReadingJson<'a> {
    sem: Option<&'a str>,
    bracketing: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivation: Option<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Change {
    Same,
    Changed,
    /// A limit was reached, or there are equally many readings and too many to compare.
    Unknown,
}

pub fn run(arguments: &Arguments) -> Result {
    let grammars = [files::load(&arguments.old)?, files::load(&arguments.new)?];
    let (sentences, budget) = (Sentences::open(&arguments.file)?, arguments.batch.budget());
    let start = || grammars.each_ref().map(|analysis| Parser::new(analysis.grammar()));
    let work = |parsers: &mut [Parser; 2], sentence: Result<String>| {
        let sentence = sentence?;
        let [old, new] = [0, 1].map(|side| {
            Readings::of(
                parsers[side].parse(&sentence, &grammars[side].grammar().starts, &budget),
                arguments.max,
            )
        });
        Ok(compare(&sentence, &old, &new, arguments.json))
    };
    let mut status = Status::fine_if(!grammars.iter().any(|analysis| analysis.has_errors()));
    let (mut done, mut changed, mut unknown) = (0, 0, 0);
    let take = |compared: Result<(Change, String)>| match compared {
        Ok((change, text)) => {
            done += 1;
            changed += usize::from(change == Change::Changed);
            unknown += usize::from(change == Change::Unknown);
            if arguments.json { terminal::print_raw(&text) } else { terminal::print(&text) }
        }
        Err(failure) => status = failure.report(),
    };
    let supply = Supply::of(&sentences);
    arguments.batch.run(
        (sentences, supply),
        Sentences::progress(&arguments.file, 0),
        (start, drop),
        work,
        take,
    )?;
    if !arguments.json {
        let rest = if unknown > 0 { format!(", {unknown} not compared in full") } else { String::new() };
        terminal::print_line(&format!("{changed} of {} changed{rest}", counted(done, "sentence")));
    }
    Ok(status.max(Status::fine_if(changed + unknown == 0)))
}

fn compare(sentence: &str, old: &Readings, new: &Readings, as_json: bool) -> (Change, String) {
    let comparison = Comparison::of(old, new);
    let change = match &comparison {
        Some(comparison) if comparison.lost.is_empty() && comparison.new.is_empty() => Change::Same,
        None if old.stopped.or(new.stopped).is_some() || old.count == new.count => Change::Unknown,
        _ => Change::Changed,
    };
    let write = if as_json { json } else { text };
    (change, write(sentence, old, new, comparison))
}

fn json(sentence: &str, old: &Readings, new: &Readings, comparison: Option<Comparison>) -> String {
    fn list(outlines: Vec<&ReadingSummary>) -> Vec<ReadingJson<'_>> {
        outlines
            .into_iter()
            .map(|each| ReadingJson {
                sem: each.meaning.as_ref().map(Meaning::as_str),
                bracketing: &each.bracketing,
                derivation: each.derivation.as_deref(),
            })
            .collect()
    }
    let (old_count, new_count, complete) =
        (old.count.to_string(), new.count.to_string(), comparison.is_some());
    let Comparison { lost, new, kept } = comparison.unwrap_or_default();
    let json =
        Json { sentence, old_count, new_count, complete, lost: list(lost), new: list(new), kept: list(kept) };
    terminal::json(&json) + "\n"
}

fn text(sentence: &str, old: &Readings, new: &Readings, comparison: Option<Comparison>) -> String {
    let (sentence, before, after) =
        (paint(BOLD, sentence), tally(&old.count, old.stopped), tally(&new.count, new.stopped));
    let Some(Comparison { lost, new, kept }) = comparison else {
        let advice = if old.stopped.or(new.stopped).is_none() { "; raise --max to compare them" } else { "" };
        return format!("{sentence}: {before} → {after}{advice}\n");
    };
    if lost.is_empty() && new.is_empty() {
        return format!(
            "{sentence}: {}\n",
            paint(DIM, if kept.is_empty() { "still no reading".into() } else { format!("{after} kept") })
        );
    }
    let mut text = format!("{sentence}: {before} → {after}\n");
    for (kind, style, outlines) in [("lost", RED, lost), ("new ", GREEN, new), ("kept", DIM, kept)] {
        let kind = paint(style, kind);
        for ReadingSummary { meaning, bracketing, derivation } in outlines.iter().take(LISTED) {
            text += &match meaning {
                Some(meaning) => format!("  {kind} {meaning}\n       {}\n", paint(DIM, bracketing)),
                None => format!("  {kind} {bracketing}\n"),
            };
            text.extend(derivation.iter().map(|derivation| format!("       {}\n", paint(DIM, derivation))));
        }
        if outlines.len() > LISTED {
            text += &format!("  {kind} {} more\n", outlines.len() - LISTED);
        }
    }
    text
}
