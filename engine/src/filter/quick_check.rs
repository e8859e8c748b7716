//! The quick check: a few machine words for each sign, which show most clashes without unifying.
//!
//! Each of the grammar's commonest paths has a field of bits, one for each value that the sign
//! allows there. Signs that unify overlap in every field. Values may share a bit, which loses only speed.

use rustc_hash::FxHashMap;

use crate::types::{Feature, Signature, ValueType};
use crate::unification::{Cell, Node, Structure};

const WORDS: usize = 8;
/// A shared value is counted once for each path to it, so the count for one sign must be cut short somewhere.
const MAX_PATHS_IN_SIGN: usize = 500;
const MAX_WIDTH: u32 = 31;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct QuickVector([u64; WORDS]);

impl QuickVector {
    pub fn any_of<'a>(vectors: impl Iterator<Item = &'a QuickVector>) -> QuickVector {
        vectors.fold(QuickVector([0; WORDS]), |any, one| {
            QuickVector(std::array::from_fn(|at| any.0[at] | one.0[at]))
        })
    }
}

#[derive(Clone, Copy)]
struct Field {
    declared: ValueType,
    word: usize,
    shift: u32,
    width: u32,
}

impl Field {
    fn mask(self) -> u64 {
        ((1 << self.width) - 1) << self.shift
    }

    #[inline]
    fn bit(self, value: u32) -> u64 {
        1 << (self.shift + value % self.width)
    }

    #[inline]
    fn allow(self, bits: u64, vector: &mut QuickVector) {
        vector.0[self.word % WORDS] &= !self.mask() | bits;
    }
}

#[derive(Default)]
struct Branch {
    field: Option<Field>,
    /// For each feature, the index of the branch below it, or 0 (the root) if there is none.
    below: Vec<u32>,
}

pub(crate) struct QuickCheck {
    branches: Vec<Branch>,
    fields: [u64; WORDS],
    /// The bit above each field. Adding the field's mask carries into it unless the field is empty.
    guards: [u64; WORDS],
    /// The fields that prediction cannot use.
    unpredicted: [u64; WORDS],
}

impl QuickCheck {
    /// `signs` is a sample of the grammar, which shows the common paths. `predicts` tells whether a phrase
    /// always shares a path with its seed.
    pub fn new<'a>(
        signature: &Signature,
        signs: impl Iterator<Item = (&'a Structure, Node)>,
        predicts: impl Fn(&[Feature]) -> bool,
    ) -> QuickCheck {
        let mut counts = FxHashMap::default();
        for (structure, sign) in signs {
            count_paths(structure, sign, &mut Vec::new(), &mut counts, &mut { MAX_PATHS_IN_SIGN });
        }
        let mut paths: Vec<(Vec<Feature>, usize)> = counts.into_iter().collect();
        paths.sort_by_cached_key(|(path, count)| (!predicts(path), usize::MAX - count, path.clone()));

        let (fields, guards, unpredicted) = Default::default();
        let mut quick_check = QuickCheck { branches: vec![Branch::default()], fields, guards, unpredicted };
        let mut used = [0; WORDS];
        for (path, _) in paths {
            let declared = path.last().map_or(ValueType::Type(signature.top()), |&f| signature.value_type(f));
            let width = match declared {
                ValueType::Type(ty) => MAX_WIDTH.min(signature.leaves_of(ty).len() as u32),
                ValueType::Any => MAX_WIDTH / 2,
                _ => 2,
            };
            let Some(word) = used.iter().position(|used| used + width < 64) else { continue };
            let field = Field { declared, word, shift: used[word], width };
            used[word] += width + 1;
            quick_check.fields[word] |= field.mask();
            quick_check.guards[word] |= 1 << (field.shift + width);
            if !predicts(&path) {
                quick_check.unpredicted[word] |= field.mask();
            }
            let branch = quick_check.branch(&path);
            quick_check.branches[branch].field = Some(field);
        }
        quick_check
    }

