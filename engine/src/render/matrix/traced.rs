//! A matrix whose values can be traced to the places that wrote them.

use super::{Fold, Matrix};
use crate::notation::ValueId;
use crate::render::Format;
use crate::render::item::{Fence, Item};
use crate::render::text::{Area, areas, handles};
use crate::unification::Origin;

/// One place in a matrix at which a value is shown. A shared value has several.
#[derive(Clone, Debug)]
pub struct TracedValue {
    /// Its `data-value` in the SVG.
    pub id: ValueId,
    /// Features and positions in lists, such as `spr.1.head`. In TDL it is a path as a definition would write it,
    /// such as `SPR.FIRST.HEAD`.
    pub path: String,
    pub origin: Origin,
    /// The index of the traced value that it is part of.
    pub parent: Option<usize>,
    /// Where it lies in the text format.
    pub area: Area,
}

impl Matrix {
    /// The handles with which its parts are folded and unfolded.
    pub fn folds(&self) -> Vec<Fold> {
        let fold = |(key, is_folded, area)| Fold { key, is_folded, area };
        handles(&self.item).into_iter().map(fold).collect()
    }

    /// The picture, and those of its values whose origin is known, outer ones first. In SVG each is a group.
    pub fn trace(&self, format: Format, is_known: &dyn Fn(Origin) -> bool) -> (String, Vec<TracedValue>) {
        let mut tracer = Tracer {
            matrix: self,
            areas: areas(&self.item).into_iter(),
            is_known,
            paths: self.paths.iter(),
            depth: 0,
            found: Vec::new(),
        };
        tracer.walk(&self.item, "", Some(&mut 0), None);
        (self.item.marking(&|id| is_known(self.values.origin(id))).write("matrix", format), tracer.found)
    }
}

struct Tracer<'a> {
    matrix: &'a Matrix,
    areas: std::vec::IntoIter<Area>,
    is_known: &'a dyn Fn(Origin) -> bool,
    paths: std::slice::Iter<'a, String>,
    /// The number of values around the item that is being walked.
    depth: usize,
    found: Vec<TracedValue>,
}

impl Tracer<'_> {
    /// `position` counts the values that stand side by side: the members of a list, or the outermost values.
    fn walk(&mut self, item: &Item, path: &str, mut position: Option<&mut usize>, parent: Option<usize>) {
        let longer = |step: &str| [path, step].join(".").trim_matches('.').to_owned();
        match item {
            Item::Text(..) | Item::Tag(_) | Item::Variable(..) | Item::Handle { .. } => {}
            Item::Row(items) | Item::Column(items) => {
                items.iter().for_each(|item| self.walk(item, path, position.as_deref_mut(), parent))
            }
            Item::Table(rows) => {
                rows.iter().for_each(|(name, value)| self.walk(value, &longer(name), None, parent))
            }
            Item::Fenced(Fence::Angle | Fence::Difference, inner) => {
                self.walk(inner, path, Some(&mut 0), parent)
            }
            Item::Fenced(Fence::Square, inner) => self.walk(inner, path, None, parent),
            Item::Value(id, inner) => {
                let is_outermost = self.depth == 0;
                let path = position.map_or(path.into(), |position| {
                    *position += 1;
                    match is_outermost {
                        true => {
                            self.matrix.root_names.get(*position - 1).map_or("where", String::as_str).into()
                        }
                        false => longer(&position.to_string()),
                    }
                });
                let path = self.paths.next().cloned().unwrap_or(path);
                let (area, origin) = (self.areas.next().unwrap_or_default(), self.matrix.values.origin(*id));
                let own = (self.is_known)(origin).then(|| {
                    self.found.push(TracedValue { id: *id, path: path.clone(), origin, parent, area });
                    self.found.len() - 1
                });
                self.depth += 1;
                self.walk(inner, &path, None, own.or(parent));
                self.depth -= 1;
            }
        }
    }
}
