//! `phon-copied`: words that are used twice in `phon`.

use vorfeld_syntax::quote_words;

use super::findings::{EntryCase, RuleCase};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::termination::{Placement, Producer};

pub(crate) const CHECK: Check = Check {
    code: "phon-copied",
    severity: Severity::Error,
    what: "A rule or an entry uses the same words twice in `phon`. That includes an entry that places an \
        argument whose words the rule adds too, or which the argument that it is raised from has placed \
        already.",
    why: "A string is a set of word positions, and the operands of `++` and `~` share none. The phrase can \
        be built only where those words are missing.",
    bad: r#"
type sign = s | a.
word "x": a.
rule pair: s [phon: A ++ B ++ A] -> ^A & a, B & a.
"#,
    good: r#"
type sign = s | a.
word "x": a.
rule pair: s [phon: A ++ B] -> ^A & a, B & a.
"#,
};

pub(crate) fn check_entry(case: &EntryCase) -> Option<Diagnostic> {
    let profile = &case.findings.profile;
    let headline = |what: &str| format!("{} uses the words of {what} twice", case.name());
    if let Some(index) = profile.literals.iter().position(|&placed| placed == Placement::Twice) {
        let words = quote_words(&case.entry.literals[index].join(" "));
        let headline = format!("the `phon` of {} has {words} twice", case.name());
        let help = "to repeat a word, write it again as a literal of its own";
        return Some(Diagnostic::new(&CHECK, case.place(), headline).note(SHARED).help(help));
    }
    if let Some(index) = profile.arguments.iter().position(|argument| argument.placed == Placement::Twice) {
        let diagnostic = Diagnostic::new(&CHECK, case.place(), headline(&case.argument_name(index)));
        return Some(diagnostic.note(SHARED).help("use the argument once in `phon`"));
    }
    let taken = case.findings.copied?;
    let (rule, place) = case.report.producer(Producer::Rule(taken.rule));
    let diagnostic = Diagnostic::new(&CHECK, case.place(), headline(&case.argument_name(taken.index)));
    let diagnostic = match profile.arguments[taken.index].is_raised {
        true => diagnostic
            .note("They are in its `phon`, and also in that of the phrase that the argument is raised from."),
        false => diagnostic
            .note(format!("They are in its `phon`, and {rule} adds them again."))
            .label(place, "this rule places the argument"),
    };
    Some(diagnostic.note(SHARED).help("leave the argument out of the entry's `phon`"))
}

pub(crate) fn check_rule(case: &RuleCase) -> Option<Diagnostic> {
    let index = (0..case.findings.daughters.len()).find(|&index| case.findings.copies(index))?;
    let headline = format!("the rule `{}` uses words of {} twice", case.rule.name, case.daughter_name(index));
    let diagnostic = Diagnostic::new(&CHECK, case.place(), headline).note(SHARED);
    Some(
        diagnostic
            .label(case.daughter_place(index), "twice in the mother's `phon`")
            .help("use each daughter once"),
    )
}

const SHARED: &str = "A word of the sentence stands in one place only, so such a phrase cannot be built.";
