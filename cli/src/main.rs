//! The `vorfeld` command.

#![forbid(unsafe_code)]

mod commands;
mod files;
mod output;
mod run;

use std::process::ExitCode;

use commands::Command;
use output::{Failure, Status};

/// Loading a grammar makes millions of small values, for which the system's allocator is slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let command = Command::of_process();
    let run = run::workers::thread().spawn(move || command.run().unwrap_or_else(Failure::report));
    match run {
        Ok(thread) => thread.join().unwrap_or(Status::Crashed),
        Err(error) => Failure::new(format!("cannot start a thread: {error}")).report(),
    }
    .into()
}
