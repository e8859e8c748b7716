//! `head-ambiguous`: a rule with more than one `^`.

use super::findings::RuleCase;
use super::head_missing::offer_headless;
use super::head_not_shared::unshared;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};

pub(crate) const CHECK: Check = Check {
    code: "head-ambiguous",
    severity: Severity::Error,
    what: "More than one daughter of a rule is marked with `^`.",
    why: "A phrase has one head, or none if its rule is a `headless rule`. \
        Until the rule is mended, the first marked daughter is taken.",
    bad: r#"
type sign [number: number] = np | det | noun.
type number = sg | pl.
head number.
rule determiner: np [number: N] -> ^det [number: N], ^noun [number: N].
"#,
    good: r#"
type sign [number: number] = np | det | noun.
type number = sg | pl.
head number.
rule determiner: np [number: N] -> det [number: N], ^noun [number: N].
"#,
};

pub(crate) fn check(case: &RuleCase) -> Option<Diagnostic> {
    let marks = case.ast.daughters.iter().enumerate();
    let marks: Vec<_> = marks.filter_map(|(index, it)| Some((index, case.decl.place(it.head?)))).collect();
    if marks.len() < 2 {
        return None;
    }
    let headline = format!("the rule `{}` has {} heads", case.rule.name, marks.len());
    let mut diagnostic = Diagnostic::new(&CHECK, case.place(), headline).help("keep only one `^`");
    let shares =
        |index: usize| unshared(case.report.compilation.without_entries(), case.rule, index).is_none();
    let sharing: Vec<usize> = marks.iter().map(|mark| mark.0).filter(|&index| shares(index)).collect();
    for &(index, place) in &marks {
        let others = marks.iter().filter(|other| other.0 != index).map(|other| (other.1, String::new()));
        let fix = Fix::of(format!("Keep daughter {} as the head", index + 1), others);
        diagnostic = diagnostic.label(place, "marked as the head").fix(if sharing == [index] {
            fix.preferred()
        } else {
            fix
        });
    }
    Some(offer_headless(case, diagnostic))
}
