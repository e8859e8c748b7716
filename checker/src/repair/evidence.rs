//! The other tests: which of them pass, and which declarations they rely on.

use std::collections::BTreeSet;

use vorfeld_engine::{Budget, Licence, Meaning, Parse, Parser, Start};

use super::dependencies::{Declarations, Dependencies};
use crate::compile::{Compilation, CompiledTest};
use crate::source::{DeclId, TestCase};

/// A sentence, and what the grammar should make of it.
#[derive(Clone, Debug)]
pub struct Example {
    pub sentence: String,
    pub expectation: Expectation,
}

#[derive(Clone, Debug)]
pub enum Expectation {
    /// What this test of the grammar says.
    Test(DeclId),
    Grammatical,
    Ungrammatical,
    /// It is a phrase that fits one of these.
    Phrase(Vec<Start>),
}

/// What a grammar makes of an example.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Finding {
    pub has_reading: bool,
    pub holds: bool,
    /// It reached a limit. It then does not hold.
    pub is_stopped: bool,
}

pub(super) struct Witness {
    pub example: Example,
    pub result: Finding,
    /// What its readings use, and what its words could.
    pub used: Declarations,
    pub reachable: Declarations,
    /// Whether the lexicon has at least a stem for each of its words. If not, no repair can help it.
    pub is_spelled: bool,
    /// What its parse took, as [`work`] counts.
    pub work: usize,
}

/// Roughly what a parser has done so far, in microseconds.
pub(super) fn work(grammar: &Compilation, parser: &Parser) -> usize {
    let done = parser.statistics();
    (done.edges / 4 + done.unifications * if grammar.is_tdl() { 25 } else { 3 }) as usize
}

impl Example {
    /// The tests of a grammar that parse a sentence.
    pub fn all_of(grammar: &Compilation) -> Vec<Example> {
        grammar
            .tests()
            .filter(|(_, compiled)| compiled.is_some())
            .filter_map(|(decl, _)| Example::of(grammar, decl.id))
            .collect()
    }

    pub fn of(grammar: &Compilation, test: DeclId) -> Option<Example> {
        let TestCase::Parse { sentence, .. } = grammar.declaration(test).test()? else { return None };
        Some(Example { sentence: sentence.text, expectation: Expectation::Test(test) })
    }

    pub fn is_starred(&self, grammar: &Compilation) -> bool {
        match self.expectation {
            Expectation::Test(id) => {
                matches!(grammar.declaration(id).test(), Some(TestCase::Parse { is_starred, count, .. }) if is_starred || count == Some("0"))
            }
            Expectation::Ungrammatical => true,
            Expectation::Grammatical | Expectation::Phrase(_) => false,
        }
    }

    pub(super) fn is(&self, other: &Example) -> bool {
        match (&self.expectation, &other.expectation) {
            (Expectation::Test(own), Expectation::Test(other)) => own == other,
            (Expectation::Phrase(_), _) | (_, Expectation::Phrase(_)) => false,
            _ => self.sentence == other.sentence,
        }
    }

    fn compiled<'a>(&self, grammar: &'a Compilation) -> Option<&'a CompiledTest> {
        let Expectation::Test(id) = self.expectation else { return None };
        grammar.compiled(id)?.test.as_deref()
    }

    pub(crate) fn starts<'a>(&'a self, grammar: &'a Compilation) -> &'a [Start] {
        match (&self.expectation, self.compiled(grammar)) {
            (Expectation::Phrase(starts), _) | (_, Some(CompiledTest::Parse { start: Some(starts), .. })) => {
                starts
            }
            _ => &grammar.grammar().starts,
        }
    }

    pub(super) fn run(&self, grammar: &Compilation, parser: &mut Parser, budget: &Budget) -> Finding {
        self.judge(grammar, &mut parser.parse(&self.sentence, self.starts(grammar), budget))
    }

    fn judge(&self, grammar: &Compilation, parse: &mut Parse) -> Finding {
        let has_reading = !parse.count().is_zero();
        let mut holds = has_reading != self.is_starred(grammar);
        if let Expectation::Test(id) = self.expectation
            && let Some(TestCase::Parse { count: Some(count), .. }) = grammar.declaration(id).test()
        {
            holds &= parse.count().to_string() == count;
        }
        if let Some(CompiledTest::Parse { meanings: Some(wanted), .. }) =
            self.compiled(grammar).filter(|_| holds)
        {
            let wanted: BTreeSet<String> = wanted
                .iter()
                .filter_map(|it| Meaning::of(grammar.grammar(), it).ok())
                .map(String::from)
                .collect();
            let mut found = BTreeSet::new();
            while let Some(meaning) = parse.next_meaning().flatten().filter(|_| found.is_subset(&wanted)) {
                found.insert(String::from(meaning));
            }
            holds = found == wanted;
        }
        let is_stopped = parse.stopped().is_some();
        Finding { has_reading, holds: holds && !is_stopped, is_stopped }
    }
}

impl Witness {
    pub fn new(
        example: Example,
        grammar: &Compilation,
        parser: &mut Parser,
        dependencies: &mut Dependencies,
        budget: &Budget,
    ) -> Witness {
        let (before, starts, engine) = (work(grammar, parser), example.starts(grammar), grammar.grammar());
        let mut parse = parser.parse(&example.sentence, starts, budget);
        let result = example.judge(grammar, &mut parse);
        let origins = parse.licences().into_iter().filter_map(|licence| match licence {
            Licence::Entry(index) => Some(engine.entries[index].origin),
            Licence::Rule(index) => Some(engine.rules[index].origin),
            Licence::LexicalRule(index) => Some(engine.lexical_rules[index].origin),
            Licence::Word => None,
        });
        let used = match result.has_reading {
            true => dependencies.of_derivation(origins.chain(starts.iter().map(|start| start.origin))),
            false => Declarations::new(),
        };
        let reachable = dependencies.of_words(parse.words());
        let is_spelled =
            parse.unknown_words().iter().all(|&at| !engine.entries_spelled_in(&parse.words()[at]).is_empty());
        Witness { work: work(grammar, parser) - before, example, result, used, reachable, is_spelled }
    }

    /// Whether it should have a reading, and has none.
    pub fn lacks_reading(&self, grammar: &Compilation) -> bool {
        !self.result.has_reading && !self.example.is_starred(grammar)
    }
}
