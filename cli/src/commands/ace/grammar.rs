//! The grammar after `-g`, and the file that `-G` writes in place of ACE's compiled image.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use vorfeld_checker::Analysis;
use vorfeld_syntax::Encoding;

use crate::files::{self, unreadable};
use crate::output::{Failure, Result, Status};

/// The first line of such a file. The second is the path of the settings file.
const IMAGE_HEADING: &str = "This file stands for a grammar in vorfeld-ace, which reads it from:";

/// The checked grammar, and its settings file.
pub fn load(path: &Path) -> Result<(Arc<Analysis>, PathBuf)> {
    let (path, mut start) = (files::root_file(path), Vec::new());
    File::open(&path)
        .and_then(|file| file.take(8192).read_to_end(&mut start))
        .map_err(|why| unreadable(&path, why))?;
    let settings = match String::from_utf8_lossy(&start).strip_prefix(IMAGE_HEADING) {
        Some(settings) => PathBuf::from(settings.trim_matches(['\r', '\n'])),
        None => path,
    };
    let is_tdl = settings.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("tdl"));
    match is_tdl.then(|| files::load(&settings)).transpose()? {
        Some(analysis) if analysis.is_tdl() => Ok((analysis, settings)),
        _ => Err(Failure::new(format!(
            "{} is no settings file of a TDL grammar; give its config.tdl, since ACE's compiled images cannot be read",
            settings.display()
        ))),
    }
}

pub fn write_image(analysis: &Analysis, settings: &Path, image: &Path) -> Result {
    let whole = settings.canonicalize().map_err(|why| unreadable(settings, why))?;
    let target = image.canonicalize().ok();
    if target.is_some() && analysis.files().iter().any(|file| file.path.canonicalize().ok() == target) {
        return Err(Failure::new(format!(
            "{} is a file of the grammar, so -G leaves it alone",
            image.display()
        )));
    }
    if analysis.has_errors() {
        return Ok(Status::Faults);
    }
    files::write(image, &format!("{IMAGE_HEADING}\n{}\n", whole.display()), Encoding::default())?;
    Ok(Status::Fine)
}
