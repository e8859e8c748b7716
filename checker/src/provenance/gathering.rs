//! Gathers what all definitions that hold of some values say of them.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Clause, Grammar, Licence, Phrase, Reading, Statement, Type, Value, ValueId, Values};

use super::mentions::{Mention, Overlay, Says};
use crate::compile::Compilation;
use crate::source::{DeclId, DeclarationKind, Namespace};

/// Each mention comes with the phrase whose entry, rule or sign it belongs to.
pub(super) type Mentions = Vec<(Mention, Option<usize>)>;

pub(super) struct Gatherer<'a> {
    compilation: &'a Compilation,
    grammar: &'a Grammar,
    declarations: FxHashMap<DeclId, Rc<[Clause]>>,
    types: FxHashMap<Type, Rc<[Rc<[Clause]>]>>,
}

impl<'a> Gatherer<'a> {
    pub fn new(compilation: &'a Compilation) -> Self {
        let (declarations, types) = Default::default();
        Gatherer { compilation, grammar: compilation.without_entries(), declarations, types }
    }

    pub fn declaration(&mut self, id: DeclId, values: &Values, roots: &[ValueId]) -> Vec<Mention> {
        let mut mentions = self.own(id, values, roots).map_or(Vec::new(), |overlay| overlay.mentions);
        mentions.extend(self.of_types(values, roots, &mut FxHashSet::default()));
        mentions
    }

    /// Words come before the phrases above them, so a value is first traced to where it began.
    pub fn reading(&mut self, reading: &Reading, values: &Values) -> Mentions {
        let (mut all, mut seen) = (Mentions::new(), FxHashSet::default());
        for (index, phrase) in reading.phrases.iter().enumerate() {
            let mut mentions = self.licence(reading, phrase, values).unwrap_or_default();
            mentions.extend(self.of_types(values, &[phrase.sign], &mut seen));
            all.extend(mentions.into_iter().map(|mention| (mention, Some(index))));
        }
        let root = Vec::from_iter(reading.phrases.last().map(|phrase| phrase.sign));
        let starts = self.grammar.starts.iter().filter_map(|start| self.compilation.site(start.origin));
        let start = starts.filter_map(|site| self.own(site.decl, values, &root)).min_by_key(|it| it.misfits);
        all.extend(start.into_iter().flat_map(|it| it.mentions).map(|mention| (mention, None)));
        all
    }

    /// What the entry or rule of a phrase says.
    fn licence(&mut self, reading: &Reading, phrase: &Phrase, values: &Values) -> Option<Vec<Mention>> {
        let id = self.compilation.site(phrase.origin).filter(|_| phrase.licence != Licence::Word)?.decl;
        let mut roots = vec![phrase.sign];
        if !matches!(phrase.licence, Licence::Rule(rule) if !self.grammar.rules[rule].lists.is_empty()) {
            roots.extend(phrase.daughters.iter().map(|&daughter| reading.phrases[daughter].sign));
        }
        if !self.compilation.is_tdl() || self.compilation.declaration(id).kind() == DeclarationKind::Entry {
            return Some(self.own(id, values, &roots)?.mentions);
        }
        // A phrase has lost the features that hold its daughters, so the rule is traced by itself first.
        let (rule, mother) = self.compilation.expanded_values(id)?;
        let cells = std::iter::successors(rule.follow(mother, ["ARGS"]), |&cell| rule.follow(cell, ["REST"]));
        let signs = [mother].into_iter().chain(cells.map_while(|cell| rule.follow(cell, ["FIRST"])));
        let (mut open, mut images): (Vec<_>, _) = (signs.zip(roots).collect(), FxHashMap::default());
        while let Some((own, image)) = open.pop() {
            if images.insert(own, image).is_none()
                && let Value::Typed { features, .. } = &rule[own]
            {
                open.extend(
                    features.iter().filter_map(|(name, it)| Some((*it, values.follow(image, [&**name])?))),
                );
            }
        }
        let moved = |mention: Mention| Some(Mention { value: *images.get(&mention.value)?, ..mention });
        Some(self.declaration(id, &rule, &[mother]).into_iter().filter_map(moved).collect())
    }

    fn clauses(&mut self, id: DeclId) -> Rc<[Clause]> {
        self.declarations.entry(id).or_insert_with(|| self.compilation.clauses(id).into()).clone()
    }

    fn own<'v>(&mut self, id: DeclId, values: &'v Values, roots: &[ValueId]) -> Option<Overlay<'v>>
    where
        'a: 'v,
    {
        let (clauses, signature) = (self.clauses(id), &*self.grammar.signature);
        clauses
            .iter()
            .map(|clause| Overlay::new(signature, values, clause, roots))
            .min_by_key(|it| it.misfits)
    }

    /// What the types of the values below the roots say, outer values first.
    fn of_types(
        &mut self,
        values: &Values,
        roots: &[ValueId],
        seen: &mut FxHashSet<ValueId>,
    ) -> Vec<Mention> {
        let (mut mentions, mut open) = (Vec::new(), VecDeque::from_iter(roots.iter().copied()));
        while let Some(value) = open.pop_front() {
            if !seen.insert(value) {
                continue;
            }
            open.extend(values[value].parts());
            let Some(ty) = values.type_of(value) else { continue };
            for clause in self.inherited(ty).iter().flat_map(|clauses| clauses.iter()) {
                let overlay = Overlay::new(&self.grammar.signature, values, clause, &[value]);
                // The value has the type for some other reason than the type's own constraint.
                let is_news = |it: &Mention| it.value != value || it.says == Says::Shared;
                mentions.extend(overlay.mentions.into_iter().filter(is_news));
            }
        }
        mentions
    }

    /// The clauses that hold of every value of a type, the nearest first.
    fn inherited(&mut self, ty: Type) -> Rc<[Rc<[Clause]>]> {
        if let Some(known) = self.types.get(&ty) {
            return known.clone();
        }
        let (compilation, signature) = (self.compilation, &*self.grammar.signature);
        let mut ids: Vec<DeclId> = Vec::new();
        if compilation.is_tdl() {
            let (name, mut seen) = (signature.type_name(ty), FxHashSet::default());
            let names = name
                .split(" & ")
                .flat_map(|name| [name].into_iter().chain(compilation.types().ancestors(name)));
            let definition = |name| Some(compilation.definers(Namespace::Type, name).last()?.id);
            ids.extend(names.filter(|&name| seen.insert(name)).filter_map(definition));
        }
        for constraint in self.grammar.constraints.iter().filter(|it| signature.meet(ty, it.ty) == Some(ty)) {
            let asks_type_only =
                constraint.condition.alternatives.iter().flatten().all(|(path, _)| path.is_empty());
            ids.extend(compilation.site(constraint.origin).filter(|_| asks_type_only).map(|site| site.decl));
        }
        let has_features = |clauses: &Rc<[Clause]>| {
            clauses.iter().flat_map(|it| &it.statements).any(|(it, _)| !matches!(it, Statement::Type(..)))
        };
        let all: Rc<[_]> = ids.into_iter().map(|id| self.clauses(id)).filter(has_features).collect();
        self.types.entry(ty).or_insert(all).clone()
    }
}
