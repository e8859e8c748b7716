//! The classes by which text is coloured.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Keyword,
    Comment,
    Words,
    Number,
    Operator,
    Type,
    Feature,
    Template,
    Relation,
    Rule,
    Variable,
    Parameter,
    Atom,
}
