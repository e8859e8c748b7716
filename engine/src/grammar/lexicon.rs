//! Finds entries by their words, and splits sentences into words.

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::{Entry, Grammar, LexicalStep, Morphology, Seed, SignKey, lower_case_forms};
use crate::support::{Stop, pool};
use crate::unification::Structure;

const PUNCTUATION: [char; 6] = ['.', ',', ';', ':', '?', '!'];

/// The entries and bare strings that begin with one word. Every word of every literal has a listing, which
/// may be empty.
#[derive(Default)]
pub(crate) struct Listing {
    pub entries: Vec<u32>,
    pub bare: Vec<u32>,
}

/// What look-up needs to know of a seed, stored compactly for speed.
#[derive(Clone, Copy)]
pub(crate) struct SeedSummary {
    pub key: SignKey,
    /// The number of words in all its literals.
    pub length: usize,
    /// A hash of the second word of its first literal. Most longer seeds fail there.
    pub second: Option<u32>,
}

impl SeedSummary {
    fn new(key: SignKey, literals: &[Vec<String>]) -> SeedSummary {
        let second = literals.first().and_then(|words| words.get(1)).map(|word| SeedSummary::hash(word));
        SeedSummary { key, length: literals.iter().map(Vec::len).sum(), second }
    }

    pub fn hash(word: &str) -> u32 {
        pool::hash(word) as u32
    }
}

pub(crate) struct Lexicon {
    grammar: Arc<Grammar>,
    /// Only if words are derived from entries.
    pub morphology: Option<Morphology>,
    some_derived: OnceLock<Vec<u32>>,
    entry_forms: Vec<SeedSummary>,
    bare_forms: Vec<SeedSummary>,
    words: FxHashMap<String, Listing>,
    /// The silent entries and empty bare strings.
    pub silent: Listing,
    /// The distinct bare strings of the rules.
    pub bare: Vec<Vec<String>>,
    bare_ids: FxHashMap<Vec<String>, u32>,
}

impl Lexicon {
    pub fn new(grammar: Arc<Grammar>) -> Lexicon {
        let mut lexicon = Lexicon {
            grammar: grammar.clone(),
            morphology: (!grammar.lexical_rules.is_empty() || grammar.lexical_phases.is_some())
                .then(|| Morphology::new(grammar.clone())),
            some_derived: OnceLock::new(),
            entry_forms: Vec::with_capacity(grammar.entries.len()),
            bare_forms: Vec::new(),
            words: FxHashMap::default(),
            silent: Listing::default(),
            bare: Vec::new(),
            bare_ids: FxHashMap::default(),
        };
        for rewrite in grammar.lexical_rules.iter().flat_map(|rule| rule.rewrites()) {
            lexicon.list(rewrite.literals.iter().flatten());
        }
        for (index, entry) in (0..).zip(&grammar.entries) {
            if entry.is_stem {
                lexicon.list(entry.literals[1..].iter().flatten());
            } else {
                lexicon.list(entry.literals.iter().flatten()).entries.push(index);
            }
            let key = SignKey::of(&grammar.signature, &entry.structure, entry.structure.root(0));
            lexicon.entry_forms.push(SeedSummary::new(key, &entry.literals));
        }
        for words in grammar.rules.iter().flat_map(|rule| rule.words.iter().flatten()) {
            if !lexicon.bare_ids.contains_key(words) {
                let id = lexicon.bare.len() as u32;
                lexicon.bare_ids.insert(words.clone(), id);
                lexicon.bare.push(words.clone());
                lexicon.bare_forms.push(SeedSummary::new(SignKey::bare(id), std::slice::from_ref(words)));
                lexicon.list(words.iter()).bare.push(id);
            }
        }
        lexicon
    }

