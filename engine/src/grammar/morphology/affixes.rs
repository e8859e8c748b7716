//! Finds the derivations of a word in a DELPH-IN grammar.
//!
//! It differs from the analysis of a `.vfg` word in three ways. Every pair of an affix rule is undone, and not just
//! the one that would be used forwards. A rule's output has only what the rule says. And any entry is a word, as soon
//! as it has all its affixes.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::{DerivedWord, MAX_FORMS};
use super::derivation::{MAX_DERIVATIONS, MAX_STEPS};
use super::signs::{apply, instantiate};
use super::{DerivedEntry, LexicalStep, Morphology};
use crate::grammar::{Entry, Grammar, LexicalPhases};
use crate::support::{Meter, Stop};
use crate::unification::{Attempt, Structure, Unifier};

/// A run of tokens that may spell a word.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Spelled {
    /// In lower case, and joined by spaces.
    pub form: String,
    /// The words of the sentence that the run covers.
    pub words: Vec<String>,
    pub token_count: usize,
    /// Empty without token mapping.
    pub tokens: Arc<[Structure]>,
}

/// For each form on the way to a word, the affix rules that lead on from it, each with the form that it gives.
type AffixRoute = FxHashMap<String, Vec<(usize, String)>>;

#[derive(Default)]
pub(super) struct Affixes {
    /// For each rule, the affix rules that may come last before it.
    earlier: Vec<Vec<usize>>,
    irregular: FxHashMap<String, Vec<usize>>,
    /// The first words of the entries that have several, each with the most words of such an entry.
    first_words: FxHashMap<String, usize>,
    analyses: Mutex<FxHashMap<Spelled, Arc<[u32]>>>,
    longest: Mutex<FxHashMap<String, usize>>,
}

pub(super) fn is_affix(grammar: &Grammar, rule: usize) -> bool {
    grammar.lexical_rules[rule].cells.iter().any(|cell| cell.spelling.is_some())
}

impl Affixes {
    pub fn new(grammar: &Grammar, feeders: &[Vec<usize>]) -> Affixes {
        let Some(phases) = &grammar.lexical_phases else { return Affixes::default() };
        let earlier = |direct: &Vec<usize>| {
            let (mut seen, mut open) = (FxHashSet::default(), direct.clone());
            while let Some(rule) = open.pop() {
                if seen.insert(rule) && !is_affix(grammar, rule) {
                    open.extend(&feeders[rule]);
                }
            }
            (0..feeders.len()).filter(|rule| seen.contains(rule) && is_affix(grammar, *rule)).collect()
        };
        let mut first_words: FxHashMap<String, usize> = FxHashMap::default();
        for words in grammar.entries.iter().map(|entry| &entry.literals[0]).filter(|words| words.len() > 1) {
            let most = first_words.entry(words[0].clone()).or_default();
            *most = words.len().max(*most);
        }
        let (earlier, irregular) = (feeders.iter().map(earlier).collect(), phases.irregular_index());
        Affixes { earlier, irregular, first_words, ..Affixes::default() }
    }
}

impl Morphology {
    /// The most tokens that a word can have if it begins with this one.
    pub(crate) fn longest_from(&self, phases: &LexicalPhases, form: &str) -> Result<usize, Stop> {
        let known = || self.affixes.longest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&longest) = known().get(form) {
            return Ok(longest);
        }
        let route = self.affix_route(phases, form)?;
        let longest =
            route.keys().filter_map(|stem| self.affixes.first_words.get(stem)).copied().max().unwrap_or(1);
        known().insert(form.into(), longest);
        Ok(longest)
    }

    /// The ids of the words that these tokens spell.
    pub(crate) fn analyse_tokens(
        &self,
        phases: &LexicalPhases,
        spelled: &Spelled,
        meter: &mut Meter,
    ) -> Result<Arc<[u32]>, Stop> {
        let known = || self.affixes.analyses.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(ids) = known().get(spelled) {
            return Ok(ids.clone());
        }
        let route = self.affix_route(phases, &spelled.form)?;
        let mut stems: Vec<&String> = route.keys().collect();
        stems.sort_unstable();
        let generic = if spelled.token_count == 1 { &phases.generic_entries[..] } else { &[] };
        let mut deriver = AffixDeriver {
            morphology: self,
            phases,
            spelled,
            route: &route,
            unifier: self.grammar.unifier(),
            words: Vec::new(),
            meter,
        };
        for stem in stems {
            let has_length = |source: &&u32| {
                self.grammar.entries[**source as usize].literals[0].len() == spelled.token_count
            };
            for &source in self.sources.get(stem).into_iter().flatten().filter(has_length).chain(generic) {
                deriver.derive(source, stem)?;
            }
        }
        let add = |(word, sign)| {
            let id = self.words.push(word) as u32;
            self.signs.add(id, sign);
            id
        };
        let ids: Arc<[u32]> = deriver.words.into_iter().map(add).collect();
        Ok(known().entry(spelled.clone()).or_insert(ids).clone())
    }

    fn affix_route(&self, phases: &LexicalPhases, word: &str) -> Result<AffixRoute, Stop> {
        let all: Vec<usize> =
            (0..self.grammar.lexical_rules.len()).filter(|&rule| is_affix(&self.grammar, rule)).collect();
        let mut route = AffixRoute::from_iter([(word.to_owned(), Vec::new())]);
        let mut open = VecDeque::from([(word.to_owned(), &all, 0)]);
        while let Some((form, rules, affixes)) =
            open.pop_front().filter(|&(_, _, affixes)| affixes < phases.most_affixes)
        {
            for &rule in rules {
                for stem in self.stems(phases, rule, &form) {
                    let onwards = route.entry(stem.clone()).or_default();
                    if onwards.iter().all(|&(known, _)| known != rule) {
                        open.push_back((stem, &self.affixes.earlier[rule], affixes + 1));
                    }
                    if !onwards.contains(&(rule, form.clone())) {
                        onwards.push((rule, form.clone()));
                    }
                }
            }
            if route.len() > MAX_FORMS {
                return Err(Stop::TooLarge);
            }
        }
        Ok(route)
    }

    /// The forms that a rule makes into this one.
    pub(super) fn stems(&self, phases: &LexicalPhases, rule: usize, form: &str) -> Vec<String> {
        let irregular = |word: &str| {
            let listed = self.affixes.irregular.get(word).into_iter().flatten();
            listed
                .map(|&index| &phases.irregular_forms[index])
                .filter(move |irregular| irregular.rule == rule)
        };
        let last_word = |form: &str| form.rsplit(' ').next().unwrap_or_default().to_owned();
        let spellings = self.grammar.lexical_rules[rule].cells.iter().flat_map(|cell| &cell.spelling);
        let mut stems: Vec<String> = spellings.flat_map(|spelling| spelling.undo_any_change(form)).collect();
        stems.retain(|stem| {
            let last = last_word(stem);
            !last.is_empty() && irregular(&last).all(|irregular| irregular.stem != last)
        });
        let last = last_word(form);
        let before = &form[..form.len() - last.len()];
        stems.extend(irregular(&last).filter(|it| it.form == last).map(|it| format!("{before}{}", it.stem)));
        stems
    }
}

