//! Looks for changes on disk that the editor does not report.
//!
//! Some editors watch no files. Those that do report neither the files in a folder that is moved or deleted, nor
//! those outside the workspace.

use std::sync::Arc;
use std::time::Duration;

use tokio::time::{Instant, sleep};

use super::pool::in_pool;
use super::session::Session;

const LOOK_EVERY: Duration = Duration::from_secs(1);
/// In a large workspace the pauses grow, to this many times as long as a look took.
const PAUSE_FACTOR: u32 = 50;
const LONGEST_PAUSE: Duration = Duration::from_secs(10);

/// Looks at the known files often. The search for new ones costs more, and so may be made less often.
pub(super) async fn run(session: Arc<Session>) {
    let (mut pause, mut next_search) = (LOOK_EVERY, Instant::now());
    loop {
        sleep(pause).await;
        let (inputs, started, shared) = (session.inputs(), Instant::now(), session.clone());
        if inputs.buffers.is_empty() {
            continue;
        }
        let searches = started >= next_search;
        let look =
            in_pool(move |_| shared.workspace.disk_has_changed(&shared.workspace.overlay(inputs), searches));
        if look.await.unwrap_or(false) {
            session.files_changed();
        }
        let rest = (started.elapsed() * PAUSE_FACTOR).clamp(LOOK_EVERY, LONGEST_PAUSE);
        if searches {
            next_search = started + rest;
        } else {
            pause = rest;
        }
    }
}
