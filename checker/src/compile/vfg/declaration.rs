//! Compiles one declaration. The result depends on nothing but its text, the schema and the library.

use std::sync::Arc;

use vorfeld_engine::{
    Alternative, Clause, Entry, Order, Purpose, Start, Statement, Structure, Theory, Unsolved, Variable,
};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{self, Decl, DeclKind, Desc, Goal, Literal};

use super::library::Library;
use super::lower::Lowerer;
use super::schema::Schema;
use super::slips;
use crate::compile::{CachedDecl, Compiled, CompiledTest, Dependencies, Fault, Inconsistency, Limit, bags};
use crate::limits::{FREE_SIZE, MAX_GRAMMAR_SIZE};
use crate::source::{Anchor, DeclKey, DeclarationKind, Namespace, declared, kind_of};

/// What a declaration that passes a limit counts towards the size of the grammar. Finding that out takes long, so
/// a grammar may hold only a few such declarations.
const REFUSAL_SIZE: usize = MAX_GRAMMAR_SIZE / 10;

/// Compiles any declaration but an import or a setting.
pub(crate) fn compile(decl: &Decl, key: DeclKey, schema: &Schema, library: &Library) -> CachedDecl {
    let mut compiler = Compiler::of(decl, key, schema, library);
    let compiled = if decl.broken { None } else { compiler.declaration(decl) };
    let Compiler { lowerer, mut size, .. } = compiler;
    if lowerer.is_too_large() {
        size += REFUSAL_SIZE;
    }
    let Lowerer {
        mut origins,
        mut faults,
        literals,
        is_partial,
        dependencies,
        calls,
        mut sets,
        missing_templates,
        has_lambda,
        ..
    } = lowerer;
    // A template's words count for the entries that use it. If it is left out, they count here, so that tests
    // with these words get no warning.
    let is_usable_template = matches!(decl.kind, DeclKind::Template(_)) && compiled.is_some();
    // The form of a stem is no word.
    let stem_words = match &decl.kind {
        DeclKind::Entry(entry) if entry.is_stem => entry.forms.iter().map(|form| form.words.len()).sum(),
        _ => 0,
    };
    let written = declared(decl, Namespace::Word).into_iter().skip(stem_words);
    let words =
        written.chain(literals.iter().flat_map(|literal| &literal.words)).filter(|_| !is_usable_template);
    let words = words.flat_map(|word| [&word.text, " "]).collect();
    if !decl.broken {
        faults.extend(slips::find(decl, key));
    }
    origins.shrink();
    sets.sort_unstable();
    sets.dedup();
    CachedDecl {
        is_partial: is_partial || compiled.is_none(),
        compiled: compiled.map(Compiled::numbered),
        size: (size + origins.len()).saturating_sub(FREE_SIZE),
        has_lambda: has_lambda && kind_of(decl) != DeclarationKind::Test,
        origins,
        faults,
        dependencies,
        calls,
        sets,
        missing_templates,
        words,
    }
}

/// The clauses that compiling a declaration solves. Their origins are those of the compiled declaration.
pub(crate) fn clauses(decl: &Decl, key: DeclKey, schema: &Schema, library: &Library) -> Vec<Clause> {
    let mut compiler = Compiler::of(decl, key, schema, library);
    compiler.solved = Some(Vec::new());
    let mut clauses = compiler.declaration(decl).and(compiler.solved).unwrap_or_default();
    // The others are trials and parts, such as the description of an exception.
    if clauses.iter().any(|clause| clause.purpose != Purpose::Other) {
        clauses.retain(|clause| clause.purpose != Purpose::Other);
    }
    clauses
}

pub(crate) struct Compiler<'a> {
    pub(crate) lowerer: Lowerer<'a>,
    pub(super) schema: &'a Schema,
    pub(super) library: &'a Library,
    /// None for text that is in no file.
    decl: Option<&'a Decl>,
    /// Where a fault of the whole declaration is shown.
    pub(super) title: Anchor,
    /// Whether what is solved is only a part of other declarations, as a template is.
    pub(super) is_part: bool,
    size: usize,
    /// The clauses so far, if they are wanted.
    solved: Option<Vec<Clause>>,
}