struct AffixDeriver<'a> {
    morphology: &'a Morphology,
    phases: &'a LexicalPhases,
    spelled: &'a Spelled,
    route: &'a AffixRoute,
    unifier: Unifier<'a>,
    words: Vec<(DerivedWord, Structure)>,
    meter: &'a mut Meter,
}

impl AffixDeriver<'_> {
    /// Runs the rules forwards from an entry that has this stem.
    fn derive(&mut self, source: u32, stem: &str) -> Result<(), Stop> {
        let (grammar, route, feeders) = (&*self.morphology.grammar, self.route, &self.morphology.feeders);
        let entry = &*grammar.entries[source as usize];
        let first = instantiate(grammar, &mut self.unifier, entry, &self.spelled.tokens);
        let mut open: Vec<(Structure, Vec<LexicalStep>)> =
            Vec::from_iter(self.unless_too_large(first)?.map(|it| (it, Vec::new())));
        for _ in 0..MAX_DERIVATIONS {
            let Some((structure, steps)) = open.pop() else { return Ok(()) };
            if steps.len() > MAX_STEPS + self.phases.most_affixes {
                break;
            }
            let form = steps.last().map_or(stem, |step| &step.form);
            let has_room =
                steps.iter().filter(|step| is_affix(grammar, step.rule)).count() < self.phases.most_affixes;
            let affixes =
                route[form].iter().filter(|_| has_room).map(|(rule, later)| (*rule, later.as_str()));
            let others = (0..feeders.len()).filter(|&rule| !is_affix(grammar, rule)).map(|rule| (rule, form));
            for (rule, later) in affixes.chain(others) {
                if steps.last().is_none_or(|last| feeders[rule].binary_search(&last.rule).is_ok()) {
                    let result = apply(grammar, &mut self.unifier, rule, &structure);
                    let steps = || [&steps[..], &[LexicalStep::of_affix_rule(rule, later)]].concat();
                    open.extend(self.unless_too_large(result)?.map(|output| (output, steps())));
                }
            }
            // Two pairs of a rule, or two stems of a generic entry, can lead to the same derivation.
            let is_same = |(word, _): &(DerivedWord, _)| {
                word.source == source
                    && word.derived.steps.iter().map(|it| it.rule).eq(steps.iter().map(|it| it.rule))
            };
            if form == self.spelled.form && !self.words.iter().any(is_same) {
                let (form, literals) = (form.into(), vec![self.spelled.words.clone()]);
                let entry = Entry { form, literals, ..entry.clone() };
                let (derived, tokens) = (DerivedEntry { entry, steps }, Some(self.spelled.tokens.clone()));
                self.words.push((DerivedWord { source, derived, tokens }, structure));
            }
        }
        Err(Stop::TooLarge)
    }

    fn unless_too_large(&mut self, result: Attempt<Structure>) -> Result<Option<Structure>, Stop> {
        self.meter.tick(500 + 20 * self.unifier.links.len())?;
        if self.unifier.has_overflowed() { Err(Stop::TooLarge) } else { Ok(result.ok()) }
    }
}
