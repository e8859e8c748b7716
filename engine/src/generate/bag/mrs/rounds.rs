//! The charts that are filled for one MRS, one after another. The plainest sentences come from the first.

use super::MrsInput;
use super::input::Detail;
use crate::support::Stop;

#[derive(Clone, Copy)]
pub(super) struct Round {
    /// Whether sentences must say of each variable just what the input says.
    pub is_faithful: bool,
    /// About so many words are spelled, those with the fewest rules.
    pub most_words: usize,
    /// Whether an entry is used although its only trigger rule is a placeholder.
    pub passes_placeholders: bool,
    /// Whether even the survey joins phrases that both lack meaning.
    pub joins_empty_phrases: bool,
}

impl Round {
    pub const FIRST: Round =
        Round { is_faithful: true, most_words: 2000, passes_placeholders: false, joins_empty_phrases: false };

    /// If the first number is too small for some stem, another round spells this many.
    const MOST_WORDS: usize = 16_000;

    pub fn detail(self) -> Detail {
        if self.is_faithful { Detail::Name } else { Detail::Properties }
    }
}

impl MrsInput<'_> {
    /// Goes on to the next round, if there is one. The arguments tell how the last chart ended, whether it had any
    /// derivation, and whether any round has given a sentence.
    pub fn next_round(&mut self, stopped: Option<Stop>, had_derivations: bool, has_sentence: bool) -> bool {
        let round = self.round;
        let has_placeholders = || self.settings.triggers.iter().any(|trigger| self.is_placeholder(trigger));
        self.round = match stopped {
            Some(Stop::Forms) if round.most_words < Round::MOST_WORDS => {
                Round { most_words: Round::MOST_WORDS, ..round }
            }
            Some(Stop::Time(_) | Stop::Cancelled) => return false,
            // The next chart would be larger still.
            Some(_) if has_sentence => return false,
            None | Some(Stop::Forms | Stop::Effort) if round.is_faithful => {
                Round { is_faithful: false, ..round }
            }
            _ if has_sentence => return false,
            _ if !round.passes_placeholders && has_placeholders() => {
                Round { is_faithful: true, passes_placeholders: true, ..round }
            }
            // A sparing survey may have settled for the wrong entries.
            None if !round.joins_empty_phrases && had_derivations && self.has_many_empty_entries() => {
                Round { is_faithful: true, joins_empty_phrases: true, ..round }
            }
            _ => return false,
        };
        true
    }
}
