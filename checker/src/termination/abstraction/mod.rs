//! Abstractions: finite descriptions of categories. Each has notes on the sizes and lists that it leaves out.

pub(crate) mod abstractor;
pub(crate) mod facts;
mod size_notes;

use std::collections::VecDeque;

use vorfeld_engine::{
    Clause, Feature, GoalKind, Node, Origin, Signature, Statement, Structure, Symbol, Type, Unifier,
};

/// How far [`Abstraction::may_unify`] looks.
const QUICK_DEPTH: u32 = 6;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AbstractValue {
    Variable,
    Typed(Type, Vec<(Feature, u32)>),
    Term(Symbol, Vec<u32>),
    Nil,
    Cons(u32, u32),
}

/// An argument of the entries of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Selected {
    pub(crate) class: usize,
    pub(crate) index: usize,
    /// The arguments of one group can cause only the same findings. None for one that is a suspect by itself.
    pub(crate) group: Option<u8>,
}

/// What is known of a value besides its type and features.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Note {
    /// The meaning of the whole sign exceeds it by at least so many nodes.
    Within(i32),
    /// A list that has an end, although its length is not known.
    Closed,
    /// The meanings in it have already been compared with that of a phrase further down.
    Compared,
    /// The end of a valence list that an entry leaves open; on the sign itself if the list is not there.
    Open { class: usize, list: usize },
    /// The end of a valence list that is closed once an argument has been found.
    Raised,
    /// The value is this argument of an entry, which may have to be named in a finding.
    Selected(Selected),
    /// A daughter whose meaning is not bounded yet and is compared further up, as a controller's is.
    Deferred,
}

/// A note on a value in a unifier.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Noted<N = Node> {
    pub(crate) node: N,
    pub(crate) note: Note,
    /// The meaning that a [`Note::Within`] refers to.
    pub(crate) whole: Option<N>,
    /// The daughter that has brought it.
    pub(crate) daughter: usize,
}

impl Noted {
    /// A tail that is still to be raised becomes a closed list with unknown members. Any other note stays.
    pub(crate) fn closed_if_raised(self) -> Vec<Noted> {
        match self.note {
            Note::Raised => [Note::Closed, Note::Compared].map(|note| Noted { note, ..self }).into(),
            _ => vec![self],
        }
    }
}

impl<N> Noted<N> {
    pub(crate) fn plain(node: N, note: Note) -> Self {
        Noted { node, note, whole: None, daughter: 0 }
    }

    pub(crate) fn map<M>(self, mut rename: impl FnMut(N) -> M) -> Noted<M> {
        Noted {
            node: rename(self.node),
            note: self.note,
            whole: self.whole.map(rename),
            daughter: self.daughter,
        }
    }
}

/// It is canonical: equal values have equal abstractions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Abstraction {
    pub(crate) values: Vec<AbstractValue>,
    pub(crate) roots: Vec<u32>,
    pub(crate) meaning: Option<u32>,
    pub(crate) goals: Vec<(GoalKind, Vec<u32>)>,
    pub(crate) notes: Vec<(u32, Note)>,
}

/// An abstraction, with the same as a structure that can be put into a unifier.
pub(crate) struct Category {
    pub(crate) abstraction: Abstraction,
    /// The hash of the abstraction.
    pub(crate) digest: u64,
    structure: Structure,
}

pub(crate) struct Thawed {
    pub(crate) roots: Vec<Node>,
    pub(crate) meaning: Option<Node>,
    pub(crate) notes: Vec<Noted>,
}

impl AbstractValue {
    fn parts(&self) -> Vec<u32> {
        match self {
            AbstractValue::Typed(_, features) => features.iter().map(|&(_, value)| value).collect(),
            AbstractValue::Term(_, arguments) => arguments.clone(),
            AbstractValue::Cons(first, rest) => vec![*first, *rest],
            AbstractValue::Variable | AbstractValue::Nil => Vec::new(),
        }
    }
}

impl Abstraction {
    pub(crate) fn root(&self) -> &AbstractValue {
        &self.values[self.roots[0] as usize]
    }

    /// Whether it mentions a list that need not be empty.
    pub(crate) fn mentions_members(&self, signature: &Signature) -> bool {
        let may_have_member = |&(feature, id): &(Feature, u32)| {
            signature.value_type(feature).is_list() && self.values[id as usize] != AbstractValue::Nil
        };
        self.values.iter().any(|value| matches!(value, AbstractValue::Typed(_, features) if features.iter().any(may_have_member)))
    }

    /// Makes the first root the value at this path of a new one.
    pub(crate) fn embed(&mut self, path: &[Feature], signature: &Signature) {
        for &feature in path.iter().rev() {
            self.values
                .push(AbstractValue::Typed(signature.bearers(feature), vec![(feature, self.roots[0])]));
            self.roots[0] = self.values.len() as u32 - 1;
        }
    }

    /// The value at a path from the first root, if it is kept.
    pub(crate) fn follow(&self, path: &[Feature]) -> Option<&AbstractValue> {
        path.iter().try_fold(self.root(), |value, feature| match value {
            AbstractValue::Typed(_, features) => {
                features.iter().find(|it| it.0 == *feature).map(|it| &self.values[it.1 as usize])
            }
            _ => None,
        })
    }

    /// A quick test of the first roots that ignores sharing. If it fails, they do not unify.
    pub(crate) fn may_unify(&self, other: &Abstraction, signature: &Signature) -> bool {
        self.fits(self.roots[0], other, other.roots[0], signature, QUICK_DEPTH)
    }

