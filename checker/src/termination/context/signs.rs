//! Finds the meaning and the valence lists of a sign. A list may hold only a part of each sign, such as its
//! `synsem`, and then the declared paths are followed from there on.

use vorfeld_engine::{Feature, Machine, Node, ValueType, View};

use super::Context;

impl<'g> Context<'g> {
    /// Splits a declared path into the part that leads from a sign to this value, and the rest.
    fn split(&self, machine: &Machine, node: Node, path: &'g [Feature]) -> (&'g [Feature], &'g [Feature]) {
        let signature = &self.grammar.signature;
        if path.len() > 1
            && machine.get(node, path[0]).is_none()
            && let View::Typed(ty, _) = machine.view(node)
            && let Some(at) = path.iter().position(|&it| signature.meet(ty, signature.bearers(it)).is_some())
        {
            return path.split_at(at);
        }
        (&[], path)
    }

    /// The path from a sign to this value; empty if it is a whole sign.
    pub(crate) fn path_to(&self, machine: &Machine, node: Node) -> &'g [Feature] {
        let paths = self.grammar.semantics_path.iter().chain(&self.grammar.valence_paths);
        paths.map(|path| self.split(machine, node, path).0).find(|it| !it.is_empty()).unwrap_or_default()
    }

    /// The sign as a valence list holds it.
    pub(crate) fn selectable(&self, machine: &Machine, sign: Node) -> Node {
        machine.follow(sign, self.member_path).unwrap_or(machine.resolve(sign))
    }

    fn meaning_path(&self, machine: &Machine, sign: Node) -> Option<&'g [Feature]> {
        Some(self.split(machine, sign, self.term_path()?).1)
    }

    pub(crate) fn can_have_meaning(&self, machine: &Machine, sign: Node) -> bool {
        let path = self.meaning_path(machine, sign).filter(|_| self.compares_sizes());
        path.is_some_and(|path| self.can_have(machine, sign, path))
    }

    pub(crate) fn meaning(&self, machine: &Machine, sign: Node) -> Option<Node> {
        machine.follow(sign, self.meaning_path(machine, sign)?)
    }

    /// The meaning of a sign. If the sign must have one but does not mention it, a variable is added for it.
    pub(crate) fn expose_meaning(&self, machine: &mut Machine, sign: Node) -> Option<Node> {
        self.expose(machine, sign, self.meaning_path(machine, sign)?)
    }

    /// The value at a path. It is added unless that would narrow a type.
    pub(crate) fn expose(&self, machine: &mut Machine, node: Node, path: &[Feature]) -> Option<Node> {
        let signature = &self.grammar.signature;
        path.iter().try_fold(node, |node, &feature| match machine.view(node) {
            View::Typed(ty, _) if signature.is_subtype(ty, signature.bearers(feature)) => {
                machine.feature(node, feature).ok()
            }
            _ => None,
        })
    }

    /// Whether the value has this path, or could still get it.
    pub(crate) fn can_have(&self, machine: &Machine, mut node: Node, path: &[Feature]) -> bool {
        let signature = &self.grammar.signature;
        for &feature in path {
            match (machine.get(node, feature), machine.view(node)) {
                (Some(value), _) => node = value,
                (None, View::Typed(ty, _)) => {
                    return signature.meet(ty, signature.bearers(feature)).is_some();
                }
                (None, view) => return view == View::Variable(ValueType::Any),
            }
        }
        true
    }

    pub(crate) fn valence_paths(&self) -> impl Iterator<Item = (usize, &'g [Feature])> + use<'g> {
        self.grammar.valence_paths.iter().map(Vec::as_slice).enumerate()
    }

    /// The valence lists that a sign mentions, each with the index of its path.
    pub(crate) fn valence(&self, machine: &Machine, sign: Node) -> Vec<(usize, Node)> {
        self.valence_paths()
            .filter_map(|(index, path)| {
                Some((index, machine.follow(sign, self.split(machine, sign, path).1)?))
            })
            .collect()
    }

    /// The known members of all valence lists of a sign.
    pub(crate) fn selected(&self, machine: &Machine, sign: Node) -> Vec<Node> {
        self.valence(machine, sign).into_iter().flat_map(|(_, list)| machine.members(list).0).collect()
    }
}
