//! `vorfeld lsp`: the language server.

use std::process::ExitCode;

use crate::output::Status;

#[derive(clap::Args)]
pub struct Arguments {
    /// Changes nothing; some editors always pass it
    #[arg(long)]
    stdio: bool,
}

pub fn run() -> Status {
    Status::fine_if(vorfeld_lsp::serve() == ExitCode::SUCCESS)
}
