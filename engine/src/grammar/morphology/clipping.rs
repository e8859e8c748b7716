//! Undoes the spellings that delete several letters of any class.
//!
//! To undo one, each deleted letter would have to be guessed. So it is run forwards once, on every form that can
//! reach its rule, and the results are looked up.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Morphology;
use super::analysis::MAX_FORMS;

/// A spelling that needs more guesses than this is a clipping.
const MAX_GUESSES: usize = 2000;

/// By the indices of a rule and of its cell: for each form that it gives, the forms that it is given for.
pub(super) type Clippings = FxHashMap<(usize, usize), FxHashMap<String, Vec<String>>>;

impl Morphology {
    pub(super) fn find_clippings(&self) -> Clippings {
        let mut clippings = Clippings::default();
        for (rule, written) in self.grammar.lexical_rules.iter().enumerate() {
            let spellings =
                written.cells.iter().enumerate().filter_map(|(cell, it)| Some((cell, it.spelling.as_ref()?)));
            for (cell, spelling) in spellings.filter(|(_, spelling)| spelling.most_guesses() > MAX_GUESSES) {
                let Some(inputs) = self.inputs_of(rule) else { break };
                let earlier = clippings.entry((rule, cell)).or_default();
                for (form, input) in
                    inputs.into_iter().filter_map(|input| Some((spelling.apply(&input)?, input)))
                {
                    earlier.entry(form).or_default().push(input);
                }
            }
        }
        clippings
    }

    /// All forms that a rule may be applied to, and some more. `None` if they are too many.
    fn inputs_of(&self, rule: usize) -> Option<FxHashSet<String>> {
        let mut before = self.feeders[rule].clone();
        for next in 0.. {
            let Some(&feeder) = before.get(next) else { break };
            before.extend(self.feeders[feeder].iter().filter(|it| !before.contains(it)).collect::<Vec<_>>());
        }
        let mut open: Vec<(String, Option<usize>)> =
            self.sources.keys().map(|form| (form.clone(), None)).collect();
        let (mut seen, mut room) = (FxHashSet::default(), 20 * (MAX_FORMS + open.len()));
        while let Some((form, last)) = open.pop() {
            // Reduplication doubles a form each time, so its letters are counted.
            room = room.checked_sub(form.len())?;
            if !seen.insert((form.clone(), last)) {
                continue;
            }
            for &next in
                before.iter().filter(|&&next| last.is_none_or(|last| self.feeders[next].contains(&last)))
            {
                let cells = self.grammar.lexical_rules[next].cells.iter();
                let forms = cells.filter_map(|cell| {
                    cell.spelling.as_ref().map_or(Some(form.clone()), |it| it.apply(&form))
                });
                open.extend(forms.map(|form| (form, Some(next))));
            }
        }
        Some(seen.into_iter().map(|(form, _)| form).collect())
    }
}
