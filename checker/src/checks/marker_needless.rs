//! `marker-needless`: a marker that would terminate as an ordinary word.

use super::findings::EntryCase;
use super::marker_arity::make_word;
use crate::diagnostic::{Check, Diagnostic, Severity};

pub(crate) const CHECK: Check = Check {
    code: "marker-needless",
    severity: Severity::Hint,
    what: "A marker meets the strict termination condition: it has a word, and means more than its argument.",
    why: "Termination does not need it to be a marker. Keep it one only if it must not apply twice to the \
        same seed.",
    bad: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
marker if "if": [cat: np, subcat: <@phrase(vp, S)>, sem: whether(S)].
"#,
    good: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
word "if": [cat: np, subcat: <@phrase(vp, S)>, sem: whether(S)].
"#,
};

pub(crate) fn check(cases: &[EntryCase]) -> Option<Diagnostic> {
    let (case, name) = (&cases[0], cases[0].ast.marker.as_ref()?);
    let is_strict = |case: &EntryCase| {
        let profile = &case.findings.profile;
        let means_more = matches!(&profile.arguments[..], [argument] if !argument.means_too_much(1));
        means_more && !profile.is_silent && case.findings.open_list.is_none()
    };
    if !cases.iter().all(is_strict) {
        return None;
    }
    let has_semantics = case.findings.profile.arguments[0].can_have_meaning;
    let adds = if has_semantics { "a word and some meaning" } else { "a word" };
    let headline = format!("`{}` need not be a marker", name.text);
    let diagnostic = Diagnostic::new(&CHECK, case.decl.place(name.span), headline)
        .note(format!("It adds {adds} to its argument, so it cannot loop."))
        .help("declare it with `word`, unless it must not apply twice to one phrase");
    Some(diagnostic.fix(make_word(case)?))
}
