//! After any edits to a DELPH-IN grammar, a checker gives what a fresh one does, and has redone little.

use std::fmt::Write;

use fastrand::Rng;
use vorfeld_checker::{Analysis, Checker, Files, Memory, check};
use vorfeld_engine::{Structure, Unifier, View};

use crate::support::{in_memory, render, repository, rounds};

/// Each value with its type and its features.
fn paths(analysis: &Analysis, structure: &Structure) -> String {
    let signature = &analysis.grammar().signature;
    let mut features: Vec<_> = signature.features().skip(1).collect();
    features.sort_by_key(|&feature| signature.rank(feature));
    let mut unifier = Unifier::new(signature, &[]);
    let mut nodes = unifier.thaw(structure).to_vec();
    let (mut text, mut next) = (String::new(), 0);
    while let Some(&node) = nodes.get(next) {
        next += 1;
        let View::Typed(ty, _) = unifier.view(node) else {
            write!(text, "{:?}; ", unifier.text_of(node)).unwrap();
            continue;
        };
        text += &signature.type_name(ty);
        for (feature, value) in features.iter().filter_map(|&it| Some((it, unifier.get(node, it)?))) {
            let number = nodes.iter().position(|&known| known == value).unwrap_or(nodes.len());
            nodes.extend((number == nodes.len()).then_some(value));
            write!(text, " {} {number}", signature.feature_name(feature)).unwrap();
        }
        text += "; ";
    }
    text
}

fn diagnostics(analysis: &Analysis, is_in_order: bool) -> Vec<String> {
    let (mut lines, mut is_clash) = (Vec::new(), false);
    for line in render(analysis).lines() {
        let clash = line.split_once(" cannot hold: ").filter(|_| !is_in_order);
        if !line.starts_with(' ') {
            is_clash = clash.is_some();
            lines.push(clash.map_or(line, |(definition, _)| definition).to_owned());
        } else if !is_clash {
            lines.push(line.to_owned());
        }
    }
    lines
}

/// The order of the features' ids decides which of two clashes in a definition is reported, and which of two places
/// that say the same counts as a value's origin. An edit keeps the ids, so those two are compared only while they are
/// in the order of a fresh check.
fn outcome(analysis: &Analysis, is_in_order: bool) -> Vec<String> {
    let mut lines = diagnostics(analysis, is_in_order);
    let grammar = analysis.grammar();
    lines.push(format!("{:?}", grammar.entries.iter().map(|it| (&it.name, &it.form)).collect::<Vec<_>>()));
    lines.push(format!("{:?}", grammar.rules.iter().map(|it| (&it.name, it.head)).collect::<Vec<_>>()));
    for decl in analysis.declarations() {
        lines.push(format!("{:?} {:?} {:?}", decl.kind(), decl.whole(), decl.tdl()));
        lines.extend(analysis.expanded(decl.id).map(|it| paths(analysis, &it)));
        let Some(compiled) = analysis.compiled(decl.id) else { continue };
        let rewrites = compiled.lexical_rule.iter().flat_map(|rule| rule.rewrites()).map(|it| &it.structure);
        let structures = (compiled.entries.iter().map(|it| &it.structure))
            .chain(compiled.rules.iter().map(|it| &it.structure))
            .chain(compiled.starts.iter().map(|it| &it.structure))
            .chain(rewrites);
        for structure in structures {
            let mut sites: Vec<_> =
                structure.origins().iter().map(|&it| Some(analysis.site(it)?.place)).collect();
            sites.retain(|_| is_in_order);
            sites.sort_unstable();
            lines.push(format!("{} {sites:?}", paths(analysis, structure)));
        }
    }
    lines
}

fn assert_same(kept: &Analysis, files: &Memory, context: &str) {
    let signature = &kept.grammar().signature;
    let is_in_order = signature.features().skip(1).is_sorted_by_key(|feature| signature.rank(feature));
    let (kept, fresh) =
        (outcome(kept, is_in_order), outcome(&check("config.tdl", files).unwrap(), is_in_order));
    let difference = kept.iter().zip(&fresh).enumerate().find(|(_, (kept, fresh))| kept != fresh);
    assert!(
        kept == fresh,
        "{context}: {difference:#?}\nafter {:?}",
        difference.map(|it| &kept[it.0.saturating_sub(1)])
    );
}

