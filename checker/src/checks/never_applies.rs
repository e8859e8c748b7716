//! `never-applies`: a daughter or an argument that nothing can fill.

use super::findings::{EntryCase, LexicalCase, RuleCase};
use super::{inconsistent, tdl};
use crate::compile::Compilation;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::signs::{Kind, Miss, Signs, Unfilled};
use crate::termination::{Producer, Unclosed};

pub(crate) const CHECK: Check = Check {
    code: "never-applies",
    severity: Severity::Warning,
    what: "No entry and no rule builds a phrase that fits a daughter of a rule, or a direct member of an \
        entry's valence list. It is reported only in a grammar with a `start`, and only if that is so in \
        every alternative. An entry is not reported if some rule drops, changes or extracts that member. Also \
        reported are a stem of which no word can be made, a lexical rule that takes nothing, and a `...List` \
        that some head leaves open. \
        In TDL, no entry and no other rule's mother unifies with a daughter of a rule or a lexical rule; \
        the nearest miss is shown.",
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
    if cases.iter().all(|case| case.findings.is_never_inflected) && cases[0].report.is_whole_grammar() {
        let headline = format!("no word can be made of the stem {}", cases[0].name());
        let diagnostic = Diagnostic::new(&CHECK, cases[0].place(), headline)
            .note("No inflection applies to it, or to a stem that a lexical rule makes of it.")
            .help(
                "compare its type and features with the inputs of the inflections, or declare it with `word`",
            );
        return Some(diagnostic.caused_by_description());
    }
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
    if let Some(found) = cases.iter().find_map(|case| Some(unclosed(case, case.findings.unclosed?))) {
        return Some(found);
    }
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

fn unclosed(case: &RuleCase, Unclosed { list, producer }: Unclosed) -> Diagnostic {
    let head = producer.map(|producer| case.report.producer(producer));
    let which = match (&head, producer) {
        (Some((name, _)), Some(Producer::Class(_))) => format!(" to {name}"),
        (Some((name, _)), _) => format!(" to what {name} builds"),
        _ => String::new(),
    };
    let place = case.daughter_place(list);
    let diagnostic = Diagnostic::new(&CHECK, case.place(), format!("the rule `{}` cannot apply{which}", case.rule.name))
.note(format!("`{}` must be a closed list once the head is found.", case.report.compilation.text(place)))
.label(place, "the length of this list is still unknown")
.help("close the list in that head, or let the rule exclude such heads; a list that is not mentioned is open");
    match head {
        Some((_, place)) => diagnostic.label(place, "this gives such a head"),
        None => diagnostic,
    }
}

pub(crate) fn check_lexical(case: &LexicalCase) -> Option<Diagnostic> {
    let unfilled: Vec<_> = case.findings.iter().map(|it| it.unfilled).collect::<Option<_>>()?;
    if unfilled.iter().all(|it| it.is_consequence) || !case.report.is_whole_grammar() {
        return None;
    }
    let (kind, inputs) =
        if case.rule.is_inflection { ("inflection", "stem") } else { ("lexical rule", "stem or word") };
    let diagnostic =
        Diagnostic::new(&CHECK, case.place, format!("the {kind} `{}` never applies", case.rule.name)).note(
            format!("No {inputs} fits its input, or what the output keeps of it clashes with the output."),
        );
    Some(diagnostic.help("compare both sides with the entry that is meant, or add an entry for it"))
}

const HELP: &str = "compare its features with those of the phrase that is meant, or add an entry for it";

pub(super) fn in_tdl(compilation: &Compilation, signs: &Signs, found: &Unfilled) -> Diagnostic {
    let rule = &signs.producers[found.rule];
    let noun = if rule.kind == Kind::Rule { "rule" } else { "lexical rule" };
    let wanted = match found.daughter {
        None => "all its daughters at once".into(),
        Some(_) if rule.daughters == 1 => "its daughter".into(),
        Some(index) => format!("its daughter {}", index + 1),
    };
    let headline = format!("the {noun} `{}` never applies", rule.name);
    let mut diagnostic = Diagnostic::new(&CHECK, tdl::place(compilation, rule.origin), headline)
        .note(format!("No entry, and nothing that another {noun} builds, fits {wanted}."))
        .help(HELP);
    let Some(Miss { producer, path, values }) = &found.nearest else { return diagnostic };
    let what = if path.is_empty() {
        "it".into()
    } else {
        format!("its `{}`", signs.grammar.signature.path_name(path))
    };
    let [(wanted, _), (given, _)] = values;
    let name = &signs.producers[*producer].name;
    diagnostic =
        diagnostic.note(format!("The nearest is `{name}`, but {what} is `{given}` and not `{wanted}`."));
    for (site, value) in values.iter().filter_map(|(value, origin)| Some((compilation.site(*origin)?, value)))
    {
        diagnostic = diagnostic.label(site.place, inconsistent::cause(compilation, &site, value));
    }
    diagnostic
}
