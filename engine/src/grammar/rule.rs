//! Phrase structure rules, whose number of daughters may depend on the head.
//!
//! A daughter that is written out has its place in the rule as its *number*. The members of the `...List`s are
//! numbered after those, list by list. A daughter's *position* is its place in the finished phrase.

use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::unification::{Fail, Node, Origin, Structure, Unifier};

/// One alternative of a rule.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    /// Its roots are the mother and then the daughters as written. A bare string has a root too, a plain sign,
    /// and the root of a `...List` is the list.
    pub structure: Arc<Structure>,
    /// For each daughter as written, its words if it is a bare string.
    pub words: Vec<Option<Vec<String>>>,
    /// Which daughter is the head, from 0. If none is marked or inferred, any will do that is no list.
    pub head: usize,
    /// Whether the rule has no head. `head` is then 0: the phrase has the seed of its first daughter, but need
    /// not share the `head` paths with it.
    pub is_headless: bool,
    /// Which daughters are written `...List`, ascending.
    pub lists: Vec<usize>,
    /// Whether its mother must cover the whole sentence.
    pub is_spanning: bool,
    pub weight: f64,
    pub origin: Origin,
}

impl Rule {
    /// The words of the daughter with this number, if it is a bare string.
    pub(crate) fn bare_words(&self, number: usize) -> Option<&[String]> {
        self.words.get(number)?.as_deref()
    }

    /// The members of each `...List`, once the head has been found. Fails if a list is not closed by then.
    /// `written` gives the root of a daughter as written.
    pub fn members(
        &self,
        unifier: &mut Unifier,
        written: impl Fn(usize) -> Node,
    ) -> Result<Vec<SmallVec<[Node; 8]>>, Fail> {
        let members =
            |&at: &usize| unifier.is_closed(written(at)).then(|| unifier.members(written(at)).0).ok_or(Fail);
        self.lists.iter().map(members).collect()
    }

    /// The numbers that a daughter as written stands for, if the lists have these lengths.
    fn numbers(&self, written: usize, lengths: &[u32]) -> Range<usize> {
        let Some(list) = self.lists.iter().position(|&at| at == written) else { return written..written + 1 };
        let first = self.words.len() + lengths[..list].iter().sum::<u32>() as usize;
        first..first + lengths[list] as usize
    }

    /// The numbers of all daughters, by position.
    pub(crate) fn daughters(&self, lengths: &[u32]) -> Vec<usize> {
        (0..self.words.len()).flat_map(|written| self.numbers(written, lengths)).collect()
    }

    /// Puts the numbers of its members in the place of each list, in an order that leads outwards from the head.
    pub(crate) fn unfold(&self, order: &[u32], lengths: &[u32]) -> Vec<u32> {
        let mut numbers = Vec::new();
        for &written in order {
            let first = numbers.len();
            numbers.extend(self.numbers(written as usize, lengths).map(|number| number as u32));
            if (written as usize) < self.head {
                numbers[first..].reverse();
            }
        }
        numbers
    }
}
