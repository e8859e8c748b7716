//! What can be read from each class of entries and each rule alone, before the chart combines them.

pub(crate) mod entry;
pub(crate) mod kept;
pub(crate) mod rule;
mod shape;

use std::cell::RefCell;
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use vorfeld_engine::{Entry, Feature, Node, Unifier, ValueType};

use self::entry::EntryProfile;
use self::kept::{Categories, KeptClass};
use self::rule::{RuleProfile, is_left_to_entry};
use self::shape::Shape;
use super::abstraction::Selected;
use super::abstraction::abstractor::{Abstractor, Bounds, Detail};
use super::abstraction::facts::Facts;
use super::context::{Context, MAX_LISTS, bit, size_goals};
use super::measure::words::Placement;

pub(crate) struct GrammarProfile<'a, 'g> {
    pub(crate) context: &'a Context<'g>,
    /// An entry of each class.
    pub(crate) entries: Vec<&'a Entry>,
    pub(crate) kept: Vec<Arc<KeptClass>>,
    /// Those of the last chart that was finished, in this proof or an earlier one.
    pub(crate) categories: RefCell<Categories>,
    pub(crate) classes: Vec<EntryProfile>,
    /// The grammar's rules, and then each way in which a lexical rule can apply.
    pub(crate) rules: Vec<RuleProfile>,
    /// The lists that may stop a loop.
    pub(crate) list_paths: Vec<Vec<Feature>>,
    /// The bounds under which no entry or rule is cut.
    pub(crate) bounds: Bounds,
    /// The valence paths from which some rule takes a daughter and adds its words; and those from which some
    /// rule takes one and leaves its words to the entry.
    adding: u64,
    handing_on: u64,
}

