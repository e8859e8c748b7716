//! Finds the derivations of a word.
//!
//! The spellings are undone first, on strings alone. That gives the forms that an entry can have on its way to
//! the word. Then the rules run forwards from the entries that have such a form, through such forms only.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::affixes::Affixes;
use super::clipping::Clippings;
use super::derivation::{MAX_DERIVATIONS, MAX_STEPS};
use super::realisation::Realisations;
use super::signs::RecentSigns;
use super::{DerivedEntry, Deriver, LexicalRule, LexicalStep, Spelling};
use crate::grammar::{Entry, Grammar};
use crate::support::Stop;
use crate::types::Feature;
use crate::unification::{ClashSearch, Structure, Unifier};

/// The number of analyses that are remembered.
const CACHE_SIZE: usize = 200_000;

/// The number of earlier forms that are tried for one word.
pub(super) const MAX_FORMS: usize = 100_000;

/// A word that lexical rules have made of the entry with index `source`.
pub(crate) struct DerivedWord {
    pub source: u32,
    pub derived: DerivedEntry,
    /// If it was read off tokens. Its entry then has the structure of its source; see [`Morphology::sign`].
    pub tokens: Option<Arc<[Structure]>>,
}

type Analyses = Result<Arc<[u32]>, Stop>;

/// The lexical rules of a grammar, made ready for analysing words.
pub struct Morphology {
    pub(super) grammar: Arc<Grammar>,
    /// The entries that rules can start from, by their form and by the forms of their exceptions.
    pub(super) sources: FxHashMap<String, Vec<u32>>,
    /// For each rule, the rules whose output it may take.
    pub(super) feeders: Vec<Vec<usize>>,
    pub(super) affixes: Affixes,
    pub(super) realisations: Realisations,
    /// How many letters longer than a word its earlier forms can be.
    slack: usize,
    /// Whether a derived form can have several words.
    pub(crate) has_phrases: bool,
    /// It grows while it is shared, so that a word has the same id in every thread.
    pub(super) words: boxcar::Vec<DerivedWord>,
    pub(super) signs: RecentSigns,
    ids: Mutex<FxHashMap<(u32, Vec<LexicalStep>), u32>>,
    analyses: Mutex<FxHashMap<String, Analyses>>,
    clippings: OnceLock<Clippings>,
}

/// For each form on the way to a word and whether it is a stem's, the rules that may apply to it there.
pub(super) type Route = FxHashMap<(String, bool), Vec<usize>>;

pub(super) type Undo<'a> = dyn FnMut((usize, usize), &Spelling, &str) -> Vec<String> + 'a;

impl Morphology {
    pub fn new(grammar: Arc<Grammar>) -> Morphology {
        let rules = &grammar.lexical_rules;
        let takes_words = rules.iter().any(|rule| !rule.is_inflection);
        let mut sources: FxHashMap<String, Vec<u32>> = FxHashMap::default();
        for (index, entry) in (0..).zip(&grammar.entries).filter(|(_, entry)| entry.is_stem || takes_words) {
            for form in entry.exceptions.iter().map(|exception| &exception.form).chain([&entry.form]) {
                sources.entry(form.clone()).or_default().push(index);
            }
        }
        let mut unifier = grammar.unifier();
        let feeders_of = |rule: &Arc<LexicalRule>| {
            (0..rules.len()).filter(|&feeder| may_feed(&mut unifier, &rules[feeder], rule)).collect()
        };
        let loss = |rule: &Arc<LexicalRule>| {
            rule.cells.iter().map(|cell| (-cell.least_growth()).max(0) as usize).max()
        };
        let losses =
            |inflects: bool| rules.iter().filter(move |rule| rule.is_inflection == inflects).filter_map(loss);
        let mut spellings =
            rules.iter().flat_map(|rule| &rule.cells).filter_map(|cell| cell.spelling.as_ref());
        let has_phrases =
            sources.keys().any(|form| form.contains(' ')) || spellings.any(|it| it.writes_spaces());
        let feeders: Vec<Vec<usize>> = rules.iter().map(feeders_of).collect();
        Morphology {
            affixes: Affixes::new(&grammar, &feeders),
            realisations: Realisations::default(),
            feeders,
            // A loop of rules does not shorten a form, so each rule's loss counts once.
            slack: losses(false).sum::<usize>() + losses(true).max().unwrap_or(0),
            has_phrases,
            sources,
            words: boxcar::Vec::new(),
            signs: RecentSigns::default(),
            ids: Mutex::default(),
            analyses: Mutex::default(),
            clippings: OnceLock::new(),
            grammar,
        }
    }

    pub(crate) fn word(&self, id: u32) -> &DerivedWord {
        &self.words[id as usize]
    }

    /// The id of a finished word.
    pub(crate) fn intern(&self, source: u32, derived: DerivedEntry) -> u32 {
        let mut ids = self.ids.lock().unwrap_or_else(PoisonError::into_inner);
        *ids.entry((source, derived.steps.clone()))
            .or_insert_with(|| self.words.push(DerivedWord { source, derived, tokens: None }) as u32)
    }

    /// The ids of the words with this form that lexical rules make, in an order that depends on the grammar alone.
    pub(crate) fn analyse(&self, form: &str) -> Analyses {
        let analyses = || self.analyses.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = analyses().get(form) {
            return known.clone();
        }
        let analysis = self
            .route(form, &mut |cell, spelling, form| match self
                .clippings
                .get_or_init(|| self.find_clippings())
                .get(&cell)
            {
                Some(earlier) => earlier.get(form).cloned().unwrap_or_default(),
                None => spelling.undo(form),
            })
            .and_then(|route| self.derive(form, &route));
        let mut analyses = analyses();
        if analyses.len() >= CACHE_SIZE {
            analyses.clear();
        }
        analyses.insert(form.into(), analysis.clone());
        analysis
    }

