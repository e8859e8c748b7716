//! Puts the compiled instances into the grammar, all but the entries of the lexicon.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_engine::{Entry, NodeLabel, Start};

use super::blocks::Instances;
use super::{Compiler, TdlFault, Wanted};
use crate::source::{IDIOM_RULE, TRIGGER_RULE};

impl Compiler<'_> {
    /// Returns the generic entries, which are the first of the grammar's entries.
    pub(super) fn assemble(&mut self, instances: &Instances) -> Vec<Arc<Entry>> {
        let mut all: Vec<_> = instances
            .with_status(|status| !["lex-entry", IDIOM_RULE, TRIGGER_RULE].contains(&status))
            .collect();
        all.sort_by_key(|&(_, status, _)| status);
        let (mut generic, mut labels, mut others) = (Vec::new(), Vec::new(), FxHashMap::default());
        let mut unlabelled = Vec::new();
        for (id, status, instance) in all {
            let name = self.sources.declaration(id).name().map_or("", |(name, _)| name);
            let Some(compiled) = &instance.compiled else {
                others.entry(name).or_default();
                continue;
            };
            generic.extend_from_slice(&compiled.entries);
            self.grammar.rules.extend_from_slice(&compiled.rules);
            self.grammar.lexical_rules.extend(compiled.lexical_rule.clone());
            others.extend(compiled.starts.first().map(|start| (name, Some(start))));
            labels.extend(
                instance
                    .label
                    .as_deref()
                    .cloned()
                    .map(|(text, description)| NodeLabel::plain(text, description)),
            );
            unlabelled
                .extend(compiled.starts.first().filter(|_| status.is_empty() && instance.label.is_none()));
            match status {
                "token-mapping-rule" => self.phases.token_mapping.extend(instance.mapping_rule.clone()),
                _ => self.phases.lexical_filtering.extend(instance.mapping_rule.clone()),
            }
        }
        labels.extend(self.slashes(&unlabelled));
        self.grammar.labels = labels.into();
        self.phases.generic_entries = (0..generic.len() as u32).collect();
        self.roots(&others);
        self.grammar.roots =
            others.into_iter().filter_map(|(name, start)| Some((name.into(), start?.clone()))).collect();
        generic
    }

    /// An instance that has errors is `None`.
    fn roots(&mut self, instances: &FxHashMap<&str, Option<&Start>>) {
        let settings = &self.tdl.settings;
        for (name, place) in settings.values("parsing-roots") {
            match instances.get(&*name.to_lowercase()) {
                Some(start) => self.grammar.starts.extend(start.cloned()),
                None => self.faults.push(TdlFault::Unknown(Wanted::Root, name, place)),
            }
        }
        if self.sources.definitions_in_order().next().is_none() && settings.get("grammar-top").is_none() {
            self.faults.push(TdlFault::MissingSetting("grammar-top"));
        } else if settings.get("parsing-roots").is_none() {
            self.faults.push(TdlFault::MissingSetting("parsing-roots"));
        }
        let rules: Vec<String> = self.grammar.rules.iter().map(|rule| rule.name.to_lowercase()).collect();
        for (name, place) in settings.values("spanning-only-rules") {
            if !rules.contains(&name.to_lowercase()) {
                self.faults.push(TdlFault::Unknown(Wanted::Rule, name, place));
            }
        }
    }
}
