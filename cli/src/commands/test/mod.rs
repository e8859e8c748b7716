//! `vorfeld test`: runs the tests of a grammar and of the files that it imports, or a test suite.

mod judge;
mod meanings;
mod suite;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use serde::Serialize;
use vorfeld_checker::suite::{Coverage, Outcome, Runner, Verdict};
use vorfeld_checker::{Analysis, DeclId, Declaration, apply_fixes};

use crate::files;
use crate::output::diagnostics::{Position, Site, sites};
use crate::output::terminal::{self, BOLD, DIM, GREEN, RED, YELLOW, counted, paint};
use crate::output::{Failure, Progress, Result, Status};
use crate::run::{Batch, GrammarFiles, Supply, advise};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    grammars: GrammarFiles,
    /// First write the present results into the tests
    #[arg(long)]
    accept: bool,
    /// List the rules and entries that no test uses
    #[arg(long)]
    coverage: bool,
    /// Run a list of sentences, in which * marks the ungrammatical ones, or an [incr tsdb()] profile
    #[arg(long, value_name = "PATH", conflicts_with_all = ["accept", "coverage"])]
    suite: Option<PathBuf>,
    /// Record the results of --suite as a profile in this folder
    #[arg(long, value_name = "FOLDER", requires = "suite", conflicts_with_all = ["accept", "coverage"])]
    write_profile: Option<PathBuf>,
    /// Print one JSON object for each test
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    batch: Batch,
}

#[derive(Serialize)]
struct Json<'a> {
    #[serde(flatten)]
    position: Position,
    test: String,
    passed: bool,
    complete: bool,
    message: String,
    sites: Vec<Site<'a>>,
}

#[derive(Serialize)]
struct UnusedJson<'a> {
    #[serde(flatten)]
    position: Position,
    unused: &'a str,
}

#[derive(Default)]
struct Score {
    passed: usize,
    failed: usize,
    stopped: usize,
    not_run: usize,
}

impl Score {
    fn add(&mut self, verdict: Verdict) {
        *match verdict {
            Verdict::Passed => &mut self.passed,
            Verdict::Failed => &mut self.failed,
            Verdict::Stopped(_) => &mut self.stopped,
            Verdict::NotRun => &mut self.not_run,
        } += 1;
    }

    fn is_perfect(&self) -> bool {
        self.failed + self.stopped + self.not_run == 0
    }

    fn print(&self) {
        let mut summary = format!("{} passed, {} failed", self.passed, self.failed);
        let others = [(self.stopped, "stopped by a limit"), (self.not_run, "not run")];
        summary.extend(
            others.iter().filter(|(count, _)| *count > 0).map(|(count, what)| format!(", {count} {what}")),
        );
        terminal::print_line(&paint(if self.is_perfect() { GREEN } else { RED }, summary));
    }
}

pub fn run(arguments: &Arguments) -> Status {
    if let Some(path) = &arguments.suite {
        return suite::run(arguments, path).unwrap_or_else(Failure::report);
    }
    let (mut score, mut has_run) = (Score::default(), false);
    let status = arguments.grammars.for_each(|path| {
        if arguments.accept {
            accept(&files::root_file(path), arguments)?;
        }
        let analysis = files::load(path)?;
        has_run = true;
        test(&analysis, arguments, &mut score)
    });
    if !arguments.json && (has_run && status != Status::Unusable || score.passed + score.failed > 0) {
        score.print();
    }
    status
}

/// Gives each test to `work` on one of several threads, and the results to `take` in the order of the files.
fn each_test<T: Send>(
    analysis: &Analysis,
    arguments: &Arguments,
    work: impl Fn(&mut Runner, DeclId) -> T + Sync,
    mut take: impl FnMut(Declaration, T),
) -> Result<()> {
    let tests: Vec<DeclId> = analysis.tests().map(|(test, _)| test.id).collect();
    let progress = Progress::new(Some(tests.len()), "tests");
    let work = |runner: &mut Runner, &test: &DeclId| (test, work(runner, test));
    let take = |(test, done)| take(analysis.declaration(test), done);
    arguments
        .batch
        .run((tests.iter(), Supply::AtHand), progress, (|| Runner::new(analysis), drop), work, take)
        .map(drop)
}

