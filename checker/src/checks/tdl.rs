//! Puts the mistakes in a DELPH-IN grammar into words. They have the codes of their `.vfg` counterparts.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Clash, Unexpandable};
use vorfeld_syntax::Span;

use super::faults::report_import;
use super::{
    Reporter, STEPS_SHOWN, duplicate_name, ignored_setting, inconsistent, limit, show_cycle, suggest, syntax,
    type_cycle, unknown_feature, unknown_name, unknown_type,
};
use crate::compile::{Compilation, CompiledTdl, TdlFault, Wanted};
use crate::diagnostic::{Diagnostic, Severity};
use crate::limits::MAX_TDL_TYPES;
use crate::source::{FileId, Place, TdlSources};

pub(crate) fn collect_tdl(
    compilation: &Compilation,
    tdl: &TdlSources,
    compiled: &CompiledTdl,
) -> Vec<Diagnostic> {
    let reporter = Reporter::new(compilation);
    let mut all: Vec<Diagnostic> = compilation.import_faults().iter().map(report_import).collect();
    all.extend(
        tdl.syntax_errors
            .iter()
            .map(|(file, error)| syntax::report(error, |span| Place { file: *file, span })),
    );
    all.extend(ignored_setting::check(compilation, tdl));
    all.extend(compiled.faults.iter().filter_map(|fault| report(&reporter, compiled, fault)));
    let mut seen = FxHashSet::default();
    all.retain(|diagnostic| seen.insert((diagnostic.place, diagnostic.message.clone())));
    all.sort_by_key(|diagnostic| (diagnostic.place, diagnostic.severity, diagnostic.code));
    all
}

fn warning(diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..diagnostic }
}

/// None if the fault may only be a consequence of another mistake.
fn report<'a>(reporter: &Reporter<'a>, compiled: &'a CompiledTdl, fault: &TdlFault) -> Option<Diagnostic> {
    let named = |place: &Place| format!("`{}`", reporter.compilation.text(*place));
    Some(match fault {
        TdlFault::Unknown(wanted, name, place) => return unknown(reporter, compiled, *wanted, name, *place),
        TdlFault::DefinedTwice { later, first } => {
            let diagnostic =
                Diagnostic::new(&duplicate_name::CHECK, *later, format!("{} is defined twice", named(later)));
            warning(
                diagnostic
                    .label(*first, "this definition is replaced")
                    .help("to add to a definition, write `:+` for `:=`"),
            )
        }
        TdlFault::IntroducedTwice { feature, types: [(first, there), (second, here)] } => Diagnostic::new(
            &duplicate_name::CHECK,
            *here,
            format!("the feature `{feature}` is introduced by both `{first}` and `{second}`"),
        )
        .label(*there, format!("`{first}` introduces it here"))
        .help("give the feature to a type above both, or rename one of the two"),
        TdlFault::TypeCycle(steps) => {
            let cycle = show_cycle(steps.iter().map(|(name, _)| name.as_str()), " -> ");
            let diagnostic = Diagnostic::new(
                &type_cycle::CHECK,
                steps[0].1,
                format!("the type `{}` is its own subtype", steps[0].0),
            )
            .note(format!("Each of these has the next as a parent: {cycle}."));
            let others = steps.iter().skip(1).take(STEPS_SHOWN);
            others.fold(diagnostic, |diagnostic, (name, place)| {
                diagnostic.label(*place, format!("this is a parent of `{name}`"))
            })
        }
        TdlFault::TooManyTypes(place) => Diagnostic::new(
            &limit::CHECK,
            *place,
            format!("here the grammar passes the limit of {MAX_TDL_TYPES} types"),
        )
        .note("The remaining types are left out."),
        TdlFault::Unexpandable(_, Unexpandable::Consequence) => return None,
        TdlFault::Unexpandable(place, Unexpandable::Clash(clash)) => {
            clashing(reporter, *place, &format!("{} cannot hold:", named(place)), clash)
        }
        TdlFault::Unexpandable(place, Unexpandable::ClashingParents(ty, clash)) => {
            let ty = compiled.vocabulary().signature.type_name(*ty);
            clashing(
                reporter,
                *place,
                &format!("{} cannot hold: it needs a value of type `{ty}`, in which", named(place)),
                clash,
            )
        }
        TdlFault::Unexpandable(place, Unexpandable::Endless) => Diagnostic::new(
            &inconsistent::CHECK,
            *place,
            format!("{} cannot hold: applying its constraints never ends", named(place)),
        )
        .note("Some type asks for a value inside it that has this type again."),
        TdlFault::Daughters(place, is_lexical) => {
            let wanted =
                if *is_lexical { "a list of one daughter" } else { "a closed list of one daughter or more" };
            Diagnostic::new(
                &inconsistent::CHECK,
                *place,
                format!("the `ARGS` of the rule {} must be {wanted}", named(place)),
            )
        }
        TdlFault::NoSpelling(place) => {
            let diagnostic = Diagnostic::new(
                &inconsistent::CHECK,
                *place,
                format!("the entry {} has no spelling, and is left out", named(place)),
            );
            warning(diagnostic.help("give it a list of strings at the path that `orth-path` sets"))
        }
        TdlFault::Regex(place, why) => {
            Diagnostic::new(&syntax::CHECK, *place, format!("this regular expression is malformed: {why}"))
        }
        TdlFault::Position(place) => {
            Diagnostic::new(&syntax::CHECK, *place, "these positions cannot be read")
                .help("relate the rule's own arguments, as in \"I1<I2, O1@I1, O1@I2\"")
        }
        TdlFault::Reference(place, part) => Diagnostic::new(
            &syntax::CHECK,
            *place,
            format!("`{part}` names no regular expression of the rule"),
        )
        .help("write an argument, the path of the expression and the number of its group: `${I1:+FORM:1}`"),
        TdlFault::MissingSetting(key) => Diagnostic::new(
            &unknown_name::CHECK,
            Place { file: FileId(0), span: Span::default() },
            format!("the setting `{key}` is missing"),
        )
        .help("a DELPH-IN grammar is opened by its ACE settings file, usually `ace/config.tdl`"),
    })
}

