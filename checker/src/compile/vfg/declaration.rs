//! Compiles one declaration. The result depends on nothing but its text, the schema and the library.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use vorfeld_engine::{Alternative, Constraint, Entry, Order, Rule, Start, Structure, Unsolved, Variable};
use vorfeld_syntax::ast::{self, Decl, DeclKind, Desc, DescKind, Goal, Literal};
use vorfeld_syntax::{Span, quote_words};

use crate::checks::Fault;
use crate::checks::inconsistent::{self, Failure};
use crate::checks::{limit, singleton_variable, syntax};
use crate::compile::vfg::{Library, Lowerer, Role, Schema, Uses};
use crate::compile::{Namespace, declared};
use crate::limits::{FREE_SIZE, MAX_GRAMMAR_SIZE};
use crate::source::{Anchor, Key, Origins};

/// What giving up on a declaration counts towards the size of the grammar, for the time that it took.
const REFUSAL_WEIGHT: usize = MAX_GRAMMAR_SIZE / 10;

/// What a declaration has become. Each list holds one item for each alternative.
#[derive(Debug, Default)]
pub struct Compiled {
    /// Changes whenever the declaration is compiled again.
    pub id: u64,
    /// For each form in turn.
    pub entries: Vec<Arc<Entry>>,
    pub rules: Vec<Arc<Rule>>,
    pub starts: Vec<Start>,
    /// Of a relation's clause. Their roots are the parameters.
    pub clauses: Vec<Arc<Structure>>,
    pub orders: Vec<Order>,
    /// The head of a rule with several daughters and no `^`, if one could be inferred.
    pub inferred_head: Option<usize>,
    pub test: Option<Box<Test>>,
}

/// The descriptions in a test. Its sentences and count are in the syntax tree.
#[derive(Clone, Debug)]
pub enum Test {
    Parse { start: Option<Vec<Start>>, meanings: Option<Vec<Structure>> },
    Generate { meaning: Structure },
}

/// All that is cached for one declaration.
pub(crate) struct CachedDecl {
    /// None if it is left out of the grammar.
    pub(crate) compiled: Option<Compiled>,
    pub(crate) origins: Origins,
    pub(crate) faults: Vec<Fault>,
    /// Whether it is left out, or may lack alternatives.
    pub(crate) is_partial: bool,
    pub(crate) uses: Uses,
    pub(crate) calls: Vec<u32>,
    /// The words that it adds to the lexicon, or would if it were not left out. A space follows each.
    pub(crate) words: String,
    /// Its share of the limit on a grammar's size.
    pub(crate) weight: usize,
}

impl CachedDecl {
    pub(crate) fn leave_out(&mut self) {
        (self.compiled, self.is_partial) = (None, true);
    }
}

/// For entries, rules, templates, relations, starts, order rules and tests.
pub(crate) fn compile(decl: &Decl, key: Key, schema: &Schema, library: &Library) -> CachedDecl {
    static NEXT_ID: AtomicU64 = AtomicU64::new(0);
    let mut compiler = Compiler::of(decl, key, schema, library);
    let compiled = if decl.broken { None } else { compiler.declaration(decl) };
    let Compiler { lowerer, mut weight, .. } = compiler;
    if lowerer.is_too_large() {
        weight += REFUSAL_WEIGHT;
    }
    let Lowerer { mut origins, mut faults, literals, is_partial, uses, calls, .. } = lowerer;
    // A template's words count where it is used, unless it cannot be used.
    let is_lent = matches!(decl.kind, DeclKind::Template(_)) && compiled.is_some();
    let written = declared(decl, Namespace::Word).into_iter();
    let words = written.chain(literals.iter().flat_map(|literal| &literal.words)).filter(|_| !is_lent);
    let words = words.flat_map(|word| [&word.text, " "]).collect();
    if !decl.broken {
        faults.extend(singleton_variable::check(decl, key));
    }
    origins.shrink();
    CachedDecl {
        is_partial: is_partial || compiled.is_none(),
        compiled: compiled
            .map(|compiled| Compiled { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), ..compiled }),
        weight: (weight + origins.len()).saturating_sub(FREE_SIZE),
        origins,
        faults,
        uses,
        calls,
        words,
    }
}

