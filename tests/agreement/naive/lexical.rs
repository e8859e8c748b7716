//! Entries, and all that lexical rules make of them. The lexicon is multiplied out, up to a length of forms.

use std::collections::BTreeSet;

use vorfeld_syntax::ast::{self, Cell, Exception, LexicalRule};

use super::choices::{Choices, each};
use super::derive::TooMany;
use super::describe::{Describer, Scope};
use super::store::{Id, Store};
use super::types::Sort;
use super::{Grammar, Token, Words};

/// An earlier form is taken to be at most so many bytes longer than the finished one.
const MOST_LOST: usize = 3;

/// An entry, after any number of lexical rules.
#[derive(Clone)]
pub struct Lexeme<'a> {
    pub entry: &'a ast::Entry,
    pub store: Store,
    pub sign: Id,
    pub words: Words,
    /// What `self` stands for, and the label of all its words. They are filled in when it is finished.
    own_form: Id,
    label: Id,
    form: String,
    is_stem: bool,
    exceptions: &'a [Exception],
}

impl Grammar {
    pub fn has_lexical_rules(&self) -> bool {
        !self.lexical_rules.is_empty()
    }

    /// All words that can be had from the bag.
    pub(super) fn words(&self, bag: &[Token], limit: usize) -> Result<Vec<Lexeme<'_>>, TooMany> {
        let is_in_bag =
            |form: &str| form.split_whitespace().all(|word| bag.iter().flatten().any(|it| it == word));
        let longest_word = bag.iter().flatten().map(String::len).max().unwrap_or(0);
        let is_short = |form: &str| {
            form.split(' ').count() <= bag.len().max(1)
                && form.split(' ').all(|word| word.len() <= longest_word + MOST_LOST)
        };
        let all = self.lexemes(bag, &is_in_bag, &is_short, limit)?;
        let finished = all.iter().flat_map(|word| each(|choices| self.finish(word, bag, choices)));
        Ok(finished.collect())
    }

    /// The forms of all words that are no longer than `longest`, and that may fit a description.
    pub fn forms(&self, desc: &ast::Desc, longest: usize, limit: usize) -> Result<BTreeSet<String>, TooMany> {
        let is_short = |form: &str| form.len() <= longest;
        let fits = |word: &Lexeme| {
            let fit = |choices: &mut Choices| {
                Describer::new(self, word.store.clone(), choices).describe(word.sign, desc, &mut Scope::new())
            };
            each(fit).next().is_some()
        };
        Ok(self
            .lexemes(&[], &is_short, &is_short, limit)?
            .into_iter()
            .filter(fits)
            .map(|word| word.form)
            .collect())
    }

    fn lexemes(
        &self,
        bag: &[Token],
        is_wanted: &dyn Fn(&str) -> bool,
        is_short: &dyn Fn(&str) -> bool,
        limit: usize,
    ) -> Result<Vec<Lexeme<'_>>, TooMany> {
        let mut all = Vec::new();
        for entry in &self.entries {
            for form in entry.forms.iter().map(ast::Literal::text) {
                let starts = entry.exceptions.iter().map(|it| it.form.text()).chain([form.clone()]);
                if self.may_become(starts.collect(), is_wanted, is_short) {
                    all.extend(each(|choices| self.declared(entry, &form, bag, choices)));
                }
            }
        }
        let mut next = 0;
        while let Some(from) = all.get(next).cloned() {
            next += 1;
            if all.len() > limit || from.store.runaway || from.store.nodes.len() > limit.max(1000) {
                return Err(TooMany);
            }
            for rule in self.lexical_rules.iter().filter(|rule| from.is_stem || !rule.is_inflection) {
                let cells = rule.cells.iter().map(Some).chain(rule.cells.is_empty().then_some(None));
                all.extend(
                    cells
                        .flat_map(|cell| self.fill_cell(&from, rule, cell, bag))
                        .filter(|it| is_short(&it.form)),
                );
            }
        }
        all.retain(|lexeme| !lexeme.is_stem && is_wanted(&lexeme.form));
        Ok(all)
    }

    /// Whether spellings alone can lead to a wanted form. This only saves time.
    fn may_become(
        &self,
        mut open: Vec<String>,
        is_wanted: &dyn Fn(&str) -> bool,
        is_short: &dyn Fn(&str) -> bool,
    ) -> bool {
        let mut seen = BTreeSet::from_iter(open.clone());
        while let Some(form) = open.pop() {
            let spelled = |inflects: bool| {
                let rules = self.lexical_rules.iter().filter(move |rule| rule.is_inflection == inflects);
                rules.flat_map(|rule| &rule.cells).filter_map(|cell| self.spell(&cell.spelling, &form))
            };
            if is_wanted(&form) || seen.len() > 200 {
                return true;
            }
            open.extend(
                spelled(false)
                    .chain(spelled(true))
                    .filter(|next| is_short(next) && seen.insert(next.clone())),
            );
        }
        false
    }

    fn declared<'a>(
        &self,
        entry: &'a ast::Entry,
        form: &str,
        bag: &[Token],
        choices: &mut Choices,
    ) -> Option<Lexeme<'a>> {
        let mut describer = Describer::new(self, Store::default(), choices);
        let [sign, own_form, label] = [(); 3].map(|()| describer.store.unknown());
        describer.store.constrain(own_form, &Sort::String)?;
        describer.store.make_sign(sign)?;
        describer.store.signs.push(sign);
        (describer.bag, describer.entry, describer.own) = (bag, Some((label, own_form)), Some(sign));
        let mut scope = Scope::new();
        describer.describe(sign, &entry.desc, &mut scope)?;
        describer.goals(&entry.goals, &mut scope)?;
        let says_phon = describer.store.given(sign, "phon").is_some();
        describer.settle_defaults(&[sign])?;
        if !entry.is_stem && !says_phon {
            describer.default_phon(sign, &[own_form])?;
        }
        let (Describer { store, words, .. }, ast::Entry { is_stem, exceptions, .. }) = (describer, entry);
        Some(Lexeme {
            entry,
            store,
            sign,
            words,
            own_form,
            label,
            form: form.into(),
            is_stem: *is_stem,
            exceptions,
        })
    }

    /// The exceptions with a description come first, then those without, and then the regular form.
    fn fill_cell<'a>(
        &self,
        from: &Lexeme<'a>,
        rule: &LexicalRule,
        cell: Option<&Cell>,
        bag: &[Token],
    ) -> Vec<Lexeme<'a>> {
        let with = |form: String, exception: Option<&Exception>| -> Vec<Lexeme<'a>> {
            let exceptions = if form == from.form { from.exceptions } else { &[] };
            let results = each(|choices| self.apply(from, rule, cell, exception, bag, choices));
            results.map(|result| Lexeme { form: form.clone(), exceptions, ..result }).collect()
        };
        for is_described in [true, false] {
            let exceptions = from
                .exceptions
                .iter()
                .filter(|it| it.rule.text == rule.name.text && it.desc.is_some() == is_described);
            let irregular = Vec::from_iter(exceptions.flat_map(|it| with(it.form.text(), Some(it))));
            if !irregular.is_empty() {
                return irregular;
            }
        }
        let regular = cell.map_or(Some(from.form.clone()), |cell| self.spell(&cell.spelling, &from.form));
        regular.map_or(Vec::new(), |form| with(form, None))
    }

    fn apply<'a>(
        &self,
        from: &Lexeme<'a>,
        rule: &LexicalRule,
        cell: Option<&Cell>,
        exception: Option<&Exception>,
        bag: &[Token],
        choices: &mut Choices,
    ) -> Option<Lexeme<'a>> {
        let mut describer = Describer::new(self, from.store.clone(), choices);
        (describer.bag, describer.words, describer.entry) =
            (bag, from.words, Some((from.label, from.own_form)));
        let scope = &mut Scope::new();
        let (input, input_says) = describer.value_and_said(&rule.input, scope)?;
        if describer.store.clashes(input, &describer.store, from.sign) {
            return None;
        }
        let (output, mut output_says) = describer.value_and_said(&rule.output, scope)?;
        if let Some(desc) = cell.and_then(|cell| cell.desc.as_ref()) {
            let (value, said) = describer.value_and_said(desc, scope)?;
            describer.store.unify(output, value)?;
            output_says.extend(said);
        }
        describer.goals(&rule.goals, scope)?;
        describer.store.make_sign(output)?;
        describer.store.signs.push(output);
        describer.settle_defaults(&[input, output])?;

        if from.is_stem && describer.store.given(input, "phon").is_some() {
            describer.default_phon(from.sign, &[from.own_form])?;
        }
        describer.store.unify(input, from.sign)?;
        describer.settle()?;
        describer.keep(&[], [&input_says, &output_says], input, output)?;
        if let Some(desc) = exception.and_then(|it| it.desc.as_ref()) {
            describer.describe(output, desc, &mut Scope::new())?;
        }
        describer.settle()?;
        let is_stem = from.is_stem && !rule.is_inflection;
        if !is_stem {
            describer.default_phon(output, &[from.own_form])?;
        }
        Some(Lexeme {
            store: describer.store,
            sign: output,
            words: describer.words,
            is_stem,
            form: String::new(),
            ..*from
        })
    }

    /// Takes the words of the form from the bag.
    fn finish<'a>(&self, word: &Lexeme<'a>, bag: &[Token], choices: &mut Choices) -> Option<Lexeme<'a>> {
        let mut describer = Describer::new(self, word.store.clone(), choices);
        (describer.bag, describer.words) = (bag, word.words);
        let form = describer.take_words(word.form.split_whitespace(), Some(word.sign))?;
        describer.store.unify_all(&[word.own_form, word.label], &[form, word.sign])?;
        describer.settle()?;
        Some(Lexeme { store: describer.store, words: describer.words, form: word.form.clone(), ..*word })
    }
}
