//! The chart: which phrases cover which words. Those that are part of a reading are drawn heavier.

use std::cmp::Reverse;

use super::drawing::{Drawing, EM, Fill, Role, Shape, Stroke, Style};
use super::text::{Grid, cells};
use super::{Format, runs, spell};
use crate::forest::Constituent;

const MAX_PHRASES: usize = 200;
const ROW: f32 = 26.0;
const BAR: f32 = 21.0;

pub fn chart(words: &[String], constituents: &[Constituent], format: Format) -> String {
    let (phrases, left_out) = select(constituents);
    let rows = pack(&phrases);
    let note = (left_out > 0).then(|| format!("and {left_out} more"));
    match format {
        Format::Text => text(words, &rows, note),
        _ => draw(words, &rows, note).write(format),
    }
}

/// Those to show, from the shortest, and how many others there are.
fn select(constituents: &[Constituent]) -> (Vec<&Constituent>, usize) {
    let mut phrases: Vec<_> = constituents.iter().filter(|phrase| !phrase.positions.is_empty()).collect();
    phrases.sort_by_key(|phrase| (&phrase.positions, &phrase.category, !phrase.used, &phrase.name));
    phrases.dedup_by_key(|phrase| (phrase.positions.clone(), phrase.category.clone()));
    phrases.sort_by_key(|phrase| (!phrase.used, phrase.positions.len() > 1, Reverse(phrase.positions.len())));
    let left_out = phrases.len().saturating_sub(MAX_PHRASES);
    phrases.truncate(MAX_PHRASES);
    phrases.sort_by_key(|phrase| (phrase.positions.len(), !phrase.used));
    (phrases, left_out)
}

fn extent(phrase: &Constituent) -> (usize, usize) {
    ends(&phrase.positions)
}

fn ends(positions: &[usize]) -> (usize, usize) {
    (positions[0], positions[positions.len() - 1])
}

/// Puts each phrase right below the last one that it overlaps, so that phrases lie below their parts.
fn pack<'a>(phrases: &[&'a Constituent]) -> Vec<Vec<&'a Constituent>> {
    let mut rows: Vec<Vec<&Constituent>> = Vec::new();
    for &phrase in phrases {
        let (first, last) = extent(phrase);
        let overlaps = |other: &&Constituent| extent(other).0 <= last && first <= extent(other).1;
        let row = rows.iter().rposition(|row| row.iter().any(overlaps)).map_or(0, |row| row + 1);
        rows.resize_with(rows.len().max(row + 1), Vec::new);
        rows[row].push(phrase);
    }
    rows
}

/// Where each word's column starts and ends. There is room for each label on the first run of its phrase.
fn columns(
    words: &[String],
    rows: &[Vec<&Constituent>],
    width: impl Fn(&str) -> usize,
    gap: usize,
) -> Vec<(usize, usize)> {
    let mut widths: Vec<usize> = words.iter().map(|word| width(word)).collect();
    for phrase in rows.iter().flatten() {
        let run = runs(&phrase.positions).next().unwrap_or_default();
        let room = run.iter().map(|&at| widths[at] + gap).sum::<usize>() - gap;
        widths[run[0]] += width(&phrase.category).saturating_sub(room);
    }
    let place = |start: &mut usize, width: usize| {
        *start += width + gap;
        Some((*start - width - gap, *start - gap))
    };
    widths.into_iter().scan(0, place).collect()
}

fn text(words: &[String], rows: &[Vec<&Constituent>], note: Option<String>) -> String {
    let columns = columns(words, rows, |text| cells(text) + 1, 1);
    let mut grid = Grid::default();
    for (word, column) in words.iter().zip(&columns) {
        grid.put(0, column.0, word);
    }
    for (row, phrases) in rows.iter().enumerate() {
        for phrase in phrases {
            let mut line = phrase.category.clone();
            let start = columns[phrase.positions[0]].0;
            let mut cell = start + cells(&line);
            for (first, last) in runs(&phrase.positions).map(ends) {
                line += &"·".repeat(columns[first].0.saturating_sub(cell));
                line +=
                    &if phrase.used { "━" } else { "─" }.repeat(columns[last].1 - cell.max(columns[first].0));
                cell = columns[last].1;
            }
            grid.put(row + 1, start, &line);
        }
    }
    if let Some(note) = note {
        grid.put(rows.len() + 1, 0, &note);
    }
    grid.finish()
}

fn draw(words: &[String], rows: &[Vec<&Constituent>], note: Option<String>) -> Drawing {
    let columns = columns(words, rows, |text| Style::Plain.width(text) as usize + 14, 6);
    let across = |(first, last): (usize, usize)| (columns[first].0 as f32, columns[last].1 as f32);
    let middle = |(left, right): (f32, f32)| (left + right) / 2.0;
    let word =
        |(at, word): (usize, &String)| Shape::centred((middle(across((at, at))), EM), Style::Word, word);
    let mut shapes: Vec<Shape> = words.iter().enumerate().map(word).collect();
    let mut top = ROW;
    for phrases in rows {
        for phrase in phrases {
            let bars: Vec<_> = runs(&phrase.positions).map(ends).map(across).collect();
            let fill = if phrase.used { Fill::Tint } else { Fill::Frame };
            let bar = |&(left, right): &(f32, f32)| Shape::Box {
                corner: (left, top),
                size: (right - left, BAR),
                fill,
            };
            let level = top + BAR / 2.0;
            let gap = |pair: &[(f32, f32)]| {
                Shape::Line(Stroke::Guide, vec![(pair[0].1, level), (pair[1].0, level)])
            };
            let mut group: Vec<Shape> = bars.iter().map(bar).chain(bars.windows(2).map(gap)).collect();
            group.push(Shape::centred((middle(bars[0]), top + 15.0), Style::Plain, &phrase.category));
            shapes.push(Shape::Group(
                Role::Titled(format!("{}: {}", phrase.name, spell(words, &phrase.positions))),
                group,
            ));
        }
        top += ROW;
    }
    let mut width = columns.last().map_or(0.0, |column| column.1 as f32);
    if let Some(note) = note {
        shapes.push(Shape::text((0.0, top + 12.0), Style::Note, &note));
        (width, top) = (width.max(Style::Note.width(&note)), top + EM);
    }
    Drawing { kind: "chart", size: (width, top), shapes }
}
