//! Names, and what each can stand for.

use vorfeld_syntax::Span;

/// The value types that need no declaration.
pub const BUILT_IN_TYPES: [&str; 4] = ["any", "bool", "list", "string"];

pub(crate) const BUILT_IN_GOALS: [&str; 2] = ["contiguous", "count"];

/// The marks that are split off the end of a word in a sentence.
pub const PUNCTUATION: [char; 6] = ['.', ',', ';', ':', '?', '!'];

/// What a name stands for. The same name may be used in several namespaces.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Type,
    Feature,
    Template,
    Relation,
    Rule,
    Marker,
    LexicalRule,
    Principle,
    Letters,
    Spelling,
    /// A single word. Entries, rules and templates declare words, and tests use them.
    Word,
    /// Any TDL instance: an entry, a rule, a root or a label.
    Instance,
    /// In TDL, a coreference tag without its `#`.
    Variable,
    /// An atom or a functor.
    Atom,
    /// The path of an imported file.
    Import,
}

impl Namespace {
    pub(super) const COUNT: usize = Namespace::Import as usize + 1;

    /// Whether its names are declared somewhere, and then hold in the whole grammar.
    pub fn is_global(self) -> bool {
        !matches!(self, Namespace::Variable | Namespace::Atom | Namespace::Import)
    }

    /// What a message calls one of its names.
    pub fn noun(self) -> &'static str {
        match self {
            Namespace::Type => "type",
            Namespace::Feature => "feature",
            Namespace::Template => "template",
            Namespace::Relation => "relation",
            Namespace::Rule => "rule",
            Namespace::Marker => "marker",
            Namespace::LexicalRule => "lexical rule",
            Namespace::Principle => "principle",
            Namespace::Letters => "class of letters",
            Namespace::Spelling => "spelling",
            Namespace::Word => "word",
            Namespace::Instance => "instance",
            Namespace::Variable => "variable",
            Namespace::Atom => "atom",
            Namespace::Import => "file",
        }
    }

    pub fn is_built_in(self, name: &str) -> bool {
        match self {
            Namespace::Type => BUILT_IN_TYPES.contains(&name),
            Namespace::Feature => name == "phon",
            Namespace::Relation => BUILT_IN_GOALS.contains(&name),
            _ => false,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Usage {
    Declares,
    Uses,
    /// The first word of a test's sentence. It may have a capital that its entry does not have.
    OpensSentence,
}

/// One place at which a name is written.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence<'a> {
    pub namespace: Namespace,
    pub usage: Usage,
    /// In TDL, a feature is in upper case, and a type, an instance or a tag in lower case.
    pub name: &'a str,
    /// It counts from the start of the file.
    pub span: Span,
}

impl Occurrence<'_> {
    /// The names under which it may be declared. A word in a test also counts without its trailing punctuation,
    /// and the first word without its capital.
    pub fn spellings(&self) -> Vec<String> {
        let mut spellings = vec![self.name.to_owned()];
        if self.namespace == Namespace::Word && self.usage != Usage::Declares {
            let bare = self.name.trim_end_matches(PUNCTUATION).len().max(1);
            spellings.extend((bare..self.name.len()).take(8).map(|end| self.name[..end].to_owned()));
        }
        if self.usage == Usage::OpensSentence {
            for index in 0..spellings.len() {
                spellings.extend(vorfeld_engine::lower_case_forms(&spellings[index]));
            }
        }
        spellings
    }
}
