//! `vorfeld explain`: why a sentence has no reading.

use std::path::PathBuf;

use ariadne::Color;
use serde::Serialize;
use vorfeld_checker::suite::{Example, Expectation, Explanation, Runner, explain, tally};
use vorfeld_checker::{Analysis, CompiledTest, Fix};
use vorfeld_engine::render::{self, Format, spell};
use vorfeld_engine::{Constituent, Parse, Parser, Start, fragments};

use crate::files::Suite;
use crate::output::diagnostics::{Position, Reporter, Site, sites};
use crate::output::terminal::{self, BOLD, paint};
use crate::output::{Result, Status};
use crate::run::{Limits, Subject, advise};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// In quotes
    sentence: String,
    /// Which of the two is wrong [default: the grammar, if a test says so]
    #[arg(long, value_enum, value_name = "WHAT")]
    blame: Option<Blame>,
    /// Sentences that a repair must agree with, beside the grammar's tests: a list, or a profile
    #[arg(long, value_name = "PATH")]
    suite: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
enum Blame {
    Grammar,
    Sentence,
}

#[derive(Serialize)]
struct Json<'a> {
    sentence: &'a str,
    count: String,
    complete: bool,
    blame: Blame,
    causes: Vec<CauseJson<'a>>,
    fragments: Vec<FragmentJson<'a>>,
}

#[derive(Serialize)]
struct CauseJson<'a> {
    kind: &'a str,
    message: &'a str,
    positions: Vec<usize>,
    sites: Vec<Site<'a>>,
    fix: Option<FixJson<'a>>,
}

#[derive(Serialize)]
struct FixJson<'a> {
    title: &'a str,
    edits: Vec<EditJson<'a>>,
}

#[derive(Serialize)]
struct EditJson<'a> {
    #[serde(flatten)]
    position: Position,
    old: &'a str,
    new: &'a str,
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
    let mut parse = parser.parse(&arguments.sentence, &starts, &budget);
    let has_failed = parse.count().is_zero() && parse.stopped().is_none();
    let suite = arguments.suite.as_deref().map(|path| Suite::read(path, |_| false)).transpose()?;
    let suite = suite.map(|suite| suite.examples()).unwrap_or_default();
    let known = arguments.known(&analysis, &suite, has_failed);
    let blame = arguments.blame.unwrap_or(if known.is_some() { Blame::Grammar } else { Blame::Sentence });
    let explanation = match blame {
        _ if parse.stopped().is_some() => None,
        Blame::Sentence => has_failed.then(|| explain(&analysis, &arguments.sentence, &starts, &budget)),
        Blame::Grammar => {
            let mut runner = Runner::with_suite(&analysis, suite).thorough();
            if has_failed {
                Some(runner.blame_grammar(&known.unwrap_or_else(|| arguments.example(&starts)), &budget))
            } else {
                // Unless a test says so, a sentence that parses is not known to be wrong.
                known.map(|starred| Explanation::of(runner.missing_constraints(&starred, &budget), None))
            }
        }
    };
    let explanation = explanation.filter(|explanation| has_failed || !explanation.causes.is_empty());
    if arguments.json {
        let fragments = if has_failed { fragments(parse.constituents()) } else { Vec::new() };
        let found = (blame, explanation.as_ref(), &fragments[..]);
        terminal::print_json(&json(&analysis, &arguments.sentence, &parse, found));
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

impl Arguments {
    /// The test or the item of the suite that has this sentence, and that the parse contradicts.
    fn known(&self, analysis: &Analysis, suite: &[Example], has_failed: bool) -> Option<Example> {
        if self.subject.has_own_start() {
            return None;
        }
        let words = |sentence: &str| match analysis.is_tdl() {
            true => sentence.split_whitespace().collect::<Vec<_>>().join(" "),
            false => analysis.grammar().sentence_key(sentence),
        };
        let has_own_start = |example: &Example| {
            let Expectation::Test(id) = example.expectation else { return false };
            let test = analysis.compiled(id).and_then(|compiled| compiled.test.as_deref());
            matches!(test, Some(CompiledTest::Parse { start: Some(_), .. }))
        };
        let (own, all) = (words(&self.sentence), Example::all_of(analysis));
        let mut same = all.iter().chain(suite).filter(|it| !has_own_start(it) && words(&it.sentence) == own);
        same.find(|it| it.is_starred(analysis) != has_failed).cloned()
    }

    fn example(&self, starts: &[Start]) -> Example {
        let expectation = if self.subject.has_own_start() {
            Expectation::Phrase(starts.to_vec())
        } else {
            Expectation::Grammatical
        };
        Example { sentence: self.sentence.clone(), expectation }
    }
}

fn fix_json<'a>(analysis: &'a Analysis, fix: &'a Fix) -> FixJson<'a> {
    let edits = fix.edits.iter().map(|edit| EditJson {
        position: Position::of(analysis, edit.place),
        old: analysis.text(edit.place),
        new: &edit.text,
    });
    FixJson { title: &fix.title, edits: edits.collect() }
}

fn json<'a>(
    analysis: &'a Analysis,
    sentence: &'a str,
    parse: &Parse,
    (blame, explanation, fragments): (Blame, Option<&'a Explanation>, &'a [Constituent]),
) -> Json<'a> {
    let from_one = |positions: &[usize]| positions.iter().map(|position| position + 1).collect();
    let causes = explanation.iter().flat_map(|explanation| &explanation.causes).map(|cause| CauseJson {
        kind: cause.kind,
        message: &cause.message,
        positions: from_one(&cause.positions),
        sites: sites(analysis, &cause.sites),
        fix: cause.fix.as_ref().map(|fix| fix_json(analysis, fix)),
    });
    let fragments = fragments.iter().map(|phrase| FragmentJson {
        category: &phrase.category,
        words: spell(parse.words(), &phrase.positions),
        positions: from_one(&phrase.positions),
    });
    Json {
        sentence,
        count: parse.count().to_string(),
        complete: parse.stopped().or(explanation.and_then(|explanation| explanation.stopped)).is_none(),
        blame,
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
