//! Reports a mistake in a template once, at the template, instead of at each entry that uses it.
//!
//! A check finds the mistake in each entry, and says in the diagnostic's [`Blame`] which templates may be its
//! cause. Such a template is held responsible if several entries use it and all of them get the same code. If
//! even one entry uses it without harm, the mistake more likely lies in what the others add to it.
//! The same goes for rules, and a constraint or a principle is treated like a template.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::compile::Compilation;
use crate::diagnostic::{Blame, Diagnostic, Fix, Label, Severity};
use crate::source::{DeclId, Declaration, DeclarationKind, Place};

/// So many of the entries get a label.
const USERS_SHOWN: usize = 3;

/// The entries are counted for at most so many faulty templates, since each count is a pass over all blocks.
const MAX_TEMPLATES_COUNTED: usize = 20;

/// The declarations that are compared with each other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Users {
    Entries,
    Rules,
}

impl Users {
    fn of(decl: Declaration) -> Option<Users> {
        match decl.kind() {
            kind if kind.is_entry() => Some(Users::Entries),
            DeclarationKind::Rule | DeclarationKind::LexicalRule => Some(Users::Rules),
            _ => None,
        }
    }
}

/// A place in a template, constraint or principle that may be the cause of a diagnostic.
#[derive(Clone, Copy)]
struct Suspect<'a> {
    template: Declaration<'a>,
    place: Place,
}

/// A diagnostic in an entry or rule that may have its cause in a template.
struct Symptom<'a> {
    diagnostic: Diagnostic,
    decl: Declaration<'a>,
    users: Users,
    suspects: Vec<Suspect<'a>>,
}

/// Removes the diagnostics that are allowed, and merges those that one template causes. None if `go_on` says so.
pub(super) fn settle<'a>(
    compilation: &'a Compilation,
    diagnostics: Vec<Diagnostic>,
    go_on: &dyn Fn() -> Option<()>,
) -> Option<Vec<Diagnostic>> {
    let (mut result, mut symptoms) = (Vec::new(), Vec::new());
    // For each code and template, the declarations that have that code and suspect the template.
    let mut affected: FxHashMap<(&str, DeclId, Users), FxHashSet<DeclId>> = FxHashMap::default();
    let mut certain = FxHashSet::default();
    for mut diagnostic in diagnostics {
        go_on()?;
        let (code, blame) = (diagnostic.code, std::mem::take(&mut diagnostic.blame));
        let Some(decl) = compilation.declaration_around(diagnostic.place) else {
            result.push(diagnostic);
            continue;
        };
        let users = Users::of(decl);
        let suspects = if users.is_some() { suspects(compilation, decl, &blame) } else { Vec::new() };
        for (suspect, users) in suspects.iter().zip(users.into_iter().cycle()) {
            affected.entry((code, suspect.template.id, users)).or_default().insert(decl.id);
            certain.extend(blame.is_certain.then_some((code, suspect.template.id)));
        }
        if decl.allows(code) || suspects.iter().any(|suspect| suspect.template.allows(code)) {
            continue;
        }
        if let Some(users) = users.filter(|_| !suspects.is_empty()) {
            symptoms.push(Symptom { diagnostic, decl, users, suspects });
        } else {
            result.push(diagnostic);
        }
    }
    affected.retain(|&(code, template, users), decls| {
        let is_spared =
            |id: DeclId| !decls.contains(&id) && Users::of(compilation.declaration(id)) == Some(users);
        decls.len() > 1
            && go_on().is_some()
            && (certain.contains(&(code, template))
                || !compilation.users_of(compilation.declaration(template)).any(is_spared))
    });
    go_on()?;

    let (mut groups, mut known) = (Vec::<(Suspect, Vec<Symptom>)>::new(), FxHashMap::default());
    for symptom in symptoms {
        let (code, users) = (symptom.diagnostic.code, symptom.users);
        let explained = |&suspect: &Suspect<'a>| {
            Some((suspect, affected.get(&(code, suspect.template.id, users))?.len()))
        };
        // The template that explains the most is taken. A tie goes to the first suspect.
        match symptom.suspects.iter().filter_map(explained).min_by_key(|(_, count)| Reverse(*count)) {
            Some((cause, _)) => {
                let index = *known.entry((code, cause.place, users)).or_insert(groups.len());
                if index == groups.len() {
                    groups.push((cause, Vec::new()));
                }
                groups[index].1.push(symptom);
            }
            None => result.push(symptom.diagnostic),
        }
    }
    for (cause, mut symptoms) in groups {
        symptoms.sort_by_key(|symptom| (symptom.diagnostic.severity, symptom.diagnostic.place));
        if symptoms.iter().all(|symptom| symptom.decl.id == symptoms[0].decl.id) {
            result.extend(symptoms.into_iter().map(|symptom| symptom.diagnostic));
        } else {
            result.push(merge(cause, &symptoms));
        }
    }
    Some(result)
}

