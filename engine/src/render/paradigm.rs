//! The forms of a stem, as a table.

use rustc_hash::FxHashSet;

use super::text::{Grid, cells};
use crate::grammar::{Deriver, Entry, Grammar, LexicalStep};
use crate::notation;

/// The words that lexical rules make of an entry, those with fewer rules first.
#[derive(Clone, Debug)]
pub struct Paradigm {
    pub rows: Vec<ParadigmRow>,
    /// False if there are further forms, perhaps without end.
    pub is_complete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct ParadigmRow {
    pub form: String,
    /// The lexical rules in the order in which they apply, each with the description of its cell, which may be empty.
    pub steps: Vec<(String, String)>,
    /// Whether an `except` of the stem gave the form, or an earlier one that it was made of.
    pub is_irregular: bool,
}

impl Paradigm {
    /// `entries` are the alternatives of one stem. No more than `most` derivations are made of each.
    pub fn of<'a>(grammar: &Grammar, entries: impl IntoIterator<Item = &'a Entry>, most: usize) -> Paradigm {
        let (mut paradigm, mut seen) =
            (Paradigm { rows: Vec::new(), is_complete: true }, FxHashSet::default());
        let mut deriver = Deriver::new(grammar);
        for entry in entries {
            let (words, is_complete) = deriver.paradigm(entry, most);
            paradigm.is_complete &= is_complete;
            let rows = words.into_iter().map(|word| ParadigmRow {
                steps: word.steps.iter().map(|step| describe(grammar, entry, step)).collect(),
                is_irregular: word.steps.iter().any(|step| step.exception.is_some()),
                form: word.entry.form,
            });
            paradigm.rows.extend(rows.filter(|row| seen.insert(row.clone())));
        }
        paradigm
    }

    /// One line for each form, for a fixed-width font. A last line of `…` stands for the forms that are left out.
    pub fn table(&self) -> String {
        let line = |row: &ParadigmRow| {
            let (rules, labels): (Vec<&str>, Vec<&str>) =
                row.steps.iter().map(|(a, b)| (a.as_str(), b.as_str())).unzip();
            let labels: Vec<&str> = labels.into_iter().filter(|label| !label.is_empty()).collect();
            let form = if row.form.is_empty() { super::SILENCE } else { &row.form };
            [
                form.into(),
                rules.join(" → "),
                labels.join(", "),
                if row.is_irregular { "irregular" } else { "" }.into(),
            ]
        };
        let lines: Vec<[String; 4]> = self.rows.iter().map(line).collect();
        let (mut grid, mut left) = (Grid::default(), 0);
        for column in 0..4 {
            lines.iter().enumerate().for_each(|(at, line)| grid.put(at, left, &line[column]));
            left += lines
                .iter()
                .map(|line| cells(&line[column]))
                .max()
                .filter(|&width| width > 0)
                .map_or(0, |width| width + 2);
        }
        grid.finish() + if self.is_complete { "" } else { "…\n" }
    }
}

/// An exception with a description of its own may cover only a part of its cell, so that is shown too.
fn describe(grammar: &Grammar, stem: &Entry, step: &LexicalStep) -> (String, String) {
    let rule = &grammar.lexical_rules[step.rule];
    let mut label = rule.cells[step.cell].label.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some(exception) = step.exception.and_then(|index| stem.exceptions.get(index)) {
        let splits_cell =
            stem.exceptions.iter().filter(|other| other.rule == rule.name).count() > rule.cells.len();
        if label.is_empty() || splits_cell {
            let written = exception.descriptions.iter().map(|it| notation::show(&grammar.signature, it));
            label = format!("{label} {}", written.collect::<Vec<_>>().join(" | ")).trim().into();
        }
    }
    (rule.name.clone(), label)
}
