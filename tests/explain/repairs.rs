//! A right sentence, or a starred one, and a slip in the grammar.

use std::path::Path;
use std::sync::Arc;

use vorfeld_checker::suite::{Cause, Example, Expectation, Runner};
use vorfeld_checker::{Analysis, Disk, Memory, apply_fixes, check, check_text};
use vorfeld_engine::{Budget, Stop};

use crate::{patient, project};

const ENGLISH: &str = "checker/tests/textbook/english.vfg";
const GERMAN: &str = "checker/tests/textbook/german.vfg";
const TDL: &str = "grammars/tdl/config.tdl";

/// A grammar of the project, with the first `old` replaced.
fn changed(path: impl AsRef<Path>, old: &str, new: &str) -> Arc<Analysis> {
    let (root, mut files) = (project().join(path), Memory::default());
    let original = check(&root, &Disk).unwrap();
    assert!(original.files().iter().any(|file| file.text.contains(old)), "{old} is not in the grammar");
    original.files().iter().for_each(|file| files.insert(&file.path, &file.text.replacen(old, new, 1)));
    check(root, &files).unwrap()
}

fn example(analysis: &Analysis, sentence: &str) -> Example {
    let test =
        Example::all_of(analysis).into_iter().find(|it| it.sentence.trim_end_matches(['.', '?']) == sentence);
    test.unwrap_or(Example { sentence: sentence.into(), expectation: Expectation::Grammatical })
}

fn first_cause(analysis: &Analysis, sentence: &str) -> Cause {
    let (example, mut runner) = (example(analysis, sentence), Runner::new(analysis));
    let mut causes = match example.is_starred(analysis) {
        true => runner.missing_constraints(&example, &patient()),
        false => runner.blame_grammar(&example, &patient()).causes,
    };
    assert!(!causes.is_empty(), "no cause for {sentence}");
    causes.remove(0)
}

/// The first cause says this, its first place is in the slip, and its fix writes the old text again.
#[track_caller]
fn is_undone(path: &str, (old, new): (&str, &str), sentence: &str, message: &str) {
    let analysis = changed(path, old, new);
    let cause = first_cause(&analysis, sentence);
    assert!(cause.message.starts_with(message), "{}", cause.message);
    let place = cause.sites[0].place;
    let start = analysis.file(place.file).text.find(new).unwrap();
    assert!((start..=start + new.len()).contains(&(place.span.start as usize)), "{cause:?}");
    let (_, text) = apply_fixes(&analysis, [&cause.fix.unwrap()]).texts.remove(0);
    assert_eq!(text, analysis.file(place.file).text.replacen(new, old, 1));
}

#[test]
fn a_rule_that_loses_its_daughters_gap() {
    let slip = (
        "H.gap ++ A.gap, sem: H.sem] -> ^H & word [comps: <A>]",
        "H.gap, sem: H.sem] -> ^H & word [comps: <A>]",
    );
    is_undone(ENGLISH, slip, "Who does Kim try to see", "Rule head-comp1 loses gap.");
}

#[test]
fn a_rule_that_loses_its_heads_specifier() {
    let slip = ("spr: H.spr, gap: H.gap ++ A.gap ++ B.gap", "spr: <>, gap: H.gap ++ A.gap ++ B.gap");
    is_undone(ENGLISH, slip, "Kim gave Sandy a book", "Rule head-comp2 loses spr.");
}

#[test]
fn a_list_in_the_wrong_order() {
    let slip = ("comps: <Subj> ++ Comps", "comps: Comps ++ <Subj>");
    is_undone(ENGLISH, slip, "Does Kim sleep", "Rule inversion has the wrong order at comps.");
}

#[test]
fn a_template_that_raises_a_list_of_one_length_only() {
    let slip = ("@lex(verb, Args, Sem)", "@lex(verb, <_>, Sem)");
    is_undone(GERMAN, slip, "Er hat das Buch gelesen", "The template raising loses subcat.");
}

