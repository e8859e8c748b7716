//! Causes inside the words of a DELPH-IN grammar: an affix that is missing, or that its stem refuses.

use super::clash::described;
use super::trial::Diagnosis;
use super::{Cause, CauseKind, NearMiss, Rank, listed};
use crate::grammar::{IrregularForm, LexicalPhases, Morphology, Segmentation};
use crate::notation::Clash;
use crate::positions::Wide;
use crate::support::Stop;
use crate::unification::{Origin, Structure};

/// For one word: the segmentations that are looked at, and the signs that are derived for each.
const MAX_SEGMENTATIONS: usize = 8;
const MAX_SIGNS: usize = 40;

const MAX_EXAMPLES: usize = 4;

/// A lexical rule that does not take what the stem has become.
struct Obstacle {
    source: usize,
    /// The rules that have applied, and how many of them are affixes.
    applied: Vec<usize>,
    affixes: usize,
    rule: usize,
    clashes: Vec<Clash>,
}

/// What the lexical rules make of one segmentation.
#[derive(Default)]
struct Attempt {
    is_derived: bool,
    obstacles: Vec<Obstacle>,
}

impl<'g> Diagnosis<'g> {
    fn morphology(&self) -> Option<(&'g Morphology, &'g LexicalPhases)> {
        self.grammar.lexicon().morphology.as_ref().zip(self.grammar.lexical_phases.as_deref())
    }

    fn segmentations(&self, position: usize) -> Vec<Segmentation> {
        let Some((morphology, phases)) = self.morphology() else { return Vec::new() };
        morphology.segmentations(phases, &self.words[position]).into_iter().take(MAX_SEGMENTATIONS).collect()
    }

    /// Applies the affixes in turn, with any other lexical rules between them.
    fn attempt(&mut self, Segmentation { source, affixes }: &Segmentation) -> Result<Attempt, Stop> {
        let (grammar, mut unifier, mut attempt) = (self.grammar, self.grammar.unifier(), Attempt::default());
        let stem =
            unifier.expand(&grammar.entries[*source].structure).and_then(|sign| unifier.freeze(&[sign]));
        let mut signs: Vec<(Structure, Vec<usize>, usize)> =
            stem.into_iter().map(|it| (it, Vec::new(), 0)).collect();
        let is_silent =
            |rule: &usize| grammar.lexical_rules[*rule].cells.iter().all(|it| it.spelling.is_none());
        for at in 0..MAX_SIGNS {
            let Some((sign, applied, done)) = signs.get(at).cloned() else { break };
            attempt.is_derived |= done == affixes.len();
            let silent = (0..grammar.lexical_rules.len()).filter(is_silent);
            for rule in affixes.get(done).copied().into_iter().chain(silent) {
                let Some(rewrite) = grammar.lexical_rules[rule].rewrites().next() else { continue };
                self.meter.tick(50_000)?;
                unifier.begin();
                unifier.tolerance = if is_silent(&rule) { 2 } else { 12 };
                let (roots, input) = (unifier.thaw(&rewrite.structure), unifier.thaw(&sign)[0]);
                let result = unifier.unify(roots[1], input).and_then(|()| unifier.settle());
                if !unifier.clashes.is_empty() && (result.is_ok() || !is_silent(&rule)) {
                    let clashes =
                        unifier.clashes.iter().map(|&pair| described(&unifier, &[roots[1], input], pair));
                    let (applied, clashes) = (applied.clone(), clashes.collect());
                    attempt.obstacles.push(Obstacle {
                        source: *source,
                        applied,
                        affixes: done,
                        rule,
                        clashes,
                    });
                } else if let Ok(output) = result.and_then(|()| unifier.freeze(&roots[..1])) {
                    signs.push((
                        output,
                        [&applied[..], &[rule]].concat(),
                        done + usize::from(!is_silent(&rule)),
                    ));
                }
            }
        }
        Ok(attempt)
    }

