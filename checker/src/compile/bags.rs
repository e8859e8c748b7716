//! Proves that a rule keeps the members of its daughters' bags exactly once.
//!
//! A bag is written as a sum of known members and of unknown lists, with `++` as addition. The rule keeps the
//! members if the mother's sum less those of the daughters leaves nothing but members of its own.
//!
//! A call of a relation is taken out of that difference by a *claim*, such as "argument 2 has the members of the
//! bags of the signs in argument 1". The claim is guessed from the call, and proved for each clause of the
//! relation in the same way, by induction: a recursive call may assume it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use vorfeld_engine::{
    Feature, GoalKind, Node, Origin, Rewrite, Rule, Symbol, Theory, Unifier, View, Waiting,
};

use super::BagMistake;

/// The most claims that are tried for one rule.
const MAX_CLAIMS: usize = 2000;

/// The most calls that are taken out of one sum or followed into other relations, in a row.
const MAX_DEPTH: usize = 64;

/// How a value is read as a bag.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Measure {
    /// It is one member.
    Member,
    /// It is a list of members.
    List,
    /// It is a sign, or the value that is this many steps along the path to the bag.
    Bearer(usize),
    /// It is a list of signs.
    Signs,
}

/// How often each known member and each unknown bag counts. A value is named by a number, and none counts 0 times.
type Sum = BTreeMap<(Measure, usize), i64>;

/// For each argument of a relation, how it is read and whether it counts as 1 or -1. The claim is that the sum
/// leaves only members that the relation adds itself.
type Claim = Vec<Option<(Measure, i64)>>;

fn add(sum: &mut Sum, more: &Sum, times: i64) {
    for (&item, &count) in more {
        let total = sum.entry(item).or_default();
        *total = total.saturating_add(count.saturating_mul(times));
    }
    sum.retain(|_, count| *count != 0);
}

/// The mistake, and the places that make the mother's bag.
type Failure = (BagMistake, Vec<Origin>);

pub(super) fn check_rule(theory: Theory, path: &[Feature], rule: &Rule) -> Option<Failure> {
    let mut unifier = Unifier::new(theory.signature, theory.relations);
    let roots = unifier.thaw(&rule.structure);
    let signs = (0..rule.words.len()).filter(|&daughter| rule.words[daughter].is_none());
    let measure = |daughter| if rule.lists.contains(&daughter) { Measure::Signs } else { Measure::Bearer(0) };
    let daughters: Vec<_> =
        signs.map(|daughter| (daughter, roots[daughter + 1], measure(daughter))).collect();
    check(theory, path, &unifier, roots[0], &daughters)
}

pub(super) fn check_rewrite(theory: Theory, path: &[Feature], rewrite: &Rewrite) -> Option<Failure> {
    let mut unifier = Unifier::new(theory.signature, theory.relations);
    let roots = unifier.thaw(&rewrite.structure);
    let (output, input) = (roots[0], roots[1]);
    // Only a value that the input has is carried over. If it cannot have a bag, there is nothing to keep.
    unifier.path(input, path).ok()?;
    rewrite.carry.apply(&mut unifier, input, output).ok()?;
    check(theory, path, &unifier, output, &[(0, input, Measure::Bearer(0))])
}

fn check(
    theory: Theory,
    path: &[Feature],
    unifier: &Unifier,
    mother: Node,
    daughters: &[(usize, Node, Measure)],
) -> Option<Failure> {
    let mut sums = Sums::new(unifier, path);
    let (mut rest, mut given) = (sums.of(mother, Measure::Bearer(0)), Sum::new());
    let daughters: Vec<_> =
        daughters.iter().map(|&(index, node, measure)| (index, sums.of(node, measure))).collect();
    daughters.iter().for_each(|(_, sum)| add(&mut given, sum, 1));
    add(&mut rest, &given, -1);
    let calls = sums.calls.clone();
    let mut prover = BagProver { theory, path, assumed: Vec::new(), tries: 0 };
    if prover.balances(&mut sums, &rest, &calls, &given, true, 0) {
        return None;
    }
    let call = calls.iter().find(|call| sums.concerns(call, &rest));
    let wrong = |is_wrong: fn(i64) -> bool| {
        let has_wrong =
            |sum: &Sum| sum.keys().any(|item| rest.get(item).is_some_and(|&count| is_wrong(count)));
        daughters.iter().find(|(_, sum)| has_wrong(sum)).map(|&(index, _)| index)
    };
    // A daughter that no call is given cannot be kept by one.
    let ignored = daughters.iter().find(|(_, sum)| {
        let lost: Sum =
            sum.keys().filter_map(|item| Some((*item, *rest.get(item).filter(|&&it| it < 0)?))).collect();
        !lost.is_empty() && !calls.iter().any(|call| sums.concerns(call, &lost))
    });
    let mistake = match (ignored, wrong(|count| count > 0), call.map(|call| call.kind)) {
        (Some(&(daughter, _)), ..) => BagMistake::Lost { daughter },
        (_, Some(daughter), _) => BagMistake::Repeated { daughter },
        (.., Some(GoalKind::Call(relation))) => BagMistake::Unproved { relation },
        _ => BagMistake::Lost { daughter: wrong(|count| count < 0)? },
    };
    let own = unifier.follow(mother, path).map(|bag| unifier.origin(bag));
    Some((mistake, call.map(|call| call.origin).into_iter().chain(own).collect()))
}

