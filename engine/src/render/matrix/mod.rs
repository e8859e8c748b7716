//! Attribute-value matrices, with numbered tags for shared values.

mod declarations;
mod folding;
mod signs;
mod traced;
mod writer;

use rustc_hash::FxHashSet;

pub use declarations::{entry, rule, template};
pub use folding::{Fold, Folding};
pub use traced::TracedValue;

use super::Format;
use super::item::Item;
use crate::forest::Reading;
use crate::grammar::Grammar;
use crate::notation::{ValueId, Values};
use writer::Writer;

/// One or several values, laid out but not yet written in a format.
pub struct Matrix {
    item: Item,
    values: Values,
    roots: Vec<ValueId>,
    /// What the outermost values are called in a path, such as `mother`. A lone one needs no name.
    root_names: Vec<String>,
    /// The path of each marked value, in preorder. Empty if the paths can be read off the item.
    paths: Vec<String>,
}

/// The sign of a phrase, with nothing folded. `phrase` is an index into the reading's phrases.
pub fn matrix(grammar: &Grammar, reading: &Reading, phrase: usize, format: Format) -> String {
    Matrix::of_phrase(grammar, reading, phrase, &Folding::default()).write(format)
}

impl Matrix {
    fn new(item: Item, values: Values, roots: Vec<ValueId>, root_names: Vec<String>) -> Matrix {
        Matrix { item, values, roots, root_names, paths: Vec::new() }
    }

    /// One value of a `.vfg` grammar.
    pub fn of_value(values: &Values, root: ValueId) -> Matrix {
        let item = Writer::new(values, &[root]).value(root, 0);
        Matrix::new(item, values.clone(), vec![root], vec![String::new()])
    }

    /// Only the signs of a TDL grammar fold.
    pub fn of_phrase(grammar: &Grammar, reading: &Reading, phrase: usize, folding: &Folding) -> Matrix {
        let root = reading.phrases[phrase].sign;
        if !grammar.signature.is_open() {
            return Matrix::of_value(&reading.values, root);
        }
        let mut values = reading.values.clone();
        values.fill_in(&grammar.signature, root);
        Matrix::of_sign(grammar, values, root, None, folding)
    }

    /// A value of a TDL grammar, after [`Values::fill_in`]. If it is what a definition describes, `own` are the values
    /// that the definition itself mentions.
    pub fn of_sign(
        grammar: &Grammar,
        values: Values,
        root: ValueId,
        own: Option<&FxHashSet<ValueId>>,
        folding: &Folding,
    ) -> Matrix {
        let (item, paths) = signs::write(folding::Folder::new(grammar, &values, root, own, folding), root);
        Matrix { paths, ..Matrix::new(item, values, vec![root], vec![String::new()]) }
    }

    /// They include those that are folded away. The values of a reading keep their ids here.
    pub fn values(&self) -> &Values {
        &self.values
    }

    /// The outermost values, such as a rule's mother and daughters.
    pub fn roots(&self) -> &[ValueId] {
        &self.roots
    }

    pub fn write(&self, format: Format) -> String {
        self.item.marking(&|_| false).write("matrix", format)
    }
}
