//! The descriptions in `order` and `count` and the conditions of constraints, which hold only types and paths.

use std::collections::BTreeMap;

use vorfeld_engine::{Clause, Feature, Origin, Pattern, Statement, Type, Unsolved, ValueType};
use vorfeld_syntax::ast::{Desc, DescKind, Field, Op};

use super::Lowerer;
use crate::compile::{Expected, Fault, Inconsistency};

/// A path, the type that is asked for there, and where that is written.
type Condition = (Vec<Feature>, Type, Origin);

/// A label fits if it meets all the conditions in one of these lists.
type Alternatives = Vec<Vec<Condition>>;

/// What a template's parameter stands for.
pub(super) enum Argument<'a> {
    /// A description, and the scope in which it is written.
    Given(usize, &'a Desc),
    /// The template is being compiled alone.
    Open,
}

impl<'a> Lowerer<'a> {
    /// The result is sorted, so that two patterns are equal even if they name their features in another order.
    pub(crate) fn pattern(&mut self, desc: &'a Desc) -> Option<Pattern> {
        let mut failure = None;
        let mut alternatives = Vec::new();
        for conditions in self.conditions(desc, &[])? {
            match self.clause_for(&conditions).solve(self.schema.signature(), &[]) {
                Ok(_) => alternatives.push(self.merge(conditions)),
                Err(unsolved) => failure = failure.or(Some(unsolved)),
            }
        }
        if let (true, Some(Unsolved::Inconsistent { origin, clash })) = (alternatives.is_empty(), failure) {
            let (title, is_pattern, has_alternatives) = (self.scopes[0].key.at(self.title), true, false);
            self.fail(Fault::Inconsistent(Box::new(Inconsistency {
                title,
                origin,
                clash,
                is_pattern,
                has_alternatives,
            })));
        }
        alternatives.sort_unstable();
        alternatives.dedup();
        self.has_failed |= alternatives.is_empty();
        let pattern = Pattern { alternatives };
        self.sets
            .extend(pattern.root_type(self.schema.signature()).filter(|_| pattern.alternatives.len() > 1));
        Some(pattern)
    }

    fn clause_for(&self, conditions: &[Condition]) -> Clause {
        let mut clause = Clause { variables: 1, roots: vec![0], ..Clause::default() };
        for (path, ty, origin) in conditions {
            let mut bearer = 0;
            for &feature in path {
                clause.statements.push((Statement::Feature(bearer, feature, clause.variables), *origin));
                bearer = clause.variables;
                clause.variables += 1;
            }
            clause.statements.push((Statement::Type(bearer, *ty), *origin));
        }
        clause
    }

    fn merge(&self, conditions: Vec<Condition>) -> Vec<(Vec<Feature>, Type)> {
        let mut merged = BTreeMap::new();
        for (path, ty, _) in conditions {
            let known = merged.entry(path).or_insert(ty);
            *known = self.schema.signature().meet(*known, ty).unwrap_or(ty);
        }
        merged.into_iter().collect()
    }

    /// What a description stands for, if it is a parameter of the template that is being expanded.
    pub(super) fn argument(&self, desc: &Desc) -> Option<Argument<'a>> {
        let DescKind::Variable(name, path) = &desc.kind else { return None };
        let scope = &self.scopes[self.scope];
        let position = scope.parameters.iter().position(|parameter| parameter.text == name.text);
        let argument = scope.arguments.get(position.filter(|_| path.is_empty() && name.text != "_")?);
        Some(argument.map_or(Argument::Open, |argument| Argument::Given(scope.caller, argument)))
    }

    fn conditions(&mut self, desc: &'a Desc, path: &[Feature]) -> Option<Alternatives> {
        if let Some(ty) = self.as_type(desc) {
            return Some(vec![vec![(path.to_vec(), ty, self.origin(desc.span))]]);
        }
        self.spend().then_some(())?;
        self.nested(|this| match (&desc.kind, this.argument(desc)) {
            (_, Some(Argument::Given(scope, given))) => {
                this.in_scope(scope, |this| this.conditions(given, path))
            }
            (_, Some(Argument::Open)) => Some(vec![Vec::new()]),
            (DescKind::Variable(name, rest), _) if name.text == "_" && rest.is_empty() => {
                Some(vec![Vec::new()])
            }
            (DescKind::Chain(Op::Or, options), _) => {
                let options: Vec<_> = options.iter().map(|option| this.conditions(option, path)).collect();
                Some(options.into_iter().collect::<Option<Vec<_>>>()?.concat())
            }
            (DescKind::Chain(Op::And, parts), _) => {
                let parts = parts.iter().map(|part| this.conditions(part, path)).collect();
                this.product(parts)
            }
            (DescKind::Structure(fields), _) => {
                let parts = fields.iter().map(|field| this.field_conditions(field, path)).collect();
                this.product(parts)
            }
            (DescKind::Template(name, arguments), _) => {
                let mut all = Vec::new();
                for alternative in this.alternatives(name, arguments.len()) {
                    if !alternative.1.goals.is_empty() {
                        return this.refuse(desc, path);
                    }
                    let scope = this.enter(alternative, arguments, desc.span);
                    all.extend(this.in_scope(scope, |this| this.conditions(&alternative.1.body, path))?);
                }
                Some(all)
            }
            _ => this.refuse(desc, path),
        })
    }

    fn field_conditions(&mut self, field: &'a Field, path: &[Feature]) -> Option<Alternatives> {
        let mut path = path.to_vec();
        for name in &field.path.features {
            let Some(feature) = self.schema.vocabulary.feature_id(&name.text) else {
                let anchor = self.scopes[self.scope].key.at(name.span);
                let bearer = path.last().copied().map(Expected::ValueOf);
                self.fail(Fault::UnknownFeature { at: anchor, name: name.text.clone(), bearer });
                return None;
            };
            path.push(feature);
        }
        let mut alternatives = self.conditions(&field.value, &path)?;
        // A feature with no value given still asks for a type that has it.
        let feature = path.pop()?;
        let bearer = (path, self.schema.signature().bearers(feature), self.origin(field.path.span));
        alternatives
            .iter_mut()
            .filter(|conditions| conditions.is_empty())
            .for_each(|c| c.push(bearer.clone()));
        Some(alternatives)
    }

    fn product(&mut self, parts: Vec<Option<Alternatives>>) -> Option<Alternatives> {
        let mut all = vec![Vec::new()];
        for part in parts {
            let (earlier, part) = (std::mem::take(&mut all), part?);
            for (left, right) in earlier.iter().flat_map(|left| part.iter().map(move |right| (left, right))) {
                let both = [&left[..], &right[..]].concat();
                (0..=both.len()).all(|_| self.spend()).then_some(())?;
                all.push(both);
            }
        }
        Some(all)
    }

    fn refuse(&mut self, desc: &Desc, path: &[Feature]) -> Option<Alternatives> {
        let origin = self.origin(desc.span);
        let site = self.origins.site(origin);
        let takes_atoms = |&feature: &Feature| self.schema.signature().value_type(feature) == ValueType::Any;
        self.fail(match &desc.kind {
            DescKind::Name(name) if !path.last().is_some_and(takes_atoms) => {
                let expected =
                    path.last().map_or(Expected::Sign(None), |&feature| Expected::ValueOf(feature));
                Fault::UnknownType { site, name: name.text.clone(), expected }
            }
            DescKind::Name(name) => {
                Fault::UnknownType { site, name: name.text.clone(), expected: Expected::Type }
            }
            _ => Fault::NotAPattern(site),
        });
        None
    }
}
