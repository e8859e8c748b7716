//! Descriptions, and the templates in them.

use vorfeld_engine::{Constraint, Type, Variable};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{DeclKind, Desc, DescKind, Field, Literal, Name, Op, Template};

use super::{Lowerer, Mention, Scope};
use crate::compile::{Dependencies, Fault};
use crate::source::{DeclHandle, DeclKey, DeclarationKind};

impl<'a> Lowerer<'a> {
    /// Adds the constraints under which `value` fits the description.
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
    fn slot(&mut self, desc: &'a Desc) -> Variable {
        match &desc.kind {
            DescKind::Variable(name, path) if path.is_empty() => self.variable(name),
            _ => self.fresh(),
        }
    }

    fn fill(&mut self, desc: &'a Desc, slot: Variable) {
        match &desc.kind {
            DescKind::Variable(_, path) if path.is_empty() => drop(self.spend()),
            _ => self.describe(desc, slot),
        }
    }

    fn slots(&mut self, descs: &'a [Desc]) -> Vec<Variable> {
        descs.iter().map(|desc| self.slot(desc)).collect()
    }

    fn fill_all(&mut self, descs: &'a [Desc], slots: &[Variable]) {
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
        let atom = |name: &Name| Constraint::Term(value, signature.symbol(&name.text), Vec::new());
        match &desc.kind {
            DescKind::Variable(name, path) => {
                let variable = self.variable(name);
                if path.is_empty() {
                    self.emit(Constraint::Equal(value, variable), desc.span);
                } else {
                    self.path(variable, path, value);
                }
            }
            DescKind::Name(name) => {
                let (constraint, mention) = match self.schema.vocabulary.type_id(&name.text) {
                    Some(ty) => (Constraint::Type(value, ty), Mention::BareType(&name.text)),
                    None => (atom(name), Mention::Atom(&name.text)),
                };
                let origin = self.emit(constraint, name.span);
                self.mention(mention, value, origin);
            }
            DescKind::Atom(name) => drop(self.emit(atom(name), desc.span)),
            DescKind::Bool(sign) => drop(self.emit(Constraint::Type(value, boolean(*sign)), desc.span)),
            DescKind::Words(literal) if literal.words.is_empty() => {
                self.emit(Constraint::Silence(value), desc.span);
            }
            DescKind::Words(literal) => self.words(Some(literal), desc.span, value),
            DescKind::OwnForm => self.words(None, desc.span, value),
            _ => self.has_failed = true,
        }
    }

    /// Lowers words in quotes, or `self` if there is no literal.
    pub(crate) fn words(&mut self, literal: Option<&'a Literal>, span: Span, value: Variable) {
        let (label, is_silent) = self.entry;
        if !self.kind.is_entry() && self.kind != DeclarationKind::Template {
            let origin = self.origin(span);
            let (site, words) = (self.origins.site(origin), literal.map(Literal::text));
            self.fail(Fault::WordsOutsideEntry { site, words, kind: self.kind });
        } else if let Some(literal) = literal {
            self.literals.push(literal);
            let origin =
                self.emit(Constraint::Words { value, literal: self.literals.len() as u32, label }, span);
            self.mention(Mention::Literal(literal), value, origin);
        } else if is_silent {
            self.emit(Constraint::Silence(value), span);
        } else {
            self.emit(Constraint::Words { value, literal: 0, label }, span);
        }
    }

    /// Adds the constraints under which `value` is at the end of a path from `bearer`.
    fn path(&mut self, mut bearer: Variable, path: &'a [Name], value: Variable) {
        for (index, name) in path.iter().enumerate() {
            let next = if index + 1 == path.len() { value } else { self.fresh() };
            if let Some(feature) = self.schema.vocabulary.feature_id(&name.text) {
                self.emit(Constraint::Feature(bearer, feature, next), name.span);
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
            self.emit(Constraint::Sign(value), span);
        }
        for field in fields {
            let slot = self.slot(&field.value);
            self.path(value, &field.path.features, slot);
            self.fill(&field.value, slot);
        }
    }

    /// A list, a term or a compaction.
    fn compound(&mut self, desc: &'a Desc, parts: &'a [Desc], value: Variable) {
        let slots = self.slots(parts);
        let constraint = match &desc.kind {
            DescKind::Term(name, _) => {
                Constraint::Term(value, self.schema.signature().symbol(&name.text), slots.clone())
            }
            DescKind::Compact(_) => Constraint::Compact(value, slots[0]),
            _ => Constraint::List(value, slots.clone()),
        };
        self.emit(constraint, desc.span);
        self.fill_all(parts, &slots);
    }

    fn operator(&mut self, op: Op, operands: &'a [Desc], span: Span, value: Variable) {
        let slots = self.slots(operands);
        self.fill_all(operands, &slots);
        if op == Op::Concat {
            self.emit(Constraint::Join(value, slots), span);
            return;
        }
        let constraint = if op == Op::Shuffle { Constraint::Shuffle } else { Constraint::Without };
        let mut left = slots[0];
        for (index, &right) in slots.iter().enumerate().skip(1) {
            let result = if index + 1 == slots.len() { value } else { self.fresh() };
            self.emit(constraint(result, left, right), operands[0].span.to(operands[index].span));
            left = result;
        }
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
        let union = self.schema.signature().union(types).filter(|_| united > 0);
        self.either(span, options.len() - united, |this, index| match union {
            Some(union) if index == 0 => {
                this.emit(Constraint::Type(value, union), options[0].span.to(options[united].span));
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
            DescKind::Chain(op @ (Op::Or | Op::And), parts) => {
                let types: Vec<Type> = parts.iter().map(|part| this.as_type(part)).collect::<Option<_>>()?;
                match op {
                    Op::Or => signature.union(types),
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
                self.emit(Constraint::Equal(bound, slot), parameter.span);
            }
        }
    }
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
