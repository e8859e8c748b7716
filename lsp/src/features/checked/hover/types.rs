//! The hovers on types and features.

use std::sync::Arc;

use vorfeld_checker::{
    Compilation, Declaration, DeclarationKind, FeatureInfo, Inheritance, Namespace, Sources,
};
use vorfeld_engine::render::{Format, Matrix};

use super::{Block, picture_with_links};
use crate::answers::{LabelledLocation, Location, flat, listed};
use crate::features::checked::matrices::{MAX_MATRICES, TracedMatrix};

/// A longer constraint is cut short in the list of those that a type inherits.
const MAX_CHARACTERS: usize = 160;

pub(super) fn of_type(sources: &Arc<Sources>, name: &str) -> Vec<Block> {
    let Some(ty) = sources.types().get(name) else {
        let meaning = match name {
            "any" => "Any value: also atoms and terms.",
            "bool" => "`+` or `-`.",
            "list" => "A list of any values.",
            "string" => "Some of the sentence's words, which need not be adjacent.",
            _ => return Vec::new(),
        };
        return vec![Block::Source(name.into()), Block::Text(meaning.into())];
    };
    let mut source = format!("type {name}");
    let lineage: Vec<&str> = [name].into_iter().chain(sources.types().ancestors(name)).collect();
    let features: Vec<String> = sources
        .types()
        .features_of(name)
        .into_iter()
        .map(|feature| declaration(narrowest(sources, &lineage, feature)))
        .collect();
    if !features.is_empty() {
        let (start, gap) = if features.len() > 4 { ("\n  ", "\n  ") } else { ("", " ") };
        source += &format!(" [{start}{}]", listed(&features, &format!(",{gap}")));
    }
    if !ty.subtypes.is_empty() {
        source += &format!(" = {}", listed(&ty.subtypes, " | "));
    }
    let mut blocks = vec![Block::Source(source + ".")];
    let heads = |decl: &Declaration| decl.name().is_some_and(|(own, _)| own == name);
    let own = sources.definers(Namespace::Type, name).into_iter().filter(heads);
    blocks.extend(own.filter_map(|decl| decl.doc()).map(|doc| Block::Text(doc.into())));
    if !ty.parents.is_empty() {
        blocks.push(Block::Text(format!(
            "A subtype of `{}`.{}",
            listed(&ty.parents, "`, `"),
            inherited_features(sources, &lineage)
        )));
    }
    let narrows = |name: &&str| sources.types().narrowings_of(name).next().is_some();
    if lineage.iter().any(narrows)
        || sources.declarations().any(|decl| decl.kind() == DeclarationKind::Constraint)
    {
        blocks.extend(constraints(&Compilation::of_few(sources, &[]), name));
    }
    blocks
}

/// The feature as the first type of the `lineage` has it, after all that narrow it.
fn narrowest<'a>(sources: &'a Sources, lineage: &[&'a str], feature: &'a FeatureInfo) -> &'a FeatureInfo {
    let all = lineage
        .iter()
        .flat_map(|name| sources.types().narrowings_of(name))
        .filter(|it| it.name == feature.name);
    // Of equally deep ones, the last wins, and the nearest should.
    let all: Vec<_> = all.collect();
    all.into_iter().rev().max_by_key(|it| sources.types().ancestors(&it.value).len()).unwrap_or(feature)
}

/// A sentence that names the owner of each inherited feature, with a space before it.
fn inherited_features(sources: &Sources, lineage: &[&str]) -> String {
    let owners =
        lineage[1..].iter().filter_map(|name| sources.types().get(name)).filter(|ty| !ty.features.is_empty());
    let parts: Vec<String> =
        owners.map(|ty| format!("`{}` from `{}`", listed(&ty.features, "`, `"), ty.name)).collect();
    if parts.is_empty() { String::new() } else { format!(" It inherits {}.", listed(&parts, "; ")) }
}

fn constraints(compilation: &Compilation, name: &str) -> Vec<Block> {
    let Inheritance { constraints, values } = compilation.inheritance(name);
    if constraints.is_empty() {
        return Vec::new();
    }
    let link = |&id| {
        let place = compilation.declaration(id).whole();
        let mut text = flat(compilation.text(place));
        if let Some((end, _)) = text.char_indices().nth(MAX_CHARACTERS) {
            text.replace_range(end.., "…");
        }
        LabelledLocation { location: Location::of(compilation, place), label: format!("`{text}`") }
    };
    let mut blocks = vec![
        Block::Text("Its constraints, the most specific first:".into()),
        Block::Links(constraints.iter().map(link).collect()),
        Block::Text(
            if values.is_empty() {
                "Nothing satisfies them all."
            } else {
                "Together, and with their defaults:"
            }
            .into(),
        ),
    ];
    for value in values.iter().take(MAX_MATRICES) {
        let matrix = Matrix::of_template(compilation.grammar(), value, &[]);
        blocks.extend(picture_with_links(TracedMatrix::new(compilation, &matrix, None, Format::Text), None));
    }
    blocks
}

pub(super) fn of_feature(sources: &Sources, name: &str) -> Vec<Block> {
    let Some(feature) = sources.types().feature(name) else {
        let meaning = "The words of a sign, as a string or a list of strings. Unless it is mentioned, it is an \
                       entry's own form, or a rule's daughters one after the other.";
        return if name == "phon" {
            vec![Block::Source(name.into()), Block::Text(meaning.into())]
        } else {
            Vec::new()
        };
    };
    let mut text = format!("A feature of `{}`.", listed(&feature.owners, "`, `"));
    if let Some(value) = sources.types().get(&feature.value).filter(|value| !value.subtypes.is_empty()) {
        text += &format!(" `{}` is `{}`.", value.name, listed(&value.subtypes, " | "));
    }
    vec![Block::Source(declaration(feature)), Block::Text(text)]
}

fn declaration(FeatureInfo { name, value, is_list, .. }: &FeatureInfo) -> String {
    if *is_list { format!("{name}: <{value}>") } else { format!("{name}: {value}") }
}
