//! Offers what fits at the cursor: the features and types of the value at this path, the definition's tags, the
//! lexicon inside a test's sentence, the files in an include, and the lines that open an environment.

mod context;
mod fitting;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_checker::{Declaration, DeclarationKind, FileId, Language, Namespace, Sources};
use vorfeld_syntax::{Span, nfc};

use self::context::{Context, Next, Said};
use self::fitting::{Fitting, Inference};
use super::definitions::{docs, parents, stem};
use super::tokens::{Kind, Token, is_name_part, stretches, tokens};
use crate::answers::completion::{Completions, Item, ItemKind, Piece};
use crate::answers::listed;

/// The most that is offered. The editor asks again as more is typed.
const MAX_ITEMS: usize = 200;

const STATUSES: [&str; 6] =
    ["lex-entry", "lex-rule", "rule", "generic-lex-entry", "token-mapping-rule", "lexical-filtering-rule"];

/// `list` gives the TDL files and the folders in a folder.
pub(crate) fn complete(
    sources: &Sources,
    id: FileId,
    offset: u32,
    list: &dyn Fn(&Path) -> Vec<String>,
) -> Option<Completions> {
    let (file, decl) = (sources.file(id), sources.declaration_at(id, offset));
    let before = &file.text[..offset as usize];
    let typed = |is_part: fn(char) -> bool| Span::new(before.trim_end_matches(is_part).len() as u32, offset);
    let offer = |span| Offer { sources, span, typed: nfc(&before[span.range()]).to_lowercase() };
    if decl.is_some_and(|decl| decl.kind() == DeclarationKind::Test) {
        return Some(offer(typed(|c| !c.is_whitespace() && !"*>".contains(c))).words());
    }
    let name = offer(typed(is_name_part));
    if file.language != Language::Tdl && decl.is_none_or(|decl| decl.definition().is_none()) {
        let found = decl?.occurrence_at(sources, offset).filter(|found| found.namespace.is_global())?;
        return Some(name.names(found.namespace, sources.names(found.namespace)));
    }
    let stretch = *stretches(file, Span::empty(offset)).first()?;
    let (mut earlier, mut at_cursor) = (Vec::new(), None);
    for token in tokens(&file.text, stretch).take_while(|token| token.span.start < offset) {
        let is_over = token.span.end < offset || matches!(token.kind, Kind::Mark(_) | Kind::DifferenceList);
        if is_over { earlier.push(token) } else { at_cursor = Some(token) }
    }
    let context = Context::after(earlier.iter().copied());
    let is_include = decl.is_some_and(|decl| decl.kind() == DeclarationKind::Import)
        || earlier.last().is_some_and(|token| token.text.eq_ignore_ascii_case(":include"));
    match (at_cursor.map(|token| (token.kind, token.span.start)), context.next) {
        (Some((Kind::String, start)), Next::Item) if is_include => {
            let written = &before[start as usize + 1..];
            let folder = file.path.parent()?.join(&written[..written.rfind('/').unwrap_or(0)]);
            Some(offer(typed(|c| !"\"/".contains(c))).files(list(&folder)))
                .filter(|_| !written.ends_with('"'))
        }
        (Some((Kind::Keyword, start)), Next::Item) if starts_item(&earlier) => {
            Some(offer(Span::new(start, offset)).directives())
        }
        (Some((Kind::Tag, _)), _) => Some(name.tags(tokens(&file.text, stretch))),
        (None | Some((Kind::Name, _)), Next::Feature | Next::Value | Next::ValueOrStep) => {
            Some(name.in_definition(context, sources.declaration_at(id, stretch.start)))
        }
        _ => None,
    }
}

/// The paths at which a definition has this tag.
pub(crate) fn paths_of_tag(sources: &Sources, decl: &Declaration, name: &str) -> Vec<String> {
    let facts = Context::after(tokens(&sources.file(decl.id.file).text, decl.whole().span)).facts;
    let tag = Said::Tag(name.into());
    facts.into_iter().filter(|(_, said)| *said == tag).map(|(path, _)| path.join(".")).collect()
}

fn starts_item(earlier: &[Token]) -> bool {
    earlier
        .iter()
        .rfind(|token| token.kind != Kind::Comment)
        .is_none_or(|token| token.kind == Kind::Mark('.'))
}

struct Offer<'a> {
    sources: &'a Sources,
    span: Span,
    /// The text of the span, in lower case.
    typed: String,
}

