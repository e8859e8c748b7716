//! Descriptions, and the templates in them.

use vorfeld_engine::{Statement, Type, Variable};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{DeclKind, Desc, DescKind, Field, Literal, Name, Op, Template};

use super::pattern::Argument;
use super::{Lowerer, Mention, Scope};
use crate::compile::{Dependencies, Expected, Fault, Malformation};
use crate::source::{DeclHandle, DeclKey, DeclarationKind};

impl<'a> Lowerer<'a> {
    /// Adds the statements under which `value` fits the description.
    pub(crate) fn describe(&mut self, desc: &'a Desc, value: Variable) {
        if self.spend() {
            self.nested(|this| match &desc.kind {
                DescKind::Chain(Op::And, parts) => this.conjunction(parts, value),
                DescKind::Chain(Op::Or, options) => this.disjunction(options, desc.span, value),
                DescKind::Chain(op, operands) => this.operator(*op, operands, desc.span, value),
                DescKind::Structure(fields) => this.structure(fields, desc.span, value),
                DescKind::Template(name, arguments) => this.expand(name, arguments, desc.span, value),
                DescKind::List(parts) | DescKind::Term(_, parts) => this.compound(desc, parts, value),
                DescKind::Compact(sign) => this.compound(desc, std::slice::from_ref(sign), value),
                DescKind::Lambda(parts) => this.lambda(parts, desc.span, value),
                DescKind::Apply(parts) => this.application(parts, desc.span, value),
                DescKind::Not(ty) => this.negation(desc, ty, value),
                DescKind::Members(_) => this.malformed(desc.span, Malformation::MembersOutOfPlace),
                _ => this.leaf(desc, value),
            });
        }
    }

    /// A value that fits the description.
    pub(crate) fn value(&mut self, desc: &'a Desc) -> Variable {
        let value = self.slot(desc);
        self.fill(desc, value);
        value
    }

    /// The variable for a description that [`Self::fill`] lowers later. A value is attached to its feature
    /// before it is described, so that the message for a clash inside it can give the path.
    pub(super) fn slot(&mut self, desc: &'a Desc) -> Variable {
        match &desc.kind {
            DescKind::Variable(name, path) if path.is_empty() => self.variable(name),
            _ => self.fresh(),
        }
    }

    pub(super) fn fill(&mut self, desc: &'a Desc, slot: Variable) {
        match &desc.kind {
            DescKind::Variable(_, path) if path.is_empty() => drop(self.spend()),
            _ => self.describe(desc, slot),
        }
    }

    pub(super) fn slots(&mut self, descs: &'a [Desc]) -> Vec<Variable> {
        descs.iter().map(|desc| self.slot(desc)).collect()
    }

    pub(super) fn fill_all(&mut self, descs: &'a [Desc], slots: &[Variable]) {
        for (desc, &slot) in descs.iter().zip(slots) {
            self.fill(desc, slot);
        }
    }

    pub(crate) fn variable(&mut self, name: &'a Name) -> Variable {
        let unused = self.variables;
        let known = if name.text == "_" {
            unused
        } else {
            *self.named.entry((self.scope, &name.text)).or_insert(unused)
        };
        if known == unused { self.fresh() } else { known }
    }

    fn leaf(&mut self, desc: &'a Desc, value: Variable) {
        let signature = self.schema.signature();
        let atom = |name: &Name| Statement::Term(value, signature.symbol(&name.text), Vec::new());
        match &desc.kind {
            DescKind::Variable(name, path) => {
                let variable = self.variable(name);
                if path.is_empty() {
                    self.emit(Statement::Equal(value, variable), desc.span);
                } else {
                    // Reading a path from a variable writes nothing at that path.
                    self.on_side(None, |this| this.path(variable, path, value));
                }
            }
            DescKind::Name(name) => {
                let (statement, mention) = match self.schema.vocabulary.type_id(&name.text) {
                    Some(ty) => (Statement::Type(value, ty), Mention::BareType(&name.text)),
                    None => (atom(name), Mention::Atom(&name.text)),
                };
                let origin = self.emit(statement, name.span);
                self.mention(mention, value, origin);
            }
            DescKind::Atom(name) => drop(self.emit(atom(name), desc.span)),
            DescKind::Bool(sign) => drop(self.emit(Statement::Type(value, boolean(*sign)), desc.span)),
            DescKind::Words(literal) if literal.words.is_empty() => {
                self.emit(Statement::Silence(value), desc.span);
            }
            DescKind::Words(literal) => self.words(Some(literal), desc.span, value),
            DescKind::OwnForm => self.words(None, desc.span, value),
            _ => self.has_failed = true,
        }
    }

