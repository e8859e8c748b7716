//! Describes the clash that a relaxed derivation tolerated.

use super::trial::Diagnosis;
use super::{CauseKind, Rank};
use crate::forest::{Replay, Step, Tree, describe};
use crate::notation::Clash;
use crate::positions::Wide;
use crate::types::Feature;
use crate::unification::{Node, Origin};

pub(super) struct Finding {
    rank: Rank,
    /// How often the derivation has the clash.
    instances: usize,
    message: String,
    positions: Wide,
    sites: Vec<(Origin, String)>,
    values: Vec<(String, Origin)>,
}

impl Diagnosis<'_> {
    /// `None` if only the start clashes, which is a cause of its own, or if the clash explains nothing.
    pub fn clash(&self, tree: &Tree, replay: &Replay) -> Option<Finding> {
        let unifier = &self.unifier;
        let (&pair, &(branch, daughter)) = unifier.clashes.first().zip(replay.meetings.first())?;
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
        if branch + 1 == tree.0.len() || unifier.clashes.iter().any(borrows_valence) {
            return None;
        }
        let Clash { path, values, .. } =
            Clash::new(unifier, &[replay.signs[daughter], replay.signs[branch]], pair, &[]);
        let (rule, meeting) = self.name(tree, branch);
        let (mut sides, mut sites, mut positions, mut words) = (Vec::new(), Vec::new(), Wide::EMPTY, 0);
        for (node, (value, origin)) in [pair.0, pair.1].into_iter().zip(values.clone()).rev() {
            let owner = unifier.source_of(node).owner as usize;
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

        let instances = unifier.clashes.len();
        let category = describe::category_path(unifier, self.grammar, replay.signs[daughter]);
        let rank = match words {
            _ if path.is_empty() || path == self.grammar.signature.path_name(&category) => {
                Rank::WrongCategory
            }
            _ if instances > 1 => Rank::Clashes,
            2 => Rank::Disagreement,
            _ => Rank::Clash,
        };
        let what = if path.is_empty() { "The types".into() } else { format!("The values of {path}") };
        let again =
            if instances > 1 { format!(" These two values clash {instances} times.") } else { String::new() };
        let message = format!("{what} do not agree in {rule}: {}.{again}", sides.join(", but "));
        let positions = if positions.is_empty() { replay.covers[daughter] } else { positions };
        Some(Finding {
            rank,
            instances,
            message,
            positions,
            sites,
            values: values.into_iter().rev().collect(),
        })
    }

    pub fn report_clashes(&mut self, mut findings: Vec<Finding>) {
        findings.sort_by_key(|finding| finding.instances);
        for Finding { rank, message, positions, sites, values, .. } in findings {
            self.report_values(values, |this| this.report(rank, CauseKind::Clash, message, positions, sites));
        }
    }
}
