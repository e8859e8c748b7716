//! Offers what fits at the cursor: the features of this type, the values of this feature, templates with their
//! parameters, the lexicon inside a test's sentence, and a snippet for each declaration.

mod expected;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::Arc;

use vorfeld_checker::{BUILT_IN_TYPES, CHECKS, DeclarationKind, FileId, Namespace, Sources, TypeInfo};
use vorfeld_syntax::{nfc, quote_atom, quote_words};

use self::expected::Expected;
use super::word_forms::{forms_of, likely_stems};
use crate::answers::completion::{Completions, Item, ItemKind, Piece};
use crate::answers::{Signature, call, flat, listed};
use crate::vfg::signature_help::{of_goal, of_template};
use crate::vfg::value_types::{ValueType, ValueTypes, Variables};

/// The most words, and the most atoms, that are offered. The editor asks again as more is typed.
const MAX_FROM_LEXICON: usize = 200;

/// The label, description and snippet of each declaration. Each `‹…›` is a placeholder.
const DECLARATIONS: [(&str, &str, &str); 26] = [
    ("word", "a lexical entry", "word \"‹form›\": ‹description›."),
    ("rule", "a rule", "rule ‹name›: ‹mother› -> ^‹head›, ‹sister›."),
    ("headless", "a rule without a head", "headless rule ‹name›: ‹mother› -> ‹first›, ‹second›."),
    ("test", "a sentence that must parse", "test \"‹sentence›\"."),
    ("test *", "a sentence that must not parse", "test *\"‹sentence›\"."),
    ("test generate", "the sentences of a meaning", "test generate ‹meaning› => \"‹sentence›\"."),
    ("type", "a type and its subtypes", "type ‹name› = ‹first› | ‹second›."),
    ("template", "a named description", "template ‹name›(‹Parameter›) = ‹description›."),
    ("marker", "an entry that applies once to a phrase", "marker ‹name› \"‹form›\": ‹description›."),
    ("relation", "a clause of a relation", "relation ‹name›(‹arguments›)."),
    ("order", "linear precedence between units", "order ‹earlier› < ‹later›."),
    ("start", "what a sentence is", "start ‹description›."),
    ("head", "what mother and head share", "head ‹path›."),
    ("valence", "the lists that select", "valence ‹path›."),
    ("semantics", "where the meaning is", "semantics ‹path›."),
    ("parse-only", "the grammar is not meant for generation", "parse-only."),
    ("exact-capitals", "a known first word is not also read in lower case", "exact-capitals."),
    ("constraint", "what holds of every value of a type", "constraint ‹type› => ‹description›."),
    (
        "principle",
        "what holds of every rule of a type",
        "principle ‹name›: ‹mother› -> ^‹head›, ...‹Others›.",
    ),
    ("stem", "an entry that must be inflected", "stem \"‹form›\": ‹description›."),
    ("inflection", "makes words of stems", "inflection ‹name›: ‹stem› => ‹word› spelled \"~‹ending›\"."),
    ("lexical", "makes a stem of a stem, or a word of a word", "lexical ‹name›: ‹input› => ‹output›."),
    ("letters", "a class of letters, for spellings", "letters ‹name› = \"‹a›\", \"‹b›\"."),
    ("spelling", "how a form changes", "spelling ‹name› = \"~‹old›\" -> \"~‹new›\"."),
    ("bag", "a list of predications in any order", "bag ‹path›."),
    ("import", "another file", "import \"‹file›\"."),
];

/// `list` gives what can be imported from a folder.
pub(crate) fn complete(
    sources: &Arc<Sources>,
    file: FileId,
    offset: u32,
    list: &dyn Fn(&Path) -> Vec<String>,
) -> Option<Completions> {
    let file = sources.file(file);
    let value_types = ValueTypes::new(sources);
    let (expected, span) = expected::at(file, offset, &value_types)?;
    let typed = nfc(&file.text[span.range()]).to_lowercase();
    let mut menu = Menu { sources, value_types: &value_types, typed, items: Vec::new(), is_partial: false };
    match expected {
        Expected::Declaration => menu.declarations(),
        Expected::Import => {
            let written = file.text[..span.start as usize].rsplit('"').next()?;
            let folder = file.path.parent()?.join(written);
            let names: BTreeSet<String> =
                list(&folder).into_iter().filter(|name| folder.join(name) != file.path).collect();
            menu.items.extend(names.iter().map(|name| Item::new(ItemKind::File, name)));
        }
        Expected::Sentence => {
            menu.words();
            menu.inflected_words();
        }
        Expected::Named(namespaces) => namespaces.iter().for_each(|&namespace| menu.declared(namespace)),
        Expected::Code => menu
            .items
            .extend(CHECKS.iter().map(|check| Item::new(ItemKind::Keyword, check.code).doc(check.what))),
        Expected::Type => menu.types(&ValueType::Any),
        Expected::ValueType => {
            menu.types(&ValueType::Any);
            menu.items.extend(BUILT_IN_TYPES.map(|name| Item::new(ItemKind::Keyword, name)));
        }
        Expected::Feature { of, given, needs_colon } => menu.features(&of, &given, needs_colon),
        Expected::Template { value_type, needs_arguments } => {
            menu.templates(&value_type, "", needs_arguments)
        }
        Expected::Value { value_type, variables, has_own_form } => {
            menu.values(&value_type, &variables, has_own_form)
        }
        Expected::Goal { variables } => {
            menu.variables(&ValueType::Any, &variables);
            for name in sources.names(Namespace::Relation).into_iter().chain(["contiguous", "count"]) {
                menu.items.extend(
                    of_goal(sources, name).first().map(|goal| Item::call(ItemKind::Relation, "", goal)),
                );
            }
        }
        Expected::Keyword(keywords) => {
            menu.items.extend(keywords.iter().map(|word| Item::new(ItemKind::Keyword, word)))
        }
    }
    Some(Completions { items: menu.items, span, is_partial: menu.is_partial })
}

