//! The type hierarchy, one step up or down at a time.

use std::collections::BTreeSet;

use vorfeld_checker::{Namespace, Sources};
use vorfeld_syntax::Span;

use super::navigation::definitions_in;
use crate::answers::Location;
use crate::workspace::{Document, Loaded};

/// A type, and where it is defined.
#[derive(Debug)]
pub(crate) struct Relative {
    pub(crate) name: String,
    pub(crate) location: Location,
    /// The declaration around the location.
    pub(crate) whole: Span,
}

/// The type under the cursor, or else the one that is being defined there.
pub(crate) fn at(document: &Document<Loaded>, offset: u32) -> Option<Relative> {
    let (sources, decl) = (document.sources(), document.declaration_at(offset)?);
    let is_type =
        |offset| decl.occurrence_at(sources, offset).filter(|found| found.namespace == Namespace::Type);
    relative(sources, is_type(offset).or_else(|| is_type(decl.name()?.1.span.start))?.name)
}

pub(crate) fn parents(sources: &Sources, name: &str) -> Vec<Relative> {
    sources
        .types()
        .get(name)
        .into_iter()
        .flat_map(|ty| &ty.parents)
        .filter_map(|name| relative(sources, name))
        .collect()
}

pub(crate) fn subtypes(sources: &Sources, name: &str) -> Vec<Relative> {
    let names: BTreeSet<&String> =
        sources.types().get(name).into_iter().flat_map(|ty| &ty.subtypes).collect();
    names.into_iter().filter_map(|name| relative(sources, name)).collect()
}

/// None for a type without a definition, such as `*top*`.
pub(crate) fn relative(sources: &Sources, name: &str) -> Option<Relative> {
    let place = *definitions_in(sources, Namespace::Type, &[name.into()]).first()?;
    let whole = sources.declaration_at(place.file, place.span.start)?.whole().span;
    Some(Relative { name: name.into(), location: Location::of(sources, place), whole })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[test]
    fn a_type_has_its_parents_and_subtypes_in_both_languages() {
        for fixture in [
            Fixture::new("type «a» = b. type b [f:$0 c] = «d». type c."),
            Fixture::tdl("«a» := *top*. b := a & [ F$0 c ]. c := *top*. «d» := c. d :+ b."),
        ] {
            let (name, sources) =
                (at(&fixture.loaded, fixture.cursor).unwrap().name, fixture.loaded.sources());
            let found = parents(sources, &name).into_iter().chain(subtypes(sources, &name));
            fixture.assert_marked(found.map(|relative| relative.location));
        }
    }
}
