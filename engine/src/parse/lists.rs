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

impl<T: Clone + Default> Lists<T> {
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

    /// Its items, and whatever is stored after them.
    #[inline]
    pub fn onwards(&self, list: List) -> &[T] {
        &self.0[list.start as usize..]
    }

    /// Drops items from the end for as long as they fit the test.
    #[inline]
    pub fn trim(&self, list: &mut List, is_dropped: impl Fn(&T) -> bool) {
        list.len -= self.get(*list).iter().rev().take_while(|item| is_dropped(item)).count() as u32;
    }

    #[inline]
    pub fn extend(&mut self, list: &mut List, items: impl ExactSizeIterator<Item = T>) {
        let (start, len, longer) = (list.start as usize, list.len as usize, list.len as usize + items.len());
        if (len, longer) == (0, 1) {
            list.start = self.0.len() as u32;
            items.for_each(|item| self.0.add(item));
        } else if len == 0 || longer > len.next_power_of_two() {
            let (end, capacity) = (self.0.len(), longer.next_power_of_two());
            list.start = end as u32;
            self.0.make_room(capacity);
            self.0.extend_from_within(start..start + len);
            self.0.extend(items);
            self.0.resize(end + capacity, T::default());
        } else {
            self.0[start + len..start + longer].iter_mut().zip(items).for_each(|(place, item)| *place = item);
        }
        list.len = longer as u32;
    }
}
