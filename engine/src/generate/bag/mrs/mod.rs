//! An MRS as the bag to generate from.
//!
//! The chart of a DELPH-IN grammar leaves out the lists of predications. So each word and each rule is given its
//! predications of the input beforehand, and with them the input's variables, which no longer unify with each other.

mod economy;
mod fidelity;
mod input;
mod punctuation;
mod rounds;
mod triggers;
mod words;

use rustc_hash::{FxHashMap, FxHashSet};

pub(in crate::generate) use input::MrsInput;

use super::categories::CategoryChart;
use super::input::{Beginnings, Coverage, History, Input};
use crate::grammar::{Predicate, PredicationKey, Seed, Start, members_at, predications};
use crate::mrs::normal_predicate;
use crate::positions::Wide;
use crate::rules::{Automaton, Target};
use crate::support::{Meter, Stop};
use crate::types::{Feature, Symbol};
use crate::unification::{Attempt, Cell, ClashSearch, Node, Structure, Unifier};
use economy::{Functions, Scope};
use fidelity::Fidelity;
use words::Words;

/// How often a unary rule without predications may apply in a row, as one that drops a complement does.
const MOST_REPEATS: usize = 4;

struct MrsBag<'a, 'g> {
    input: &'a MrsInput<'g>,
    scope: Scope,
    words: Words,
    /// Of the rules without predications, if the scope bars adjuncts.
    functions: FxHashMap<u32, Functions>,
    /// The first predication that no word or rule has.
    unexpressed: Option<usize>,
}

impl<'a, 'g> MrsBag<'a, 'g> {
    fn new(input: &'a MrsInput<'g>, scope: Scope) -> Self {
        MrsBag { input, scope, words: Words::default(), functions: FxHashMap::default(), unexpressed: None }
    }

    /// A start takes a phrase that has the input's top and index.
    fn with_hook(&self, start: &Start) -> Attempt<Start> {
        let (input, mut unifier) = (self.input, self.input.grammar.unifier());
        let sign = unifier.thaw(&start.structure)[0];
        let top = input.mrs.top_label().map(|(label, _)| label);
        for (path, variable) in [(&input.layout.top, top), (&input.layout.index, input.mrs.index)] {
            if let (Some(path), Some(variable)) = (path, variable) {
                let own = unifier.path(sign, path)?;
                input.give_variable(&mut unifier, own, variable, input.round.detail())?;
            }
        }
        unifier.settle()?;
        Ok(Start { structure: unifier.freeze(&[sign])?.into(), ..start.clone() })
    }
}

impl Input for MrsBag<'_, '_> {
    const HAS_HISTORIES: bool = true;

    fn is_tentative(&self) -> bool {
        self.input.round.is_faithful
    }

    fn wanted(&self) -> Coverage {
        Coverage(self.input.predications.iter().map(|_| 1).collect())
    }

    fn begin(
        &mut self,
        automaton: &mut Automaton,
        starts: &[Start],
        meter: &mut Meter,
    ) -> Result<Beginnings, Stop> {
        let input = self.input;
        if input.round.is_faithful {
            let fidelity = Fidelity::new(input);
            automaton.veto = Some(Box::new(move |unifier| fidelity.test(unifier)));
        }
        self.words = Words::find(input, automaton, &self.scope, meter)?;
        let mut rules = Vec::new();
        for (index, rule) in
            input.grammar.rules.iter().enumerate().filter(|(_, rule)| !input.ignores(&rule.name))
        {
            let states =
                automaton.begin_rule(index, meter, |unifier, signs| input.claim_for_rule(unifier, signs))?;
            if self.scope.bars_adjuncts && states.iter().any(|(_, used)| used.is_empty()) {
                self.functions.extend(Functions::of(rule, input.settings).map(|it| (index as u32, it)));
            }
            rules.extend(states);
        }
        let expressed = rules.iter().map(|(_, used)| used).chain(&self.words.expressed);
        self.unexpressed = expressed.fold(input.all(), |left, &used| left - used).iter().next();
        if self.unexpressed.is_some() {
            return Ok(Beginnings::default());
        }
        for (index, start) in starts.iter().enumerate() {
            let Ok(start) = self.with_hook(start) else { continue };
            rules
                .extend(automaton.start(index, &start, None, meter)?.into_iter().map(|it| (it, Wide::EMPTY)));
        }
        Ok(Beginnings { rules, words: self.words.offered(input, automaton, &self.scope, meter)? })
    }

    fn claims(&self, _: &mut Automaton, category: u32, _: &mut Meter) -> Result<Vec<(u32, Coverage)>, Stop> {
        Ok(vec![(category, Coverage(self.input.predications.iter().map(|_| 0).collect()))])
    }