/// Exact places come before whole templates, and outer templates before the ones that they use.
fn suspects<'a>(compilation: &'a Compilation, decl: Declaration, blame: &Blame) -> Vec<Suspect<'a>> {
    let sites = blame.origins.iter().filter_map(|&origin| compilation.site(origin));
    let mut suspects = Vec::new();
    for site in sites {
        for place in site.uses.into_iter().rev().chain([site.place]) {
            let Some(template) = compilation.declaration_around(place) else { continue };
            match template.kind() {
                DeclarationKind::Template => suspects.push(Suspect { template, place }),
                DeclarationKind::Principle
                    if compilation
                        .compiled(decl.id)
                        .is_some_and(|rule| !compilation.is_within_principle(rule, template.id)) =>
                {
                    break;
                }
                // Their templates are not used by the entry or rule itself.
                DeclarationKind::Constraint | DeclarationKind::Type | DeclarationKind::Principle => {
                    suspects.push(Suspect { template, place });
                    break;
                }
                _ => {}
            }
        }
    }
    if blame.is_description {
        let templates = compilation.templates_describing(decl);
        suspects
            .extend(templates.filter_map(|template| Some(Suspect { template, place: template.name()?.1 })));
    }
    suspects
}

/// One diagnostic for all symptoms. It takes its words from the first, which is the most severe.
fn merge(cause: Suspect, symptoms: &[Symptom]) -> Diagnostic {
    let mut merged = symptoms[0].diagnostic.clone();
    let count = symptoms.iter().map(|symptom| symptom.decl.id).collect::<FxHashSet<_>>().len();
    let noun = if symptoms[0].users == Users::Entries { "entries" } else { "rules" };
    let name = cause.template.name().map_or("", |(name, _)| name);
    let culprit = match cause.template.kind() {
        DeclarationKind::Template => format!("the template `{name}`"),
        DeclarationKind::Principle => format!("the principle `{name}`"),
        _ => "this constraint".into(),
    };
    merged.message += &format!(" ({culprit} causes this in {count} {noun})");
    merged.place = cause.place;
    for symptom in symptoms.iter().take(USERS_SHOWN) {
        merged
            .labels
            .push(Label { place: symptom.diagnostic.place, message: format!("one of the {count} {noun}") });
    }
    merged.fixes = merged.fixes.iter().filter_map(|fix| fix_for_all(&fix.title, symptoms)).collect();
    merged
}

/// The fixes with this title as one fix, if every symptom has one.
fn fix_for_all(title: &str, symptoms: &[Symptom]) -> Option<Fix> {
    let (mut all, mut seen) =
        (Fix { title: title.into(), edits: Vec::new(), preferred: true }, FxHashSet::default());
    for symptom in symptoms {
        let fix = symptom.diagnostic.fixes.iter().find(|fix| fix.title == title)?;
        all.preferred &= fix.preferred;
        all.edits.extend(fix.edits.iter().filter(|edit| seen.insert((edit.place, &edit.text))).cloned());
    }
    Some(all)
}

/// Says how many entries a mistake concerns that was found in the text of a template.
pub(super) fn note_entries(diagnostic: &mut Diagnostic, count: usize) {
    if count > 1 {
        diagnostic.notes.push(format!("This concerns {count} entries that use the template."));
    }
}

/// Adds that number to the first error in each template that is left out.
pub(super) fn note_entries_left_out(compilation: &Compilation, diagnostics: &mut [Diagnostic]) {
    let mut seen = FxHashSet::default();
    let errors = diagnostics.iter_mut().filter(|diagnostic| diagnostic.severity == Severity::Error);
    let (templates, errors): (Vec<_>, Vec<_>) = errors
        .filter_map(|error| Some((compilation.declaration_around(error.place)?, error)))
        .filter(|(decl, _)| {
            decl.kind() == DeclarationKind::Template && compilation.compiled(decl.id).is_none()
        })
        .filter(|(decl, _)| seen.insert(decl.id))
        .take(MAX_TEMPLATES_COUNTED)
        .unzip();
    if !templates.is_empty() {
        let counts = compilation.count_entries_lacking(&templates);
        templates.iter().zip(errors).for_each(|(template, error)| note_entries(error, counts[&template.id]));
    }
}
