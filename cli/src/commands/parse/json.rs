//! The output of `parse --json`.

use std::collections::BTreeMap;

use serde::Serialize;
use vorfeld_engine::{Grammar, Licence, Parse, Score, Statistics};

use super::pictures::{Kind, Pictures};

#[derive(Serialize)]
pub struct Sentence<'a> {
    sentence: &'a str,
    count: String,
    complete: bool,
    /// Which limit was reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    readings: Vec<Reading>,
    #[serde(skip_serializing_if = "Option::is_none")]
    chart: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub stats: Option<Cost>,
}

#[derive(Serialize)]
struct Reading {
    sem: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivation: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<f64>,
    waiting: bool,
    tree: Phrase,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pictures: BTreeMap<Kind, String>,
}

#[derive(Serialize)]
struct Phrase {
    category: String,
    #[serde(flatten)]
    name: Name,
    /// From 1, like lines and columns.
    positions: Vec<usize>,
    head: bool,
    daughters: Vec<Phrase>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum Name {
    Rule(String),
    Word(String),
}

#[derive(Serialize)]
pub struct Cost {
    edges: u64,
    unifications: u64,
    steps: u64,
}

impl<'a> Sentence<'a> {
    pub fn of(
        grammar: &Grammar,
        sentence: &'a str,
        parse: &mut Parse,
        readings: usize,
        pictures: &Pictures,
    ) -> Self {
        let reading = |reading: vorfeld_engine::Reading| Reading {
            tree: Phrase::of(&reading, reading.phrases.len() - 1, false),
            pictures: if pictures.are_asked_for() {
                pictures.of_reading(grammar, &reading).collect()
            } else {
                BTreeMap::new()
            },
            waiting: reading.waiting,
            score: reading.score.map(Score::value),
            derivation: reading.derivation,
            sem: reading.meaning.map(String::from),
        };
        let readings = std::iter::from_fn(|| parse.next_reading()).take(readings).map(reading).collect();
        Sentence {
            sentence,
            count: parse.count().to_string(),
            complete: parse.stopped().is_none(),
            message: parse.stopped().map(|stop| stop.to_string()),
            readings,
            chart: pictures.chart(parse),
            stats: None,
        }
    }
}

impl Phrase {
    fn of(reading: &vorfeld_engine::Reading, index: usize, head: bool) -> Phrase {
        let phrase = &reading.phrases[index];
        let daughter = |(at, &daughter)| Phrase::of(reading, daughter, phrase.head == Some(at));
        Phrase {
            category: phrase.category.clone(),
            name: match phrase.licence {
                Licence::Rule(_) | Licence::LexicalRule(_) => Name::Rule(phrase.name.clone()),
                Licence::Entry(_) | Licence::Word => Name::Word(phrase.name.clone()),
            },
            positions: phrase.positions.iter().map(|position| position + 1).collect(),
            head,
            daughters: phrase.daughters.iter().enumerate().map(daughter).collect(),
        }
    }
}

impl Cost {
    pub fn between(before: &Statistics, after: &Statistics) -> Cost {
        Cost {
            edges: after.edges - before.edges,
            unifications: after.unifications - before.unifications,
            steps: after.steps - before.steps,
        }
    }
}