pub(crate) struct Compiler<'a> {
    pub(crate) lowerer: Lowerer<'a>,
    schema: &'a Schema,
    library: &'a Library,
    /// None for text that is in no file.
    decl: Option<&'a Decl>,
    title: Anchor,
    weight: usize,
}

impl<'a> Compiler<'a> {
    pub(crate) fn of(decl: &'a Decl, key: Key, schema: &'a Schema, library: &'a Library) -> Self {
        let (title, role) = match &decl.kind {
            DeclKind::Entry(entry) => {
                (entry.forms.first().map_or(decl.keyword, |form| form.span), Role::Entry)
            }
            DeclKind::Rule(rule) => (rule.name.span, Role::Rule),
            DeclKind::Template(template) => (template.name.span, Role::Template),
            DeclKind::Relation(relation) => (relation.name.span, Role::Relation),
            DeclKind::Start(_) => (decl.keyword, Role::Start),
            DeclKind::Order(_) => (decl.keyword, Role::Order),
            _ => (decl.keyword, Role::Test),
        };
        Compiler::new(Some(decl), key.at(title), role, schema, library)
    }

    /// For a description that is given as text.
    pub(crate) fn detached(schema: &'a Schema, library: &'a Library) -> Self {
        Compiler::new(None, Key::NOWHERE.at(Span::default()), Role::Test, schema, library)
    }

    fn new(
        decl: Option<&'a Decl>,
        title: Anchor,
        role: Role,
        schema: &'a Schema,
        library: &'a Library,
    ) -> Self {
        let lowerer = Lowerer::new(schema, library, title.key, title.span, role);
        Compiler { lowerer, schema, library, decl, title, weight: 0 }
    }

    fn declaration(&mut self, decl: &'a Decl) -> Option<Compiled> {
        let mut compiled = Compiled::default();
        match &decl.kind {
            DeclKind::Entry(entry) => compiled.entries = self.entry(entry)?,
            DeclKind::Rule(rule) => (compiled.rules, compiled.inferred_head) = self.rule(rule)?,
            DeclKind::Template(template) => drop(self.template(template)?),
            DeclKind::Relation(relation) => {
                let roots = relation.args.iter().map(|argument| self.lowerer.value(argument)).collect();
                self.lowerer.goals(&relation.goals);
                compiled.clauses = self.structures(roots)?.into_iter().map(Arc::new).collect();
            }
            DeclKind::Start(start) => compiled.starts = self.start(&start.desc, &start.goals)?,
            DeclKind::Order(chain) => compiled.orders = self.order(chain)?,
            DeclKind::Test(test) => compiled.test = Some(Box::new(self.parse_test(test)?)),
            DeclKind::GenerateTest(test) => {
                compiled.test = Some(Box::new(Test::Generate { meaning: self.one_meaning(&test.meaning)? }));
            }
            _ => {}
        }
        Some(compiled)
    }

    /// The alternatives of all that has been lowered.
    fn solve(&mut self, roots: Vec<Variable>) -> Option<Vec<Alternative>> {
        let clause = self.lowerer.clause(roots)?;
        let fault = match clause.solve(self.schema.signature(), &self.library.compiled) {
            Ok(alternatives) => {
                self.weight += alternatives.iter().map(|each| each.structure.size()).sum::<usize>();
                return Some(alternatives);
            }
            // The alternative that holds may be the one that is missing.
            Err(Unsolved::Inconsistent { .. }) if self.lowerer.is_partial => return None,
            Err(Unsolved::Inconsistent { origin, clash }) => {
                let is_rule = self.decl.is_some_and(|decl| matches!(decl.kind, DeclKind::Rule(_)));
                let has_alternatives =
                    clause.constraints.iter().any(|(c, _)| matches!(c, Constraint::Either(_)));
                let failure = Failure { subject: self.subject(), origin, clash, is_rule, has_alternatives };
                inconsistent::fault(self.title, failure)
            }
            Err(unsolved) => {
                self.weight += REFUSAL_WEIGHT;
                limit::unsolved(self.title, &unsolved)
            }
        };
        self.lowerer.fail(fault);
        None
    }

    fn structures(&mut self, roots: Vec<Variable>) -> Option<Vec<Structure>> {
        Some(self.solve(roots)?.into_iter().map(|alternative| alternative.structure).collect())
    }

