//! Describes the clashes that a relaxed derivation tolerated.

use rustc_hash::FxHashSet;

use super::trial::Diagnosis;
use super::{Blame, Cause, CauseKind, NearMiss, Rank};
use crate::forest::{Replay, Tree, describe};
use crate::notation::{self, Clash};
use crate::positions::Wide;
use crate::types::Feature;
use crate::unification::{Node, Origin, Unifier, View};

/// All the clashes of one derivation.
pub(super) struct Finding {
    pub rank: Rank,
    /// The number of independent mistakes, and then of clashes.
    pub size: (usize, usize),
    /// Breaks a tie. It is the number of mistakes in a feature that another is in too, which suggests that two
    /// phrases were taken for each other, and then the number of types that the values leave open.
    doubt: (usize, usize),
    pub cause: Cause,
}

/// The clashes between the same two words or rules, or between the same two values.
struct Mistake {
    rank: Rank,
    kind: CauseKind,
    /// The branches that the values come from, and the places where they were written.
    owners: [usize; 2],
    values: [(String, Origin); 2],
    path: String,
    instances: usize,
    message: String,
    positions: Wide,
    sites: Vec<(Origin, String)>,
}

/// Whether a list has members. `None` if the value is no list, or may be empty or not.
pub(super) fn has_members(unifier: &Unifier, node: Node) -> Option<bool> {
    let signature = unifier.signature;
    match (unifier.view(node), signature.typed_lists()) {
        (View::Nil, _) => Some(false),
        (View::Cons(..), _) => Some(true),
        (View::Typed(ty, _), Some(lists)) if signature.is_subtype(ty, lists.null) => Some(false),
        (View::Typed(ty, _), Some(lists)) => {
            signature.is_subtype(ty, signature.bearers(lists.first)).then_some(true)
        }
        _ => None,
    }
}

/// As [`Clash::new`], but typed lists are written as lists if it is their length that differs.
pub(super) fn described(unifier: &Unifier, roots: &[Node], pair: (Node, Node)) -> Clash {
    let mut clash = Clash::new(unifier, roots, pair, &[]);
    if let (Some(first), Some(second)) = (has_members(unifier, pair.0), has_members(unifier, pair.1))
        && first != second
    {
        let (empty, other) = if unifier.signature.is_open() { ("< >", "< … >") } else { ("<>", "<…>") };
        clash.values[usize::from(first)].0 = empty.into();
        clash.values[usize::from(second)].0 = other.into();
    }
    clash
}

