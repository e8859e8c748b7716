//! The tree as a drawing. A branch slants down to the row below its mother, and goes on upright from there.

use super::layout::{Layout, Vertex};
use crate::picture::SILENCE;
use crate::picture::drawing::{Drawing, Fill, Point, Role, Shape, Stroke, Style};
use crate::reading::Reading;

const GAP: i32 = 16;
/// From one baseline to the next, between phrases and from the lowest phrases to the words.
const ROW: f32 = 48.0;
const WORD_ROW: f32 = 36.0;
/// What a label needs above and below its baseline.
const ASCENT: f32 = 15.0;
const DESCENT: f32 = 6.0;
/// Between a category and the name of its rule.
const SPACE: f32 = 4.0;

fn reach(vertex: &Vertex) -> (i32, i32) {
    let half = Style::Plain.width(vertex.label) / 2.0;
    let rule = vertex.rule.map_or(0.0, |rule| SPACE + Style::Note.width(rule));
    (half.ceil() as i32, (half + rule).ceil() as i32)
}

pub(super) fn draw(reading: &Reading) -> Drawing {
    let layout = Layout::new(reading, GAP, reach);
    let baseline = |row: usize| {
        ASCENT + (layout.top_row().max(1) - row.max(1)) as f32 * ROW + if row == 0 { WORD_ROW } else { 0.0 }
    };
    let (mut slants, mut uprights, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    for mother in layout.vertices.iter().rev() {
        let fork = (mother.x as f32, baseline(mother.row) + DESCENT);
        for daughter in mother.daughters.iter().map(|&daughter| &layout.vertices[daughter]) {
            let stroke = if daughter.is_head { Stroke::Head } else { Stroke::Ink };
            // A bare string has no label, so its branch runs on.
            let clearance = if daughter.label.is_empty() { -DESCENT } else { ASCENT };
            let bend = (daughter.x as f32, baseline(mother.row - 1) - ASCENT);
            let end = (bend.0, baseline(daughter.row) - clearance);
            slants.push(Shape::Line(stroke, vec![fork, bend]));
            if daughter.row + 1 < mother.row {
                uprights.push(Shape::Line(Stroke::Halo, vec![(bend.0, bend.1 + ASCENT), end]));
            }
            if end != bend {
                uprights.push(Shape::Line(stroke, vec![bend, end]));
            }
        }
        labels.push(label(mother, (fork.0, baseline(mother.row))));
    }
    let size = (layout.width() as f32, baseline(0) + DESCENT);
    Drawing { kind: "tree", size, shapes: [slants, uprights, labels].concat() }
}

fn label(vertex: &Vertex, (x, y): Point) -> Shape {
    if vertex.daughters.is_empty() {
        let style = if vertex.label == SILENCE { Style::Plain } else { Style::Word };
        return Shape::Group(Role::Word(vertex.node), vec![Shape::centred((x, y), style, vertex.label)]);
    }
    let (left, right) = (vertex.reach.0 as f32 + SPACE, vertex.reach.1 as f32 + SPACE);
    let hit = Shape::Box {
        corner: (x - left, y - ASCENT + 1.0),
        size: (left + right, ASCENT + DESCENT - 2.0),
        fill: Fill::Hit,
    };
    let mut shapes = vec![hit, Shape::centred((x, y), Style::Plain, vertex.label)];
    shapes.extend(vertex.rule.map(|rule| Shape::text((x + left, y), Style::Note, rule)));
    Shape::Group(Role::Node(vertex.node), shapes)
}
