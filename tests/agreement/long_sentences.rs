//! Sentences far beyond the naive parser, whose counts are known from arithmetic.

use vorfeld_checker::{Analysis, check_text};
use vorfeld_engine::{Budget, Parser, Start};

use crate::engine::{Engine, Parsed, check};

fn parse(analysis: &Analysis, sentence: &str) -> Parsed {
    Engine::new(analysis, 5_000_000).parse(sentence, 1).expect("the budget is enough")
}

/// With n prepositional phrases, the count is the Catalan number (2n + 2)! / ((n + 1)! (n + 2)!).
#[test]
fn eighty_prepositional_phrases_are_counted_exactly() {
    let sentence = format!("kim sees a dog{}", " in the park".repeat(80));
    assert_eq!(
        parse(&check("grammars/attachment.vfg"), &sentence).count,
        "4462290049988320482463241297506133183499654740"
    );
}

/// A count is stored differently from 2^63 on, and these counts cross that limit.
#[test]
fn each_catalan_number_up_to_the_size_of_two_machine_words_is_right() {
    let (analysis, mut catalan) = (check("grammars/attachment.vfg"), 1u128);
    for phrases in 1..=60 {
        catalan = catalan * (4 * phrases + 2) / (phrases + 2);
        let sentence = format!("kim sees a dog{}", " in the park".repeat(phrases as usize));
        assert_eq!(parse(&analysis, &sentence).count, catalan.to_string());
    }
}

#[test]
fn bags_do_not_keep_readings_apart() {
    let sentence = format!("kim sees a dog{}", " in the park".repeat(40));
    let [with_terms, with_bags] =
        ["grammars/attachment.vfg", "tests/language/attachment-bag.vfg"].map(|path| {
            let analysis = check(path);
            let grammar = analysis.grammar();
            let mut parser = Parser::new(grammar);
            let count = parser.parse(&sentence, &grammar.starts, &Budget::default()).count().to_string();
            (count, parser.statistics().edges)
        });
    assert_eq!(with_bags.0, "10113918591637898134020");
    assert!(with_bags.1 <= 2 * with_terms.1, "{with_bags:?} against {with_terms:?}");
}

#[test]
fn a_sentence_may_have_512_words() {
    let grammar = r#"
        type sign [sem: any] = s.
        start s.
        rule nest: s [sem: in(S)] -> "(", ^s [sem: S], ")".
        word "x y": s [sem: x]."#;
    let grammar = check_text(grammar);
    let nested = |open: usize, close: usize| format!("{}x y{}", "( ".repeat(open), " )".repeat(close));
    let meaning = format!("{}x{}", "in(".repeat(255), ")".repeat(255));
    let parsed = parse(&grammar, &nested(255, 255));
    assert_eq!((parsed.count.as_str(), parsed.listed.meanings), ("1", [meaning].into()));
    assert_eq!(parse(&grammar, &nested(256, 254)).count, "0");
}

/// Phrases here have a gap that spans most of the sentence.
#[test]
fn crossing_dependencies_reach_across_512_words() {
    let grammar = r#"
        type sign [sem: any] = s | pair | a | b.
        start s.
        rule close: s [sem: S, phon: Left ++ Right] -> pair [sem: S, phon: <Left, Right>].
        rule more: pair [sem: more(S), phon: <Left ++ A, Right ++ B>] ->
            ^pair [sem: S, phon: <Left, Right>], A & a [sem: a], B & b [sem: b].
        word "first": pair [sem: none, phon: <self, "second">].
        word "a": a [sem: a].
        word "b": b [sem: b]."#;
    let grammar = check_text(grammar);
    let crossed = |a: usize, b: usize| format!("first{} second{}", " a".repeat(a), " b".repeat(b));
    assert_eq!(parse(&grammar, &crossed(255, 255)).count, "1");
    assert_eq!(parse(&grammar, &crossed(254, 256)).count, "0");
}

#[test]
fn clauses_are_embedded_deeply_with_lexical_word_order() {
    let sentence = format!("{}mary loves pete", "john said that ".repeat(25));
    assert_eq!(parse(&check("grammars/domains/markers.vfg"), &sentence).count, "1");
}

#[test]
fn the_order_of_readings_does_not_depend_on_earlier_sentences() {
    let analysis = check("grammars/attachment.vfg");
    let (grammar, budget) = (analysis.grammar(), Budget::default());
    let meanings = |earlier: &[&str]| {
        let mut parser = Parser::new(grammar);
        for sentence in earlier {
            parser.parse(sentence, &grammar.starts, &budget);
        }
        let mut parse = parser.parse("kim sees a dog in the park in the park", &grammar.starts, &budget);
        std::iter::from_fn(|| parse.next_meaning()).collect::<Vec<_>>()
    };
    assert_eq!(meanings(&[]).len(), 5);
    assert_eq!(meanings(&[]), meanings(&["in the park sees", "the dogs in a park sees kim"]));
}

#[test]
fn a_copy_of_the_starts_prunes_as_they_do() {
    let analysis = check_text(
        r#"type sign = s | a | b | unused. start s. word "x": a. word "y": b.
           rule both: s -> ^a, b. rule idle: unused -> a."#,
    );
    let grammar = analysis.grammar();
    let edges = |starts: &[Start]| {
        let mut parser = Parser::new(grammar);
        assert_eq!(parser.parse("x y", starts, &Budget::default()).count().to_u64(), Some(1));
        parser.statistics().edges
    };
    assert_eq!(edges(&grammar.starts.clone()) + 1, edges(&analysis.start("s").unwrap()));
}
