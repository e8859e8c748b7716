//! `vorfeld test --suite`: runs the sentences of a list or a profile.

use std::path::Path;
use std::sync::Mutex;

use serde::Serialize;
use vorfeld_checker::Analysis;
use vorfeld_checker::suite::{Runner, Verdict};
use vorfeld_engine::Parser;

use super::judge::{Finding, Judge};
use super::{Arguments, Score, meanings};
use crate::files::profile::{Item, Judgement, ProfileWriter};
use crate::files::{self, Suite};
use crate::output::diagnostics::{Site, sites};
use crate::output::terminal::{self, DIM, RED, YELLOW, counted, paint};
use crate::output::{Failure, Progress, Result, Status};
use crate::run::{Supply, advise};

#[derive(Serialize)]
struct Json<'a> {
    file: String,
    line: usize,
    id: i64,
    sentence: &'a str,
    grammatical: bool,
    count: String,
    recorded_count: Option<String>,
    passed: bool,
    complete: bool,
    message: &'a str,
    sites: Vec<Site<'a>>,
}

/// Of the items with one judgement, how many have a reading.
#[derive(Default)]
struct Share {
    parsed: usize,
    total: usize,
}

pub fn run(arguments: &Arguments, path: &Path) -> Result {
    let grammar =
        arguments.grammars.only().ok_or_else(|| Failure::new("--suite tests one grammar at a time"))?;
    let mut profile = arguments.write_profile.as_deref().map(ProfileWriter::new).transpose()?;
    let analysis = files::load(grammar)?;
    let suite = Suite::read(path, |application| meanings::are_comparable(&analysis, application))?;
    let runner = Mutex::new(Runner::with_suite(&analysis, suite.examples()));
    let judge = Judge {
        analysis: &analysis,
        budget: arguments.batch.budget(),
        lists_readings: profile.is_some(),
        runner,
    };

    let (mut score, mut good, mut bad) = (Score::default(), Share::default(), Share::default());
    let work = |parser: &mut Parser, at: usize| {
        let item = &suite.items[at];
        (item, (item.judgement != Judgement::Ignored).then(|| judge.judge(parser, item)))
    };
    let take = |(item, finding): (&Item, Option<Finding>)| {
        if let Some(profile) = &mut profile {
            profile.add(item, finding.as_ref().map(|finding| &finding.run));
        }
        let Some(finding) = finding else { return };
        score.add(finding.verdict);
        let share = if item.judgement == Judgement::Grammatical { &mut good } else { &mut bad };
        share.parsed += usize::from(!finding.count.is_zero());
        share.total += 1;
        print(&analysis, &suite.file, item, &finding, arguments.json);
    };
    let progress = Progress::new(Some(suite.items.len()), "sentences");
    let start = || Parser::new(analysis.grammar());
    arguments.batch.run((0..suite.items.len(), Supply::AtHand), progress, (start, drop), work, take)?;

    let written = profile.map_or(Ok(()), |profile| profile.finish(grammar));
    if !arguments.json {
        good.print("coverage", "grammatical sentence");
        bad.print("overgeneration", "ungrammatical sentence");
        score.print();
    }
    let ignored = suite.items.len() - good.total - bad.total;
    if ignored > 0 {
        terminal::note(&format!("the profile says to ignore {}", counted(ignored, "item")));
    }
    written.map(|()| Status::fine_if(score.is_perfect() && !analysis.has_errors()))
}

fn print(analysis: &Analysis, file: &Path, item: &Item, finding: &Finding, as_json: bool) {
    let Finding { verdict, count, message, .. } = finding;
    let grammatical = item.judgement == Judgement::Grammatical;
    if as_json {
        return terminal::print_json(&Json {
            file: file.display().to_string(),
            line: item.line,
            id: item.id,
            sentence: &item.sentence,
            grammatical,
            count: count.to_string(),
            recorded_count: item.recorded.as_ref().map(|recorded| recorded.count.to_string()),
            passed: *verdict == Verdict::Passed,
            complete: !matches!(verdict, Verdict::Stopped(_)),
            message,
            sites: sites(analysis, &finding.sites),
        });
    }
    if *verdict == Verdict::Passed {
        return;
    }
    let colour = if *verdict == Verdict::Failed { RED } else { YELLOW };
    let label = paint(colour, format!("✗ {}{}", if grammatical { "" } else { "*" }, item.sentence));
    let mut text = format!("{label}  {}\n", paint(DIM, format!("{}:{}", file.display(), item.line)));
    text.extend(message.lines().map(|line| format!("    {}\n", paint(Default::default(), line))));
    terminal::print(&text);
    if let Verdict::Stopped(stop) = *verdict {
        advise(Some(stop));
    }
}

impl Share {
    fn print(&self, name: &str, noun: &str) {
        let Share { parsed, total } = *self;
        if total > 0 {
            // Rounding must not make a few exceptions look like none.
            let percent = 100.0 * parsed as f64 / total as f64;
            let percent = if (1..total).contains(&parsed) { percent.clamp(0.1, 99.9) } else { percent };
            terminal::print_line(&format!("{name}: {parsed} of {} ({percent:.1}%)", counted(total, noun)));
        }
    }
}
