//! One file for each diagnostic code, with its message, fix and explanation. A check either looks at the compiled
//! grammar itself, or puts into words what an earlier stage has found.

pub(crate) mod arity;
pub(crate) mod bag_not_kept;
pub(crate) mod bag_path;
pub(crate) mod default_conflict;
pub(crate) mod duplicate_name;
pub(crate) mod findings;
pub(crate) mod head_ambiguous;
pub(crate) mod head_missing;
pub(crate) mod head_not_shared;
pub(crate) mod ignored_setting;
pub(crate) mod import_not_found;
pub(crate) mod inconsistent;
pub(crate) mod limit;
pub(crate) mod list_bar;
pub(crate) mod marker_arity;
pub(crate) mod marker_needless;
pub(crate) mod marker_stutter;
pub(crate) mod misplaced_word;
pub(crate) mod misspelt_feature;
pub(crate) mod never_applies;
pub(crate) mod open_list;
pub(crate) mod order_cycle;
pub(crate) mod phon_copied;
pub(crate) mod phon_erased;
pub(crate) mod singleton_variable;
pub(crate) mod syntax;
pub(crate) mod template_cycle;
pub(crate) mod termination_constraint;
pub(crate) mod termination_phon;
pub(crate) mod termination_relation;
pub(crate) mod termination_rule;
pub(crate) mod termination_sem;
pub(crate) mod termination_valence;
pub(crate) mod test_failed;
pub(crate) mod type_cycle;
pub(crate) mod type_in_semantics;
pub(crate) mod unknown_feature;
pub(crate) mod unknown_name;
pub(crate) mod unknown_relation;
pub(crate) mod unknown_template;
pub(crate) mod unknown_type;
pub(crate) mod unknown_word;

// What the checks share.
mod collect;
mod derived_words;
mod faults;
mod reporter;
mod tdl;
mod template_causes;
mod word_index;

pub(crate) use collect::collect;
pub(crate) use faults::report_fault;
pub(crate) use reporter::Reporter;
use reporter::{either, suggest};
pub(crate) use tdl::{TdlSummaries, collect_slow, collect_tdl};
pub(crate) use word_index::WordIndex;

use crate::diagnostic::Check;

/// All checks, in the order of the manual.
pub const CHECKS: &[&Check] = &[
    &termination_sem::CHECK,
    &termination_phon::CHECK,
    &termination_valence::CHECK,
    &termination_rule::CHECK,
    &termination_relation::CHECK,
    &termination_constraint::CHECK,
    &head_missing::CHECK,
    &head_ambiguous::CHECK,
    &head_not_shared::CHECK,
    &marker_arity::CHECK,
    &marker_stutter::CHECK,
    &marker_needless::CHECK,
    &phon_erased::CHECK,
    &phon_copied::CHECK,
    &bag_not_kept::CHECK,
    &bag_path::CHECK,
    &syntax::CHECK,
    &import_not_found::CHECK,
    &unknown_type::CHECK,
    &unknown_feature::CHECK,
    &unknown_template::CHECK,
    &unknown_relation::CHECK,
    &unknown_name::CHECK,
    &arity::CHECK,
    &duplicate_name::CHECK,
    &type_cycle::CHECK,
    &template_cycle::CHECK,
    &misplaced_word::CHECK,
    &inconsistent::CHECK,
    &default_conflict::CHECK,
    &limit::CHECK,
    &order_cycle::CHECK,
    &singleton_variable::CHECK,
    &list_bar::CHECK,
    &unknown_word::CHECK,
    &never_applies::CHECK,
    &type_in_semantics::CHECK,
    &misspelt_feature::CHECK,
    &open_list::CHECK,
    &ignored_setting::CHECK,
    &test_failed::CHECK,
];

/// The explanation of a code, in Markdown.
pub fn explain(code: &str) -> Option<String> {
    let Check { severity, what, why, bad, good, .. } = CHECKS.iter().find(|check| check.code == code)?;
    let (severity, bad, good) = (severity.as_str(), bad.trim(), good.trim());
    let fault = if code == test_failed::CHECK.code { "fails".into() } else { format!("error={code}") };
    let language = if bad.starts_with("parsing-roots") { "tdl" } else { "vfg" };
    Some(format!(
        "## {code}\n\nSeverity: {severity}.\n\n{what}\n\n{why}\n\n\
         This is reported:\n\n```{language},{fault}\n{bad}\n```\n\nThis is not:\n\n```{language}\n{good}\n```\n"
    ))
}

/// `a -> b -> a`, with the middle of a long cycle left out.
pub(crate) fn show_cycle<'a>(names: impl IntoIterator<Item = &'a str>, arrow: &str) -> String {
    let mut names: Vec<&str> = names.into_iter().collect();
    names.extend(names.first().copied());
    if names.len() > 2 * STEPS_SHOWN {
        names.splice(STEPS_SHOWN..names.len() - 2, ["…"]);
    }
    names.join(arrow)
}

/// So many steps of a cycle are labelled.
pub(crate) const STEPS_SHOWN: usize = 6;

/// `no arguments`, `1 argument`, `2 arguments`
pub(crate) fn counted(number: usize, noun: &str) -> String {
    match number {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{number} {noun}s"),
    }
}

/// `name(_, _)`
fn with_blanks(name: &str, arguments: usize) -> String {
    if arguments == 0 { name.into() } else { format!("{name}({})", vec!["_"; arguments].join(", ")) }
}
