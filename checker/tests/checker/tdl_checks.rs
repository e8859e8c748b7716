//! What is said about mistakes that are planted in the TDL sample.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use vorfeld_checker::{Analysis, Checker, Files, Memory, apply_fixes, check};

use crate::support::{in_memory, render, repository};

/// Each change is a part of the types or of the instances, and what replaces it.
pub fn sample_with(changes: &[(&str, &str)]) -> Memory {
    let mut files = in_memory(&repository().join("grammars/tdl"));
    for (old, new) in changes {
        let texts = ["types.tdl", "grammar.tdl"].map(|name| (name, files.read(name.as_ref()).unwrap().text));
        let (name, text) = texts.iter().find(|(_, text)| text.contains(old)).expect(old);
        files.insert(name, &text.replacen(old, new, 1));
    }
    files
}

pub fn checked(changes: &[(&str, &str)]) -> Arc<Analysis> {
    check("config.tdl", &sample_with(changes)).unwrap()
}

fn codes(analysis: &Analysis) -> Vec<&'static str> {
    analysis.all_diagnostics().iter().map(|found| found.code).collect()
}

const RULES: &str = "specifier-head := ";
const WORDS: &str = "mouse := ";
const UNARY: &str = "rule & [ CONT #c, ARGS < [ CONT #c, INFLECTED + ] > ]";

