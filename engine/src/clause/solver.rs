//! Unfolds a clause into its alternatives.

use std::rc::Rc;

use smallvec::{SmallVec, smallvec};

use super::defaults::Pending;
use super::{
    Alternative, Carry, Clause, MAX_ALTERNATIVES, Purpose, Side, Statement, Theory, Unsolved, Variable,
};
use crate::notation::Clash;
use crate::positions::{Definition, Register};
use crate::types::{Feature, Signature, Type, ValueType};
use crate::unification::{
    Attempt, Cell, Fail, GoalKind, Link, LinkRange, Node, Origin, Provenance, Relation, Unifier,
};

/// Bounds the work on one clause, in nodes made, with that on failed alternatives.
const MAX_WORK: usize = 20_000_000;

impl Clause {
    /// As [`Clause::solve_under`], without constraints.
    ///
    /// To compile the clause of a relation, pass no `relations`: its calls are then left for later.
    pub fn solve(&self, signature: &Signature, relations: &[Relation]) -> Result<Vec<Alternative>, Unsolved> {
        self.solve_under(Theory { signature, relations, constraints: &[], defaults: &[] })
    }

    /// Unfolds choices, constraints, list goals and calls as far as they can run now, and settles defaults.
    pub fn solve_under(&self, theory: Theory) -> Result<Vec<Alternative>, Unsolved> {
        let mut unifier =
            Unifier::new(theory.signature, theory.relations).with_constraints(theory.constraints);
        unifier.reserve(16 + 4 * self.variables as usize);
        let mut alternatives = Vec::new();
        let mut furthest = None;
        let mut work = 0;
        loop {
            // The unifier is empty, so a variable's number is its node.
            (0..self.variables).for_each(|_| _ = unifier.fresh(ValueType::Any));
            let mut solver = Solver::new(&mut unifier, Frame::default(), Vec::new());
            match (solver.run(self, theory), solver.competing) {
                (Ok(alternative), _) => alternatives.push(alternative),
                (Err(Fail), Some(origins)) => return Err(Unsolved::CompetingDefaults(origins)),
                (Err(Fail), _) if solver.unifier.has_overflowed() => return Err(Unsolved::TooLarge),
                (Err(Fail), _) if alternatives.is_empty() => {
                    if furthest.as_ref().is_none_or(|(progress, _)| solver.progress > *progress) {
                        furthest = Some((solver.progress, solver.failure(self)));
                    }
                }
                (Err(Fail), _) => {}
            }
            work += unifier.cells.len() + 16;
            if !unifier.retry() {
                break;
            }
            if alternatives.len() >= MAX_ALTERNATIVES || work > MAX_WORK {
                return Err(Unsolved::TooManyAlternatives);
            }
        }
        match furthest {
            Some((_, failure)) if alternatives.is_empty() => Err(failure),
            _ => Ok(alternatives),
        }
    }
}

/// The node of each variable. Only the defaults of a constraint need a table, since they belong to another clause.
#[derive(Clone, Default)]
pub(super) struct Frame(pub Option<Rc<[Node]>>);

impl Frame {
    pub fn node(&self, variable: Variable) -> Node {
        self.0.as_ref().map_or(Node(variable), |nodes| nodes[variable as usize])
    }

    fn nodes(&self, variables: &[Variable]) -> Vec<Node> {
        variables.iter().map(|&variable| self.node(variable)).collect()
    }
}

/// The words that a sign has unless something says otherwise.
enum OwnWords {
    Parts(Vec<Node>),
    Members(Node),
}

/// A mother, the type that it must be within, and what then holds.
type Principle<'c> = (Node, Type, &'c [(Statement, Origin)]);

pub(super) struct Solver<'a, 'g, 'c> {
    pub unifier: &'a mut Unifier<'g>,
    frame: Frame,
    pub literals: Vec<u32>,
    /// The values given to string features. They are attached last, because only then is it known whether a
    /// value is a sign.
    strings: Vec<(Node, Feature, Node, Origin)>,
    default_phon: Option<(Node, OwnWords, Origin)>,
    principles: Vec<Principle<'c>>,
    pub defaults: Vec<Pending<'c>>,
    /// The two defaults that made the attempt fail, if their order is open.
    pub competing: Option<[Origin; 2]>,
    written: Vec<(Side, &'c Statement)>,
    progress: usize,
}

