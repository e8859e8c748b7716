//! "Add an entry for this word": a copy of an entry with which the test would parse, or else a bare one.

use std::sync::atomic::Ordering;
use std::time::Instant;

use rustc_hash::FxHashSet;
use vorfeld_checker::{Analysis, CompiledTest, Declaration, Fix, Namespace, Occurrence, PUNCTUATION, Place};
use vorfeld_engine::{Budget, Parser};
use vorfeld_syntax::ast::{DeclKind, Entry};
use vorfeld_syntax::{LineEnd, Span, nfc, quote_atom, quote_words};

const MAX_MODELS: usize = 3;

/// `budget` limits the whole search for entries to copy. Without one, only the bare entry is offered.
pub(crate) fn fixes(analysis: &Analysis, word: Place, budget: Option<Budget>) -> Vec<Fix> {
    let Some(test) = analysis.declaration_at(word.file, word.span.start) else { return Vec::new() };
    let Some(unknown) = test.occurrence_at(analysis, word.span.start) else { return Vec::new() };
    let form = nfc(unknown.name.trim_end_matches(PUNCTUATION));
    let (quoted, meaning) = (quote_words(&form), atom(analysis, &form.to_lowercase()));
    let title = format!("Add an entry for {quoted}");
    let models = budget.map(|budget| models(analysis, &test, &unknown, budget)).unwrap_or_default();
    let like = |model: &Model| {
        let text =
            format!("{} {quoted}{}", model.decl.text(model.decl.keyword()), model.body(analysis, &meaning));
        after(analysis, &model.decl, format!("{title}, like {}", quote_words(&model.form)), &text)
    };
    let grammar = analysis.grammar();
    let semantics = grammar
        .semantics_path
        .as_ref()
        .map(|path| format!("{}: {meaning}", grammar.signature.path_name(path)));
    let valence =
        grammar.valence_paths.iter().map(|path| format!("{}: <>", grammar.signature.path_name(path)));
    let bare = format!("word {quoted}: [{}].", valence.chain(semantics).collect::<Vec<_>>().join(", "));
    let entries = analysis
        .declarations_in(word.file)
        .filter(|decl| matches!(decl.vfg_kind(), Some(DeclKind::Entry(_))));
    let last = entries.filter(|decl| !decl.is_broken()).last().unwrap_or(test);
    models.iter().map(like).chain([after(analysis, &last, title.clone(), &bare)]).collect()
}

fn atom(analysis: &Analysis, name: &str) -> String {
    if analysis.types().get(name).is_some() { format!("'{name}'") } else { quote_atom(name).to_string() }
}

/// Inserts a declaration on the line after `decl`. A comment at the end of that line stays where it is.
fn after(analysis: &Analysis, decl: &Declaration, title: String, new: &str) -> Fix {
    let Place { file, span } = decl.whole();
    let text = &analysis.file(file).text;
    let rest = text[span.end as usize..].split(['\n', '\r']).next().unwrap_or("");
    let ends_line = rest.trim().is_empty() || rest.trim_start().starts_with('%');
    let at = Span::empty(span.end + if ends_line { rest.len() as u32 } else { 0 });
    Fix::new(title, Place { file, span: at }, format!("{}{new}", LineEnd::of(text).as_str()))
}

/// An entry that the new one could be a copy of.
struct Model<'a> {
    decl: Declaration<'a>,
    entry: &'a Entry,
    form: String,
}

impl<'a> Model<'a> {
    fn of(decl: Declaration<'a>) -> Option<Self> {
        let Some(DeclKind::Entry(entry @ Entry { marker: None, .. })) = decl.vfg_kind() else { return None };
        // Irregular forms belong to one stem alone.
        let form =
            entry.forms.iter().find(|form| form.words.len() == 1 && entry.exceptions.is_empty())?.text();
        Some(Model { decl, entry, form })
    }

