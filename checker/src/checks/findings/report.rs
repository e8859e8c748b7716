//! The proof's findings with their declarations, and the wording that several checks share.

use std::cell::{OnceCell, RefCell};

use rustc_hash::FxHashSet;
use vorfeld_engine::Entry;
use vorfeld_syntax::{Span, quote_words};

use super::EntryCase;
use crate::checks::{STEPS_SHOWN, show_cycle};
use crate::compile::Compilation;
use crate::diagnostic::Diagnostic;
use crate::source::{DeclId, FileId, Place};
use crate::termination::{Context, EntryProfile, Findings, Loop, Membership, Producer, Proof};

pub(crate) struct Report<'a> {
    pub(crate) compilation: &'a Compilation,
    pub(crate) findings: &'a Findings,
    pub(super) context: &'a Context<'a>,
    /// The first entry of each class, and the declaration of each rule.
    classes: &'a [Membership<'a>],
    pub(super) rules: &'a [DeclId],
    /// The first declaration of each block.
    block_starts: Vec<DeclId>,
    /// Where a fix adds a setting.
    pub(super) settings_place: OnceCell<Place>,
    /// The names that fixes have given to new markers.
    pub(super) new_markers: RefCell<Vec<(DeclId, String)>>,
    pub(super) taken_names: RefCell<FxHashSet<String>>,
}

impl<'a> Report<'a> {
    pub(super) fn new(compilation: &'a Compilation, proof: &'a Proof<'a>, rules: &'a [DeclId]) -> Self {
        Report {
            compilation,
            findings: proof.findings,
            context: &proof.context,
            classes: &proof.classes.first,
            rules,
            block_starts: compilation.blocks().map(|(start, _)| start).collect(),
            settings_place: OnceCell::new(),
            new_markers: RefCell::default(),
            taken_names: RefCell::default(),
        }
    }

    pub(super) fn declaration_of(&self, member: &Membership) -> DeclId {
        self.block_starts[member.block].plus(member.index)
    }

    /// The name and the place of an entry of a class, or of a rule.
    pub(crate) fn producer(&self, producer: Producer) -> (String, Place) {
        let grammar = self.compilation.without_entries();
        let (name, origin) = match producer {
            Producer::Class(class) => {
                (entry_name(self.classes[class].entry), self.classes[class].entry.origin)
            }
            Producer::Rule(index) => match self.findings.rules[index].lexical_rule {
                Some(index) => {
                    (format!("`{}`", grammar.lexical_rules[index].name), grammar.lexical_rules[index].origin)
                }
                None => (format!("`{}`", grammar.rules[index].name), grammar.rules[index].origin),
            },
        };
        let nowhere = Place { file: FileId(0), span: Span::empty(0) };
        (name, self.compilation.site(origin).map_or(nowhere, |site| site.outermost()))
    }

    /// Whether generation starts from a bag, so that a loop must use up a predication.
    pub(crate) fn counts_predications(&self) -> bool {
        self.context.counts_predications()
    }

    /// Labels the steps of a loop, and returns them in a line. `own` stands in for the first entry of its class.
    pub(crate) fn trace(&self, found: &Loop, own: Option<&EntryCase>, diagnostic: &mut Diagnostic) -> String {
        let mut names = Vec::new();
        for (index, step) in found.steps.iter().enumerate() {
            let (rule, rule_place) = self.producer(Producer::Rule(step.rule));
            let (above, below) = (&step.above, &step.below);
            let entry = step.class.map(|class| match own {
                Some(own) if own.class == class => (own.name(), own.place()),
                _ => self.producer(Producer::Class(class)),
            });
            let (name, place, label) = match entry {
                Some((name, place)) => (
                    name.clone(),
                    place,
                    format!("{name} selects `{below}`, and {rule} makes `{above}` of them"),
                ),
                None => (rule.clone(), rule_place, format!("{rule} makes `{above}` of `{below}`")),
            };
            if index < STEPS_SHOWN {
                let message =
                    if found.steps.len() > 1 { format!("step {}: {label}", index + 1) } else { label };
                diagnostic.labels.push(crate::diagnostic::Label { place, message });
            }
            names.push(if step.class.is_some() { format!("{name} (by {rule})") } else { name });
        }
        show_cycle(names.iter().map(String::as_str), " -> ") + " -> …"
    }

    /// Says which features the proof has not followed, since one of them may rule out the loop that is reported.
    pub(super) fn note_omitted(&self, diagnostic: &mut Diagnostic) {
        if self.findings.omitted.is_empty() {
            return;
        }
        let signature = &self.context.grammar.signature;
        let names: Vec<&str> = self.findings.omitted.iter().map(|&it| signature.feature_name(it)).collect();
        let (names, code) = (names.join("`, `"), diagnostic.code);
        diagnostic.notes.push(format!(
            "The grammar has too many categories to follow all features at once, so the checker has left out \
             `{names}`. If these rule it out, write `% allow {code}` above the declaration."
        ));
    }

    pub(crate) fn valence_name(&self, list: usize) -> String {
        let grammar = self.compilation.without_entries();
        grammar.signature.path_name(&grammar.valence_paths[list])
    }

    /// Whether it makes sense to say that something can never be found.
    pub(crate) fn is_whole_grammar(&self) -> bool {
        !self.compilation.without_entries().starts.is_empty() && self.compilation.is_complete()
    }
}

pub(super) fn entry_name(entry: &Entry) -> String {
    if entry.form.is_empty() { "the silent entry".into() } else { quote_words(&entry.form) }
}

/// `its argument`, `argument 2 on `subcat``
pub(super) fn argument_name(context: &Context, profile: &EntryProfile, index: usize) -> String {
    let (grammar, argument) = (context.grammar, &profile.arguments[index]);
    if profile.arguments.len() == 1 {
        return "its argument".into();
    }
    let list = grammar.signature.path_name(&grammar.valence_paths[argument.list]);
    format!("argument {} on `{list}`", argument.position + 1)
}
