//! `vorfeld parse`: counts and draws the readings of sentences.

mod derivations;
mod json;
mod pictures;
mod statistics;

use std::path::{Path, PathBuf};

use vorfeld_checker::Analysis;
use vorfeld_checker::suite::{difference, explain_briefly, tally};
use vorfeld_engine::{Budget, NamedTree, Parse, Parser, Start, Stop};

use crate::files::{STANDARD_INPUT, Sentences};
use crate::output::terminal::{self, BOLD, DIM, GREEN, RED, YELLOW, paint};
use crate::output::{Failure, Progress, Result, Status};
use crate::run::{Batch, Subject, Supply, advise};
use derivations::Derivations;
use pictures::{Format, Pictures};

const DEFAULT_READINGS: usize = 10;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// Each in quotes. With none and no --file, sentences are read from standard input
    #[arg(value_name = "SENTENCE")]
    sentences: Vec<String>,
    /// Parse each line of this file; - is standard input
    #[arg(short, long)]
    file: Option<PathBuf>,
    /// Show the first N readings of each sentence [default: 10; for svg and latex, 1]
    #[arg(long, value_name = "N")]
    max: Option<usize>,
    /// Only count the readings
    #[arg(long)]
    count: bool,
    /// Keep only the reading whose derivation this file has, in UDF with one line for each sentence. For TDL
    #[arg(long, value_name = "FILE")]
    derivations: Option<PathBuf>,
    #[command(flatten)]
    pictures: Pictures,
    /// Print edges, unifications and time by rule, on standard error
    #[arg(long)]
    stats: bool,
    /// Print one JSON object for each sentence
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    batch: Batch,
}

struct Session<'a> {
    arguments: &'a Arguments,
    analysis: &'a Analysis,
    starts: &'a [Start],
    budget: Budget,
}

/// What is printed for one sentence.
struct Answer {
    output: String,
    /// For standard error, so that it stays out of an SVG or LaTeX figure.
    remark: String,
    has_reading: bool,
    stopped: Option<Stop>,
}

pub fn run(arguments: &Arguments) -> Result {
    let (analysis, starts) = arguments.subject.load()?;
    arguments.pictures.refuse_impossible(analysis.grammar())?;
    let mut derivations = arguments
        .derivations
        .as_deref()
        .map(|path| Derivations::open(path, analysis.grammar()))
        .transpose()?;
    let session =
        Session { arguments, analysis: &analysis, starts: &starts, budget: arguments.batch.budget() };
    let file =
        arguments.file.as_deref().or(arguments.sentences.is_empty().then_some(Path::new(STANDARD_INPUT)));
    if file.is_some_and(Sentences::are_typed) {
        terminal::note("type one sentence a line; Ctrl+C ends");
    }
    let listed = file.map(Sentences::open).transpose()?;
    let supply = listed.as_ref().map_or(Supply::AtHand, Supply::of);
    let sentences = arguments.sentences.iter().cloned().map(Ok).chain(listed.into_iter().flatten());
    let sentences = sentences
        .map(move |sentence| Ok((sentence?, derivations.as_mut().map(Derivations::take).transpose()?)));
    let progress =
        file.map_or_else(Progress::hidden, |file| Sentences::progress(file, arguments.sentences.len()));
    let start = || {
        let mut parser = Parser::new(analysis.grammar());
        if arguments.stats {
            parser.profile();
        }
        parser
    };
    let mut status = Status::fine_if(!analysis.has_errors());
    let work = |parser: &mut Parser, task: Result<(String, Option<NamedTree>)>| {
        task.map(|(sentence, derivation)| session.answer(parser, &sentence, derivation.as_ref()))
    };
    let take = |answer: Result<Answer>| {
        status = status.max(answer.map_or_else(Failure::report, |answer| session.print(&answer)));
    };
    let finish = |parser: Parser| parser.statistics();
    let costs = arguments.batch.run((sentences, supply), progress, (start, finish), work, take)?;
    if arguments.stats {
        terminal::tell(&statistics::table(analysis.grammar(), &costs));
    }
    Ok(status)
}

