//! Changes to values, variables, features and uses of templates.

use vorfeld_syntax::ast::{DeclKind, Desc, DescKind, Field, Name, Op};

use super::Mutator;
use super::context::{Context, Sort, sort_of};
use crate::repair::change::{Effect, Slip, SpotKind, other_types};
use crate::source::Namespace;

/// The number of features, or of templates, that are tried in the place of one.
const MAX_NAMES: usize = 6;

/// A variable that stands only once has most likely lost its partner.
const LONE_VARIABLE: f32 = 4.0;

impl<'a> Mutator<'a> {
    pub(super) fn description(&mut self, desc: &'a Desc, context: &Context<'a>) {
        match &desc.kind {
            DescKind::Name(name) | DescKind::Atom(name) => self.value(desc, name, context),
            DescKind::Bool(sign) => {
                self.spot(desc.span, SpotKind::Value, context);
                self.drop(desc, context, Slip::Surplus);
                self.offer(&[(desc.span, if *sign { "-" } else { "+" })], Slip::Value, 1.0, Effect::Replaces);
            }
            DescKind::Variable(name, path) => self.variable(desc, name, path, context),
            DescKind::Structure(fields) => self.structure(fields, context),
            DescKind::Template(name, arguments) => self.template(desc, name, arguments, context),
            DescKind::List(members) => self.list(desc, members, context),
            DescKind::Chain(Op::Or, options) => self.options(desc, options, context),
            DescKind::Chain(Op::And, _) => {}
            DescKind::Chain(op, operands) => self.operator(desc, *op, operands, context),
            DescKind::Compact(sign) => {
                self.spot(desc.span, SpotKind::WordOrder, context);
                self.offer(&[(desc.span, self.text(sign.span))], Slip::WordOrder, 1.0, Effect::Other);
                self.offer_operands(desc, context);
            }
            DescKind::OwnForm => {
                self.spot(desc.span, SpotKind::WordOrder, context);
                self.offer_operands(desc, context);
            }
            DescKind::Not(ty) => {
                self.spot(desc.span, SpotKind::Value, context);
                self.drop(desc, context, Slip::Surplus);
                self.offer(&[(desc.span, self.text(ty.span))], Slip::Value, 0.7, Effect::Replaces);
            }
            DescKind::Term(_, arguments) if arguments.len() > 1 => {
                self.spot(desc.span, SpotKind::Other, context);
                self.drop(desc, context, Slip::Surplus);
            }
            _ => {}
        }
    }

    /// The spot's loosening takes the description out, with its feature if nothing else is said of that.
    pub(super) fn drop(&mut self, desc: &Desc, context: &Context, slip: Slip) {
        match context.removal {
            Some(span) => self.loosen(span, "", slip, 0.3),
            None => self.loosen(desc.span, "_", slip, 0.3),
        }
    }

    fn value(&mut self, desc: &'a Desc, name: &'a Name, context: &Context<'a>) {
        let (grammar, types) = (self.grammar, self.grammar.types());
        self.spot(desc.span, SpotKind::Value, context);
        // Beside another option, `_` would make two alternatives of one value.
        let effect = if context.operator == Some(Op::Or) { Effect::Other } else { Effect::Replaces };
        if effect == Effect::Replaces {
            self.drop(desc, context, Slip::Surplus);
        }
        for (other, likelihood) in other_types(grammar, &name.text, self.partners) {
            self.offer(&[(desc.span, other)], Slip::Value, likelihood, effect);
            if context.operator.is_none() && likelihood >= 1.0 {
                self.offer(&[(desc.span, &format!("{} | {other}", name.text))], Slip::Value, 0.45, effect);
            }
        }
        let Some(own) = types.get(&name.text) else {
            let partners = self.partners.iter().filter(|pair| pair.contains(&name.text)).flatten();
            partners.for_each(|other| self.offer(&[(desc.span, other)], Slip::Value, 1.0, effect));
            return;
        };
        for subtype in own.subtypes.iter().take(MAX_NAMES) {
            self.offer(&[(desc.span, subtype)], Slip::Value, 0.7, Effect::Narrows);
        }
        for (term, likelihood) in self.terms(context) {
            self.offer(&[(desc.span, &term)], Slip::LostSharing, 0.4 * likelihood, effect);
        }
    }

