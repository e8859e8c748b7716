//! Checks a grammar again and again, compiling only what an edit has changed.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::analysis::Analysis;
use crate::checks::WordIndex;
use crate::checks::diagnostics;
use crate::checks::findings::ProofCache;
use crate::compile::Compilation;
use crate::compile::compile_all;
use crate::compile::vfg::{Library, Schema, Uses};
use crate::source::{FileId, Files, Held, KeyIndex, Loaded, Memory, ReadError, Sorts, load};

/// Symbols of deleted text stay in the signature. It is made anew once this many declarations, and as
/// many again as the grammar has, have gone since it was made.
const STALE_DECLARATIONS: usize = 5000;

/// Checks the grammar with one root file. It keeps its last analysis, and nothing older.
pub struct Checker {
    root: PathBuf,
    last: Option<Arc<Analysis>>,
    proof_cache: ProofCache,
    spelling: WordIndex,
    /// Declarations that have gone since the signature was made.
    churn: usize,
}

/// Checks a grammar once. The error is that of the root file; those of imports are diagnostics.
pub fn check(root: impl AsRef<Path>, files: &dyn Files) -> Result<Arc<Analysis>, ReadError> {
    Checker::new(root.as_ref()).check(files)
}

/// Checks a grammar that is one text.
///
/// # Panics
///
/// If the text is longer than a file may be.
pub fn check_text(text: &str) -> Arc<Analysis> {
    check("grammar.vfg", &Memory::default().with("grammar.vfg", text)).expect("the text is too long")
}

impl Checker {
    pub fn new(root: impl Into<PathBuf>) -> Checker {
        Checker {
            root: root.into(),
            last: None,
            proof_cache: ProofCache::default(),
            spelling: WordIndex::default(),
            churn: 0,
        }
    }

    /// Reads all files anew. The result is always that of a fresh checker.
    pub fn check(&mut self, files: &dyn Files) -> Result<Arc<Analysis>, ReadError> {
        let loaded = load(&self.root, files, self.last.as_ref().map_or(&[], |last| last.files()))?;
        // Taken out, so that a panic leaves no half-updated cache behind.
        let (last, mut proof_cache) = (self.last.take(), std::mem::take(&mut self.proof_cache));
        let mut spelling = std::mem::take(&mut self.spelling);
        let analysis = match last {
            Some(last) if last.loaded == loaded => last,
            last => {
                let last = last.filter(|last| self.churn <= STALE_DECLARATIONS + last.keys.count());
                let analysis = analyse(loaded, last.as_ref().map(|last| &last.compilation));
                if !last.as_ref().is_some_and(|last| last.schema.agrees_with(&analysis.schema)) {
                    proof_cache = ProofCache::default();
                }
                self.churn = last.map_or(0, |last| churn(&last, &analysis, self.churn));
                let proofs = proof_cache.check(&analysis);
                spelling.update(&analysis);
                let diagnostics = diagnostics(&analysis, proofs, &mut spelling);
                Arc::new(Analysis { compilation: analysis, diagnostics })
            }
        };
        (self.last, self.proof_cache, self.spelling) = (Some(analysis.clone()), proof_cache, spelling);
        Ok(analysis)
    }
}

fn churn(last: &Compilation, next: &Compilation, so_far: usize) -> usize {
    if !Arc::ptr_eq(&last.schema.vocabulary, &next.schema.vocabulary) {
        return 0;
    }
    so_far + last.keys.count() - last.keys.shared_with(&next.keys)
}

/// All of an analysis but its diagnostics.
fn analyse(loaded: Loaded, last: Option<&Compilation>) -> Compilation {
    let files = || loaded.files.iter().zip((0..).map(FileId));
    let held = |sort| -> Vec<Held> {
        files().flat_map(|(file, id)| file.declarations_of(id, sort).map(|decl| file.hold(decl.id))).collect()
    };
    let (for_schema, for_library) = (held(Sorts::SCHEMA), held(Sorts::LIBRARY));
    let schema = match last {
        Some(last) if last.schema.declarations == for_schema => last.schema.clone(),
        _ => Arc::new(Schema::new(for_schema, last.map(|last| &*last.schema))),
    };
    let last = last.filter(|last| last.schema.agrees_with(&schema));
    let (library, changed) = library(for_library, &schema, last);
    let (batches, last_straw) = compile_all(&loaded.files, &schema, &library, last, changed);
    Compilation {
        keys: KeyIndex::new(&loaded.files),
        loaded,
        schema,
        library,
        batches,
        last_straw,
        without_entries: Default::default(),
        grammar: Default::default(),
        names: Default::default(),
        is_complete: Default::default(),
    }
}

/// The library, and what has changed in it.
fn library(declarations: Vec<Held>, schema: &Schema, last: Option<&Compilation>) -> (Arc<Library>, Uses) {
    match last.map(|last| &last.library) {
        Some(old) if old.declarations == declarations => (old.clone(), Uses::default()),
        old => {
            let library = Library::new(declarations, schema);
            let changed = old.map(|old| library.changes_since(old)).unwrap_or_default();
            (Arc::new(library), changed)
        }
    }
}
