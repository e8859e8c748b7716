//! Unfolds a clause into its alternatives.

use super::{Alternative, Clause, Constraint, MAX_ALTERNATIVES, Unsolved, Variable};
use crate::notation::Clash;
use crate::positions::{Definition, Register};
use crate::types::{Feature, Signature, ValueType};
use crate::unification::{
    Attempt, Cell, Fail, GoalKind, Link, LinkRange, Machine, Node, Origin, Provenance, Relation, Structure,
};

/// Bounds the work on one clause, in nodes made, with that on failed alternatives.
const MAX_WORK: usize = 20_000_000;

impl Clause {
    /// Unfolds choices, list goals and calls as far as they can run now.
    ///
    /// To compile the clause of a relation, pass no `relations`: its calls are then left for later.
    pub fn solve(&self, signature: &Signature, relations: &[Relation]) -> Result<Vec<Alternative>, Unsolved> {
        let mut machine = Machine::new(signature, relations);
        let mut alternatives = Vec::new();
        let mut furthest = None;
        let mut work = 0;
        loop {
            let mut solver = Solver::new(&mut machine, self);
            match solver.run(self) {
                Ok(structure) => alternatives.push(Alternative { structure, literals: solver.literals }),
                Err(Fail) if solver.machine.has_overflowed() => return Err(Unsolved::TooLarge),
                Err(Fail) if alternatives.is_empty() => {
                    if furthest.as_ref().is_none_or(|(progress, _)| solver.progress > *progress) {
                        furthest = Some((solver.progress, solver.failure(self)));
                    }
                }
                Err(Fail) => {}
            }
            work += machine.cells.len() + 16;
            if !machine.retry() {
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

struct Solver<'a, 'g> {
    machine: &'a mut Machine<'g>,
    literals: Vec<u32>,
    /// The values given to string features. They are attached last, because only then is it known whether a
    /// value is a sign.
    strings: Vec<(Node, Feature, Node, Origin)>,
    defaults: Vec<(Node, Vec<Node>, Origin)>,
    progress: usize,
}

impl<'a, 'g> Solver<'a, 'g> {
    fn new(machine: &'a mut Machine<'g>, clause: &Clause) -> Self {
        // The machine is empty, so a variable's number is its node.
        for _ in 0..clause.variables {
            machine.fresh(ValueType::Any);
        }
        Solver { machine, literals: Vec::new(), strings: Vec::new(), defaults: Vec::new(), progress: 0 }
    }

    fn at(&mut self, origin: Origin) {
        self.machine.source = Provenance { origin, owner: 0 };
        self.progress += 1;
    }

    fn run(&mut self, clause: &Clause) -> Attempt<Structure> {
        let mut open = vec![clause.constraints.iter()];
        while let Some(constraints) = open.last_mut() {
            match constraints.next() {
                Some((Constraint::Either(options), origin)) => {
                    self.at(*origin);
                    open.push(options.get(self.machine.choices.choose(options.len())).ok_or(Fail)?.iter());
                }
                Some((constraint, origin)) => {
                    self.at(*origin);
                    self.apply(constraint, *origin)?;
                }
                None => drop(open.pop()),
            }
        }
        self.machine.settle()?;
        for (slot, feature, value, origin) in std::mem::take(&mut self.strings) {
            self.at(origin);
            self.give_words(slot, self.machine.signature.value_type(feature), value)?;
        }
        for (sign, parts, origin) in std::mem::take(&mut self.defaults) {
            if self.machine.get(sign, Feature::PHON).is_none() {
                self.at(origin);
                let phon = self.machine.feature(sign, Feature::PHON)?;
                match parts[..] {
                    [only] => self.give_words(phon, ValueType::Phon, only)?,
                    _ => self.operator(GoalKind::Concatenate, phon, &parts)?,
                }
            }
        }
        self.machine.settle()?;
        self.machine.freeze(&nodes(&clause.roots))
    }

    fn describe(&mut self, variable: Variable, cell: Cell) -> Attempt {
        let value = self.machine.push(cell);
        self.machine.unify(Node(variable), value)
    }

    fn operator(&mut self, kind: GoalKind, result: Node, operands: &[Node]) -> Attempt {
        self.machine.push_goal(kind, operands.iter().copied().chain([result]));
        self.machine.expect_string(result)
    }

    fn apply(&mut self, constraint: &Constraint, origin: Origin) -> Attempt {
        let machine = &mut *self.machine;
        match *constraint {
            Constraint::Equal(a, b) => machine.unify(Node(a), Node(b))?,
            Constraint::Type(value, ty) => self.describe(value, Cell::Typed(ty, LinkRange::EMPTY))?,
            Constraint::Sign(value) => {
                machine.narrow(Node(value), ValueType::Type(machine.signature.top()))?
            }
            Constraint::Feature(bearer, feature, value) => {
                let slot = machine.feature(Node(bearer), feature)?;
                match machine.signature.value_type(feature) {
                    ValueType::String | ValueType::Phon => {
                        self.strings.push((slot, feature, Node(value), origin))
                    }
                    _ => machine.unify(slot, Node(value))?,
                }
            }
            Constraint::Term(value, functor, ref arguments) => {
                let arguments = machine.push_links(nodes(arguments).into_iter().map(Link::to));
                self.describe(value, Cell::Term(functor, arguments))?;
            }
            Constraint::List(value, ref members) => {
                let end = machine.push(Cell::Nil);
                let list = machine.list(&nodes(members), end);
                machine.unify(Node(value), list)?;
            }
            Constraint::Silence(value) => {
                self.describe(value, Cell::String(Register::EMPTY, LinkRange::EMPTY))?
            }
            Constraint::Words { value, literal, label } => {
                let index = self.literals.iter().position(|&known| known == literal).unwrap_or_else(|| {
                    self.literals.push(literal);
                    machine.definitions.push(Definition::Input);
                    self.literals.len() - 1
                });
                let words = Register(index as u32 + 1);
                let units = machine.push_links([Link { key: words.0, node: Node(label) }]);
                self.describe(value, Cell::String(words, units))?;
            }
            Constraint::Join(value, ref parts) => match parts[..] {
                [only] => machine.unify(Node(value), Node(only))?,
                _ => machine.push_goal(GoalKind::Join, nodes(parts).into_iter().chain([Node(value)])),
            },
            Constraint::Shuffle(value, a, b) => {
                self.operator(GoalKind::Shuffle, Node(value), &nodes(&[a, b]))?
            }
            Constraint::Without(value, a, b) => {
                self.operator(GoalKind::Without, Node(value), &nodes(&[a, b]))?
            }
            Constraint::Compact(value, sign) => {
                self.operator(GoalKind::Compact, Node(value), &[Node(sign); 2])?
            }
            Constraint::Precede(a, b) => machine.push_goal(GoalKind::Precede, [Node(a), Node(b)]),
            Constraint::Contiguous(ref parts) => machine.push_goal(GoalKind::Contiguous, nodes(parts)),
            Constraint::Count(string, ref pattern, wanted) => {
                let pattern = machine.signature.count_pattern(pattern);
                machine.push_goal(GoalKind::Count { pattern, wanted }, [Node(string)]);
            }
            Constraint::Call(relation, ref arguments) => {
                machine.push_goal(GoalKind::Call(relation), nodes(arguments))
            }
            Constraint::DefaultPhon(sign, ref parts) => {
                self.defaults.push((Node(sign), nodes(parts), origin))
            }
            Constraint::Either(_) => {}
        }
        Ok(())
    }

    /// Fills a place that takes a string, or for `phon` also a list of strings.
    fn give_words(&mut self, slot: Node, expected: ValueType, value: Node) -> Attempt {
        let cell = self.machine.cell(value);
        let is_list =
            matches!(cell, Cell::Nil | Cell::Cons(..)) || matches!(cell, Cell::Variable(v) if v.is_list());
        match cell {
            Cell::Typed(..) if expected == ValueType::Phon => {
                let phon = self.machine.feature(value, Feature::PHON)?;
                self.machine.unify(slot, phon)
            }
            Cell::Typed(..) => self.operator(GoalKind::Shuffle, slot, &[value]),
            _ if is_list && expected == ValueType::String => self.operator(GoalKind::Shuffle, slot, &[value]),
            _ if is_list => {
                let (mut members, mut end) = self.machine.members(value);
                for member in &mut members {
                    let string = self.machine.fresh(ValueType::String);
                    self.give_words(string, ValueType::String, *member)?;
                    *member = string;
                }
                if let Cell::Variable(ValueType::ListOf(_)) = self.machine.cell(end) {
                    let strings = self.machine.fresh(ValueType::Strings);
                    self.machine.push_goal(GoalKind::Spell, [end, strings]);
                    end = strings;
                }
                let list = self.machine.list(&members, end);
                self.machine.unify(slot, list)
            }
            _ => self.machine.unify(slot, value),
        }
    }

    fn failure(&mut self, clause: &Clause) -> Unsolved {
        let origin = self.machine.source.origin;
        let clash = self.machine.clashes.last().copied().map(|pair| {
            // The values of `phon` are not attached yet. Pairing them with their slots lets the clash name a
            // path through `phon`.
            let stand_ins: Vec<_> = self.strings.iter().map(|&(slot, _, value, _)| (slot, value)).collect();
            Clash::new(self.machine, &nodes(&clause.roots), pair, &stand_ins)
        });
        Unsolved::Inconsistent { origin, clash }
    }
}

fn nodes(variables: &[Variable]) -> Vec<Node> {
    variables.iter().map(|&variable| Node(variable)).collect()
}
