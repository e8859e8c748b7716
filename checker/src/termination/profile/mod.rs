//! What can be read from each class of entries and each rule alone, before the chart combines them.

pub(crate) mod entry;
pub(crate) mod rule;

use rustc_hash::FxHashSet;
use vorfeld_engine::{Entry, Feature, Machine, Node, Symbol, View};

use self::entry::EntryProfile;
use self::rule::{RuleProfile, is_left_to_entry};
use super::abstraction::Selected;
use super::abstraction::abstractor::{Abstractor, Bounds, Detail};
use super::abstraction::facts::Facts;
use super::context::{Context, MAX_LISTS, bit, list_goals, reachable};
use super::measure::words::Placement;

pub(crate) struct GrammarProfile<'a, 'g> {
    pub(crate) context: &'a Context<'g>,
    /// An entry of each class.
    pub(crate) entries: Vec<&'a Entry>,
    pub(crate) classes: Vec<EntryProfile>,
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
    pub(crate) fn new(context: &'a Context<'g>, entries: Vec<&'a Entry>) -> Self {
        let (classes, rules, list_paths, bounds) = Default::default();
        let mut profiles =
            GrammarProfile { context, entries, classes, rules, list_paths, bounds, adding: 0, handing_on: 0 };
        let mut machine = context.machine();
        for index in 0..profiles.entries.len() {
            let (profile, nodes) = EntryProfile::read(context, &mut machine, profiles.entries[index]);
            profiles.measure(&machine, &[nodes.sign]);
            profiles.classes.push(profile);
        }
        for rule in &context.grammar.rules {
            let (profile, roots) = RuleProfile::read(context, &mut machine, rule);
            profiles.measure(&machine, &roots);
            profiles.add_rule(profile);
        }
        profiles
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

    fn measure(&mut self, machine: &Machine<'g>, roots: &[Node]) {
        let mut known = Facts::new(self.context, machine, &[]);
        let detail = Detail::whole();
        let mut abstractor = Abstractor::new(&mut known, &detail, None);
        roots.iter().for_each(|&root| abstractor.add_root(root));
        self.bounds.depth = self.bounds.depth.max(abstractor.reached.depth);
        for (feature, length) in abstractor.reached.lengths {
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
        let is_suspect = for_blame && (profile.is_silent() || profile.violates_meaning(index));
        let is_controlled = for_blame && argument.is_controlled && argument.can_have_meaning;
        if profile.is_marker || is_suspect {
            return Some(Selected { class, index, group: None });
        }
        let group = argument.placed as u8 * 4 + u8::from(argument.is_raised) * 2 + u8::from(is_controlled);
        (may_be_misplaced || is_controlled).then_some(Selected { class, index, group: Some(group) })
    }

    /// Whether tracing for blame makes a difference.
    pub(crate) fn has_arguments_to_blame(&self) -> bool {
        let differs = |class, index| self.trace(class, index, true) != self.trace(class, index, false);
        (0..self.classes.len())
            .any(|class| (0..self.classes[class].arguments.len()).any(|index| differs(class, index)))
    }
}

/// The atoms and functors that rules, relations and starts ask for.
pub(crate) fn tested_symbols(context: &Context) -> FxHashSet<Symbol> {
    let grammar = context.grammar;
    let clauses = grammar.relations.iter().flat_map(|relation| &relation.clauses);
    let whole = clauses.chain(grammar.starts.iter().map(|start| &start.structure)).map(|it| (it, 0));
    let (mut machine, mut tested) = (context.machine(), FxHashSet::default());
    for (structure, skipped) in whole.chain(grammar.rules.iter().map(|rule| (&rule.structure, 1))) {
        machine.begin();
        let roots = machine.thaw(structure).into_iter().skip(skipped);
        let arguments = list_goals(&machine).into_iter().flat_map(|goal| goal.arguments);
        for node in reachable(&machine, roots.chain(arguments), None) {
            if let View::Term(functor, _) = machine.view(node) {
                tested.insert(functor);
            }
        }
    }
    tested
}