fn slip(text: &str, rng: &mut Rng) -> String {
    let words: Vec<&str> = text.split_inclusive([' ', '\n']).collect();
    let marks =
        ["\"", "\"\"\"", "#|", "|#", ".", ";", "\n", "x", "[", ":end :type.", "\nnoun := head.\n", " :+ "];
    let (at, other) = (rng.usize(..words.len()), words[rng.usize(..words.len())]);
    let (new, gone) = match rng.u8(..4) {
        0 => ("", rng.usize(1..8)),
        1 => (other, 1),
        _ => (marks[rng.usize(..marks.len())], 0),
    };
    [&words[..at], &[new], &words[words.len().min(at + gone)..], &[" "]].concat().concat()
}

#[test]
fn slips_in_typing_give_what_a_fresh_check_gives() {
    let original = in_memory(&repository().join("grammars/tdl"));
    for seed in 0..rounds(8) {
        let (mut rng, mut files, mut checker) =
            (Rng::with_seed(seed), original.clone(), Checker::new("config.tdl"));
        for step in 0..20 {
            let path = ["types.tdl", "types.tdl", "grammar.tdl", "grammar.tdl", "config.tdl"][rng.usize(..5)]
                .as_ref();
            match rng.u8(..4) {
                0 => files = original.clone(),
                _ => files.insert(path, &slip(&files.read(path).unwrap().text, &mut rng)),
            }
            assert_same(&checker.check(&files).unwrap(), &files, &format!("seed {seed}, step {step}"));
        }
    }
}

const VALUES: usize = 12;
const SIGNS: usize = 8;

const BASICS: &str = "list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
v0 := *top*. s0 := *top* & [ STEM list, ARGS list, A v0, B v0 ].";

/// The definition on one line of a random grammar: of a value, of a type of signs, of an entry or of a rule.
fn definition(line: usize, rng: &mut Rng) -> String {
    let some = |letter: char, below: usize, rng: &mut Rng| {
        let all: Vec<String> =
            (0..rng.usize(1..3)).map(|_| format!("{letter}{}", rng.usize(..below))).collect();
        all.join(" & ")
    };
    let says = |rng: &mut Rng| match rng.u8(..10) {
        0 => "A #same, B #same".to_owned(),
        1 => format!("STEM < \"w{}\" >", rng.u8(..3)),
        2 => format!("B.F{} v0", rng.usize(..VALUES)),
        _ => format!("{} {}", rng.char('A'..='B'), some('v', VALUES, rng)),
    };
    let sign = some('s', SIGNS, rng);
    match (line.checked_sub(VALUES), rng.u8(..12)) {
        (None, 0 | 1) => format!("v{} := {} & [ F{line} *top* ].", line + 1, some('v', line + 1, rng)),
        (None, 2) => format!("v{} := v{line}. v{} :+ {}.", line + 1, line + 1, some('v', line + 1, rng)),
        (None, _) => format!("v{} := {}.", line + 1, some('v', line + 1, rng)),
        (Some(n), 0..4) if n < SIGNS => format!("s{} := {}.", n + 1, some('s', n + 1, rng)),
        (Some(n), _) if n < SIGNS => format!("s{} := {} & [ {} ].", n + 1, some('s', n + 1, rng), says(rng)),
        (_, 0) => format!("i{} :+ [ {} ].", line - 1, says(rng)),
        (_, 1) => format!("i{} := {sign} & [ STEM < \"again\" >, ARGS < s0 > ].", line - 1),
        _ => format!(
            "i{line} := {sign} & [ STEM < \"w{}\" >, ARGS < [ {} ] >, {} ].",
            rng.u8(..6),
            says(rng),
            says(rng)
        ),
    }
}

fn grammar(lines: &[String]) -> Memory {
    let (types, instances) = lines.split_at(VALUES + SIGNS);
    let (entries, rules) = instances.split_at(instances.len() - 5);
    let settings = "parsing-roots := root.
        :begin :type. :include \"types\". :end :type.
        :begin :instance :status lex-entry. :include \"entries\". :end :instance.
        :begin :instance :status rule. :include \"rules\". :end :instance.
        :begin :instance. root := s0. :end :instance.";
    (Memory::default()
        .with("config.tdl", settings)
        .with("types.tdl", &format!("{BASICS}\n{}", types.join("\n"))))
    .with("entries.tdl", &entries.join("\n"))
    .with("rules.tdl", &rules.join("\n"))
}

/// Most edits move a type, so that other types meet where they did not before.
#[test]
fn edits_of_a_tangled_hierarchy_give_what_a_fresh_check_gives() {
    for seed in 0..rounds(20) {
        let (mut rng, mut checker) = (Rng::with_seed(seed), Checker::new("config.tdl"));
        let count = VALUES + SIGNS + if seed % 10 == 9 { 300 } else { 20 };
        let mut lines: Vec<String> = (0..count).map(|line| definition(line, &mut rng)).collect();
        for step in 0..20 {
            let files = grammar(&lines);
            assert_same(&checker.check(&files).unwrap(), &files, &format!("seed {seed}, step {step}"));
            let line = if rng.u8(..4) == 0 { rng.usize(..count) } else { rng.usize(..VALUES + SIGNS) };
            lines[line] = if rng.u8(..8) == 0 { String::new() } else { definition(line, &mut rng) };
        }
    }
}

