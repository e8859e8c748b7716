//! Hover: an entry, rule, constraint or template as a matrix, with its documentation and the lines that its values
//! come from; a stem with its paradigm; a type with all that it inherits; a test with its result.

mod results;
mod tdl;
#[cfg(test)]
mod tests;
mod types;

use std::sync::Arc;

use vorfeld_checker::{Compilation, Declaration, DeclarationKind, Namespace, Occurrence, Sources, Usage};
use vorfeld_syntax::Span;

use self::results::of_test;
use self::types::{of_feature, of_type};
use super::matrices::{MAX_MATRICES, Style, TracedMatrix, ValueSource, form_at, matrices};
use super::stems::paradigm;
use crate::answers::{LabelledLocation, Location, call, flat, listed};
use crate::settings::Cancel;
use crate::vfg::names::binder;
use crate::vfg::signature_help::of_goal;
use crate::vfg::type_declarations::defaults;
use crate::vfg::value_types::type_of_variable;
use crate::workspace::{Document, Loaded};

#[derive(Debug)]
pub(crate) enum Block {
    Source(String),
    TdlSource(String),
    Picture(String),
    /// Plain text, in which `` `…` `` may mark a name.
    Text(String),
    Links(Vec<LabelledLocation>),
    Divider,
}

/// What a complete hover at some offset depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Needs {
    Names,
    Check,
    Tests,
}

pub(crate) fn needs(document: &Document<Loaded>, offset: u32) -> Needs {
    let Some(decl) = document.declaration_at(offset) else { return Needs::Names };
    match (decl.occurrence_at(document.sources(), offset).map(|found| found.namespace), decl.kind()) {
        (Some(Namespace::Type | Namespace::Instance), _) if document.sources().is_tdl() => Needs::Check,
        (Some(Namespace::Type | Namespace::Feature | Namespace::Relation | Namespace::Template), _) => {
            Needs::Names
        }
        (_, DeclarationKind::Test) => Needs::Tests,
        _ if heading(&decl).touches(offset) => Needs::Check,
        (Some(Namespace::Rule | Namespace::LexicalRule), _) => Needs::Check,
        _ => Needs::Names,
    }
}

/// What is shown, and the text that it is about. Without the `checked` document, it lacks what only a check can tell.
pub(crate) fn hover(
    document: &Document<Loaded>,
    checked: Option<&Document>,
    offset: u32,
    cancel: &Cancel,
) -> Option<(Vec<Block>, Span)> {
    let (sources, decl) = (document.sources(), document.declaration_at(offset)?);
    if document.is_stray() {
        return None;
    }
    let name = decl.occurrence_at(sources, offset);
    let of_name = name.map(|name| (of_name(sources, checked, &decl, &name), name.span));
    of_name.filter(|(blocks, _)| !blocks.is_empty()).or_else(|| {
        if decl.kind() == DeclarationKind::Test {
            let unchecked =
                || vec![Block::Text("This test will run when the grammar has been checked.".into())];
            return Some((
                checked.map_or_else(unchecked, |checked| of_test(checked, &decl, cancel)),
                decl.whole().span,
            ));
        }
        let blocks = (decl.vfg().is_some() && heading(&decl).touches(offset))
            .then(|| expanded(sources, checked, &decl, offset))?;
        (!blocks.is_empty()).then(|| (blocks, heading(&decl)))
    })
}

/// A declaration's keyword, and an entry's forms.
fn heading(decl: &Declaration) -> Span {
    decl.forms().iter().fold(decl.keyword().span, |heading, form| heading.to(form.place.span))
}

fn of_name(
    sources: &Arc<Sources>,
    checked: Option<&Document>,
    decl: &Declaration,
    found: &Occurrence,
) -> Vec<Block> {
    let name = found.name;
    match found.namespace {
        _ if sources.is_tdl() => tdl::of_name(sources, checked, decl, found),
        Namespace::Type => of_type(sources, name),
        Namespace::Feature => of_feature(sources, name),
        Namespace::Template | Namespace::LexicalRule if found.usage == Usage::Uses => {
            let alternatives = sources.definers(found.namespace, name).into_iter().take(MAX_MATRICES);
            let mut blocks: Vec<Block> = alternatives
                .flat_map(|decl| expanded(sources, checked, &decl, 0).into_iter().chain([Block::Divider]))
                .collect();
            blocks.pop();
            blocks
        }
        Namespace::Template | Namespace::Rule | Namespace::LexicalRule | Namespace::Principle => {
            expanded(sources, checked, decl, 0)
        }
        Namespace::Relation => of_relation(sources, name),
        Namespace::Letters | Namespace::Spelling => {
            let as_written = |decl: Declaration| {
                [Block::Source(decl.text(decl.whole()).into())]
                    .into_iter()
                    .chain(decl.doc().map(|doc| Block::Text(doc.into())))
            };
            sources.definers(found.namespace, name).into_iter().take(1).flat_map(as_written).collect()
        }
        Namespace::Variable if binder(decl, found).is_some() => {
            vec![Block::Source(name.into()), Block::Text("The variable of a lambda term.".into())]
        }
        Namespace::Variable if name != "_" => {
            vec![Block::Source(format!("{name}: {}", type_of_variable(sources, decl, name)))]
        }
        _ => Vec::new(),
    }
}

