//! Turns descriptions into values, one alternative at a time.

use std::collections::BTreeMap;

use vorfeld_syntax::ast::{self, Desc, DescKind, GoalKind, Op};

use super::choices::{Choices, each, require};
use super::defaults::Default;
use super::goals::{Goal, Wait};
use super::order::Pattern;
use super::principles::repeated;
use super::said::{Said, Writes, below};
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
    /// The label of the entry's words, and its own form.
    pub entry: Option<(Id, Id)>,
    /// Values written where a string is expected, with their places. Whether a variable is a sign is
    /// known only when the whole declaration has been read.
    strings: Vec<(Id, Id, Sort)>,
    /// The entry or mother that constraints give their defaults to.
    pub own: Option<Id>,
    pub defaults: Vec<Default>,
    /// Whether the derivation is finished, so that no two values will meet any more.
    pub is_final: bool,
    /// What the description that is being read writes, and what the arguments of its template do.
    said: Said,
    parameters: BTreeMap<String, Said>,
}

impl<'a> Describer<'a> {
    pub fn new(grammar: &'a Grammar, store: Store, choices: &'a mut Choices) -> Self {
        let (strings, defaults, said, parameters) = std::default::Default::default();
        Describer {
            grammar,
            store,
            choices,
            bag: &[],
            words: 0,
            entry: None,
            own: None,
            is_final: false,
            strings,
            defaults,
            said,
            parameters,
        }
    }

    pub fn describe(&mut self, value: Id, desc: &Desc, scope: &mut Scope) -> Option<()> {
        let described = self.value(desc, scope)?;
        self.store.unify(value, described)
    }

    pub fn value(&mut self, desc: &Desc, scope: &mut Scope) -> Option<Id> {
        self.value_and_said(desc, scope).map(|(value, _)| value)
    }

    /// Also gives what the description writes, which matters only in a lexical rule.
    pub fn value_and_said(&mut self, desc: &Desc, scope: &mut Scope) -> Option<(Id, Said)> {
        let outer = std::mem::take(&mut self.said);
        let value = self.part(desc, scope)?;
        Some((value, std::mem::replace(&mut self.said, outer)))
    }

    fn say(&mut self, writes: Writes) {
        if !self.grammar.lexical_rules.is_empty() {
            self.said.push((Vec::new(), writes));
        }
    }

    /// A description of the same value as the one that is being read.
    fn part(&mut self, desc: &Desc, scope: &mut Scope) -> Option<Id> {
        if let Some(leaves) = self.grammar.as_type(desc) {
            self.say(Writes::Type);
            return Some(self.store.typed(leaves));
        }
        match &desc.kind {
            DescKind::Chain(Op::Or, operands) => self.alternative(operands, scope),
            DescKind::Chain(Op::And, parts) => {
                let value = self.part(&parts[0], scope)?;
                for part in &parts[1..] {
                    let other = self.part(part, scope)?;
                    self.store.unify(value, other)?;
                }
                Some(value)
            }
            DescKind::Structure(fields) => self.structure(fields, scope),
            DescKind::Variable(name, path) => {
                let value = match name.text.as_str() {
                    "_" => self.store.unknown(),
                    name => *scope.entry(name.into()).or_insert_with(|| self.store.unknown()),
                };
                self.said.extend(
                    self.parameters
                        .get(&name.text)
                        .filter(|_| path.is_empty())
                        .into_iter()
                        .flatten()
                        .cloned(),
                );
                self.follow(value, path)
            }
            DescKind::Template(name, arguments) => {
                let arguments: Option<Vec<_>> =
                    arguments.iter().map(|it| self.value_and_said(it, scope)).collect();
                let (values, said): (Vec<Id>, Vec<Said>) = arguments?.into_iter().unzip();
                let template = self.choices.one_of(&self.grammar.templates[&name.text])?;
                let names = || template.params.iter().map(|name| name.text.clone());
                let (mut scope, outer) = (
                    names().zip(values).collect(),
                    std::mem::replace(&mut self.parameters, names().zip(said).collect()),
                );
                let value = self.part(&template.body, &mut scope)?;
                self.goals(&template.goals, &mut scope)?;
                self.parameters = outer;
                Some(value)
            }
            // Of a template's parameter.
            DescKind::Not(negated) => {
                let negated = self.value(negated, scope)?;
                let &Kind::Structure(leaves, _) = self.store.kind(negated) else { return None };
                self.say(Writes::Type);
                Some(self.store.typed(self.grammar.types.others(leaves)))
            }
            _ => {
                self.say(Writes::Whole);
                self.whole(desc, scope)
            }
        }
    }

    /// A list, a term, an atom or a string.
    fn whole(&mut self, desc: &Desc, scope: &mut Scope) -> Option<Id> {
        match &desc.kind {
            DescKind::Chain(op, operands) if operands.iter().any(|it| repeated(it).is_some()) => {
                self.repetition(*op, operands, scope)
            }
            DescKind::Chain(op, operands) => {
                let values = self.values(operands, scope)?;
                values[1..].iter().try_fold(values[0], |left, &right| self.operate(*op, left, right))
            }
            DescKind::List(members) => {
                let members = self.values(members, scope)?;
                Some(self.store.list(&members, None))
            }
            DescKind::Term(functor, arguments) => {
                let arguments = self.values(arguments, scope)?;
                Some(self.store.add(Kind::Term(functor.text.as_str().into()), arguments))
            }
            DescKind::Apply(parts) => {
                let (parts, result) = (self.values(parts, scope)?, self.store.unknown());
                self.store.wait(Wait::Apply, [parts, vec![result]].concat());
                Some(result)
            }
            DescKind::Name(name) | DescKind::Atom(name) => {
                Some(self.store.add(Kind::Term(name.text.as_str().into()), vec![]))
            }
            DescKind::Words(literal) => self.literal(literal, self.entry.map(|(entry, _)| entry)),
            DescKind::OwnForm => self.entry.map(|(_, form)| form),
            DescKind::Compact(sign) => {
                let sign = self.value(sign, scope)?;
                Some(self.store.add(Kind::String(Expression::Compact), vec![sign]))
            }
            _ => unreachable!("a lambda term, or a mistake"),
        }
    }

