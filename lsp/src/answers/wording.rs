//! Short forms of source text, for labels.

const MAX_NAMES: usize = 40;

/// `name(A, B)`, or the name alone.
pub(crate) fn call(name: &str, arguments: &[impl AsRef<str>]) -> String {
    let arguments: Vec<&str> = arguments.iter().map(AsRef::as_ref).collect();
    if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(", ")) }
}

/// Source text on one line.
pub(crate) fn flat(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// Joins the first items, and adds `…` if there are more.
pub(crate) fn listed(items: &[impl AsRef<str>], separator: &str) -> String {
    let shown = items.iter().take(MAX_NAMES).map(AsRef::as_ref);
    shown.chain((items.len() > MAX_NAMES).then_some("…")).collect::<Vec<_>>().join(separator)
}
