//! Looks for the constraint whose absence lets a starred sentence through.
//!
//! A guess must have a witness. Either the passing tests that use the same entry or rule all have a value or an
//! agreement that the starred reading lacks, or sister entries give a value where this one gives none.

use std::collections::{BTreeMap, BTreeSet};

use vorfeld_engine::{Budget, Parser, Stop, Values};

use super::change::{Demand, Effect, Hints, Route, addition, other_types, spots};
use super::evidence::Witness;
use super::observed::{Observation, Seen, observe, routes};
use super::search::{Purse, best};
use super::{Change, Example, Repairer, Repairs, Slip};
use crate::source::{DeclId, Namespace};

/// The readings of one sentence that are looked at, and the entries that are searched for sisters.
const MAX_READINGS: usize = 2;
const MAX_ENTRIES: usize = 300;

/// A less likely guess is not worth telling, even if it works.
const MIN_LIKELIHOOD: f32 = 0.1;

/// A demand that one use of a declaration breaks.
struct Guess {
    routes: Vec<Route>,
    demand: Demand,
    witness: String,
    likelihood: f32,
}

/// An entry, with the values that it has by itself.
struct Sister {
    decl: DeclId,
    form: String,
    values: BTreeMap<Route, Seen>,
}

impl Repairer<'_> {
    pub fn missing_constraints(&mut self, example: &Example, budget: &Budget) -> Repairs {
        let mut purse = Purse::new(self.effort, budget);
        if !self.can_afford(&purse) {
            return Repairs { stopped: Some(Stop::Effort), ..Repairs::default() };
        }
        let (witnesses, target) = (self.witnesses(&purse), self.witness(example, &purse));
        let earlier = witnesses.iter().take_while(|it| !it.example.is(example));
        let earlier = earlier.filter(|it| !it.result.holds && it.example.is_starred(self.analysis)).count();
        purse.allowance /= 2 + earlier;
        let mut changes = self.additions(&target, &witnesses, &purse);
        changes.extend(self.narrowings(&target, &witnesses));
        changes.retain(|change| change.likelihood >= MIN_LIKELIHOOD);
        changes.sort_by(|a, b| b.likelihood.total_cmp(&a.likelihood));
        let mut found = Vec::new();
        for change in changes {
            if purse.is_empty() {
                break;
            }
            found
                .extend(self.try_change(&change, 1.0, &target, &mut purse).filter(|it| it.broken.is_empty()));
            if !found.is_empty() {
                purse.allowance = purse.allowance.min(2 * purse.spent + 100_000);
            }
        }
        Repairs { found: best(found), suspects: Vec::new(), stopped: purse.interruption() }
    }

    /// The changes to what is written already that a passing test has a say in.
    fn narrowings(&self, target: &Witness, witnesses: &[Witness]) -> Vec<Change> {
        let mut changes = Vec::new();
        for &id in &target.used {
            let Some(witness) = witnesses.iter().find(|it| it.result.holds && it.used.contains(&id)) else {
                continue;
            };
            let decl = self.analysis.declaration(id);
            let weight = super::suspicion::generality(self.analysis, decl);
            let all = spots(self.analysis, decl, Hints { partners: &[], unused: &Default::default() })
                .into_iter()
                .flat_map(|spot| spot.changes);
            changes.extend(all.filter(|it| matches!(it.effect, Effect::Narrows | Effect::Fills)).map(
                |change| Change {
                    slip: Slip::Missing(format!(
                        "\"{}\" does not need it to be so general",
                        witness.example.sentence
                    )),
                    likelihood: 0.4 * change.likelihood * weight,
                    ..change
                },
            ));
        }
        changes
    }

    fn observations(&self, parser: &mut Parser, witness: &Witness, purse: &Purse) -> Vec<Observation> {
        let example = &witness.example;
        let mut parse = parser.parse(&example.sentence, example.starts(self.analysis), &purse.rest());
        let readings = std::iter::from_fn(|| parse.next_reading()).take(MAX_READINGS);
        readings.flat_map(|reading| observe(self.analysis, &reading)).collect()
    }

    fn additions(&self, target: &Witness, witnesses: &[Witness], purse: &Purse) -> Vec<Change> {
        const MAX_GOOD: usize = 40;
        let (grammar, mut parser) = (self.analysis, Parser::new(self.analysis.grammar()));
        let bad = self.observations(&mut parser, target, purse);
        let mut good: Vec<(&str, Observation)> = Vec::new();
        let is_related = |it: &&Witness| it.result.holds && bad.iter().any(|own| it.used.contains(&own.decl));
        for witness in witnesses.iter().filter(is_related).take(MAX_GOOD) {
            let sentence = witness.example.sentence.as_str();
            good.extend(self.observations(&mut parser, witness, purse).into_iter().map(|it| (sentence, it)));
        }
        let (entries, mut changes) = (self.entries(&bad), Vec::<Change>::new());
        for own in &bad {
            let alike =
                |(_, other): &&(&str, Observation)| other.decl == own.decl && other.signs == own.signs;
            let mut guesses = shown_by_tests(own, &good.iter().filter(alike).collect::<Vec<_>>());
            guesses.extend(self.shown_by_sisters(own, &entries));
            for Guess { routes, demand, witness, likelihood } in guesses {
                for (depth, host) in self.hosts(own.decl, &routes) {
                    let Some(edits) = addition(grammar.declaration(host), own.signs, &routes, &demand) else {
                        continue;
                    };
                    // A feature that no declaration of this kind mentions is hardly the one that was forgotten.
                    let likelihood = likelihood * self.custom(host, &routes[0])
                        / (1.0 + 0.1 * depth as f32 + 0.03 * routes[0].steps.len() as f32);
                    match changes.iter_mut().find(|known| known.edits == edits) {
                        Some(known) => known.likelihood = known.likelihood.max(likelihood),
                        None => changes.push(Change {
                            decl: host,
                            edits,
                            slip: Slip::Missing(witness.clone()),
                            path: routes[0].path(),
                            likelihood,
                            effect: Effect::Narrows,
                        }),
                    }
                }
            }
        }
        changes
    }

    /// The declaration itself, and the templates or types that it builds on, each with its distance.
    fn hosts(&self, id: DeclId, routes: &[Route]) -> Vec<(usize, DeclId)> {
        const MAX_DISTANCE: usize = 2;
        let (grammar, mut hosts, mut next) = (self.analysis, vec![(0, id)], 0);
        let is_inherited = grammar.is_tdl() || routes.iter().all(|route| route.sign == 0);
        while let Some(&(distance, id)) = hosts.get(next).filter(|(it, _)| is_inherited && *it < MAX_DISTANCE)
        {
            for (namespace, name) in super::change::bases(grammar.declaration(id)) {
                hosts.extend(grammar.definers(namespace, name).first().map(|decl| (distance + 1, decl.id)));
            }
            next += 1;
        }
        hosts
    }

    /// How usual it is for the declarations beside this one to mention the route's feature.
    fn custom(&self, id: DeclId, route: &Route) -> f32 {
        const REACH: usize = 6;
        let (grammar, kind) = (self.analysis, self.analysis.declaration(id).kind());
        let near = grammar
            .declarations_in(id.file)
            .skip((id.index as usize).saturating_sub(REACH))
            .take(2 * REACH + 1);
        let mut sisters = near.filter(|decl| decl.kind() == kind && decl.id != id);
        let mentions = sisters.any(|decl| {
            decl.occurrences(grammar)
                .iter()
                .any(|it| it.namespace == Namespace::Feature && Some(it.name) == route.feature())
        });
        // In TDL most features belong to a library, and say nothing about the language.
        match (mentions, grammar.is_tdl()) {
            (true, _) => 1.0,
            (false, false) => 0.5,
            (false, true) => 0.1,
        }
    }

    /// The entries of the starred reading, and those that stand near them.
    fn entries(&self, bad: &[Observation]) -> Vec<Sister> {
        let (grammar, mut ids) = (self.analysis, BTreeSet::new());
        for own in bad.iter().filter(|own| own.is_entry) {
            let reach = MAX_ENTRIES / bad.len() / 2 + 2;
            let near =
                grammar.declarations_in(own.decl.file).skip((own.decl.index as usize).saturating_sub(reach));
            ids.extend(near.take(2 * reach).filter(|it| it.kind().is_entry()).map(|it| it.id));
        }
        let (engine, mut sisters) = (grammar.grammar(), Vec::new());
        let (mut unifier, skipped) = (engine.unifier(), super::observed::skipped(grammar));
        for (decl, entry) in
            ids.into_iter().filter_map(|id| Some((id, grammar.compiled(id)?.entries.first()?)))
        {
            unifier.begin();
            let sign = if grammar.is_tdl() {
                unifier.expand(&entry.structure)
            } else {
                Ok(unifier.thaw(&entry.structure)[0])
            };
            let Ok(sign) = sign else { continue };
            let (values, roots) = Values::of(&unifier, &[sign], &|_| Vec::new());
            let values =
                routes(&values, 0, roots[0], &skipped).into_iter().map(|(route, (seen, _))| (route, seen));
            sisters.push(Sister { decl, form: entry.form.clone(), values: values.collect() });
        }
        sisters
    }

    /// A sister is an entry that says all that this one says, but for one value, and says something more.
    fn shown_by_sisters(&self, own: &Observation, entries: &[Sister]) -> Vec<Guess> {
        let Some(alone) = entries.iter().find(|it| it.decl == own.decl && own.is_entry) else {
            return Vec::new();
        };
        let differences = |other: &Sister| {
            alone.values.iter().filter(|(route, seen)| other.values.get(route) != Some(seen)).count()
        };
        let mut guesses: Vec<Guess> = Vec::new();
        for sister in
            entries.iter().filter(|it| it.decl != own.decl && differences(it) <= 1 + alone.values.len() / 10)
        {
            for (route, seen) in sister.values.iter().filter(|(route, _)| !alone.values.contains_key(route)) {
                let Some((bad, _)) = own.values.get(route) else { continue };
                let values = match seen {
                    Seen::Type(name) => {
                        let others =
                            other_types(self.analysis, name, &[]).into_iter().filter(|it| it.1 >= 1.0);
                        [(name.as_str(), 0.8)]
                            .into_iter()
                            .chain(others.map(|it| (it.0, 0.5)))
                            .map(|(name, it)| (Seen::Type(name.into()), it))
                            .collect()
                    }
                    Seen::List(_) => vec![(seen.clone(), 0.8)],
                };
                for (value, likelihood) in values.into_iter().filter(|(value, _)| value != bad) {
                    let Some(demand) = demand(&[&value]) else { continue };
                    if !guesses.iter().any(|known| known.routes[0] == *route && known.demand == demand) {
                        let witness = format!("the entry of \"{}\" has a value there", sister.form);
                        guesses.push(Guess { routes: vec![route.clone()], demand, witness, likelihood });
                    }
                }
            }
        }
        guesses
    }
}

