//! Runs the termination proof, and hands each entry and rule with its findings to the checks that word them.

mod edits;
mod entry_case;
mod parse_only;
mod reasons;
mod report;
mod rule_case;
mod worded;

use std::sync::atomic::{AtomicBool, Ordering};

use vorfeld_engine::Feature;
use vorfeld_syntax::ast::DeclKind;

pub(crate) use edits::with_field;
pub(crate) use entry_case::EntryCase;
pub(crate) use reasons::{Unproved, why_terminates};
pub(crate) use rule_case::{LexicalCase, RuleCase};

use self::worded::Worded;
use crate::checks::{
    head_ambiguous, head_missing, head_not_shared, marker_arity, marker_needless, marker_stutter,
    never_applies, phon_copied, phon_erased, termination_phon, termination_relation, termination_rule,
    termination_sem, termination_valence,
};
use crate::compile::{Compilation, CompiledBlock};
use crate::diagnostic::Diagnostic;
use crate::termination::{ClassFindings, Classes, DeclaredEntries, Membership, Placement, Prover};
pub(crate) use report::Report;

/// What these checks keep from one edit to the next.
#[derive(Default)]
pub(crate) struct ProofCache {
    prover: Prover,
    basis: Basis,
    /// For each rule, a `head` path that it does not share.
    unshared: Vec<Option<usize>>,
}

/// All that the proof depends on, apart from the entries and the types.
#[derive(Default, PartialEq)]
struct Basis {
    /// The ids of the compiled rules, relations, starts, constraints and lexical rules.
    declarations: Vec<u64>,
    bag_paths: Vec<Vec<Feature>>,
    parse_only: bool,
}

impl ProofCache {
    /// After an edit of the types. The entries that it has left alone stay in their classes.
    pub(crate) fn forget_types(&mut self) {
        self.prover.forget_rules();
        self.basis = Basis::default();
    }

    /// None if it was cancelled.
    pub(crate) fn check(
        &mut self,
        compilation: &Compilation,
        cancel: &AtomicBool,
    ) -> Option<(Vec<Diagnostic>, Unproved)> {
        let (mut rules, mut declarations) = (Vec::new(), Vec::new());
        for (decl, compiled) in compilation.phrasal().filter(|(_, compiled)| compiled.orders.is_empty()) {
            declarations.push(compiled.id);
            rules.extend(compiled.rules.iter().map(|_| decl));
        }
        let grammar = compilation.without_entries();
        let origins = grammar
            .lexical_rules
            .iter()
            .map(|it| it.origin)
            .chain(grammar.constraints.iter().map(|it| it.origin));
        declarations.extend(
            origins.filter_map(|origin| Some(compilation.compiled(compilation.site(origin)?.decl)?.id)),
        );
        let basis =
            Basis { declarations, bag_paths: grammar.bag_paths.clone(), parse_only: grammar.parse_only };
        if basis != self.basis {
            self.prover.forget_rules();
            self.basis = basis;
            self.unshared = grammar
                .rules
                .iter()
                .map(|rule| head_not_shared::unshared(grammar, rule, rule.head))
                .collect();
        }
        let blocks = compilation.blocks().map(|(_, block)| (block.id, declared_entries(block)));
        let proof = self.prover.prove(grammar, blocks, cancel)?;
        let report = Report::new(compilation, &proof, &rules);
        let mut worded = Worded::default();
        on_entries(&report, &proof.classes, &mut worded, cancel)?;
        on_rules(&report, &self.unshared, &mut worded);
        on_lexical_rules(&report, &mut worded);
        let (mut diagnostics, unproved) = worded.finish(&report);
        diagnostics.extend(termination_relation::check(compilation));
        Some((diagnostics, unproved))
    }
}

fn declared_entries(block: &CompiledBlock) -> impl Iterator<Item = DeclaredEntries<'_>> {
    (0..).zip(&block.decls).filter_map(|(index, unit)| {
        let compiled = unit.as_ref()?.compiled.as_ref().filter(|it| !it.entries.is_empty())?;
        Some(DeclaredEntries { index, id: compiled.id, entries: &compiled.entries })
    })
}

