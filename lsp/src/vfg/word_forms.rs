//! The words that come from stems. Only the stems in question are compiled, so no check is waited for.

use std::cmp::Reverse;
use std::sync::Arc;

use vorfeld_checker::{Compilation, DeclId, Declaration, DeclarationKind, Sources};
use vorfeld_engine::render::Paradigm;
use vorfeld_syntax::ast::DeclKind;

/// For one stem.
const MAX_DERIVATIONS: usize = 300;
/// The most stems that are inflected for one completion.
const MAX_STEMS: usize = 40;

pub(crate) struct WordForm {
    pub(crate) form: String,
    pub(crate) stem: String,
    /// The rules that made it, each with the description of its cell.
    pub(crate) steps: String,
}

pub(crate) fn forms_of(sources: &Arc<Sources>, stems: &[DeclId]) -> Vec<WordForm> {
    let compilation = Compilation::of_few(sources, stems);
    let step = |(rule, cell): &(String, String)| format!("{rule} {cell}").trim_end().to_owned();
    let mut forms = Vec::new();
    for compiled in stems.iter().filter_map(|&id| compilation.compiled(id)) {
        for alternatives in compiled.entries.chunk_by(|a, b| a.form == b.form) {
            let paradigm =
                Paradigm::of(compilation.grammar(), alternatives.iter().map(|it| &**it), MAX_DERIVATIONS);
            forms.extend(paradigm.rows.into_iter().map(|row| WordForm {
                steps: row.steps.iter().map(step).collect::<Vec<_>>().join(", "),
                form: row.form,
                stem: alternatives[0].form.clone(),
            }));
        }
    }
    forms
}

/// The stems from which a word that starts with `typed` most likely comes, and whether others were left out.
pub(super) fn likely_stems(sources: &Sources, typed: &str) -> (Vec<DeclId>, bool) {
    let mut stems: Vec<_> =
        sources.declarations().filter(|decl| decl.kind() == DeclarationKind::Stem).collect();
    let is_partial = stems.len() > MAX_STEMS;
    if is_partial {
        stems.sort_by_cached_key(|stem| Reverse(likeness(stem, typed)));
    }
    (stems.iter().take(MAX_STEMS).map(|stem| stem.id).collect(), is_partial)
}

/// The length of the longest start of a stem, or of one of its irregular forms, that is in `typed`. It may
/// come after a prefix, but counts for more at the very start.
fn likeness(stem: &Declaration, typed: &str) -> Option<(usize, bool)> {
    let Some(DeclKind::Entry(entry)) = stem.vfg_kind() else { return None };
    let forms = entry.forms.iter().chain(entry.exceptions.iter().map(|exception| &exception.form));
    let shared = |form: &str, at: usize| {
        form.chars().flat_map(char::to_lowercase).zip(typed[at..].chars()).take_while(|(a, b)| a == b).count()
    };
    let words = forms.flat_map(|form| &form.words);
    words.flat_map(|word| typed.char_indices().map(move |(at, _)| (shared(&word.text, at), at == 0))).max()
}
