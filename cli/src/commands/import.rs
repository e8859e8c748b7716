//! `vorfeld import`: translates another tool's grammar.

use std::path::PathBuf;

use vorfeld_checker::{Disk, Files};
use vorfeld_syntax::Encoding;
use vorfeld_syntax::import::{Source, translate};

use crate::files;
use crate::output::terminal;
use crate::output::{Failure, Result, Status};

#[derive(clap::Args)]
pub struct Arguments {
    /// A .cfg, .pcfg, .fcfg, .rules or .rcg file
    file: PathBuf,
    /// The lexicon of a .rules or .rcg file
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
    let text = files::read(file)?.text;
    let words = lexicon.as_deref().map(files::read).transpose()?.map(|source| source.text);
    let extension = file.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let source = match (extension.as_str(), words.as_deref()) {
        ("cfg" | "pcfg", None) => Source::Cfg(&text),
        ("fcfg", None) => Source::Fcfg(&text),
        ("rules", lexicon) => Source::Lcfrs { rules: &text, lexicon },
        ("rcg", lexicon) => Source::Rcg { rules: &text, lexicon },
        ("cfg" | "pcfg" | "fcfg", Some(_)) => {
            return Err(Failure::new(format!(
                "a .{extension} file holds its own words, so it takes no --lexicon"
            )));
        }
        _ => {
            let file = file.display();
            return Err(Failure::new(format!(
                "cannot tell the format of {file}: its name must end in .cfg, .pcfg, .fcfg, .rules or .rcg"
            )));
        }
    };
    match translate(source) {
        Ok(translation) => {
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
