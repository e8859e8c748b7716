//! Where the values in a matrix come from.
//!
//! Nothing is recorded for this while parsing. The definitions that hold of a finished structure are laid over it
//! again, and each statement then lies on the value that it speaks of, whatever coreferences have carried it there.

mod gathering;
mod matrices;
mod mentions;

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::render::Matrix;
use vorfeld_engine::{Origin, Reading, Signature, Type, Value, ValueId, ValueType, Values};
use vorfeld_syntax::quote_words;

use crate::compile::Compilation;
use crate::source::{DeclId, Namespace, Place};
use gathering::{Gatherer, Mentions};
use mentions::{Mention, Says};

/// Of the places that say the same, and of the coreferences, only so many are given.
const MAX_PLACES: usize = 8;

/// A place in the grammar that has a part in a value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contribution {
    pub place: Place,
    /// The declaration that the place lies in.
    pub decl: DeclId,
    /// In a reading, the index of the phrase that brings it.
    pub phrase: Option<usize>,
    /// Such as "`noun-lex` makes it `noun`".
    pub message: String,
}

pub struct Provenance<'a> {
    compilation: &'a Compilation,
    signature: &'a Signature,
    values: &'a Values,
    mentions: FxHashMap<ValueId, Mentions>,
    /// For each value, the one that it is first found in, and the feature that leads from there.
    holders: FxHashMap<ValueId, (ValueId, Option<&'a str>)>,
}

impl<'a> Provenance<'a> {
    /// The matrix is one of that declaration.
    pub fn of_declaration(compilation: &'a Compilation, id: DeclId, matrix: &'a Matrix) -> Self {
        let mentions = Gatherer::new(compilation).declaration(id, matrix.values(), matrix.roots());
        Provenance::new(compilation, matrix, mentions.into_iter().map(|mention| (mention, None)).collect())
    }

    /// The matrix is that of any phrase of the reading.
    pub fn of_reading(compilation: &'a Compilation, reading: &Reading, matrix: &'a Matrix) -> Self {
        Provenance::new(compilation, matrix, Gatherer::new(compilation).reading(reading, matrix.values()))
    }

    fn new(compilation: &'a Compilation, matrix: &'a Matrix, all: Mentions) -> Self {
        let (values, mut mentions, mut holders) =
            (matrix.values(), FxHashMap::<_, Mentions>::default(), FxHashMap::default());
        all.into_iter().for_each(|mention| mentions.entry(mention.0.value).or_default().push(mention));
        let mut open = VecDeque::from_iter(matrix.roots().iter().copied());
        while let Some(holder) = open.pop_front() {
            let parts: Vec<(ValueId, Option<&str>)> = match &values[holder] {
                Value::Typed { features, .. } => {
                    features.iter().map(|(name, part)| (*part, Some(&**name))).collect()
                }
                other => other.parts().into_iter().map(|part| (part, None)).collect(),
            };
            for (part, feature) in parts {
                holders.entry(part).or_insert_with(|| {
                    open.push_back(part);
                    (holder, feature)
                });
            }
        }
        Provenance {
            compilation,
            signature: &compilation.without_entries().signature,
            values,
            mentions,
            holders,
        }
    }

    /// First the places that make the value what it is, and then the coreferences that carry it. `value` is the id of
    /// a traced value of the matrix.
    pub fn of(&self, value: ValueId) -> Vec<Contribution> {
        let (own, name) = (self.values.type_of(value), self.name(value));
        let makes = |_: &str| format!("makes it {name}");
        let is_written = |says: Says| says == Says::Itself || own.is_some_and(|own| says == Says::Type(own));
        let written = self.mentions_of(value).filter(|(mention, _)| is_written(mention.says));
        let mut all = self.places(written.map(|&(mention, phrase)| (mention.origin, phrase)), &makes);
        let recorded = self.places([(self.values.origin(value), None)].into_iter(), &makes);
        let parts = own.filter(|_| all.is_empty()).map(|own| self.inferred(value, own)).unwrap_or_default();
        // Defaults and goals leave no mention, but the unifier has noted where they are written.
        if parts.len() < 2 && !self.compilation.is_tdl() || all.is_empty() && parts.is_empty() {
            let same =
                recorded.iter().find_map(|it| all.iter().chain(&parts).find(|own| own.place == it.place));
            all.splice(0..0, same.cloned().or(recorded.first().cloned()));
        }
        all.extend(parts);
        all.extend(self.coreferences(value));
        let mut seen = FxHashSet::default();
        all.retain(|it| seen.insert(it.place));
        all
    }

    fn mentions_of(&self, value: ValueId) -> impl Iterator<Item = &(Mention, Option<usize>)> {
        self.mentions.get(&value).into_iter().flatten()
    }

    fn name(&self, value: ValueId) -> String {
        match &self.values[value] {
            Value::Typed { name, .. } | Value::Unknown(Some(name)) | Value::Term { functor: name, .. } => {
                format!("`{name}`")
            }
            Value::Words(words) => quote_words(&words.join(" ")),
            Value::List { .. } => "this list".into(),
            _ => "what it is".into(),
        }
    }