    fn fits(&self, mine: u32, other: &Abstraction, theirs: u32, signature: &Signature, depth: u32) -> bool {
        let fits = |a: u32, b: u32| depth == 0 || self.fits(a, other, b, signature, depth - 1);
        match (&self.values[mine as usize], &other.values[theirs as usize]) {
            (AbstractValue::Variable, _)
            | (_, AbstractValue::Variable)
            | (AbstractValue::Nil, AbstractValue::Nil) => true,
            (AbstractValue::Typed(s, left), AbstractValue::Typed(t, right)) => {
                let mut right = right.iter().peekable();
                signature.meet(*s, *t).is_some()
                    && left.iter().all(|&(feature, a)| {
                        while right.next_if(|(earlier, _)| *earlier < feature).is_some() {}
                        right.next_if(|(same, _)| *same == feature).is_none_or(|&(_, b)| fits(a, b))
                    })
            }
            (AbstractValue::Term(f, left), AbstractValue::Term(g, right)) => {
                f == g && left.len() == right.len() && left.iter().zip(right).all(|(&a, &b)| fits(a, b))
            }
            (AbstractValue::Cons(a, b), AbstractValue::Cons(c, d)) => fits(*a, *c) && fits(*b, *d),
            _ => false,
        }
    }

    /// None if it is too large for the unifier.
    pub(crate) fn intern(self, digest: u64, signature: &Signature) -> Option<Category> {
        if self.values.is_empty() {
            return Some(Category { abstraction: self, digest, structure: Structure::default() });
        }
        let structure = self.clause().solve(signature, &[]).ok()?.pop()?.structure;
        Some(Category { abstraction: self, digest, structure })
    }

    fn clause(&self) -> Clause {
        let mut variables = self.values.len() as u32;
        let mut fresh = || {
            variables += 1;
            variables - 1
        };
        let mut constraints = Vec::new();
        for (id, value) in self.values.iter().zip(0..) {
            match id {
                AbstractValue::Variable => {}
                AbstractValue::Typed(ty, features) => {
                    constraints.push(Statement::Type(value, *ty));
                    constraints
                        .extend(features.iter().map(|&(name, to)| Statement::Feature(value, name, to)));
                }
                AbstractValue::Term(functor, parts) => {
                    constraints.push(Statement::Term(value, *functor, parts.clone()))
                }
                AbstractValue::Nil => constraints.push(Statement::List(value, Vec::new())),
                AbstractValue::Cons(first, rest) => {
                    let front = fresh();
                    constraints.push(Statement::List(front, vec![*first]));
                    constraints.push(Statement::Join(value, vec![front, *rest]));
                }
            }
        }
        for (kind, arguments) in &self.goals {
            match (kind, arguments.split_last()) {
                (GoalKind::Call(relation), _) => {
                    constraints.push(Statement::Call(*relation, arguments.clone()))
                }
                (_, Some((&result, operands))) => {
                    constraints.push(Statement::Join(result, operands.to_vec()))
                }
                (_, None) => {}
            }
        }
        let noted = self.notes.iter().map(|&(id, _)| id);
        Clause {
            variables,
            roots: self.roots.iter().copied().chain(self.meaning).chain(noted).collect(),
            statements: constraints.into_iter().map(|statement| (statement, Origin::NONE)).collect(),
            ..Clause::default()
        }
    }

    /// The category in a few words: its type, or those of its first features.
    pub(crate) fn name(&self, signature: &Signature, valence: &[Vec<Feature>]) -> String {
        const FEATURES_SHOWN: usize = 3;
        let AbstractValue::Typed(ty, features) = self.root() else { return "sign".into() };
        let mut shown = Vec::new();
        let mut open: VecDeque<_> = features.iter().map(|&(feature, value)| (vec![feature], value)).collect();
        while let Some((path, value)) = open.pop_front() {
            let value = match &self.values[value as usize] {
                _ if Some(value) == self.meaning => continue,
                // In a deep sign, what tells categories apart lies beside the valence lists.
                AbstractValue::Typed(_, inner) if valence.iter().any(|it| it.starts_with(&path)) => {
                    open.extend(
                        inner.iter().map(|&(feature, value)| ([&path[..], &[feature]].concat(), value)),
                    );
                    continue;
                }
                AbstractValue::Typed(ty, _) if signature.is_leaf(*ty) => signature.type_name(*ty),
                AbstractValue::Cons(..) if valence.contains(&path) => "<…>".into(),
                _ => continue,
            };
            shown.push(format!("{}: {value}", signature.feature_name(path[path.len() - 1])));
        }
        if shown.len() > FEATURES_SHOWN {
            shown.splice(FEATURES_SHOWN.., ["…".into()]);
        }
        let is_all_signs = signature.bearers(features.first().map_or(Feature::PHON, |first| first.0)) == *ty;
        match (shown.is_empty(), is_all_signs && signature.type_name(*ty) == "sign") {
            (true, _) => signature.type_name(*ty),
            (false, true) => format!("[{}]", shown.join(", ")),
            (false, false) => format!("{} [{}]", signature.type_name(*ty), shown.join(", ")),
        }
    }
}

impl Category {
    pub(crate) fn thaw(&self, unifier: &mut Unifier, daughter: usize) -> Thawed {
        let mut handles = unifier.thaw(&self.structure).into_iter();
        let roots = handles.by_ref().take(self.abstraction.roots.len()).collect();
        let meaning = self.abstraction.meaning.and_then(|_| handles.next());
        let notes = handles.zip(&self.abstraction.notes).map(|(node, &(_, note))| Noted {
            node,
            note,
            whole: meaning.filter(|_| matches!(note, Note::Within(_))),
            daughter,
        });
        Thawed { roots, meaning, notes: notes.collect() }
    }
}
