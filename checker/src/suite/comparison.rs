//! Compares the readings that two grammars give one sentence.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Count, Meaning, Parse, Reading, Stop};

/// As much of a reading as can be compared between grammars, in which rules may have other names.
#[derive(Clone, Debug)]
pub struct ReadingSummary {
    pub meaning: Option<Meaning>,
    /// Such as `[s [np kim] [vp sleeps]]`.
    pub bracketing: String,
    /// Of a TDL grammar. It is not compared, but tells apart readings that are otherwise alike.
    pub derivation: Option<String>,
}

impl ReadingSummary {
    fn key(&self) -> (&Option<Meaning>, &str) {
        (&self.meaning, &self.bracketing)
    }
}

/// The readings of one sentence in one grammar.
#[derive(Clone, Debug)]
pub struct Readings {
    pub count: Count,
    pub stopped: Option<Stop>,
    summaries: Vec<ReadingSummary>,
}

impl Readings {
    /// Lists them if there are no more than `most`, and otherwise only counts them.
    pub fn of(mut parse: Parse, most: usize) -> Readings {
        let count = parse.count().clone();
        let is_few = count.to_u64().is_some_and(|count| count <= most as u64);
        let summary = |reading: Reading| ReadingSummary {
            bracketing: bracketing(&reading),
            meaning: reading.meaning,
            derivation: reading.derivation,
        };
        let summaries = std::iter::from_fn(|| is_few.then(|| parse.next_reading())?).map(summary).collect();
        Readings { count, stopped: parse.stopped(), summaries }
    }

    fn is_listed(&self) -> bool {
        self.stopped.is_none() && self.count.to_u64() == Some(self.summaries.len() as u64)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Comparison<'a> {
    pub lost: Vec<&'a ReadingSummary>,
    pub new: Vec<&'a ReadingSummary>,
    pub kept: Vec<&'a ReadingSummary>,
}

impl<'a> Comparison<'a> {
    /// None unless all readings of both are listed.
    pub fn of(old: &'a Readings, new: &'a Readings) -> Option<Self> {
        if !old.is_listed() || !new.is_listed() {
            return None;
        }
        let (kept, lost) = split(&old.summaries, &new.summaries);
        Some(Comparison { lost, new: split(&new.summaries, &old.summaries).1, kept })
    }
}

/// Splits `these` into the readings that are also among `those`, and the rest. Each of `those` matches only once.
fn split<'a>(
    these: &'a [ReadingSummary],
    those: &[ReadingSummary],
) -> (Vec<&'a ReadingSummary>, Vec<&'a ReadingSummary>) {
    let mut partners: FxHashMap<_, isize> = FxHashMap::default();
    for summary in those {
        *partners.entry(summary.key()).or_default() += 1;
    }
    // Of several that are alike, one that is derived as before is the one that is kept.
    let derivations: FxHashSet<_> = those.iter().map(|summary| &summary.derivation).collect();
    let mut these = Vec::from_iter(these);
    these.sort_by_key(|summary| !derivations.contains(&summary.derivation));
    these.into_iter().partition(|&summary| {
        let left = partners.entry(summary.key()).or_default();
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
            ([], positions) => {
                positions.iter().filter(|&&at| !reading.words[at].is_empty()).map(word).collect()
            }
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
