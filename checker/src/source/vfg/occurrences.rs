//! The names in a declaration. Those of a broken declaration are found too.

use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{
    CellSpelling, Decl, DeclKind, Desc, DescKind, GoalKind, Literal, Name, PatternPiece, SpellingChange,
};

use crate::source::{Declaration, Namespace, Occurrence, PUNCTUATION, Sources, Usage};

impl<'a> Declaration<'a> {
    pub(in crate::source) fn vfg_occurrences(
        &self,
        decl: &'a Decl,
        sources: &Sources,
    ) -> Vec<Occurrence<'a>> {
        let mut collector = Collector { sources, offset: self.offset, found: Vec::new() };
        collector.heading(&decl.kind);
        let mut numbers = Vec::new();
        for goal in decl.goals() {
            if let GoalKind::Call(name, arguments) = &goal.kind {
                collector.add(Namespace::Relation, Usage::Uses, [name]);
                numbers.extend(arguments.get(2).filter(|_| name.text == "count").map(|number| number.span));
            }
        }
        for desc in decl.descs() {
            if !(matches!(desc.kind, DescKind::Name(_)) && numbers.contains(&desc.span)) {
                desc.walk(&mut |desc| collector.description(desc));
            }
        }
        collector.found
    }
}

/// The names that a declaration declares in one namespace. This is cheaper than listing all occurrences.
pub(crate) fn declared(decl: &Decl, namespace: Namespace) -> Vec<&Name> {
    match (namespace, &decl.kind) {
        (Namespace::Type, DeclKind::Type(ty)) => [&ty.name].into_iter().chain(&ty.subtypes).collect(),
        (Namespace::Feature, DeclKind::Type(ty)) => ty.features.iter().map(|feature| &feature.name).collect(),
        (Namespace::Template, DeclKind::Template(template)) => vec![&template.name],
        (Namespace::Relation, DeclKind::Relation(relation)) => vec![&relation.name],
        (Namespace::Rule, DeclKind::Rule(rule)) => vec![&rule.name],
        (Namespace::Principle, DeclKind::Principle(principle)) => vec![&principle.name],
        (Namespace::LexicalRule, DeclKind::LexicalRule(rule)) => vec![&rule.name],
        (Namespace::Letters, DeclKind::Letters(letters)) => vec![&letters.name],
        (Namespace::Spelling, DeclKind::Spelling(spelling)) => vec![&spelling.name],
        (Namespace::Marker, DeclKind::Entry(entry)) => entry.marker.iter().collect(),
        (
            Namespace::Word,
            kind
            @ (DeclKind::Entry(_) | DeclKind::Rule(_) | DeclKind::LexicalRule(_) | DeclKind::Template(_)),
        ) => {
            let mut words = Vec::new();
            if let DeclKind::Entry(entry) = kind {
                words.extend(entry.forms.iter().flat_map(|form| &form.words));
            }
            for desc in decl.descs() {
                desc.walk(&mut |desc| {
                    if let DescKind::Words(literal) = &desc.kind {
                        words.extend(&literal.words);
                    }
                });
            }
            words
        }
        _ => Vec::new(),
    }
}

struct Collector<'a, 't> {
    sources: &'t Sources,
    offset: u32,
    found: Vec<Occurrence<'a>>,
}

