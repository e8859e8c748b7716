//! Which file imports which, known without checking any of them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use rustc_hash::FxBuildHasher;
use vorfeld_checker::{Files, Language, ReadError, resolve_import};

use super::version::{Version, read};
use super::{Buffer, FileKey, Found, Overlay, configs};
use crate::tdl;
use crate::vfg::scan::Scan;

/// The open files, the files that a search has found, and all that these import.
#[derive(Default)]
pub(crate) struct ImportGraph {
    nodes: BTreeMap<FileKey, Node>,
    importers: BTreeMap<FileKey, Vec<FileKey>>,
    /// The settings files that make a DELPH-IN grammar, each with its test suites.
    configs: BTreeMap<FileKey, Vec<PathBuf>>,
    found: Arc<Found>,
}

#[derive(Clone)]
struct Node {
    path: PathBuf,
    content: Arc<Content>,
    imports: Vec<(FileKey, PathBuf)>,
}

/// What is known of one version of a file.
struct Content {
    version: Version,
    /// The imported paths, as they are written.
    imports: Vec<String>,
    stands_alone: OnceLock<bool>,
    /// Whether it is a settings file with `grammar-top`.
    names_top: bool,
    /// Only for an open file, to be updated after the next edit.
    scan: Option<Scan>,
    /// Only for a file on disk: a hash of its text, or why it cannot be read.
    hash: Option<Result<u64, ReadError>>,
}

impl ImportGraph {
    /// The graph for the files as they are now on disk. Only those that differ from this graph's are read.
    pub(crate) fn reread(&self, found: Arc<Found>, files: &Overlay) -> ImportGraph {
        // An open file keeps the path under which the editor knows it.
        self.build(files.open_files().chain(with_keys(&found)).collect(), found, files, true)
    }

    /// Like [`ImportGraph::reread`], but a file that is open through a link imports from its real folder.
    pub(crate) fn reread_by_real_paths(&self, found: Arc<Found>, files: &Overlay) -> ImportGraph {
        self.build(with_keys(&found).chain(files.open_files()).collect(), found, files, true)
    }

    /// The graph after edits to buffers. The disk is read only for files that are newly imported.
    pub(crate) fn edited(&self, files: &Overlay) -> ImportGraph {
        let known = self.nodes.iter().map(|(key, node)| (key.clone(), node.path.clone()));
        self.build(files.open_files().chain(known).collect(), self.found(), files, false)
    }

    fn build(
        &self,
        mut queue: VecDeque<(FileKey, PathBuf)>,
        found: Arc<Found>,
        files: &Overlay,
        rereads: bool,
    ) -> ImportGraph {
        let mut graph = ImportGraph { found, ..ImportGraph::default() };
        while let Some((key, path)) = queue.pop_front() {
            if graph.nodes.contains_key(&key) {
                continue;
            }
            let (old, buffer) = (self.nodes.get(&key), files.buffer(&key));
            let is_kept = |old: &&Node| {
                let is_unedited =
                    |buffer: &Buffer| old.content.version.still_holds(Version::Open(buffer.id()));
                !rereads && old.path == path && buffer.is_none_or(is_unedited)
            };
            let Some(node) = old.filter(is_kept).cloned().or_else(|| Node::read(path, buffer, old, files))
            else {
                continue;
            };
            for (imported, path) in &node.imports {
                graph.importers.entry(imported.clone()).or_default().push(key.clone());
                queue.push_back((imported.clone(), path.clone()));
            }
            graph.nodes.insert(key, node);
        }
        graph.find_configs(files);
        graph
    }

    /// No settings file names its test suites, so they are joined to it here.
    fn find_configs(&mut self, files: &Overlay) {
        let tops = self.nodes.iter().filter(|(_, node)| node.content.names_top);
        let keys: BTreeSet<FileKey> = tops.flat_map(|(key, _)| self.above(key)).cloned().collect();
        let paths: Vec<&Path> = keys.iter().map(|key| &*self.nodes[key].path).collect();
        let mut suites = vec![Vec::new(); keys.len()];
        let is_suite = |node: &Node| !keys.is_empty() && files.inputs.language(&node.path) == Language::Suite;
        for (suite, node) in self.nodes.iter().filter(|(_, node)| is_suite(node)) {
            let owners = keys.iter().zip(&mut suites).zip(configs::owners(&paths, &node.path));
            for ((config, suites), _) in owners.filter(|(_, is_owner)| *is_owner) {
                self.importers.entry(suite.clone()).or_default().push(config.clone());
                suites.push(node.path.clone());
            }
        }
        self.configs = keys.into_iter().zip(suites).collect();
    }

    /// The test suites of the grammar with this root. None unless that is the settings file of a DELPH-IN grammar.
    pub(crate) fn suites_of(&self, root: &Path) -> Option<&[PathBuf]> {
        self.configs.get(&FileKey::of(root)).map(Vec::as_slice)
    }

    pub(crate) fn found(&self) -> Arc<Found> {
        self.found.clone()
    }

