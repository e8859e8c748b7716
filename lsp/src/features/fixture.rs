//! Marked source text for the features' tests.
//!
//! `$0` is the cursor, in the file under test. `«…»` marks the ranges that are expected. A line `%% NAME`
//! starts another file.

use std::path::PathBuf;
use std::sync::Arc;

use vorfeld_syntax::Span;

use super::{Edit, Location};
use crate::settings::Cancel;
use crate::workspace::{Buffer, Checked, Document, Inputs, Workspace};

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

pub(super) struct Fixture {
    pub(super) document: Document,
    pub(super) grammars: Vec<Arc<Checked>>,
    pub(super) cursor: u32,
    pub(super) cancel: Cancel,
    marked: Vec<(PathBuf, Span)>,
}

impl Fixture {
    pub(super) fn new(source: &str) -> Fixture {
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
            inputs.buffers.insert(folder.join(name), Arc::new(Buffer::new(name.into(), 0, &text)));
        }
        let mut workspace = Workspace::default();
        let document = workspace.document(&inputs, &path).unwrap();
        let grammars = workspace.grammars(&inputs, Some(&path));
        Fixture { document, grammars, cursor, cancel: Cancel::default(), marked }
    }

    /// A file that imports [`BASE`].
    pub(super) fn on_base(source: &str) -> Fixture {
        Fixture::new(&format!("import \"base.vfg\".\n{source}\n%% base.vfg\n{BASE}"))
    }

    pub(super) fn tested(self) -> Fixture {
        self.document.agenda().run(&self.cancel, &|| {});
        self
    }

    pub(super) fn text(&self, span: Span) -> &str {
        &self.document.file().text[span.range()]
    }

    pub(super) fn everything(&self) -> Span {
        Span::new(0, self.document.file().text.len() as u32)
    }

    pub(super) fn here(&self, span: Span) -> Location {
        Location { file: self.document.file().clone(), span }
    }

    #[track_caller]
    pub(super) fn assert_marked(&self, found: impl IntoIterator<Item = Location>) {
        let mut found: Vec<_> = found.into_iter().map(|at| (at.file.path.clone(), at.span)).collect();
        let mut marked = self.marked.clone();
        found.sort();
        marked.sort();
        assert_eq!(found, marked);
    }
}

/// The new texts of the files that the edits change, in the order of their names.
pub(super) fn applied(edits: &[Edit]) -> Vec<String> {
    let mut edits = edits.to_vec();
    edits.sort_by_key(|edit| (edit.location.file.path.clone(), edit.location.span));
    let apply = |edits: &[Edit]| {
        let mut text = edits[0].location.file.text.to_string();
        edits.iter().rev().for_each(|edit| text.replace_range(edit.location.span.range(), &edit.text));
        text
    };
    edits.chunk_by(|a, b| a.location.file.path == b.location.file.path).map(apply).collect()
}