impl<'a> Compiler<'a> {
    pub(crate) fn of(decl: &'a Decl, key: DeclKey, schema: &'a Schema, library: &'a Library) -> Self {
        let title = match &decl.kind {
            DeclKind::Entry(entry) => entry.forms.first().map_or(decl.keyword, |form| form.span),
            DeclKind::Rule(rule) | DeclKind::Principle(rule) => rule.name.span,
            DeclKind::LexicalRule(rule) => rule.name.span,
            DeclKind::Constraint(constraint) => constraint.condition.span,
            DeclKind::Type(ty) => ty.name.span,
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
        use DeclarationKind::{Constraint, Principle, Relation, Template, Type};
        let is_part = matches!(kind, Template | Relation | Constraint | Type | Principle);
        Compiler { lowerer, schema, library, decl, title, is_part, size: 0, solved: None }
    }

    fn declaration(&mut self, decl: &'a Decl) -> Option<Compiled> {
        let mut compiled = Compiled::default();
        match &decl.kind {
            DeclKind::Entry(entry) => compiled.entries = self.entry(entry)?,
            DeclKind::Rule(rule) => (compiled.rules, compiled.inferred_head) = self.rule(rule)?,
            DeclKind::Principle(principle) => {
                self.principle(principle)?;
                let scope = self.lowerer.default_scope.as_ref();
                compiled.leading_type =
                    scope.and_then(|scope| scope.pattern.root_type(self.schema.signature()));
            }
            DeclKind::Constraint(constraint) => {
                compiled.constraint = Some(Box::new(self.constraint(constraint)?))
            }
            DeclKind::Type(ty) => compiled.constraint = Some(Box::new(self.narrowing(ty)?)),
            DeclKind::LexicalRule(rule) => compiled.lexical_rule = Some(Arc::new(self.lexical_rule(rule)?)),
            DeclKind::Spelling(spelling) => {
                compiled.spelling = Some(Arc::new(self.spelling(&spelling.changes)?))
            }
            DeclKind::Template(template) => drop(self.template(template)?),
            DeclKind::Relation(relation) => {
                let roots = relation.args.iter().map(|argument| self.lowerer.value(argument)).collect();
                self.lowerer.goals(&relation.goals);
                compiled.clauses =
                    self.structures(roots, Purpose::Other)?.into_iter().map(Arc::new).collect();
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
        compiled.meaning_features = std::mem::take(&mut self.lowerer.meaning_features);
        self.check_bags(&compiled);
        Some(compiled)
    }

    /// A rule that does not keep a bag stays in the grammar, since parsing with it is sound.
    fn check_bags(&mut self, compiled: &Compiled) {
        let theory = self.library.theory(self.schema);
        for path in &self.schema.paths.bags {
            let rewrites = compiled.lexical_rule.iter().flat_map(|rule| rule.rewrites());
            let of_rules = compiled.rules.iter().filter_map(|rule| bags::check_rule(theory, path, rule));
            let mut mistakes =
                of_rules.chain(rewrites.filter_map(|it| bags::check_rewrite(theory, path, it)));
            if let Some((mistake, mut origins)) = mistakes.next() {
                origins.splice(0..0, self.lowerer.bag_mentions.iter().copied());
                self.lowerer.faults.push(Fault::BagNotKept {
                    title: self.title,
                    path: path.clone(),
                    mistake,
                    origins,
                });
            }
        }
    }

    /// Solves the statements that have been lowered, and gives their alternatives.
    pub(super) fn solve(&mut self, roots: Vec<Variable>, purpose: Purpose) -> Option<Vec<Alternative>> {
        let clause = self.lowerer.clause(roots, purpose)?;
        self.solved.iter_mut().for_each(|solved| solved.push(clause.clone()));
        let (library, signature) = (self.library, self.schema.signature());
        let mut theory = Theory { signature, relations: &library.compiled, constraints: &[], defaults: &[] };
        // The constraints hold of a part only once it is used, and may call relations themselves.
        if !self.is_part {
            theory = library.theory(self.schema);
            self.lowerer.dependencies |= Dependencies::CONSTRAINTS;
        }
        let mut solved = clause.solve_under(theory);
        // A contradiction among the constraints is reported at its type. Only another clash is reported here.
        if let (Err(Unsolved::Inconsistent { .. }), Some(sound), false) =
            (&solved, &library.sound_constraints, self.is_part)
        {
            solved = Err(clause.solve_under(sound.theory(theory)).err()?);
        }
        let fault = match solved {
            Ok(alternatives) => {
                self.size += alternatives.iter().map(|each| each.structure.size()).sum::<usize>();
                return Some(alternatives);
            }
            // A template that it uses lacks an alternative, which might have held. Only that template is reported.
            Err(Unsolved::Inconsistent { .. }) if self.lowerer.is_partial => return None,
            Err(Unsolved::Inconsistent { origin, clash }) => {
                let has_alternatives =
                    clause.statements.iter().any(|(c, _)| matches!(c, Statement::Either(_)));
                let (title, is_pattern) = (self.title, false);
                Fault::Inconsistent(Box::new(Inconsistency {
                    title,
                    origin,
                    clash,
                    is_pattern,
                    has_alternatives,
                }))
            }
            Err(Unsolved::CompetingDefaults(defaults)) => {
                Fault::CompetingDefaults { title: self.title, defaults }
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

    pub(super) fn structures(&mut self, roots: Vec<Variable>, purpose: Purpose) -> Option<Vec<Structure>> {
        Some(self.solve(roots, purpose)?.into_iter().map(|alternative| alternative.structure).collect())
    }

    fn entry(&mut self, entry: &'a ast::Entry) -> Option<Vec<Arc<Entry>>> {
        let marker = entry.marker.as_ref().map(|name| self.schema.signature().symbol(&name.text));
        let (exceptions, weight) = (self.exceptions(&entry.exceptions)?, weight_of(&entry.weight));
        // All spoken forms share their structures, and so do all silent ones.
        let mut solved: [Option<Vec<_>>; 2] = [None, None];
        let mut entries = Vec::with_capacity(entry.forms.len());
        for form in &entry.forms {
            let is_silent = form.words.is_empty() && !entry.is_stem;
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
                Arc::new(Entry {
                    name: None,
                    form: form.text(),
                    literals,
                    marker,
                    structure: structure.clone(),
                    is_stem: entry.is_stem,
                    exceptions: exceptions.clone(),
                    weight,
                    origin,
                })
            }));
        }
        self.check_exceptions(&entry.exceptions, &entries);
        Some(entries)
    }

    fn entry_alternatives(&mut self, entry: &'a ast::Entry, form: &Literal) -> Option<Vec<Alternative>> {
        let lowerer = &mut self.lowerer;
        let (sign, own_form) = (lowerer.fresh(), lowerer.fresh());
        lowerer.set_entry(sign, form.words.is_empty() && !entry.is_stem);
        lowerer.emit(Statement::Sign(sign), entry.desc.span);
        lowerer.words(None, form.span, own_form);
        lowerer.describe(&entry.desc, sign);
        lowerer.goals(&entry.goals);
        // A stem gets its `phon` when it becomes a word.
        if !entry.is_stem {
            lowerer.emit(Statement::DefaultPhon(sign, vec![own_form]), form.span);
        }
        self.solve(vec![sign], Purpose::Sign)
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
        self.structures(roots, Purpose::Other)
    }

    pub(crate) fn start(&mut self, desc: &'a Desc, goals: &'a [Goal]) -> Option<Vec<Start>> {
        let sign = self.lowerer.sign(desc);
        self.lowerer.goals(goals);
        let origin = self.lowerer.origin(desc.span);
        let start = |structure| Start { structure: Arc::new(structure), origin };
        Some(self.structures(vec![sign], Purpose::Other)?.into_iter().map(start).collect())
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
            self.lowerer.emit(Statement::Feature(bearer, feature, meaning), desc.span);
        }
        self.lowerer.describe(desc, meaning);
        self.structures(vec![meaning], Purpose::Meaning)
    }

    pub(crate) fn one_meaning(&mut self, desc: &'a Desc) -> Option<Structure> {
        self.lowerer.has_named_indices = !self.schema.paths.bags.is_empty();
        let mut meanings = self.meanings(desc)?;
        if meanings.len() > 1 {
            self.lowerer.fail(Fault::SeveralMeanings(self.title.key.at(desc.span)));
            return None;
        }
        meanings.pop()
    }
}

pub(super) fn words_of(literal: &Literal) -> Vec<String> {
    literal.words.iter().map(|word| word.text.clone()).collect()
}

pub(super) fn weight_of(weight: &Option<Box<ast::Weight>>) -> f64 {
    weight.as_ref().map_or(1.0, |weight| weight.value())
}
