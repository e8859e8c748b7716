//! Runs a grammar's tests and words their results, for the editor and the terminal alike.

mod accept;
mod comparison;
mod coverage;
mod difference;
mod explanation;
mod generating;
mod outcome;
mod parsing;

use vorfeld_engine::{Budget, Parse, Parser, Start};

pub use comparison::{Comparison, ReadingSummary, Readings};
pub use coverage::Coverage;
pub use difference::difference;
pub use explanation::{Cause, Explanation, explain, explain_briefly, obstacle};
pub use generating::{Generated, Paraphrased, paraphrases, sentences_for};
pub use outcome::{Outcome, Verdict};
pub use parsing::tally;

use crate::analysis::Analysis;
use crate::compile::CompiledTest;
use crate::source::{DeclId, TestCase};

/// Keeps a parser, which gets faster with use. Each thread needs its own.
pub struct Runner<'a> {
    analysis: &'a Analysis,
    parser: Parser<'a>,
}

impl<'a> Runner<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Runner { analysis, parser: Parser::new(analysis.grammar()) }
    }

    /// Each test has the whole budget.
    pub fn run(&mut self, id: DeclId, budget: &Budget) -> Outcome {
        match (self.analysis.declaration(id).test(), self.compiled(id)) {
            (
                Some(TestCase::Parse { sentence, is_starred, count }),
                Some(CompiledTest::Parse { start, meanings }),
            ) => {
                let count = if is_starred { Some("0") } else { count };
                self.run_parse(&sentence.text, self.starts(start), count, meanings.as_deref(), budget)
            }
            (Some(TestCase::Generate { sentences, .. }), Some(CompiledTest::Generate { meaning })) => {
                self.run_generation(meaning, sentences.into_iter().map(|it| it.text).collect(), budget)
            }
            _ => Outcome::new(Verdict::NotRun, "not run: the test has an error"),
        }
    }

    /// Parses the sentence of a test, with the test's own start if it has one.
    pub fn parse(&mut self, id: DeclId, budget: &Budget) -> Option<Parse<'_, 'a>> {
        let (Some(TestCase::Parse { sentence, .. }), Some(CompiledTest::Parse { start, .. })) =
            (self.analysis.declaration(id).test(), self.compiled(id))
        else {
            return None;
        };
        let starts = self.starts(start);
        Some(self.parser.parse(&sentence.text, starts, budget))
    }

    fn compiled(&self, id: DeclId) -> Option<&'a CompiledTest> {
        self.analysis.compiled(id)?.test.as_deref()
    }

    fn starts(&self, own: &'a Option<Vec<Start>>) -> &'a [Start] {
        own.as_deref().unwrap_or(&self.analysis.grammar().starts)
    }
}

/// At most so many characters of a text, for a message.
fn shortened(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