/// Whether a `.` that has just been typed ends a declaration. If so, no menu should open, although the `.` might
/// also start a path: the user's next Enter would pick an item instead of starting a line.
pub(crate) fn ends_declaration(sources: &Sources, file: FileId, offset: u32) -> bool {
    sources
        .declaration_at(file, offset)
        .is_some_and(|decl| decl.whole().span.end == offset && !decl.is_broken())
}

impl Item {
    fn new(kind: ItemKind, label: &str) -> Item {
        Item { label: label.into(), kind, detail: None, doc: None, insert: vec![Piece::Text(label.into())] }
    }

    fn call(kind: ItemKind, sigil: &str, Signature { name, parameters, doc }: &Signature) -> Item {
        let mut item = Item::new(kind, &format!("{sigil}{name}")).detail(call(name, parameters));
        for (index, parameter) in parameters.iter().enumerate() {
            item.insert.push(Piece::Text(if index == 0 { "(" } else { ", " }.into()));
            item.insert.push(Piece::Blank(parameter.clone()));
        }
        item.insert.extend((!parameters.is_empty()).then(|| Piece::Text(")".into())));
        Item { doc: doc.clone(), ..item }
    }

    fn detail(self, detail: String) -> Item {
        Item { detail: Some(detail).filter(|detail| !detail.is_empty()), ..self }
    }

    fn doc(self, doc: &str) -> Item {
        Item { doc: Some(doc.into()), ..self }
    }
}

struct Menu<'m, 'a> {
    sources: &'a Arc<Sources>,
    value_types: &'m ValueTypes<'a>,
    /// What the user has typed of the name, in lower case.
    typed: String,
    items: Vec<Item>,
    is_partial: bool,
}

