//! `misplaced-word`: a literal or `self` where no words can be brought.

use vorfeld_syntax::quote_words;

use super::Reporter;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::{AnchoredSite, DeclarationKind};

pub(crate) const CHECK: Check = Check {
    code: "misplaced-word",
    severity: Severity::Error,
    what: "Words in quotes, or `self`, stand where they cannot be brought into the sentence. Words belong in an \
           entry or a lexical rule, outside its valence lists, or in a rule as a daughter of their own. `self` belongs in an entry, \
           in a lexical rule, or in a template that one of these uses.",
    why: "A literal adds words to the sentence; it never checks which words some other sign has. To select a \
          particular word, give its entry a feature and ask for that.",
    bad: r#"
type sign [subcat: <sign>].
word "on": [subcat: <>].
word "relies": [subcat: <[phon: "on"]>].
"#,
    good: r#"
type sign [form: any, subcat: <sign>].
word "on": [form: on, subcat: <>].
word "relies": [subcat: <[form: on]>].
"#,
};

const NEVER_TESTS: &str =
    "Words in quotes are added to the sentence. They never test the words of another sign.";
const USE_A_FEATURE: &str = "give the word's entry a feature that tells it apart, and ask for that here";

pub(super) fn in_valence(reporter: &Reporter, site: &AnchoredSite, words: &str, list: &str) -> Diagnostic {
    let message = format!("{} cannot stand in a member of `{list}`", quote_words(words));
    at(reporter, site, &message).note(NEVER_TESTS).help(USE_A_FEATURE)
}

/// Without `words`, it is `self` that is misplaced.
pub(super) fn outside_entry(
    reporter: &Reporter,
    site: &AnchoredSite,
    words: Option<&str>,
    kind: DeclarationKind,
) -> Diagnostic {
    let place = match kind {
        DeclarationKind::Rule => "in a rule",
        DeclarationKind::Relation => "in a relation",
        DeclarationKind::Start => "in `start`",
        DeclarationKind::Constraint => "in a constraint",
        DeclarationKind::Principle => "in a principle",
        // Only the description of an exception is lowered as a setting.
        DeclarationKind::Setting => "in the description after `except`",
        _ => "outside an entry",
    };
    let (message, note, help) = match words.map(quote_words) {
        None => (
            format!("`self` cannot stand {place}"),
            "It is the form of the entry that it occurs in, and there is no entry here.",
            "name the sign that you mean with a variable",
        ),
        Some(words) if kind == DeclarationKind::Rule => (
            format!("{words} can stand in a rule only as a daughter of its own"),
            NEVER_TESTS,
            "write the words alone between the commas, or give them an entry with a feature to ask for",
        ),
        Some(words) => (format!("{words} cannot stand {place}"), NEVER_TESTS, USE_A_FEATURE),
    };
    at(reporter, site, &message).note(note).help(help)
}

/// A template may hold words, so the mistake is shown where the template is used.
fn at(reporter: &Reporter, site: &AnchoredSite, message: &str) -> Diagnostic {
    let diagnostic = Diagnostic::new(&CHECK, reporter.place(site.outermost()), message);
    if site.uses.is_empty() {
        diagnostic
    } else {
        diagnostic.label(reporter.place(site.at), "the template has it here")
    }
}
