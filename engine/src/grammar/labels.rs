//! The labels that a DELPH-IN grammar gives the nodes of its trees, such as `NP` and `S/NP`.

use std::borrow::Cow;

use crate::types::{Feature, ValueType};
use crate::unification::{Cell, ClashSearch, Node, Structure, Unifier};

pub struct NodeLabel {
    /// Of a slash, what stands before the label of the missing phrase.
    text: String,
    /// The type of the description itself does not count.
    description: Structure,
    slash: Option<Slash>,
}

struct Slash {
    suffix: String,
    /// From a sign to what it lacks, and from the description of a label to the part that this is compared with.
    in_sign: Vec<Feature>,
    in_label: Vec<Feature>,
}

impl NodeLabel {
    /// It fits a sign that is compatible with the description.
    pub fn plain(text: String, description: Structure) -> NodeLabel {
        NodeLabel { text, description, slash: None }
    }

    /// It extends the label of a sign that the description subsumes.
    pub fn slash(
        [prefix, suffix]: [String; 2],
        description: Structure,
        [in_sign, in_label]: [Vec<Feature>; 2],
    ) -> NodeLabel {
        NodeLabel { text: prefix, description, slash: Some(Slash { suffix, in_sign, in_label }) }
    }
}

/// The first label that fits, with the first slash that does.
pub(crate) fn label_of<'a>(labels: &'a [NodeLabel], unifier: &Unifier, sign: Node) -> Option<Cow<'a, str>> {
    let plain = || labels.iter().filter(|label| label.slash.is_none());
    let search = |description| ClashSearch::new(unifier.signature, description, unifier);
    let own = plain().find(|it| !search(&it.description).finds_below(it.description.root(0), sign))?;
    let slashed = labels.iter().find_map(|NodeLabel { text, description, slash }| {
        let Slash { suffix, in_sign, in_label } = slash.as_ref()?;
        let missing = unifier
            .follow(sign, in_sign)
            .filter(|_| subsumes_below(description, description.root(0), unifier, Some(sign)))?;
        let part = |label: &NodeLabel| label.description.follow(label.description.root(0), in_label);
        let inner =
            plain().find(|it| part(it).is_some_and(|part| !search(&it.description).finds(part, missing)));
        Some(format!("{text}{}{suffix}", inner.map_or("?", |inner| &inner.text)))
    });
    Some(slashed.map_or(Cow::from(&own.text), |slash| Cow::from(own.text.clone() + &slash)))
}

/// Whether the features of a value have at least the types that the description gives them. A feature that the value
/// lacks has its declared type.
fn subsumes_below(description: &Structure, node: Node, unifier: &Unifier, value: Option<Node>) -> bool {
    let Cell::Typed(_, features) = description.cell(node) else { return true };
    description.links[features.range()].iter().all(|link| {
        let (feature, signature) = (Feature(link.key), unifier.signature);
        let own = value.and_then(|value| unifier.get(value, feature));
        let fits = match (
            description.cell(link.node),
            own.map(|own| unifier.cell(own)),
            signature.value_type(feature),
        ) {
            (Cell::Typed(wanted, _), Some(Cell::Typed(ty, _)), _)
            | (Cell::Typed(wanted, _), None, ValueType::Type(ty)) => signature.is_subtype(ty, wanted),
            (Cell::Typed(wanted, _), Some(Cell::Term(..)), _) => signature.admits_strings(wanted),
            (Cell::Term(wanted, _), Some(Cell::Term(text, _)), _) => wanted == text,
            _ => false,
        };
        fits && subsumes_below(description, link.node, unifier, own)
    })
}
