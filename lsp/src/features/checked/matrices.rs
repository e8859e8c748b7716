//! A declaration with all templates expanded, as one attribute-value matrix for each alternative, in which each
//! value leads to the place that put it there.

use vorfeld_checker::{Compilation, Declaration, DeclarationKind};
use vorfeld_engine::render::{Fold, Folding, Format, Matrix, TracedValue};
use vorfeld_syntax::quote_words;

use crate::answers::{LabelledLocation, Location, call, flat};
use crate::vfg::type_declarations::condition;

pub(super) const MAX_MATRICES: usize = 8;

/// How a matrix is to be drawn.
#[derive(Clone, Debug)]
pub(crate) struct Style {
    pub(crate) format: Format,
    pub(crate) folding: Folding,
}

impl Style {
    /// As in a hover.
    pub(super) fn text() -> Style {
        Style {
            format: Format::Text,
            folding: Folding { starts_folded: true, has_handles: false, toggled: Vec::new() },
        }
    }
}

#[derive(Debug)]
pub(crate) struct TracedMatrix {
    pub(crate) picture: String,
    /// Outer values come before those inside them.
    pub(crate) sources: Vec<ValueSource>,
    pub(crate) folds: Vec<Fold>,
}

#[derive(Debug)]
pub(crate) struct ValueSource {
    pub(crate) value: TracedValue,
    pub(crate) location: Location,
    /// All that has a part in the value, with `location` first. It may be empty.
    pub(crate) sites: Vec<LabelledLocation>,
}

impl TracedMatrix {
    pub(super) fn new(compilation: &Compilation, matrix: &Matrix, format: Format) -> TracedMatrix {
        let source = |value: TracedValue| {
            let location = Location::of(compilation, compilation.site(value.origin)?.place);
            Some(ValueSource { value, location, sites: Vec::new() })
        };
        let (picture, values) = matrix.trace(format, &|origin| compilation.site(origin).is_some());
        TracedMatrix {
            picture,
            sources: values.into_iter().filter_map(source).collect(),
            folds: matrix.folds(),
        }
    }
}

pub(super) struct Matrices {
    /// Such as `word "ziet"`.
    pub(super) title: String,
    pub(super) matrices: Vec<TracedMatrix>,
    /// How many alternatives there are; none if the declaration has an error.
    pub(super) total: usize,
}

/// If an entry has several forms, this is the one at `offset`, or else the first.
pub(super) fn form_at(decl: &Declaration, offset: u32) -> Option<String> {
    let forms = decl.forms();
    Some(forms.iter().find(|form| form.place.span.touches(offset)).or(forms.first())?.text.clone())
}

/// Of a TDL definition, such as `type noun` or `lex-entry dog`.
fn title(decl: &Declaration) -> String {
    let kind = decl.status().map_or("type", |status| if status.is_empty() { "instance" } else { status });
    format!("{kind} {}", decl.name().map_or("", |(name, _)| name))
}

pub(super) fn matrices(
    compilation: &Compilation,
    decl: &Declaration,
    offset: u32,
    style: &Style,
) -> Option<Matrices> {
    let (grammar, compiled) = (compilation.grammar(), compilation.compiled(decl.id));
    let (keyword, name) = (decl.text(decl.keyword()), decl.name().map_or("", |(name, _)| name));
    let draw = |title: String, total: usize, matrix: &dyn Fn(usize) -> Matrix| {
        let matrices = (0..total.min(MAX_MATRICES))
            .map(|index| TracedMatrix::new(compilation, &matrix(index), style.format));
        Some(Matrices { title, matrices: matrices.collect(), total })
    };
    match decl.kind() {
        _ if decl.definition().is_some() => {
            let matrices = Vec::new();
            Some(Matrices { title: title(decl), total: matrices.len(), matrices })
        }
        _ if decl.vfg().is_none() => None,
        kind if kind.is_entry() => {
            let form = form_at(decl, offset)?;
            let entries: Vec<_> =
                compiled.iter().flat_map(|all| &all.entries).filter(|entry| entry.form == form).collect();
            let title = format!("{} {}", format!("{keyword} {name}").trim_end(), quote_words(&form));
            draw(title, entries.len(), &|index| Matrix::of_entry(grammar, entries[index]))
        }
        DeclarationKind::Rule => {
            let rules = compiled.map_or(&[][..], |compiled| &compiled.rules);
            draw(format!("rule {name}"), rules.len(), &|index| Matrix::of_rule(grammar, &rules[index]))
        }
        DeclarationKind::LexicalRule => {
            let rewrites: Vec<_> =
                compiled.iter().flat_map(|all| &all.lexical_rule).flat_map(|rule| rule.rewrites()).collect();
            draw(format!("{keyword} {name}"), rewrites.len(), &|index| {
                Matrix::of_rewrite(grammar, rewrites[index])
            })
        }
        DeclarationKind::Principle => {
            let values = compilation.expand_principle(decl.id);
            draw(format!("principle {name}"), values.len(), &|index| {
                Matrix::of_principle(grammar, &values[index], decl.daughter(1).is_some())
            })
        }
        DeclarationKind::Constraint => {
            let values: Vec<_> =
                compiled.iter().flat_map(|all| &all.constraint).flat_map(|it| &it.0.alternatives).collect();
            let title = format!("constraint {}", flat(decl.text(condition(decl)?)));
            draw(title, values.len(), &|index| Matrix::of_template(grammar, values[index], &[]))
        }
        DeclarationKind::Template => {
            let (parameters, values) = (decl.parameters(), compilation.expand_template(decl.id));
            let title = format!("template {}", call(name, &parameters));
            draw(title, values.len(), &|index| Matrix::of_template(grammar, &values[index], &parameters))
        }
        _ => None,
    }
}
