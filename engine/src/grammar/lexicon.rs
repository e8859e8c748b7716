//! Finds entries by their words, and splits sentences into words.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use super::{Entry, Grammar, Seed, SignKey, lower_case_forms};
use crate::support::pool;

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

#[derive(Default)]
pub(crate) struct Lexicon {
    entries: Vec<Arc<Entry>>,
    entry_forms: Vec<SeedSummary>,
    bare_forms: Vec<SeedSummary>,
    words: FxHashMap<String, Listing>,
    /// The silent entries and empty bare strings.
    pub silent: Listing,
    /// The distinct bare strings of the rules.
    pub bare: Vec<Vec<String>>,
    bare_ids: FxHashMap<Vec<String>, u32>,
    exact_capitals: bool,
}

impl Lexicon {
    pub fn new(grammar: &Grammar) -> Lexicon {
        let mut lexicon = Lexicon {
            entries: grammar.entries.clone(),
            exact_capitals: grammar.exact_capitals,
            ..Lexicon::default()
        };
        for (index, entry) in (0..).zip(&grammar.entries) {
            lexicon.list(entry.literals.iter().flatten()).entries.push(index);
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

    pub fn entry(&self, index: u32) -> &Entry {
        &self.entries[index as usize]
    }

    /// Every entry and every bare string.
    pub fn seeds(&self) -> impl Iterator<Item = Seed> + use<> {
        let entries = (0..self.entries.len() as u32).map(Seed::Entry);
        entries.chain((0..self.bare.len() as u32).map(Seed::Bare))
    }

    /// The words that a seed brings. Each literal is one register of the thawed sign.
    pub fn literals(&self, seed: Seed) -> &[Vec<String>] {
        match seed {
            Seed::Entry(entry) => &self.entry(entry).literals,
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
            Seed::Missing => SeedSummary::new(SignKey::ANY, &[]),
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
        self.words.contains_key(word) || (is_first && self.lower_case_form(word).is_some())
    }

    /// The other word of the lexicon that `word` can be at the start of a sentence.
    pub fn lower_case_form(&self, word: &str) -> Option<String> {
        if self.exact_capitals && self.knows_word(word, false) {
            return None;
        }
        lower_case_forms(word).into_iter().find(|form| self.knows_word(form, false))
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
        let mut words = self.tokenize(sentence);
        if let Some(first) =
            words.first_mut().filter(|first| !self.exact_capitals || !self.knows_word(first, false))
            && let Some(lower) = self.lower_case_form(first).or_else(|| lower_case_forms(first).pop())
        {
            *first = lower;
        }
        words.join(" ")
    }
}
