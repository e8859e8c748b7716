//! Makes the word that the lexical rules of a DELPH-IN grammar give an entry, for generation.

use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;

use super::analysis::DerivedWord;
use super::{DerivedEntry, LexicalStep, Morphology, Spelling};
use crate::grammar::{Entry, Seed, members_at, predications};
use crate::types::Symbol;
use crate::unification::{Attempt, Fail, Node, Unifier};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct WordRecipe {
    pub entry: u32,
    /// For a generic entry, the constant that is also its stem.
    pub constant: Option<Symbol>,
    /// In the order in which they apply.
    pub rules: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Realisations(Mutex<FxHashMap<WordRecipe, Vec<Seed>>>);

impl Morphology {
    /// A word for each spelling. There is none if an affix does not fit the stem, or the rules do not apply.
    pub(crate) fn realise(&self, recipe: &WordRecipe) -> Vec<Seed> {
        let known = || self.realisations.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(seeds) = known().get(recipe) {
            return seeds.clone();
        }
        let seeds = self.make_words(recipe).unwrap_or_default();
        known().entry(recipe.clone()).or_insert(seeds).clone()
    }

    fn make_words(&self, recipe: &WordRecipe) -> Attempt<Vec<Seed>> {
        let (grammar, mut unifier) = (&*self.grammar, self.grammar.unifier());
        let entry = &*grammar.entries[recipe.entry as usize];
        let mut signs = vec![unifier.expand(&entry.structure)?];
        let stem = self.written_stem(&mut unifier, signs[0], recipe.constant)?;
        let mut spellings: Vec<(String, Vec<LexicalStep>)> = vec![(stem.to_lowercase(), Vec::new())];
        for &rule in &recipe.rules {
            let roots = unifier.thaw(&grammar.lexical_rules[rule].rewrites().next().ok_or(Fail)?.structure);
            unifier.unify(roots[1], signs[0])?;
            unifier.settle()?;
            signs.insert(0, roots[0]);
            let onwards = |(form, steps): (String, Vec<LexicalStep>)| {
                self.forms(rule, &form).into_iter().map(move |form| {
                    let steps = [&steps[..], &[LexicalStep::of_affix_rule(rule, &form)]].concat();
                    (form, steps)
                })
            };
            spellings = spellings.into_iter().flat_map(onwards).collect();
        }
        let structure = Arc::new(unifier.freeze(&signs)?);
        let word = |(form, steps): (String, Vec<LexicalStep>)| {
            let literals = vec![with_capitals(&form, &stem).split_whitespace().map(String::from).collect()];
            let entry = Entry { form, literals, structure: structure.clone(), ..entry.clone() };
            let word =
                DerivedWord { source: recipe.entry, derived: DerivedEntry { entry, steps }, tokens: None };
            Seed::Derived(self.words.push(word) as u32)
        };
        Ok(spellings.into_iter().filter(|(form, _)| !form.trim().is_empty()).map(word).collect())
    }

    /// The stem with its capitals. A generic entry is given its constant here.
    fn written_stem(&self, unifier: &mut Unifier, sign: Node, constant: Option<Symbol>) -> Attempt<String> {
        let (layout, settings) =
            self.grammar.mrs.as_ref().zip(self.grammar.generation.as_ref()).ok_or(Fail)?;
        if let Some((symbol, feature)) = constant.zip(layout.constant) {
            let text = self.grammar.signature.symbol_name(symbol);
            let nodes = predications(unifier, layout, sign);
            let own = nodes.into_iter().find_map(|node| unifier.appropriate(node, &[feature])).ok_or(Fail)?;
            let constant = unifier.new_text(text);
            return unifier.unify(own, constant).map(|()| text.into());
        }
        let words = members_at(unifier, sign, settings.orthography.as_deref())
            .into_iter()
            .map_while(|word| unifier.text_of(word));
        Ok(words.collect::<Vec<_>>().join(" "))
    }

    /// What a rule makes of a form: its irregular forms, or else what the last pair that matches gives.
    fn forms(&self, rule: usize, form: &str) -> Vec<String> {
        let Some(spelling) =
            self.grammar.lexical_rules[rule].cells.iter().find_map(|it| it.spelling.as_ref())
        else {
            return vec![form.into()];
        };
        let (before, last) = form.split_at(form.rfind(' ').map_or(0, |space| space + 1));
        let listed = self.grammar.lexical_phases.iter().flat_map(|phases| &phases.irregular_forms);
        let irregular = listed.filter(|irregular| irregular.rule == rule && irregular.stem == last);
        let forms: Vec<String> = irregular.map(|irregular| format!("{before}{}", irregular.form)).collect();
        if !forms.is_empty() {
            return forms;
        }
        Vec::from_iter(Spelling { changes: spelling.changes.iter().rev().cloned().collect() }.apply(form))
    }
}

/// Puts back the capitals of the stem, or of as much of its beginning as the form has kept.
fn with_capitals(form: &str, stem: &str) -> String {
    let lower = stem.to_lowercase();
    if form.contains(&lower) {
        return form.replacen(&lower, stem, 1);
    }
    let kept = form.chars().zip(stem.chars()).take_while(|&(own, written)| written.to_lowercase().eq([own]));
    let kept = kept.count();
    stem.chars().take(kept).chain(form.chars().skip(kept)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_form_gets_the_capitals_of_its_stem() {
        let cases = [("(kim's", "Kim"), ("marys", "Mary"), ("maries", "Mary"), ("went", "Go")];
        let written = cases.map(|(form, stem)| super::with_capitals(form, stem));
        assert_eq!(written, ["(Kim's", "Marys", "Maries", "went"]);
    }
}
