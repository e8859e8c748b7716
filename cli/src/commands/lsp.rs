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
    // Clearing a huge page can take longer than checking an edit, and an edit touches several. If the system refuses,
    // the server is only less steady.
    #[cfg(target_os = "linux")]
    let _ = rustix::thread::disable_transparent_huge_pages(true);
    Status::fine_if(vorfeld_lsp::serve() == ExitCode::SUCCESS)
}
