//! The syntax tree. All names and words in it are unescaped and in NFC.
//!
//! A declaration with a syntax error is still there, marked [`Decl::broken`], with as much as could be
//! read. Only in such a declaration can a description be [`DescKind::Missing`] or a name be empty;
//! their spans are empty, and lie at the end of the token before.

mod morphology;

pub use morphology::*;

use crate::text::Span;
pub use crate::text::{Fix, SyntaxError};

/// What was read from a file, or from one chunk of it.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tree {
    pub decls: Vec<Decl>,
    pub errors: Vec<SyntaxError>,
    /// Every comment, from its `%` to the end of its line.
    pub comments: Vec<Span>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decl {
    pub kind: DeclKind,
    /// From the keyword to the final `.`, inclusive.
    pub span: Span,
    /// The first word. In `headless rule` that is `headless`.
    pub keyword: Span,
    /// The comment lines directly above, without their `%`.
    pub doc: Option<String>,
    /// The diagnostic codes of `% allow …` comments above.
    pub allows: Vec<Name>,
    /// Whether it has a syntax error. Its names can be navigated, but it must not be compiled.
    pub broken: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DeclKind {
    /// The path as written (not normalised); the span includes the quotes.
    Import(Name),
    Type(TypeDecl),
    /// `word`, `marker` or `stem`.
    Entry(Entry),
    Rule(Rule),
    Constraint(Constraint),
    /// Its daughters are `^Head, ...Others` or `...Daughters`.
    Principle(Rule),
    /// `inflection` or `lexical`.
    LexicalRule(LexicalRule),
    Letters(Letters),
    Spelling(Spelling),
    Bag(Vec<Path>),
    Template(Template),
    Relation(Relation),
    Order(Vec<Desc>),
    Start(Start),
    Head(Vec<Path>),
    Valence(Vec<Path>),
    Semantics(Path),
    /// `parse-only.`
    ParseOnly,
    /// `exact-capitals.`
    ExactCapitals,
    Test(ParseTest),
    GenerateTest(GenerateTest),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// Feature names joined by `.`; never empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub features: Vec<Name>,
    pub span: Span,
}

/// A string literal; the span includes the quotes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Literal {
    /// Split at white space, each with its own span. None for `""`.
    pub words: Vec<Name>,
    pub span: Span,
}

