//! The answer to one input, in ACE's plain format or in the S-expressions of [incr tsdb()].

use std::path::Path;
use std::time::Duration;

use vorfeld_engine::{Grammar, Reading};

use super::Arguments;
use crate::output::terminal;

#[derive(Default)]
pub struct Found {
    /// Only in generation.
    pub surface: Option<String>,
    pub mrs: String,
    pub derivation: String,
    pub tree: Option<String>,
}

pub struct Response<'a> {
    pub input: &'a str,
    pub results: Vec<Found>,
    pub error: Option<String>,
    pub time: Duration,
}

fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace(['\n', '\r'], " "))
}

fn field(name: &str, text: &str) -> String {
    format!("(:{name} . {})", quoted(text))
}

pub fn run_note(grammar: &Grammar, settings: &Path) -> String {
    format!(
        "NOTE: tsdb run: {} {} (:lexicon . {}) (:lrules . {}) (:rules . {})\n",
        field("platform", concat!("Vorfeld ", env!("CARGO_PKG_VERSION"))),
        field("grammar", &settings.display().to_string()),
        grammar.entries.len(),
        grammar.lexical_rules.len(),
        grammar.rules.len()
    )
}

/// Such as `("S" ("NP" ("Kim")) ("VP" ("sleeps")))`.
pub fn labelled_tree(reading: &Reading) -> String {
    let mut texts: Vec<String> = Vec::new();
    for phrase in &reading.phrases {
        let words =
            phrase.positions.iter().map(|&at| reading.words[at].as_str()).filter(|word| !word.is_empty());
        let inside = match phrase.daughters.is_empty() {
            true => format!("({})", quoted(&words.collect::<Vec<_>>().join(" "))),
            false => phrase
                .daughters
                .iter()
                .map(|&at| std::mem::take(&mut texts[at]))
                .collect::<Vec<_>>()
                .join(" "),
        };
        texts.push(format!("({} {inside})", quoted(&phrase.category)));
    }
    texts.pop().unwrap_or_default()
}

impl Response<'_> {
    /// Two empty lines end the answer to a sentence, and one that to an MRS.
    pub fn print(&self, arguments: &Arguments) {
        let shown = if arguments.no_results { &[] } else { &self.results[..] };
        let mut lines = Vec::new();
        if let Some(error) = &self.error {
            let line = format!("ERROR: {}", error.replace(['\n', '\r'], " "));
            // A tool that asks for notes reads only standard output.
            if arguments.tsdb_notes { lines.push(line) } else { terminal::tell(&(line + "\n")) }
        }
        if !arguments.generates && !arguments.tsdb_stdout {
            let heading = if self.results.is_empty() { "SKIP" } else { "SENT" };
            lines.extend(
                (self.results.is_empty() || !arguments.quiet).then(|| format!("{heading}: {}", self.input)),
            );
        }
        if arguments.tsdb_stdout {
            let results: Vec<String> = shown.iter().enumerate().map(|(id, found)| found.fields(id)).collect();
            lines.push(format!("{} (:results . ({}))", self.fields(), results.join(" ")));
        } else {
            lines.extend(shown.iter().flat_map(|found| found.lines(arguments)));
            lines.extend(arguments.tsdb_notes.then(|| format!("NOTE: tsdb parse: {}", self.fields())));
        }
        lines.extend(vec![String::new(); if arguments.generates { 1 } else { 2 }]);
        terminal::print_raw(&(lines.join("\n") + "\n"));
    }

    fn fields(&self) -> String {
        let (readings, time) = (self.results.len(), self.time.as_millis());
        let error =
            self.error.as_ref().map(|error| format!(" {}", field("error", error))).unwrap_or_default();
        format!("(:readings . {readings}) (:total . {time}) (:treal . {time}){error}")
    }
}

impl Found {
    fn fields(&self, id: usize) -> String {
        let texts = [
            ("derivation", Some(&self.derivation)),
            ("mrs", Some(&self.mrs)),
            ("surface", self.surface.as_ref()),
            ("tree", self.tree.as_ref()),
        ];
        let fields: Vec<String> =
            texts.into_iter().filter_map(|(name, text)| Some(field(name, text?))).collect();
        format!("((:result-id . {id}) {})", fields.join(" "))
    }

    fn lines(&self, arguments: &Arguments) -> Vec<String> {
        let Found { mrs, derivation, .. } = self;
        let Some(surface) = &self.surface else {
            return vec![if arguments.no_derivations {
                mrs.clone()
            } else {
                format!("{mrs} ; {derivation}")
            }];
        };
        let tree = arguments.show_realization_trees.then(|| format!("DTREE = {derivation}"));
        let meaning = arguments.show_realization_mrses.then(|| format!("MRS = {mrs}"));
        [surface.clone()].into_iter().chain(tree).chain(meaning).collect()
    }
}
