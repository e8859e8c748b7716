//! `default-conflict`: two defaults that exclude each other, of which neither goes first.

use vorfeld_engine::Origin;

use super::Reporter;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::Anchor;

pub(crate) const CHECK: Check = Check {
    code: "default-conflict",
    severity: Severity::Error,
    what: "Two defaults for an entry or a rule exclude each other, and neither is more specific than the other.",
    why: "A template's defaults go first, and then those of the more specific constraints and principles. Here that \
          decides nothing, and the order of declarations never matters. So the entry or rule is left out.",
    bad: r#"
type sign [gender: gender] = a-stem | profession.
type a-stem = rosa-class | nauta-class.
type profession = nauta-class | faber-class.
type gender = masc | fem.
constraint a-stem => [gender: /fem].
constraint profession => [gender: /masc].
word "nauta": nauta-class.
"#,
    good: r#"
type sign [gender: gender] = a-stem | profession.
type a-stem = rosa-class | nauta-class.
type profession = nauta-class | faber-class.
type gender = masc | fem.
constraint a-stem => [gender: /fem].
constraint profession => [gender: /masc].
constraint nauta-class => [gender: /masc].
word "nauta": nauta-class.
"#,
};

pub(super) fn report(reporter: &Reporter, title: Anchor, defaults: [Origin; 2]) -> Diagnostic {
    let compilation = reporter.compilation;
    let mut places: Vec<_> =
        defaults.iter().filter_map(|&origin| Some(compilation.site(origin)?.place)).collect();
    places.sort_unstable();
    let texts: Vec<String> = places.iter().map(|&place| format!("`{}`", compilation.text(place))).collect();
    let message =
        format!("the defaults {} exclude each other here, and neither goes first", texts.join(" and "));
    let diagnostic = Diagnostic::new(&CHECK, reporter.place(title), message)
        .help("give the value here, or as a default of a type that lies below both")
        .caused_only_at(defaults);
    places
        .into_iter()
        .zip(["one default", "the other default"])
        .fold(diagnostic, |all, (place, label)| all.label(place, label))
}
