//! `bag-path`: a `bag` path that cannot hold predications.

use vorfeld_engine::Feature;

use super::Reporter;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::Anchor;

pub(crate) const CHECK: Check = Check {
    code: "bag-path",
    severity: Severity::Error,
    what: "The value at a `bag` path cannot be a list, or is not the meaning or a part of it.",
    why: "A bag is a list of predications whose order is ignored when meanings are compared or generated from. \
          The path counts from the sign, so it begins with the `semantics` path.",
    bad: "
type sign [restr: list].
bag restr.
",
    good: "
type sign [restr: list].
semantics restr.
bag restr.
",
};

pub(super) fn no_list(reporter: &Reporter, at: Anchor, path: &[Feature]) -> Option<Diagnostic> {
    let (signature, last) = (reporter.compilation.schema.signature(), *path.last()?);
    let (name, value) = (signature.path_name(path), signature.value_type_name(signature.value_type(last)));
    let feature = signature.feature_name(last);
    let diagnostic = Diagnostic::new(
        &CHECK,
        reporter.place(at),
        format!("`{name}` cannot be a bag, since it takes `{value}`"),
    );
    Some(diagnostic.help(format!("name a list of predications, or declare the feature as `{feature}: list`")))
}

pub(super) fn outside_semantics(reporter: &Reporter, at: Anchor, path: &[Feature]) -> Diagnostic {
    let schema = &reporter.compilation.schema;
    let name = schema.signature().path_name(path);
    let diagnostic =
        Diagnostic::new(&CHECK, reporter.place(at), format!("the bag `{name}` is no part of the meaning"));
    match schema.paths.semantics.as_ref().map(|semantics| schema.signature().path_name(semantics)) {
        Some(semantics) => diagnostic.help(format!(
            "give a path that begins with `{semantics}`, or let `semantics` name a value that holds the bag"
        )),
        None => diagnostic
            .note("The grammar has no `semantics` path, and no feature `sem`.")
            .help(format!("declare `semantics {name}.`"))
            .fix(reporter.declare(format!("Declare `semantics {name}.`"), at, &format!("semantics {name}."))),
    }
}
