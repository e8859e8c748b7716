//! A chart may grow exponentially with a verb cluster only where the readings do.

use vorfeld_checker::{Analysis, check_text};
use vorfeld_engine::{Budget, Parser};

use crate::engine::check;

/// The number of readings and of edges.
fn measure(analysis: &Analysis, sentence: &str) -> (u64, u64) {
    let (grammar, mut parser) = (analysis.grammar(), Parser::new(analysis.grammar()));
    let budget = Budget { time: std::time::Duration::MAX, ..Budget::default() };
    let parse = parser.parse(sentence, &grammar.starts, &budget);
    assert_eq!(parse.stopped(), None, "{sentence}");
    (parse.count().to_u64().unwrap(), parser.statistics().edges)
}

/// The readings for so many verbs, and by what factor the last verb has multiplied the edges.
fn growth(grammar: &str, verbs: usize, sentence: impl Fn(usize) -> String) -> (u64, f64) {
    let analysis = check(grammar);
    let [(_, before), (readings, edges)] = [verbs - 1, verbs].map(|n| measure(&analysis, &sentence(n)));
    (readings, edges as f64 / before as f64)
}

fn factorial(n: u64) -> u64 {
    (1..=n).product()
}

#[test]
fn dutch_verbs_that_could_skip_each_other_make_no_phrase_for_each_subset() {
    let seeing =
        |n: usize| format!("dat jan {}piet heeft {}op bellen", "marie ".repeat(n - 2), "zien ".repeat(n - 2));
    let (readings, factor) = growth("grammars/domains/dutch.vfg", 14, seeing);
    assert!(readings == 1 && factor < 1.7, "{readings} {factor}");

    let wanting = |n: usize| format!("dat jan marie piet heeft op {}zien bellen", "willen ".repeat(n - 3));
    let (readings, factor) = growth("grammars/domains/dutch.vfg", 30, wanting);
    assert!(readings == 1 && factor < 1.4, "{readings} {factor}");
}

#[test]
fn raising_verbs_that_concatenate_must_touch_before_their_subject_is_found() {
    let analysis = check_text(
        r#"type sign [cat: cat, subcat: <sign>]. type cat = v | n. head cat, phon.
           start [cat: v, subcat: <>].
           rule apply: [cat: C, phon: P, subcat: Rest] -> ^[cat: C, phon: P, subcat: <Arg> ++ Rest], Arg.
           word "will": [cat: v, subcat: <VP [cat: v, subcat: <Subj>], Subj>, phon: self ++ VP].
           word "sleep": [cat: v, subcat: <Subj [cat: n]>, phon: self ++ Subj].
           word "kim": [cat: n, subcat: <>]."#,
    );
    let (readings, edges) = measure(&analysis, &format!("{}sleep kim", "will ".repeat(30)));
    assert!(readings == 1 && edges < 300, "{readings} {edges}");
}

#[test]
fn order_goals_on_a_difference_of_strings_prune_too() {
    let analysis = check_text(
        r#"type sign [cat: cat, verb: string, subcat: <sign>]. type cat = v | n. head cat, verb.
           start [cat: v, subcat: <>].
           rule apply: [cat: C, verb: V, subcat: Rest, phon: Head ~ Arg] ->
               ^Head [cat: C, verb: V, subcat: <Arg> ++ Rest], Arg.
           word "sehen": [cat: v, verb: self, subcat: <VP [cat: v, subcat: <>], Subj [cat: n]>]
             where VP < self, Subj < VP \ VP.verb.
           word "schlafen": [cat: v, verb: self, subcat: <Subj [cat: n]>] where Subj < self.
           word "ihn": [cat: n, subcat: <>]."#,
    );
    let (readings, edges) =
        measure(&analysis, &format!("{}schlafen{}", "ihn ".repeat(14), " sehen".repeat(13)));
    assert!(readings == 1 && edges < 50_000, "{readings} {edges}");
}

#[test]
fn a_cluster_with_a_noun_too_many_is_refused_as_cheaply() {
    let sentence = format!("dat jan {}piet heeft {}op bellen", "marie ".repeat(13), "zien ".repeat(12));
    let (readings, edges) = measure(&check("grammars/domains/dutch.vfg"), &sentence);
    assert!(readings == 0 && edges < 50_000, "{readings} {edges}");
}

#[test]
fn scrambling_costs_the_subsets_of_the_objects_but_not_those_of_the_verbs() {
    let sentence = |n: usize| {
        format!(
            "es {}jemand zu lesen {}versprochen hat",
            "ihm ".repeat(n - 2),
            "zu versprechen ".repeat(n - 3)
        )
    };
    let (readings, factor) = growth("benches/grammars/german.vfg", 15, sentence);
    assert!(readings == factorial(13) && factor < 2.2, "{readings} {factor}");
}

