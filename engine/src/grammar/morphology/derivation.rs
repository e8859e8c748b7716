//! Applies lexical rules to entries, forwards.

use std::collections::VecDeque;
use std::sync::Arc;

use super::{Exception, LexicalRule, Rewrite};
use crate::grammar::{Entry, Grammar};
use crate::support::Stop;
use crate::types::Feature;
use crate::unification::{Attempt, Cell, Node, Structure, Unifier};

/// An entry with the lexical rules that have been applied to it.
#[derive(Clone, Debug)]
pub struct DerivedEntry {
    /// Its structure has the sign as its first root, and then the sign before each step, the last step first.
    pub entry: Entry,
    pub steps: Vec<LexicalStep>,
}

/// Together with the entry, the steps identify a derivation.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct LexicalStep {
    /// An index into the grammar's lexical rules.
    pub rule: usize,
    pub cell: usize,
    /// The index of the stem's exception that gave the form, if one did.
    pub exception: Option<usize>,
    /// Tells apart the ways in which the cell applies.
    solution: usize,
    /// The form after this step.
    pub form: String,
}

impl LexicalStep {
    /// A rule of a DELPH-IN grammar has one cell, which applies in one way.
    pub(super) fn of_affix_rule(rule: usize, form: &str) -> LexicalStep {
        LexicalStep { rule, cell: 0, exception: None, solution: 0, form: form.into() }
    }
}

impl From<&Entry> for DerivedEntry {
    fn from(entry: &Entry) -> Self {
        DerivedEntry { entry: entry.clone(), steps: Vec::new() }
    }
}

/// One cell of a rule, and the form that it is to give.
#[derive(Clone, Copy)]
struct WantedForm<'a> {
    rule: usize,
    cell: usize,
    exception: Option<(usize, &'a Exception)>,
    form: &'a str,
}

pub struct Deriver<'g> {
    unifier: Unifier<'g>,
    rules: &'g [Arc<LexicalRule>],
}

