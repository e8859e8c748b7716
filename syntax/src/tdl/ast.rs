//! The tree of a TDL file.

use crate::tdl::{IrregularForm, Setting, VpmSection};
use crate::text::{Span, SyntaxError, nfc};

/// A name or a string, in NFC. Types, instances and coreferences are in lower case, and features in upper
/// case. A string keeps its case, and its span includes the quotes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

impl Name {
    pub(super) fn new(text: &str, span: Span) -> Name {
        Name { text: nfc(text).into_owned(), span }
    }

    pub(super) fn lower(text: &str, span: Span) -> Name {
        Name::owning(text.to_lowercase(), span)
    }

    pub(super) fn upper(text: &str, span: Span) -> Name {
        Name::owning(text.to_uppercase(), span)
    }

    pub(super) fn owning(text: String, span: Span) -> Name {
        if text.is_ascii() { Name { text, span } } else { Name::new(&text, span) }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    pub items: Vec<Item>,
    pub errors: Vec<SyntaxError>,
}

/// What a file of a DELPH-IN grammar consists of. The last three stand only in files of their own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    Definition(Definition),
    Include(Name),
    Begin(Environment, Span),
    End(Span),
    LetterSet(LetterSet),
    /// One from a docstring follows its definition.
    Example(Example),
    Setting(Setting),
    IrregularForm(IrregularForm),
    Mapping(VpmSection),
}

impl Item {
    /// That of an include is the file's name.
    pub fn span(&self) -> Span {
        match self {
            Item::Definition(Definition { span, .. })
            | Item::Include(Name { span, .. })
            | Item::Begin(_, span)
            | Item::End(span)
            | Item::LetterSet(LetterSet { span, .. })
            | Item::Example(Example { span, .. })
            | Item::Setting(Setting::Include(Name { span, .. }) | Setting::Value { span, .. }) => *span,
            Item::IrregularForm(irregular) => irregular.form.span.to(irregular.stem.span),
            Item::Mapping(section) => {
                let values = section.lines.iter().flat_map(|line| line.left.iter().chain(&line.right));
                let names = section.left.iter().flatten().chain(&section.right).chain(values);
                names.map(|name| name.span).reduce(Span::to).unwrap_or_default()
            }
        }
    }
}

/// An `<ex>` or `<nex>` in a docstring, or a line of a test suite.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Example {
    pub sentence: Name,
    /// Whether it should have no reading.
    pub is_starred: bool,
    pub span: Span,
}

/// What the definitions between `:begin` and `:end` are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Environment {
    Types,
    Instances { status: Option<String> },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: Name,
    /// Written with `:+`.
    pub is_addendum: bool,
    pub affix: Option<Affix>,
    /// A conjunction. It is empty in an addendum that only documents.
    pub body: Vec<Term>,
    pub docstrings: Vec<Name>,
    /// It has a syntax error. Only the name and `is_addendum` are reliable.
    pub is_broken: bool,
    pub span: Span,
}

/// `%prefix` or `%suffix`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Affix {
    pub is_prefix: bool,
    /// The stem's side and the surface side, in their own case. `*` is an empty side.
    pub pairs: Vec<(Vec<AffixPiece>, Vec<AffixPiece>)>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AffixPiece {
    Letter(char),
    /// `!x`
    Set(char),
    /// `?x`
    WildCard(char),
}

/// `%(letter-set (!x …))` or `%(wild-card (?x …))`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LetterSet {
    pub name: char,
    pub is_wild_card: bool,
    pub letters: Vec<char>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Term {
    pub kind: TermKind,
    pub span: Span,
}

impl Term {
    /// Visits this term and all inside it, in text order.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        visit(self);
        let mut walk = |terms: &'a Vec<Term>| terms.iter().for_each(|term| term.walk(visit));
        match &self.kind {
            TermKind::Structure(fields) => fields.iter().for_each(|(_, terms)| walk(terms)),
            TermKind::List { members, end: ListEnd::Rest(rest) } => {
                members.iter().chain([rest]).for_each(walk)
            }
            TermKind::List { members, .. } | TermKind::DifferenceList(members) => {
                members.iter().for_each(walk)
            }
            TermKind::Type(_) | TermKind::String(_) | TermKind::Regex(_) | TermKind::Coreference(_) => {}
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TermKind {
    Type(String),
    /// Also the older `'symbol`.
    String(String),
    /// As written, with its `^` and `$`.
    Regex(String),
    /// Without its `#`.
    Coreference(String),
    /// Paths and their values.
    Structure(Vec<(Vec<Name>, Vec<Term>)>),
    List {
        members: Vec<Vec<Term>>,
        end: ListEnd,
    },
    DifferenceList(Vec<Vec<Term>>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ListEnd {
    Closed,
    /// `...`
    Open,
    /// `. rest`
    Rest(Vec<Term>),
}
