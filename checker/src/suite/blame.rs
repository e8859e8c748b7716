//! Blames the grammar for a failing test, and puts the repairs into words.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Blame, Budget};

use super::explanation::{resolved, without_cause};
use super::{Cause, Explanation, Runner, shortened};
use crate::analysis::Analysis;
use crate::checks::counted;
use crate::diagnostic::{Fix, Label};
use crate::repair::{Change, Example, Repair, Repairer, Repairs, Slip};
use crate::source::{DeclId, DeclarationKind, Place, TestCase};

const MAX_CAUSES: usize = 5;

/// So many repairs of one test are checked in full, to be offered as fixes.
const MAX_FIXES: usize = 2;

impl<'a> Runner<'a> {
    fn repairer(&mut self) -> &mut Repairer<'a> {
        let (analysis, suite, effort) = (self.analysis, &mut self.suite, self.effort);
        self.repairer.get_or_insert_with(|| {
            let mut examples = Example::all_of(analysis);
            let is_declared = |item: &Example| examples.iter().any(|known| known.sentence == item.sentence);
            let further: Vec<Example> =
                std::mem::take(suite).into_iter().filter(|item| !is_declared(item)).collect();
            examples.extend(further);
            Repairer::new(analysis, examples, effort)
        })
    }

    /// Why a sentence that is right has no reading: the changes to one declaration that would give it one.
    pub fn blame_grammar(&mut self, example: &Example, budget: &Budget) -> Explanation {
        let (analysis, sentence) = (self.analysis, &example.sentence);
        let (grammar, starts, began) =
            (analysis.grammar(), example.starts(analysis), std::time::Instant::now());
        let rest = |share: u32| Budget {
            time: budget.time.saturating_sub(began.elapsed()) / share,
            ..budget.clone()
        };
        let found = vorfeld_engine::explain(grammar, sentence, starts, Blame::Grammar, &rest(3));
        // No change to a description makes a word of which the lexicon has not even the stem.
        let is_unknown = |cause: &vorfeld_engine::Cause| {
            cause.kind == vorfeld_engine::CauseKind::UnknownWord
                && cause.positions.iter().all(|&at| grammar.entries_spelled_in(&found.words[at]).is_empty())
        };
        let mut symptoms = resolved(analysis, found.causes.clone());
        if starts.is_empty() || found.causes.iter().any(is_unknown) {
            return Explanation::of(symptoms, found.stopped);
        }
        let Repairs { found: repairs, suspects, stopped } = self.repairer().repairs(example, &found, budget);
        let mut causes = self.causes(example, &repairs, &symptoms, budget);
        if repairs.first().is_some_and(|best| best.broken.is_empty()) {
            add_suspects(analysis, &mut causes[0], &suspects, MAX_CAUSES);
            return Explanation::of(causes, stopped);
        }
        // No repair agrees with the other tests, so it may be this test that is wrong.
        let other = vorfeld_engine::explain(grammar, sentence, starts, Blame::Sentence, &rest(1));
        let mut in_sentence = resolved(analysis, other.causes);
        if symptoms.first().is_some_and(|cause| cause.kind != "unknown-word") && found.is_plausible {
            in_sentence.retain(|cause| symptoms.iter().all(|known| known.message != cause.message));
            symptoms.truncate(2);
            in_sentence.splice(0..0, symptoms);
        }
        causes.truncate(MAX_CAUSES - 2);
        match in_sentence.first().filter(|cause| cause.kind == "unknown-word") {
            Some(_) => causes.insert(0, in_sentence.remove(0)),
            None => causes.extend(in_sentence),
        }
        causes.truncate(MAX_CAUSES);
        if let Some(first) = causes.first_mut() {
            add_suspects(analysis, first, &suspects, 3);
        }
        let stopped = stopped.or(other.stopped.filter(|_| repairs.is_empty()));
        match causes.is_empty() {
            true => without_cause(analysis, sentence, starts, stopped, budget),
            false => Explanation::of(causes, stopped),
        }
    }

    /// Why a starred sentence has a reading: the constraints that would rule it out, and break no test.
    pub fn missing_constraints(&mut self, example: &Example, budget: &Budget) -> Vec<Cause> {
        let repairs = self.repairer().missing_constraints(example, budget).found;
        let mut causes = self.causes(example, &repairs, &[], budget);
        // Almost any constraint rules some sentence out, so one that is no fix is not worth telling.
        causes.retain(|cause| cause.fix.is_some());
        causes
    }

    fn causes(
        &mut self,
        example: &Example,
        repairs: &[Repair],
        symptoms: &[Cause],
        budget: &Budget,
    ) -> Vec<Cause> {
        let analysis = self.analysis;
        let label = |repair: &Repair, opening: &str| Label {
            place: repair.change.place(),
            message: format!(
                "{opening}{}{}",
                edit(analysis, &repair.change),
                if repair.broken.is_empty() { "" } else { ", which breaks a test" }
            ),
        };
        let mut causes = Vec::new();
        // Beside a change that breaks nothing, one that does is only worth a place in the list of sites.
        let is_worth_telling = |repair: &Repair| repair.broken.is_empty() || !repairs[0].broken.is_empty();
        for (rank, repair) in repairs.iter().enumerate().filter(|(_, repair)| is_worth_telling(repair)) {
            let change = &repair.change;
            let is_there = |site: &Label| {
                let (own, changed) = (site.place, change.place());
                own.file == changed.file
                    && own.span.start < changed.span.end
                    && changed.span.start < own.span.end
            };
            let symptom = symptoms.iter().find(|cause| cause.sites.iter().any(is_there));
            let mut sites = vec![label(repair, "")];
            sites.extend(repairs.iter().skip(1).filter(|_| rank == 0).map(|other| label(other, "or ")));
            for site in
                symptom.or(symptoms.first().filter(|_| rank == 0)).iter().flat_map(|cause| &cause.sites)
            {
                sites.extend(sites.iter().all(|known| known.place != site.place).then(|| site.clone()));
            }
            let is_fix = repair.broken.is_empty() && rank < MAX_FIXES && self.is_fix(example, change, budget);
            let title = format!("In {}, {}", subject(analysis, change.decl), edit(analysis, change));
            let reason = symptom.map(|cause| format!(" {}", cause.message)).unwrap_or_default();
            causes.push(Cause {
                kind: match change.slip {
                    Slip::Missing(_) => "missing-constraint",
                    Slip::WordOrder => "order",
                    _ => symptom.map_or("clash", |cause| cause.kind),
                },
                message: message(analysis, repair, is_fix && self.repairer().has_evidence()) + &reason,
                positions: symptom.map(|cause| cause.positions.clone()).unwrap_or_default(),
                sites,
                fix: is_fix.then(|| Fix::of(title, change.edits.iter().cloned())),
            });
        }
        causes
    }

    /// Whether the change makes this test pass, and brings no error and no failure of any other.
    fn is_fix(&mut self, example: &Example, change: &Change, budget: &Budget) -> bool {
        if !self.verified.iter().any(|(edits, _)| *edits == change.edits) {
            let changed = self.repairer().verified(change, budget);
            let changed = changed.filter(|changed| self.generation_survives(changed, budget));
            if budget.cancel.load(std::sync::atomic::Ordering::Relaxed) {
                return false;
            }
            self.verified.push((change.edits.clone(), changed));
        }
        let changed =
            self.verified.iter().find(|(edits, _)| *edits == change.edits).and_then(|(_, it)| it.as_ref());
        changed.is_some_and(|changed| Repairer::holds(changed, example, budget))
    }

    fn generation_survives(&self, changed: &Analysis, budget: &Budget) -> bool {
        let (mut before, mut after) = (Runner::terse(self.analysis), Runner::terse(changed));
        let tests =
            self.analysis.tests().filter(|(decl, _)| matches!(decl.test(), Some(TestCase::Generate { .. })));
        tests
            .map(|(decl, _)| decl.id)
            .all(|id| after.run(id, budget).passed() || !before.run(id, budget).passed())
    }
}

