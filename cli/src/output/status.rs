//! How a command ends.

use std::process::ExitCode;

use super::terminal;

/// Ordered from the best, so that the worst of several can be taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine = 0,
    /// Errors in the grammar, a failed test, or a sentence without a reading.
    Faults = 1,
    /// Wrong usage, or a file that cannot be read or written.
    Unusable = 2,
    /// A fault in Vorfeld itself. The number is Rust's own for a panic.
    Crashed = 101,
}

impl Status {
    pub fn fine_if(is_fine: bool) -> Status {
        if is_fine { Status::Fine } else { Status::Faults }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}

/// Why a command cannot do its work.
#[derive(Debug)]
pub struct Failure(String, Status);

impl Failure {
    pub fn new(message: impl Into<String>) -> Failure {
        Failure(message.into(), Status::Unusable)
    }

    /// The file could be read, but is no grammar.
    pub fn of_grammar(message: String) -> Failure {
        Failure(message, Status::Faults)
    }

    pub fn report(self) -> Status {
        terminal::error(&self.0);
        self.1
    }
}

pub type Result<T = Status> = std::result::Result<T, Failure>;

/// Does the work for each item, even after one has failed, and gives the worst status.
pub fn for_each<T>(items: impl IntoIterator<Item = T>, mut work: impl FnMut(T) -> Result) -> Status {
    items.into_iter().map(|item| work(item).unwrap_or_else(Failure::report)).fold(Status::Fine, Ord::max)
}
