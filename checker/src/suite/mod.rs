//! Runs a grammar's tests and words their results, for the editor and the terminal alike.

mod accept;
mod blame;
mod comparison;
mod coverage;
mod difference;
mod explanation;
mod generating;
mod outcome;
mod parsing;

use std::sync::Arc;

use vorfeld_engine::{Budget, Parse, Parser, Start};

pub use comparison::{Comparison, ReadingSummary, Readings};
pub use coverage::Coverage;
pub use difference::difference;
pub use explanation::{Cause, Explanation, brief, explain, explain_briefly, obstacle};
pub use generating::{Generated, Paraphrased, missing_semantics, paraphrases, sentences_for};
pub use outcome::{Outcome, Verdict};
pub use parsing::tally;

use crate::analysis::Analysis;
use crate::compile::CompiledTest;
use crate::repair::{EFFORT, Repairer};
pub use crate::repair::{Example, Expectation};
use crate::source::{DeclId, Place, TestCase};

/// The edits of a repair, and the grammar with them if they break nothing.
type Verified = (Vec<(Place, String)>, Option<Arc<Analysis>>);

/// Keeps a parser, which gets faster with use, and the repairs that it has found. Each thread needs its own.
pub struct Runner<'a> {
    analysis: &'a Analysis,
    parser: Parser<'a>,
    /// Whether a failure is explained.
    explains: bool,
    /// Sentences that are evidence for a repair, beside the grammar's own tests.
    suite: Vec<Example>,
    effort: usize,
    repairer: Option<Repairer<'a>>,
    verified: Vec<Verified>,
}

impl<'a> Runner<'a> {
    pub fn new(analysis: &'a Analysis) -> Self {
        Runner::with_suite(analysis, Vec::new())
    }

    /// A repair must agree with these sentences too.
    pub fn with_suite(analysis: &'a Analysis, suite: Vec<Example>) -> Self {
        let parser = Parser::new(analysis.grammar());
        Runner {
            analysis,
            parser,
            explains: true,
            suite,
            effort: EFFORT,
            repairer: None,
            verified: Vec::new(),
        }
    }

    /// Searches several times as long for a repair, as befits a question that was asked outright.
    pub fn thorough(self) -> Self {
        Runner { effort: 6 * EFFORT, ..self }
    }

    /// A runner that says only whether a test passes.
    pub fn terse(analysis: &'a Analysis) -> Self {
        Runner { explains: false, ..Runner::new(analysis) }
    }

    /// Each test has the whole budget.
    pub fn run(&mut self, id: DeclId, budget: &Budget) -> Outcome {
        match (self.analysis.declaration(id).test(), self.compiled(id)) {
            (
                Some(TestCase::Parse { sentence, is_starred, count }),
                Some(CompiledTest::Parse { start, meanings }),
            ) => {
                let count = if is_starred { Some("0") } else { count };
                let example = Example { sentence: sentence.text, expectation: Expectation::Test(id) };
                self.run_parse(&example, self.starts(start), count, meanings.as_deref(), budget)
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
