//! `vorfeld explain`: why a sentence has no reading.

use ariadne::Color;
use serde::Serialize;
use vorfeld_checker::Analysis;
use vorfeld_checker::suite::{Explanation, explain, tally};
use vorfeld_engine::render::{self, Format, spell};
use vorfeld_engine::{Parse, Parser};

use crate::output::diagnostics::{Reporter, Site, sites};
use crate::output::terminal::{self, BOLD, paint};
use crate::output::{Result, Status};
use crate::run::{Limits, Subject, advise};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// In quotes
    sentence: String,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Serialize)]
struct Json<'a> {
    sentence: &'a str,
    count: String,
    complete: bool,
    causes: Vec<CauseJson<'a>>,
    fragments: Vec<FragmentJson<'a>>,
}

#[derive(Serialize)]
struct CauseJson<'a> {
    kind: &'a str,
    message: &'a str,
    positions: Vec<usize>,
    sites: Vec<Site<'a>>,
}

#[derive(Serialize)]
struct FragmentJson<'a> {
    category: &'a str,
    words: String,
    positions: Vec<usize>,
}

pub fn run(arguments: &Arguments) -> Result {
    let (analysis, starts) = arguments.subject.load()?;
    let budget = arguments.limits.budget();
    let mut parser = Parser::new(analysis.grammar());
    let parse = parser.parse(&arguments.sentence, &starts, &budget);
    let has_failed = parse.count().is_zero() && parse.stopped().is_none();
    let explanation = has_failed.then(|| explain(&analysis, &arguments.sentence, &starts, &budget));
    if arguments.json {
        terminal::print_json(&json(&analysis, &arguments.sentence, &parse, explanation.as_ref()));
    } else {
        terminal::print_line(&format!(
            "{}: {}",
            paint(BOLD, &arguments.sentence),
            tally(parse.count(), parse.stopped())
        ));
        terminal::print(
            &explanation.map(|explanation| text(&analysis, parse.words(), &explanation)).unwrap_or_default(),
        );
    }
    advise(parse.stopped());
    Ok(Status::fine_if(!analysis.has_errors() && !has_failed && parse.stopped().is_none()))
}

fn json<'a>(
    analysis: &Analysis,
    sentence: &'a str,
    parse: &Parse,
    explanation: Option<&'a Explanation>,
) -> Json<'a> {
    let from_one = |positions: &[usize]| positions.iter().map(|position| position + 1).collect();
    let causes = explanation.iter().flat_map(|explanation| &explanation.causes).map(|cause| CauseJson {
        kind: cause.kind,
        message: &cause.message,
        positions: from_one(&cause.positions),
        sites: sites(analysis, &cause.sites),
    });
    let fragments =
        explanation.iter().flat_map(|explanation| &explanation.fragments).map(|phrase| FragmentJson {
            category: &phrase.category,
            words: spell(parse.words(), &phrase.positions),
            positions: from_one(&phrase.positions),
        });
    Json {
        sentence,
        count: parse.count().to_string(),
        complete: parse.stopped().or(explanation.and_then(|explanation| explanation.stopped)).is_none(),
        causes: causes.collect(),
        fragments: fragments.collect(),
    }
}

fn text(analysis: &Analysis, words: &[String], explanation: &Explanation) -> String {
    if explanation.causes.is_empty() {
        return format!(
            "\n{}\n\n{}",
            explanation.headline,
            render::chart(words, &explanation.fragments, Format::Text)
        );
    }
    let (mut text, mut reporter) = (String::new(), Reporter::new(analysis));
    for (index, cause) in explanation.causes.iter().enumerate() {
        let title = format!("{}[{}]", if index == 0 { "cause" } else { "or" }, cause.kind);
        text += &format!("\n{}", reporter.excerpt((&title, Color::Red), &cause.message, None, &cause.sites));
    }
    text.extend(
        explanation.stopped.map(|stop| format!("\nThe search {stop}, so there may be a likelier cause.\n")),
    );
    text
}