fn unknown<'a>(
    reporter: &Reporter<'a>,
    compiled: &'a CompiledTdl,
    wanted: Wanted,
    name: &str,
    place: Place,
) -> Option<Diagnostic> {
    let grammar = &compiled.without_entries;
    let (check, noun) = match wanted {
        Wanted::Type => (&unknown_type::CHECK, "type"),
        Wanted::Feature => (&unknown_feature::CHECK, "feature"),
        Wanted::Root | Wanted::Instance => (&unknown_name::CHECK, "instance"),
        Wanted::Rule => (&unknown_name::CHECK, "rule"),
        Wanted::LetterSet => (&unknown_name::CHECK, "letter set"),
        Wanted::ReppGroup => (&unknown_name::CHECK, "group"),
    };
    let candidates = || match wanted {
        Wanted::Type => reporter.compilation.types().iter().map(|it| &*it.name).collect(),
        Wanted::Feature => reporter.compilation.types().features().map(|it| &*it.name).collect(),
        Wanted::Rule => grammar
            .rules
            .iter()
            .map(|it| &*it.name)
            .chain(grammar.lexical_rules.iter().map(|it| &*it.name))
            .collect(),
        _ => Vec::new(),
    };
    let mut closest = reporter.closest(name, noun, candidates);
    if closest.is_empty() && !reporter.compilation.missing_imports().is_empty() {
        return None;
    }
    let mut diagnostic = Diagnostic::new(check, place, format!("there is no {noun} `{name}`"));
    // The name may stem from a setting, as that of a list's type does.
    closest.retain(|_| reporter.compilation.text(place).to_lowercase() == name.to_lowercase());
    match wanted {
        Wanted::Feature => {
            diagnostic = diagnostic.help("a feature exists once some type has it at its top level")
        }
        Wanted::Rule => diagnostic = warning(diagnostic),
        _ => {}
    }
    Some(suggest(diagnostic, &closest, |name| format!("`{name}`")))
}

fn clashing(reporter: &Reporter, place: Place, opening: &str, clash: &Clash) -> Diagnostic {
    let value = if clash.path.is_empty() { "its type".into() } else { format!("`{}`", clash.path) };
    let [(first, _), (second, _)] = &clash.values;
    let problem = if clash.cyclic {
        "would contain itself".into()
    } else {
        format!("would be both `{first}` and `{second}`")
    };
    let places = clash
        .values
        .iter()
        .filter_map(|(text, origin)| Some((reporter.compilation.site(*origin)?.place, text)))
        .take(2 - usize::from(clash.cyclic));
    places.fold(
        Diagnostic::new(&inconsistent::CHECK, place, format!("{opening} {value} {problem}")),
        |diagnostic, (place, text)| diagnostic.label(place, format!("this makes it `{text}`")),
    )
}
