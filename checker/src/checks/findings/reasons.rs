//! Says why an entry meets the termination condition.

use super::report::argument_name;
use crate::checks::counted;
use crate::compile::Compilation;
use crate::diagnostic::Severity;
use crate::source::DeclId;
use crate::termination::{Context, EntryProfile};

/// Sentences on why an entry cannot make parsing or generation run for ever. Empty if the declaration is
/// no entry, or if that is not proved. `own` is what the checks have found in the entry.
pub(crate) fn why_terminates(compilation: &Compilation, id: DeclId, own: &[(&str, Severity)]) -> Vec<String> {
    let (decl, Some(compiled)) = (compilation.declaration(id), compilation.compiled(id)) else {
        return Vec::new();
    };
    let is_about_termination = |code: &str| code.starts_with("termination-") || code == "marker-arity";
    let own = own.iter().filter(|(code, _)| is_about_termination(code));
    let is_waived = decl.ast.allows.iter().any(|code| is_about_termination(&code.text));
    if is_waived || own.clone().any(|&(_, severity)| severity == Severity::Error) {
        return Vec::new();
    }
    let has_silence_warning = own.clone().any(|&(code, _)| code == "termination-phon");
    let context = Context::new(compilation.without_entries());
    let (mut machine, mut sentences) = (context.machine(), Vec::new());
    for entry in compiled.entries.iter().filter(|entry| entry.form == compiled.entries[0].form) {
        let (profile, _) = EntryProfile::read(&context, &mut machine, entry);
        for sentence in reasons(&context, &profile, has_silence_warning) {
            if !sentences.contains(&sentence) {
                sentences.push(sentence);
            }
        }
    }
    sentences
}

fn reasons(context: &Context, profile: &EntryProfile, has_silence_warning: bool) -> Vec<String> {
    if profile.arguments.is_empty() {
        return vec!["It selects nothing, so no loop can pass through it.".into()];
    }
    let parsing = match profile.is_silent() {
        false => "Parsing: each use of it covers a word of the sentence.",
        true if profile.is_marker => "Parsing: it is silent, but a marker applies only once to a seed.",
        true if has_silence_warning => {
            "Parsing: it is silent, but its result cannot feed it again without a word."
        }
        true => "Parsing: it is silent, but beside each argument there is another that has words.",
    };
    let mut sentences = vec![parsing.to_owned()];
    for (index, argument) in profile.arguments.iter().enumerate().filter(|_| context.has_semantics()) {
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
