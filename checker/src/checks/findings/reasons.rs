//! Says why an entry meets the termination condition.

use rustc_hash::FxHashSet;

use super::report::argument_name;
use crate::checks::counted;
use crate::compile::Compilation;

use crate::source::DeclId;
use crate::termination::{Context, EntryProfile};

/// The entries and rules for which the proof has failed, even if that is allowed or reported elsewhere.
#[derive(Default)]
pub(crate) struct Unproved {
    pub(super) declarations: FxHashSet<DeclId>,
    pub(super) is_all: bool,
}

/// Sentences on why an entry cannot make parsing or generation run for ever. Empty if the declaration is
/// no word or marker, or if that is not proved.
pub(crate) fn why_terminates(compilation: &Compilation, id: DeclId, unproved: &Unproved) -> Vec<String> {
    let is_proved = !unproved.is_all && !unproved.declarations.contains(&id);
    let Some(compiled) = compilation.compiled(id).filter(|_| is_proved) else { return Vec::new() };
    let context = Context::new(compilation.without_entries());
    let (mut unifier, mut sentences) = (context.unifier(), Vec::new());
    for entry in
        compiled.entries.iter().filter(|entry| entry.form == compiled.entries[0].form && !entry.is_stem)
    {
        let (profile, _) = EntryProfile::read(&context, &mut unifier, entry);
        for sentence in reasons(&context, &profile) {
            if !sentences.contains(&sentence) {
                sentences.push(sentence);
            }
        }
    }
    sentences
}

fn reasons(context: &Context, profile: &EntryProfile) -> Vec<String> {
    if profile.arguments.is_empty() {
        return vec!["It selects nothing, so no loop can pass through it.".into()];
    }
    let parsing = match profile.is_silent {
        false => "Parsing: each use of it covers a word of the sentence.",
        true if profile.is_marker => "Parsing: it is silent, but a marker applies only once to a seed.",
        true => "Parsing: it is silent, but its result cannot feed it again without a word.",
    };
    let mut sentences = vec![parsing.to_owned()];
    if context.counts_predications() {
        let reason = match profile.has_predication {
            true => "each use of it uses up a predication",
            false if profile.is_marker => "it has no predication, but a marker applies only once to a seed",
            false => "it has no predication, but its result cannot feed it again without one",
        };
        sentences.push(format!("Generation: {reason}."));
    }
    for (index, argument) in profile.arguments.iter().enumerate().filter(|_| context.compares_sizes()) {
        let name = argument_name(context, profile, index);
        let reason = match argument.margin {
            None => {
                format!("the meaning of {name} is not bounded, but only finitely many phrases can fill it")
            }
            Some(1..) if argument.is_raised => {
                format!("{name} is raised from another argument, which is larger")
            }
            Some(1..) if argument.is_controlled => {
                format!(
                    "{name} shares its meaning with a sign that another argument selects, so it means less"
                )
            }
            Some(margin @ 1..) => {
                format!("{name} means less than the entry, by at least {}", counted(margin as usize, "node"))
            }
            Some(0) if profile.is_marker => {
                format!("{name} means no more than the marker, which applies only once to a seed")
            }
            Some(_) => format!(
                "{name} need not mean less than the entry, but no loop leads back to it without a loss"
            ),
        };
        sentences.push(format!("Generation: {reason}."));
    }
    if profile.raises_tail {
        sentences.push("Its valence list is bounded, since its tail is that of an argument's list.".into());
    }
    sentences
}