    /// Whether a file has come, gone or been written between an `earlier` graph and this one.
    pub(crate) fn differs_on_disk(&self, earlier: &ImportGraph) -> bool {
        let is_same = |((key, new), (old_key, old)): ((&FileKey, &Node), (&FileKey, &Node))| {
            (key, &new.imports, &new.content.hash) == (old_key, &old.imports, &old.content.hash)
                && new.content.version.stamp() == old.content.version.stamp()
        };
        self.nodes.len() != earlier.nodes.len() || !self.nodes.iter().zip(&earlier.nodes).all(is_same)
    }

    /// Why there may be importers that are not in the graph, each as a clause for a message.
    pub(crate) fn gaps(&self) -> Vec<String> {
        let unreadable = self.nodes.iter().filter_map(|(key, Node { path, content, .. })| {
            let error = content.hash.as_ref()?.as_ref().err().filter(|&error| *error != ReadError::Folder)?;
            let matters = self.importers.contains_key(key)
                || self.found.within.iter().any(|folder| path.starts_with(folder));
            matters.then(|| format!("{} cannot be read ({error})", path.display()))
        });
        self.found.gaps.iter().cloned().chain(unreadable).collect()
    }

    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.nodes.values().map(|node| &*node.path)
    }

    pub(crate) fn is_vfg(&self, path: &Path, files: &Overlay) -> bool {
        files.inputs.language(path) == Language::Vfg
            && !self.above(&FileKey::of(path)).iter().any(|key| self.configs.contains_key(key))
    }

    /// The root files of the grammars that a file is part of. There are none if the file is not in the graph.
    ///
    /// Of several settings files, only one is given: they are variants of one grammar, which may be large.
    pub(crate) fn roots_of(&self, file: &FileKey, files: &Overlay) -> Vec<&Path> {
        let Some(node) = self.nodes.get(file) else { return Vec::new() };
        let above = self.above(file);
        let configs =
            above.iter().filter(|key| self.configs.contains_key(key)).map(|key| &*self.nodes[key].path);
        match configs::choose(configs, &node.path, &files.inputs.settings.tdl.configs) {
            Some(config) => vec![config],
            None => self.roots_among(above, files),
        }
    }

    /// The root files of all grammars that share files with this one's, however indirectly.
    pub(crate) fn roots_around(&self, file: &FileKey, files: &Overlay) -> Vec<&Path> {
        self.roots_among(reach(file, |key| self.importers_of(key).chain(self.imports_of(key))), files)
    }

    fn roots_among(&self, keys: BTreeSet<&FileKey>, files: &Overlay) -> Vec<&Path> {
        let nodes = keys.into_iter().filter_map(|key| self.nodes.get_key_value(key));
        nodes
            .filter(|(key, node)| {
                self.is_top(key) || self.configs.contains_key(key) || node.stands_alone(files)
            })
            .map(|(_, node)| &*node.path)
            .collect()
    }

    /// Whether nothing imports it. Among files that are imported only by each other, the first counts as the top.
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

/// The files with their keys. Links come last, so that a file gets its real path where both were found.
fn with_keys(found: &Found) -> impl Iterator<Item = (FileKey, PathBuf)> + use<> {
    let mut files: Vec<_> = found.files.iter().map(|path| (FileKey::of(path), path.clone())).collect();
    files.sort_by_cached_key(|(_, path)| path.is_symlink());
    files.into_iter()
}

impl Node {
    /// None if there is no such file.
    fn read(path: PathBuf, buffer: Option<&Buffer>, old: Option<&Node>, files: &Overlay) -> Option<Node> {
        let version = Version::of(&path, buffer).ok()?;
        let content = match old.map(|old| &old.content) {
            Some(old) if old.version.still_holds(version) => old.clone(),
            old => Arc::new(Content::read(
                &path,
                files.inputs.language(&path),
                buffer,
                version,
                old.map(|old| &**old),
            )),
        };
        let imports = content.imports.iter().map(|written| resolve_import(&path, written, files));
        let imports = imports.map(|path| (FileKey::of(&path), path)).collect();
        Some(Node { path, content, imports })
    }

    fn stands_alone(&self, files: &Overlay) -> bool {
        *self.content.stands_alone.get_or_init(|| match &self.content.scan {
            Some(scan) => scan.stands_alone(),
            None => files.read(&self.path).is_ok_and(|source| Scan::new(source.text).stands_alone()),
        })
    }
}

impl Content {
    fn read(
        path: &Path,
        language: Language,
        buffer: Option<&Buffer>,
        version: Version,
        old: Option<&Content>,
    ) -> Content {
        let text = read(path, language, buffer).map(|source| source.text);
        let hash = buffer.is_none().then(|| text.clone().map(|text| FxBuildHasher.hash_one(text)));
        let text = text.unwrap_or_default();
        if language != Language::Vfg {
            let tdl::scan::Scan { includes, names_top } = tdl::scan::Scan::new(language, &text);
            return Content {
                version,
                imports: includes,
                stands_alone: false.into(),
                names_top,
                scan: None,
                hash,
            };
        }
        let scan = match old {
            Some(Content { version, scan: Some(scan), .. }) => {
                let change = version.change(scan.text(), &text, buffer);
                scan.edited(text, change)
            }
            _ => Scan::new(text),
        };
        Content {
            version,
            imports: scan.imports(),
            stands_alone: OnceLock::new(),
            names_top: false,
            scan: buffer.map(|_| scan),
            hash,
        }
    }
}
