//! The names in a declaration, and what each stands for. Broken declarations have them too.

use vorfeld_checker::{Analysis, Declaration, Namespace, Types};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{DeclKind, Desc, DescKind, GoalKind, Literal, Name};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Type,
    Feature,
    Template,
    Relation,
    Rule,
    Marker,
    Variable,
    Word,
    /// An atom or a functor.
    Atom,
    Import,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Declares,
    Uses,
    /// A test's first word, which may have a capital that its entry has not.
    OpensSentence,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Occurrence<'a> {
    pub(super) kind: Kind,
    pub(super) role: Role,
    pub(super) name: &'a str,
    /// In the file.
    pub(super) span: Span,
}

pub(super) const BUILT_IN_TYPES: [&str; 4] = ["any", "bool", "list", "string"];
pub(super) const PUNCTUATION: [char; 6] = ['.', ',', ';', ':', '?', '!'];

impl Kind {
    pub(super) fn namespace(self) -> Option<Namespace> {
        match self {
            Kind::Type => Some(Namespace::Type),
            Kind::Feature => Some(Namespace::Feature),
            Kind::Template => Some(Namespace::Template),
            Kind::Relation => Some(Namespace::Relation),
            Kind::Rule => Some(Namespace::Rule),
            Kind::Marker => Some(Namespace::Marker),
            Kind::Word => Some(Namespace::Word),
            Kind::Variable | Kind::Atom | Kind::Import => None,
        }
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Kind::Type => "type",
            Kind::Feature => "feature",
            Kind::Template => "template",
            Kind::Relation => "relation",
            Kind::Rule => "rule",
            Kind::Marker => "marker",
            Kind::Variable => "variable",
            Kind::Word => "word",
            Kind::Atom => "atom",
            Kind::Import => "file",
        }
    }

    pub(super) fn is_built_in(self, name: &str) -> bool {
        match self {
            Kind::Type => BUILT_IN_TYPES.contains(&name),
            Kind::Feature => name == "phon",
            Kind::Relation => matches!(name, "contiguous" | "count"),
            _ => false,
        }
    }
}

impl Occurrence<'_> {
    /// The names under which it may be declared: for a word in a test, also without its punctuation or capital.
    pub(super) fn spellings(&self) -> Vec<String> {
        let mut spellings = vec![self.name.to_owned()];
        if self.kind == Kind::Word && self.role != Role::Declares {
            let bare = self.name.trim_end_matches(PUNCTUATION).len().max(1);
            spellings.extend((bare..self.name.len()).take(8).map(|end| self.name[..end].to_owned()));
        }
        if self.role == Role::OpensSentence {
            for index in 0..spellings.len() {
                let mut letters = spellings[index].chars();
                let lower: String =
                    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
                spellings.extend((lower != spellings[index]).then_some(lower));
            }
        }
        spellings
    }
}

/// In text order.
pub(super) fn occurrences<'a>(decl: &Declaration<'a>, types: &Types) -> Vec<Occurrence<'a>> {
    let mut collector = Collector { types, offset: decl.offset, found: Vec::new() };
    collector.heading(&decl.ast.kind);
    let mut numbers = Vec::new();
    for goal in decl.ast.goals() {
        if let GoalKind::Call(name, arguments) = &goal.kind {
            collector.add(Kind::Relation, Role::Uses, [name]);
            numbers.extend(arguments.get(2).filter(|_| name.text == "count").map(|number| number.span));
        }
    }
    for desc in decl.ast.descs() {
        if !(matches!(desc.kind, DescKind::Name(_)) && numbers.contains(&desc.span)) {
            desc.walk(&mut |desc| collector.description(desc));
        }
    }
    collector.found.sort_by_key(|occurrence| occurrence.span);
    collector.found
}

/// The name that a cursor is in or touches; of two that touch it, the later.
pub(super) fn occurrence_at<'a>(
    analysis: &Analysis,
    decl: &Declaration<'a>,
    offset: u32,
) -> Option<Occurrence<'a>> {
    occurrences(decl, analysis.types()).into_iter().rfind(|occurrence| occurrence.span.touches(offset))
}

struct Collector<'a, 't> {
    types: &'t Types,
    offset: u32,
    found: Vec<Occurrence<'a>>,
}

impl<'a> Collector<'a, '_> {
    fn add(&mut self, kind: Kind, role: Role, names: impl IntoIterator<Item = &'a Name>) {
        for Name { text, span } in names.into_iter().filter(|name| !name.text.is_empty()) {
            self.found.push(Occurrence { kind, role, name: text, span: span.shifted(self.offset) });
        }
    }

    /// All that stands outside descriptions.
    fn heading(&mut self, kind: &'a DeclKind) {
        match kind {
            DeclKind::Import(name) => self.add(Kind::Import, Role::Uses, [name]),
            DeclKind::Type(decl) => {
                self.add(Kind::Type, Role::Declares, [&decl.name].into_iter().chain(&decl.subtypes));
                self.add(Kind::Feature, Role::Declares, decl.features.iter().map(|feature| &feature.name));
                self.add(Kind::Type, Role::Uses, decl.features.iter().map(|feature| &feature.value));
            }
            DeclKind::Entry(entry) => {
                self.add(Kind::Marker, Role::Declares, &entry.marker);
                self.add(Kind::Word, Role::Declares, entry.forms.iter().flat_map(|form| &form.words));
            }
            DeclKind::Rule(rule) => self.add(Kind::Rule, Role::Declares, [&rule.name]),
            DeclKind::Template(template) => {
                self.add(Kind::Template, Role::Declares, [&template.name]);
                self.add(Kind::Variable, Role::Declares, &template.params);
            }
            DeclKind::Relation(relation) => self.add(Kind::Relation, Role::Declares, [&relation.name]),
            DeclKind::Head(paths) | DeclKind::Valence(paths) => {
                self.add(Kind::Feature, Role::Uses, paths.iter().flat_map(|path| &path.features));
            }
            DeclKind::Semantics(path) => self.add(Kind::Feature, Role::Uses, &path.features),
            DeclKind::Test(test) => self.sentence(&test.sentence),
            DeclKind::GenerateTest(test) => {
                test.sentences.iter().for_each(|sentence| self.sentence(sentence))
            }
            _ => {}
        }
    }

    fn sentence(&mut self, sentence: &'a Literal) {
        self.add(Kind::Word, Role::OpensSentence, sentence.words.first());
        self.add(Kind::Word, Role::Uses, sentence.words.iter().skip(1));
    }

    fn description(&mut self, desc: &'a Desc) {
        match &desc.kind {
            DescKind::Structure(fields) => {
                self.add(Kind::Feature, Role::Uses, fields.iter().flat_map(|field| &field.path.features));
            }
            DescKind::Variable(name, features) => {
                self.add(Kind::Variable, Role::Uses, [name]);
                self.add(Kind::Feature, Role::Uses, features);
            }
            DescKind::Name(name) if self.types.get(&name.text).is_some() => {
                self.add(Kind::Type, Role::Uses, [name])
            }
            DescKind::Name(name) | DescKind::Atom(name) | DescKind::Term(name, _) => {
                self.add(Kind::Atom, Role::Uses, [name]);
            }
            DescKind::Template(name, _) => self.add(Kind::Template, Role::Uses, [name]),
            DescKind::Words(literal) => self.add(Kind::Word, Role::Declares, &literal.words),
            _ => {}
        }
    }
}
