//! Finds a reason why two signs do not unify that can be tested on each of them alone.

use rustc_hash::FxHashMap;

use crate::types::{Feature, Signature};
use crate::unification::{Cell, ClashSearch, LinkRange, Node, Structure, Unifier, excludes};

/// A shared value is visited once for each path to it, so the search must be cut short somewhere.
const MAX_VISITS: usize = 500;

/// A sign in a structure.
pub(super) type Sign<'a> = (&'a Structure, Node);

/// A test on one value.
#[derive(Clone)]
pub(super) enum Test {
    /// It is at least as specific as this, whatever lies below.
    Within(Cell),
    Excludes(Cell),
    /// These two paths from it lead to one value.
    Shares([Vec<Feature>; 2]),
    /// They lead to values that clash.
    Differs([Vec<Feature>; 2]),
}

impl Test {
    /// Whether it looks below the value.
    pub fn is_deep(&self) -> bool {
        matches!(self, Test::Shares(_) | Test::Differs(_))
    }

    pub fn holds(&self, signature: &Signature, (structure, node): Sign) -> bool {
        let both = |[a, b]: &[Vec<Feature>; 2]| structure.follow(node, a).zip(structure.follow(node, b));
        match (self, structure.cell(node)) {
            (&Test::Within(Cell::Typed(other, _)), Cell::Typed(own, _)) => {
                signature.meet(own, other) == Some(own)
            }
            (&Test::Within(Cell::Term(other, _)), Cell::Term(own, _)) => own == other,
            (Test::Within(Cell::Nil), Cell::Nil) | (Test::Within(Cell::Cons(..)), Cell::Cons(..)) => true,
            (Test::Within(_), _) => false,
            (&Test::Excludes(other), own) => excludes(signature, other, own),
            (Test::Shares(paths), _) => {
                both(paths).is_some_and(|(a, b)| a == b && is_mergeable(structure, a))
            }
            (Test::Differs(paths), _) => {
                both(paths).is_some_and(|(a, b)| excludes(signature, structure.cell(a), structure.cell(b)))
            }
        }
    }
}

/// Whether all that is unified with this value becomes one with it. Strings and opaque values stay apart.
fn is_mergeable(structure: &Structure, node: Node) -> bool {
    matches!(structure.cell(node), Cell::Typed(..) | Cell::Variable(_))
}

/// No two signs unify whose values at these paths pass these tests. The wanted sign comes first.
pub(super) struct Reason {
    pub paths: [Vec<Feature>; 2],
    pub tests: [Test; 2],
}

impl Reason {
    pub fn find(unifier: &Unifier, signs: [Sign; 2]) -> Option<Reason> {
        let mut search = ClashSearch::new(unifier.signature, signs[0].0, signs[1].0);
        if search.finds(signs[0].1, signs[1].1) {
            search.path.reverse();
            let witness = generalised(unifier.signature, search.values);
            let tests = [Test::Within(witness), Test::Excludes(witness)];
            return Some(Reason { paths: [search.path.clone(), search.path], tests });
        }
        let (path, partners) = Default::default();
        Search { unifier, structures: signs.map(|sign| sign.0), path, partners, visits: 0 }
            .visit(signs.map(|sign| sign.1))
    }

    /// From the half for one side, and the half for the other.
    fn of(side: usize, own: (Vec<Feature>, Test), other: (Vec<Feature>, Test)) -> Reason {
        let (wanted, offered) = if side == 0 { (own, other) } else { (other, own) };
        Reason { paths: [wanted.0, offered.0], tests: [wanted.1, offered.1] }
    }
}

/// The most general value above the first that still clashes with the second.
fn generalised(signature: &Signature, [mut value, other]: [Cell; 2]) -> Cell {
    while let Cell::Typed(ty, _) = value
        && let Some(parent) = (signature.parents(ty).into_iter())
            .map(|parent| Cell::Typed(parent, LinkRange::EMPTY))
            .find(|&parent| excludes(signature, parent, other))
    {
        value = parent;
    }
    value
}

/// Walks through two signs whose types agree on all the paths that they both have.
struct Search<'a, 'g> {
    unifier: &'a Unifier<'g>,
    structures: [&'a Structure; 2],
    path: Vec<Feature>,
    /// For each side and value, the other side's value at the first path to it.
    partners: FxHashMap<(usize, Node), (Node, Vec<Feature>)>,
    visits: usize,
}

impl Search<'_, '_> {
    fn visit(&mut self, nodes: [Node; 2]) -> Option<Reason> {
        self.visits += 1;
        let here = (0..2).find_map(|side| self.sharing(side, nodes).or_else(|| self.constraint(side, nodes)));
        let Cell::Typed(_, features) = self.structures[0].cell(nodes[0]) else { return here };
        if here.is_some() || self.visits > MAX_VISITS {
            return here;
        }
        self.structures[0].links[features.range()].iter().find_map(|link| {
            let other = self.structures[1].get(nodes[1], Feature(link.key))?;
            self.path.push(Feature(link.key));
            let reason = self.visit([link.node, other]);
            self.path.pop();
            reason
        })
    }

    /// One side has one value where the other has two that clash, as an empty difference list and a full one do.
    fn sharing(&mut self, side: usize, nodes: [Node; 2]) -> Option<Reason> {
        let (own, partner, other) = (nodes[side], nodes[1 - side], self.structures[1 - side]);
        if own.is_immediate() || !is_mergeable(self.structures[side], own) {
            return None;
        }
        let (earlier, first) =
            self.partners.entry((side, own)).or_insert_with(|| (partner, self.path.clone()));
        if !excludes(self.unifier.signature, other.cell(*earlier), other.cell(partner)) {
            return None;
        }
        let common = first.iter().zip(&self.path).take_while(|(a, b)| a == b).count();
        let (path, ends) =
            (first[..common].to_vec(), [first[common..].to_vec(), self.path[common..].to_vec()]);
        Some(Reason::of(side, (path.clone(), Test::Shares(ends.clone())), (path, Test::Differs(ends))))
    }

    /// The other side has a feature that would give this one a constraint, and then clashes with that constraint. So
    /// a list of optional members fails on one that is obligatory.
    fn constraint(&mut self, side: usize, nodes: [Node; 2]) -> Option<Reason> {
        let (signature, other) = (self.unifier.signature, self.structures[1 - side]);
        let (own @ Cell::Typed(ty, _), Cell::Typed(_, features)) =
            (self.structures[side].cell(nodes[side]), other.cell(nodes[1 - side]))
        else {
            return None;
        };
        let links = other.links[features.range()].iter();
        let links = links.filter(|link| signature.is_open() && !Feature(link.key).is_record());
        links.into_iter().find_map(|link| {
            let narrowed =
                signature.meet(ty, signature.bearers(Feature(link.key))).filter(|&meet| meet != ty)?;
            let constraint = self.unifier.expansion(narrowed).ok()??;
            let mut search = ClashSearch::new(signature, &*constraint, other);
            search.finds(constraint.get(constraint.root(0), Feature(link.key))?, link.node).then(|| {
                let below = [Feature(link.key)].into_iter().chain(search.path.into_iter().rev());
                let path = self.path.iter().copied().chain(below).collect();
                Reason::of(
                    side,
                    (self.path.clone(), Test::Within(own)),
                    (path, Test::Excludes(search.values[0])),
                )
            })
        })
    }
}