impl Session<'_> {
    fn is_figure(&self) -> bool {
        self.arguments.pictures.format() != Format::Text && !self.arguments.count
    }

    fn readings_shown(&self) -> usize {
        match self.arguments {
            Arguments { count: true, .. } => 0,
            Arguments { max, .. } => max.unwrap_or(if self.is_figure() { 1 } else { DEFAULT_READINGS }),
        }
    }

    fn answer(&self, parser: &mut Parser, sentence: &str, derivation: Option<&NamedTree>) -> Answer {
        let before = self.arguments.stats.then(|| parser.statistics());
        let mut parse = parser.parse_as(sentence, derivation, self.starts, &self.budget);
        let has_reading = !parse.count().is_zero();
        if self.arguments.json {
            let mut json = json::Sentence::of(
                self.analysis.grammar(),
                sentence,
                &mut parse,
                self.readings_shown(),
                &self.arguments.pictures,
            );
            let stopped = parse.stopped();
            json.stats = before.map(|before| json::Cost::between(&before, &parser.statistics()));
            return Answer {
                output: terminal::json(&json) + "\n",
                remark: String::new(),
                has_reading,
                stopped,
            };
        }
        let (verdict, stopped) = (self.verdict(sentence, &parse), parse.stopped());
        let mut pictures = if self.arguments.count { String::new() } else { self.draw(&mut parse) };
        let mut remark = String::new();
        if let Some(stop) = parse.stopped().filter(|_| stopped.is_none()) {
            remark = format!("{}: listing the readings {stop}\n", paint(BOLD, sentence));
        }
        if self.is_figure() {
            remark.insert_str(0, &verdict);
        } else {
            pictures.insert_str(0, &verdict);
        }
        Answer { output: pictures, remark, has_reading, stopped: parse.stopped() }
    }

    fn print(&self, answer: &Answer) -> Status {
        if self.arguments.json || self.is_figure() {
            terminal::print_raw(&answer.output);
        } else {
            terminal::print(&answer.output);
        }
        terminal::tell(&answer.remark);
        advise(answer.stopped);
        Status::fine_if(answer.has_reading && answer.stopped.is_none())
    }

    /// The count, and below it the likeliest cause if there is no reading.
    fn verdict(&self, sentence: &str, parse: &Parse) -> String {
        let colour = match (parse.stopped(), parse.count().is_zero()) {
            (Some(_), _) => YELLOW,
            (None, true) => RED,
            (None, false) => GREEN,
        };
        let mut text =
            format!("{}: {}\n", paint(BOLD, sentence), paint(colour, tally(parse.count(), parse.stopped())));
        if colour == RED && self.arguments.derivations.is_some() {
            text += "  The grammar does not give it that derivation.\n";
        } else if colour == RED && !self.arguments.count {
            text += &format!(
                "  {}\n",
                explain_briefly(self.analysis, sentence, self.starts, &self.budget).headline
            );
        }
        text
    }

    fn draw(&self, parse: &mut Parse) -> String {
        let (pictures, is_alone) = (&self.arguments.pictures, parse.count().to_u64() == Some(1));
        let (mut text, mut first) = (String::new(), None);
        let space = if self.is_figure() { "" } else { "\n" };
        for (number, reading) in (1..=self.readings_shown()).zip(std::iter::from_fn(|| parse.next_reading()))
        {
            if !self.is_figure() {
                let title = if is_alone { None } else { Some(paint(BOLD, format!("{number}."))) };
                let score = reading.score.map(|score| paint(DIM, format!("(score {score})")));
                let meaning = reading.meaning.clone().map(String::from);
                let title: Vec<String> = [title, meaning, score].into_iter().flatten().collect();
                text += &if title.is_empty() { String::new() } else { format!("\n{}\n", title.join(" ")) };
                text.extend(first.iter().map(|first| format!("   {}\n", difference(&reading, first))));
                text += if reading.waiting { "   A relation or a list goal is still waiting.\n" } else { "" };
            }
            text.extend(
                pictures
                    .of_reading(self.analysis.grammar(), &reading)
                    .map(|(_, picture)| format!("{space}{picture}")),
            );
            first.get_or_insert(reading);
        }
        if !self.is_figure() && first.is_some_and(|first| first.score.is_some()) && !parse.is_ranked() {
            text += "\nNo reading is best, since a loop of rules raises the score without end.\n";
        }
        text.extend(pictures.chart(parse).map(|chart| format!("{space}{chart}")));
        if text.is_empty() { text } else { text + space }
    }
}
