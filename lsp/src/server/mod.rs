//! Decides which request calls which feature, and on which thread.
//!
//! The protocol thread only applies edits and passes messages on. All other work runs on pooled threads, over
//! values that never change, and is cancelled when nothing waits for it any more.

mod checks;
mod commands;
mod context;
mod disk_watch;
mod extensions;
mod follower;
mod handlers;
mod pool;
mod progress;
mod publisher;
mod session;

use std::process::ExitCode;

use tower_lsp_server::LspService;

use self::handlers::Server;
use crate::discard::STACK_BYTES;
use crate::protocol::transport;

/// Threads are started only when all others are busy. With this many, a request never waits for a free one.
const MAX_POOLED_THREADS: usize = 256;

/// Serves one editor on standard input and output, until it says `exit` or closes the input.
pub fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(STACK_BYTES)
        .max_blocking_threads(MAX_POOLED_THREADS)
        .build();
    let runtime = match runtime {
        Ok(runtime) => runtime,
        Err(error) => {
            eprintln!("vorfeld: the language server cannot start: {error}");
            return ExitCode::FAILURE;
        }
    };
    let methods = LspService::build(Server::new)
        .custom_method("vorfeld/preview", Server::preview)
        .custom_method("vorfeld/generate", Server::generate)
        .custom_method("vorfeld/tests", Server::tests);
    #[cfg(debug_assertions)]
    let methods = methods.custom_method("vorfeld/debug/text", Server::text);
    let (service, socket) = methods.finish();
    let code = tokio::task::LocalSet::new().block_on(&runtime, transport::run(service, socket));
    // Nobody waits for a parse that is still running.
    runtime.shutdown_background();
    code
}
