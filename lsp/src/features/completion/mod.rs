//! Offers what fits at the cursor: the features of this type, the values of this feature, templates with their
//! parameters, the lexicon inside a test's sentence, and a snippet for each declaration.

mod place;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::path::Path;

use vorfeld_checker::{Analysis, CHECKS, Namespace, TypeInfo};
use vorfeld_syntax::{Span, nfc, quote_atom, quote_words};

use self::place::Place;
use super::occurrences::{BUILT_IN_TYPES, Kind, occurrences};
use super::shapes::{Shape, Shapes, Variables};
use super::signature_help::{Signature, of_goal, of_template};
use super::{call, definers, flat};
use crate::workspace::Document;

/// Of words, and of atoms. The editor asks again as more is typed.
const MAX_FROM_LEXICON: usize = 200;

/// Each `‹…›` is a part to fill in.
const DECLARATIONS: [(&str, &str, &str); 18] = [
    ("word", "a lexical entry", "word \"‹form›\": ‹description›."),
    ("rule", "a rule", "rule ‹name›: ‹mother› -> ^‹head›, ‹sister›."),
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
    ("headless", "a rule without a head", "headless rule ‹name›: ‹mother› -> ‹first›, ‹second›."),
    ("parse-only", "the grammar is not meant for generation", "parse-only."),
    ("exact-capitals", "a known first word is not also read in lower case", "exact-capitals."),
    ("import", "another file", "import \"‹file›\"."),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Declaration,
    Keyword,
    Type,
    Feature,
    Template,
    Relation,
    Variable,
    Atom,
    Word,
    File,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    Text(String),
    /// For the user to fill in.
    Blank(String),
}

#[derive(Debug)]
pub(crate) struct Offer {
    pub(crate) label: String,
    pub(crate) sort: Sort,
    pub(crate) detail: Option<String>,
    pub(crate) doc: Option<String>,
    pub(crate) insert: Vec<Piece>,
}

#[derive(Debug)]
pub(crate) struct Offers {
    /// The likeliest first.
    pub(crate) offers: Vec<Offer>,
    /// What has been typed, and is replaced.
    pub(crate) span: Span,
    /// Whether they depend on what has been typed.
    pub(crate) is_partial: bool,
}

/// `list` gives what can be imported from a folder.
pub(crate) fn complete(
    document: &Document,
    offset: u32,
    list: &dyn Fn(&Path) -> Vec<String>,
) -> Option<Offers> {
    let (analysis, file) = (document.analysis(), document.file());
    let shapes = Shapes::new(analysis);
    let (place, span) = place::at(file, offset, &shapes)?;
    let typed = nfc(&file.text[span.range()]).to_lowercase();
    let mut menu = Menu { analysis, shapes: &shapes, typed, offers: Vec::new(), is_partial: false };
    match place {
        Place::Declaration => menu.declarations(),
        Place::Import => {
            let written = file.text[..span.start as usize].rsplit('"').next()?;
            let folder = file.path.parent()?.join(written);
            let names: BTreeSet<String> =
                list(&folder).into_iter().filter(|name| folder.join(name) != file.path).collect();
            menu.offers.extend(names.iter().map(|name| Offer::new(Sort::File, name)));
        }
        Place::Sentence => menu.words(),
        Place::Code => menu
            .offers
            .extend(CHECKS.iter().map(|check| Offer::new(Sort::Keyword, check.code).doc(check.what))),
        Place::Type => menu.types(&Shape::Any),
        Place::ValueType => {
            menu.types(&Shape::Any);
            menu.offers.extend(BUILT_IN_TYPES.map(|name| Offer::new(Sort::Keyword, name)));
        }
        Place::Feature { of, given, needs_colon } => menu.features(&of, &given, needs_colon),
        Place::Template { shape, needs_arguments } => menu.templates(&shape, "", needs_arguments),
        Place::Value { shape, variables, has_own_form } => menu.values(&shape, &variables, has_own_form),
        Place::Goal { variables } => {
            menu.variables(&Shape::Any, &variables);
            for name in analysis.names(Namespace::Relation).into_iter().chain(["contiguous", "count"]) {
                menu.offers.extend(
                    of_goal(analysis, name).first().map(|goal| Offer::call(Sort::Relation, "", goal)),
                );
            }
        }
        Place::Keyword(keywords) => {
            menu.offers.extend(keywords.iter().map(|word| Offer::new(Sort::Keyword, word)))
        }
    }
    Some(Offers { offers: menu.offers, span, is_partial: menu.is_partial })
}

/// Whether a `.` that has just been typed completes a declaration. It might start a path instead, but a menu
/// would take the Enter that follows.
pub(crate) fn ends_declaration(document: &Document, offset: u32) -> bool {
    document.declaration_at(offset).is_some_and(|decl| decl.whole().span.end == offset && !decl.ast.broken)
}

impl Offer {
    fn new(sort: Sort, label: &str) -> Offer {
        Offer { label: label.into(), sort, detail: None, doc: None, insert: vec![Piece::Text(label.into())] }
    }

    fn call(sort: Sort, sigil: &str, Signature { name, parameters, doc }: &Signature) -> Offer {
        let mut offer = Offer::new(sort, &format!("{sigil}{name}")).detail(call(name, parameters));
        for (index, parameter) in parameters.iter().enumerate() {
            offer.insert.push(Piece::Text(if index == 0 { "(" } else { ", " }.into()));
            offer.insert.push(Piece::Blank(parameter.clone()));
        }
        offer.insert.extend((!parameters.is_empty()).then(|| Piece::Text(")".into())));
        Offer { doc: doc.clone(), ..offer }
    }

