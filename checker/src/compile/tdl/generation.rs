//! Compiles what the settings say about generation, and finds the rules for triggers and idioms.

use std::sync::Arc;

use vorfeld_engine::{Feature, GenerationSettings, Idioms, Start, Structure, Trigger, TriggerLayout};

use super::blocks::Instances;
use super::{Compiler, TdlFault, Wanted};
use crate::source::{IDIOM_RULE, Namespace, Place, TRIGGER_RULE};

impl Compiler<'_> {
    /// The roots and the layout of MRSs must be compiled already.
    pub(super) fn generation(&mut self, instances: &Instances) {
        let Some(layout) = self.grammar.mrs.clone() else { return };
        let settings = &self.tdl.settings;
        let names =
            |key: &str| settings.values(key).into_iter().map(|(name, _)| name.to_lowercase()).collect();
        let orthography = self.path_setting("orth-path", "STEM");
        // From the MRS's `RELS` to the list in it.
        let meaning = self.path_setting("semantics-path", "").unwrap_or_default();
        let list =
            layout.predications.as_deref().and_then(|path| path.get(meaning.len()..)).unwrap_or_default();
        let rule_predications = self.path_setting("rule-rels-path", "C-CONT RELS");
        // These grow with the phrase, and so would keep phrases from being packed.
        let restrictor = (self.growing_lists().into_iter().chain(self.feature("APPEND")))
            .chain([Feature::PHON])
            .chain(self.feature_list("generation-packing-restrictor"))
            .collect();
        let rules = |wanted: &'static str| {
            let all = instances.with_status(move |status| status == wanted);
            all.filter_map(|(_, _, instance)| {
                Some(instance.compiled.as_ref()?.starts.first()?.structure.clone())
            })
        };
        self.grammar.idioms = self.idioms(rules(IDIOM_RULE).collect(), list).map(Arc::new);
        let (signature, entry) = (self.grammar.signature.clone(), self.path("FLAGS TRIGGER"));
        let generic = "generic-les-for-semantic-index";
        self.grammar.generation = Some(Arc::new(GenerationSettings {
            starts: self.generation_roots(),
            ignored: self.tdl.ignored_in_generation.iter().cloned().collect(),
            triggers: rules(TRIGGER_RULE)
                .filter_map(|rule| Trigger::new(&signature, rule, entry.as_ref()?))
                .collect(),
            trigger_layout: TriggerLayout {
                index: self.path("CONTEXT HOOK INDEX"),
                context: self.transfer_list("CONTEXT", list),
                filter: self.transfer_list("FILTER", list),
                compared: ["FLAGS EQUAL", "FLAGS SUBSUME"]
                    .into_iter()
                    .filter_map(|it| self.path(it))
                    .collect(),
            },
            generic_entries: settings.get(generic).map(|_| names(generic)),
            restrictor,
            rule_predications: rule_predications
                .map(|path| [&path[..], list.get(1..).unwrap_or_default()].concat()),
            head: self.feature("HEAD"),
            meaning,
            last: self.feature("LAST"),
            skolem: self.feature(&settings.name("skolem-feature", "INSTLOC")),
            orthography,
        }));
    }

    fn generation_roots(&mut self) -> Vec<Start> {
        if self.tdl.settings.get("generation-roots").is_none() {
            return self.grammar.starts.clone();
        }
        let names = self.tdl.settings.values("generation-roots").into_iter();
        names.filter_map(|(name, place)| self.root(name, place)).collect()
    }

    /// The grammar parses without it, so a missing one is no error.
    fn root(&mut self, name: String, place: Place) -> Option<Start> {
        let root = self.grammar.roots.iter().find(|(own, _)| *own == name.to_lowercase());
        // The table of instances takes a pass over the lexicon, which an edit should not wait for.
        let is_defined =
            root.is_some() || !self.sources.definitions(Namespace::Instance, &name.to_lowercase()).is_empty();
        self.faults.extend((!is_defined).then_some(TdlFault::Unknown(Wanted::Rule, name, place)));
        root.map(|(_, start)| start.clone())
    }

    /// `list` leads from an MRS to its predications.
    fn transfer_list(&self, part: &str, list: &[Feature]) -> Option<Vec<Feature>> {
        Some([&self.path(part)?, list].concat())
    }

    fn idioms(&mut self, rules: Vec<Arc<Structure>>, list: &[Feature]) -> Option<Idioms> {
        let (name, place) = self.tdl.settings.values("non-idiom-root").pop()?;
        let plain_root = self.root(name, place)?;
        // Without its rules, every idiom would be lost.
        rules.first()?;
        Some(Idioms { plain_root, rules, input: self.transfer_list("INPUT", list)? })
    }
}
