//! The `vorfeld` command.

#![forbid(unsafe_code)]

mod commands;
mod files;
mod jobs;
mod options;
mod report;
mod sentences;
mod status;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use status::{Failure, Status};

/// Loading a grammar makes millions of small values, for which the system's allocator is slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Check, test, parse and generate with head-driven unification grammars.
#[derive(Parser)]
#[command(name = "vorfeld", version, after_help = "To begin, try: vorfeld new my-grammar")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

fn main() -> ExitCode {
    let command = Arguments::parse().command;
    let run = jobs::thread().spawn(move || command.run().unwrap_or_else(Failure::report));
    match run {
        Ok(thread) => thread.join().unwrap_or(Status::Crashed),
        Err(error) => Failure::new(format!("cannot start a thread: {error}")).report(),
    }
    .into()
}
