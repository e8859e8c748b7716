//! A declaration with all templates expanded, as one attribute-value matrix for each alternative, in which each
//! value leads to the place that put it there.

use vorfeld_checker::{Compilation, Declaration, DeclarationKind};
use vorfeld_engine::render::{Format, Matrix, TracedValue};
use vorfeld_syntax::quote_words;

use crate::answers::{Location, call, flat};
use crate::vfg::type_declarations::condition;

pub(super) const MAX_MATRICES: usize = 8;

#[derive(Debug)]
pub(crate) struct TracedMatrix {
    pub(crate) picture: String,
    /// Outer values come before those inside them.
    pub(crate) sources: Vec<(TracedValue, Location)>,
}

impl TracedMatrix {
    pub(super) fn new(compilation: &Compilation, matrix: &Matrix, format: Format) -> TracedMatrix {
        let location = |origin| Some(Location::of(compilation, compilation.site(origin)?.place));
        let (picture, values) = matrix.trace(format, &|origin| compilation.site(origin).is_some());
        let sources = values.into_iter().filter_map(|value| location(value.origin).map(|at| (value, at)));
        TracedMatrix { picture, sources: sources.collect() }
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

pub(super) fn matrices(
    compilation: &Compilation,
    decl: &Declaration,
    offset: u32,
    format: Format,
) -> Option<Matrices> {
    let (grammar, compiled) = (compilation.grammar(), compilation.compiled(decl.id));
    let (keyword, name) = (decl.text(decl.keyword()), decl.name().map_or("", |(name, _)| name));
    let draw = |title: String, total: usize, matrix: &dyn Fn(usize) -> Matrix| {
        let matrices =
            (0..total.min(MAX_MATRICES)).map(|index| TracedMatrix::new(compilation, &matrix(index), format));
        Some(Matrices { title, matrices: matrices.collect(), total })
    };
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
