//! Turns descriptions and goals into the engine's flat statements, resolving names and expanding
//! templates on the way. Nothing here unifies.

mod default;
mod description;
mod flow;
mod goal;
mod lambda;
mod operator;
mod pattern;

use rustc_hash::FxHashMap;
use vorfeld_engine::{Clause, DefaultScope, Feature, Origin, Purpose, Side, Statement, Type, Variable};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Desc, Literal, Name};

pub(super) use description::first_conjunct;
use flow::{Branch, Flow};

use super::library::Library;
use super::schema::Schema;
use crate::compile::{Dependencies, Fault, Limit, Malformation};
use crate::diagnostic::nearest;
use crate::limits::{MAX_EXPANSION, MAX_EXPANSION_DEPTH};
use crate::source::{DeclKey, DeclarationKind, Origins};

/// Where variables are looked up: in the declaration itself, or in one use of a template.
struct Scope<'a> {
    key: DeclKey,
    /// The `@name` that opened it.
    used_at: Option<Origin>,
    parameters: &'a [Name],
    arguments: &'a [Desc],
    /// The scope in which the arguments are written.
    caller: usize,
}

/// A name or literal that may be a mistake. That depends on where its value is used, so it is checked only when
/// the whole declaration is lowered.
enum Mention<'a> {
    Atom(&'a str),
    BareType(&'a str),
    UnknownFeature(&'a str),
    Literal(&'a Literal),
}

pub(crate) struct Lowerer<'a> {
    schema: &'a Schema,
    library: &'a Library,
    /// Only entries, lexical rules and templates may bring words.
    kind: DeclarationKind,
    /// The sign of the entry, which is the label of its words, and whether the entry is silent.
    entry: (Variable, bool),
    /// In a lexical rule, the variable that `self` stands for.
    pub(crate) own_form: Option<Variable>,
    /// The side of a lexical rule that is being lowered.
    side: Option<Side>,
    /// What the constraint or principle that is being lowered holds of.
    pub(crate) default_scope: Option<DefaultScope>,
    /// In a flat meaning to generate from, a name such as `x1` is an index even where no atom can stand.
    pub(crate) has_named_indices: bool,
    /// How many lambdas are open, and whether there has been any.
    lambdas: u32,
    pub(crate) has_lambda: bool,
    variables: u32,
    statements: Vec<(Statement, Origin)>,
    scopes: Vec<Scope<'a>>,
    scope: usize,
    named: FxHashMap<(usize, &'a str), Variable>,
    flow: Flow,
    branch: Branch,
    mentions: Vec<(Mention<'a>, Variable, Branch, Origin)>,
    /// The descriptions that have been lowered, and how deeply the current one is nested.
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
    pub(crate) dependencies: Dependencies,
    /// The relations that it calls, by their numbers.
    pub(crate) calls: Vec<u32>,
    /// See [`CachedDecl::sets`](crate::compile::CachedDecl).
    pub(crate) sets: Vec<Type>,
    /// Where templates and principles write the last feature of a `bag` path.
    pub(crate) bag_mentions: Vec<Origin>,
    /// See [`Compiled::meaning_features`](crate::compile::Compiled).
    pub(crate) meaning_features: Vec<Feature>,
    /// The declarations of templates that it names, but that are left out.
    pub(crate) missing_templates: Vec<DeclKey>,
}

impl<'a> Lowerer<'a> {
    pub(crate) fn new(
        schema: &'a Schema,
        library: &'a Library,
        key: DeclKey,
        title: Span,
        kind: DeclarationKind,
    ) -> Self {
        Lowerer {
            schema,
            library,
            kind,
            entry: (0, false),
            own_form: None,
            side: None,
            default_scope: None,
            has_named_indices: false,
            lambdas: 0,
            has_lambda: false,
            variables: 0,
            statements: Vec::with_capacity(32),
            scopes: vec![Scope { key, used_at: None, parameters: &[], arguments: &[], caller: 0 }],
            scope: 0,
            named: FxHashMap::default(),
            flow: Flow::default(),
            branch: Branch::ROOT,
            mentions: Vec::new(),
            spent: 0,
            depth: 0,
            title,
            origins: Origins::new(key),
            literals: Vec::new(),
            faults: Vec::new(),
            has_failed: false,
            is_partial: false,
            dependencies: Dependencies::default(),
            calls: Vec::new(),
            sets: Vec::new(),
            bag_mentions: Vec::new(),
            meaning_features: Vec::new(),
            missing_templates: Vec::new(),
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

    pub(crate) fn emit(&mut self, statement: Statement, span: Span) -> Origin {
        let origin = self.origin(span);
        self.flow.record(&statement, self.branch);
        if let Statement::Feature(_, feature, _) = &statement
            && self.scope > 0
            && !self.kind.is_entry()
            && self.schema.paths.bags.iter().any(|path| path.last() == Some(feature))
        {
            self.bag_mentions.push(origin);
        }
        let statement = match self.side {
            Some(side) if !matches!(statement, Statement::Either(_)) => {
                Statement::On(side, Box::new(statement))
            }
            _ => statement,
        };
        self.statements.push((statement, origin));
        origin
    }

    /// A new sign that fits a description.
    pub(crate) fn sign(&mut self, desc: &'a Desc) -> Variable {
        let sign = self.fresh();
        self.emit(Statement::Sign(sign), desc.span);
        self.describe(desc, sign);
        sign
    }

    /// Sets the entry to which `self` and the literals belong.
    pub(crate) fn set_entry(&mut self, entry: Variable, is_silent: bool) {
        self.entry = (entry, is_silent);
    }

    /// For a template that is compiled alone: declares its parameters, which have no arguments.
    pub(crate) fn set_parameters(&mut self, parameters: &'a [Name]) {
        self.scopes[0].parameters = parameters;
    }

    pub(crate) fn fail(&mut self, fault: Fault) {
        self.faults.push(fault);
        self.has_failed = true;
    }

    /// Counts one more description. False once the declaration is too large.
    pub(crate) fn spend(&mut self) -> bool {
        if self.spent <= MAX_EXPANSION {
            self.spent += 1;
            let title = self.scopes[0].key.at(self.title);
            if self.depth > MAX_EXPANSION_DEPTH {
                self.spent = MAX_EXPANSION + 1;
                self.fail(Fault::TooLarge { title, limit: Limit::ExpansionDepth });
            } else if self.spent > MAX_EXPANSION {
                self.fail(Fault::TooLarge { title, limit: Limit::Expansion });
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
        let (outer, parent) = (std::mem::take(&mut self.statements), self.branch);
        let mut alternatives = Vec::with_capacity(options);
        for (option, branch) in self.flow.fork(parent, options).enumerate() {
            self.branch = branch;
            lower(self, option);
            alternatives.push(self.take_statements());
        }
        (self.statements, self.branch) = (outer, parent);
        self.emit(Statement::Either(alternatives), span);
    }

    /// Disjunctions come last, so that the other statements rule out their options early.
    fn take_statements(&mut self) -> Vec<(Statement, Origin)> {
        self.statements.sort_by_key(|(statement, _)| matches!(statement, Statement::Either(_)));
        std::mem::take(&mut self.statements)
    }

    /// Starts to collect statements apart from the others. Pass the result to [`Self::end_group`].
    pub(crate) fn begin_group(&mut self) -> Vec<(Statement, Origin)> {
        std::mem::take(&mut self.statements)
    }

    pub(crate) fn end_group(&mut self, outer: Vec<(Statement, Origin)>) -> Vec<(Statement, Origin)> {
        let group = self.take_statements();
        self.statements = outer;
        group
    }

    /// Opens the scope of a principle that is added to the rule whose name is at `span`.
    pub(crate) fn enter_principle(&mut self, key: DeclKey, span: Span) -> usize {
        let used_at = Some(self.origin(span));
        self.scopes.push(Scope { key, used_at, parameters: &[], arguments: &[], caller: self.scope });
        self.scopes.len() - 1
    }

    /// Returns the scope that held before.
    pub(crate) fn switch_scope(&mut self, scope: usize) -> usize {
        std::mem::replace(&mut self.scope, scope)
    }

    /// Lowers something as written on one side of a lexical rule, or on neither.
    pub(crate) fn on_side(&mut self, side: Option<Side>, lower: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.side, side);
        lower(self);
        self.side = outer;
    }

    /// Lowers a part of an entry that cannot bring words.
    pub(crate) fn without_words<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        let kind = std::mem::replace(&mut self.kind, DeclarationKind::Setting);
        let result = lower(self);
        self.kind = kind;
        result
    }

    fn malformed(&mut self, span: Span, what: Malformation) {
        self.fail(Fault::Malformed(self.scopes[self.scope].key.at(span), what));
    }

    fn mention(&mut self, mention: Mention<'a>, variable: Variable, origin: Origin) {
        self.mentions.push((mention, variable, self.branch, origin));
    }

    /// Takes all statements that were lowered since the last call. None if the declaration has failed.
    pub(crate) fn clause(&mut self, roots: Vec<Variable>, purpose: Purpose) -> Option<Clause> {
        self.check_mentions();
        if self.kind == DeclarationKind::Constraint {
            self.meaning_features = self.flow.meaning_features(self.variables, self.schema);
        }
        let clause = Clause { purpose, variables: self.variables, roots, statements: self.take_statements() };
        self.named.clear();
        self.flow = Flow::default();
        self.variables = 0;
        (!self.has_failed).then_some(clause)
    }

    /// Lets an atom stand for this variable wherever it is written.
    fn make_variable(&mut self, atom: &str, variable: Variable) {
        let atom = self.schema.signature().symbol(atom);
        for (statement, _) in &mut self.statements {
            if let Statement::Term(value, symbol, arguments) = statement
                && (*symbol, arguments.len()) == (atom, 0)
            {
                *statement = Statement::Equal(*value, variable);
            }
        }
    }

    fn check_mentions(&mut self) {
        let schema = self.schema;
        for (mention, variable, branch, origin) in std::mem::take(&mut self.mentions) {
            let site = |lowerer: &Self| lowerer.origins.site(origin);
            match mention {
                Mention::Atom(name) => match self.flow.expected(variable, branch, schema) {
                    Some(_) if self.has_named_indices && !is_misspelt_type(name, schema) => {
                        self.make_variable(name, variable)
                    }
                    Some(expected) => {
                        self.fail(Fault::UnknownType { site: site(self), name: name.into(), expected })
                    }
                    None => {}
                },
                Mention::BareType(name) => {
                    if self.kind != DeclarationKind::Test
                        && self.flow.is_only_meaning(variable, branch, schema, &self.library.meaning_features)
                    {
                        self.faults.push(Fault::TypeInSemantics { at: site(self).at, name: name.into() });
                    }
                }
                Mention::UnknownFeature(name) => {
                    let bearer = self.flow.expected(variable, branch, schema);
                    self.fail(Fault::UnknownFeature { at: site(self).at, name: name.into(), bearer });
                }
                Mention::Literal(literal) => {
                    if let Some(list) = self.flow.valence_list_around(variable, branch, schema) {
                        let list = schema.signature().path_name(list);
                        self.fail(Fault::WordsInValence { site: site(self), words: literal.text(), list });
                    }
                }
            }
        }
    }
}

/// A name with a number, such as `x1`, is taken as meant.
fn is_misspelt_type(name: &str, schema: &Schema) -> bool {
    let types = schema.vocabulary.top_down().into_iter().map(|(name, _)| name);
    !name.ends_with(|last: char| last.is_ascii_digit()) && nearest(name, types).is_some()
}
