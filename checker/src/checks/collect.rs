//! Runs the checks, and puts their diagnostics together.

use std::sync::atomic::{AtomicBool, Ordering};

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_syntax::LineEnd;

use super::faults::{report_fault, report_import, report_type};
use super::template_causes::{note_entries, note_entries_left_out, settle};
use super::{
    Reporter, WordIndex, bag_not_kept, duplicate_name, head_missing, limit, list_bar, never_applies,
    order_cycle, syntax, unknown_word,
};
use crate::compile::Compilation;
use crate::diagnostic::Diagnostic;
use crate::source::{Contents, DeclId, Namespace};

/// Adds all other checks' diagnostics to those of the proof. None if it was cancelled.
pub(crate) fn collect(
    compilation: &Compilation,
    of_proof: Vec<Diagnostic>,
    words: &mut WordIndex,
    cancel: &AtomicBool,
) -> Option<Vec<Diagnostic>> {
    let go_on = || (!cancel.load(Ordering::Relaxed)).then_some(());
    let reporter = Reporter::new(compilation);
    let mut all: Vec<Diagnostic> = compilation.import_faults().iter().map(report_import).collect();
    all.extend(syntax::check(compilation));
    all.extend(compilation.type_faults().iter().filter_map(|fault| report_type(&reporter, fault)));
    all.extend(compilation.shared_faults().filter_map(|fault| report_fault(&reporter, fault)));
    all.extend(of_declarations(&reporter, &go_on)?);
    all.extend(limit::grammar_size(compilation));
    all.extend(duplicate_name::check(compilation));
    all.extend(order_cycle::check(compilation));
    let inflections = unknown_word::Inflections::of(compilation);
    for test in compilation.declarations_of(Contents::TEST).filter(|test| !test.is_broken()) {
        go_on()?;
        all.extend(unknown_word::check(&reporter, words, inflections, test));
    }
    // Without one of its constraints or principles, a grammar may seem to have open lists and loops everywhere.
    if !compilation.lacks_generalisation() {
        all.extend(of_proof);
    }

    let mut result = settle(compilation, all, &go_on)?;
    note_entries_left_out(compilation, &mut result);
    drop_consequences(compilation, &mut result);
    for edit in result.iter_mut().flat_map(|it| &mut it.fixes).flat_map(|fix| &mut fix.edits) {
        if edit.text.contains('\n') {
            edit.text = LineEnd::of(&compilation.file(edit.place.file).text).apply(&edit.text).into_owned();
        }
    }
    result.sort_by_key(|diagnostic| (diagnostic.place, diagnostic.severity, diagnostic.code));
    Some(result)
}

/// The faults from compiling each declaration. One that lies in a template is found through each use of that
/// template, but is given only once.
fn of_declarations(reporter: &Reporter, go_on: &dyn Fn() -> Option<()>) -> Option<Vec<Diagnostic>> {
    let mut found: Vec<(Diagnostic, FxHashSet<DeclId>)> = Vec::new();
    let mut known = FxHashMap::default();
    for (id, faults) in reporter.compilation.faults_by_declaration() {
        go_on()?;
        let decl = reporter.compilation.declaration(id);
        let whole = decl.whole();
        for diagnostic in faults.iter().filter_map(|fault| report_fault(reporter, fault)) {
            let place = diagnostic.place;
            let is_own = place.file == whole.file && whole.span.touches(place.span.start);
            if !is_own && decl.allows(diagnostic.code) {
                continue;
            }
            let index = *known.entry((diagnostic.code, place)).or_insert(found.len());
            if index == found.len() {
                found.push((diagnostic, FxHashSet::default()));
            }
            found[index].1.extend((!is_own && decl.kind().is_entry()).then_some(id));
        }
    }
    let with_count = |(mut diagnostic, entries): (Diagnostic, FxHashSet<DeclId>)| {
        note_entries(&mut diagnostic, entries.len());
        diagnostic
    };
    Some(found.into_iter().map(with_count).collect())
}

/// Drops what follows from another diagnostic in the same declaration. A list that is written as in Prolog is why
/// its rule never applies. A rule without a head lacks the principles that need one, with any consequence.
fn drop_consequences(compilation: &Compilation, diagnostics: &mut Vec<Diagnostic>) {
    let owner =
        |diagnostic: &Diagnostic| compilation.declaration_around(diagnostic.place).map(|decl| decl.id);
    let owners = |code| diagnostics.iter().filter(|it| it.code == code).map(owner).collect::<FxHashSet<_>>();
    let (with_bar, mut without_head) = (owners(list_bar::CHECK.code), owners(head_missing::CHECK.code));
    without_head.retain(|_| !compilation.table(Namespace::Principle).is_empty());
    diagnostics.retain(|it| {
        let is_unused = it.code == never_applies::CHECK.code;
        let needs_principles =
            is_unused || it.code == bag_not_kept::CHECK.code || it.code.starts_with("termination-");
        !(is_unused && with_bar.contains(&owner(it)) || needs_principles && without_head.contains(&owner(it)))
    });
}
