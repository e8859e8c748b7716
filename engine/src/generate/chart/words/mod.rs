//! Finds the words that lexical rules make for a subgoal, without multiplying the lexicon out.
//!
//! The rules are first run backwards on the meaning alone, which tells what an entry can mean on its way to such a
//! word. They then run forwards from the entries with one of these meanings. Where that leaves too many entries,
//! their classes tell which of them can lead to the wanted sign.

mod classes;
mod earlier_meanings;

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::precision::Precision;
use super::subgoals::WHOLE;
use crate::grammar::{DerivedEntry, Deriver, Rewrite, Seed};
use crate::rules::PreparedGrammar;
use crate::support::{Meter, Stop};
use crate::types::{Feature, ValueType};
use crate::unification::{Cell, Node, Strings, Structure, Unifier};
use classes::{Classes, Search};

/// If the meaning leaves more entries than this, their classes are consulted too.
const FEW_SOURCES: usize = 32;

/// The derived words that may answer a subgoal.
#[derive(Default)]
pub(super) struct Words {
    pub seeds: Vec<Seed>,
    /// If there are too many words, these signs are more general than all that were left out. Each comes with
    /// the index of an entry that leads to it.
    pub placeholders: Vec<(u32, Structure)>,
}

pub(super) struct WordFinder<'g> {
    grammar: &'g PreparedGrammar,
    semantics: &'g [Feature],
    precision: Precision,
    unifier: Unifier<'g>,
    deriver: Deriver<'g>,
    /// The alternatives of lexical rules that do not simply keep the meaning.
    changes: Vec<&'g Rewrite>,
    classes: Classes,
    found: FxHashMap<Structure, Rc<Words>>,
}

impl<'g> WordFinder<'g> {
    /// `None` if the grammar has no lexical rules or no semantics.
    pub fn new(grammar: &'g PreparedGrammar, precision: Precision) -> Option<Self> {
        let semantics = grammar.semantics_path.as_deref().filter(|_| !grammar.lexical_rules.is_empty())?;
        let mut unifier = grammar.unifier_for(Strings::Ignored);
        unifier.opaque_is_closed = true;
        let mut finder = WordFinder {
            grammar,
            semantics,
            precision,
            unifier,
            deriver: Deriver::new(grammar),
            changes: Vec::new(),
            classes: Classes::new(grammar),
            found: FxHashMap::default(),
        };
        let rewrites = grammar.lexical_rules.iter().flat_map(|rule| rule.rewrites());
        finder.changes = rewrites.filter(|rewrite| !finder.keeps_meaning(rewrite)).collect();
        Some(finder)
    }

    /// `is_complete` says whether the subgoal's meaning is.
    pub fn find(
        &mut self,
        subgoal: &Structure,
        is_complete: bool,
        meter: &mut Meter,
    ) -> Result<Rc<Words>, Stop> {
        // A complete meaning leaves few words, so all subgoals with that meaning share them.
        let wanted = if is_complete { self.meaning_alone(subgoal)? } else { subgoal.clone() };
        if let Some(words) = self.found.get(&wanted) {
            return Ok(words.clone());
        }
        let words = Rc::new(self.derive(&wanted, is_complete, meter)?);
        self.found.insert(wanted, words.clone());
        Ok(words)
    }

    /// A subgoal that asks for any sign with the meaning of this one.
    fn meaning_alone(&mut self, subgoal: &Structure) -> Result<Structure, Stop> {
        let unifier = &mut self.unifier;
        unifier.begin();
        let meaning = unifier.thaw(subgoal)[1];
        let sign = unifier.fresh(ValueType::Type(self.grammar.signature.top()));
        match unifier.path(sign, self.semantics).and_then(|own| unifier.unify(own, meaning)) {
            Ok(()) => self.copy(&[sign, meaning]),
            Err(_) => Ok(subgoal.clone()),
        }
    }

    fn derive(&mut self, wanted: &Structure, is_complete: bool, meter: &mut Meter) -> Result<Words, Stop> {
        let (grammar, mut words) = (self.grammar, Words::default());
        let Some(morphology) = &grammar.lexicon().morphology else { return Ok(words) };
        let meanings = self.earlier_meanings(wanted, meter)?;
        let sources = self.sources(meanings.as_deref());
        let uses_classes = !is_complete || meanings.is_none() || sources.len() > FEW_SOURCES;
        let (mut search, mut replaced) = (Search::new(wanted), FxHashSet::default());
        let mut count = 0;
        for source in sources {
            let mut open = VecDeque::from([DerivedEntry::from(&*grammar.entries[source as usize])]);
            while let Some(from) = open.pop_front() {
                meter.tick(200 * from.entry.structure.size())?;
                if meanings.as_ref().is_some_and(|meanings| !self.has_one_of(&from.entry.structure, meanings))
                {
                    continue;
                }
                if !self.precision.allows_derived_entry(count, from.steps.len(), is_complete) {
                    for &class in self.word_classes(&from.entry, &mut search, meter)?.iter() {
                        if replaced.insert((class, from.entry.marker)) {
                            words.placeholders.push((source, self.classes.placeholder(class)));
                        }
                    }
                } else if !uses_classes || !self.word_classes(&from.entry, &mut search, meter)?.is_empty() {
                    for rule in 0..grammar.lexical_rules.len() {
                        for derived in self.deriver.apply(&from, rule, &|_| true)? {
                            meter.occupy(derived.entry.structure.size() + derived.entry.form.len());
                            count += 1;
                            open.push_back(derived);
                        }
                    }
                }
                let is_word = !from.entry.is_stem && !from.steps.is_empty();
                if is_word
                    && meanings.as_ref().is_none_or(|all| self.has_one_of(&from.entry.structure, &all[..1]))
                {
                    words.seeds.push(Seed::Derived(morphology.intern(source, from)));
                }
            }
        }
        Ok(words)
    }

    /// The entries that lexical rules can start from, and whose functor is that of one of these meanings.
    fn sources(&self, meanings: Option<&[Structure]>) -> Vec<u32> {
        let (grammar, index) = (self.grammar, &self.grammar.meanings().entries);
        let functor = |meaning: &Structure| match meaning.cell(meaning.root(0)) {
            Cell::Term(functor, _) => Some(functor),
            _ => None,
        };
        let mut sources = match meanings {
            Some(meanings) => {
                meanings.iter().flat_map(|meaning| index.expressing(functor(meaning))).collect()
            }
            None => index.expressing(None),
        };
        let takes_words = grammar.lexical_rules.iter().any(|rule| !rule.is_inflection);
        sources.retain(|&entry| takes_words || grammar.entries[entry as usize].is_stem);
        sources.sort_unstable();
        sources.dedup();
        sources
    }

    /// Whether the meaning of an entry unifies with one of these.
    fn has_one_of(&mut self, entry: &Structure, meanings: &[Structure]) -> bool {
        meanings.iter().any(|meaning| {
            let unifier = &mut self.unifier;
            unifier.begin();
            let (sign, meaning) = (unifier.thaw(entry)[0], unifier.thaw(meaning)[0]);
            unifier.follow(sign, self.semantics).is_none_or(|own| unifier.unify(own, meaning).is_ok())
        })
    }

    /// A canonical copy of values in the unifier, without `phon` and waiting goals.
    fn copy(&mut self, roots: &[Node]) -> Result<Structure, Stop> {
        let packing = &self.grammar.tables().packing;
        self.unifier.copy(roots, &[], Some(packing), WHOLE).map_err(|_| Stop::TooLarge)?;
        Ok(self.unifier.frozen().clone())
    }
}
