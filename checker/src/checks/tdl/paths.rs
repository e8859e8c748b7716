//! Finds the features that a path has left out, as `LOCAL.CAT` in `SYNSEM.HEAD`.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Feature, Signature, Type, ValueType};

use crate::checks::either;
use crate::diagnostic::{Diagnostic, Fix};
use crate::source::Place;

const MAX_MISSING: usize = 4;
const MAX_SUGGESTIONS: usize = 3;

/// The shortest paths from a value of one type to a value that can have another. Those whose features are surely there
/// come first.
pub(in crate::checks) fn leading_to(signature: &Signature, from: Type, wanted: Type) -> Vec<String> {
    let (mut level, mut seen) = (vec![(from, Vec::<Feature>::new(), 0)], FxHashSet::default());
    for _ in 0..MAX_MISSING {
        let mut next = Vec::new();
        for (ty, path, narrowings) in &level {
            for feature in
                signature.features().filter(|&it| signature.meet(*ty, signature.bearers(it)).is_some())
            {
                // A feature that takes nearly anything, as `FIRST` does, would lead everywhere.
                if let ValueType::Type(value) = signature.value_type(feature)
                    && signature.meet(value, from).is_none()
                    && !seen.contains(&value)
                {
                    let narrows = !signature.is_subtype(*ty, signature.bearers(feature));
                    next.push((value, [&path[..], &[feature]].concat(), narrowings + usize::from(narrows)));
                }
            }
        }
        next.sort_by_key(|&(_, _, narrowings)| narrowings);
        let found = next.iter().filter(|(ty, ..)| signature.meet(*ty, wanted).is_some());
        let found: Vec<String> =
            found.take(MAX_SUGGESTIONS).map(|(_, path, _)| signature.path_name(path)).collect();
        if !found.is_empty() {
            return found;
        }
        next.retain(|(ty, ..)| seen.insert(*ty));
        level = next;
    }
    Vec::new()
}

/// Offers to put each of the paths before the feature at this place.
pub(in crate::checks) fn suggest_paths(
    diagnostic: Diagnostic,
    (place, feature): (Place, &str),
    paths: &[String],
) -> Diagnostic {
    let whole = || paths.iter().map(|path| format!("{path}.{feature}"));
    let help =
        (!paths.is_empty()).then(|| format!("did you mean {}?", either(whole().map(|it| format!("`{it}`")))));
    let fixed =
        whole().fold(diagnostic, |it, path| it.fix(Fix::new(format!("Change to `{path}`"), place, path)));
    Diagnostic { help: help.or(fixed.help.clone()), ..fixed }
}
