//! `termination-phon`: an argument that does not have fewer words than its entry.

use super::findings::EntryCase;
use super::termination_sem::offer_marker;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::termination::{Placement, Producer, Risk};

pub(crate) const CHECK: Check = Check {
    code: "termination-phon",
    severity: Severity::Error,
    what: "An entry selects a sign that may have as many words as the whole phrase. That is so if the entry \
        is silent and has no other argument that must be spoken: an error on a loop that uses no word, and \
        otherwise a warning, if the entry can be a marker. It is always an error if a rule only hands the entry's `phon` on, and that \
        `phon` leaves the argument out.",
    why: "Parsing ends because each larger phrase covers more of the sentence. A silent entry that can \
        select its own result builds ever more phrases over the same words.",
    bad: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
word "": [cat: vp, subcat: <@phrase(vp, S)>, sem: past(S)].
"#,
    good: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
marker past "": [cat: vp, subcat: <@phrase(vp, S)>, sem: past(S)].
"#,
};

pub(crate) fn check(case: &EntryCase) -> Option<Diagnostic> {
    [left_out(case), silent(case)].into_iter().flatten().min_by_key(|found| found.severity)
}

fn left_out(case: &EntryCase) -> Option<Diagnostic> {
    let taken = case.findings.left_out?;
    let (argument, (rule, rule_place)) =
        (case.argument_name(taken.index), case.report.producer(Producer::Rule(taken.rule)));
    let is_partly = case.findings.profile.arguments[taken.index].placed == Placement::Partly;
    let words = if is_partly { "some words" } else { "the words" };
    let headline = format!("the `phon` of {} leaves out {words} of {argument}", case.name());
    let mut diagnostic = Diagnostic::new(&CHECK, case.place(), headline)
        .note(format!(
            "The rule {rule} only hands that `phon` on, so the phrase can have fewer words than its argument. \
             Parsing cannot account for those words, and generation drops them."
        ))
        .help("name the argument with a variable and use it in `phon`, as in `subcat: <Obj>, phon: self ++ Obj`");
    if let Some(place) = case.argument_place(taken.index) {
        diagnostic = diagnostic.label(place, "this argument is not placed");
    }
    Some(diagnostic.label(rule_place, "this rule leaves word order to the entry"))
}

fn silent(case: &EntryCase) -> Option<Diagnostic> {
    let violation = case.findings.silence.as_ref()?;
    let (name, argument) = (case.name(), case.argument_name(violation.argument));
    let headline = match violation.risk {
        Some(_) => format!("parsing with {name} may never end"),
        None => format!("{name} adds no word to {argument}"),
    };
    let others = if case.findings.profile.arguments.len() > 1 {
        ", and no other argument that must have one"
    } else {
        ""
    };
    let mut diagnostic = Diagnostic::new(&CHECK, case.place(), headline).note(format!(
        "It has no word of its own{others}, so its phrase can have exactly the words of {argument}."
    ));
    let found = violation.risk.as_ref().map(|(Risk::Loop(found) | Risk::Infinite(found))| &**found);
    diagnostic = match found {
        Some(found) => {
            let steps = case.report.trace(found, Some(case), &mut diagnostic);
            diagnostic.note(format!("Its result leads back to that argument without using a word: {steps}"))
        }
        None => diagnostic
            .severity(Severity::Warning)
            .note("No loop comes of it in the grammar as it is, but a new entry or rule could change that."),
    };
    match case.marker_fix(found) {
        Some(marker) => Some(offer_marker(diagnostic, marker)),
        // Without a loop there is nothing else to advise, since the entry is meant to be silent.
        None => found
            .map(|_| diagnostic.help("give it a word, or a category that cannot come back as its argument")),
    }
}
