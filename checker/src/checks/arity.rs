//! `arity`: the wrong number of arguments.

use super::{Reporter, counted};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::Anchor;

pub(crate) const CHECK: Check = Check {
    code: "arity",
    severity: Severity::Error,
    what: "A template or relation is given more or fewer arguments than it has parameters. It is also reported \
           where two declarations of one name differ in their number of parameters.",
    why: "Arguments are matched to parameters by position, so there must be one for each. Write `_` for a value \
          that does not matter.",
    bad: r#"
type sign [plural: bool, sem: any].
template noun(Plural, Sem) = [plural: Plural, sem: Sem].
word "sheep": @noun(sheep).
"#,
    good: r#"
type sign [plural: bool, sem: any].
template noun(Plural, Sem) = [plural: Plural, sem: Sem].
word "sheep": @noun(_, sheep).
"#,
};

/// `wanted` is the number of parameters, and the name of a declaration that has so many.
pub(super) fn template_use(
    reporter: &Reporter,
    at: Anchor,
    name: &str,
    given: usize,
    wanted: (usize, Anchor),
) -> Diagnostic {
    let declared = reporter.compilation.declaration_around(reporter.place(wanted.1));
    let parameters = declared.map(|decl| decl.parameters()).unwrap_or_default();
    let help = match parameters[..] {
        [] => format!("write just `@{name}`"),
        _ => format!("write `@{name}({})`, with `_` for a value that does not matter", parameters.join(", ")),
    };
    misuse(reporter, at, &format!("the template `{name}`"), given, wanted).help(help)
}

pub(super) fn call(
    reporter: &Reporter,
    at: Anchor,
    name: &str,
    given: usize,
    wanted: (usize, Anchor),
) -> Diagnostic {
    misuse(reporter, at, &format!("the relation `{name}`"), given, wanted)
        .help("give one argument for each parameter, with `_` for a value that does not matter")
}

fn misuse(reporter: &Reporter, at: Anchor, what: &str, given: usize, wanted: (usize, Anchor)) -> Diagnostic {
    let given = if given == 0 { "none".to_owned() } else { given.to_string() };
    let message = format!("{what} takes {}, but is given {given}", counted(wanted.0, "argument"));
    Diagnostic::new(&CHECK, reporter.place(at), message)
        .label(reporter.place(wanted.1), "it is declared here")
}

pub(super) fn built_in(reporter: &Reporter, at: Anchor, name: &str, given: usize) -> Diagnostic {
    let place = reporter.place(at);
    if name == "count" {
        Diagnostic::new(&CHECK, place, format!("`count` takes 3 arguments, but is given {given}"))
            .help("give a string, a description and a number, as in `count(Clause, [field: vf], 1)`")
    } else {
        Diagnostic::new(&CHECK, place, "`contiguous` needs at least one argument")
            .help("name the strings or signs that must have no gap, as in `contiguous(Det, self)`")
    }
}

/// One declaration of a template or relation differs from the others.
pub(super) fn declaration(
    reporter: &Reporter,
    noun: &str,
    name: &str,
    found: (usize, Anchor),
    usual: (usize, Anchor),
) -> Diagnostic {
    let [here, there] = [found.0, usual.0].map(|number| counted(number, "parameter"));
    let message = format!("the {noun} `{name}` has {here} here, but {there} elsewhere");
    Diagnostic::new(&CHECK, reporter.place(found.1), message)
        .note(format!("All declarations of one name are alternatives of the same {noun}."))
        .label(reporter.place(usual.1), format!("this one has {there}"))
        .help("give them the same number of parameters, or different names")
}