/// Puts further places to look at after the first `kept` declarations of a cause's sites. Those that repeat a
/// declaration go to the end.
fn add_suspects(analysis: &Analysis, cause: &mut Cause, suspects: &[Place], kept: usize) {
    let mut seen = FxHashSet::default();
    let mut is_new = |site: &Label| {
        seen.insert(analysis.declaration_at(site.place.file, site.place.span.start + 1).map(|decl| decl.id))
    };
    let (mut sites, mut later) = (Vec::new(), Vec::new());
    for site in std::mem::take(&mut cause.sites) {
        if sites.len() < kept && is_new(&site) { sites.push(site) } else { later.push(site) }
    }
    let suspects = suspects.iter().map(|&place| Label { place, message: "or the slip is here".into() });
    let room = if cause.fix.is_some() { 0 } else { MAX_CAUSES.saturating_sub(sites.len()) };
    sites.extend(suspects.filter(is_new).take(room));
    later.retain(|site| sites.iter().all(|known| known.place != site.place));
    cause.sites = [sites, later].concat();
}

/// `rule head-complement`, `the entry of "sees"`
fn subject(analysis: &Analysis, id: DeclId) -> String {
    let decl = analysis.declaration(id);
    let name = decl.name().map_or("", |(_, place)| analysis.text(place));
    match decl.kind() {
        _ if decl.is_addendum() => format!("the addendum to {name}"),
        kind if kind.is_entry() => match decl.forms().first() {
            Some(form) => format!("the entry of {}", analysis.text(form.place)),
            None => format!("the entry {name}"),
        },
        DeclarationKind::Rule => format!("rule {name}"),
        DeclarationKind::LexicalRule => format!("the lexical rule {name}"),
        DeclarationKind::Template => format!("the template {name}"),
        DeclarationKind::Relation => format!("the relation {name}"),
        DeclarationKind::Principle => format!("the principle {name}"),
        DeclarationKind::Type => format!("the type {name}"),
        DeclarationKind::Constraint => format!("the constraint on {}", decl.condition().unwrap_or_default()),
        DeclarationKind::Order => "the order rule".into(),
        DeclarationKind::Start => "the start".into(),
        _ => format!("the instance {name}"),
    }
}

