//! What a grammar's files say, before anything is compiled: declarations, names, types and places.
//!
//! The types here do not depend on the grammar language. Only the folders `vfg` and `tdl` look into syntax trees.

mod block;
mod declaration;
mod file;
mod files;
mod imports;
mod keys;
mod language;
mod names;
mod neighbourhood;
mod origins;
mod place;
mod sources;
mod tdl;
mod types;
mod vfg;

pub(crate) use block::{Block, Contents};
pub(crate) use declaration::{DeclHandle, Syntax};
pub use declaration::{Declaration, DeclarationKind, Quoted, TestCase};
pub use file::File;
pub use files::{Disk, FileText, Files, Memory, ReadError};
pub(crate) use imports::ImportFault;
pub use imports::resolve_import;
pub use language::Language;
pub(crate) use names::BUILT_IN_GOALS;
pub use names::{BUILT_IN_TYPES, Namespace, Occurrence, PUNCTUATION, Usage};
pub use origins::Site;
pub(crate) use origins::{AnchoredSite, Origins};
pub(crate) use place::{Anchor, DeclKey};
pub use place::{DeclId, FileId, Place};
pub use sources::Sources;
pub use tdl::included_files;
pub(crate) use tdl::{
    HierarchyFault, IDIOM_RULE, SettingUse, Settings, TRIGGER_RULE, TdlHierarchy, TdlSources,
};
pub(crate) use types::TypeFault;
pub use types::{FeatureInfo, TypeInfo, Types};
pub(crate) use vfg::{declared, kind_of};
