//! The tree as a drawing. A branch slants down to the row below its mother, and goes on upright from there.

use super::layout::{Layout, Vertex};
use crate::render::SILENCE;
use crate::render::drawing::{Drawing, Fill, Point, Role, Shape, Stroke, Style};

const GAP: i32 = 16;
/// From one baseline to the next: between phrases, to the words, and to the name of a rule.
const ROW: usize = 46;
const WORD_ROW: usize = 36;
const RULE_LINE: usize = 12;
/// What a label needs above and below its baseline.
const ASCENT: f32 = 15.0;
const DESCENT: f32 = 6.0;

fn reach(vertex: &Vertex) -> (i32, i32) {
    let width =
        Style::Plain.width(vertex.label).max(Style::Note.width(vertex.rule.as_deref().unwrap_or_default()));
    let half = (width / 2.0).ceil() as i32;
    (half, half)
}

/// From its first baseline to where its branches start.
fn depth(vertex: &Vertex) -> f32 {
    DESCENT + if vertex.rule.is_some() { RULE_LINE as f32 } else { 0.0 }
}

pub(super) fn draw(vertices: Vec<Vertex>) -> Drawing {
    let layout = Layout::new(vertices, GAP, reach);
    let tops = layout
        .tops(|row, has_rule| RULE_LINE * usize::from(has_rule) + if row == 1 { WORD_ROW } else { ROW });
    let baseline = |row: usize| ASCENT + tops[row] as f32;
    let (mut branches, mut crossings, mut labels) = (Vec::new(), Vec::new(), Vec::new());
    for mother in layout.vertices.iter().rev() {
        let fork = (mother.x as f32, baseline(mother.row) + depth(mother));
        for daughter in mother.daughters.iter().map(|&daughter| &layout.vertices[daughter]) {
            let stroke = if daughter.is_head { Stroke::Head } else { Stroke::Ink };
            // A bare string has no label, so its branch runs on.
            let clearance = if daughter.label.is_empty() { -DESCENT } else { ASCENT };
            let bend = (daughter.x as f32, baseline(mother.row - 1) - ASCENT);
            let end = (bend.0, baseline(daughter.row) - clearance);
            let mut points = vec![fork, bend, end];
            points.dedup();
            branches.push(Shape::Line(stroke, points));
            for row in layout.rows_crossed(daughter, mother) {
                let pass = vec![(bend.0, baseline(row)), (bend.0, baseline(row - 1) - ASCENT)];
                crossings.extend([Shape::Line(Stroke::Halo, pass.clone()), Shape::Line(stroke, pass)]);
            }
        }
        labels.push(label(mother, (fork.0, baseline(mother.row))));
    }
    let size = (layout.width() as f32, baseline(0) + DESCENT);
    Drawing { kind: "tree", size, shapes: [branches, crossings, labels].concat() }
}

fn label(vertex: &Vertex, (x, y): Point) -> Shape {
    if vertex.daughters.is_empty() {
        let style = if vertex.label == SILENCE { Style::Plain } else { Style::Word };
        return Shape::Group(Role::Word(vertex.node), vec![Shape::centred((x, y), style, vertex.label)]);
    }
    let half = vertex.reach.0 as f32 + 4.0;
    let size = (2.0 * half, ASCENT + depth(vertex) - 2.0);
    let hit = Shape::Box { corner: (x - half, y - ASCENT + 1.0), size, fill: Fill::Hit };
    let mut shapes = vec![hit, Shape::centred((x, y), Style::Plain, vertex.label)];
    shapes.extend(
        vertex.rule.as_ref().map(|rule| Shape::centred((x, y + RULE_LINE as f32), Style::Note, rule)),
    );
    Shape::Group(Role::Node(vertex.node), shapes)
}
