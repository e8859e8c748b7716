//! Defaults. Each is tried on a copy, and made to hold only if that succeeds.

use vorfeld_syntax::ast::{self, Desc, DescKind, Op};

use super::Grammar;
use super::choices::each;
use super::describe::{Describer, Scope};
use super::order::Pattern;
use super::store::{Id, Kind, Node, Store};
use super::types::{Sort, Types};

/// What a constraint or a principle holds of.
#[derive(Clone)]
pub struct Rank {
    pub condition: Pattern,
    /// How far down the hierarchy its type is declared.
    pub depth: usize,
}

#[derive(Clone)]
pub struct Default {
    place: Id,
    feature: String,
    desc: Desc,
    scope: Scope,
    /// None for a template's.
    rank: Option<Rank>,
}

impl Default {
    fn is_variable(&self) -> bool {
        matches!(&self.desc.kind, DescKind::Variable(_, path) if path.is_empty())
    }

    fn goes_before(&self, other: &Default, types: &Types) -> bool {
        match (&self.rank, &other.rank) {
            (_, None) => false,
            (None, Some(_)) => true,
            (Some(own), Some(other)) => {
                own.condition.implies(types, &other.condition)
                    && (!other.condition.implies(types, &own.condition) || own.depth > other.depth)
            }
        }
    }
}

impl Grammar {
    /// How far down the hierarchy the type is that a description begins with.
    pub(super) fn depth_of(&self, desc: &Desc) -> usize {
        match &desc.kind {
            DescKind::Name(name) => self.types.count_above(&name.text),
            DescKind::Chain(Op::And, parts) => {
                parts.iter().map(|part| self.depth_of(part)).max().unwrap_or(0)
            }
            _ => 0,
        }
    }
}

impl Describer<'_> {
    /// Notes `feature: /desc`, whose value is at `place`.
    pub fn put_off(&mut self, place: Id, feature: &ast::Name, desc: &Desc, scope: &mut Scope) {
        desc.walk(&mut |desc| {
            if let DescKind::Variable(name, _) = &desc.kind {
                scope.entry(name.text.clone()).or_insert_with(|| self.store.unknown());
            }
        });
        let (feature, desc, scope) = (feature.text.clone(), desc.clone(), scope.clone());
        self.defaults.push(Default { place, feature, desc, scope, rank: None });
    }

    /// Says that the defaults from `first` on come from a constraint or principle.
    pub fn rank_defaults(&mut self, first: usize, rank: &Rank) {
        self.defaults[first..].iter_mut().for_each(|default| default.rank = Some(rank.clone()));
    }

    /// Ends an entry or a rule. `roots` are its signs.
    pub fn settle_defaults(&mut self, roots: &[Id]) -> Option<()> {
        self.settle()?;
        loop {
            let (open, types) = (&self.defaults, &self.grammar.types);
            let ready =
                (0..open.len()).filter(|&at| !open.iter().any(|other| other.goes_before(&open[at], types)));
            let Some(next) = ready.min_by_key(|&at| open[at].is_variable()) else { return Some(()) };
            let default = self.defaults.remove(next);
            if default.is_variable() && !self.store.is_vacant(types, default.place, &default.feature, roots) {
                continue;
            }
            let mut trials =
                each(|choices| Describer::new(self.grammar, self.store.clone(), choices).impose(&default));
            if trials.next().is_some() {
                drop(trials);
                self.impose(&default)?;
            }
        }
    }

    fn impose(&mut self, default: &Default) -> Option<()> {
        let first = self.defaults.len();
        let value = self.value(&default.desc, &mut default.scope.clone())?;
        default.rank.iter().for_each(|rank| self.rank_defaults(first, rank));
        self.put(default.place, &default.feature, value)?;
        self.settle()
    }
}

impl Store {
    /// Whether a value is no narrower than its feature demands, is not shared, and is left to no goal.
    fn is_vacant(&self, types: &Types, value: Id, feature: &str, roots: &[Id]) -> bool {
        let is_plain = match (self.node(value), &types.features[feature].value) {
            (Node { kind: Kind::Unknown(sort), .. }, declared) => sort == declared,
            (Node { kind: Kind::Structure(leaves, names), children }, Sort::Typed(declared)) => {
                leaves == declared
                    && names.iter().zip(children).all(|(name, &it)| self.is_vacant(types, it, name, roots))
            }
            _ => false,
        };
        let mut open =
            Vec::from_iter(roots.iter().chain(self.goals.iter().flat_map(|goal| &goal.arguments)).copied());
        let (mut seen, mut uses) = (vec![false; self.nodes.len()], 0);
        while let Some(id) = open.pop().map(|id| self.find(id)) {
            uses += usize::from(id == self.find(value));
            if !std::mem::replace(&mut seen[id], true) {
                open.extend(&self.nodes[id].children);
            }
        }
        is_plain && uses <= 1
    }
}
