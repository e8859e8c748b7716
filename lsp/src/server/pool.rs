//! Runs work away from the protocol thread, and stops it when nothing waits for it.

use std::sync::atomic::Ordering;

use tokio::task::AbortHandle;

use crate::panics;
use crate::settings::Cancel;
use crate::workspace::Failure;

/// Dropping the future sets the flag that `work` is given. A panic is an internal failure.
pub(super) async fn in_pool<T: Send + 'static>(
    work: impl FnOnce(&Cancel) -> T + Send + 'static,
) -> Result<T, Failure> {
    let cancel = Cancel::default();
    let _guard = CancelOnDrop(cancel.clone());
    let done = tokio::task::spawn_blocking(move || panics::catch(|| work(&cancel))).await;
    done.unwrap_or_else(|error| Err(error.to_string())).map_err(Failure::Internal)
}

struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// A background task on the protocol thread, which ends when this is dropped.
pub(super) struct Task(AbortHandle);

impl Task {
    pub(super) fn start(work: impl Future<Output = ()> + Send + 'static) -> Task {
        Task(tokio::spawn(work).abort_handle())
    }
}

impl Drop for Task {
    fn drop(&mut self) {
        self.0.abort();
    }
}
