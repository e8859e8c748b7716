//! Tells whether lexical rules make a word, without multiplying out the lexicon and without a pass over it.
//!
//! The entries are indexed by their forms, block by block. An answer is kept until the lexical rules change, or an
//! entry comes or goes that has one of the forms from which the word could be derived.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Entry, Grammar, Morphology};

use crate::compile::{Compilation, CompiledBlock};

#[derive(Default)]
pub(super) struct DerivedWords {
    /// The grammar without its entries, and its lexical rules made ready. None if it has no lexical rules.
    rules: Option<(Arc<Grammar>, Morphology)>,
    /// The blocks whose entries are indexed, by their ids.
    blocks: FxHashMap<u64, Arc<CompiledBlock>>,
    /// The entries that the rules can start from, by their forms and by the forms of their exceptions.
    entries: FxHashMap<Box<str>, Vec<Arc<Entry>>>,
    /// For the words that were asked for in this check, and in the one before.
    answers: FxHashMap<String, Answer>,
    earlier_answers: FxHashMap<String, Answer>,
}

struct Answer {
    is_derived: bool,
    /// The forms that were looked up for it.
    forms: Vec<String>,
}

impl DerivedWords {
    pub(super) fn update(&mut self, compilation: &Compilation) {
        let grammar = compilation.without_entries();
        if grammar.lexical_rules.is_empty() {
            *self = DerivedWords::default();
            return;
        }
        // The rules are compiled again whenever a constraint or a relation changes too.
        let has_same_rules = self.rules.as_ref().is_some_and(|(old, _)| {
            old.lexical_rules.iter().map(Arc::as_ptr).eq(grammar.lexical_rules.iter().map(Arc::as_ptr))
        });
        if !has_same_rules {
            let grammar = Arc::new(grammar.clone());
            self.rules = Some((grammar.clone(), Morphology::new(grammar)));
            self.answers.clear();
        }

        let mut gone = std::mem::take(&mut self.blocks);
        let mut new = Vec::new();
        for (_, block) in compilation.blocks() {
            self.blocks.insert(block.id, block.clone());
            new.extend(gone.remove(&block.id).is_none().then_some(block));
        }
        let mut changed = FxHashSet::default();
        for (form, entry) in gone.values().flat_map(|block| forms(block)) {
            changed.insert(form);
            let Some(entries) = self.entries.get_mut(form) else { continue };
            entries.retain(|other| !Arc::ptr_eq(other, entry));
            if entries.is_empty() {
                self.entries.remove(form);
            }
        }
        for (form, entry) in new.into_iter().flat_map(|block| forms(block)) {
            changed.extend((!self.answers.is_empty()).then_some(form));
            self.entries.entry(form.into()).or_default().push(entry.clone());
        }
        self.earlier_answers = std::mem::take(&mut self.answers);
        self.earlier_answers.retain(|_, answer| !answer.forms.iter().any(|form| changed.contains(&**form)));
    }

    pub(super) fn has(&mut self, word: &str) -> bool {
        let Some((_, morphology)) = &self.rules else { return false };
        if let Some(answer) = self.answers.get(word) {
            return answer.is_derived;
        }
        let answer = self.earlier_answers.remove(word).unwrap_or_else(|| {
            let mut forms = Vec::new();
            let is_derived = morphology.derives(word, &mut |form| {
                forms.push(form.to_owned());
                self.entries.get(form).cloned().unwrap_or_default()
            });
            Answer { is_derived, forms }
        });
        self.answers.entry(word.into()).or_insert(answer).is_derived
    }
}

fn forms(block: &CompiledBlock) -> impl Iterator<Item = (&str, &Arc<Entry>)> {
    let compiled = block.decls.iter().flatten().filter_map(|cached| cached.compiled.as_ref());
    compiled.flat_map(|compiled| &compiled.entries).flat_map(|entry| {
        let forms = entry.exceptions.iter().map(|exception| &exception.form).chain([&entry.form]);
        forms.map(move |form| (&**form, entry))
    })
}
