//! Which rules and entries the tests use.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Budget, Licence};
use vorfeld_syntax::ast::DeclKind;
use vorfeld_syntax::quote_words;

use super::Runner;
use crate::analysis::Analysis;
use crate::diagnostic::Label;
use crate::source::DeclId;

impl Runner<'_> {
    /// The rules and entries in the readings of a test's sentences. A starred test uses none.
    pub fn licences(&mut self, id: DeclId, budget: &Budget) -> Vec<Licence> {
        match &self.analysis.declaration(id).ast.kind {
            DeclKind::Test(test) if !test.starred => {
                self.parse(id, budget).map(|parse| parse.licences()).unwrap_or_default()
            }
            DeclKind::GenerateTest(test) => {
                let starts = &self.analysis.grammar().starts;
                let sentences = test.sentences.iter();
                sentences
                    .flat_map(|sentence| self.parser.parse(&sentence.text(), starts, budget).licences())
                    .collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Counts each rule and each form of an entry once, however many alternatives it has.
#[derive(Clone, Debug, Default)]
pub struct Coverage {
    pub total: usize,
    /// Each says what it is, such as `rule select` or `word "ziet"`.
    pub unused: Vec<Label>,
}

impl Coverage {
    pub fn of(analysis: &Analysis, licences: impl IntoIterator<Item = Licence>) -> Coverage {
        let grammar = analysis.grammar();
        let identify = |licence| match licence {
            Licence::Entry(entry) => Some((
                analysis.site(grammar.entries[entry].origin)?.decl,
                grammar.entries[entry].form.clone(),
            )),
            Licence::Rule(rule) => {
                Some((analysis.site(grammar.rules[rule].origin)?.decl, grammar.rules[rule].name.clone()))
            }
            Licence::Word => None,
        };
        let used: FxHashSet<(DeclId, String)> = licences.into_iter().filter_map(identify).collect();
        let mut coverage = Coverage::default();
        for (decl, _) in analysis.compiled_declarations() {
            let mut count = |name: String, span, message| {
                coverage.total += 1;
                if !used.contains(&(decl.id, name)) {
                    coverage.unused.push(Label { place: decl.place(span), message });
                }
            };
            match &decl.ast.kind {
                DeclKind::Rule(rule) => {
                    count(rule.name.text.clone(), rule.name.span, format!("rule {}", rule.name.text))
                }
                DeclKind::Entry(entry) => {
                    let keyword =
                        entry.marker.as_ref().map_or("word".into(), |name| format!("marker {}", name.text));
                    for form in &entry.forms {
                        count(form.text(), form.span, format!("{keyword} {}", quote_words(&form.text())));
                    }
                }
                _ => {}
            }
        }
        coverage
    }
}
