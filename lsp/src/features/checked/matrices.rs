//! A declaration with all templates expanded, as one attribute-value matrix for each alternative, in which each
//! value leads to the place that put it there.

use vorfeld_checker::{Compilation, Contribution, Declaration, DeclarationKind, Provenance};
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
    /// Without a `provenance`, each value leads only to the place that the unifier has noted.
    pub(super) fn new(
        compilation: &Compilation,
        matrix: &Matrix,
        provenance: Option<&Provenance>,
        format: Format,
    ) -> TracedMatrix {
        let (picture, values) =
            matrix.trace(format, &|origin| compilation.is_tdl() || compilation.site(origin).is_some());
        // For each value, the index in `sources` of itself or of the nearest one around it.
        let (mut sources, mut nearest) = (Vec::new(), Vec::<Option<usize>>::new());
        for mut value in values {
            let contributions = provenance.map(|provenance| provenance.of(value.id)).unwrap_or_default();
            let place = contributions
                .first()
                .map(|it| it.place)
                .or_else(|| Some(compilation.site(value.origin)?.place));
            let site = |it: Contribution| LabelledLocation {
                location: Location::of(compilation, it.place),
                label: it.message,
            };
            value.parent = value.parent.and_then(|parent| nearest[parent]);
            nearest.push(place.map(|_| sources.len()).or(value.parent));
            // In TDL even a single one is worth naming, since it tells the type.
            let is_telling = compilation.is_tdl() || contributions.len() > 1;
            let sites = contributions.into_iter().filter(|_| is_telling).map(site).collect();
            sources.extend(place.map(|place| ValueSource {
                value,
                location: Location::of(compilation, place),
                sites,
            }));
        }
        TracedMatrix { picture, sources, folds: matrix.folds() }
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
    let compiled = compilation.compiled(decl.id);
    let (keyword, name) = (decl.text(decl.keyword()), decl.name().map_or("", |(name, _)| name));
    let draw = |title: String, total: usize, matrix: &dyn Fn(usize) -> Option<Matrix>| {
        let traced = |matrix: Matrix| {
            let provenance = Provenance::of_declaration(compilation, decl.id, &matrix);
            TracedMatrix::new(compilation, &matrix, Some(&provenance), style.format)
        };
        Some(Matrices {
            title,
            matrices: (0..total.min(MAX_MATRICES)).filter_map(matrix).map(traced).collect(),
            total,
        })
    };
    if decl.vfg().is_none() {
        return decl
            .definition()
            .and_then(|_| draw(title(decl), 1, &|_| compilation.matrix(decl.id, &style.folding)));
    }
    let draw =
        |title, total, matrix: &dyn Fn(usize) -> Matrix| draw(title, total, &|index| Some(matrix(index)));
    let grammar = compilation.grammar();
    match decl.kind() {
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
