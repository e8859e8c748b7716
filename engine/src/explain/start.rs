//! The cause for words that make a phrase, but not one that fits `start`.

use std::sync::Arc;

use super::clash::{described, has_members};
use super::trial::{Diagnosis, some_trees};
use super::words::Completion;
use super::{Cause, CauseKind, Rank, listed};
use crate::forest::{Replay, Step, Tree, describe};
use crate::grammar::Start;
use crate::notation::Clash;
use crate::support::Stop;
use crate::types::ValueType;
use crate::unification::{Origin, Unifier};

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
        let (leaves, most) = (self.leaves.clone(), self.most_trees() / 4);
        // It costs no more than the sentence's own parse, whatever the other trials have left.
        self.room = self.room.max(2 * self.own_work + 10_000);
        self.fill_own(self.words.len(), &leaves, &open)?;
        let mut nearest: Option<Refusal> = None;
        for mut tree in some_trees(&self.parser.chart, &self.parser.automaton, most) {
            let root = tree.0.len() - 1;
            // A label is read off the whole sign, which a tolerated clash would spoil.
            Replay::prepare(&mut self.unifier, &tree);
            let label = self
                .grammar
                .signature
                .is_open()
                .then(|| Replay::run(&mut self.unifier, self.grammar, &open, &tree));
            let label = label
                .and_then(Result::ok)
                .map(|it| describe::category(&self.unifier, self.grammar, it.root()));
            for start in 0..self.starts.len().min(most) {
                tree.0[root].step = Step::Start(start);
                let Some(replay) = self.replay_leniently(&tree)? else { continue };
                // What the chart left out may clash further down, and that is no fault of the start.
                if replay.meetings.iter().any(|&(branch, _)| branch != root) {
                    continue;
                }
                self.note_clashes(&tree, &replay);
                let refusal = self.refusal(&tree, &replay, start, label.clone());
                if nearest.as_ref().is_none_or(|nearest| refusal.distance < nearest.distance) {
                    nearest = Some(refusal);
                }
            }
        }
        if let Some(Refusal { distance: (rank, _), message, sites, values }) = nearest {
            let advice = completion.map(|completion| format!(" {}", completion.advice)).unwrap_or_default();
            let (message, positions) = (message + &advice, (0..self.words.len()).collect());
            self.add(rank, Cause { kind: CauseKind::Start, message, positions, sites, values });
        }
        Ok(())
    }

    fn refusal(&self, tree: &Tree, replay: &Replay, start: usize, label: Option<String>) -> Refusal {
        let (unifier, sign) = (&self.unifier, replay.root());
        let (noun, is_tdl) = (self.start_noun(), unifier.signature.is_open());
        let mut sites = vec![(self.starts[start].origin, format!("the {noun}"))];
        let (mut wanted, mut found, mut rank) = (Vec::new(), Vec::new(), Rank::Start);
        let mut category = label.unwrap_or_else(|| describe::category(unifier, self.grammar, sign));
        let category_path =
            self.grammar.signature.path_name(&describe::category_path(unifier, self.grammar, sign));
        let mut values = Vec::new();
        for &pair in &unifier.clashes {
            let Clash { path, values: [(theirs, asked), (own, origin)], .. } =
                described(unifier, &[sign], pair);
            let at = |value: &str| match path.as_str() {
                "" => value.to_string(),
                _ if is_tdl => format!("{path} {value}"),
                _ => format!("{path}: {value}"),
            };
            if has_members(unifier, pair.1) == Some(true) {
                // In TDL no word is added on trial, so this is how a missing argument shows.
                rank = if is_tdl { Rank::MissingWord } else { Rank::Unsaturated };
            }
            values.push((at(&own), origin));
            wanted.push(at(&theirs));
            sites.push((asked, format!("{}, from the {noun}", at(&theirs))));
            sites.push((
                origin,
                format!("{}, from {}", at(&own), self.name(tree, unifier.source_of(pair.1).owner as usize).0),
            ));
            if path == category_path && !is_tdl {
                category = own;
            } else {
                found.push(at(&own));
            }
        }
        let with = if found.is_empty() { String::new() } else { format!(" with {}", listed(found, "and")) };
        let but = if wanted.is_empty() {
            format!("the {noun}'s goals do not hold")
        } else {
            format!("the {noun} wants {}", listed(wanted, "and"))
        };
        let message = format!("The words make a phrase of category {category}{with}, but {but}.");
        Refusal { distance: (rank, unifier.clashes.len()), message, sites, values }
    }
}
