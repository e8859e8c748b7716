//! Judges one order of the words, trying every way to narrow the open types.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Words;
use super::choices::{Choices, each, require};
use super::constraints::is_within;
use super::store::{Id, Kind, Node, Store};
use super::types::{Leaves, Sort, Types};

/// A description in `order` or `count`: its alternatives.
#[derive(Clone)]
pub struct Pattern(Rc<[(Store, Id)]>);

/// The condition under which a label fits a pattern: in one of these lists, each value must be within the types
/// that it is paired with.
pub struct Fit(Vec<Vec<(Id, Leaves)>>);

/// The types that each value might still have.
pub type Open = BTreeMap<Id, Leaves>;

/// If both units fit their side of an order rule, the first one's words precede the second's.
pub struct Precedence {
    pub fits: [Fit; 2],
    pub words: (Words, Words),
}

#[derive(Default)]
pub struct Conditions {
    pub precedes: Vec<(Words, Words)>,
    pub contiguous: Vec<Words>,
    pub order: Vec<Precedence>,
    pub counts: Vec<(Vec<Fit>, usize)>,
    pub open: Open,
}

impl Pattern {
    pub fn new(alternatives: impl Iterator<Item = (Store, Id)>) -> Pattern {
        Pattern(alternatives.collect())
    }

    pub fn of_type(leaves: Leaves) -> Pattern {
        let mut store = Store::default();
        let root = store.typed(leaves);
        Pattern([(store, root)].into())
    }

    /// Whether a value is known to fit, as it stands.
    pub fn holds_of(&self, types: &Types, store: &Store, value: Id) -> bool {
        self.0
            .iter()
            .any(|(pattern, root)| is_within(types, (store, Some(value), &Sort::Any), (pattern, *root)))
    }

    pub fn implies(&self, types: &Types, other: &Pattern) -> bool {
        self.0.iter().all(|(store, root)| other.holds_of(types, store, *root))
    }

    pub fn fit(&self, types: &Types, store: &mut Store, label: Id, open: &mut Open) -> Fit {
        let alternatives = self.0.iter().filter_map(|(pattern, root)| {
            let mut tests = Vec::new();
            let mut pairs = vec![(*root, label)];
            while let Some((wanted, value)) = pairs.pop() {
                let Node { kind: Kind::Structure(wanted, names), children } = pattern.node(wanted) else {
                    continue;
                };
                if let Kind::Unknown(Sort::Any) = store.kind(value) {
                    store.make_sign(value)?;
                }
                let &Kind::Structure(leaves, _) = store.kind(value) else { return None };
                require(leaves & wanted != 0)?;
                open.insert(store.find(value), leaves);
                tests.push((store.find(value), *wanted));
                for (name, &child) in names.iter().zip(children) {
                    pairs.push((child, store.possible_feature(types, value, name)?));
                }
            }
            Some(tests)
        });
        Fit(alternatives.collect())
    }
}

impl Fit {
    pub fn is_possible(&self) -> bool {
        !self.0.is_empty()
    }

    /// Whether the label fits. A value that is too general to decide is narrowed, once to each side.
    fn decide(&self, open: &mut Open, choices: &mut Choices) -> bool {
        let mut test = |&(value, wanted): &(Id, Leaves)| {
            let (inside, outside) = (open[&value] & wanted, open[&value] & !wanted);
            let fits = outside == 0 || inside != 0 && choices.index(2) == Some(1);
            open.insert(value, if fits { inside } else { outside });
            fits
        };
        self.0.iter().any(|tests| tests.iter().all(&mut test))
    }
}

impl Conditions {
    /// Whether they hold when the bag's words stand in the order of `sentence`.
    pub fn hold(&self, sentence: &[usize]) -> bool {
        let places =
            |words: Words| (0..sentence.len()).filter(move |&place| words >> sentence[place] & 1 == 1);
        let precedes = |(a, b): (Words, Words)| places(a).all(|i| places(b).all(|j| i < j));
        let contiguous = |words: Words| places(words).zip(places(words).skip(1)).all(|(i, j)| i + 1 == j);
        if !self.precedes.iter().all(|&it| precedes(it)) || !self.contiguous.iter().all(|&it| contiguous(it))
        {
            return false;
        }
        let mut narrowings = each(|choices| {
            let mut open = self.open.clone();
            for rule in self.order.iter().filter(|rule| !precedes(rule.words)) {
                require(!rule.fits.iter().all(|fit| fit.decide(&mut open, choices)))?;
            }
            self.counts.iter().try_for_each(|(fits, number)| {
                require(fits.iter().filter(|fit| fit.decide(&mut open, choices)).count() == *number)
            })
        });
        narrowings.next().is_some()
    }
}
