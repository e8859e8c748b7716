//! Code actions: the checker's fixes, an entry for an unknown word, writing a test's result into the test, and the
//! repairs of the grammar that make a failed test pass.

use std::time::Duration;

use vorfeld_checker::suite::Runner;
use vorfeld_checker::{Declaration, DeclarationKind};
use vorfeld_syntax::Span;

use super::diagnostics::findings;
use crate::answers::{Edit, meets};
use crate::settings::{Cancel, Limits};
use crate::vfg::new_entry;
use crate::workspace::Document;

/// Editors ask for actions at every move of the cursor. A slower test can be accepted only through its lens.
const TIME_LIMIT: Duration = Duration::from_secs(1);
/// The most diagnostics whose fixes are offered, since a selection may hold a whole file.
const MAX_FINDINGS: usize = 20;

pub(crate) const ACCEPT: &str = "Accept this result";

#[derive(Debug)]
pub(crate) struct Action {
    pub(crate) title: String,
    pub(crate) edits: Vec<Edit>,
    /// The code and the place of the diagnostic that it removes.
    pub(crate) mends: Option<(&'static str, Span)>,
    pub(crate) preferred: bool,
}

pub(crate) fn actions(document: &Document, within: Span, cancel: &Cancel) -> Vec<Action> {
    let limits = document.view().grammar.limits.within(TIME_LIMIT);
    let decl = document.declaration_at(within.start);
    // A diagnostic marks a few words, but its fix is offered in all of the declaration.
    let around = decl.map_or(within, |decl| decl.whole().span.to(within));
    let mut found = findings(document);
    found.retain(|finding| meets(finding.diagnostic.place.span, around));
    found.sort_by_key(|finding| !meets(finding.diagnostic.place.span, within));
    let mut actions = Vec::new();
    for (index, finding) in found.iter().take(MAX_FINDINGS).enumerate() {
        let (analysis, diagnostic) = (finding.view.analysis(), finding.diagnostic);
        let entries = match diagnostic.code {
            "unknown-word" => {
                new_entry::fixes(analysis, diagnostic.place, (index == 0).then(|| limits.budget(cancel)))
            }
            _ => Vec::new(),
        };
        actions.extend(diagnostic.fixes.iter().chain(&entries).map(|fix| Action {
            title: fix.title.clone(),
            edits: Edit::all(analysis, fix),
            mends: Some((diagnostic.code, diagnostic.place.span)),
            preferred: fix.preferred,
        }));
    }
    let Some(test) = decl.filter(|decl| decl.kind() == DeclarationKind::Test) else { return actions };
    let failure = document.outcome(&test).and_then(|(view, outcome)| Some((view, outcome.diagnostic(test)?)));
    let mends = failure.as_ref().map(|(_, failure)| (failure.code, failure.place.span));
    if let Ok(edits) = accept(document, &test, limits, cancel) {
        actions.push(Action { title: ACCEPT.into(), edits, mends, preferred: false });
    }
    if let Some((view, failure)) = &failure {
        actions.extend(failure.fixes.iter().map(|repair| Action {
            title: repair.title.clone(),
            edits: Edit::all(view.analysis(), repair),
            mends,
            preferred: false,
        }));
    }
    actions
}

/// The edits that make the test at `offset` state its present result, or why there are none.
pub(crate) fn accept_at(document: &Document, offset: u32, cancel: &Cancel) -> Result<Vec<Edit>, String> {
    let test = document.declaration_at(offset).filter(|decl| decl.kind() == DeclarationKind::Test);
    accept(document, &test.ok_or("There is no test at this place.")?, document.view().grammar.limits, cancel)
}

fn accept(
    document: &Document,
    test: &Declaration,
    limits: Limits,
    cancel: &Cancel,
) -> Result<Vec<Edit>, String> {
    let view = document.view_of(test);
    let fix = Runner::new(view.analysis()).accept(view.same(test), &limits.budget(cancel));
    let fix = fix.map_err(|reason| format!("This result cannot be accepted: {reason}"))?;
    Ok(Edit::all(view.analysis(), &fix.ok_or("The test states this result already.")?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::{Fixture, applied};

    /// Each action's title, and the last line of the file that it changes.
    fn offered(source: &str) -> Vec<(String, String)> {
        let fixture = Fixture::on_base(source).tested();
        let last_line = |action: &Action| applied(&action.edits)[0].lines().last().unwrap().to_owned();
        let actions = actions(&fixture.document, Span::empty(fixture.cursor), &fixture.cancel);
        actions.iter().map(|action| (action.title.clone(), last_line(action))).collect()
    }

    #[test]
    fn a_fix_is_offered_in_its_declaration_only() {
        assert_eq!(offered("wo$0rd \"w\": np [numbr: sg].")[0].1, "word \"w\": np [number: sg].");
        assert_eq!(offered("wo$0rd \"v\": np.\nword \"w\": np [numbr: sg]."), []);
    }

    #[test]
    fn a_result_can_be_accepted_once() {
        let accepted = "test \"kim sleeps\" parses 1 => sleep(kim).";
        assert_eq!(offered("test$0 \"kim sleeps\" parses 2."), [(ACCEPT.into(), accepted.into())]);
        assert_eq!(offered(&format!("$0{accepted}")), []);
    }

    #[test]
    fn an_unknown_word_can_get_an_entry() {
        let offered = offered("test \"kim sno$0res\".");
        assert_eq!(offered[0].1, "word \"snores\": vp [number: sg, subject: X, sem: snores(X)].");
    }
}
