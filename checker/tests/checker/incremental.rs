//! A checker that has seen other texts gives what a fresh one does, and keeps nothing of them.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use vorfeld_checker::{Analysis, Checker, Memory, Place, check};
use vorfeld_engine::{Structure, Unifier, notation};

use crate::support::{damage, in_memory, render, rounds, samples};

/// The diagnostics and the compiled grammar, with names and places instead of ids.
pub fn outcome(analysis: &Analysis) -> String {
    let grammar = analysis.grammar();
    let show = |structure: &Structure| {
        let mut unifier = Unifier::new(&grammar.signature, &[]);
        let roots = unifier.thaw(structure);
        let values: Vec<_> = roots.iter().map(|&root| notation::write(&unifier, root)).collect();
        let sites: Vec<_> = unifier.waiting().iter().map(|goal| analysis.site(goal.origin)).collect();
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

const LARGE: &str = r#"
import "more.vfg".
type sign [subcat: <sign>, sem: any] = s | np.
start s [subcat: <>].
template name(Sem) = np [subcat: <>, sem: Sem].
template verb(Object, Sem) = s [subcat: <np [sem: Object]>, sem: Sem].
rule apply: s [subcat: Rest, sem: S] -> ^s [subcat: <Arg> ++ Rest, sem: S], Arg.
test "waa wab wac wba rare other".
"#;

fn meaning_and_word(rng: &mut fastrand::Rng) -> (u8, String) {
    (rng.u8(..40), format!("w{}{}", rng.char('a'..='z'), rng.char('a'..='z')))
}

fn plain_line(rng: &mut fastrand::Rng) -> String {
    let (n, word) = meaning_and_word(rng);
    format!("word \"{word}\": np [subcat: <>, sem: m{n}].")
}

/// Mostly something that concerns other blocks, or that its own block is summed up by.
fn any_line(rng: &mut fastrand::Rng) -> String {
    let (n, word) = meaning_and_word(rng);
    match rng.u8(..18) {
        0 | 1 => format!("word \"{word}\": @verb(m{n}, idiom)."),
        2 => format!("word \"{word}\": @verb(X, f{n}(X)) | @name(m{n})."),
        3 => format!("word \"{word}\": s [subcat: <s [subcat: <>, sem: S]>, sem: S]."),
        4 => format!("marker k{} \"{word}\": @verb(S, S).", n % 2),
        5 => format!("word \"{word}\": np [subcat: <>, sem: S] where known(S)."),
        6 => format!("word \"{word}\": nq."),
        7 => format!("word \"{word}"),
        8 => format!("word \"{word}\": @name("),
        9 => format!("word \"{}\": @name(m{n}).", ["rare", "rar", "raer", "other", "others"][rng.usize(..5)]),
        10 => format!("rule r{}: s [sem: g(m{n})] -> np [sem: m{n}].", n % 2),
        11 => format!("template name(Sem) = s [subcat: <>, sem: h{n}(Sem)]."),
        12 => format!("relation known(m{n}{}).", [", _", ""][rng.usize(..2)]),
        13 => ["order s < np.", "order np < s.", "type np = pronoun.", "% a note"][rng.usize(..4)].into(),
        14 => format!("test \"{word} rare\"."),
        15 => format!("word \"{word}\": @name(m{n}). word \"{word}s\": @name(X)."),
        _ => plain_line(rng),
    }
}

/// The samples are too small for this: a check keeps or replaces a hundred or so declarations at a time.
#[test]
fn random_edits_of_a_large_lexicon_give_what_a_fresh_check_gives() {
    for seed in 0..rounds(6) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut texts = [300, 140].map(|count| (0..count).map(|_| plain_line(&mut rng)).collect::<Vec<_>>());
        texts[0].splice(0..0, LARGE.lines().map(String::from));
        texts[1].push("relation known(m1).".into());
        let (mut checker, mut earlier) = (Checker::new("g.vfg"), vec![texts.clone()]);
        for step in 0..40 {
            let files =
                Memory::default().with("g.vfg", &texts[0].join("\n")).with("more.vfg", &texts[1].join("\n"));
            let (kept, fresh) = (checker.check(&files).unwrap(), check("g.vfg", &files).unwrap());
            assert_eq!(outcome(&kept), outcome(&fresh), "seed {seed}, step {step}");
            for decl in kept.declarations() {
                let Place { file, span } = decl.whole();
                assert_eq!(fresh.declaration(decl.id).whole(), decl.whole(), "seed {seed}, step {step}");
                assert_eq!(
                    fresh.compiled(decl.id).is_some(),
                    kept.compiled(decl.id).is_some(),
                    "seed {seed}"
                );
                assert_eq!(kept.declaration_at(file, span.start).map(|it| it.id), Some(decl.id));
                assert!(kept.declaration_at(file, span.end).is_some_and(|it| it.id >= decl.id));
            }

            // Some checks are silent while anything is missing, so most such edits are soon taken back.
            if kept.is_complete() {
                earlier.push(texts.clone());
            } else if let Some(whole) = earlier.last().filter(|_| rng.u8(..4) > 0) {
                texts.clone_from(whole);
                continue;
            }
            let lines = &mut texts[usize::from(rng.u8(..4) == 0)];
            let at = rng.usize(..=lines.len());
            let (one, many) = (at..lines.len().min(at + 1), at..lines.len().min(at + rng.usize(..200)));
            match rng.u8(..12) {
                0..3 => texts.clone_from(earlier.iter().rev().nth(rng.usize(1..3)).unwrap_or(&earlier[0])),
                3 => drop(lines.drain(one)),
                4 => {
                    let moved: Vec<_> = lines.drain(many).collect();
                    let to = rng.usize(..=lines.len());
                    lines.splice(to..to, moved);
                }
                5 => drop(lines.splice(many, (0..rng.usize(..200)).map(|_| plain_line(&mut rng)))),
                6..9 => lines.insert(at, any_line(&mut rng)),
                _ => drop(lines.splice(one, [any_line(&mut rng)])),
            }
        }
    }
}

const GRAMMAR: &str = r#"
type sign [case: case, sem: any].
type case = nom | acc | dat.
template name(Sem) = [sem: Sem].
relation known(kim).
word "kim": @name(kim).
word "lee": [sem: lee].
word "sam": [sem: S] where known(S).
word "he": [case: nom].
word "him": [case: acc].
word "any": [case: nom | acc | dat].
word "not": [case: !nom].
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
    assert_eq!(recompiled("any]", "any, aux: bool]"), [""; 0]);
    assert_eq!(recompiled("| dat", "| dat | gen"), ["any", "not"]);
    assert_eq!(recompiled("| dat", "| dat | lee"), ["lee", "any", "not"]);
    assert_eq!(recompiled("| dat.", "| dat. type acc = direct | indirect."), ["him", "any", "not"]);
    assert_eq!(recompiled("case: case", "case: any"), ["he", "him", "any", "not"]);
}

