//! `vorfeld-ace`: parses and generates with ACE's options and in its formats, for the tools that drive ACE.

mod grammar;
mod inputs;
mod response;

use std::path::PathBuf;
use std::time::{Duration, Instant};

use vorfeld_checker::Analysis;
use vorfeld_checker::suite::missing_semantics;
use vorfeld_engine::{Budget, Parser, Start, generate_from_mrs};

use crate::output::{Failure, Result, Status, terminal};
use inputs::Inputs;
use response::{Found, Response};

/// PyDelphin tells from this number which options it may use.
const ACE_VERSION: &str = "0.9.34";

/// Roughly how many edges fit in a megabyte.
const EDGES_PER_MEGABYTE: usize = 5000;

/// Parse and generate with a TDL grammar, in the place of ACE. Each line of the input is a sentence or an MRS.
#[derive(clap::Parser)]
#[command(name = "vorfeld-ace", bin_name = "vorfeld-ace", args_override_self = true)]
pub struct Arguments {
    /// The grammar's settings file, or a file that -G has written
    #[arg(short, value_name = "GRAMMAR", required_unless_present = "version")]
    grammar: Option<PathBuf>,
    /// Check the grammar, and write a file that stands for it after -g
    #[arg(short = 'G', value_name = "FILE")]
    image: Option<PathBuf>,
    /// Read this file in place of standard input
    file: Option<PathBuf>,
    /// Generate from SimpleMRSs
    #[arg(short = 'e')]
    generates: bool,
    /// Give the first N results of each input. They are not ranked
    #[arg(short = 'n', value_name = "N")]
    most: Option<usize>,
    /// The same as -n 1
    #[arg(short = '1', short_alias = 'X', overrides_with = "most")]
    first: bool,
    /// Use these roots, in one argument with spaces between them
    #[arg(short, value_name = "ROOTS")]
    roots: Option<String>,
    /// Leave out the derivations
    #[arg(short = 'T')]
    no_derivations: bool,
    /// Leave out the results
    #[arg(short = 'R')]
    no_results: bool,
    /// Do not repeat a sentence that has a reading
    #[arg(short)]
    quiet: bool,
    /// Give each input so many seconds; 0 is no limit [default: 30]
    #[arg(long, value_name = "S")]
    timeout: Option<u64>,
    /// Give each input about so much memory
    #[arg(long, value_name = "N")]
    max_chart_megabytes: Option<usize>,
    /// Skip the sentences that have more words
    #[arg(long, value_name = "N")]
    max_words: Option<usize>,
    /// Print each answer as one line of S-expressions
    #[arg(long)]
    tsdb_stdout: bool,
    /// Print notes on the run and on each input, as S-expressions
    #[arg(long)]
    tsdb_notes: bool,
    /// With --tsdb-stdout, add each result's labelled tree
    #[arg(long)]
    report_labels: bool,
    /// Put the root's name above each derivation
    #[arg(long)]
    rooted_derivations: bool,
    /// Print the derivation of each generated sentence
    #[arg(long)]
    show_realization_trees: bool,
    /// Print the MRS of each generated sentence
    #[arg(long)]
    show_realization_mrses: bool,
    /// Also generate the sentences that say less of a variable than the input
    #[arg(long)]
    disable_subsumption_test: bool,
    /// Print the version of ACE whose interface this is, and Vorfeld's
    #[arg(short = 'V', long)]
    version: bool,
    #[command(flatten)]
    _tuning: Tuning,
}

// These only tune ACE's search or its ranking. (A doc comment would show in --help.)
#[derive(clap::Args)]
struct Tuning {
    #[arg(short, hide = true)]
    packing_off: bool,
    #[arg(long, hide = true)]
    disable_generalization: bool,
    #[arg(long, hide = true)]
    equivalence_packing: bool,
    #[arg(long, hide = true)]
    show_probability: bool,
    #[arg(long, hide = true)]
    max_unpack_megabytes: Option<usize>,
    #[arg(long, hide = true)]
    ubertagging: Option<Option<f64>>,
}

struct Session<'a> {
    arguments: &'a Arguments,
    analysis: &'a Analysis,
    starts: Vec<Start>,
    budget: Budget,
    most: usize,
}

pub fn run(arguments: &Arguments) -> Result {
    let Some(path) = arguments.grammar.as_ref().filter(|_| !arguments.version) else {
        let own = env!("CARGO_PKG_VERSION");
        terminal::print_line(&format!("vorfeld-ace {own}, with the interface of ACE version {ACE_VERSION}"));
        return Ok(Status::Fine);
    };
    let (analysis, settings) = grammar::load(path)?;
    if let Some(image) = &arguments.image {
        return grammar::write_image(&analysis, &settings, image);
    }
    let session = Session::new(arguments, &analysis)?;
    let mut inputs = Inputs::open(arguments.file.as_deref(), arguments.generates)?;
    if arguments.tsdb_notes {
        terminal::print_raw(&response::run_note(analysis.grammar(), &settings));
    }
    let mut parser = None;
    while let Some(input) = inputs.next()? {
        let began = Instant::now();
        let (results, error) = match arguments.generates {
            true => session.generate(&input),
            false => session.parse(parser.get_or_insert_with(|| Parser::new(analysis.grammar())), &input),
        };
        Response { input: &input, results, error, time: began.elapsed() }.print(arguments);
    }
    Ok(Status::Fine)
}

