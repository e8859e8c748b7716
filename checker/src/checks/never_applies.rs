//! `never-applies`: a daughter or an argument that nothing can fill.

use super::findings::{EntryCase, RuleCase};
use crate::diagnostic::{Check, Diagnostic, Severity};

pub(crate) const CHECK: Check = Check {
    code: "never-applies",
    severity: Severity::Warning,
    what: "No entry and no rule builds a phrase that fits a daughter of a rule, or a direct member of an \
        entry's valence list. It is reported only in a grammar with a `start`, and only if that is so in \
        every alternative. An entry is not reported if some rule drops, changes or extracts that member.",
    why: "The rule or entry can never be used in full, which usually means a wrong feature value or a \
        missing entry. What fails only because of it is not reported.",
    bad: r#"
type sign [case: case] = s | np | vp.
type case = nom | acc.
start s.
word "she": np [case: nom].
word "sleeps": vp.
rule clause: s -> np [case: acc], ^vp.
"#,
    good: r#"
type sign [case: case] = s | np | vp.
type case = nom | acc.
start s.
word "she": np [case: nom].
word "sleeps": vp.
rule clause: s -> np [case: nom], ^vp.
"#,
};

pub(crate) fn check_entry(cases: &[EntryCase]) -> Option<Diagnostic> {
    let (case, index) = (&cases[0], cases[0].findings.unfilled?);
    if cases.iter().any(|case| case.findings.unfilled.is_none()) || !case.report.is_whole_grammar() {
        return None;
    }
    let headline = format!("{} selects a sign that nothing can fill", case.name());
    let diagnostic = Diagnostic::new(&CHECK, case.place(), headline)
        .note(format!("No entry or rule builds a phrase that fits {}.", case.argument_name(index)))
        .caused_at(case.argument_origins(index))
        .help(HELP);
    Some(match case.argument_place(index) {
        Some(place) => diagnostic.label(place, "nothing fits this"),
        None => diagnostic,
    })
}

pub(crate) fn check_rule(cases: &[RuleCase]) -> Option<Diagnostic> {
    let unfilled: Vec<_> = cases.iter().map(|case| case.findings.unfilled).collect::<Option<_>>()?;
    let case = &cases[0];
    let index =
        unfilled.iter().find(|it| !it.is_consequence).filter(|_| case.report.is_whole_grammar())?.daughter;
    let sisters = if case.ast.daughters.len() > 1 { " together with its sisters" } else { "" };
    let diagnostic =
        Diagnostic::new(&CHECK, case.place(), format!("the rule `{}` never applies", case.rule.name)).note(
            format!("No entry or rule builds a phrase that fits {}{sisters}.", case.daughter_name(index)),
        );
    Some(diagnostic.label(case.daughter_place(index), "nothing fits this").help(HELP))
}

const HELP: &str = "compare its features with those of the phrase that is meant, or add an entry for it";