/// What to do, such as ``write `sg` for `pl` ``.
fn edit(analysis: &Analysis, change: &Change) -> String {
    const LONG: usize = 50;
    let code = |text: &str| {
        let text = text.trim_matches(|c: char| c.is_whitespace() || c == ',' || c == '&');
        format!("`{}`", shortened(&text.split_whitespace().collect::<Vec<_>>().join(" "), 2 * LONG))
    };
    let mut clauses = Vec::new();
    for (place, new) in &change.edits {
        let old = analysis.text(*place);
        let is_swap = matches!(change.slip, Slip::ListOrder | Slip::WordOrder) && old.len() == new.len();
        clauses.push(match (old, new.as_str()) {
            ("", _) => format!("add {}", code(new)),
            (_, "") => format!("drop {}", code(old)),
            _ if is_swap && old.len() > LONG => "exchange the first and the last of these".into(),
            _ => format!("write {} for {}", code(new), code(old)),
        });
    }
    match &clauses[..] {
        [first, second] if first == second => format!("{first} in both places"),
        _ => clauses.join(" and "),
    }
}

fn message(analysis: &Analysis, repair: &Repair, breaks_none: bool) -> String {
    let Repair { change, broken, mended, .. } = repair;
    let at = if change.path.is_empty() { String::new() } else { format!(" at {}", change.path) };
    let fault = match &change.slip {
        Slip::Value => format!("has the wrong value{at}"),
        Slip::LostList if change.path.is_empty() => "loses a list".into(),
        Slip::LostList => format!("loses {}", change.path),
        Slip::ListOrder => format!("has the wrong order{at}"),
        Slip::ListLength => format!("has a list of the wrong length{at}"),
        Slip::WrongSharing => format!("has a sharing too many{at}"),
        Slip::LostSharing => format!("has a sharing too few{at}"),
        Slip::WordOrder => "does not allow this order of words".into(),
        Slip::Surplus => format!("demands too much{at}"),
        Slip::Feature => "names the wrong feature".into(),
        Slip::Base => {
            format!("builds on the wrong {}{at}", if analysis.is_tdl() { "type" } else { "template" })
        }
        Slip::LostBase => "lacks a supertype".into(),
        Slip::Missing(witness) => format!("lacks a constraint{at}; {witness}"),
    };
    let mut result = String::from(match change.slip {
        Slip::Missing(_) => "the sentence has no reading",
        _ => "the sentence parses",
    });
    if *mended > 1 {
        result += &format!(
            ", at least {} mended as well",
            counted(mended - 1, "other test") + if *mended > 2 { " are" } else { " is" }
        );
    }
    match &broken[..] {
        [] if breaks_none => result += ", and no test breaks",
        [] => {}
        [only] => result += &format!(", but the test {only} fails"),
        [first, ..] => result += &format!(", but {first} and other tests fail"),
    }
    let subject = subject(analysis, change.decl);
    let subject = subject[..1].to_uppercase() + &subject[1..];
    format!("{subject} {fault}. If you {}, {result}.", edit(analysis, change))
}
