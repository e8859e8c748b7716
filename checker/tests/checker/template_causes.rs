//! A mistake in a template gives one diagnostic, at the template.

use std::sync::Arc;

use vorfeld_checker::{Analysis, Severity, apply_fixes, check_text};

use crate::support::render;

const BASE: &str = r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp | s | pp.
start [cat: vp, subcat: <>].
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
word "maybe": [cat: vp, subcat: <@phrase(vp, S)>, sem: maybe(S)].
"#;

const AUXILIARY: &str = "template aux = [cat: vp, subcat: <@phrase(vp, S)>, sem: S].";

/// A grammar with three entries that have this description.
fn grammar(templates: &str, description: &str) -> Arc<Analysis> {
    let entries = ["can", "may", "must"].map(|form| format!("word \"{form}\": {description}.\n"));
    check_text(&format!("{BASE}{templates}\n{}", entries.concat()))
}

/// The code of each error and warning, and the name or form of the declaration in which it is shown.
fn shown(analysis: &Analysis) -> Vec<String> {
    let serious = analysis.diagnostics().iter().filter(|found| found.severity <= Severity::Warning);
    let show = |found: &vorfeld_checker::Diagnostic| {
        let decl = analysis.declaration_at(found.place.file, found.place.span.start).unwrap();
        let name = decl.name().map_or_else(|| decl.forms()[0].text.clone(), |(name, _)| name.into());
        format!("{} {name}", found.code)
    };
    serious.map(show).collect()
}

#[test]
fn each_kind_of_mistake_is_shown_once_with_the_number_of_entries_and_can_be_allowed_there() {
    for (code, template, description) in [
        ("termination-sem", AUXILIARY, "@aux"),
        ("termination-valence", "template aux = [cat: np, sem: it].", "@aux"),
        ("never-applies", "template aux = [cat: vp, subcat: <@phrase(pp, S)>, sem: f(S)].", "@aux"),
        ("never-applies", "template aux(S) = @phrase(pp, S).", "[cat: vp, subcat: <@aux(S)>, sem: f(S)]"),
        ("phon-erased", "template aux = @phrase(np, it) [phon: \"it\"].", "@aux"),
        ("inconsistent", "template aux(Cat) = @phrase(Cat, it) [cat: s].", "@aux(np)"),
        ("unknown-type", "template aux = nq.", "@phrase(@aux, it)"),
        ("unknown-feature", "template aux = [kat: np].\ntemplate outer = @aux.", "@outer"),
        ("type-in-semantics", "template aux = @phrase(np, pp).", "@aux"),
    ] {
        let analysis = grammar(template, description);
        assert_eq!(shown(&analysis), [format!("{code} aux")], "{}", render(&analysis));
        assert!(analysis.diagnostics()[0].full_message().contains("3 entries"), "{}", render(&analysis));
        let allowed = grammar(&format!("% allow {code}\n{template}"), description);
        assert_eq!(shown(&allowed), [""; 0], "{}", render(&allowed));
    }
}

#[test]
fn the_template_that_explains_the_most_is_taken() {
    let templates = format!("{AUXILIARY}\ntemplate modal = @aux.\nword \"does\": @aux.");
    let analysis = grammar(&templates, "@modal");
    assert_eq!(shown(&analysis), ["termination-sem aux"]);
    assert!(analysis.diagnostics()[0].message.contains("4 entries"));
}

#[test]
fn a_template_that_some_entry_uses_without_harm_is_not_the_cause() {
    let templates = "template verb(S, T) = [cat: vp, subcat: <@phrase(vp, S)>, sem: T].\n\
                     word \"not\": @verb(S, not(S)).";
    assert_eq!(
        shown(&grammar(templates, "@verb(S, S)")),
        ["termination-sem can", "termination-sem may", "termination-sem must"]
    );
}

#[test]
fn an_entry_may_still_allow_it_for_itself() {
    let analysis = grammar(&format!("{AUXILIARY}\n% allow termination-sem\nword \"does\": @aux."), "@aux");
    assert_eq!(shown(&analysis), ["termination-sem aux"]);
    assert!(analysis.diagnostics()[0].message.contains("3 entries"));
}

#[test]
fn one_fix_mends_all_entries() {
    let analysis = grammar(AUXILIARY, "@aux");
    let fixed = apply_fixes(&analysis, analysis.diagnostics()[0].preferred_fix());
    assert_eq!(shown(&check_text(&fixed.texts[0].1)), [""; 0]);
}

#[test]
fn such_an_entry_does_not_claim_to_terminate() {
    for templates in [AUXILIARY.to_owned(), format!("% allow termination-sem\n{AUXILIARY}")] {
        let analysis = grammar(&templates, "@aux");
        assert_eq!(analysis.why_terminates(analysis.declarations().last().unwrap().id), [""; 0]);
    }
}
