//! Renames a declared name or a variable in all grammars that share it.
//! A new name that would change what a grammar means is refused, with the reason.

use std::collections::BTreeSet;

use vorfeld_checker::Namespace;
use vorfeld_syntax::{Span, nfc};

use super::navigation::{References, Target};
use crate::answers::Edit;
use crate::files::{FileKey, Overlay};
use crate::tdl;
use crate::vfg::names::{check_form, check_free, keep_default_paths};
use crate::workspace::{Document, Loaded, Neighbourhood};

#[derive(Default)]
pub(crate) struct Renamed {
    pub(crate) edits: Vec<Edit>,
    /// Why the old name may be left somewhere, each as a clause for a message.
    pub(crate) gaps: Vec<String>,
}

/// The name that would be renamed.
pub(crate) fn prepare(document: &Document<Loaded>, offset: u32) -> Result<Span, String> {
    Ok(renameable(document, offset)?.occurrence.span)
}

pub(crate) fn rename(
    document: &Document<Loaded>,
    around: &Neighbourhood,
    files: &Overlay,
    offset: u32,
    new: &str,
) -> Result<Renamed, String> {
    let target = renameable(document, offset)?;
    let (namespace, old, new) = (target.occurrence.namespace, target.occurrence.name, &*nfc(new.trim()));
    if new == &document.file().text[target.occurrence.span.range()]
        || (new == old && target.decl.vfg().is_some())
    {
        return Ok(Renamed::default());
    }
    let is_tdl = document.sources().is_tdl();
    let known_as = if is_tdl { tdl::names::normalised(namespace, new) } else { new.into() };
    if is_tdl { tdl::names::check_form(namespace, new) } else { check_form(namespace, new) }?;
    if namespace == Namespace::Variable && known_as != old {
        let others = target.decl.occurrences(document.sources());
        if others.iter().any(|other| other.namespace == namespace && other.name == known_as) {
            return Err(format!("This declaration already has a variable `{new}`."));
        }
    }
    let References { references, mut gaps, grammars } = target.everywhere(document, around);
    let mut edits: Vec<Edit> =
        references.into_iter().map(|found| Edit { location: found.location, text: new.into() }).collect();
    let mut added = BTreeSet::new();
    for grammar in grammars.iter().filter(|_| known_as != old) {
        check_free(&grammar.sources, namespace, &known_as)?;
        if is_tdl {
            tdl::names::check_movable(&grammar.sources, namespace, old)?;
            continue;
        }
        let declarations = keep_default_paths(&grammar.sources, namespace, old, new)?.into_iter();
        edits.extend(
            declarations
                .filter(|edit| added.insert((FileKey::of(&edit.location.file.path), edit.text.clone()))),
        );
    }
    if namespace != Namespace::Variable {
        let paths: BTreeSet<_> = edits.iter().map(|edit| &edit.location.file.path).collect();
        let hidden = paths.into_iter().flat_map(|path| files.hidden(&FileKey::of(path)));
        gaps.extend(hidden.map(|buffer| {
            format!("{} is a second buffer of a changed file, and keeps its text", buffer.path.display())
        }));
    }
    Ok(Renamed { edits, gaps })
}

fn renameable(document: &Document<Loaded>, offset: u32) -> Result<Target<'_>, String> {
    const WHAT: &str =
        "Variables and all declared names can be renamed, such as those of types, features and rules.";
    let target = Target::at(document, offset).ok_or(format!("There is no name here. {WHAT}"))?;
    let (namespace, name) = (target.occurrence.namespace, target.occurrence.name);
    let is_declared =
        || document.views().iter().any(|view| !view.grammar.sources.definitions(namespace, name).is_empty());
    match namespace {
        Namespace::Word | Namespace::Atom | Namespace::Import => {
            Err(format!("The {} `{name}` cannot be renamed. {WHAT}", namespace.noun()))
        }
        _ if document.sources().is_tdl() => {
            tdl::names::check_movable(document.sources(), namespace, name).map(|()| target)
        }
        _ if namespace.is_built_in(name) && !is_declared() => {
            Err(format!("`{name}` is built in, and cannot be renamed."))
        }
        _ => Ok(target),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{Fixture, applied};

    fn renamed(source: &str, new: &str) -> Result<Vec<String>, String> {
        let fixture = Fixture::new(source);
        rename(&fixture.loaded, &fixture.around, &fixture.files, fixture.cursor, new)
            .map(|renamed| applied(&renamed.edits))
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
    fn a_class_of_letters_changes_inside_patterns_and_keeps_its_numbers() {
        assert_eq!(
            renamed(r#"letters v$0 = "a". spelling s = "{v1}~{v2}" -> "{s(v2)}~"."#, "vowel").unwrap(),
            [r#"letters vowel = "a". spelling s = "{vowel1}~{vowel2}" -> "{s(vowel2)}~"."#]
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
    fn a_tdl_rename_minds_case_and_the_names_that_tools_depend_on() {
        let renamed = |settings, source, new| {
            let fixture = Fixture::with_settings(settings, source);
            rename(&fixture.loaded, &fixture.around, &fixture.files, fixture.cursor, new)
                .map(|it| applied(&it.edits).pop().unwrap())
        };
        assert_eq!(renamed("", "a$0 := *top*. b := A.", "Sign").unwrap(), "Sign := *top*. b := Sign.");
        assert_eq!(renamed("", "a := [ F #x$0, G #X ].", "X").unwrap(), "a := [ F #X, G #X ].");
        assert_eq!(renamed("list-type := list.", "list$0 := *top*.", "*list*").unwrap(), "*list* := *top*.");
        for (source, new, reason) in [
            ("a$0 := *top*.\nb := a.", "B", "There is already a type `b`, in line 2 of types.tdl."),
            ("a := [ F$0 a, G a ].", "g", "There is already a feature `G`"),
            ("a := [ F #x$0, G #y ].", "Y", "already has a variable `Y`"),
            ("a$0 := *top*.", "a.b", "cannot name a type"),
            ("a := [ FIRST$0 a ].", "HD", "know this feature by its name"),
            ("list$0 := *top*.", "*list*", "Write `list-type := list.`"),
        ] {
            let refusal = renamed("", source, new).unwrap_err();
            assert!(refusal.contains(reason), "{refusal}");
        }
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
            ("type a$0.", "spelled", "is a keyword after a variable"),
            ("letters v$0 = \"a\".", "v1", "ends in a digit"),
            ("letters a$0 = \"a\". letters v2 = \"b\".", "v", "There is a class `v2`"),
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
