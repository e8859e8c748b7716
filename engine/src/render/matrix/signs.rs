//! Writes values in the notation of TDL, where lists are typed values.
//!
//! A tag marks what is shared among the parts that are shown. So a sign is written twice, first to count them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::folding::Folder;
use crate::notation::{Value, ValueId};
use crate::render::drawing::Style;
use crate::render::item::{Fence, Item};

/// TeX can nest few more brackets than this.
const MAX_DEPTH: usize = 32;

/// The matrix, and the paths of its values in preorder.
pub(super) fn write(mut folder: Folder, root: ValueId) -> (Item, Vec<String>) {
    let mut first = SignWriter::new(&mut folder, FxHashSet::default());
    first.value(root, "", 0);
    let shared = first.shared;
    let mut second = SignWriter::new(&mut folder, shared);
    (second.value(root, "", 0), second.paths)
}

fn longer(path: &str, feature: &str) -> String {
    if path.is_empty() { feature.into() } else { format!("{path}.{feature}") }
}

struct SignWriter<'a, 'g> {
    folder: &'a mut Folder<'g>,
    shared: FxHashSet<ValueId>,
    /// The values that have been written, each with its tag if it has one.
    written: FxHashMap<ValueId, usize>,
    tags: usize,
    paths: Vec<String>,
}

impl<'a, 'g> SignWriter<'a, 'g> {
    fn new(folder: &'a mut Folder<'g>, shared: FxHashSet<ValueId>) -> Self {
        SignWriter { folder, shared, written: FxHashMap::default(), tags: 0, paths: Vec::new() }
    }

    fn value(&mut self, id: ValueId, path: &str, depth: usize) -> Item {
        self.paths.push(path.into());
        let item = if let Some(&tag) = self.written.get(&id) {
            self.shared.insert(id);
            Item::Tag(tag)
        } else {
            let is_tagged = self.shared.contains(&id);
            self.tags += usize::from(is_tagged);
            self.written.insert(id, self.tags);
            let tag = is_tagged.then_some(Item::Tag(self.tags));
            Item::Row(tag.into_iter().chain([self.untagged(id, path, depth)]).collect())
        };
        Item::Value(id, Box::new(item))
    }

    fn untagged(&mut self, id: ValueId, path: &str, depth: usize) -> Item {
        let name = match &self.folder.values[id] {
            _ if depth > MAX_DEPTH => return Item::plain("…"),
            Value::Typed { name, .. } => Item::Text(Style::Type, name.clone()),
            Value::Term { functor, .. } => return Item::Text(Style::Word, functor.clone()),
            _ => return Item::plain("_"),
        };
        let signature = &self.folder.grammar.signature;
        let (ty, lists) = (self.folder.values.type_of(id), signature.typed_lists());
        let is_declared = self.folder.is_as_declared(path.rsplit('.').next().unwrap_or(path), id);
        let (list, is_plain) = if lists.is_some_and(|lists| Some(lists.null) == ty) {
            (Item::Row(Vec::new()).fenced(Fence::Angle), true)
        } else if self.pair(id, ["FIRST", "REST"]).is_some() && !path.is_empty() {
            (self.list(id, path, depth), lists.map(|lists| signature.bearers(lists.first)) == ty)
        } else if let Some(members) = self.difference_list(id).filter(|_| !path.is_empty()) {
            (self.closed_difference_list(&members, path, depth), is_declared)
        } else {
            return self.structure(id, name, is_declared, path, depth);
        };
        if is_plain { list } else { Item::Row(vec![name, list]) }
    }

    /// The values of these two features, if there are no others.
    fn pair(&self, id: ValueId, names: [&str; 2]) -> Option<[ValueId; 2]> {
        let value = |name| self.folder.values.follow(id, [name]);
        Some([value(names[0])?, value(names[1])?]).filter(|_| self.folder.features_of(id).len() == 2)
    }

    fn is_null(&self, id: ValueId) -> bool {
        let signature = &self.folder.grammar.signature;
        let types = self.folder.values.type_of(id).zip(signature.typed_lists());
        types.is_some_and(|(ty, lists)| signature.is_subtype(ty, lists.null))
    }

