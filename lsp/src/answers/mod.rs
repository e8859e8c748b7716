//! The plain data that more than one feature gives, or that each grammar language must supply.

pub(crate) mod completion;
mod places;
mod tokens;
mod wording;

pub(crate) use self::places::{Edit, LabelledLocation, Location, describe, meets};
pub(crate) use self::tokens::Class;
pub(crate) use self::wording::{call, flat, listed};

/// How a template or a goal is called.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) name: String,
    pub(crate) parameters: Vec<String>,
    pub(crate) doc: Option<String>,
}
