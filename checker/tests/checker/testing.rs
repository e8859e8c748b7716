//! Running tests: the verdicts, their wording, and accepting results.

use std::fs;
use std::sync::atomic::Ordering;

use vorfeld_checker::suite::{Outcome, Runner, Verdict};
use vorfeld_checker::{Analysis, apply_fixes, check_text};
use vorfeld_engine::{Budget, Stop};

use crate::support::repository;

/// A sample without its own tests.
fn grammar(sample: &str) -> String {
    let text = fs::read_to_string(repository().join("grammars").join(sample)).unwrap().replace("\r\n", "\n");
    text[..=text.find("\ntest ").unwrap()].into()
}

pub fn outcomes(analysis: &Analysis, budget: &Budget) -> Vec<Outcome> {
    let mut runner = Runner::new(analysis);
    analysis.tests().map(|(test, _)| runner.run(test.id, budget)).collect()
}

fn outcome(sample: &str, test: &str) -> Outcome {
    outcomes(&check_text(&(grammar(sample) + test)), &Budget::default()).remove(0)
}

#[test]
fn each_kind_of_result_has_its_message() {
    let tests = [
        ("wrapping.vfg", r#"test "dat jan slaapt"."#),
        ("wrapping.vfg", r#"test *"dat slaapt jan"."#),
        ("wrapping.vfg", r#"test "dat slaapt jan" parses 0."#),
        ("wrapping.vfg", r#"test *"dat jan piet marie ziet kussen"."#),
        ("wrapping.vfg", r#"test "jan slaapt" as [cat: v] => sleep(mary)."#),
        ("wrapping.vfg", r#"test "slaapt" as [cat: v] => sleep(Anyone)."#),
        ("wrapping.vfg", r#"test "dat jan slaapt" => that(sleep(john)), that(sleep(mary))."#),
        ("wrapping.vfg", r#"test "dat jan slaapt" as [cat: nonsense]."#),
        ("wrapping.vfg", r#"test generate that(sleep(john)) => "Slaapt jan?", "Dat jan slaapt."."#),
        ("wrapping.vfg", r#"test generate that(sleep(john)) => "dat jan slaapt", "dat piet slaapt"."#),
        ("attachment.vfg", r#"test "kim sees a dog in the park" parses 1."#),
        ("attachment.vfg", r#"test "kim sees a dog" parses 100000000000000000000000."#),
        ("fields.vfg", r#"test "hilft" as [head: verb] parses 1."#),
        ("v2.vfg", r#"test "sagt" as [cat: finite] parses 3."#),
    ];
    let show = |(sample, test)| {
        let outcome = outcome(sample, test);
        let notes: String = outcome.notes.iter().map(|note| format!("    {note}\n")).collect();
        format!("{test}\n  {}\n{notes}", outcome.hint())
    };
    insta::assert_snapshot!(tests.map(show).concat());
}

#[test]
fn a_failure_points_into_the_grammar() {
    let analysis = check_text(&(grammar("attachment.vfg") + r#"test "the dogs sees kim"."#));
    let test = analysis.tests().next().unwrap().0;
    let diagnostic = outcomes(&analysis, &Budget::default())[0].diagnostic(test).unwrap();
    let places: Vec<&str> = diagnostic.labels.iter().map(|label| analysis.text(label.place)).collect();
    assert_eq!((diagnostic.code, diagnostic.place), ("test-failed", test.whole()));
    assert!(diagnostic.message.starts_with("no reading: ") && diagnostic.message.contains("number"));
    assert!(places.contains(&"pl") && places.contains(&"sg"), "{places:?}");
}

#[test]
fn a_missing_sentence_and_an_inexpressible_meaning_are_explained() {
    let missing =
        outcome("attachment.vfg", r#"test generate see(kim, kim) => "kim sees kim", "kim sees a dogs"."#);
    assert_eq!(missing.causes[0].kind, "clash");
    assert_eq!(missing.generated.unwrap().missing, ["kim sees a dogs"]);
    let unsaid = outcome("attachment.vfg", r#"test generate see(kim, sandy) => "kim sees kim"."#);
    assert!(unsaid.summary.starts_with("no sentence: ") && unsaid.summary.contains("sandy"), "{unsaid:?}");
}

#[test]
fn a_limit_is_neither_a_pass_nor_no_reading() {
    let long = format!("kim sees a dog{}", " in the park".repeat(10));
    let tests = format!("test \"{long}\". test *\"{long} in\". test generate see(kim, of(a, dog)) => .");
    let analysis = check_text(&(grammar("attachment.vfg") + &tests));
    for outcome in outcomes(&analysis, &Budget { edges: 2, ..Budget::default() }) {
        assert_eq!(outcome.verdict, Verdict::Stopped(Stop::Edges(2)));
        assert!(outcome.hint().starts_with("✗ stopped at the limit of 2 edges"), "{outcome:?}");
    }
    let (budget, test) = (Budget::default(), analysis.tests().next().unwrap().0);
    budget.cancel.store(true, Ordering::Relaxed);
    assert_eq!(outcomes(&analysis, &budget)[0].diagnostic(test), None);
}

/// The test after accepting its result, which must then pass and have nothing more to accept.
fn accepted(sample: &str, test: &str) -> String {
    let (grammar, budget) = (grammar(sample), Budget::default());
    let accept = |analysis: &Analysis| {
        Runner::new(analysis).accept(analysis.tests().next().unwrap().0.id, &budget).unwrap()
    };
    let before = check_text(&format!("{grammar}{test}"));
    let Some(fix) = accept(&before) else { return test.into() };
    let text = apply_fixes(&before, [&fix]).texts.remove(0).1;
    let after = check_text(&text);
    assert!(!after.has_errors() && outcomes(&after, &budget)[0].passed(), "{text}");
    assert_eq!(accept(&after), None, "{text}");
    text[grammar.len()..].into()
}

#[test]
fn accepting_writes_the_present_result_and_keeps_the_rest() {
    let sleeps = r#"test "dat jan slaapt" parses 1 => that(sleep(john))."#;
    for (test, wanted) in [
        (r#"test "dat jan slaapt"."#, sleeps),
        (r#"test *"dat jan slaapt"."#, sleeps),
        (r#"test "dat jan slaapt" parses 7 => wrong."#, sleeps),
        (r#"test "dat slaapt jan" parses 1 => wrong."#, r#"test *"dat slaapt jan"."#),
        (r#"test "slaapt dat"."#, r#"test *"slaapt dat"."#),
        (r#"test *"slaapt dat"."#, r#"test *"slaapt dat"."#),
        (r#"test "slaapt" as ([cat: v])."#, r#"test "slaapt" as ([cat: v]) parses 1 => sleep(_)."#),
        (r#"test "jan" as [cat: n] => 'john'."#, r#"test "jan" as [cat: n] parses 1 => 'john'."#),
        (
            "test \"jan\" as [cat: n] % Why?\n => pete.",
            "test \"jan\" as [cat: n] % Why?\n  parses 1 => john.",
        ),
        (
            r#"test generate that(sleep(john)) => "Slaapt jan?", "jan"."#,
            r#"test generate that(sleep(john)) => "Slaapt jan?", "dat jan slaapt"."#,
        ),
        (r#"test generate john => "jan"."#, "test generate john => ."),
    ] {
        assert_eq!(accepted("wrapping.vfg", test), wanted);
    }
}

#[test]
fn accepting_lists_few_meanings_and_only_counts_many() {
    let test = |phrases: usize| format!("test \"kim sees a dog{}\"", " in the park".repeat(phrases));
    assert_eq!(accepted("attachment.vfg", &(test(2) + ".")).lines().count(), 1 + 5);
    assert_eq!(accepted("attachment.vfg", &(test(20) + " => wrong.")), test(20) + " parses 24466267020.");
}
