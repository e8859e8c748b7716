use std::sync::atomic::Ordering;

use vorfeld_checker::{Analysis, Disk, check, check_text, suite};
use vorfeld_engine::{Blame, Budget, Stop};

use crate::{explain, project, sample};

/// The first cause has this kind, its message holds these parts, and its sites lead to this text.
#[track_caller]
fn first(analysis: &Analysis, sentence: &str, kind: &str, parts: &[&str], site: &str) {
    let explanation = explain(analysis, sentence);
    let cause = explanation.causes.first().unwrap_or_else(|| panic!("no cause for {sentence}"));
    assert_eq!(cause.kind.as_str(), kind, "{cause:?}");
    for part in parts {
        assert!(cause.message.contains(part), "{part} is not in: {}", cause.message);
    }
    let places = cause.sites.iter().map(|(origin, _)| analysis.site(*origin).unwrap().place);
    let texts: Vec<&str> = places.map(|place| analysis.text(place)).collect();
    assert!(texts.iter().any(|text| text.contains(site)), "{site} is not in {texts:?}");
}

#[test]
fn a_clash_names_the_path_both_words_and_the_rule() {
    let parts = ["number", "pl from \"dogs\"", "sg from \"sees\"", "rule sentence"];
    first(&sample("attachment"), "the dogs sees kim", "clash", &parts, "pl");
    let parts = ["head.case", "acc from \"ihn\"", "dat from \"hilft\""];
    first(&sample("fields"), "er hilft ihn", "clash", &parts, "dat");
}

#[test]
fn an_unknown_word_gets_the_nearest_one_that_parses() {
    first(&sample("wrapping"), "dat jan slaapd", "unknown-word", &["\"slaapt\""], "slaapt");
    first(&sample("attachment"), "kim sees a dogz", "unknown-word", &["is \"dog\""], "dog");
}

#[test]
fn a_missing_argument_names_the_word_that_selects_it() {
    let parts = ["\"ziet\" still selects", "cat: n"];
    first(&sample("wrapping"), "dat jan piet ziet kussen", "missing-argument", &parts, "ziet");
    let parts = ["\"said\" still selects [cat: vp, form: fin]"];
    first(&sample("domains/markers"), "john said", "missing-argument", &parts, "said");
    first(&sample("domains/german"), "jemand ruft", "missing-argument", &["\"an\" before"], "ruft");
}

#[test]
fn extra_words_are_named() {
    first(&sample("wrapping"), "dat jan slaapt piet", "extra-words", &["for \"piet\""], "piet");
    first(&sample("attachment"), "kim sees kim the sees", "extra-words", &["for \"the sees\""], "the");
}

#[test]
fn an_order_names_the_constraint_and_an_order_that_parses() {
    let parts = ["exactly 1 unit with [field: vf]", "\"er\" and \"ihr\"", "\"er hilft ihr\""];
    first(&sample("fields"), "er ihr hilft", "order", &parts, "count(");
    let parts = ["\"ein Buch … geben\" without a gap", "\"ein Buch geben die Eltern dem Sohn\""];
    first(&sample("v2"), "ein Buch die Eltern geben dem Sohn", "order", &parts, "contiguous(");
    first(&sample("wrapping"), "kussen ziet marie piet jan dat", "order", &["parses: \"dat "], "++");
    let sentence = "es ihm jemand lesen zu versprochen hat";
    first(&sample("domains/german"), sentence, "order", &["\"zu lesen\" must stand together"], "zu lesen");
}

#[test]
fn constraints_that_no_order_meets_are_said_to_be_so() {
    let grammar = check_text(
        "type sign = s | a | b. start s. word \"x\": a. word \"y\": b.
         rule both: s [phon: A ~ B] -> ^A & a, B & b where A < B, B < A.",
    );
    first(&grammar, "x y", "order", &["\"y\" before \"x\"", "No other order"], "B < A");
}

#[test]
fn a_stutter_names_the_marker_and_its_seed() {
    let sentence = "john said that that mary loves pete";
    first(&sample("domains/markers"), sentence, "stutter", &["marker \"that\"", "seed \"loves\""], "that");
    let sentence = "john said that that mary said pete loves john";
    first(&sample("domains/markers"), sentence, "stutter", &["seed \"said\""], "that");
}

#[test]
fn a_refused_phrase_is_compared_with_the_start() {
    let parts = ["category vp", "the start wants cat: s", "\"dat\""];
    first(&sample("domains/dutch"), "jan marie piet heeft zien op bellen", "start", &parts, "cat: s");
}

#[test]
fn without_a_single_cause_the_largest_phrases_are_shown() {
    let (analysis, sentence) = (sample("attachment"), "in in the dog a a park in in sees sees");
    let explanation = suite::explain(&analysis, sentence, &analysis.grammar().starts, &Budget::default());
    assert!(explanation.causes.is_empty(), "{:?}", explanation.causes);
    let largest = explanation.fragments.iter().max_by_key(|phrase| phrase.positions.len()).unwrap();
    assert_eq!((largest.category.as_str(), &largest.positions[..]), ("pp", &[1, 2, 3][..]));
    assert_eq!(explanation.fragments.iter().map(|phrase| phrase.positions.len()).sum::<usize>(), 11);
}

#[test]
fn a_sentence_that_parses_has_no_cause() {
    let explanation = explain(&sample("attachment"), "kim sees a dog");
    assert!(explanation.causes.is_empty() && explanation.stopped.is_none());
}

