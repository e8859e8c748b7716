//! Growing the arrays that hold a chart.
//!
//! An array that doubles leaves its old copies with the allocator, which takes as much memory again. So a large one
//! grows in two long strides. The part of it that is never written takes no memory.

const MEDIUM_BYTES: usize = 3 << 20;
const LARGE_BYTES: usize = 12 << 20;
/// The default budget lets no array grow past this.
const STRIDE_BYTES: usize = 400 << 20;

pub(crate) trait Room<T> {
    /// Makes room for so many more items.
    fn make_room(&mut self, more: usize);
    fn add(&mut self, item: T);
}

impl<T> Room<T> for Vec<T> {
    #[inline]
    fn make_room(&mut self, more: usize) {
        if self.capacity() - self.len() < more {
            stride(self);
        }
    }

    #[inline]
    fn add(&mut self, item: T) {
        self.make_room(1);
        self.push(item);
    }
}

#[cold]
fn stride<T>(items: &mut Vec<T>) {
    let more = match size_of_val(&items[..]) {
        LARGE_BYTES.. => STRIDE_BYTES,
        MEDIUM_BYTES.. => LARGE_BYTES,
        _ => 0,
    };
    // Where addresses are scarce this fails, and the array doubles as usual.
    let _ = items.try_reserve(more / size_of::<T>());
}
