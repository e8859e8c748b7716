//! Which pictures to draw, and in which format.

use clap::ValueEnum;
use serde::Serialize;
use vorfeld_engine::{Grammar, Parse, Reading, render};

use crate::output::{Failure, Result};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Svg,
    Latex,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Tree,
    Derivation,
    Matrix,
    Mrs,
    Dmrs,
    Domain,
    Chart,
}

#[derive(clap::Args)]
pub struct Pictures {
    /// How to draw [default: text]
    #[arg(long)]
    format: Option<Format>,
    /// What to draw, separated by commas [default: tree]
    #[arg(long, value_name = "PICTURES", value_delimiter = ',')]
    show: Vec<Kind>,
}

impl Pictures {
    pub fn format(&self) -> Format {
        self.format.unwrap_or(Format::Text)
    }

    pub fn are_asked_for(&self) -> bool {
        self.format.is_some() || !self.show.is_empty()
    }

    pub fn refuse_impossible(&self, grammar: &Grammar) -> Result<()> {
        if grammar.mrs.is_none() && self.show.iter().any(|kind| matches!(kind, Kind::Mrs | Kind::Dmrs)) {
            return Err(Failure::new(
                "`--show mrs` and `--show dmrs` need a TDL grammar that sets `semantics-path`",
            ));
        }
        Ok(())
    }

    fn engine_format(&self) -> render::Format {
        match self.format() {
            Format::Text => render::Format::Text,
            Format::Svg => render::Format::Svg,
            Format::Latex => render::Format::Latex,
        }
    }

    pub fn of_reading(&self, grammar: &Grammar, reading: &Reading) -> impl Iterator<Item = (Kind, String)> {
        let (format, root) = (self.engine_format(), reading.phrases.len() - 1);
        let kinds = if self.show.is_empty() { &[Kind::Tree] } else { &self.show[..] };
        kinds.iter().filter_map(move |&kind| match kind {
            Kind::Tree => Some((kind, render::tree(reading, format))),
            Kind::Derivation => Some((kind, render::derivation(reading, format))),
            Kind::Matrix => Some((kind, render::matrix(grammar, reading, root, format))),
            Kind::Mrs => Some((kind, render::mrs(reading.meaning.as_ref()?.as_str(), format)?)),
            Kind::Dmrs => Some((kind, render::dependencies(reading.meaning.as_ref()?.as_str(), format)?)),
            Kind::Domain => Some((kind, render::domain(reading, root, format))),
            Kind::Chart => None,
        })
    }

    pub fn chart(&self, parse: &mut Parse) -> Option<String> {
        let constituents = self.show.contains(&Kind::Chart).then(|| parse.constituents())?;
        Some(render::chart(parse.words(), &constituents, self.engine_format()))
    }
}
