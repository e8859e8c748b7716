//! What the held tests of a derivation say about the order of its words.

use crate::positions::Wide;
use crate::unification::Origin;

/// A demand on the order of words, which are known by their numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Demand {
    Precedes(Wide, Wide),
    Contiguous(Wide),
    /// No order can meet it: strings that must be equal or disjoint are not.
    Impossible,
}

pub(super) struct Precedence {
    /// For each word, all that must come earlier.
    pub before: Vec<Wide>,
    pub blocks: Vec<Wide>,
}

impl Precedence {
    /// `None` if the demands contradict each other.
    pub fn new<'a>(words: usize, demands: impl Iterator<Item = &'a (Demand, Origin)>) -> Option<Precedence> {
        let (mut before, mut blocks) = (vec![Wide::EMPTY; words], Vec::new());
        for &(demand, _) in demands {
            match demand {
                Demand::Precedes(earlier, later) => {
                    later.iter().for_each(|word| before[word] = before[word] | earlier)
                }
                Demand::Contiguous(block) if block.len() > 1 && !blocks.contains(&block) => {
                    blocks.push(block)
                }
                Demand::Contiguous(_) => {}
                Demand::Impossible => return None,
            }
        }
        loop {
            let previous = before.clone();
            // What stands on one side of a part of a block stands on that side of all of it.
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

    /// The words that may come next: those whose predecessors are placed, within every block that is begun.
    pub fn next(&self, placed: Wide) -> Wide {
        let ready = (0..self.before.len()).filter(|&word| (self.before[word] - placed).is_empty());
        let begun = self.blocks.iter().filter(|&&block| block.meets(placed) && !(block - placed).is_empty());
        begun.fold(Wide::of(ready) - placed, |next, &block| next & block)
    }
}
