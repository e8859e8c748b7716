//! Semantic tokens: colours that tell types from atoms, and keywords from features with the same name.

use std::collections::BTreeMap;

use vorfeld_checker::{Language, Namespace, Usage};
use vorfeld_syntax::Span;

use crate::answers::{Class, meets};
use crate::workspace::{Document, Loaded};
use crate::{tdl, vfg};

/// Colouring more text after each edit would cost more than checking it. Editors then ask for the visible range.
const MAX_BYTES: usize = 512 << 10;

#[derive(Clone, Copy, Debug)]
pub(crate) struct ColouredToken {
    pub(crate) span: Span,
    pub(crate) class: Class,
    pub(crate) declares: bool,
    pub(crate) is_built_in: bool,
}

/// In text order. None if the range is too long.
pub(crate) fn colours(document: &Document<Loaded>, within: Span) -> Option<Vec<ColouredToken>> {
    let is_vfg = document.file().language == Language::Vfg;
    let classified = if is_vfg { vfg::tokens::classified } else { tdl::tokens::classified };
    let tokens = classified(document.file(), within, MAX_BYTES)?;
    let names = names(document, within);
    let mut coloured = Vec::new();
    for (token, class) in tokens.into_iter().filter(|&(span, _)| meets(span, within)) {
        let plain = |span: Span| {
            let class = class.filter(|_| span.start < span.end)?;
            Some(ColouredToken { span, class, declares: false, is_built_in: false })
        };
        // A name is a whole token, or lies inside the quotes of a spelling.
        let mut start = token.start;
        for (span, name) in names.range(Span::empty(token.start)..Span::empty(token.end)) {
            coloured.extend(plain(Span::new(start, span.start)).into_iter().chain([*name]));
            start = span.end;
        }
        coloured.extend(plain(Span::new(start.min(token.end), token.end)));
    }
    Some(coloured)
}

fn names(document: &Document<Loaded>, within: Span) -> BTreeMap<Span, ColouredToken> {
    let mut names = BTreeMap::new();
    for decl in document.declarations().filter(|decl| meets(decl.whole().span, within)) {
        let parameters = decl.parameters();
        for found in decl.occurrences(document.sources()) {
            let class = match found.namespace {
                Namespace::Type => Class::Type,
                Namespace::Feature => Class::Feature,
                Namespace::Template => Class::Template,
                Namespace::Relation => Class::Relation,
                Namespace::Rule
                | Namespace::Marker
                | Namespace::LexicalRule
                | Namespace::Principle
                | Namespace::Instance => Class::Rule,
                Namespace::Letters => Class::Type,
                Namespace::Spelling => Class::Relation,
                Namespace::Variable if parameters.contains(&found.name) => Class::Parameter,
                Namespace::Variable => Class::Variable,
                Namespace::Atom => Class::Atom,
                Namespace::Word | Namespace::Import => continue,
            };
            let (declares, is_built_in) = (
                found.usage == Usage::Declares,
                decl.vfg().is_some() && found.namespace.is_built_in(found.name),
            );
            names.insert(found.span, ColouredToken { span: found.span, class, declares, is_built_in });
        }
    }
    names
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    fn shown(fixture: &Fixture, within: Span) -> String {
        let colours = colours(&fixture.loaded, within).unwrap();
        let show = |colour: &ColouredToken| format!("{}/{:?}", fixture.text(colour.span), colour.class);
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
    fn the_names_in_a_spelling_are_coloured_inside_its_quotes() {
        let fixture = Fixture::new(r#"lexical r weight 2: _ => [f: /!a] spelled "~{s(v)}e"."#);
        assert_eq!(
            shown(&fixture, fixture.everything()),
            "lexical/Keyword r/Rule weight/Keyword 2/Number _/Variable =>/Operator f/Feature //Operator !/Operator a/Atom \
             spelled/Keyword \"~{/Words s/Relation (/Words v/Type )}e\"/Words"
        );
    }

    #[test]
    fn tdl_has_colours_also_after_a_string_that_is_not_closed() {
        let fixture = Fixture::tdl("$0a := b \"\"\"<ex>c\"\"\" & [ F #x, G \"d ].\ne := a. ; f");
        assert_eq!(
            shown(&fixture, fixture.everything()),
            "a/Type :=/Operator b/Type \"\"\"/Comment <ex>/Keyword c\"\"\"/Comment &/Operator #x/Variable \"d ].\n/Words \
             e/Type :=/Operator a/Type ; f/Comment"
        );
    }

    #[test]
    fn a_large_file_is_coloured_in_parts() {
        let fixture = Fixture::new(&format!("type a.\n%{}", "-".repeat(MAX_BYTES)));
        assert!(colours(&fixture.loaded, fixture.everything()).is_none());
        assert_eq!(shown(&fixture, Span::new(0, 7)), "type/Keyword a/Type");
    }
}
