//! Traces the engine's opaque origins back to the text.
//!
//! An origin names a declaration by its key and a site by its number, so it stays valid when text moves.

use vorfeld_engine::Origin;

use super::{Anchor, DeclId, DeclKey, Place};

/// The low bits of an origin, which number the sites of one declaration.
const SITE_BITS: u32 = 24;

/// Where a value or a constraint was written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Site {
    pub place: Place,
    /// The template uses that led there, innermost first.
    pub uses: Vec<Place>,
    /// The entry, rule or other declaration that it is compiled into.
    pub decl: DeclId,
}

impl Site {
    /// The place in the text of `decl` itself: the outermost template use, if there is one.
    pub fn outermost(&self) -> Place {
        self.uses.last().copied().unwrap_or(self.place)
    }
}

/// A [`Site`] that stays valid when other declarations are edited.
#[derive(Clone, Debug)]
pub(crate) struct AnchoredSite {
    pub(crate) at: Anchor,
    /// The template uses that led there, innermost first.
    pub(crate) uses: Vec<Anchor>,
}

impl AnchoredSite {
    /// As [`Site::outermost`].
    pub(crate) fn outermost(&self) -> Anchor {
        self.uses.last().copied().unwrap_or(self.at)
    }
}

/// The sites of one declaration, each with the number of the template use that it lies in.
#[derive(Debug)]
pub(crate) struct Origins {
    key: DeclKey,
    sites: Vec<(Anchor, Option<u32>)>,
}

impl Origins {
    pub(crate) fn new(key: DeclKey) -> Origins {
        Origins { key, sites: Vec::new() }
    }

    pub(crate) fn add(&mut self, anchor: Anchor, used_at: Option<Origin>) -> Origin {
        self.sites.push((anchor, used_at.map(number)));
        Origin(self.key.0 << SITE_BITS | (self.sites.len() as u64 - 1))
    }

    pub(crate) fn len(&self) -> usize {
        self.sites.len()
    }

    pub(crate) fn shrink(&mut self) {
        self.sites.shrink_to_fit();
    }

    pub(crate) fn owner(origin: Origin) -> DeclKey {
        DeclKey(origin.0 >> SITE_BITS)
    }

    /// A TDL definition needs no table. Its origins hold the offset in its chunk at which a term or a feature starts.
    pub(crate) fn at_offset(key: DeclKey, offset: u32) -> Origin {
        Origin(key.0 << SITE_BITS | u64::from(offset.min((1 << SITE_BITS) - 1)))
    }

    pub(crate) fn offset(origin: Origin) -> u32 {
        number(origin)
    }

    pub(crate) fn knows(&self, origin: Origin) -> bool {
        Origins::owner(origin) == self.key && (number(origin) as usize) < self.sites.len()
    }

    /// Whether any site is in the text of this declaration, such as a template.
    pub(crate) fn has_site_in(&self, key: DeclKey) -> bool {
        self.sites.iter().any(|(anchor, _)| anchor.key == key)
    }

    pub(crate) fn site(&self, origin: Origin) -> AnchoredSite {
        let (at, used_at) = self.sites[number(origin) as usize];
        let uses = std::iter::successors(used_at, |&site| self.sites[site as usize].1);
        AnchoredSite { at, uses: uses.map(|site| self.sites[site as usize].0).collect() }
    }
}

fn number(origin: Origin) -> u32 {
    (origin.0 & ((1 << SITE_BITS) - 1)) as u32
}
