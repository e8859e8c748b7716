//! Trigger rules, which say for which inputs an entry without predications is wanted.

use rustc_hash::FxHashMap;

use super::MrsInput;
use super::input::Detail;
use crate::grammar::{PredicationKey, Trigger, key_values, members_at};
use crate::support::{Meter, Stop};
use crate::tokens::Regex;
use crate::unification::{Attempt, Fail, Node, Unifier};

/// The Grammar Matrix and the LKB write a rule with this predicate where the grammarian has yet to write a real one.
const PLACEHOLDER: &str = "non_existing_rel";

/// What its trigger rules say of an entry, from the worst for it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Unwanted,
    Placeholder,
    Wanted,
}

/// For each entry that has trigger rules, the verdict of the best of them.
pub(super) fn verdicts<'g>(
    input: &MrsInput<'g>,
    meter: &mut Meter,
) -> Result<FxHashMap<&'g str, Verdict>, Stop> {
    let mut matcher = Matcher { input, unifier: input.grammar.unifier(), patterns: FxHashMap::default() };
    let mut verdicts: FxHashMap<&str, Verdict> = FxHashMap::default();
    for trigger in &input.settings.triggers {
        let known = verdicts.get(&*trigger.entry).copied();
        if known != Some(Verdict::Wanted) && matcher.fires(trigger, meter)? {
            verdicts.insert(&trigger.entry, Verdict::Wanted);
        } else if known != Some(Verdict::Wanted) {
            // A real rule beside a placeholder has the last word.
            let own = if input.is_placeholder(trigger) { Verdict::Placeholder } else { Verdict::Unwanted };
            verdicts.insert(&trigger.entry, known.map_or(own, |known| known.min(own)));
        }
    }
    Ok(verdicts)
}

impl MrsInput<'_> {
    pub(super) fn is_placeholder(&self, trigger: &Trigger) -> bool {
        trigger.structure.has_text(self.grammar.signature.symbol(PLACEHOLDER))
    }
}

struct Matcher<'a, 'g> {
    input: &'a MrsInput<'g>,
    unifier: Unifier<'g>,
    /// The predications that each regular expression matches.
    patterns: FxHashMap<&'g str, Vec<usize>>,
}

impl Matcher<'_, '_> {
    fn fires(&mut self, trigger: &Trigger, meter: &mut Meter) -> Result<bool, Stop> {
        let contexts = self.matches(trigger, false, meter)?;
        let filtered = if contexts.is_empty() { Vec::new() } else { self.matches(trigger, true, meter)? };
        Ok(contexts
            .iter()
            .any(|context| !filtered.iter().any(|it| it.len() > context.len() && it.starts_with(context))))
    }

    /// Each way in which the input has the predications of a rule's context, and perhaps those of its filter too.
    fn matches(
        &mut self,
        trigger: &Trigger,
        filters: bool,
        meter: &mut Meter,
    ) -> Result<Vec<Vec<usize>>, Stop> {
        let mut found = Vec::new();
        self.unifier.begin();
        loop {
            meter.tick(50 * trigger.structure.size())?;
            found.extend(self.attempt(trigger, filters));
            if !self.unifier.retry() {
                return Ok(found);
            }
        }
    }

    fn attempt(&mut self, trigger: &Trigger, filters: bool) -> Attempt<Vec<usize>> {
        let (input, rule) = (self.input, self.unifier.thaw(&trigger.structure)[0]);
        let layout = &input.settings.trigger_layout;
        let own_index = layout.index.as_ref().and_then(|path| self.unifier.follow(rule, path));
        own_index.zip(input.mrs.index).map_or(Ok(()), |(own, it)| {
            input.give_variable(&mut self.unifier, own, it, Detail::Properties)
        })?;
        let [context, filter] = [layout.context.as_deref(), layout.filter.as_deref().filter(|_| filters)]
            .map(|path| members_at(&mut self.unifier, rule, path));
        let mut used = Vec::new();
        for (at, &node) in context.iter().chain(&filter).enumerate() {
            let mut candidates = self.candidates(node);
            // A filter may speak of the same predications as the context.
            candidates.retain(|it| !used[if at < context.len() { 0 } else { context.len() }..].contains(it));
            let &index = candidates.get(self.unifier.choices.choose(candidates.len())).ok_or(Fail)?;
            let is_variable = |role| {
                let ty = self.unifier.get(node, role).and_then(|value| self.unifier.type_of(value));
                ty.zip(input.layout.variable_type)
                    .is_some_and(|(a, b)| self.unifier.signature.is_subtype(a, b))
            };
            let lacks = |role| input.predications[index].roles.iter().all(|(own, _)| *own != role);
            if input.layout.roles.iter().any(|&role| is_variable(role) && lacks(role)) {
                return Err(Fail);
            }
            input.give_roles(&mut self.unifier, node, index, Detail::Properties)?;
            used.push(index);
        }
        for path in &layout.compared {
            members_at(&mut self.unifier, rule, Some(path))
                .into_iter()
                .try_for_each(|it| self.require_unchanged(it))?;
        }
        Ok(used)
    }

    fn candidates(&mut self, node: Node) -> Vec<usize> {
        let input = self.input;
        let predicate = key_values(&mut self.unifier, input.layout, node).0;
        let Some(pattern) = self.unifier.text_of(predicate).and_then(|text| text.strip_prefix('~')) else {
            return input.candidates(PredicationKey::of(&mut self.unifier, input.layout, node)).collect();
        };
        let matching = || {
            let Ok(regex) = Regex::new(pattern) else { return Vec::new() };
            let is_matched = |&index: &usize| {
                let normal = input.grammar.signature.symbol_name(input.predications[index].text);
                regex.is_found_in(normal) || regex.is_found_in(&format!("{normal}_rel"))
            };
            (0..input.predications.len()).filter(is_matched).collect()
        };
        self.patterns.entry(pattern).or_insert_with(matching).clone()
    }

    /// Fails if the rule has told a variable of the input something new.
    fn require_unchanged(&mut self, node: Node) -> Attempt {
        let (input, unifier) = (self.input, &mut self.unifier);
        let name = unifier.get(node, input.name_feature()).and_then(|name| unifier.text_of(name));
        let is_named =
            |it: &&super::input::InputVariable| Some(unifier.signature.symbol_name(it.name)) == name;
        let Some(variable) = input.variables.iter().find(is_named) else { return Ok(()) };
        let given = unifier.thaw(&variable.structure)[0];
        let [before, after] = [given, node].map(|node| input.layout.vpm.variable(unifier, node));
        if before == after { Ok(()) } else { Err(Fail) }
    }
}
