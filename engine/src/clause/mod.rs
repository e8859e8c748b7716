//! The form in which a declaration reaches the engine. Every front end lowers its text to clauses.

mod solver;

use crate::notation::Clash;
use crate::types::{Feature, Pattern, Symbol, Type};
use crate::unification::{Origin, Structure};

/// A variable of a [`Clause`], counted from 0.
pub type Variable = u32;

/// Says something about variables. The first variable named is the value that is described.
///
/// Give a `Feature` before the constraints on its value, so that a clash can name its path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Constraint {
    Equal(Variable, Variable),
    Type(Variable, Type),
    /// It is a feature structure: `[]`, an entry, a mother or a daughter.
    Sign(Variable),
    /// Where the feature takes a string, a sign or list as its value stands for its words.
    Feature(Variable, Feature, Variable),
    /// An atom is a term without arguments.
    Term(Variable, Symbol, Vec<Variable>),
    /// A closed list.
    List(Variable, Vec<Variable>),
    /// `""`, and `self` in a silent entry.
    Silence(Variable),
    /// Words that the entry `label` brings. Equal numbers mean the same occurrence, as with `self`.
    Words {
        value: Variable,
        literal: u32,
        label: Variable,
    },
    /// `A ++ B ++ …`: give a whole chain at once.
    Join(Variable, Vec<Variable>),
    Shuffle(Variable, Variable, Variable),
    Without(Variable, Variable, Variable),
    Compact(Variable, Variable),
    Precede(Variable, Variable),
    Contiguous(Vec<Variable>),
    Count(Variable, Pattern, u32),
    /// A call of the relation with this index.
    Call(u32, Vec<Variable>),
    /// The `phon` of a sign, in the alternatives that do not mention it: one part is handed on,
    /// several are concatenated.
    DefaultPhon(Variable, Vec<Variable>),
    /// One of these holds. Each makes an alternative of its own.
    Either(Vec<Vec<(Constraint, Origin)>>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Clause {
    /// How many variables the constraints use.
    pub variables: u32,
    /// The sign of an entry or a start; mother and daughters; a relation's parameters; a meaning.
    pub roots: Vec<Variable>,
    pub constraints: Vec<(Constraint, Origin)>,
}

/// One way in which a clause can hold.
#[derive(Clone, Debug)]
pub struct Alternative {
    pub structure: Structure,
    /// The numbers of the literals that it brings, in the order of their first `Words`.
    pub literals: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unsolved {
    /// No alternative holds. The clash is that of the alternative that came furthest. A goal can
    /// also fail without one; `origin` is the constraint or goal that failed.
    Inconsistent {
        origin: Origin,
        clash: Option<Clash>,
    },
    TooManyAlternatives,
    /// Too deeply nested, or too many calls of relations.
    TooLarge,
}

/// A clause may have this many alternatives.
pub const MAX_ALTERNATIVES: usize = 10_000;
