//! Brings together the items that have the same key.
//!
//! Keys may be ids, which depend on the sentences parsed earlier. The order of readings must not, so the groups
//! come in the order of their first items.

#[derive(Default)]
pub(super) struct Grouping {
    /// By key: the size of its group, and then the place of its next item. All are 0 between two calls.
    places: Vec<u32>,
    keys: Vec<u32>,
}

impl Grouping {
    /// `spare` is room to work in. The keys should be small.
    #[inline]
    pub fn apply<T: Copy>(&mut self, items: &mut Vec<T>, spare: &mut Vec<T>, key: impl Fn(&T) -> u32) {
        if items.len() < 3 {
            return;
        }
        for key in items.iter().map(&key) {
            if self.places.len() <= key as usize {
                self.places.resize(key as usize + 1, 0);
            }
            if self.places[key as usize] == 0 {
                self.keys.push(key);
            }
            self.places[key as usize] += 1;
        }
        if self.keys.len() > 1 && self.keys.len() < items.len() {
            let mut start = 0;
            for &key in &self.keys {
                start += std::mem::replace(&mut self.places[key as usize], start);
            }
            spare.clone_from(items);
            for item in spare.iter() {
                let place = &mut self.places[key(item) as usize];
                items[*place as usize] = *item;
                *place += 1;
            }
        }
        self.keys.drain(..).for_each(|key| self.places[key as usize] = 0);
    }
}
