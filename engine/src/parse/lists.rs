//! Many growing lists in one array. A `Vec` for each would spend most of its time allocating.

use crate::support::Room;

/// One list in a [`Lists`]. Its capacity is its length rounded up to a power of two.
#[derive(Clone, Copy, Default)]
pub(super) struct List {
    start: u32,
    len: u32,
}

pub(super) struct Lists<T>(Vec<T>);

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Lists(Vec::new())
    }
}

impl<T: Clone> Lists<T> {
    /// Drops all lists.
    pub fn clear(&mut self) {
        self.0.clear();
    }

    /// Up to four times the number of all items.
    pub fn room(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn get(&self, list: List) -> &[T] {
        &self.0[list.start as usize..][..list.len as usize]
    }

    /// Drops items from the end for as long as they fit the test.
    #[inline]
    pub fn trim(&self, list: &mut List, is_dropped: impl Fn(&T) -> bool) {
        list.len -= self.get(*list).iter().rev().take_while(|item| is_dropped(item)).count() as u32;
    }

    #[inline]
    pub fn push(&mut self, list: &mut List, item: T) {
        let (start, len) = (list.start as usize, list.len as usize);
        if len & len.wrapping_sub(1) == 0 {
            list.start = self.0.len() as u32;
            self.0.make_room(2 * len + 1);
            self.0.extend_from_within(start..start + len);
            self.0.resize(self.0.len() + len.max(1), item);
        } else {
            self.0[start + len] = item;
        }
        list.len += 1;
    }
}
