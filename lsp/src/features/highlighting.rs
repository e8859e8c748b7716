//! Semantic tokens: colours that know a type from an atom, and a keyword from a feature of the same name.

use rustc_hash::FxHashMap;
use vorfeld_syntax::ast::DeclKind;
use vorfeld_syntax::{Span, Token, TokenKind, tokens};

use super::occurrences::{Kind, Role, occurrences};
use super::{chunks_around, meets};
use crate::workspace::Document;

/// A longer stretch would cost more after each edit than checking does. Editors then ask for what is in view.
const MAX_BYTES: usize = 512 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Keyword,
    Comment,
    Words,
    Number,
    Operator,
    Type,
    Feature,
    Template,
    Relation,
    Rule,
    Variable,
    Parameter,
    Atom,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Colour {
    pub(crate) span: Span,
    pub(crate) class: Class,
    pub(crate) declares: bool,
    pub(crate) is_built_in: bool,
}

/// In text order. None if the stretch is too long.
pub(crate) fn colours(document: &Document, within: Span) -> Option<Vec<Colour>> {
    let around =
        Some(chunks_around(document.file(), within)).filter(|span| span.range().len() <= MAX_BYTES)?;
    let names = names(document, around);
    let text = &document.file().text[around.range()];
    let colour = |token: Token| {
        let span = token.span.shifted(around.start);
        let plain = |class| Colour { span, class, declares: false, is_built_in: false };
        let colour =
            names.get(&span).copied().or_else(|| class(token.kind, &text[token.span.range()]).map(plain));
        colour.filter(|_| meets(span, within))
    };
    Some(tokens(text).into_iter().filter_map(colour).collect())
}

fn names(document: &Document, within: Span) -> FxHashMap<Span, Colour> {
    let mut names = FxHashMap::default();
    for decl in document.declarations().filter(|decl| meets(decl.whole().span, within)) {
        let parameters =
            if let DeclKind::Template(template) = &decl.ast.kind { &template.params[..] } else { &[] };
        for found in occurrences(&decl, document.analysis().types()) {
            let class = match found.kind {
                Kind::Type => Class::Type,
                Kind::Feature => Class::Feature,
                Kind::Template => Class::Template,
                Kind::Relation => Class::Relation,
                Kind::Rule | Kind::Marker => Class::Rule,
                Kind::Variable if parameters.iter().any(|name| name.text == found.name) => Class::Parameter,
                Kind::Variable => Class::Variable,
                Kind::Atom => Class::Atom,
                Kind::Word | Kind::Import => continue,
            };
            let (declares, is_built_in) = (found.role == Role::Declares, found.kind.is_built_in(found.name));
            names.insert(found.span, Colour { span: found.span, class, declares, is_built_in });
        }
    }
    names
}

fn class(kind: TokenKind, text: &str) -> Option<Class> {
    use TokenKind::*;
    Some(match kind {
        Comment => Class::Comment,
        Keyword => Class::Keyword,
        Words => Class::Words,
        Variable => Class::Variable,
        Atom | Plus | Minus => Class::Atom,
        Name if text.bytes().all(|byte| byte.is_ascii_digit()) => Class::Number,
        At => Class::Template,
        Bar | Ampersand | Tilde | Backslash | PlusPlus | Equals | Arrow | Yields | Caret | Star => {
            Class::Operator
        }
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::fixture::Fixture;

    fn shown(fixture: &Fixture, within: Span) -> String {
        let colours = colours(&fixture.document, within).unwrap();
        let show = |colour: &Colour| format!("{}/{:?}", fixture.text(colour.span), colour.class);
        colours.iter().map(show).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_name_is_coloured_by_what_it_stands_for() {
        let fixture = Fixture::new(
            "type a [head: any].\n$0template t(X) = a [head: b(X, Y)]. % c\ntest \"w\" parses 2",
        );
        assert_eq!(
            shown(&fixture, Span::new(fixture.cursor, u32::MAX)),
            "template/Keyword t/Template X/Parameter =/Operator a/Type head/Feature b/Atom X/Parameter Y/Variable \
             % c/Comment test/Keyword \"w\"/Words parses/Keyword 2/Number"
        );
    }

    #[test]
    fn a_large_file_is_coloured_in_parts() {
        let fixture = Fixture::new(&format!("type a.\n%{}", "-".repeat(MAX_BYTES)));
        assert!(colours(&fixture.document, fixture.everything()).is_none());
        assert_eq!(shown(&fixture, Span::new(0, 7)), "type/Keyword a/Type");
    }
}