    /// Lowers words in quotes, or `self` if there is no literal.
    pub(crate) fn words(&mut self, literal: Option<&'a Literal>, span: Span, value: Variable) {
        let (label, is_silent) = self.entry;
        if !self.kind.is_entry()
            && !matches!(self.kind, DeclarationKind::Template | DeclarationKind::LexicalRule)
        {
            let origin = self.origin(span);
            let (site, words) = (self.origins.site(origin), literal.map(Literal::text));
            self.fail(Fault::WordsOutsideEntry { site, words, kind: self.kind });
        } else if let Some(literal) = literal {
            self.literals.push(literal);
            let origin =
                self.emit(Statement::Words { value, literal: self.literals.len() as u32, label }, span);
            self.mention(Mention::Literal(literal), value, origin);
        } else if let Some(own_form) = self.own_form {
            self.emit(Statement::Equal(value, own_form), span);
        } else if is_silent {
            self.emit(Statement::Silence(value), span);
        } else {
            self.emit(Statement::Words { value, literal: 0, label }, span);
        }
    }

    /// Adds the statements under which `value` is at the end of a path from `bearer`.
    pub(super) fn path(&mut self, mut bearer: Variable, path: &'a [Name], value: Variable) {
        for (index, name) in path.iter().enumerate() {
            let next = if index + 1 == path.len() { value } else { self.fresh() };
            if let Some(feature) = self.schema.vocabulary.feature_id(&name.text) {
                self.emit(Statement::Feature(bearer, feature, next), name.span);
            } else {
                let origin = self.origin(name.span);
                self.mention(Mention::UnknownFeature(&name.text), bearer, origin);
            }
            self.spend();
            bearer = next;
        }
    }

    fn structure(&mut self, fields: &'a [Field], span: Span, value: Variable) {
        if fields.is_empty() {
            self.emit(Statement::Sign(value), span);
        }
        for field in fields {
            if let DescKind::Default(desc) = &field.value.kind {
                self.default(field, desc, value);
                continue;
            }
            let slot = self.slot(&field.value);
            self.path(value, &field.path.features, slot);
            self.fill(&field.value, slot);
        }
    }

    /// A list, a term or a compaction.
    fn compound(&mut self, desc: &'a Desc, parts: &'a [Desc], value: Variable) {
        let slots = self.slots(parts);
        let statement = match &desc.kind {
            DescKind::Term(name, _) => {
                Statement::Term(value, self.schema.signature().symbol(&name.text), slots.clone())
            }
            DescKind::Compact(_) => Statement::Compact(value, slots[0]),
            _ => Statement::List(value, slots.clone()),
        };
        self.emit(statement, desc.span);
        self.fill_all(parts, &slots);
    }

    /// `!t`. The place then narrows it to the types that it allows.
    fn negation(&mut self, desc: &'a Desc, negated: &'a Desc, value: Variable) {
        if let Some(ty) = self.as_type(desc) {
            self.emit(Statement::Type(value, ty), desc.span);
        } else if self.as_type(negated).is_some() {
            self.malformed(desc.span, Malformation::NegationOfAll);
        } else if let Some(Argument::Open) = self.argument(negated) {
            // The parameter of a template that is compiled alone.
        } else if let Some(Argument::Given(scope, given)) = self.argument(negated) {
            match self.in_scope(scope, |this| this.as_type(given)).and_then(|ty| self.complement(ty)) {
                Some(ty) => drop(self.emit(Statement::Type(value, ty), desc.span)),
                None => {
                    self.in_scope(scope, |this| this.malformed(given.span, Malformation::NegationOfNoType))
                }
            }
        } else if let DescKind::Name(name) = &negated.kind {
            let origin = self.origin(name.span);
            let site = self.origins.site(origin);
            self.fail(Fault::UnknownType { site, name: name.text.clone(), expected: Expected::Type });
        } else {
            self.malformed(desc.span, Malformation::NegationOfNoType);
        }
    }

    fn complement(&mut self, ty: Type) -> Option<Type> {
        let signature = self.schema.signature();
        let all =
            if signature.is_subtype(ty, signature.boolean()) { signature.boolean() } else { signature.top() };
        self.sets.push(all);
        signature.without(all, ty)
    }

    fn union(&mut self, types: Vec<Type>) -> Option<Type> {
        self.schema.signature().union(types).inspect(|&union| self.sets.push(union))
    }

    /// The type that a description begins with, perhaps after a variable or inside a template.
    pub(crate) fn leading_type(&mut self, desc: &'a Desc) -> Option<Type> {
        let first = first_conjunct(desc);
        self.as_type(first).or_else(|| {
            let DescKind::Template(name, _) = &first.kind else { return None };
            let [(_, only)] = templates(&self.library.templates.get(&name.text)?.1.usable)[..] else {
                return None;
            };
            self.spend().then(|| self.nested(|this| this.leading_type(&only.body)))?
        })
    }

    fn conjunction(&mut self, parts: &'a [Desc], value: Variable) {
        for part in parts {
            self.describe(part, value);
        }
    }

    /// `|` groups to the left, so the types at the start of a chain make one value.
    fn disjunction(&mut self, options: &'a [Desc], span: Span, value: Variable) {
        let types: Vec<Type> = options.iter().map_while(|option| self.as_type(option)).collect();
        let united = if types.len() > 1 { types.len() - 1 } else { 0 };
        let union = if united > 0 { self.union(types) } else { None };
        self.either(span, options.len() - united, |this, index| match union {
            Some(union) if index == 0 => {
                this.emit(Statement::Type(value, union), options[0].span.to(options[united].span));
            }
            _ => this.describe(&options[index + united], value),
        });
    }

