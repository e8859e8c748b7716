//! What counts as a reading of a DELPH-IN grammar, where the chart leaves features out.

use crate::support::Folder;

/// Any two phrases make a phrase, whose `RELS` are theirs in a row.
const GRAMMAR: &str = r#":begin :type.
    string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
    diff-list := *top* & [ LIST list, LAST list ]. size := *top*. small := size. large := size.
    sign := *top* & [ STEM list, RELS diff-list, ARGS list, SIZE size, NEEDS string, IS string ].
    word := sign & [ SIZE small ].
    phrase := sign & [ SIZE large, RELS [ LIST #1, LAST #3 ],
                       ARGS < [ RELS [ LIST #1, LAST #2 ] ], [ RELS [ LIST #2, LAST #3 ] ] > ].
    :end :type.
    :begin :instance :status lex-entry.
    a := word & [ STEM < "a" >, RELS <! "a" !> ]. b := word & [ STEM < "b" >, RELS <! "b" !>, IS "b" ].
    it := word & [ STEM < "it" >, RELS <! !> ].
    :end :instance."#;

/// The root is `root`.
fn grammar(rules: &str, root: &str, settings: &str) -> Folder {
    let settings =
        format!(r#"grammar-top := "g.tdl". parsing-roots := root. deleted-daughters := ARGS. {settings}"#);
    let rest = format!(
        ":begin :instance :status rule. {rules} :end :instance. :begin :instance. root := {root}. :end :instance."
    );
    Folder::new().with("config.tdl", settings).with("g.tdl", format!("{GRAMMAR}\n{rest}"))
}

fn count(folder: &Folder, sentence: &str) -> String {
    let answer = &folder.run(&["parse", "config.tdl", sentence, "--json", "--count"]).json()[0];
    assert_eq!(answer["complete"], true);
    answer["count"].as_str().unwrap().into()
}

#[test]
fn readings_are_counted_without_being_listed() {
    assert_eq!(count(&grammar("pair := phrase.", "sign", ""), &"a b ".repeat(15)), "1002242216651368");
}

#[test]
fn a_restricted_feature_rules_out_some_of_many_readings() {
    let rules = "left := phrase & [ ARGS.FIRST.SIZE small ]. right := phrase & [ ARGS < [ SIZE large ], [ SIZE small ] > ].";
    for settings in ["", "parsing-packing-restrictor := SIZE."] {
        assert_eq!(count(&grammar(rules, "sign", settings), &"a ".repeat(22)), (1 << 20).to_string());
    }
}

#[test]
fn a_rule_may_look_into_a_restricted_list() {
    let folder = grammar(r#"pair := phrase & [ ARGS.REST.FIRST.RELS.LIST.FIRST "b" ]."#, "sign", "");
    assert_eq!(["a b b b", "a b a b", "a b b"].map(|it| count(&folder, it)), ["5", "0", "2"]);
}

#[test]
fn a_list_that_must_be_empty_fails_by_its_cycle() {
    let folder = grammar("pair := phrase & [ ARGS.FIRST.RELS <! !> ].", "sign", "");
    assert_eq!(["it it it a", "it a it", "a it"].map(|it| count(&folder, it)), ["5", "0", "0"]);
}

#[test]
fn a_rule_with_three_daughters_starts_from_any_of_them() {
    let rule = "triple := sign & [ ARGS < sign, sign, sign > ]. pair := phrase.";
    assert_eq!(count(&grammar(rule, "sign", ""), "a a a a a"), "38");
}

#[test]
fn a_rule_that_can_repeat_for_ever_gives_infinitely_many_readings() {
    assert_eq!(count(&grammar("again := sign & [ ARGS < sign > ].", "sign", ""), "a"), "infinite");
}

#[test]
fn the_order_of_readings_does_not_depend_on_earlier_sentences() {
    let rules = "pair := phrase. left := phrase & [ ARGS.FIRST.SIZE small ]. right := phrase & [ ARGS.REST.FIRST word ].";
    let folder = grammar(rules, "sign", "").with("list", "a b it a\na b a b a b\nit b\na b it a\n");
    let answers =
        folder.run(&["parse", "config.tdl", "-f", "list", "--json", "--max", "500", "--jobs", "1"]).json();
    assert!(answers[0]["readings"].as_array().unwrap().len() > 20 && answers[0] == answers[3]);
}

#[test]
fn a_given_derivation_is_found_among_all_others() {
    let word = |name: &str| format!(r#"(0 {name} 0 0 0 ("{name}"))"#);
    let tree =
        |last: &str| (0..29).fold(word(last), |tree, _| format!("(0 PAIR 0 0 0 {} {tree})", word("a")));
    let folder = grammar("pair := phrase.", "sign", "")
        .with("trees", format!("(root {})\n{}\n(0 a)", tree("b"), tree("a")));
    let sentence = "a ".repeat(29) + "b";
    let run = folder.run(&[
        "parse",
        "config.tdl",
        "--derivations",
        "trees",
        "--json",
        &sentence,
        &sentence,
        "a",
        "a",
    ]);
    let run = run.exits(2).tells("line 3 is no derivation").tells("fewer derivations");
    assert_eq!(run.json().iter().map(|it| it["count"].as_str().unwrap()).collect::<Vec<_>>(), ["1", "0"]);
}

#[test]
fn chart_dependencies_can_be_those_of_entries() {
    let more = r#":end :instance. :begin :instance :status lex-rule. plain := sign & [ SIZE large, ARGS < word > ].
        :end :instance. :begin :instance :status lex-entry. c := word & [ STEM < "c" >, NEEDS "b" ]."#;
    let after = r#"chart-dependencies := "NEEDS" "IS"."#;
    let before = format!("{after} process-chart-dependencies-before-lexical-parsing := yes.");
    let counts = |settings| {
        ["c", "c b"].map(|it| count(&grammar(&format!("pair := phrase. {more}"), "sign", settings), it))
    };
    assert_eq!([counts(after), counts(&before)], [["1", "4"], ["0", "4"]]);
}
