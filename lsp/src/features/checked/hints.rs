//! Inlay hints: each test's result after it, and a `^` before a head daughter that the checker has inferred.

use vorfeld_checker::{Declaration, DeclarationKind};
use vorfeld_syntax::Span;

use crate::answers::meets;
use crate::settings::Hints;
use crate::workspace::Document;

#[derive(Debug)]
pub(crate) struct Hint {
    pub(crate) offset: u32,
    pub(crate) label: String,
    pub(crate) tooltip: String,
    /// Whether the label is source text, which can be inserted as it is.
    pub(crate) is_source: bool,
}

pub(crate) fn hints(document: &Document, within: Span, wanted: Hints) -> Vec<Hint> {
    let hint = |decl: Declaration| match decl.kind() {
        _ if !meets(decl.whole().span, within) => None,
        DeclarationKind::Rule if wanted.heads => {
            let head = document.analysis().compiled(decl.id)?.inferred_head?;
            Some(Hint {
                offset: decl.daughter(head)?.span.start,
                label: "^".into(),
                tooltip: "This is the head: the one daughter that shares all head paths with the mother."
                    .into(),
                is_source: true,
            })
        }
        DeclarationKind::Test if wanted.tests => {
            let (_, outcome) = document.outcome(&decl)?;
            let offset = decl.whole().span.end;
            Some(Hint { offset, label: outcome.hint(), tooltip: outcome.message(), is_source: false })
        }
        _ => None,
    };
    document.declarations().filter_map(hint).filter(|hint| within.touches(hint.offset)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    const ALL: Hints = Hints { tests: true, heads: true };

    fn labels(fixture: Fixture) -> Vec<String> {
        let fixture = fixture.tested();
        let found = hints(&fixture.document, fixture.everything(), ALL);
        fixture.assert_marked(found.iter().map(|hint| fixture.here(Span::empty(hint.offset))));
        assert!(
            hints(&fixture.document, fixture.everything(), Hints { tests: false, heads: false }).is_empty()
        );
        assert!(hints(&fixture.document, Span::new(0, 5), ALL).is_empty());
        found.into_iter().map(|hint| hint.label).collect()
    }

    #[test]
    fn each_test_has_its_verdict() {
        let labels = labels(Fixture::on_base(
            r#"test "kim sleeps".«» test "sleeps kim".«» test generate sleep(kim) => "kim sleeps".«»"#,
        ));
        assert_eq!(labels[0], "✓ 1 reading: sleep(kim)");
        assert!(labels[1].starts_with('✗') && labels[2].starts_with('✓'), "{labels:?}");
    }

    #[test]
    fn only_an_inferred_head_is_shown() {
        let source =
            "type s [f: any]. head f.\nrule a: [f: X] -> s, «»[f: X].\nrule b: [f: X] -> s, ^[f: X].";
        assert_eq!(labels(Fixture::new(source)), ["^"]);
    }
}