    /// A lexical rule that should have applied leaves no trace in the chart, so these are near misses too.
    pub fn note_obstacles(&mut self) -> Result<(), Stop> {
        for position in 0..self.words.len() {
            for segmentation in self.segmentations(position) {
                for Obstacle { source, applied, rule, clashes, .. } in self.attempt(&segmentation)?.obstacles
                {
                    let origin = |&rule: &usize| self.grammar.lexical_rules[rule].origin;
                    let rules = applied.iter().chain([&rule]).map(origin);
                    let near_miss = NearMiss {
                        features: clashes
                            .iter()
                            .flat_map(|it| it.path.split('.').map(String::from))
                            .collect(),
                        clashes: clashes.into_iter().map(|clash| clash.values).collect(),
                        meetings: vec![origin(&rule)],
                        is_whole: false,
                        licences: rules.chain([self.grammar.entries[source].origin]).collect(),
                    };
                    self.note(near_miss);
                }
            }
        }
        Ok(())
    }

    /// Whether the word is the regular form of a stem that has an irregular one, which it then names.
    pub fn irregular_form(&mut self, position: usize) -> bool {
        let (grammar, word) = (self.grammar, self.words[position].clone());
        let mut forms = grammar.lexical_phases.iter().flat_map(|phases| &phases.irregular_forms);
        let Some(IrregularForm { form, rule, stem }) = forms.find(|it| {
            let mut spellings = grammar.lexical_rules[it.rule].cells.iter().flat_map(|cell| &cell.spelling);
            spellings.any(|spelling| spelling.undo_any_change(&word.to_lowercase()).contains(&it.stem))
        }) else {
            return false;
        };
        let rule = &grammar.lexical_rules[*rule];
        let message =
            format!("\"{word}\" is no form of \"{stem}\": by rule {}, it is \"{form}\".", rule.name);
        let entries = grammar.entries_spelled_in(stem).into_iter().filter(|entry| entry.form == *stem);
        let sites = entries.map(|entry| (entry.origin, format!("the entry of \"{stem}\"")));
        let sites = sites.chain([(rule.origin, format!("rule {} makes \"{form}\"", rule.name))]).collect();
        self.report(Rank::UnknownWord, CauseKind::UnknownWord, message, Wide::of([position]), sites);
        true
    }

    /// Says why a word's stem and affixes do not make it. Returns false if it has no stem.
    pub fn refused_affix(&mut self, position: usize) -> Result<bool, Stop> {
        let (grammar, word, mut obstacles) = (self.grammar, self.words[position].clone(), Vec::new());
        for segmentation in self.segmentations(position) {
            let attempt = self.attempt(&segmentation)?;
            if attempt.is_derived {
                let message = format!(
                    "\"{word}\" has an entry, but its token does not fit that, or lexical filtering or a chart dependency rules it out."
                );
                let sites = vec![(grammar.entries[segmentation.source].origin, "the entry".into())];
                self.report(Rank::UnknownWord, CauseKind::UnknownWord, message, Wide::of([position]), sites);
                return Ok(true);
            }
            let refuses_affix = |it: &Obstacle| segmentation.affixes.get(it.affixes) == Some(&it.rule);
            let left = |it: Obstacle| (segmentation.affixes.len() - it.affixes, it);
            obstacles.extend(attempt.obstacles.into_iter().filter(refuses_affix).map(left));
        }
        let Some((_, obstacle)) = obstacles.into_iter().min_by_key(|(left, it)| (*left, it.clashes.len()))
        else {
            return Ok(false);
        };
        let (entry, rule) = (&grammar.entries[obstacle.source], &grammar.lexical_rules[obstacle.rule]);
        let Clash { path, values: [(wanted, asked), (found, given)], .. } = obstacle.clashes[0].clone();
        let at = |value: &str| {
            if path.is_empty() { format!("the type {value}") } else { format!("{path} {value}") }
        };
        let mut input = format!("\"{}\"", entry.form);
        if !obstacle.applied.is_empty() {
            let names = obstacle.applied.iter().map(|&rule| grammar.lexical_rules[rule].name.clone());
            input += &format!(", after {},", listed(names, "and"));
        }
        let message = format!(
            "\"{word}\" is spelled as a form of \"{}\", but rule {} wants {}, and {input} has {}.",
            entry.form,
            rule.name,
            at(&wanted),
            at(&found)
        );
        let sites: Vec<(Origin, String)> = vec![
            (asked, format!("{wanted}, from rule {}", rule.name)),
            (given, format!("{found}, from \"{}\"", entry.form)),
            (rule.origin, "the rule".into()),
            (entry.origin, "the entry".into()),
        ];
        let values = vec![(wanted, asked), (found, given)];
        self.add(
            Rank::UnknownWord,
            Cause { kind: CauseKind::UnknownWord, message, positions: vec![position], sites, values },
        );
        Ok(true)
    }

