//! Collects the text of a translation.

use super::ImportError;
use super::naming::Namer;
use crate::vfg::format::{WIDTH, format_declaration};
use crate::vfg::quote_words;

#[derive(Default)]
pub(super) struct Writer {
    text: String,
    rule_names: Namer,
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

    pub fn entry(&mut self, forms: &[String], desc: &str, line: usize) -> Result<(), ImportError> {
        let forms: Vec<String> = forms.iter().map(|form| quote_words(form)).collect();
        self.declaration(&format!("word {}: {desc}.", forms.join(", ")), line)
    }

    /// Adds a rule that is named after `category`.
    pub fn rule(&mut self, category: &str, rule: Rule, line: usize) -> Result<(), ImportError> {
        let Rule { mother, mut daughters, head, goals } = rule;
        if let Some(head) = head.filter(|_| daughters.len() > 1) {
            daughters[head].insert(0, '^');
        }
        let name = self.rule_names.numbered(category);
        let goals = if goals.is_empty() { String::new() } else { format!(" where {}", goals.join(", ")) };
        // Long daughters are easier to tell apart with each on its own line.
        let gap = if daughters.iter().any(|daughter| daughter.len() > WIDTH * 3 / 4) { "\n" } else { " " };
        let daughters = daughters.join(&format!(",{gap}"));
        self.declaration(&format!("rule {name}: {mother} ->{gap}{daughters}{goals}."), line)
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

    pub fn finish(mut self) -> String {
        if self.text.ends_with("\n\n") {
            self.text.pop();
        }
        self.text
    }
}

pub(super) struct Rule {
    pub mother: String,
    pub daughters: Vec<String>,
    pub head: Option<usize>,
    pub goals: Vec<String>,
}
