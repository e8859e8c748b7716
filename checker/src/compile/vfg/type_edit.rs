//! Finds the declarations that an edit of the types concerns. All others stay compiled.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use vorfeld_engine::Type;

use super::schema::Schema;
use super::vocabulary::{Vocabulary, VocabularyChanges};
use crate::compile::CachedDecl;
use crate::source::{Block, Contents, DeclKey, Sources};

/// Each costs a search through all text.
const MAX_CHANGED_NAMES: usize = 64;

pub(crate) struct TypeEdit {
    /// The declarations whose own text has a name that has changed, and their blocks.
    mentioning: FxHashSet<DeclKey>,
    blocks: FxHashSet<*const Block>,
    sets: FxHashSet<Type>,
    /// A rule's head is inferred with the help of all features, named or not.
    pub(super) changes_features: bool,
}

impl Schema {
    /// The schema of these sources. It is `old`, or keeps its ids, as far as possible.
    pub(crate) fn of(sources: &Sources, old: Option<&Arc<Schema>>) -> (Arc<Schema>, Option<TypeEdit>) {
        let (declarations, types) = (sources.handles(Contents::SCHEMA), sources.vfg_types());
        let (vocabulary, edit) = match old {
            Some(old) if old.declarations == declarations => return (old.clone(), None),
            Some(old) if old.vocabulary.types == *types => (old.vocabulary.clone(), None),
            _ => {
                let edited = old.and_then(|old| {
                    let (vocabulary, changes) = old.vocabulary.edited(types)?;
                    Some((vocabulary, TypeEdit::new(sources, old, changes)?))
                });
                let (vocabulary, edit) = edited.unzip();
                (Arc::new(vocabulary.unwrap_or_else(|| Vocabulary::new(types.clone()))), edit)
            }
        };
        (Arc::new(Schema::new(declarations, vocabulary)), edit)
    }
}

impl TypeEdit {
    /// None if it may concern all.
    fn new(sources: &Sources, old: &Schema, changes: VocabularyChanges) -> Option<TypeEdit> {
        let VocabularyChanges { names, features, sets } = changes;
        // Other letters can be written in more than one way.
        let is_plain =
            |name: &String| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
        let is_changed = |feature| features.iter().any(|name| name == old.signature().feature_name(feature));
        if names.len() > MAX_CHANGED_NAMES
            || !names.iter().all(is_plain)
            || old.paths.features().any(is_changed)
        {
            return None;
        }
        let mut concerned = Vec::new();
        for (file, name) in sources.file_ids().flat_map(|file| names.iter().map(move |name| (file, name))) {
            let text = &*sources.file(file).text;
            let is_apart = |at: Option<usize>| {
                at.and_then(|at| text.as_bytes().get(at)).is_none_or(|it| !it.is_ascii_alphanumeric())
            };
            let found = text.match_indices(&**name).map(|(at, _)| at);
            let found = found.filter(|&at| is_apart(at.checked_sub(1)) && is_apart(Some(at + name.len())));
            concerned.extend(found.filter_map(|at| sources.declaration_at(file, at as u32)));
        }
        // In a flat meaning, a name that is close to that of a type is taken for a mistake.
        concerned.extend(sources.declarations_of(Contents::TEST).filter(|_| !old.paths.bags.is_empty()));
        let (mut mentioning, mut blocks) = (FxHashSet::default(), FxHashSet::default());
        for decl in concerned {
            let file = sources.file(decl.id.file);
            mentioning.insert(decl.key);
            blocks.insert(Arc::as_ptr(&file.blocks()[file.locate(decl.id.index).0].block));
        }
        Some(TypeEdit { mentioning, blocks, sets, changes_features: !features.is_empty() })
    }

    /// Whether it changes what a declaration says itself. That may also use a template which it changes.
    pub(crate) fn concerns(&self, key: DeclKey, old: &CachedDecl) -> bool {
        self.mentioning.contains(&key) || self.changes_any(&old.sets)
    }

    /// The same for a block, with the sets of all its declarations.
    pub(crate) fn concerns_block(&self, block: &Arc<Block>, sets: &[Type]) -> bool {
        self.blocks.contains(&Arc::as_ptr(block)) || self.changes_any(sets)
    }

    fn changes_any(&self, sets: &[Type]) -> bool {
        sets.iter().any(|ty| self.sets.contains(ty))
    }
}
