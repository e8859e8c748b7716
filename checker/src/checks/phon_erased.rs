//! `phon-erased`: words that are dropped from `phon`.

use vorfeld_syntax::quote_words;

use super::findings::{EntryCase, RuleCase};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::termination::Placement;

pub(crate) const CHECK: Check = Check {
    code: "phon-erased",
    severity: Severity::Error,
    what: "A rule leaves the words of a daughter out of its mother's `phon`, or an entry leaves out words of \
        its own. A daughter that is always silent is exempt, and so is one that is taken from a sister's \
        valence list, since the entry places that one.",
    why: "The `phon` of a sentence must hold all its words. A phrase that has lost some can be in no \
        reading.",
    bad: r#"
type sign = s | a.
word "x": a.
rule pair: s [phon: A] -> ^A & a, a.
"#,
    good: r#"
type sign = s | a.
word "x": a.
rule pair: s [phon: A ++ B] -> ^A & a, B & a.
"#,
};

pub(crate) fn check_entry(case: &EntryCase) -> Option<Diagnostic> {
    let index = case.findings.profile.literals.iter().position(|&placed| placed == Placement::Never)?;
    let words = case.entry.literals[index].join(" ");
    let (what, spelling) = match words == case.entry.form {
        true => ("its own word".to_owned(), "self".to_owned()),
        false => (quote_words(&words), quote_words(&words)),
    };
    let diagnostic =
        Diagnostic::new(&CHECK, case.place(), format!("the `phon` of {} leaves out {what}", case.name()));
    Some(diagnostic.note(LOST).help(format!("put `{spelling}` into `phon`")))
}

pub(crate) fn check_rule(case: &RuleCase) -> Option<Diagnostic> {
    let daughters = &case.findings.daughters;
    let index = (0..daughters.len()).find(|&index| {
        case.findings.erases(index) && case.rule.words[index].as_ref().is_none_or(|words| !words.is_empty())
    })?;
    let words = if daughters[index].placed == Placement::Partly { "some words" } else { "the words" };
    let headline = format!("the rule `{}` drops {words} of {}", case.rule.name, case.daughter_name(index));
    let help = match case.rule.words[index] {
        Some(_) => {
            "leave `phon` out of the mother, so that the daughters are concatenated, or make this word an entry"
        }
        None => "name the daughter with a variable, and use it in the mother's `phon`",
    };
    let diagnostic = Diagnostic::new(&CHECK, case.place(), headline).note(LOST).help(help);
    Some(diagnostic.label(case.daughter_place(index), "not in the mother's `phon`"))
}

const LOST: &str =
    "A reading must hold every word of the sentence in its `phon`, so such a phrase can be in none.";
