//! The changes that can be made to a TDL definition.

mod additions;

use rustc_hash::FxHashSet;
use vorfeld_syntax::Span;
use vorfeld_syntax::tdl::{ListEnd, Term, TermKind};

pub(super) use additions::{addition, parents};

use super::change::{Change, Effect, Hints, Slip, Spot, SpotKind, other_types};
use crate::compile::Compilation;
use crate::source::{Declaration, DeclarationKind, Namespace};

/// A coreference that stands only once has most likely lost its partner.
const LONE_COREFERENCE: f32 = 4.0;

/// Collects the spots of one definition.
struct Mutator<'a> {
    grammar: &'a Compilation,
    decl: Declaration<'a>,
    partners: &'a [[String; 2]],
    unused: &'a FxHashSet<String>,
    /// What says nothing.
    top: &'a str,
    /// Each use of a coreference, with the feature whose value it is.
    coreferences: Vec<(&'a str, &'a str)>,
    spots: Vec<Spot>,
    path: String,
}

/// A conjunction, with the path to it.
type Value<'a> = (&'a [Term], Vec<&'a str>);

/// All conjunctions of a definition, outer ones first. The members of a list have the path of that list.
fn values(body: &[Term]) -> Vec<Value<'_>> {
    let mut all: Vec<Value> = vec![(body, Vec::new())];
    let mut next = 0;
    while let Some((terms, path)) = all.get(next).cloned() {
        for term in terms {
            match &term.kind {
                TermKind::Structure(fields) => all.extend(fields.iter().map(|(names, value)| {
                    (&value[..], path.iter().copied().chain(names.iter().map(|it| &*it.text)).collect())
                })),
                TermKind::List { members, end } => {
                    let rest = if let ListEnd::Rest(rest) = end { Some(rest) } else { None };
                    all.extend(members.iter().chain(rest).map(|member| (&member[..], path.clone())));
                }
                TermKind::DifferenceList(members) => {
                    all.extend(members.iter().map(|it| (&it[..], path.clone())))
                }
                _ => {}
            }
        }
        next += 1;
    }
    all
}

/// The last feature that says what a value is, and not just where in a list it stands.
fn feature<'a>(path: &[&'a str]) -> &'a str {
    path.iter().rfind(|name| !matches!(**name, "FIRST" | "REST" | "LIST")).copied().unwrap_or_default()
}

fn span(terms: &[Term]) -> Option<Span> {
    Some(terms.first()?.span.to(terms.last()?.span))
}

pub(super) fn spots<'a>(
    grammar: &'a Compilation,
    decl: Declaration<'a>,
    Hints { partners, unused }: Hints<'a>,
) -> Vec<Spot> {
    let (Some(definition), Some(top)) = (decl.definition(), grammar.types().iter().next()) else {
        return Vec::new();
    };
    let values = values(&definition.body);
    let mut coreferences = Vec::new();
    for (terms, path) in &values {
        let names = terms
            .iter()
            .filter_map(|term| if let TermKind::Coreference(name) = &term.kind { Some(name) } else { None });
        coreferences.extend(names.map(|name| (name.as_str(), feature(path))));
    }
    let mut mutator = Mutator {
        grammar,
        decl,
        partners,
        unused,
        top: &top.name,
        coreferences,
        spots: Vec::new(),
        path: String::new(),
    };
    for (terms, path) in &values {
        (0..terms.len()).for_each(|at| mutator.term(terms, at, path));
    }
    mutator.lost_parents(&definition.body);
    mutator.spots
}

