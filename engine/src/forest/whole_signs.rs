//! Applies rules to signs that lack none of the restrictor's features.
//!
//! The lists in those features only grow, and are seldom looked into. So their insides are opaque here, and phrases that
//! differ only there are still one. An outcome says if it depends on such an inside.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::grammar::{Seed, Start};
use crate::rules::PreparedGrammar;
use crate::support::{Meter, Pool, Stop, pool};
use crate::unification::{Attempt, Cut, Node, Strings, Structure, Unifier};

/// The ids of a rule's daughters, in the order in which the parser finds them.
pub(super) type Daughters = SmallVec<[u32; 4]>;

#[derive(Clone, Copy)]
pub(super) struct Outcome {
    /// `None` if the unification fails.
    pub sign: Option<u32>,
    /// If not, it might still fail on what is opaque.
    pub is_sure: bool,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Source {
    Seed(Seed),
    Rule(u32, Daughters),
}

/// It remembers its outcomes from sentence to sentence.
pub(crate) struct WholeSigns<'g> {
    grammar: &'g PreparedGrammar,
    unifier: Unifier<'g>,
    signs: Pool<Structure>,
    /// The rules that have been used, without the features that say nothing.
    rules: FxHashMap<u32, Structure>,
    outcomes: FxHashMap<Source, Outcome>,
    /// In eighths of an edge.
    space: usize,
}

impl<'g> WholeSigns<'g> {
    pub fn new(grammar: &'g PreparedGrammar) -> Self {
        let (signs, rules, outcomes) = Default::default();
        WholeSigns {
            grammar,
            unifier: grammar.unifier_for(Strings::Ignored),
            signs,
            rules,
            outcomes,
            space: 0,
        }
    }

    /// Keeps memory bounded over many sentences. No id may be in use.
    pub(super) fn trim(&mut self) {
        if self.space > 200_000 * Meter::EDGE {
            (self.signs, self.outcomes, self.space) = Default::default();
        }
    }

    pub(super) fn make(&mut self, source: Source, meter: &mut Meter) -> Result<Outcome, Stop> {
        if let Some(&known) = self.outcomes.get(&source) {
            return Ok(known);
        }
        let (before, grammar) = (self.space, self.grammar);
        self.unifier.begin();
        let root = match &source {
            Source::Seed(seed) => seed.thaw(grammar.lexicon(), &mut self.unifier).map(|signs| signs[0]),
            Source::Rule(rule, daughters) => self.apply(*rule, daughters),
        };
        let sign = root
            .and_then(|root| self.copy(&[root], matches!(source, Source::Seed(_))))
            .map(|()| self.intern());
        let outcome = self.outcome(sign, meter)?;
        self.space += Meter::space_of::<(Source, Outcome)>();
        meter.occupy(self.space - before);
        self.outcomes.insert(source, outcome);
        Ok(outcome)
    }

    /// The outcome has the same sign if that fits the start.
    pub(super) fn fit(&mut self, sign: u32, start: &Start, meter: &mut Meter) -> Result<Outcome, Stop> {
        self.unifier.begin();
        let (wanted, own) = (self.unifier.thaw(&start.structure)[0], self.unifier.thaw(&self.signs[sign])[0]);
        let result = self.unifier.unify(wanted, own).and_then(|()| self.unifier.settle());
        self.outcome(result.map(|()| sign), meter)
    }

    /// Whether a sentence may have a word that occurs only in idioms.
    pub(super) fn may_be_idiomatic(&mut self, sign: u32, meter: &mut Meter) -> Result<bool, Stop> {
        let Some(idioms) = &self.grammar.idioms else { return Ok(false) };
        let outcome = self.fit(sign, &idioms.plain_root, meter)?;
        Ok(outcome.sign.is_none() || !outcome.is_sure)
    }

    fn outcome(&self, sign: Attempt<u32>, meter: &mut Meter) -> Result<Outcome, Stop> {
        if self.unifier.has_overflowed() {
            return Err(Stop::TooLarge);
        }
        meter.tick(200 + 20 * self.unifier.links.len())?;
        Ok(Outcome { is_sure: sign.is_err() || !self.unifier.needs_meaning, sign: sign.ok() })
    }

    fn apply(&mut self, rule: u32, daughters: &[u32]) -> Attempt<Node> {
        if !self.rules.contains_key(&rule) {
            let roots = self.unifier.thaw(&self.grammar.rules[rule as usize].structure);
            self.copy(&roots, true)?;
            self.rules.insert(rule, self.unifier.frozen().clone());
            self.unifier.begin();
        }
        let roots = self.unifier.thaw(&self.rules[&rule]);
        for (&at, &daughter) in self.grammar.tables().orders[rule as usize].iter().zip(daughters) {
            let sign = self.unifier.thaw(&self.signs[daughter])[0];
            self.unifier.unify_unchecked(roots[at as usize + 1], sign)?;
        }
        self.unifier.check_acyclic(&roots[1..])?;
        Ok(roots[0])
    }

    /// Words and rules stay whole, since they pack with nothing and rules do look into words.
    fn copy(&mut self, roots: &[Node], whole: bool) -> Attempt {
        self.unifier.settle()?;
        self.unifier.copy(roots, &[], Some(&self.grammar.tables().packing), Cut::Insides { whole })
    }

    fn intern(&mut self) -> u32 {
        let (structure, hash) = (self.unifier.frozen(), pool::hash(self.unifier.frozen().digest()));
        self.signs.find(hash, |known| known == structure).unwrap_or_else(|| {
            self.space += 2 * Meter::EDGE + structure.size();
            self.signs.add(hash, structure.clone())
        })
    }
}