    /// What a message calls the declaration.
    fn subject(&self) -> String {
        match self.decl.map(|decl| &decl.kind) {
            Some(DeclKind::Entry(entry)) => {
                format!(
                    "the entry for {}",
                    quote_words(&entry.forms.first().map(Literal::text).unwrap_or_default())
                )
            }
            Some(DeclKind::Rule(rule)) => format!("the rule `{}`", rule.name.text),
            Some(DeclKind::Template(template)) => format!("the template `{}`", template.name.text),
            Some(DeclKind::Relation(relation)) => format!("this clause of `{}`", relation.name.text),
            Some(DeclKind::Start(_)) => "this `start`".into(),
            _ => "this description".into(),
        }
    }

    fn entry(&mut self, entry: &'a ast::Entry) -> Option<Vec<Arc<Entry>>> {
        let marker = entry.marker.as_ref().map(|name| self.schema.signature().symbol(&name.text));
        // The forms share their structures, but for the difference between spoken and silent.
        let mut solved: [Option<Vec<_>>; 2] = [None, None];
        let mut entries = Vec::with_capacity(entry.forms.len());
        for form in &entry.forms {
            let is_silent = form.words.is_empty();
            let alternatives = match &mut solved[usize::from(is_silent)] {
                Some(alternatives) => alternatives,
                unsolved => {
                    let alternatives = self.entry_alternatives(entry, form)?.into_iter();
                    unsolved
                        .insert(alternatives.map(|each| (Arc::new(each.structure), each.literals)).collect())
                }
            };
            self.weight += alternatives.len() * 8;
            if self.weight > MAX_GRAMMAR_SIZE + FREE_SIZE {
                return None;
            }
            let origin = self.lowerer.origin(form.span);
            let literal =
                |&number: &u32| number.checked_sub(1).map_or(form, |n| self.lowerer.literals[n as usize]);
            entries.extend(alternatives.iter().map(|(structure, literals): &(Arc<_>, Vec<_>)| {
                let literals = literals.iter().map(|number| words_of(literal(number))).collect();
                Arc::new(Entry { form: form.text(), literals, marker, structure: structure.clone(), origin })
            }));
        }
        Some(entries)
    }

    fn entry_alternatives(&mut self, entry: &'a ast::Entry, form: &Literal) -> Option<Vec<Alternative>> {
        let lowerer = &mut self.lowerer;
        let (sign, own_form) = (lowerer.fresh(), lowerer.fresh());
        lowerer.set_entry(sign, form.words.is_empty());
        lowerer.emit(Constraint::Sign(sign), entry.desc.span);
        lowerer.words(None, form.span, own_form);
        lowerer.describe(&entry.desc, sign);
        lowerer.goals(&entry.goals);
        lowerer.emit(Constraint::DefaultPhon(sign, vec![own_form]), form.span);
        self.solve(vec![sign])
    }

    /// The rules, and their inferred head.
    fn rule(&mut self, rule: &'a ast::Rule) -> Option<(Vec<Arc<Rule>>, Option<usize>)> {
        let mut roots = vec![self.lowerer.sign(&rule.mother)];
        let mut words = Vec::with_capacity(rule.daughters.len());
        for ast::Daughter { desc, .. } in &rule.daughters {
            if let DescKind::Words(literal) = &desc.kind {
                roots.push(self.lowerer.fresh());
                self.lowerer.emit(Constraint::Sign(roots[roots.len() - 1]), desc.span);

                words.push(Some(words_of(literal)));
            } else {
                roots.push(self.lowerer.sign(desc));
                words.push(None);
            }
        }
        self.lowerer.goals(&rule.goals);
        let origin =
            self.lowerer.emit(Constraint::DefaultPhon(roots[0], roots[1..].to_vec()), rule.name.span);

        let marked = rule.daughters.iter().position(|daughter| daughter.head.is_some());
        let given = marked.or((words.len() < 2).then_some(0));
        let mut rules = Vec::new();
        let mut is_inferred = given.is_none();
        for structure in self.structures(roots)? {
            let (name, structure) = (rule.name.text.clone(), Arc::new(structure));
            let mut compiled = Rule { name, structure, words: words.clone(), head: 0, origin };
            let infer =
                || crate::compile::head::infer(&compiled, &self.schema.paths.head, self.schema.signature());
            let head = given.or_else(infer);
            is_inferred &= head.is_some();
            compiled.head = head.unwrap_or(0);
            rules.push(Arc::new(compiled));
        }
        let inferred = rules.first().map(|rule| rule.head).filter(|_| is_inferred);
        Some((rules, inferred))
    }

