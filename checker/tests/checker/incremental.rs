//! A checker that has seen other texts gives what a fresh one does, and keeps nothing of them.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use vorfeld_checker::{Analysis, Checker, Memory, check};
use vorfeld_engine::{Machine, Structure, notation};

use crate::support::{damage, in_memory, render, rounds, samples};

/// The diagnostics and the compiled grammar, with names and places instead of ids.
fn outcome(analysis: &Analysis) -> String {
    let grammar = analysis.grammar();
    let show = |structure: &Structure| {
        let mut machine = Machine::new(&grammar.signature, &[]);
        let roots = machine.thaw(structure);
        let values: Vec<_> = roots.iter().map(|&root| notation::write(&machine, root)).collect();
        let sites: Vec<_> = machine.waiting().iter().map(|goal| analysis.site(goal.origin)).collect();
        format!("{values:?} {sites:?} {}", structure.size())
    };
    let mut text = format!("{}{}\n", render(analysis), analysis.is_complete());
    for entry in &grammar.entries {
        writeln!(text, "{:?} {:?} {}", entry.literals, analysis.site(entry.origin), show(&entry.structure))
            .unwrap();
    }
    for rule in &grammar.rules {
        writeln!(text, "{} {:?} {}", rule.head, analysis.site(rule.origin), show(&rule.structure)).unwrap();
    }
    for relation in grammar.relations.iter() {
        let clauses: Vec<_> = relation.clauses.iter().map(|clause| show(clause)).collect();
        writeln!(text, "{} {:?} {clauses:?}", relation.name, relation.shrinking).unwrap();
    }
    for start in &grammar.starts {
        writeln!(text, "{}", show(&start.structure)).unwrap();
    }
    for order in &grammar.orders {
        writeln!(text, "{} {}", order.before.show(&grammar.signature), order.after.show(&grammar.signature))
            .unwrap();
    }
    text
}

#[test]
fn random_edits_give_what_a_fresh_check_gives() {
    for (path, seed) in samples().iter().cycle().zip(0..rounds(20)) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (folder, root) = (path.parent().unwrap(), Path::new(path.file_name().unwrap()));
        let mut files = in_memory(folder);
        let mut checker = Checker::new(root);
        let first = checker.check(&files).unwrap();
        let mut last = first.clone();
        for step in 0..25 {
            let file = &last.files()[rng.usize(..last.files().len())];
            let restored = fs::read_to_string(folder.join(&file.path)).unwrap();
            files.insert(&file.path, &if rng.u8(..4) == 0 { restored } else { damage(&file.text, &mut rng) });
            last = checker.check(&files).unwrap();
            assert_eq!(outcome(&last), outcome(&check(root, &files).unwrap()), "seed {seed}, step {step}");
        }
    }
}

const GRAMMAR: &str = r#"
type sign [sem: any].
template name(Sem) = [sem: Sem].
relation known(kim).
word "kim": @name(kim).
word "lee": [sem: lee].
word "sam": [sem: S] where known(S).
"#;

/// The forms of the entries that are compiled again after an edit.
fn recompiled(from: &str, to: &str) -> Vec<String> {
    let mut checker = Checker::new("g.vfg");
    let [before, after] = [GRAMMAR, &GRAMMAR.replace(from, to)]
        .map(|text| checker.check(&Memory::default().with("g.vfg", text)).unwrap());
    let is_new = |entry: &&Arc<_>| !before.grammar().entries.iter().any(|old| Arc::ptr_eq(old, entry));
    after.grammar().entries.iter().filter(is_new).map(|entry| entry.form.clone()).collect()
}

#[test]
fn only_what_an_edit_concerns_is_compiled_again() {
    assert_eq!(recompiled("sem: lee", "sem: leigh"), ["lee"]);
    assert_eq!(recompiled("sem: Sem", "sem: named(Sem)"), ["kim"]);
    assert_eq!(recompiled("known(kim)", "known(sam)"), ["sam"]);
    assert_eq!(recompiled("type sign", "% Moves all that follows.\ntype sign"), [""; 0]);
    assert_eq!(recompiled("any]", "any, aux: bool]"), ["kim", "lee", "sam"]);
}

#[test]
fn a_long_run_of_edits_leaves_nothing_behind() {
    let mut checker = Checker::new("g.vfg");
    let mut edit = |round: usize| {
        let entries: String = (0..100).map(|word| format!("word \"w\": [sem: m{round}-{word}].\n")).collect();
        checker.check(&Memory::default().with("g.vfg", &format!("{GRAMMAR}{entries}"))).unwrap()
    };
    let first = edit(0);
    let entry = Arc::downgrade(first.grammar().entries.last().unwrap());
    let (file, symbols) = (Arc::downgrade(&first.files()[0]), Arc::downgrade(&first.grammar().signature));
    drop(first);
    edit(1);
    assert!(entry.upgrade().is_none() && file.upgrade().is_none() && symbols.upgrade().is_some());
    (2..60).for_each(|round| drop(edit(round)));
    assert!(symbols.upgrade().is_none());
}
