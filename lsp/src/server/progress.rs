//! Tells the editor of work that takes long enough to be noticed.

use std::time::Duration;

use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tower_lsp_server::Client;
use tower_lsp_server::ls_types::ProgressToken;

const NOTICEABLE: Duration = Duration::from_millis(400);
const REPORT_EVERY: Duration = Duration::from_millis(250);

/// The work ends when this is dropped.
pub(super) struct Progress(watch::Sender<Option<(usize, usize)>>);

impl Progress {
    /// Without a client, nothing is shown.
    pub(super) fn start(client: Option<&Client>, title: &'static str) -> Progress {
        let (sender, steps) = watch::channel(None);
        if let Some(client) = client {
            tokio::spawn(show(client.clone(), title, steps));
        }
        Progress(sender)
    }

    pub(super) fn report(&self, done: usize, total: usize) {
        self.0.send_replace(Some((done, total)));
    }
}

async fn show(client: Client, title: &'static str, mut steps: watch::Receiver<Option<(usize, usize)>>) {
    if timeout(NOTICEABLE, steps.wait_for(|_| false)).await.is_ok() {
        return;
    }
    let token = ProgressToken::String(format!("vorfeld/{}", client.next_request_id()));
    if client.create_work_done_progress(token.clone()).await.is_err() {
        return;
    }
    let shown = client.progress(token, title).with_percentage(0).begin().await;
    loop {
        let step = *steps.borrow_and_update();
        if let Some((done, total)) = step {
            shown.report_with_message(format!("{done} of {total}"), (100 * done / total.max(1)) as u32).await;
        }
        sleep(REPORT_EVERY).await;
        if steps.changed().await.is_err() {
            return shown.finish().await;
        }
    }
}