impl Offer<'_> {
    fn in_definition(&self, mut context: Context, decl: Option<Declaration>) -> Completions {
        let (types, is_outermost) = (self.sources.types(), context.path.is_empty());
        let own_type = decl.filter(|decl| decl.kind() == DeclarationKind::Type).and_then(|decl| decl.name());
        let own_type = own_type.map(|(name, _)| name);
        context.facts.extend(own_type.map(|name| (Vec::new(), Said::Type(name.into()))));
        if is_outermost && context.next != Next::Feature {
            // A new type may join any others, and a new instance is most likely like the rest of its file.
            let all = types.iter().map(|ty| &*ty.name).filter(|&name| Some(name) != own_type);
            let usual = decl.filter(|_| own_type.is_none()).map(|decl| self.usual_types(&decl));
            return self.names(Namespace::Type, usual.into_iter().flatten().chain(all));
        }
        let known =
            Inference::new(self.sources, decl.map(|decl| decl.id)).types_at(&context.facts, &context.path);
        let fitting = Fitting::new(types, &known);
        if context.next != Next::Feature {
            return self.names(Namespace::Type, fitting.below.iter().copied().chain(fitting.beside()));
        }
        // At a type's top level, the half-typed name is a feature itself.
        let is_at_cursor = |name: &str| {
            let places = self.sources.definitions(Namespace::Feature, name);
            places
                .iter()
                .all(|at| Some(at.file) == decl.map(|it| it.id.file) && at.span.touches(self.span.end))
        };
        let features = fitting.features().into_iter().map(|feature| &*feature.name);
        self.names(Namespace::Feature, features.filter(|name| !is_at_cursor(name)))
    }

    /// The types of the file's other instances, the most frequent first.
    fn usual_types(&self, own: &Declaration) -> Vec<&str> {
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        let alike = |decl: &Declaration| decl.id != own.id && decl.status() == own.status();
        for decl in self.sources.declarations_in(own.id.file).filter(alike) {
            for ty in parents(&decl).filter_map(|name| self.sources.types().get(name)) {
                *counts.entry(&ty.name).or_default() += 1;
            }
        }
        let mut names: Vec<&str> = counts.keys().copied().collect();
        names.sort_by_key(|&name| (std::cmp::Reverse(counts[name]), name));
        names
    }

    fn names<'n>(&self, namespace: Namespace, names: impl IntoIterator<Item = &'n str>) -> Completions {
        let types = self.sources.types();
        self.of(names, |name| match (namespace, types.feature(name)) {
            (Namespace::Feature, Some(feature)) => {
                let detail = format!("{}, from {}", feature.value, listed(&feature.owners, ", "));
                Item { detail: Some(detail), ..item(name, ItemKind::Feature) }
            }
            _ => {
                let ty = types.get(name).filter(|ty| namespace == Namespace::Type && !ty.parents.is_empty());
                let docs = docs(&self.sources.definers(namespace, name));
                Item {
                    detail: ty.map(|ty| format!(":= {}", listed(&ty.parents, " & "))),
                    doc: (!docs.is_empty()).then(|| docs.join("\n\n")),
                    ..item(name, if namespace == Namespace::Type { ItemKind::Type } else { ItemKind::Atom })
                }
            }
        })
    }

    fn tags<'t>(&self, tokens: impl Iterator<Item = Token<'t>>) -> Completions {
        let others = tokens.filter(|token| token.kind == Kind::Tag && !token.span.touches(self.span.end));
        self.of(others.map(|token| &token.text[1..]), |name| item(name, ItemKind::Variable))
    }

    fn words(&self) -> Completions {
        let entries = self.sources.declarations().filter(|decl| decl.status() == Some("lex-entry"));
        let words = entries.flat_map(|decl| stem(&decl)).map(|(word, _)| word);
        let words: BTreeSet<&str> =
            words.filter(|word| word.to_lowercase().starts_with(&self.typed)).collect();
        Completions { is_partial: true, ..self.of(words, |word| item(word, ItemKind::Word)) }
    }

    fn files(&self, mut names: Vec<String>) -> Completions {
        names.sort();
        self.of(names.iter().map(|name| name.trim_end_matches(".tdl")), |name| item(name, ItemKind::File))
    }

    fn directives(&self) -> Completions {
        let snippet = |label: String, before: String, blank: &str, after: String| Item {
            insert: vec![Piece::Text(before), Piece::Blank(blank.into()), Piece::Text(after)],
            ..item(&label, ItemKind::Declaration)
        };
        let environment = |keyword: &str, status: &str| {
            let label = format!(":begin {keyword}{status}");
            snippet(label.clone(), format!("{label}.\n"), "definitions", format!("\n:end {keyword}."))
        };
        let mut items = vec![
            snippet(":include".into(), ":include \"".into(), "file", "\".".into()),
            environment(":type", ""),
            environment(":instance", ""),
        ];
        items.extend(STATUSES.map(|status| environment(":instance", &format!(" :status {status}"))));
        Completions { items, span: self.span, is_partial: false }
    }

    /// Of too many names, those that start with what has been typed come first, and then those that hold it.
    fn of<'n>(&self, names: impl IntoIterator<Item = &'n str>, item: impl Fn(&str) -> Item) -> Completions {
        let mut seen = FxHashSet::default();
        let mut names: Vec<&str> = names.into_iter().filter(|name| seen.insert(*name)).collect();
        let is_partial = names.len() > MAX_ITEMS;
        if is_partial {
            names.retain(|name| name.to_lowercase().contains(&self.typed));
            names.sort_by_cached_key(|name| !name.to_lowercase().starts_with(&self.typed));
        }
        Completions {
            items: names.into_iter().take(MAX_ITEMS).map(item).collect(),
            span: self.span,
            is_partial,
        }
    }
}

fn item(label: &str, kind: ItemKind) -> Item {
    Item { label: label.into(), kind, detail: None, doc: None, insert: vec![Piece::Text(label.into())] }
}