impl<'a, 'g, 'c> Solver<'a, 'g, 'c> {
    pub fn new(unifier: &'a mut Unifier<'g>, frame: Frame, literals: Vec<u32>) -> Self {
        Solver {
            unifier,
            frame,
            literals,
            strings: Vec::new(),
            default_phon: None,
            principles: Vec::new(),
            defaults: Vec::new(),
            competing: None,
            written: Vec::new(),
            progress: 0,
        }
    }

    fn at(&mut self, origin: Origin) {
        self.unifier.source = Provenance { origin, owner: 0 };
        self.progress += 1;
    }

    fn run(&mut self, clause: &'c Clause, theory: Theory<'c>) -> Attempt<Alternative> {
        let mut roots = self.frame.nodes(&clause.roots);
        self.state(&clause.statements)?;
        self.add_principles()?;
        let says_phon = self
            .default_phon
            .as_ref()
            .is_some_and(|(sign, ..)| self.unifier.get(*sign, Feature::PHON).is_some());
        self.attach_strings()?;
        let mut defaults = Vec::new();
        if clause.purpose == Purpose::Constraint {
            defaults.extend(self.defaults.iter().map(|pending| pending.default.clone()));
            roots.extend((0..clause.variables).map(Node).filter(|_| !defaults.is_empty()));
        } else {
            self.settle_defaults(&roots, (clause.purpose == Purpose::Sign).then_some(theory))?;
        }
        if let Some((sign, words, origin)) = self.default_phon.take().filter(|_| !says_phon) {
            self.at(origin);
            self.give_default_phon(sign, words, &roots)?;
        }
        self.unifier.settle()?;
        if clause.purpose == Purpose::Meaning {
            self.unifier.close_applications()?;
        }
        self.unifier.forget_undecidable_constraints(&roots);
        Ok(Alternative {
            structure: self.unifier.freeze(&roots)?,
            literals: std::mem::take(&mut self.literals),
            defaults,
            carry: (clause.purpose == Purpose::LexicalRule)
                .then(|| Carry::new(&self.written, clause.roots[1], clause.roots[0])),
        })
    }

    /// Makes the statements hold, with one option of each choice among them.
    pub fn state(&mut self, statements: &'c [(Statement, Origin)]) -> Attempt {
        let mut open: SmallVec<[_; 2]> = smallvec![statements.iter()];
        while let Some(statements) = open.last_mut() {
            match statements.next() {
                Some((Statement::Either(options), origin)) => {
                    self.at(*origin);
                    open.push(options.get(self.unifier.choices.choose(options.len())).ok_or(Fail)?.iter());
                }
                Some((statement, origin)) => {
                    self.at(*origin);
                    self.apply(statement, *origin)?;
                }
                None => drop(open.pop()),
            }
        }
        Ok(())
    }

    /// All principles are chosen before the first is added, so that none depends on another.
    fn add_principles(&mut self) -> Attempt {
        let (unifier, mut principles) = (&*self.unifier, std::mem::take(&mut self.principles));
        principles.retain(|&(mother, ty, _)| {
            matches!(unifier.cell(mother), Cell::Typed(own, _) if unifier.signature.is_subtype(own, ty))
        });
        principles.into_iter().try_for_each(|(.., statements)| self.state(statements))
    }

    /// Runs the goals, and then gives the string features their values.
    pub fn attach_strings(&mut self) -> Attempt {
        self.unifier.settle()?;
        for (slot, feature, value, origin) in std::mem::take(&mut self.strings) {
            self.at(origin);
            self.give_words(slot, self.unifier.signature.value_type(feature), value)?;
        }
        Ok(())
    }

