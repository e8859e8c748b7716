//! The Language Server Protocol: messages on the wire, and answers in its types. Nothing here keeps a grammar.

pub(crate) mod capabilities;
pub(crate) mod convert;
pub(crate) mod extensions;
mod framing;
mod markdown;
mod parent;
pub(crate) mod positions;
pub(crate) mod transport;
pub(crate) mod uri;
