//! Ordinary grammars pass the proofs, and a loop that is put into one is found.

use std::fs;

use vorfeld_checker::suite::Verdict;
use vorfeld_checker::{Analysis, apply_fixes, check_text};
use vorfeld_engine::{Budget, Parser, generate};

use crate::support::{is_proof, render, repository};
use crate::testing::outcomes;

fn text(name: &str) -> String {
    fs::read_to_string(repository().join(format!("checker/tests/textbook/{name}.vfg"))).unwrap()
}

/// The severity and code of each diagnostic from the proofs, and the text that it is about.
fn findings(analysis: &Analysis) -> Vec<String> {
    let found = analysis.diagnostics().iter().filter(|found| is_proof(found.code));
    found.map(|it| format!("{} {} {}", it.severity.as_str(), it.code, analysis.text(it.place))).collect()
}

fn assert_tests_pass(analysis: &Analysis) {
    for outcome in outcomes(analysis, &Budget::default()) {
        assert!(outcome.verdict == Verdict::Passed, "{outcome:?}");
    }
}

/// The grammar gets just these diagnostics. Their fixes remove them all, and its tests pass with the fixes.
fn assert_gets(text: &str, expected: &[&str]) {
    let mut analysis = check_text(text);
    assert!(analysis.is_complete() && findings(&analysis) == expected, "{}", render(&analysis));
    if !expected.is_empty() {
        let fixes = analysis.diagnostics().iter().filter(|it| is_proof(it.code)).map(|it| &it.fixes[0]);
        analysis = check_text(&apply_fixes(&analysis, fixes).texts[0].1);
        assert!(findings(&analysis).is_empty(), "{}", render(&analysis));
    }
    assert_tests_pass(&analysis);
}

#[test]
fn english_with_gaps_auxiliaries_and_coordination() {
    assert_gets(&text("english"), &["warning termination-sem \"by\""]);
}

#[test]
fn coordinated_auxiliaries_alone() {
    let analysis = check_text(&text("auxiliaries"));
    assert!(findings(&analysis).iter().all(|it| it.contains("never-applies")), "{}", render(&analysis));
}

#[test]
fn deep_signs_that_select_synsems() {
    assert_gets(&text("pollard-sag"), &[]);
}

#[test]
fn verb_clusters() {
    assert_gets(&text("german"), &[]);
    assert_gets(&text("dutch"), &["warning termination-sem \"te\""]);
}

#[test]
fn arguments_that_a_rule_drops() {
    assert_gets(&text("pro-drop"), &[]);
    assert_gets(&text("latin"), &[]);
    assert_gets(&text("japanese"), &["warning termination-sem \"ru\""]);
}

#[test]
fn phrase_structure_and_categorial_grammars() {
    assert_gets(&text("gpsg"), &[]);
    assert_gets(&text("categorial"), &[]);
}

#[test]
fn suffix_chains_and_flat_clauses() {
    assert_gets(&text("turkish"), &[]);
    assert_gets(&text("flat-german"), &[]);
    assert_gets(&text("swahili"), &[]);
}

#[test]
fn clitic_climbing() {
    assert_gets(&text("french"), &[]);
}

#[test]
fn gaps_by_argument_realization() {
    assert_gets(&text("realization"), &[]);
}

#[test]
fn function_application_gets_one_error_that_parse_only_removes() {
    assert_gets(&text("montague"), &["error termination-rule s"]);
    assert_gets(&text("categorial-lambda"), &["error termination-sem \"walks\""]);
}

#[test]
fn parse_only_still_proves_that_parsing_ends() {
    let analysis = check_text(&(text("montague") + "parse-only. rule again: n [sem: S] -> n [sem: S]."));
    assert_eq!(findings(&analysis), ["error termination-rule again"]);
    let error = &analysis.diagnostics()[0];
    assert!(error.message.starts_with("parsing with") && error.fixes.is_empty(), "{}", render(&analysis));
    let grammar = analysis.grammar();
    let mut parser = Parser::new(grammar);
    let parse = parser.parse("every man walks", &grammar.starts, &Budget::default());
    assert_eq!(parse.count().to_string(), "infinite");
}

#[test]
fn one_loop_does_not_keep_the_readings_of_another_from_being_listed() {
    let analysis = check_text(&(text("montague") + "parse-only. rule again: n [sem: S] -> n [sem: S]."));
    let grammar = analysis.grammar();
    let mut parser = Parser::new(grammar);
    let mut parse = parser.parse("every tall man walks", &grammar.starts, &Budget::default());
    let readings = std::iter::from_fn(|| parse.next_reading()).take(10);
    let turns = readings.map(|reading| {
        [&[2][..], &[1, 2]].map(|noun| reading.phrases.iter().filter(|it| it.positions == noun).count() - 1)
    });
    let mut turns: Vec<_> = turns.collect();
    turns.sort_unstable();
    assert_eq!(turns, [[0, 0], [0, 1], [0, 2], [0, 3], [1, 0], [1, 1], [1, 2], [2, 0], [2, 1], [3, 0]]);
}

/// This grammar has too many categories for the first attempt, so the loop must survive refinement.
#[test]
fn a_loop_is_found_where_features_are_left_out() {
    let analysis = check_text(&(text("dutch") + r#"word "doen": @raising(inf, E, E) @form(inf)."#));
    let errors: Vec<_> = findings(&analysis).into_iter().filter(|it| it.starts_with("error")).collect();
    assert_eq!(errors, ["error termination-sem \"doen\""], "{}", render(&analysis));
    let (grammar, meaning) = (analysis.grammar(), analysis.term("will(swim(he))").unwrap());
    let sentences = generate(grammar, &meaning, &grammar.starts, &Budget::default());
    assert!(sentences.take(200).any(|sentence| sentence.contains("doen doen doen")));
}

#[test]
fn giving_up_names_the_rule_and_the_feature_and_claims_nothing_else() {
    let names = ["a", "b", "c", "d", "e", "f", "g", "h", "i", "j"];
    let (types, members) = (names.join(" | "), names.join(", "));
    let analysis = check_text(&format!(
        r#"
            type sign [lex: bool, subcat: <sign>, sem: any] = s | {types}.
            relation insert(X, Ys, <X> ++ Ys).
            relation insert(X, <Y> ++ Ys, <Y> ++ Zs) where insert(X, Ys, Zs).
            relation permute(<>, <>).
            relation permute(<X> ++ Xs, Ys) where permute(Xs, Zs), insert(X, Zs, Ys).
            rule scramble: s [lex: -, subcat: Ys, sem: S] -> s [lex: +, subcat: Xs, sem: S] where permute(Xs, Ys).
            rule apply: s [lex: -, subcat: Rest, sem: S] -> ^s [lex: -, subcat: <Arg> ++ Rest, sem: S], Arg.
            word "all": s [lex: +, subcat: <{members}>, sem: all].
            word "that": a [subcat: <s [subcat: <>, sem: S]>, sem: S].
            "#
    ));
    insta::assert_snapshot!(render(&analysis));
    assert!(analysis.declarations().all(|decl| analysis.why_terminates(decl.id).is_empty()));
}
