//! Renames a type, feature, template, relation, rule, marker or variable in all grammars that it reaches.
//! A new name that would change what a grammar means is refused, with the reason.

use std::sync::Arc;

use vorfeld_checker::{Analysis, Declaration, Namespace, Place};
use vorfeld_syntax::ast::{DeclKind, DescKind};
use vorfeld_syntax::{LineEnd, Span, is_name, is_variable, nfc};

use super::navigation::Target;
use super::occurrences::{Kind, occurrences};
use super::{Edit, Location, definers};
use crate::workspace::{Checked, Document};

/// A feature that has a part by its name alone, until a declaration gives that part to another.
struct DefaultPath {
    feature: &'static str,
    keyword: &'static str,
    is_declaration: fn(&DeclKind) -> bool,
}

const DEFAULT_PATHS: [DefaultPath; 2] = [
    DefaultPath {
        feature: "sem",
        keyword: "semantics",
        is_declaration: |kind| matches!(kind, DeclKind::Semantics(_)),
    },
    DefaultPath {
        feature: "subcat",
        keyword: "valence",
        is_declaration: |kind| matches!(kind, DeclKind::Valence(_)),
    },
];

/// The name that would be renamed.
pub(crate) fn prepare(document: &Document, offset: u32) -> Result<Span, String> {
    Ok(renameable(document, offset)?.occurrence.span)
}

pub(crate) fn rename(
    document: &Document,
    grammars: &[Arc<Checked>],
    offset: u32,
    new: &str,
) -> Result<Vec<Edit>, String> {
    let target = renameable(document, offset)?;
    let (kind, old, new) = (target.occurrence.kind, target.occurrence.name, &*nfc(new.trim()));
    if new == old {
        return Ok(Vec::new());
    }
    check_form(kind, new)?;
    if kind == Kind::Variable {
        let others = occurrences(&target.decl, document.analysis().types());
        if others.iter().any(|other| other.kind == kind && other.name == new) {
            return Err(format!("This declaration already has a variable `{new}`."));
        }
    }
    let (references, reached) = target.everywhere(document, grammars);
    let mut edits: Vec<Edit> =
        references.into_iter().map(|found| Edit { location: found.location, text: new.into() }).collect();
    for grammar in &reached {
        check_free(&grammar.analysis, kind, new)?;
        for edit in keep_default_paths(&grammar.analysis, kind, old, new)? {
            let is_same =
                |other: &Edit| other.location.file.path == edit.location.file.path && other.text == edit.text;
            if !edits.iter().any(is_same) {
                edits.push(edit);
            }
        }
    }
    Ok(edits)
}

fn renameable(document: &Document, offset: u32) -> Result<Target<'_>, String> {
    const WHAT: &str = "Types, features, templates, relations, rules, markers and variables can be renamed.";
    let target = Target::at(document, offset).ok_or(format!("There is no name here. {WHAT}"))?;
    let (kind, name) = (target.occurrence.kind, target.occurrence.name);
    let is_declared = |namespace| {
        document.views().iter().any(|view| !view.analysis().definitions(namespace, name).is_empty())
    };
    match kind {
        Kind::Word | Kind::Atom | Kind::Import => {
            Err(format!("The {} `{name}` cannot be renamed. {WHAT}", kind.noun()))
        }
        _ if kind.is_built_in(name) && !kind.namespace().is_some_and(is_declared) => {
            Err(format!("`{name}` is built in, and cannot be renamed."))
        }
        _ => Ok(target),
    }
}

fn check_form(kind: Kind, new: &str) -> Result<(), String> {
    let noun = kind.noun();
    match kind {
        Kind::Variable if new == "_" => {
            Err("`_` is a new variable each time, so it would share nothing.".into())
        }
        Kind::Variable if is_variable(new) => Ok(()),
        Kind::Variable => Err(format!(
            "`{new}` cannot name a variable, which is one word that starts with a capital or `_`."
        )),
        _ if kind.is_built_in(new) => Err(format!("`{new}` is built in, and cannot name another {noun}.")),
        _ if is_name(new) => Ok(()),
        _ => Err(format!(
            "`{new}` cannot name a {noun}. Use letters, digits, `_` and inner hyphens, start with neither a capital \
             nor `_`, and avoid `self` and `where`."
        )),
    }
}

