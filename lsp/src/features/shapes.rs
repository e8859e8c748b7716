//! What kind of value each place in a declaration holds, as far as the text says.
//!
//! The engine knows better, but only of declarations that compile. This also works on one that is being typed.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_checker::{Analysis, FeatureInfo, Namespace};
use vorfeld_syntax::ast::{Decl, DeclKind, Desc, DescKind, GoalKind, Name, Op};

use super::definers;

/// How far templates are followed into each other, and how many alternatives of each are looked at.
const MAX_DEPTH: usize = 16;
const MAX_ALTERNATIVES: usize = 32;

#[derive(Clone, Debug, Default)]
pub(super) enum Shape<'a> {
    #[default]
    Any,
    /// The most specific types that it may have.
    Typed(Rc<FxHashSet<&'a str>>),
    List(Rc<Shape<'a>>),
    Bool,
    String,
}

impl<'a> Shape<'a> {
    /// What satisfies both. If nothing does, the first wins.
    fn meet(&self, other: &Shape<'a>) -> Shape<'a> {
        match (self, other) {
            (Shape::Any, _) | (Shape::String, Shape::Typed(_) | Shape::List(_)) => other.clone(),
            (Shape::Typed(a), Shape::Typed(b)) if !a.is_disjoint(b) => Shape::Typed(Rc::new(&**a & &**b)),
            (Shape::List(a), Shape::List(b)) => Shape::List(Rc::new(a.meet(b))),
            _ => self.clone(),
        }
    }

    fn join(self, other: Shape<'a>) -> Shape<'a> {
        match (&self, &other) {
            (Shape::Typed(a), Shape::Typed(b)) => Shape::Typed(Rc::new(&**a | &**b)),
            (Shape::List(a), Shape::List(b)) => Shape::List(Rc::new((**a).clone().join((**b).clone()))),
            (Shape::Bool, Shape::Bool) | (Shape::String, Shape::String) => self,
            _ => Shape::Any,
        }
    }

    /// Whether a value can have both shapes. A sign or a list may stand for its string.
    pub(super) fn admits(&self, other: &Shape<'a>) -> bool {
        match (self, other) {
            (Shape::Typed(a), Shape::Typed(b)) => !a.is_disjoint(b),
            (Shape::Any, _) | (_, Shape::Any) | (Shape::Bool, Shape::Bool) => true,
            (Shape::List(_), Shape::List(_))
            | (Shape::String, Shape::Typed(_) | Shape::List(_) | Shape::String) => true,
            _ => false,
        }
    }

    /// Whether every value of this shape has a type of the other.
    pub(super) fn is_within(&self, other: &Shape<'a>) -> bool {
        matches!((self, other), (Shape::Typed(a), Shape::Typed(b)) if a.is_subset(b))
    }
}

/// A place in a declaration, and what it must hold.
pub(super) enum Slot<'d, 'a> {
    Value(&'d Desc, Shape<'a>),
    /// A feature of a value of this shape.
    Feature(&'d Name, Shape<'a>),
}

pub(super) type Variables<'a> = FxHashMap<String, Shape<'a>>;

/// What a template describes and takes, or what a relation takes.
#[derive(Default)]
struct Callee<'a> {
    value: Shape<'a>,
    parameters: Vec<Shape<'a>>,
}

pub(super) struct Shapes<'a> {
    analysis: &'a Analysis,
    /// Any declared type.
    sign: Shape<'a>,
    callees: RefCell<FxHashMap<(Namespace, String), Rc<Callee<'a>>>>,
    depth: Cell<usize>,
}

impl<'a> Shapes<'a> {
    pub(super) fn new(analysis: &'a Analysis) -> Self {
        let leaves =
            analysis.types().iter().filter(|ty| ty.subtypes.is_empty()).map(|ty| &*ty.name).collect();
        Shapes { analysis, sign: Shape::Typed(Rc::new(leaves)), callees: RefCell::default(), depth: 0.into() }
    }

    pub(super) fn of_type(&self, name: &str) -> Shape<'a> {
        self.analysis.types().get(name).map_or(Shape::Any, |ty| self.union([&*ty.name]))
    }

    /// Of the values that have the feature.
    pub(super) fn bearers(&self, feature: &str) -> Shape<'a> {
        let feature = self.analysis.types().feature(feature);
        feature.map_or(Shape::Any, |feature| self.union(feature.owners.iter().map(String::as_str)))
    }

    fn union(&self, names: impl IntoIterator<Item = &'a str>) -> Shape<'a> {
        let types = self.analysis.types();
        let below = names.into_iter().flat_map(|name| types.descendants(name).into_iter().chain([name]));
        Shape::Typed(Rc::new(
            below.filter(|name| types.get(name).is_some_and(|ty| ty.subtypes.is_empty())).collect(),
        ))
    }

    pub(super) fn of_template(&self, name: &str) -> Shape<'a> {
        self.callee(Namespace::Template, name).value.clone()
    }

    fn value_of(&self, feature: &str) -> Shape<'a> {
        let Some(FeatureInfo { value, is_list, .. }) = self.analysis.types().feature(feature) else {
            return if feature == "phon" { Shape::String } else { Shape::Any };
        };
        let shape = match &**value {
            "bool" => Shape::Bool,
            "string" => Shape::String,
            "list" => Shape::List(Rc::default()),
            name => self.of_type(name),
        };
        if *is_list { Shape::List(Rc::new(shape)) } else { shape }
    }

    /// What all its places together say about each variable of a declaration.
    pub(super) fn variables(&self, decl: &Decl) -> Variables<'a> {
        let mut known = Variables::default();
        // The second pass carries what the first has found through `&` and `=`.
        for _ in 0..2 {
            let mut next = known.clone();
            self.visit(decl, &known, &mut |slot| {
                if let Slot::Value(Desc { kind: DescKind::Variable(name, features), .. }, shape) = slot {
                    let shape = features.first().map_or(shape, |feature| self.bearers(&feature.text));
                    let so_far = next.entry(name.text.clone()).or_default();
                    *so_far = so_far.meet(&shape);
                }
            });
            next.remove("_");
            known = next;
        }
        known
    }

    pub(super) fn visit<'d>(
        &self,
        decl: &'d Decl,
        variables: &Variables<'a>,
        see: &mut dyn FnMut(Slot<'d, 'a>),
    ) {
        let mut walk = Walk { shapes: self, variables, see };
        let sign = &self.sign;
        match &decl.kind {
            DeclKind::Entry(entry) => walk.value(&entry.desc, sign),
            DeclKind::Start(start) => walk.value(&start.desc, sign),
            DeclKind::Rule(rule) => {
                walk.value(&rule.mother, sign);
                rule.daughters.iter().for_each(|daughter| walk.value(&daughter.desc, sign));
            }
            DeclKind::Order(descs) => descs.iter().for_each(|desc| walk.value(desc, sign)),
            DeclKind::Template(template) => walk.value(&template.body, &Shape::Any),
            DeclKind::Relation(relation) => {
                relation.args.iter().for_each(|desc| walk.value(desc, &Shape::Any))
            }
            DeclKind::Test(test) => {
                test.start.iter().for_each(|desc| walk.value(desc, sign));
                test.meanings.iter().flatten().for_each(|desc| walk.value(desc, &Shape::Any));
            }
            DeclKind::GenerateTest(test) => walk.value(&test.meaning, &Shape::Any),
            DeclKind::Head(paths) | DeclKind::Valence(paths) => {
                paths.iter().for_each(|path| drop(walk.path(&path.features, sign)));
            }
            DeclKind::Semantics(path) => drop(walk.path(&path.features, sign)),
            _ => {}
        }
        decl.goals().iter().for_each(|goal| walk.goal(&goal.kind));
    }

    /// What a description says of itself.
    fn of(&self, desc: &Desc, variables: &Variables<'a>) -> Shape<'a> {
        let meet = |a: Shape<'a>, b: Shape<'a>| a.meet(&b);
        let shape = match &desc.kind {
            DescKind::Name(name) => Some(self.of_type(&name.text)),
            DescKind::Chain(Op::And, parts) => parts.iter().map(|part| self.of(part, variables)).reduce(meet),
            DescKind::Chain(Op::Or, parts) => {
                parts.iter().map(|part| self.of(part, variables)).reduce(Shape::join)
            }
            DescKind::Structure(fields) => {
                fields.iter().map(|field| self.bearers(&field.path.features[0].text)).reduce(meet)
            }
            DescKind::Template(name, _) => Some(self.of_template(&name.text)),
            DescKind::Variable(name, features) => match features.last() {
                Some(feature) => Some(self.value_of(&feature.text)),
                None => variables.get(&name.text).cloned(),
            },
            DescKind::List(_) => Some(Shape::List(Rc::default())),
            DescKind::Bool(_) => Some(Shape::Bool),
            _ => None,
        };
        shape.unwrap_or_default()
    }

    fn callee(&self, namespace: Namespace, name: &str) -> Rc<Callee<'a>> {
        let key = (namespace, name.to_owned());
        if let Some(known) = self.callees.borrow().get(&key) {
            return known.clone();
        }
        // Until it is worked out, a call of itself finds that nothing is known.
        self.callees.borrow_mut().insert(key.clone(), Rc::default());
        let depth = self.depth.replace(self.depth.get() + 1);
        let decls = definers(self.analysis, namespace, name);
        let is_followed = depth < MAX_DEPTH && decls.len() <= MAX_ALTERNATIVES;
        let alternatives = decls.iter().filter(|_| is_followed).map(|decl| self.alternative(decl.ast));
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
                value: Shape::Any,
                parameters: relation.args.iter().map(|desc| self.of(desc, &variables)).collect(),
            },
            _ => Callee::default(),
        }
    }
}

