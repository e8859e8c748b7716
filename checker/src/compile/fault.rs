//! The mistakes that compiling finds, as plain data.

use vorfeld_engine::{Clash, Feature, Origin};

use crate::source::{Anchor, AnchoredSite, DeclarationKind, Namespace};

/// A mistake that has been found, but not yet put into words. It is cached with its declaration. Its wording is
/// not, because places and suggestions depend on the rest of the grammar.
#[derive(Debug)]
pub(crate) enum Fault {
    UnknownType {
        site: AnchoredSite,
        name: String,
        expected: Expected,
    },
    /// `bearer` is what is known of the value that should have the feature.
    UnknownFeature {
        at: Anchor,
        name: String,
        bearer: Option<Expected>,
    },
    UnknownTemplate {
        at: Anchor,
        name: String,
        arguments: usize,
    },
    UnknownRelation {
        at: Anchor,
        name: String,
        arguments: usize,
    },
    /// A lexical rule, a spelling or a class of letters is not declared.
    UnknownName {
        at: Anchor,
        name: String,
        namespace: Namespace,
    },
    Malformed(Anchor, Malformation),
    /// Two defaults exclude each other, and neither goes first.
    CompetingDefaults {
        title: Anchor,
        defaults: [Origin; 2],
    },
    /// An irregular form replaces no cell of the rule that it names.
    UnusedException {
        at: Anchor,
        rule: String,
    },
    /// `wanted` is the number of parameters, and a declaration that has so many.
    TemplateArity {
        at: Anchor,
        name: String,
        given: usize,
        wanted: (usize, Anchor),
    },
    RelationArity {
        at: Anchor,
        name: String,
        given: usize,
        wanted: (usize, Anchor),
    },
    BuiltInArity {
        at: Anchor,
        name: String,
        given: usize,
    },
    /// One declaration of a template or relation has another number of parameters than most of them.
    ArityDiffers {
        noun: &'static str,
        name: String,
        found: (usize, Anchor),
        usual: (usize, Anchor),
    },
    /// A relation has the name of a built-in goal.
    BuiltInRelation {
        at: Anchor,
        name: String,
    },
    SecondSemantics {
        at: Anchor,
        first: Anchor,
    },
    /// The constraint `at` may never stop unfolding, perhaps through the `others`.
    EndlessConstraint {
        at: Anchor,
        others: Vec<Anchor>,
    },
    /// Each step is a template, and the place where it uses the next.
    TemplateCycle(Vec<(String, Anchor)>),
    /// Words in quotes stand in a member of the valence list at the path `list`.
    WordsInValence {
        site: AnchoredSite,
        words: String,
        list: String,
    },
    /// Words in quotes, or else `self`, stand in a declaration that cannot bring words.
    WordsOutsideEntry {
        site: AnchoredSite,
        words: Option<String>,
        kind: DeclarationKind,
    },
    Inconsistent(Box<Inconsistency>),
    /// The constraints of this type contradict each other. `origin` is the statement or goal that failed.
    UnsatisfiableType {
        name: String,
        origin: Origin,
        clash: Option<Clash>,
    },
    /// A rule does not keep the members of the bag at `path`. `origins` are the places that make the mother's bag.
    BagNotKept {
        title: Anchor,
        path: Vec<Feature>,
        mistake: BagMistake,
        origins: Vec<Origin>,
    },
    BagIsNoList {
        at: Anchor,
        path: Vec<Feature>,
    },
    BagOutsideSemantics {
        at: Anchor,
        path: Vec<Feature>,
    },
    /// In a `head`, `valence` or `semantics` path, the value at `before` cannot have `feature`.
    ImpossiblePath {
        at: Anchor,
        before: Vec<Feature>,
        feature: Feature,
    },
    TooLarge {
        title: Anchor,
        limit: Limit,
    },
    /// A description in `order` or `count` holds more than types and paths.
    NotAPattern(AnchoredSite),
    /// The last argument of `count` is no number.
    NotANumber(Anchor),
    /// A meaning to generate from has several alternatives.
    SeveralMeanings(Anchor),
    TypeInSemantics {
        at: Anchor,
        name: String,
    },
    /// A list ends as in Prolog's `<H | T>`. `before` is the description before the `|`, and `tail` the one after.
    ListBar {
        list: Anchor,
        member: Anchor,
        before: Anchor,
        tail: Anchor,
        is_parameter: bool,
    },
    SingletonVariable {
        at: Anchor,
        name: String,
        /// A variable with a similar name, and whether it is safe to change this one to it unasked.
        meant: Option<(String, bool)>,
        /// An unused name that says that the value does not matter.
        blank: String,
    },
}

/// What goes wrong with a bag. Daughters count from 0, and the input of a lexical rule is its only daughter.
#[derive(Clone, Copy, Debug)]
pub(crate) enum BagMistake {
    Lost {
        daughter: usize,
    },
    Repeated {
        daughter: usize,
    },
    /// The bag is left to this relation, which cannot be shown to keep each member once.
    Unproved {
        relation: u32,
    },
}

/// Text that the parser has read, but that has no meaning where it stands.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Malformation {
    /// `/D` is written in an entry or a rule itself.
    DefaultOutOfPlace,
    /// `...List` is neither a daughter nor an operand of `~` or `++`.
    MembersOutOfPlace,
    /// No daughter of a rule can be found before its `...List`s.
    NoFirstDaughter,
    /// `!` stands before something that is no type.
    NegationOfNoType,
    /// `!t` leaves no type.
    NegationOfAll,
    /// The left side of a change has `~` twice.
    SecondRest,
    /// The right side of a change has `~` or `{name}`, and the left side lacks it.
    UnboundPiece,
    /// A rule uses a change whose right side lacks the `~` of the left.
    RestDropped,
    /// `{s(name)}` stands on the left side of a change.
    SpellingOnTheLeft,
    /// In `{s(name)}`, `s` calls a spelling itself.
    NestedSpelling,
}

/// Why a declaration has no solution.
#[derive(Debug)]
pub(crate) struct Inconsistency {
    /// The name or form of the declaration.
    pub(crate) title: Anchor,
    /// The constraint or goal that failed.
    pub(crate) origin: Origin,
    pub(crate) clash: Option<Clash>,
    /// Whether it is only a description in `order` or `count` that fails.
    pub(crate) is_pattern: bool,
    pub(crate) has_alternatives: bool,
}

/// A limit that one declaration can pass.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    /// On the number of descriptions, once templates are expanded.
    Expansion,
    /// On their nesting.
    ExpansionDepth,
    Alternatives,
    /// On the depth of a value, or on calls of relations.
    Solving,
}

/// What a value must be, given the places at which it is used. An atom can be none of these.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    ValueOf(Feature),
    /// A member of the list that is the value of this feature.
    MemberOf(Feature),
    /// A feature structure, with a feature that it is known to have.
    Sign(Option<Feature>),
    /// An operand or result of an operator or goal on strings or lists.
    Operand,
    /// Any type, as in `order`.
    Type,
}
