//! The parts of declarations about types: features, subtypes, conditions and defaults.

use vorfeld_checker::{Declaration, Place};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{DeclKind, DescKind, FeatureDecl};

/// Each feature's name, the name's span in the file, and the feature's value as it is written.
pub(crate) fn features<'a>(decl: &Declaration<'a>) -> Vec<(&'a str, Span, String)> {
    let Some(DeclKind::Type(ty)) = decl.vfg_kind() else { return Vec::new() };
    let feature = |FeatureDecl { name, value, is_list, .. }: &'a FeatureDecl| {
        let value = if *is_list { format!("<{}>", value.text) } else { value.text.clone() };
        (&*name.text, decl.place(name.span).span, value)
    };
    ty.features.iter().map(feature).collect()
}

pub(crate) fn condition(decl: &Declaration) -> Option<Place> {
    let Some(DeclKind::Constraint(constraint)) = decl.vfg_kind() else { return None };
    Some(decl.place(constraint.condition.span))
}

/// Each feature that is given a default, from its name to the end of its value.
pub(crate) fn defaults(decl: &Declaration) -> Vec<Place> {
    let mut found = Vec::new();
    for desc in decl.vfg().into_iter().flat_map(|ast| ast.descs()) {
        desc.walk(&mut |desc| {
            let DescKind::Structure(fields) = &desc.kind else { return };
            let defaults = fields.iter().filter(|field| matches!(field.value.kind, DescKind::Default(_)));
            found.extend(defaults.map(|field| decl.place(field.path.span.to(field.value.span))));
        });
    }
    found
}

pub(crate) fn subtypes<'a>(decl: &Declaration<'a>) -> Vec<(&'a str, Span)> {
    let Some(DeclKind::Type(ty)) = decl.vfg_kind() else { return Vec::new() };
    ty.subtypes.iter().map(|name| (&*name.text, decl.place(name.span).span)).collect()
}
