//! Values and their unification. Nothing is undone, so a unification that may fail works on a copy.

use std::rc::Rc;

use super::Words;
use super::choices::require;
use super::goals::{Goal, Wait};
use super::types::{ALL, Leaves, Sort, Types};

pub type Id = usize;

#[derive(Clone, Debug)]
pub enum Kind {
    Unknown(Sort),
    /// Unified with its one child.
    Same,
    /// A feature structure, with a child for each of the features named.
    Structure(Leaves, Vec<Rc<str>>),
    /// An atom is a term without children.
    Term(Rc<str>),
    Nil,
    Cons,
    /// A string is kept as the expression that makes it, and worked out only at the root.
    String(Expression),
}

#[derive(Clone, Debug)]
pub enum Expression {
    /// Single words in order. Unless there are none, the child is their label.
    Literal(Vec<Words>),
    Compact,
    Concat,
    Shuffle,
    Without,
    /// All the words of a list's members.
    Members,
}

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: Kind,
    pub children: Vec<Id>,
}

#[derive(Clone, Default)]
pub struct Store {
    pub nodes: Vec<Node>,
    pub goals: Vec<Goal>,
    /// For each node, a bit for each constraint that has been applied to it.
    pub applied: Vec<u128>,
    /// The signs of entries, the outputs of lexical rules, and the mothers.
    pub signs: Vec<Id>,
    /// Its goals would not stop running.
    pub runaway: bool,
}

impl Store {
    pub fn add(&mut self, kind: Kind, children: Vec<Id>) -> Id {
        self.nodes.push(Node { kind, children });
        self.applied.push(0);
        self.nodes.len() - 1
    }

    pub fn unknown(&mut self) -> Id {
        self.add(Kind::Unknown(Sort::Any), vec![])
    }

    pub fn typed(&mut self, leaves: Leaves) -> Id {
        self.add(Kind::Structure(leaves, vec![]), vec![])
    }

    pub fn list(&mut self, members: &[Id], tail: Option<Id>) -> Id {
        let tail = tail.unwrap_or_else(|| self.add(Kind::Nil, vec![]));
        members.iter().rev().fold(tail, |rest, &member| self.add(Kind::Cons, vec![member, rest]))
    }

    pub fn wait(&mut self, wait: Wait, arguments: Vec<Id>) {
        self.goals.push(Goal { wait, arguments });
    }

    /// Copies `other` in, and says by how much its ids have moved.
    pub fn append(&mut self, other: &Store) -> Id {
        let offset = self.nodes.len();
        let moved = |ids: &[Id]| ids.iter().map(|id| id + offset).collect();
        for node in &other.nodes {
            self.add(node.kind.clone(), moved(&node.children));
        }
        self.applied[offset..].copy_from_slice(&other.applied);
        self.signs.extend(other.signs.iter().map(|sign| sign + offset));
        for goal in &other.goals {
            self.wait(goal.wait.clone(), moved(&goal.arguments));
        }
        offset
    }

    pub fn find(&self, mut id: Id) -> Id {
        while let Kind::Same = self.nodes[id].kind {
            id = self.nodes[id].children[0];
        }
        id
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.nodes[self.find(id)]
    }

    pub fn kind(&self, id: Id) -> &Kind {
        &self.node(id).kind
    }

    /// The known members of a list, and what follows them.
    pub fn members(&self, mut list: Id) -> (Vec<Id>, Id) {
        let mut members = Vec::new();
        while let Node { kind: Kind::Cons, children } = self.node(list) {
            members.push(children[0]);
            list = children[1];
        }
        (members, self.find(list))
    }

    pub fn closed(&self, list: Id) -> Option<Vec<Id>> {
        let (members, tail) = self.members(list);
        matches!(self.kind(tail), Kind::Nil).then_some(members)
    }

    /// The value of a feature, if something has mentioned it.
    pub fn given(&self, id: Id, feature: &str) -> Option<Id> {
        let Node { kind: Kind::Structure(_, names), children } = self.node(id) else { return None };
        names.iter().position(|name| **name == *feature).map(|index| self.find(children[index]))
    }

    pub fn given_at(&self, id: Id, path: &[String]) -> Option<Id> {
        path.iter().try_fold(self.find(id), |id, feature| self.given(id, feature))
    }

    /// The value of a feature. Using it narrows `id` to the types that have it.
    pub fn feature(&mut self, types: &Types, id: Id, feature: &str) -> Option<Id> {
        self.constrain(id, &Sort::Typed(types.features[feature].owners))?;
        self.possible_feature(types, id, feature)
    }

    /// The value that a structure has for a feature if it turns out to be of a type that has it.
    pub fn possible_feature(&mut self, types: &Types, id: Id, feature: &str) -> Option<Id> {
        if let Some(value) = self.given(id, feature) {
            return Some(value);
        }
        let value = self.unknown();
        self.constrain(value, &types.features[feature].value)?;
        let id = self.find(id);
        let Node { kind: Kind::Structure(_, names), children } = &mut self.nodes[id] else { return None };
        names.push(feature.into());
        children.push(value);
        Some(value)
    }

