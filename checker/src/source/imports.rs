//! Follows imports from the root file.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_syntax::ast::DeclKind;
use vorfeld_syntax::limits::MAX_FILE_BYTES;
use vorfeld_syntax::nfc;

use crate::checks::{import_not_found, limit};
use crate::diagnostic::Diagnostic;
use crate::limits::MAX_IMPORT_DEPTH;
use crate::source::{DeclId, File, FileId, Files, ReadError, Sorts, normalize};

/// The files of one grammar, the root first.
#[derive(Debug, Default)]
pub(crate) struct Loaded {
    pub(crate) files: Vec<Arc<File>>,
    pub(crate) targets: FxHashMap<DeclId, FileId>,
    pub(crate) missing: Vec<PathBuf>,
    pub(crate) diagnostics: Vec<Diagnostic>,
}

impl PartialEq for Loaded {
    fn eq(&self, other: &Loaded) -> bool {
        self.files.iter().map(Arc::as_ptr).eq(other.files.iter().map(Arc::as_ptr))
            && (&self.targets, &self.missing, &self.diagnostics)
                == (&other.targets, &other.missing, &other.diagnostics)
    }
}

/// Reads each file once, however often and by whatever path it is named; so cycles are harmless.
pub(crate) fn load(root: &Path, files: &dyn Files, previous: &[Arc<File>]) -> Result<Loaded, ReadError> {
    let previous: FxHashMap<&Path, &Arc<File>> = previous.iter().map(|file| (&*file.path, file)).collect();
    let read = |path: &Path| {
        let source = files.read(path)?;
        if source.text.len() > MAX_FILE_BYTES {
            return Err(ReadError::TooLarge);
        }
        Ok(match previous.get(path) {
            Some(&old)
                if old.text == source.text
                    && (old.encoding, old.guessed) == (source.encoding, source.guessed) =>
            {
                old.clone()
            }
            old => Arc::new(File::new(path.into(), source, old.map(|old| &***old))),
        })
    };
    let mut loaded = Loaded { files: vec![read(root)?], ..Loaded::default() };
    let mut known = FxHashMap::from_iter([(files.identity(root), FileId(0))]);
    // Breadth first, so that a file's depth is that of its shortest chain of imports.
    let mut queue = VecDeque::from([(FileId(0), 1)]);
    while let Some((id, depth)) = queue.pop_front() {
        let file = loaded.files[id.0 as usize].clone();
        for decl in file.declarations_of(id, Sorts::IMPORT) {
            let DeclKind::Import(name) = &decl.ast.kind else { continue };
            let place = decl.place(name.span);
            let (path, identity) = resolve(&file.path, &name.text, files);
            if let Some(&target) = known.get(&identity) {
                loaded.targets.insert(decl.id, target);
                continue;
            }
            if depth == MAX_IMPORT_DEPTH {
                loaded.diagnostics.push(limit::import_depth(place));
                loaded.missing.push(path);
                continue;
            }
            match read(&path) {
                Ok(imported) => {
                    let target = FileId(loaded.files.len() as u32);
                    loaded.files.push(imported);
                    known.insert(identity, target);
                    loaded.targets.insert(decl.id, target);
                    queue.push_back((target, depth + 1));
                }
                Err(error) => {
                    if !decl.ast.broken {
                        loaded
                            .diagnostics
                            .push(import_not_found::report(place, &name.text, &path, &error, files));
                    }
                    loaded.missing.push(path);
                }
            }
        }
    }
    Ok(loaded)
}

/// The path that an import names, as short as it can be written, and that file's identity.
fn resolve(importer: &Path, written: &str, files: &dyn Files) -> (PathBuf, PathBuf) {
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
    // After a symbolic link, `..` does not lead back.
    let is_same = short == joined || files.identity(&short) == identity;
    (if is_same { short } else { identity.clone() }, identity)
}