fn check_free(analysis: &Analysis, kind: Kind, new: &str) -> Result<(), String> {
    let Some(namespace) = kind.namespace() else { return Ok(()) };
    if let Some(&place) = analysis.definitions(namespace, new).first() {
        return Err(format!("There is already a {} `{new}`, {}.", kind.noun(), describe(analysis, place)));
    }
    let mut atoms =
        analysis.declarations().filter(|_| kind == Kind::Type).filter_map(|decl| bare_name(&decl, new));
    match atoms.next() {
        Some(place) => Err(format!("The atom `{new}` {} would become this type.", describe(analysis, place))),
        None => Ok(()),
    }
}

fn bare_name(decl: &Declaration, wanted: &str) -> Option<Place> {
    let mut found = None;
    for desc in decl.ast.descs() {
        desc.walk(&mut |desc| {
            if matches!(&desc.kind, DescKind::Name(name) if name.text == wanted) {
                found.get_or_insert(decl.place(desc.span));
            }
        });
    }
    found
}

/// Declares the path that would be lost with its name.
fn keep_default_paths(analysis: &Analysis, kind: Kind, old: &str, new: &str) -> Result<Vec<Edit>, String> {
    let mut edits = Vec::new();
    for DefaultPath { feature, keyword, is_declaration } in DEFAULT_PATHS {
        let is_concerned = kind == Kind::Feature && (old == feature || new == feature);
        if !is_concerned || analysis.declarations().any(|decl| is_declaration(&decl.ast.kind)) {
            continue;
        }
        if new == feature {
            return Err(format!(
                "A feature named `{new}` would become the {keyword} of a grammar that declares none."
            ));
        }
        if let Some(decl) = definers(analysis, Namespace::Feature, old).first() {
            let end = decl.place(Span::empty(decl.ast.span.end));
            let line_end = LineEnd::of(&analysis.file(end.file).text).as_str();
            edits.push(Edit {
                location: Location::of(analysis, end),
                text: format!("{line_end}{keyword} {new}."),
            });
        }
    }
    Ok(edits)
}

fn describe(analysis: &Analysis, place: Place) -> String {
    let file = analysis.file(place.file);
    let name = file.path.file_name().unwrap_or_default().to_string_lossy();
    format!("in line {} of {name}", file.line_column(place.span.start).0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::fixture::{Fixture, applied};

    fn renamed(source: &str, new: &str) -> Result<Vec<String>, String> {
        let fixture = Fixture::new(source);
        rename(&fixture.document, &fixture.grammars, fixture.cursor, new).map(|edits| applied(&edits))
    }

    #[test]
    fn a_feature_changes_in_every_grammar_and_in_broken_text() {
        let source = "import \"core.vfg\". start [f$0: f].\n%% core.vfg\ntype f [f: f]. head f.f.\
                      \n%% other.vfg\nimport \"core.vfg\". start X [f: where X.f";
        assert_eq!(
            renamed(source, "größe").unwrap(),
            [
                "type f [größe: f]. head größe.größe.",
                "import \"core.vfg\". start [größe: f].",
                "import \"core.vfg\". start X [größe: where X.größe"
            ]
        );
    }

    #[test]
    fn a_variable_changes_in_its_declaration() {
        assert_eq!(
            renamed("template t(X) = X$0. template u(X) = X.", "Sem").unwrap(),
            ["template t(Sem) = Sem. template u(X) = X."]
        );
    }

    #[test]
    fn a_default_path_stays_what_it_was() {
        assert_eq!(
            renamed("type a [sem$0: any].", "content").unwrap(),
            ["type a [content: any].\nsemantics content."]
        );
        assert_eq!(
            renamed("type a [subcat$0: <a>]. valence subcat.", "args").unwrap(),
            ["type a [args: <a>]. valence args."]
        );
    }

    #[test]
    fn a_rename_that_would_change_the_grammar_is_refused() {
        for (source, new, reason) in [
            ("type a$0.\ntype b.", "b", "There is already a type `b`, in line 2 of main.vfg."),
            (
                "type a$0 [f: any]. start [f: john].",
                "john",
                "The atom `john` in line 1 of main.vfg would become",
            ),
            ("type a [f$0: any].", "sem", "would become the semantics"),
            ("type a [f$0: any].", "phon", "is built in"),
            ("type a$0.", "A", "cannot name a type"),
            ("start f(X$0, X, Y, Y).", "Y", "already has a variable `Y`"),
            ("start f(X$0, X).", "_", "would share nothing"),
            ("start f(X$0, X).", "x", "cannot name a variable"),
            ("start [phon$0: _].", "p", "`phon` is built in"),
            ("start f$0(a).", "g", "The atom `f` cannot be renamed."),
            ("sta$0rt a.", "b", "There is no name here."),
        ] {
            let refusal = renamed(source, new).unwrap_err();
            assert!(refusal.contains(reason), "{refusal}");
        }
    }
}
