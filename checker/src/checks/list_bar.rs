//! `list-bar`: a list that is written as in Prolog.

use vorfeld_syntax::{Span, TokenKind, tokens};

use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::source::{Place, Sources};

pub(crate) const CHECK: Check = Check {
    code: "list-bar",
    severity: Severity::Warning,
    what: "A list is written `<First | Rest>`, as in Prolog. It is reported if the last member of a list is a \
           choice that ends in a variable or, after something that is no list, in a list.",
    why: "In Vorfeld `|` always means \"either\", so that is a list of exactly one member, which is either `First` \
          or `Rest`. A list with a tail is written `<First> ++ Rest`. If a choice is meant, put it in round \
          brackets.",
    bad: r#"
type sign [subcat: <sign>].
rule complement: [subcat: Rest] -> ^[subcat: <First | Rest>], First.
"#,
    good: r#"
type sign [subcat: <sign>].
rule complement: [subcat: Rest] -> ^[subcat: <First> ++ Rest], First.
"#,
};

/// Longer descriptions are not repeated in the message.
const MAX_QUOTED: usize = 40;

/// The places are those of the list, its last member, and the two descriptions around the `|`.
pub(super) fn report(
    sources: &Sources,
    [list, member, before, tail]: [Place; 4],
    is_parameter: bool,
) -> Option<Diagnostic> {
    let between = |start, end| Place { file: list.file, span: Span::new(start, end) };
    let token = |within: Place, kind| {
        let found = tokens(sources.text(within)).into_iter().find(|token| token.kind == kind)?;
        Some(Place { file: list.file, span: found.span.shifted(within.span.start) })
    };
    let gap = between(before.span.end, tail.span.start);
    let bar = token(gap, TokenKind::Bar)?;
    let closing = token(between(tail.span.end, list.span.end), TokenKind::Greater)?;

    // Comments and line breaks around the `|` and the `>` are kept.
    let is_plain = |place| sources.text(place).chars().all(|c| " |>".contains(c));
    let end = between(tail.span.end, closing.span.end);
    let join = if is_plain(gap) { (gap, "> ++ ".into()) } else { (bar, "> ++".into()) };
    let join = Fix::of(
        "Join the tail with `++`",
        [join, (if is_plain(end) { end } else { closing }, String::new())],
    );
    let [start, end] = [member.span.start, member.span.end].map(|offset| between(offset, offset));
    let keep = Fix::new("Keep it as a choice, in round brackets", start, "(").and(end, ")");

    let (front, rest) = (sources.text(between(list.span.start, before.span.end)), sources.text(tail));
    let example = format!("{front}> ++ {rest}");
    let is_short = example.len() <= MAX_QUOTED && front.starts_with('<') && !example.contains('\n');
    let example = if is_short { &example } else { "<First> ++ Rest" };
    let diagnostic =
        Diagnostic::new(&CHECK, member, "this `|` means \"either\", and does not split off the list's tail")
            .note("As it is written, the list ends after this one member.")
            .help(format!("write `{example}`; if a choice is meant, put it in round brackets"));
    // A template may well offer a choice between its parameters.
    Some(diagnostic.fix(Fix { preferred: !is_parameter, ..join }).fix(keep))
}
