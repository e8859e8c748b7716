//! Standard output and standard error. Colours are always written, and `anstream` takes them out again for a
//! pipe, a file or `NO_COLOR`.

use std::fmt::Display;
use std::io::{self, Write};

use clap::builder::styling::{AnsiColor, Style};
use serde::Serialize;

use super::Status;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GREEN: Style = AnsiColor::Green.on_default();
pub const RED: Style = AnsiColor::Red.on_default();
pub const YELLOW: Style = AnsiColor::Yellow.on_default();

/// `text` in a style. Control characters are replaced, so that a grammar cannot steer the terminal.
pub fn paint(style: Style, text: impl Display) -> String {
    let text = text.to_string().replace(|c: char| c.is_control() && !c.is_whitespace(), "\u{fffd}");
    format!("{style}{text}{style:#}")
}

/// Writes a result.
pub fn print(text: &str) {
    write_or_exit(anstream::stdout().lock(), text);
}

pub fn print_line(line: &str) {
    print(&format!("{line}\n"));
}

/// Writes a result that is meant for a program, byte for byte.
pub fn print_raw(text: &str) {
    write_or_exit(io::stdout().lock(), text);
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings")
}

pub fn print_json(value: &impl Serialize) {
    print_raw(&(json(value) + "\n"));
}

/// Ends the program if the stream is closed, as it is after `vorfeld … | head`.
fn write_or_exit(mut stream: impl Write, text: &str) {
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        Ok(()) => {}
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => std::process::exit(Status::Fine as i32),
        Err(cause) => {
            error(&format!("cannot write to standard output: {cause}"));
            std::process::exit(Status::Unusable as i32)
        }
    }
}

/// Writes to standard error. A failure to do so is ignored.
pub fn tell(text: &str) {
    let _ = anstream::stderr().write_all(text.as_bytes());
}

pub fn error(message: &str) {
    tell(&format!("{} {message}\n", paint(RED.bold(), "error:")));
}

pub fn note(message: &str) {
    tell(&format!("{} {message}\n", paint(BOLD, "note:")));
}

/// `1 test`, `2 tests`
pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
