//! Compiles the instances that put a slash on a node's label, as in `S/NP`.

use vorfeld_engine::{NodeLabel, Start};

use super::Compiler;

impl Compiler<'_> {
    /// Those of the instances that give both `META-PREFIX` and `META-SUFFIX` a string.
    pub(super) fn slashes(&mut self, instances: &[&Start]) -> Vec<NodeLabel> {
        let non_local = if self.feature("NONLOC").is_some() { "NONLOC" } else { "NON-LOCAL" };
        let in_sign = self
            .path_setting("recursive-label-path-in-sign", &format!("SYNSEM {non_local} SLASH LIST FIRST"));
        let in_label = self.path_setting("recursive-label-path-in-label", "SYNSEM LOCAL");
        let (Some(in_sign), Some(in_label), Some(prefix), Some(suffix)) =
            (in_sign, in_label, self.feature("META-PREFIX"), self.feature("META-SUFFIX"))
        else {
            return Vec::new();
        };
        let mut unifier = self.grammar.unifier();
        let slash = |instance: &&Start| {
            unifier.begin();
            let root = unifier.thaw(&instance.structure)[0];
            let text = |feature| Some(unifier.text_of(unifier.get(root, feature)?)?.to_owned());
            let texts = [text(prefix)?, text(suffix)?];
            unifier.remove_features(root, &[prefix, suffix]);
            Some(NodeLabel::slash(texts, unifier.freeze(&[root]).ok()?, [in_sign.clone(), in_label.clone()]))
        };
        instances.iter().filter_map(slash).collect()
    }
}
