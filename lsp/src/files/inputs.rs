//! All that the editor has told the server.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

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
