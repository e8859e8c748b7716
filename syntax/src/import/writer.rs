//! Collects the text of a translation.

use rustc_hash::FxHashSet;

use super::naming::Namer;
use super::{ImportError, Notes, Translation};
use crate::vfg::format::{WIDTH, format_declaration};
use crate::vfg::quote_words;

#[derive(Default)]
pub(super) struct Writer {
    text: String,
    rule_names: Namer,
    settings_at: usize,
    /// Every word of the entries and rules.
    words: FxHashSet<String>,
}

impl Writer {
    pub fn blank_line(&mut self) {
        if !self.text.is_empty() && !self.text.ends_with("\n\n") {
            self.text.push('\n');
        }
    }

    /// A comment line. Its leading `#`s become `%`s.
    pub fn comment(&mut self, comment: &str) {
        let body = comment.trim_start_matches('#');
        self.text.extend(std::iter::repeat_n('%', (comment.len() - body.len()).max(1)));
        self.text.push_str(body.trim_end());
        self.text.push('\n');
    }

    /// Adds a declaration that was made from `line`. It fails only if the text exceeds one of the parser's limits.
    pub fn declaration(&mut self, text: &str, line: usize) -> Result<(), ImportError> {
        format_declaration(text, &mut self.text).map_err(|message| ImportError::at(line, message))
    }

    pub fn start(&mut self, desc: &str, line: usize) -> Result<(), ImportError> {
        self.blank_line();
        self.settings_at = self.text.len();
        self.declaration(&format!("start {desc}."), line)?;
        self.blank_line();
        Ok(())
    }

    /// `words` as a string literal.
    pub fn literal(&mut self, words: &str) -> String {
        self.words.extend(words.split(' ').map(String::from));
        quote_words(words)
    }

    pub fn entry(
        &mut self,
        forms: &[String],
        desc: &str,
        weight: Option<f64>,
        line: usize,
    ) -> Result<(), ImportError> {
        let forms: Vec<String> = forms.iter().map(|form| self.literal(form)).collect();
        self.declaration(&format!("word {}{}: {desc}.", forms.join(", "), weighted(weight)), line)
    }

    /// Adds a rule that is named after `category`.
    pub fn rule(&mut self, category: &str, rule: Rule, line: usize) -> Result<(), ImportError> {
        let Rule { mother, mut daughters, head, goals, weight } = rule;
        if let Some(head) = head.filter(|_| daughters.len() > 1) {
            daughters[head].insert(0, '^');
        }
        let name = self.rule_names.numbered(category);
        let goals = if goals.is_empty() { String::new() } else { format!(" where {}", goals.join(", ")) };
        // Long daughters are easier to tell apart with each on its own line.
        let gap = if daughters.iter().any(|daughter| daughter.len() > WIDTH * 3 / 4) { "\n" } else { " " };
        let daughters = daughters.join(&format!(",{gap}"));
        self.declaration(
            &format!("rule {name}{}: {mother} ->{gap}{daughters}{goals}.", weighted(weight)),
            line,
        )
    }

    /// Lists the labels whose new names do not show what they were.
    pub fn renamings(&mut self, renamed: &[(String, String)]) {
        if !renamed.is_empty() {
            self.blank_line();
            self.comment(" Renamed, because the name was taken or cannot be written:");
            for (label, name) in renamed {
                self.comment(&format!("   {} is {name}", label.replace(['\n', '\r'], " ")));
            }
            self.blank_line();
        }
    }

    pub fn finish(mut self, notes: Notes, has_semantics: bool) -> Translation {
        if self.text.ends_with("\n\n") {
            self.text.pop();
        }
        if self.has_words_that_differ_in_case() {
            self.text.insert_str(self.settings_at, "exact-capitals.\n");
        }
        Translation { text: self.text, notes: notes.0, has_semantics, settings_at: self.settings_at }
    }

    /// Whether a sentence's first word could match two words of the grammar, as "Rain" does "Rain" and "rain".
    /// In the source it matches one.
    fn has_words_that_differ_in_case(&self) -> bool {
        // By way of upper case, so that "ı" and "I" come out the same. Turkish "İ" leaves a dot behind.
        let folded = |word: &String| word.to_uppercase().to_lowercase().replace('\u{307}', "");
        self.words.iter().map(folded).collect::<FxHashSet<_>>().len() < self.words.len()
    }
}

pub(super) struct Rule {
    pub mother: String,
    pub daughters: Vec<String>,
    pub head: Option<usize>,
    pub goals: Vec<String>,
    pub weight: Option<f64>,
}

/// ` weight 0.25`, with all the digits that it takes to read the same number back.
fn weighted(weight: Option<f64>) -> String {
    match weight {
        None | Some(1.0) => String::new(),
        Some(weight) if weight == 0.0 || (1e-6..1e6).contains(&weight) => format!(" weight {}", weight.abs()),
        Some(weight) => format!(" weight {weight:e}"),
    }
}
