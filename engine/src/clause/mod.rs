//! The form in which a declaration reaches the engine. Every front end lowers its text to clauses.

mod carry;
mod defaults;
mod solver;
mod unexpandable;

pub use carry::Carry;
pub use defaults::{DefaultScope, DefaultValue};
pub use unexpandable::Unexpandable;

use crate::notation::Clash;
use crate::types::{Feature, Pattern, Signature, Symbol, Type, ValueType};
use crate::unification::{Constraint, Origin, Relation, Structure};

/// A variable of a [`Clause`], counted from 0.
pub type Variable = u32;

/// Says something about variables. The first variable named is the value that is described.
///
/// Give a `Feature` before the statements on its value, so that a clash can name its path.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Statement {
    Equal(Variable, Variable),
    Type(Variable, Type),
    /// It is a feature structure: `[]`, an entry, a mother or a daughter.
    Sign(Variable),
    /// It is of this value type.
    Narrow(Variable, ValueType),
    /// Where the feature takes a string, a sign or list as its value stands for its words.
    Feature(Variable, Feature, Variable),
    /// An atom is a term without arguments.
    Term(Variable, Symbol, Vec<Variable>),
    /// `F(A, B)`: the value, the function and its arguments.
    Apply(Variable, Variable, Vec<Variable>),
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
    /// `left ~ ...list` or `left ++ ...list`.
    Repeat {
        value: Variable,
        left: Variable,
        list: Variable,
        shuffles: bool,
        compacts: bool,
    },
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
    /// The same for a mother whose daughters are the members of a list.
    DefaultPhonOfList(Variable, Variable),
    /// `/D`. It is settled after all else.
    Default(Box<DefaultValue>),
    /// A principle: these statements hold if all the others, taken without their goals and without constraints,
    /// put the value within the type.
    IfWithin(Variable, Type, Vec<(Statement, Origin)>),
    /// The statement is written on this side of a lexical rule.
    On(Side, Box<Statement>),
    /// One of these holds. Each makes an alternative of its own.
    Either(Vec<Vec<(Statement, Origin)>>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    Input,
    Output,
}

/// What a clause is solved for, where that makes a difference.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Purpose {
    /// An entry or a rule. The constraints that hold of its first root give their defaults.
    Sign,
    /// The `Then` of a constraint. Its defaults are kept for the entries and rules that it will hold of.
    Constraint,
    /// Its roots are the output, the input and `self`.
    LexicalRule,
    /// A meaning that is complete as it stands.
    Meaning,
    #[default]
    Other,
}

/// The declarations that a clause is solved against.
#[derive(Clone, Copy)]
pub struct Theory<'a> {
    pub signature: &'a Signature,
    pub relations: &'a [Relation],
    pub constraints: &'a [Constraint],
    /// For each alternative of each constraint, its [`Alternative::defaults`].
    pub defaults: &'a [Vec<Vec<DefaultValue>>],
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Clause {
    pub purpose: Purpose,
    /// How many variables the statements use.
    pub variables: u32,
    /// The sign of an entry or a start; mother and daughters; a relation's parameters; a meaning.
    pub roots: Vec<Variable>,
    pub statements: Vec<(Statement, Origin)>,
}

/// One way in which a clause can hold.
#[derive(Clone, Debug)]
pub struct Alternative {
    pub structure: Structure,
    /// The numbers of the literals that it brings, in the order of their first `Words`.
    pub literals: Vec<u32>,
    /// Of a constraint. If there are any, the clause's variables follow the value as further roots.
    pub defaults: Vec<DefaultValue>,
    /// Of a lexical rule.
    pub carry: Option<Carry>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unsolved {
    /// No alternative holds. The clash is that of the alternative that came furthest. A goal can
    /// also fail without one; `origin` is the statement or goal that failed.
    Inconsistent {
        origin: Origin,
        clash: Option<Clash>,
    },
    /// Two defaults exclude each other, and neither goes first.
    CompetingDefaults([Origin; 2]),
    TooManyAlternatives,
    /// Too deeply nested, or too many calls of relations.
    TooLarge,
}

/// A clause may have this many alternatives.
pub const MAX_ALTERNATIVES: usize = 10_000;