fn on_entries<'a>(
    report: &'a Report<'a>,
    classes: &Classes<'a>,
    worded: &mut Worded,
    cancel: &AtomicBool,
) -> Option<()> {
    let is_notable: Vec<bool> = report.findings.classes.iter().map(is_notable).collect();
    for members in classes.members(&is_notable) {
        if cancel.load(Ordering::Relaxed) {
            return None;
        }
        let decl = report.compilation.declaration(report.declaration_of(&members[0]));
        let Some(DeclKind::Entry(ast)) = decl.vfg_kind() else { continue };
        let case = |&Membership { entry, class, .. }: &Membership<'a>| EntryCase {
            report,
            decl,
            ast,
            entry,
            findings: &report.findings.classes[class],
            class,
        };
        let cases: Vec<EntryCase> = members.iter().map(case).collect();
        let checks = [
            termination_sem::check,
            termination_phon::check,
            termination_valence::check,
            marker_arity::check,
            marker_stutter::check,
            phon_erased::check_entry,
            phon_copied::check_entry,
        ];
        // One diagnostic of a kind, the gravest, speaks for all alternatives.
        let gravest = checks.map(|check| cases.iter().filter_map(check).min_by_key(|found| found.severity));
        // Whether an entry is a marker is its own choice. All else may come from its templates.
        let blame = |found: Diagnostic| {
            if found.code.starts_with("marker-") { found } else { found.caused_by_description() }
        };
        let unlimited = || cases.iter().filter_map(|case| case.findings.unlimited_argument());
        worded.applies_functions |= unlimited().any(|argument| argument.contains_meaning);
        for found in gravest.into_iter().flatten().map(blame) {
            let is_unlimited = found.code == termination_sem::CHECK.code && unlimited().next().is_some();
            worded.add(report, decl, found, is_unlimited);
        }
        worded.diagnostics.extend(marker_needless::check(&cases));
        worded.diagnostics.extend(never_applies::check_entry(&cases));
    }
    Some(())
}

fn on_rules<'a>(report: &'a Report<'a>, unshared: &[Option<usize>], worded: &mut Worded) {
    let mut index = 0;
    for alternatives in report.rules.chunk_by(|a, b| a == b) {
        let (decl, indices) =
            (report.compilation.declaration(alternatives[0]), index..index + alternatives.len());
        index = indices.end;
        let Some(DeclKind::Rule(ast)) = decl.vfg_kind() else { continue };
        let case = |at: usize| {
            let (rule, findings) =
                (&*report.compilation.without_entries().rules[at], &report.findings.rules[at]);
            RuleCase { report, decl, ast, rule, findings, unshared: unshared[at] }
        };
        let cases: Vec<RuleCase> = indices.map(case).collect();
        let head = head_ambiguous::check(&cases[0]).or_else(|| head_missing::check(&cases[0]));
        worded.diagnostics.extend(head.or_else(|| head_not_shared::check(&cases)));
        // A loop in parsing is the graver one, since `parse-only.` does not remove it.
        let looping = cases.iter().find(|case| case.findings.parsing.is_some());
        if let Some((case, found)) =
            looping.into_iter().chain(&cases).find_map(|it| Some((it, termination_rule::check(it)?)))
        {
            let is_unlimited = case.findings.is_unlimited();
            worded.applies_functions |=
                is_unlimited && case.findings.daughters.iter().any(|it| it.contains_meaning);
            worded.add(report, decl, found, is_unlimited);
        }
        let checks = [phon_erased::check_rule, phon_copied::check_rule];
        worded.diagnostics.extend(checks.into_iter().filter_map(|check| cases.iter().find_map(check)));
        worded.diagnostics.extend(never_applies::check_rule(&cases));
    }
}

fn on_lexical_rules(report: &Report, worded: &mut Worded) {
    let grammar = report.compilation.without_entries();
    for findings in
        report.findings.rules[grammar.rules.len()..].chunk_by(|a, b| a.lexical_rule == b.lexical_rule)
    {
        let Some(rule) = findings[0].lexical_rule.map(|index| &*grammar.lexical_rules[index]) else {
            continue;
        };
        let Some(site) = report.compilation.site(rule.origin) else { continue };
        let case = LexicalCase { report, rule, place: site.outermost(), findings };
        if let Some(found) = termination_rule::check_lexical(&case) {
            worded.add(report, report.compilation.declaration(site.decl), found, false);
        }
        worded.diagnostics.extend(never_applies::check_lexical(&case));
    }
}

/// Whether some check may have something to say about the entries of this class.
fn is_notable(class: &ClassFindings) -> bool {
    let ClassFindings { profile, meaning, silence, left_out, copied, open_list, unfilled, .. } = class;
    profile.is_marker
        || meaning.is_some()
        || silence.is_some()
        || left_out.or(*copied).or(*open_list).is_some()
        || unfilled.is_some()
        || class.derived.is_some()
        || class.is_never_inflected
        || profile.literals.iter().any(|&placed| placed != Placement::Once)
        || profile.arguments.iter().any(|argument| argument.placed == Placement::Twice)
}
