//! Runs the checks of a DELPH-IN grammar. Each mistake has the code of its `.vfg` counterpart, and is worded there.

mod faults;
pub(super) mod paths;
mod per_block;

use std::sync::atomic::AtomicBool;

use rustc_hash::FxHashSet;
use vorfeld_engine::Origin;
use vorfeld_syntax::Span;

pub(super) use per_block::PerBlock;

use super::faults::report_import;
use super::{
    Reporter, bag_not_kept, ignored_setting, misspelt_feature, never_applies, open_list, singleton_variable,
    syntax, termination_rule, termination_sem,
};
use crate::compile::{Compilation, CompiledTdl};
use crate::diagnostic::{Diagnostic, Severity};
use crate::signs::{ListFault, Lists, Signs, unfilled};
use crate::source::{FileId, Place, TdlSources};
use crate::termination::runaways;

/// A warning that speaks for many definitions points to so many of the others.
pub(super) const MAX_LABELS: usize = 20;

/// What the checks keep from one edit to the next.
#[derive(Default)]
pub(crate) struct TdlSummaries {
    lone_tags: PerBlock<Vec<u32>>,
    features: PerBlock<misspelt_feature::Uses>,
}

/// The diagnostics that are quick to find again after an edit.
pub(crate) fn collect_tdl(
    compilation: &Compilation,
    (tdl, compiled): (&TdlSources, &CompiledTdl),
    summaries: &mut TdlSummaries,
) -> Vec<Diagnostic> {
    let reporter = Reporter::new(compilation);
    let mut all: Vec<Diagnostic> = compilation.import_faults().iter().map(report_import).collect();
    all.extend(
        tdl.syntax_errors
            .iter()
            .map(|(file, error)| syntax::report(error, |span| Place { file: *file, span })),
    );
    all.extend(ignored_setting::check(compilation, tdl));
    all.extend(compiled.faults.iter().filter_map(|fault| faults::report(&reporter, fault)));
    all.extend(misspelt_feature::check(compilation, &mut summaries.features));
    all.extend(singleton_variable::check_tdl(compilation, &mut summaries.lone_tags));
    finish(compilation, all)
}

/// The warnings that need all entries and rules. None if it was cancelled.
pub(crate) fn collect_slow(compilation: &Compilation, cancel: &AtomicBool) -> Option<Vec<Diagnostic>> {
    if !compilation.is_tdl() {
        return Some(Vec::new());
    }
    let (signs, lists, mut all) = (Signs::new(compilation, cancel), Lists::new(compilation), Vec::new());
    // What is left out because of an error may be just what a rule needs, or what closes a list.
    if compilation.is_complete() {
        all.extend(unfilled(&signs).iter().map(|found| never_applies::in_tdl(compilation, &signs, found)));
    }
    if let Some(lists) = &lists {
        let mut open = Vec::new();
        for (index, list, fault) in lists.faults(&signs) {
            let (producer, path) = (&signs.producers[index], &lists.paths[list][..]);
            match fault {
                ListFault::Open(gap) => open.push((producer, path, gap)),
                ListFault::Dropped(daughter) => {
                    all.push(bag_not_kept::in_tdl(compilation, producer, path, daughter))
                }
            }
        }
        all.extend(open_list::report(compilation, lists, open));
    }
    let (in_generation, in_parsing): (Vec<_>, Vec<_>) =
        runaways(&signs, lists.as_ref()).into_iter().partition(|found| found.steps[0].1.is_some());
    all.extend(in_parsing.iter().map(|found| termination_rule::in_tdl(compilation, &signs, found)));
    all.extend(termination_sem::in_tdl(compilation, &signs, in_generation));
    (!signs.is_cancelled()).then(|| finish(compilation, all))
}

fn finish(compilation: &Compilation, mut all: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    all.retain(|it| seen.insert((it.place, it.message.clone())) && !is_allowed(compilation, it));
    all.sort_by_key(|diagnostic| (diagnostic.place, diagnostic.severity, diagnostic.code));
    all
}

/// Whether `; allow CODE` is among the comment lines directly above the definition. It does not silence an error.
fn is_allowed(compilation: &Compilation, diagnostic: &Diagnostic) -> bool {
    let Some(decl) = compilation.declaration_around(diagnostic.place) else { return false };
    let before =
        compilation.file(decl.id.file).text[..decl.whole().span.start as usize].trim_end_matches([' ', '\t']);
    let comments = before.lines().rev().map_while(|line| line.trim().strip_prefix(';'));
    let mut codes = comments.filter_map(|it| it.trim_start_matches([';', ' ']).strip_prefix("allow "));
    diagnostic.severity != Severity::Error
        && codes.any(|codes| codes.split([' ', ',']).any(|it| it == diagnostic.code))
}

/// The name of the definition with this origin.
pub(super) fn place(compilation: &Compilation, origin: Origin) -> Place {
    compilation.site(origin).map_or(Place { file: FileId(0), span: Span::default() }, |site| site.place)
}
