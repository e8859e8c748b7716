//! The parameters and results of the requests beyond the standard. `docs/protocol.md` describes them.
//!
//! An absent value is left out and never sent as null, because in Lua a JSON null counts as true.

use serde::{Deserialize, Serialize};
use tower_lsp_server::ls_types::notification::Notification;
use tower_lsp_server::ls_types::{Location, Position, Range, TextDocumentIdentifier};
use vorfeld_checker::File;
use vorfeld_engine::render::{self, Format};

use super::convert::Converter;
use super::positions;
use crate::answers::LabelledLocation;
use crate::features::checked::matrices::{TracedMatrix, ValueSource};
use crate::features::checked::{generation, preview, test_list};

/// Tells an editor with a preview that grammar files have changed on disk, so that it asks again.
pub(crate) enum FilesChanged {}

impl Notification for FilesChanged {
    type Params = NoParams;
    const METHOD: &'static str = "vorfeld/filesChanged";
}

#[derive(Deserialize, Serialize)]
pub(crate) struct NoParams {}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct PreviewParams {
    pub(crate) text_document: TextDocumentIdentifier,
    #[serde(with = "FormatName")]
    pub(crate) format: Format,
    pub(crate) position: Option<Position>,
    pub(crate) sentence: Option<String>,
    pub(crate) reading: Option<u64>,
    pub(crate) node: Option<usize>,
    pub(crate) chart: Option<bool>,
    pub(crate) folding: Option<Folding>,
}

#[derive(Default, Deserialize)]
pub(crate) struct Folding {
    unfolded: Option<bool>,
    toggled: Option<Vec<String>>,
    handles: Option<bool>,
}

impl From<Folding> for render::Folding {
    fn from(Folding { unfolded, toggled, handles }: Folding) -> Self {
        render::Folding {
            starts_folded: unfolded != Some(true),
            has_handles: handles == Some(true),
            toggled: toggled.unwrap_or_default(),
        }
    }
}

