//! Beta reduction. It adds the normal form of a value to the unifier, and leaves the value itself as it is.
//!
//! The outermost application is reduced first, so a normal form is found if there is one. Nothing is substituted:
//! an argument is kept with the bindings of the place where it was written, as in Krivine's unifier, and every
//! lambda of the result gets a new variable. So no variable can be captured.

use rustc_hash::FxHashMap;

use super::{Cell, Link, MAX_DEPTH, Node, Unifier};
use crate::support::{MAX_REDUCTION_STEPS, Stop};
use crate::types::Symbol;

/// The variables of the result are numbered from here, above those of any written lambda.
const FIRST_NEW_VARIABLE: u32 = 1 << 20;

/// The index of the innermost binding.
type Scope = Option<usize>;

#[derive(Clone, Copy)]
enum Bound {
    Argument(Node, Scope),
    /// The variable of a lambda that is not applied to anything.
    Variable(Symbol),
}

struct Reducer<'m, 'g> {
    unifier: &'m mut Unifier<'g>,
    /// Each variable with what it stands for and the scope around it.
    bindings: Vec<(Symbol, Bound, Scope)>,
    is_plain: FxHashMap<Node, bool>,
    /// The normal forms of the values outside any lambda, so that what was shared stays shared.
    reduced: FxHashMap<Node, Node>,
    steps: usize,
}

impl Unifier<'_> {
    pub(crate) fn reduce(&mut self, nodes: &[Node]) -> Result<Vec<Node>, Stop> {
        if !self.cells.iter().any(|cell| matches!(cell, Cell::Term(Symbol::LAMBDA, _))) {
            return Ok(nodes.to_vec());
        }
        let (source, bindings) = (self.source, Vec::new());
        let (is_plain, reduced) = Default::default();
        let mut reducer = Reducer { unifier: self, bindings, is_plain, reduced, steps: 0 };
        let normal = nodes.iter().map(|&node| reducer.normal(node, None, 0)).collect();
        self.source = source;
        normal
    }
}

impl Reducer<'_, '_> {
    fn normal(&mut self, node: Node, scope: Scope, depth: u32) -> Result<Node, Stop> {
        let node = self.unifier.resolve(node);
        if self.has_no_lambda(node, depth) {
            return Ok(node);
        }
        if let Some(&known) = self.reduced.get(&node).filter(|_| scope.is_none()) {
            return Ok(known);
        }
        let normal = self.unwind(node, scope, depth + 1)?;
        self.reduced.extend(scope.is_none().then_some((node, normal)));
        Ok(normal)
    }

    /// Goes down to the function at the head, with the arguments on a stack, the first on top.
    fn unwind(&mut self, mut node: Node, mut scope: Scope, depth: u32) -> Result<Node, Stop> {
        let mut arguments: Vec<(Node, Scope)> = Vec::new();
        let (functor, mut parts) = loop {
            self.steps += 1;
            if self.steps + arguments.len() > MAX_REDUCTION_STEPS || depth > MAX_DEPTH {
                return Err(Stop::Reduction);
            }
            if arguments.is_empty() && self.has_no_lambda(node, depth) {
                return Ok(node);
            }
            let Cell::Term(functor, own) = self.unifier.cell(node) else {
                let head = self.inside(node, scope, depth)?;
                if arguments.is_empty() {
                    return Ok(head);
                }
                break (Symbol::APPLY, vec![head]);
            };
            let own = self.unifier.nodes(own);
            match (functor, &own[..]) {
                (Symbol::LAMBDA, &[variable, body]) => {
                    let Cell::Term(variable, _) = self.unifier.cell(variable) else { return Ok(node) };
                    let Some((argument, its_scope)) = arguments.pop() else {
                        let new = Symbol::bound_variable(FIRST_NEW_VARIABLE + self.bindings.len() as u32);
                        let inner = self.bind(variable, Bound::Variable(new), scope);
                        break (
                            Symbol::LAMBDA,
                            vec![self.term(node, new, &[]), self.normal(body, inner, depth)?],
                        );
                    };
                    (node, scope) = (body, self.bind(variable, Bound::Argument(argument, its_scope), scope));
                }
                (Symbol::APPLY, [function, rest @ ..]) => {
                    arguments.extend(rest.iter().rev().map(|&argument| (argument, scope)));
                    node = *function;
                }
                _ => {
                    arguments.extend(own.iter().rev().map(|&argument| (argument, scope)));
                    match self.look_up(functor, scope) {
                        Some(Bound::Argument(argument, its_scope)) => (node, scope) = (argument, its_scope),
                        Some(Bound::Variable(new)) => break (new, Vec::new()),
                        None => break (functor, Vec::new()),
                    }
                }
            }
        };
        for (argument, scope) in arguments.into_iter().rev() {
            parts.push(self.normal(argument, scope, depth)?);
        }
        Ok(self.term(node, functor, &parts))
    }

    /// A structure or list with its parts reduced.
    fn inside(&mut self, node: Node, scope: Scope, depth: u32) -> Result<Node, Stop> {
        let cell = match self.unifier.cell(node) {
            _ if self.has_no_lambda(node, depth) => return Ok(node),
            Cell::Cons(first, rest) => {
                Cell::Cons(self.normal(first, scope, depth)?, self.normal(rest, scope, depth)?)
            }
            Cell::Typed(ty, features) => {
                let mut links = self.unifier.links[features.range()].to_vec();
                for link in &mut links {
                    link.node = self.normal(link.node, scope, depth)?;
                }
                Cell::Typed(ty, self.unifier.push_links(links))
            }
            _ => return Ok(node),
        };
        Ok(self.add(node, cell))
    }

    /// Whether a value has no lambda and no bound variable in it, and so is its own normal form.
    fn has_no_lambda(&mut self, node: Node, depth: u32) -> bool {
        let (node, cell) = self.unifier.look(node);
        if let Some(&known) = self.is_plain.get(&node) {
            return known;
        }
        let parts = match cell {
            Cell::Term(functor, _) if functor == Symbol::LAMBDA || functor.is_bound_variable() => {
                return false;
            }
            Cell::Term(_, parts) | Cell::Typed(_, parts) => self.unifier.nodes(parts),
            Cell::Cons(first, rest) => [first, rest][..].into(),
            _ => return true,
        };
        let is_plain = depth <= MAX_DEPTH && parts.iter().all(|&part| self.has_no_lambda(part, depth + 1));
        self.is_plain.insert(node, is_plain);
        is_plain
    }

    fn bind(&mut self, variable: Symbol, bound: Bound, scope: Scope) -> Scope {
        self.bindings.push((variable, bound, scope));
        Some(self.bindings.len() - 1)
    }

    fn look_up(&self, functor: Symbol, scope: Scope) -> Option<Bound> {
        let scope = scope.filter(|_| functor.is_bound_variable());
        let mut outwards =
            std::iter::successors(scope, |&at| self.bindings[at].2).map(|at| self.bindings[at]);
        outwards.find(|&(variable, ..)| variable == functor).map(|(_, bound, _)| bound)
    }

    fn term(&mut self, original: Node, functor: Symbol, parts: &[Node]) -> Node {
        let parts = self.unifier.push_links(parts.iter().copied().map(Link::to));
        self.add(original, Cell::Term(functor, parts))
    }

    /// The new value counts as written where `original` was.
    fn add(&mut self, original: Node, cell: Cell) -> Node {
        self.unifier.source = self.unifier.source_of(original);
        self.unifier.push(cell)
    }
}
