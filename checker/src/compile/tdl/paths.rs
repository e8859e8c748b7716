//! The features and paths that settings name.

use vorfeld_engine::Feature;

use super::{Compiler, TdlFault, Wanted};

impl Compiler<'_> {
    /// `None` if the grammar lacks one of its features.
    pub(super) fn path(&self, written: &str) -> Option<Vec<Feature>> {
        written.split([' ', '.']).map(|name| self.feature(name)).collect()
    }

    pub(super) fn feature(&self, name: &str) -> Option<Feature> {
        self.vocabulary.features.get(&name.to_uppercase()).copied()
    }

    /// A path that is set must exist. A default need not.
    pub(super) fn path_setting(&mut self, key: &str, default: &str) -> Option<Vec<Feature>> {
        let values = self.tdl.settings.values(key);
        let parts = values.into_iter().map(|(name, place)| self.path(&name).ok_or((name, place)));
        match parts.collect::<Result<Vec<_>, _>>() {
            Ok(parts) if parts.is_empty() => self.path(default),
            Ok(parts) => Some(parts.concat()),
            Err((name, place)) => {
                self.faults.push(TdlFault::Unknown(Wanted::Feature, name, place));
                None
            }
        }
    }

    /// Settings files are copied from grammar to grammar, so such a list may name features that this one lacks.
    pub(super) fn feature_list(&self, key: &str) -> Vec<Feature> {
        self.tdl.settings.values(key).iter().filter_map(|(name, _)| self.feature(name)).collect()
    }

    pub(super) fn chart_dependencies(&mut self) {
        let mut paths = Vec::new();
        for (written, place) in self.tdl.settings.values("chart-dependencies") {
            let path = self.path(&written);
            self.faults.extend(path.is_none().then_some(TdlFault::Unknown(Wanted::Feature, written, place)));
            paths.push(path);
        }
        let pair = |pair: &[Option<Vec<Feature>>]| Some([pair.first()?.clone()?, pair.get(1)?.clone()?]);
        self.phases.chart_dependencies = paths.chunks(2).filter_map(pair).collect();
        self.phases.dependencies_of_entries =
            self.tdl.settings.is_enabled("process-chart-dependencies-before-lexical-parsing");
    }

    /// The chart leaves out what the settings say, and in any case the lists that only grow.
    pub(super) fn restrictor(&mut self) {
        self.grammar.restrictor =
            [self.growing_lists(), self.feature_list("parsing-packing-restrictor")].concat();
    }

    pub(super) fn growing_lists(&self) -> Vec<Feature> {
        // The path may end in features that every list has.
        let mut orthography =
            self.tdl.settings.values("orth-path").into_iter().map(|(name, _)| name.to_uppercase());
        let orthography = orthography.rfind(|name| !["LIST", "FIRST", "REST"].contains(&name.as_str()));
        let growing = ["RELS", "HCONS", "ICONS", "STEM"].into_iter().chain(orthography.as_deref());
        growing.filter_map(|name| self.feature(name)).collect()
    }
}
