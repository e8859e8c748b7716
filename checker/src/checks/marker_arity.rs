//! `marker-arity`: a marker that does not select exactly one sign.

use super::counted;
use super::findings::EntryCase;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};

pub(crate) const CHECK: Check = Check {
    code: "marker-arity",
    severity: Severity::Error,
    what: "A marker selects no sign, or more than one, on all its valence lists together.",
    why: "A marker takes over the seed of the one phrase that it marks. With none or several, it is not \
        clear to which phrase it may apply only once.",
    bad: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
marker and "and": [cat: vp, subcat: <@phrase(vp, S), @phrase(vp, T)>, sem: and(S, T)].
"#,
    good: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
word "and": [cat: vp, subcat: <@phrase(vp, S), @phrase(vp, T)>, sem: and(S, T)].
"#,
};

pub(crate) fn check(case: &EntryCase) -> Option<Diagnostic> {
    let (name, selected) = (case.ast.marker.as_ref()?, case.findings.profile.arguments.len());
    let headline = match case.findings.open_list {
        Some(open) => format!(
            "leaves its `{}` list open, so it selects any number of signs",
            case.report.valence_name(open.index)
        ),
        None if selected == 1 => return None,
        None => format!("selects {}", counted(selected, "sign")),
    };
    let diagnostic =
        Diagnostic::new(&CHECK, case.decl.place(name.span), format!("the marker `{}` {headline}", name.text))
            .note("A marker must select exactly one: the phrase to which it applies only once.");
    Some(match case.findings.open_list {
        Some(_) => diagnostic.help("close the list"),
        None => diagnostic.help("declare it with `word`, or let it select one sign").fix(make_word(case)?),
    })
}

/// Turns a marker into an ordinary entry.
pub(crate) fn make_word(case: &EntryCase) -> Option<Fix> {
    let place = case.decl.place(case.decl.vfg()?.keyword.to(case.ast.marker.as_ref()?.span));
    Some(Fix::new("Make it an ordinary word", place, "word"))
}
