//! Checks a grammar after each edit, and does only the work that the edit makes necessary.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::Analysis;
use crate::checks::findings::ProofCache;
use crate::checks::{TdlSummaries, WordIndex, collect, collect_tdl};
use crate::compile::{Compilation, Schema};
use crate::source::{Files, Memory, ReadError, Sources};

/// Checks the grammar with one root file.
pub struct Checker {
    root: PathBuf,
    caches: Caches,
}

/// What is kept from one check to the next.
#[derive(Default)]
struct Caches {
    /// The result of the last check that finished.
    last: Option<Arc<Analysis>>,
    /// What has been compiled since then, by checks that were cancelled.
    interrupted: Option<Compilation>,
    proof: ProofCache,
    /// The schema for which the cached proof holds.
    proved_schema: Option<Arc<Schema>>,
    words: WordIndex,
    summaries: TdlSummaries,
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
        Checker { root: root.into(), caches: Caches::default() }
    }

    /// Reads all files again and checks them. The result is always the same as that of a new checker.
    pub fn check(&mut self, files: &dyn Files) -> Result<Arc<Analysis>, ReadError> {
        let sources = Sources::load(&self.root, files, self.caches.last.as_ref().map(|last| last.sources()))?;
        self.check_sources(&sources, &AtomicBool::new(false)).ok_or(ReadError::Cancelled)
    }

    /// Checks files that are already loaded. It gives None soon after `cancel` is set, from any thread. What it
    /// has compiled by then is not lost: the next check goes on from there.
    pub fn check_sources(&mut self, sources: &Arc<Sources>, cancel: &AtomicBool) -> Option<Arc<Analysis>> {
        // Taken out, so that a panic leaves no half-updated cache behind.
        let mut caches = std::mem::take(&mut self.caches);
        let analysis = caches.check(sources, cancel);
        self.caches = caches;
        analysis
    }
}

impl Caches {
    fn check(&mut self, sources: &Arc<Sources>, cancel: &AtomicBool) -> Option<Arc<Analysis>> {
        if let Some(last) = self.last.as_ref().filter(|last| Arc::ptr_eq(last.sources(), sources)) {
            return Some(last.clone());
        }
        // What was compiled for other types may lack most entries, where `last` has all.
        self.interrupted.take_if(|interrupted| interrupted.vfg_types() != sources.vfg_types());
        let earlier = self.interrupted.as_ref().or(self.last.as_ref().map(|last| &last.compilation));
        let compilation = Compilation::new(sources, earlier, cancel)?;
        let compilation = self.interrupted.insert(compilation);
        if compilation.is_unfinished() {
            return None;
        }

        let schema = &compilation.schema;
        let proved = self.proved_schema.replace(schema.clone());
        match proved.filter(|old| old.agrees_with(schema) && old.is_parse_only == schema.is_parse_only) {
            Some(old) if Arc::ptr_eq(&old.vocabulary, &schema.vocabulary) => {}
            Some(_) => self.proof.forget_types(),
            None => self.proof = ProofCache::default(),
        }
        let (of_proof, unproved) = match compilation.is_tdl() {
            true => Default::default(),
            false => self.proof.check(compilation, cancel)?,
        };
        self.words.update(compilation);
        let diagnostics = match compilation.tdl.as_ref().zip(compilation.compiled_tdl.as_ref()) {
            Some((tdl, compiled)) => collect_tdl(compilation, (tdl, compiled), &mut self.summaries),
            None => collect(compilation, of_proof, &mut self.words, cancel)?,
        };
        let analysis = Arc::new(Analysis {
            compilation: self.interrupted.take()?,
            diagnostics,
            slow_diagnostics: Default::default(),
            unproved,
        });
        Some(self.last.insert(analysis).clone())
    }
}
