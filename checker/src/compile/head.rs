//! Infers the head of a rule that marks none.

use vorfeld_engine::{Feature, Rule, Signature, Unifier, View};

/// The daughter that shares with the mother every `head` path that the mother can have, if exactly one does.
pub(crate) fn infer(rule: &Rule, paths: &[Vec<Feature>], signature: &Signature) -> Option<usize> {
    let mut unifier = Unifier::new(signature, &[]);
    let mut candidates =
        (0..rule.words.len()).filter(|daughter| !rule.lists.contains(daughter)).filter(|&daughter| {
            paths.iter().all(|path| {
                // Following a path narrows types, so each is tried on a fresh copy.
                unifier.begin();
                let roots = unifier.thaw(&rule.structure);
                let Ok(above) = unifier.path(roots[0], path) else { return true };
                let Ok(below) = unifier.path(roots[daughter + 1], path) else { return false };
                let same_leaf = match (unifier.view(above), unifier.view(below)) {
                    (View::Typed(a, _), View::Typed(b, _)) => a == b && is_atomic(a, signature),
                    _ => false,
                };
                rule.words[daughter].is_none()
                    && (same_leaf || unifier.resolve(above) == unifier.resolve(below))
            })
        });
    candidates.next().filter(|_| candidates.next().is_none())
}

/// Whether two values of this type cannot differ.
fn is_atomic(ty: vorfeld_engine::Type, signature: &Signature) -> bool {
    let bears = |feature| feature != Feature::PHON && signature.is_subtype(ty, signature.bearers(feature));
    signature.is_leaf(ty) && !signature.features().any(bears)
}
