//! Compiles one declaration. The result depends on nothing but its text, the schema and the library.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use vorfeld_engine::{Alternative, Constraint, Entry, Order, Rule, Start, Structure, Unsolved, Variable};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{self, Decl, DeclKind, Desc, DescKind, Goal, Literal};

use super::library::Library;
use super::lower::Lowerer;
use super::schema::Schema;
use super::slips;
use crate::compile::{CachedDecl, Compiled, CompiledTest, Fault, Inconsistency, Limit};
use crate::limits::{FREE_SIZE, MAX_GRAMMAR_SIZE};
use crate::source::{Anchor, DeclKey, DeclarationKind, Namespace, declared, kind_of};

/// What a declaration that passes a limit counts towards the size of the grammar. Finding that out takes long, so
/// a grammar may hold only a few such declarations.
const REFUSAL_SIZE: usize = MAX_GRAMMAR_SIZE / 10;

/// Compiles entries, rules, templates, relations, starts, order rules and tests.
pub(crate) fn compile(decl: &Decl, key: DeclKey, schema: &Schema, library: &Library) -> CachedDecl {
    static NEXT_ID: AtomicU64 = AtomicU64::new(0);
    let mut compiler = Compiler::of(decl, key, schema, library);
    let compiled = if decl.broken { None } else { compiler.declaration(decl) };
    let Compiler { lowerer, mut size, .. } = compiler;
    if lowerer.is_too_large() {
        size += REFUSAL_SIZE;
    }
    let Lowerer {
        mut origins, mut faults, literals, is_partial, dependencies, calls, missing_templates, ..
    } = lowerer;
    // A template's words count for the entries that use it. If it is left out, they count here, so that tests
    // with these words get no warning.
    let is_usable_template = matches!(decl.kind, DeclKind::Template(_)) && compiled.is_some();
    let written = declared(decl, Namespace::Word).into_iter();
    let words =
        written.chain(literals.iter().flat_map(|literal| &literal.words)).filter(|_| !is_usable_template);
    let words = words.flat_map(|word| [&word.text, " "]).collect();
    if !decl.broken {
        faults.extend(slips::find(decl, key));
    }
    origins.shrink();
    CachedDecl {
        is_partial: is_partial || compiled.is_none(),
        compiled: compiled
            .map(|compiled| Compiled { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), ..compiled }),
        size: (size + origins.len()).saturating_sub(FREE_SIZE),
        origins,
        faults,
        dependencies,
        calls,
        missing_templates,
        words,
    }
}

pub(crate) struct Compiler<'a> {
    pub(crate) lowerer: Lowerer<'a>,
    schema: &'a Schema,
    library: &'a Library,
    /// None for text that is in no file.
    decl: Option<&'a Decl>,
    /// Where a fault of the whole declaration is shown.
    title: Anchor,
    size: usize,
}

impl<'a> Compiler<'a> {
    pub(crate) fn of(decl: &'a Decl, key: DeclKey, schema: &'a Schema, library: &'a Library) -> Self {
        let title = match &decl.kind {
            DeclKind::Entry(entry) => entry.forms.first().map_or(decl.keyword, |form| form.span),
            DeclKind::Rule(rule) => rule.name.span,
            DeclKind::Template(template) => template.name.span,
            DeclKind::Relation(relation) => relation.name.span,
            _ => decl.keyword,
        };
        Compiler::new(Some(decl), key.at(title), kind_of(decl), schema, library)
    }

    /// For a description that is in no file, such as one from the command line.
    pub(crate) fn detached(schema: &'a Schema, library: &'a Library) -> Self {
        Compiler::new(None, DeclKey::NOWHERE.at(Span::default()), DeclarationKind::Test, schema, library)
    }