    /// The entry's text from the colon on. Its first atom, usually the word's meaning, is replaced by `meaning`.
    fn body(&self, analysis: &Analysis, meaning: &str) -> String {
        let forms_end = self.entry.forms.last().map_or(0, |form| form.span.end);
        let Place { file, span } = self.decl.whole();
        let span = Span::new(self.decl.offset + forms_end, span.end);
        let mut body = analysis.text(Place { file, span }).to_owned();
        let mut atoms = self.decl.occurrences(analysis);
        atoms.retain(|found| found.namespace == Namespace::Atom);
        for own in atoms.iter().rev().filter(|atom| atom.name == atoms[0].name) {
            body.replace_range(
                Span::new(own.span.start - span.start, own.span.end - span.start).range(),
                meaning,
            );
        }
        body
    }
}

/// The entries that give the test's sentence a reading when they replace the unknown word. Of entries that differ
/// only in form and meaning, just the first is tried.
fn models<'a>(
    analysis: &'a Analysis,
    test: &Declaration,
    unknown: &Occurrence,
    budget: Budget,
) -> Vec<Model<'a>> {
    let compiled = analysis.compiled(test.id).and_then(|compiled| compiled.test.as_deref());
    let (Some(DeclKind::Test(written)), Some(CompiledTest::Parse { start, .. })) =
        (test.vfg_kind(), compiled)
    else {
        return Vec::new();
    };
    let starts = start.as_ref().unwrap_or(&analysis.grammar().starts);
    let (mut parser, mut patterns, started) =
        (Parser::new(analysis.grammar()), FxHashSet::default(), Instant::now());
    let fits = |model: &Model| {
        let words = written
            .sentence
            .words
            .iter()
            .map(|word| if word.text == unknown.name { &*model.form } else { &word.text });
        let sentence = words.collect::<Vec<_>>().join(" ");
        let left = Budget { time: budget.time.saturating_sub(started.elapsed()), ..budget.clone() };
        !parser.parse(&sentence, starts, &left).count().is_zero()
    };
    let is_wanted =
        || !written.starred && started.elapsed() < budget.time && !budget.cancel.load(Ordering::Relaxed);
    let entries =
        analysis.compiled_declarations().take_while(|_| is_wanted()).filter_map(|(decl, _)| Model::of(decl));
    entries.filter(|model| patterns.insert(model.body(analysis, ""))).filter(fits).take(MAX_MODELS).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::answers::Edit;
    use crate::fixture::{Fixture, applied};

    /// Each fix's title, and the line that it adds.
    fn added(source: &str) -> Vec<String> {
        let fixture = Fixture::on_base(source);
        let analysis = fixture.document.analysis();
        let word = Place { file: fixture.document.view().file, span: Span::empty(fixture.cursor) };
        let show = |fix: &Fix| {
            let edits = Edit::all(analysis, fix);
            let text = applied(&edits).remove(0);
            assert_eq!(vorfeld_syntax::parse(&text).errors, []);
            let new = text.lines().find(|line| !edits[0].location.file.text.contains(line)).unwrap();
            format!("{}: {new}", fix.title)
        };
        fixes(analysis, word, Some(Budget::default())).iter().map(show).collect()
    }

    #[test]
    fn an_entry_that_fits_the_sentence_is_the_model() {
        assert_eq!(
            added("word \"lee\": @np(sg, lee).\ntest \"$0Zoë sleeps\"."),
            [
                r#"Add an entry for "Zoë", like "lee": word "Zoë": @np(sg, zoë)."#,
                r#"Add an entry for "Zoë": word "Zoë": [sem: zoë]."#
            ]
        );
    }

    #[test]
    fn the_copy_of_a_stem_is_a_stem() {
        let source = "inflection same: np => np.\nstem \"lee\": @np(sg, lee).\ntest \"$0zoe sleeps\".";
        assert_eq!(added(source)[0], r#"Add an entry for "zoe", like "lee": stem "zoe": @np(sg, zoe)."#);
    }

    #[test]
    fn a_meaning_that_is_no_plain_atom_is_quoted() {
        assert_eq!(
            added("test *\"$0np! sleeps\". % No."),
            [r#"Add an entry for "np": word "np": [sem: 'np']."#]
        );
        assert_eq!(added("test *\"$0l'a\"."), [r#"Add an entry for "l'a": word "l'a": [sem: 'l\'a']."#]);
    }
}