impl<'a> Collector<'a, '_> {
    fn add(&mut self, namespace: Namespace, usage: Usage, names: impl IntoIterator<Item = &'a Name>) {
        for Name { text, span } in names.into_iter().filter(|name| !name.text.is_empty()) {
            self.found.push(Occurrence { namespace, usage, name: text, span: span.shifted(self.offset) });
        }
    }

    /// The names outside descriptions and goals.
    fn heading(&mut self, kind: &'a DeclKind) {
        match kind {
            DeclKind::Import(name) => self.add(Namespace::Import, Usage::Uses, [name]),
            DeclKind::Type(decl) => {
                self.add(Namespace::Type, Usage::Declares, [&decl.name].into_iter().chain(&decl.subtypes));
                self.add(
                    Namespace::Feature,
                    Usage::Declares,
                    decl.features.iter().map(|feature| &feature.name),
                );
                self.add(Namespace::Type, Usage::Uses, decl.features.iter().map(|feature| &feature.value));
            }
            DeclKind::Entry(entry) => {
                self.add(Namespace::Marker, Usage::Declares, &entry.marker);
                self.add(Namespace::Word, Usage::Declares, entry.forms.iter().flat_map(|form| &form.words));
                self.add(Namespace::LexicalRule, Usage::Uses, entry.exceptions.iter().map(|it| &it.rule));
            }
            DeclKind::Principle(principle) => {
                self.add(Namespace::Principle, Usage::Declares, [&principle.name])
            }
            DeclKind::LexicalRule(rule) => {
                self.add(Namespace::LexicalRule, Usage::Declares, [&rule.name]);
                for cell in &rule.cells {
                    match &cell.spelling {
                        CellSpelling::Named(name) => self.add(Namespace::Spelling, Usage::Uses, [name]),
                        CellSpelling::Change(change) => self.change(change),
                    }
                }
            }
            DeclKind::Letters(letters) => self.add(Namespace::Letters, Usage::Declares, [&letters.name]),
            DeclKind::Spelling(spelling) => {
                self.add(Namespace::Spelling, Usage::Declares, [&spelling.name]);
                spelling.changes.iter().for_each(|change| self.change(change));
            }
            DeclKind::Rule(rule) => self.add(Namespace::Rule, Usage::Declares, [&rule.name]),
            DeclKind::Template(template) => {
                self.add(Namespace::Template, Usage::Declares, [&template.name]);
                self.add(Namespace::Variable, Usage::Declares, &template.params);
            }
            DeclKind::Relation(relation) => self.add(Namespace::Relation, Usage::Declares, [&relation.name]),
            DeclKind::Head(paths) | DeclKind::Valence(paths) | DeclKind::Bag(paths) => {
                self.add(Namespace::Feature, Usage::Uses, paths.iter().flat_map(|path| &path.features));
            }
            DeclKind::Semantics(path) => self.add(Namespace::Feature, Usage::Uses, &path.features),
            DeclKind::Test(test) => self.sentence(&test.sentence),
            DeclKind::GenerateTest(test) => {
                test.sentences.iter().for_each(|sentence| self.sentence(sentence))
            }
            DeclKind::Order(_)
            | DeclKind::Start(_)
            | DeclKind::Constraint(_)
            | DeclKind::ParseOnly
            | DeclKind::ExactCapitals => {}
        }
    }

    fn change(&mut self, change: &'a SpellingChange) {
        for piece in change.pieces() {
            let PatternPiece::Member { name, changed_by } = piece else { continue };
            self.add(Namespace::Spelling, Usage::Uses, changed_by);
            // The digit in `{vowel2}` is no part of the name, unless a class is called so.
            let is_class = self.sources.table(Namespace::Letters).contains_key(&name.text);
            let class =
                if is_class { &name.text } else { name.text.trim_end_matches(|c: char| c.is_ascii_digit()) };
            let span = Span::new(name.span.start, name.span.end - (name.text.len() - class.len()) as u32);
            self.found.push(Occurrence {
                namespace: Namespace::Letters,
                usage: Usage::Uses,
                name: class,
                span: span.shifted(self.offset),
            });
        }
    }

    fn sentence(&mut self, sentence: &'a Literal) {
        // Punctuation that stands alone does not count as the first word.
        let first =
            sentence.words.iter().position(|word| !word.text.trim_end_matches(PUNCTUATION).is_empty());
        for (index, word) in sentence.words.iter().enumerate() {
            let usage = if Some(index) == first { Usage::OpensSentence } else { Usage::Uses };
            self.add(Namespace::Word, usage, [word]);
        }
    }

    fn description(&mut self, desc: &'a Desc) {
        match &desc.kind {
            DescKind::Structure(fields) => {
                self.add(
                    Namespace::Feature,
                    Usage::Uses,
                    fields.iter().flat_map(|field| &field.path.features),
                );
            }
            DescKind::Variable(name, features) => {
                self.add(Namespace::Variable, Usage::Uses, [name]);
                self.add(Namespace::Feature, Usage::Uses, features);
            }
            DescKind::Name(name) if self.sources.types().get(&name.text).is_some() => {
                self.add(Namespace::Type, Usage::Uses, [name])
            }
            DescKind::Name(name) | DescKind::Atom(name) | DescKind::Term(name, _) => {
                self.add(Namespace::Atom, Usage::Uses, [name]);
            }
            DescKind::Template(name, _) => self.add(Namespace::Template, Usage::Uses, [name]),
            DescKind::Words(literal) => self.add(Namespace::Word, Usage::Declares, &literal.words),
            _ => {}
        }
    }
}
