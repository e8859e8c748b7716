//! Keeps a checker for each grammar that an open file is part of.

mod buffer;
mod checked;
mod document;
mod imports;
mod inputs;
mod scan;
mod survey;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use vorfeld_checker::Checker;

pub(crate) use self::buffer::Buffer;
pub(crate) use self::checked::{Agenda, Checked};
pub(crate) use self::document::{Document, View};
use self::imports::ImportGraph;
pub(crate) use self::inputs::{FileKey, Inputs, Overlay};
pub(crate) use self::survey::importable;
use crate::fault;

/// How many grammars without an open file are kept, for the next request about the same closed file.
const SPARE_GRAMMARS: usize = 4;

#[derive(Default)]
pub(crate) struct Workspace {
    graph: ImportGraph,
    grammars: Grammars,
    /// The revision of the inputs at the last overview.
    overviewed: u64,
}

/// Why a file could not be checked.
#[derive(Clone, Debug)]
pub(crate) enum Trouble {
    Unreadable(String),
    Internal(String),
}

/// All files of all grammars that have an open file.
#[derive(Default)]
pub(crate) struct Overview {
    /// Open ones first.
    pub(crate) documents: Vec<Document>,
    pub(crate) troubles: Vec<(PathBuf, Trouble)>,
}

impl Workspace {
    pub(crate) fn overview(&mut self, inputs: &Inputs) -> Overview {
        let files = self.look(inputs);
        self.overviewed = inputs.revision;
        let mut overview = Overview::default();
        let mut grammars = BTreeMap::new();
        for path in inputs.buffers.keys() {
            match self.grammars.holding(path, &self.graph, inputs, &files, &mut grammars) {
                Ok(document) => overview.documents.push(document),
                Err(trouble) => overview.troubles.push((path.clone(), trouble)),
            }
        }
        self.grammars.watch(grammars.keys().cloned().collect());
        let grammars: Vec<Arc<Checked>> = grammars.into_values().flatten().collect();
        let keys = grammars.iter().flat_map(|each| each.analysis.file_ids().map(|file| each.key(file)));
        let closed: BTreeSet<&FileKey> = keys.filter(|key| files.buffer(key).is_none()).collect();
        overview.documents.extend(closed.into_iter().filter_map(|key| Document::new(key, &grammars, &files)));
        overview
    }

    /// The file need not be open.
    pub(crate) fn document(&mut self, inputs: &Inputs, path: &Path) -> Result<Document, Trouble> {
        let files = self.look(inputs);
        self.grammars.holding(path, &self.graph, inputs, &files, &mut BTreeMap::new())
    }

    /// All grammars that a name in this file could reach, or without a file all in the workspace.
    pub(crate) fn grammars(&mut self, inputs: &Inputs, around: Option<&Path>) -> Vec<Arc<Checked>> {
        let files = self.look(inputs);
        let roots = match around {
            Some(path) => self.graph.roots_around(&FileKey::of(path), &files),
            None => self.graph.all_roots(&files),
        };
        roots.into_iter().filter_map(|root| self.grammars.check(root, inputs, &files).ok()).collect()
    }

    /// Whether the last overview was of these inputs, but a file has since been found changed on disk.
    pub(crate) fn overview_is_stale(&self, inputs: &Inputs) -> bool {
        self.overviewed == inputs.revision && self.grammars.is_stale
    }

    fn look<'a>(&mut self, inputs: &'a Inputs) -> Overlay<'a> {
        let files = Overlay::new(inputs);
        self.graph.update(inputs, &files);
        files
    }
}

#[derive(Default)]
struct Grammars {
    /// The most recently used last.
    kept: Vec<Kept>,
    /// The roots of the last overview.
    watched: BTreeSet<PathBuf>,
    is_stale: bool,
}

struct Kept {
    root: PathBuf,
    checker: Checker,
    checked: Arc<Checked>,
}

/// The grammars that have been checked for one answer, by their roots.
type Round = BTreeMap<PathBuf, Result<Arc<Checked>, Trouble>>;

impl Grammars {
    fn holding(
        &mut self,
        path: &Path,
        graph: &ImportGraph,
        inputs: &Inputs,
        files: &Overlay,
        round: &mut Round,
    ) -> Result<Document, Trouble> {
        let key = FileKey::of(path);
        let mut check =
            |root: &Path| round.entry(root.into()).or_insert_with(|| self.check(root, inputs, files)).clone();
        let grammars: Vec<_> = graph.roots_of(&key, files).into_iter().flat_map(&mut check).collect();
        match Document::new(&key, &grammars, files) {
            Some(document) => Ok(document),
            // It is not in the workspace, or its importer has changed unnoticed.
            None => Document::new(&key, &[check(path)?], files).ok_or_else(|| {
                Trouble::Unreadable(format!("{} was moved while it was read.", path.display()))
            }),
        }
    }

    fn check(&mut self, root: &Path, inputs: &Inputs, files: &Overlay) -> Result<Arc<Checked>, Trouble> {
        let kept = self.kept.iter().position(|kept| kept.root == root).map(|index| self.kept.remove(index));
        let (mut checker, last) = match kept {
            Some(kept) => (kept.checker, Some(kept.checked)),
            None => (Checker::new(root), None),
        };
        let analysis = fault::contain(|| {
            let analysis = checker.check(files)?;
            fault::provoke("check", &analysis.files()[0].text);
            Ok(analysis)
        });
        let analysis =
            analysis.map_err(Trouble::Internal)?.map_err(|error: vorfeld_checker::ReadError| {
                Trouble::Unreadable(format!("Cannot read {}: {error}.", root.display()))
            })?;
        let limits = inputs.settings.limits;
        let same = last.filter(|last| Arc::ptr_eq(&last.analysis, &analysis) && last.limits == limits);
        self.is_stale |= same.is_none() && self.watched.contains(root);
        let checked = same.unwrap_or_else(|| Arc::new(Checked::new(analysis, limits)));
        self.kept.push(Kept { root: root.into(), checker, checked: checked.clone() });
        Ok(checked)
    }

    fn watch(&mut self, roots: BTreeSet<PathBuf>) {
        let spares = self.kept.iter().filter(|kept| !roots.contains(&kept.root)).count();
        let mut surplus = spares.saturating_sub(SPARE_GRAMMARS);
        self.kept.retain(|kept| {
            let is_dropped = surplus > 0 && !roots.contains(&kept.root);
            surplus -= usize::from(is_dropped);
            !is_dropped
        });
        (self.watched, self.is_stale) = (roots, false);
    }
}