    pub fn make_sign(&mut self, id: Id) -> Option<()> {
        self.constrain(id, &Sort::Typed(ALL))
    }

    pub fn constrain(&mut self, id: Id, sort: &Sort) -> Option<()> {
        let id = self.find(id);
        match (&mut self.nodes[id].kind, sort) {
            (_, Sort::Any) | (Kind::String(_), Sort::String | Sort::Phon) => Some(()),
            (Kind::Nil, Sort::List(_) | Sort::Phon) => Some(()),
            (Kind::Unknown(old), _) => {
                self.nodes[id].kind = match old.meet(sort)? {
                    Sort::Typed(0) => return None,
                    Sort::Typed(leaves) => Kind::Structure(leaves, vec![]),
                    sort => Kind::Unknown(sort),
                };
                Some(())
            }
            (Kind::Structure(leaves, _), Sort::Typed(allowed)) => {
                *leaves &= allowed;
                require(*leaves != 0)
            }
            (Kind::Cons, Sort::Phon) => self.constrain(id, &Sort::List(Box::new(Sort::String))),
            (Kind::Cons, Sort::List(member)) => {
                self.constrain(self.nodes[id].children[0], member)?;
                self.constrain(self.nodes[id].children[1], sort)
            }
            _ => None,
        }
    }

    pub fn unify(&mut self, a: Id, b: Id) -> Option<()> {
        let (a, b) = (self.find(a), self.find(b));
        if a == b {
            return Some(());
        }
        let (left, right) = (self.nodes[a].clone(), self.nodes[b].clone());
        match (left.kind, right.kind) {
            (Kind::Unknown(sort), _) => {
                self.merge(a, b)?;
                self.constrain(b, &sort)
            }
            (_, Kind::Unknown(_)) => self.unify(b, a),
            (Kind::Structure(leaves, names), Kind::Structure(..)) => {
                self.merge(a, b)?;
                self.constrain(b, &Sort::Typed(leaves))?;
                names.into_iter().zip(left.children).try_for_each(|(name, value)| self.give(b, name, value))
            }
            (Kind::Term(f), Kind::Term(g)) if f == g => self.unify_all(&left.children, &right.children),
            (Kind::Nil, Kind::Nil) | (Kind::Cons, Kind::Cons) => {
                self.unify_all(&left.children, &right.children)
            }
            (Kind::String(_), Kind::String(_)) => {
                self.wait(Wait::SameWords, vec![a, b]);
                Some(())
            }
            _ => None,
        }
    }

    pub fn unify_all(&mut self, these: &[Id], those: &[Id]) -> Option<()> {
        require(these.len() == those.len())?;
        these.iter().zip(those).try_for_each(|(&a, &b)| self.unify(a, b))
    }

    fn give(&mut self, structure: Id, name: Rc<str>, value: Id) -> Option<()> {
        if let Some(old) = self.given(structure, &name) {
            return self.unify(old, value);
        }
        let structure = self.find(structure);
        require(!self.contains(value, structure))?;
        let Node { kind: Kind::Structure(_, names), children } = &mut self.nodes[structure] else {
            return None;
        };
        names.push(name);
        children.push(value);
        Some(())
    }

    fn merge(&mut self, a: Id, b: Id) -> Option<()> {
        require(!self.contains(b, a))?;
        self.applied[b] |= self.applied[a];
        self.nodes[a] = Node { kind: Kind::Same, children: vec![b] };
        Some(())
    }

    /// The occurs check. It does not look inside strings, since a string holds only words.
    fn contains(&self, whole: Id, part: Id) -> bool {
        let whole = self.find(whole);
        let node = &self.nodes[whole];
        whole == part
            || !matches!(node.kind, Kind::String(_))
                && node.children.iter().any(|&id| self.contains(id, part))
    }

    /// Whether two values plainly clash, which saves copying their stores to find out.
    pub fn clashes(&self, id: Id, other: &Store, other_id: Id) -> bool {
        let (this, that) = (self.node(id), other.node(other_id));
        match (&this.kind, &that.kind) {
            (Kind::Structure(leaves, names), Kind::Structure(other_leaves, _)) => {
                leaves & other_leaves == 0
                    || names.iter().zip(&this.children).any(|(name, &value)| {
                        other.given(other_id, name).is_some_and(|theirs| self.clashes(value, other, theirs))
                    })
            }
            (Kind::Cons, Kind::Cons) => {
                (0..2).any(|i| self.clashes(this.children[i], other, that.children[i]))
            }
            (Kind::Nil, Kind::Cons) | (Kind::Cons, Kind::Nil) => true,
            _ => false,
        }
    }
}