impl<'g> Deriver<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        Deriver::with(grammar.unifier(), &grammar.lexical_rules)
    }

    /// For lexical rules that are in no grammar yet.
    pub fn with(unifier: Unifier<'g>, rules: &'g [Arc<LexicalRule>]) -> Self {
        Deriver { unifier, rules }
    }

    /// What one rule makes of an entry. Only the forms that are wanted are derived.
    pub fn apply(
        &mut self,
        from: &DerivedEntry,
        rule: usize,
        is_wanted: &dyn Fn(&str) -> bool,
    ) -> Result<Vec<DerivedEntry>, Stop> {
        let (lexical, entry, mut derived) = (&*self.rules[rule], &from.entry, Vec::new());
        if lexical.is_inflection && !entry.is_stem {
            return Ok(derived);
        }
        let exceptions = entry.exceptions.iter().enumerate().filter(|(_, it)| it.rule == lexical.name);
        let (general, special): (Vec<_>, Vec<_>) = exceptions.partition(|(_, it)| it.descriptions.is_empty());
        for (cell, written) in lexical.cells.iter().enumerate() {
            if !written.rewrites.iter().any(|rewrite| self.may_take(rewrite, &entry.structure)) {
                continue;
            }
            let mut is_replaced = false;
            for exceptions in [&special, &general] {
                let is_left = !is_replaced;
                for &(index, exception) in exceptions.iter().filter(|_| is_left) {
                    let target =
                        WantedForm { rule, cell, exception: Some((index, exception)), form: &exception.form };
                    let results = self.derive(from, target)?;
                    is_replaced |= !results.is_empty();
                    derived.extend(results.into_iter().filter(|_| is_wanted(&exception.form)));
                }
            }
            let regular = written
                .spelling
                .as_ref()
                .map_or_else(|| Some(entry.form.clone()), |it| it.apply(&entry.form));
            if let Some(form) = regular.filter(|form| !is_replaced && is_wanted(form)) {
                derived.extend(self.derive(from, WantedForm { rule, cell, exception: None, form: &form })?);
            }
        }
        Ok(derived)
    }

    /// What one rule would make of an entry if every cell applied to its form, and left it as it is.
    pub(crate) fn apply_without_spelling(
        &mut self,
        from: &DerivedEntry,
        rule: usize,
    ) -> Result<Vec<DerivedEntry>, Stop> {
        let (lexical, entry, mut derived) = (&*self.rules[rule], &from.entry, Vec::new());
        for (cell, written) in
            lexical.cells.iter().enumerate().filter(|_| entry.is_stem || !lexical.is_inflection)
        {
            if written.rewrites.iter().any(|rewrite| self.may_take(rewrite, &entry.structure)) {
                derived.extend(
                    self.derive(from, WantedForm { rule, cell, exception: None, form: &entry.form })?,
                );
            }
        }
        Ok(derived)
    }

    /// A quick test of the types alone.
    fn may_take(&self, rewrite: &Rewrite, entry: &Structure) -> bool {
        match (rewrite.structure.cell(rewrite.structure.root(1)), entry.cell(entry.root(0))) {
            (Cell::Typed(input, _), Cell::Typed(own, _)) => self.unifier.signature.meet(input, own).is_some(),
            _ => true,
        }
    }

    fn derive(&mut self, from: &DerivedEntry, target: WantedForm) -> Result<Vec<DerivedEntry>, Stop> {
        let (rule, entry) = (&*self.rules[target.rule], &from.entry);
        let words: Vec<String> = target.form.split_whitespace().map(String::from).collect();
        let is_stem = entry.is_stem && !rule.is_inflection;
        let (had_form, has_form) = (entry.is_stem || !entry.form.is_empty(), is_stem || !words.is_empty());
        let mut derived = Vec::new();
        // A silent word has no `self` that could get letters.
        for rewrite in rule.cells[target.cell].rewrites.iter().filter(|_| had_form || !has_form) {
            self.unifier.begin();
            loop {
                let exception = target.exception.map(|(_, exception)| exception);
                if let Ok(structure) = self.rewrite(entry, rewrite, exception, is_stem, (had_form, has_form))
                {
                    let own = has_form.then(|| words.clone());
                    let others = entry.literals[usize::from(had_form)..].iter().chain(&rewrite.literals);
                    let keeps_exceptions = target.form == entry.form;
                    let step = LexicalStep {
                        rule: target.rule,
                        cell: target.cell,
                        exception: target.exception.map(|(index, _)| index),
                        solution: derived.len(),
                        form: target.form.into(),
                    };
                    let entry = Entry {
                        name: None,
                        form: target.form.into(),
                        literals: own.into_iter().chain(others.cloned()).collect(),
                        structure: Arc::new(structure),
                        is_stem,
                        exceptions: if keeps_exceptions { entry.exceptions.clone() } else { Arc::default() },
                        weight: entry.weight * rule.weight,
                        marker: entry.marker,
                        origin: entry.origin,
                    };
                    derived.push(DerivedEntry { entry, steps: [&from.steps[..], &[step]].concat() });
                }
                if self.unifier.has_overflowed() || derived.len() > MAX_DERIVATIONS {
                    return Err(Stop::TooLarge);
                }
                if !self.unifier.retry() {
                    break;
                }
            }
        }
        Ok(derived)
    }

    fn rewrite(
        &mut self,
        entry: &Entry,
        rewrite: &Rewrite,
        exception: Option<&Exception>,
        is_stem: bool,
        (had_form, has_form): (bool, bool),
    ) -> Attempt<Structure> {
        let unifier = &mut self.unifier;
        let mut signs = unifier.thaw(&entry.structure);
        let roots = unifier.thaw(&rewrite.structure);
        let (output, input) = (roots[0], roots[1]);
        let own_form = if had_form { unifier.first_literal(output) } else { Node::SILENCE };
        let give_phon = |unifier: &mut Unifier, sign: Node| {
            if !unifier.lacks_phon(sign, &[]) {
                return Ok(());
            }
            let phon = unifier.feature(sign, Feature::PHON)?;
            unifier.unify(phon, own_form)
        };
        unifier.unify(roots[2], own_form)?;
        if entry.is_stem && unifier.get(input, Feature::PHON).is_some() {
            give_phon(unifier, signs[0])?;
        }
        unifier.unify(input, signs[0])?;
        unifier.settle()?;
        rewrite.carry.apply(unifier, input, output)?;
        if let Some(Exception { descriptions, .. }) = exception.filter(|it| !it.descriptions.is_empty()) {
            let chosen = unifier.choices.choose(descriptions.len());
            let description = unifier.thaw_unconstrained(&descriptions[chosen])[0];
            unifier.unify(output, description)?;
        }
        unifier.settle()?;
        if !is_stem {
            give_phon(unifier, output)?;
            unifier.settle()?;
        }
        unifier.label_literals(output);
        if had_form && !has_form {
            unifier.silence_first_literal();
        }
        signs.insert(0, output);
        unifier.forget_undecidable_constraints(&signs[..1]);
        unifier.freeze(&signs)
    }

    /// The words that lexical rules make of an entry, those with fewer rules first. Returns false beside them if
    /// it has stopped after `most` derivations, or at a limit.
    pub fn paradigm(&mut self, entry: &Entry, most: usize) -> (Vec<DerivedEntry>, bool) {
        let mut words = Vec::new();
        let is_complete = self.explore(entry, most, &|_, _| true, &mut |derived| {
            words.extend((!derived.entry.is_stem).then(|| derived.clone()));
        });
        (words, is_complete.is_ok())
    }

    /// The indices of the exceptions that replace some cell. All count as used if that cannot be worked out.
    pub fn used_exceptions(&mut self, entry: &Entry) -> Vec<usize> {
        let mut used = Vec::new();
        let matters = |from: &DerivedEntry, form: &str| {
            let exceptions = &from.entry.exceptions;
            exceptions.iter().any(|exception| exception.form == form || from.entry.form == form)
        };
        let result = self.explore(entry, MAX_DERIVATIONS, &matters, &mut |derived| {
            used.extend(derived.steps.last().and_then(|step| step.exception));
        });
        if result.is_ok() { used } else { (0..entry.exceptions.len()).collect() }
    }

    /// Visits all that can be derived from an entry through wanted forms, breadth first.
    fn explore(
        &mut self,
        entry: &Entry,
        most: usize,
        is_wanted: &dyn Fn(&DerivedEntry, &str) -> bool,
        visit: &mut dyn FnMut(&DerivedEntry),
    ) -> Result<(), Stop> {
        let (mut open, mut count) = (VecDeque::from([DerivedEntry::from(entry)]), 0);
        while let Some(from) = open.pop_front() {
            for rule in 0..self.rules.len() {
                for derived in self.apply(&from, rule, &|form| is_wanted(&from, form))? {
                    count += 1;
                    if count > most
                        || derived.steps.len() > MAX_STEPS
                        || derived.entry.form.len() > MAX_FORM_BYTES
                    {
                        return Err(Stop::TooLarge);
                    }
                    visit(&derived);
                    open.push_back(derived);
                }
            }
        }
        Ok(())
    }
}

/// For one word, or for one cell.
pub(super) const MAX_DERIVATIONS: usize = 10_000;

/// Lexical rules in a row that add no letter, or in a listed paradigm.
pub(super) const MAX_STEPS: usize = 64;

/// Reduplication doubles a form with each step.
const MAX_FORM_BYTES: usize = 10_000;
