//! The proof that parsing and generation end, and the other checks that need the grammar's real categories.
//! `docs/termination.md` gives the argument.
//!
//! Entries are grouped into classes (`lexicon`). Each class and rule is profiled on its own (`survey`). The
//! `chart` builds all categories as finite `shape`s, `loops` finds its cycles, and `judge` says whose they are.
//! The files beside this folder put that `verdict` into words, through a `report`.

mod chart;
mod context;
mod descent;
mod entry;
mod judge;
mod knowledge;
mod lexicon;
mod loops;
mod outline;
mod reasons;
mod refine;
mod report;
mod rule;
mod shape;
mod size;
mod skeleton;
mod summary;
mod survey;
mod unfilled;
mod verdict;
mod words;

use rustc_hash::FxHashSet;
use vorfeld_engine::Symbol;

pub(crate) use chart::Maker;
pub(crate) use report::{EntryCase, RuleCase, with_field};
pub(crate) use rule::is_left_to_entry;
pub(crate) use size::GROWS;
pub(crate) use verdict::{Danger, Loop};
pub(crate) use words::Placed;

use self::context::Context;
use self::lexicon::{ClassKey, Lexicon};
use self::report::Report;
use self::survey::{Survey, tested_symbols};
use self::verdict::Verdict;
use crate::checks::{head_not_shared, termination_relation};
use crate::compile::Compilation;
use crate::diagnostic::Diagnostic;

/// A class goes when its only entry is half typed or has a typo, and is back soon after.
const VERDICTS_KEPT: usize = 4;

/// Keeps what it has proved for as long as the rules and the classes of entries stay the same.
#[derive(Default)]
pub(crate) struct Prover {
    lexicon: Lexicon,
    /// The ids of the rules, relations and starts, and the symbols that they test.
    syntax: Vec<u64>,
    tested: FxHashSet<Symbol>,
    /// For these rules with each of the latest lists of classes, the latest first.
    verdicts: Vec<(Vec<ClassKey>, Verdict)>,
    /// For each rule, a `head` path that it does not share.
    unshared: Vec<Option<usize>>,
}

impl Prover {
    pub(crate) fn check(&mut self, compilation: &Compilation) -> Vec<Diagnostic> {
        let (mut rules, mut syntax) = (Vec::new(), Vec::new());
        for (decl, compiled) in compilation.phrasal().filter(|(_, compiled)| compiled.orders.is_empty()) {
            syntax.push(compiled.id);
            rules.extend(compiled.rules.iter().map(|_| decl));
        }
        let grammar = compilation.without_entries();
        let mut context = Context::new(grammar);
        if syntax != self.syntax {
            self.verdicts.clear();
            (self.syntax, self.tested) = (syntax, tested_symbols(&context));
            self.unshared = grammar
                .rules
                .iter()
                .map(|rule| head_not_shared::unshared(grammar, rule, rule.head))
                .collect();
        }
        context.tested.clone_from(&self.tested);
        let classes = self.lexicon.classify(&mut context, compilation);
        let verdict = match self.verdicts.iter().position(|(keys, _)| *keys == classes.keys) {
            Some(known) => self.verdicts.remove(known),
            None => {
                let survey =
                    Survey::new(&context, classes.first.iter().map(|first| &**first.entry).collect());
                (classes.keys.clone(), refine::prove(&survey))
            }
        };
        self.verdicts.insert(0, verdict);
        self.verdicts.truncate(VERDICTS_KEPT);
        let report = Report::new(compilation, &context, &self.verdicts[0].1, &classes.first, &rules);
        let mut diagnostics = report.on_entries(&classes);
        diagnostics.extend(report.on_rules(&self.unshared));
        diagnostics.extend(termination_relation::check(compilation));
        diagnostics
    }
}
