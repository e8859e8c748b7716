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
    const FIRST_RECORD: u32 = 1 << 30;
    /// The hidden feature that tells apart the typed indices in the input to generation.
    pub(crate) const INDEX_NAME: Feature = Feature(u32::MAX);

    /// These two stand in a path for the parts of a list, where lists are no typed values.
    pub(crate) const FIRST: Feature = Feature(u32::MAX - 2);
    pub(crate) const REST: Feature = Feature(u32::MAX - 1);

    /// The hidden feature under which a value records the choices that a constraint has made for it.
    pub(crate) fn record(constraint: u32) -> Feature {
        Feature(Feature::FIRST_RECORD + constraint)
    }

    #[inline]
    pub(crate) fn is_record(self) -> bool {
        self.0 >= Feature::FIRST_RECORD
    }
}

/// An atom, a functor or the name of a marker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    /// The functor of `\X: Body`. Its arguments are the bound variable and the body.
    pub const LAMBDA: Symbol = Symbol(u32::MAX);
    /// The functor of `F(A, B)` where `F` is no atom or plain term. Its arguments are `F`, `A` and `B`.
    pub const APPLY: Symbol = Symbol(u32::MAX - 1);
    const FIRST_BOUND: u32 = 3 << 30;
    const FIRST_CHOICE: u32 = 2 << 30;

    /// The atom for the variable of a lambda that is written inside `depth` others. An inner lambda with the
    /// same atom shadows an outer one.
    pub fn bound_variable(depth: u32) -> Symbol {
        Symbol(Symbol::FIRST_BOUND + depth)
    }

    /// The inverse of [`Symbol::bound_variable`].
    pub(crate) fn bound_depth(self) -> u32 {
        self.0 - Symbol::FIRST_BOUND
    }

    pub fn is_bound_variable(self) -> bool {
        (Symbol::FIRST_BOUND..Symbol::APPLY.0).contains(&self.0)
    }

    /// The functor that records which option a choice has taken.
    pub(crate) fn choice(option: usize) -> Symbol {
        Symbol(Symbol::FIRST_CHOICE + option as u32)
    }

    pub(crate) fn as_choice(self) -> Option<usize> {
        (Symbol::FIRST_CHOICE..Symbol::FIRST_BOUND)
            .contains(&self.0)
            .then(|| (self.0 - Symbol::FIRST_CHOICE) as usize)
    }
}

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
