//! Hands each fault that an earlier stage has found to the check that puts it into words.
//!
//! A check gives None if the fault may only be a consequence of another mistake.

use super::{
    Reporter, arity, bag_not_kept, bag_path, default_conflict, duplicate_name, import_not_found,
    inconsistent, limit, list_bar, misplaced_word, singleton_variable, syntax, template_cycle,
    termination_constraint, type_cycle, type_in_semantics, unknown_feature, unknown_name, unknown_relation,
    unknown_template, unknown_type,
};
use crate::compile::Fault;
use crate::diagnostic::Diagnostic;
use crate::source::{ImportFault, TypeFault};

pub(super) fn report_import(fault: &ImportFault) -> Diagnostic {
    match fault {
        ImportFault::TooDeep(place) => limit::import_depth(*place),
        ImportFault::Cycle(place) => import_not_found::cycle(*place),
        ImportFault::NotIncluded { place, path, error } => {
            import_not_found::not_included(*place, path, error)
        }
        ImportFault::Unreadable { place, written, path, error, neighbours } => {
            import_not_found::report(*place, written, path, error, neighbours)
        }
    }
}

pub(super) fn report_type(reporter: &Reporter, fault: &TypeFault) -> Option<Diagnostic> {
    Some(match fault {
        TypeFault::Cycle(steps) => type_cycle::report(reporter, steps),
        TypeFault::UnknownValueType { at, name } => unknown_type::as_value_type(reporter, *at, name)?,
        TypeFault::BuiltInValueType { at, name } => duplicate_name::built_in_type(reporter.place(*at), name),
        TypeFault::PhonDeclared(at) => duplicate_name::phon(reporter.place(*at)),
        TypeFault::TwoValueTypes { feature, later, first } => {
            duplicate_name::feature(reporter, feature, later, first)
        }
    })
}

pub(crate) fn report_fault(reporter: &Reporter, fault: &Fault) -> Option<Diagnostic> {
    Some(match fault {
        Fault::UnknownType { site, name, expected } => unknown_type::report(reporter, site, name, *expected)?,
        Fault::UnknownFeature { at, name, bearer } => unknown_feature::report(reporter, *at, name, *bearer)?,
        Fault::UnknownTemplate { at, name, arguments } => {
            unknown_template::report(reporter, *at, name, *arguments)?
        }
        Fault::UnknownRelation { at, name, arguments } => {
            unknown_relation::report(reporter, *at, name, *arguments)?
        }
        Fault::TemplateArity { at, name, given, wanted } => {
            arity::template_use(reporter, *at, name, *given, *wanted)
        }
        Fault::RelationArity { at, name, given, wanted } => arity::call(reporter, *at, name, *given, *wanted),
        Fault::BuiltInArity { at, name, given } => arity::built_in(reporter, *at, name, *given),
        Fault::ArityDiffers { noun, name, found, usual } => {
            arity::declaration(reporter, noun, name, *found, *usual)
        }
        Fault::BuiltInRelation { at, name } => duplicate_name::built_in_goal(reporter.place(*at), name),
        Fault::SecondSemantics { at, first } => duplicate_name::semantics(reporter, *at, *first),
        Fault::EndlessConstraint { at, others } => termination_constraint::report(reporter, *at, others),
        Fault::TemplateCycle(steps) => template_cycle::report(reporter, steps),
        Fault::WordsInValence { site, words, list } => {
            misplaced_word::in_valence(reporter, site, words, list)
        }
        Fault::WordsOutsideEntry { site, words, kind } => {
            misplaced_word::outside_entry(reporter, site, words.as_deref(), *kind)
        }
        Fault::Inconsistent(inconsistency) => inconsistent::report(reporter, inconsistency)?,
        Fault::UnsatisfiableType { name, origin, clash } => {
            inconsistent::of_type(reporter, name, *origin, clash.as_ref())?
        }
        Fault::BagNotKept { title, path, mistake, origins } => {
            bag_not_kept::report(reporter, *title, path, *mistake)?.caused_at(origins.iter().copied())
        }
        Fault::BagIsNoList { at, path } => bag_path::no_list(reporter, *at, path)?,
        Fault::BagOutsideSemantics { at, path } => bag_path::outside_semantics(reporter, *at, path),
        Fault::ImpossiblePath { at, before, feature } => inconsistent::path(reporter, *at, before, *feature)?,
        Fault::TooLarge { title, limit } => limit::declaration(reporter.place(*title), *limit),
        Fault::UnknownName { at, name, namespace } => unknown_name::report(reporter, *at, name, *namespace)?,
        Fault::Malformed(at, what) => syntax::malformed(reporter.place(*at), *what),
        Fault::CompetingDefaults { title, defaults } => default_conflict::report(reporter, *title, *defaults),
        Fault::UnusedException { at, rule } => inconsistent::exception(reporter, *at, rule),
        Fault::NotAPattern(site) => syntax::not_a_pattern(reporter, site),
        Fault::NotANumber(at) => syntax::not_a_number(reporter, *at),
        Fault::SeveralMeanings(at) => syntax::several_meanings(reporter, *at),
        Fault::TypeInSemantics { at, name } => type_in_semantics::report(reporter, *at, name),
        Fault::ListBar { list, member, before, tail, is_parameter } => {
            let places = [list, member, before, tail].map(|anchor| reporter.place(*anchor));
            list_bar::report(reporter.compilation, places, *is_parameter)?
        }
        Fault::SingletonVariable { at, name, meant, blank } => {
            singleton_variable::report(reporter.place(*at), name, meant.as_ref(), blank)
        }
    })
}