/// Reads the values of one rule or clause as sums.
struct Sums<'a, 'g> {
    unifier: &'a Unifier<'g>,
    path: &'a [Feature],
    /// The operands of the `++` that gives each list.
    operands: FxHashMap<Node, Vec<Node>>,
    calls: Vec<Waiting>,
    known: BTreeMap<(Measure, usize), Sum>,
    numbers: FxHashMap<Node, usize>,
    /// Terms that are written alike are the same member, and get the same number.
    terms: FxHashMap<(Symbol, Vec<usize>), usize>,
    /// The numbers of the values that are still variables.
    variables: Vec<usize>,
}

impl<'a, 'g> Sums<'a, 'g> {
    fn new(unifier: &'a Unifier<'g>, path: &'a [Feature]) -> Self {
        let (mut operands, mut calls) = (FxHashMap::default(), Vec::new());
        for goal in unifier.waiting() {
            match (goal.kind, &goal.arguments[..]) {
                (GoalKind::Append | GoalKind::Join, [parts @ .., whole]) => {
                    operands.entry(*whole).or_insert_with(|| parts.to_vec());
                }
                (GoalKind::Call(_), _) => calls.push(goal),
                _ => {}
            }
        }
        let (known, numbers, terms, variables) = Default::default();
        Sums { unifier, path, operands, calls, known, numbers, terms, variables }
    }

    fn number(&mut self, node: Node) -> usize {
        let node = self.unifier.resolve(node);
        if let Some(&number) = self.numbers.get(&node) {
            return number;
        }
        let number = match self.unifier.view(node) {
            View::Term(functor, arguments) => {
                let arguments = arguments.into_iter().map(|argument| self.number(argument)).collect();
                *self.terms.entry((functor, arguments)).or_insert(self.numbers.len())
            }
            view => {
                self.variables.extend(matches!(view, View::Variable(_)).then_some(self.numbers.len()));
                self.numbers.len()
            }
        };
        self.numbers.insert(node, number);
        number
    }

    fn of(&mut self, node: Node, measure: Measure) -> Sum {
        let (node, item) = (self.unifier.resolve(node), (measure, self.number(node)));
        if let Some(sum) = self.known.get(&item) {
            return sum.clone();
        }
        // Entered first, so that a list that is joined from itself ends the descent.
        let itself = Sum::from([(item, 1)]);
        self.known.insert(item, itself.clone());
        let parts: Vec<(Node, Measure)> = match (measure, self.unifier.view(node)) {
            (Measure::Member, _) => return itself,
            (Measure::Bearer(steps), view) => {
                let (feature, signature) = (self.path[steps], self.unifier.signature());
                let next =
                    if steps + 1 == self.path.len() { Measure::List } else { Measure::Bearer(steps + 1) };
                match (self.unifier.get(node, feature), view) {
                    (Some(value), _) => vec![(value, next)],
                    (None, View::Typed(ty, _))
                        if signature.meet(ty, signature.bearers(feature)).is_none() =>
                    {
                        Vec::new()
                    }
                    _ => return itself,
                }
            }
            (_, View::Nil) => Vec::new(),
            (_, View::Cons(..)) => {
                let (members, end) = self.unifier.members(node);
                let each = if measure == Measure::List { Measure::Member } else { Measure::Bearer(0) };
                members.into_iter().map(|member| (member, each)).chain([(end, measure)]).collect()
            }
            _ => match self.operands.get(&node) {
                Some(operands) => operands.iter().map(|&operand| (operand, measure)).collect(),
                None => return itself,
            },
        };
        let mut sum = Sum::new();
        for (part, measure) in parts {
            add(&mut sum, &self.of(part, measure), 1);
        }
        self.known.insert(item, sum.clone());
        sum
    }

    fn measures(&self) -> impl Iterator<Item = Measure> + use<> {
        [Measure::List, Measure::Signs, Measure::Member]
            .into_iter()
            .chain((0..self.path.len()).map(Measure::Bearer))
    }

