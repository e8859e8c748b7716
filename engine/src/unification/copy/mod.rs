//! Takes a structure out of the unifier. For the chart the copy is canonical and forgets all that
//! cannot affect a later unification, so that edges which differ only in that are packed.

mod emitting;
mod marking;

use super::{Attempt, Link, Node, Structure, Unifier};
use crate::positions::Register;
use crate::types::{Feature, ValueType};

/// What a copy leaves out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cut {
    Nothing,
    /// Below this feature only so many levels are kept, and the rest becomes opaque.
    Meaning(Feature, u8),
    /// The restricted features stay, and unless `whole`, all becomes opaque that is over one level below them.
    Insides {
        whole: bool,
    },
    /// Of the first roots only so many levels are kept, and the rest becomes unknown. The goals go too.
    Restriction {
        roots: usize,
        levels: u8,
    },
}

/// What a canonical copy may leave out, which depends on the grammar.
#[derive(Debug, Default)]
pub(crate) struct Packing {
    /// For each most specific type: whether it has no features and is no sign, so that sharing a value of it
    /// makes no difference.
    pub atomic: Vec<bool>,
    /// For each feature: whether some `order` or `count` looks at it.
    pub judged: Vec<bool>,
    /// The declared types of the lists in meanings. A list that is left out remembers which of them it fits.
    pub list_types: Vec<ValueType>,
    /// For each feature: whether it is left out although it can make a unification fail. It may be empty.
    pub restricted: Vec<bool>,
}

impl Packing {
    pub fn is_judged(&self, feature: u32) -> bool {
        self.judged.get(feature as usize) == Some(&true)
    }
}

const WHOLE: u8 = u8::MAX;
const UNCOPIED: Node = Node(u32::MAX - 2);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Keep {
    Nothing,
    /// Only what `order` and `count` look at.
    Label,
    Levels(u8),
}

#[derive(Clone, Copy)]
struct Mark {
    keep: Keep,
    uses: u8,
    /// Whether the walk is below it now.
    is_open: bool,
    copy: Node,
}

#[derive(Clone, Default)]
pub(super) struct Scratch {
    marks: Vec<Mark>,
    labels: Vec<Node>,
    meanings: Vec<Node>,
    pending: Vec<Link>,
    registers: Vec<Register>,
    structure: Structure,
}

impl Scratch {
    pub(super) fn reserve(&mut self, values: usize) {
        self.structure.cells.reserve(values);
        self.structure.links.reserve(values);
        self.structure.origins.reserve(values);
    }
}

struct Copier<'a, 'g> {
    unifier: &'a Unifier<'g>,
    scratch: &'a mut Scratch,
    packing: Option<&'a Packing>,
    cut: Cut,
    too_deep: bool,
    has_cycle: bool,
    /// That of the packing, if there is one.
    restricted: &'a [bool],
}

impl Unifier<'_> {
    /// An exact copy of these values and of all waiting goals, with origins.
    pub fn freeze(&mut self, roots: &[Node]) -> Result<Structure, super::Fail> {
        self.copy(roots, &[], None, Cut::Nothing)?;
        Ok(self.frozen().clone())
    }

    /// A canonical copy that is more general: it has no goals, no `phon`, and only so many levels.
    /// There are finitely many such copies, and equal ones compare equal.
    pub fn restrict(&mut self, roots: &[Node], levels: u8) -> Result<Structure, super::Fail> {
        self.copy(roots, &[], Some(&Packing::default()), Cut::Restriction { roots: roots.len(), levels })?;
        Ok(self.frozen().clone())
    }

    /// The last copy made. It stays in the unifier's buffer, because most copies turn out to exist already
    /// and need not be cloned.
    pub(crate) fn frozen(&self) -> &Structure {
        &self.copier.structure
    }

    /// Whether the last copy has kept this value, which must be resolved.
    pub(crate) fn was_copied(&self, node: Node) -> bool {
        self.copier.marks.get(node.index()).is_some_and(|mark| mark.keep != Keep::Nothing)
    }

    /// The unifier's registers for those of the last canonical copy, from its register 1 on.
    pub(crate) fn frozen_registers(&self) -> &[Register] {
        &self.copier.registers
    }

    /// `labels` become roots too, after `roots`, but keep only their identity.
    pub(crate) fn copy(
        &mut self,
        roots: &[Node],
        labels: &[Node],
        packing: Option<&Packing>,
        cut: Cut,
    ) -> Attempt {
        let mut scratch = std::mem::take(&mut self.copier);
        let restricted = packing.map_or(&[][..], |packing| &packing.restricted);
        let mut copier = Copier {
            unifier: self,
            scratch: &mut scratch,
            packing,
            cut,
            too_deep: false,
            has_cycle: false,
            restricted,
        };
        copier.mark_all(roots, labels);
        if !copier.too_deep && !copier.has_cycle {
            copier.emit_all(roots, labels);
        }
        let (too_deep, has_cycle) = (copier.too_deep, copier.has_cycle);
        self.copier = scratch;
        if too_deep {
            self.overflow()
        } else if has_cycle {
            Err(super::Fail)
        } else {
            Ok(())
        }
    }
}

impl Copier<'_, '_> {
    fn goals(&self) -> usize {
        if let Cut::Restriction { .. } = self.cut { 0 } else { self.unifier.goals.len() }
    }

    #[inline]
    fn is_in_restrictor(&self, feature: u32) -> bool {
        self.restricted.get(feature as usize) == Some(&true)
    }

    #[inline]
    fn is_restricted(&self, feature: u32) -> bool {
        !matches!(self.cut, Cut::Insides { .. }) && self.is_in_restrictor(feature)
    }
}
