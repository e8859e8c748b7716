//! A sample that is changed so that it violates a stated condition gets the diagnostic for it, unless the change is
//! on no loop.

use std::fs;
use std::path::Path;
use std::time::Duration;

use fastrand::Rng;
use vorfeld_checker::{
    Analysis, Compiled, Declaration, DeclarationKind, Disk, FileId, Memory, TestCase, check,
};
use vorfeld_engine::{Budget, Feature, Parser, Structure, Unifier, View, generate};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{DeclKind, Desc, DescKind};

/// Lists the possible changes of one kind to a declaration, each as a span and its new text.
type Mutation = fn(&Analysis, &Declaration, &Compiled) -> Vec<(Span, String)>;

/// How many signs an entry selects.
fn arguments(analysis: &Analysis, structure: &Structure) -> usize {
    let grammar = analysis.grammar();
    let mut unifier = Unifier::new(&grammar.signature, &[]);
    let sign = unifier.thaw(structure)[0];
    let lists = grammar.valence_paths.iter().filter_map(|path| unifier.follow(sign, path));
    lists.map(|list| unifier.members(list).0.len()).sum()
}

fn terms<'a>(desc: &'a Desc, found: &mut Vec<&'a Desc>) {
    match &desc.kind {
        DescKind::Term(..) => found.push(desc),
        DescKind::Chain(_, parts) | DescKind::Template(_, parts) => {
            parts.iter().for_each(|it| terms(it, found))
        }
        DescKind::Structure(fields) => fields.iter().for_each(|field| terms(&field.value, found)),
        _ => {}
    }
}

/// `see(X, Y)` becomes `X`, or `Y`.
fn drop_functor(analysis: &Analysis, decl: &Declaration, compiled: &Compiled) -> Vec<(Span, String)> {
    let Some(DeclKind::Entry(entry)) = decl.vfg_kind() else { return Vec::new() };
    let mut found = Vec::new();
    if entry.marker.is_none() && arguments(analysis, &compiled.entries[0].structure) > 0 {
        terms(&entry.desc, &mut found);
    }
    let mut changes = Vec::new();
    for term in found {
        let DescKind::Term(_, parts) = &term.kind else { continue };
        changes.extend(parts.iter().map(|part| (term.span, analysis.text(decl.place(part.span)).to_owned())));
    }
    changes
}

/// An entry with one argument, and no word but its own, loses that word.
fn silence_functor(analysis: &Analysis, decl: &Declaration, compiled: &Compiled) -> Vec<(Span, String)> {
    let Some(DeclKind::Entry(entry)) = decl.vfg_kind() else { return Vec::new() };
    let first = &compiled.entries[0];
    let is_fit =
        entry.marker.is_none() && first.literals.len() == 1 && arguments(analysis, &first.structure) == 1;
    Vec::from_iter(is_fit.then(|| (entry.forms[0].span, "\"\"".into())))
}

/// Rewrites a rule so that its mother keeps every feature except that of one `head` path.
fn unshare_head_path(analysis: &Analysis, decl: &Declaration, compiled: &Compiled) -> Vec<(Span, String)> {
    let Some(DeclKind::Rule(ast)) = decl.vfg_kind() else { return Vec::new() };
    // A principle would share the path again.
    if analysis.declarations().any(|decl| decl.kind() == DeclarationKind::Principle) {
        return Vec::new();
    }
    let (grammar, rule) = (analysis.grammar(), &compiled.rules[0]);
    let mut unifier = Unifier::new(&grammar.signature, &[]);
    let roots = unifier.thaw(&rule.structure);
    let View::Typed(ty, features) = unifier.view(roots[0]) else { return Vec::new() };
    let name = |feature: Feature| grammar.signature.feature_name(feature);
    let is_shared = |path: &&Vec<Feature>| {
        let [above, below] = [roots[0], roots[rule.head + 1]].map(|sign| unifier.follow(sign, path));
        let is_leaf =
            |node| matches!(unifier.view(node), View::Typed(ty, _) if grammar.signature.is_leaf(ty));
        above == below && above.is_some_and(|node| !is_leaf(node)) && path[0] != Feature::PHON
    };
    let change = |path: &Vec<Feature>| {
        let kept = features.iter().map(|it| it.0).filter(|&it| it != path[0] && it != Feature::PHON);
        let copies = Vec::from_iter(kept.map(|it| format!("{0}: Old.{0}", name(it))));
        let mother = analysis.text(decl.place(ast.mother.span));
        let whole = analysis
            .text(decl.place(Span { start: ast.mother.span.end, end: decl.vfg().unwrap().span.end - 1 }));
        let joint = if ast.goals.is_empty() { " where" } else { "," };
        let ty = grammar.signature.type_name(ty);
        let text = format!("({ty}) [{}]{whole}{joint} Old = {mother}", copies.join(", "));
        (Span { start: ast.mother.span.start, end: decl.vfg().unwrap().span.end - 1 }, text)
    };
    grammar.head_paths.iter().filter(is_shared).map(change).collect()
}

