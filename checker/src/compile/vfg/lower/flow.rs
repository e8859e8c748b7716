//! Finds out where a value is used, following variables and template parameters.
//!
//! This finds misspelt names. Unification would not: a misspelt type in `nom | akk` just makes one alternative
//! fail, and the other one hides that. So the uses are recorded during lowering, before anything is solved.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Feature, Statement, ValueType, Variable};

use crate::compile::Expected;
use crate::compile::vfg::schema::Schema;

/// The most uses that are followed in one clause. After that, only unification finds mistakes.
const MAX_STEPS: usize = 2_000_000;

/// One option of a disjunction. Branches form a tree, since disjunctions are nested.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Branch(usize);

impl Branch {
    /// What lies outside all disjunctions.
    pub(super) const ROOT: Branch = Branch(0);
}

#[derive(Clone, Copy)]
enum Use {
    Same(Variable),
    ValueOf(Variable, Feature),
    MemberOf(Variable),
    /// An operand of `++`.
    PartOf(Variable),
    /// An operand of `~` or `{ }`, or the left one of `\`.
    WordsOf(Variable),
    Operand,
    Argument,
    Sign(Option<Feature>),
}

#[derive(Default)]
pub(super) struct Flow {
    /// For each variable, its latest use.
    latest: Vec<Option<u32>>,
    /// Each use, its branch, and the previous use of the same variable.
    uses: Vec<(Use, Branch, Option<u32>)>,
    /// For each branch but the root: its parent, and the first branch of the same disjunction.
    branches: Vec<(Branch, Branch)>,
    steps: usize,
}

impl Flow {
    pub(super) fn fork(&mut self, parent: Branch, options: usize) -> impl Iterator<Item = Branch> + use<> {
        let first = self.branches.len() + 1;
        self.branches.resize(first - 1 + options, (parent, Branch(first)));
        (first..first + options).map(Branch)
    }

    /// Whether some alternative takes both branches. A branch is numbered after its parent.
    fn are_compatible(&self, mut a: Branch, mut b: Branch) -> bool {
        while a != b && a != Branch::ROOT && b != Branch::ROOT {
            let ((above_a, choice_a), (above_b, choice_b)) = (self.branches[a.0 - 1], self.branches[b.0 - 1]);
            if choice_a == choice_b {
                return false;
            }
            if a.0 > b.0 { a = above_a } else { b = above_b }
        }
        true
    }

    pub(super) fn record(&mut self, statement: &Statement, branch: Branch) {
        let mut add = |variable: Variable, used: Use| {
            let variable = variable as usize;
            if self.latest.len() <= variable {
                self.latest.resize(variable + 16, None);
            }
            self.uses.push((used, branch, self.latest[variable].replace(self.uses.len() as u32)));
        };
        match *statement {
            Statement::Equal(a, b) => [(a, b), (b, a)].into_iter().for_each(|(a, b)| add(a, Use::Same(b))),
            Statement::Sign(sign) => add(sign, Use::Sign(None)),
            Statement::Feature(bearer, feature, value) => {
                add(bearer, Use::Sign(Some(feature)));
                add(value, Use::ValueOf(bearer, feature));
            }
            Statement::Term(_, _, ref arguments) => {
                arguments.iter().for_each(|&each| add(each, Use::Argument))
            }
            Statement::List(list, ref members) => {
                members.iter().for_each(|&each| add(each, Use::MemberOf(list)))
            }
            Statement::Join(whole, ref parts) => parts.iter().for_each(|&each| add(each, Use::PartOf(whole))),
            Statement::Shuffle(whole, a, b) => {
                [a, b].into_iter().for_each(|each| add(each, Use::WordsOf(whole)))
            }
            Statement::Without(rest, all, removed) => {
                add(all, Use::WordsOf(rest));
                add(removed, Use::Operand);
            }
            Statement::Repeat { value, left, list, .. } => {
                [left, list].into_iter().for_each(|each| add(each, Use::WordsOf(value)))
            }
            Statement::Apply(_, function, ref arguments) => {
                arguments.iter().chain([&function]).for_each(|&each| add(each, Use::Argument))
            }
            Statement::Compact(unit, sign) => add(sign, Use::WordsOf(unit)),
            Statement::Precede(a, b) => [a, b].into_iter().for_each(|each| add(each, Use::Operand)),
            Statement::Contiguous(ref parts) => parts.iter().for_each(|&each| add(each, Use::Operand)),
            Statement::Count(string, ..) => add(string, Use::Operand),
            _ => {}
        }
    }

    /// The uses of a variable, and of those that `follow` leads to. Equations are always followed.
    fn uses_of(
        &mut self,
        variable: Variable,
        branch: Branch,
        follow: fn(Use) -> Option<Variable>,
    ) -> Vec<Use> {
        let (mut found, mut open) = (Vec::new(), Vec::new());
        let mut seen = FxHashSet::default();
        let mut current = Some(variable);
        while let Some(reached) = current {
            let mut next = self.latest.get(reached as usize).copied().flatten();
            while let Some(index) = next.filter(|_| self.steps < MAX_STEPS) {
                let (used, used_in, earlier) = self.uses[index as usize];
                self.steps += 1;
                next = earlier;
                if self.are_compatible(branch, used_in) {
                    let onward = if let Use::Same(other) = used { Some(other) } else { follow(used) };
                    open.extend(onward.filter(|&other| other != variable && seen.insert(other)));
                    found.push(used);
                }
            }
            current = open.pop();
        }
        found
    }

