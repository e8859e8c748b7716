//! Causes that lie in which words there are: surplus, lacking or wrong ones.

use rustc_hash::FxHashMap;

use super::trial::Diagnosis;
use super::{CauseKind, Rank, listed};
use crate::forest::NONE;
use crate::grammar::Seed;
use crate::parse::Wildcard;
use crate::positions::Wide;
use crate::rules::Target;
use crate::support::Stop;

/// The number of words that are suggested for one position.
const MAX_EXAMPLES: usize = 6;

/// A word that would give the sentence a reading.
pub(super) struct Completion {
    /// A whole sentence that says which words, and where.
    pub advice: String,
    pub neighbours: Wide,
    pub seeds: Vec<Seed>,
}

/// The lexicon's single words, grouped by category: one seed that stands for each group, and the members of
/// its group.
struct Classes {
    seeds: Vec<Seed>,
    others: FxHashMap<Seed, Vec<Seed>>,
}

impl Diagnosis<'_> {
    pub fn extra_phrase(&mut self) -> Result<(), Stop> {
        for length in 2..=self.words.len() * 2 / 3 {
            let surplus = self.surplus(length)?;
            if !surplus.is_empty() {
                self.report_surplus(Rank::ExtraPhrase, &surplus, None);
                break;
            }
        }
        Ok(())
    }

    /// The runs of this many words without which the sentence parses.
    pub fn surplus(&mut self, length: usize) -> Result<Vec<Wide>, Stop> {
        let count = self.words.len();
        let mut surplus = Vec::new();
        for start in (0..count).filter(|start| length < count && start + length <= count) {
            if self.parses(&self.picked((0..start).chain(start + length..count)), None)? {
                surplus.push(Wide::of(start..start + length));
            }
        }
        Ok(surplus)
    }

    pub fn either(&self, runs: &[Wide]) -> String {
        listed(runs.iter().map(|&words| self.quote(words)), "or")
    }

    /// A word too many and a word too few often look the same, so each cause mentions the other.
    pub fn report_surplus(&mut self, rank: Rank, surplus: &[Wide], completion: Option<&Completion>) {
        let Some(&last) = surplus.last() else { return };
        let rest = self.picked((Wide::of(0..self.words.len()) - last).iter()).join(" ");
        let positions = surplus.iter().fold(Wide::EMPTY, |all, &words| all | words);
        let other = completion.map(|completion| format!(" Or else a word is missing. {}", completion.advice));
        let message = format!(
            "There is no place for {}; \"{rest}\" parses.{}",
            self.either(surplus),
            other.unwrap_or_default()
        );
        self.report(rank, CauseKind::ExtraWords, message, positions, self.entries_of(positions));
    }

    fn classes(&mut self) -> Result<Classes, Stop> {
        let grammar = self.grammar;
        let mut classes = Classes { seeds: Vec::new(), others: FxHashMap::default() };
        let mut firsts: FxHashMap<Target, Seed> = FxHashMap::default();
        let mut meter = self.meter.limited(usize::MAX);
        for seed in grammar.lexicon().seeds() {
            let literals = grammar.lexicon().literals(seed);
            let automaton = &mut self.parser.automaton;
            if literals.len() == 1 && literals[0].len() == 1 {
                let Some(only) = automaton.seed(seed, &mut meter)?.next() else { continue };
                let first = *firsts.entry(automaton.moves[only as usize].target).or_insert(seed);
                classes.others.entry(first).or_default().push(seed);
                if first != seed {
                    continue;
                }
            }
            if !literals.is_empty() {
                classes.seeds.push(seed);
            }
        }
        Ok(classes)
    }

    /// The words that make the sentence parse when they stand at `position`, each with its seed.
    fn fitting_words(
        &mut self,
        words: &[String],
        position: usize,
        classes: &Classes,
    ) -> Result<Vec<(String, Seed)>, Stop> {
        if !self.parses(words, Some(Wildcard { position, seeds: &classes.seeds }))? {
            return Ok(Vec::new());
        }
        let forest = self.parser.chart.forest();
        let mut candidates = Vec::new();
        for way in forest
            .used()
            .into_iter()
            .flat_map(|edge| forest.derivations(edge))
            .filter(|way| way.daughter == NONE)
        {
            let leaf = &forest.leaves[way.step as usize];
            for &seed in classes.others.get(&leaf.seed).map_or(&[leaf.seed][..], Vec::as_slice) {
                let literals = self.grammar.lexicon().literals(seed).iter().zip(&leaf.starts);
                let mut words =
                    literals.filter_map(|(words, &start)| words.get(position.checked_sub(start.into())?));
                candidates.extend(words.next().map(|word| (word.clone(), seed)));
            }
        }
        candidates.sort_by_key(|&(_, seed)| seed);
        Ok(candidates)
    }

    fn examples(candidates: &[(String, Seed)]) -> String {
        let mut words: Vec<&String> = Vec::new();
        for (word, _) in candidates {
            if words.len() <= MAX_EXAMPLES && !words.contains(&word) {
                words.push(word);
            }
        }
        let such = if words.len() > MAX_EXAMPLES { "a word such as " } else { "" };
        format!("{such}{}", listed(words.iter().take(MAX_EXAMPLES).map(|word| format!("\"{word}\"")), "or"))
    }

    /// Looks for one more word, anywhere, that gives a reading.
    pub fn completion(&mut self) -> Result<Option<Completion>, Stop> {
        const MAX_PLACES: usize = 3;
        let (classes, count) = (self.classes()?, self.words.len());
        // The words that fit, and the first place for each such choice of words.
        let mut ways: Vec<(String, usize)> = Vec::new();
        let (mut neighbours, mut seeds) = (Wide::EMPTY, Vec::new());
        for position in 0..=count {
            let mut words = self.picked(0..count);
            words.insert(position, String::new());
            let candidates = self.fitting_words(&words, position, &classes)?;
            if candidates.is_empty() {
                continue;
            }
            neighbours = neighbours | Wide::of(position.saturating_sub(1)..count.min(position + 1));
            let examples = Self::examples(&candidates);
            if ways.iter().all(|(known, _)| *known != examples) {
                ways.push((examples, position));
                seeds.extend(candidates.iter().take(2).map(|&(_, seed)| seed));
            }
        }
        let place = |position: usize| match self.words.get(position) {
            Some(next) => format!("before \"{next}\""),
            None => "at the end".into(),
        };
        let ways: Vec<String> =
            ways.iter().take(MAX_PLACES).map(|(words, at)| format!("{words} {}", place(*at))).collect();
        let advice = format!("It parses with {}.", ways.join(", or with "));
        Ok((!ways.is_empty()).then_some(Completion { advice, neighbours, seeds }))
    }

    /// Looks for one word whose replacement by another gives a reading.
    pub fn wrong_word(&mut self) -> Result<(), Stop> {
        let classes = self.classes()?;
        for position in 0..self.words.len() {
            let candidates = self.fitting_words(&self.words.clone(), position, &classes)?;
            if !candidates.is_empty() {
                let word = Wide::of([position]);
                let (own, others) = (self.quote(word), Self::examples(&candidates));
                let message =
                    format!("No entry for {own} fits here. The sentence parses with {others} in its place.");
                let mut sites = self.entries_of(word);
                sites.extend(self.entry_sites(candidates.iter().take(1).map(|&(_, seed)| seed)));
                self.report(Rank::WrongWord, CauseKind::Clash, message, word, sites);
            }
        }
        Ok(())
    }
}