    fn give_default_phon(&mut self, sign: Node, words: OwnWords, roots: &[Node]) -> Attempt {
        if !self.unifier.lacks_phon(sign, &roots[1..]) {
            return Ok(());
        }
        let phon = self.unifier.feature(sign, Feature::PHON)?;
        match words {
            OwnWords::Parts(parts) if parts.len() == 1 => self.give_words(phon, ValueType::Phon, parts[0]),
            OwnWords::Parts(parts) => self.operator(GoalKind::Concatenate, phon, &parts),
            OwnWords::Members(list) => {
                self.unifier.push_goal(GoalKind::DefaultPhon, [list, phon]);
                Ok(())
            }
        }
    }

    fn describe(&mut self, variable: Variable, cell: Cell) -> Attempt {
        let (known, value) = (self.frame.node(variable), self.unifier.push(cell));
        // The place that names a type is its origin, even if earlier types have met in it. Whether they have can change
        // with an edit of other types, after which this clause is not solved again.
        let is_said_again = matches!(cell, Cell::Typed(ty, _) if self.unifier.type_of(known) == Some(ty));
        let [a, b] =
            if is_said_again && self.unifier.signature.is_open() { [value, known] } else { [known, value] };
        match cell {
            // It has no parts, and so can close no cycle.
            Cell::Typed(..) => self.unifier.unify_unchecked(a, b),
            _ => self.unifier.unify(a, b),
        }
    }

    fn operator(&mut self, kind: GoalKind, result: Node, operands: &[Node]) -> Attempt {
        self.unifier.push_goal(kind, operands.iter().copied().chain([result]));
        self.unifier.expect_string(result)
    }

    fn apply(&mut self, statement: &'c Statement, origin: Origin) -> Attempt {
        let (unifier, frame) = (&mut *self.unifier, self.frame.clone());
        let node = |variable: Variable| frame.node(variable);
        let nodes = |variables: &[Variable]| frame.nodes(variables);
        match *statement {
            Statement::Equal(a, b) => unifier.unify(node(a), node(b))?,
            Statement::Type(value, ty) => self.describe(value, Cell::Typed(ty, LinkRange::EMPTY))?,
            Statement::Sign(value) => {
                unifier.narrow(node(value), ValueType::Type(unifier.signature.top()))?
            }
            Statement::Feature(bearer, feature, value) => {
                let slot = unifier.feature(node(bearer), feature)?;
                match unifier.signature.value_type(feature) {
                    ValueType::String | ValueType::Phon => {
                        self.strings.push((slot, feature, node(value), origin))
                    }
                    _ => unifier.unify(slot, node(value))?,
                }
            }
            Statement::Term(value, functor, ref arguments) => {
                let arguments = unifier.push_links(nodes(arguments).into_iter().map(Link::to));
                self.describe(value, Cell::Term(functor, arguments))?;
            }
            Statement::List(value, ref members) => {
                let end = unifier.push(Cell::Nil);
                let list = unifier.list(&nodes(members), end);
                unifier.unify(node(value), list)?;
            }
            Statement::Silence(value) => {
                self.describe(value, Cell::String(Register::EMPTY, LinkRange::EMPTY))?
            }
            Statement::Words { value, literal, label } => {
                let index = self.literals.iter().position(|&known| known == literal).unwrap_or_else(|| {
                    self.literals.push(literal);
                    unifier.definitions.push(Definition::Input);
                    self.literals.len() - 1
                });
                let words = Register(index as u32 + 1);
                let units = unifier.push_links([Link { key: words.0, node: node(label) }]);
                self.describe(value, Cell::String(words, units))?;
            }
            Statement::Join(value, ref parts) => match parts[..] {
                [only] => unifier.unify(node(value), Node(only))?,
                _ => unifier.push_goal(GoalKind::Join, nodes(parts).into_iter().chain([node(value)])),
            },
            Statement::Shuffle(value, a, b) => {
                self.operator(GoalKind::Shuffle, node(value), &nodes(&[a, b]))?
            }
            Statement::Without(value, a, b) => {
                self.operator(GoalKind::Without, node(value), &nodes(&[a, b]))?
            }
            Statement::Compact(value, sign) => {
                self.operator(GoalKind::Compact, node(value), &[node(sign); 2])?
            }
            Statement::Precede(a, b) => unifier.push_goal(GoalKind::Precede, [node(a), node(b)]),
            Statement::Contiguous(ref parts) => unifier.push_goal(GoalKind::Contiguous, nodes(parts)),
            Statement::Count(string, ref pattern, wanted) => {
                let pattern = unifier.signature.count_pattern(pattern);
                unifier.push_goal(GoalKind::Count { pattern, wanted }, [node(string)]);
            }
            Statement::Call(relation, ref arguments) => {
                unifier.push_goal(GoalKind::Call(relation), nodes(arguments))
            }
            Statement::DefaultPhon(sign, ref parts) => {
                self.default_phon = Some((node(sign), OwnWords::Parts(nodes(parts)), origin))
            }
            Statement::DefaultPhonOfList(sign, list) => {
                self.default_phon = Some((node(sign), OwnWords::Members(node(list)), origin))
            }
            Statement::Narrow(value, ty) => unifier.narrow(node(value), ty)?,
            Statement::Apply(value, function, ref arguments) => unifier.push_goal(
                GoalKind::Apply,
                [node(function)].into_iter().chain(nodes(arguments)).chain([node(value)]),
            ),
            Statement::Repeat { value, left, list, shuffles, compacts } => {
                unifier.narrow(node(list), ValueType::List)?;
                self.operator(GoalKind::Repeat { shuffles, compacts }, node(value), &nodes(&[left, list]))?
            }
            Statement::Default(ref default) => self.defaults.push(Pending::new(default, frame.clone())),
            Statement::IfWithin(mother, ty, ref statements) => {
                self.principles.push((node(mother), ty, statements))
            }
            Statement::On(side, ref statement) => {
                self.written.push((side, statement));
                self.apply(statement, origin)?
            }
            Statement::Either(_) => {}
        }
        Ok(())
    }

