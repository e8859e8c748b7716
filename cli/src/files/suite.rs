//! A test suite: a list of sentences, or a profile.

use std::path::{Path, PathBuf};

use vorfeld_checker::suite::{Example, Expectation};

use super::profile::{Item, Judgement, Profile};
use super::{Sentences, unreadable};
use crate::output::Result;

pub struct Suite {
    /// The file in which the items stand.
    pub file: PathBuf,
    pub items: Vec<Item>,
}

impl Suite {
    /// A profile's meanings are read if `wants_meanings` accepts the program that recorded them.
    pub fn read(path: &Path, wants_meanings: impl Fn(&str) -> bool) -> Result<Suite> {
        let suite = if path.is_dir() {
            let profile = Profile::open(path)?;
            let mut items = profile.items()?;
            if wants_meanings(&profile.application()?) {
                profile.read_meanings(&mut items)?;
            }
            Suite { file: profile.item_file, items }
        } else {
            Suite { file: path.into(), items: listed(Sentences::open(path)?)? }
        };
        if suite.items.is_empty() { Err(unreadable(&suite.file, "it holds no sentence")) } else { Ok(suite) }
    }

    /// The items that are judged, as evidence for a repair.
    pub fn examples(&self) -> Vec<Example> {
        self.items.iter().filter_map(Item::example).collect()
    }
}

impl Item {
    pub fn example(&self) -> Option<Example> {
        let expectation = match self.judgement {
            Judgement::Grammatical => Expectation::Grammatical,
            Judgement::Ungrammatical => Expectation::Ungrammatical,
            Judgement::Ignored => return None,
        };
        Some(Example { sentence: self.sentence.clone(), expectation })
    }
}

fn listed(mut lines: Sentences) -> Result<Vec<Item>> {
    let mut items = Vec::new();
    while let Some(line) = lines.next().transpose()? {
        let (sentence, judgement) = match line.strip_prefix('*') {
            _ if line.starts_with([';', '#']) => continue,
            Some(sentence) => (sentence.trim_start(), Judgement::Ungrammatical),
            None => (&*line, Judgement::Grammatical),
        };
        items.push(Item::new(items.len() as i64 + 1, lines.line_number(), sentence, judgement));
    }
    Ok(items)
}
