//! Asks the backbone whether an edge fits the words beside it.

use super::extents::{Extent, Extents};
use crate::filter::{Backbone, Neighbours};
use crate::positions::PositionSet;
use crate::rules::{Bundle, Category};

pub(super) struct Placing<'a, W> {
    first_follow: Option<(&'a Backbone, &'a Neighbours)>,
    extents: &'a Extents<W>,
}

impl<'a, W: PositionSet> Placing<'a, W> {
    #[inline]
    pub fn of(first_follow: Option<(&'a Backbone, &'a Neighbours)>, extents: &'a Extents<W>) -> Self {
        Placing { first_follow, extents }
    }

    /// False only if the word beside the edge can start no daughter that it wants.
    #[inline(always)]
    pub fn can_continue(&self, bundle: &Bundle, extent: Extent) -> bool {
        let (Some((_, neighbours)), Some(parts), Some(anchor)) =
            (self.first_follow, &bundle.next_parts, bundle.anchor)
        else {
            return true;
        };
        let (words, follows) = (self.extents.value(extent, anchor.register.0 as usize), anchor.side.follows);
        !words.has_ends()
            || neighbours.offer(parts, if follows { words.end() } else { words.start() }, follows)
    }

    /// False only if the words beside the phrase cannot stand there.
    #[inline(always)]
    pub fn fits(&self, category: &Category, extent: Extent) -> bool {
        let Some((backbone, neighbours)) = self.first_follow else { return true };
        let (cover, mut fits) = (self.extents.cover(extent), true);
        for &(register, part) in &category.placed {
            let words = self.extents.value(extent, register.0 as usize);
            if words.has_ends() {
                fits &= (!cover.contains(words.end()) | backbone.can_touch[part as usize])
                    & neighbours.allow(part, words.start(), words.end());
            }
        }
        fits
    }
}
