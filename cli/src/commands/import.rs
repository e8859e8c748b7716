//! `vorfeld import`: translates another tool's grammar.

use std::path::{Path, PathBuf};

use vorfeld_checker::{Disk, Files, Memory, Severity};
use vorfeld_syntax::Encoding;
use vorfeld_syntax::import::{Format, Source, Translation, is_lexicon, translate};

use crate::files;
use crate::output::{Failure, Result, Status, terminal};

#[derive(clap::Args)]
pub struct Arguments {
    /// The grammar, perhaps packed with gzip. Its content tells the format
    file: PathBuf,
    /// The lexicon of a disco-dop, BitPar or rparse grammar
    #[arg(long, value_name = "FILE")]
    lexicon: Option<PathBuf>,
    /// The .vfg file to write
    #[arg(short, long, value_name = "GRAMMAR")]
    output: PathBuf,
}

pub fn run(Arguments { file, lexicon, output }: &Arguments) -> Result {
    if [file].into_iter().chain(lexicon).any(|input| Disk.identity(input) == Disk.identity(output)) {
        return Err(files::unwritable(output, "it is a file to import from"));
    }
    let text = files::read_foreign(file)?;
    let words = lexicon.as_deref().map(files::read_foreign).transpose()?;
    let format = format_of(file, &text)?;
    if words.is_some() && !format.takes_lexicon() {
        return Err(Failure::new(format!(
            "{} holds its own words, so it takes no --lexicon",
            format.description()
        )));
    }
    match translate(Source { format, text: &text, lexicon: words.as_deref() }) {
        Ok(mut translation) => {
            declare_parse_only_if_needed(&mut translation);
            files::write(output, &translation.text, Encoding::default())?;
            translation.notes.iter().for_each(|note| terminal::note(note));
            terminal::tell(&format!("wrote {}\n", output.display()));
            Ok(Status::Fine)
        }
        Err(error) => {
            let path = lexicon.as_ref().filter(|_| error.in_lexicon).unwrap_or(file);
            terminal::error(&format!("{}:{}: {}", path.display(), error.line, error.message));
            Ok(Status::Faults)
        }
    }
}

fn format_of(file: &Path, text: &str) -> Result<Format> {
    let name = file.to_string_lossy().to_lowercase();
    let extension = name.trim_end_matches(".gz").rsplit_once('.').map_or("", |(_, extension)| extension);
    let (name, format) = (file.display(), Format::of(text, extension));
    // A rule file with a mistake in each line can look like a lexicon, but is better reported line by line.
    if is_lexicon(text) && extension != "rules" {
        return Err(Failure::new(format!("{name} is a lexicon; import its rules, and add --lexicon {name}")));
    }
    format.ok_or_else(|| {
        Failure::new(format!(
            "cannot tell the format of {name}: no line is a rule of NLTK, disco-dop, BitPar or rparse"
        ))
    })
}

/// The other tools only parse, so an error about generation is no fault of their grammars.
fn declare_parse_only_if_needed(translation: &mut Translation) {
    let errors = |text: &str| {
        let path = Path::new("imported.vfg");
        let analysis = vorfeld_checker::check(path, &Memory::default().with(path, text));
        analysis
            .map_or(0, |it| it.diagnostics().iter().filter(|found| found.severity == Severity::Error).count())
    };
    let before = if translation.has_semantics { errors(&translation.text) } else { 0 };
    if before == 0 {
        return;
    }
    let parse_only = translation.as_parse_only();
    if errors(&parse_only) < before {
        translation.text = parse_only;
        translation
            .notes
            .push("generation could not be proved to end, so the grammar is declared `parse-only.`".into());
    }
}
