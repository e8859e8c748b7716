//! All that the editor has told the server.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use vorfeld_checker::Language;

use super::Buffer;
use crate::settings::Settings;

/// Cheap to clone, so that each request keeps the state in which it was made.
#[derive(Clone, Debug, Default)]
pub(crate) struct Inputs {
    /// Grows with every change.
    pub(crate) revision: u64,
    /// Grows whenever files may have come, gone or changed on disk.
    pub(crate) disk_revision: u64,
    /// By URI. One file may be open under several, each with a text of its own.
    pub(crate) buffers: BTreeMap<String, Arc<Buffer>>,
    pub(crate) folders: Vec<PathBuf>,
    pub(crate) settings: Settings,
}

impl Inputs {
    /// A file's language as far as its name tells. Only its grammar knows for sure.
    pub(crate) fn language(&self, path: &Path) -> Language {
        if self.settings.tdl.is_suite(path) { Language::Suite } else { Language::of_path(path) }
    }
}
