//! `termination-rule`: rules that feed each other without using anything up.

use super::findings::{LexicalCase, Report, RuleCase};
use super::{show_cycle, tdl};
use crate::compile::Compilation;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::signs::{Kind, Signs};
use crate::termination::{Loop, Overflow, Producer, Runaway};

pub(crate) const CHECK: Check = Check {
    code: "termination-rule",
    severity: Severity::Error,
    what: "Rules can feed each other without using a word, or in generation without using meaning. Neither a \
        marker nor a shrinking list stops them; a list stops a loop only if it is closed in every phrase \
        that reaches it. It is also reported for a daughter with infinitely many derivations whose meaning \
        the mother's does not bound. Where unification applies one meaning to another in several places, one \
        error speaks for them all. If a grammar has too many categories to check, the error names the rules and \
        the feature that make them. A loop of lexical rules must lengthen the form, and add to the meaning. \
        In TDL it is a [warning](termination.md#tdl-grammars) about unary or lexical rules that feed \
        themselves.",
    why: "Such a loop gives a sentence infinitely many readings, or a meaning infinitely many sentences. \
        Each rule of the loop is reported, except those that only shorten a list while another entry or \
        rule is the cause. `parse-only.` removes the errors that concern only generation.",
    bad: r#"
type sign [sem: any] = s | np.
word "kim": np [sem: kim].
rule hesitate: np [sem: X] -> "um", ^np [sem: X].
"#,
    good: r#"
type sign [sem: any] = s | np.
word "kim": np [sem: kim].
rule hesitate: np [sem: unsure(X)] -> "um", ^np [sem: X].
"#,
};

pub(crate) fn check(case: &RuleCase) -> Option<Diagnostic> {
    let diagnostic = looping(case).or_else(|| unbounded_daughter(case))?;
    Some(if case.findings.parsing.is_some() { diagnostic } else { case.report.offer_parse_only(diagnostic) })
}

fn looping(case: &RuleCase) -> Option<Diagnostic> {
    let findings = case.findings;
    let (found, risk, unused) = match (&findings.parsing, &findings.generation) {
        (Some(found), Some(_)) => (found, "parsing and generation", "a word or any meaning"),
        (Some(found), None) => (found, "parsing", "a word"),
        (None, Some(found)) => (found, "generation", "any meaning"),
        (None, None) => return None,
    };
    let headline = format!("{risk} with the rule `{}` may never end", case.rule.name);
    let mut diagnostic = Diagnostic::new(&CHECK, case.place(), headline);
    let steps = case.report.trace(found, None, &mut diagnostic);
    diagnostic =
        diagnostic.note(format!("Its mother can become its daughter again without using {unused}: {steps}"));
    if found.grows {
        diagnostic =
            diagnostic.note("The daughter's meaning can even be the larger one, and grow each time.");
    }
    let is_alone = found.steps.iter().all(|step| step.rule == found.steps[0].rule && step.class.is_none());
    Some(match (findings.shortens_list, found.has_marker) {
        (true, true) => diagnostic
            .note("A marker does not stop it, because the seed is a new one each time.")
            .help(help(case)),
        (true, false) if is_alone => open_list(case, found, diagnostic),
        (true, false) => diagnostic
            .note("The rule shortens a list, but on this loop the list does not run out.")
            .help(help(case)),
        (false, _) => diagnostic.help(help(case)),
    })
}

fn help(case: &RuleCase) -> &'static str {
    match case.findings.parsing {
        Some(_) => {
            "give the mother a feature value that the daughter cannot have, or add a daughter with a word"
        }
        None if case.report.counts_predications() => {
            "let the rule add a predication, or give the mother a feature value that the daughter cannot have"
        }
        None => {
            "make the daughter's meaning a proper part of the mother's, or give the mother a feature value \
                 that the daughter cannot have"
        }
    }
}

fn open_list(case: &RuleCase, found: &Loop, mut diagnostic: Diagnostic) -> Diagnostic {
    diagnostic = diagnostic.note("The rule takes a member from a list, but that list need not run out.");
    if let Some(producer) = found.first_producer {
        let (_, place) = case.report.producer(producer);
        let what =
            if matches!(producer, Producer::Class(_)) { "this entry" } else { "the mother of this rule" };
        if place != case.place() {
            diagnostic = diagnostic.label(place, format!("{what} can start the loop"));
        }
    }
    diagnostic.help(
        "close the list in every entry and mother that can reach the rule; one that is not mentioned is open",
    )
}

fn unbounded_daughter(case: &RuleCase) -> Option<Diagnostic> {
    let (daughter, found) = case.findings.infinite.as_ref()?;
    let name = daughter.map_or("an argument that it hands on".into(), |index| case.daughter_name(index));
    let headline = format!("generation with the rule `{}` may never end", case.rule.name);
    let mut diagnostic = Diagnostic::new(&CHECK, case.place(), headline)
        .note(format!("The mother's meaning does not contain that of {name}, which can be of any size."))
        .help("make the daughter's meaning a part of the mother's, or say which meaning the daughter has");
    if let Some(index) = *daughter {
        diagnostic =
            diagnostic.label(case.daughter_place(index), "the meaning of this daughter is not bounded");
    }
    let steps = case.report.trace(found, None, &mut diagnostic);
    Some(diagnostic.note(format!("So any phrase would do, and infinitely many fit: {steps}")))
}

