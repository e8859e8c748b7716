//! `vorfeld completions`: a script for the shell.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::output::Status;
use crate::output::terminal;

#[derive(clap::Args)]
pub struct Arguments {
    shell: Shell,
}

pub fn run(arguments: &Arguments) -> Status {
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut super::CommandLine::command(), "vorfeld", &mut script);
    terminal::print_raw(&String::from_utf8_lossy(&script));
    Status::Fine
}