    /// A type that is written nowhere follows from a feature's declaration, from a feature of the value, or from the
    /// meet of several types. Empty if all that does not add up to it.
    fn inferred(&self, value: ValueId, own: Type) -> Vec<Contribution> {
        let signature = self.signature;
        let mut parts: Vec<(Type, Contribution)> = Vec::from_iter(self.declared(value));
        let mut typed: Vec<_> = self.mentions_of(value).collect();
        typed.sort_by_key(|(mention, _)| matches!(mention.says, Says::Feature(_)));
        for &(Mention { says, origin, .. }, phrase) in typed {
            let (ty, feature) = match says {
                Says::Type(ty) => (ty, None),
                Says::Feature(feature) => (signature.bearers(feature), Some(signature.feature_name(feature))),
                Says::Itself | Says::Shared => continue,
            };
            let is_within = |ty: Type, wider: Type| signature.meet(ty, wider) == Some(ty);
            if parts.iter().any(|&(known, _)| is_within(known, ty)) {
                continue;
            }
            let how = feature
                .map_or("makes it".into(), |name| format!("gives it the feature `{name}`, which makes it"));
            let says = |_: &str| format!("{how} `{}`", signature.type_name(ty));
            if let Some(found) = self.places([(origin, phrase)].into_iter(), &says).pop() {
                parts.retain(|&(known, _)| !is_within(ty, known));
                parts.push((ty, found));
            }
        }
        let meet = parts.iter().map(|&(ty, _)| Some(ty)).reduce(|a, b| signature.meet(a?, b?)).flatten();
        let ending =
            if parts.len() > 1 { format!(", and the meet is {}", self.name(value)) } else { String::new() };
        let finished =
            |(_, part): (Type, Contribution)| Contribution { message: part.message + &ending, ..part };
        parts.into_iter().filter(|_| meet == Some(own)).map(finished).collect()
    }

    /// The type that the value has from the declaration of its feature.
    fn declared(&self, value: ValueId) -> Option<(Type, Contribution)> {
        let name = self.holders.get(&value)?.1?;
        let feature = self.signature.features().find(|&it| self.signature.feature_name(it) == name)?;
        let ValueType::Type(ty) = self.signature.value_type(feature) else { return None };
        let place = *self.compilation.definitions(Namespace::Feature, name).first()?;
        let says = format!("declares `{name}` with the value `{}`", self.signature.type_name(ty));
        Some((ty, self.contribution(place, None, &says)?))
    }

    /// Those of the value itself, and then those of the values that it lies in.
    fn coreferences(&self, value: ValueId) -> Vec<Contribution> {
        let (mut all, mut definitions) = (Vec::new(), FxHashSet::default());
        for around in std::iter::successors(Some(value), |inner| Some(self.holders.get(inner)?.0)) {
            let what = match self.holders.get(&around).and_then(|(_, feature)| *feature) {
                _ if around == value => "it".into(),
                Some(feature) => format!("the `{feature}` that holds it"),
                None => "the value that holds it".to_owned(),
            };
            let shared = self.mentions_of(around).filter(|(mention, _)| mention.says == Says::Shared);
            let is_tdl = self.compilation.is_tdl();
            let says = |text: &str| {
                if is_tdl { format!("shares {what} as `{text}`") } else { format!("shares {what}") }
            };
            let found = self.places(shared.map(|(it, phrase)| (it.origin, *phrase)), &says);
            // The end of a difference list is shared too, but by no tag.
            let tags = found.into_iter().map(|it| (self.compilation.text(it.place), it));
            let tags = tags
                .filter(|(tag, it)| (!is_tdl || tag.starts_with('#')) && definitions.insert((it.decl, *tag)));
            all.extend(tags.map(|(_, it)| it));
        }
        all.truncate(MAX_PLACES);
        all
    }

    /// `says` is given the text at each place.
    fn places(
        &self,
        origins: impl Iterator<Item = (Origin, Option<usize>)>,
        says: &dyn Fn(&str) -> String,
    ) -> Vec<Contribution> {
        let mut seen = FxHashSet::default();
        let placed = origins.filter(|&(origin, _)| seen.insert(origin)).filter_map(|(origin, phrase)| {
            let place = self.compilation.site(origin)?.place;
            self.contribution(place, phrase, &says(self.compilation.text(place)))
        });
        placed.take(2 * MAX_PLACES).collect()
    }

    fn contribution(&self, place: Place, phrase: Option<usize>, says: &str) -> Option<Contribution> {
        let decl = self.compilation.declaration_around(place)?;
        let subject = match (decl.forms().first(), decl.name()) {
            (Some(form), _) => quote_words(&form.text),
            (None, Some((_, name))) => format!("`{}`", decl.text(name)),
            (None, None) => format!("this `{}`", decl.text(decl.keyword())),
        };
        Some(Contribution { place, decl: decl.id, phrase, message: format!("{subject} {says}") })
    }
}
