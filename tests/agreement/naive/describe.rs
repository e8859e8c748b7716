//! Turns descriptions into values, one alternative at a time.

use std::collections::BTreeMap;

use vorfeld_syntax::ast::{self, Desc, DescKind, GoalKind, Op};

use super::choices::{Choices, each, require};
use super::goals::Wait;
use super::order::Pattern;
use super::store::{Expression, Id, Kind, Store};
use super::types::{Leaves, Sort};
use super::{Grammar, Token, Words};

/// The variables of one declaration.
pub type Scope = BTreeMap<String, Id>;

pub struct Describer<'a> {
    pub grammar: &'a Grammar,
    pub store: Store,
    pub choices: &'a mut Choices,
    /// Where literals take their words from, and which they have taken.
    pub bag: &'a [Token],
    pub words: Words,
    /// The entry, and its own form.
    pub entry: Option<(Id, Id)>,
    /// Values written where a string is expected, with their places. Whether a variable is a sign is
    /// known only when the whole declaration has been read.
    strings: Vec<(Id, Id, Sort)>,
}

impl<'a> Describer<'a> {
    pub fn new(grammar: &'a Grammar, store: Store, choices: &'a mut Choices) -> Self {
        Describer { grammar, store, choices, bag: &[], words: 0, entry: None, strings: Vec::new() }
    }

    pub fn value(&mut self, desc: &Desc, scope: &mut Scope) -> Option<Id> {
        if let Some(leaves) = self.as_type(desc) {
            return Some(self.store.typed(leaves));
        }
        match &desc.kind {
            DescKind::Chain(Op::Or, operands) => self.alternative(operands, scope),
            DescKind::Chain(op, operands) => {
                let values = self.values(operands, scope)?;
                values[1..].iter().try_fold(values[0], |left, &right| self.operate(*op, left, right))
            }
            DescKind::Structure(fields) => self.structure(fields, scope),
            DescKind::List(members) => {
                let members = self.values(members, scope)?;
                Some(self.store.list(&members, None))
            }
            DescKind::Term(functor, arguments) => {
                let arguments = self.values(arguments, scope)?;
                Some(self.store.add(Kind::Term(functor.text.as_str().into()), arguments))
            }
            DescKind::Name(name) | DescKind::Atom(name) => {
                Some(self.store.add(Kind::Term(name.text.as_str().into()), vec![]))
            }
            DescKind::Variable(name, path) => {
                let value = match name.text.as_str() {
                    "_" => self.store.unknown(),
                    name => *scope.entry(name.into()).or_insert_with(|| self.store.unknown()),
                };
                self.follow(value, path)
            }
            DescKind::Template(name, arguments) => {
                let arguments = self.values(arguments, scope)?;
                let template = self.choices.one_of(&self.grammar.templates[&name.text])?;
                let mut scope = template.params.iter().map(|name| name.text.clone()).zip(arguments).collect();
                let value = self.value(&template.body, &mut scope)?;
                self.goals(&template.goals, &mut scope)?;
                Some(value)
            }
            DescKind::Words(literal) => self.literal(literal, self.entry.map(|(entry, _)| entry)),
            DescKind::OwnForm => self.entry.map(|(_, form)| form),
            DescKind::Compact(sign) => {
                let sign = self.value(sign, scope)?;
                Some(self.store.add(Kind::String(Expression::Compact), vec![sign]))
            }
            _ => unreachable!("a type, or a syntax error"),
        }
    }

    pub fn values(&mut self, descs: &[Desc], scope: &mut Scope) -> Option<Vec<Id>> {
        descs.iter().map(|desc| self.value(desc, scope)).collect()
    }

    fn as_type(&self, desc: &Desc) -> Option<Leaves> {
        let named = &self.grammar.types.named;
        match &desc.kind {
            DescKind::Name(name) => named.get(&name.text).copied(),
            DescKind::Bool(value) => Some(named[if *value { "+" } else { "-" }]),
            DescKind::Chain(Op::Or, operands) => {
                operands.iter().try_fold(0, |all, it| Some(all | self.as_type(it)?))
            }
            DescKind::Chain(Op::And, operands) => {
                operands.iter().try_fold(!0, |all, it| Some(all & self.as_type(it)?)).filter(|&all| all != 0)
            }
            _ => None,
        }
    }

    /// `|` groups to the left, so the types at the start of a chain are one value.
    fn alternative(&mut self, operands: &[Desc], scope: &mut Scope) -> Option<Id> {
        let types: Vec<Leaves> = operands.iter().map_while(|operand| self.as_type(operand)).collect();
        let others = &operands[types.len()..];
        match others.get(self.choices.index(others.len() + usize::from(!types.is_empty()))?) {
            Some(other) => self.value(other, scope),
            None => Some(self.store.typed(types.iter().fold(0, |all, leaves| all | leaves))),
        }
    }

    fn operate(&mut self, op: Op, left: Id, right: Id) -> Option<Id> {
        match op {
            Op::And => self.store.unify(left, right).map(|()| left),
            Op::Shuffle => Some(self.store.add(Kind::String(Expression::Shuffle), vec![left, right])),
            Op::Without => Some(self.store.add(Kind::String(Expression::Without), vec![left, right])),
            Op::Concat => {
                let result = self.store.unknown();
                self.store.wait(Wait::Concat, vec![left, right, result]);
                Some(result)
            }
            Op::Or => unreachable!("a choice, not an operation"),
        }
    }