#[test]
fn a_type_that_fails_early_still_notices_that_a_meet_is_gone() {
    let with_parents = |parents: &str| {
        let types = format!(
            "p := v0.\nq := v0.\nr := v0.\nboth := {parents}.\nother := q.
             early := s0 & [ A r & #same, B #same ].\nlate := early & [ B p & q ]."
        );
        let mut lines = vec![String::new(); VALUES + SIGNS + 5];
        lines[0] = types;
        grammar(&lines)
    };
    let mut checker = Checker::new("config.tdl");
    for parents in ["p & q", "p"] {
        let files = with_parents(parents);
        assert_same(&checker.check(&files).unwrap(), &files, parents);
    }
}

#[test]
fn an_entry_that_an_edit_leaves_as_it_was_notices_the_types_that_it_has_come_to_use() {
    let mut checker = Checker::new("config.tdl");
    for (value, inner, has_clash) in [("v0", "q", false), ("outer", "p", false), ("outer", "q", true)] {
        let mut lines = vec![String::new(); VALUES + SIGNS + 7];
        lines[0] = format!(
            "p := v0.\nq := v0.\nbox := v0 & [ IN v0 ].\nouter := box & [ IN {inner} ].
             leaf := s0 & [ A {value} ]."
        );
        for (line, name) in lines[VALUES + SIGNS..].iter_mut().zip(["first", "second"]) {
            *line = format!("{name} := leaf & [ STEM < \"{name}\" >, A.IN p ].");
        }
        let files = grammar(&lines);
        let analysis = checker.check(&files).unwrap();
        assert_same(&analysis, &files, value);
        assert_eq!(render(&analysis).contains("second"), has_clash, "{}", render(&analysis));
    }
}

#[test]
fn a_value_keeps_its_origin_when_the_types_before_it_come_to_meet_in_it() {
    let mut checker = Checker::new("config.tdl");
    for parents in ["p & q", "p"] {
        let mut lines = vec![String::new(); VALUES + SIGNS + 6];
        lines[0] = format!("p := v0.\nq := v0.\nboth := p & q.\nother := {parents}.");
        lines[VALUES + SIGNS] = r#"i := s0 & [ STEM < "w" >, A p & q & both ]."#.into();
        let files = grammar(&lines);
        assert_same(&checker.check(&files).unwrap(), &files, parents);
    }
}

/// The entries and rules that are compiled again after an edit.
fn recompiled(path: &str, from: &str, to: &str) -> Vec<String> {
    let (files, mut checker) = (in_memory(&repository().join("grammars/tdl")), Checker::new("config.tdl"));
    let before = checker.check(&files).unwrap();
    let text = files.read(path.as_ref()).unwrap().text;
    assert!(text.contains(from));
    let after = checker.check(&files.with(path, &text.replacen(from, to, 1))).unwrap();
    assert!(!after.has_errors(), "{}", render(&after));
    let old: Vec<u64> = before.compiled_declarations().map(|(_, compiled)| compiled.id).collect();
    let new = after
        .compiled_declarations()
        .filter(|(_, it)| !old.contains(&it.id) && it.entries.len() + it.rules.len() > 0);
    new.map(|(decl, _)| decl.name().unwrap().0.into()).collect()
}

#[test]
fn only_what_is_below_an_edited_type_is_compiled_again() {
    let leaf = "intransitive-verb := verb-lexeme & [ COMPS < > ].";
    assert_eq!(recompiled("grammar.tdl", "_dog_n", "_hound_n"), ["dog"]);
    assert_eq!(recompiled("types.tdl", ";;; Signs", ";;; All signs"), [""; 0]);
    assert_eq!(recompiled("types.tdl", leaf, "intransitive-verb := verb-lexeme & [ NEW bool ]."), ["sleep"]);
    assert_eq!(recompiled("types.tdl", leaf, "intransitive-verb := content-lexeme."), ["sleep"]);
    assert_eq!(recompiled("types.tdl", leaf, &format!("{leaf} weather-verb := verb-lexeme.")), [""; 0]);
    assert_eq!(recompiled("types.tdl", "ARG0 event, ", ""), ["sleep", "watch"]);
    assert_eq!(
        recompiled("types.tdl", "[ INFLECTED +, CONT", "[ CONT"),
        ["specifier-head", "head-complement"]
    );
}
