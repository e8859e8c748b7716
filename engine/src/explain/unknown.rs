//! Words that the lexicon does not have, and the ones that were probably meant.

use super::trial::Diagnosis;
use super::{CauseKind, MAX_CAUSES, Rank, listed};
use crate::grammar::{Seed, lower_case_forms};
use crate::positions::Wide;
use crate::support::Stop;

/// The number of candidates that are tried in the sentence.
const MAX_TRIED: usize = 8;

impl Diagnosis<'_> {
    pub fn unknown_words(&mut self, unknown: &[usize]) -> Result<(), Stop> {
        for &position in unknown.iter().take(MAX_CAUSES) {
            let is_alone = unknown.len() == 1;
            if self.grammar.lexical_phases.is_some() {
                self.unknown_token(position, is_alone)?;
                continue;
            }
            let (message, seeds) = match self.misspelt_form(position, is_alone)? {
                Some(found) => found,
                None => self.nearest_word(position, is_alone)?,
            };
            let mut sites = self.entry_sites(seeds.iter().copied());
            for step in seeds.iter().flat_map(|&seed| self.grammar.lexicon().steps(seed)) {
                let rule = &self.grammar.lexical_rules[step.rule];
                sites.push((
                    rule.cells[step.cell].origin,
                    format!("rule {} makes \"{}\"", rule.name, step.form),
                ));
            }
            self.report(Rank::UnknownWord, CauseKind::UnknownWord, message, Wide::of([position]), sites);
        }
        Ok(())
    }

    fn unknown_token(&mut self, position: usize, is_alone: bool) -> Result<(), Stop> {
        if self.irregular_form(position) || self.refused_affix(position)? {
            return Ok(());
        }
        let word = self.words[position].clone();
        let forms = self.similar_forms(&word.to_lowercase())?;
        let candidates: Vec<(&str, &str)> = forms.iter().map(|form| (form.as_str(), form.as_str())).collect();
        let mut message = format!("No entry and no lexical rule makes \"{word}\".");
        let mut sites = Vec::new();
        if let Some(nearest) = self.meant(position, is_alone, &candidates)? {
            message += &format!(" The nearest word is \"{nearest}\".");
            let leaves = self.leaves_of(&[nearest.into()], None)?.unwrap_or_default();
            sites = self.entry_sites(leaves.iter().map(|leaf| leaf.seed));
        }
        self.report(Rank::UnknownWord, CauseKind::UnknownWord, message, Wide::of([position]), sites);
        Ok(())
    }

    /// The first candidate that makes the sentence parse, or else just the first. The sentence can parse only
    /// if its other words are known, which `is_alone` says.
    fn meant<T: Copy>(
        &mut self,
        position: usize,
        is_alone: bool,
        candidates: &[(&str, T)],
    ) -> Result<Option<T>, Stop> {
        for &(form, candidate) in candidates.iter().take(MAX_TRIED).filter(|_| is_alone) {
            let mut words = self.words.clone();
            words.splice(position..=position, form.split_whitespace().map(String::from));
            if self.parses(&words, None)? {
                return Ok(Some(candidate));
            }
        }
        Ok(candidates.first().map(|&(_, candidate)| candidate))
    }

    /// A form that has the right stem and the right affix, but is spelled in another way.
    fn misspelt_form(
        &mut self,
        position: usize,
        is_alone: bool,
    ) -> Result<Option<(String, Vec<Seed>)>, Stop> {
        let (grammar, word) = (self.grammar, self.words[position].clone());
        let Some(morphology) = &grammar.lexicon().morphology else { return Ok(None) };
        let forms =
            [word.clone()].into_iter().chain(lower_case_forms(&word).into_iter().filter(|_| position == 0));
        let ids = forms.flat_map(|form| morphology.respelled(&form));
        let candidates: Vec<(&str, u32)> =
            ids.map(|id| (&*morphology.word(id).derived.entry.form, id)).collect();
        let Some(id) = self.meant(position, is_alone, &candidates)? else { return Ok(None) };
        let right = morphology.word(id);
        let names = right.derived.steps.iter().map(|step| grammar.lexical_rules[step.rule].name.clone());
        let message = format!(
            "\"{word}\" is no form of \"{}\": by {} {}, it is \"{}\".",
            grammar.entries[right.source as usize].form,
            if right.derived.steps.len() > 1 { "the rules" } else { "rule" },
            listed(names, "and"),
            right.derived.entry.form
        );
        Ok(Some((message, vec![Seed::Derived(id)])))
    }

    fn nearest_word(&mut self, position: usize, is_alone: bool) -> Result<(String, Vec<Seed>), Stop> {
        let (grammar, word) = (self.grammar, self.words[position].clone());
        let (lexicon, lowered) = (grammar.lexicon(), word.to_lowercase());
        let is_stem = grammar
            .entries
            .iter()
            .any(|entry| entry.is_stem && (entry.form == word || (position == 0 && entry.form == lowered)));
        // A bare stem lacks a whole ending.
        let reach = word.chars().count().div_ceil(3) + if is_stem { 4 } else { 0 };
        let derived = lexicon.morphology.iter().flat_map(|morphology| {
            morphology.similar(&word).into_iter().map(|id| &*morphology.word(id).derived.entry.form)
        });
        let distances = grammar
            .words()
            .chain(derived)
            .map(|known| (strsim::osa_distance(&lowered, &known.to_lowercase()), known));
        let mut near: Vec<(usize, &str)> = distances.filter(|&(distance, _)| distance <= reach).collect();
        near.sort_unstable();
        near.dedup();
        let candidates: Vec<(&str, &str)> = near.into_iter().map(|(_, known)| (known, known)).collect();
        let nearest = self.meant(position, is_alone, &candidates)?;
        let fault =
            if is_stem { "is a stem, and no word until it is inflected" } else { "is in no entry or rule" };
        let advice = nearest.map(|known| format!(" The nearest word is \"{known}\".")).unwrap_or_default();
        let seeds = nearest.map(|known| lexicon.entries_of(known)).unwrap_or_default();
        Ok((format!("\"{word}\" {fault}.{advice}"), seeds))
    }
}