    fn structure(&mut self, fields: &[ast::Field], scope: &mut Scope) -> Option<Id> {
        let structure = self.store.unknown();
        self.store.make_sign(structure)?;
        for field in fields {
            let place = self.follow(structure, &field.path.features)?;
            let value = self.value(&field.value, scope)?;
            match &self.grammar.types.features[&field.path.features.last()?.text].value {
                sort @ (Sort::String | Sort::Phon) => self.strings.push((value, place, sort.clone())),
                _ => self.store.unify(place, value)?,
            }
        }
        Some(structure)
    }

    fn follow(&mut self, from: Id, path: &[ast::Name]) -> Option<Id> {
        path.iter().try_fold(from, |id, feature| self.store.feature(&self.grammar.types, id, &feature.text))
    }

    /// Takes each word of the literal from the bag.
    pub fn literal(&mut self, literal: &ast::Literal, label: Option<Id>) -> Option<Id> {
        let mut taken = Vec::new();
        for word in &literal.words {
            let matching = (0..self.bag.len()).filter(|&index| self.bag[index].contains(&word.text));
            let word: Words = 1 << self.choices.one_of(&Vec::from_iter(matching))?;
            require(self.words & word == 0)?;
            self.words |= word;
            taken.push(word);
        }
        Some(self.store.add(Kind::String(Expression::Literal(taken)), Vec::from_iter(label)))
    }

    pub fn goals(&mut self, goals: &[ast::Goal], scope: &mut Scope) -> Option<()> {
        goals.iter().try_for_each(|goal| self.goal(&goal.kind, scope))
    }

    fn goal(&mut self, goal: &GoalKind, scope: &mut Scope) -> Option<()> {
        match goal {
            GoalKind::Equal(left, right) => {
                let (left, right) = (self.value(left, scope)?, self.value(right, scope)?);
                self.store.unify(left, right)?;
            }
            GoalKind::Precedes(chain) => {
                let chain = self.values(chain, scope)?;
                self.store.wait(Wait::Precedes, chain);
            }
            GoalKind::Call(name, arguments) if name.text == "count" => {
                let DescKind::Name(number) = &arguments[2].kind else { panic!("`count` needs a number") };
                let string = self.value(&arguments[0], scope)?;
                let pattern = self.grammar.pattern_in(&self.store, scope, &arguments[1]);
                self.store.wait(Wait::Count(pattern, number.text.parse().unwrap()), vec![string]);
            }
            GoalKind::Call(name, arguments) => {
                let arguments = self.values(arguments, scope)?;
                match name.text.as_str() {
                    "contiguous" => self.store.wait(Wait::Contiguous, arguments),
                    name if self.grammar.recursive.contains_key(name) => {
                        self.store.wait(Wait::Call(name.into()), arguments);
                    }
                    name => self.call(name, &arguments)?,
                }
            }
            GoalKind::Incomplete(_) => unreachable!("a syntax error"),
        }
        Some(())
    }

    pub fn call(&mut self, relation: &str, arguments: &[Id]) -> Option<()> {
        let clause = self.choices.one_of(&self.grammar.relations[relation])?;
        let mut scope = Scope::new();
        let parameters = self.values(&clause.args, &mut scope)?;
        self.store.unify_all(&parameters, arguments)?;
        self.goals(&clause.goals, &mut scope)
    }

    /// Ends a declaration. Each sign or list that stands where a string is expected is replaced by its words.
    pub fn place_strings(&mut self) -> Option<()> {
        for (value, place, sort) in std::mem::take(&mut self.strings) {
            let string = self.as_string(value, &sort)?;
            self.store.unify(place, string)?;
        }
        Some(())
    }

    fn as_string(&mut self, value: Id, sort: &Sort) -> Option<Id> {
        match (self.store.kind(value), sort) {
            (Kind::Structure(..), Sort::Phon) => self.store.feature(&self.grammar.types, value, "phon"),
            (Kind::Cons, Sort::Phon) => {
                let (members, tail) = self.store.members(value);
                let strings: Option<Vec<Id>> =
                    members.iter().map(|&it| self.as_string(it, &Sort::String)).collect();
                Some(self.store.list(&strings?, Some(tail)))
            }
            (Kind::Structure(..) | Kind::Cons | Kind::Nil | Kind::Unknown(Sort::List(_)), Sort::String) => {
                Some(self.store.add(Kind::String(Expression::Members), vec![value]))
            }
            _ => Some(value),
        }
    }
}

impl Grammar {
    pub(super) fn pattern(&self, desc: &Desc) -> Pattern {
        self.pattern_in(&Store::default(), &Scope::new(), desc)
    }

    fn pattern_in(&self, store: &Store, scope: &Scope, desc: &Desc) -> Pattern {
        Pattern::new(each(|choices| {
            let mut describer = Describer::new(self, store.clone(), choices);
            let value = describer.value(desc, &mut scope.clone())?;
            Some((describer.store, value))
        }))
    }
}