    /// `⟨a, b⟩`, `⟨a, …⟩` or `⟨a . rest⟩`
    fn list(&mut self, mut cell: ValueId, path: &str, depth: usize) -> Item {
        let (mut members, mut path) = (Vec::new(), path.to_owned());
        while let Some([first, rest]) = self.pair(cell, ["FIRST", "REST"]) {
            self.written.entry(cell).or_insert(0);
            members.push(self.value(first, &longer(&path, "FIRST"), depth + 1));
            (cell, path) = (rest, longer(&path, "REST"));
            if self.shared.contains(&cell) || self.written.contains_key(&cell) {
                break;
            }
        }
        let is_alone = !self.shared.contains(&cell) && !self.written.contains_key(&cell);
        if is_alone && (self.is_null(cell) || self.folder.is_as_declared("REST", cell)) {
            self.written.insert(cell, 0);
            if !self.is_null(cell) {
                self.paths.push(path);
                members.push(Item::Value(cell, Box::new(Item::plain("…"))));
            }
        } else {
            let rest = self.value(cell, &path, depth + 1);
            let last = members.pop().into_iter().chain([Item::plain(" . "), rest]).collect();
            members.push(Item::Row(last));
        }
        Item::series(members).fenced(Fence::Angle)
    }

    /// The members, if `LIST` leads to `LAST`.
    fn difference_list(&self, id: ValueId) -> Option<Vec<ValueId>> {
        let ([mut cell, last], mut members) = (self.pair(id, ["LIST", "LAST"])?, Vec::new());
        while cell != last {
            let [first, rest] = self.pair(cell, ["FIRST", "REST"])?;
            members.push(first);
            cell = rest;
        }
        Some(members)
    }

    /// `⟨! a, b !⟩`
    fn closed_difference_list(&mut self, members: &[ValueId], path: &str, depth: usize) -> Item {
        let (mut path, mut items) = (longer(path, "LIST"), Vec::new());
        for &member in members {
            items.push(self.value(member, &longer(&path, "FIRST"), depth + 1));
            path += ".REST";
        }
        Item::series(items).fenced(Fence::Difference)
    }

    fn structure(&mut self, id: ValueId, name: Item, is_declared: bool, path: &str, depth: usize) -> Item {
        let (features, has_handles) = (self.folder.features_of(id), self.folder.folding.has_handles);
        let handle = |key: &str, is_folded: bool, text: &str| match has_handles {
            true => Item::Handle { key: key.into(), is_folded, text: text.into() },
            false => Item::plain(text),
        };
        let has_only_empty = self.folder.has_only_empty_features(id);
        let is_folded = self.folder.is_folded(id, path);
        if features.is_empty() || is_folded && has_only_empty && !has_handles {
            return name;
        }
        if is_folded {
            return Item::Row(vec![name, Item::plain(" "), handle(path, true, "…")]).fenced(Fence::Square);
        }
        let key = longer(path, "*");
        let shows_empty = has_only_empty || self.folder.is_toggled(&key);
        let (mut rows, mut empty) = (Vec::new(), 0);
        for (feature, value) in features {
            let is_empty = self.folder.is_empty(feature, *value);
            empty += usize::from(is_empty);
            if shows_empty || !is_empty {
                rows.push((feature.clone(), self.value(*value, &longer(path, feature), depth + 1)));
            }
        }
        let mut lines: Vec<Item> =
            (!is_declared).then_some(name).into_iter().chain([Item::Table(rows)]).collect();
        if has_handles && empty > 0 && !has_only_empty {
            let text = format!("{} {empty} empty", if shows_empty { "−" } else { "+" });
            lines.push(handle(&key, !shows_empty, &text));
        }
        let matrix = Item::Column(lines).fenced(Fence::Square);
        if has_handles && !path.is_empty() {
            Item::Row(vec![handle(path, false, "▾"), matrix])
        } else {
            matrix
        }
    }
}
