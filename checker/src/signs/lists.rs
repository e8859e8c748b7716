//! Follows the lists of an MRS through each entry and rule.
//!
//! Such lists are appended, as difference lists or by constraints on types. One that is left open cuts off all that
//! comes after it. A rule is tried on daughters that each have a closed list with one member more than it asks for.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;
use vorfeld_engine::{Feature, Node, Structure, Type, Unifier, ValueType, View};

use super::{Producer, Signs};
use crate::compile::Compilation;

/// A list whose type makes it go on for ever is followed this far.
const MAX_MEMBERS: usize = 1000;

pub(crate) struct Lists {
    /// From a sign to its predications, and then to its other lists.
    pub paths: Vec<Vec<Feature>>,
    pub first: Feature,
    pub rest: Feature,
    last: Option<Feature>,
    null: Type,
}

pub(crate) enum ListFault {
    Open(Option<Gap>),
    /// The members that this daughter brings are not in the mother's list.
    Dropped(usize),
}

/// A list that lacks its end.
#[derive(PartialEq, Eq)]
pub(crate) struct Gap {
    pub path: Vec<Feature>,
    pub members: usize,
    pub is_difference_list: bool,
}

struct List {
    members: Vec<Node>,
    tail: Node,
    /// Of a difference list.
    last: Option<Node>,
    is_closed: bool,
}

impl Lists {
    /// `None` if the grammar has no MRS.
    pub fn new(compilation: &Compilation) -> Option<Lists> {
        let grammar = compilation.without_entries();
        let (layout, lists) = (grammar.mrs.as_ref()?, grammar.signature.typed_lists()?);
        let others = [&layout.handle_constraints, &layout.individual_constraints].into_iter().flatten();
        let paths =
            [layout.predications.clone()?].into_iter().chain(others.map(|(path, _)| path.clone())).collect();
        Some(Lists {
            paths,
            first: lists.first,
            rest: lists.rest,
            last: compilation.tdl_feature("LAST"),
            null: lists.null,
        })
    }

    fn list(&self, unifier: &mut Unifier, sign: Node, path: &[Feature]) -> Option<List> {
        let (&feature, outer) = path.split_last()?;
        let holder = unifier.path(sign, outer).ok()?;
        let mut tail = unifier.feature(holder, feature).ok()?;
        unifier.settle().ok()?;
        let last = self.last.and_then(|last| unifier.appropriate(holder, &[last]));
        let is_last =
            |unifier: &Unifier, cell| last.is_some_and(|last| unifier.resolve(last) == unifier.resolve(cell));
        let mut members = Vec::new();
        while !is_last(unifier, tail)
            && members.len() < MAX_MEMBERS
            && let Some(first) = unifier.appropriate(tail, &[self.first])
        {
            members.push(first);
            tail = unifier.appropriate(tail, &[self.rest])?;
        }
        let is_closed = is_last(unifier, tail) || last.is_none() && unifier.typed_members(tail).1;
        Some(List { members, tail, last, is_closed })
    }

    /// Gives a daughter's list an end, and before that a further member. Returns the members.
    fn close(&self, unifier: &mut Unifier, sign: Node, path: &[Feature]) -> Option<Vec<Node>> {
        let List { mut members, tail, last, is_closed } = self.list(unifier, sign, path)?;
        if !is_closed {
            members.push(unifier.feature(tail, self.first).ok()?);
            let rest = unifier.feature(tail, self.rest).ok()?;
            let end = last.unwrap_or_else(|| unifier.fresh(ValueType::Type(self.null)));
            unifier.unify(rest, end).and_then(|()| unifier.settle()).ok()?;
        }
        Some(members)
    }