impl<'a> Session<'a> {
    fn new(arguments: &'a Arguments, analysis: &'a Analysis) -> Result<Session<'a>> {
        let grammar = analysis.grammar();
        let root = |name: &str| {
            let found = grammar.roots.iter().find(|(own, _)| *own == name.to_lowercase());
            found
                .map(|(_, start)| start.clone())
                .ok_or(Failure::new(format!("the grammar has no root {name}")))
        };
        if let Some(advice) = missing_semantics(analysis).filter(|_| arguments.generates) {
            return Err(Failure::new(format!("the grammar has no semantics to generate from; {advice}")));
        }
        let starts = match (&arguments.roots, &grammar.generation) {
            (Some(names), _) => names.split_whitespace().map(root).collect::<Result<_>>()?,
            (None, Some(settings)) if arguments.generates => settings.starts.clone(),
            (None, _) => grammar.starts.clone(),
        };
        let mut budget = Budget::default();
        if let Some(seconds) = arguments.timeout {
            budget.time = if seconds == 0 { Duration::MAX } else { Duration::from_secs(seconds) };
        }
        if let Some(megabytes) = arguments.max_chart_megabytes {
            budget.edges = megabytes.saturating_mul(EDGES_PER_MEGABYTE);
        }
        let most =
            if arguments.first { 1 } else { arguments.most.filter(|&most| most > 0).unwrap_or(usize::MAX) };
        Ok(Session { arguments, analysis, starts, budget, most })
    }

    /// The results, and why there are none or why there may be more.
    fn parse(&self, parser: &mut Parser, sentence: &str) -> (Vec<Found>, Option<String>) {
        let words = sentence.split_whitespace().count();
        if let Some(most) = self.arguments.max_words.filter(|&most| words > most) {
            return (Vec::new(), Some(format!("the sentence has {words} words, and the limit is {most}")));
        }
        let mut parse = parser.parse(sentence, &self.starts, &self.budget);
        let readings = std::iter::from_fn(|| parse.next_reading()).take(self.most);
        let results: Vec<Found> = readings.map(|reading| self.found(None, &reading)).collect();
        let unknown = || {
            let words: Vec<&str> =
                parse.unknown_words().iter().map(|&at| parse.words()[at].as_str()).collect();
            (!words.is_empty()).then(|| format!("lexical gap: no entry for {}", words.join(", ")))
        };
        let error = parse.stopped().map(|stop| format!("parsing {stop}")).or_else(unknown);
        (results, error)
    }

    fn generate(&self, mrs: &str) -> (Vec<Found>, Option<String>) {
        let mut generation = match generate_from_mrs(self.analysis.grammar(), mrs, &self.starts, &self.budget)
        {
            Ok(generation) => generation,
            Err(why) => return (Vec::new(), Some(format!("cannot read the meaning: {why}"))),
        };
        if self.arguments.disable_subsumption_test {
            generation.allow_vaguer_sentences();
        }
        let Arguments { tsdb_stdout, show_realization_trees, show_realization_mrses, .. } = *self.arguments;
        let mut results = Vec::new();
        while results.len() < self.most
            && let Some(sentence) = generation.next()
        {
            let reading = (tsdb_stdout || show_realization_trees || show_realization_mrses)
                .then(|| generation.reading());
            results.push(match reading.flatten() {
                Some(reading) => self.found(Some(sentence), &reading),
                None => Found { surface: Some(sentence), ..Found::default() },
            });
        }
        let stopped = generation.stopped().map(|stop| format!("generation {stop}"));
        (results, stopped.or_else(|| Some(generation.obstacle()?.message)))
    }

    fn found(&self, surface: Option<String>, reading: &vorfeld_engine::Reading) -> Found {
        let origin = self.starts[reading.start].origin;
        let root = self.analysis.grammar().roots.iter().find(|(_, start)| start.origin == origin);
        let derivation = reading.derivation.as_deref().unwrap_or_default();
        Found {
            surface,
            mrs: reading.meaning.as_ref().map_or("[ RELS: < > HCONS: < > ]".into(), ToString::to_string),
            derivation: match root.filter(|_| self.arguments.rooted_derivations) {
                Some((name, _)) => format!("({name} {derivation})"),
                None => derivation.into(),
            },
            tree: self.arguments.report_labels.then(|| response::labelled_tree(reading)),
        }
    }
}