    /// `undo` is given the indices of a rule and of its cell, that cell's spelling, and a form.
    pub(super) fn route(&self, word: &str, undo: &mut Undo) -> Result<Route, Stop> {
        let rules = &self.grammar.lexical_rules;
        let (all, most_letters) = (Vec::from_iter(0..rules.len()), word.chars().count() + self.slack);
        let mut route = Route::from_iter([((word.to_owned(), false), Vec::new())]);
        let mut open = vec![(word.to_owned(), false, &all)];
        while let Some((form, is_stem, feeders)) = open.pop() {
            for &index in feeders.iter().filter(|&&index| !(is_stem && rules[index].is_inflection)) {
                let rule = &rules[index];
                let was_stem = is_stem || rule.is_inflection;
                let undone =
                    rule.cells.iter().enumerate().flat_map(|(cell, written)| match &written.spelling {
                        Some(spelling) => undo((index, cell), spelling, &form),
                        None => vec![form.clone()],
                    });
                for earlier in undone.filter(|earlier| earlier.chars().count() <= most_letters) {
                    let next_rules = route.entry((earlier.clone(), was_stem)).or_default();
                    if !next_rules.contains(&index) {
                        next_rules.push(index);
                        open.push((earlier, was_stem, &self.feeders[index]));
                    }
                }
            }
            if route.len() > MAX_FORMS {
                return Err(Stop::TooLarge);
            }
        }
        Ok(route)
    }

    fn derive(&self, word: &str, route: &Route) -> Analyses {
        let (grammar, mut deriver) = (&*self.grammar, Deriver::new(&self.grammar));
        let sources: FxHashSet<u32> =
            route.keys().filter_map(|(form, _)| self.sources.get(form)).flatten().copied().collect();
        let mut sources = Vec::from_iter(sources);
        sources.sort_unstable();
        let (mut ids, mut count) = (Vec::new(), 0);
        for source in sources {
            let words =
                self.words_from(&grammar.entries[source as usize], word, route, &mut deriver, &mut count)?;
            ids.extend(words.into_iter().map(|word| self.intern(source, word)));
        }
        Ok(ids.into())
    }

    /// The derivations of a word from one entry. `count` is the number of derivations tried for this word so far.
    fn words_from(
        &self,
        source: &Entry,
        word: &str,
        route: &Route,
        deriver: &mut Deriver,
        count: &mut usize,
    ) -> Result<Vec<DerivedEntry>, Stop> {
        let (grammar, mut words) = (&*self.grammar, Vec::new());
        let mut open = vec![DerivedEntry::from(source)];
        while let Some(from) = open.pop() {
            let (entry, has_exceptions) = (&from.entry, !from.entry.exceptions.is_empty());
            let on_route = route.get(&(entry.form.clone(), entry.is_stem));
            let may_apply =
                |rule: &usize| has_exceptions || on_route.is_some_and(|rules| rules.contains(rule));
            for rule in (0..grammar.lexical_rules.len()).rev().filter(may_apply) {
                let is_stem = entry.is_stem && !grammar.lexical_rules[rule].is_inflection;
                // While the form stays, an exception may still lead onto the route.
                let is_wanted = |form: &str| {
                    (has_exceptions && form == entry.form) || route.contains_key(&(form.into(), is_stem))
                };
                open.extend(deriver.apply(&from, rule, &is_wanted)?.into_iter().rev());
            }
            *count += 1;
            if *count > MAX_DERIVATIONS || from.steps.len() > MAX_STEPS + word.len() {
                return Err(Stop::TooLarge);
            }
            if !entry.is_stem && entry.form == word && !from.steps.is_empty() {
                words.push(from);
            }
        }
        Ok(words)
    }

    /// Whether the rules make a word of some entry, for a caller that keeps the entries itself. `entries_with`
    /// gives those that have a form, as their own or as an exception. At a limit, the word counts as made.
    pub fn derives(&self, word: &str, entries_with: &mut dyn FnMut(&str) -> Vec<Arc<Entry>>) -> bool {
        let Ok(route) = self.route(word, &mut |_, spelling, form| spelling.undo(form)) else { return true };
        let (mut deriver, mut count) = (Deriver::new(&self.grammar), 0);
        let mut entries = route.keys().flat_map(|(form, _)| entries_with(form));
        entries.any(|entry| {
            self.words_from(&entry, word, &route, &mut deriver, &mut count)
                .map_or(true, |words| !words.is_empty())
        })
    }
}

/// False only if no output of one rule can be the input of the other.
fn may_feed(unifier: &mut Unifier, first: &LexicalRule, second: &LexicalRule) -> bool {
    let mut pairs = first.rewrites().flat_map(|first| second.rewrites().map(move |second| (first, second)));
    !(first.is_inflection && second.is_inflection)
        && pairs.any(|(first, second)| {
            let (first, second) = (&*first.structure, &*second.structure);
            if ClashSearch::new(unifier.signature, first, second).finds(first.root(0), second.root(1)) {
                return false;
            }
            unifier.begin();
            let (output, input) = (unifier.thaw(first)[0], unifier.thaw(second)[1]);
            // A further word in `phon` cannot be compared before it has a position.
            unifier.get(input, Feature::PHON).is_some() || unifier.unify(output, input).is_ok()
        })
}