fn test(analysis: &Analysis, arguments: &Arguments, score: &mut Score) -> Result {
    let (budget, mut licences, mut is_fine) =
        (arguments.batch.budget(), BTreeSet::new(), !analysis.has_errors());
    let work = |runner: &mut Runner, test| {
        (
            runner.run(test, &budget),
            if arguments.coverage { runner.licences(test, &budget) } else { Vec::new() },
        )
    };
    let mut file = None;
    each_test(analysis, arguments, work, |test, (outcome, used)| {
        score.add(outcome.verdict);
        is_fine &= outcome.passed();
        licences.extend(used);
        if arguments.json {
            return terminal::print_json(&json(analysis, test, &outcome));
        }
        if file.replace(test.id.file) != Some(test.id.file) {
            terminal::print_line(&paint(BOLD, analysis.file(test.id.file).path.display()));
        }
        terminal::print(&text(analysis, test, &outcome));
        if let Verdict::Stopped(stop) = outcome.verdict {
            advise(Some(stop));
        }
    })?;
    if arguments.coverage {
        print_coverage(analysis, &Coverage::of(analysis, licences), arguments.json);
    }
    Ok(Status::fine_if(is_fine))
}

fn json<'a>(analysis: &Analysis, test: Declaration, outcome: &'a Outcome) -> Json<'a> {
    Json {
        position: Position::of(analysis, test.whole()),
        test: test.test_label(),
        passed: outcome.passed(),
        complete: matches!(outcome.verdict, Verdict::Passed | Verdict::Failed),
        message: outcome.message(),
        sites: outcome.causes.first().map(|cause| sites(analysis, &cause.sites)).unwrap_or_default(),
    }
}

fn text(analysis: &Analysis, test: Declaration, outcome: &Outcome) -> String {
    let label = test.test_label();
    if outcome.passed() {
        return format!("  {} {label}  {}\n", paint(GREEN, '✓'), paint(DIM, &outcome.summary));
    }
    let colour = if outcome.verdict == Verdict::Failed { RED } else { YELLOW };
    let position = Position::of(analysis, test.whole());
    let mut text = format!("  {} {label}  {}\n", paint(colour, '✗'), paint(DIM, position));
    text.extend(outcome.message().lines().map(|line| format!("      {line}\n")));
    text
}

fn print_coverage(analysis: &Analysis, coverage: &Coverage, as_json: bool) {
    if !as_json {
        let (used, total) = (coverage.total - coverage.unused.len(), coverage.total);
        terminal::print_line(&paint(BOLD, format!("The tests use {used} of {total} rules and entries.")));
    }
    for unused in &coverage.unused {
        let position = Position::of(analysis, unused.place);
        match as_json {
            true => terminal::print_json(&UnusedJson { position, unused: &unused.message }),
            false => terminal::print_line(&format!("  unused: {}  {}", unused.message, paint(DIM, position))),
        }
    }
}

fn accept(path: &Path, arguments: &Arguments) -> Result<()> {
    files::refuse_foreign(path)?;
    let analysis =
        vorfeld_checker::check(path, &vorfeld_checker::Disk).map_err(|why| files::unreadable(path, why))?;
    files::require_vfg(&analysis, "--accept")?;
    // Otherwise one typo would turn every test that needs the broken declaration into a starred one.
    if !analysis.is_complete() {
        terminal::note(&format!(
            "no result is accepted, because a part of {} cannot be compiled",
            path.display()
        ));
        return Ok(());
    }
    let (budget, mut fixes) = (arguments.batch.budget(), Vec::new());
    let take = |test: Declaration, fix| match fix {
        Ok(fix) => fixes.extend(fix),
        Err(why) => {
            terminal::note(&format!("{} is left as it is: {why}", Position::of(&analysis, test.whole())))
        }
    };
    each_test(&analysis, arguments, |runner, test| runner.accept(test, &budget), take)?;
    let fixed = apply_fixes(&analysis, &fixes);
    for (file, text) in &fixed.texts {
        let file = analysis.file(*file);
        files::rewrite(&file.path, &file.text, text)?;
    }
    terminal::note(&format!("{}: rewrote {}", path.display(), counted(fixed.applied.len(), "test")));
    Ok(())
}
