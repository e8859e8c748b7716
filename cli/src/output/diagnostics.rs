//! Diagnostics and other messages, with the places in the grammar that they point to.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::fmt::{self, Display};
use std::path::Path;

use ariadne::{Cache, Color, Config, IndexType, Report, ReportKind, Source};
use serde::Serialize;
use vorfeld_checker::{Analysis, Diagnostic, FileId, Label, Place, Severity};

use super::terminal::{self, BOLD, counted, paint};

/// A command other than `check` shows no more errors than this.
const MAX_SHOWN: usize = 10;

/// A line longer than this is not printed; its place is given by file, line and column.
const MAX_LINE_BYTES: u32 = 500;

#[derive(Serialize)]
pub struct Position {
    pub file: String,
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub fn of(analysis: &Analysis, place: Place) -> Position {
        let file = analysis.file(place.file);
        let (line, column) = file.line_column(place.span.start);
        Position { file: file.path.display().to_string(), line, column }
    }
}

impl Display for Position {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}

/// A label in JSON.
#[derive(Serialize)]
pub struct Site<'a> {
    #[serde(flatten)]
    position: Position,
    message: &'a str,
}

pub fn sites<'a>(analysis: &Analysis, labels: &'a [Label]) -> Vec<Site<'a>> {
    labels
        .iter()
        .map(|label| Site { position: Position::of(analysis, label.place), message: &label.message })
        .collect()
}

/// For commands other than `check`: shows the first errors on standard error, and counts the rest in one line.
pub fn show_briefly(analysis: &Analysis, path: &Path) {
    let of = |severity| analysis.diagnostics().iter().filter(move |found| found.severity == severity);
    let mut reporter = Reporter::new(analysis);
    of(Severity::Error).take(MAX_SHOWN).for_each(|found| terminal::tell(&reporter.diagnostic(found)));
    let rest = [
        (of(Severity::Error).skip(MAX_SHOWN).count(), "more error"),
        (of(Severity::Warning).count(), "warning"),
    ];
    let rest: Vec<String> =
        rest.iter().filter(|(count, _)| *count > 0).map(|&(count, noun)| counted(count, noun)).collect();
    if !rest.is_empty() {
        terminal::note(&format!("{} has {}; see `vorfeld check`", path.display(), rest.join(" and ")));
    }
}

/// Prints messages with excerpts from a grammar's files.
pub struct Reporter<'a> {
    analysis: &'a Analysis,
    sources: HashMap<FileId, Source>,
}

impl<'a> Reporter<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Reporter { analysis, sources: HashMap::new() }
    }

    /// Ends with a blank line.
    pub fn diagnostic(&mut self, diagnostic: &Diagnostic) -> String {
        let colour = match diagnostic.severity {
            Severity::Error => Color::Red,
            Severity::Warning => Color::Yellow,
            Severity::Info | Severity::Hint => Color::Cyan,
        };
        let title = format!("{}[{}]", diagnostic.severity.as_str(), diagnostic.code);
        let mut message = paint(BOLD, &diagnostic.message);
        message.extend(diagnostic.notes.iter().map(|note| format!("\n  {note}")));
        let is_labelled = diagnostic.labels.iter().any(|label| label.place == diagnostic.place);
        let own = (!is_labelled).then(|| Label { place: diagnostic.place, message: "here".into() });
        let labels: Vec<Label> = own.into_iter().chain(diagnostic.labels.iter().cloned()).collect();
        let mut text = self.excerpt((&title, colour), &message, Some(diagnostic.place), &labels);
        text.extend(diagnostic.help.iter().map(|help| format!("{} {help}\n", paint(BOLD, "help:"))));
        text + "\n"
    }

    /// A heading, and the lines of the grammar that the labels point to.
    pub fn excerpt(
        &mut self,
        (title, colour): (&str, Color),
        message: &str,
        main: Option<Place>,
        labels: &[Label],
    ) -> String {
        let (mut shown, named): (Vec<&Label>, Vec<&Label>) =
            labels.iter().partition(|label| self.fits(label.place));
        let main = main.or(shown.first().map(|label| label.place));
        // Ariadne keeps this order. From right to left within a line, the arrows do not cross.
        shown.sort_by_key(|Label { place, .. }| {
            let line = self.analysis.file(place.file).lines.line(place.span.end);
            (Some(place.file) != main.map(|main| main.file), place.file, line, Reverse(place.span))
        });
        let span = |place: Place| (place.file, place.span.range());
        let label = |(order, label): (i32, &&Label)| {
            let colour = if Some(label.place) == main { colour } else { Color::Blue };
            ariadne::Label::new(span(label.place))
                .with_message(&label.message)
                .with_color(colour)
                .with_order(order)
        };
        let labels: Vec<_> = (0..).zip(&shown).map(label).collect();
        let report = Report::build(ReportKind::Custom(title, colour), main.map_or((FileId(0), 0..0), span))
            .with_config(Config::new().with_index_type(IndexType::Byte))
            .with_message(message)
            .with_labels(labels);
        let mut bytes = Vec::new();
        report.finish().write(&mut *self, &mut bytes).expect("writing to memory cannot fail");
        let mut text: String =
            String::from_utf8_lossy(&bytes).lines().map(|line| line.trim_end().to_owned() + "\n").collect();
        text.extend(
            named
                .iter()
                .map(|label| format!("  {}: {}\n", Position::of(self.analysis, label.place), label.message)),
        );
        text
    }

    fn fits(&self, Place { file, span }: Place) -> bool {
        let lines = &self.analysis.file(file).lines;
        let length = |line: u32| lines.line_start(line + 1) - lines.line_start(line);
        [span.start, span.end].into_iter().all(|end| length(lines.line(end)) <= MAX_LINE_BYTES)
    }
}

impl Cache<FileId> for Reporter<'_> {
    type Storage = String;

    fn fetch(&mut self, id: &FileId) -> Result<&Source, impl fmt::Debug> {
        let source = || Source::from(blanked(&self.analysis.file(*id).text));
        Ok::<_, ()>(&*self.sources.entry(*id).or_insert_with(source))
    }

    fn display<'b>(&self, id: &'b FileId) -> Option<impl Display + 'b> {
        Some(self.analysis.file(*id).path.display().to_string())
    }
}

/// Replaces control characters, and the characters that ariadne takes for line ends although we do not, by
/// spaces of the same length in bytes.
fn blanked(text: &str) -> String {
    let blank = |c: char| match c {
        '\n' | '\r' | '\t' => c,
        '\u{2028}' | '\u{2029}' => '\u{2002}',
        _ if c.is_control() => {
            if c.is_ascii() {
                ' '
            } else {
                '\u{a0}'
            }
        }
        _ => c,
    };
    // A place at the very end needs a line to lie on.
    text.chars().map(blank).chain([' ']).collect()
}
