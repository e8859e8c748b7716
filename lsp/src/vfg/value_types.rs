//! Infers the type of each value in a declaration from its text, for completion and hover.
//!
//! Unification would be more exact, but needs a declaration that compiles. This also works on a half-typed one.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_checker::{Declaration, FeatureInfo, Namespace, Sources};
use vorfeld_syntax::ast::{Decl, DeclKind, Desc, DescKind, GoalKind, Name, Op};

use crate::answers::listed;

/// How far templates are followed into each other, and how many alternatives of each are looked at.
const MAX_DEPTH: usize = 16;
const MAX_ALTERNATIVES: usize = 32;

#[derive(Clone, Debug, Default)]
pub(crate) enum ValueType<'a> {
    #[default]
    Any,
    /// The most specific types that it may have.
    Typed(Rc<FxHashSet<&'a str>>),
    List(Rc<ValueType<'a>>),
    Bool,
    String,
}

impl<'a> ValueType<'a> {
    /// The type of the values that fit both. If none does, it is `self`.
    fn meet(&self, other: &ValueType<'a>) -> ValueType<'a> {
        match (self, other) {
            (ValueType::Any, _) | (ValueType::String, ValueType::Typed(_) | ValueType::List(_)) => {
                other.clone()
            }
            (ValueType::Typed(a), ValueType::Typed(b)) if !a.is_disjoint(b) => {
                ValueType::Typed(Rc::new(&**a & &**b))
            }
            (ValueType::List(a), ValueType::List(b)) => ValueType::List(Rc::new(a.meet(b))),
            _ => self.clone(),
        }
    }

    fn join(self, other: ValueType<'a>) -> ValueType<'a> {
        match (&self, &other) {
            (ValueType::Typed(a), ValueType::Typed(b)) => ValueType::Typed(Rc::new(&**a | &**b)),
            (ValueType::List(a), ValueType::List(b)) => {
                ValueType::List(Rc::new((**a).clone().join((**b).clone())))
            }
            (ValueType::Bool, ValueType::Bool) | (ValueType::String, ValueType::String) => self,
            _ => ValueType::Any,
        }
    }

    /// Whether a value can have both types. A sign or a list may stand for its string.
    pub(crate) fn admits(&self, other: &ValueType<'a>) -> bool {
        match (self, other) {
            (ValueType::Typed(a), ValueType::Typed(b)) => !a.is_disjoint(b),
            (ValueType::Any, _) | (_, ValueType::Any) | (ValueType::Bool, ValueType::Bool) => true,
            (ValueType::List(_), ValueType::List(_))
            | (ValueType::String, ValueType::Typed(_) | ValueType::List(_) | ValueType::String) => true,
            _ => false,
        }
    }

    /// Whether both are declared types, and this one is a subtype of the other.
    pub(crate) fn is_within(&self, other: &ValueType<'a>) -> bool {
        matches!((self, other), (ValueType::Typed(a), ValueType::Typed(b)) if a.is_subset(b))
    }
}

/// A place in a declaration, and what it must hold.
pub(crate) enum Slot<'d, 'a> {
    Value(&'d Desc, ValueType<'a>),
    /// A feature's name, and the type of the value that has the feature.
    Feature(&'d Name, ValueType<'a>),
}

pub(crate) type Variables<'a> = FxHashMap<String, ValueType<'a>>;

/// The types of a template's value and parameters, or of a relation's arguments.
#[derive(Default)]
struct Callee<'a> {
    value: ValueType<'a>,
    parameters: Vec<ValueType<'a>>,
}

pub(crate) struct ValueTypes<'a> {
    sources: &'a Sources,
    /// Any declared type.
    sign: ValueType<'a>,
    callees: RefCell<FxHashMap<(Namespace, String), Rc<Callee<'a>>>>,
    depth: Cell<usize>,
}

impl<'a> ValueTypes<'a> {
    pub(crate) fn new(sources: &'a Sources) -> Self {
        let leaves = sources.types().iter().filter(|ty| ty.subtypes.is_empty()).map(|ty| &*ty.name).collect();
        ValueTypes {
            sources,
            sign: ValueType::Typed(Rc::new(leaves)),
            callees: RefCell::default(),
            depth: 0.into(),
        }
    }

    pub(crate) fn of_type(&self, name: &str) -> ValueType<'a> {
        self.sources.types().get(name).map_or(ValueType::Any, |ty| self.union([&*ty.name]))
    }

    /// The type of the values that have this feature.
    pub(crate) fn bearers(&self, feature: &str) -> ValueType<'a> {
        let feature = self.sources.types().feature(feature);
        feature.map_or(ValueType::Any, |feature| self.union(feature.owners.iter().map(String::as_str)))
    }

    fn union(&self, names: impl IntoIterator<Item = &'a str>) -> ValueType<'a> {
        let types = self.sources.types();
        let below = names.into_iter().flat_map(|name| types.descendants(name).into_iter().chain([name]));
        ValueType::Typed(Rc::new(
            below.filter(|name| types.get(name).is_some_and(|ty| ty.subtypes.is_empty())).collect(),
        ))
    }

    pub(crate) fn of_template(&self, name: &str) -> ValueType<'a> {
        self.callee(Namespace::Template, name).value.clone()
    }

    fn value_of(&self, feature: &str) -> ValueType<'a> {
        let Some(FeatureInfo { value, is_list, .. }) = self.sources.types().feature(feature) else {
            return if feature == "phon" { ValueType::String } else { ValueType::Any };
        };
        let value_type = match &**value {
            "bool" => ValueType::Bool,
            "string" => ValueType::String,
            "list" => ValueType::List(Rc::default()),
            name => self.of_type(name),
        };
        if *is_list { ValueType::List(Rc::new(value_type)) } else { value_type }
    }

    /// The type of each variable of a declaration, inferred from all its occurrences.
    pub(crate) fn variables(&self, decl: &Decl) -> Variables<'a> {
        let mut known = Variables::default();
        // The second pass carries what the first has found through `&` and `=`.
        for _ in 0..2 {
            let mut next = known.clone();
            self.visit(decl, &known, &mut |slot| {
                if let Slot::Value(Desc { kind: DescKind::Variable(name, features), .. }, value_type) = slot {
                    let value_type =
                        features.first().map_or(value_type, |feature| self.bearers(&feature.text));
                    let so_far = next.entry(name.text.clone()).or_default();
                    *so_far = so_far.meet(&value_type);
                }
            });
            next.remove("_");
            known = next;
        }
        known
    }

    pub(crate) fn visit<'d>(
        &self,
        decl: &'d Decl,
        variables: &Variables<'a>,
        see: &mut dyn FnMut(Slot<'d, 'a>),
    ) {
        let mut walk = Walk { value_types: self, variables, see };
        let sign = &self.sign;
        match &decl.kind {
            DeclKind::Entry(entry) => {
                walk.value(&entry.desc, sign);
                entry
                    .exceptions
                    .iter()
                    .flat_map(|exception| &exception.desc)
                    .for_each(|desc| walk.value(desc, sign));
            }
            DeclKind::Constraint(constraint) => {
                walk.value(&constraint.condition, sign);
                walk.value(&constraint.consequence, &sign.meet(&self.of(&constraint.condition, variables)));
            }
            DeclKind::LexicalRule(rule) => {
                [&rule.input, &rule.output].into_iter().for_each(|desc| walk.value(desc, sign));
                let output = sign.meet(&self.of(&rule.output, variables));
                rule.cells.iter().flat_map(|cell| &cell.desc).for_each(|desc| walk.value(desc, &output));
            }
            DeclKind::Start(start) => walk.value(&start.desc, sign),
            DeclKind::Rule(rule) | DeclKind::Principle(rule) => {
                walk.value(&rule.mother, sign);
                rule.daughters.iter().for_each(|daughter| walk.value(&daughter.desc, sign));
            }
            DeclKind::Order(descs) => descs.iter().for_each(|desc| walk.value(desc, sign)),
            DeclKind::Template(template) => walk.value(&template.body, &ValueType::Any),
            DeclKind::Relation(relation) => {
                relation.args.iter().for_each(|desc| walk.value(desc, &ValueType::Any))
            }
            DeclKind::Test(test) => {
                test.start.iter().for_each(|desc| walk.value(desc, sign));
                test.meanings.iter().flatten().for_each(|desc| walk.value(desc, &ValueType::Any));
            }
            DeclKind::GenerateTest(test) => walk.value(&test.meaning, &ValueType::Any),
            DeclKind::Head(paths) | DeclKind::Valence(paths) | DeclKind::Bag(paths) => {
                paths.iter().for_each(|path| drop(walk.path(&path.features, sign)));
            }
            DeclKind::Semantics(path) => drop(walk.path(&path.features, sign)),
            DeclKind::Import(_) | DeclKind::Type(_) | DeclKind::Letters(_) | DeclKind::Spelling(_) => {}
            DeclKind::ParseOnly | DeclKind::ExactCapitals => {}
        }
        decl.goals().iter().for_each(|goal| walk.goal(&goal.kind));
    }

    /// The type that a description has by itself, wherever it stands.
    fn of(&self, desc: &Desc, variables: &Variables<'a>) -> ValueType<'a> {
        let meet = |a: ValueType<'a>, b: ValueType<'a>| a.meet(&b);
        let value_type = match &desc.kind {
            DescKind::Name(name) => Some(self.of_type(&name.text)),
            DescKind::Chain(Op::And, parts) => parts.iter().map(|part| self.of(part, variables)).reduce(meet),
            DescKind::Chain(Op::Or, parts) => {
                parts.iter().map(|part| self.of(part, variables)).reduce(ValueType::join)
            }
            DescKind::Structure(fields) => {
                fields.iter().map(|field| self.bearers(&field.path.features[0].text)).reduce(meet)
            }
            DescKind::Template(name, _) => Some(self.of_template(&name.text)),
            DescKind::Variable(name, features) => match features.last() {
                Some(feature) => Some(self.value_of(&feature.text)),
                None => variables.get(&name.text).cloned(),
            },
            DescKind::List(_) => Some(ValueType::List(Rc::default())),
            DescKind::Bool(_) => Some(ValueType::Bool),
            _ => None,
        };
        value_type.unwrap_or_default()
    }

    fn callee(&self, namespace: Namespace, name: &str) -> Rc<Callee<'a>> {
        let key = (namespace, name.to_owned());
        if let Some(known) = self.callees.borrow().get(&key) {
            return known.clone();
        }
        // A recursive call finds this empty entry, which ends the recursion.
        self.callees.borrow_mut().insert(key.clone(), Rc::default());
        let depth = self.depth.replace(self.depth.get() + 1);
        let decls = self.sources.definers(namespace, name);
        let is_followed = depth < MAX_DEPTH && decls.len() <= MAX_ALTERNATIVES;
        let alternatives =
            decls.iter().filter(|_| is_followed).filter_map(|decl| Some(self.alternative(decl.vfg()?)));
        let callee = alternatives.reduce(|a, b| Callee {
            value: a.value.join(b.value),
            parameters: a.parameters.into_iter().zip(b.parameters).map(|(a, b)| a.join(b)).collect(),
        });
        self.depth.set(depth);
        let callee = Rc::new(callee.unwrap_or_default());
        self.callees.borrow_mut().insert(key, callee.clone());
        callee
    }

    fn alternative(&self, decl: &Decl) -> Callee<'a> {
        let variables = self.variables(decl);
        match &decl.kind {
            DeclKind::Template(template) => Callee {
                value: self.of(&template.body, &variables),
                parameters: (template.params.iter())
                    .map(|name| variables.get(&name.text).cloned().unwrap_or_default())
                    .collect(),
            },
            DeclKind::Relation(relation) => Callee {
                value: ValueType::Any,
                parameters: relation.args.iter().map(|desc| self.of(desc, &variables)).collect(),
            },
            _ => Callee::default(),
        }
    }
}

