//! Causes that show when the grammar is let off one constraint: a clash, a stutter, a phrase that
//! is not there, the start.

use std::sync::Arc;

use super::trial::{Inquiry, attempt, some_trees};
use super::words::Completion;
use super::{CauseKind, Rank, capitalized, listed};
use crate::automaton::{Automaton, Leniency, Seed};
use crate::budget::Stop;
use crate::clause::Clash;
use crate::describe;
use crate::grammar::Start;
use crate::machine::Machine;
use crate::notation;
use crate::parse::{Chart, Parser};
use crate::positions::Wide;
use crate::replay::{Replay, Stutter};
use crate::signature::{Feature, ValueType};
use crate::structure::{Cell, Node, Origin};
use crate::tree::{Step, Tree};

/// So many derivations of a relaxed parse are looked at.
const MAX_TREES: usize = 200;

/// A phrase that a word or a rule wants in vain.
struct Lack {
    who: String,
    origin: Origin,
    is_selected: bool,
    what: String,
    positions: Wide,
}

impl Inquiry<'_> {
    fn replay_leniently(&mut self, tree: &Tree) -> Result<Option<Replay>, Stop> {
        self.meter.tick(5000 * tree.0.len())?;
        Replay::prepare(&mut self.machine, tree);
        self.machine.tolerance = usize::MAX;
        let replay = Replay::run(&mut self.machine, self.grammar, self.starts, tree).ok();
        self.machine.tolerance = 0;
        Ok(replay)
    }

    pub fn relax(&mut self, completion: Option<&Completion>) -> Result<(), Stop> {
        let mut chart = Chart::default();
        let mut lacks: Vec<Lack> = Vec::new();
        // Apart, so that the derivations of one kind do not crowd out those of the other.
        for (leniency, further) in [(Leniency::Clash, None), (Leniency::Missing, Some(Seed::Missing))] {
            let mut automaton = Automaton::lenient(self.grammar, leniency);
            attempt(&mut chart, &mut automaton, (&self.words, None, further), self.starts, &self.meter)?;
            for tree in some_trees(&chart, &automaton, MAX_TREES) {
                let Some(replay) = self.replay_leniently(&tree)? else { continue };
                let missing = tree.0.iter().position(
                    |branch| matches!(&branch.step, Step::Leaf(leaf) if leaf.seed == Seed::Missing),
                );
                match (missing, replay.stutters.first(), replay.meetings.first()) {
                    (Some(leaf), ..) => lacks.extend(self.lack(&tree, &replay, leaf)),
                    (_, Some(&stutter), _) => self.stutter(&tree, &replay, stutter),
                    (_, _, Some(&(branch, daughter))) if branch + 1 < tree.0.len() => {
                        self.clash(&tree, &replay, branch, daughter)
                    }
                    _ => {}
                }
            }
        }
        self.report_lacks(lacks, completion);
        Ok(())
    }

    fn clash(&mut self, tree: &Tree, replay: &Replay, branch: usize, daughter: usize) {
        let pair = self.machine.clashes[0];
        let Clash { path, values, .. } =
            Clash::new(&self.machine, &[replay.signs[daughter], replay.signs[branch]], pair, &[]);
        let (rule, meeting) = self.name(tree, branch);
        let (mut sides, mut sites, mut positions, mut words) = (Vec::new(), Vec::new(), Wide::EMPTY, 0);
        for (node, (value, origin)) in [pair.0, pair.1].into_iter().zip(values).rev() {
            let owner = self.machine.source_of(node).owner as usize;
            let (who, declaration) = self.name(tree, owner);
            if let Some(Step::Leaf(_)) = tree.0.get(owner).map(|branch| &branch.step) {
                positions = positions | replay.covers[owner];
                words += 1;
            }
            sides.push(format!("{value} from {who}"));
            sites.push((
                if origin == Origin::NONE { declaration } else { origin },
                format!("{value}, from {who}"),
            ));
        }
        sites.push((meeting, "they meet here".into()));
        let category = describe::category_path(&self.machine, self.grammar, replay.signs[daughter]);
        let rank = match words {
            _ if path.is_empty() || path == self.grammar.signature.path_name(&category) => {
                Rank::WrongCategory
            }
            2 => Rank::Disagreement,
            _ => Rank::Clash,
        };
        let what = if path.is_empty() { "The types do".into() } else { format!("The values of {path} do") };
        let message = format!("{what} not agree in {rule}: {}.", sides.join(", but "));
        self.report(
            rank,
            CauseKind::Clash,
            message,
            if positions.is_empty() { replay.covers[daughter] } else { positions },
            sites,
        );
    }

    fn stutter(&mut self, tree: &Tree, replay: &Replay, stutter: Stutter) {
        let is_marker = |leaf: usize| matches!(&tree.0[leaf].step, Step::Leaf(leaf) if leaf.seed.marks(self.grammar).marker.is_some());
        let mut seed = stutter.selected;
        while let Step::Rule(rule) = tree.0[seed].step {
            let (rule, daughters) = (&self.grammar.rules[rule], &tree.0[seed].daughters);
            let head = daughters[rule.head];
            let is_pending = is_marker(self.lexical_head(tree, head))
                && replay.covers[head] == replay.covers[self.lexical_head(tree, head)];
            let sister = (0..daughters.len()).find(|&at| at != rule.head && rule.words[at].is_none());
            seed = sister.filter(|_| is_pending).map_or(head, |at| daughters[at]);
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

    fn lack(&self, tree: &Tree, replay: &Replay, leaf: usize) -> Option<Lack> {
        let mother = tree.0.iter().position(|branch| branch.daughters.contains(&leaf))?;
        let (machine, wanted) = (&self.machine, self.machine.resolve(replay.signs[leaf]));
        let selects = |&&sister: &&usize| {
            let mut lists = self
                .grammar
                .valence_paths
                .iter()
                .filter_map(|path| machine.follow(replay.signs[sister], path));
            lists.any(|list| machine.members(list).0.contains(&wanted))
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
        (mother + 1 < tree.0.len()).then(|| Lack {
            who,
            origin,
            is_selected: selector.is_some(),
            what: self.summary(machine, wanted),
            positions,
        })
    }

    fn report_lacks(&mut self, mut lacks: Vec<Lack>, completion: Option<&Completion>) {
        const MAX_SHOWN: usize = 3;
        // What a word selects is really needed; a rule that would accept anything proves little.
        if lacks.iter().any(|lack| lack.is_selected) {
            lacks.retain(|lack| lack.is_selected);
        }
        lacks.sort_by_key(|lack| (lack.positions.len(), lack.positions.start()));
        let mut shown: Vec<Lack> = Vec::new();
        for lack in lacks {
            if shown.len() < MAX_SHOWN && shown.iter().all(|known| known.who != lack.who) {
                shown.push(lack);
            }
        }
        let verb = |lack: &Lack| if lack.is_selected { "still selects" } else { "still needs" };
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
                let (message, positions) =
                    (format!("{reason}. {}", completion.advice), positions | completion.neighbours);
                self.report(Rank::MissingWord, CauseKind::MissingArgument, message, positions, sites);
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
    fn summary(&self, machine: &Machine, sign: Node) -> String {
        let signature = machine.signature;
        let mut open = vec![(sign, Vec::new())];
        let mut values = Vec::new();
        while let Some((node, path)) = open.pop() {
            let Cell::Typed(ty, features) = machine.cell(node) else { continue };
            if path.last().is_some_and(|&feature| signature.value_type(feature) != ValueType::Type(ty)) {
                values.push(format!("{}: {}", signature.path_name(&path), signature.type_name(ty)));
            }
            let below = machine.links[features.range()].iter().rev().filter(|_| path.len() < 3);
            open.extend(below.map(|link| (link.node, [&path[..], &[Feature(link.key)]].concat())));
        }
        let name = describe::category_path(machine, self.grammar, sign)
            .is_empty()
            .then(|| notation::sketch(machine, sign));
        name.into_iter()
            .chain((!values.is_empty()).then(|| format!("[{}]", values.join(", "))))
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// Sees whether the words make a phrase that only the start refuses.
    pub fn other_start(&mut self, completion: Option<&Completion>) -> Result<(), Stop> {
        let mut machine = Machine::new(&self.grammar.signature, &[]);
        let anything = machine.fresh(ValueType::Type(self.grammar.signature.top()));
        let Ok(structure) = machine.freeze(&[anything]) else { return Ok(()) };
        let open = [Start { structure: Arc::new(structure), origin: Origin::NONE }];
        let Parser { chart, automaton, .. } = &mut self.parser;
        attempt(chart, automaton, (&self.words, None, None), &open, &self.meter)?;
        let mut nearest: Option<((Rank, usize), String, Vec<(Origin, String)>)> = None;
        for mut tree in some_trees(&self.parser.chart, &self.parser.automaton, MAX_TREES / 4) {
            let root = tree.0.len() - 1;
            for start in 0..self.starts.len().min(MAX_TREES / 4) {
                tree.0[root].step = Step::Start(start);
                let Some(replay) = self.replay_leniently(&tree)? else { continue };
                let (message, sites, rank) = self.refusal(&tree, &replay, start);
                let cost = (rank, self.machine.clashes.len());
                if nearest.as_ref().is_none_or(|(least, ..)| cost < *least) {
                    nearest = Some((cost, message, sites));
                }
            }
        }
        if let Some(((rank, _), message, sites)) = nearest {
            let advice = completion.map(|completion| format!(" {}", completion.advice)).unwrap_or_default();
            self.report(rank, CauseKind::Start, message + &advice, Wide::of(0..self.words.len()), sites);
        }
        Ok(())
    }

    fn refusal(&self, tree: &Tree, replay: &Replay, start: usize) -> (String, Vec<(Origin, String)>, Rank) {
        let (machine, sign) = (&self.machine, replay.root());
        let mut sites = vec![(self.starts[start].origin, "the start".to_string())];
        let (mut wanted, mut found, mut rank) = (Vec::new(), Vec::new(), Rank::Start);
        let mut category = describe::category(machine, self.grammar, sign);
        let category_path =
            self.grammar.signature.path_name(&describe::category_path(machine, self.grammar, sign));
        for &pair in &machine.clashes {
            let Clash { path, values: [(theirs, _), (own, origin)], .. } =
                Clash::new(machine, &[sign], pair, &[]);
            let at =
                |value: &str| if path.is_empty() { value.to_string() } else { format!("{path}: {value}") };
            if matches!(machine.cell(pair.1), Cell::Cons(..)) {
                rank = Rank::Unsaturated;
            }
            wanted.push(at(&theirs));
            sites.push((
                origin,
                format!("{}, from {}", at(&own), self.name(tree, machine.source_of(pair.1).owner as usize).0),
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
        (format!("The words make a phrase of category {category}{with}, but {but}."), sites, rank)
    }
}
