//! Causes found by parsing with one violation allowed: a clash, a repeated marker, or a missing phrase.

use super::trial::{Diagnosis, some_trees};
use super::words::Completion;
use super::{CauseKind, Rank, capitalized};
use crate::forest::{Branch, Replay, Step, Stutter, Tree, describe};
use crate::grammar::{Leaf, Seed};
use crate::notation;
use crate::parse::Chart;
use crate::positions::Wide;
use crate::rules::{Automaton, Leniency, Marks};
use crate::support::Stop;
use crate::types::{Feature, ValueType};
use crate::unification::{Cell, Node, Origin, Unifier};

/// A phrase that a word or a rule requires and the sentence lacks.
struct MissingPhrase {
    who: String,
    origin: Origin,
    is_selected: bool,
    what: String,
    positions: Wide,
}

impl Diagnosis<'_> {
    /// The number of derivations of a relaxed parse that are examined. Fewer, where signs are large.
    pub fn most_trees(&self) -> usize {
        if self.grammar.signature.is_open() { 64 } else { 200 }
    }

    pub fn stutters(&mut self) -> Result<(), Stop> {
        let is_marker = |leaf: &Leaf| Marks::of(leaf.seed, self.grammar.lexicon()).marker.is_some();
        // A marker that is spoken once can apply only once.
        let repeats = |leaf: &Leaf| {
            let is_other = |other: &Leaf| is_marker(other) && other.starts != leaf.starts;
            is_marker(leaf) && (leaf.starts.is_empty() || self.leaves.iter().any(is_other))
        };
        if self.leaves.iter().any(repeats) { self.relax(Leniency::Missing) } else { Ok(()) }
    }

    pub fn relax(&mut self, leniency: Leniency) -> Result<(), Stop> {
        self.parse_leniently(leniency, None).map(drop)
    }

    pub fn missing_phrases(&mut self, completion: Option<&Completion>, surplus: &[Wide]) -> Result<(), Stop> {
        let lacks = self.parse_leniently(Leniency::Missing, Some(Seed::Missing))?;
        self.report_lacks(lacks, completion, surplus);
        Ok(())
    }

    /// Reports stutters and clashes, and returns what is lacking.
    fn parse_leniently(
        &mut self,
        leniency: Leniency,
        further: Option<Seed>,
    ) -> Result<Vec<MissingPhrase>, Stop> {
        let (mut chart, mut automaton) = (Chart::default(), Automaton::lenient(self.grammar, leniency));
        let mut leaves = self.leaves.clone();
        leaves.extend(further.map(|seed| Leaf { seed, starts: Default::default() }));
        if !self.has_room()
            || !self.fill((&mut chart, &mut automaton), (self.words.len(), &leaves), self.starts)?
        {
            return Ok(Vec::new());
        }
        let (mut lacks, mut clashes) = (Vec::new(), Vec::new());
        for tree in some_trees(&chart, &automaton, self.most_trees()) {
            let Some(replay) = self.replay_leniently(&tree)? else { continue };
            let is_missing =
                |branch: &Branch| matches!(&branch.step, Step::Leaf(leaf) if leaf.seed == Seed::Missing);
            match (tree.0.iter().position(is_missing), replay.stutters.first()) {
                (Some(leaf), _) => lacks.extend(self.lack(&tree, &replay, leaf)),
                (_, Some(&stutter)) => self.stutter(&tree, &replay, stutter),
                _ => clashes.extend(self.clash(&tree, &replay)),
            }
        }
        self.report_clashes(clashes);
        Ok(lacks)
    }

    fn stutter(&mut self, tree: &Tree, replay: &Replay, stutter: Stutter) {
        let is_marker = |leaf: usize| matches!(&tree.0[leaf].step, Step::Leaf(leaf) if Marks::of(leaf.seed, self.grammar.lexicon()).marker.is_some());
        let mut seed = stutter.selected;
        let is_bare =
            |at: usize| matches!(&tree.0[at].step, Step::Leaf(leaf) if matches!(leaf.seed, Seed::Bare(_)));
        while let Step::Rule(_) = tree.0[seed].step {
            let daughters = &tree.0[seed].daughters;
            let head = daughters[tree.0[seed].head];
            let is_pending = is_marker(self.lexical_head(tree, head))
                && replay.covers[head] == replay.covers[self.lexical_head(tree, head)];
            let sister = daughters.iter().copied().find(|&at| at != head && !is_bare(at));
            seed = sister.filter(|_| is_pending).unwrap_or(head);
        }
        let marker = self.lexical_head(tree, stutter.marker);
        let ((marker_name, marker_site), (seed_name, seed_site)) =
            (self.name(tree, marker), self.name(tree, seed));
        let message = format!(
            "The marker {marker_name} would apply twice to the seed {seed_name}, and a marker applies to a seed only once."
        );
        let sites = vec![(marker_site, "the marker".into()), (seed_site, "the seed".into())];
        self.report(
            Rank::Stutter,
            CauseKind::Stutter,
            message,
            replay.covers[marker] | replay.covers[seed],
            sites,
        );
    }

    fn lack(&self, tree: &Tree, replay: &Replay, leaf: usize) -> Option<MissingPhrase> {
        let mother = tree.0.iter().position(|branch| branch.daughters.contains(&leaf))?;
        let (unifier, wanted) = (&self.unifier, self.unifier.resolve(replay.signs[leaf]));
        let selects = |&&sister: &&usize| {
            let mut lists = self
                .grammar
                .valence_paths
                .iter()
                .filter_map(|path| unifier.follow(replay.signs[sister], path));
            lists.any(|list| unifier.members(list).0.contains(&wanted))
        };
        let selector =
            tree.0[mother].daughters.iter().find(selects).map(|&sister| self.lexical_head(tree, sister));
        let (who, origin) = self.name(tree, selector.unwrap_or(mother));
        let positions = replay.covers[selector.unwrap_or(mother)];
        let who = if selector.is_some() || positions.is_empty() {
            who
        } else {
            format!("{who}, with {},", self.quote(positions))
        };
        (mother + 1 < tree.0.len()).then(|| MissingPhrase {
            who,
            origin,
            is_selected: selector.is_some(),
            what: self.summary(unifier, wanted),
            positions,
        })
    }

    fn report_lacks(
        &mut self,
        mut lacks: Vec<MissingPhrase>,
        completion: Option<&Completion>,
        surplus: &[Wide],
    ) {
        const MAX_SHOWN: usize = 3;
        // What a word selects is really needed; a rule that would accept anything proves little.
        if lacks.iter().any(|lack| lack.is_selected) {
            lacks.retain(|lack| lack.is_selected);
        }
        lacks.sort_by_key(|lack| (lack.positions.len(), lack.positions.start()));
        let mut shown: Vec<MissingPhrase> = Vec::new();
        for lack in lacks {
            if shown.len() < MAX_SHOWN && shown.iter().all(|known| known.who != lack.who) {
                shown.push(lack);
            }
        }
        let verb = |lack: &MissingPhrase| if lack.is_selected { "still selects" } else { "still needs" };
        let reasons: Vec<String> =
            shown.iter().map(|lack| format!("{} {} {}", lack.who, verb(lack), lack.what)).collect();
        let reason =
            if shown.is_empty() { "A word is missing".into() } else { capitalized(&reasons.join(", or ")) };
        let mut sites: Vec<_> =
            shown.iter().map(|lack| (lack.origin, format!("{} {}", verb(lack), lack.what))).collect();
        let positions = shown.iter().fold(Wide::EMPTY, |all, lack| all | lack.positions);
        match completion {
            Some(completion) => {
                sites.extend(self.entry_sites(completion.seeds.iter().copied()));
                let mut message = format!("{reason}. {}", completion.advice);
                if !surplus.is_empty() {
                    message += &format!(" Or else there is no place for {}.", self.either(surplus));
                }
                let rank = if shown.iter().any(|lack| lack.is_selected) {
                    Rank::MissingArgument
                } else {
                    Rank::MissingWord
                };
                self.report(
                    rank,
                    CauseKind::MissingArgument,
                    message,
                    positions | completion.neighbours,
                    sites,
                );
            }
            None if shown.is_empty() => {}
            None => self.report(
                Rank::MissingPhrase,
                CauseKind::MissingArgument,
                format!("{reason}."),
                positions,
                sites,
            ),
        }
    }

    /// A sign by its type and its simple values, such as `[cat: np, case: acc]`.
    fn summary(&self, unifier: &Unifier, sign: Node) -> String {
        let signature = unifier.signature;
        let mut open = vec![(sign, Vec::new())];
        let mut values = Vec::new();
        while let Some((node, path)) = open.pop() {
            let Cell::Typed(ty, features) = unifier.cell(node) else { continue };
            if path.last().is_some_and(|&feature| signature.value_type(feature) != ValueType::Type(ty)) {
                values.push(format!("{}: {}", signature.path_name(&path), signature.type_name(ty)));
            }
            let below = unifier.links[features.range()]
                .iter()
                .rev()
                .filter(|link| path.len() < 3 && !Feature(link.key).is_record());
            open.extend(below.map(|link| (link.node, [&path[..], &[Feature(link.key)]].concat())));
        }
        let name = describe::category_path(unifier, self.grammar, sign)
            .is_empty()
            .then(|| notation::sketch(unifier, sign));
        name.into_iter()
            .chain((!values.is_empty()).then(|| format!("[{}]", values.join(", "))))
            .collect::<Vec<_>>()
            .join(" ")
    }
}
