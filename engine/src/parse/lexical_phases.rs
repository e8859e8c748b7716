//! Takes a sentence through the phases of a DELPH-IN grammar that come before syntax: REPP, token mapping, look-up
//! with lexical rules, and lexical filtering.

use std::ops::Range;
use std::sync::Arc;

use unicode_normalization::UnicodeNormalization;

use crate::forest::NamedTree;
use crate::grammar::{Leaf, LexicalPhases, Seed, Spelled};
use crate::rules::PreparedGrammar;
use crate::support::{MAX_WORDS, Meter, Stop};
use crate::tokens::{Lattice, LatticeItem, RawToken};
use crate::types::{Feature, Signature, ValueType};
use crate::unification::{Cell, ClashSearch, Fail, Structure};

/// A sentence that is ready for the chart. Each position lies between two neighbouring vertices of the lattice.
/// A grammar without these phases fills only `words`.
#[derive(Clone, Default)]
pub(super) struct Input {
    /// For each position, the shortest token that starts there.
    pub words: Vec<String>,
    /// For each position, the characters of the sentence at which a token starts and ends there.
    pub spans: Vec<Range<usize>>,
    pub leaves: Vec<Leaf>,
    /// The only derivation that is wanted.
    pub derivation: Option<NamedTree>,
}

struct Token {
    start: usize,
    end: usize,
    raw: RawToken,
    structure: Option<Structure>,
}

/// The words of a sentence by position, and its leaves.
pub(crate) fn look_up(
    grammar: &PreparedGrammar,
    phases: &LexicalPhases,
    sentence: &str,
    meter: &mut Meter,
) -> Result<(Vec<String>, Vec<Leaf>), Stop> {
    let mut input = Input::default();
    input.read(grammar, phases, sentence, meter).map(|()| (input.words, input.leaves))
}

impl Input {
    /// After a stop it holds what was found until then.
    pub fn read(
        &mut self,
        grammar: &PreparedGrammar,
        phases: &LexicalPhases,
        sentence: &str,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let raw = phases.preprocessor.tokenize(&sentence.nfc().collect::<String>())?;
        self.words = raw.iter().map(|token| token.form.clone()).collect();
        let too_long = |length: usize| if length > MAX_WORDS { Err(Stop::TooLong(length)) } else { Ok(()) };
        too_long(raw.len())?;
        let (mut tokens, length) = map_tokens(grammar, phases, raw, meter)?;
        too_long(length)?;
        (self.words, self.spans) = (vec![String::new(); length], vec![0..0; length]);
        tokens.sort_by_key(|token| (token.start, token.end));
        for token in tokens.iter().rev() {
            self.words[token.start].clone_from(&token.raw.form);
            (self.spans[token.start].start, self.spans[token.end - 1].end) =
                (token.raw.span.start, token.raw.span.end);
        }
        let mut words =
            Lattice { items: self.look_up(grammar, phases, &tokens, meter)?, last_vertex: length };
        let mut unifier = grammar.unifier();
        phases.lexical_filtering.iter().try_for_each(|rule| rule.apply(&mut words, &mut unifier, meter))?;
        phases.chart_dependencies.iter().for_each(|paths| {
            drop_unsatisfied(&grammar.signature, paths, phases.dependencies_of_entries, &mut words)
        });
        self.leaves = words.iter().filter_map(|word| word.content.clone()).collect();
        Ok(())
    }

