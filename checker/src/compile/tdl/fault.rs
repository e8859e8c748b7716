//! The mistakes that compiling a DELPH-IN grammar finds, as plain data.

use vorfeld_engine::{Origin, Unexpandable};
use vorfeld_syntax::Span;

use crate::source::{FileId, Place};

/// The place of a definition is that of its name.
#[derive(Debug)]
pub(crate) enum TdlFault {
    Unknown(Wanted, String, Place),
    /// The later definition replaces the first.
    DefinedTwice {
        later: Place,
        first: Place,
    },
    /// Two types have the feature at their top level, and neither is above the other.
    IntroducedTwice {
        feature: String,
        types: [(String, Place); 2],
    },
    /// Each step is a type, and the place where it names the next as its parent.
    TypeCycle(Vec<(String, Place)>),
    TooManyTypes(Place),
    Unexpandable(Place, Unexpandable),
    /// The rule's `ARGS` is no closed list of the right length. It holds whether the rule is a lexical one.
    Daughters(Place, bool),
    /// The entry has no list of strings at `orth-path`.
    NoSpelling(Place),
    /// With what is wrong in it.
    Regex(Place, String),
    Position(Place),
    /// A `${…}` names no regular expression of its rule.
    Reference(Place, String),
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

const SPAN_BITS: u32 = 26;

/// An origin holds the place itself. Files are too small for an offset to need more bits.
pub(super) fn origin_of(Place { file, span }: Place) -> Origin {
    Origin(
        (u64::from(file.0) << SPAN_BITS | u64::from(span.start)) << SPAN_BITS
            | u64::from(span.end - span.start),
    )
}

pub(crate) fn place_of(origin: Origin) -> Option<Place> {
    let part = |index: u32| (origin.0 >> (index * SPAN_BITS) & ((1 << SPAN_BITS) - 1)) as u32;
    (origin != Origin::NONE)
        .then(|| Place { file: FileId(part(2)), span: Span::new(part(1), part(1) + part(0)) })
}
