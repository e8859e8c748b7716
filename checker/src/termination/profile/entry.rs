//! What one entry says about its arguments, without regard to the rest of the grammar.

use vorfeld_engine::{Entry, Node, Unifier, View};

use crate::termination::abstraction::facts::Facts;

use crate::termination::context::{Context, Norm, future_members, list_goals};
use crate::termination::measure::size::Sizes;
use crate::termination::measure::words::{Placement, WordCounts};

/// A sign on one of the entry's valence lists.
#[derive(Clone, Debug)]
pub(crate) struct Argument {
    /// The index of the valence path, and the place on that list.
    pub(crate) list: usize,
    pub(crate) position: usize,
    /// By at least how many nodes the entry's meaning is larger than the argument's. None if the argument's
    /// meaning can be of any size. With a bag it is 1 if the entry has a predication, and else 0.
    pub(crate) margin: Option<i32>,
    pub(crate) can_have_meaning: bool,
    /// Its meaning has no variables, as that of an expletive or a particle.
    pub(crate) has_fixed_meaning: bool,
    /// The entry's meaning is a proper part of the argument's, as when unification applies a function.
    pub(crate) contains_meaning: bool,
    /// The margin holds only because another argument selects a sign with this meaning, as in control.
    pub(crate) is_controlled: bool,
    /// Another argument selects this very sign.
    pub(crate) is_raised: bool,
    pub(crate) placed: Placement,
}

#[derive(Clone, Debug)]
pub(crate) struct EntryProfile {
    pub(crate) arguments: Vec<Argument>,
    /// The valence paths whose lists have no bounded length.
    pub(crate) open_lists: Vec<usize>,
    pub(crate) literals: Vec<Placement>,
    pub(crate) is_silent: bool,
    pub(crate) is_stem: bool,
    pub(crate) is_marker: bool,
    /// Always false unless the grammar generates from a bag.
    pub(crate) has_predication: bool,
    /// Whether a list ends in a tail that it shares with an argument.
    pub(crate) raises_tail: bool,
}

/// The nodes that a profile describes, in the unifier that read the entry.
pub(crate) struct EntryNodes {
    pub(crate) sign: Node,
    pub(crate) arguments: Vec<Node>,
    /// For each open list its end, or the sign if the list is not there.
    pub(crate) open_ends: Vec<Node>,
    pub(crate) raised_ends: Vec<Node>,
}

impl EntryProfile {
    pub(crate) fn read<'g>(
        context: &Context<'g>,
        unifier: &mut Unifier<'g>,
        entry: &Entry,
    ) -> (Self, EntryNodes) {
        unifier.begin();
        let sign = unifier.thaw(&entry.structure)[0];
        context.expose_meaning(unifier, sign);
        let goals = list_goals(unifier);
        let mut places = Vec::new();
        for (list, path) in context.valence_paths() {
            let members =
                context.expose(unifier, sign, path).map(|node| future_members(unifier, &goals, node));
            places.extend(members.into_iter().flatten().enumerate().map(|(at, node)| (list, at, node)));
        }
        for &(.., node) in &places {
            for sign in [node].into_iter().chain(context.selected(unifier, node)) {
                context.expose_meaning(unifier, sign);
            }
        }
        let unifier = &*unifier;
        let signs: Vec<Node> = places.iter().map(|place| unifier.resolve(place.2)).collect();
        let raised: Vec<Node> = signs.iter().flat_map(|&host| context.selected(unifier, host)).collect();

        let mut known = Facts::new(context, unifier, &[]);
        let plain_margins: Vec<_> = signs.iter().map(|&argument| known.margin(sign, argument)).collect();
        known.assume_control(&signs, Some(1));
        let mut words = WordCounts::new(unifier, sign, &signs);
        // A stem that does not place its form gets its `phon` when it is inflected.
        let lacks_phon = entry.is_stem && words.literal(0) == Placement::Never;
        let has_predication = context.counts_predications() && context.adds_predication(unifier, sign, &[]);

        let arguments =
            places.iter().zip(&signs).zip(plain_margins).map(|((&(list, position, _), &node), plain)| {
                let margin = if context.counts_predications() {
                    Some(has_predication.into())
                } else {
                    known.margin(sign, node)
                };
                Argument {
                    list,
                    position,
                    margin,
                    can_have_meaning: context.counts_predications()
                        || context.can_have_meaning(unifier, node),
                    has_fixed_meaning: context
                        .meaning(unifier, node)
                        .is_some_and(|it| known.sizes.is_fixed(it)),
                    contains_meaning: known.margin(node, sign) > Some(0),
                    is_controlled: context.compares_sizes() && plain < Some(1) && margin > plain,
                    is_raised: raised.contains(&node),
                    placed: if lacks_phon { Placement::Nothing } else { words.part(node) },
                }
            });
        let mut profile = EntryProfile {
            arguments: arguments.collect(),
            open_lists: Vec::new(),
            literals: (0..entry.literals.len())
                .map(|index| if lacks_phon && index == 0 { Placement::Once } else { words.literal(index) })
                .collect(),
            is_silent: entry.literals.iter().all(Vec::is_empty),
            is_stem: entry.is_stem,
            has_predication,
            is_marker: entry.marker.is_some(),
            raises_tail: false,
        };
        let mut nodes = EntryNodes { sign, arguments: signs, open_ends: Vec::new(), raised_ends: Vec::new() };
        profile.find_ends(context, unifier, &mut nodes);
        (profile, nodes)
    }

    fn find_ends<'g>(&mut self, context: &Context<'g>, unifier: &Unifier<'g>, nodes: &mut EntryNodes) {
        let mut lengths = Sizes::new(context, unifier, Norm::Length, &list_goals(unifier));
        let inner = nodes.arguments.iter().flat_map(|&argument| context.valence(unifier, argument));
        let bounded = lengths.bounded_by(inner.map(|(_, list)| list));
        for (index, path) in context.valence_paths() {
            let end = match unifier.follow(nodes.sign, path) {
                Some(list) => unifier.members(list).1,
                None if context.can_have(unifier, nodes.sign, path) => nodes.sign,
                None => continue,
            };
            if unifier.view(end) == View::Nil {
                continue;
            }
            if lengths.is_bounded(&bounded, end) {
                self.raises_tail = true;
                nodes.raised_ends.push(end);
            } else {
                self.open_lists.push(index);
                nodes.open_ends.push(end);
            }
        }
    }

    /// Whether an argument fails the semantic half of the termination condition.
    pub(crate) fn violates_meaning(&self, argument: usize) -> bool {
        self.arguments[argument].means_too_much(if self.is_marker { 0 } else { 1 })
    }
}

impl Argument {
    pub(crate) fn means_too_much(&self, least_margin: i32) -> bool {
        self.can_have_meaning && self.margin < Some(least_margin)
    }
}
