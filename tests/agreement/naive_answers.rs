//! The naive parser is worth comparing with only if it gives the known right answers.

use crate::naive::Grammar;
use crate::random::{Discipline, RandomGrammar, Style};

/// A few sentences have more derivations than this when order is ignored, and are left to the engine.
const LIMIT: usize = 4000;

fn passes_the_tests_in(folder: &str) -> usize {
    let mut passed = 0;
    for file in crate::grammar_files(folder) {
        let grammar = Grammar::read(&file);
        for test in grammar.tests.iter().filter(|_| !grammar.has_lambda) {
            let sentence = test.sentence.text();
            let place = format!("{sentence:?} in {}", file.display());
            let Ok((readings, _)) = grammar.parse(&sentence, test.start.as_ref(), LIMIT) else { continue };
            match &test.count {
                Some(count) => assert_eq!(readings.count.to_string(), count.text, "{place}"),
                None => assert_eq!(readings.count == 0, test.starred, "{place}"),
            }
            if let Some(meanings) = &test.meanings {
                assert_eq!(
                    readings.meanings,
                    meanings.iter().map(|it| grammar.meaning(it)).collect(),
                    "{place}"
                );
            }
            passed += 1;
        }
    }
    passed
}

#[test]
fn of_the_samples() {
    assert!(passes_the_tests_in("grammars") > 60);
}

#[test]
fn of_the_language_tests() {
    assert!(passes_the_tests_in("tests/language") > 150);
}

#[test]
fn random_grammars_have_sentences_in_every_style() {
    let mut fruitful = Vec::new();
    for seed in crate::seeds(35) {
        let random = RandomGrammar::new(seed, Discipline::Tame);
        let bag =
            Vec::from_iter(random.bag(&mut fastrand::Rng::with_seed(seed), 5).into_iter().map(|it| vec![it]));
        let candidates = Grammar::new(&random.text).candidates(&bag, None, 500);
        if candidates.is_ok_and(|it| it.parts().iter().any(|part| part.count_ones() > 2)) {
            fruitful.push(random.style);
        }
    }
    assert!(Style::ALL.iter().all(|style| fruitful.contains(style)), "{fruitful:?}");
}
