//! DELPH-IN grammars: the sample, and changed copies of it.

use std::fs;

use serde_json::json;

use crate::support::{Folder, sample_path};

/// The sample in `g/`. Each change is a file, a part of its text, and what replaces that part.
pub fn changed(changes: &[(&str, &str, &str)]) -> Folder {
    let files = fs::read_dir(sample_path("any").with_file_name("tdl")).unwrap().map(|file| file.unwrap());
    let folder = Folder::new();
    fs::create_dir(folder.path("g")).unwrap();
    files.fold(folder, |folder, file| {
        let (name, mut text) =
            (file.file_name().into_string().unwrap(), fs::read_to_string(file.path()).unwrap());
        for (_, old, new) in changes.iter().filter(|change| change.0 == name) {
            assert!(text.contains(old), "{old}");
            text = text.replacen(old, new, 1);
        }
        folder.with(&format!("g/{name}"), text)
    })
}

pub fn count(folder: &Folder, sentence: &str) -> String {
    folder.run(&["parse", "g", sentence, "--json", "--count"]).json()[0]["count"].as_str().unwrap().into()
}

#[test]
fn a_reading_has_its_mrs_its_derivation_and_its_labels() {
    let run = changed(&[]).run(&["parse", "g/config.tdl", "The guinea pigs watch Kim.", "--json"]).exits(0);
    let reading = &run.json()[0]["readings"][0];
    let mrs = r#"[ LTOP: h0 INDEX: e2 RELS: < [ "_the_q_rel"<0:3> LBL: h3 ARG0: x4 [ x NUM: pl ] RSTR: h5 BODY: h6 ] [ "_guinea+pig_n_rel"<4:15> LBL: h7 ARG0: x4 ] [ "_watch_v_rel"<16:21> LBL: h1 ARG0: e2 ARG1: x4 ARG2: x8 [ x NUM: sg ] ] [ "named_rel"<22:25> LBL: h9 ARG0: x8 CARG: "Kim" ] > HCONS: < h0 qeq h1 h5 qeq h7 > ]"#;
    let udf = r#"(9 specifier-head 0 0 5 (4 specifier-head 0 0 3 (1 the 0 0 1 ("The")) (3 plural 0 1 3 (2 guinea-pig 0 1 3 ("guinea pigs")))) (8 head-complement 0 3 5 (6 other-persons 0 3 4 (5 watch 0 3 4 ("watch"))) (7 any-name 0 4 5 ("Kim"))))"#;
    assert_eq!((&reading["sem"], &reading["derivation"]), (&json!(mrs), &json!(udf)));
    let tree = &reading["tree"];
    assert_eq!(
        [&tree["category"], &tree["daughters"][0]["category"], &tree["daughters"][1]["category"]],
        ["S", "NP", "VP"]
    );
    assert_eq!(run.stderr, "");
}

