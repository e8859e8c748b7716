//! Compares the readings that two grammars give one sentence.

use rustc_hash::FxHashMap;
use vorfeld_engine::{Count, Parse, Reading, Stop};

/// As much of a reading as can be compared between grammars, in which rules may have other names.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Outline {
    pub meaning: Option<String>,
    /// Such as `[s [np kim] [vp sleeps]]`.
    pub bracketing: String,
}

/// The readings of one sentence in one grammar.
#[derive(Clone, Debug)]
pub struct Readings {
    pub count: Count,
    pub stopped: Option<Stop>,
    outlines: Vec<Outline>,
}

impl Readings {
    /// Lists them if there are no more than `most`, and otherwise only counts them.
    pub fn of(mut parse: Parse, most: usize) -> Readings {
        let count = parse.count().clone();
        let is_few = count.to_u64().is_some_and(|count| count <= most as u64);
        let outline =
            |reading: Reading| Outline { bracketing: bracketing(&reading), meaning: reading.meaning };
        let outlines = std::iter::from_fn(|| is_few.then(|| parse.next_reading())?).map(outline).collect();
        Readings { count, stopped: parse.stopped(), outlines }
    }

    fn is_listed(&self) -> bool {
        self.stopped.is_none() && self.count.to_u64() == Some(self.outlines.len() as u64)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Comparison<'a> {
    pub lost: Vec<&'a Outline>,
    pub new: Vec<&'a Outline>,
    pub kept: Vec<&'a Outline>,
}

impl<'a> Comparison<'a> {
    /// None unless all readings of both are listed.
    pub fn of(old: &'a Readings, new: &'a Readings) -> Option<Self> {
        if !old.is_listed() || !new.is_listed() {
            return None;
        }
        let (kept, lost) = split(&old.outlines, &new.outlines);
        Some(Comparison { lost, new: split(&new.outlines, &old.outlines).1, kept })
    }
}

/// Those of `these` that have a partner of their own among `those`, and the others.
fn split<'a>(these: &'a [Outline], those: &[Outline]) -> (Vec<&'a Outline>, Vec<&'a Outline>) {
    let mut partners: FxHashMap<&Outline, isize> = FxHashMap::default();
    for outline in those {
        *partners.entry(outline).or_default() += 1;
    }
    these.iter().partition(|&outline| {
        let left = partners.entry(outline).or_default();
        *left -= 1;
        *left >= 0
    })
}

/// The tree on one line. If a phrase has a gap, each word is followed by its position, from 1.
pub(super) fn bracketing(reading: &Reading) -> String {
    let has_gap = |positions: &[usize]| positions.windows(2).any(|pair| pair[0] + 1 != pair[1]);
    let is_crossed = reading.phrases.iter().any(|phrase| has_gap(&phrase.positions));
    let word = |&at: &usize| match is_crossed {
        true => format!("{}/{}", reading.words[at], at + 1),
        false => reading.words[at].clone(),
    };
    let mut texts: Vec<String> = Vec::new();
    for phrase in &reading.phrases {
        let mut daughters = phrase.daughters.clone();
        daughters.sort_by_key(|&daughter| reading.phrases[daughter].positions.first());
        let parts: Vec<String> = match (&daughters[..], &phrase.positions[..]) {
            ([], []) => vec!["∅".into()],
            ([], positions) => positions.iter().map(word).collect(),
            _ => daughters.iter().map(|&daughter| std::mem::take(&mut texts[daughter])).collect(),
        };
        let inside = parts.join(" ");
        texts.push(if phrase.category.is_empty() {
            inside
        } else {
            format!("[{} {inside}]", phrase.category)
        });
    }
    texts.pop().unwrap_or_default()
}