    /// The type that a description amounts to, if it holds nothing but types.
    pub(super) fn as_type(&mut self, desc: &'a Desc) -> Option<Type> {
        let signature = self.schema.signature();
        if !self.spend() {
            return None;
        }
        self.nested(|this| match &desc.kind {
            DescKind::Name(name) => this.schema.vocabulary.type_id(&name.text),
            DescKind::Bool(sign) => Some(boolean(*sign)),
            DescKind::Not(ty) => this.as_type(ty).and_then(|ty| this.complement(ty)),
            DescKind::Chain(op @ (Op::Or | Op::And), parts) => {
                let types: Vec<Type> = parts.iter().map(|part| this.as_type(part)).collect::<Option<_>>()?;
                match op {
                    Op::Or => this.union(types),
                    _ => types.iter().try_fold(types[0], |all, &next| signature.meet(all, next)),
                }
            }
            DescKind::Template(name, arguments) if arguments.is_empty() => {
                this.dependencies |= Dependencies::template(&name.text);
                let (_, definition) = this
                    .library
                    .templates
                    .get(&name.text)
                    .filter(|(_, definition)| !definition.is_partial)?;
                let [(_, only)] = templates(&definition.usable)[..] else { return None };
                (only.params.is_empty() && only.goals.is_empty()).then(|| this.as_type(&only.body))?
            }
            _ => None,
        })
    }

    /// The alternatives of a template. There are none if it is unknown, misused or faulty.
    pub(super) fn alternatives(&mut self, name: &Name, arguments: usize) -> Vec<(DeclKey, &'a Template)> {
        self.dependencies |= Dependencies::template(&name.text);
        let anchor = self.scopes[self.scope].key.at(name.span);
        let Some((_, definition)) = self.library.templates.get(&name.text) else {
            self.fail(Fault::UnknownTemplate { at: anchor, name: name.text.clone(), arguments });
            return Vec::new();
        };
        self.is_partial |= definition.is_partial;
        if !definition.left_out.first().is_some_and(|key| self.missing_templates.contains(key)) {
            self.missing_templates.extend(&definition.left_out);
        }
        match definition.arity {
            Some((wanted, _)) if wanted == arguments && !definition.usable.is_empty() => {
                return templates(&definition.usable);
            }
            Some(wanted) if !definition.admits(arguments) => self.fail(Fault::TemplateArity {
                at: anchor,
                name: name.text.clone(),
                given: arguments,
                wanted,
            }),
            _ => self.has_failed = true,
        }
        Vec::new()
    }

    /// Opens the scope of one use of a template.
    pub(super) fn enter(
        &mut self,
        (key, template): (DeclKey, &'a Template),
        arguments: &'a [Desc],
        span: Span,
    ) -> usize {
        let used_at = Some(self.origin(span));
        self.scopes.push(Scope { key, used_at, parameters: &template.params, arguments, caller: self.scope });
        self.scopes.len() - 1
    }

    fn expand(&mut self, name: &'a Name, arguments: &'a [Desc], span: Span, value: Variable) {
        let alternatives = self.alternatives(name, arguments.len());
        let slots = self.slots(arguments);
        self.either(span, alternatives.len(), |this, index| {
            let template = alternatives[index].1;
            let scope = this.enter(alternatives[index], arguments, span);
            this.in_scope(scope, |this| {
                this.bind(&template.params, &slots);
                this.describe(&template.body, value);
                this.goals(&template.goals);
            });
        });
        self.fill_all(arguments, &slots);
    }

    fn bind(&mut self, parameters: &'a [Name], slots: &[Variable]) {
        for (parameter, &slot) in parameters.iter().zip(slots).filter(|(parameter, _)| parameter.text != "_")
        {
            let bound = *self.named.entry((self.scope, &parameter.text)).or_insert(slot);
            if bound != slot {
                self.emit(Statement::Equal(bound, slot), parameter.span);
            }
        }
    }
}

/// The first part of `A & B` or `A [f: v]` that is not just a variable.
pub(crate) fn first_conjunct(desc: &Desc) -> &Desc {
    let DescKind::Chain(Op::And, parts) = &desc.kind else { return desc };
    parts.iter().map(first_conjunct).find(|part| !matches!(part.kind, DescKind::Variable(..))).unwrap_or(desc)
}

fn boolean(sign: bool) -> Type {
    if sign { Type::PLUS } else { Type::MINUS }
}

fn templates(declarations: &[DeclHandle]) -> Vec<(DeclKey, &Template)> {
    let mut templates = Vec::with_capacity(declarations.len());
    for handle in declarations {
        if let DeclKind::Template(template) = &handle.ast().kind {
            templates.push((handle.key, template));
        }
    }
    templates
}