fn demand(values: &[&Seen]) -> Option<Demand> {
    let name = |seen: &&Seen| if let Seen::Type(name) = seen { Some(name.clone()) } else { None };
    match values {
        [Seen::List(0)] => Some(Demand::EmptyList),
        [_] | [_, _] => values.iter().map(name).collect::<Option<_>>().map(Demand::Types),
        _ => None,
    }
}

/// What holds in all the passing uses of a declaration that say anything of it, and not in this one.
fn shown_by_tests(own: &Observation, good: &[&(&str, Observation)]) -> Vec<Guess> {
    let mut guesses = Vec::new();
    for (route, (bad, id)) in &own.values {
        let uses: Vec<_> =
            good.iter().filter_map(|(sentence, it)| Some((sentence, it, &it.values.get(route)?.0))).collect();
        let Some(&(sentence, ..)) = uses.first() else { continue };
        let values = Vec::from_iter(uses.iter().map(|it| it.2).collect::<BTreeSet<_>>());
        if let Some(demand) = demand(&values).filter(|_| !values.contains(&bad)) {
            let likelihood = if own.is_entry { 1.0 } else { 0.6 } / values.len() as f32;
            guesses.push(Guess {
                routes: vec![route.clone()],
                demand,
                witness: format!("it is so in \"{sentence}\""),
                likelihood,
            });
        }
        let others = own.values.range(route..).filter(|(other, (seen, other_id))| {
            other.steps.last() == route.steps.last() && seen != bad && other_id != id
        });
        for (other, _) in others {
            let mut pairs = uses
                .iter()
                .filter_map(|&(sentence, it, seen)| Some((sentence, seen == &it.values.get(other)?.0)))
                .peekable();
            if let Some(&(sentence, _)) = pairs.peek()
                && pairs.all(|(_, agrees)| agrees)
            {
                // Values that vary and still agree are the better witnesses.
                let likelihood = if values.len() > 1 { 1.5 } else { 0.7 };
                let witness = format!("the two agree in \"{sentence}\"");
                guesses.push(Guess {
                    routes: vec![route.clone(), other.clone()],
                    demand: Demand::Shared,
                    witness,
                    likelihood,
                });
            }
        }
    }
    guesses
}
