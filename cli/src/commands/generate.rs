//! `vorfeld generate`: sentences from a meaning, from another sentence, or at random.

use clap::ArgGroup;
use vorfeld_checker::suite::{explain_briefly, missing_semantics, obstacle, paraphrases, sentences_for};
use vorfeld_checker::{Analysis, Label};
use vorfeld_engine::{Start, Stop, sample};

use crate::output::diagnostics::Reporter;
use crate::output::terminal::{self, counted};
use crate::output::{Failure, Result, Status};
use crate::run::{Limits, Subject, advise};

#[derive(clap::Args)]
#[command(group(ArgGroup::new("input").required(true)))]
#[command(
    override_usage = "vorfeld generate [OPTIONS] <GRAMMAR> <TERM|--paraphrase <SENTENCE>|--random <N>>"
)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// The meaning, in quotes. For a TDL grammar it is a SimpleMRS
    #[arg(group = "input")]
    term: Option<String>,
    /// List every other way to say what this sentence says
    #[arg(long, value_name = "SENTENCE", group = "input")]
    paraphrase: Option<String>,
    /// List N sentences of the grammar, chosen by chance
    #[arg(long, value_name = "N", group = "input")]
    random: Option<usize>,
    /// The same seed gives the same random sentences [default: 0]
    #[arg(long, value_name = "S", conflicts_with_all = ["term", "paraphrase"])]
    seed: Option<u64>,
    /// Stop after N sentences
    #[arg(long, value_name = "N")]
    max: Option<usize>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

/// Prints sentences as they come, also inside the one JSON object.
struct Listing {
    as_json: bool,
    max: usize,
    printed: usize,
    /// There are more sentences than --max allows.
    is_cut: bool,
}

/// How a search for sentences has ended.
#[derive(Default)]
struct Ending {
    stopped: Option<Stop>,
    /// Why there is no sentence.
    obstacle: Option<(String, Vec<Label>)>,
}

pub fn run(arguments: &Arguments) -> Result {
    let (analysis, starts) = arguments.subject.load()?;
    if analysis.is_parse_only() {
        let name = arguments.subject.grammar.display();
        terminal::note(&format!(
            "{name} is parse-only: generation may run into a limit, and does not undo beta reduction"
        ));
    }
    let max = arguments.max.unwrap_or(usize::MAX);
    let mut listing = Listing { as_json: arguments.json, max, printed: 0, is_cut: false };
    let Ending { stopped, obstacle } = search(arguments, &analysis, &starts, &mut listing)?;
    let stop = stopped.map(|stop| format!("generation {stop}, so there may be more sentences"));
    let message = stop.as_ref().or(obstacle.as_ref().map(|(message, _)| message));
    if arguments.json {
        let (opening, complete) = (listing.opening(""), stopped.is_none() && !listing.is_cut);
        let message =
            message.map(|message| format!(",\"message\":{}", terminal::json(message))).unwrap_or_default();
        terminal::print_raw(&format!("{opening}],\"complete\":{complete}{message}}}\n"));
    }
    if let Some((message, sites)) = &obstacle {
        terminal::tell(&Reporter::new(&analysis).excerpt(
            ("no sentence", ariadne::Color::Red),
            message,
            None,
            sites,
        ));
    } else if let Some(stop) = &stop {
        terminal::note(stop);
        // The work that a search may do once it has a sentence is a share of the edges.
        advise(stopped.map(|stop| if stop == Stop::Effort { Stop::Edges(0) } else { stop }));
    } else if listing.is_cut {
        terminal::note(&format!("there are more than the {} that --max allows", counted(max, "sentence")));
    } else if arguments.paraphrase.is_some() && listing.printed == 0 {
        terminal::note("the grammar has no other way to say this");
    }
    // Reaching a limit is no failure if all the sentences that --max allows were printed.
    let is_short = stopped.is_some() && listing.printed < max;
    Ok(Status::fine_if(!analysis.has_errors() && obstacle.is_none() && !is_short))
}

fn search(
    arguments: &Arguments,
    analysis: &Analysis,
    starts: &[Start],
    listing: &mut Listing,
) -> Result<Ending> {
    let (grammar, budget) = (analysis.grammar(), arguments.limits.budget());
    if let Some(wanted) = arguments.random {
        crate::files::require_vfg(analysis, "generate --random")?;
        let mut sample = sample(grammar, arguments.seed.unwrap_or(0), starts, &budget);
        let is_whole = sample.by_ref().take(wanted).all(|sentence| listing.add(&sentence));
        let is_short = is_whole && listing.printed < wanted && sample.stopped().is_none();
        if is_short && listing.printed > 0 {
            terminal::note(&format!("only {} could be found", counted(listing.printed, "distinct sentence")));
        }
        let none = (is_short && listing.printed == 0)
            .then(|| ("No sentence of this grammar was found.".into(), Vec::new()));
        return Ok(Ending { stopped: sample.stopped(), obstacle: none });
    }
    if let Some(advice) = missing_semantics(analysis) {
        let (name, other) =
            (arguments.subject.grammar.display(), if analysis.is_tdl() { "" } else { ", or use --random" });
        return Err(Failure::new(format!("{name} has no semantics to generate from; {advice}{other}")));
    }
    if let Some(sentence) = &arguments.paraphrase {
        let ended = paraphrases(analysis, sentence, starts, &budget, &mut |other| listing.add(&other));
        let why = || explain_briefly(analysis, sentence, starts, &budget).headline;
        let unparsed = (!ended.readings && ended.stopped.is_none()).then(why);
        let obstacle =
            unparsed.map(|why| (format!("The sentence to paraphrase has no reading. {why}"), Vec::new()));
        return Ok(Ending { stopped: ended.stopped, obstacle });
    }
    let mut generation =
        sentences_for(analysis, arguments.term.as_deref().unwrap_or_default(), starts, &budget)
            .map_err(|why| Failure::new(format!("cannot read the meaning: {why}")))?;
    generation.all(|sentence| listing.add(&sentence));
    let obstacle = obstacle(analysis, &mut generation).map(|cause| (cause.message, cause.sites));
    Ok(Ending { stopped: generation.stopped(), obstacle })
}

impl Listing {
    /// Prints a sentence, and says whether more are wanted.
    fn add(&mut self, sentence: &str) -> bool {
        self.is_cut = self.printed == self.max;
        if self.is_cut {
            return false;
        }
        match self.as_json {
            true => terminal::print_raw(&format!("{}{}", self.opening(","), terminal::json(&sentence))),
            false => terminal::print_line(sentence),
        }
        self.printed += 1;
        true
    }

    /// What precedes the next output: the start of the JSON object at first, and later `separator`.
    fn opening(&self, separator: &'static str) -> &'static str {
        if self.printed == 0 { "{\"sentences\":[" } else { separator }
    }
}
