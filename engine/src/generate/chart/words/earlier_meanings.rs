//! Runs lexical rules backwards on a meaning: from `past(love(X, Y))` to `love(X, Y)`.

use super::WordFinder;
use crate::grammar::Rewrite;
use crate::support::{Meter, Pool, Stop};
use crate::types::ValueType;
use crate::unification::{Attempt, Cell, Node, Structure};

/// If a word can have had more meanings than this, it is taken to have had any.
const MAX_MEANINGS: usize = 1000;

impl WordFinder<'_> {
    /// The meaning of a subgoal, and after it all that an entry can have before lexical rules give it that one. `None` if
    /// it can have any.
    pub(super) fn earlier_meanings(
        &mut self,
        subgoal: &Structure,
        meter: &mut Meter,
    ) -> Result<Option<Vec<Structure>>, Stop> {
        self.unifier.begin();
        let Some(&last) = self.unifier.thaw(subgoal).get(1) else { return Ok(None) };
        let (mut meanings, mut next) = (Pool::default(), 0);
        meanings.intern(&self.copy(&[last])?);
        while let Some(later) = meanings.items().get(next).cloned() {
            next += 1;
            let is_unknown = matches!(later.cell(later.root(0)), Cell::Variable(_));
            if is_unknown || next > MAX_MEANINGS || !self.precision.allows_meaning(&later) {
                return Ok(None);
            }
            for rewrite in self.changes.clone() {
                self.unifier.begin();
                loop {
                    meter.tick(100 * rewrite.structure.size())?;
                    if let Ok(earlier) = self.undo(rewrite, &later) {
                        meanings.intern(&self.copy(&[earlier])?);
                    }
                    if self.unifier.has_overflowed() {
                        return Err(Stop::TooLarge);
                    }
                    if !self.unifier.retry() {
                        break;
                    }
                }
            }
        }
        Ok(Some(meanings.items().to_vec()))
    }

    /// Whether a rule's output always has the very meaning of its input.
    pub(super) fn keeps_meaning(&mut self, rewrite: &Rewrite) -> bool {
        self.unifier.begin();
        self.meanings_of(rewrite).is_ok_and(|meanings| {
            let [before, after] = meanings.map(|meaning| self.unifier.resolve(meaning));
            before == after
        })
    }

    /// The meaning of a rule's input, if its output has the meaning `later`.
    fn undo(&mut self, rewrite: &Rewrite, later: &Structure) -> Attempt<Node> {
        let [before, after] = self.meanings_of(rewrite)?;
        let later = self.unifier.thaw(later)[0];
        self.unifier.unify(after, later)?;
        self.unifier.settle()?;
        Ok(before)
    }

    /// The meanings of a rule's input and output, for any input. A sign that cannot have a meaning gets an unknown one.
    fn meanings_of(&mut self, rewrite: &Rewrite) -> Attempt<[Node; 2]> {
        let unifier = &mut self.unifier;
        let roots = unifier.thaw(&rewrite.structure);
        let (output, input) = (roots[0], roots[1]);
        // Mentioning the meaning makes the rule carry it over, unless the rule replaces it.
        let before = unifier.path(input, self.semantics).ok();
        rewrite.carry.apply(unifier, input, output)?;
        let meanings = [before, unifier.follow(output, self.semantics)];
        Ok(meanings.map(|meaning| meaning.unwrap_or_else(|| unifier.fresh(ValueType::Any))))
    }
}
