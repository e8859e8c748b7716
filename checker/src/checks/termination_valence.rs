//! `termination-valence`: a valence list of no bounded length.

use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Desc, DescKind, Op};

use super::findings::{EntryCase, with_field};
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::termination::Producer;

pub(crate) const CHECK: Check = Check {
    code: "termination-valence",
    severity: Severity::Error,
    what: "An entry leaves a valence list open, and a rule takes members from it. A list that is not \
        mentioned is open. A tail that is shared with the list of an argument, as in raising, counts as \
        closed.",
    why: "An open list has room for one more argument at any time, and says nothing about that argument's \
        meaning. The rule can go on taking arguments for ever.",
    bad: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
word "kim": [cat: np, sem: kim].
"#,
    good: r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
word "kim": [cat: np, subcat: <>, sem: kim].
"#,
};

pub(crate) fn check(case: &EntryCase) -> Option<Diagnostic> {
    let taken = case.findings.open_list.filter(|_| !case.findings.profile.is_marker)?;
    let (list, (rule, rule_place)) =
        (case.report.valence_name(taken.index), case.report.producer(Producer::Rule(taken.rule)));
    let known =
        case.findings.profile.arguments.iter().filter(|argument| argument.list == taken.index).count();
    let cause =
        if known == 0 { "Nothing says that the list is empty" } else { "The list ends in an unknown tail" };
    let diagnostic =
        Diagnostic::new(&CHECK, case.place(), format!("the `{list}` list of {} has no end", case.name()))
            .note(format!("{cause}, so {rule} can take arguments from it without end."))
            .label(rule_place, "this rule takes members from the list");
    let closed = format!("{list}: <{}>", vec!["_"; known].join(", "));
    let help = if known == 0 {
        format!("close the list: `{closed}`")
    } else {
        "close the list after its last member".into()
    };
    let edits = match open_tail(&case.ast.desc, &list) {
        Some(span) if known > 0 => vec![(case.decl.place(span), String::new())],
        _ => with_field(&case.decl, &case.ast.desc, &closed),
    };
    let fix = Fix::of("Close the list", edits).preferred();
    // With alternatives, the list might be longer in another one, or it might not be there at all.
    Some(if case.is_only_alternative() { diagnostic.help(help).fix(fix) } else { diagnostic.help(help) })
}

/// The ` ++ _` at the end of the list's own description.
fn open_tail(desc: &Desc, list: &str) -> Option<Span> {
    let fields = match &desc.kind {
        DescKind::Chain(Op::And, parts) => return parts.iter().find_map(|part| open_tail(part, list)),
        DescKind::Structure(fields) => fields,
        _ => return None,
    };
    let field =
        fields.iter().find(|field| field.path.features.iter().map(|name| &*name.text).eq(list.split('.')))?;
    let DescKind::Chain(Op::Concat, parts) = &field.value.kind else { return None };
    let [.., before, last] = &parts[..] else { return None };
    let is_blank = matches!(&last.kind, DescKind::Variable(name, _) if name.text == "_");
    is_blank.then_some(Span { start: before.span.end, end: last.span.end })
}
