//! `termination-relation`: a recursion that no list limits.

use vorfeld_engine::{GoalKind, Origin, Structure, Unifier};
use vorfeld_syntax::ast::DeclKind;

use crate::compile::{Compilation, shrinking_arguments};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::graph::components;
use crate::source::Contents;

pub(crate) const CHECK: Check = Check {
    code: "termination-relation",
    severity: Severity::Error,
    what: "A recursive relation has no one argument position that is a list's tail in every recursive call of \
        every clause. Relations that call each other are always reported.",
    why: "A recursive relation waits until such an argument is a closed list, and then ends because the list \
        runs out. Without one it could call itself for ever, so it is never run.",
    bad: r#"
relation member(X, <X> ++ _).
relation member(X, List) where member(X, <_> ++ List).
"#,
    good: r#"
relation member(X, <X> ++ _).
relation member(X, <_> ++ Rest) where member(X, Rest).
"#,
};

pub(crate) fn check(compilation: &Compilation) -> Vec<Diagnostic> {
    let (relations, signature) =
        (&compilation.without_entries().relations, &compilation.without_entries().signature);
    let is_stuck = |index: &usize| relations[*index].recursive && relations[*index].shrinking.is_empty();
    if !(0..relations.len()).any(|index| is_stuck(&index)) {
        return Vec::new();
    }
    let mut unifier = Unifier::new(signature, &[]);
    let mut calls = |clause: &Structure| -> Vec<(usize, Origin)> {
        unifier.begin();
        unifier.thaw(clause);
        let call = |kind| if let GoalKind::Call(callee) = kind { Some(callee as usize) } else { None };
        unifier.waiting().into_iter().filter_map(|goal| Some((call(goal.kind)?, goal.origin))).collect()
    };
    let mut edges = Vec::new();
    for (caller, relation) in relations.iter().enumerate() {
        edges.extend(relation.clauses.iter().flat_map(|it| calls(it)).map(|(callee, _)| (caller, callee)));
    }
    let groups = components(relations.len(), edges);

    // Each recursive clause, and whether it is at fault whatever the other clauses do.
    let mut found = Vec::new();
    for decl in compilation.declarations_of(Contents::LIBRARY) {
        let (Some(DeclKind::Relation(clause)), Some(compiled)) =
            (decl.vfg_kind(), compilation.compiled(decl.id))
        else {
            continue;
        };
        let name = &clause.name.text;
        let Some(index) = relations.iter().position(|it| it.name == *name).filter(is_stuck) else { continue };
        let is_recursive =
            |callee: usize| groups.iter().any(|it| it.contains(&index) && it.contains(&callee));
        let mut own =
            compiled.clauses.iter().flat_map(|it| calls(it)).filter(|call| is_recursive(call.0)).peekable();
        let Some(&first) = own.peek() else { continue };
        let (callee, origin) = own.find(|call| call.0 != index).unwrap_or(first);
        let shrinking = shrinking_arguments(index as u32, &compiled.clauses, signature);
        let (note, help) = match shrinking.first() {
            _ if callee != index => (
                format!("It calls `{}`, which leads back to `{name}`.", relations[callee].name),
                "merge them into one relation that calls itself on the tail of a list",
            ),
            None => (
                "No one argument is the tail of its own list in every recursive call, so nothing runs out."
                    .into(),
                "take a list apart in the clause, as in `<X> ++ Rest`, and call the relation on `Rest`",
            ),
            Some(position) => (
                format!(
                    "This clause shortens argument {}, but another recursive clause does not.",
                    position + 1
                ),
                "let all recursive clauses shorten the same argument",
            ),
        };
        let headline = format!("the relation `{name}` may call itself without end");
        let mut diagnostic =
            Diagnostic::new(&CHECK, decl.place(clause.name.span), headline).note(note).help(help);
        if let Some(site) = compilation.site(origin) {
            diagnostic = diagnostic.label(site.outermost(), "the recursive call");
        }
        found.push((index, callee != index || shrinking.is_empty(), diagnostic));
    }
    let faulty: Vec<usize> = found.iter().filter(|found| found.1).map(|found| found.0).collect();
    found.retain(|(relation, is_faulty, _)| *is_faulty || !faulty.contains(relation));
    found.into_iter().map(|(.., diagnostic)| diagnostic).collect()
}
