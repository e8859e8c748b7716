//! The parts of a declaration in a DELPH-IN grammar.

use vorfeld_syntax::Span;
use vorfeld_syntax::tdl::{Definition, Environment, Item, LetterSet, Setting, TermKind};

use crate::source::{Anchor, Declaration, DeclarationKind, Place, Quoted, TestCase};

impl<'a> Declaration<'a> {
    /// The syntax tree of a type, an instance or an addendum.
    pub fn definition(&self) -> Option<&'a Definition> {
        if let Item::Definition(definition) = self.tdl()? { Some(definition) } else { None }
    }

    pub fn is_addendum(&self) -> bool {
        self.definition().is_some_and(|definition| definition.is_addendum)
    }

    /// That of an instance, which is empty if its `:begin` names none.
    pub fn status(&self) -> Option<&'a str> {
        match self.definition().and(self.environment)? {
            Environment::Types => None,
            Environment::Instances { status } => Some(status.as_deref().unwrap_or_default()),
        }
    }

    pub(in crate::source) fn tdl_kind(&self, item: &Item) -> DeclarationKind {
        match item {
            Item::Definition(definition) => match self.status() {
                None => DeclarationKind::Type,
                Some("lex-entry" | "generic-lex-entry") => DeclarationKind::Entry,
                Some("rule") if definition.affix.is_none() => DeclarationKind::Rule,
                Some("rule" | "lex-rule") => DeclarationKind::LexicalRule,
                Some(_) => DeclarationKind::Instance,
            },
            Item::Include(_) | Item::Setting(Setting::Include(_)) => DeclarationKind::Import,
            Item::Begin(..) | Item::End(_) => DeclarationKind::Environment,
            Item::LetterSet(_) => DeclarationKind::Letters,
            Item::Example(_) => DeclarationKind::Test,
            Item::Setting(Setting::Value { .. }) => DeclarationKind::Setting,
            Item::IrregularForm(_) => DeclarationKind::IrregularForm,
            Item::Mapping(_) => DeclarationKind::Mapping,
        }
    }

    pub(in crate::source) fn tdl_keyword(&self, item: &Item) -> Span {
        match item {
            Item::Definition(definition) => definition.name.span,
            Item::Setting(Setting::Value { key, .. }) => key.span,
            Item::IrregularForm(irregular) => irregular.form.span,
            _ => item.span(),
        }
    }

    pub(in crate::source) fn tdl_name(&self, item: &'a Item) -> Option<(&'a str, Place)> {
        let name = match item {
            Item::Definition(definition) => &definition.name,
            Item::Include(name)
            | Item::Setting(Setting::Include(name) | Setting::Value { key: name, .. }) => name,
            Item::LetterSet(LetterSet { span, .. }) => {
                return self.letter_set_names(*span).into_iter().next();
            }
            _ => return None,
        };
        Some((&name.text, self.place(name.span)))
    }

    /// Each `!x` and `?x` in a letter set or an affix.
    pub(super) fn letter_set_names(&self, span: Span) -> Vec<(&'a str, Place)> {
        let (mut chars, mut found) = (self.text(self.place(span)).char_indices(), Vec::new());
        while let Some((at, next)) = chars.next() {
            if matches!(next, '!' | '?' | '\\')
                && let Some((_, name)) = chars.next()
                && next != '\\'
                && name != ')'
                && !name.is_whitespace()
            {
                let start = span.start + at as u32;
                let place = self.place(Span::new(start, start + 1 + name.len_utf8() as u32));
                found.push((self.text(place), place));
            }
        }
        found
    }

    pub(in crate::source) fn tdl_test(&self, item: &Item) -> Option<TestCase<'a>> {
        let Item::Example(example) = item else { return None };
        let sentence =
            Quoted { text: example.sentence.text.clone(), place: self.place(example.sentence.span) };
        Some(TestCase::Parse { sentence, is_starred: example.is_starred, count: None })
    }

    /// Of a definition.
    pub(crate) fn name_anchor(&self) -> Anchor {
        self.key.at(self.definition().map(|definition| definition.name.span).unwrap_or_default())
    }

    /// The span of the term or feature of a definition that starts at this offset, or else that of its name.
    pub(crate) fn span_at(&self, offset: u32) -> Option<Span> {
        let definition = self.definition()?;
        let mut found = definition.name.span;
        for term in definition.body.iter().filter(|term| term.span.touches(offset)) {
            term.walk(&mut |term| {
                let fields = if let TermKind::Structure(fields) = &term.kind { &fields[..] } else { &[] };
                let features = fields.iter().flat_map(|(path, _)| path).map(|feature| feature.span);
                found = features.chain([term.span]).find(|span| span.start == offset).unwrap_or(found);
            });
        }
        Some(found)
    }
}