    /// The features whose value is this list, or a longer one that it is joined into.
    fn list_places(&mut self, list: Variable, branch: Branch) -> Vec<(Variable, Feature)> {
        let joined = |used| if let Use::PartOf(whole) = used { Some(whole) } else { None };
        let place =
            |used| if let Use::ValueOf(bearer, feature) = used { Some((bearer, feature)) } else { None };
        self.uses_of(list, branch, joined).into_iter().filter_map(place).collect()
    }

    /// What the uses of this value require, if they rule out an atom. The most specific requirement is given.
    pub(super) fn expected(
        &mut self,
        variable: Variable,
        branch: Branch,
        schema: &Schema,
    ) -> Option<Expected> {
        let value_type = |feature| schema.signature().value_type(feature);
        let mut weaker = None;
        for used in self.uses_of(variable, branch, |_| None) {
            match used {
                Use::ValueOf(_, feature) if value_type(feature) != ValueType::Any => {
                    return Some(Expected::ValueOf(feature));
                }
                Use::MemberOf(list) => {
                    let mut features = self.list_places(list, branch).into_iter().map(|(_, feature)| feature);
                    let is_typed = |&f: &Feature| !matches!(value_type(f), ValueType::Any | ValueType::List);
                    if let Some(feature) = features.find(is_typed) {
                        return Some(Expected::MemberOf(feature));
                    }
                }
                Use::Sign(Some(feature)) if feature != Feature::PHON => {
                    weaker = Some(Expected::Sign(Some(feature)))
                }
                Use::Sign(_) => weaker = weaker.or(Some(Expected::Sign(None))),
                Use::PartOf(_) | Use::WordsOf(_) | Use::Operand => {
                    weaker = weaker.or(Some(Expected::Operand))
                }
                _ => {}
            }
        }
        weaker
    }

    /// Whether the value is a meaning or a term's argument, and nothing asks for a type there.
    /// The value of one of the `passed` features becomes a part of a meaning elsewhere.
    pub(super) fn is_only_meaning(
        &mut self,
        variable: Variable,
        branch: Branch,
        schema: &Schema,
        passed: &[Feature],
    ) -> bool {
        let is_meaning = self.uses_of(variable, branch, |_| None).into_iter().any(|used| match used {
            Use::Argument => true,
            Use::ValueOf(_, feature) if passed.contains(&feature) => true,
            Use::ValueOf(bearer, feature) => schema
                .paths
                .semantics
                .as_ref()
                .is_some_and(|path| self.ends_path(bearer, feature, path, branch)),
            _ => false,
        });
        is_meaning && self.expected(variable, branch, schema).is_none()
    }

    /// The features whose value is used as a meaning or in one, and for nothing that needs a type.
    pub(super) fn meaning_features(&mut self, variables: u32, schema: &Schema) -> Vec<Feature> {
        let mut features = Vec::new();
        for variable in 0..variables {
            if self.is_only_meaning(variable, Branch::ROOT, schema, &[]) {
                features.extend(self.uses_of(variable, Branch::ROOT, |_| None).into_iter().filter_map(
                    |used| {
                        if let Use::ValueOf(_, feature) = used { Some(feature) } else { None }
                    },
                ));
            }
        }
        features.sort_unstable();
        features.dedup();
        features
    }

    /// Whether `feature` is the last step of the path, and `bearer` is reached by the steps before it.
    fn ends_path(&mut self, bearer: Variable, feature: Feature, path: &[Feature], branch: Branch) -> bool {
        match path {
            [only] => feature == *only,
            [before @ .., last] if feature == *last => {
                self.uses_of(bearer, branch, |_| None).into_iter().any(|used| match used {
                    Use::ValueOf(outer, feature) => self.ends_path(outer, feature, before, branch),
                    _ => false,
                })
            }
            _ => false,
        }
    }

    /// The valence path, if the value is inside a member of the list there.
    pub(super) fn valence_list_around<'s>(
        &mut self,
        variable: Variable,
        branch: Branch,
        schema: &'s Schema,
    ) -> Option<&'s [Feature]> {
        let outwards = |used| match used {
            Use::ValueOf(whole, _) | Use::MemberOf(whole) | Use::PartOf(whole) | Use::WordsOf(whole) => {
                Some(whole)
            }
            _ => None,
        };
        for used in self.uses_of(variable, branch, outwards) {
            let Use::MemberOf(list) = used else { continue };
            for (bearer, feature) in self.list_places(list, branch) {
                let mut paths = schema.paths.valence.iter();
                if let Some(path) = paths.find(|path| self.ends_path(bearer, feature, path, branch)) {
                    return Some(path);
                }
            }
        }
        None
    }
}