impl<'a, 'g> GrammarProfile<'a, 'g> {
    /// Each entry comes with what an earlier proof has found out about its class.
    pub(crate) fn new(context: &'a Context<'g>, known: Vec<(&'a Entry, Option<Arc<KeptClass>>)>) -> Self {
        let (entries, kept, classes, rules, list_paths, bounds) = Default::default();
        let mut profiles = GrammarProfile {
            context,
            entries,
            kept,
            categories: RefCell::default(),
            classes,
            rules,
            list_paths,
            bounds,
            adding: 0,
            handing_on: 0,
        };
        let mut unifier = context.unifier();
        for (entry, kept) in known {
            let before = context.effort.get();
            let kept = kept.unwrap_or_else(|| {
                let (profile, nodes) = EntryProfile::read(context, &mut unifier, entry);
                let bounds = profiles.bounds_of(&unifier, &[nodes.sign]);
                Arc::new(KeptClass {
                    profile,
                    bounds,
                    effort: context.effort.get() - before,
                    categories: Mutex::default(),
                })
            });
            context.effort.set(before + kept.effort);
            profiles.widen(&kept.bounds);
            profiles.entries.push(entry);
            profiles.classes.push(kept.profile.clone());
            profiles.kept.push(kept);
        }
        profiles.rules.reserve(context.grammar.rules.len());
        let mut first_of_shape: FxHashMap<Shape, usize> = FxHashMap::default();
        for rule in &context.grammar.rules {
            let shape = Shape::of(context, rule);
            if let Some(&first) = shape.as_ref().and_then(|shape| first_of_shape.get(shape)) {
                profiles.add_rule(profiles.rules[first].for_twin(rule));
                continue;
            }
            let (mut profile, roots) = RuleProfile::read(context, &mut unifier, rule);
            if let Some(shape) = shape.filter(|_| profile.is_as_compiled && size_goals(&unifier).is_empty()) {
                profile.is_context_free = true;
                first_of_shape.insert(shape, profiles.rules.len());
            }
            profiles.widen(&profiles.bounds_of(&unifier, &roots));
            profiles.add_rule(profile);
        }
        for (index, rule) in context.grammar.lexical_rules.iter().enumerate() {
            for (cell, rewrite) in
                rule.cells.iter().flat_map(|cell| cell.rewrites.iter().map(move |it| (cell, it)))
            {
                let (profile, roots) = RuleProfile::read_lexical(context, &mut unifier, index, cell, rewrite);
                profiles.widen(&profiles.bounds_of(&unifier, &roots));
                profiles.add_rule(profile);
            }
        }
        if !context.grammar.lexical_rules.is_empty() || !context.grammar.constraints.is_empty() {
            profiles.widen_valence_bounds();
        }
        // The arguments of a waiting goal are under no feature, and count as under this one.
        let longest = profiles.bounds.lengths.values().max().copied();
        profiles.bounds.lengths.extend(longest.map(|length| (Feature::PHON, length)));
        profiles
    }

    /// A word may get its valence lists from another list, such as its argument structure. No entry or rule
    /// then shows how long they are.
    fn widen_valence_bounds(&mut self) {
        let signature = &self.context.grammar.signature;
        for &valence in self.context.valence_paths().filter_map(|(_, path)| path.last()) {
            let is_alike = |other: Feature| match (signature.value_type(valence), signature.value_type(other))
            {
                (ValueType::ListOf(own), ValueType::ListOf(other)) => signature.meet(own, other).is_some(),
                _ => true,
            };
            let alike = self.bounds.lengths.iter().filter(|(other, _)| is_alike(**other));
            let longest = alike.map(|(_, &length)| length).max();
            self.bounds.lengths.extend(longest.map(|length| (valence, length)));
        }
    }

    fn add_rule(&mut self, profile: RuleProfile) {
        for path in &profile.list_paths {
            if self.list_paths.len() < MAX_LISTS && !self.list_paths.contains(path) {
                self.list_paths.push(path.clone());
            }
        }
        for (index, daughter) in profile.daughters.iter().enumerate() {
            let Some((_, list)) = daughter.selector else { continue };
            let is_left = is_left_to_entry(&profile.daughters, index);
            *(if is_left { &mut self.handing_on } else { &mut self.adding }) |= bit(list);
        }
        self.rules.push(profile);
    }

    fn bounds_of(&self, unifier: &Unifier<'g>, roots: &[Node]) -> Bounds {
        let mut known = Facts::new(self.context, unifier, &[]);
        let detail = Detail::whole();
        let mut abstractor = Abstractor::new(&mut known, &detail, None);
        roots.iter().for_each(|&root| abstractor.add_root(root));
        abstractor.reached
    }

    fn widen(&mut self, bounds: &Bounds) {
        self.bounds.depth = self.bounds.depth.max(bounds.depth);
        for (&feature, &length) in &bounds.lengths {
            let longest = self.bounds.lengths.entry(feature).or_default();
            *longest = length.max(*longest);
        }
    }

    /// The note by which phrases record whose argument a sign is. Markers and the placing of words always need
    /// it. Other arguments get it only `for_blame`, once there is a loop that they may have caused.
    pub(crate) fn trace(&self, class: usize, index: usize, for_blame: bool) -> Option<Selected> {
        let profile = &self.classes[class];
        let argument = &profile.arguments[index];
        let may_be_misplaced = match argument.placed {
            Placement::Nothing => false,
            Placement::Never | Placement::Partly => self.handing_on != 0,
            Placement::Once | Placement::Twice => self.adding != 0 || argument.is_raised,
        };
        let is_suspect = for_blame && (profile.is_silent || profile.violates_meaning(index));
        let is_controlled = for_blame && argument.is_controlled && argument.can_have_meaning;
        if profile.is_marker || is_suspect {
            return Some(Selected { class, index, group: None });
        }
        let group = argument.placed as u8 * 4 + u8::from(argument.is_raised) * 2 + u8::from(is_controlled);
        (may_be_misplaced || is_controlled).then_some(Selected { class, index, group: Some(group) })
    }

    pub(crate) fn rules_take_words(&self) -> bool {
        self.context.grammar.lexical_rules.iter().any(|rule| !rule.is_inflection)
    }

    /// Whether tracing for blame makes a difference.
    pub(crate) fn has_arguments_to_blame(&self) -> bool {
        let differs = |class, index| self.trace(class, index, true) != self.trace(class, index, false);
        (0..self.classes.len())
            .any(|class| (0..self.classes[class].arguments.len()).any(|index| differs(class, index)))
    }
}
