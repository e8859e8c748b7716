//! The parts of a declaration.

use vorfeld_syntax::ast::{Decl, DeclKind, Literal};

use crate::source::{Declaration, DeclarationKind, Place, Quoted, TestCase};

pub(crate) fn kind_of(decl: &Decl) -> DeclarationKind {
    match &decl.kind {
        DeclKind::Import(_) => DeclarationKind::Import,
        DeclKind::Type(_) => DeclarationKind::Type,
        DeclKind::Entry(entry) if entry.marker.is_some() => DeclarationKind::Marker,
        DeclKind::Entry(entry) if entry.is_stem => DeclarationKind::Stem,
        DeclKind::Entry(_) => DeclarationKind::Entry,
        DeclKind::LexicalRule(_) => DeclarationKind::LexicalRule,
        DeclKind::Constraint(_) => DeclarationKind::Constraint,
        DeclKind::Principle(_) => DeclarationKind::Principle,
        DeclKind::Letters(_) => DeclarationKind::Letters,
        DeclKind::Spelling(_) => DeclarationKind::Spelling,
        DeclKind::Rule(_) => DeclarationKind::Rule,
        DeclKind::Template(_) => DeclarationKind::Template,
        DeclKind::Relation(_) => DeclarationKind::Relation,
        DeclKind::Start(_) => DeclarationKind::Start,
        DeclKind::Order(_) => DeclarationKind::Order,
        DeclKind::Head(_)
        | DeclKind::Valence(_)
        | DeclKind::Semantics(_)
        | DeclKind::Bag(_)
        | DeclKind::ParseOnly
        | DeclKind::ExactCapitals => DeclarationKind::Setting,
        DeclKind::Test(_) | DeclKind::GenerateTest(_) => DeclarationKind::Test,
    }
}

impl<'a> Declaration<'a> {
    pub fn vfg_kind(&self) -> Option<&'a DeclKind> {
        Some(&self.vfg()?.kind)
    }

    /// Whether an `allow` comment silences this diagnostic code.
    pub fn allows(&self, code: &str) -> bool {
        self.vfg().is_some_and(|decl| decl.allows.iter().any(|allowed| allowed.text == code))
    }

    pub(in crate::source) fn vfg_name(&self, decl: &'a Decl) -> Option<(&'a str, Place)> {
        let name = match &decl.kind {
            DeclKind::Import(path) => path,
            DeclKind::Type(ty) => &ty.name,
            DeclKind::Entry(entry) => entry.marker.as_ref()?,
            DeclKind::Rule(rule) | DeclKind::Principle(rule) => &rule.name,
            DeclKind::LexicalRule(rule) => &rule.name,
            DeclKind::Letters(letters) => &letters.name,
            DeclKind::Spelling(spelling) => &spelling.name,
            DeclKind::Template(template) => &template.name,
            DeclKind::Relation(relation) => &relation.name,
            _ => return None,
        };
        // Where a name is still to be typed, the parser leaves an empty span.
        (!name.span.range().is_empty()).then(|| (&*name.text, self.place(name.span)))
    }

    /// What a constraint holds of, as it is written.
    pub fn condition(&self) -> Option<String> {
        let DeclKind::Constraint(constraint) = self.vfg_kind()? else { return None };
        Some(
            self.text(self.place(constraint.condition.span)).split_whitespace().collect::<Vec<_>>().join(" "),
        )
    }

    /// The parameters of a template.
    pub fn parameters(&self) -> Vec<&'a str> {
        match self.vfg_kind() {
            Some(DeclKind::Template(template)) => template.params.iter().map(|name| &*name.text).collect(),
            _ => Vec::new(),
        }
    }

    /// The forms of an entry.
    pub fn forms(&self) -> Vec<Quoted> {
        match self.vfg_kind() {
            Some(DeclKind::Entry(entry)) => entry.forms.iter().map(|form| self.quoted(form)).collect(),
            _ => Vec::new(),
        }
    }

    /// Where a daughter of a rule or principle is described. The first has the index 0.
    pub fn daughter(&self, index: usize) -> Option<Place> {
        let (DeclKind::Rule(rule) | DeclKind::Principle(rule)) = self.vfg_kind()? else { return None };
        Some(self.place(rule.daughters.get(index)?.desc.span))
    }

    pub(in crate::source) fn vfg_test(&self, decl: &'a Decl) -> Option<TestCase<'a>> {
        match &decl.kind {
            DeclKind::Test(test) => Some(TestCase::Parse {
                sentence: self.quoted(&test.sentence),
                is_starred: test.starred,
                count: test.count.as_ref().map(|count| &*count.text),
            }),
            DeclKind::GenerateTest(test) => Some(TestCase::Generate {
                meaning: self.place(test.meaning.span),
                sentences: test.sentences.iter().map(|sentence| self.quoted(sentence)).collect(),
            }),
            _ => None,
        }
    }

    fn quoted(&self, literal: &Literal) -> Quoted {
        Quoted { text: literal.text(), place: self.place(literal.span) }
    }
}