impl<'a> Menu<'_, 'a> {
    fn declarations(&mut self) {
        for (label, detail, text) in DECLARATIONS {
            let piece = |(index, part): (usize, &str)| [Piece::Text, Piece::Blank][index % 2](part.into());
            let insert = text.split(['‹', '›']).enumerate().map(piece).collect();
            self.items.push(Item { insert, ..Item::new(ItemKind::Declaration, label).detail(detail.into()) });
        }
    }

    fn values(&mut self, value_type: &ValueType, variables: &Variables, has_own_form: bool) {
        match value_type {
            ValueType::Bool => self.items.extend(["+", "-"].map(|value| Item::new(ItemKind::Atom, value))),
            ValueType::String if has_own_form => self.items.push(Item::new(ItemKind::Keyword, "self")),
            ValueType::Typed(_) => self.types(value_type),
            ValueType::List(_) => self.items.push(Item::new(ItemKind::Keyword, "<>")),
            ValueType::String | ValueType::Any => {}
        }
        self.variables(value_type, variables);
        if let ValueType::Any = value_type {
            self.atoms();
            self.types(value_type);
        }
        self.templates(value_type, "@", true);
    }

    fn types(&mut self, value_type: &ValueType) {
        let mut fitting: Vec<_> =
            (self.sources.types().iter().map(|ty| (ty, self.value_types.of_type(&ty.name))))
                .filter(|(_, own)| value_type.admits(own))
                .collect();
        // Types that the value is known to have already come last.
        fitting.sort_by_key(|(_, own)| value_type.is_within(own));
        let item =
            |(ty, _): (&TypeInfo, _)| Item::new(ItemKind::Type, &ty.name).detail(ty.parents.join(", "));
        self.items.extend(fitting.into_iter().map(item));
    }

    fn features(&mut self, of: &ValueType, given: &[String], needs_colon: bool) {
        let mut fitting: Vec<_> = (self.sources.types().features())
            .map(|feature| (feature, self.value_types.bearers(&feature.name)))
            .filter(|(_, bearers)| of.admits(bearers))
            .collect();
        // Features that only some subtypes have come last.
        fitting.sort_by_key(|(_, bearers)| !of.is_within(bearers));
        let declared = fitting.into_iter().map(|(feature, _)| {
            (
                &*feature.name,
                if feature.is_list { format!("<{}>", feature.value) } else { feature.value.clone() },
            )
        });
        let phon = matches!(of, ValueType::Any | ValueType::Typed(_) | ValueType::String)
            .then(|| ("phon", "string".into()));
        for (name, value) in declared.chain(phon).filter(|(name, _)| !given.iter().any(|other| other == name))
        {
            let mut item = Item::new(ItemKind::Feature, name).detail(value);
            item.insert.extend(needs_colon.then(|| Piece::Text(": ".into())));
            self.items.push(item);
        }
    }

    fn templates(&mut self, value_type: &ValueType, sigil: &str, needs_arguments: bool) {
        for name in self.sources.names(Namespace::Template) {
            if let Some(signature) = of_template(self.sources, name).first()
                && value_type.admits(&self.value_types.of_template(name))
            {
                let mut item = Item::call(ItemKind::Template, sigil, signature);
                item.insert.truncate(if needs_arguments { usize::MAX } else { 1 });
                self.items.push(item);
            }
        }
    }

    fn variables(&mut self, value_type: &ValueType, variables: &Variables) {
        let fits = |own: &ValueType| value_type.admits(own) || own.admits(value_type);
        let names: BTreeSet<&String> =
            variables.iter().filter(|(_, own)| fits(own)).map(|(name, _)| name).collect();
        self.items.extend(names.into_iter().map(|name| Item::new(ItemKind::Variable, name)));
    }

    fn atoms(&mut self) {
        let types = self.sources.types();
        let found = self
            .sources
            .declarations()
            .filter(|decl| !decl.is_broken())
            .flat_map(|decl| decl.occurrences(self.sources));
        let atoms: BTreeSet<&str> =
            found.filter(|found| found.namespace == Namespace::Atom).map(|found| found.name).collect();
        // The half-typed name is itself read as an atom, and must not be offered.
        let atoms: Vec<&str> =
            atoms.into_iter().filter(|&atom| atom != self.typed && types.get(atom).is_none()).collect();
        for atom in self.narrow(atoms) {
            self.items.push(Item::new(ItemKind::Atom, &quote_atom(atom)));
        }
    }

    fn words(&mut self) {
        for word in self.narrow(self.sources.names(Namespace::Word)) {
            let quoted = quote_words(word);
            let mut item = Item::new(ItemKind::Word, &quoted[1..quoted.len() - 1]);
            let declarations = self.sources.definers(Namespace::Word, word);
            let Some(decl) = declarations.iter().find(|decl| decl.kind() != DeclarationKind::Stem) else {
                continue;
            };
            item.detail = Some(flat(self.sources.text(decl.whole())).chars().take(120).collect());
            item.doc = decl.doc().map(String::from);
            self.items.push(item);
        }
    }

    fn inflected_words(&mut self) {
        let (stems, is_partial) = likely_stems(self.sources, &self.typed);
        if stems.is_empty() {
            return;
        }
        let mut analyses: BTreeMap<String, Vec<String>> = BTreeMap::new();
        for word in forms_of(self.sources, &stems).into_iter().filter(|word| !word.form.is_empty()) {
            analyses.entry(word.form).or_default().push(format!("{}: {}", word.stem, word.steps));
        }
        self.is_partial |= is_partial;
        for form in self.narrow(analyses.keys().map(String::as_str).collect()) {
            let quoted = quote_words(form);
            let item =
                Item::new(ItemKind::Word, &quoted[1..quoted.len() - 1]).detail(listed(&analyses[form], "; "));
            if self.items.iter().all(|other| other.label != item.label) {
                self.items.push(item);
            }
        }
    }

    fn declared(&mut self, namespace: Namespace) {
        let kind = if namespace == Namespace::Letters { ItemKind::Type } else { ItemKind::Relation };
        for name in self.sources.names(namespace) {
            let doc =
                self.sources.definers(namespace, name).first().and_then(|decl| decl.doc()).map(str::to_owned);
            self.items.push(Item { doc, ..Item::new(kind, name).detail(namespace.noun().into()) });
        }
    }

    /// Keeps all names if they are few, and otherwise the first ones that start with what has been typed.
    fn narrow<'n>(&mut self, mut names: Vec<&'n str>) -> Vec<&'n str> {
        if names.len() > MAX_FROM_LEXICON {
            self.is_partial = true;
            let starts = |name: &str| {
                let mut letters = name.chars().flat_map(char::to_lowercase);
                self.typed.chars().all(|typed| letters.next() == Some(typed))
            };
            names = names.into_iter().filter(|name| starts(name)).take(MAX_FROM_LEXICON).collect();
        }
        names
    }
}
