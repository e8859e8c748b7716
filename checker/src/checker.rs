//! Checks a grammar again and again, compiling only what an edit has changed.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_engine::Grammar;

use crate::checks::proof::Prover;
use crate::compile::{Unit, compile};
use crate::imports::{Loaded, load};
use crate::library::{Library, Uses};
use crate::limits::MAX_GRAMMAR_SIZE;
use crate::schema::Schema;
use crate::source::{Held, Key, Sorts};
use crate::{Analysis, DeclId, File, FileId, Files, Memory, ReadError, report};

/// Symbols of deleted text stay in the signature. It is made anew once this many declarations, and as
/// many again as the grammar has, have gone since it was made.
const STALE_DECLARATIONS: usize = 5000;

/// Checks the grammar with one root file. It keeps its last analysis, and nothing older.
pub struct Checker {
    root: PathBuf,
    last: Option<Arc<Analysis>>,
    prover: Prover,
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
        Checker { root: root.into(), last: None, prover: Prover::default(), churn: 0 }
    }

    /// Reads all files anew. The result is always that of a fresh checker.
    pub fn check(&mut self, files: &dyn Files) -> Result<Arc<Analysis>, ReadError> {
        let loaded = load(&self.root, files, self.last.as_ref().map_or(&[], |last| last.files()))?;
        // Taken out, so that a panic leaves no half-updated cache behind.
        let (last, mut prover) = (self.last.take(), std::mem::take(&mut self.prover));
        let analysis = match last {
            Some(last) if last.loaded == loaded => last,
            last => {
                let last = last.filter(|last| self.churn <= STALE_DECLARATIONS + last.ids.len());
                let mut analysis = analyse(loaded, last.as_deref());
                if !last.as_ref().is_some_and(|last| last.schema.agrees_with(&analysis.schema)) {
                    prover = Prover::default();
                }
                self.churn = last.map_or(0, |last| churn(&last, &analysis, self.churn));
                let proofs = prover.check(&analysis);
                analysis.diagnostics = report::diagnostics(&analysis, proofs);
                Arc::new(analysis)
            }
        };
        (self.last, self.prover) = (Some(analysis.clone()), prover);
        Ok(analysis)
    }
}

fn churn(last: &Analysis, next: &Analysis, so_far: usize) -> usize {
    if !Arc::ptr_eq(&last.schema.vocabulary, &next.schema.vocabulary) {
        return 0;
    }
    so_far + last.ids.keys().filter(|key| !next.ids.contains_key(key)).count()
}

/// All of an analysis but its diagnostics.
fn analyse(loaded: Loaded, last: Option<&Analysis>) -> Analysis {
    let files = || loaded.files.iter().zip((0..).map(FileId));
    let held = |sort| -> Vec<Held> {
        files().flat_map(|(file, id)| file.declarations_of(id, sort).map(|decl| file.hold(decl.id))).collect()
    };
    let (for_schema, for_library) = (held(Sorts::SCHEMA), held(Sorts::LIBRARY));
    let mut ids = FxHashMap::default();
    files().for_each(|(file, id)| ids.extend(file.keys(id)));
    let schema = match last {
        Some(last) if last.schema.declarations == for_schema => last.schema.clone(),
        _ => Arc::new(Schema::new(for_schema, last.map(|last| &*last.schema))),
    };
    let last = last.filter(|last| last.schema.agrees_with(&schema));
    let (library, changed) = library(for_library, &schema, last);
    let (units, last_straw) = units(&loaded, &schema, &library, |key| {
        last?.unit(*last?.ids.get(&key)?).filter(|unit| !unit.uses.meets(changed)).cloned()
    });
    let grammar = Arc::new(grammar(&schema, &library, &units));
    Analysis {
        loaded,
        ids,
        schema,
        library,
        units,
        last_straw,
        grammar,
        diagnostics: Vec::new(),
        names: Default::default(),
        is_complete: Default::default(),
    }
}

/// The library, and what has changed in it.
fn library(declarations: Vec<Held>, schema: &Schema, last: Option<&Analysis>) -> (Arc<Library>, Uses) {
    match last.map(|last| &last.library) {
        Some(old) if old.declarations == declarations => (old.clone(), Uses::default()),
        old => {
            let library = Library::new(declarations, schema);
            let changed = old.map(|old| library.changes_since(old)).unwrap_or_default();
            (Arc::new(library), changed)
        }
    }
}

pub(crate) type Units = Vec<Vec<Option<Arc<Unit>>>>;

/// The unit of each declaration of each file, and the declaration that made the grammar too large.
fn units(
    loaded: &Loaded,
    schema: &Schema,
    library: &Library,
    cached: impl Fn(Key) -> Option<Arc<Unit>>,
) -> (Units, Option<Key>) {
    let (mut weight, mut last_straw) = (library.weight, library.last_straw);
    let mut unit = |file: &File, key: Key, id: DeclId| {
        if last_straw.is_some() || library.units.contains_key(&key) {
            return library.units.get(&key).cloned();
        }
        let unit = cached(key).or_else(|| {
            let decl = file.declaration(id).ast;
            let is_compiled_alone =
                ![Sorts::IMPORT, Sorts::SCHEMA, Sorts::LIBRARY].contains(&Sorts::of(decl));
            is_compiled_alone.then(|| Arc::new(compile(decl, key, schema, library)))
        })?;
        weight += unit.weight;
        last_straw = (weight > MAX_GRAMMAR_SIZE).then_some(key);
        Some(unit)
    };
    let files = loaded.files.iter().zip((0..).map(FileId));
    let units =
        files.map(|(file, id)| file.keys(id).map(|(key, id)| unit(file, key, id)).collect()).collect();
    (units, last_straw)
}

fn grammar(schema: &Schema, library: &Library, units: &Units) -> Grammar {
    let mut grammar = Grammar::new(schema.vocabulary.signature.clone());
    for compiled in units.iter().flatten().flatten().filter_map(|unit| unit.compiled.as_ref()) {
        grammar.entries.extend_from_slice(&compiled.entries);
        grammar.rules.extend_from_slice(&compiled.rules);
        grammar.starts.extend_from_slice(&compiled.starts);
        grammar.orders.extend_from_slice(&compiled.orders);
    }
    grammar.relations = library.compiled.as_slice().into();
    grammar.head_paths = schema.paths.head.clone();
    grammar.valence_paths = schema.paths.valence.clone();
    grammar.semantics_path = schema.paths.semantics.clone();
    grammar
}
