//! Parses the files of a DELPH-IN grammar into chunks.

use rustc_hash::FxHashMap;
use vorfeld_syntax::tdl::{self, Chunk, Environment, Item};
use vorfeld_syntax::{ChunkIndex, SyntaxError};

use crate::source::block::ParsedChunk;
use crate::source::{Contents, File, FileId, Language};

/// Only TDL files grow large. Any other file is one chunk. None if it was cancelled.
pub(in crate::source) fn read(
    language: Language,
    text: &str,
    is_cancelled: &dyn Fn() -> bool,
) -> Option<(ChunkIndex, Vec<ParsedChunk>)> {
    fn items<T>(
        (read, errors): (Vec<T>, Vec<SyntaxError>),
        item: fn(T) -> Item,
    ) -> (Vec<Item>, Vec<SyntaxError>) {
        (read.into_iter().map(item).collect(), errors)
    }
    let (items, errors) = match language {
        Language::Tdl | Language::Vfg => {
            let parsed = |(length, chunk)| (!is_cancelled()).then(|| (length, ParsedChunk::of_tdl(chunk)));
            let (lengths, parsed): (Vec<u32>, _) = tdl::chunks(text).map(parsed).collect::<Option<_>>()?;
            return Some((ChunkIndex::of_lengths(lengths), parsed));
        }
        Language::Settings => {
            let tdl::Settings { items, tdl: mut all, errors } = tdl::parse_settings(text);
            all.extend(items.into_iter().map(Item::Setting));
            all.sort_by_key(|item| item.span().start);
            (all, errors)
        }
        Language::IrregularForms => items(tdl::parse_irregular_forms(text), Item::IrregularForm),
        Language::Vpm => items(tdl::parse_vpm(text), Item::Mapping),
        Language::Suite => items(tdl::parse_suite(text), Item::Example),
        Language::Names => (Vec::new(), Vec::new()),
        Language::Repp => (Vec::new(), tdl::parse_repp(text).1),
    };
    let chunk = ParsedChunk::of_tdl(Chunk { items, errors, is_overrun: false });
    Some((ChunkIndex::of_lengths([text.len() as u32]), vec![chunk]))
}

/// Takes an old chunk for a new one with the same tree, so that it keeps its keys. None is taken twice.
pub(in crate::source) fn keep_unchanged<'a>(
    old: impl Iterator<Item = &'a ParsedChunk>,
    new: Vec<Chunk>,
) -> Vec<ParsedChunk> {
    fn name(chunk: &Chunk) -> Option<&str> {
        if let Item::Definition(definition) = chunk.items.first()? {
            Some(&definition.name.text)
        } else {
            None
        }
    }
    let mut by_name: FxHashMap<&str, Vec<&ParsedChunk>> = FxHashMap::default();
    for parsed in old {
        if let Some(name) = parsed.tree.tdl().and_then(name) {
            by_name.entry(name).or_default().push(parsed);
        }
    }
    let keep = |chunk: Chunk| {
        let same = name(&chunk).and_then(|name| by_name.get_mut(name)).and_then(|candidates| {
            let at = candidates.iter().position(|old| old.tree.tdl() == Some(&chunk))?;
            Some(candidates.swap_remove(at).clone())
        });
        same.unwrap_or_else(|| ParsedChunk::of_tdl(chunk))
    };
    new.into_iter().map(keep).collect()
}

/// The index of each `:begin` and `:end`, with the environment that holds after it.
pub(in crate::source) fn scopes(file: &File) -> Vec<(u32, Option<Environment>)> {
    let (mut open, mut scopes) = (Vec::new(), Vec::new());
    for decl in file.declarations_of(FileId(0), Contents::IMPORT) {
        match decl.tdl() {
            Some(Item::Begin(environment, _)) => open.push(environment),
            Some(Item::End(_)) => _ = open.pop(),
            _ => continue,
        }
        scopes.push((decl.id.index, open.last().copied().cloned()));
    }
    scopes
}