    fn detail(self, detail: String) -> Offer {
        Offer { detail: Some(detail).filter(|detail| !detail.is_empty()), ..self }
    }

    fn doc(self, doc: &str) -> Offer {
        Offer { doc: Some(doc.into()), ..self }
    }
}

struct Menu<'m, 'a> {
    analysis: &'a Analysis,
    shapes: &'m Shapes<'a>,
    /// In lower case.
    typed: String,
    offers: Vec<Offer>,
    is_partial: bool,
}

impl<'a> Menu<'_, 'a> {
    fn declarations(&mut self) {
        for (label, detail, text) in DECLARATIONS {
            let piece = |(index, part): (usize, &str)| [Piece::Text, Piece::Blank][index % 2](part.into());
            let insert = text.split(['‹', '›']).enumerate().map(piece).collect();
            self.offers.push(Offer { insert, ..Offer::new(Sort::Declaration, label).detail(detail.into()) });
        }
    }

    fn values(&mut self, shape: &Shape, variables: &Variables, has_own_form: bool) {
        match shape {
            Shape::Bool => self.offers.extend(["+", "-"].map(|value| Offer::new(Sort::Atom, value))),
            Shape::String if has_own_form => self.offers.push(Offer::new(Sort::Keyword, "self")),
            Shape::Typed(_) => self.types(shape),
            Shape::List(_) => self.offers.push(Offer::new(Sort::Keyword, "<>")),
            Shape::String | Shape::Any => {}
        }
        self.variables(shape, variables);
        if let Shape::Any = shape {
            self.atoms();
            self.types(shape);
        }
        self.templates(shape, "@", true);
    }

    fn types(&mut self, shape: &Shape) {
        let mut fitting: Vec<_> =
            (self.analysis.types().iter().map(|ty| (ty, self.shapes.of_type(&ty.name))))
                .filter(|(_, own)| shape.admits(own))
                .collect();
        // Those that say nothing new come last.
        fitting.sort_by_key(|(_, own)| shape.is_within(own));
        let offer = |(ty, _): (&TypeInfo, _)| Offer::new(Sort::Type, &ty.name).detail(ty.parents.join(", "));
        self.offers.extend(fitting.into_iter().map(offer));
    }

    fn features(&mut self, of: &Shape, given: &[String], needs_colon: bool) {
        let mut fitting: Vec<_> = (self.analysis.types().features())
            .map(|feature| (feature, self.shapes.bearers(&feature.name)))
            .filter(|(_, bearers)| of.admits(bearers))
            .collect();
        // Those that would narrow the type come last.
        fitting.sort_by_key(|(_, bearers)| !of.is_within(bearers));
        let declared = fitting.into_iter().map(|(feature, _)| {
            (
                &*feature.name,
                if feature.is_list { format!("<{}>", feature.value) } else { feature.value.clone() },
            )
        });
        let phon =
            matches!(of, Shape::Any | Shape::Typed(_) | Shape::String).then(|| ("phon", "string".into()));
        for (name, value) in declared.chain(phon).filter(|(name, _)| !given.iter().any(|other| other == name))
        {
            let mut offer = Offer::new(Sort::Feature, name).detail(value);
            offer.insert.extend(needs_colon.then(|| Piece::Text(": ".into())));
            self.offers.push(offer);
        }
    }

    fn templates(&mut self, shape: &Shape, sigil: &str, needs_arguments: bool) {
        for name in self.analysis.names(Namespace::Template) {
            if let Some(signature) = of_template(self.analysis, name).first()
                && shape.admits(&self.shapes.of_template(name))
            {
                let mut offer = Offer::call(Sort::Template, sigil, signature);
                offer.insert.truncate(if needs_arguments { usize::MAX } else { 1 });
                self.offers.push(offer);
            }
        }
    }

    fn variables(&mut self, shape: &Shape, variables: &Variables) {
        let fits = |own: &Shape| shape.admits(own) || own.admits(shape);
        let names: BTreeSet<&String> =
            variables.iter().filter(|(_, own)| fits(own)).map(|(name, _)| name).collect();
        self.offers.extend(names.into_iter().map(|name| Offer::new(Sort::Variable, name)));
    }

    fn atoms(&mut self) {
        let types = self.analysis.types();
        let found = self
            .analysis
            .declarations()
            .filter(|decl| !decl.ast.broken)
            .flat_map(|decl| occurrences(&decl, types));
        let atoms: BTreeSet<&str> =
            found.filter(|found| found.kind == Kind::Atom).map(|found| found.name).collect();
        // What is being typed is an atom already.
        let atoms: Vec<&str> =
            atoms.into_iter().filter(|&atom| atom != self.typed && types.get(atom).is_none()).collect();
        for atom in self.narrow(atoms) {
            self.offers.push(Offer::new(Sort::Atom, &quote_atom(atom)));
        }
    }

    fn words(&mut self) {
        for word in self.narrow(self.analysis.names(Namespace::Word)) {
            let quoted = quote_words(word);
            let mut offer = Offer::new(Sort::Word, &quoted[1..quoted.len() - 1]);
            if let Some(decl) = definers(self.analysis, Namespace::Word, word).first() {
                offer.detail = Some(flat(self.analysis.text(decl.whole())).chars().take(120).collect());
                offer.doc = decl.ast.doc.clone();
            }
            self.offers.push(offer);
        }
    }

    /// All of a small lexicon; of a large one, the first that start with what has been typed.
    fn narrow(&mut self, mut names: Vec<&'a str>) -> Vec<&'a str> {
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
