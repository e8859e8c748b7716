//! Finds the words whose predications are in an MRS.
//!
//! Lexical rules are applied to categories, and equal results are packed, so a stem's forms are not multiplied out.
//! Only the words of a category that is part of a sentence are listed and spelled.

use std::cell::Cell;
use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::triggers::{self, Verdict};
use super::{MrsInput, Scope, punctuation};
use crate::generate::bag::input::History;
use crate::grammar::{PredicationKey, Seed, WordRecipe, predications};
use crate::positions::Wide;
use crate::rules::Automaton;
use crate::support::{Meter, Stop};
use crate::types::Symbol;
use crate::unification::{ClashSearch, Fail, Structure};

/// Optional affixes multiply. So many words of each class are always listed, and more while there are few in all.
const WORDS_OF_ANY_CLASS: usize = 32;

/// The words that have one category and one history.
struct WordClass {
    category: u32,
    history: History,
    sources: Vec<Source>,
    /// The rules that the first of them has been through.
    rules: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    /// An entry, and its constant if it is a generic one.
    Entry(u32, Option<Symbol>),
    /// A lexical rule, and the class that it applies to.
    Rule(usize, usize),
}

/// A lexical rule with the predications that it brings. Its roots are the output and the input.
struct Instance {
    rule: usize,
    used: Wide,
    structure: Structure,
    /// If it only adds punctuation, whether that comes after the word.
    punctuates: Option<bool>,
}

#[derive(Default)]
pub(super) struct Words {
    classes: Vec<WordClass>,
    known: FxHashMap<(u32, History), usize>,
    /// How many punctuation marks a sentence may have besides its last.
    most_marks: u8,
    /// The predications of each word and lexical rule.
    pub expressed: Vec<Wide>,
    /// Whether a class had more words than were listed.
    pub is_cut: Cell<bool>,
}

