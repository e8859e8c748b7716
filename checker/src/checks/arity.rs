//! `arity`: the wrong number of arguments.

use vorfeld_syntax::ast::DeclKind;

use super::counted;
use crate::checks::Fault;
use crate::compile::vfg::Group;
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

pub(crate) fn template_use(anchor: Anchor, group: &Group, given: usize, wanted: (usize, Anchor)) -> Fault {
    let declared = group.declarations.iter().find(|held| held.key == wanted.1.key);
    let parameters: Vec<&str> = match declared.map(|held| &held.ast().kind) {
        Some(DeclKind::Template(template)) => template.params.iter().map(|name| &*name.text).collect(),
        _ => Vec::new(),
    };
    let help = match parameters[..] {
        [] => format!("write just `@{}`", group.name),
        _ => format!(
            "write `@{}({})`, with `_` for a value that does not matter",
            group.name,
            parameters.join(", ")
        ),
    };
    misuse(anchor, format!("the template `{}`", group.name), given, wanted, Some(help))
}

pub(crate) fn call(anchor: Anchor, name: &str, given: usize, wanted: (usize, Anchor)) -> Fault {
    misuse(anchor, format!("the relation `{name}`"), given, wanted, None)
}

fn misuse(
    anchor: Anchor,
    what: String,
    given: usize,
    wanted: (usize, Anchor),
    help: Option<String>,
) -> Fault {
    Fault::new(move |reporter| {
        let given = if given == 0 { "none".to_owned() } else { given.to_string() };
        let message = format!("{what} takes {}, but is given {given}", counted(wanted.0, "argument"));
        let diagnostic = Diagnostic::new(&CHECK, reporter.place(anchor), message);
        Some(Diagnostic {
            help: help.clone(),
            ..diagnostic.label(reporter.place(wanted.1), "it is declared here")
        })
    })
}

pub(crate) fn built_in(anchor: Anchor, name: &str, given: usize) -> Fault {
    let is_count = name == "count";
    Fault::new(move |reporter| {
        let place = reporter.place(anchor);
        Some(if is_count {
            Diagnostic::new(&CHECK, place, format!("`count` takes 3 arguments, but is given {given}"))
                .help("give a string, a description and a number, as in `count(Clause, [field: vf], 1)`")
        } else {
            Diagnostic::new(&CHECK, place, "`contiguous` needs at least one argument")
                .help("name the strings or signs that must have no gap, as in `contiguous(Det, self)`")
        })
    })
}

/// One declaration of a template or relation differs from the others.
pub(crate) fn declaration(
    kind: &'static str,
    name: &str,
    found: (usize, Anchor),
    usual: (usize, Anchor),
) -> Fault {
    let [here, there] = [found.0, usual.0].map(|number| counted(number, "parameter"));
    let message = format!("the {kind} `{name}` has {here} here, but {there} elsewhere");
    Fault::new(move |reporter| {
        let diagnostic = Diagnostic::new(&CHECK, reporter.place(found.1), &message)
            .note(format!("All declarations of one name are alternatives of the same {kind}."))
            .label(reporter.place(usual.1), format!("this one has {there}"));
        Some(diagnostic.help("give them the same number of parameters, or different names"))
    })
}
