//! `singleton-variable`: a variable that shares nothing.

use rustc_hash::FxHashMap;
use vorfeld_syntax::Span;
use vorfeld_syntax::tdl::TermKind;

use super::tdl::PerBlock;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity, closest};
use crate::source::{Declaration, Place, Sources};

pub(crate) const CHECK: Check = Check {
    code: "singleton-variable",
    severity: Severity::Warning,
    what: "A variable occurs only once in its declaration, or in the lambda term, cell or exception that it belongs \
           to. Variables that start with `_`, and those in tests, \
           are exempt. \
        In TDL it is a coreference that occurs only once in its definition or addendum.",
    why: "A variable says that two places have the same value. Alone it says nothing, and it is usually a \
          misspelling of another.",
    bad: "
type sign [plural: bool] = np | det | noun.
rule phrase: np [plural: Plural] -> det [plural: Plurl], ^noun [plural: Plural].
",
    good: "
type sign [plural: bool] = np | det | noun.
rule phrase: np [plural: Plural] -> det [plural: Plural], ^noun [plural: Plural].
",
};

/// `meant` is a similar variable, and whether `--fix` may change this one to it.
pub(super) fn report(place: Place, name: &str, meant: Option<&(String, bool)>, blank: &str) -> Diagnostic {
    let rename = |name: &str| Fix::new(format!("Change to `{name}`"), place, name);
    let diagnostic = Diagnostic::new(&CHECK, place, format!("the variable `{name}` is used only once"));
    match meant {
        Some((meant, preferred)) => diagnostic
            .help(format!("did you mean `{meant}`? If the value does not matter, write `{blank}`"))
            .fix(Fix { preferred: *preferred, ..rename(meant) })
            .fix(rename(blank)),
        None => diagnostic
            .help(format!(
                "use it where the value should be shared, or write `{blank}` if it does not matter"
            ))
            .fix(rename(blank).preferred()),
    }
}

/// `blocks` remembers which declarations of a TDL grammar have a lone coreference.
pub(super) fn check_tdl(sources: &Sources, blocks: &mut PerBlock<Vec<u32>>) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    blocks.visit(
        sources,
        |all| (0..).zip(all).filter(|(_, decl)| !in_tdl(decl).is_empty()).map(|(at, _)| at).collect(),
        |lone, first| found.extend(lone.iter().flat_map(|&at| in_tdl(&sources.declaration(first.plus(at))))),
    );
    found
}

fn in_tdl(decl: &Declaration) -> Vec<Diagnostic> {
    let mut tags: Vec<(&str, Place)> = Vec::new();
    for term in decl.definition().iter().filter(|it| !it.is_broken).flat_map(|it| &it.body) {
        term.walk(&mut |term| {
            if let TermKind::Coreference(name) = &term.kind {
                tags.push((name, decl.place(term.span)));
            }
        });
    }
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    tags.iter().for_each(|(name, _)| *counts.entry(name).or_default() += 1);
    let lone = || tags.iter().filter(|(name, _)| counts[name] == 1);
    let report = |&(name, place): &(&str, Place)| {
        let written = decl.text(place);
        let mut diagnostic =
            Diagnostic::new(&CHECK, place, format!("the coreference `{written}` is used only once"))
                .help("use it where the value should be shared, or remove it");
        // One that is alone too is the likelier partner.
        let mut meant = closest(name, lone().map(|(other, _)| *other));
        if meant.is_empty() && name.chars().count() > 2 {
            meant = closest(name, counts.keys().copied());
        }
        if let Some(&(_, there)) = tags.iter().find(|(other, _)| meant.first() == Some(other)) {
            let meant = decl.text(there);
            diagnostic = diagnostic
                .label(there, "this one is spelled nearly alike")
                .help(format!("did you mean `{meant}`?"))
                .fix(Fix::new(format!("Change to `{meant}`"), place, meant));
        }
        diagnostic.fix(removal(decl, place))
    };
    lone().take(MAX_TAGS).map(report).collect()
}

/// So many are reported in one definition.
const MAX_TAGS: usize = 20;

/// A tag goes with the `&` beside it. If it is the whole value, `[ ]` takes its place.
fn removal(decl: &Declaration, tag: Place) -> Fix {
    let (whole, at) = (decl.whole().span, |start, end| Place { span: Span::new(start, end), ..tag });
    let (before, after) =
        (decl.text(at(whole.start, tag.span.start)), decl.text(at(tag.span.end, whole.end)));
    let (place, text) = match (after.trim_start().strip_prefix('&'), before.trim_end().strip_suffix('&')) {
        (Some(rest), _) => (at(tag.span.start, whole.end - rest.trim_start().len() as u32), ""),
        (None, Some(rest)) if !rest.rsplit('\n').next().is_some_and(|line| line.contains(';')) => {
            (at(whole.start + rest.trim_end_matches(' ').len() as u32, tag.span.end), "")
        }
        _ => (tag, "[ ]"),
    };
    Fix::new(format!("Remove `{}`", decl.text(tag)), place, text)
}