    fn look_up(
        &self,
        grammar: &PreparedGrammar,
        phases: &LexicalPhases,
        tokens: &[Token],
        meter: &mut Meter,
    ) -> Result<Vec<Option<LatticeItem<Leaf>>>, Stop> {
        let mut words = Vec::new();
        let Some(morphology) = &grammar.lexicon().morphology else { return Ok(words) };
        for first in tokens {
            let longest = morphology.longest_from(phases, &first.raw.form.to_lowercase())?;
            let mut runs = vec![vec![first]];
            while let Some(run) = runs.pop() {
                let (start, end) = (first.start, run[run.len() - 1].end);
                let spelled = Spelled {
                    form: run.iter().map(|token| token.raw.form.to_lowercase()).collect::<Vec<_>>().join(" "),
                    words: self.words[start..end].to_vec(),
                    token_count: run.len(),
                    tokens: run.iter().filter_map(|token| token.structure.clone()).collect(),
                };
                meter.tick(1000)?;
                for &id in morphology.analyse_tokens(phases, &spelled, meter)?.iter() {
                    let leaf = Leaf { seed: Seed::Derived(id), starts: [start as u16][..].into() };
                    let structure = morphology.sign(id).ok_or(Stop::TooLarge)?;
                    words.push(Some(LatticeItem { start, end, structure, content: Some(leaf) }));
                }
                let next = tokens.iter().filter(|token| token.start == end && run.len() < longest);
                runs.extend(next.map(|token| [&run[..], &[token]].concat()));
            }
        }
        Ok(words)
    }

    /// The positions that no word covers.
    pub fn unknown_words(&self, grammar: &PreparedGrammar) -> Vec<usize> {
        if grammar.lexical_phases.is_none() {
            return grammar.unknown_words(&self.words);
        }
        let mut is_known = vec![false; self.words.len()];
        self.leaves
            .iter()
            .flat_map(|leaf| leaf.places(grammar.lexicon()))
            .for_each(|places| is_known[places].fill(true));
        (0..is_known.len()).filter(|&position| !is_known[position]).collect()
    }
}

/// Drops the words that need another which the sentence lacks, as a verb may need its particle. A value that says
/// no more than its feature's declaration neither needs nor offers anything.
fn drop_unsatisfied(
    signature: &Signature,
    [needs, offers]: &[Vec<Feature>; 2],
    of_entries: bool,
    words: &mut Lattice<Leaf>,
) {
    let value = |word: &LatticeItem<Leaf>, path: &[Feature]| {
        let sign = word.structure.root(if of_entries { word.structure.roots as usize - 1 } else { 0 });
        let node = word.structure.follow(sign, path)?;
        let declared = signature.value_type(*path.last()?);
        (!matches!(word.structure.cell(node), Cell::Typed(ty, _) if ValueType::Type(ty) == declared))
            .then_some(node)
    };
    let offered: Vec<_> =
        words.iter().filter_map(|word| Some((word.clone(), value(word, offers)?))).collect();
    for slot in &mut words.items {
        slot.take_if(|word| {
            let Some(needed) = value(word, needs) else { return false };
            let mut others =
                offered.iter().filter(|(other, _)| other.end <= word.start || word.end <= other.start);
            others.all(|(other, node)| {
                ClashSearch::new(signature, &*word.structure, &*other.structure).finds(needed, *node)
            })
        });
    }
}

/// The tokens, and the last vertex.
fn map_tokens(
    grammar: &PreparedGrammar,
    phases: &LexicalPhases,
    raw: Vec<RawToken>,
    meter: &mut Meter,
) -> Result<(Vec<Token>, usize), Stop> {
    let (mut unifier, last_vertex) = (grammar.unifier(), raw.len());
    let Some(layout) = &phases.tokens else {
        let tokens = raw.into_iter().enumerate().map(|(start, raw)| Token {
            start,
            end: start + 1,
            raw,
            structure: None,
        });
        return Ok((tokens.collect(), last_vertex));
    };
    let item = |(start, raw): (usize, &RawToken)| {
        let structure = Arc::new(layout.build(&mut unifier, start, raw).ok()?);
        Some(LatticeItem::<()> { start, end: start + 1, structure, content: None })
    };
    let mut lattice = Lattice { items: raw.iter().enumerate().map(item).collect(), last_vertex };
    phases.token_mapping.iter().try_for_each(|rule| rule.apply(&mut lattice, &mut unifier, meter))?;
    lattice.drop_unused_vertices();
    let token = |item: &LatticeItem<()>| {
        let (raw, structure) = layout.split(&mut unifier, &item.structure).map_err(|Fail| Stop::TooLarge)?;
        Ok(Token { start: item.start, end: item.end, raw, structure: Some(structure) })
    };
    Ok((lattice.iter().map(token).collect::<Result<_, _>>()?, lattice.last_vertex))
}
