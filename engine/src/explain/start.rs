//! The cause for words that make a phrase, but not one that fits `start`.

use std::sync::Arc;

use super::relaxed::MAX_TREES;
use super::trial::{Diagnosis, attempt, some_trees};
use super::words::Completion;
use super::{CauseKind, Rank, listed};
use crate::forest::{Replay, Step, Tree, describe};
use crate::grammar::Start;
use crate::notation::Clash;
use crate::parse::Parser;
use crate::positions::Wide;
use crate::support::Stop;
use crate::types::ValueType;
use crate::unification::{Cell, Origin, Unifier};

struct Refusal {
    /// The rank of the cause, and then the number of clashes.
    distance: (Rank, usize),
    message: String,
    sites: Vec<(Origin, String)>,
    values: Vec<(String, Origin)>,
}

impl Diagnosis<'_> {
    pub fn other_start(&mut self, completion: Option<&Completion>) -> Result<(), Stop> {
        let mut unifier = Unifier::new(&self.grammar.signature, &[]);
        let anything = unifier.fresh(ValueType::Type(self.grammar.signature.top()));
        let Ok(structure) = unifier.freeze(&[anything]) else { return Ok(()) };
        let open = [Start { structure: Arc::new(structure), origin: Origin::NONE }];
        let Parser { chart, automaton, .. } = &mut self.parser;
        attempt(chart, automaton, (&self.words, None, None), &open, &self.meter)?;
        let mut nearest: Option<Refusal> = None;
        for mut tree in some_trees(&self.parser.chart, &self.parser.automaton, MAX_TREES / 4) {
            let root = tree.0.len() - 1;
            for start in 0..self.starts.len().min(MAX_TREES / 4) {
                tree.0[root].step = Step::Start(start);
                let Some(replay) = self.replay_leniently(&tree)? else { continue };
                let refusal = self.refusal(&tree, &replay, start);
                if nearest.as_ref().is_none_or(|nearest| refusal.distance < nearest.distance) {
                    nearest = Some(refusal);
                }
            }
        }
        if let Some(Refusal { distance: (rank, _), message, sites, values }) = nearest {
            let advice = completion.map(|completion| format!(" {}", completion.advice)).unwrap_or_default();
            let all = Wide::of(0..self.words.len());
            self.report_values(values, |this| {
                this.report(rank, CauseKind::Start, message + &advice, all, sites)
            });
        }
        Ok(())
    }

    fn refusal(&self, tree: &Tree, replay: &Replay, start: usize) -> Refusal {
        let (unifier, sign) = (&self.unifier, replay.root());
        let mut sites = vec![(self.starts[start].origin, "the start".to_string())];
        let (mut wanted, mut found, mut rank) = (Vec::new(), Vec::new(), Rank::Start);
        let mut category = describe::category(unifier, self.grammar, sign);
        let category_path =
            self.grammar.signature.path_name(&describe::category_path(unifier, self.grammar, sign));
        let mut values = Vec::new();
        for &pair in &unifier.clashes {
            let Clash { path, values: [(theirs, asked), (own, origin)], .. } =
                Clash::new(unifier, &[sign], pair, &[]);
            let at =
                |value: &str| if path.is_empty() { value.to_string() } else { format!("{path}: {value}") };
            if matches!(unifier.cell(pair.1), Cell::Cons(..)) {
                rank = Rank::Unsaturated;
            }
            values.push((at(&own), origin));
            wanted.push(at(&theirs));
            sites.push((asked, format!("{}, from the start", at(&theirs))));
            sites.push((
                origin,
                format!("{}, from {}", at(&own), self.name(tree, unifier.source_of(pair.1).owner as usize).0),
            ));
            if path == category_path {
                category = own;
            } else {
                found.push(at(&own));
            }
        }
        let with = if found.is_empty() { String::new() } else { format!(" with {}", listed(found, "and")) };
        let but = if wanted.is_empty() {
            "the start's goals do not hold".into()
        } else {
            format!("the start wants {}", listed(wanted, "and"))
        };
        let message = format!("The words make a phrase of category {category}{with}, but {but}.");
        Refusal { distance: (rank, unifier.clashes.len()), message, sites, values }
    }
}