    /// Fills a place that takes a string, or for `phon` also a list of strings.
    fn give_words(&mut self, slot: Node, expected: ValueType, value: Node) -> Attempt {
        let cell = self.unifier.cell(value);
        let is_list =
            matches!(cell, Cell::Nil | Cell::Cons(..)) || matches!(cell, Cell::Variable(v) if v.is_list());
        match cell {
            Cell::Typed(..) if expected == ValueType::Phon => {
                let phon = self.unifier.feature(value, Feature::PHON)?;
                self.unifier.unify(slot, phon)
            }
            Cell::Typed(..) => self.operator(GoalKind::Shuffle, slot, &[value]),
            _ if is_list && expected == ValueType::String => self.operator(GoalKind::Shuffle, slot, &[value]),
            _ if is_list => {
                let (mut members, mut end) = self.unifier.members(value);
                for member in &mut members {
                    let string = self.unifier.fresh(ValueType::String);
                    self.give_words(string, ValueType::String, *member)?;
                    *member = string;
                }
                if let Cell::Variable(ValueType::ListOf(_)) = self.unifier.cell(end) {
                    let strings = self.unifier.fresh(ValueType::Strings);
                    self.unifier.push_goal(GoalKind::Spell, [end, strings]);
                    end = strings;
                }
                let list = self.unifier.list(&members, end);
                self.unifier.unify(slot, list)
            }
            _ => self.unifier.unify(slot, value),
        }
    }

    fn failure(&mut self, clause: &Clause) -> Unsolved {
        let origin = self.unifier.source.origin;
        let clash = self.unifier.clashes.last().copied().map(|pair| {
            // The values of `phon` are not attached yet. Pairing them with their slots lets the clash name a
            // path through `phon`.
            let stand_ins: Vec<_> = self.strings.iter().map(|&(slot, _, value, _)| (slot, value)).collect();
            Clash::new(self.unifier, &self.frame.nodes(&clause.roots), pair, &stand_ins)
        });
        Unsolved::Inconsistent { origin, clash }
    }
}
