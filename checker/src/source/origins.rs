//! Traces the engine's opaque origins back to the text.
//!
//! An origin names a declaration by its key and a site by its number, so it stays valid when text moves.

use vorfeld_engine::Origin;

use crate::source::{Anchor, Key};

/// The low bits of an origin, which number the sites of one declaration.
const SITE_BITS: u32 = 24;

/// A place, and the template uses that led to it, innermost first.
#[derive(Clone, Debug)]
pub(crate) struct Trail {
    pub(crate) at: Anchor,
    pub(crate) uses: Vec<Anchor>,
}

impl Trail {
    /// The part that is in the declaration itself.
    pub(crate) fn outermost(&self) -> Anchor {
        self.uses.last().copied().unwrap_or(self.at)
    }
}

/// The sites of one declaration, each with the number of the template use that it lies in.
#[derive(Debug)]
pub(crate) struct Origins {
    key: Key,
    sites: Vec<(Anchor, Option<u32>)>,
}

impl Origins {
    pub(crate) fn new(key: Key) -> Origins {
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

    pub(crate) fn owner(origin: Origin) -> Key {
        Key(origin.0 >> SITE_BITS)
    }

    pub(crate) fn knows(&self, origin: Origin) -> bool {
        Origins::owner(origin) == self.key && (number(origin) as usize) < self.sites.len()
    }

    pub(crate) fn trail(&self, origin: Origin) -> Trail {
        let (at, used_at) = self.sites[number(origin) as usize];
        let uses = std::iter::successors(used_at, |&site| self.sites[site as usize].1);
        Trail { at, uses: uses.map(|site| self.sites[site as usize].0).collect() }
    }
}

fn number(origin: Origin) -> u32 {
    (origin.0 & ((1 << SITE_BITS) - 1)) as u32
}