impl<'a> Mutator<'a> {
    fn text(&self, span: Span) -> &'a str {
        self.decl.text(self.decl.place(span))
    }

    fn spot(&mut self, span: Span, kind: SpotKind, path: &[&str]) {
        self.spots.push(Spot::new(self.decl.place(span), kind, vec![feature(path).into()]));
        self.path = path.join(".");
    }

    fn change(&self, span: Span, text: &str, slip: Slip, likelihood: f32, effect: Effect) -> Change {
        let edits = vec![(self.decl.place(span), text.to_owned())];
        Change { decl: self.decl.id, edits, slip, path: self.path.clone(), likelihood, effect }
    }

    fn offer(&mut self, span: Span, text: &str, slip: Slip, likelihood: f32, effect: Effect) {
        let change = self.change(span, text, slip, likelihood, effect);
        self.spots.last_mut().into_iter().for_each(|spot| spot.changes.push(change.clone()));
    }

    /// The spot's loosening takes one term out of a conjunction.
    fn drop(&mut self, terms: &[Term], at: usize, slip: Slip) {
        let (span, text) = match (at.checked_sub(1), terms.get(at + 1)) {
            (_, Some(next)) => (Span::new(terms[at].span.start, next.span.start), ""),
            (Some(before), None) => (Span::new(terms[before].span.end, terms[at].span.end), ""),
            (None, None) => (terms[at].span, self.top),
        };
        let change = self.change(span, text, slip, 0.3, Effect::Other);
        self.spots.last_mut().into_iter().for_each(|spot| spot.loosening = Some(change.clone()));
    }

    fn term(&mut self, terms: &'a [Term], at: usize, path: &[&'a str]) {
        let span = terms[at].span;
        match &terms[at].kind {
            TermKind::Type(name) => self.type_name(terms, at, name, path),
            TermKind::String(_) if !matches!(feature(path), "STEM" | "ORTH") => {
                self.spot(span, SpotKind::Value, path);
                self.drop(terms, at, Slip::Surplus);
                let text = self.text(span);
                for other in self.partners.iter().filter(|pair| pair.iter().any(|it| it == text)).flatten() {
                    self.offer(span, other, Slip::Value, 1.0, Effect::Replaces);
                }
            }
            TermKind::Coreference(name) => {
                self.spot(span, SpotKind::Sharing, path);
                let uses: Vec<&str> =
                    self.coreferences.iter().filter(|it| it.0 == name).map(|it| it.1).collect();
                self.spots
                    .last_mut()
                    .into_iter()
                    .for_each(|spot| spot.features.extend(uses.iter().map(|&it| it.into())));
                if uses.len() == 1 {
                    return self.offer_coreferences(span, path, &Slip::LostSharing, 1.5, Effect::Narrows);
                }
                self.drop(terms, at, Slip::WrongSharing);
                self.offer_coreferences(
                    span,
                    path,
                    &Slip::WrongSharing,
                    if uses.len() == 2 { 0.4 } else { 1.0 },
                    Effect::Replaces,
                );
            }
            TermKind::List { members, end } => self.list(terms, at, members, Some(end), path),
            TermKind::DifferenceList(members) => self.list(terms, at, members, None, path),
            _ => {}
        }
    }

    fn offer_coreferences(&mut self, span: Span, path: &[&str], slip: &Slip, scale: f32, effect: Effect) {
        for (name, own) in self.coreferences.clone() {
            let is_lone = self.coreferences.iter().filter(|it| it.0 == name).count() == 1;
            let likelihood = if is_lone {
                LONE_COREFERENCE
            } else if own == feature(path) {
                1.0
            } else {
                0.3
            };
            self.offer(span, &format!("#{name}"), slip.clone(), scale * likelihood, effect);
        }
    }

    fn type_name(&mut self, terms: &'a [Term], at: usize, name: &str, path: &[&'a str]) {
        let (grammar, span, is_parent) = (self.grammar, terms[at].span, path.is_empty());
        let definers = grammar.definers(Namespace::Type, name);
        self.spot(span, SpotKind::Name(definers.iter().map(|decl| decl.id).collect()), path);
        // A definition that loses a parent loses its place in the hierarchy too, so that is no mere loosening.
        let (slip, effect) =
            if is_parent { (Slip::Base, Effect::Other) } else { (Slip::Value, Effect::Replaces) };
        let has_other_parent = terms.iter().filter(|term| matches!(term.kind, TermKind::Type(_))).count() > 1;
        if !is_parent || has_other_parent {
            self.drop(terms, at, Slip::Surplus);
        }
        let own = self.decl.name().map_or("", |(own, _)| own);
        for (other, likelihood) in
            other_types(grammar, name, self.partners).into_iter().filter(|it| it.0 != own)
        {
            let likelihood = if is_parent { likelihood * self.as_parent(name, other) } else { likelihood };
            self.offer(span, other, slip.clone(), likelihood, effect);
        }
        if !is_parent {
            self.offer_coreferences(span, path, &Slip::LostSharing, 0.3, effect);
            for subtype in grammar.types().get(name).iter().flat_map(|info| &info.subtypes).take(6) {
                self.offer(span, subtype, Slip::Value, 0.7, Effect::Narrows);
            }
        }
    }

    /// How likely it is that one parent was written for another. Likeliest is one with a similar name, from the same
    /// file, that nothing uses now although nearly all others there are used.
    fn as_parent(&self, written: &str, meant: &str) -> f32 {
        let file =
            |name: &str| self.grammar.definitions(Namespace::Type, name).first().map(|place| place.file);
        let nearness = if file(written) == file(meant) { 1.0 } else { 0.3 };
        let similarity = 0.2 + strsim::normalized_levenshtein(written, meant) as f32;
        nearness * similarity * if self.unused.contains(meant) { 5.0 } else { 0.7 }
    }

    /// `end` is `None` in a difference list.
    fn list(
        &mut self,
        terms: &'a [Term],
        at: usize,
        members: &'a [Vec<Term>],
        end: Option<&ListEnd>,
        path: &[&'a str],
    ) {
        let (whole, parts) =
            (terms[at].span, Vec::from_iter(members.iter().filter_map(|member| span(member))));
        if matches!(feature(path), "STEM" | "ORTH") {
            return;
        }
        let are_daughters = path == ["ARGS"];
        self.spot(whole, if are_daughters { SpotKind::WordOrder } else { SpotKind::List }, path);
        let effect = if are_daughters { Effect::Other } else { Effect::Replaces };
        for pair in parts.windows(2) {
            let middle = self.text(Span::new(pair[0].end, pair[1].start));
            let swapped = format!("{}{middle}{}", self.text(pair[1]), self.text(pair[0]));
            let slip = if are_daughters { Slip::WordOrder } else { Slip::ListOrder };
            self.offer(pair[0].to(pair[1]), &swapped, slip, 1.2, effect);
        }
        if are_daughters {
            return;
        }
        self.drop(terms, at, Slip::Surplus);
        self.offer_coreferences(whole, path, &Slip::LostList, 1.0, effect);
        let (open, close) = if end.is_some() { ("<", ">") } else { ("<!", "!>") };
        let texts: Vec<&str> = parts.iter().map(|&part| self.text(part)).collect();
        let mut offer_members = |members: Vec<&str>, likelihood: f32| {
            let text = if members.is_empty() {
                format!("{open} {close}")
            } else {
                format!("{open} {} {close}", members.join(", "))
            };
            self.offer(whole, &text, Slip::ListLength, likelihood, effect);
        };
        for at in 0..texts.len() {
            offer_members([&texts[..at], &texts[at + 1..]].concat(), 0.6);
        }
        offer_members([&texts[..], &["[ ]"]].concat(), 0.6);
        offer_members([&["[ ]"], &texts[..]].concat(), 0.5);
        if end == Some(&ListEnd::Closed) && !texts.is_empty() {
            offer_members([&texts[..], &["..."]].concat(), 0.4);
        }
    }

    /// Where a type has clashed with this one or one below it, this one may lack it as a parent.
    fn lost_parents(&mut self, body: &[Term]) {
        let (types, first) = (self.grammar.types(), body.first());
        let (Some((own, _)), Some(first), DeclarationKind::Type) =
            (self.decl.name(), first, self.decl.kind())
        else {
            return;
        };
        let is_within = |name: &str| name == own || types.ancestors(name).contains(&own);
        for [a, b] in self.partners {
            for (below, parent) in [(a, b), (b, a)] {
                // A parent is added to say which rules take a sign. Of two values, one is more likely just wrong.
                let is_set = !types.features_of(parent).is_empty() && !is_within(parent);
                if is_set && types.get(below).is_some() && is_within(below) {
                    self.spot(first.span, SpotKind::Base, &[]);
                    self.offer(
                        Span::empty(first.span.start),
                        &format!("{parent} & "),
                        Slip::LostBase,
                        0.6,
                        Effect::Other,
                    );
                }
            }
        }
    }
}
