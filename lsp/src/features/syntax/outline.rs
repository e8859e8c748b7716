//! The outline of a file.

use vorfeld_checker::{Declaration, DeclarationKind, File, FileId, Place};
use vorfeld_syntax::{Span, quote_words};

use crate::answers::{call, flat};
use crate::tdl::definitions::heading;
use crate::vfg::type_declarations::{condition, features, subtypes};

/// A larger lexicon is left out of the outline, which editors fetch after every edit. The search still finds it.
const MAX_ENTRIES: usize = 5000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SymbolKind {
    Import,
    Type,
    Feature,
    Entry,
    Rule,
    Template,
    /// Also a spelling.
    Relation,
    Constraint,
    Letters,
    /// A declaration without a name, such as `start`, `order` or `head`.
    Setting,
    Test,
}

#[derive(Debug)]
pub(crate) struct Symbol {
    pub(crate) name: String,
    pub(crate) detail: String,
    pub(crate) kind: SymbolKind,
    pub(crate) whole: Span,
    pub(crate) name_span: Span,
    pub(crate) children: Vec<Symbol>,
}

pub(crate) fn outline(file: &File) -> Vec<Symbol> {
    of_declarations(|| file.declarations(FileId(0)))
}

pub(crate) fn of_declarations<'a, I: Iterator<Item = Declaration<'a>>>(all: impl Fn() -> I) -> Vec<Symbol> {
    let is_entry = |decl: &Declaration| decl.kind().is_entry();
    let has_entries = all().filter(is_entry).nth(MAX_ENTRIES).is_none();
    all().filter(|decl| has_entries || !is_entry(decl)).flat_map(symbols).collect()
}

