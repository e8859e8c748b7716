//! `head-missing`: a rule whose head is neither marked nor clear.

use vorfeld_syntax::Span;

use super::findings::RuleCase;
use super::head_not_shared::unshared;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::source::{Namespace, Place};

pub(crate) const CHECK: Check = Check {
    code: "head-missing",
    severity: Severity::Error,
    what: "A rule has several daughters and no `^`, and not exactly one of them shares all the `head` paths \
        with the mother. If exactly one does, that one is the head.",
    why: "The head decides where a rule starts, which phrase a marker has applied to, and what trees show. \
        The checker does not guess it. A phrase that has no head, such as a coordination, is declared with \
        `headless rule`.",
    bad: r#"
type sign [number: number] = np | det | noun.
type number = sg | pl.
head number.
rule determiner: np [number: N] -> det [number: N], noun [number: N].
"#,
    good: r#"
type sign [number: number] = np | det | noun.
type number = sg | pl.
head number.
rule determiner: np [number: N] -> det [number: N], ^noun [number: N].
"#,
};

pub(crate) fn check(case: &RuleCase) -> Option<Diagnostic> {
    let (daughters, compilation) = (&case.ast.daughters, case.report.compilation);
    let is_inferred = compilation.compiled(case.decl.id)?.inferred_head.is_some();
    let is_marked = daughters.iter().any(|daughter| daughter.head.is_some());
    let single: Vec<usize> = (0..daughters.len()).filter(|index| !case.rule.lists.contains(index)).collect();
    if single.len() < 2 || is_inferred || is_marked || case.rule.is_headless {
        return None;
    }
    let grammar = compilation.without_entries();
    let paths: Vec<_> = grammar.head_paths.iter().map(|path| grammar.signature.path_name(path)).collect();
    let signs: Vec<usize> =
        single.iter().copied().filter(|&index| case.rule.words[index].is_none()).collect();
    let sharing: Vec<usize> =
        signs.iter().copied().filter(|&index| unshared(grammar, case.rule, index).is_none()).collect();
    let note = match (paths.join("`, `"), sharing.len()) {
        (paths, _) if paths.is_empty() => {
            "The grammar declares no `head` paths from which to infer it.".into()
        }
        (paths, 0) => {
            format!("No daughter shares all of `{paths}` with the mother, so it cannot be inferred.")
        }
        (paths, _) => format!("Sharing `{paths}` with the mother does not single out one daughter."),
    };
    let headline = format!("the rule `{}` has no head", case.rule.name);
    let mut diagnostic =
        Diagnostic::new(&CHECK, case.place(), headline).note(note).help("put `^` before the head daughter");
    if !compilation.table(Namespace::Principle).is_empty() {
        diagnostic = diagnostic.note("What principles say does not count in finding the head.");
    }
    let candidates =
        [sharing, signs, vec![single[0]]].into_iter().find(|candidates| !candidates.is_empty())?;
    for &index in &candidates {
        let start = daughters[index].desc.span.start;
        let place = case.decl.place(Span { start, end: start });
        let fix = Fix::new(format!("Mark daughter {} as the head", index + 1), place, "^");
        diagnostic = diagnostic.fix(if candidates.len() == 1 { fix.preferred() } else { fix });
    }
    Some(offer_headless(case, diagnostic))
}

/// Adds the advice and the fix to declare the rule headless. A rule in which one daughter selects another gets
/// neither, since the one that selects is plainly its head.
pub(super) fn offer_headless(case: &RuleCase, mut diagnostic: Diagnostic) -> Diagnostic {
    if !case.rule.lists.is_empty()
        || case.findings.daughters.iter().any(|daughter| daughter.selector.is_some())
    {
        return diagnostic;
    }
    let keyword = case.decl.keyword();
    let keyword = (Place { span: Span::empty(keyword.span.start), ..keyword }, "headless ".to_owned());
    let marks = case.ast.daughters.iter().filter_map(|it| Some((case.decl.place(it.head?), String::new())));
    diagnostic.help = diagnostic.help.map(|help| help + "; if the phrase has no head, write `headless rule`");
    diagnostic.fix(Fix::of("Make it a headless rule", [keyword].into_iter().chain(marks)))
}
