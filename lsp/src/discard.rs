//! Frees large values on a thread that nothing waits for. Freeing a large grammar takes a noticeable time.

use std::ops::Deref;
use std::sync::LazyLock;
use std::sync::mpsc::{Sender, channel};
use std::thread;

/// Deeply nested values take much stack, also to be freed. Only the part that is used takes memory.
pub(crate) const STACK_BYTES: usize = 64 << 20;

pub(crate) fn discard(value: impl Send + 'static) {
    static BIN: LazyLock<Sender<Box<dyn Send>>> = LazyLock::new(|| {
        let (sender, values) = channel();
        // If the thread cannot start, sending fails, and the value is freed at once.
        drop(thread::Builder::new().stack_size(STACK_BYTES).spawn(move || values.iter().for_each(drop)));
        sender
    });
    drop(BIN.send(Box::new(value)));
}

/// A value that is passed to [`discard`] when it is dropped.
pub(crate) struct Large<T: Send + 'static>(Option<T>);

impl<T: Send> Large<T> {
    pub(crate) fn new(value: T) -> Self {
        Large(Some(value))
    }
}

impl<T: Send> Deref for Large<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("it is taken only when dropped")
    }
}

impl<T: Send> Drop for Large<T> {
    fn drop(&mut self) {
        discard(self.0.take());
    }
}