    /// The roots are the value described and then the parameters, which are left open.
    pub(crate) fn template(&mut self, template: &'a ast::Template) -> Option<Vec<Structure>> {
        let faults = self.lowerer.faults.len();
        let spoken = self.template_alternatives(template, false);
        if spoken.is_some() || self.weight > 0 || self.lowerer.faults.len() != faults + 1 {
            return spoken;
        }
        // It may hold in silent entries only.
        let mut silent = Compiler::of(self.decl?, self.title.key, self.schema, self.library);
        let structures = silent.template_alternatives(template, true)?;
        *self = silent;
        Some(structures)
    }

    fn template_alternatives(
        &mut self,
        template: &'a ast::Template,
        is_silent: bool,
    ) -> Option<Vec<Structure>> {
        let lowerer = &mut self.lowerer;
        let (value, entry) = (lowerer.fresh(), lowerer.fresh());
        lowerer.set_entry(entry, is_silent);
        lowerer.set_parameters(&template.params);
        let roots =
            [value].into_iter().chain(template.params.iter().map(|name| lowerer.variable(name))).collect();
        lowerer.describe(&template.body, value);
        lowerer.goals(&template.goals);
        self.structures(roots)
    }

    pub(crate) fn start(&mut self, desc: &'a Desc, goals: &'a [Goal]) -> Option<Vec<Start>> {
        let sign = self.lowerer.sign(desc);
        self.lowerer.goals(goals);
        let origin = self.lowerer.origin(desc.span);
        let start = |structure| Start { structure: Arc::new(structure), origin };
        Some(self.structures(vec![sign])?.into_iter().map(start).collect())
    }

    fn order(&mut self, chain: &'a [Desc]) -> Option<Vec<Order>> {
        let patterns: Vec<_> = chain.iter().map(|desc| self.lowerer.pattern(desc)).collect();
        let patterns: Vec<_> = patterns.into_iter().collect::<Option<_>>()?;
        let mut orders = Vec::new();
        for (first, before) in patterns.iter().enumerate() {
            for (second, after) in patterns.iter().enumerate().skip(first + 1) {
                let size = before.alternatives.len() + after.alternatives.len();
                (0..size).all(|_| self.lowerer.spend()).then_some(())?;
                let origin = self.lowerer.origin(chain[first].span.to(chain[second].span));
                orders.push(Order { before: before.clone(), after: after.clone(), origin });
            }
        }
        (!self.lowerer.has_failed).then_some(orders)
    }

    fn parse_test(&mut self, test: &'a ast::ParseTest) -> Option<Test> {
        let start = test.start.as_ref().map(|desc| self.start(desc, &[]));
        let meanings: Vec<_> = test.meanings.iter().flatten().map(|desc| self.meanings(desc)).collect();
        let meanings = meanings.into_iter().collect::<Option<Vec<_>>>()?.concat();
        let start = if let Some(start) = start { Some(start?) } else { None };
        Some(Test::Parse { start, meanings: test.meanings.is_some().then_some(meanings) })
    }

    fn meanings(&mut self, desc: &'a Desc) -> Option<Vec<Structure>> {
        let meaning = self.lowerer.fresh();
        // It gets the type that it would have in a sign.
        if let Some(&feature) = self.schema.paths.semantics.as_ref().and_then(|path| path.last()) {
            let bearer = self.lowerer.fresh();
            self.lowerer.emit(Constraint::Feature(bearer, feature, meaning), desc.span);
        }
        self.lowerer.describe(desc, meaning);
        self.structures(vec![meaning])
    }

    pub(crate) fn one_meaning(&mut self, desc: &'a Desc) -> Option<Structure> {
        let mut meanings = self.meanings(desc)?;
        if meanings.len() > 1 {
            self.lowerer.fail(syntax::several_meanings(self.title.key.at(desc.span)));
            return None;
        }
        meanings.pop()
    }
}

fn words_of(literal: &Literal) -> Vec<String> {
    literal.words.iter().map(|word| word.text.clone()).collect()
}
