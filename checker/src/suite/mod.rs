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
use vorfeld_syntax::ast::{DeclKind, ParseTest};
use vorfeld_syntax::quote_words;

pub use comparison::{Comparison, Outline, Readings};
pub use coverage::Coverage;
pub use difference::difference;
pub use explanation::{Cause, Explanation, explain, explain_briefly, obstacle};
pub use generating::{Generated, Paraphrased, paraphrases};
pub use outcome::{Outcome, Verdict};
pub use parsing::tally;

use crate::analysis::Analysis;
use crate::compile::Test;
use crate::source::{DeclId, Declaration};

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
        match (&self.analysis.declaration(id).ast.kind, self.compiled(id)) {
            (DeclKind::Test(test), Some(Test::Parse { start, meanings })) => {
                self.run_parse(test, self.starts(start), meanings.as_deref(), budget)
            }
            (DeclKind::GenerateTest(test), Some(Test::Generate { meaning })) => {
                self.run_generation(test, meaning, budget)
            }
            _ => Outcome::new(Verdict::NotRun, "not run: the test has an error"),
        }
    }

    /// The sentence of a parse test, under the test's own start.
    pub fn parse(&mut self, id: DeclId, budget: &Budget) -> Option<Parse<'_, 'a>> {
        let (DeclKind::Test(ParseTest { sentence, .. }), Some(Test::Parse { start, .. })) =
            (&self.analysis.declaration(id).ast.kind, self.compiled(id))
        else {
            return None;
        };
        let starts = self.starts(start);
        Some(self.parser.parse(&sentence.text(), starts, budget))
    }

    fn compiled(&self, id: DeclId) -> Option<&'a Test> {
        self.analysis.compiled(id)?.test.as_deref()
    }

    fn starts(&self, own: &'a Option<Vec<Start>>) -> &'a [Start] {
        own.as_deref().unwrap_or(&self.analysis.grammar().starts)
    }
}

/// What a test is called in a list: `"dat jan slaapt"`, `*"dat slaapt jan"` or `generate sleep(john)`.
pub fn label(test: Declaration, analysis: &Analysis) -> String {
    match &test.ast.kind {
        DeclKind::Test(test) => {
            format!("{}{}", if test.starred { "*" } else { "" }, quote_words(&test.sentence.text()))
        }
        DeclKind::GenerateTest(generate) => {
            let meaning = analysis.text(test.place(generate.meaning.span));
            format!("generate {}", meaning.split_whitespace().collect::<Vec<_>>().join(" "))
        }
        _ => String::new(),
    }
}

/// At most so many characters of a text, for a message.
fn shortened(text: &str, characters: usize) -> String {
    match text.char_indices().nth(characters) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.into(),
    }
}