fn unmark_marker(_: &Analysis, decl: &Declaration, _: &Compiled) -> Vec<(Span, String)> {
    let Some(DeclKind::Entry(entry)) = decl.vfg_kind() else { return Vec::new() };
    Vec::from_iter(
        entry.marker.as_ref().map(|name| (decl.vfg().unwrap().keyword.to(name.span), "word".into())),
    )
}

/// Whether it has no error, and each test sentence and its first meaning have finitely many derivations.
fn ends_on_its_tests(mutant: &Analysis) -> bool {
    let (grammar, budget) = (mutant.grammar(), Budget { time: Duration::MAX, ..Budget::default() });
    let mut parser = Parser::new(grammar);
    let ends = |(test, _): (Declaration, _)| {
        let Some(TestCase::Parse { sentence, .. }) = test.test() else { return true };
        let mut parse = parser.parse(&sentence.text, &grammar.starts, &budget);
        let generates = |meaning: Structure| {
            let derivations = generate(grammar, &meaning, &grammar.starts, &budget).derivations();
            derivations.is_some_and(|count| !count.is_infinite())
        };
        parse.stopped().is_none()
            && !parse.count().is_infinite()
            && parse.next_meaning_structure().filter(|_| !mutant.is_parse_only()).is_none_or(generates)
    };
    !mutant.has_errors() && mutant.tests().all(ends)
}

/// Tries a seeded choice of the mutations of each sample, or all in the long mode.
fn is_caught(mutation: Mutation, codes: &[&str], at_least: usize) {
    let samples = crate::grammar_files("grammars");
    let mut files = Memory::default();
    samples.iter().for_each(|path| files.insert(path, &fs::read_to_string(path).unwrap()));
    let mut tried = 0;
    for (path, seed) in samples.iter().zip(0..) {
        let analysis = check(path, &Disk).unwrap();
        let mut changes = Vec::new();
        for (decl, compiled) in analysis.compiled_declarations().filter(|(decl, _)| decl.id.file == FileId(0))
        {
            let own = mutation(&analysis, &decl, compiled).into_iter();
            changes.extend(own.map(|(span, text)| (decl.id, decl.place(span).span, text)));
        }
        Rng::with_seed(seed).shuffle(&mut changes);
        for (id, span, replacement) in changes.into_iter().take(crate::seeds(6).count()) {
            let mut text = analysis.file(FileId(0)).text.to_string();
            text.replace_range(span.range(), &replacement);
            let mutant = check(path as &Path, &files.clone().with(path, &text)).unwrap();
            let place = mutant.declaration(id).whole();
            let is_there = mutant.diagnostics().iter().any(|found| {
                codes.contains(&found.code)
                    && found.place.file == place.file
                    && place.span.touches(found.place.span.start)
            });
            let is_harmless = || codes[0].starts_with("termination") && ends_on_its_tests(&mutant);
            assert!(
                is_there || is_harmless(),
                "{}: {}\n{:#?}",
                path.display(),
                mutant.text(place),
                mutant.diagnostics()
            );
            tried += usize::from(is_there);
        }
    }
    println!("{codes:?}: {tried} mutants caught");
    assert!(tried >= at_least, "only {tried} mutants");
}

#[test]
fn a_functor_that_loses_its_meaning_is_caught() {
    is_caught(drop_functor, &["termination-sem"], 40);
}

#[test]
fn a_silenced_functor_is_caught() {
    is_caught(silence_functor, &["termination-phon"], 20);
}

#[test]
fn an_unshared_head_path_is_caught() {
    is_caught(unshare_head_path, &["head-not-shared"], 20);
}

#[test]
fn an_unmarked_marker_is_caught() {
    is_caught(unmark_marker, &["termination-sem", "termination-phon"], 5);
}