    fn options(&mut self, desc: &'a Desc, options: &'a [Desc], context: &Context<'a>) {
        self.spot(desc.span, SpotKind::Value, context);
        self.drop(desc, context, Slip::Surplus);
        let spans: Vec<_> = options.iter().map(|option| option.span).collect();
        for at in 0..options.len() {
            self.offer(
                &[(desc.span, &self.without(desc.span, &spans, at))],
                Slip::Value,
                1.0,
                Effect::Narrows,
            );
        }
        if let Some(last @ Desc { kind: DescKind::Name(name), .. }) = options.last() {
            for (other, likelihood) in other_types(self.grammar, &name.text, self.partners) {
                let wider = format!("{} | {other}", name.text);
                self.offer(&[(last.span, &wider)], Slip::Value, 0.6 * likelihood, Effect::Replaces);
            }
        }
    }

    /// The variables and the paths from variables that could stand in this place, each with its likelihood.
    pub(super) fn terms(&self, context: &Context) -> Vec<(String, f32)> {
        let mut terms = Vec::new();
        for variable in &self.variables {
            if variable.fits(context.sort) {
                let is_alike = variable.uses.iter().any(|it| it.feature() == context.feature());
                let likelihood = if variable.count == 1 {
                    LONE_VARIABLE
                } else if is_alike {
                    1.0
                } else {
                    0.6
                };
                terms.push((variable.name.to_owned(), likelihood));
            }
            let has_path =
                !context.path.is_empty() && !matches!(context.sort, Sort::Sign | Sort::Words | Sort::Unknown);
            if variable.is_sign() && has_path {
                let likelihood = if variable.count == 1 { LONE_VARIABLE } else { 1.0 };
                terms.push((format!("{}.{}", variable.name, context.path.join(".")), likelihood));
            }
        }
        terms
    }

    fn variable(&mut self, desc: &'a Desc, name: &'a Name, path: &'a [Name], context: &Context<'a>) {
        let is_words = context.sort == Sort::Words || context.feature() == Some("phon");
        self.spot(desc.span, if is_words { SpotKind::WordOrder } else { SpotKind::Sharing }, context);
        if let (Some(spot), Some(last)) = (self.spots.last_mut(), path.last()) {
            spot.features.push(last.text.clone());
        }
        let own = self.variables.iter().find(|variable| variable.name == name.text);
        let count = own.map_or(1, |variable| variable.count);
        if let Some(spot) = self.spots.last_mut().filter(|_| path.is_empty()) {
            spot.features.extend(
                own.into_iter().flat_map(|it| &it.uses).filter_map(|it| it.feature()).map(String::from),
            );
        }
        // A list that is left open may keep a goal waiting, so no trial with `_` rules anything out.
        let is_plain = matches!(context.sort, Sort::Value(_)) && count > 1;
        let effect = if is_plain { Effect::Replaces } else { Effect::Other };
        if count > 1 && !is_words {
            self.drop(desc, context, Slip::WrongSharing);
        }
        let filling = if matches!(context.sort, Sort::Value(_)) { Effect::Narrows } else { Effect::Fills };
        let (slip, effect, scale) = match count {
            1 if name.text == "_" => (Slip::LostSharing, filling, 0.7),
            1 => (Slip::LostSharing, filling, 1.5),
            2 if path.is_empty() => (Slip::WrongSharing, effect, 0.4),
            _ => (Slip::WrongSharing, effect, 0.8),
        };
        let slip = if is_words { Slip::WordOrder } else { slip };
        for (term, likelihood) in self.terms(context) {
            self.offer(&[(desc.span, &term)], slip.clone(), scale * likelihood, effect);
        }
        if let Some(last) = path.last() {
            for feature in self.features_like(&last.text) {
                let likelihood = if context.feature() == Some(feature) { 2.0 } else { 0.4 };
                self.offer(&[(last.span, feature)], Slip::Feature, likelihood, effect);
            }
            let others: Vec<_> = self.variables.iter().filter(|it| it.is_sign()).map(|it| it.name).collect();
            others.into_iter().for_each(|other| self.offer(&[(name.span, other)], slip.clone(), 0.8, effect));
        }
        if context.sort == Sort::List {
            self.offer(&[(desc.span, "<>")], Slip::WrongSharing, 0.6, effect);
        }
        if is_words && context.operator == Some(Op::Shuffle) {
            self.offer(
                &[(desc.span, &format!("{{{}}}", self.text(desc.span)))],
                Slip::WordOrder,
                0.8,
                Effect::Other,
            );
        }
        if context.operator != Some(Op::And) {
            self.offer_operands(desc, context);
        }
    }

