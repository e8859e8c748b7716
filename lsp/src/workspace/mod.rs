//! The grammars that files belong to. Any thread may use the workspace, and each grammar has locks of its own.
//!
//! A grammar is read in two stages. [`Loaded`] is its parsed files with their names and types, and is quick to
//! get. [`Checked`] adds the compiled grammar, the diagnostics and the tests' results, and may take seconds.

mod checked;
mod document;
mod grammar;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

pub(crate) use self::checked::{Checked, TestQueue};
pub(crate) use self::document::{Document, Stage, View};
pub(crate) use self::grammar::{Failure, Grammar, GrammarId, GrammarState, Loaded};
use crate::files::{FileCache, FileKey, ImportGraph, Inputs, Overlay, Search};
use crate::panics::lock;

/// How many grammars that nothing uses are kept, for the next request about the same closed file.
const SPARE_GRAMMARS: usize = 4;

#[derive(Default)]
pub(crate) struct Workspace {
    cache: Arc<FileCache>,
    graph: Mutex<KeptGraph>,
    /// The most recently used last.
    grammars: Mutex<Vec<Arc<Grammar>>>,
}

#[derive(Default)]
struct KeptGraph {
    graph: Arc<ImportGraph>,
    /// The revisions of the inputs and of the disk that it shows.
    revisions: Option<(u64, u64)>,
}

/// The result of a thorough search for the grammars in which a name from one file may be used.
pub(crate) struct Neighbourhood {
    /// Those that hold the file, and all that share files with these, however indirectly.
    pub(crate) grammars: Vec<Arc<Loaded>>,
    /// Why there may be more, each as a clause for a message.
    pub(crate) gaps: Vec<String>,
}

impl Workspace {
    pub(crate) fn overlay(&self, inputs: Arc<Inputs>) -> Arc<Overlay> {
        Arc::new(Overlay::new(inputs, self.cache.clone()))
    }

    /// The graph for these files, or for a later state of them. `files` must not uncover a hidden buffer.
    pub(crate) fn graph(&self, files: &Overlay) -> Arc<ImportGraph> {
        let (inputs, mut kept) = (&files.inputs, lock(&self.graph));
        let graph = match kept.revisions {
            Some((revision, _)) if revision >= inputs.revision => return kept.graph.clone(),
            Some((_, disk)) if disk == inputs.disk_revision => kept.graph.edited(files),
            _ => {
                self.cache.forget_unused(|path| inputs.buffers.values().any(|buffer| buffer.path == path));
                kept.graph.reread(Arc::new(Search::Routine.run(inputs)), files)
            }
        };
        *kept =
            KeptGraph { graph: Arc::new(graph), revisions: Some((inputs.revision, inputs.disk_revision)) };
        kept.graph.clone()
    }

    /// Whether a known file, or one that is imported in vain, has changed since the graph was made. With
    /// `searches`, a new file counts too.
    pub(crate) fn disk_has_changed(&self, files: &Overlay, searches: bool) -> bool {
        let old = self.graph(files);
        let revisions = Some((files.inputs.revision, files.inputs.disk_revision));
        if lock(&self.graph).revisions != revisions {
            return false;
        }
        let found = if searches { Arc::new(Search::Routine.run(&files.inputs)) } else { old.found() };
        let new = old.reread(found, files);
        if new.differs_on_disk(&old) {
            return true;
        }
        // Files that were recent in the old graph need not be read again.
        let mut kept = lock(&self.graph);
        if Arc::ptr_eq(&kept.graph, &old) {
            kept.graph = Arc::new(new);
        }
        false
    }

    pub(crate) fn grammar(&self, id: &GrammarId) -> Arc<Grammar> {
        let mut grammars = lock(&self.grammars);
        let kept = grammars.iter().position(|grammar| grammar.id == *id).map(|index| grammars.remove(index));
        let grammar = kept.unwrap_or_else(|| Arc::new(Grammar::new(id.clone())));
        grammars.push(grammar.clone());
        let is_spare = |grammar: &Arc<Grammar>| Arc::strong_count(grammar) == 1;
        let mut surplus =
            grammars.iter().filter(|grammar| is_spare(grammar)).count().saturating_sub(SPARE_GRAMMARS);
        grammars.retain(|grammar| {
            let is_dropped = surplus > 0 && is_spare(grammar);
            surplus -= usize::from(is_dropped);
            !is_dropped
        });
        grammar
    }

    /// Loads the grammars that hold a file, which need not be open. There is at least one.
    pub(crate) fn grammars_of(
        &self,
        path: &Path,
        graph: &ImportGraph,
        files: &Overlay,
    ) -> Result<Vec<Arc<GrammarState>>, Failure> {
        let key = FileKey::of(path);
        let states = roots_of(path, graph, files).into_iter().flat_map(|id| self.grammar(&id).load(files));
        let states: Vec<_> = states.filter(|state| state.loaded.file_id(&key).is_some()).collect();
        if !states.is_empty() {
            return Ok(states);
        }
        // It is not in the workspace, or its importer has changed unnoticed.
        Ok(vec![self.grammar(&GrammarId::new(path, graph, files)).load(files)?])
    }

    /// The DELPH-IN grammars of the open files, or all that are known if no such file is open.
    pub(crate) fn tdl_grammars(&self, graph: &ImportGraph, files: &Overlay) -> Vec<Arc<Loaded>> {
        let open = files.inputs.buffers.values().map(|buffer| &*buffer.path);
        let mut paths: Vec<&Path> = open.filter(|path| !graph.is_vfg(path, files)).collect();
        if paths.is_empty() {
            paths.extend(graph.paths().filter(|path| graph.suites_of(path).is_some()));
        }
        let ids: BTreeSet<GrammarId> =
            paths.into_iter().flat_map(|path| roots_of(path, graph, files)).collect();
        ids.iter().flat_map(|id| self.grammar(id).load(files)).map(|state| state.loaded.clone()).collect()
    }

    /// Searches the disk anew, and in more places than the graph does.
    pub(crate) fn neighbourhood(&self, path: &Path, files: &Overlay) -> Result<Neighbourhood, Failure> {
        let known = lock(&self.graph).graph.clone();
        let graph = known.reread_by_real_paths(Arc::new(Search::Thorough.run(&files.inputs)), files);
        let own = self.grammars_of(path, &graph, files)?;
        let mut roots: Vec<PathBuf> = own.iter().map(|state| state.root().into()).collect();
        let mut grammars: Vec<_> = own.iter().map(|state| state.loaded.clone()).collect();
        let mut gaps = graph.gaps();
        for root in graph.roots_around(&FileKey::of(path), files) {
            if !roots.iter().any(|known| known == root) {
                roots.push(root.into());
                match self.grammar(&GrammarId::new(root, &graph, files)).load(files) {
                    Ok(state) => grammars.push(state.loaded.clone()),
                    Err(_) => gaps.push(format!("the grammar {} cannot be read", root.display())),
                }
            }
        }
        Ok(Neighbourhood { grammars, gaps })
    }
}

/// The grammars that hold a file, as far as the graph tells.
pub(crate) fn roots_of(path: &Path, graph: &ImportGraph, files: &Overlay) -> Vec<GrammarId> {
    let key = FileKey::of(path);
    // A file with several paths is read under the one that was asked about, since imports are relative to it.
    let id = |root: &Path| GrammarId::new(if FileKey::of(root) == key { path } else { root }, graph, files);
    graph.roots_of(&key, files).into_iter().map(id).collect()
}
