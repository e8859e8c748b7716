//! The tree in box-drawing characters. Where two branches cross, the upright one passes over the level one.

use super::layout::{Layout, Vertex};
use crate::picture::text::{Grid, cells};
use crate::reading::Reading;

fn label(vertex: &Vertex) -> String {
    let mark = if vertex.is_head { "^" } else { "" };
    let category = if vertex.label.is_empty() { "│" } else { vertex.label };
    format!("{mark}{category}{}", vertex.rule.map(|rule| format!(" ({rule})")).unwrap_or_default())
}

fn reach(vertex: &Vertex) -> (i32, i32) {
    let left = cells(vertex.label).saturating_sub(1) / 2 + usize::from(vertex.is_head);
    (left as i32, (cells(&label(vertex)).max(1) - left) as i32)
}

pub(super) fn write(reading: &Reading) -> String {
    let layout = Layout::new(reading, 1, reach);
    let line = |vertex: &Vertex| 2 * (layout.top_row() - vertex.row);
    let mut grid = Grid::default();
    for mother in &layout.vertices {
        grid.put(line(mother), (mother.x - mother.reach.0) as usize, &label(mother));
        if !mother.daughters.is_empty() {
            let (first, last) = layout.span(mother);
            for x in first..=last {
                let down = mother.daughters.iter().any(|&daughter| layout.vertices[daughter].x == x);
                grid.put(line(mother) + 1, x as usize, joint(x == mother.x, down, x > first, x < last));
            }
        }
    }
    for mother in &layout.vertices {
        for daughter in mother.daughters.iter().map(|&daughter| &layout.vertices[daughter]) {
            for passed in line(mother) + 2..line(daughter) {
                grid.put(passed, daughter.x as usize, "│");
            }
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