    fn features_like(&self, name: &str) -> Vec<&'a str> {
        let (types, own) = (self.grammar.types(), self.grammar.types().feature(name));
        let alike = types
            .features()
            .filter(|it| own.is_some_and(|own| (&own.value, own.is_list) == (&it.value, it.is_list)));
        alike.map(|it| it.name.as_str()).filter(|&other| other != name).take(MAX_NAMES).collect()
    }

    fn structure(&mut self, fields: &'a [Field], context: &Context<'a>) {
        let is_written =
            |name: &str| fields.iter().any(|field| field.path.features.iter().any(|it| it.text == name));
        for last in fields.iter().filter_map(|field| field.path.features.last()) {
            self.spot(last.span, SpotKind::Other, &Context { path: vec![&last.text], ..Context::default() });
            for feature in self.features_like(&last.text).into_iter().filter(|&it| !is_written(it)) {
                self.offer(&[(last.span, feature)], Slip::Feature, 0.25, Effect::Other);
            }
        }
        // A list that is not mentioned stays open, and a goal on it waits for ever.
        let Some(last) = fields.last().filter(|_| context.sort == Sort::Sign) else { return };
        let (grammar, types) = (self.grammar, self.grammar.types());
        let lists =
            types.features().map(|it| it.name.as_str()).filter(|&it| sort_of(grammar, it) == Sort::List);
        for feature in lists.filter(|&it| !is_written(it)).take(MAX_NAMES) {
            let context = Context { path: vec![feature], sort: Sort::List, ..Context::default() };
            let terms = self.terms(&context).into_iter().filter(|&(_, likelihood)| likelihood >= 1.0);
            self.spot(last.value.span, SpotKind::Other, &context);
            for (term, likelihood) in terms {
                let end = vorfeld_syntax::Span::empty(last.value.span.end);
                self.offer(
                    &[(end, &format!(", {feature}: {term}"))],
                    Slip::LostList,
                    0.2 * likelihood,
                    Effect::Other,
                );
            }
        }
    }

    fn template(&mut self, desc: &'a Desc, name: &'a Name, arguments: &'a [Desc], context: &Context<'a>) {
        let grammar = self.grammar;
        let definers = grammar.definers(Namespace::Template, &name.text);
        self.spot(desc.span, SpotKind::Name(definers.iter().map(|decl| decl.id).collect()), context);
        self.offer(&[(desc.span, "[]")], Slip::Surplus, 0.15, Effect::Other);
        let spans: Vec<_> = arguments.iter().map(|argument| argument.span).collect();
        self.offer_swaps(&spans, &Slip::ListOrder, Effect::Other);
        let takes_as_many = |other: &&str| {
            let first = grammar.definers(Namespace::Template, other).first().and_then(|decl| decl.vfg());
            first.is_some_and(
                |ast| matches!(&ast.kind, DeclKind::Template(it) if it.params.len() == arguments.len()),
            )
        };
        let mut others: Vec<&str> =
            grammar.names(Namespace::Template).into_iter().filter(takes_as_many).collect();
        others.sort_by_cached_key(|&other| {
            (!self.unused.contains(other), strsim::levenshtein(&name.text, other))
        });
        for other in others.into_iter().take(MAX_NAMES) {
            self.offer(
                &[(name.span, other)],
                Slip::Base,
                if self.unused.contains(other) { 3.0 } else { 0.3 },
                Effect::Other,
            );
        }
    }
}
