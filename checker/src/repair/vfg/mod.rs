//! The changes that can be made to a `.vfg` declaration.

mod additions;
mod context;
mod descriptions;
mod lists;
mod order;

use rustc_hash::FxHashSet;
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::Decl;

pub(super) use additions::{addition, templates};
use context::{Context, Variable};

use super::change::{Change, Effect, Hints, Slip, Spot, SpotKind};
use crate::compile::Compilation;
use crate::source::Declaration;

/// Collects the spots of one declaration.
struct Mutator<'a> {
    grammar: &'a Compilation,
    decl: Declaration<'a>,
    partners: &'a [[String; 2]],
    unused: &'a FxHashSet<String>,
    variables: Vec<Variable<'a>>,
    /// The lists so far, each with its feature.
    lists: Vec<(Span, Option<&'a str>)>,
    spots: Vec<Spot>,
    /// The path of the last spot.
    path: String,
}

pub(super) fn spots<'a>(
    grammar: &'a Compilation,
    decl: Declaration<'a>,
    ast: &'a Decl,
    Hints { partners, unused }: Hints<'a>,
) -> Vec<Spot> {
    let described = context::descriptions(grammar, ast);
    let variables = context::variables(ast, &described);
    let mut mutator = Mutator {
        grammar,
        decl,
        partners,
        unused,
        variables,
        lists: Vec::new(),
        spots: Vec::new(),
        path: String::new(),
    };
    for (desc, context) in &described {
        mutator.description(desc, context);
    }
    mutator.declaration(ast);
    mutator.spots
}

impl<'a> Mutator<'a> {
    fn text(&self, span: Span) -> &'a str {
        self.decl.text(self.decl.place(span))
    }

    /// Begins a spot, to which the following changes belong.
    fn spot(&mut self, span: Span, kind: SpotKind, context: &Context) {
        let features = context.feature().map(String::from).into_iter().collect();
        self.spots.push(Spot::new(self.decl.place(span), kind, features));
        self.path = context.path.join(".");
    }

    fn change(&self, edits: &[(Span, &str)], slip: Slip, likelihood: f32, effect: Effect) -> Change {
        let edits = edits.iter().map(|&(span, text)| (self.decl.place(span), text.to_owned())).collect();
        Change { decl: self.decl.id, edits, slip, path: self.path.clone(), likelihood, effect }
    }

    fn offer(&mut self, edits: &[(Span, &str)], slip: Slip, likelihood: f32, effect: Effect) {
        let change = self.change(edits, slip, likelihood, effect);
        self.spots.last_mut().into_iter().for_each(|spot| spot.changes.push(change.clone()));
    }

    fn loosen(&mut self, span: Span, text: &str, slip: Slip, likelihood: f32) {
        let change = self.change(&[(span, text)], slip, likelihood, Effect::Other);
        self.spots.last_mut().into_iter().for_each(|spot| spot.loosening = Some(change.clone()));
    }

    /// Offers each exchange of two parts of a row.
    fn offer_swaps(&mut self, parts: &[Span], slip: &Slip, effect: Effect) {
        const MAX_DISTANCE: usize = 3;
        for (at, &first) in parts.iter().enumerate() {
            for (between, &second) in parts[at + 1..].iter().take(MAX_DISTANCE).enumerate() {
                let middle = self.text(Span::new(first.end, second.start));
                let swapped = format!("{}{middle}{}", self.text(second), self.text(first));
                self.offer(&[(first.to(second), &swapped)], slip.clone(), 1.2 / (1 + between) as f32, effect);
            }
        }
    }

    /// The text of a row without one of its parts. There must be two or more.
    fn without(&self, whole: Span, parts: &[Span], at: usize) -> String {
        let cut = match parts.get(at + 1) {
            Some(next) => Span::new(parts[at].start, next.start),
            None => Span::new(parts[at - 1].end, parts[at].end),
        };
        [Span::new(whole.start, cut.start), Span::new(cut.end, whole.end)]
            .map(|span| self.text(span))
            .concat()
    }
}