#[test]
fn a_cancelled_search_says_so() {
    let (analysis, budget) = (sample("attachment"), Budget::default());
    budget.cancel.store(true, Ordering::Relaxed);
    let grammar = analysis.grammar();
    let explanation =
        vorfeld_engine::explain(grammar, "the dogs sees kim", &grammar.starts, Blame::Sentence, &budget);
    assert_eq!(explanation.stopped, Some(Stop::Cancelled));
}

#[test]
fn a_misspelt_form_gets_the_one_that_its_stem_has() {
    let english = sample("english");
    first(&english, "The childs sleep.", "unknown-word", &["\"children\""], "child");
    first(&english, "Kim trys to sleep.", "unknown-word", &["\"tries\""], "try");
    first(&english, "Kim sleeped.", "unknown-word", &["\"slept\""], "sle");
    first(&english, "Kim wathces her.", "unknown-word", &["\"watches\""], "watch");
}

#[test]
fn a_clash_names_the_constraint_or_principle_that_supplied_a_value() {
    let message = |analysis: &Analysis, sentence: &str| {
        let starts = &analysis.grammar().starts;
        suite::explain(analysis, sentence, starts, &Budget::default()).causes.remove(0).message
    };
    let principled = check_text(
        "type sign [case: case] = word | phrase. type case = nom | acc. start phrase.
         principle object: phrase -> ^_, ...Others where accusative(Others). relation accusative(<[case: acc]>).
         principle subject: phrase -> ^[case: nom], ..._.
         rule pair: phrase -> ^word, word. word \"he\": word [case: nom]. word \"him\": word [case: acc].",
    );
    for (analysis, sentence, part) in [
        (&sample("english"), "Kim sleep.", "3sing comes from the constraint on pn-lxm"),
        (&sample("english"), "Kim sleep.", "plural comes from the lexical rule present"),
        (
            &sample("english"),
            "Kim saw she.",
            "acc comes from the constraint on word, through the relation outranked",
        ),
        (&principled, "him him", "nom comes from the principle subject"),
        (&principled, "he he", "acc comes from the principle object, through the relation accusative"),
    ] {
        let message = message(analysis, sentence);
        assert!(message.contains(part), "{part} is not in: {message}");
    }
}

fn at(path: &str) -> std::sync::Arc<Analysis> {
    check(project().join(path), &Disk).unwrap()
}

#[test]
fn a_clash_between_two_words_outranks_one_inside_a_unary_rule() {
    let analysis = at("tests/explain/agreement-behind-unary-rules.vfg");
    first(&analysis, "dogs sleeps", "clash", &["num", "pl from \"dogs\"", "sg from \"sleeps\""], "pl");
    assert!(explain(&analysis, "dogs sleeps").causes.iter().all(|cause| !cause.message.contains("infl")));
}

#[test]
fn wrong_cases_are_found_in_a_long_sentence_and_beside_a_second_mistake() {
    let german = at("checker/tests/textbook/german.vfg");
    let long = "Heute hat der alte Mann, der das Buch kennt, der alten Frau oft dem alten Buch gegeben";
    first(&german, long, "clash", &["head.case", "dat from \"dem\"", "acc from \"gegeben\""], "dat");
    assert_eq!(explain(&german, long).stopped, None);
    let both = ["pl from \"Männer\", but sg from \"hilft\"", "acc from \"den\", but dat from \"hilft\""];
    first(&german, "Die Männer hilft den Mann", "clash", &both, "pl");
}

#[test]
fn a_disagreement_is_found_beside_a_wrong_order() {
    let parts = ["pl from \"dogs\"", "\"park a\" must change places"];
    first(&sample("attachment"), "the dogs sees kim in park a", "clash", &parts, "pl");
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let analysis = sample("attachment");
    let (grammar, budget) = (analysis.grammar(), Budget { edges: 300, ..Budget::default() });
    let sentence = "in in the dog a a park in in sees sees";
    let explanation = vorfeld_engine::explain(grammar, sentence, &grammar.starts, Blame::Sentence, &budget);
    assert_eq!((explanation.causes.len(), explanation.stopped), (0, Some(Stop::Effort)));
}

#[test]
fn a_tdl_sentence_is_explained_in_the_terms_of_its_grammar() {
    let tdl = at("grammars/tdl/config.tdl");
    first(&tdl, "the dogs sleeps", "clash", &["INDEX.NUM", "pl from \"dogs\"", "sg from \"sleeps\""], "pl");
    first(
        &tdl,
        "sleeps the dog",
        "order",
        &["specifier-head", "parses: \"the dog sleeps\""],
        "specifier-head",
    );
    first(&tdl, "the dog", "start", &["category NP with HEAD noun", "the root wants HEAD verb"], "root");
    first(&tdl, "dog sleeps", "missing-argument", &["\"dog\" still has something on its SPR"], "<");
    first(&tdl, "the dgos sleep", "unknown-word", &["nearest word is \"dogs\""], "dog");
    first(&tdl, "the mouses sleep", "unknown-word", &["by rule plural, it is \"mice\""], "mouse");
    first(
        &tdl,
        "thes dog sleeps",
        "unknown-word",
        &["rule plural wants INFLECTED -", "\"the\" has INFLECTED +"],
        "+",
    );
}

#[test]
fn a_missing_affix_is_named() {
    let (root, mut files) = (project().join("grammars/tdl/config.tdl"), vorfeld_checker::Memory::default());
    for file in at("grammars/tdl/config.tdl").files() {
        files.insert(
            &file.path,
            &file.text.replace("other-persons := inflection", "other-persons := %suffix (* en) inflection"),
        );
    }
    let parts = ["\"sleep\" lacks an affix", "\"sleepen\" (rule other-persons)"];
    first(&check(root, &files).unwrap(), "the dogs sleep", "missing-affix", &parts, "other-persons");
}