struct Walk<'w, 'd, 'a> {
    shapes: &'w Shapes<'a>,
    variables: &'w Variables<'a>,
    see: &'w mut dyn FnMut(Slot<'d, 'a>),
}

impl<'d, 'a> Walk<'_, 'd, 'a> {
    fn goal(&mut self, goal: &'d GoalKind) {
        match goal {
            GoalKind::Equal(left, right) => {
                self.value(left, &self.shapes.of(right, self.variables));
                self.value(right, &self.shapes.of(left, self.variables));
            }
            GoalKind::Precedes(operands) => operands.iter().for_each(|desc| self.value(desc, &Shape::String)),
            GoalKind::Call(name, arguments) => match &*name.text {
                "contiguous" => arguments.iter().for_each(|desc| self.value(desc, &Shape::String)),
                "count" => self.arguments(
                    arguments.get(..2).unwrap_or(arguments),
                    &[Shape::String, self.shapes.sign.clone()],
                ),
                name => self.arguments(arguments, &self.shapes.callee(Namespace::Relation, name).parameters),
            },
            GoalKind::Incomplete(desc) => self.value(desc, &Shape::Any),
        }
    }

    fn arguments(&mut self, arguments: &'d [Desc], parameters: &[Shape<'a>]) {
        for (index, argument) in arguments.iter().enumerate() {
            self.value(argument, parameters.get(index).unwrap_or(&Shape::Any));
        }
    }

    /// Gives the shape at the path's end.
    fn path(&mut self, features: &'d [Name], from: &Shape<'a>) -> Shape<'a> {
        features.iter().fold(from.clone(), |shape, feature| {
            (self.see)(Slot::Feature(feature, shape));
            self.shapes.value_of(&feature.text)
        })
    }

    fn value(&mut self, desc: &'d Desc, expected: &Shape<'a>) {
        (self.see)(Slot::Value(desc, expected.clone()));
        let narrowed = || expected.meet(&self.shapes.of(desc, self.variables));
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
                self.path(features, self.variables.get(&name.text).unwrap_or(&Shape::Any));
                return;
            }
            (DescKind::Template(name, arguments), _) => {
                return self
                    .arguments(arguments, &self.shapes.callee(Namespace::Template, &name.text).parameters);
            }
            (DescKind::Chain(Op::And, _), _) => narrowed(),
            (DescKind::Chain(Op::Or | Op::Concat, _), _) => expected.clone(),
            (DescKind::Chain(..), _) | (DescKind::List(_), Shape::String) => Shape::String,
            (DescKind::List(_), Shape::List(member)) => (**member).clone(),
            (DescKind::Compact(_), _) => self.shapes.sign.clone(),
            _ => Shape::Any,
        };
        desc.children().for_each(|child| self.value(child, &inner));
    }
}