#[derive(Deserialize)]
#[serde(remote = "Format", rename_all = "lowercase")]
enum FormatName {
    Text,
    Svg,
    Latex,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct GenerateParams {
    pub(crate) text_document: TextDocumentIdentifier,
    pub(crate) term: Option<String>,
    pub(crate) sentence: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct TestsParams {
    pub(crate) text_document: TextDocumentIdentifier,
    pub(crate) run: Option<bool>,
}

#[derive(Serialize)]
pub(crate) struct Preview {
    title: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    test: Option<Verdict>,
    #[serde(skip_serializing_if = "Option::is_none")]
    parse: Option<Parse>,
    #[serde(skip_serializing_if = "Option::is_none")]
    generation: Option<Generation>,
    #[serde(skip_serializing_if = "Option::is_none")]
    matrices: Option<Vec<String>>,
    /// For each matrix, where its values were written.
    #[serde(skip_serializing_if = "Option::is_none")]
    sources: Option<Vec<Vec<Source>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    folds: Option<Vec<Vec<Fold>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    hierarchy: Option<Hierarchy>,
}

#[derive(Serialize)]
struct Hierarchy {
    picture: String,
    types: Vec<Type>,
}

#[derive(Serialize)]
struct Type {
    name: String,
    location: Location,
}

#[derive(Serialize)]
struct Verdict {
    passed: bool,
    message: String,
}

#[derive(Serialize)]
struct Parse {
    count: String,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reading: Option<Reading>,
    causes: Vec<Cause>,
    #[serde(skip_serializing_if = "Option::is_none")]
    chart: Option<String>,
}

#[derive(Serialize)]
struct Reading {
    index: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    sem: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    score: Option<String>,
    tree: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    difference: Option<String>,
    nodes: Vec<Node>,
    node: usize,
    matrix: String,
    sources: Vec<Source>,
    #[serde(skip_serializing_if = "Option::is_none")]
    domain: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    folds: Vec<Fold>,
    #[serde(skip_serializing_if = "Option::is_none")]
    derivation: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    mrs: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dependencies: Option<String>,
}

#[derive(Serialize)]
struct Node {
    id: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    parent: Option<usize>,
    label: String,
    words: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    location: Option<Location>,
}

#[derive(Serialize)]
struct Source {
    id: usize,
    path: String,
    location: Location,
    area: Area,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sites: Vec<Site>,
}

#[derive(Serialize)]
struct Fold {
    key: String,
    folded: bool,
    area: Area,
}

#[derive(Serialize)]
struct Area {
    top: usize,
    left: usize,
    height: usize,
    width: usize,
}

#[derive(Serialize)]
struct Cause {
    kind: &'static str,
    message: String,
    sites: Vec<Site>,
}

#[derive(Serialize)]
struct Site {
    location: Location,
    label: String,
}

#[derive(Serialize)]
pub(crate) struct Generation {
    sentences: Vec<String>,
    complete: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    missing: Vec<String>,
    surplus: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Test {
    range: Range,
    label: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    passed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
}

impl Preview {
    pub(crate) fn new(preview: preview::Preview, convert: &Converter) -> Self {
        let hierarchy = preview.hierarchy.map(|(picture, types)| {
            let types =
                types.into_iter().map(|ty| Type { location: convert.location(&ty.location), name: ty.name });
            Hierarchy { picture, types: types.collect() }
        });
        let has_folds = |all: &&Vec<TracedMatrix>| all.iter().any(|matrix| !matrix.folds.is_empty());
        Preview {
            hierarchy,
            folds: preview.matrices.as_ref().filter(has_folds).map(|all| all.iter().map(folds).collect()),
            title: preview.title,
            test: preview.test.map(|(passed, message)| Verdict { passed, message }),
            parse: preview.parse.map(|parse| Parse::new(parse, convert)),
            generation: preview.generation.map(Generation::from),
            sources: preview
                .matrices
                .as_ref()
                .map(|all| all.iter().map(|matrix| sources(matrix, convert)).collect()),
            matrices: preview.matrices.map(|all| all.into_iter().map(|matrix| matrix.picture).collect()),
        }
    }
}

fn sources(matrix: &TracedMatrix, convert: &Converter) -> Vec<Source> {
    let source = |ValueSource { value, location, sites: all }: &ValueSource| Source {
        id: value.id,
        path: value.path.clone(),
        location: convert.location(location),
        area: value.area.into(),
        sites: sites(all, convert),
    };
    matrix.sources.iter().map(source).collect()
}

fn folds(matrix: &TracedMatrix) -> Vec<Fold> {
    matrix
        .folds
        .iter()
        .map(|fold| Fold { key: fold.key.clone(), folded: fold.is_folded, area: fold.area.into() })
        .collect()
}

fn sites(sites: &[LabelledLocation], convert: &Converter) -> Vec<Site> {
    sites
        .iter()
        .map(|site| Site { location: convert.location(&site.location), label: site.label.clone() })
        .collect()
}

impl From<render::Area> for Area {
    fn from(render::Area { top, left, height, width }: render::Area) -> Self {
        Area { top, left, height, width }
    }
}

impl Parse {
    fn new(parse: preview::ParsePreview, convert: &Converter) -> Self {
        let cause = |cause: preview::LocatedCause| Cause {
            kind: cause.kind,
            sites: sites(&cause.sites, convert),
            message: cause.message,
        };
        Parse {
            count: parse.count,
            complete: parse.complete,
            reading: parse.reading.map(|reading| Reading::new(reading, convert)),
            causes: parse.causes.into_iter().map(cause).collect(),
            chart: parse.chart,
        }
    }
}

impl Reading {
    fn new(reading: preview::ChosenReading, convert: &Converter) -> Self {
        let nodes = reading.nodes.into_iter().enumerate().map(
            |(id, preview::LocatedNode { node, location, name })| Node {
                id,
                name,
                parent: node.parent,
                label: node.label,
                words: node.words,
                location: location.map(|location| convert.location(&location)),
            },
        );
        Reading {
            index: reading.index,
            sem: reading.meaning,
            score: reading.score,
            tree: reading.tree,
            difference: reading.difference,
            nodes: nodes.collect(),
            node: reading.node,
            sources: sources(&reading.matrix, convert),
            folds: folds(&reading.matrix),
            matrix: reading.matrix.picture,
            derivation: reading.derivation,
            mrs: reading.mrs,
            dependencies: reading.dependencies,
            domain: reading.domain,
        }
    }
}

impl From<generation::Generation> for Generation {
    fn from(generation: generation::Generation) -> Self {
        let generation::Generation { sentences, complete, message, missing, surplus } = generation;
        Generation { sentences, complete, message, missing, surplus }
    }
}

impl Test {
    pub(crate) fn new(
        test_list::TestItem { span, label, passed, message }: test_list::TestItem,
        file: &File,
    ) -> Self {
        Test { range: positions::range(file, span), label, passed, message }
    }
}
