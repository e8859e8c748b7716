//! An entry, template or rule with all templates expanded, as one attribute-value matrix for each alternative.

use vorfeld_checker::{Compilation, Declaration, DeclarationKind};
use vorfeld_engine::render::{self, Format};
use vorfeld_syntax::quote_words;

use crate::answers::call;

pub(super) const MAX_MATRICES: usize = 8;

pub(super) struct Matrices {
    /// Such as `word "ziet"`.
    pub(super) title: String,
    pub(super) pictures: Vec<String>,
    /// How many alternatives there are; none if the declaration has an error.
    pub(super) total: usize,
}

/// If an entry has several forms, the one at `offset` is drawn, or else the first.
pub(super) fn matrices(
    compilation: &Compilation,
    decl: &Declaration,
    offset: u32,
    format: Format,
) -> Option<Matrices> {
    let (grammar, compiled) = (compilation.grammar(), compilation.compiled(decl.id));
    let name = decl.name().map_or("", |(name, _)| name);
    Some(match decl.kind() {
        DeclarationKind::Entry | DeclarationKind::Marker => {
            let forms = decl.forms();
            let form = &*forms.iter().find(|form| form.place.span.touches(offset)).or(forms.first())?.text;
            let keyword =
                if decl.kind() == DeclarationKind::Marker { format!("marker {name}") } else { "word".into() };
            let entries: Vec<_> =
                compiled.iter().flat_map(|all| &all.entries).filter(|entry| entry.form == form).collect();
            draw(format!("{keyword} {}", quote_words(form)), &entries, |entry| {
                render::entry(grammar, entry, format)
            })
        }
        DeclarationKind::Rule => {
            let rules = compiled.map_or(&[][..], |compiled| &compiled.rules);
            draw(format!("rule {name}"), rules, |rule| render::rule(grammar, rule, format))
        }
        DeclarationKind::Template => {
            let parameters = decl.parameters();
            let title = format!("template {}", call(name, &parameters));
            draw(title, &compilation.expand_template(decl.id), |value| {
                render::template(grammar, value, &parameters, format)
            })
        }
        _ => return None,
    })
}

fn draw<T>(title: String, alternatives: &[T], picture: impl Fn(&T) -> String) -> Matrices {
    Matrices {
        title,
        pictures: alternatives.iter().take(MAX_MATRICES).map(picture).collect(),
        total: alternatives.len(),
    }
}