    /// Looks for a word that one more affix would mend.
    pub fn missing_affix(&mut self) -> Result<(), Stop> {
        for position in 0..self.words.len() {
            let mut mended: Vec<(String, usize)> = Vec::new();
            for (form, rule) in self.with_one_more_affix(position) {
                let mut words = self.words.clone();
                words[position].clone_from(&form);
                if mended.len() < MAX_EXAMPLES && self.is_word(&form)? && self.parses(&words, None)? {
                    mended.push((form, rule));
                }
            }
            if mended.is_empty() {
                continue;
            }
            let (word, rules) = (Wide::of([position]), &self.grammar.lexical_rules);
            let forms = mended.iter().map(|(form, rule)| format!("\"{form}\" (rule {})", rules[*rule].name));
            let message = format!(
                "{} lacks an affix. The sentence parses with {}.",
                self.quote(word),
                listed(forms, "or")
            );
            let sites =
                mended.iter().map(|(form, rule)| (rules[*rule].origin, format!("this makes \"{form}\"")));
            let sites = sites.chain(self.entries_of(word)).collect();
            self.report(Rank::MissingAffix, CauseKind::MissingAffix, message, word, sites);
        }
        Ok(())
    }

    fn is_word(&mut self, form: &str) -> Result<bool, Stop> {
        Ok(self.leaves_of(&[form.into()], None)?.is_some())
    }

    /// The forms that the word has with one more affix in any place, each with that affix's rule.
    fn with_one_more_affix(&self, position: usize) -> Vec<(String, usize)> {
        let Some((morphology, phases)) = self.morphology() else { return Vec::new() };
        let (word, mut found) = (self.words[position].to_lowercase(), Vec::<(String, usize)>::new());
        for Segmentation { source, affixes } in self.segmentations(position) {
            for (rule, place) in
                morphology.affix_rules().flat_map(|rule| (0..=affixes.len()).map(move |at| (rule, at)))
            {
                let mut rules = affixes[..place].iter().chain([&rule]).chain(&affixes[place..]);
                let stem = self.grammar.entries[source].form.clone();
                let form = rules.try_fold(stem, |form, &rule| morphology.affixed(phases, rule, &form).pop());
                let is_new = |form: &String| *form != word && found.iter().all(|(known, _)| known != form);
                found.extend(form.filter(is_new).map(|form| (form, rule)));
            }
        }
        found
    }

    /// The words that are spelled most like this one. Affixes are added for as long as that comes nearer.
    pub fn similar_forms(&mut self, word: &str) -> Result<Vec<String>, Stop> {
        const WIDTH: usize = 12;
        let Some((morphology, phases)) = self.morphology() else { return Ok(Vec::new()) };
        // A stem is judged by how much of it is in the word, since affixes may follow.
        let lacking = |form: &str| word.chars().count().saturating_sub(form.chars().count());
        let nearest = |forms: Vec<String>| {
            let mut ranked = Vec::from_iter(forms.into_iter().map(|form| {
                let distance = strsim::osa_distance(word, &form);
                (4 * distance - 3 * lacking(&form), form)
            }));
            ranked.sort_unstable();
            ranked.dedup();
            Vec::from_iter(ranked.into_iter().take(WIDTH).map(|(_, form)| form))
        };
        let mut forms = nearest(self.grammar.entries.iter().map(|entry| entry.form.clone()).collect());
        let mut all = forms.clone();
        for _ in 0..phases.most_affixes {
            self.meter.tick(1_000_000)?;
            let longer = forms.iter().flat_map(|form| {
                morphology.affix_rules().flat_map(move |rule| morphology.affixed(phases, rule, form))
            });
            forms = nearest(longer.collect());
            all.extend(forms.iter().cloned());
        }
        all.retain(|form| strsim::osa_distance(word, form) <= word.chars().count().div_ceil(3));
        all.sort_by_cached_key(|form| (strsim::osa_distance(word, form), form.clone()));
        all.dedup();
        let mut words = Vec::new();
        for form in all.into_iter().take(2 * WIDTH) {
            words.extend(self.is_word(&form)?.then_some(form));
        }
        Ok(words)
    }
}
