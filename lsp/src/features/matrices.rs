//! An entry, template or rule with all templates expanded, as one attribute-value matrix for each alternative.

use vorfeld_checker::{Analysis, Declaration};
use vorfeld_engine::picture::{self, Format};
use vorfeld_syntax::ast::DeclKind;
use vorfeld_syntax::quote_words;

use super::{call, texts};

pub(super) const MAX_MATRICES: usize = 8;

pub(super) struct Matrices {
    /// Such as `word "ziet"`.
    pub(super) title: String,
    pub(super) pictures: Vec<String>,
    /// How many alternatives there are; none if the declaration has an error.
    pub(super) total: usize,
}

/// Of an entry with several forms, the one at `offset` is drawn, or else the first.
pub(super) fn matrices(
    analysis: &Analysis,
    decl: &Declaration,
    offset: u32,
    format: Format,
) -> Option<Matrices> {
    let (grammar, compiled) = (analysis.grammar(), analysis.compiled(decl.id));
    Some(match &decl.ast.kind {
        DeclKind::Entry(entry) => {
            let touched = entry.forms.iter().find(|form| decl.place(form.span).span.touches(offset));
            let form = touched.or(entry.forms.first())?.text();
            let keyword = entry.marker.as_ref().map_or("word".into(), |name| format!("marker {}", name.text));
            let entries: Vec<_> =
                compiled.iter().flat_map(|all| &all.entries).filter(|entry| entry.form == form).collect();
            draw(format!("{keyword} {}", quote_words(&form)), &entries, |entry| {
                picture::entry(grammar, entry, format)
            })
        }
        DeclKind::Rule(rule) => {
            let rules = compiled.map_or(&[][..], |compiled| &compiled.rules);
            draw(format!("rule {}", rule.name.text), rules, |rule| picture::rule(grammar, rule, format))
        }
        DeclKind::Template(template) => {
            let parameters = texts(&template.params);
            let title = format!("template {}", call(&template.name.text, &parameters));
            draw(title, &analysis.expand_template(decl.id), |value| {
                picture::template(grammar, value, &parameters, format)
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