    fn branch(&mut self, path: &[Feature]) -> usize {
        path.iter().fold(0, |branch, feature| {
            let (next, at) = (self.branches.len() as u32, feature.0 as usize);
            let below = &mut self.branches[branch].below;
            below.resize(below.len().max(at + 1), 0);
            if below[at] == 0 {
                below[at] = next;
                self.branches.push(Branch::default());
            }
            self.branches[branch].below[at] as usize
        })
    }

    pub fn vector(&self, signature: &Signature, structure: &Structure, sign: Node) -> QuickVector {
        let mut vector = QuickVector(self.fields);
        self.fill(signature, structure, sign, 0, &mut vector);
        vector
    }

    fn fill(
        &self,
        signature: &Signature,
        structure: &Structure,
        node: Node,
        branch: usize,
        vector: &mut QuickVector,
    ) {
        let (cell, branch) = (structure.cell(node), &self.branches[branch]);
        if let Some(field) = branch.field {
            let bit = |value: u32| field.bit(value);
            let allowed = match cell {
                Cell::Typed(ty, _) if signature.is_leaf(ty) => bit(ty.0),
                Cell::Typed(ty, _) if ValueType::Type(ty) == field.declared => field.mask(),
                Cell::Typed(ty, _) => signature.leaves_of(ty).iter().fold(0, |bits, leaf| bits | bit(leaf.0)),
                Cell::Term(functor, _) => bit(functor.0),
                Cell::Nil => bit(0),
                Cell::Cons(..) => bit(1),
                _ => field.mask(),
            };
            field.allow(allowed, vector);
        }
        if let Cell::Typed(_, features) = cell {
            for link in &structure.links[features.range()] {
                let Some(&below @ 1..) = branch.below.get(link.key as usize) else { continue };
                match (link.node.atomic_type(), &self.branches[below as usize].field) {
                    (Some(leaf), Some(field)) => field.allow(field.bit(leaf.0), vector),
                    _ => self.fill(signature, structure, link.node, below as usize, vector),
                }
            }
        }
    }

    /// False only if the two signs cannot unify.
    #[inline]
    pub fn may_unify(&self, a: &QuickVector, b: &QuickVector) -> bool {
        let empty = |at: usize| !((a.0[at] & b.0[at]) + self.fields[at]) & self.guards[at];
        (0..WORDS).fold(0, |any, at| any | empty(at)) == 0
    }

    /// False only if no phrase with this seed can unify with the goal.
    pub fn predicts(&self, goal: &QuickVector, seed: &QuickVector) -> bool {
        self.may_unify(goal, &QuickVector(std::array::from_fn(|at| seed.0[at] | self.unpredicted[at])))
    }

    /// The part of a goal that one of these signs can satisfy, on the paths that prediction uses. `None` if
    /// no sign fits.
    pub fn narrowed(&self, goal: &QuickVector, signs: &[QuickVector]) -> Option<QuickVector> {
        let mut fitting = signs.iter().filter(|sign| self.may_unify(goal, sign)).peekable();
        fitting.peek()?;
        let any = QuickVector::any_of(fitting);
        Some(QuickVector(std::array::from_fn(|at| goal.0[at] & any.0[at] | self.unpredicted[at])))
    }

    pub fn can_predict(&self) -> bool {
        self.unpredicted != self.fields
    }
}

fn count_paths(
    structure: &Structure,
    node: Node,
    path: &mut Vec<Feature>,
    counts: &mut FxHashMap<Vec<Feature>, usize>,
    left: &mut usize,
) {
    let cell = structure.cell(node);
    if matches!(cell, Cell::Variable(_)) || *left == 0 {
        return;
    }
    *left -= 1;
    match counts.get_mut(path.as_slice()) {
        Some(count) => *count += 1,
        None => drop(counts.insert(path.clone(), 1)),
    }
    if let Cell::Typed(_, features) = cell {
        for link in structure.links[features.range()]
            .iter()
            .filter(|link| link.key != Feature::PHON.0 && !Feature(link.key).is_record())
        {
            path.push(Feature(link.key));
            count_paths(structure, link.node, path, counts, left);
            path.pop();
        }
    }
}
