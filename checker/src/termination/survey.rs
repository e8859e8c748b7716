//! The grammar as the proof sees it: its classes of entries, its rules, and how much detail they have.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Entry, Feature, Machine, Node, Symbol, View};

use super::context::{Context, MAX_LISTS, bit, list_goals, reachable};
use super::entry::EntryProfile;
use super::knowledge::Knowledge;
use super::outline::{Detail, Extent, Outline};
use super::rule::{RuleProfile, is_left_to_entry};
use super::words::Placed;

pub(super) struct Survey<'a, 'g> {
    pub(super) context: &'a Context<'g>,
    /// An entry of each class.
    pub(super) entries: Vec<&'a Entry>,
    pub(super) classes: Vec<EntryProfile>,
    pub(super) rules: Vec<RuleProfile>,
    /// The lists that may stop a loop.
    pub(super) list_paths: Vec<Vec<Feature>>,
    /// What a shape needs in order to hold any entry or rule in full.
    pub(super) extent: Extent,
    /// The valence paths from which some rule takes a daughter and adds its words, or does not.
    adding: u64,
    handing_on: u64,
}

impl<'a, 'g> Survey<'a, 'g> {
    pub(super) fn new(context: &'a Context<'g>, entries: Vec<&'a Entry>) -> Self {
        let (classes, rules, list_paths, extent) = Default::default();
        let mut survey =
            Survey { context, entries, classes, rules, list_paths, extent, adding: 0, handing_on: 0 };
        let mut machine = context.machine();
        for index in 0..survey.entries.len() {
            let (profile, nodes) = EntryProfile::read(context, &mut machine, survey.entries[index]);
            survey.measure(&machine, &[nodes.sign]);
            survey.classes.push(profile);
        }
        for rule in &context.grammar.rules {
            let (profile, roots) = RuleProfile::read(context, &mut machine, rule);
            survey.measure(&machine, &roots);
            survey.add_rule(profile);
        }
        survey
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
        let mut known = Knowledge::new(self.context, machine, &[]);
        let detail = Detail { extent: None, has_terms: true, greatest_gap: 1 };
        let mut outline = Outline::new(&mut known, &detail, None);
        roots.iter().for_each(|&root| outline.add_root(root));
        self.extent.depth = self.extent.depth.max(outline.reached.depth);
        for (feature, length) in outline.reached.lengths {
            let longest = self.extent.lengths.entry(feature).or_default();
            *longest = length.max(*longest);
        }
    }

    /// Whether phrases must remember where this argument comes from, since it may be to blame for something.
    pub(super) fn is_traced(&self, class: usize, index: usize) -> bool {
        let profile = &self.classes[class];
        let argument = &profile.arguments[index];
        let may_be_misplaced = match argument.placed {
            Placed::Nothing => false,
            Placed::Never | Placed::Partly => self.handing_on != 0,
            Placed::Once | Placed::Twice => self.adding != 0 || argument.is_raised,
        };
        let may_mean_more =
            self.context.has_semantics() && (argument.is_controlled || argument.gap < Some(1));
        profile.is_marker || profile.is_silent() || may_be_misplaced || may_mean_more
    }
}

/// The atoms and functors that rules, relations and starts look for.
pub(super) fn tested_symbols(context: &Context) -> FxHashSet<Symbol> {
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
