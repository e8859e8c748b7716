//! Compares the meanings that a profile has recorded with those that the grammar gives now.

use vorfeld_checker::Analysis;
use vorfeld_engine::Meaning;

use crate::files::profile::ReadingRow;

/// Whether the program that made a profile writes meanings in the notation that the grammar uses.
pub fn are_comparable(analysis: &Analysis, application: &str) -> bool {
    analysis.is_tdl() || application.starts_with("vorfeld")
}

/// Two texts that both stand for an MRS are equal if the two are isomorphic.
fn compared<'a>(analysis: &Analysis, text: &'a str) -> Result<Meaning, &'a str> {
    analysis.is_tdl().then(|| Meaning::of_mrs(analysis.grammar(), text)).flatten().ok_or(text)
}

/// The rest of a message that begins with the count. Both lists are equally long, and in any order.
pub fn difference(analysis: &Analysis, recorded: &[String], found: &[ReadingRow]) -> Option<String> {
    let mut new: Vec<_> = found.iter().map(|it| (&*it.meaning, compared(analysis, &it.meaning))).collect();
    let mut is_lost = |old: &&String| {
        let old = compared(analysis, old);
        new.iter().position(|(_, new)| *new == old).map(|at| new.remove(at)).is_none()
    };
    let lost: Vec<&String> = recorded.iter().filter(&mut is_lost).collect();
    let (first, others) = lost.split_first()?;
    let more = if others.is_empty() { String::new() } else { format!("\nand {} more of each", others.len()) };
    let new = new.first().map(|&(text, _)| text).filter(|new| !new.is_empty()).unwrap_or("no meaning");
    Some(format!(", but the profile has other meanings\nlost {first}\nnew  {new}{more}"))
}
