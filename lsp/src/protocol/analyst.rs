//! The thread that owns the workspace.

use std::sync::mpsc;
use std::{io, thread};

use tokio::sync::oneshot;

use super::STACK_BYTES;
use crate::fault;
use crate::workspace::Workspace;

type Job = Box<dyn FnOnce(&mut Workspace) + Send>;

pub(super) struct Analyst(mpsc::Sender<Job>);

impl Analyst {
    pub(super) fn start() -> io::Result<Analyst> {
        let (sender, jobs) = mpsc::channel::<Job>();
        thread::Builder::new().name("analyst".into()).stack_size(STACK_BYTES).spawn(move || {
            let mut workspace = Workspace::default();
            jobs.iter().for_each(|job| job(&mut workspace));
        })?;
        Ok(Analyst(sender))
    }

    /// The question is queued at once, and skipped if the future is dropped before its turn. The error is the
    /// message for a panic.
    pub(super) fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Workspace) -> T + Send + 'static,
    ) -> impl Future<Output = Result<T, String>> + Send {
        let (sender, answer) = oneshot::channel();
        drop(self.0.send(Box::new(move |workspace| {
            if !sender.is_closed() {
                let answer = fault::contain(|| question(workspace));
                if answer.is_err() {
                    *workspace = Workspace::default();
                }
                drop(sender.send(answer));
            }
        })));
        async {
            answer.await.unwrap_or_else(|_| Err("The checker has stopped; please restart the server.".into()))
        }
    }
}
