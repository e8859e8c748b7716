//! Keeps a panic to the piece of work in which it happens.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The error is a message for the user.
pub(crate) fn contain<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| describe(&*panic))
}

pub(crate) fn describe(panic: &(dyn Any + Send)) -> String {
    let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    format!(
        "Vorfeld has met an internal error ({}). The fault is not in your grammar; please report it.",
        cause.unwrap_or("cause unknown")
    )
}

/// Lets the protocol tests provoke a panic: in a debug build, `VORFELD_PANIC=STAGE:TEXT` fails that stage for
/// each file that holds the text.
pub(crate) fn provoke(stage: &str, text: &str) {
    if cfg!(debug_assertions)
        && let Ok(setting) = std::env::var("VORFELD_PANIC")
        && let Some((wanted, trigger)) = setting.split_once(':')
    {
        assert!(wanted != stage || !text.contains(trigger), "provoked in the {stage}");
    }
}
