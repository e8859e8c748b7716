//! `termination-sem`: an argument that does not mean less than its entry.

use super::findings::EntryCase;
use super::{counted, tdl, termination_rule};
use crate::compile::Compilation;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::signs::Signs;
use crate::termination::{GROWS, Risk, Runaway};

pub(crate) const CHECK: Check = Check {
    code: "termination-sem",
    severity: Severity::Error,
    what: "An entry selects a sign whose meaning is not provably smaller than its own. It is an error if that \
        lies on a loop over which the meaning does not shrink in total, or if the entry does not bound the \
        meaning at all and infinitely many phrases can fill the argument. Otherwise it is a warning, \
        except for an argument with a fixed meaning, and for one that means just as much as an entry that cannot \
        be a marker, such as an auxiliary. A `parse-only.` grammar gets neither. Where the meaning is or holds a \
        bag, an entry is reported only if it has no predication and lies on a loop that uses up none. \
        In TDL it is a [warning](termination.md#tdl-grammars) about a word without predications that can \
        be added again and again.",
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
    [own_argument(case), derived(case)].into_iter().flatten().min_by_key(|found| found.severity)
}

fn own_argument(case: &EntryCase) -> Option<Diagnostic> {
    let violation = case.findings.meaning.as_ref()?;
    let Some(risk) = &violation.risk else { return harmless(case) };
    let headline = format!("generation with {} may never end", case.name());
    let mut diagnostic = about_argument(case, violation.argument, headline);
    let (consequence, help) = match risk {
        Risk::Loop(found) => {
            let steps = case.report.trace(found, Some(case), &mut diagnostic);
            let trend = if found.grows { "with a larger meaning each time" } else { "with no less meaning" };
            let consequence = format!("Its result leads back to that argument, {trend}: {steps}");
            if let Some(marker) = case.marker_fix(Some(found)) {
                return Some(offer_marker(diagnostic.note(consequence), marker));
            }
            (consequence, break_the_loop(case))
        }
        Risk::Infinite(found) => {
            let steps = case.report.trace(found, None, &mut diagnostic);
            (format!("So any phrase would do, and infinitely many fit: {steps}"), BOUND_IT.into())
        }
    };
    Some(case.report.offer_parse_only(diagnostic.note(consequence).help(help)))
}

/// About the words that are made of a stem.
fn derived(case: &EntryCase) -> Option<Diagnostic> {
    let risk @ (Risk::Loop(found) | Risk::Infinite(found)) = case.findings.derived.as_ref()?;
    let headline = format!("generation with {} may never end", case.name());
    let mut diagnostic = Diagnostic::new(&CHECK, case.place(), headline);
    let steps = case.report.trace(found, Some(case), &mut diagnostic);
    let diagnostic = match risk {
        Risk::Loop(_) => diagnostic
            .note("A word that is made of this stem adds nothing to the meaning of a sign that it selects.")
            .note(format!("Its result leads back to that argument: {steps}"))
            .help(break_the_loop(case)),
        Risk::Infinite(_) => diagnostic
            .note("A word that is made of this stem selects a sign whose meaning is no part of its own.")
            .note(format!("So any phrase would do, and infinitely many fit: {steps}"))
            .help(BOUND_IT),
    };
    Some(case.report.offer_parse_only(diagnostic))
}

fn break_the_loop(case: &EntryCase) -> String {
    let more_meaning = if case.report.counts_predications() { "give it a predication" } else { PROPER_PART };
    format!("{more_meaning}, or give the result a feature value that the argument cannot have")
}

const PROPER_PART: &str = "make the argument's meaning a proper part of the entry's, as `X` is of `f(X)`";
const BOUND_IT: &str =
    "make the argument's meaning a part of the entry's, or say which meaning the argument has";

/// An argument that is on no loop gets a warning only if the grammar can be mended without changing its
/// analysis. So an auxiliary that adds no meaning gets none: it selects two signs, and cannot be a marker.
fn harmless(case: &EntryCase) -> Option<Diagnostic> {
    // With a bag, a word without a predication is usual.
    let profile = Some(&case.findings.profile).filter(|_| !case.report.counts_predications())?;
    let is_doubtful =
        |index: usize| profile.violates_meaning(index) && !profile.arguments[index].has_fixed_meaning;
    let indices = || (0..profile.arguments.len()).filter(|&index| is_doubtful(index));
    let index = indices().min_by_key(|&index| profile.arguments[index].margin)?;
    let headline = format!("{} does not provably mean more than {}", case.name(), case.argument_name(index));
    let diagnostic = about_argument(case, index, headline)
        .severity(Severity::Warning)
        .note("No loop comes of it in the grammar as it is, but a new entry or rule could change that.");
    match profile.arguments[index].margin {
        None => Some(diagnostic.help(BOUND_IT)),
        Some(..0) => Some(diagnostic.help(PROPER_PART)),
        Some(_) => Some(offer_marker(diagnostic, case.marker_fix(None)?)),
    }
}

fn about_argument(case: &EntryCase, index: usize, headline: String) -> Diagnostic {
    let diagnostic = Diagnostic::new(&CHECK, case.place(), headline).note(sizes(case, index));
    match case.argument_place(index) {
        Some(place) => diagnostic.label(place, "the meaning of this argument must be smaller"),
        None => diagnostic,
    }
}

pub(super) fn offer_marker(diagnostic: Diagnostic, (example, fix): (String, Fix)) -> Diagnostic {
    diagnostic.help(format!("declare it as a marker, which applies once to a phrase: {example}")).fix(fix)
}

/// Compares the two meanings.
fn sizes(case: &EntryCase, index: usize) -> String {
    let (argument, name) = (&case.findings.profile.arguments[index], case.argument_name(index));
    let meanings = case.meanings(index);
    let [own, other] =
        meanings.clone().map_or_else(Default::default, |both| both.map(|it| format!(" (`{it}`)")));
    match argument.margin {
        _ if case.report.counts_predications() => {
            "It has no predication, so it uses up none of the meaning.".into()
        }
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

/// Words that run away through the same rules are reported together.
pub(super) fn in_tdl(compilation: &Compilation, signs: &Signs, mut found: Vec<Runaway>) -> Vec<Diagnostic> {
    let rules = |it: &Runaway| it.steps.iter().map(|&(rule, _)| rule).collect::<Vec<_>>();
    let word = |it: &Runaway| &signs.producers[it.steps[0].1.unwrap_or(it.steps[0].0)];
    let place = |it: &Runaway| tdl::place(compilation, word(it).origin);
    found.sort_by_key(rules);
    let report = |alike: &[Runaway]| {
        let (first, others) = (&alike[0], &alike[1..]);
        let headline = format!("generation can add the word `{}` without end", word(first).name);
        let diagnostic = Diagnostic::new(&CHECK, place(first), headline)
            .help("let the word or the rule change a feature value that it asks for, or give the word a predication");
        let opening = "It has no predication, and the phrase that it makes can take it again";
        let mut diagnostic = termination_rule::with_cycle(compilation, signs, first, diagnostic, opening);
        diagnostic.notes.extend(
            (!others.is_empty()).then(|| format!("So it is with {}.", counted(others.len(), "other word"))),
        );
        others
            .iter()
            .take(tdl::MAX_LABELS)
            .fold(diagnostic, |it, other| it.label(place(other), "this word can be added too"))
    };
    found.chunk_by(|a, b| rules(a) == rules(b)).map(report).collect()
}
