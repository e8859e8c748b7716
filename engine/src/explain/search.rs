//! Which changes are tried, in which order, and how much work each may take.

use super::trial::Diagnosis;
use super::{Blame, Cause, CauseKind, MAX_CAUSES};
use crate::positions::Wide;
use crate::rules::Leniency;
use crate::support::Stop;

/// A kind of change that may give the first cause gets this many times the work of the sentence's own parse,
/// and no less than so many edges. Work is counted, not timed, so the causes are the same on every run.
const NEEDED: (usize, usize) = (10, 200_000);

/// The other kinds are tried only until the whole search has taken this much.
const SPARE: (usize, usize) = (5, 40_000);

/// The kinds of cause, likeliest first. A change is likelier the smaller it is, and the less
/// often it would make a sentence parse by chance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    UnknownWord,
    Stutter,
    NeighboursSwapped,
    /// Two words disagree in a feature.
    Disagreement,
    MissingAffix,
    WordsSwapped,
    WordMoved,
    Start,
    /// One more word gives a reading, and another word selects it.
    MissingArgument,
    ExtraWord,
    MissingWord,
    /// Several pairs of words disagree.
    Disagreements,
    /// A word and a rule disagree in a feature.
    Clash,
    MissingPhrase,
    PhraseMoved,
    /// The same clash in a feature, several times.
    Clashes,
    /// Two words disagree, and another is out of place.
    TwoMistakes,
    WrongCategory,
    Scrambled,
    ExtraPhrase,
    /// The words make a phrase that still selects something.
    Unsaturated,
    WrongWord,
}

impl Rank {
    /// Whether such a change mends many sentences by chance, so that it is noise beside a likelier one.
    pub fn is_last_resort(self) -> bool {
        self >= Rank::MissingPhrase
    }
}

