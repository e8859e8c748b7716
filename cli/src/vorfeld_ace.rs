//! The `vorfeld-ace` command. It only starts the `vorfeld` beside it, so that an install holds the engine once.

#![forbid(unsafe_code)]

use std::env;
use std::io;
use std::process::{Command, ExitCode};

fn main() -> ExitCode {
    let name = format!("vorfeld{}", env::consts::EXE_SUFFIX);
    // This program may have been started through a link, such as one named `ace`.
    let beside = env::current_exe().and_then(|own| own.canonicalize()).map(|own| own.with_file_name(&name));
    let program = beside.ok().filter(|it| it.is_file()).unwrap_or(name.into());
    run(Command::new(&program).arg("--as-ace").args(env::args_os().skip(1))).unwrap_or_else(|error| {
        eprintln!(
            "error: cannot start {}: {error}; it must be in the folder of vorfeld-ace, or on the PATH",
            program.display()
        );
        ExitCode::from(2)
    })
}

/// Takes the place of this process, so that whoever ends it ends the work too.
#[cfg(unix)]
fn run(command: &mut Command) -> io::Result<ExitCode> {
    Err(std::os::unix::process::CommandExt::exec(command))
}

#[cfg(not(unix))]
fn run(command: &mut Command) -> io::Result<ExitCode> {
    Ok(ExitCode::from(command.status()?.code().map_or(1, |code| code as u8)))
}
