//! A declaration, as the checks, the test runner and the editor see it.

use std::sync::Arc;

use vorfeld_syntax::{Span, ast, quote_words};

use super::{DeclId, DeclKey, Place};

/// A declaration and where it stands. Its methods do not depend on the grammar language.
#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub id: DeclId,
    /// The `.vfg` syntax tree, for work that is specific to that language.
    pub ast: &'a ast::Decl,
    /// The position in the file from which the spans in `ast` count.
    pub offset: u32,
    pub(crate) key: DeclKey,
    pub(super) file_text: &'a str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum DeclarationKind {
    Import,
    Type,
    /// A lexical entry that is a word, and no marker.
    Entry,
    Marker,
    Stem,
    Rule,
    /// An inflection, or a rule from stems to stems or from words to words.
    LexicalRule,
    Constraint,
    Principle,
    /// A class of letters.
    Letters,
    Spelling,
    Template,
    /// One clause of a relation.
    Relation,
    Start,
    Order,
    /// A fact about the whole grammar, such as its `head` paths.
    Setting,
    Test,
}

impl DeclarationKind {
    /// Whether it is a lexical entry: a word, a marker or a stem.
    pub fn is_entry(self) -> bool {
        matches!(self, DeclarationKind::Entry | DeclarationKind::Marker | DeclarationKind::Stem)
    }
}

/// Words in quotes: a form of an entry, or a sentence in a test.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Quoted {
    /// The words, joined by single spaces.
    pub text: String,
    /// It includes the quotes.
    pub place: Place,
}

/// What a test asks for. The descriptions in it are compiled separately.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TestCase<'a> {
    Parse {
        sentence: Quoted,
        /// Whether the sentence must have no reading.
        is_starred: bool,
        /// The number of readings, in digits, since it may be of any size.
        count: Option<&'a str>,
    },
    Generate {
        meaning: Place,
        sentences: Vec<Quoted>,
    },
}

impl<'a> Declaration<'a> {
    /// The place of a span from `ast`.
    pub fn place(&self, span: Span) -> Place {
        Place { file: self.id.file, span: span.shifted(self.offset) }
    }

    /// The text at a place in this declaration's file.
    pub fn text(&self, place: Place) -> &'a str {
        &self.file_text[place.span.range()]
    }

    /// What a test is called in a list: `"dat jan slaapt"`, `*"dat slaapt jan"` or `generate sleep(john)`.
    /// Empty for any other declaration.
    pub fn test_label(&self) -> String {
        match self.test() {
            Some(TestCase::Parse { sentence, is_starred, .. }) => {
                format!("{}{}", if is_starred { "*" } else { "" }, quote_words(&sentence.text))
            }
            Some(TestCase::Generate { meaning, .. }) => {
                format!("generate {}", self.text(meaning).split_whitespace().collect::<Vec<_>>().join(" "))
            }
            None => String::new(),
        }
    }
}

/// A declaration without its position, for tables that are kept from one check to the next.
#[derive(Clone, Debug)]
pub(crate) struct DeclHandle {
    pub(super) tree: Arc<ast::Tree>,
    pub(super) position: u32,
    pub(crate) key: DeclKey,
}

impl DeclHandle {
    pub(crate) fn ast(&self) -> &ast::Decl {
        &self.tree.decls[self.position as usize]
    }
}

impl PartialEq for DeclHandle {
    fn eq(&self, other: &DeclHandle) -> bool {
        self.key == other.key
    }
}
