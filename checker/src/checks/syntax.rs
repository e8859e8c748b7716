//! `syntax`: text that is not in the language.

use vorfeld_syntax::ast::DeclKind;
use vorfeld_syntax::{Span, SyntaxError};

use super::Reporter;
use crate::compile::Malformation;
use crate::diagnostic::{Check, Diagnostic, Edit, Fix, Severity};
use crate::source::{Anchor, AnchoredSite, Place, Sources};

pub(crate) const CHECK: Check = Check {
    code: "syntax",
    severity: Severity::Error,
    what: "The text cannot be read as a declaration. This also covers a description in `order`, `count` or the \
           condition of a constraint that holds more than types and paths, and a `count` without a number.",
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

pub(super) fn check(sources: &Sources) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    for file in sources.file_ids() {
        for (chunk, tree) in sources.file(file).damaged_chunks() {
            let place = |span: Span| Place { file, span: span.shifted(chunk.start) };
            diagnostics.extend(tree.errors.iter().map(|error| report(error, place)));
        }
    }
    diagnostics
}

pub(super) fn report(error: &SyntaxError, place: impl Fn(Span) -> Place) -> Diagnostic {
    let mut diagnostic = Diagnostic::new(&CHECK, place(error.span), &error.message);
    diagnostic.help = error.help.clone();
    if let Some((span, message)) = &error.related {
        diagnostic = diagnostic.label(place(*span), message);
    }
    if let Some(fix) = &error.fix {
        let edits = fix.edits.iter().map(|(span, text)| Edit { place: place(*span), text: text.clone() });
        diagnostic =
            diagnostic.fix(Fix { title: fix.title.clone(), edits: edits.collect(), preferred: true });
    }
    diagnostic
}

pub(super) fn not_a_pattern(reporter: &Reporter, site: &AnchoredSite) -> Diagnostic {
    let place = reporter.place(site.outermost());
    let is_condition = reporter.compilation.declaration_around(place).is_some_and(|decl| {
        matches!(decl.vfg_kind(), Some(DeclKind::Constraint(it)) if decl.place(it.condition.span).span.touches(place.span.start))
    });
    let diagnostic = match is_condition {
        true => Diagnostic::new(&CHECK, place, "the condition of a constraint can hold only types and paths")
            .note("It cannot share values, or look into lists, terms or words.")
            .help("move this behind the `=>`, or tell these values apart by a type and name that"),
        false => Diagnostic::new(
            &CHECK,
            place,
            "a description in `order` or `count` can hold only types and paths",
        )
        .note("It sorts units by their labels, and cannot share values or look into lists, terms or words.")
        .help("give the signs a feature with a type as its value, and name that, as in `[field: mf]`"),
    };
    match site.uses.is_empty() {
        true => diagnostic,
        false => diagnostic.label(reporter.place(site.at), "this is neither a type nor a path"),
    }
}

pub(super) fn not_a_number(reporter: &Reporter, anchor: Anchor) -> Diagnostic {
    let diagnostic =
        Diagnostic::new(&CHECK, reporter.place(anchor), "the last argument of `count` must be a number");
    diagnostic.help("write how many units there must be, as in `count(Clause, [field: vf], 1)`")
}

pub(super) fn several_meanings(reporter: &Reporter, anchor: Anchor) -> Diagnostic {
    let message = "generation needs one meaning, but this has several alternatives";

    Diagnostic::new(&CHECK, reporter.place(anchor), message).help("generate from each of them in turn")
}

pub(super) fn malformed(place: Place, what: Malformation) -> Diagnostic {
    let (message, help) = match what {
        Malformation::DefaultOutOfPlace => (
            "a default can stand only in a constraint, a principle or a template",
            "remove the `/`: nothing is more specific than this declaration, so nothing could override it",
        ),
        Malformation::MembersOutOfPlace => (
            "`...List` can stand only as a rule's daughter, or beside `~` or `++`",
            "write the list without `...`, or give the operator that joins its members, as in `Head ~ {...Args}`",
        ),
        Malformation::NoFirstDaughter => (
            "this rule has no daughter that could tell how long this list is",
            "add a head before or after it, as in `^[comps: Comps], ...Comps`; a headless rule needs it first",
        ),
        Malformation::NegationOfNoType => {
            ("only a type can follow `!`", "name a type, or several as in `!(nom | acc)`")
        }
        Malformation::NegationOfAll => {
            ("this leaves no type at all", "name a type that has something outside it")
        }
        Malformation::SecondRest => (
            "the left side of a change can have `~` only once",
            "use a class of letters for the other part, as in `\"{onset}~\"`",
        ),
        Malformation::UnboundPiece => (
            "the left side of this change does not have this, so it stands for nothing",
            "write it on the left side too, as in `\"~{vowel}\" -> \"~{vowel}{vowel}\"`",
        ),
        Malformation::RestDropped => (
            "this spelling drops the `~` of its left side, so a parser could not undo it",
            "keep `~` on the right side, or give the form to its stem with `except`",
        ),
        Malformation::SpellingOnTheLeft => (
            "a spelling can change a member only on the right side",
            "write just the class on the left side, as in `{vowel}`",
        ),
        Malformation::NestedSpelling => (
            "this spelling calls another, so it cannot be called itself",
            "write its changes out, without `{s(name)}`",
        ),
    };
    Diagnostic::new(&CHECK, place, message).help(help)
}

pub(super) fn regex(place: Place, why: &str) -> Diagnostic {
    Diagnostic::new(&CHECK, place, format!("this regular expression is malformed: {why}"))
}

/// The `+POSITION` of a mapping rule.
pub(super) fn positions(place: Place) -> Diagnostic {
    Diagnostic::new(&CHECK, place, "these positions cannot be read")
        .help("relate the rule's own arguments, as in \"I1<I2, O1@I1, O1@I2\"")
}

pub(super) fn reference(place: Place, part: &str) -> Diagnostic {
    Diagnostic::new(&CHECK, place, format!("`{part}` names no regular expression of the rule"))
        .help("write an argument, the path of the expression and the number of its group: `${I1:+FORM:1}`")
}
