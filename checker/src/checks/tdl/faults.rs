//! Hands each fault from compiling a DELPH-IN grammar to the check that words it.

use crate::checks::{
    Reporter, duplicate_name, inconsistent, limit, syntax, type_cycle, unknown_feature, unknown_name,
    unknown_type,
};
use crate::compile::{TdlFault, Wanted};
use crate::diagnostic::Diagnostic;

/// None if the fault may only be a consequence of another mistake.
pub(super) fn report(reporter: &Reporter, fault: &TdlFault) -> Option<Diagnostic> {
    let compilation = reporter.compilation;
    Some(match fault {
        TdlFault::Unknown(Wanted::Type, name, place) => unknown_type::in_tdl(reporter, name, *place)?,
        TdlFault::Unknown(Wanted::Feature, name, place) => unknown_feature::in_tdl(reporter, name, *place)?,
        TdlFault::Unknown(wanted, name, place) => unknown_name::in_tdl(reporter, *wanted, name, *place)?,
        TdlFault::MissingSetting(key) => unknown_name::setting(key),
        TdlFault::DefinedTwice { later, first } => duplicate_name::definition(compilation, *later, *first),
        TdlFault::IntroducedTwice { feature, types } => {
            duplicate_name::introduction(compilation, feature, types)
        }
        TdlFault::TypeCycle(steps) => type_cycle::in_tdl(steps),
        TdlFault::TooManyTypes(place) => limit::types(*place),
        TdlFault::Unexpandable(place, why) => inconsistent::in_tdl(compilation, *place, why)?,
        TdlFault::Daughters(place, is_lexical) => inconsistent::daughters(compilation, *place, *is_lexical),
        TdlFault::NoSpelling(place) => inconsistent::no_spelling(compilation, *place),
        TdlFault::Regex(place, why) => syntax::regex(*place, why),
        TdlFault::Position(place) => syntax::positions(*place),
        TdlFault::Reference(place, part) => syntax::reference(*place, part),
    })
}
