//! The quick check for open hierarchies, whose signs clash deep down and whose types are too many for bit fields.
//!
//! It compares the types at a few paths, which it learns while parsing: a path is added once it has shown several
//! clashes that the others missed.

use rustc_hash::FxHashMap;

use crate::types::{Feature, Signature, Type};
use crate::unification::{Cell, ClashSearch, Node, Structure};

const MAX_PATHS: usize = 80;
const CLASHES_TO_LEARN: u32 = 24;

/// A sign with an id, under which its types are remembered.
pub(crate) type NumberedSign<'a> = (u32, &'a Structure, Node);

#[derive(Default)]
pub(crate) struct LearnedPaths {
    paths: Vec<Vec<Feature>>,
    /// How many clashes each other path has shown. The paths are backwards.
    candidates: FxHashMap<Vec<Feature>, u32>,
    /// For each wanted sign and each offered one, its types at the first so many paths.
    types: [Vec<Vec<Type>>; 2],
}

impl LearnedPaths {
    /// For when the ids of the signs are no longer valid.
    pub fn without_signs(self) -> LearnedPaths {
        LearnedPaths { types: Default::default(), ..self }
    }

    /// False only if the two signs cannot unify.
    pub fn may_unify(&mut self, signature: &Signature, wanted: NumberedSign, offered: NumberedSign) -> bool {
        for (side, (id, structure, sign)) in self.types.iter_mut().zip([wanted, offered]) {
            if side.len() <= id as usize {
                side.resize(id as usize + 1, Vec::new());
            }
            let types = &mut side[id as usize];
            for path in &self.paths[types.len()..] {
                types.push(match structure.follow(sign, path).map(|value| structure.cell(value)) {
                    Some(Cell::Typed(ty, _)) => ty,
                    _ => signature.top(),
                });
            }
        }
        let (top, mut pairs) = (
            signature.top(),
            self.types[0][wanted.0 as usize].iter().zip(&self.types[1][offered.0 as usize]),
        );
        if pairs.any(|(&a, &b)| a != top && b != top && signature.meet(a, b).is_none()) {
            return false;
        }
        let mut search = ClashSearch::new(signature, wanted.1, offered.1);
        if !search.finds(wanted.2, offered.2) {
            return true;
        }
        if self.paths.len() < MAX_PATHS {
            let count = self.candidates.entry(search.path.clone()).or_default();
            *count += 1;
            if *count == CLASHES_TO_LEARN {
                self.paths.push(search.path.into_iter().rev().collect());
            }
        }
        false
    }
}
