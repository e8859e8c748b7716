//! The hovers on the names of a DELPH-IN grammar.

use std::sync::Arc;

use vorfeld_checker::{Declaration, FileId, Namespace, Occurrence, Sources};
use vorfeld_engine::render::{self, Format};

use super::{Block, compilation_of};
use crate::answers::{LabelledLocation, Location, listed};
use crate::features::checked::matrices::{Style, ValueSource, matrices};
use crate::tdl::completion::paths_of_tag;
use crate::tdl::definitions::{docs, parents};
use crate::workspace::Document;

pub(super) fn of_name(
    sources: &Arc<Sources>,
    checked: Option<&Document>,
    decl: &Declaration,
    found: &Occurrence,
) -> Vec<Block> {
    let definers = sources.definers(found.namespace, found.name);
    match (found.namespace, definers.first()) {
        (Namespace::Feature, _) => of_feature(sources, found.name),
        (Namespace::Type | Namespace::Instance, Some(_)) => of_definition(sources, checked, &definers),
        (Namespace::Letters, Some(set)) => vec![Block::TdlSource(set.text(set.whole()).into())],
        (Namespace::Variable, _) => vec![
            Block::TdlSource(format!("#{}", found.name)),
            Block::Picture(listed(&paths_of_tag(sources, decl, found.name), "\n")),
        ],
        _ => Vec::new(),
    }
}

/// The `definers` are a definition and its addenda.
fn of_definition(sources: &Arc<Sources>, checked: Option<&Document>, definers: &[Declaration]) -> Vec<Block> {
    let (decl, name) = (&definers[0], definers[0].name().map_or("", |(name, _)| name));
    let parents = definers.iter().flat_map(parents);
    let mut blocks =
        vec![Block::TdlSource(format!("{name} := {}.", listed(&parents.collect::<Vec<_>>(), " & ")))];
    blocks.extend(docs(definers).iter().flat_map(|doc| doc_blocks(doc)));
    let addendum = |decl: &Declaration| LabelledLocation {
        location: Location::of(sources, decl.keyword()),
        label: if decl.is_addendum() { "an addendum" } else { "another definition" }.into(),
    };
    blocks.extend((definers.len() > 1).then(|| Block::Links(definers[1..].iter().map(addendum).collect())));

    let mut alone = None;
    let compilation = compilation_of(sources, checked, decl, &mut alone);
    let matrix = matrices(compilation, decl, 0, &Style::text()).and_then(|mut found| found.matrices.pop());
    blocks.push(match &matrix {
        Some(matrix) => Block::Picture(matrix.picture.clone()),
        None => Block::Text("It has no matrix, because of a mistake in it or in a type that it uses.".into()),
    });
    let around = sources.types().neighbourhood(name).filter(|_| decl.status().is_none());
    blocks.extend(around.map(|around| Block::Picture(render::hierarchy(&around, Format::Text))));
    let links = matrix.map(|matrix| inherited(&matrix.sources, name)).filter(|links| !links.is_empty());
    blocks.extend(
        links
            .into_iter()
            .flat_map(|links| [Block::Text("Its values come from:".into()), Block::Links(links)]),
    );
    blocks
}

/// A link to each other definition that has put values into a matrix, with their paths.
fn inherited(values: &[ValueSource], own: &str) -> Vec<LabelledLocation> {
    fn owner(at: &Location) -> Option<&str> {
        Some(at.file.declaration_at(FileId(0), at.span.start)?.name()?.0)
    }
    let mut owners: Vec<(&str, &Location, Vec<&str>)> = Vec::new();
    for ValueSource { value, location, .. } in values.iter().filter(|it| !it.value.path.is_empty()) {
        let Some(name) = owner(location).filter(|&name| name != own) else { continue };
        match owners.iter_mut().find(|(other, ..)| *other == name) {
            Some((_, _, paths)) => paths.push(&value.path),
            None => owners.push((name, location, vec![&value.path])),
        }
    }
    let link = |(name, at, paths): (&str, &Location, Vec<&str>)| LabelledLocation {
        location: at.clone(),
        label: format!("{name} gives `{}`", listed(&paths, "`, `")),
    };
    owners.into_iter().map(link).collect()
}

/// The prose of a docstring, and then its examples, one on each line.
fn doc_blocks(doc: &str) -> impl Iterator<Item = Block> + use<> {
    let (mut prose, mut examples) = (String::new(), String::new());
    for line in vorfeld_syntax::lines(doc).map(str::trim) {
        match (line.strip_prefix("<ex>"), line.strip_prefix("<nex>")) {
            (Some(good), _) => examples += &format!(" {}\n", good.trim()),
            (_, Some(bad)) => examples += &format!("*{}\n", bad.trim().trim_start_matches('*')),
            _ => prose += &format!("{line}\n"),
        }
    }
    let prose = (!prose.trim().is_empty()).then(|| Block::Text(prose.trim().into()));
    prose.into_iter().chain((!examples.is_empty()).then_some(Block::Picture(examples)))
}

fn of_feature(sources: &Sources, name: &str) -> Vec<Block> {
    let Some(feature) = sources.types().feature(name) else { return Vec::new() };
    let places = sources.definitions(Namespace::Feature, name).into_iter().zip(&feature.owners);
    let link = |(place, owner)| LabelledLocation {
        location: Location::of(sources, place),
        label: format!("`{owner}` introduces it"),
    };
    let mut blocks = vec![
        Block::TdlSource(format!("[ {name} {} ]", feature.value)),
        Block::Links(places.map(link).collect()),
    ];
    let value =
        sources.types().get(&feature.value).filter(|ty| !ty.subtypes.is_empty() && !ty.parents.is_empty());
    blocks.extend(
        value.map(|ty| Block::Text(format!("Below `{}` are `{}`.", ty.name, listed(&ty.subtypes, "`, `")))),
    );
    blocks
}
