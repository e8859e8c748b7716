//! A DMRS as a picture: the predications in a row, with arguments above it and the other links below.

use super::dmrs::{Dmrs, Link, intrinsic};
use super::{span, title};
use crate::mrs::{Mrs, Predication};
use crate::render::drawing::{Drawing, Fill, Point, Role, Shape, Stroke, Style};
use crate::render::text::{Grid, cells};

const BOX: f32 = 24.0;
const GAP: f32 = 14.0;
/// From one level of links to the next, and between the ends of two links at one node.
const LEVEL: f32 = 19.0;
const PORT: f32 = 11.0;

/// Such as `x [NUM: sg]`.
fn properties(mrs: &Mrs, predication: &Predication) -> String {
    let Some(variable) = intrinsic(predication).map(|number| &mrs.variables[number]) else {
        return String::new();
    };
    let all: Vec<String> =
        variable.properties.iter().map(|(name, value)| format!("{name}: {value}")).collect();
    if all.is_empty() { variable.sort.clone() } else { format!("{} [{}]", variable.sort, all.join(", ")) }
}

/// Such as `top, index`.
fn marks(dmrs: &Dmrs, node: usize) -> String {
    let marks = [("top", dmrs.top), ("index", dmrs.index)].into_iter().filter(|mark| mark.1 == Some(node));
    marks.map(|(name, _)| name).collect::<Vec<_>>().join(", ")
}

/// Each node with its number, and below it the links that leave it.
pub(super) fn text(mrs: &Mrs, dmrs: &Dmrs) -> String {
    let (mut grid, mut line, indent) = (Grid::default(), 0, cells(&mrs.predications.len().to_string()) + 1);
    for (node, predication) in mrs.predications.iter().enumerate() {
        let marks = Some(marks(dmrs, node)).filter(|it| !it.is_empty()).map(|it| format!("({it})"));
        let parts =
            [title(predication) + &span(predication), properties(mrs, predication)].into_iter().chain(marks);
        grid.put(line, 0, &(node + 1).to_string());
        grid.put(line, indent, &parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(" "));
        line += 1;
        for Link { to, label, .. } in dmrs.links.iter().filter(|link| link.from == node) {
            grid.put(line, indent + 2, &format!("{label} → {} {}", to + 1, title(&mrs.predications[*to])));
            line += 1;
        }
    }
    grid.finish()
}

/// A link with its place. Its side is -1 above the nodes, and 1 below them.
struct Arc<'a> {
    link: &'a Link,
    side: f32,
    /// How far from the middle of their nodes its start and its end lie.
    offsets: [f32; 2],
}

impl Arc<'_> {
    fn nodes(&self) -> [usize; 2] {
        [self.link.from, self.link.to]
    }
}

/// Spreads the ends of the links over each node, so that a longer link goes around a shorter one. Gives the width
/// that they need. The middle of a marked node's upper side stays free for its arrow.
fn spread(arcs: &mut [Arc], node: usize, is_marked: bool) -> f32 {
    let mut width: f32 = 0.0;
    for side in [-1.0, 1.0] {
        let mut ends: Vec<(usize, Option<(usize, usize)>)> = Vec::new();
        for (index, arc) in arcs.iter().enumerate().filter(|(_, arc)| arc.side == side) {
            let own = (0..2).filter(|&end| arc.nodes()[end] == node);
            ends.extend(own.map(|end| (arc.nodes()[1 - end], Some((index, end)))));
        }
        // Links to the left come first, the nearest first. Those to the right follow, the farthest first.
        let order = |&(other, end): &(usize, Option<(usize, usize)>)| {
            let index = end.map_or(0, |(index, _)| index as isize);
            (other.cmp(&node), std::cmp::Reverse(other), if other < node { index } else { -index })
        };
        ends.extend((is_marked && side < 0.0).then_some((node, None)));
        ends.sort_by_key(order);
        let middle = ends.iter().position(|(_, end)| end.is_none());
        let middle = middle.map_or((ends.len() as f32 - 1.0) / 2.0, |at| at as f32);
        for (at, (index, end)) in ends.iter().enumerate().filter_map(|(at, (_, end))| Some((at, (*end)?))) {
            arcs[index].offsets[end] = (at as f32 - middle) * PORT;
            width = width.max(2.0 * arcs[index].offsets[end].abs() + PORT);
        }
    }
    width
}

/// It points at a node from this side.
fn arrowhead((x, y): Point, side: f32) -> Shape {
    Shape::Line(Stroke::Ink, vec![(x - 3.0, y + side * 6.0), (x, y), (x + 3.0, y + side * 6.0)])
}

