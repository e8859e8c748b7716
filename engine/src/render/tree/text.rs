//! The tree in box-drawing characters. Where two branches cross, the upright one passes over the level one.

use super::layout::{Layout, Vertex};
use crate::render::text::{Grid, cells};

/// The lines of a label, each with the number of its cells that lie left of the stem.
fn label(vertex: &Vertex) -> impl Iterator<Item = (String, usize)> {
    let half = |text: &str| cells(text).saturating_sub(1) / 2;
    let mark = if vertex.is_head { "^" } else { "" };
    let category = if vertex.label.is_empty() { "│" } else { vertex.label };
    let rule = vertex.rule.as_ref().map(|rule| (format!("({rule})"), 1 + half(rule)));
    [(format!("{mark}{category}"), mark.len() + half(category))].into_iter().chain(rule)
}

fn reach(vertex: &Vertex) -> (i32, i32) {
    let widest = |(left, right): (i32, i32), (text, before): (String, usize)| {
        (left.max(before as i32), right.max((cells(&text) - before) as i32))
    };
    label(vertex).fold((0, 1), widest)
}

pub(super) fn write(vertices: Vec<Vertex>) -> String {
    let layout = Layout::new(vertices, 1, reach);
    let tops = layout.tops(|_, has_rule| 2 + usize::from(has_rule));
    let mut grid = Grid::default();
    for vertex in &layout.vertices {
        let mut line = tops[vertex.row];
        for (text, before) in label(vertex) {
            grid.put(line, vertex.x as usize - before, &text);
            line += 1;
        }
        if !vertex.daughters.is_empty() {
            let (bar, (first, last)) = (tops[vertex.row - 1] - 1, layout.span(vertex));
            (line..bar).for_each(|line| grid.put(line, vertex.x as usize, "│"));
            for x in first..=last {
                let down = vertex.daughters.iter().any(|&daughter| layout.vertices[daughter].x == x);
                grid.put(bar, x as usize, joint(x == vertex.x, down, x > first, x < last));
            }
        }
    }
    for mother in &layout.vertices {
        for daughter in mother.daughters.iter().map(|&daughter| &layout.vertices[daughter]) {
            (tops[mother.row - 1]..tops[daughter.row])
                .for_each(|line| grid.put(line, daughter.x as usize, "│"));
        }
    }
    grid.finish()
}

fn joint(up: bool, down: bool, left: bool, right: bool) -> &'static str {
    let choices = match (up, down) {
        (true, true) => ["│", "├", "┤", "┼"],
        (true, false) => ["│", "└", "┘", "┴"],
        (false, true) => ["│", "┌", "┐", "┬"],
        (false, false) => ["─"; 4],
    };
    choices[2 * usize::from(left) + usize::from(right)]
}