struct Walk<'w, 'd, 'a> {
    value_types: &'w ValueTypes<'a>,
    variables: &'w Variables<'a>,
    see: &'w mut dyn FnMut(Slot<'d, 'a>),
}

impl<'d, 'a> Walk<'_, 'd, 'a> {
    fn goal(&mut self, goal: &'d GoalKind) {
        match goal {
            GoalKind::Equal(left, right) => {
                self.value(left, &self.value_types.of(right, self.variables));
                self.value(right, &self.value_types.of(left, self.variables));
            }
            GoalKind::Precedes(operands) => {
                operands.iter().for_each(|desc| self.value(desc, &ValueType::String))
            }
            GoalKind::Call(name, arguments) => match &*name.text {
                "contiguous" => arguments.iter().for_each(|desc| self.value(desc, &ValueType::String)),
                "count" => self.arguments(
                    arguments.get(..2).unwrap_or(arguments),
                    &[ValueType::String, self.value_types.sign.clone()],
                ),
                name => {
                    self.arguments(arguments, &self.value_types.callee(Namespace::Relation, name).parameters)
                }
            },
            GoalKind::Incomplete(desc) => self.value(desc, &ValueType::Any),
        }
    }

    fn arguments(&mut self, arguments: &'d [Desc], parameters: &[ValueType<'a>]) {
        for (index, argument) in arguments.iter().enumerate() {
            self.value(argument, parameters.get(index).unwrap_or(&ValueType::Any));
        }
    }

    /// Gives the type of the value at the path's end.
    fn path(&mut self, features: &'d [Name], from: &ValueType<'a>) -> ValueType<'a> {
        features.iter().fold(from.clone(), |value_type, feature| {
            (self.see)(Slot::Feature(feature, value_type));
            self.value_types.value_of(&feature.text)
        })
    }

    fn value(&mut self, desc: &'d Desc, expected: &ValueType<'a>) {
        (self.see)(Slot::Value(desc, expected.clone()));
        let narrowed = || expected.meet(&self.value_types.of(desc, self.variables));
        let inner = match (&desc.kind, expected) {
            (DescKind::Structure(fields), _) => {
                let own = narrowed();
                for field in fields {
                    let value = self.path(&field.path.features, &own);
                    self.value(&field.value, &value);
                }
                return;
            }
            (DescKind::Variable(name, features), _) => {
                self.path(features, self.variables.get(&name.text).unwrap_or(&ValueType::Any));
                return;
            }
            (DescKind::Template(name, arguments), _) => {
                return self.arguments(
                    arguments,
                    &self.value_types.callee(Namespace::Template, &name.text).parameters,
                );
            }
            (DescKind::Chain(Op::And, _), _) => narrowed(),
            (DescKind::Chain(Op::Or | Op::Concat, _), _) => expected.clone(),
            (DescKind::Chain(..), _) | (DescKind::List(_), ValueType::String) => ValueType::String,
            (DescKind::List(_), ValueType::List(member)) => (**member).clone(),
            (DescKind::Default(_) | DescKind::Not(_), _) => expected.clone(),
            (DescKind::Members(_), _) => ValueType::List(Rc::new(self.value_types.sign.clone())),
            (DescKind::Compact(_), _) => self.value_types.sign.clone(),
            _ => ValueType::Any,
        };
        desc.children().for_each(|child| self.value(child, &inner));
    }
}

/// The type of a variable of a declaration, as it would be written.
pub(crate) fn type_of_variable(sources: &Sources, decl: &Declaration, name: &str) -> String {
    let types = ValueTypes::new(sources);
    value_type_name(
        sources,
        &types,
        &decl.vfg().and_then(|ast| types.variables(ast).remove(name)).unwrap_or_default(),
    )
}

fn value_type_name(sources: &Sources, value_types: &ValueTypes, value_type: &ValueType) -> String {
    match value_type {
        ValueType::Any => "any".into(),
        ValueType::Bool => "bool".into(),
        ValueType::String => "string".into(),
        ValueType::List(member) if matches!(**member, ValueType::Any) => "list".into(),
        ValueType::List(member) => format!("<{}>", value_type_name(sources, value_types, member)),
        ValueType::Typed(_) => {
            let is_within = |name: &str| value_types.of_type(name).is_within(value_type);
            let widest = sources
                .types()
                .iter()
                .filter(|ty| is_within(&ty.name) && !ty.parents.iter().any(|name| is_within(name)));
            listed(&widest.map(|ty| &ty.name).collect::<Vec<_>>(), " | ")
        }
    }
}
