//! The one diagnostic type, shown by the editor and the terminal alike.

mod fix;
mod nearest;

use vorfeld_engine::Origin;

pub use fix::{Fixed, apply_fixes};
pub(crate) use nearest::closest;
pub use nearest::nearest;

use crate::source::Place;

/// A diagnostic code, and its page in the manual.
#[derive(Debug)]
pub struct Check {
    pub code: &'static str,
    /// The usual severity. A check may report a harmless case with a lower one.
    pub severity: Severity,
    /// What it finds. The first sentence serves as a summary.
    pub what: &'static str,
    pub why: &'static str,
    /// A whole grammar that gets this diagnostic.
    pub bad: &'static str,
    /// The same grammar, mended.
    pub good: &'static str,
}

/// The most severe comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Info,
    Hint,
}

impl Severity {
    pub fn as_str(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
            Severity::Info => "info",
            Severity::Hint => "hint",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub code: &'static str,
    pub severity: Severity,
    /// One line that says what is wrong.
    pub message: String,
    /// The sentences that say why.
    pub notes: Vec<String>,
    pub place: Place,
    pub labels: Vec<Label>,
    pub help: Option<String>,
    pub fixes: Vec<Fix>,
    pub(crate) blame: Blame,
}

/// Where the cause of a diagnostic may lie, other than in the declaration's own text. If it lies in a template,
/// the diagnostic is reported there, once for all declarations.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Blame {
    /// The values and constraints that have a part in it.
    pub(crate) origins: Vec<Origin>,
    /// Whether any template that describes the entry as a whole may be the cause.
    pub(crate) is_description: bool,
    /// Whether the origins are the whole cause, even if they do no harm in other entries.
    pub(crate) is_certain: bool,
}

/// Another place that helps to understand a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub place: Place,
    pub message: String,
}

/// Edits that together remove a diagnostic.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<Edit>,
    /// Whether it is so surely what was meant that `check --fix` may apply it without asking.
    pub preferred: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    pub place: Place,
    pub text: String,
}

impl Diagnostic {
    pub fn new(check: &Check, place: Place, message: impl Into<String>) -> Self {
        Diagnostic {
            code: check.code,
            severity: check.severity,
            message: message.into(),
            notes: Vec::new(),
            place,
            labels: Vec::new(),
            help: None,
            fixes: Vec::new(),
            blame: Blame::default(),
        }
    }

    pub fn severity(mut self, severity: Severity) -> Self {
        self.severity = severity;
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn label(mut self, place: Place, message: impl Into<String>) -> Self {
        self.labels.push(Label { place, message: message.into() });
        self
    }

    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub fn fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }

    /// Says that the values or constraints with these origins have a part in it.
    pub(crate) fn caused_at(mut self, origins: impl IntoIterator<Item = Origin>) -> Self {
        self.blame.origins.extend(origins);
        self
    }

    /// Says that the values with these origins cause it by themselves.
    pub(crate) fn caused_only_at(mut self, origins: impl IntoIterator<Item = Origin>) -> Self {
        self.blame.is_certain = true;
        self.caused_at(origins)
    }

    /// Says that it follows from the description of the entry as a whole, or from what that leaves out.
    pub(crate) fn caused_by_description(mut self) -> Self {
        self.blame.is_description = true;
        self
    }

    /// The message and its notes, each on a line.
    pub fn full_message(&self) -> String {
        [&self.message].into_iter().chain(&self.notes).map(String::as_str).collect::<Vec<_>>().join("\n")
    }

    /// The same for a reader that may join the lines: the message ends with a full stop if a note follows.
    pub fn sentences(&self) -> String {
        let stop = if self.notes.is_empty() || self.message.ends_with(['.', '?', '…']) { "" } else { "." };
        format!("{}{stop}{}", self.message, &self.full_message()[self.message.len()..])
    }

    pub fn preferred_fix(&self) -> Option<&Fix> {
        self.fixes.iter().find(|fix| fix.preferred)
    }
}

impl Fix {
    pub fn new(title: impl Into<String>, place: Place, text: impl Into<String>) -> Self {
        Fix { title: title.into(), edits: Vec::new(), preferred: false }.and(place, text)
    }

    pub(crate) fn of(title: impl Into<String>, edits: impl IntoIterator<Item = (Place, String)>) -> Self {
        let edits = edits.into_iter().map(|(place, text)| Edit { place, text }).collect();
        Fix { title: title.into(), edits, preferred: false }
    }

    pub fn and(mut self, place: Place, text: impl Into<String>) -> Self {
        self.edits.push(Edit { place, text: text.into() });
        self
    }

    pub fn preferred(mut self) -> Self {
        self.preferred = true;
        self
    }
}