    pub fn values(&mut self, descs: &[Desc], scope: &mut Scope) -> Option<Vec<Id>> {
        descs.iter().map(|desc| self.value(desc, scope)).collect()
    }

    /// `|` groups to the left, so the types at the start of a chain are one value.
    fn alternative(&mut self, operands: &[Desc], scope: &mut Scope) -> Option<Id> {
        let types: Vec<Leaves> = operands.iter().map_while(|operand| self.grammar.as_type(operand)).collect();
        let others = &operands[types.len()..];
        match others.get(self.choices.index(others.len() + usize::from(!types.is_empty()))?) {
            Some(other) => self.part(other, scope),
            None => {
                self.say(Writes::Type);
                Some(self.store.typed(types.iter().fold(0, |all, leaves| all | leaves)))
            }
        }
    }

    fn operate(&mut self, op: Op, left: Id, right: Id) -> Option<Id> {
        match op {
            Op::Shuffle => Some(self.store.add(Kind::String(Expression::Shuffle), vec![left, right])),
            Op::Without => Some(self.store.add(Kind::String(Expression::Without), vec![left, right])),
            Op::Concat => {
                let result = self.store.unknown();
                self.store.wait(Wait::Concat, vec![left, right, result]);
                Some(result)
            }
            Op::Or | Op::And => unreachable!("no operation"),
        }
    }

    fn structure(&mut self, fields: &[ast::Field], scope: &mut Scope) -> Option<Id> {
        let structure = self.store.unknown();
        self.store.make_sign(structure)?;
        self.say(Writes::Structure);
        for field in fields {
            let place = self.follow(structure, &field.path.features)?;
            let (feature, mut said) = (field.path.features.last()?, Said::new());
            if let DescKind::Default(desc) = &field.value.kind {
                self.put_off(place, feature, desc, scope);
            } else {
                let value;
                (value, said) = self.value_and_said(&field.value, scope)?;
                self.put(place, &feature.text, value)?;
            }
            if !self.grammar.lexical_rules.is_empty() {
                let path = Vec::from_iter(field.path.features.iter().map(|name| name.text.clone()));
                self.said.extend((1..path.len()).map(|length| (path[..length].to_vec(), Writes::Structure)));
                self.said.extend(below(&path, said));
            }
        }
        Some(structure)
    }

    /// Gives a feature its value.
    pub fn put(&mut self, place: Id, feature: &str, value: Id) -> Option<()> {
        match &self.grammar.types.features[feature].value {
            sort @ (Sort::String | Sort::Phon) => self.strings.push((value, place, sort.clone())),
            _ => self.store.unify(place, value)?,
        }
        Some(())
    }

    /// Unless something gives a sign its `phon`, that is the one of a single part, or the parts in a row.
    pub fn default_phon(&mut self, sign: Id, parts: &[Id]) -> Option<()> {
        let (store, types) = (&mut self.store, &self.grammar.types);
        let place = store.feature(types, sign, "phon")?;
        let is_result = |goal: &Goal| {
            matches!(goal.wait, Wait::Concat | Wait::Repeat(..))
                && store.find(goal.arguments[2]) == store.find(place)
        };
        let is_handed_on = |&part: &Id| store.given(part, "phon") == Some(store.find(place));
        if !matches!(store.kind(place), Kind::Unknown(_))
            || store.goals.iter().any(is_result)
            || parts.iter().any(is_handed_on)
        {
            return Some(());
        }
        let phon = match parts {
            &[only] if matches!(store.kind(only), Kind::Structure(..)) => {
                store.feature(types, only, "phon")?
            }
            _ => parts
                .iter()
                .copied()
                .reduce(|a, b| store.add(Kind::String(Expression::Concat), vec![a, b]))?,
        };
        store.unify(place, phon)?;
        self.settle()
    }

    fn follow(&mut self, from: Id, path: &[ast::Name]) -> Option<Id> {
        path.iter().try_fold(from, |id, feature| self.store.feature(&self.grammar.types, id, &feature.text))
    }

    /// Takes each word of the literal from the bag.
    pub fn literal(&mut self, literal: &ast::Literal, label: Option<Id>) -> Option<Id> {
        self.take_words(literal.words.iter().map(|word| &*word.text), label)
    }

    pub fn take_words<'w>(&mut self, words: impl Iterator<Item = &'w str>, label: Option<Id>) -> Option<Id> {
        let mut taken = Vec::new();
        for word in words {
            let matching = (0..self.bag.len()).filter(|&index| self.bag[index].iter().any(|it| it == word));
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
    pub(super) fn as_type(&self, desc: &Desc) -> Option<Leaves> {
        let named = &self.types.named;
        match &desc.kind {
            DescKind::Name(name) => named.get(&name.text).copied(),
            DescKind::Bool(value) => Some(named[if *value { "+" } else { "-" }]),
            DescKind::Not(negated) => Some(self.types.others(self.as_type(negated)?)),
            DescKind::Chain(Op::Or, operands) => {
                operands.iter().try_fold(0, |all, it| Some(all | self.as_type(it)?))
            }
            DescKind::Chain(Op::And, operands) => {
                operands.iter().try_fold(!0, |all, it| Some(all & self.as_type(it)?)).filter(|&all| all != 0)
            }
            _ => None,
        }
    }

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
