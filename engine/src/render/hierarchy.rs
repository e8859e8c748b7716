//! The types around one type, with the more general ones on the left.

use std::collections::BTreeSet;

use super::Format;
use super::drawing::{Drawing, Fill, Role, Shape, Stroke, Style};

/// Of more parents or subtypes, only so many are shown. Their own are shown only if they are no more than this.
const MAX_COLUMN: usize = 24;
const ROW: f32 = 24.0;
const GAP: f32 = 44.0;
const PADDING: f32 = 5.0;

/// A type, and those that are one or two steps above or below it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Neighbourhood {
    pub name: String,
    /// Each parent with its own parents.
    pub above: Vec<(String, Vec<String>)>,
    /// Each subtype with its own subtypes.
    pub below: Vec<(String, Vec<String>)>,
}

/// One line of a column.
struct Line {
    /// Empty if the line only tells how many are left out.
    name: String,
    note: String,
    /// The lines that it is joined to in the next column towards the middle.
    joins: Vec<usize>,
}

impl Line {
    fn width(&self) -> f32 {
        Style::Type.width(&self.name) + Style::Note.width(&self.note) + 2.0 * PADDING
    }
}

pub fn hierarchy(types: &Neighbourhood, format: Format) -> String {
    let columns = types.columns();
    if format == Format::Text { text(&columns) } else { draw(&columns).write(format) }
}

impl Neighbourhood {
    /// The types that its picture has room for.
    pub fn shown(&self) -> BTreeSet<String> {
        self.columns().into_iter().flatten().map(|line| line.name).filter(|name| !name.is_empty()).collect()
    }

    fn columns(&self) -> [Vec<Line>; 5] {
        let ([parents, above], [subtypes, below]) =
            (side(&self.above, "parent"), side(&self.below, "subtype"));
        let own = vec![Line { name: self.name.clone(), note: String::new(), joins: Vec::new() }];
        [above, parents, own, subtypes, below]
    }
}

/// The inner and the outer column of one side.
fn side(near: &[(String, Vec<String>)], noun: &str) -> [Vec<Line>; 2] {
    let shown = &near[..near.len().min(MAX_COLUMN)];
    let mut outer: Vec<Line> = Vec::new();
    for (index, name) in
        shown.iter().enumerate().flat_map(|(at, (_, far))| far.iter().map(move |it| (at, it)))
    {
        match outer.iter_mut().find(|line| line.name == *name) {
            Some(line) => line.joins.push(index),
            None => outer.push(Line { name: name.clone(), note: String::new(), joins: vec![index] }),
        }
    }
    let is_crowded = outer.len() > MAX_COLUMN;
    outer.retain(|_| !is_crowded);
    let line = |(name, far): &(String, Vec<String>)| {
        let note = match far.len() {
            count @ 1.. if is_crowded => format!("({count} {noun}{})", if count == 1 { "" } else { "s" }),
            _ => String::new(),
        };
        Line { name: name.clone(), note, joins: vec![0] }
    };
    let mut inner: Vec<Line> = shown.iter().map(line).collect();
    if near.len() > shown.len() {
        inner.push(Line {
            name: String::new(),
            note: format!("and {} more", near.len() - shown.len()),
            joins: vec![0],
        });
    }
    [inner, outer]
}

/// Two trees that grow from the type, one upwards and one downwards.
fn text([above, parents, own, subtypes, below]: &[Vec<Line>; 5]) -> String {
    let branches = |inner: &[Line], outer: &[Line], corner: &str| {
        let (mut lines, show) =
            (Vec::new(), |line: &Line| format!("{} {}", line.name, line.note).trim().to_owned());
        for (index, line) in inner.iter().enumerate() {
            let (fork, trunk) = if index + 1 == inner.len() { (corner, " ") } else { ("├", "│") };
            lines.push(format!("{fork}─ {}\n", show(line)));
            let far: Vec<&Line> = outer.iter().filter(|line| line.joins.contains(&index)).collect();
            for (at, line) in far.iter().enumerate() {
                lines.push(format!(
                    "{trunk}  {}─ {}\n",
                    if at + 1 == far.len() { corner } else { "├" },
                    show(line)
                ));
            }
        }
        lines
    };
    let upper = branches(parents, above, "┌").into_iter().rev();
    let lines = upper.chain([format!("{}\n", own[0].name)]).chain(branches(subtypes, below, "└"));
    lines.collect::<String>().chars().map(|c| if c == '\n' { c } else { super::printable(c) }).collect()
}

fn draw(columns: &[Vec<Line>; 5]) -> Drawing {
    let widths = columns.each_ref().map(|lines| lines.iter().map(Line::width).fold(0.0, f32::max));
    let height = columns.iter().map(Vec::len).max().unwrap_or(1) as f32 * ROW;
    let left =
        |column: usize| widths[..column].iter().filter(|&&it| it > 0.0).map(|it| it + GAP).sum::<f32>();
    let level = |column: usize, row: usize| {
        height / 2.0 + (row as f32 - (columns[column].len() as f32 - 1.0) / 2.0) * ROW
    };
    let mut shapes = Vec::new();
    for (column, lines) in columns.iter().enumerate() {
        for (row, line) in lines.iter().enumerate() {
            for &other in &line.joins {
                let [(first, from), (second, to)] = if column < 2 {
                    [(column, row), (column + 1, other)]
                } else {
                    [(column - 1, other), (column, row)]
                };
                // A branch runs level until it is past the longest name of its column.
                let (start, y) = (left(first) + columns[first][from].width(), level(first, from));
                let points =
                    vec![(start, y), (left(first) + widths[first], y), (left(second), level(second, to))];
                shapes.push(Shape::Line(
                    if line.name.is_empty() { Stroke::Guide } else { Stroke::Ink },
                    points,
                ));
            }
            let (x, y, width) =
                (left(column), level(column, row), Style::Type.width(&line.name) + 2.0 * PADDING);
            if !line.name.is_empty() {
                let fill = if column == 2 { Fill::Tint } else { Fill::Hit };
                let area = Shape::Box { corner: (x, y - ROW / 2.0 + 1.0), size: (width, ROW - 2.0), fill };
                let name = Shape::text((x + PADDING, y + 4.5), Style::Type, &line.name);
                shapes.push(Shape::Group(Role::Type(line.name.clone()), vec![area, name]));
            }
            shapes.extend(
                (!line.note.is_empty()).then(|| Shape::text((x + width, y + 4.5), Style::Note, &line.note)),
            );
        }
    }
    Drawing { kind: "hierarchy", size: (left(columns.len()) - GAP, height), shapes }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_type_that_is_left_out_is_not_shown_although_its_name_is_part_of_another() {
        let names = (0..MAX_COLUMN).map(|number| format!("noun-{number}")).chain(["noun".into()]);
        let below = names.map(|name| (name, Vec::new())).collect();
        let shown = Neighbourhood { name: "head".into(), above: Vec::new(), below }.shown();
        assert_eq!(["head", "noun-0", "noun"].map(|name| shown.contains(name)), [true, true, false]);
    }
}
