//! Notices that the editor's process has ended, even if some other process keeps the input open.

use std::time::Duration;

use sysinfo::{Pid, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};

const LOOK_EVERY: Duration = Duration::from_secs(1);

/// Ready when the process is gone. If it cannot be seen at the start, the server probably runs in a container or on
/// another unifier, where the number means nothing; then this is never ready.
pub(super) fn gone(id: u32) -> impl Future<Output = ()> {
    let (id, mut system) = (Pid::from_u32(id), System::new());
    let mut is_alive = move || {
        system.refresh_processes_specifics(
            ProcessesToUpdate::Some(&[id]),
            true,
            ProcessRefreshKind::nothing(),
        );
        system
            .process(id)
            .is_some_and(|process| !matches!(process.status(), ProcessStatus::Zombie | ProcessStatus::Dead))
    };
    let is_visible = is_alive();
    async move {
        if !is_visible {
            return std::future::pending().await;
        }
        while is_alive() {
            tokio::time::sleep(LOOK_EVERY).await;
        }
    }
}
