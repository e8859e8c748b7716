//! Generation from MRSs, with changed copies of the sample in TDL.

use std::collections::BTreeSet;

use crate::support::{Folder, Run};
use crate::tdl::{changed, count};

/// The sample with tense, with words that need no predication, and with these further settings and definitions.
fn extended(settings: &str, types: &str, instances: &str) -> Folder {
    let types = format!(
        "tense := *top*. past := tense. present := tense. event :+ [ TENSE tense ].
         word := sign & [ STEM list, TOKENS list, LAST-TOKEN token ].
         {types}
         lexeme := word &"
    );
    changed(&[
        ("config.tdl", "invent-ltop", &format!("{settings}\ninvent-ltop")),
        ("types.tdl", "lexeme := sign &", &types),
        ("grammar.tdl", ":begin :instance.", &format!("{instances}\n:begin :instance.")),
        ("semi.vpm", "NUM : NUM", "TENSE : TENSE\n  past <> earlier\n  present <> now\n  * >> !\nNUM : NUM"),
    ])
}

/// Each of its words takes a verb phrase and gives one, so it could stand any number of times.
const PARTICLE: &str = "particle := word &
    [ INFLECTED +, GUESSED -, HEAD verb, SPR #spr & cons, CONT [ HOOK #hook, RELS <! !>, HCONS <! !> ],
      COMPS < [ HEAD verb, SPR #spr, COMPS < >, CONT.HOOK #hook ] > ].
    flags := *top* & [ TRIGGER string, SUBSUME list ].
    trigger := *top* & [ CONTEXT mrs, FILTER mrs, FLAGS flags ].";

const PARTICLES: &str = r#":begin :instance :status lex-entry.
    once := particle & [ STEM < "once" >, CONT.HOOK.INDEX.TENSE past ].
    really := particle & [ STEM < "really" > ].
    :end :instance."#;

/// It can apply to any inflected verb.
const CLITIC: &str = "clitic := rule & [ HEAD #head & verb, SPR #spr, COMPS #comps, CONT #cont, GUESSED -,
    ARGS < [ INFLECTED +, HEAD #head, SPR #spr, COMPS #comps, CONT #cont ] > ].";

/// Of "Kim sleeps", with these properties of the event.
fn kim_sleeps(properties: &str) -> String {
    format!(
        r#"[ TOP: h0 INDEX: e1 [ e {properties} ] RELS: < [ named LBL: h2 ARG0: x3 CARG: "Kim" ]
           [ _sleep_v LBL: h4 ARG0: e1 ARG1: x3 ] > HCONS: < h0 qeq h4 > ]"#
    )
}

fn sorted(run: Run) -> Vec<String> {
    let mut lines: Vec<String> = run.exits(0).stdout.lines().map(String::from).collect();
    lines.sort();
    lines
}

fn generated(folder: &Folder, mrs: &str) -> Vec<String> {
    sorted(folder.run(&["generate", "g", mrs]))
}

fn meaning(folder: &Folder, sentence: &str) -> String {
    folder.run(&["parse", "g", sentence, "--json"]).json()[0]["readings"][0]["sem"].as_str().unwrap().into()
}

#[test]
fn a_sentence_comes_back_with_its_affixes_its_irregular_forms_and_its_names() {
    let folder = changed(&[]);
    for sentence in ["the puppies watch McKay", "a dog watches the guinea pigs", "the mice sleep"] {
        assert_eq!(generated(&folder, &meaning(&folder, sentence)), [sentence]);
    }
}

#[test]
fn what_the_input_leaves_open_is_filled_in_every_way() {
    let folder = changed(&[]);
    let mrs = meaning(&folder, "the dog sleeps");
    for vaguer in
        [mrs.replace("[ x NUM: sg ]", ""), mrs.replace("[ x NUM: sg ]", "").replace("h5 qeq h7", "")]
    {
        assert_eq!(generated(&folder, &vaguer), ["the dog sleeps", "the dogs sleep"]);
    }
}

#[test]
fn words_without_predications_need_no_trigger_rules_and_are_not_repeated() {
    let folder = extended("", PARTICLE, PARTICLES);
    assert_eq!(
        generated(&folder, &kim_sleeps("TENSE: EARLIER")),
        ["Kim once really sleeps", "Kim once sleeps", "Kim really once sleeps"]
    );
    let others = sorted(folder.run(&["generate", "g", "--paraphrase", "Kim once sleeps."]));
    assert_eq!(others, ["Kim once really sleeps", "Kim really once sleeps"]);
    folder
        .run(&["generate", "g", &kim_sleeps("TENSE: now")])
        .exits(1)
        .tells("comes closest, but where e1 has TENSE: now, it leaves that open");
}

#[test]
fn trigger_rules_are_obeyed() {
    let with_really = |rule: &str| {
        let folder = extended(r#"generation-trigger-rules := "trigger.mtr"."#, PARTICLE, PARTICLES)
            .with("g/trigger.mtr", format!(r#"really_gr := trigger & [ FLAGS.TRIGGER "really", {rule} ]."#));
        ["", "TENSE: earlier"].map(|properties| {
            generated(&folder, &kim_sleeps(properties)).iter().any(|sentence| sentence.contains("really"))
        })
    };
    for (rule, wanted) in [
        (r#"CONTEXT.RELS <! [ PRED "~._v(_|$)" ] !>"#, [true, true]),
        (r#"CONTEXT.RELS <! [ PRED "_watch_v_rel" ] !>"#, [false, false]),
        (r#"CONTEXT.RELS <! [ PRED "non_existing_rel" ] !>"#, [false, false]),
        ("CONTEXT.RELS <! [ ARG2 ref-ind ] !>", [false, false]),
        ("CONTEXT.RELS <! [ ARG0.TENSE present ] !>", [true, false]),
        ("CONTEXT.RELS <! [ ARG0 #e & [ TENSE past ] ] !>, FLAGS.SUBSUME < #e >", [false, true]),
        ("CONTEXT.RELS <! [ ARG1 #x ] !>, FILTER.RELS <! named-relation & [ ARG0 #x ] !>", [false, false]),
        (r#"CONTEXT.RELS <! [ ARG1 #x ] !>, FILTER.RELS <! [ PRED "_a_q_rel", ARG0 #x ] !>"#, [true, true]),
    ] {
        assert_eq!(with_really(rule), wanted, "{rule}");
    }
}

#[test]
fn only_a_placeholder_gives_way_when_there_is_no_sentence() {
    let run = |predicate: &str| {
        let rule =
            format!(r#"r := trigger & [ FLAGS.TRIGGER "once", CONTEXT.RELS <! [ PRED "{predicate}" ] !> ]."#);
        let folder = extended(r#"generation-trigger-rules := "trigger.mtr"."#, PARTICLE, PARTICLES);
        folder.with("g/trigger.mtr", rule).run(&["generate", "g", &kim_sleeps("TENSE: earlier")])
    };
    run("non_existing_rel").exits(0).prints("Kim once sleeps");
    run("_watch_v_rel").exits(1);
}

#[test]
fn the_settings_for_generation_are_obeyed() {
    let ignoring = |key: &str, names: &str, mrs: &str| {
        let folder = extended(&format!("{key} := ignored.set."), PARTICLE, PARTICLES);
        folder.with("g/ignored.set", names).run(&["generate", "g", mrs])
    };
    let run = ignoring("generation-ignore-lexemes", "; really\nOnce\n", &kim_sleeps(""));
    assert_eq!(sorted(run), ["Kim really sleeps", "Kim sleeps"]);
    assert_eq!(
        sorted(ignoring("generation-ignore-rules", "head-complement", &kim_sleeps(""))),
        ["Kim sleeps"]
    );
    ignoring("generation-ignore-signs", "third-singular", &kim_sleeps("")).exits(1);

    let folder = extended("generation-roots := np.", "", "");
    folder.run(&["generate", "g", &kim_sleeps("")]).exits(1);
    assert_eq!(count(&folder, "Kim sleeps"), "1");
    extended("generic-les-for-semantic-index := .", "", "")
        .run(&["generate", "g", &kim_sleeps("")])
        .exits(1)
        .tells(r#"No word or rule that generation may use expresses named(x3, "Kim")"#);
}

#[test]
fn a_rule_can_bring_a_predication() {
    let rule = r#":begin :instance :status rule.
        bare := rule &
         [ HEAD noun, SPR < >, COMPS < >,
           CONT [ HOOK #hook, HCONS #constraints,
                  RELS [ LIST < quantifier & [ PRED "udef_q_rel", ARG0 #x ] . #list >, LAST #last ] ],
           ARGS < [ HEAD noun, SPR cons, INFLECTED +,
                    CONT [ HOOK #hook & [ INDEX #x ], HCONS #constraints, RELS [ LIST #list, LAST #last ] ] ] > ].
        :end :instance."#;
    let folder = extended("", "", rule);
    assert_eq!(generated(&folder, &meaning(&folder, "dogs watch dogs")), ["dogs watch dogs"]);
}

#[test]
fn punctuation_ends_a_sentence_and_stands_elsewhere_only_if_it_must() {
    let types = "sign :+ [ MARKED bool ]. word :+ [ MARKED - ]. inflection :+ [ MARKED - ].
        mark := rule & [ MARKED +, HEAD #head, SPR #spr, COMPS #comps, CONT #cont,
                         ARGS < [ MARKED -, INFLECTED +, HEAD #head, SPR #spr, COMPS #comps, CONT #cont ] > ].
        binary-phrase :+ [ MARKED #marked, ARGS < sign, [ MARKED #marked ] > ].";
    let rules = ":begin :instance :status lex-rule. bang := %suffix (* \\!) mark. :end :instance.";
    assert_eq!(generated(&extended("", types, rules), &kim_sleeps("")), ["Kim sleeps", "Kim sleeps!"]);
    let types = format!("{types} specifier-head-phrase :+ [ ARGS < [ MARKED + ], [ MARKED - ] > ].");
    assert_eq!(generated(&extended("", &types, rules), &kim_sleeps("")), ["Kim! sleeps"]);
}

#[test]
fn a_meaning_without_a_sentence_gets_its_cause() {
    let folder = changed(&[]);
    let mrs = meaning(&folder, "a dog sleeps");
    for (old, new, status, message) in [
        ("INDEX:", "INDEX", 2, "`ICONS:` or `]` at character 12 of this SimpleMRS, but found `INDEX`"),
        ("ARG1", "AGR1", 2, "the grammar has no role AGR1, which _sleep_v_rel has"),
        ("_dog_", "_dig_", 1, "No entry or rule has the predicate _dig_n_rel. The nearest is _dog_n."),
        ("NUM: sg", "NUM: pl", 1, "expresses _a_q_rel(x4, h5, h6) with these arguments and their properties"),
        (
            "ARG1: x4",
            "ARG1: x9",
            1,
            "No phrase uses all predications. The largest lacks _sleep_v_rel(e2, x9).",
        ),
        ("INDEX: e2", "INDEX: e9", 1, "none is a root with this top and index"),
        (
            "h5 qeq h7",
            "h6 qeq h7",
            1,
            "\"a dog sleeps\" comes closest, but the input does not subsume its meaning",
        ),
    ] {
        assert!(mrs.contains(old), "{mrs}");
        folder.run(&["generate", "g", &mrs.replace(old, new)]).exits(status).tells(message);
    }
    changed(&[("semi.vpm", "* >> !", "* <> *")])
        .run(&["generate", "g", &mrs.replace("sg", "dual")])
        .exits(2)
        .tells("x4 has dual as its NUM, which is no type of the grammar");
}

#[test]
fn a_word_of_an_idiom_needs_the_rest_of_it() {
    let types = "head :+ [ IDIOM bool ]. idiom := *top* & [ INPUT mrs ].";
    let instances = r#":begin :instance :status lex-entry.
        smell := transitive-verb & [ STEM < "smell" >, KEY.PRED "_smell_v_i_rel", HEAD.IDIOM + ].
        :end :instance.
        :begin :instance. plain := sign & [ HEAD.IDIOM - ]. :end :instance."#;
    let folder = extended(r#"idiom-rules := "idioms.mtr". non-idiom-root := plain."#, types, instances).with(
        "g/idioms.mtr",
        r#"i := idiom & [ INPUT.RELS <! [ PRED "_smell_v_i_rel", ARG2 #x ], [ PRED "_mouse_n_rel", ARG0 #x ] !> ]."#,
    );
    let sentences = ["Kim smells a mouse", "Kim smells a dog", "a mouse smells Kim", "Kim watches a dog"];
    assert_eq!(sentences.map(|sentence| count(&folder, sentence)), ["1", "0", "0", "1"]);
    let mrs = meaning(&folder, sentences[0]);
    assert_eq!(generated(&folder, &mrs), [sentences[0]]);
    folder.run(&["generate", "g", &mrs.replace("mouse", "dog")]).exits(1).tells("no idiom rule fits");
}

#[test]
fn a_word_with_very_many_forms_gives_its_shorter_ones_and_says_so() {
    let rules: String = (1..=9).map(|n| format!("c{n} := %suffix (* {n}) clitic.\n")).collect();
    let folder = extended("", CLITIC, &format!(":begin :instance :status lex-rule.\n{rules}:end :instance."));
    let run = folder.run(&["generate", "g", &kim_sleeps(""), "--max", "3"]);
    assert_eq!(run.lines(), ["Kim sleeps", "Kim sleeps1", "Kim sleeps2"]);
    run.tells("stopped at the shorter forms of a word");
}

#[test]
fn the_sentences_that_say_just_what_the_input_says_come_first() {
    let all = |text: &dyn Fn(usize) -> String| (1..=9).map(text).collect::<String>();
    let types = all(&|n| format!("event :+ [ P{n} bool ].\n")) + CLITIC + "\nlexeme := sign &";
    let rules = all(&|n| format!("c{n} := %suffix (* {n}) clitic & [ CONT.HOOK.INDEX.P{n} + ].\n"));
    let rules = format!(":begin :instance :status lex-rule.\n{rules}:end :instance.\n:begin :instance.");
    let folder = changed(&[
        ("types.tdl", "lexeme := sign &", &types),
        ("grammar.tdl", ":begin :instance.", &rules),
        ("semi.vpm", "NUM : NUM", &(all(&|n| format!("P{n} : P{n}\n  * <> *\n")) + "NUM : NUM")),
    ]);
    let mrs = kim_sleeps(&all(&|n| format!("P{n}: {} ", if n > 4 { "+" } else { "bool" })));
    let run = folder.run(&["generate", "g", &mrs, "--max", "120"]);
    let affixes = |line: &&str| line.chars().filter(char::is_ascii_digit).collect::<BTreeSet<_>>();
    let plain = run.lines().iter().filter(|line| affixes(line).into_iter().eq('5'..='9')).count();
    assert_eq!(plain, 120);
}
