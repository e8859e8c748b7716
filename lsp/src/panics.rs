//! Catches panics, so that one fails only the request, check or test in which it happens.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// The error is a message for the user.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| describe(&*panic))
}

/// Locks a mutex even if a thread has panicked while holding it. What is kept in one is only ever replaced whole.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(crate) fn describe(panic: &(dyn Any + Send)) -> String {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    format!(
        "Vorfeld has met an internal error ({}). The fault is not in your grammar; please report it.",
        cause.unwrap_or("cause unknown")
    )
}

/// Lets the protocol tests provoke trouble, in a debug build, at one stage and for each file that holds some text.
/// `VORFELD_PANIC=STAGE:TEXT` fails that stage, and `VORFELD_STALL=STAGE:TEXT` makes it last until it is cancelled.
pub(crate) fn provoke(stage: &str, text: &str, cancel: &AtomicBool) {
    let is_set = |variable| {
        let setting =
            if cfg!(debug_assertions) { std::env::var(variable).unwrap_or_default() } else { String::new() };
        setting.split_once(':').is_some_and(|(wanted, trigger)| wanted == stage && text.contains(trigger))
    };
    assert!(!is_set("VORFELD_PANIC"), "provoked in the {stage}");
    while is_set("VORFELD_STALL") && !cancel.load(Ordering::Relaxed) {
        std::thread::sleep(Duration::from_millis(5));
    }
}
