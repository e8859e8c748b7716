//! `termination-sem`: an argument that does not mean less than its entry.

use super::counted;
use super::findings::EntryCase;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::termination::{GROWS, Risk};

pub(crate) const CHECK: Check = Check {
    code: "termination-sem",
    severity: Severity::Error,
    what: "An entry selects a sign whose meaning is not provably smaller than its own. It is an error if that \
        lies on a loop over which the meaning does not shrink in total, or if the entry does not bound the \
        meaning at all and infinitely many phrases can fill the argument. Otherwise it is a warning.",
    why: "Generation works from a meaning down to the meanings of the arguments. It ends because they get \
        smaller. An argument is smaller if its meaning is a proper part of the entry's, has fewer nodes, \
        or is that of a sign which another argument selects (control and raising).",
    bad: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
word "that": [cat: vp, subcat: <@phrase(vp, S)>, sem: S].
"#,
    good: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
marker that "that": [cat: vp, subcat: <@phrase(vp, S)>, sem: S].
"#,
};

pub(crate) fn check(case: &EntryCase) -> Option<Diagnostic> {
    let violation = case.findings.meaning.as_ref()?;
    let (name, argument) = (case.name(), case.argument_name(violation.argument));
    let headline = match violation.risk {
        Some(_) => format!("generation with {name} may never end"),
        None => format!("{name} does not provably mean more than {argument}"),
    };
    let mut diagnostic = Diagnostic::new(&CHECK, case.place(), headline)
        .note(sizes(case, violation.argument))
        .caused_at(case.argument_origins(violation.argument));
    if let Some(place) = case.argument_place(violation.argument) {
        diagnostic = diagnostic.label(place, "the meaning of this argument must be smaller");
    }
    let (consequence, found) = match &violation.risk {
        Some(Risk::Loop(found)) => {
            let steps = case.report.trace(found, Some(case), &mut diagnostic);
            let trend = if found.grows { "with a larger meaning each time" } else { "with no less meaning" };
            (format!("Its result leads back to that argument, {trend}: {steps}"), Some(&**found))
        }
        Some(Risk::Infinite(found)) => {
            let steps = case.report.trace(found, None, &mut diagnostic);
            (format!("So any phrase would do, and infinitely many fit: {steps}"), None)
        }
        None => {
            diagnostic.severity = Severity::Warning;
            (
                "Generation still ends with the grammar as it is, but a new entry or rule could change that."
                    .into(),
                None,
            )
        }
    };
    diagnostic = diagnostic.note(consequence);
    Some(match case.marker_fix(found) {
        Some((example, fix)) => diagnostic
            .help(format!("declare it as a marker, which applies once to a phrase: {example}"))
            .fix(fix),
        None => {
            diagnostic.help("make the argument's meaning a proper part of the entry's, as `X` is of `f(X)`")
        }
    })
}

/// Compares the two meanings.
fn sizes(case: &EntryCase, index: usize) -> String {
    let (argument, name) = (&case.findings.profile.arguments[index], case.argument_name(index));
    let meanings = case.meanings(index);
    let [own, other] =
        meanings.clone().map_or_else(Default::default, |both| both.map(|it| format!(" (`{it}`)")));
    match argument.margin {
        Some(1..) => format!(
            "The meaning of {name} is to come from what another argument selects, but a phrase that can fill \
             that other argument leaves it out of its own meaning."
        ),
        Some(0) if meanings.is_some() && own == other => {
            format!("It means exactly what {name} means, so nothing gets smaller.")
        }
        Some(0) => format!(
            "Its meaning{own} can have as few nodes as that of {name}{other}, so nothing gets smaller."
        ),
        Some(GROWS) => format!("Its meaning{own} can have far fewer nodes than that of {name}{other}."),
        Some(margin) => {
            let nodes = counted(margin.unsigned_abs() as usize, "node");
            format!("Its meaning{own} can have {nodes} fewer than that of {name}{other}.")
        }
        None => format!("Its meaning{own} does not contain that of {name}{other}, which can be of any size."),
    }
}