    /// How many members the producer adds to the list at this path, or what is wrong with it. `None` if the trial fails.
    pub fn follow(
        &self,
        unifier: &mut Unifier,
        producer: &Producer,
        path: &[Feature],
    ) -> Option<Result<usize, ListFault>> {
        unifier.begin();
        let roots = unifier.thaw(&producer.structure);
        let given: Vec<Vec<Node>> =
            roots[1..].iter().map(|&it| self.close(unifier, it, path)).collect::<Option<_>>()?;
        let list = self.list(unifier, roots[0], path)?;
        if !list.is_closed {
            let own = (producer.daughters == 0).then(|| list.gap(path));
            return Some(Err(ListFault::Open(own.or_else(|| self.inner_gap(unifier, roots[0], path)))));
        }
        let kept: FxHashSet<Node> = list.members.iter().map(|&member| unifier.resolve(member)).collect();
        // A rule may well replace a member that it describes. The last one is the one that it knows nothing of.
        let is_dropped =
            |members: &Vec<Node>| members.last().is_some_and(|&it| !kept.contains(&unifier.resolve(it)));
        Some(match given.iter().position(is_dropped) {
            Some(daughter) => Err(ListFault::Dropped(daughter)),
            None => Ok(list.members.len().saturating_sub(given.iter().map(Vec::len).sum())),
        })
    }

    /// The gap in the list at this path of a structure, if it is open.
    pub fn gap(&self, unifier: &mut Unifier, structure: &Structure, path: &[Feature]) -> Option<Gap> {
        unifier.begin();
        let sign = unifier.thaw(structure)[0];
        Some(self.list(unifier, sign, path).filter(|list| !list.is_closed)?.gap(path))
    }

    /// Another open list of the same name in a mother, such as `C-CONT.RELS`.
    fn inner_gap(&self, unifier: &mut Unifier, mother: Node, own: &[Feature]) -> Option<Gap> {
        let ending = &own[own.len().checked_sub(2)?..];
        let own_holder = unifier.follow(mother, &own[..own.len() - 2]);
        let (mut open, mut seen) = (VecDeque::from([(mother, Vec::new())]), FxHashSet::default());
        while let Some((node, path)) = open.pop_front().filter(|(_, path)| path.len() + 2 < own.len()) {
            if Some(unifier.resolve(node)) != own_holder
                && unifier.appropriate(node, &ending[..1]).is_some()
                && let Some(list) = self.list(unifier, node, ending).filter(|list| !list.is_closed)
            {
                return Some(list.gap(&[&path[..], ending].concat()));
            }
            if let View::Typed(_, features) = unifier.view(node) {
                let new = features.into_iter().filter(|&(_, value)| seen.insert(value));
                open.extend(new.map(|(feature, value)| (value, [&path[..], &[feature]].concat())));
            }
        }
        None
    }

    /// For each producer that has one, its first fault and the index of that list's path. Where there is never a member
    /// to lose, nothing is at fault.
    pub fn faults(&self, signs: &Signs) -> Vec<(usize, usize, ListFault)> {
        let (mut unifier, mut faults) = (signs.grammar.unifier(), Vec::<(usize, usize, ListFault)>::new());
        for (list, path) in self.paths.iter().enumerate() {
            let (mut adding, mut faulty) = (Vec::new(), Vec::new());
            for (index, producer) in signs.producers.iter().enumerate().take_while(|_| !signs.is_cancelled())
            {
                match self.follow(&mut unifier, producer, path) {
                    Some(Ok(1..)) => adding.push(producer),
                    Some(Err(fault)) if faults.iter().all(|known| known.0 != index) => {
                        faulty.push((index, list, fault))
                    }
                    _ => {}
                }
            }
            faults.extend(faulty.into_iter().filter(|(index, _, fault)| match *fault {
                ListFault::Open(_) => list == 0 || !adding.is_empty(),
                ListFault::Dropped(daughter) => {
                    let rule = &signs.producers[*index];
                    // A mother may fit only because its daughters are still unknown, which is too little for a minor list.
                    let mut fillers =
                        adding.iter().filter(|it| rule.takes(it) && (list == 0 || it.daughters == 0));
                    fillers.any(|it| {
                        signs
                            .join(&mut unifier, (&rule.structure, daughter + 1), (&it.structure, 0))
                            .is_some()
                    })
                }
            }));
        }
        faults
    }
}

impl List {
    fn gap(&self, path: &[Feature]) -> Gap {
        Gap { path: path.into(), members: self.members.len(), is_difference_list: self.last.is_some() }
    }
}
