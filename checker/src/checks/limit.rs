//! `limit`: a grammar that asks too much of the checker.

use vorfeld_engine::MAX_ALTERNATIVES;

use crate::compile::{Compilation, Limit};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::limits::{MAX_EXPANSION, MAX_EXPANSION_DEPTH, MAX_GRAMMAR_SIZE, MAX_IMPORT_DEPTH, MAX_TDL_TYPES};
use crate::source::Place;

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

pub(super) fn declaration(title: Place, limit: Limit) -> Diagnostic {
    let (problem, help) = match limit {
        Limit::Expansion => (
            format!("expands to more than the limit of {MAX_EXPANSION} descriptions"),
            "each use of a template copies it; to use a value twice, name it with a variable",
        ),
        Limit::ExpansionDepth => (
            format!("expands to more than the limit of {MAX_EXPANSION_DEPTH} nested levels"),
            "shorten the chain of templates that use each other",
        ),
        Limit::Alternatives => (
            format!("has too many alternatives to try: the limit is {MAX_ALTERNATIVES}"),
            "declare the options as types: independent choices multiply, but `nom | acc` between types is one value",
        ),
        Limit::Solving => (
            "passes the limit on the depth of a value or on calls of relations".into(),
            "use shorter lists, or relations with fewer recursive calls",
        ),
    };
    Diagnostic::new(&CHECK, title, format!("this declaration {problem}")).help(help)
}

pub(super) fn import_depth(place: Place) -> Diagnostic {
    let message = format!("this import makes a chain of more than the limit of {MAX_IMPORT_DEPTH} files");
    Diagnostic::new(&CHECK, place, message)
        .help("import the files from the main file instead of from each other")
}

pub(super) fn grammar_size(compilation: &Compilation) -> Option<Diagnostic> {
    let decl = compilation.declaration(compilation.find(compilation.over_limit?)?);
    let message = format!("here the compiled grammar passes the limit of {MAX_GRAMMAR_SIZE} values");
    let diagnostic =
        Diagnostic::new(&CHECK, decl.keyword(), message).note("The remaining declarations are left out.");
    Some(diagnostic.help("make the templates that many entries use smaller, or give them fewer alternatives"))
}

pub(super) fn types(place: Place) -> Diagnostic {
    Diagnostic::new(&CHECK, place, format!("here the grammar passes the limit of {MAX_TDL_TYPES} types"))
        .note("The remaining types are left out.")
}
