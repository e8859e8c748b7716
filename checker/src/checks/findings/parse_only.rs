//! Offers `parse-only.` where it cannot be proved that generation ends.

use vorfeld_syntax::Span;

use super::report::Report;
use crate::checks::{STEPS_SHOWN, counted};
use crate::compile::Compilation;
use crate::diagnostic::{Diagnostic, Fix};
use crate::source::{DeclarationKind, FileId, Place};

impl Report<'_> {
    /// For an error that concerns only generation, and that has its own advice already.
    pub(crate) fn offer_parse_only(&self, mut diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.help = diagnostic
            .help
            .map(|help| help + "; if the grammar is not meant for generation, add `parse-only.`");
        diagnostic.fix(self.parse_only_fix())
    }

    fn parse_only_fix(&self) -> Fix {
        let place = *self.settings_place.get_or_init(|| settings_place(self.compilation));
        Fix::new("Declare the grammar parse-only", place, "\nparse-only.")
    }

    /// One error for all the rules and entries that let unification apply one meaning to another. That is one
    /// decision about the whole grammar, and no single declaration can be mended.
    pub(super) fn merge_applications(&self, errors: &[Diagnostic]) -> Diagnostic {
        let mut merged = Diagnostic {
            message: "the checker cannot prove that generation ends".into(),
            notes: vec![
                format!(
                    "In {}, a phrase's meaning need not contain those of its parts.",
                    counted(errors.len(), "declaration")
                ),
                "It is taken out of one of them, as when unification applies a function, so the meaning to \
                 generate does not limit the parts. Parsing is not affected."
                    .into(),
            ],
            labels: Vec::new(),
            fixes: vec![self.parse_only_fix()],
            blame: Default::default(),
            ..errors[0].clone()
        };
        for error in errors.iter().skip(1).take(STEPS_SHOWN) {
            merged = merged.label(error.place, "and here");
        }
        merged.help(
            "add `parse-only.` to the grammar; to generate, build each meaning around those of its parts, as in \
             `sem: apply(F, X)`",
        )
    }
}

/// The end of the root file's first `start` or other setting, or else of its first declaration. A comment on
/// the same line counts as part of it.
fn settings_place(compilation: &Compilation) -> Place {
    let (file, declarations) = (FileId(0), || compilation.declarations_in(FileId(0)));
    let setting =
        declarations().find(|it| matches!(it.kind(), DeclarationKind::Start | DeclarationKind::Setting));
    let end = setting.or_else(|| declarations().next()).map_or(0, |decl| decl.whole().span.end);
    let line = compilation.file(file).text[end as usize..].lines().next().unwrap_or("");
    let comment = if line.trim_start().starts_with('%') { line.len() as u32 } else { 0 };
    Place { file, span: Span::empty(end + comment) }
}
