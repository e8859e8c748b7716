//! Runs that exceed the budget although they would end. Their sizes are known from arithmetic, which shows that the
//! generator's own count of derivations can be trusted to tell them from loops.

use vorfeld_checker::check_text;
use vorfeld_engine::{Budget, generate};

/// The derivations of `done`, and its sentences if they all fit a small budget.
fn measure(grammar: &str) -> (u64, Option<u64>) {
    let analysis = check_text(grammar);
    assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics());
    let (grammar, meaning) = (analysis.grammar(), analysis.term("done").unwrap());
    let budget = Budget { edges: 5_000, time: std::time::Duration::MAX, ..Budget::default() };
    let mut generation = generate(grammar, &meaning, &grammar.starts, &budget);
    let sentences = generation.by_ref().count() as u64;
    (generation.derivations().unwrap().to_u64().unwrap(), generation.stopped().is_none().then_some(sentences))
}

/// The ways to pick `k` of `n` things in order.
fn arrangements(n: u64, k: u64) -> u64 {
    (n - k + 1..=n).product()
}

/// Any `k` of the markers apply in any order, and the `k + 1` words stand in any order.
#[test]
fn markers_that_stack_freely() {
    let grammar = |markers: u64| {
        let mut text = r#"type sign [mod: <sign>, sem: any] = v | adv. valence mod. start v.
            rule adjunct: v [mod: <>, sem: Other.sem, phon: Head ~ Other] -> ^Head & v, Other & adv [mod: <Head>].
            word "go": v [mod: <>, sem: done]."#
            .to_string();
        text.extend(
            (0..markers).map(|n| format!("\nmarker m{n} \"m{n}\": adv [mod: <v [sem: S]>, sem: S].")),
        );
        text
    };
    let derivations = |n: u64| (0..=n).map(|k| arrangements(n, k)).sum();
    let sentences = |n: u64| (0..=n).map(|k| arrangements(n, k) * (k + 1)).sum();
    assert_eq!(measure(&grammar(4)), (derivations(4), Some(sentences(4))));
    assert_eq!(measure(&grammar(7)), (derivations(7), None));
}

/// The meanings of the daughters are dropped, so each pair of nouns can be each of them.
#[test]
fn daughters_that_may_mean_anything() {
    let grammar = |nouns: u64| {
        let mut text = r#"type sign [sem: any] = s | pair | n. start s.
            rule pair: pair [sem: and(X, Y)] -> ^n [sem: X], n [sem: Y].
            rule both: s [sem: done] -> ^pair, pair."#
            .to_string();
        text.extend((0..nouns).map(|n| format!("\nword \"n{n}\": n [sem: n{n}].")));
        text
    };
    assert_eq!(measure(&grammar(4)), (4u64.pow(4), Some(4u64.pow(4))));
    assert_eq!(measure(&grammar(30)), (30u64.pow(4), None));
}

/// No phrase can be a `c`, but the first chart is too coarse to see that. The second sees it only after it has
/// approximated the many lists that "k" builds. This is minimised from the unruly grammar with seed 20454.
#[test]
fn a_chart_that_is_large_for_its_one_sentence() {
    if !crate::is_long() {
        return println!("skipped: it takes seconds even in a release build");
    }
    let analysis = check_text(
        r#"type sign [cat: cat, subcat: <sign>, sem: any]. type cat = a | b | c. start [subcat: <>].
           template p(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
           rule apply: [cat: H.cat, subcat: R, sem: H.sem] -> ^H [subcat: <A> ++ R], A.
           word "x": @p(a, x).
           word "n": [cat: a | b, subcat: <@p(a, S)>, sem: f(S)].
           word "k": [cat: a | b, subcat: <[cat: b, subcat: L, sem: S]> ++ (L ++ <@p(a, T)>), sem: g(S, T)].
           word "l": [cat: c, subcat: <@p(b, S), @p(c, _)>, sem: S]."#,
    );
    assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics());
    let (grammar, meaning) = (analysis.grammar(), analysis.term("f(x)").unwrap());
    let budget = Budget { time: std::time::Duration::MAX, ..Budget::default() };
    let mut generation = generate(grammar, &meaning, &grammar.starts, &budget);
    assert_eq!((Vec::from_iter(generation.by_ref()), generation.stopped()), (vec!["n x".to_string()], None));
}
