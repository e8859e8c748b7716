//! The checker and the engine, seen from outside.

use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use vorfeld_checker::{Analysis, Disk};
use vorfeld_engine::{Budget, Parser};

use crate::naive::Readings;

pub struct Engine<'a> {
    analysis: &'a Analysis,
    /// One for all sentences, so that what it remembers between them is tested too.
    parser: RefCell<Parser<'a>>,
    /// Takes the shortcuts for large charts, which must change no count.
    eager: RefCell<Parser<'a>>,
    budget: Budget,
}

#[derive(Debug)]
pub struct Parsed {
    pub count: String,
    /// Those that were unpacked, with their meanings as the engine writes them.
    pub listed: Readings,
}

/// Checks a grammar, given by its path in the repository.
pub fn check(file: impl AsRef<Path>) -> Arc<Analysis> {
    vorfeld_checker::check(Path::new(env!("CARGO_MANIFEST_DIR")).join(file), &Disk).unwrap()
}

impl<'a> Engine<'a> {
    /// The budget is one of edges, so that results do not depend on the unifier's speed.
    pub fn new(analysis: &'a Analysis, edges: usize) -> Self {
        let budget = Budget { edges, time: Duration::from_secs(120), ..Budget::default() };
        let grammar = analysis.grammar();
        Engine { analysis, parser: Parser::new(grammar).into(), eager: Parser::eager(grammar).into(), budget }
    }

    /// Unpacks at most `most` readings. `None` if the budget runs out.
    pub fn parse(&self, sentence: &str, most: usize) -> Option<Parsed> {
        let mut parser = self.parser.borrow_mut();
        let mut parse = parser.parse(sentence, &self.analysis.grammar().starts, &self.budget);
        let (count, mut listed) = (parse.count().to_string(), Readings::default());
        for reading in std::iter::from_fn(|| parse.next_reading()).take(most) {
            listed.count += 1;
            listed.waiting += usize::from(reading.waiting);
            listed.meanings.extend(reading.meaning.map(String::from));
        }
        if parse.stopped().is_some() {
            return None;
        }
        let mut eager = self.eager.borrow_mut();
        let other = eager.parse(sentence, &self.analysis.grammar().starts, &self.budget);
        if other.stopped().is_none() {
            assert_eq!(other.count().to_string(), count, "{sentence}");
        }
        Some(Parsed { count, listed })
    }

    /// `None` if the budget runs out.
    pub fn generate(&self, meaning: &str) -> Option<Vec<String>> {
        self.generate_some(meaning, usize::MAX)
    }

    /// Whether the generator finds all derivations within the budget, and they are finitely many.
    pub fn has_finitely_many_sentences(&self, meaning: &str) -> bool {
        let (grammar, meaning) = (self.analysis.grammar(), self.analysis.term(meaning).expect(meaning));
        let generation = vorfeld_engine::generate(grammar, &meaning, &grammar.starts, &self.budget);
        generation.derivations().is_some_and(|count| !count.is_infinite())
    }

    pub fn generate_some(&self, meaning: &str, most: usize) -> Option<Vec<String>> {
        let meaning = self.analysis.term(meaning).expect(meaning);
        let grammar = self.analysis.grammar();
        let mut generation = vorfeld_engine::generate(grammar, &meaning, &grammar.starts, &self.budget);
        let sentences = generation.by_ref().take(most).collect();
        generation.stopped().is_none().then_some(sentences)
    }
}