    fn new(
        decl: Option<&'a Decl>,
        title: Anchor,
        kind: DeclarationKind,
        schema: &'a Schema,
        library: &'a Library,
    ) -> Self {
        let lowerer = Lowerer::new(schema, library, title.key, title.span, kind);
        Compiler { lowerer, schema, library, decl, title, size: 0 }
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
                compiled.test =
                    Some(Box::new(CompiledTest::Generate { meaning: self.one_meaning(&test.meaning)? }));
            }
            _ => {}
        }
        Some(compiled)
    }

    /// Solves the constraints that have been lowered, and gives their alternatives.
    fn solve(&mut self, roots: Vec<Variable>) -> Option<Vec<Alternative>> {
        let clause = self.lowerer.clause(roots)?;
        let fault = match clause.solve(self.schema.signature(), &self.library.compiled) {
            Ok(alternatives) => {
                self.size += alternatives.iter().map(|each| each.structure.size()).sum::<usize>();
                return Some(alternatives);
            }
            // A template that it uses lacks an alternative, which might have held. Only that template is reported.
            Err(Unsolved::Inconsistent { .. }) if self.lowerer.is_partial => return None,
            Err(Unsolved::Inconsistent { origin, clash }) => {
                let has_alternatives =
                    clause.constraints.iter().any(|(c, _)| matches!(c, Constraint::Either(_)));
                let (title, is_pattern) = (self.title, false);
                Fault::Inconsistent(Box::new(Inconsistency {
                    title,
                    origin,
                    clash,
                    is_pattern,
                    has_alternatives,
                }))
            }
            Err(unsolved) => {
                self.size += REFUSAL_SIZE;
                let limit = match unsolved {
                    Unsolved::TooManyAlternatives => Limit::Alternatives,
                    _ => Limit::Solving,
                };
                Fault::TooLarge { title: self.title, limit }
            }
        };
        self.lowerer.fail(fault);
        None
    }

    fn structures(&mut self, roots: Vec<Variable>) -> Option<Vec<Structure>> {
        Some(self.solve(roots)?.into_iter().map(|alternative| alternative.structure).collect())
    }

    fn entry(&mut self, entry: &'a ast::Entry) -> Option<Vec<Arc<Entry>>> {
        let marker = entry.marker.as_ref().map(|name| self.schema.signature().symbol(&name.text));
        // All spoken forms share their structures, and so do all silent ones.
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
            self.size += alternatives.len() * 8;
            if self.size > MAX_GRAMMAR_SIZE + FREE_SIZE {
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

    /// The alternatives of a rule, and its head if that was inferred.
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
        let given = marked.or((words.len() < 2 || rule.headless).then_some(0));
        let mut rules = Vec::new();
        let mut is_inferred = given.is_none();
        for structure in self.structures(roots)? {
            let (name, structure) = (rule.name.text.clone(), Arc::new(structure));
            let mut compiled =
                Rule { name, structure, words: words.clone(), head: 0, is_headless: rule.headless, origin };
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
        if spoken.is_some() || self.size > 0 || self.lowerer.faults.len() != faults + 1 {
            return spoken;
        }
        // It failed with a spoken `self`, but may still hold in a silent entry.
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

    fn parse_test(&mut self, test: &'a ast::ParseTest) -> Option<CompiledTest> {
        let start = test.start.as_ref().map(|desc| self.start(desc, &[]));
        let meanings: Vec<_> = test.meanings.iter().flatten().map(|desc| self.meanings(desc)).collect();
        let meanings = meanings.into_iter().collect::<Option<Vec<_>>>()?.concat();
        let start = if let Some(start) = start { Some(start?) } else { None };
        Some(CompiledTest::Parse { start, meanings: test.meanings.is_some().then_some(meanings) })
    }

    fn meanings(&mut self, desc: &'a Desc) -> Option<Vec<Structure>> {
        let meaning = self.lowerer.fresh();
        // The meaning gets the value type of the `semantics` feature, as it would in a sign.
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
            self.lowerer.fail(Fault::SeveralMeanings(self.title.key.at(desc.span)));
            return None;
        }
        meanings.pop()
    }
}

fn words_of(literal: &Literal) -> Vec<String> {
    literal.words.iter().map(|word| word.text.clone()).collect()
}