pub(super) fn draw(mrs: &Mrs, dmrs: &Dmrs) -> Drawing {
    let side =
        |link: &Link| if link.label.starts_with("RSTR/") || link.label == "MOD/EQ" { 1.0 } else { -1.0 };
    let mut arcs: Vec<Arc> =
        dmrs.links.iter().map(|link| Arc { link, side: side(link), offsets: [0.0; 2] }).collect();
    arcs.sort_by_key(|arc| arc.link.from.abs_diff(arc.link.to));
    // The middle and the width of each node. A node moves right until the labels of its links have room.
    let (mut boxes, mut right): (Vec<(f32, f32)>, f32) = (Vec::new(), 0.0);
    let widths: Vec<f32> = (mrs.predications.iter().enumerate())
        .map(|(node, it)| {
            let marks = marks(dmrs, node);
            let text = Style::Plain.width(&title(it)).max(Style::Note.width(&marks));
            spread(&mut arcs, node, !marks.is_empty()).max(text + 12.0)
        })
        .collect();
    for (node, &width) in widths.iter().enumerate() {
        let room = |arc: &Arc| {
            let own = (0..2).find(|&end| arc.nodes()[end] == node && arc.nodes()[1 - end] < node)?;
            let start = boxes[arc.nodes()[1 - own]].0 + arc.offsets[1 - own];
            Some(start + Style::Note.width(&arc.link.label) + 10.0 - arc.offsets[own])
        };
        let middle = arcs.iter().filter_map(room).fold(right + width / 2.0, f32::max);
        boxes.push((middle, width));
        right = middle + width / 2.0 + GAP;
    }

    let ends = |arc: &Arc| [0, 1].map(|end| boxes[arc.nodes()[end]].0 + arc.offsets[end]);
    let mut levels: Vec<f32> = Vec::new();
    for arc in &arcs {
        let reach = |arc: &Arc| (ends(arc)[0].min(ends(arc)[1]), ends(arc)[0].max(ends(arc)[1]));
        let overlaps = |other: &Arc| {
            other.side == arc.side && reach(other).0 < reach(arc).1 && reach(arc).0 < reach(other).1
        };
        let below = arcs.iter().zip(&levels).filter(|(other, _)| overlaps(other)).map(|(_, &level)| level);
        levels.push(below.fold(0.0, f32::max) + LEVEL);
    }
    let extent = |side: f32| {
        arcs.iter().zip(&levels).filter(|(arc, _)| arc.side == side).map(|it| *it.1).fold(0.0, f32::max)
    };
    let top = extent(-1.0) + 2.0 * LEVEL - 6.0;

    let (mut shapes, mut labels) = (Vec::new(), Vec::new());
    for (node, (predication, &(middle, width))) in mrs.predications.iter().zip(&boxes).enumerate() {
        let frame = Shape::Box { corner: (middle - width / 2.0, top), size: (width, BOX), fill: Fill::Tint };
        let name = Shape::centred((middle, top + 16.5), Style::Plain, &title(predication));
        let tip = format!("{}{} {}", title(predication), span(predication), properties(mrs, predication));
        shapes.push(Shape::Group(Role::Titled(tip.trim_end().into()), vec![frame, name]));
        if !marks(dmrs, node).is_empty() {
            shapes.extend([
                Shape::Line(Stroke::Guide, vec![(middle, 13.0), (middle, top)]),
                arrowhead((middle, top), -1.0),
            ]);
            shapes.push(Shape::centred((middle, 9.0), Style::Note, &marks(dmrs, node)));
        }
    }
    for (arc, level) in arcs.iter().zip(&levels) {
        let ([from, to], edge) = (ends(arc), if arc.side < 0.0 { top } else { top + BOX });
        let y = edge + arc.side * level;
        shapes.push(Shape::Line(Stroke::Ink, vec![(from, edge), (from, y), (to, y), (to, edge)]));
        shapes.push(arrowhead((to, edge), arc.side));
        // Beside its start, where it is found at once and seldom meets another line.
        let along = (Style::Note.width(&arc.link.label) / 2.0 + 5.0).copysign(to - from);
        labels.push(Shape::centred(
            (from + along, y + if arc.side < 0.0 { -3.0 } else { 11.0 }),
            Style::Tag,
            &arc.link.label,
        ));
    }
    let size = ((right - GAP).max(0.0), top + BOX + extent(1.0) + 13.0);
    Drawing { kind: "dependencies", size, shapes: [shapes, labels].concat() }
}
