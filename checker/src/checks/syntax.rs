//! `syntax`: text that is not in the language.

use vorfeld_syntax::Span;

use crate::checks::Fault;
use crate::compile::Compilation;
use crate::diagnostic::{Check, Diagnostic, Edit, Fix, Severity};
use crate::source::{Anchor, Place, Trail};

pub(crate) const CHECK: Check = Check {
    code: "syntax",
    severity: Severity::Error,
    what: "The text cannot be read as a declaration. This also covers a description in `order` or `count` that \
           holds more than types and paths, and a `count` without a number.",
    why: "The declaration is left out of the grammar. Those after it are still read, and nothing that merely \
          uses it is reported.",
    bad: r#"
type sign [case: case].
type case = nom | acc.
word "er": [case: nom.
"#,
    good: r#"
type sign [case: case].
type case = nom | acc.
word "er": [case: nom].
"#,
};

pub(crate) fn check(compilation: &Compilation) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for file in compilation.file_ids() {
        for (chunk, tree) in compilation.file(file).damaged_chunks() {
            let place = |span: Span| Place { file, span: span.shifted(chunk.start) };
            for error in &tree.errors {
                let mut diagnostic = Diagnostic::new(&CHECK, place(error.span), &error.message);
                diagnostic.help = error.help.clone();
                if let Some((span, message)) = &error.related {
                    diagnostic = diagnostic.label(place(*span), message);
                }
                if let Some(fix) = &error.fix {
                    let edits =
                        fix.edits.iter().map(|(span, text)| Edit { place: place(*span), text: text.clone() });
                    diagnostic = diagnostic.fix(Fix {
                        title: fix.title.clone(),
                        edits: edits.collect(),
                        preferred: true,
                    });
                }
                diagnostics.push(diagnostic);
            }
        }
    }
    diagnostics
}

pub(crate) fn not_a_pattern(trail: Trail) -> Fault {
    Fault::new(move |reporter| {
        let message = "a description in `order` or `count` can hold only types and paths";
        let diagnostic = Diagnostic::new(&CHECK, reporter.place(trail.outermost()), message)
            .note(
                "It sorts units by their labels, and cannot share values or look into lists, terms or words.",
            )
            .help("give the signs a feature with a type as its value, and name that, as in `[field: mf]`");
        Some(match trail.uses.is_empty() {
            true => diagnostic,
            false => diagnostic.label(reporter.place(trail.at), "this is neither a type nor a path"),
        })
    })
}

pub(crate) fn not_a_number(anchor: Anchor) -> Fault {
    Fault::new(move |reporter| {
        let diagnostic =
            Diagnostic::new(&CHECK, reporter.place(anchor), "the last argument of `count` must be a number");
        Some(diagnostic.help("write how many units there must be, as in `count(Clause, [field: vf], 1)`"))
    })
}

pub(crate) fn several_meanings(anchor: Anchor) -> Fault {
    Fault::new(move |reporter| {
        let message = "generation needs one meaning, but this has several alternatives";
        Some(
            Diagnostic::new(&CHECK, reporter.place(anchor), message)
                .help("generate from each of them in turn"),
        )
    })
}
