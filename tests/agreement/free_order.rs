//! Generation finds orders by a pruned search, so a small budget is enough where permuting would never end.

use vorfeld_checker::check_text;

use crate::engine::Engine;

/// A verb with eleven arguments `a0` to `a10`, in any order that `goals` allow.
fn clause(goals: &str) -> (String, String) {
    let each = |piece: fn(usize) -> String| Vec::from_iter((0..11).map(piece)).join(", ");
    let mut grammar = format!(
        "type sign [subcat: <sign>, sem: any] = v | n.
         start v [subcat: <>].
         rule apply: v [subcat: Rest, sem: S, phon: Head ~ Arg] -> ^Head & v [subcat: <Arg> ++ Rest, sem: S], Arg.
         word \"verb\": v [subcat: <{}>, sem: f({})] where {goals}.",
        each(|n| format!("A{n} & n [subcat: <>, sem: X{n}]")),
        each(|n| format!("X{n}")),
    );
    grammar.extend((0..11).map(|n| format!("\nword \"a{n}\": n [subcat: <>, sem: a{n}].")));
    (grammar, format!("f({})", each(|n| format!("a{n}"))))
}

#[test]
fn the_first_of_millions_of_orders_comes_at_once() {
    let (grammar, meaning) = clause("A10 < self");
    let analysis = check_text(&grammar);
    let engine = Engine::new(&analysis, 10_000);
    let sentences = engine.generate_some(&meaning, 3).unwrap();
    assert_eq!(sentences.len(), 3);
    for sentence in sentences {
        assert_ne!(engine.parse(&sentence, 0).unwrap().count, "0", "{sentence}");
    }
}

#[test]
fn the_few_orders_that_are_allowed_are_all_found() {
    let (grammar, meaning) =
        clause("A10 < A9 < A8 < A7 < A6 < A5 < A4 < A3 < A2 < A1 < A0, contiguous(self, A5)");
    let mut sentences = Engine::new(&check_text(&grammar), 10_000).generate(&meaning).unwrap();
    sentences.sort();
    assert_eq!(
        sentences,
        ["a10 a9 a8 a7 a6 a5 verb a4 a3 a2 a1 a0", "a10 a9 a8 a7 a6 verb a5 a4 a3 a2 a1 a0"]
    );
}

/// No two of these goals clash, and they leave the other eight words free.
#[test]
fn goals_that_no_order_meets_are_refuted_without_trying_every_order() {
    let (grammar, meaning) = clause("contiguous(self, A0), contiguous(self, A1), contiguous(self, A2)");
    assert_eq!(Engine::new(&check_text(&grammar), 10_000).generate(&meaning), Some(Vec::new()));
}