#[test]
fn a_word_order_operator() {
    let slip = ("phon: Noun ~ Adjective", "phon: Noun ++ Adjective");
    is_undone(
        "grammars/latin.vfg",
        slip,
        "Bonus nauta ambulavit",
        "Rule attribute does not allow this order",
    );
}

#[test]
fn a_tdl_type_that_loses_a_list() {
    let slip = ("SPR #spr, COMPS #rest", "SPR < >, COMPS #rest");
    is_undone(TDL, slip, "the dog watches the mice", "The type head-complement-phrase loses SPR.");
}

#[test]
fn a_tdl_rule_that_refuses_its_stems() {
    let slip = ("(!cy !cies) inflection & [ HEAD noun", "(!cy !cies) inflection & [ HEAD det");
    is_undone(TDL, slip, "the dogs sleep", "The lexical rule plural has the wrong value at HEAD.");
}

const CASES: &str = r#"
type sign [case: case, number: number] = s | np | vp.
type case = nom | acc.
type number = sg | pl.
start s.
rule clause: s -> np [case: nom, number: N], ^vp [number: N].
word "he": np [case: nom, number: sg].
word "they": np [case: nom, number: pl].
word "him": np [case: acc, number: sg].
word "sleeps": vp [number: sg].
word "sleep": vp [number: pl].
test "he sleeps".
test "they sleep".
test *"him sleeps".
test *"they sleeps".
"#;

#[test]
fn the_other_tests_decide_between_two_repairs() {
    let analysis = check_text(&CASES.replace("\"sleep\": vp [number: pl]", "\"sleep\": vp [number: sg]"));
    let cause = first_cause(&analysis, "they sleep");
    assert!(cause.message.starts_with("The entry of \"sleep\" has the wrong value at number."), "{cause:?}");
    assert!(cause.fix.is_some());
}

#[test]
fn a_repair_that_breaks_a_test_is_no_fix() {
    let analysis = check_text(&format!("{CASES} test \"him sleeps.\"."));
    let test = analysis.tests().last().unwrap().0;
    let outcome = Runner::new(&analysis).run(test.id, &patient());
    assert!(outcome.summary.contains("but the test *\"him sleeps\" fails"), "{}", outcome.summary);
    assert!(outcome.diagnostic(test).unwrap().fixes.is_empty());
}

#[test]
fn a_sister_entry_shows_the_missing_value() {
    let analysis = check_text(&CASES.replace("case: acc, ", ""));
    let test = analysis.tests().nth(2).unwrap().0;
    let outcome = Runner::new(&analysis).run(test.id, &patient());
    assert!(
        outcome.message().contains("The entry of \"him\" lacks a constraint at case; the entry of \"he\"")
    );
    let (_, text) = apply_fixes(&analysis, &outcome.diagnostic(test).unwrap().fixes[..1]).texts.remove(0);
    assert!(text.contains("\"him\": np [number: sg, case: acc]."), "{text}");
}

#[test]
fn passing_tests_show_the_missing_agreement() {
    let analysis = check_text(&CASES.replace(", number: N], ^vp [number: N]", "], ^vp"));
    let cause = first_cause(&analysis, "they sleeps");
    assert!(
        cause.message.starts_with("Rule clause lacks a constraint at number; the two agree"),
        "{cause:?}"
    );
    let (_, text) = apply_fixes(&analysis, [&cause.fix.unwrap()]).texts.remove(0);
    assert!(text.contains("np [case: nom, number: Number], ^vp [number: Number]"), "{text}");
}

#[test]
fn a_cancelled_search_says_so_and_is_not_remembered() {
    let analysis = check_text(&CASES.replace("\"sleep\": vp [number: pl]", "\"sleep\": vp [number: sg]"));
    let (example, mut runner, budget) =
        (example(&analysis, "they sleep"), Runner::new(&analysis), Budget::default());
    budget.cancel.store(true, std::sync::atomic::Ordering::Relaxed);
    assert_eq!(runner.blame_grammar(&example, &budget).stopped, Some(Stop::Cancelled));
    assert!(runner.blame_grammar(&example, &patient()).causes[0].fix.is_some());
}
