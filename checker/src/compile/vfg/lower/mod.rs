//! Turns descriptions and goals into the engine's flat constraints, resolving names and expanding
//! templates on the way. Nothing here unifies.

mod description;
mod flow;
mod goal;
mod pattern;

use rustc_hash::FxHashMap;
use vorfeld_engine::{Clause, Constraint, Origin, Variable};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Desc, Literal, Name};

pub(crate) use flow::Expected;
use flow::{Branch, Flow};
pub(crate) use goal::BUILT_IN_GOALS;

use crate::checks::Fault;
use crate::checks::{limit, misplaced_word, type_in_semantics, unknown_feature, unknown_type};
use crate::compile::vfg::{Library, Schema, Uses};
use crate::limits::{MAX_EXPANSION, MAX_EXPANSION_DEPTH};
use crate::source::{Key, Origins};

/// What is being lowered. Only entries and templates may bring words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Entry,
    Template,
    Rule,
    Relation,
    Start,
    Order,
    Test,
}

/// The declaration itself, or one use of a template.
struct Scope<'a> {
    key: Key,
    /// The `@name` that opened it.
    used_at: Option<Origin>,
    parameters: &'a [Name],
    arguments: &'a [Desc],
    /// The scope in which the arguments are written.
    caller: usize,
}