/// One line of a grammar whose types overlap in many ways, and whose other declarations are all about types.
fn tangled_line(line: usize, rng: &mut fastrand::Rng) -> String {
    let ty = |rng: &mut fastrand::Rng| match rng.u8(..3) {
        0 => format!("t{}", rng.u8(..4)),
        _ => format!("l{}", rng.u8(..7)),
    };
    let value = |rng: &mut fastrand::Rng| match rng.u8(..10) {
        0 => format!("!{}", ty(rng)),
        1 | 2 => format!("{} | {} | {}", ty(rng), ty(rng), ty(rng)),
        3 | 4 => format!("t{} & t{}", rng.u8(..4), rng.u8(..4)),
        5 => "@value".into(),
        6 => format!("[f{}: +]", rng.u8(..4)),
        _ => ty(rng),
    };
    let (first, second) = (value(rng), value(rng));
    match line {
        0..4 => {
            let subtypes: Vec<String> = (0..rng.u8(2..6)).map(|_| format!("l{}", rng.u8(..9))).collect();
            let feature = if rng.bool() { format!(" [f{}: bool]", rng.u8(..4)) } else { String::new() };
            format!("type t{line}{feature} = {}.", subtypes.join(" | "))
        }
        4 => format!("type l{} = m{} | m{}.", rng.u8(..20), rng.u8(..3), rng.u8(..3)),
        5 => format!(
            "type sign [a: any, b: t{}, sem: any] = s | np{}.",
            rng.u8(..2),
            [" | pp", ""][rng.usize(..2)]
        ),
        6 => format!("template value = {}.", first.replace('@', "")),
        7 if rng.bool() => format!("constraint np [b: t{}] => [a: {second}].", rng.u8(..4)),
        8 | 9 => format!("rule r{line}: s [a: {first}, sem: S] -> ^np [b: {second}, sem: S], np."),
        _ => format!(
            "word \"w{line}\": {} [a: {first}, b: {second}, sem: m{}].",
            ["s", "np"][line % 2],
            rng.u8(..5)
        ),
    }
}

#[test]
fn edits_of_a_tangled_hierarchy_give_what_a_fresh_check_gives() {
    for seed in 0..rounds(20) {
        let (mut rng, mut checker) = (fastrand::Rng::with_seed(seed), Checker::new("g.vfg"));
        let count = if seed % 10 == 9 { 200 } else { 30 };
        let mut lines: Vec<String> = (0..count).map(|line| tangled_line(line, &mut rng)).collect();
        for step in 0..20 {
            let files = Memory::default().with("g.vfg", &lines.join("\n"));
            let (kept, fresh) =
                (outcome(&checker.check(&files).unwrap()), outcome(&check("g.vfg", &files).unwrap()));
            let difference = kept.lines().zip(fresh.lines()).find(|(kept, fresh)| kept != fresh);
            assert!(kept == fresh, "seed {seed}, step {step}: {difference:#?}\n{}", lines[..10].join("\n"));
            let line = rng.usize(..8);
            lines[line] = match lines[line].strip_suffix('.').filter(|_| line < 6 && rng.bool()) {
                Some(start) => format!("{start} | {}{}.", rng.char('l'..='m'), rng.u8(..12)),
                None => tangled_line(line, &mut rng),
            };
        }
    }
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
