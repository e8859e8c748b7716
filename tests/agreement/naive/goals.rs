//! Goals that wait. Those on lists and relations run as soon as they may; those on strings wait for the root.

use std::rc::Rc;

use vorfeld_syntax::ast::{GoalKind, Relation};

use super::Grammar;
use super::choices::{each, require};
use super::describe::{Describer, Scope};
use super::order::Pattern;
use super::store::{Expression, Id, Kind, Node, Store};
use super::types::Sort;

#[derive(Clone)]
pub struct Goal {
    pub wait: Wait,
    pub arguments: Vec<Id>,
}

#[derive(Clone)]
pub enum Wait {
    /// `A ++ B = C`, on lists or on values not yet known to be strings.
    Concat,
    Call(Rc<str>),
    /// `F(A, B)`, until `F` is known. The result is the last argument.
    Apply,
    /// `A ~ ...List` or `A ++ ...List`, perhaps with compaction. The arguments are the list, `A` and the result.
    Repeat(Expression, bool),
    SameWords,
    Precedes,
    Contiguous,
    Count(Pattern, usize),
}

/// If one unification wakes more goals than this, they are taken to loop.
const MOST_GOALS: usize = 300;

/// Constraints that have made more values than this are taken to unfold for ever.
const MOST_NODES: usize = 50_000;

impl Store {
    fn is_list(&self, id: Id) -> bool {
        matches!(self.kind(id), Kind::Nil | Kind::Cons | Kind::Unknown(Sort::List(_)))
    }

    /// Whether a relation or a list goal has not run.
    pub fn is_waiting(&self) -> bool {
        self.goals.iter().any(|goal| match goal.wait {
            Wait::Concat => self.is_list(goal.arguments[0]),
            Wait::Call(_) => true,
            _ => false,
        })
    }
}

impl Describer<'_> {
    /// Runs goals and applies constraints until all that remain have to wait.
    pub fn settle(&mut self) -> Option<()> {
        self.place_strings()?;
        for _ in 0..MOST_GOALS {
            self.mark_lists()?;
            let Some(index) = self.store.goals.iter().position(|goal| self.is_ready(goal)) else {
                if self.store.nodes.len() > MOST_NODES {
                    break;
                }
                if !self.apply_constraints()? {
                    return Some(());
                }
                self.place_strings()?;
                continue;
            };
            let Goal { wait, arguments } = self.store.goals.remove(index);
            match wait {
                Wait::Call(relation) => self.call(&relation, &arguments)?,
                Wait::Apply => self.apply_function(&arguments)?,
                Wait::Repeat(expression, compacts) => self.repeat(&expression, compacts, &arguments)?,
                _ => self.concat(arguments[0], arguments[1], arguments[2])?,
            }
            self.place_strings()?;
        }
        self.store.runaway = true;
        Some(())
    }

    /// If one of the three values of a `++` is a list, all are.
    fn mark_lists(&mut self) -> Option<()> {
        loop {
            let concats = self.store.goals.iter().filter(|goal| matches!(goal.wait, Wait::Concat));
            let mut of_lists = concats.filter(|goal| goal.arguments.iter().any(|&id| self.store.is_list(id)));
            let Some(&id) =
                of_lists.find_map(|goal| goal.arguments.iter().find(|&&id| !self.store.is_list(id)))
            else {
                return Some(());
            };
            self.store.constrain(id, &Sort::list())?;
        }
    }

    fn is_ready(&self, goal: &Goal) -> bool {
        let closed = |position: usize| self.store.closed(goal.arguments[position]).is_some();
        let open = |id: Id| {
            self.store.is_list(id) || matches!(self.store.kind(id), Kind::Unknown(Sort::Any | Sort::Phon))
        };
        match &goal.wait {
            Wait::Concat => closed(0) || closed(2) || !goal.arguments.iter().all(|&id| open(id)),
            Wait::Apply => matches!(self.store.kind(goal.arguments[0]), Kind::Term(_)),
            Wait::Repeat(..) => closed(0),
            Wait::Call(relation) => {
                self.grammar.recursive[&**relation].iter().any(|&position| closed(position))
            }
            _ => false,
        }
    }

    fn apply_function(&mut self, arguments: &[Id]) -> Option<()> {
        let [function, more @ .., result] = arguments else { return None };
        let Node { kind, children } = self.store.node(*function).clone();
        let term = self.store.add(kind, [&children, more].concat());
        self.store.unify(*result, term)
    }

    fn concat(&mut self, left: Id, right: Id, result: Id) -> Option<()> {
        if let Some(members) = self.store.closed(left) {
            let whole = self.store.list(&members, Some(right));
            self.store.unify(result, whole)
        } else if let Some(members) = self.store.closed(result) {
            let (front, back) = members.split_at(self.choices.index(members.len() + 1)?);
            let halves = [self.store.list(front, None), self.store.list(back, None)];
            self.store.unify_all(&[left, right], &halves)
        } else {
            let string = self.store.add(Kind::String(Expression::Concat), vec![left, right]);
            self.store.unify(result, string)
        }
    }
}

impl Grammar {
    pub(super) fn find_recursive_relations(&mut self) {
        let calls_itself = |clause: &Relation| {
            let called =
                |kind: &GoalKind| matches!(kind, GoalKind::Call(name, _) if name.text == clause.name.text);
            clause.goals.iter().any(|goal| called(&goal.kind))
        };
        // While no shrinking position is known, every recursive call waits, so `shrinks` can inspect it.
        let recursive = self.relations.iter().filter(|(_, clauses)| clauses.iter().any(calls_itself));
        self.recursive = recursive.map(|(name, _)| (name.clone(), Vec::new())).collect();
        let positions = |clauses: &[Relation]| {
            let shrinks = |&position: &usize| clauses.iter().all(|clause| self.shrinks(clause, position));
            (0..clauses[0].args.len()).filter(shrinks).collect()
        };
        self.recursive =
            self.recursive.keys().map(|name| (name.clone(), positions(&self.relations[name]))).collect();
    }

    /// Whether each recursive call in the clause gets a tail of this argument.
    fn shrinks(&self, clause: &Relation, position: usize) -> bool {
        let mut failures = each(|choices| {
            let mut describer = Describer::new(self, Default::default(), choices);
            let mut scope = Scope::new();
            let parameters = describer.values(&clause.args, &mut scope)?;
            describer.goals(&clause.goals, &mut scope)?;
            describer.settle()?;
            let store = &describer.store;
            let rest = |&list: &Id| match store.node(list) {
                Node { kind: Kind::Cons, children } => Some(store.find(children[1])),
                _ => None,
            };
            let tails: Vec<Id> = std::iter::successors(rest(&parameters[position]), rest).collect();
            require(store.goals.iter().any(|goal| {
                matches!(&goal.wait, Wait::Call(name) if **name == *clause.name.text)
                    && !tails.contains(&store.find(goal.arguments[position]))
            }))
        });
        failures.next().is_none()
    }
}
