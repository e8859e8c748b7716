//! Finds the meaning and the valence lists of a sign. A list may hold only a part of each sign, such as its
//! `synsem`, and then the declared paths are followed from there on.

use vorfeld_engine::{Feature, Node, Unifier, ValueType, View};

use super::Context;

impl<'g> Context<'g> {
    /// Splits a declared path into the part that leads from a sign to this value, and the rest.
    fn split(&self, unifier: &Unifier, node: Node, path: &'g [Feature]) -> (&'g [Feature], &'g [Feature]) {
        let signature = &self.grammar.signature;
        if path.len() > 1
            && unifier.get(node, path[0]).is_none()
            && let View::Typed(ty, _) = unifier.view(node)
            && let Some(at) = path.iter().position(|&it| signature.meet(ty, signature.bearers(it)).is_some())
        {
            return path.split_at(at);
        }
        (&[], path)
    }

    /// The path from a sign to this value; empty if it is a whole sign.
    pub(crate) fn path_to(&self, unifier: &Unifier, node: Node) -> &'g [Feature] {
        let paths = self.grammar.semantics_path.iter().chain(&self.grammar.valence_paths);
        paths.map(|path| self.split(unifier, node, path).0).find(|it| !it.is_empty()).unwrap_or_default()
    }

    /// The sign as a valence list holds it.
    pub(crate) fn selectable(&self, unifier: &Unifier, sign: Node) -> Node {
        unifier.follow(sign, self.member_path).unwrap_or(unifier.resolve(sign))
    }

    fn meaning_path(&self, unifier: &Unifier, sign: Node) -> Option<&'g [Feature]> {
        Some(self.split(unifier, sign, self.term_path()?).1)
    }

    pub(crate) fn can_have_meaning(&self, unifier: &Unifier, sign: Node) -> bool {
        let path = self.meaning_path(unifier, sign).filter(|_| self.compares_sizes());
        path.is_some_and(|path| self.can_have(unifier, sign, path))
    }

    pub(crate) fn meaning(&self, unifier: &Unifier, sign: Node) -> Option<Node> {
        unifier.follow(sign, self.meaning_path(unifier, sign)?)
    }

    /// The meaning of a sign. If the sign must have one but does not mention it, a variable is added for it.
    pub(crate) fn expose_meaning(&self, unifier: &mut Unifier, sign: Node) -> Option<Node> {
        self.expose(unifier, sign, self.meaning_path(unifier, sign)?)
    }

    /// The value at a path. It is added unless that would narrow a type.
    pub(crate) fn expose(&self, unifier: &mut Unifier, node: Node, path: &[Feature]) -> Option<Node> {
        let signature = &self.grammar.signature;
        path.iter().try_fold(node, |node, &feature| match unifier.view(node) {
            View::Typed(ty, _) if signature.is_subtype(ty, signature.bearers(feature)) => {
                unifier.feature(node, feature).ok()
            }
            _ => None,
        })
    }

    /// Whether the value has this path, or could still get it.
    pub(crate) fn can_have(&self, unifier: &Unifier, mut node: Node, path: &[Feature]) -> bool {
        let signature = &self.grammar.signature;
        for &feature in path {
            match (unifier.get(node, feature), unifier.view(node)) {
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
    pub(crate) fn valence(&self, unifier: &Unifier, sign: Node) -> Vec<(usize, Node)> {
        self.valence_paths()
            .filter_map(|(index, path)| {
                Some((index, unifier.follow(sign, self.split(unifier, sign, path).1)?))
            })
            .collect()
    }

    /// The known members of all valence lists of a sign.
    pub(crate) fn selected(&self, unifier: &Unifier, sign: Node) -> Vec<Node> {
        self.valence(unifier, sign).into_iter().flat_map(|(_, list)| unifier.members(list).0).collect()
    }
}
