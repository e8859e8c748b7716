//! A declaration, as the checks, the test runner and the editor see it.

use std::sync::Arc;

use vorfeld_syntax::{Span, ast, quote_words, tdl};

use super::{DeclId, DeclKey, Occurrence, Place, Sources, kind_of};

/// A declaration and where it stands. Its methods do not depend on the grammar language.
#[derive(Clone, Copy, Debug)]
pub struct Declaration<'a> {
    pub id: DeclId,
    pub(super) syntax: Syntax<'a>,
    /// Only in a DELPH-IN grammar: what the innermost `:begin` around it says.
    pub(super) environment: Option<&'a tdl::Environment>,
    /// The position in the file from which the spans in its syntax tree count.
    pub offset: u32,
    pub(crate) key: DeclKey,
    pub(super) file_text: &'a str,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Syntax<'a> {
    Vfg(&'a ast::Decl),
    Tdl(&'a tdl::Item),
}

impl Syntax<'_> {
    pub(super) fn span(self) -> Span {
        match self {
            Syntax::Vfg(decl) => decl.span,
            Syntax::Tdl(item) => item.span(),
        }
    }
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
    /// A TDL instance that is no entry or rule: a root, a label or a mapping rule.
    Instance,
    /// `:begin` or `:end`.
    Environment,
    IrregularForm,
    /// A section of a variable property mapping.
    Mapping,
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
    /// It includes the quotes, if there are any.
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
    /// The `.vfg` syntax tree, for work that is specific to that language.
    pub fn vfg(&self) -> Option<&'a ast::Decl> {
        if let Syntax::Vfg(decl) = self.syntax { Some(decl) } else { None }
    }

    /// The same for the files of a DELPH-IN grammar.
    pub fn tdl(&self) -> Option<&'a tdl::Item> {
        if let Syntax::Tdl(item) = self.syntax { Some(item) } else { None }
    }

    /// An addendum has the kind of what it adds to.
    pub fn kind(&self) -> DeclarationKind {
        match self.syntax {
            Syntax::Vfg(decl) => kind_of(decl),
            Syntax::Tdl(item) => self.tdl_kind(item),
        }
    }

    /// From its first word to the final `.`.
    pub fn whole(&self) -> Place {
        self.place(self.syntax.span())
    }

    /// What it begins with. In a TDL definition, that is the name.
    pub fn keyword(&self) -> Place {
        self.place(match self.syntax {
            Syntax::Vfg(decl) => decl.keyword,
            Syntax::Tdl(item) => self.tdl_keyword(item),
        })
    }

    /// The comment or the first docstring that documents it.
    pub fn doc(&self) -> Option<&'a str> {
        match self.syntax {
            Syntax::Vfg(decl) => decl.doc.as_deref(),
            Syntax::Tdl(_) => Some(self.definition()?.docstrings.first()?.text.trim()),
        }
    }

    /// Whether it has a syntax error. Its names are still known, but it is not compiled.
    pub fn is_broken(&self) -> bool {
        self.vfg().is_some_and(|decl| decl.broken) || self.definition().is_some_and(|it| it.is_broken)
    }

    /// The name that it declares, or the path of an import. A `.vfg` entry has one only if it is a marker. That of a
    /// TDL definition is in lower case.
    pub fn name(&self) -> Option<(&'a str, Place)> {
        match self.syntax {
            Syntax::Vfg(decl) => self.vfg_name(decl),
            Syntax::Tdl(item) => self.tdl_name(item),
        }
    }

    pub fn test(&self) -> Option<TestCase<'a>> {
        match self.syntax {
            Syntax::Vfg(decl) => self.vfg_test(decl),
            Syntax::Tdl(item) => self.tdl_test(item),
        }
    }

    /// All names in it, in text order. What some of them stand for depends on the rest of the `sources`.
    pub fn occurrences(&self, sources: &Sources) -> Vec<Occurrence<'a>> {
        let mut found = match self.syntax {
            Syntax::Vfg(decl) => self.vfg_occurrences(decl, sources),
            Syntax::Tdl(item) => self.tdl_occurrences(item, sources),
        };
        found.sort_by_key(|occurrence| occurrence.span);
        found
    }

    /// The name that a cursor is in or touches. If it touches two, this is the later one.
    pub fn occurrence_at(&self, sources: &Sources, offset: u32) -> Option<Occurrence<'a>> {
        self.occurrences(sources).into_iter().rfind(|occurrence| occurrence.span.touches(offset))
    }

    /// The place of a span from its syntax tree.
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

/// A `.vfg` declaration without its position, for tables that are kept from one check to the next.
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