    /// Makes the words known, and returns the listing of the first.
    fn list<'a>(&mut self, mut words: impl Iterator<Item = &'a String>) -> &mut Listing {
        let Some(first) = words.next() else { return &mut self.silent };
        for word in words {
            self.words.entry(word.clone()).or_default();
        }
        self.words.entry(first.clone()).or_default()
    }

    /// The structure of a seed that is an entry, after all its lexical rules.
    pub fn sign(&self, seed: Seed) -> Option<Arc<Structure>> {
        match seed {
            Seed::Derived(id) => self.morphology.as_ref()?.sign(id),
            _ => Some(self.entry(seed)?.structure.clone()),
        }
    }

    /// The entry of a seed, after all its lexical rules. In a DELPH-IN grammar, only [`Lexicon::sign`] has its structure.
    pub fn entry(&self, seed: Seed) -> Option<&Entry> {
        match seed {
            Seed::Entry(index) => Some(&self.grammar.entries[index as usize]),
            Seed::Derived(id) => Some(&self.morphology.as_ref()?.word(id).derived.entry),
            Seed::Bare(_) | Seed::Missing => None,
        }
    }

    /// The index of the declared entry that a seed is, or is derived from.
    pub fn source(&self, seed: Seed) -> Option<usize> {
        match seed {
            Seed::Entry(index) => Some(index as usize),
            Seed::Derived(id) => Some(self.morphology.as_ref()?.word(id).source as usize),
            Seed::Bare(_) | Seed::Missing => None,
        }
    }

    /// The lexical rules that have made a seed.
    pub fn steps(&self, seed: Seed) -> &[LexicalStep] {
        match (seed, &self.morphology) {
            (Seed::Derived(id), Some(morphology)) => &morphology.word(id).derived.steps,
            _ => &[],
        }
    }

    /// The words with this form that lexical rules make.
    pub fn derived(&self, form: &str) -> Result<Vec<Seed>, Stop> {
        let Some(morphology) = &self.morphology else { return Ok(Vec::new()) };
        Ok(morphology.analyse(form)?.iter().map(|&id| Seed::Derived(id)).collect())
    }

    /// The declared and the derived entries that begin with a word.
    pub fn entries_of(&self, word: &str) -> Vec<Seed> {
        let declared = self.listing(word).into_iter().flat_map(|listing| &listing.entries);
        declared.map(|&entry| Seed::Entry(entry)).chain(self.derived(word).unwrap_or_default()).collect()
    }

    /// How many words of a sentence, at most, one derived form can have.
    pub fn longest_derived(&self) -> usize {
        /// Every run of words up to this length is analysed.
        const MAX_WORDS_IN_FORM: usize = 16;
        self.morphology
            .as_ref()
            .map_or(0, |morphology| if morphology.has_phrases { MAX_WORDS_IN_FORM } else { 1 })
    }

    /// Every declared word and every bare string, and a sample of the words that lexical rules make.
    pub fn seeds(&self) -> impl Iterator<Item = Seed> {
        let entries = (0..).zip(&self.grammar.entries).filter(|(_, entry)| !entry.is_stem);
        let derived = self
            .some_derived
            .get_or_init(|| self.morphology.iter().flat_map(Morphology::some_words).collect());
        let entries =
            entries.map(|(index, _)| Seed::Entry(index)).chain(derived.iter().map(|&id| Seed::Derived(id)));
        entries.chain((0..self.bare.len() as u32).map(Seed::Bare))
    }

    /// The words that a seed brings. Each literal is one register of the thawed sign.
    pub fn literals(&self, seed: Seed) -> &[Vec<String>] {
        match seed {
            Seed::Entry(_) | Seed::Derived(_) => self.entry(seed).map_or(&[], |entry| &entry.literals),
            Seed::Bare(id) if !self.bare[id as usize].is_empty() => {
                std::slice::from_ref(&self.bare[id as usize])
            }
            Seed::Bare(_) | Seed::Missing => &[],
        }
    }

    #[inline]
    pub fn form(&self, seed: Seed) -> SeedSummary {
        match seed {
            Seed::Entry(entry) => self.entry_forms[entry as usize],
            Seed::Bare(id) => self.bare_forms[id as usize],
            Seed::Derived(_) | Seed::Missing => SeedSummary::new(SignKey::ANY, self.literals(seed)),
        }
    }

    pub fn listing(&self, word: &str) -> Option<&Listing> {
        self.words.get(word)
    }

    pub fn bare_id(&self, words: &[String]) -> u32 {
        self.bare_ids[words]
    }
}

