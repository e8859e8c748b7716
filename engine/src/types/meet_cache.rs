//! Remembers meets, which in a hierarchy of thousands of types take long to work out.

use std::sync::atomic::{AtomicU64, Ordering};

use super::Type;

const SLOTS: usize = 1 << 16;
/// A slot holds two types and their meet.
const TYPE_BITS: u32 = 21;

/// A newer meet takes the slot of an older one. All threads share it without a lock.
pub(super) struct MeetCache(Box<[AtomicU64]>);

impl MeetCache {
    pub fn new() -> MeetCache {
        MeetCache((0..SLOTS).map(|_| AtomicU64::new(0)).collect())
    }

    /// The two types must differ.
    #[inline]
    pub fn get_or_insert(&self, a: Type, b: Type, meet: impl FnOnce() -> Option<Type>) -> Option<Type> {
        let key = u64::from(a.0.max(b.0)) << TYPE_BITS | u64::from(a.0.min(b.0));
        let slot = &self.0[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOTS.ilog2())) as usize];
        let known = slot.load(Ordering::Relaxed);
        if known >> TYPE_BITS == key {
            return (known as u32 & ((1 << TYPE_BITS) - 1)).checked_sub(1).map(Type);
        }
        let meet = meet();
        let value = meet.map_or(0, |ty| ty.0 + 1);
        if (a.0 | b.0 | value) >> TYPE_BITS == 0 {
            slot.store(key << TYPE_BITS | u64::from(value), Ordering::Relaxed);
        }
        meet
    }
}