impl Words {
    pub fn find(
        input: &MrsInput,
        automaton: &mut Automaton,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<Words, Stop> {
        let mut words = Words { most_marks: scope.most_marks, ..Words::default() };
        words.add_entries(input, automaton, scope, meter)?;
        let mut instances = instances(input, meter)?;
        instances.retain(|instance| !scope.is_survey || instance.punctuates.is_none());
        let mut next = 0;
        while next < words.classes.len() {
            words.apply_rules(input, automaton, &instances, next, meter)?;
            next += 1;
        }
        let used = words.classes.iter().map(|it| it.history.used).chain(instances.iter().map(|it| it.used));
        words.expressed = used.collect();
        Ok(words)
    }

    fn add_entries(
        &mut self,
        input: &MrsInput,
        automaton: &mut Automaton,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let (grammar, verdicts) = (input.grammar, triggers::verdicts(input, meter)?);
        let least = if input.round.passes_placeholders { Verdict::Placeholder } else { Verdict::Wanted };
        let generic: FxHashSet<u32> =
            grammar.lexical_phases.iter().flat_map(|it| &it.generic_entries).copied().collect();
        let fits = |&index: &u32| {
            let keys: &[PredicationKey] = &grammar.predicates().entries[index as usize];
            scope.entries.as_ref().is_none_or(|entries| entries.contains(&(index as usize)))
                && keys.iter().all(|&key| input.candidates(key).next().is_some())
        };
        let mut entries: Vec<u32> = (0..grammar.entries.len() as u32).filter(fits).collect();
        // A generic entry spells only the constants that no other entry has.
        entries.sort_by_key(|index| generic.contains(index));
        let mut spelled = Wide::EMPTY;
        for index in entries {
            let (entry, is_generic) = (&grammar.entries[index as usize], generic.contains(&index));
            let name = entry.name.as_deref().unwrap_or_default().to_lowercase();
            let is_unlisted =
                || input.settings.generic_entries.as_ref().is_some_and(|it| !it.contains(&name));
            if input.settings.ignored.contains(&name) || (is_generic && is_unlisted()) {
                continue;
            }
            let signs = automaton.add_built(meter, |unifier| {
                let sign = unifier.expand(&entry.structure)?;
                let own = predications(unifier, input.layout, sign);
                if own.is_empty() && verdicts.get(&*name).is_some_and(|&verdict| verdict < least) {
                    return Err(Fail);
                }
                let has_constant =
                    own.iter().any(|&it| PredicationKey::of(unifier, input.layout, it).constant.is_some());
                let used = input.claim(unifier, &own)?;
                // An entry that leaves its constant open does not say it.
                let says_less = !has_constant && !is_generic && used.iter().any(|at| input.has_string(at));
                if says_less { Err(Fail) } else { Ok((sign, used)) }
            })?;
            for (category, used) in signs {
                let (mut history, mut constant) = (History::using(used), None);
                if is_generic {
                    constant = (used - spelled).iter().find_map(|at| input.predications[at].constant);
                } else {
                    spelled = spelled | used;
                }
                let source = Source::Entry(index, constant);
                if used.is_empty() && punctuation::is_punctuation(&entry.form) {
                    history.ends_sentence = true;
                    self.add(category, history.clone(), source);
                    (history.ends_sentence, history.marks) = (false, 1);
                }
                if !is_generic || constant.is_some() {
                    self.add(category, history, source);
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, category: u32, history: History, source: Source) {
        if history.marks > self.most_marks {
            return;
        }
        let class = *self.known.entry((category, history.clone())).or_insert(self.classes.len());
        if class == self.classes.len() {
            let rules = match source {
                Source::Entry(..) => Vec::new(),
                Source::Rule(rule, from) => [&self.classes[from].rules[..], &[rule]].concat(),
            };
            self.classes.push(WordClass { category, history, sources: Vec::new(), rules });
        }
        let sources = &mut self.classes[class].sources;
        sources.extend((!sources.contains(&source)).then_some(source));
    }

    fn apply_rules(
        &mut self,
        input: &MrsInput,
        automaton: &mut Automaton,
        instances: &[Instance],
        class: usize,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let WordClass { category, history, rules, .. } = &self.classes[class];
        let (sign, history, rules) =
            (automaton.categories[*category].structure.clone(), history.clone(), rules.clone());
        let is_wanted = input.may_want(&sign, history.used);
        for &Instance { rule, used, ref structure, punctuates } in
            instances.iter().filter(|_| !history.ends_sentence)
        {
            meter.tick(200)?;
            let is_repeated = used.is_empty() && rules.contains(&rule);
            if used.meets(history.used)
                || is_repeated
                || punctuates
                    .is_some_and(|follows| !is_wanted || (!follows && history.marks == self.most_marks))
                || ClashSearch::new(&input.grammar.signature, structure, &sign)
                    .finds(structure.root(1), sign.root(0))
            {
                continue;
            }
            let outputs = automaton.add_built(meter, |unifier| {
                let (roots, sign) = (unifier.thaw(structure), unifier.thaw(&sign)[0]);
                unifier.unify(roots[1], sign).map(|()| (roots[0], ()))
            })?;
            for (output, ()) in outputs {
                let later = History { used: used | history.used, ..history.clone() };
                if punctuates == Some(true) {
                    self.add(
                        output,
                        History { ends_sentence: true, ..later.clone() },
                        Source::Rule(rule, class),
                    );
                }
                let marks = later.marks + u8::from(punctuates.is_some());
                self.add(output, History { marks, ..later }, Source::Rule(rule, class));
            }
        }
        Ok(())
    }

    /// The number of each class that syntax may want, with its category and its history.
    pub fn offered(
        &self,
        input: &MrsInput,
        automaton: &mut Automaton,
        scope: &Scope,
        meter: &mut Meter,
    ) -> Result<Vec<(u32, u32, History)>, Stop> {
        let (open, mut offered) =
            (if scope.is_survey { input.punctuation_paths() } else { Vec::new() }, Vec::new());
        for (number, class) in (0..).zip(&self.classes) {
            let (mut category, mut history) = (class.category, class.history.clone());
            if !input.may_want(&automaton.categories[category].structure, history.used) {
                continue;
            }
            if !open.is_empty() {
                category = automaton.generalise(category, meter, |unifier, roots| {
                    for (&last, before) in open.iter().filter_map(|path| path.split_last()) {
                        unifier
                            .follow(roots[0], before)
                            .into_iter()
                            .for_each(|it| unifier.remove_features(it, &[last]));
                    }
                })?;
            }
            history.empty_words.extend(history.used.is_empty().then_some(number));
            offered.push((number, category, history));
        }
        Ok(offered)
    }

    /// The words of one of so many classes, the shortest first. A rule without predications applies once in each.
    pub fn seeds(
        &self,
        input: &MrsInput,
        (class, classes): (usize, usize),
        meter: &mut Meter,
    ) -> Result<Vec<Seed>, Stop> {
        let grammar = input.grammar;
        let (Some(morphology), Some(phases)) = (&grammar.lexicon().morphology, &grammar.lexical_phases)
        else {
            return Ok(Vec::new());
        };
        let is_affix =
            |&&rule: &&usize| grammar.lexical_rules[rule].cells.iter().any(|it| it.spelling.is_some());
        let (mut recipes, mut open) = (Vec::new(), VecDeque::from([(class, Vec::new())]));
        let most = WORDS_OF_ANY_CLASS.max(input.round.most_words / classes);
        while let Some((class, rules)) = open.pop_front() {
            if recipes.len() >= most {
                self.is_cut.set(true);
                break;
            }
            meter.occupy(Meter::EDGE);
            meter.tick(200)?;
            for &source in &self.classes[class].sources {
                match source {
                    Source::Entry(entry, constant) => {
                        meter.occupy(Meter::EDGE + rules.len());
                        recipes.push(WordRecipe { entry, constant, rules: rules.clone() })
                    }
                    Source::Rule(rule, from) => {
                        let adds_meaning =
                            self.classes[from].history.used != self.classes[class].history.used;
                        let longer = [&[rule], &rules[..]].concat();
                        let fits = longer.iter().filter(is_affix).count() <= phases.most_affixes;
                        open.extend(
                            (fits && (adds_meaning || !rules.contains(&rule))).then_some((from, longer)),
                        );
                    }
                }
            }
        }
        let mut seeds = Vec::new();
        for recipe in &recipes {
            meter.tick(50_000)?;
            let words = morphology.realise(recipe);
            meter.occupy(
                words.first().and_then(|&it| grammar.lexicon().entry(it)).map_or(0, |it| it.structure.size()),
            );
            seeds.extend(words);
        }
        Ok(seeds)
    }
}

fn instances(input: &MrsInput, meter: &mut Meter) -> Result<Vec<Instance>, Stop> {
    let (mut unifier, mut instances) = (input.grammar.unifier(), Vec::new());
    for (rule, lexical) in input.grammar.lexical_rules.iter().enumerate() {
        let Some(rewrite) = lexical.rewrites().next().filter(|_| !input.ignores(&lexical.name)) else {
            continue;
        };
        unifier.begin();
        loop {
            meter.tick(20 * rewrite.structure.size())?;
            let signs = unifier.thaw(&rewrite.structure);
            if let Ok(used) = input.claim_for_rule(&mut unifier, &signs[..2])
                && let Ok(structure) = unifier.freeze(&signs[..2])
            {
                meter.occupy(structure.size());
                let punctuates = punctuation::follows_word(lexical).filter(|_| used.is_empty());
                instances.push(Instance { rule, used, structure, punctuates });
            }
            if !unifier.retry() {
                break;
            }
        }
    }
    Ok(instances)
}