    fn seeds(&self, word: u32, asked: usize, meter: &mut Meter) -> Result<Vec<Seed>, Stop> {
        self.words.seeds(self.input, (word as usize, asked), meter)
    }

    fn explain(&self, chart: &CategoryChart) -> Option<String> {
        let input = self.input;
        if let Some(unknown) = (0..input.predications.len()).find_map(|index| input.unknown_predicate(index))
        {
            return Some(unknown);
        }
        if let Some(index) = self.unexpressed {
            return Some(format!(
                "No word or rule that generation may use expresses {} with these arguments and their properties.",
                input.show(index)
            ));
        }
        let phrases = (0..).zip(&chart.targets).filter(|(_, target)| matches!(target, Target::Category(_)));
        let largest = phrases.map(|(edge, _)| chart.history(edge).used).max_by_key(|used| used.len())?;
        let missing: Vec<String> = (input.all() - largest).iter().map(|index| input.show(index)).collect();
        Some(match missing.is_empty() {
            true => "Some phrases use all predications, but none is a root with this top and index.".into(),
            false => format!("No phrase uses all predications. The largest lacks {}.", missing.join(", ")),
        })
    }

    /// Each step adds a predication, or a word without any that has not come since the last predication, or it is
    /// one of a few unary steps. So the chart is finite, whatever the grammar.
    fn join(
        &self,
        automaton: &Automaton,
        [state, category]: [u32; 2],
        is_first: bool,
        [earlier, daughter]: [&History; 2],
    ) -> Option<History> {
        let progress = &automaton.state(state).progress;
        let rule = automaton.grammar.rules.get(progress.rule as usize);
        let is_adjunct =
            || self.functions.get(&progress.rule).is_some_and(|it| it.is_adjunct[progress.open[0] as usize]);
        let is_empty_phrase = || self.scope.bars_empty_phrases && !is_first && earlier.used.is_empty();
        if daughter.used.is_empty() && (is_empty_phrase() || is_adjunct()) {
            return None;
        }
        let is_unary = is_first && progress.open.len() == 1;
        let is_last = rule.is_none_or(|rule| progress.open[0] as usize + 1 == rule.words.len());
        let mut joined = History {
            marks: earlier.marks + daughter.marks,
            ends_sentence: earlier.ends_sentence || daughter.ends_sentence,
            ..History::using(earlier.used | daughter.used)
        };
        let must_be_whole = rule.is_none_or(|rule| rule.is_spanning && progress.open.len() == 1);
        if joined.marks > self.scope.most_marks
            || (daughter.ends_sentence && !is_last)
            || (automaton.categories[category].marks.is_spanning && !is_unary)
            || (must_be_whole && joined.used != self.input.all())
        {
            return None;
        }
        if rule.is_none() {
            return Some(History::using(joined.used));
        }
        if earlier.used.is_empty() || daughter.used.is_empty() {
            if daughter.empty_words.iter().any(|word| earlier.empty_words.contains(word)) {
                return None;
            }
            joined.empty_words = earlier.empty_words.iter().chain(&daughter.empty_words).copied().collect();
            joined.empty_words.sort_unstable();
        }
        if is_unary && earlier.used.is_empty() {
            if daughter.unary_rules.iter().filter(|&&rule| rule == progress.rule).count() == MOST_REPEATS {
                return None;
            }
            joined.unary_rules = daughter.unary_rules.iter().copied().chain([progress.rule]).collect();
            joined.unary_rules.sort_unstable();
        }
        Some(joined)
    }

    /// A phrase that no longer shows one of its variables cannot be linked with the other predications that have it.
    fn has_future(&self, automaton: &Automaton, target: Target, history: &History) -> bool {
        let structure = match target {
            Target::Category(id) => &automaton.categories[id].structure,
            Target::State(id) => {
                let state = automaton.state(id);
                let functions = self.functions.get(&state.progress.rule).filter(|_| history.used.is_empty());
                if functions.is_some_and(|it| it.has_marker(state)) {
                    return false;
                }
                &state.structure
            }
            _ => return true,
        };
        self.input.variables.iter().enumerate().all(|(number, variable)| {
            let is_needed =
                Some(number) == self.input.mrs.index || !(variable.mentions - history.used).is_empty();
            !(variable.mentions.meets(history.used) && is_needed) || structure.has_text(variable.name)
        })
    }

    fn index_name(&self, structure: &Structure, sign: Node) -> Option<Symbol> {
        let index = structure.follow(sign, self.input.layout.index.as_ref()?)?;
        let Cell::Term(name, _) = structure.cell(structure.get(index, self.input.name_feature())?) else {
            return None;
        };
        Some(name)
    }
}

