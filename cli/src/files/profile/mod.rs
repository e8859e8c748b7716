//! Profiles of `[incr tsdb()]`, in which DELPH-IN tools keep a test suite and the results of running it.
//!
//! A profile is a folder. The file `relations` names the tables and their columns, and each table is a file
//! with one row a line and `@` between its fields. The DELPH-IN documentation specifies it in TsdbSchemaRfc
//! and ItsdbProfile.

mod read;
mod row;
mod schema;
mod table;
mod write;

pub use read::Profile;
pub use write::{ItemRun, ProfileWriter, ReadingRow};

use row::Row;

/// One sentence of a test suite.
pub struct Item {
    pub id: i64,
    /// In the file that it came from.
    pub line: usize,
    pub sentence: String,
    pub judgement: Judgement,
    pub recorded: Option<Recorded>,
    /// Its fields in the profile that it came from, which a new profile keeps.
    row: Option<Row>,
}

impl Item {
    pub fn new(id: i64, line: usize, sentence: &str, judgement: Judgement) -> Item {
        Item { id, line, sentence: sentence.into(), judgement, recorded: None, row: None }
    }
}

/// The numbers are those of the column `i-wf`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Judgement {
    Ungrammatical = 0,
    Grammatical = 1,
    /// Not to be parsed.
    Ignored = 2,
}

/// What an earlier run found for an item.
pub struct Recorded {
    pub count: u64,
    /// That run reported an error, which may have been a limit, so the count may be too low.
    pub had_error: bool,
    /// Of as many readings as were kept, once [`Profile::read_meanings`] has read them.
    pub meanings: Vec<String>,
    parse_id: i64,
}
