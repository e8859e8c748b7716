//! `marker-stutter`: a marker that only the don't-stutter principle stops.

use super::findings::EntryCase;
use crate::diagnostic::{Check, Diagnostic, Severity};

pub(crate) const CHECK: Check = Check {
    code: "marker-stutter",
    severity: Severity::Info,
    what: "A marker could apply to its own result, directly or through other markers. No feature stops it, \
        only the principle that a marker applies once to a seed.",
    why: "Nothing is wrong. But the grammar's features alone would allow the marker twice in a row, which \
        matters if it is ever made an ordinary word, or the grammar is moved to another tool.",
    bad: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
marker that "that": [cat: vp, subcat: <@phrase(vp, S)>, sem: S].
"#,
    good: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
marker that "that": [cat: np, subcat: <@phrase(vp, S)>, sem: S].
"#,
};

pub(crate) fn check(case: &EntryCase) -> Option<Diagnostic> {
    let name = case
        .ast
        .marker
        .as_ref()
        .filter(|_| case.findings.profile.arguments.len() == 1 && case.findings.open_list.is_none())?;
    let headline = format!("the marker `{}` could apply to its own result", name.text);
    let mut diagnostic = Diagnostic::new(&CHECK, case.decl.place(name.span), headline);
    let steps = case.report.trace(case.findings.stutter.as_ref()?, Some(case), &mut diagnostic);
    Some(
        diagnostic
            .note(format!("Only the principle that a marker applies once to a seed stops this: {steps}")),
    )
}