impl Literal {
    /// The words, joined by single spaces.
    pub fn text(&self) -> String {
        self.words.iter().map(|word| word.text.as_str()).collect::<Vec<_>>().join(" ")
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TypeDecl {
    pub name: Name,
    pub features: Vec<FeatureDecl>,
    pub subtypes: Vec<Name>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FeatureDecl {
    pub name: Name,
    /// A declared type, `bool`, `string`, `list` or `any`.
    pub value: Name,
    /// Whether the value is written `<value>`.
    pub is_list: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// The name, if this is a marker.
    pub marker: Option<Name>,
    pub is_stem: bool,
    pub forms: Vec<Literal>,
    pub weight: Option<Box<Weight>>,
    pub desc: Desc,
    /// Only a stem has any.
    pub exceptions: Vec<Exception>,
    pub goals: Vec<Goal>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// Whether it starts with `headless rule`. No daughter has a `^` then, unless the declaration is broken.
    pub headless: bool,
    pub name: Name,
    pub weight: Option<Box<Weight>>,
    pub mother: Desc,
    pub daughters: Vec<Daughter>,
    pub goals: Vec<Goal>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Daughter {
    /// The `^`, if it has one.
    pub head: Option<Span>,
    pub desc: Desc,
}

/// The number after `weight`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Weight {
    pub text: String,
    pub span: Span,
}

impl Weight {
    /// Finite and not negative, unless the declaration is broken.
    pub fn value(&self) -> f64 {
        self.text.parse().unwrap_or(f64::NAN)
    }
}

/// `constraint If => Then where Goals.`
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Constraint {
    pub condition: Desc,
    pub consequence: Desc,
    pub goals: Vec<Goal>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Template {
    pub name: Name,
    /// Variables.
    pub params: Vec<Name>,
    pub body: Desc,
    pub goals: Vec<Goal>,
}

/// One clause of a relation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Relation {
    pub name: Name,
    pub args: Vec<Desc>,
    pub goals: Vec<Goal>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Start {
    pub desc: Desc,
    pub goals: Vec<Goal>,
}

/// `test *"…" as D parses N => S1, S2.` A starred test has neither count nor meanings.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ParseTest {
    pub starred: bool,
    pub sentence: Literal,
    pub start: Option<Desc>,
    /// ASCII digits without leading zeros, of any length.
    pub count: Option<Name>,
    pub meanings: Option<Vec<Desc>>,
}

/// `test generate S => "…", "…".` With no sentence after the arrow, nothing may be generated.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GenerateTest {
    pub meaning: Desc,
    pub sentences: Vec<Literal>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {
    pub kind: GoalKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum GoalKind {
    Equal(Desc, Desc),
    /// `A < B < …`, two or more.
    Precedes(Vec<Desc>),
    /// A relation, or the built-in `contiguous` or `count`, whose number is a [`DescKind::Name`].
    Call(Name, Vec<Desc>),
    /// Only in a broken declaration: a description that lacks the rest of its goal.
    Incomplete(Desc),
}

/// A description. Round brackets leave no node, but widen the span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Desc {
    pub kind: DescKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DescKind {
    /// Two or more operands, grouped to the left. `A [f: B]` and `A @t` are chains of [`Op::And`].
    Chain(Op, Vec<Desc>),
    /// `[f: A, g.h: B]`
    Structure(Vec<Field>),
    /// `<A, B>`
    List(Vec<Desc>),
    /// `f(A, B)` or `'F'(A, B)`
    Term(Name, Vec<Desc>),
    /// `X` or `_`, with the features of `X.f.g`.
    Variable(Name, Vec<Name>),
    /// A type if one of this name is declared, otherwise an atom.
    Name(Name),
    /// `'Any text'`; the span includes the quotes.
    Atom(Name),
    /// `+` or `-`
    Bool(bool),
    /// `@t(A)`; the name's span leaves out the `@`.
    Template(Name, Vec<Desc>),
    Words(Literal),
    /// `self`
    OwnForm,
    /// `{A}`
    Compact(Box<Desc>),
    /// `/D`, as the whole value of a feature.
    Default(Box<Desc>),
    /// `...List`
    Members(Box<Desc>),
    /// `!t`
    Not(Box<Desc>),
    /// `\X: Body`: the variable, which is a [`DescKind::Variable`] without a path, and the body.
    Lambda(Box<[Desc; 2]>),
    /// `F(A, B)`, where `F` is no atom: the function and then its arguments.
    Apply(Vec<Desc>),
    Missing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// `|`
    Or,
    /// `&`
    And,
    /// `~`
    Shuffle,
    /// `\`
    Without,
    /// `++`
    Concat,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub path: Path,
    pub value: Desc,
}

impl Decl {
    /// The outermost descriptions, those of goals included, in text order.
    pub fn descs(&self) -> Vec<&Desc> {
        let mut descs: Vec<&Desc> = match &self.kind {
            DeclKind::Entry(Entry { desc, exceptions, .. }) => {
                [desc].into_iter().chain(exceptions.iter().filter_map(|it| it.desc.as_ref())).collect()
            }
            DeclKind::Constraint(constraint) => vec![&constraint.condition, &constraint.consequence],
            DeclKind::LexicalRule(rule) => [&rule.input, &rule.output]
                .into_iter()
                .chain(rule.cells.iter().filter_map(|it| it.desc.as_ref()))
                .collect(),
            DeclKind::Start(Start { desc, .. })
            | DeclKind::Template(Template { body: desc, .. })
            | DeclKind::GenerateTest(GenerateTest { meaning: desc, .. }) => vec![desc],
            DeclKind::Rule(rule) | DeclKind::Principle(rule) => {
                [&rule.mother].into_iter().chain(rule.daughters.iter().map(|d| &d.desc)).collect()
            }
            DeclKind::Relation(Relation { args, .. }) | DeclKind::Order(args) => args.iter().collect(),
            DeclKind::Test(test) => test.start.iter().chain(test.meanings.iter().flatten()).collect(),
            DeclKind::Import(_)
            | DeclKind::Type(_)
            | DeclKind::Head(_)
            | DeclKind::Valence(_)
            | DeclKind::Semantics(_)
            | DeclKind::Letters(_)
            | DeclKind::Spelling(_)
            | DeclKind::Bag(_)
            | DeclKind::ParseOnly
            | DeclKind::ExactCapitals => Vec::new(),
        };
        for goal in self.goals() {
            match &goal.kind {
                GoalKind::Equal(left, right) => descs.extend([left, right]),
                GoalKind::Precedes(args) | GoalKind::Call(_, args) => descs.extend(args),
                GoalKind::Incomplete(desc) => descs.push(desc),
            }
        }
        descs
    }

    /// The goals after `where`.
    pub fn goals(&self) -> &[Goal] {
        match &self.kind {
            DeclKind::Entry(Entry { goals, .. })
            | DeclKind::Rule(Rule { goals, .. })
            | DeclKind::Principle(Rule { goals, .. })
            | DeclKind::Constraint(Constraint { goals, .. })
            | DeclKind::LexicalRule(LexicalRule { goals, .. })
            | DeclKind::Template(Template { goals, .. })
            | DeclKind::Relation(Relation { goals, .. })
            | DeclKind::Start(Start { goals, .. }) => goals,
            _ => &[],
        }
    }
}

impl Desc {
    /// The descriptions directly inside this one, in text order.
    pub fn children(&self) -> impl Iterator<Item = &Desc> {
        let (descs, fields): (&[Desc], &[Field]) = match &self.kind {
            DescKind::Chain(_, descs)
            | DescKind::List(descs)
            | DescKind::Term(_, descs)
            | DescKind::Apply(descs)
            | DescKind::Template(_, descs) => (descs, &[]),
            DescKind::Lambda(parts) => (&parts[..], &[]),
            DescKind::Compact(desc)
            | DescKind::Default(desc)
            | DescKind::Members(desc)
            | DescKind::Not(desc) => (std::slice::from_ref(desc), &[]),
            DescKind::Structure(fields) => (&[], fields),
            _ => (&[], &[]),
        };
        descs.iter().chain(fields.iter().map(|field| &field.value))
    }

    /// Visits this description and all inside it, outer ones first.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Desc)) {
        visit(self);
        for child in self.children() {
            child.walk(visit);
        }
    }
}
