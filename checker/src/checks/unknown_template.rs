//! `unknown-template`: an `@name` that is not declared.

use super::{Reporter, with_blanks};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::{Anchor, Namespace};

pub(crate) const CHECK: Check = Check {
    code: "unknown-template",
    severity: Severity::Error,
    what: "A template is used, but not declared in this file or in any that the grammar imports.",
    why: "Nothing says what the description means, so the declaration that uses it is left out.",
    bad: r#"
type sign [sem: any].
template name(Sem) = [sem: Sem].
word "Kim": @nmae(kim).
"#,
    good: r#"
type sign [sem: any].
template name(Sem) = [sem: Sem].
word "Kim": @name(kim).
"#,
};

pub(super) fn report(
    reporter: &Reporter,
    anchor: Anchor,
    name: &str,
    arguments: usize,
) -> Option<Diagnostic> {
    let compilation = reporter.compilation;
    let help = if compilation.table(Namespace::Relation).contains_key(name) {
        format!("`{name}` is a relation: call it after `where`, without the `@`")
    } else if compilation.types().get(name).is_some() && arguments == 0 {
        format!("`{name}` is a type: write it without the `@`")
    } else {
        "declare it, or import the file that does".to_owned()
    };
    let diagnostic =
        Diagnostic::new(&CHECK, reporter.place(anchor), format!("there is no template `{name}`"));
    let templates = || compilation.names(Namespace::Template);
    let closest = reporter.closest(name, "template", templates);
    let text = format!("template {} = _.", with_blanks(name, arguments));
    let declare = reporter.declare(format!("Declare the template `{name}`"), anchor, &text);
    Some(reporter.correct(diagnostic.help(help), name, &closest)?.fix(declare))
}
