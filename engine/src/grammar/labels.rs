//! The labels that a DELPH-IN grammar gives the nodes of its trees, such as `NP`.

use crate::unification::{ClashSearch, Node, Structure, Unifier};

pub struct NodeLabel {
    pub text: String,
    /// What a sign must be compatible with. The type of the description itself does not count.
    pub description: Structure,
}

/// The first label that fits.
pub(crate) fn label_of<'a>(labels: &'a [NodeLabel], unifier: &Unifier, sign: Node) -> Option<&'a str> {
    let fits = |NodeLabel { description, .. }: &&NodeLabel| {
        !ClashSearch::new(unifier.signature, description, unifier).finds_below(description.root(0), sign)
    };
    labels.iter().find(fits).map(|label| label.text.as_str())
}
