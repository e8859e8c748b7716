//! Standard output and standard error. Colours are always written, and `anstream` takes them out again for a
//! pipe, a file or `NO_COLOR`.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use clap::builder::styling::{AnsiColor, Style};
use indicatif::{ProgressBar, ProgressStyle};
use serde::Serialize;

use crate::status::Status;

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GREEN: Style = AnsiColor::Green.on_default();
pub const RED: Style = AnsiColor::Red.on_default();
pub const YELLOW: Style = AnsiColor::Yellow.on_default();

/// Control characters in the text become visible.
pub fn paint(style: Style, text: impl Display) -> String {
    let text = text.to_string().replace(|c: char| c.is_control() && !c.is_whitespace(), "\u{fffd}");
    format!("{style}{text}{style:#}")
}

/// Writes a result.
pub fn print(text: &str) {
    deliver(anstream::stdout().lock(), text);
}

pub fn print_line(line: &str) {
    print(&format!("{line}\n"));
}

/// Writes a result that is meant for a program, byte for byte.
pub fn print_raw(text: &str) {
    deliver(io::stdout().lock(), text);
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("all keys are strings")
}

pub fn print_json(value: &impl Serialize) {
    print_raw(&(json(value) + "\n"));
}

/// With nobody to read the results there is no point in going on.
fn deliver(mut stream: impl Write, text: &str) {
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        Ok(()) => {}
        Err(cause) if cause.kind() == io::ErrorKind::BrokenPipe => std::process::exit(Status::Fine as i32),
        Err(cause) => {
            error(&format!("cannot write to standard output: {cause}"));
            std::process::exit(Status::Unusable as i32)
        }
    }
}

/// Writes to standard error, whose loss stops nothing.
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

/// A progress bar on standard error. It appears only on a terminal, and only once the work has taken a while.
pub struct Progress {
    bar: ProgressBar,
    began: Instant,
    shares_terminal: bool,
}

impl Progress {
    const DELAY: Duration = Duration::from_millis(200);

    pub fn new(total: Option<usize>, things: &'static str) -> Progress {
        let (bar, template) = match total {
            Some(total) => (ProgressBar::new(total as u64), "{bar:30} {pos}/{len} {msg}, {eta} left"),
            None => (ProgressBar::no_length(), "{spinner} {pos} {msg}"),
        };
        let bar = bar.with_style(ProgressStyle::with_template(template).expect("the template is valid"));
        Progress {
            bar: bar.with_message(things),
            began: Instant::now(),
            shares_terminal: io::stdout().is_terminal(),
        }
    }

    pub fn hidden() -> Progress {
        Progress { bar: ProgressBar::hidden(), began: Instant::now(), shares_terminal: false }
    }

    /// Says that so many things are done, and lets `write` print the result of the last.
    pub fn advance(&self, done: usize, write: impl FnOnce()) {
        if self.began.elapsed() < Progress::DELAY {
            return write();
        }
        self.bar.set_position(done as u64);
        if self.shares_terminal { self.bar.suspend(write) } else { write() }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