impl Lexicon {
    /// Every word of every literal, in no particular order.
    pub fn words(&self) -> impl Iterator<Item = &str> {
        self.words.keys().map(String::as_str)
    }

    pub fn knows_word(&self, word: &str, is_first: bool) -> bool {
        self.has(word) || (is_first && self.lower_case_form(word).is_some())
    }

    /// The other word of the lexicon that `word` can be at the start of a sentence.
    pub fn lower_case_form(&self, word: &str) -> Option<String> {
        if self.grammar.exact_capitals && self.has(word) {
            return None;
        }
        lower_case_forms(word).into_iter().find(|form| self.has(form))
    }

    /// The same for the first of these words, which may also begin a derived form of several words.
    pub fn lower_case_start(&self, words: &[String]) -> Option<String> {
        let mut lengths = 1..=self.longest_derived().max(1).min(words.len());
        let form = lengths.find_map(|length| self.lower_case_form(&words[..length].join(" ")))?;
        form.split(' ').next().map(String::from)
    }

    /// A form whose analysis reaches a limit counts as known, so that the parse reports that limit.
    fn has(&self, form: &str) -> bool {
        self.words.contains_key(form) || self.derived(form).map_or(true, |seeds| !seeds.is_empty())
    }

    pub fn unknown_words(&self, words: &[String]) -> Vec<usize> {
        let is_in_longer_form = |position: usize| {
            let mut runs = (2..=self.longest_derived()).flat_map(|length| {
                ((position + 1).saturating_sub(length)..=position).map(move |start| start..start + length)
            });
            runs.any(|run| {
                words.get(run.clone()).is_some_and(|form| self.knows_word(&form.join(" "), run.start == 0))
            })
        };
        (0..words.len())
            .filter(|&at| !self.knows_word(&words[at], at == 0) && !is_in_longer_form(at))
            .collect()
    }

    pub fn tokenize(&self, sentence: &str) -> Vec<String> {
        let sentence: String = if sentence.is_ascii() { sentence.into() } else { sentence.nfc().collect() };
        let mut words = Vec::new();
        for token in sentence.split_whitespace() {
            let mut word = token;
            while word.ends_with(PUNCTUATION) && !self.knows_word(word, words.is_empty()) {
                word = &word[..word.len() - 1];
            }
            if !word.is_empty() {
                words.push(word.to_string());
            }
            let marks = token[word.len()..].chars().map(String::from);
            words.extend(marks.filter(|mark| self.knows_word(mark, false)));
        }
        words
    }

    /// Sentences with equal keys differ only in the case of the first letter and in dropped punctuation.
    pub fn sentence_key(&self, sentence: &str) -> String {
        if let Some(phases) = &self.grammar.lexical_phases {
            let tokens = phases.preprocessor.tokenize(&sentence.nfc().collect::<String>());
            let forms = tokens.map(|tokens| tokens.into_iter().map(|token| token.form).collect::<Vec<_>>());
            return forms.map_or(sentence.into(), |forms| forms.join(" ")).to_lowercase();
        }
        let mut words = self.tokenize(sentence);
        if let Some(first) =
            words.first_mut().filter(|first| !self.grammar.exact_capitals || !self.knows_word(first, false))
            && let Some(lower) = self.lower_case_form(first).or_else(|| lower_case_forms(first).pop())
        {
            *first = lower;
        }
        words.join(" ")
    }
}
