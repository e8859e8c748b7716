//! The ids of types, features and symbols, and the kinds of value that a feature may have.

/// A non-empty set of most specific types. Equal sets have equal ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Type(pub(crate) u32);

impl Type {
    pub const PLUS: Type = Type(0);
    pub const MINUS: Type = Type(1);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Feature(pub(crate) u32);

impl Feature {
    pub const PHON: Feature = Feature(0);
}

/// An atom, a functor or the name of a marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub(crate) u32);

/// What a feature's value, or a variable, may be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ValueType {
    Any,
    Type(Type),
    String,
    List,
    ListOf(Type),
    Strings,
    /// A string or a list of strings.
    Phon,
}

impl ValueType {
    /// What the members must be, if this can be a list.
    pub(crate) fn member(self) -> Option<ValueType> {
        match self {
            ValueType::Any | ValueType::List => Some(ValueType::Any),
            ValueType::ListOf(member) => Some(ValueType::Type(member)),
            ValueType::Strings | ValueType::Phon => Some(ValueType::String),
            ValueType::Type(_) | ValueType::String => None,
        }
    }

    pub fn is_list(self) -> bool {
        matches!(self, ValueType::List | ValueType::ListOf(_) | ValueType::Strings)
    }
}
