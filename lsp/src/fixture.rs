//! Marked source text for the features' tests.
//!
//! `$0` is the cursor, in the file under test. `«…»` marks the ranges that are expected. A line `%% NAME`
//! starts another file.

use std::path::PathBuf;
use std::sync::Arc;

use vorfeld_checker::{File, FileId};
use vorfeld_syntax::Span;

use crate::answers::{Edit, Location};
use crate::files::{Buffer, FileKey, Inputs, Overlay};
use crate::settings::Cancel;
use crate::workspace::{Document, Loaded, Neighbourhood, Workspace};

/// A small whole grammar, as `base.vfg` for a fixture to import.
const BASE: &str = r#"
% Words and phrases.
type sign [sem: any] = s | np | vp.
type np [number: number].
type vp [number: number, subject: any, finite: bool].
type number = sg | pl.
start s.
rule clause: s [sem: S] -> np [number: N, sem: X], ^vp [number: N, subject: X, sem: S].
% A noun phrase.
template np(Number, Sem) = np [number: Number, sem: Sem].
word "kim": @np(sg, kim).
word "dogs": @np(pl, dogs).
word "sleeps": vp [number: sg, subject: X, sem: sleep(X)].
"#;

pub(crate) struct Fixture {
    pub(crate) document: Document,
    pub(crate) loaded: Document<Loaded>,
    pub(crate) around: Neighbourhood,
    pub(crate) files: Arc<Overlay>,
    pub(crate) cursor: u32,
    pub(crate) cancel: Cancel,
    marked: Vec<(PathBuf, Span)>,
}

impl Fixture {
    pub(crate) fn new(source: &str) -> Fixture {
        let folder = std::path::absolute("no/such/folder").unwrap();
        let (mut inputs, mut marked) = (Inputs::default(), Vec::new());
        let (mut path, mut cursor) = (folder.join("main.vfg"), 0);
        let source =
            if source.contains("%% main.vfg") { source.into() } else { format!("\n%% main.vfg\n{source}") };
        for file in source.split("\n%% ").skip(1) {
            let (name, mut rest) = file.split_once('\n').unwrap();
            let (mut text, mut open) = (String::new(), 0);
            while let Some(c) = rest.chars().next() {
                let at = text.len() as u32;
                match c {
                    '«' => open = at,
                    '»' => marked.push((folder.join(name), Span::new(open, at))),
                    '$' if rest.starts_with("$0") => {
                        (path, cursor, rest) = (folder.join(name), at, &rest[1..])
                    }
                    _ => text.push(c),
                }
                rest = &rest[c.len_utf8()..];
            }
            inputs
                .buffers
                .insert(name.into(), Arc::new(Buffer::new(name.into(), folder.join(name), 0, &text)));
        }
        let (workspace, cancel) = (Workspace::default(), Cancel::default());
        let files = workspace.overlay(Arc::new(inputs));
        let states = workspace.grammars_of(&path, &workspace.graph(&files), &files).unwrap();
        let checked: Vec<_> = states.iter().map(|state| state.check(&cancel).unwrap().unwrap()).collect();
        let document = Document::new(&FileKey::of(&path), &checked, &files).unwrap();
        let around = workspace.neighbourhood(&path, &files).unwrap();
        Fixture { loaded: document.loaded(), document, around, files, cursor, cancel, marked }
    }

    /// A file that imports [`BASE`].
    pub(crate) fn on_base(source: &str) -> Fixture {
        Fixture::new(&format!("import \"base.vfg\".\n{source}\n%% base.vfg\n{BASE}"))
    }

    /// The types of a DELPH-IN grammar, as `types.tdl`.
    pub(crate) fn tdl(source: &str) -> Fixture {
        Fixture::with_settings("", source)
    }

    pub(crate) fn with_settings(settings: &str, source: &str) -> Fixture {
        Fixture::new(&format!(
            "\n%% config.tdl\ngrammar-top := \"types\".\n{settings}\n%% types.tdl\n{source}"
        ))
    }

    pub(crate) fn tested(self) -> Fixture {
        self.document.test_queue().run(&self.cancel, &|| {});
        self
    }

    pub(crate) fn file(&self) -> FileId {
        self.document.view().file
    }

    pub(crate) fn all_files(&self) -> Vec<Arc<File>> {
        Workspace::default().graph(&self.files).paths().flat_map(|path| self.files.file(path)).collect()
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        &self.document.file().text[span.range()]
    }

    pub(crate) fn everything(&self) -> Span {
        Span::new(0, self.document.file().text.len() as u32)
    }

    pub(crate) fn here(&self, span: Span) -> Location {
        Location { file: self.document.file().clone(), span }
    }

    #[track_caller]
    pub(crate) fn assert_marked(&self, found: impl IntoIterator<Item = Location>) {
        let mut found: Vec<_> = found.into_iter().map(|at| (at.file.path.clone(), at.span)).collect();
        let mut marked = self.marked.clone();
        found.sort();
        marked.sort();
        assert_eq!(found, marked);
    }
}

/// The new texts of the files that the edits change, in the order of their names.
pub(crate) fn applied(edits: &[Edit]) -> Vec<String> {
    let mut edits = edits.to_vec();
    edits.sort_by_key(|edit| (edit.location.file.path.clone(), edit.location.span));
    let apply = |edits: &[Edit]| {
        let mut text = edits[0].location.file.text.to_string();
        edits.iter().rev().for_each(|edit| text.replace_range(edit.location.span.range(), &edit.text));
        text
    };
    edits.chunk_by(|a, b| a.location.file.path == b.location.file.path).map(apply).collect()
}