/// In the verb-final clause the field of each object stays open until `dass` is found.
#[test]
fn fields_cost_the_subsets_of_the_arguments_but_not_their_permutations() {
    for (before, object, after) in [
        ("er liess", "ihn ", ""),
        ("sie denkt dass er", "ihn ", "liess"),
        ("sie denkt dass er", "seinen Sohn ", "liess"),
    ] {
        let sentence = |n: usize| {
            format!("{before} {}ihr helfen {}{after}", object.repeat(n - 1), "lassen ".repeat(n - 2))
        };
        let (readings, factor) = growth("benches/grammars/fields.vfg", 8, sentence);
        assert!(
            readings == factorial(6) * factorial(7) && factor < 4.5,
            "{object}{after}: {readings} {factor}"
        );
    }
}

#[test]
fn units_with_open_labels_make_no_phrase_for_each_subset_if_other_goals_fix_their_order() {
    for (count, readings) in [(0, 1), (1, 1), (99, 0)] {
        let analysis = check_text(&format!(
            r#"type sign [cat: cat, field: field]. type cat = n | v | s. type field = vf | cf | mf. head cat.
               start [cat: s].
               order [field: vf] < [field: cf] < [field: mf].
               headless rule root: [cat: s] -> Clause [cat: v] where count(Clause, [field: vf], {count}).
               rule add: [cat: v, phon: V.phon ~ {{N}}] -> ^V [cat: v], N [cat: n, field: vf | mf] where V < N.
               word "n": [cat: n].
               word "v": [cat: v, field: vf | mf]."#
        ));
        let (found, edges) = measure(&analysis, &format!("v{}", " n".repeat(24)));
        assert!(found == readings && edges < 20_000, "{count}: {found} {edges}");
    }
}

#[test]
fn the_default_budget_is_enough_for_ten_verbs_in_fields() {
    if !crate::is_long() {
        eprintln!("skipped: VORFELD_LONG is not set");
        return;
    }
    let sentence = format!("sie denkt dass er {}ihr helfen {}liess", "ihn ".repeat(9), "lassen ".repeat(8));
    let (readings, _) = measure(&check("benches/grammars/fields.vfg"), &sentence);
    assert_eq!(readings, factorial(8) * factorial(9));
}

#[test]
fn a_head_starts_no_rule_unless_a_phrase_of_it_is_wanted() {
    let edges = |wanted: &str| {
        let grammar = format!(
            r#"type sign [cat: cat, lex: bool, subcat: <sign>]. type cat = aux | verb | noun. head cat.
               start [cat: aux, subcat: <>].
               rule apply: [cat: C, lex: -, subcat: Rest] -> ^[cat: C, subcat: <Arg> ++ Rest], Arg.
               word "will": [cat: aux, lex: +, subcat: <[cat: verb, {wanted} subcat: <Object>], Object>].
               word "see": [cat: verb, lex: +, subcat: <[cat: noun]>].
               word "kim": [cat: noun, lex: +, subcat: <>]."#
        );
        let (readings, edges) = measure(&check_text(&grammar), "will see kim");
        assert_eq!(readings, 1);
        edges
    };
    // `see` waiting for its object, and `see kim`.
    assert_eq!(edges("lex: +,") + 2, edges(""));
}

#[test]
fn one_rule_that_shuffles_leaves_the_backbone_filter_on_for_the_others() {
    // Each `a` could begin a `dead` phrase, which only the word "never" can follow.
    let plain = r#"type sign = s | a | dead | x | y. start s. word "a": a. word "x": x. word "y": y.
        rule one: s -> ^a. rule more: s -> ^a, s. rule pair: dead -> ^a, a. rule longer: dead -> ^dead, a.
        rule end: s -> "x", ^dead, "never"."#;
    let unusual =
        format!("{plain} rule free: s [phon: X ~ Y] -> ^X & x, Y & y. rule open: s -> (x | y), ^x, x.");
    let [before, after] = [plain, &unusual].map(|text| measure(&check_text(text), &"a ".repeat(30)));
    assert!(before.0 == 1 && after.0 == 1 && after.1 < before.1 + 10, "{before:?} {after:?}");
    assert_eq!(["a a y x", "a y x x"].map(|it| measure(&check_text(&unusual), it).0), [1, 1]);
}

#[test]
fn the_quick_check_and_prediction_work_at_any_depth() {
    let unifications = |path: &[&str]| {
        let types = path.windows(2).map(|pair| format!("type {0} [{1}: {1}].\n", pair[0], pair[1]));
        let (types, path) = (String::from_iter(types), path[1..].join("."));
        let kinds = Vec::from_iter((0..12).map(|kind| format!("k{kind}")));
        let mut text = format!("{types} type hd = {}. head {path}. start [{path}: k0].", kinds.join(" | "));
        for (at, pair) in kinds.windows(2).enumerate() {
            let (own, next) = (&pair[0], &pair[1]);
            text += &format!(
                r#" word "w": [{path}: {own}]. rule r{at}: [{path}: H] -> ^[{path}: H & {own}], [{path}: {next}]."#
            );
        }
        let analysis = check_text(&text);
        let mut parser = Parser::new(analysis.grammar());
        let count = parser.parse("w w w w", &analysis.grammar().starts, &Budget::default()).count().to_u64();
        (count, parser.statistics().unifications)
    };
    let shallow = unifications(&["sign", "hd"]);
    assert_eq!(shallow.0, Some(5));
    assert_eq!(unifications(&["sign", "synsem", "local", "cat", "inner", "hd"]), shallow);
}