impl Diagnosis<'_> {
    /// `None` if only the start clashes, which is a cause of its own, or if the clashes explain nothing.
    pub fn clash(&mut self, tree: &Tree, replay: &Replay) -> Option<Finding> {
        let unifier = &self.unifier;
        // A sign without a valence list of its own would select anything if it were used as a head, so such a
        // clash explains nothing.
        let borrows_valence = |&(wanted, found): &(Node, Node)| {
            let selects = |path: &Vec<Feature>| {
                unifier.follow(wanted, path).is_some_and(|list| !unifier.members(list).0.is_empty())
            };
            self.grammar
                .valence_paths
                .iter()
                .any(|path| selects(path) && unifier.follow(found, path).is_none())
        };
        let is_in_start = replay.meetings.iter().all(|&(branch, _)| branch + 1 == tree.0.len());
        if is_in_start || unifier.clashes.iter().any(borrows_valence) {
            return None;
        }
        let mut mistakes: Vec<Mistake> = Vec::new();
        for (&pair, &meeting) in unifier.clashes.iter().zip(&replay.meetings) {
            let new = self.mistake(tree, replay, pair, meeting);
            match mistakes.iter_mut().find(|known| known.includes(&new)) {
                Some(known) => known.instances += usize::from(known.names() == new.names()),
                None => mistakes.push(new),
            }
        }
        let size = (mistakes.len(), unifier.clashes.len());
        let paths: FxHashSet<&str> = mistakes.iter().map(|mistake| mistake.path.as_str()).collect();
        let types =
            unifier.clashes.iter().flat_map(|&(a, b)| [a, b]).filter_map(|node| unifier.type_of(node));
        let doubt =
            (mistakes.len() - paths.len(), types.map(|ty| unifier.signature.leaves_of(ty).len()).sum());
        self.note_clashes(tree, replay);
        let (first, worst) = (mistakes.first()?, mistakes.iter().map(|mistake| mistake.rank).max()?);
        let rank = match worst {
            Rank::Disagreement if mistakes.len() > 1 => Rank::Disagreements,
            // With several such liberties, any words make a sentence.
            Rank::WrongCategory if mistakes.len() > 1 => return None,
            Rank::Clash if size.1 > 1 => Rank::Clashes,
            _ if mistakes.len() > 1 => worst.max(Rank::Clashes),
            _ => worst,
        };
        let cause = Cause {
            kind: first.kind,
            message: mistakes.iter().map(Mistake::sentences).collect::<Vec<_>>().join(" Besides: "),
            positions: mistakes.iter().fold(Wide::EMPTY, |all, it| all | it.positions).iter().collect(),
            sites: mistakes.iter().flat_map(|mistake| mistake.sites.clone()).collect(),
            values: mistakes.iter().flat_map(|mistake| mistake.values.clone()).collect(),
        };
        Some(Finding { rank, size, doubt, cause })
    }

    fn mistake(
        &self,
        tree: &Tree,
        replay: &Replay,
        (wanted, found): (Node, Node),
        (branch, daughter): (usize, usize),
    ) -> Mistake {
        let (unifier, signature) = (&self.unifier, &*self.grammar.signature);
        let Clash { path, values: [theirs, own], .. } =
            described(unifier, &[replay.signs[daughter], replay.signs[branch]], (wanted, found));
        let (values, nodes) = ([own, theirs], [found, wanted]);
        let sources = nodes.map(|node| unifier.source_of(node).owner as usize);
        // What a unary rule makes of a word is told as that word's, unless the clash is between the two.
        let words = sources.map(|owner| self.only_word(tree, owner).filter(|_| owner != branch));
        let are_two_words = matches!(words, [Some(a), Some(b)] if a != b);
        let owners =
            if words[0] == words[1] { sources } else { [0, 1].map(|at| words[at].unwrap_or(sources[at])) };

        let (rule, meeting) = self.name(tree, branch);
        let (mut sides, mut sites, mut positions) = (Vec::new(), Vec::new(), Wide::EMPTY);
        for at in 0..2 {
            let ((value, origin), (who, declaration)) = (&values[at], self.name(tree, owners[at]));
            let by = (owners[at] != sources[at]).then(|| format!(", by {}", self.name(tree, sources[at]).0));
            positions = words[at].map_or(positions, |word| positions | replay.covers[word]);
            sides.push(format!("{value} from {who}"));
            let origin = if *origin == Origin::NONE { declaration } else { *origin };
            sites.push((origin, format!("{value}, from {who}{}", by.unwrap_or_default())));
        }
        sites.push((meeting, "they meet here".into()));
        let positions = if positions.is_empty() { replay.covers[daughter] } else { positions };

        let what = if path.is_empty() { "The types".into() } else { format!("The values of {path}") };
        let mut message = format!("{what} do not agree in {rule}: {}.", sides.join(", but "));
        let category = describe::category_path(unifier, self.grammar, replay.signs[daughter]);
        let has_features = |node: &Node| matches!(unifier.view(*node), View::Typed(_, it) if !it.is_empty());
        let (rank, kind) = match nodes.map(|node| has_members(unifier, node)) {
            [Some(own), Some(other)] if own != other && words[usize::from(other)].is_some() => {
                let (full, empty) = (usize::from(other), usize::from(own));
                let [(who, _), (other, _)] = [full, empty].map(|at| self.name(tree, owners[at]));
                let list = notation::path_to(
                    unifier,
                    &[replay.signs[owners[full]]],
                    &nodes.map(|it| unifier.resolve(it)),
                );
                let list = list.map_or(path.clone(), |(_, path)| path);
                message =
                    format!("{who} still has something on its {list}, but {other} wants that list empty.");
                (Rank::MissingPhrase, CauseKind::MissingArgument)
            }
            [Some(_), _] | [_, Some(_)] => (Rank::WrongCategory, CauseKind::Clash),
            _ if path.is_empty() || path == signature.path_name(&category) => {
                (Rank::WrongCategory, CauseKind::Clash)
            }
            _ if signature.is_open() && nodes.iter().any(has_features) => {
                (Rank::WrongCategory, CauseKind::Clash)
            }
            _ if are_two_words => (Rank::Disagreement, CauseKind::Clash),
            _ => (Rank::Clash, CauseKind::Clash),
        };
        Mistake { rank, kind, owners, values, path, instances: 1, message, positions, sites }
    }

    /// Notes the derivation that the unifier holds as a near miss.
    pub fn note_clashes(&mut self, tree: &Tree, replay: &Replay) {
        let unifier = &self.unifier;
        if self.blame != Blame::Grammar || unifier.clashes.is_empty() {
            return;
        }
        let mut near_miss = NearMiss { licences: self.licences(tree), is_whole: true, ..NearMiss::default() };
        let signs = replay.signs.iter().chain(replay.stems.iter().flat_map(|(_, signs)| signs));
        for &pair in &unifier.clashes {
            near_miss.clashes.push(described(unifier, &[], pair).values);
        }
        let (a, b) = unifier.clashes[0];
        let targets = [unifier.resolve(a), unifier.resolve(b)];
        for (_, path) in signs.filter_map(|&sign| notation::path_to(unifier, &[sign], &targets)) {
            near_miss.features.extend(path.split('.').map(String::from));
        }
        near_miss.features.sort_unstable();
        near_miss.features.dedup();
        near_miss.meetings = replay.meetings.iter().map(|&(branch, _)| self.name(tree, branch).1).collect();
        self.note(near_miss);
    }

    pub fn report_clashes(&mut self, mut findings: Vec<Finding>) {
        findings.sort_by_key(|finding| (finding.size, finding.doubt));
        for Finding { rank, cause, .. } in findings {
            self.add(rank, cause);
        }
    }
}

impl Mistake {
    fn names(&self) -> [&str; 2] {
        let [a, b] = [0, 1].map(|at| self.values[at].0.as_str());
        [a.min(b), a.max(b)]
    }

    /// One wrong word clashes with each word that it agrees with, and one wrong form in several features.
    fn includes(&self, other: &Mistake) -> bool {
        let shared = other.owners.iter().filter(|owner| self.owners.contains(owner)).count();
        let has_same_source = other.values.iter().any(|value| self.values.contains(value));
        shared == 2 || (self.names() == other.names() && (shared == 1 || has_same_source))
    }

    fn sentences(&self) -> String {
        match self.instances {
            1 => self.message.clone(),
            times => format!("{} These two values clash {times} times.", self.message),
        }
    }
}
