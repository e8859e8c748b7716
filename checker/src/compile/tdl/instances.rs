//! Compiles instances according to their status: entries, rules, mapping rules, roots and labels.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use vorfeld_engine::{
    Carry, Entry, Feature, LexicalRule, Node, NodeLabel, ParadigmCell, Rewrite, Rule, Start, Structure,
    Unexpandable,
};
use vorfeld_syntax::tdl::Environment;

use super::fault::origin_of;
use super::hierarchy::group;
use super::{Compiler, TdlFault, Wanted};
use crate::source::TdlDefinition;

/// What the settings say about signs.
struct SignLayout {
    orthography: Option<Vec<Feature>>,
    deleted_daughters: Vec<Feature>,
    label: Option<Vec<Feature>>,
    spanning: Vec<String>,
}

fn status(definition: &TdlDefinition) -> Option<&str> {
    match &definition.environment {
        Environment::Types => None,
        Environment::Instances { status } => Some(status.as_deref().unwrap_or_default()),
    }
}

impl Compiler<'_> {
    pub(super) fn instances(&mut self) {
        let (tdl, mapping) = (self.tdl, self.mapping_layout());
        let layout = SignLayout {
            orthography: self.path_setting("orth-path", "STEM"),
            deleted_daughters: self.feature_list("deleted-daughters"),
            label: self.path_setting("label-path", "LNAME"),
            spanning: tdl
                .settings
                .values("spanning-only-rules")
                .iter()
                .map(|(name, _)| name.to_lowercase())
                .collect(),
        };
        let mut statuses: Vec<&str> = tdl.definitions.iter().filter_map(status).collect();
        statuses.sort_unstable();
        statuses.dedup();
        let (mut others, mut labels): (FxHashMap<String, Option<Start>>, _) =
            (FxHashMap::default(), Vec::new());
        for own in statuses {
            let definitions = tdl.definitions.iter().filter(|definition| status(definition) == Some(own));
            for (name, definitions) in group(definitions, &[], Wanted::Instance, &mut self.faults) {
                let (definition, expanded) = (definitions[0], self.expand(&definitions));
                let Some((written, root)) = expanded else {
                    others.entry(name).or_default();
                    continue;
                };
                match own {
                    "lex-entry" | "generic-lex-entry" => self.entry(definition, written, root, &layout),
                    "rule" if definition.ast.affix.is_none() => self.rule(definition, root, &layout),
                    "rule" | "lex-rule" => self.lexical_rule(definition, root, &layout),
                    "token-mapping-rule" | "lexical-filtering-rule" => {
                        let rule =
                            mapping.as_ref().and_then(|layout| self.mapping_rule(definition, root, layout));
                        let phases = &mut self.phases;
                        if own == "token-mapping-rule" {
                            &mut phases.token_mapping
                        } else {
                            &mut phases.lexical_filtering
                        }
                        .extend(rule);
                    }
                    _ => {
                        let origin = origin_of(definition.place());
                        let start = self
                            .unifier
                            .freeze(&[root])
                            .ok()
                            .map(|structure| Start { structure: Arc::new(structure), origin });
                        labels.extend(self.label(root, &layout));
                        others.insert(name, start);
                    }
                }
            }
        }
        self.grammar.labels = labels.into();
        self.roots(&others);
    }

    /// The instance as written, and in the unifier with all its constraints.
    fn expand(&mut self, definitions: &[&TdlDefinition]) -> Option<(Structure, Node)> {
        let known = self.faults.len();
        let written = self
            .vocabulary
            .solve(definitions, None, &mut self.faults)
            .filter(|_| self.faults.len() == known)?;
        self.unifier.begin();
        match self.unifier.expand(&written) {
            Ok(root) => Some((written, root)),
            Err(_) => {
                self.faults.push(TdlFault::Unexpandable(
                    definitions[0].place(),
                    Unexpandable::of_failure(&mut self.unifier),
                ));
                None
            }
        }
    }

    /// In the case in which it is written.
    fn name(&self, definition: &TdlDefinition) -> String {
        self.sources.text(definition.place()).into()
    }

    fn entry(&mut self, definition: &TdlDefinition, written: Structure, sign: Node, layout: &SignLayout) {
        let is_generic = status(definition) == Some("generic-lex-entry");
        let list = layout.orthography.as_ref().and_then(|path| self.unifier.appropriate(sign, path));
        let members = list.map(|list| self.unifier.typed_members(list).0).unwrap_or_default();
        let texts =
            members.into_iter().map_while(|member| self.unifier.text_of(member)).filter(|_| !is_generic);
        let words: Vec<String> = texts.flat_map(str::split_whitespace).map(str::to_lowercase).collect();
        if is_generic && self.phases.tokens.is_some() {
            self.phases.generic_entries.push(self.grammar.entries.len() as u32);
        } else if words.is_empty() {
            return self.faults.extend((!is_generic).then(|| TdlFault::NoSpelling(definition.place())));
        }
        self.grammar.entries.push(Arc::new(Entry {
            name: Some(self.name(definition).into()),
            form: words.join(" "),
            literals: vec![words],
            marker: None,
            structure: Arc::new(written),
            is_stem: true,
            exceptions: Arc::default(),
            weight: 1.0,
            origin: origin_of(definition.place()),
        }));
    }

    /// The mother, without the features that hold its daughters, and then the daughters.
    fn signs(
        &mut self,
        definition: &TdlDefinition,
        mother: Node,
        layout: &SignLayout,
        is_lexical: bool,
    ) -> Option<Vec<Node>> {
        let list = self.path("ARGS").and_then(|path| self.unifier.appropriate(mother, &path));
        let (daughters, is_closed) = list.map(|list| self.unifier.typed_members(list)).unwrap_or_default();
        if daughters.is_empty() || if is_lexical { daughters.len() > 1 } else { !is_closed } {
            self.faults.push(TdlFault::Daughters(definition.place(), is_lexical));
            return None;
        }
        self.unifier.remove_features(mother, &layout.deleted_daughters);
        Some([&[mother], &daughters[..]].concat())
    }

    fn rule(&mut self, definition: &TdlDefinition, mother: Node, layout: &SignLayout) {
        let Some(signs) = self.signs(definition, mother, layout, false) else { return };
        let (key, plus) = (self.feature("KEY-ARG"), self.vocabulary.type_ids.get("+").copied());
        let is_key = |&daughter: &Node| {
            plus.is_some()
                && key.and_then(|key| self.unifier.type_of(self.unifier.get(daughter, key)?)) == plus
        };
        let head = signs[1..].iter().position(is_key).unwrap_or(0);
        let Ok(structure) = self
            .unifier
            .concatenate_daughters(mother, &signs[1..])
            .and_then(|()| self.unifier.freeze(&signs))
        else {
            return self.faults.push(TdlFault::Daughters(definition.place(), false));
        };
        self.grammar.rules.push(Arc::new(Rule {
            name: self.name(definition),
            structure: Arc::new(structure),
            words: vec![None; signs.len() - 1],
            head,
            is_headless: false,
            lists: Vec::new(),
            is_spanning: layout.spanning.contains(&definition.ast.name.text),
            weight: 1.0,
            origin: origin_of(definition.place()),
        }));
    }

    fn lexical_rule(&mut self, definition: &TdlDefinition, output: Node, layout: &SignLayout) {
        let signs = self.signs(definition, output, layout, true);
        let Some(structure) = signs.and_then(|signs| self.unifier.freeze(&signs).ok()) else { return };
        let spelling =
            definition.ast.affix.as_ref().map(|affix| Arc::new(self.spelling(affix, definition.file)));
        let rewrites =
            vec![Rewrite { structure: Arc::new(structure), literals: Vec::new(), carry: Carry::Replace }];
        let (name, origin) = (self.name(definition), origin_of(definition.place()));
        let cells = vec![ParadigmCell { spelling, label: String::new(), rewrites, origin }];
        self.grammar.lexical_rules.push(Arc::new(LexicalRule {
            name,
            is_inflection: false,
            cells,
            weight: 1.0,
            origin,
        }));
    }

    fn label(&mut self, instance: Node, layout: &SignLayout) -> Option<NodeLabel> {
        let path = layout.label.as_ref()?;
        let text = self.unifier.text_of(self.unifier.follow(instance, path)?)?.into();
        self.unifier.remove_features(instance, &path[..1]);
        Some(NodeLabel { text, description: self.unifier.freeze(&[instance]).ok()? })
    }

    /// An instance that has errors is `None`.
    fn roots(&mut self, instances: &FxHashMap<String, Option<Start>>) {
        let settings = &self.tdl.settings;
        for (name, place) in settings.values("parsing-roots") {
            match instances.get(&name.to_lowercase()) {
                Some(start) => self.grammar.starts.extend(start.clone()),
                None => self.faults.push(TdlFault::Unknown(Wanted::Root, name, place)),
            }
        }
        if self.tdl.definitions.is_empty() && settings.get("grammar-top").is_none() {
            self.faults.push(TdlFault::MissingSetting("grammar-top"));
        } else if settings.get("parsing-roots").is_none() {
            self.faults.push(TdlFault::MissingSetting("parsing-roots"));
        }
        for (name, place) in settings.values("spanning-only-rules") {
            if self.grammar.rules.iter().all(|rule| rule.name.to_lowercase() != name.to_lowercase()) {
                self.faults.push(TdlFault::Unknown(Wanted::Rule, name, place));
            }
        }
    }
}
