//! The Language Server Protocol, and the threads behind it.
//!
//! The protocol thread only applies edits and passes messages on. One analyst thread checks grammars, in the
//! order in which it is asked. Features and tests run on pooled threads, over results that never change.

mod analyst;
mod capabilities;
mod commands;
mod convert;
mod extensions;
mod framing;
mod handlers;
mod markdown;
mod positions;
mod progress;
mod publisher;
mod session;
mod transport;
mod uri;

use std::process::ExitCode;

use tower_lsp_server::LspService;

use self::handlers::Server;

/// Deeply nested values take much stack. Only what is used is ever backed by memory.
const STACK_BYTES: usize = 64 << 20;
const MAX_POOLED_THREADS: usize = 8;

/// Serves one editor on standard input and output, until it says `exit` or closes the input.
pub fn serve() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(STACK_BYTES)
        .max_blocking_threads(MAX_POOLED_THREADS)
        .build();
    let (runtime, analyst) = match runtime.and_then(|runtime| Ok((runtime, analyst::Analyst::start()?))) {
        Ok(started) => started,
        Err(error) => {
            eprintln!("vorfeld: the language server cannot start: {error}");
            return ExitCode::FAILURE;
        }
    };
    let methods = LspService::build(|client| Server::new(client, analyst))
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
