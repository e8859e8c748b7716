//! Follows imports from the root file.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_syntax::nfc;

use super::files::normalize;
use super::{Contents, DeclId, File, FileId, Files, Language, Place, ReadError};
use crate::limits::MAX_IMPORT_DEPTH;

/// The files of one grammar, and what became of each import.
#[derive(Debug, Default)]
pub(super) struct Imports {
    /// The root comes first.
    pub(super) files: Vec<Arc<File>>,
    pub(super) targets: FxHashMap<DeclId, FileId>,
    pub(super) missing: Vec<PathBuf>,
    pub(super) faults: Vec<ImportFault>,
}

/// Why an import was not followed.
#[derive(Debug, PartialEq)]
pub(crate) enum ImportFault {
    TooDeep(Place),
    /// A TDL file includes itself, directly or through others.
    Cycle(Place),
    /// A file of a DELPH-IN grammar cannot be read.
    NotIncluded {
        place: Place,
        path: PathBuf,
        error: ReadError,
    },
    Unreadable {
        place: Place,
        written: String,
        path: PathBuf,
        error: ReadError,
        /// The files in the same folder, one of which may have been meant.
        neighbours: Vec<String>,
    },
}

impl PartialEq for Imports {
    fn eq(&self, other: &Imports) -> bool {
        self.files.iter().map(Arc::as_ptr).eq(other.files.iter().map(Arc::as_ptr))
            && (&self.targets, &self.missing, &self.faults) == (&other.targets, &other.missing, &other.faults)
    }
}

impl Imports {
    /// Reads each file once, however often and by whatever path it is named. So cycles are harmless.
    pub(super) fn follow(
        root: &Path,
        files: &dyn Files,
        previous: &[Arc<File>],
    ) -> Result<Imports, ReadError> {
        let previous: FxHashMap<&Path, &Arc<File>> =
            previous.iter().map(|file| (&*file.path, file)).collect();
        let parse = |path: &Path| match files.is_cancelled() {
            true => Err(ReadError::Cancelled),
            false => files.parse(path, Language::Vfg, previous.get(path).copied()),
        };
        let mut imports = Imports { files: vec![parse(root)?], ..Imports::default() };
        let mut known = FxHashMap::from_iter([(files.identity(root), FileId(0))]);
        // Breadth first, so that a file's depth is that of its shortest chain of imports.
        let mut queue = VecDeque::from([(FileId(0), 1)]);
        while let Some((id, depth)) = queue.pop_front() {
            let file = imports.files[id.0 as usize].clone();
            for decl in file.declarations_of(id, Contents::IMPORT) {
                let (written, place) = decl.name().unwrap_or(("", decl.keyword()));
                let (path, identity) = resolve(&file.path, written, files);
                if let Some(&target) = known.get(&identity) {
                    imports.targets.insert(decl.id, target);
                    continue;
                }
                if depth == MAX_IMPORT_DEPTH {
                    imports.faults.push(ImportFault::TooDeep(place));
                    imports.missing.push(path);
                    continue;
                }
                match parse(&path) {
                    Ok(imported) => {
                        let target = FileId(imports.files.len() as u32);
                        imports.files.push(imported);
                        known.insert(identity, target);
                        imports.targets.insert(decl.id, target);
                        queue.push_back((target, depth + 1));
                    }
                    Err(ReadError::Cancelled) => return Err(ReadError::Cancelled),
                    Err(_) if decl.is_broken() => imports.missing.push(path),
                    Err(error) => {
                        let folder = path.parent().filter(|_| error == ReadError::NotFound);
                        let mut neighbours = folder.map(|folder| files.list(folder)).unwrap_or_default();
                        neighbours.retain(|name| name.ends_with(".vfg"));
                        neighbours.sort_unstable();
                        imports.missing.push(path.clone());
                        let written = written.to_owned();
                        imports.faults.push(ImportFault::Unreadable {
                            place,
                            written,
                            path,
                            error,
                            neighbours,
                        });
                    }
                }
            }
        }
        Ok(imports)
    }
}

/// The path of the file that `importer` gets by importing `written`.
pub fn resolve_import(importer: &Path, written: &str, files: &dyn Files) -> PathBuf {
    resolve(importer, written, files).0
}

/// The path that an import names, as short as it can be written, and that file's identity.
pub(super) fn resolve(importer: &Path, written: &str, files: &dyn Files) -> (PathBuf, PathBuf) {
    let mut joined = importer.parent().unwrap_or(Path::new("")).to_owned();
    if written.is_ascii() {
        joined.push(written);
    } else {
        // Some systems store accents in file names decomposed, and people type them either way.
        for part in Path::new(written).iter().filter_map(|part| part.to_str()) {
            let stored = files.list(&joined);
            let same = stored
                .iter()
                .find(|name| *name == part)
                .or(stored.iter().find(|name| nfc(name) == nfc(part)));
            joined.push(same.map_or(part, String::as_str));
        }
    }
    let (short, identity) = (normalize(&joined), files.identity(&joined));
    // After a symbolic link, `..` leads to the parent of its target, so the short path may name another file.
    let is_same = short == joined || files.identity(&short) == identity;
    (if is_same { short } else { identity.clone() }, identity)
}
