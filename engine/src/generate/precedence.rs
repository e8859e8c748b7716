//! The precedence and contiguity constraints on the words of one derivation, and what follows from them.

use crate::positions::Wide;
use crate::unification::Origin;

/// A constraint on the order of words. The words are identified by their numbers in the derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OrderConstraint {
    Precedes(Wide, Wide),
    Contiguous(Wide),
    /// No order can satisfy it, because strings that must be equal or disjoint are not.
    Impossible,
}

pub(super) struct Precedence {
    /// For each word, the words that must come earlier.
    pub before: Vec<Wide>,
    /// The sets of words that must stand together.
    pub blocks: Vec<Wide>,
}

impl Precedence {
    /// `None` if the constraints contradict each other.
    pub fn new<'a>(
        words: usize,
        constraints: impl Iterator<Item = &'a (OrderConstraint, Origin)>,
    ) -> Option<Precedence> {
        let (mut before, mut blocks) = (vec![Wide::EMPTY; words], Vec::new());
        for &(constraint, _) in constraints {
            match constraint {
                OrderConstraint::Precedes(earlier, later) => {
                    later.iter().for_each(|word| before[word] = before[word] | earlier)
                }
                OrderConstraint::Contiguous(block) if block.len() > 1 && !blocks.contains(&block) => {
                    blocks.push(block)
                }
                OrderConstraint::Contiguous(_) => {}
                OrderConstraint::Impossible => return None,
            }
        }
        loop {
            let previous = before.clone();
            // A word that precedes or follows one word of a block precedes or follows the whole block.
            for &block in &blocks {
                let earlier = block.iter().fold(Wide::EMPTY, |all, word| all | before[word]) - block;
                for (word, before) in before.iter_mut().enumerate() {
                    if block.contains(word) {
                        *before = *before | earlier;
                    } else if before.meets(block) {
                        *before = *before | block;
                    }
                }
            }
            for middle in 0..words {
                let earlier = before[middle];
                before
                    .iter_mut()
                    .filter(|before| before.contains(middle))
                    .for_each(|before| *before = *before | earlier);
            }
            if (0..words).any(|word| before[word].contains(word)) {
                return None;
            }
            if before == previous {
                return Some(Precedence { before, blocks });
            }
        }
    }

    /// The words that may come next. Their predecessors are placed, and they lie within every block that has
    /// been begun and not finished.
    pub fn next(&self, placed: Wide) -> Wide {
        let ready = (0..self.before.len()).filter(|&word| (self.before[word] - placed).is_empty());
        let begun = self.blocks.iter().filter(|&&block| block.meets(placed) && !(block - placed).is_empty());
        begun.fold(Wide::of(ready) - placed, |next, &block| next & block)
    }
}