pub(crate) fn check_lexical(case: &LexicalCase) -> Option<Diagnostic> {
    let parsing = case.findings.iter().find_map(|it| it.parsing.as_ref());
    let generation = case.findings.iter().find_map(|it| it.generation.as_ref());
    let more_meaning =
        if case.report.counts_predications() { "add a predication" } else { "enlarge the meaning" };
    let (found, risk, needed) = match (parsing, generation) {
        (Some(found), Some(_)) => {
            (found, "parsing and generation", format!("lengthen the form and {more_meaning}"))
        }
        (Some(found), None) => (found, "parsing", "lengthen the form".into()),
        (None, Some(found)) => (found, "generation", more_meaning.into()),
        (None, None) => return unbounded_input(case),
    };
    let headline = format!("{risk} with the lexical rule `{}` may never end", case.rule.name);
    let mut diagnostic = Diagnostic::new(&CHECK, case.place, headline).help(format!(
        "let the rule {needed}, or give its output a type or a value that its input cannot have"
    ));
    let steps = case.report.trace(found, None, &mut diagnostic);
    diagnostic = diagnostic
        .note(format!("Its output can become its input again, and that need not {needed}: {steps}"));
    Some(if parsing.is_some() { diagnostic } else { case.report.offer_parse_only(diagnostic) })
}

fn unbounded_input(case: &LexicalCase) -> Option<Diagnostic> {
    let (_, found) = case.findings.iter().find_map(|it| it.infinite.as_ref())?;
    let headline = format!("generation with the lexical rule `{}` may never end", case.rule.name);
    let mut diagnostic = Diagnostic::new(&CHECK, case.place, headline)
        .note("The meaning of its output does not contain that of its input, or of a sign that it selects.")
        .help("make that meaning a part of the output's");
    let steps = case.report.trace(found, None, &mut diagnostic);
    Some(
        case.report
            .offer_parse_only(diagnostic.note(format!("So any would do, and infinitely many fit: {steps}"))),
    )
}

/// What cannot be proved is reported, at the rule that builds most of the categories.
pub(crate) fn overflow(report: &Report, overflow: &Overflow) -> Option<Diagnostic> {
    let mut rules: Vec<_> =
        overflow.rules.iter().map(|&rule| report.producer(Producer::Rule(rule))).collect();
    rules.dedup();
    let names = rules.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>().join(", ");
    let grammar = report.compilation.without_entries();
    let feature = overflow.feature.map(|feature| format!("`{}`", grammar.signature.feature_name(feature)));
    let runs = if grammar.parse_only { "parsing ends" } else { "parsing and generation end" };
    let differ = feature.as_ref().map_or(String::new(), |name| format!(", and they differ most in {name}"));
    let ((first, place), others) = rules.split_first()?;
    let mut diagnostic = Diagnostic::new(&CHECK, *place, format!("the checker cannot prove that {runs}"))
        .note(format!("There are too many categories to follow them all. Most are built by {names}{differ}."))
        .help(format!(
            "let {first} apply to fewer phrases, or hand up less of {}; to run without the proof, write \
             `% allow termination-rule` above this rule",
            feature.as_deref().unwrap_or("its daughters")
        ));
    for (_, place) in others {
        diagnostic = diagnostic.label(*place, "this rule builds many of them too");
    }
    Some(diagnostic)
}

pub(super) fn in_tdl(compilation: &Compilation, signs: &Signs, found: &Runaway) -> Diagnostic {
    let rule = &signs.producers[found.steps[0].0];
    let noun = if rule.kind == Kind::Rule { "rule" } else { "lexical rule" };
    let headline = format!("parsing with the {noun} `{}` may never end", rule.name);
    let diagnostic = Diagnostic::new(&CHECK, tdl::place(compilation, rule.origin), headline)
        .help("give the mother a feature value that the daughter cannot have");
    with_cycle(
        compilation,
        signs,
        found,
        diagnostic,
        "Its mother can become its daughter again without using a word",
    )
}

/// Adds the steps of a loop in a TDL grammar, and what starts it. The first step is where the diagnostic stands.
pub(super) fn with_cycle(
    compilation: &Compilation,
    signs: &Signs,
    found: &Runaway,
    mut diagnostic: Diagnostic,
    opening: &str,
) -> Diagnostic {
    let (name, place) = (
        |at: usize| &signs.producers[at].name,
        |at: usize| tdl::place(compilation, signs.producers[at].origin),
    );
    let step = |&(rule, word): &(usize, Option<usize>)| match word {
        Some(word) => format!("{} with {}", name(rule), name(word)),
        None => name(rule).clone(),
    };
    let steps: Vec<String> = found.steps.iter().map(step).collect();
    diagnostic =
        diagnostic.note(format!("{opening}: {}.", show_cycle(steps.iter().map(String::as_str), " -> ")));
    for &(rule, _) in &found.steps {
        if place(rule) != diagnostic.place {
            diagnostic = diagnostic.label(place(rule), "this rule is a step of the loop");
        }
    }
    let (entrance, diagnostic) = (name(found.entrance), diagnostic.severity(Severity::Warning));
    let Some(path) = &found.open_list else {
        return diagnostic.label(place(found.entrance), format!("`{entrance}` can start the loop"));
    };
    let list = signs.grammar.signature.path_name(path);
    diagnostic
        .note(format!("Each round takes a member from `{list}`, but `{entrance}` leaves that list open, so it never runs out."))
        .label(place(found.entrance), "this leaves the list open")
        .help(format!("close `{list}` in `{entrance}` or its type, or let a rule take it from a daughter"))
}