/// A declaration has one symbol, but an entry has one for each form, and one that has no name yet has none.
pub(super) fn symbols(decl: Declaration) -> Vec<Symbol> {
    let (whole, keyword) = (decl.whole(), decl.text(decl.keyword()));
    let child = |kind, name: &str, name_span, detail| Symbol {
        name: name.into(),
        detail,
        kind,
        whole: name_span,
        name_span,
        children: Vec::new(),
    };
    let symbol = |kind, name: &str, Place { span, .. }, detail| Symbol {
        whole: whole.span.to(span),
        ..child(kind, name, span, detail)
    };
    let named = |kind, detail: String| {
        Vec::from_iter(decl.name().map(|(name, place)| symbol(kind, name, place, detail)))
    };
    let mut symbols = match decl.kind() {
        kind if decl.tdl().is_some() => match kind {
            DeclarationKind::Type => named(SymbolKind::Type, heading(&decl)),
            DeclarationKind::Entry => named(SymbolKind::Entry, heading(&decl)),
            DeclarationKind::Rule | DeclarationKind::LexicalRule => named(SymbolKind::Rule, heading(&decl)),
            DeclarationKind::Instance => named(SymbolKind::Constraint, heading(&decl)),
            DeclarationKind::Import => named(SymbolKind::Import, "include".into()),
            DeclarationKind::Letters => named(SymbolKind::Letters, String::new()),
            DeclarationKind::Setting => named(SymbolKind::Setting, String::new()),
            DeclarationKind::Test => vec![symbol(SymbolKind::Test, &decl.test_label(), whole, String::new())],
            _ => Vec::new(),
        },
        DeclarationKind::Import => named(SymbolKind::Import, keyword.into()),
        DeclarationKind::Type => {
            let features = features(&decl)
                .into_iter()
                .map(|(name, span, value)| child(SymbolKind::Feature, name, span, value));
            let subtypes = subtypes(&decl)
                .into_iter()
                .map(|(name, span)| child(SymbolKind::Type, name, span, String::new()));
            let children = features.chain(subtypes).filter(|child| !child.name.is_empty()).collect();
            Vec::from_iter(
                named(SymbolKind::Type, keyword.into()).pop().map(|own| Symbol { children, ..own }),
            )
        }
        DeclarationKind::Marker => {
            let forms: Vec<String> = decl.forms().iter().map(|form| quote_words(&form.text)).collect();
            named(SymbolKind::Entry, format!("{keyword} {}", forms.join(", ")))
        }
        DeclarationKind::Entry | DeclarationKind::Stem => {
            let forms = decl.forms().into_iter().filter(|form| !form.place.span.range().is_empty());
            forms
                .map(|form| symbol(SymbolKind::Entry, &quote_words(&form.text), form.place, keyword.into()))
                .collect()
        }
        DeclarationKind::Rule => named(
            SymbolKind::Rule,
            if keyword == "rule" { keyword.into() } else { format!("{keyword} rule") },
        ),
        DeclarationKind::LexicalRule | DeclarationKind::Principle => named(SymbolKind::Rule, keyword.into()),
        DeclarationKind::Instance
        | DeclarationKind::Environment
        | DeclarationKind::IrregularForm
        | DeclarationKind::Mapping => Vec::new(),
        DeclarationKind::Letters => named(SymbolKind::Letters, keyword.into()),
        DeclarationKind::Spelling => named(SymbolKind::Relation, keyword.into()),
        DeclarationKind::Constraint => Vec::from_iter(
            condition(&decl)
                .map(|place| symbol(SymbolKind::Constraint, &flat(decl.text(place)), place, keyword.into())),
        ),
        DeclarationKind::Template => named(SymbolKind::Template, call(keyword, &decl.parameters())),
        DeclarationKind::Relation => named(SymbolKind::Relation, keyword.into()),
        DeclarationKind::Test => {
            vec![symbol(SymbolKind::Test, &decl.test_label(), decl.keyword(), keyword.into())]
        }
        DeclarationKind::Start | DeclarationKind::Order | DeclarationKind::Setting => {
            let rest = decl.text(Place { span: Span::new(decl.keyword().span.end, whole.span.end), ..whole });
            vec![symbol(SymbolKind::Setting, keyword, decl.keyword(), flat(rest.trim_end_matches('.')))]
        }
    };
    symbols.retain(|symbol| !symbol.name.trim().is_empty());
    symbols
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn the_outline_has_every_named_declaration() {
        let fixture = Fixture::new(
            "type «a» [f: <a>] = b. word «\"v\"», «\"w\"»: a. marker «m» \"\": a. «start» a.\nrule .\n«test» *\"v\".",
        );
        let symbols = outline(fixture.document.file());
        fixture.assert_marked(symbols.iter().map(|symbol| fixture.here(symbol.name_span)));
        let names: Vec<&str> =
            symbols.iter().chain(&symbols[0].children).map(|symbol| &*symbol.name).collect();
        assert_eq!(names, ["a", "\"v\"", "\"w\"", "m", "start", "*\"v\"", "f", "b"]);
    }

    #[test]
    fn constraints_and_morphology_are_in_the_outline() {
        let source = r#"constraint a [f: +] => b. principle p: a -> ..._. stem "s": a. lexical l: a => a.
            letters v = "a". spelling t = "~". bag f."#;
        let symbols = outline(Fixture::new(source).document.file());
        let shown: Vec<_> =
            symbols.iter().map(|symbol| format!("{} {}", symbol.detail, symbol.name)).collect();
        assert_eq!(
            shown,
            [
                "constraint a [f: +]",
                "principle p",
                "stem \"s\"",
                "lexical l",
                "letters v",
                "spelling t",
                "f bag"
            ]
        );
    }

    #[test]
    fn a_headless_rule_and_parse_only_are_in_the_outline() {
        let symbols =
            outline(Fixture::new("type a. parse-only. headless rule r: a -> a, a.").document.file());
        let shown: Vec<_> = symbols[1..].iter().map(|symbol| (&*symbol.name, &*symbol.detail)).collect();
        assert_eq!(shown, [("parse-only", ""), ("r", "headless rule")]);
    }
}