    /// The ways to read a value under which it cancels something in `rest`.
    fn matches(&mut self, node: Node, rest: &Sum) -> Vec<(Measure, i64)> {
        let mut found = Vec::new();
        for measure in self.measures() {
            let count = self.of(node, measure).keys().find_map(|item| rest.get(item).copied());
            found.extend(count.map(|count| (measure, count.signum())));
        }
        found
    }

    fn concerns(&mut self, call: &Waiting, rest: &Sum) -> bool {
        call.arguments.iter().any(|&argument| !self.matches(argument, rest).is_empty())
    }

    fn of_claim(&mut self, claim: &Claim, arguments: &[Node]) -> Sum {
        let mut sum = Sum::new();
        for (&argument, &(measure, times)) in
            arguments.iter().zip(claim).filter_map(|(a, b)| Some((a, b.as_ref()?)))
        {
            add(&mut sum, &self.of(argument, measure), times);
        }
        sum
    }
}

struct BagProver<'a> {
    theory: Theory<'a>,
    path: &'a [Feature],
    /// The claims that are being proved.
    assumed: Vec<(u32, Claim)>,
    tries: usize,
}

impl BagProver<'_> {
    /// Whether `rest` is only what the rule or clause adds, once some of the `calls` are taken out. It must
    /// add nothing that it was `given`.
    fn balances(
        &mut self,
        sums: &mut Sums,
        rest: &Sum,
        calls: &[Waiting],
        given: &Sum,
        is_rule: bool,
        depth: usize,
    ) -> bool {
        let concerned: Vec<usize> =
            (0..calls.len()).filter(|&index| sums.concerns(&calls[index], rest)).collect();
        let is_addition = |(item, &count): (&(Measure, usize), &i64)| {
            let is_written = item.0 == Measure::Member && !sums.variables.contains(&item.1);
            // Anything unknown may be a copy of a daughter's members, if a relation has a say in it.
            count > 0
                && !given.contains_key(item)
                && (is_written || is_rule && (concerned.is_empty() || item.0 == Measure::Member))
        };
        if rest.iter().all(is_addition) {
            return true;
        }
        for index in concerned.into_iter().filter(|_| depth < MAX_DEPTH) {
            let (call, others) = (&calls[index], [&calls[..index], &calls[index + 1..]].concat());
            let GoalKind::Call(relation) = call.kind else { continue };
            for claim in claims(sums, call, rest, &others) {
                self.tries += 1;
                if self.tries > MAX_CLAIMS {
                    return false;
                }
                let mut smaller = rest.clone();
                add(&mut smaller, &sums.of_claim(&claim, &call.arguments), -1);
                if self.balances(sums, &smaller, &others, given, is_rule, depth + 1)
                    && self.holds(relation, claim, depth + 1)
                {
                    return true;
                }
            }
        }
        false
    }

    fn holds(&mut self, relation: u32, claim: Claim, depth: usize) -> bool {
        if self.assumed.contains(&(relation, claim.clone())) {
            return true;
        }
        self.assumed.push((relation, claim.clone()));
        let Theory { signature, relations, .. } = self.theory;
        let holds = relations[relation as usize].clauses.iter().all(|clause| {
            let mut unifier = Unifier::new(signature, relations);
            let parameters = unifier.thaw(clause);
            let mut sums = Sums::new(&unifier, self.path);
            let inputs = claim.iter().map(|it| it.filter(|&(_, times)| times < 0)).collect();
            let (rest, given, calls) =
                (sums.of_claim(&claim, &parameters), sums.of_claim(&inputs, &parameters), sums.calls.clone());
            self.balances(&mut sums, &rest, &calls, &given, false, depth)
        });
        self.assumed.pop();
        holds
    }
}

/// The claims about a call that could help to cancel `rest`. An argument that has nothing in common with `rest`
/// may still be a list that is handed to or from one of the `other` calls.
fn claims(sums: &mut Sums, call: &Waiting, rest: &Sum, others: &[Waiting]) -> Vec<Claim> {
    let mut all = vec![Claim::new()];
    for &argument in &call.arguments {
        let mut options: Vec<_> = sums.matches(argument, rest).into_iter().map(Some).collect();
        let is_unmatched = options.is_empty();
        options.push(None);
        for measure in [Measure::List, Measure::Signs].into_iter().filter(|_| is_unmatched) {
            let sum = sums.of(argument, measure);
            // A list that is empty here, such as an accumulator, need not be so in the recursive call.
            if sum.is_empty() || others.iter().any(|other| sums.concerns(other, &sum)) {
                options.extend([Some((measure, -1)), Some((measure, 1))]);
            }
        }
        let longer =
            all.iter().flat_map(|claim| options.iter().map(move |&option| [&claim[..], &[option]].concat()));
        all = longer.take(MAX_CLAIMS).collect();
    }
    all.retain(|claim| claim.iter().any(Option::is_some));
    all
}