fn expanded(
    sources: &Arc<Sources>,
    checked: Option<&Document>,
    decl: &Declaration,
    offset: u32,
) -> Vec<Block> {
    let mut alone = None;
    let compilation = compilation_of(sources, checked, decl, &mut alone);
    let Some(matrices) = matrices(compilation, decl, offset, &Style::text()) else { return Vec::new() };
    let mut blocks = vec![Block::Source(matrices.title)];
    blocks.extend(decl.doc().map(|doc| Block::Text(doc.into())));
    let paradigm = form_at(decl, offset).and_then(|form| paradigm(compilation, decl, &form));
    blocks.extend(paradigm.into_iter().flat_map(|table| [Block::Picture(table), Block::Divider]));
    blocks.extend(
        match matrices.total {
            0 => Some("It has an error, and is left out of the grammar.".into()),
            1 => None,
            total @ ..=MAX_MATRICES => Some(format!("It has {total} alternatives.")),
            total => Some(format!("It has {total} alternatives; these are the first {MAX_MATRICES}.")),
        }
        .map(Block::Text),
    );
    let own = Location::of(sources, decl.whole());
    blocks.extend(matrices.matrices.into_iter().flat_map(|matrix| picture_with_links(matrix, Some(&own))));
    let defaults: Vec<String> = defaults(decl).into_iter().map(|place| flat(decl.text(place))).collect();
    if !defaults.is_empty() {
        blocks.push(Block::Text(format!(
            "Its defaults, which are settled where it is used: `{}`.",
            listed(&defaults, "`, `")
        )));
    }
    let reasons = checked.map(|checked| checked.analysis().why_terminates(decl.id)).unwrap_or_default();
    blocks.extend(
        (!reasons.is_empty()).then(|| Block::Text(format!("Why it terminates: {}", listed(&reasons, " ")))),
    );
    blocks
}

/// A hover cannot make a picture's parts links. So each line that has put values into the matrix is listed below it,
/// with their paths. The lines of the declaration that is shown, `own`, are left out.
fn picture_with_links(
    TracedMatrix { picture, sources, .. }: TracedMatrix,
    own: Option<&Location>,
) -> Vec<Block> {
    let sources: Vec<_> =
        sources.into_iter().map(|ValueSource { value, location, .. }| (value, location)).collect();
    let line = |at: &Location| (at.file.path.clone(), at.file.lines.line(at.span.start));
    let is_own = |at: &Location| {
        own.is_some_and(|own| own.file.path == at.file.path && own.span.touches(at.span.start))
    };
    let mut lines: Vec<(&Location, Vec<String>)> = Vec::new();
    for (value, at) in sources.iter().filter(|(value, at)| !is_own(at) && !value.path.is_empty()) {
        let parent =
            value.parent.map(|parent| &sources[parent]).filter(|(parent, _)| !parent.path.is_empty());
        let path = format!("`{}`", value.path);
        if parent.is_some_and(|(_, parent)| line(parent) == line(at)) {
            continue;
        }
        match lines.iter_mut().find(|(other, _)| line(other) == line(at)) {
            Some((_, paths)) if paths.contains(&path) => {}
            Some((_, paths)) => paths.push(path),
            None => lines.push((at, vec![path])),
        }
    }
    lines.sort_by_cached_key(|(at, _)| line(at));
    let links = lines
        .into_iter()
        .map(|(at, paths)| LabelledLocation { location: at.clone(), label: listed(&paths, ", ") });
    let links: Vec<_> = links.collect();
    [Block::Picture(picture)].into_iter().chain((!links.is_empty()).then_some(Block::Links(links))).collect()
}

fn of_relation(sources: &Sources, name: &str) -> Vec<Block> {
    let signatures = of_goal(sources, name);
    let Some(first) = signatures.first() else { return Vec::new() };
    let clauses = sources.definers(Namespace::Relation, name);
    let clauses: Vec<&str> = clauses.iter().map(|clause| sources.text(clause.whole())).collect();
    let source = if clauses.is_empty() { call(name, &first.parameters) } else { listed(&clauses, "\n") };
    let docs = signatures.iter().filter_map(|signature| signature.doc.clone());
    [Block::Source(source)].into_iter().chain(docs.map(Block::Text)).collect()
}

/// Until the grammar is checked, the declaration is compiled by itself, into `alone`.
fn compilation_of<'a>(
    sources: &Arc<Sources>,
    checked: Option<&'a Document>,
    decl: &Declaration,
    alone: &'a mut Option<Compilation>,
) -> &'a Compilation {
    match checked {
        Some(checked) => checked.analysis(),
        None => alone.insert(Compilation::of_one(sources, decl.id)),
    }
}