/// Something that can be judged only by the places that its value reaches.
enum Mention<'a> {
    Atom(&'a str),
    BareType(&'a str),
    UnknownFeature(&'a str),
    Literal(&'a Literal),
}

pub(crate) struct Lowerer<'a> {
    schema: &'a Schema,
    library: &'a Library,
    role: Role,
    /// The entry that labels the words, and whether its own form is empty.
    entry: (Variable, bool),
    variables: u32,
    constraints: Vec<(Constraint, Origin)>,
    scopes: Vec<Scope<'a>>,
    scope: usize,
    named: FxHashMap<(usize, &'a str), Variable>,
    flow: Flow,
    branch: Branch,
    mentions: Vec<(Mention<'a>, Variable, Branch, Origin)>,
    spent: usize,
    depth: usize,
    /// Where a fault of the whole declaration is shown.
    title: Span,
    pub(crate) origins: Origins,
    /// Literal 0 is the entry's own form; these follow.
    pub(crate) literals: Vec<&'a Literal>,
    pub(crate) faults: Vec<Fault>,
    /// Whether it cannot be compiled, for a fault of its own or of something that it uses.
    pub(crate) has_failed: bool,
    /// Whether it uses a template or relation that lacks some of its alternatives.
    pub(crate) is_partial: bool,
    pub(crate) uses: Uses,
    pub(crate) calls: Vec<u32>,
}

impl<'a> Lowerer<'a> {
    pub(crate) fn new(schema: &'a Schema, library: &'a Library, key: Key, title: Span, role: Role) -> Self {
        Lowerer {
            schema,
            library,
            role,
            entry: (0, false),
            variables: 0,
            constraints: Vec::with_capacity(32),
            scopes: vec![Scope { key, used_at: None, parameters: &[], arguments: &[], caller: 0 }],
            scope: 0,
            named: FxHashMap::default(),
            flow: Flow::default(),
            branch: Branch::TRUNK,
            mentions: Vec::new(),
            spent: 0,
            depth: 0,
            title,
            origins: Origins::new(key),
            literals: Vec::new(),
            faults: Vec::new(),
            has_failed: false,
            is_partial: false,
            uses: Uses::default(),
            calls: Vec::new(),
        }
    }

    pub(crate) fn fresh(&mut self) -> Variable {
        self.variables += 1;
        self.variables - 1
    }

    /// The origin for a span of the text that is being lowered now.
    pub(crate) fn origin(&mut self, span: Span) -> Origin {
        let scope = &self.scopes[self.scope];
        self.origins.add(scope.key.at(span), scope.used_at)
    }

    pub(crate) fn emit(&mut self, constraint: Constraint, span: Span) -> Origin {
        let origin = self.origin(span);
        self.flow.record(&constraint, self.branch);
        self.constraints.push((constraint, origin));
        origin
    }

    /// A new sign that fits a description.
    pub(crate) fn sign(&mut self, desc: &'a Desc) -> Variable {
        let sign = self.fresh();
        self.emit(Constraint::Sign(sign), desc.span);
        self.describe(desc, sign);
        sign
    }

    /// Says whose words `self` and the literals are.
    pub(crate) fn set_entry(&mut self, entry: Variable, is_silent: bool) {
        self.entry = (entry, is_silent);
    }

    /// Makes the parameters of a template that is compiled alone known as such.
    pub(crate) fn set_parameters(&mut self, parameters: &'a [Name]) {
        self.scopes[0].parameters = parameters;
    }

    pub(crate) fn fail(&mut self, fault: Fault) {
        self.faults.push(fault);
        self.has_failed = true;
    }

    /// Accounts for one more description; false once the declaration is too large.
    pub(crate) fn spend(&mut self) -> bool {
        if self.spent <= MAX_EXPANSION {
            self.spent += 1;
            if self.depth > MAX_EXPANSION_DEPTH {
                self.spent = MAX_EXPANSION + 1;
                self.fail(limit::depth(self.scopes[0].key.at(self.title)));
            } else if self.spent > MAX_EXPANSION {
                self.fail(limit::expansion(self.scopes[0].key.at(self.title)));
            }
        }
        !self.is_too_large()
    }

    pub(crate) fn is_too_large(&self) -> bool {
        self.spent > MAX_EXPANSION
    }

    fn nested<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        let result = lower(self);
        self.depth -= 1;
        result
    }

    fn in_scope<T>(&mut self, scope: usize, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope, scope);
        let result = lower(self);
        self.scope = outer;
        result
    }

    /// Lowers each option into an alternative of its own.
    fn either(&mut self, span: Span, options: usize, mut lower: impl FnMut(&mut Self, usize)) {
        if options == 1 {
            return lower(self, 0);
        }
        let (outer, parent) = (std::mem::take(&mut self.constraints), self.branch);
        let mut alternatives = Vec::with_capacity(options);
        for (option, branch) in self.flow.fork(parent, options).enumerate() {
            self.branch = branch;
            lower(self, option);
            alternatives.push(self.take_constraints());
        }
        (self.constraints, self.branch) = (outer, parent);
        self.emit(Constraint::Either(alternatives), span);
    }

    /// Choices come last, so that all that is certain prunes them.
    fn take_constraints(&mut self) -> Vec<(Constraint, Origin)> {
        self.constraints.sort_by_key(|(constraint, _)| matches!(constraint, Constraint::Either(_)));
        std::mem::take(&mut self.constraints)
    }

    fn mention(&mut self, mention: Mention<'a>, variable: Variable, origin: Origin) {
        self.mentions.push((mention, variable, self.branch, origin));
    }

    /// All that was lowered since the last clause, unless the declaration has failed.
    pub(crate) fn clause(&mut self, roots: Vec<Variable>) -> Option<Clause> {
        self.judge_mentions();
        let clause = Clause { variables: self.variables, roots, constraints: self.take_constraints() };
        self.named.clear();
        self.flow = Flow::default();
        self.variables = 0;
        (!self.has_failed).then_some(clause)
    }

    fn judge_mentions(&mut self) {
        let schema = self.schema;
        for (mention, variable, branch, origin) in std::mem::take(&mut self.mentions) {
            let trail = |lowerer: &Self| lowerer.origins.trail(origin);
            match mention {
                Mention::Atom(name) => {
                    if let Some(expected) = self.flow.expected(variable, branch, schema) {
                        self.fail(unknown_type::fault(trail(self), name, expected));
                    }
                }
                Mention::BareType(name) => {
                    if self.role != Role::Test && self.flow.is_only_meaning(variable, branch, schema) {
                        self.faults.push(type_in_semantics::fault(trail(self).at, name));
                    }
                }
                Mention::UnknownFeature(name) => {
                    let expected = self.flow.expected(variable, branch, schema);
                    self.fail(unknown_feature::fault(trail(self).at, name, expected));
                }
                Mention::Literal(literal) => {
                    if let Some(list) = self.flow.valence_list_around(variable, branch, schema) {
                        let list = schema.signature().path_name(list);
                        self.fail(misplaced_word::in_valence(trail(self), literal, list));
                    }
                }
            }
        }
    }
}
