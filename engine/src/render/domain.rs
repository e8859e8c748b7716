//! The order domain of a phrase: its units, in the order of the sentence.

use super::drawing::Style;
use super::item::{Fence, Item};
use super::{Format, spell};
use crate::forest::{Reading, Unit};

/// `phrase` is an index into the reading's phrases.
pub fn domain(reading: &Reading, phrase: usize, format: Format) -> String {
    let units = reading.phrases[phrase].domain.iter().map(|each| unit(reading, each));
    Item::joined(units, ", ").fenced(Fence::Angle).write("domain", format)
}

fn unit(reading: &Reading, unit: &Unit) -> Item {
    let mut lines = vec![Item::Text(Style::Word, spell(&reading.words, &unit.positions))];
    if !unit.category.is_empty() {
        lines.push(Item::Text(Style::Type, unit.category.clone()));
    }
    if !unit.values.is_empty() {
        let row = |(path, value): &(String, String)| (path.clone(), Item::Text(Style::Type, value.clone()));
        lines.push(Item::Table(unit.values.iter().map(row).collect()));
    }
    Item::Column(lines).fenced(Fence::Square)
}
