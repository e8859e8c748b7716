//! Generation from a bag builds no phrase that has left a modifier behind.

use vorfeld_checker::check_text;
use vorfeld_engine::{Budget, generate};

/// Each adjective stands before those of a lower rank, so only one order is right.
#[test]
fn the_subsets_of_many_modifiers_are_not_built() {
    const ADJECTIVES: usize = 24;
    let ranks = |below: usize| (0..below).map(|rank| format!("r{rank}")).collect::<Vec<_>>().join(" | ");
    let adjective = |rank: usize| {
        format!(
            "word \"a{rank}\": adj [index: X, rank: r{rank}, over: {}, restr: <p{rank}(X)>].",
            ranks(rank)
        )
    };
    let analysis = check_text(&format!(
        r#"type sign [index: any, restr: list, rank: rank, over: rank] = n | adj | det | np. type rank = {}.
        semantics restr. bag restr. head index. start np.
        rule modifier: n [index: X, rank: R, restr: A ++ B] ->
          adj [index: X, rank: R, over: Lower, restr: A], ^n [index: X, rank: Lower, restr: B].
        rule determiner: np [index: X, restr: A ++ B] -> det [index: X, restr: A], ^n [index: X, restr: B].
        word "dog": n [index: X, rank: r0, restr: <dog(X)>]. word "the": det [index: X, restr: <the(X)>]. {}"#,
        ranks(ADJECTIVES + 1),
        (1..=ADJECTIVES).map(adjective).collect::<Vec<_>>().join(" "),
    ));
    let all = |each: fn(usize) -> String| (1..=ADJECTIVES).rev().map(each).collect::<Vec<_>>().concat();
    let meaning = analysis.term(&format!("<{}dog(X), the(X)>", all(|rank| format!("p{rank}(X), ")))).unwrap();
    // There are 16 million subsets.
    let budget = Budget { edges: 3000, time: std::time::Duration::MAX, ..Budget::default() };
    let grammar = analysis.grammar();
    let mut generation = generate(grammar, &meaning, &grammar.starts, &budget);
    assert_eq!(Vec::from_iter(generation.by_ref()), [format!("the {}dog", all(|rank| format!("a{rank} ")))]);
    assert_eq!(generation.stopped(), None);
}