impl Diagnosis<'_> {
    pub fn search(&mut self, sentence: &str, unknown: &[usize]) -> Result<(), Stop> {
        self.begin(sentence)?;
        if self.blame == Blame::Grammar {
            self.note_obstacles()?;
        }
        if !unknown.is_empty() {
            self.room = self.allowance(NEEDED);
            return self.unknown_words(unknown);
        }
        if self.starts.is_empty() {
            let message = format!("The grammar has no {}, so nothing is a sentence.", self.start_noun());
            self.report(Rank::Start, CauseKind::Start, message, Wide::EMPTY, Vec::new());
            return Ok(());
        }
        if self.grammar.tables().has_markers {
            self.stage(Rank::Stutter, Self::stutters)?;
        }
        match self.blame {
            Blame::Sentence => self.change_the_sentence(),
            Blame::Grammar => self.relax_the_grammar(),
        }
    }

    fn change_the_sentence(&mut self) -> Result<(), Stop> {
        let has_affixes = self.grammar.lexical_phases.is_some();
        self.stage(Rank::NeighboursSwapped, Self::swap_neighbours)?;
        self.stage(Rank::Disagreement, Self::disagreements)?;
        if has_affixes {
            self.stage(Rank::MissingAffix, Self::missing_affix)?;
        }
        self.stage(Rank::Disagreement, |this| this.relax(Leniency::Clash))?;
        if self.best() != Some(Rank::NeighboursSwapped) {
            self.stage(Rank::WordsSwapped, Self::move_words)?;
        }
        self.stage(Rank::Start, Self::add_or_drop_a_word)?;
        self.last_resort(Rank::PhraseMoved, Self::move_phrases)?;
        self.last_resort(Rank::Clashes, |this| this.relax(this.widest_leniency()))?;
        self.last_resort(Rank::TwoMistakes, Self::two_mistakes)?;
        if !has_affixes {
            self.last_resort(Rank::Scrambled, Self::any_order)?;
        }
        self.last_resort(Rank::ExtraPhrase, Self::extra_phrase)?;
        if !has_affixes {
            self.last_resort(Rank::WrongWord, Self::wrong_word)?;
        }
        Ok(())
    }

    /// Each kind is tried whatever has been found, since a slip can look like any of them.
    fn relax_the_grammar(&mut self) -> Result<(), Stop> {
        let room = self.allowance(SPARE);
        self.within(Rank::Disagreement, room, Self::disagreements)?;
        self.within(Rank::Start, room, |this| this.other_start(None))?;
        self.within(Rank::NeighboursSwapped, room, |this| {
            if this.swap_neighbours()? { Ok(()) } else { this.move_words() }
        })?;
        let leniency = if self.grammar.signature.is_open() { Leniency::Recurring } else { Leniency::Shape };
        self.within(Rank::Clash, 2 * room, |this| this.relax(leniency))?;
        if self.near_misses.iter().all(|near_miss| !near_miss.clashes.is_empty()) {
            self.within(Rank::PhraseMoved, room, Self::move_phrases)?;
        }
        Ok(())
    }

    fn widest_leniency(&self) -> Leniency {
        let has_categories = self.grammar.tables().sign_types > 1 && !self.grammar.signature.is_open();
        if has_categories { Leniency::Category } else { Leniency::Recurring }
    }

    fn add_or_drop_a_word(&mut self) -> Result<(), Stop> {
        // Where words have affixes, the lexicon does not list the ones that could be added.
        let lists_words = self.grammar.lexical_phases.is_none();
        let surplus = self.surplus(1)?;
        let completion = if lists_words { self.completion()? } else { None };
        self.report_surplus(Rank::ExtraWord, &surplus, completion.as_ref());
        self.other_start(completion.as_ref())?;
        if lists_words { self.missing_phrases(completion.as_ref(), &surplus) } else { Ok(()) }
    }

    pub fn best(&self) -> Option<Rank> {
        self.causes.iter().map(|(rank, _)| *rank).min()
    }

    fn can_come_first(&self, rank: Rank) -> bool {
        self.best().is_none_or(|best| rank < best)
    }

    fn allowance(&self, (times, least): (usize, usize)) -> usize {
        (times * self.own_work).max(least)
    }

    /// Tries a kind of change whose causes have at best this rank.
    fn stage<T>(&mut self, rank: Rank, run: impl FnOnce(&mut Self) -> Result<T, Stop>) -> Result<(), Stop> {
        let spare = self.allowance(SPARE).saturating_sub(self.work);
        match self.can_come_first(rank) {
            true => self.within(rank, self.allowance(NEEDED), run),
            false if spare > 0 => self.within(rank, spare, run),
            false => Ok(()),
        }
    }

    fn last_resort(
        &mut self,
        rank: Rank,
        run: impl FnOnce(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.can_come_first(rank) { self.stage(rank, run) } else { Ok(()) }
    }

    fn within<T>(
        &mut self,
        rank: Rank,
        room: usize,
        run: impl FnOnce(&mut Self) -> Result<T, Stop>,
    ) -> Result<(), Stop> {
        (self.room, self.has_given_up) = (room, false);
        run(self)?;
        self.cut_short.extend(self.has_given_up.then_some(rank));
        Ok(())
    }

    /// Whether a kind of change was cut short that might have given a likelier cause than the first.
    pub fn shortfall(&self) -> Option<Stop> {
        self.cut_short.iter().any(|&rank| self.can_come_first(rank)).then_some(Stop::Effort)
    }

    pub fn likeliest(&mut self) -> Vec<Cause> {
        let (best, mut causes) = (self.best(), std::mem::take(&mut self.causes));
        causes.sort_by_key(|(rank, _)| *rank);
        let Some(best) = best else { return Vec::new() };
        let is_agreement = matches!(best, Rank::Disagreement | Rank::Disagreements | Rank::MissingAffix);
        let is_noise = |rank: Rank| {
            (rank.is_last_resort() && !best.is_last_resort())
                || (is_agreement && rank != best && matches!(rank, Rank::Disagreements | Rank::Clash))
        };
        causes.retain(|&(rank, _)| !is_noise(rank));
        causes.into_iter().map(|(_, cause)| cause).take(MAX_CAUSES).collect()
    }
}
