//! Compares the meanings that a profile has recorded with those that the grammar gives now.

use crate::files::profile::ReadingRow;

/// Whether the program that made a profile writes meanings in the notation that the grammar uses.
pub fn are_comparable(application: &str) -> bool {
    application.starts_with("vorfeld")
}

/// Vorfeld writes equal meanings alike.
fn are_equal(recorded: &str, found: &str) -> bool {
    recorded == found
}

/// The rest of a message that begins with the count. Both lists are equally long, and in any order.
pub fn difference(recorded: &[String], found: &[ReadingRow]) -> Option<String> {
    let mut new: Vec<&str> = found.iter().map(|reading| &*reading.meaning).collect();
    let mut is_lost =
        |old: &&String| new.iter().position(|new| are_equal(old, new)).map(|at| new.remove(at)).is_none();
    let lost: Vec<&String> = recorded.iter().filter(&mut is_lost).collect();
    let (first, others) = lost.split_first()?;
    let more = if others.is_empty() { String::new() } else { format!("\nand {} more of each", others.len()) };
    let new = new.first().filter(|new| !new.is_empty()).unwrap_or(&"no meaning");
    Some(format!(", but the profile has other meanings\nlost {first}\nnew  {new}{more}"))
}
