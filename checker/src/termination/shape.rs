//! Shapes: finite descriptions of categories, with notes on what was left out of them.

use vorfeld_engine::{
    Clause, Constraint, Feature, GoalKind, Machine, Node, Origin, Signature, Structure, Symbol, Type,
};

/// How far [`Shape::may_unify`] looks.
const QUICK_DEPTH: u32 = 6;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cell {
    Variable,
    Typed(Type, Vec<(Feature, u32)>),
    Term(Symbol, Vec<u32>),
    Nil,
    Cons(u32, u32),
}

/// A sign that the entries of a class select.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Selected {
    pub(super) class: usize,
    pub(super) index: usize,
}

/// What is known of a value besides its form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Note {
    /// The meaning of the whole sign exceeds it by at least so many nodes.
    Within(i32),
    /// A list that has an end, although its length is not known.
    Closed,
    /// The meanings in it have been compared with that of a phrase further down.
    Paid,
    /// The end of a valence list that an entry leaves open; on the sign itself if the list is not there.
    Open { class: usize, list: usize },
    /// The end of a valence list that is closed once an argument has been found.
    Raised,
    /// An argument that may be to blame for something.
    Selected(Selected),
    /// A daughter whose meaning no phrase has bounded yet, as that of a controller.
    Owed,
}

/// A note on a value in a machine.
#[derive(Clone, Copy, Debug)]
pub(super) struct Noted<N = Node> {
    pub(super) node: N,
    pub(super) note: Note,
    /// The meaning that a [`Note::Within`] refers to.
    pub(super) whole: Option<N>,
    /// The daughter that has brought it.
    pub(super) daughter: usize,
}

impl<N> Noted<N> {
    pub(super) fn plain(node: N, note: Note) -> Self {
        Noted { node, note, whole: None, daughter: 0 }
    }

    pub(super) fn map<M>(self, mut rename: impl FnMut(N) -> M) -> Noted<M> {
        Noted {
            node: rename(self.node),
            note: self.note,
            whole: self.whole.map(rename),
            daughter: self.daughter,
        }
    }
}

/// Equal values give equal shapes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Shape {
    pub(super) cells: Vec<Cell>,
    pub(super) roots: Vec<u32>,
    pub(super) meaning: Option<u32>,
    pub(super) goals: Vec<(GoalKind, Vec<u32>)>,
    pub(super) notes: Vec<(u32, Note)>,
}

/// A shape that can be put into a machine.
pub(super) struct Model {
    pub(super) shape: Shape,
    structure: Structure,
}

pub(super) struct Thawed {
    pub(super) roots: Vec<Node>,
    pub(super) meaning: Option<Node>,
    pub(super) notes: Vec<Noted>,
}

impl Shape {
    pub(super) fn root(&self) -> &Cell {
        &self.cells[self.roots[0] as usize]
    }

    /// A quick test of the first roots that ignores sharing. If it fails, they do not unify.
    pub(super) fn may_unify(&self, other: &Shape, signature: &Signature) -> bool {
        self.fits(self.roots[0], other, other.roots[0], signature, QUICK_DEPTH)
    }

    fn fits(&self, mine: u32, other: &Shape, theirs: u32, signature: &Signature, depth: u32) -> bool {
        let fits = |a: u32, b: u32| depth == 0 || self.fits(a, other, b, signature, depth - 1);
        match (&self.cells[mine as usize], &other.cells[theirs as usize]) {
            (Cell::Variable, _) | (_, Cell::Variable) | (Cell::Nil, Cell::Nil) => true,
            (Cell::Typed(s, left), Cell::Typed(t, right)) => {
                let mut right = right.iter().peekable();
                signature.meet(*s, *t).is_some()
                    && left.iter().all(|&(feature, a)| {
                        while right.next_if(|(earlier, _)| *earlier < feature).is_some() {}
                        right.next_if(|(same, _)| *same == feature).is_none_or(|&(_, b)| fits(a, b))
                    })
            }
            (Cell::Term(f, left), Cell::Term(g, right)) => {
                f == g && left.len() == right.len() && left.iter().zip(right).all(|(&a, &b)| fits(a, b))
            }
            (Cell::Cons(a, b), Cell::Cons(c, d)) => fits(*a, *c) && fits(*b, *d),
            _ => false,
        }
    }

    /// None if it is too large for the machine.
    pub(super) fn into_model(self, signature: &Signature) -> Option<Model> {
        if self.cells.is_empty() {
            return Some(Model { shape: self, structure: Structure::default() });
        }
        let structure = self.clause().solve(signature, &[]).ok()?.pop()?.structure;
        Some(Model { shape: self, structure })
    }

    fn clause(&self) -> Clause {
        let mut variables = self.cells.len() as u32;
        let mut fresh = || {
            variables += 1;
            variables - 1
        };
        let mut constraints = Vec::new();
        for (cell, value) in self.cells.iter().zip(0..) {
            match cell {
                Cell::Variable => {}
                Cell::Typed(ty, features) => {
                    constraints.push(Constraint::Type(value, *ty));
                    constraints
                        .extend(features.iter().map(|&(name, to)| Constraint::Feature(value, name, to)));
                }
                Cell::Term(functor, parts) => {
                    constraints.push(Constraint::Term(value, *functor, parts.clone()))
                }
                Cell::Nil => constraints.push(Constraint::List(value, Vec::new())),
                Cell::Cons(first, rest) => {
                    let front = fresh();
                    constraints.push(Constraint::List(front, vec![*first]));
                    constraints.push(Constraint::Join(value, vec![front, *rest]));
                }
            }
        }
        for (kind, arguments) in &self.goals {
            match (kind, arguments.split_last()) {
                (GoalKind::Call(relation), _) => {
                    constraints.push(Constraint::Call(*relation, arguments.clone()))
                }
                (_, Some((&result, operands))) => {
                    constraints.push(Constraint::Join(result, operands.to_vec()))
                }
                (_, None) => {}
            }
        }
        let noted = self.notes.iter().map(|&(cell, _)| cell);
        Clause {
            variables,
            roots: self.roots.iter().copied().chain(self.meaning).chain(noted).collect(),
            constraints: constraints.into_iter().map(|constraint| (constraint, Origin::NONE)).collect(),
        }
    }

    /// The category in a few words: its type, or those of its first features.
    pub(super) fn name(&self, signature: &Signature, valence: &[Vec<Feature>]) -> String {
        const FEATURES_SHOWN: usize = 3;
        let Cell::Typed(ty, features) = self.root() else { return "sign".into() };
        let mut shown = Vec::new();
        for &(feature, value) in features.iter().filter(|&&(_, value)| Some(value) != self.meaning) {
            let value = match &self.cells[value as usize] {
                Cell::Typed(ty, _) if signature.is_leaf(*ty) => signature.type_name(*ty),
                Cell::Cons(..) if valence.iter().any(|path| path[..] == [feature]) => "<…>".into(),
                _ => continue,
            };
            shown.push(format!("{}: {value}", signature.feature_name(feature)));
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

impl Model {
    pub(super) fn thaw(&self, machine: &mut Machine, daughter: usize) -> Thawed {
        let mut handles = machine.thaw(&self.structure).into_iter();
        let roots = handles.by_ref().take(self.shape.roots.len()).collect();
        let meaning = self.shape.meaning.and_then(|_| handles.next());
        let notes = handles.zip(&self.shape.notes).map(|(node, &(_, note))| Noted {
            node,
            note,
            whole: meaning.filter(|_| matches!(note, Note::Within(_))),
            daughter,
        });
        Thawed { roots, meaning, notes: notes.collect() }
    }
}