type Changes = Vec<(&'static str, String)>;

/// A code, a mistake, and whether the first fix mends it.
fn mistakes() -> Vec<(&'static str, Changes, bool)> {
    let one = |old, new: &str| vec![(old, new.to_owned())];
    let before = |old, new: &str| one(old, &format!("{new}\n{old}"));
    let optional = format!(
        "drop := {UNARY} & [ HEAD #h, SPR #s, COMPS #r, ARGS < [ HEAD #h, SPR #s, COMPS < [ ] . #r > ] > ]."
    );
    let there_and_back = format!(
        "up := {UNARY} & [ HEAD verb, ARGS < [ HEAD noun ] > ]. down := {UNARY} & [ HEAD noun, ARGS < [ HEAD verb ] > ]."
    );
    let filler = r#"do := sign & [ STEM < "do" >, HEAD verb, INFLECTED +, SPR #s, COMPS < [ HEAD verb, SPR #s, COMPS < > ] >,
        CONT [ RELS <! !>, HCONS <! !> ] ]."#;
    let again = "again := rule & [ CONT #c, ARGS < [ CONT #c, HEAD det ] >, HEAD det ].";
    vec![
        ("unknown-type", one("ARG0.NUM sg ]", "ARG0.NUM sgg ]"), true),
        ("unknown-type", one("ARG0.NUM sg ]", "ARG0.NUM dual ]"), true),
        ("unknown-feature", one(r#"KEY.PRED "_dog"#, r#"KEY.PERD "_dog"#), true),
        ("inconsistent", one(r#"STEM < "dog" >,"#, r#"STEM < "dog" >, HEAD verb,"#), false),
        ("inconsistent", one("HEAD noun, CONT.HOOK.INDEX.NUM sg", "HEAD noun, CONT.INDEX.NUM sg"), true),
        (
            "duplicate-name",
            one("verb-lexeme & [ COMPS < > ]", "verb-lexeme & [ COMPS < >, INDEX event ]"),
            true,
        ),
        ("duplicate-name", before("verb := head.", "noun := head."), true),
        ("duplicate-name", before("verb := head.", "det := head."), true),
        ("misspelt-feature", one("verb-lexeme & [ COMPS < > ]", "verb-lexeme & [ COMSP < > ]"), true),
        ("singleton-variable", one("KEY.ARG2 #object", "KEY.ARG2 #objetc"), true),
        ("singleton-variable", one("[ ARG0 event,", "[ ARG0 event & #event,"), true),
        ("never-applies", before("singular := ", "odd := inflection & [ HEAD det ]."), false),
        ("open-list", one("INDEX #index ], HCONS <! !> ] ]", "INDEX #index ] ] ]"), false),
        ("open-list", before(RULES, "bare := rule & [ HEAD verb, ARGS < [ HEAD det ] > ]."), false),
        (
            "bag-not-kept",
            one("RELS [ LIST #r1, LAST #r3 ]", "RELS [ LIST #r2, LAST #r3 ], HOOK.LTOP handle"),
            false,
        ),
        ("termination-rule", before(RULES, &there_and_back), false),
        ("termination-rule", before("singular := ", again), false),
        (
            "termination-rule",
            [before(RULES, &optional), one("verb-lexeme & [ COMPS < > ]", "verb-lexeme")].concat(),
            false,
        ),
        (
            "termination-sem",
            [before(WORDS, filler), one("[ HEAD head,", "[ STEM list, HEAD head,")].concat(),
            false,
        ),
        ("", before(RULES, &optional), false),
        ("", before(RULES, &format!("; allow termination-rule\n{there_and_back}")), false),
    ]
}

#[test]
fn each_mistake_is_named_with_its_places_and_mended_by_its_fix() {
    let mut told = String::new();
    for (code, changes, has_fix) in mistakes() {
        let changes: Vec<(&str, &str)> = changes.iter().map(|(old, new)| (*old, &**new)).collect();
        let analysis = checked(&changes);
        told += &format!("# {}\n{}\n", changes[0].1.lines().next().unwrap(), render(&analysis));
        let all = analysis.all_diagnostics();
        assert!(if code.is_empty() { all.is_empty() } else { codes(&analysis).contains(&code) }, "{told}");
        if has_fix {
            let fix = &all.iter().find(|found| found.code == code).unwrap().fixes[0];
            let mut files = sample_with(&changes);
            apply_fixes(&analysis, [fix])
                .texts
                .iter()
                .for_each(|(id, text)| files.insert(&analysis.file(*id).path, text));
            assert_eq!(render(&check("config.tdl", &files).unwrap()), "", "after {}", fix.title);
        }
    }
    insta::assert_snapshot!(told);
}

#[test]
fn closing_an_open_list_mends_it() {
    let changes = [
        (
            "CONT.HCONS <! qeq & [ HARG #restriction, LARG #noun ] !>",
            "CONT.HCONS.LIST.FIRST [ HARG #restriction, LARG #noun ]",
        ),
        ("HCONS <! !>", "HCONS <! qeq !>"),
    ];
    let (analysis, mut files) = (checked(&changes), sample_with(&changes));
    assert_eq!(codes(&analysis), ["open-list"]);
    let fixed = apply_fixes(&analysis, &analysis.all_diagnostics()[0].fixes);
    files.insert("types.tdl", &fixed.texts[0].1);
    assert_eq!(render(&check("config.tdl", &files).unwrap()), "");
}

#[test]
fn the_slow_warnings_wait_until_they_are_asked_for_and_can_be_cancelled() {
    let analysis = checked(&[("singular := ", "odd := inflection & [ HEAD det ]. singular := ")]);
    assert!(analysis.diagnostics().is_empty() && analysis.slow_diagnostics(&AtomicBool::new(true)).is_none());
    assert_eq!(codes(&analysis), ["never-applies"]);
}

#[test]
fn a_lone_coreference_follows_the_edits() {
    let (mut checker, lone) = (Checker::new("config.tdl"), ("[ ARG0 event,", "[ ARG0 #e & event,"));
    for changes in [&[][..], &[lone], &[lone, ("bool := ", "extra := *top*.\nbool := ")], &[]] {
        let edited = checker.check(&sample_with(changes)).unwrap();
        assert_eq!(
            (render(&edited), codes(&edited).len()),
            (render(&checked(changes)), changes.len().min(1))
        );
    }
}

#[test]
fn a_habit_of_leaving_a_minor_list_open_is_one_warning_with_one_fix() {
    let entries = r#"p := n1 & [ STEM < "p" > ]. q := n2 & [ STEM < "q" > ]. mouse := "#;
    let changes = [
        ("INDEX #index ], HCONS <! !> ] ]", "INDEX #index ] ] ]"),
        ("verb-lexeme := ", "n1 := common-noun. n2 := common-noun. verb-lexeme := "),
        (WORDS, entries),
    ];
    let (analysis, mut files) = (checked(&changes), sample_with(&changes));
    let [found] = analysis.all_diagnostics()[..] else { panic!("{}", render(&analysis)) };
    assert!(found.full_message().ends_with("So it is with 5 other definitions."), "{}", render(&analysis));
    files.insert("types.tdl", apply_fixes(&analysis, found.fixes.last()).texts[0].1.as_str());
    assert_eq!(render(&check("config.tdl", &files).unwrap()), "");
}
