//! `limit`: a grammar that asks too much of the checker.

use vorfeld_engine::{MAX_ALTERNATIVES, Unsolved};

use crate::checks::Fault;
use crate::compile::Compilation;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::limits::{MAX_EXPANSION, MAX_EXPANSION_DEPTH, MAX_GRAMMAR_SIZE, MAX_IMPORT_DEPTH};
use crate::source::{Anchor, Place};

pub(crate) const CHECK: Check = Check {
    code: "limit",
    severity: Severity::Error,
    what: "A declaration is too large to compile. It expands to too many descriptions, is nested too deeply or \
           has too many alternatives; or imports are chained too deeply, or the whole grammar is too large.",
    why: "Templates and alternatives multiply, so a few lines can ask for more than any machine has. The limits \
          lie far above what grammars need. The declaration is left out.",
    bad: "
template digit = d0 | d1 | d2 | d3 | d4 | d5 | d6 | d7 | d8 | d9.
template postcode = <@digit, @digit, @digit, @digit, @digit>.
",
    good: "
type digit = d0 | d1 | d2 | d3 | d4 | d5 | d6 | d7 | d8 | d9.
template postcode = <digit, digit, digit, digit, digit>.
",
};

pub(crate) fn expansion(title: Anchor) -> Fault {
    let message = format!("this declaration expands to more than the limit of {MAX_EXPANSION} descriptions");
    refusal(title, message, "each use of a template copies it; to use a value twice, name it with a variable")
}

pub(crate) fn depth(title: Anchor) -> Fault {
    let message =
        format!("this declaration expands to more than the limit of {MAX_EXPANSION_DEPTH} nested levels");
    refusal(title, message, "shorten the chain of templates that use each other")
}

pub(crate) fn unsolved(title: Anchor, cause: &Unsolved) -> Fault {
    match cause {
        Unsolved::TooManyAlternatives => refusal(
            title,
            format!("this declaration has too many alternatives to try: the limit is {MAX_ALTERNATIVES}"),
            "independent choices multiply; a choice between declared types, as in `nom | acc`, is one value instead",
        ),
        _ => refusal(
            title,
            "this declaration passes the limit on the depth of a value or on calls of relations".into(),
            "use shorter lists, or relations with fewer recursive calls",
        ),
    }
}

fn refusal(title: Anchor, message: String, help: &'static str) -> Fault {
    Fault::new(move |reporter| Some(Diagnostic::new(&CHECK, reporter.place(title), &message).help(help)))
}

pub(crate) fn import_depth(place: Place) -> Diagnostic {
    let message = format!("this import makes a chain of more than the limit of {MAX_IMPORT_DEPTH} files");
    Diagnostic::new(&CHECK, place, message)
        .help("import the files from the main file instead of from each other")
}

pub(crate) fn grammar_size(compilation: &Compilation) -> Option<Diagnostic> {
    let decl = compilation.declaration(compilation.keys.get(compilation.last_straw?)?);
    let message = format!("here the compiled grammar passes the limit of {MAX_GRAMMAR_SIZE} values");
    let diagnostic = Diagnostic::new(&CHECK, decl.place(decl.ast.keyword), message)
        .note("The remaining declarations are left out.");
    Some(
        diagnostic
            .help("look for a template with many alternatives or a large expansion that many entries use"),
    )
}
