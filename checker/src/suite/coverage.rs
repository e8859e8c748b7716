//! Which rules and entries the tests use.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Budget, Licence};
use vorfeld_syntax::quote_words;

use super::Runner;
use crate::analysis::Analysis;
use crate::diagnostic::Label;
use crate::source::{DeclId, DeclarationKind, TestCase};

impl Runner<'_> {
    /// The rules and entries in the readings of a test's sentences. A starred test uses none.
    pub fn licences(&mut self, id: DeclId, budget: &Budget) -> Vec<Licence> {
        match self.analysis.declaration(id).test() {
            Some(TestCase::Parse { is_starred: false, .. }) => {
                self.parse(id, budget).map(|parse| parse.licences()).unwrap_or_default()
            }
            Some(TestCase::Generate { sentences, .. }) => {
                let starts = &self.analysis.grammar().starts;
                sentences
                    .iter()
                    .flat_map(|it| self.parser.parse(&it.text, starts, budget).licences())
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
            Licence::LexicalRule(rule) => {
                let rule = &grammar.lexical_rules[rule];
                Some((analysis.site(rule.origin)?.decl, rule.name.clone()))
            }
            Licence::Word => None,
        };
        let used: FxHashSet<(DeclId, String)> = licences.into_iter().filter_map(identify).collect();
        let mut coverage = Coverage::default();
        for (decl, compiled) in analysis.compiled_declarations() {
            let mut count = |name: String, place, message| {
                coverage.total += 1;
                if !used.contains(&(decl.id, name)) {
                    coverage.unused.push(Label { place, message });
                }
            };
            if let Some(definition) = decl.definition() {
                // The grammar has the name as it is written, and an entry's form only once it is compiled.
                let (name, place) = (decl.text(decl.keyword()), decl.keyword());
                match (decl.kind(), compiled.entries.first()) {
                    _ if definition.is_addendum => {}
                    (_, Some(entry)) => count(entry.form.clone(), place, format!("entry {name}")),
                    (DeclarationKind::Rule | DeclarationKind::LexicalRule, _) => {
                        count(name.into(), place, format!("rule {name}"))
                    }
                    _ => {}
                }
            } else if let (DeclarationKind::Rule | DeclarationKind::LexicalRule, Some((name, place))) =
                (decl.kind(), decl.name())
            {
                count(name.into(), place, format!("rule {name}"));
            }
            for form in decl.forms() {
                let keyword = decl
                    .name()
                    .map_or(decl.text(decl.keyword()).into(), |(name, _)| format!("marker {name}"));
                let message = format!("{keyword} {}", quote_words(&form.text));
                count(form.text, form.place, message);
            }
        }
        coverage
    }
}
