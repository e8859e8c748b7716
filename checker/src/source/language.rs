//! The kinds of file that a grammar consists of.

use std::path::Path;

/// All but the first belong to DELPH-IN grammars.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Language {
    Vfg,
    Tdl,
    /// ACE's settings. TDL may stand among them.
    Settings,
    IrregularForms,
    Vpm,
    Repp,
    /// The names of instances, with spaces or line breaks between them.
    Names,
    /// Test sentences, one on each line.
    Suite,
}

impl Language {
    /// A guess for a file that no grammar includes. In a grammar, what names a file decides.
    pub fn of_path(path: &Path) -> Language {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        match name.rsplit_once('.').map(|(_, ending)| ending) {
            Some("tdl") if name.contains("config") => Language::Settings,
            Some("tdl" | "mtr") => Language::Tdl,
            Some("tab") => Language::IrregularForms,
            Some("vpm") => Language::Vpm,
            Some("rpp") => Language::Repp,
            None if name == Language::USUAL_SUITE => Language::Suite,
            _ => Language::Vfg,
        }
    }

    /// The name that the Grammar Matrix gives the file of test sentences.
    pub(super) const USUAL_SUITE: &str = "test_sentences";
}