impl MrsInput<'_> {
    fn name_feature(&self) -> Feature {
        self.settings.skolem.unwrap_or(Feature::INDEX_NAME)
    }

    fn ignores(&self, name: &str) -> bool {
        self.settings.ignored.contains(&name.to_lowercase())
    }

    /// The predications that a rule adds to those of its daughters. `signs` are the mother and the daughters.
    fn of_rule(&self, unifier: &mut Unifier, signs: &[Node]) -> Vec<Node> {
        let Some(path) = &self.layout.predications else { return Vec::new() };
        // The members of a list, and those that follow its end if it is a difference list.
        let mut split = |sign: Node, path: &[Feature]| {
            let end = self.settings.last.zip(path.split_last()).map(|(last, (_, to))| [to, &[last]].concat());
            let [mut members, after] =
                [Some(path), end.as_deref()].map(|path| members_at(unifier, sign, path));
            members.retain(|member| !after.contains(member));
            (members, after)
        };
        let mut own =
            self.settings.rule_predications.as_ref().map(|it| split(signs[0], it).0).unwrap_or_default();
        own.extend(split(signs[0], path).0);
        let mut seen = FxHashSet::default();
        for &daughter in &signs[1..] {
            let (members, after) = split(daughter, path);
            seen.extend(members);
            own.extend(after);
        }
        own.retain(|&node| seen.insert(node));
        own
    }

    fn claim_for_rule(&self, unifier: &mut Unifier, signs: &[Node]) -> Attempt<Wide> {
        let own = self.of_rule(unifier, signs);
        self.claim(unifier, &own)
    }

    /// Stands in for trigger rules: a word without predications whose index is an event or an instance is wanted only
    /// if the input has such a variable. So "had" is not tried where nothing is perfect.
    fn may_want(&self, sign: &Structure, used: Wide) -> bool {
        let signature = &*self.grammar.signature;
        let index = self.layout.index.as_ref().and_then(|path| sign.follow(sign.root(0), path));
        let Some((index, Cell::Typed(ty, _))) =
            index.filter(|_| used.is_empty()).map(|it| (it, sign.cell(it)))
        else {
            return true;
        };
        let is_of = |sort: &&str| {
            self.layout.vpm.type_of_sort(signature, sort).is_some_and(|it| signature.is_subtype(ty, it))
        };
        let Some(sort) = ["e", "x"].into_iter().find(is_of) else { return true };
        (0..).zip(&self.variables).any(|(number, variable)| {
            let is_linked = variable.mentions.len() > 1 || self.mrs.index == Some(number);
            let own = &variable.structure;
            (is_linked || self.mrs.variables[number].sort == sort)
                && !ClashSearch::new(signature, own, sign).finds(own.root(0), index)
        })
    }

    /// The message for a predicate that is no type, and no string in any entry or rule.
    fn unknown_predicate(&self, index: usize) -> Option<String> {
        let (grammar, own) = (self.grammar, &self.predications[index]);
        let signature = &*grammar.signature;
        let mut keys: Vec<PredicationKey> = grammar.predicates().entries.iter().flatten().copied().collect();
        if own.ty.is_some() || keys.iter().any(|key| key.predicate == Predicate::Text(own.text)) {
            return None;
        }
        let name = signature.symbol_name(own.text);
        let is_it = |cell: &Cell| matches!(*cell, Cell::Term(it, _) if normal_predicate(signature.symbol_name(it)) == name);
        let mut unifier = grammar.unifier();
        // The keys miss what an entry's type leaves open, and what other constraints than that type's say.
        for (entry, _) in
            grammar.entries.iter().zip(&grammar.predicates().entries).filter(|(_, it)| it.is_empty())
        {
            unifier.begin();
            let Ok(sign) = unifier.expand(&entry.structure) else { continue };
            let nodes = predications(&mut unifier, self.layout, sign);
            keys.extend(nodes.into_iter().map(|node| PredicationKey::of(&mut unifier, self.layout, node)));
            if unifier.cells.iter().any(is_it) {
                return None;
            }
        }
        if grammar.structures().any(|structure| structure.cells.iter().any(is_it)) {
            return None;
        }
        let known: FxHashSet<Predicate> = keys.iter().map(|key| key.predicate).collect();
        let distances = known.into_iter().map(|predicate| {
            let other = match predicate {
                Predicate::Text(text) => signature.symbol_name(text).to_owned(),
                Predicate::Within(ty) => normal_predicate(&signature.type_name(ty)),
            };
            (strsim::osa_distance(name, &other), other)
        });
        let nearest = distances.min().filter(|&(distance, _)| distance <= name.chars().count().div_ceil(4));
        let hint = nearest.map(|(_, other)| format!(" The nearest is {other}.")).unwrap_or_default();
        Some(format!("No entry or rule has the predicate {}.{hint}", self.mrs.predications[index].predicate))
    }
}
