//! `vorfeld new`: a folder with a grammar that works.

use std::fs;
use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use vorfeld_syntax::Encoding;

use crate::files;
use crate::output::terminal;
use crate::output::{Result, Status};

/// A file's name without `.vfg`, and its text.
type Embedded = (&'static str, &'static str);

const STARTER: Embedded = ("grammar", include_str!("starter.vfg"));
const CORE: Embedded = ("core", include_str!("../../../grammars/domains/core.vfg"));

/// Each sample, followed by the files that it imports.
const SAMPLES: &[&[Embedded]] = &[
    &[("attachment", include_str!("../../../grammars/attachment.vfg"))],
    &[("coordination", include_str!("../../../grammars/coordination.vfg"))],
    &[("dutch", include_str!("../../../grammars/domains/dutch.vfg")), CORE],
    &[("english", include_str!("../../../grammars/english.vfg"))],
    &[("fields", include_str!("../../../grammars/fields.vfg"))],
    &[("german", include_str!("../../../grammars/domains/german.vfg")), CORE],
    &[("latin", include_str!("../../../grammars/latin.vfg"))],
    &[("markers", include_str!("../../../grammars/domains/markers.vfg")), CORE],
    &[("montague", include_str!("../../../grammars/montague.vfg"))],
    &[("passive", include_str!("../../../grammars/passive.vfg"))],
    &[("relatives", include_str!("../../../grammars/relatives.vfg"))],
    &[("v2", include_str!("../../../grammars/v2.vfg"))],
    &[("wrapping", include_str!("../../../grammars/wrapping.vfg"))],
];

#[derive(clap::Args)]
pub struct Arguments {
    /// It is made if it does not exist
    folder: PathBuf,
    /// Start from one of the sample grammars
    #[arg(long, value_name = "SAMPLE", value_parser = PossibleValuesParser::new(SAMPLES.iter().map(|files| files[0].0)))]
    from: Option<String>,
}

pub fn run(Arguments { folder, from }: &Arguments) -> Result {
    let sample =
        SAMPLES.iter().copied().find(|files| Some(files[0].0) == from.as_deref()).unwrap_or(&[STARTER]);
    let paths: Vec<PathBuf> = sample.iter().map(|(name, _)| folder.join(format!("{name}.vfg"))).collect();
    if let Some(taken) = paths.iter().find(|path| path.symlink_metadata().is_ok()) {
        return Err(files::unwritable(taken, "it exists already; choose another folder"));
    }
    fs::create_dir_all(folder).map_err(|why| files::unwritable(folder, why))?;
    for (path, (_, text)) in paths.iter().zip(sample) {
        files::write(path, text, Encoding::default())?;
        terminal::print_line(&format!("wrote {}", path.display()));
    }
    let root = paths[0].display().to_string();
    let root = if root.contains(' ') { format!("\"{root}\"") } else { root };
    terminal::print_line(&format!("Open it in your editor, or try: vorfeld test {root}"));
    Ok(Status::Fine)
}
