//! Scores, and readings that come best first.

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::Folder;

fn readings(folder: &Folder, sentence: &str, most: usize) -> Vec<Value> {
    let run = folder.run(&["parse", "g.vfg", sentence, "--json", "--max", &most.to_string()]);
    assert_eq!(run.field("complete")[0], true, "{run:?}");
    run.field("readings")[0].as_array().unwrap().clone()
}

fn scores(readings: &[Value]) -> Vec<f64> {
    readings.iter().map(|reading| reading["score"].as_f64().unwrap()).collect()
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    let is_close =
        found.len() == expected.len() && found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= 1e-9 * b);
    assert!(is_close, "{found:?} instead of {expected:?}");
}

#[test]
fn all_readings_come_once_and_in_the_order_of_their_scores() {
    for seed in 0..12 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut weight = || [0.0, 0.5, 1.0, 3.0, rng.f64(), rng.f64(), rng.f64()][rng.usize(..7)];
        let rules =
            ["s -> ^s, t", "s -> t, ^s, t", "s -> t", "t -> s, ^t", "t -> \"a\", ^t", "t -> ^e, \"a\""];
        let rules: String =
            (0..).zip(rules).map(|(at, rule)| format!("rule r{at} weight {}: {rule}.\n", weight())).collect();
        let words = format!("word \"a\" weight 0.3: t. word \"\" weight {}: e.", weight());
        let folder = Folder::with_grammar(format!("type sign = s | t | e. start s | t.\n{rules}{words}"));
        let all = readings(&folder, "a a a", 100_000);
        let trees: BTreeSet<String> = all.iter().map(|reading| reading["tree"].to_string()).collect();
        let count = folder.run(&["parse", "g.vfg", "a a a", "--json", "--count"]).field("count");
        assert!(count[0] == all.len().to_string().as_str() && trees.len() == all.len() && all.len() > 50);
        let mut sorted = scores(&all);
        sorted.sort_by(|a, b| b.total_cmp(a));
        assert_close(&scores(&all), &sorted);
    }
}

#[test]
fn the_best_of_very_many_readings_come_without_the_rest() {
    let grammar = "type s. start s. word \"a\": s.\n\
                   rule two weight 0.5: s -> ^s, s. rule rare weight 0.001: s -> ^s, s. rule left: s -> ^s, \"a\".";
    let folder = Folder::with_grammar(grammar);
    // The best tree uses `left` throughout, and the next ones use `two` once.
    assert_close(&scores(&readings(&folder, &"a ".repeat(40), 3)), &[1.0, 0.5, 0.5]);
}

#[test]
fn a_loop_is_ranked_unless_it_raises_the_score() {
    let grammar = |weight| {
        Folder::with_grammar(format!(
            "type sign = s | t. start s. word \"a\" weight 0.1: s. word \"a\" weight 0.8: t.\n\
             rule up weight 0.5: s -> t. rule down weight {weight}: t -> s."
        ))
    };
    assert_close(&scores(&readings(&grammar(0.75), "a", 4)), &[0.4, 0.15, 0.1, 0.05625]);
    assert_close(&scores(&readings(&grammar(2.0), "a", 3)), &[0.4; 3]);
    grammar(3.0).run(&["parse", "g.vfg", "a", "--max", "2"]).prints("\n2. ").prints("No reading is best");
}

#[test]
fn stems_and_lexical_rules_have_weights_and_a_tiny_score_is_shown() {
    let grammar = "type sign = s | n | stem. start s. rule r weight 1e-200: s -> n. stem \"dog\" weight 1e-100: stem.\n\
                   inflection plural weight 2.5e-100: stem => n spelled \"~s\".";
    Folder::with_grammar(grammar).run(&["parse", "g.vfg", "dogs"]).exits(0).prints("(score 2.5e-400)");
}

#[test]
fn without_weights_there_is_no_score() {
    let folder = Folder::with_grammar("type s. start s. word \"a\": s.");
    assert!(readings(&folder, "a", 1)[0].get("score").is_none());
}
