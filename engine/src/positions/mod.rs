//! Sets of word positions, and the programs that test them.

mod ends;
mod exact;
mod program;
mod set;

pub(crate) use ends::{Hull, Interval};
pub(crate) use exact::{Positions, Wide};
pub(crate) use program::{Definition, Program, Register, Test};
pub(crate) use set::PositionSet;