#[test]
fn a_derivation_that_only_the_restrictor_lets_through_is_no_reading() {
    let picky =
        ("grammar.tdl", "root := sign & [", r#"root := sign & [ CONT.RELS.LIST.FIRST.PRED "_a_q_rel","#);
    let folder = changed(&[picky]);
    assert_eq!([count(&folder, "a dog sleeps"), count(&folder, "the dog sleeps")], ["1", "0"]);
}

#[test]
fn a_derivation_that_fits_two_roots_counts_once() {
    let roots = [
        ("config.tdl", ":= root.", ":= root any."),
        ("grammar.tdl", "root :=", "any := sign & [ INFLECTED + ]. root :="),
    ];
    assert_eq!(["Kim sleeps", "a dog"].map(|it| count(&changed(&roots), it)), ["1", "1"]);
}

#[test]
fn a_spanning_rule_covers_the_whole_sentence() {
    let folder = changed(&[("config.tdl", "orth-path", "spanning-only-rules := specifier-head. orth-path")]);
    assert_eq!([count(&folder, "Kim sleeps"), count(&folder, "a dog sleeps")], ["1", "0"]);
}

#[test]
fn a_word_is_dropped_unless_another_satisfies_its_chart_dependency() {
    let folder =
        changed(&[("config.tdl", "orth-path", r#"chart-dependencies := "SPR FIRST HEAD" "KEY". orth-path"#)]);
    assert_eq!(count(&folder, "Kim sleeps"), "0");
    let folder = changed(&[(
        "config.tdl",
        "orth-path",
        r#"chart-dependencies := "SPR FIRST HEAD" "HEAD". orth-path"#,
    )]);
    assert_eq!(count(&folder, "Kim sleeps"), "1");
}

#[test]
fn token_mapping_splits_and_joins_tokens() {
    let rules = r#"split := mapping-rule & [ +INPUT < [ +FORM ^(.+)/(.+)$ ] >, +POSITION "O1<O2, I1@O1, I1@O2",
          +OUTPUT < [ +FORM "${lc(I1:+FORM:1)}" ], [ +FORM "${I1:+FORM:2}" ] > ].
        join := mapping-rule & [ +INPUT < [ +FORM ^(.+)-$ ], [ +FORM ^(.+)$ ] >, +POSITION "I1<I2, O1@I1, O1@I2",
          +OUTPUT < [ +FORM "${I1:+FORM:1}${I2:+FORM:1}" ] > ].
        name-token :="#;
    let folder = changed(&[("grammar.tdl", "name-token :=", rules)]);
    assert_eq!(
        ["THE/guinea/pig sleeps", "a pup- py sle- eps", "a pup py sleeps"].map(|it| count(&folder, it)),
        ["1", "1", "0"]
    );
}

#[test]
fn mistakes_are_reported_at_their_place() {
    for (change, code, place, message) in [
        (
            ("grammar.tdl", "dog := common-noun", "dog := comon-noun"),
            "unknown-type",
            "comon-noun",
            "no type `comon-noun`",
        ),
        (("grammar.tdl", "ARG0.NUM sg", "ARG0.NUMB sg"), "unknown-feature", "NUMB", "no feature `NUMB`"),
        (
            ("grammar.tdl", "dog := common-noun & [", "dog := common-noun & [ HEAD verb,"),
            "inconsistent",
            "dog :=",
            "`HEAD` would be both",
        ),
        (
            ("types.tdl", "verb-lexeme & [ COMPS < > ]", "verb-lexeme & [ INFLECTED + ]"),
            "inconsistent",
            "intransitive-verb :=",
            "`INFLECTED`",
        ),
        (
            ("types.tdl", "bool := *top*.", "bool := *top*. loop := cons & [ REST loop ]."),
            "inconsistent",
            "loop :=",
            "never ends",
        ),
        (
            ("types.tdl", "bool := *top*.", "bool := *top*. p := q. q := p."),
            "type-cycle",
            "p.",
            "its own subtype",
        ),
        (
            ("types.tdl", "sg := number.", "sg := number. odd := *top* & [ BODY bool ]."),
            "duplicate-name",
            "BODY",
            "introduced by both",
        ),
        (
            ("types.tdl", "bool := *top*.", ":include \"grammar\". bool := *top*."),
            "import-not-found",
            "\"grammar\"",
            "would never end",
        ),
        (("grammar.tdl", "dog := common-noun &", "dog := common-noun & &"), "syntax", "&", ""),
        (("grammar.tdl", "[[:upper:]].*)$", "[[:upper:]].*$"), "syntax", "^", "regular expression"),
        (("grammar.tdl", "I1:+FORM:1", "I2:+FORM:1"), "syntax", "\"${I2", "names no regular expression"),
        (("config.tdl", ":= root.", ":= rot."), "unknown-name", "rot", "no root `rot`"),
    ] {
        let folder = changed(&[change]);
        let [found] = &folder.run(&["check", "g", "--json"]).exits(1).json()[..] else {
            panic!("{change:?}")
        };
        let line = folder
            .text(&format!("g/{}", change.0))
            .lines()
            .nth(found["line"].as_u64().unwrap() as usize - 1)
            .unwrap()
            .to_owned();
        assert!(line[found["column"].as_u64().unwrap() as usize - 1..].starts_with(place), "{found}");
        assert!(found["code"] == code && found["message"].as_str().unwrap().contains(message), "{found}");
    }
}

#[test]
fn rules_that_feed_themselves_end_at_a_limit() {
    let runaway = ("grammar.tdl", "singular :=", "again := rule & [ ARGS < sign > ]. singular :=");
    changed(&[runaway]).run(&["parse", "g", "Kim sleeps"]).exits(1).prints("keeps growing");
}

#[test]
fn a_file_is_read_in_the_encoding_that_it_names() {
    let folder = changed(&[(
        "grammar.tdl",
        ":begin :instance :status lex-entry.",
        ":begin :instance :status lex-entry. :include \"more\".",
    )]);
    let entry = b";; -*- coding: iso-8859-2 -*-\r\nzaba := common-noun & [ STEM < \"\xbfaba\" >, KEY.PRED \"frog\" ].\r\n";
    assert_eq!(count(&folder.with("g/more.tdl", entry), "a żaba sleeps"), "1");
}

#[test]
fn a_profile_notices_a_changed_meaning() {
    let folder = changed(&[]);
    folder.run(&["test", "g", "--suite", "g/test_sentences", "--write-profile", "old"]).exits(0);
    assert!(folder.text("old/result").contains("guinea-pig 0 1 3"));
    folder.run(&["test", "g", "--suite", "old"]).exits(0);
    let text = folder.text("g/grammar.tdl").replace("_dog_n_rel", "_hound_n_rel");
    folder
        .with("g/grammar.tdl", text)
        .run(&["test", "g", "--suite", "old"])
        .exits(1)
        .prints("7 passed, 1 failed");
}

#[test]
fn test_runs_the_usual_suite() {
    let run = changed(&[]).run(&["test", "g", "--coverage"]);
    run.exits(0).prints("8 passed, 0 failed").prints("The tests use 15 of 15 rules and entries.");
}

#[test]
fn commands_that_need_a_vfg_grammar_say_so() {
    let folder = changed(&[]);
    for arguments in [
        &["generate", "g", "--random", "1"][..],
        &["forms", "g", "dog"],
        &["test", "g", "--accept"],
        &["parse", "g", "--as", "root", "a dog"],
    ] {
        folder.run(arguments).exits(2).tells("only with .vfg grammars");
    }
    folder.run(&["explain", "g", "the cat sleeps"]).exits(1).prints("\"cat\"");
}

#[test]
fn a_reading_is_drawn_in_every_way() {
    let (folder, all) = (changed(&[]), "tree,derivation,matrix,mrs,dmrs,chart");
    let draw = |format| {
        folder.run(&["parse", "g", "The mice watch Kim.", "--show", all, "--format", format]).exits(0)
    };
    insta::assert_snapshot!(draw("text").stdout);
    assert_eq!(draw("svg").stdout.matches("</svg>").count(), 6);
    let latex = draw("latex").stdout;
    assert_eq!(latex.matches("% Needs").count(), 6);
    assert!(latex.contains(r"\_mouse\_n\_rel") && latex.is_ascii(), "{latex}");
    assert_eq!(latex.matches(r"\left").count(), latex.matches(r"\right").count());
}

#[test]
fn only_a_grammar_with_an_mrs_can_draw_one() {
    let folder = changed(&[("config.tdl", "semantics-path    := CONT.", "")]);
    assert!(
        folder
            .run(&["parse", "g", "Kim sleeps", "--show", "dmrs"])
            .exits(2)
            .stderr
            .contains("semantics-path")
    );
}

#[test]
fn readings_that_look_alike_are_told_apart_by_their_entries() {
    let hound = r#"hound := common-noun & [ STEM < "dog" >, KEY.PRED "_dog_n_rel" ]. dog :="#;
    let folder = changed(&[("grammar.tdl", "dog :=", hound)]).with("list", "a dog sleeps\nKim sleeps\n");
    let listed = folder.run(&["parse", "g", "a dog sleeps"]).exits(0).stdout;
    assert!(listed.contains(r#"Here "dog" is the entry "#) && listed.contains("entry hound"), "{listed}");
    let old = sample_path("any").with_file_name("tdl");
    let changes =
        folder.run(&["diff", old.to_str().unwrap(), "g", "--file", "list", "--json"]).exits(1).json();
    let has_hound = |kind: &str| changes[0][kind][0]["derivation"].as_str().unwrap().contains("hound");
    assert_eq!((has_hound("new"), has_hound("kept"), &changes[1]["new"]), (true, false, &json!([])));
}

#[test]
fn a_label_has_a_slash_only_where_the_sign_surely_lacks_something() {
    let paths =
        "recursive-label-path-in-sign := COMPS FIRST HEAD. recursive-label-path-in-label := HEAD. label-path";
    let slash =
        r#"slash := meta & [ META-PREFIX "/(", META-SUFFIX ")", COMPS < [ HEAD noun ], ... > ]. root :="#;
    let meta = "meta := sign & [ META-PREFIX string, META-SUFFIX string ]. label :=";
    let folder = changed(&[
        ("config.tdl", "label-path", paths),
        ("grammar.tdl", "root :=", slash),
        ("types.tdl", "label :=", meta),
    ]);
    let run = folder.run(&["parse", "g", "Kim watches Kim", "--json"]).exits(0);
    let phrase = &run.json()[0]["readings"][0]["tree"]["daughters"][1];
    assert_eq!([&phrase["category"], &phrase["daughters"][0]["category"]], ["VP", "V/(NP)"]);
    assert_eq!(run.stderr, "");
}

#[test]
fn a_root_adds_nothing_to_the_mrs() {
    let plural = ("grammar.tdl", "root := sign & [", "root := sign & [ CONT.RELS.LIST.FIRST.ARG0.NUM pl,");
    let open_number = ("types.tdl", "ARG0 ref-ind & [ NUM sg ], CARG", "ARG0 ref-ind, CARG");
    let any_subject = ("grammar.tdl", ", SPR < [ CONT.HOOK.INDEX.NUM pl ] > ]", " ]");
    let meaning = |changes: &[_]| {
        changed(changes).run(&["parse", "g", "Kim sleep", "--json"]).exits(0).json()[0]["readings"][0]["sem"]
            .clone()
    };
    assert_eq!(meaning(&[open_number, any_subject, plural]), meaning(&[open_number, any_subject]));
}
