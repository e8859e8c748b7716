//! `vorfeld forms`: the words that lexical rules make of a stem.

use std::path::PathBuf;

use serde::Serialize;
use vorfeld_checker::{Analysis, nearest};
use vorfeld_engine::Entry;
use vorfeld_engine::render::Paradigm;
use vorfeld_syntax::{nfc, quote_words};

use crate::files;
use crate::output::diagnostics::Position;
use crate::output::terminal::{self, BOLD, DIM, paint};
use crate::output::{Result, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .vfg file
    grammar: PathBuf,
    /// As it is declared
    stem: String,
    /// Stop after N applications of lexical rules
    #[arg(long, value_name = "N", default_value_t = 1000)]
    max: usize,
    /// Print one JSON object for each declaration of the stem
    #[arg(long)]
    json: bool,
}

#[derive(Serialize)]
struct Json<'a> {
    stem: &'a str,
    #[serde(flatten)]
    position: Option<Position>,
    forms: Vec<FormJson<'a>>,
    complete: bool,
}

#[derive(Serialize)]
struct FormJson<'a> {
    form: &'a str,
    steps: Vec<StepJson<'a>>,
    irregular: bool,
}

#[derive(Serialize)]
struct StepJson<'a> {
    rule: &'a str,
    cell: &'a str,
}

pub fn run(arguments: &Arguments) -> Result {
    let analysis = files::load(&arguments.grammar)?;
    files::require_vfg(&analysis, "forms")?;
    let stem = nfc(&arguments.stem).split_whitespace().collect::<Vec<_>>().join(" ");
    let entries: Vec<&Entry> =
        analysis.grammar().entries.iter().map(|it| &**it).filter(|it| it.form == stem).collect();
    if entries.is_empty() {
        terminal::error(&no_such_stem(&analysis, &stem));
        return Ok(Status::Faults);
    }
    let mut has_forms = false;
    for alternatives in entries.chunk_by(|a, b| a.origin == b.origin) {
        let paradigm = Paradigm::of(analysis.grammar(), alternatives.iter().copied(), arguments.max);
        let position =
            analysis.site(alternatives[0].origin).map(|site| Position::of(&analysis, site.outermost()));
        has_forms |= !paradigm.rows.is_empty() || !paradigm.is_complete;
        if arguments.json {
            terminal::print_json(&json(&stem, position, &paradigm));
        } else {
            terminal::print(&text(alternatives[0], position, &paradigm));
        }
        if !paradigm.is_complete {
            terminal::note("the list is cut short, and may have no end; --max sets its length");
        }
    }
    Ok(Status::fine_if(has_forms && !analysis.has_errors()))
}

fn no_such_stem(analysis: &Analysis, stem: &str) -> String {
    let stems = || analysis.grammar().entries.iter().filter(|it| it.is_stem).map(|it| it.form.as_str());
    // The user may have given a whole word, such as "puella" for "puell".
    let start =
        stems().filter(|known| !known.is_empty() && stem.starts_with(known)).max_by_key(|known| known.len());
    let advice = match start.or_else(|| nearest(stem, stems())) {
        Some(near) => format!("; did you mean {}?", quote_words(near)),
        None if stems().next().is_none() => "; it declares no stems at all".into(),
        None => String::new(),
    };
    format!("the grammar has no stem {}{advice}", quote_words(stem))
}

fn json<'a>(stem: &'a str, position: Option<Position>, paradigm: &'a Paradigm) -> Json<'a> {
    let forms = paradigm.rows.iter().map(|row| FormJson {
        form: &row.form,
        steps: row.steps.iter().map(|(rule, cell)| StepJson { rule, cell }).collect(),
        irregular: row.is_irregular,
    });
    Json { stem, position, forms: forms.collect(), complete: paradigm.is_complete }
}

fn text(entry: &Entry, position: Option<Position>, paradigm: &Paradigm) -> String {
    let title = format!("{} {}", if entry.is_stem { "stem" } else { "word" }, quote_words(&entry.form));
    let place = position.map(|position| format!("  {}", paint(DIM, position))).unwrap_or_default();
    let table = paradigm.table();
    let lines = if table.is_empty() { "No lexical rule makes a word of it." } else { &table }.lines();
    format!("{}{place}\n{}", paint(BOLD, title), lines.map(|line| format!("  {line}\n")).collect::<String>())
}
