//! Which file imports which, known without checking any of them.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use vorfeld_checker::Files;
use vorfeld_syntax::ast::DeclKind;

use super::scan::Scan;
use super::{FileKey, Inputs, Overlay, survey};

#[derive(Default)]
pub(super) struct ImportGraph {
    nodes: BTreeMap<FileKey, Node>,
    importers: BTreeMap<FileKey, Vec<FileKey>>,
    /// The revisions of the inputs and of the disk that it shows.
    revisions: Option<(u64, u64)>,
}

struct Node {
    path: PathBuf,
    stamp: Stamp,
    imports: Vec<(FileKey, PathBuf)>,
    stands_alone: OnceCell<bool>,
    /// Kept only for an open file.
    scan: Option<Scan>,
}

/// Changes with a file's text.
#[derive(Clone, Copy, PartialEq)]
enum Stamp {
    Open(u64),
    Saved(Option<SystemTime>, u64),
}

impl ImportGraph {
    pub(super) fn update(&mut self, inputs: &Inputs, files: &Overlay) {
        let revisions = (inputs.revision, inputs.disk_revision);
        let last = self.revisions.replace(revisions);
        if last == Some(revisions) {
            return;
        }
        let disk_changed = last.is_none_or(|(_, disk)| disk != inputs.disk_revision);
        let mut old = std::mem::take(&mut self.nodes);
        let mut queue: Vec<(FileKey, PathBuf)> = match disk_changed {
            true => {
                survey::grammar_files(inputs).into_iter().map(|path| (FileKey::of(&path), path)).collect()
            }
            false => old.iter().map(|(key, node)| (key.clone(), node.path.clone())).collect(),
        };
        // Taken first, so that an open file keeps the path under which the editor knows it.
        queue.extend(files.open_files().map(|(key, path)| (key.clone(), path.to_owned())));
        queue.reverse();
        let mut next = 0;
        while let Some((key, path)) = queue.get(next).cloned() {
            next += 1;
            if self.nodes.contains_key(&key) {
                continue;
            }
            let known = old.remove(&key);
            let stamp = match (files.buffer(&key), &known) {
                (Some(buffer), _) => Some(Stamp::Open(buffer.revision)),
                (None, Some(known)) if !disk_changed => Some(known.stamp),
                (None, _) => {
                    fs::metadata(&path).ok().map(|file| Stamp::Saved(file.modified().ok(), file.len()))
                }
            };
            let Some(stamp) = stamp else { continue };
            let node = match known {
                Some(known) if known.stamp == stamp && known.path == path => known,
                known => Node::read(path, stamp, files, known.and_then(|known| known.scan)),
            };
            queue.extend(node.imports.iter().cloned());
            self.nodes.insert(key, node);
        }
        self.importers.clear();
        for (key, node) in &self.nodes {
            for (imported, _) in &node.imports {
                self.importers.entry(imported.clone()).or_default().push(key.clone());
            }
        }
    }

    /// The root files of the grammars that a file is part of. None if the file is not known.
    pub(super) fn roots_of(&self, file: &FileKey, files: &Overlay) -> Vec<&Path> {
        self.roots_among(self.above(file), files)
    }

    /// The root files of all grammars that share files with this one's, however indirectly.
    pub(super) fn roots_around(&self, file: &FileKey, files: &Overlay) -> Vec<&Path> {
        self.roots_among(reach(file, |key| self.importers_of(key).chain(self.imports_of(key))), files)
    }

    pub(super) fn all_roots(&self, files: &Overlay) -> Vec<&Path> {
        self.roots_among(self.nodes.keys().collect(), files)
    }

    fn roots_among(&self, keys: BTreeSet<&FileKey>, files: &Overlay) -> Vec<&Path> {
        let nodes = keys.into_iter().filter_map(|key| self.nodes.get_key_value(key));
        nodes
            .filter(|(key, node)| self.is_top(key) || node.stands_alone(files))
            .map(|(_, node)| &*node.path)
            .collect()
    }

    /// Whether nothing imports it. Of files that only import each other, the first stands for all.
    fn is_top(&self, file: &FileKey) -> bool {
        let above = self.above(file);
        above.len() == 1
            || (above.first() == Some(&file) && above.is_subset(&reach(file, |key| self.imports_of(key))))
    }

    /// The file, and all that import it.
    fn above<'a>(&'a self, file: &'a FileKey) -> BTreeSet<&'a FileKey> {
        reach(file, |key| self.importers_of(key))
    }

    fn importers_of<'a>(&'a self, file: &FileKey) -> impl Iterator<Item = &'a FileKey> + use<'a> {
        self.importers.get(file).into_iter().flatten()
    }

    fn imports_of<'a>(&'a self, file: &FileKey) -> impl Iterator<Item = &'a FileKey> + use<'a> {
        self.nodes.get(file).into_iter().flat_map(|node| &node.imports).map(|(key, _)| key)
    }
}

fn reach<'a, I: Iterator<Item = &'a FileKey>>(
    from: &'a FileKey,
    next: impl Fn(&'a FileKey) -> I,
) -> BTreeSet<&'a FileKey> {
    let (mut seen, mut open) = (BTreeSet::from([from]), vec![from]);
    while let Some(key) = open.pop() {
        open.extend(next(key).filter(|key| seen.insert(key)));
    }
    seen
}

impl Node {
    fn read(path: PathBuf, stamp: Stamp, files: &Overlay, previous: Option<Scan>) -> Node {
        let folder = path.parent().unwrap_or(&path);
        let scan = Scan::new(text(&path, files), previous.as_ref());
        let imports = scan.declarations_holding("import").filter_map(|kind| match kind {
            DeclKind::Import(name) => Some(folder.join(name.text)),
            _ => None,
        });
        let imports = imports.map(|path| (FileKey::of(&path), path)).collect();
        let scan = matches!(stamp, Stamp::Open(_)).then_some(scan);
        Node { path, stamp, imports, stands_alone: OnceCell::new(), scan }
    }

    /// A file with a `start` and tests of its own is a grammar, even if another one builds on it.
    fn stands_alone(&self, files: &Overlay) -> bool {
        *self.stands_alone.get_or_init(|| {
            let scan = Scan::new(text(&self.path, files), self.scan.as_ref());
            let is_test = |kind| matches!(kind, DeclKind::Test(_) | DeclKind::GenerateTest(_));
            scan.declarations_holding("start").any(|kind| matches!(kind, DeclKind::Start(_)))
                && scan.declarations_holding("test").any(is_test)
        })
    }
}

fn text(path: &Path, files: &Overlay) -> Arc<str> {
    files.read(path).map(|source| source.text).unwrap_or_default()
}
