//! The mistakes that compiling a DELPH-IN grammar finds, as plain data.

use vorfeld_engine::Unexpandable;

use crate::source::{Anchor, HierarchyFault, Place, Sources};

/// The place of a definition is that of its name. A fault that is cached has anchors in place of places.
#[derive(Clone, Debug)]
pub(crate) enum TdlFault<At = Place> {
    Unknown(Wanted, String, At),
    /// The later definition replaces the first.
    DefinedTwice {
        later: At,
        first: At,
    },
    /// Two types have the feature at their top level, and neither is above the other.
    IntroducedTwice {
        feature: String,
        types: [(String, At); 2],
    },
    /// Each step is a type, and the place where it names the next as its parent.
    TypeCycle(Vec<(String, At)>),
    TooManyTypes(At),
    Unexpandable(At, Unexpandable),
    /// The rule's `ARGS` is no closed list of the right length. It holds whether the rule is a lexical one.
    Daughters(At, bool),
    /// The entry has no list of strings at `orth-path`.
    NoSpelling(At),
    /// With what is wrong in it.
    Regex(At, String),
    Position(At),
    /// A `${…}` names no regular expression of its rule.
    Reference(At, String),
    /// A setting without which nothing can be parsed.
    MissingSetting(&'static str),
}

/// What a name should stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wanted {
    Type,
    Feature,
    Root,
    /// The instance that an addendum adds to.
    Instance,
    /// In a setting or in the table of irregular forms. The grammar runs well without it.
    Rule,
    LetterSet,
    ReppGroup,
}

impl TdlFault {
    /// Whether the grammar lacks something because of it.
    pub(in crate::compile) fn leaves_out(&self) -> bool {
        !matches!(
            self,
            TdlFault::DefinedTwice { .. }
                | TdlFault::IntroducedTwice { .. }
                | TdlFault::Unknown(Wanted::Rule, ..)
        )
    }
}

impl TdlFault<Anchor> {
    pub(super) fn placed(&self, sources: &Sources) -> Option<TdlFault> {
        use TdlFault::*;
        let place = |anchor: Anchor| sources.place(anchor);
        let named = |(name, anchor): (String, Anchor)| Some((name, place(anchor)?));
        Some(match self.clone() {
            Unknown(wanted, name, at) => Unknown(wanted, name, place(at)?),
            DefinedTwice { later, first } => DefinedTwice { later: place(later)?, first: place(first)? },
            IntroducedTwice { feature, types: [first, second] } => {
                IntroducedTwice { feature, types: [named(first)?, named(second)?] }
            }
            TypeCycle(steps) => TypeCycle(steps.into_iter().map(named).collect::<Option<_>>()?),
            TooManyTypes(at) => TooManyTypes(place(at)?),
            Unexpandable(at, why) => Unexpandable(place(at)?, why),
            Daughters(at, is_lexical) => Daughters(place(at)?, is_lexical),
            NoSpelling(at) => NoSpelling(place(at)?),
            Regex(at, why) => Regex(place(at)?, why),
            Position(at) => Position(place(at)?),
            Reference(at, part) => Reference(place(at)?, part),
            MissingSetting(key) => MissingSetting(key),
        })
    }

    pub(super) fn of_hierarchy(fault: &HierarchyFault) -> TdlFault<Anchor> {
        match fault.clone() {
            HierarchyFault::UnknownType(name, at) => TdlFault::Unknown(Wanted::Type, name, at),
            HierarchyFault::DefinedTwice { later, first } => TdlFault::DefinedTwice { later, first },
            HierarchyFault::IntroducedTwice { feature, types } => {
                TdlFault::IntroducedTwice { feature, types }
            }
            HierarchyFault::Cycle(steps) => TdlFault::TypeCycle(steps),
            HierarchyFault::TooManyTypes(at) => TdlFault::TooManyTypes(at),
        }
    }
}
