//! `unknown-name`: a lexical rule, a spelling or a class of letters that is not declared.

use super::Reporter;
use crate::compile::Wanted;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::{Anchor, DeclarationKind, FileId, Namespace, Place};
use vorfeld_syntax::Span;

pub(crate) const CHECK: Check = Check {
    code: "unknown-name",
    severity: Severity::Error,
    what: "A lexical rule after `except`, a spelling, or a class of letters in braces is not declared. \
        In TDL it is a root, a letter set, a REPP group, the instance of an addendum or a needed setting; \
        a rule that a setting or an irregular form names gets only a warning.",
    why: "The forms that depend on it cannot be spelled, so the declaration that names it is left out.",
    bad: r#"
type sign = noun | plural-noun.
spelling with-s = "~s".
inflection plural: noun => plural-noun spelled with-z.
"#,
    good: r#"
type sign = noun | plural-noun.
spelling with-s = "~s".
inflection plural: noun => plural-noun spelled with-s.
"#,
};

pub(super) fn report(
    reporter: &Reporter,
    at: Anchor,
    name: &str,
    namespace: Namespace,
) -> Option<Diagnostic> {
    let (noun, keyword) = match namespace {
        Namespace::Letters => (namespace.noun(), "`letters`"),
        Namespace::Spelling => (namespace.noun(), "`spelling`"),
        _ => ("inflection or lexical rule", "`inflection` or `lexical`"),
    };
    let diagnostic = Diagnostic::new(&CHECK, reporter.place(at), format!("there is no {noun} `{name}`"))
        .help(format!("declare it with {keyword}, or import the file that does"));
    let closest = reporter.closest(name, noun, || reporter.compilation.names(namespace));
    reporter.correct(diagnostic, name, &closest)
}

pub(super) fn in_tdl(reporter: &Reporter, wanted: Wanted, name: &str, place: Place) -> Option<Diagnostic> {
    use DeclarationKind::{Entry, Instance, LexicalRule, Rule};
    let (noun, kinds): (&str, &[DeclarationKind]) = match wanted {
        Wanted::Root => ("root", &[Instance]),
        Wanted::Rule => ("rule", &[Rule, LexicalRule]),
        Wanted::LetterSet => ("letter set", &[]),
        Wanted::ReppGroup => ("group", &[]),
        _ => ("instance", &[Entry, Instance, Rule, LexicalRule]),
    };
    let defined = reporter
        .compilation
        .instances_in_order(kinds.contains(&Entry))
        .filter(|it| kinds.contains(&it.kind()) && !it.is_addendum());
    let closest = reporter.closest(name, noun, || defined.filter_map(|it| Some(it.name()?.0)).collect());
    let diagnostic = Diagnostic::new(&CHECK, place, format!("there is no {noun} `{name}`"));
    let severity = if wanted == Wanted::Rule { Severity::Warning } else { Severity::Error };
    reporter.correct_tdl(diagnostic.severity(severity), name, &closest)
}

pub(super) fn setting(key: &str) -> Diagnostic {
    let start = Place { file: FileId(0), span: Span::default() };
    Diagnostic::new(&CHECK, start, format!("the setting `{key}` is missing"))
        .help("a DELPH-IN grammar is opened by its ACE settings file, usually `ace/config.tdl`")
}
