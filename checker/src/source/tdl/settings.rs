//! ACE's settings, and what Vorfeld does with each.

use vorfeld_syntax::tdl::Name;

use crate::source::{FileId, Namespace, Place};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SettingUse {
    Used,
    /// It tunes another tool, or serves ranking or a part of generation that Vorfeld lacks. No reading depends on it.
    Needless,
    /// It would change the readings, but is ignored.
    Unsupported,
    Unknown,
}

const USED: &str = "chart-dependencies cons-type deleted-daughters diff-list-type enable-icons \
    generation-ignore-lexemes generation-ignore-rules generation-ignore-signs generation-packing-restrictor \
    generation-roots generation-trigger-rules generic-les-for-semantic-index grammar-top handle-type hook-path \
    icons-left icons-right idiom-rules invent-ltop irregular-forms label-path lattice-mapping-context-path \
    lattice-mapping-input-path lattice-mapping-output-path lattice-mapping-position-path lexicon-last-token-path \
    lexicon-tokens-last-path lexicon-tokens-path list-type mrs-deleted-roles mrs-hcons-list mrs-icons-list \
    mrs-rels-list non-idiom-root null-type orth-path ortho-max-rules parse-node-labels parsing-packing-restrictor \
    recursive-label-path-in-label recursive-label-path-in-sign \
    parsing-roots preprocessor preprocessor-modules process-chart-dependencies-before-lexical-parsing rule-rels-path \
    semantic-interface-2016 semantics-path semarg-type skolem-feature spanning-only-rules string-type \
    token-form-path token-from-path token-id-path token-mapping token-posprobs-path token-postags-path token-to-path \
    token-type top-type variable-property-mapping";

const NEEDLESS: &str = "extra-erg-dag-stash freezer-megabytes generalize-edge-top-types \
    generic-les-by-part-of-speech generics-overwrite-orth hyper-active-rules index-accessibility-filtering \
    lex-carg-path lex-pred-path lex-rels-path maxent-model post-model-path quickcheck-code quickcheck-instance \
    robustness-marker-path robustness-marker-type semantic-interface semantic-interface-top-type simplify-lexicon \
    version";

const UNSUPPORTED: &str = "cleanup-rules english-pos-tagger fragment-only-rules generation-fixup-rules input-vpm output-vpm transfer";

const FILES: &str = "cleanup-rules generation-fixup-rules generation-ignore-lexemes generation-ignore-rules \
    generation-ignore-signs generation-trigger-rules grammar-top idiom-rules input-vpm irregular-forms output-vpm \
    parse-node-labels preprocessor preprocessor-modules variable-property-mapping";

/// What the values of a setting are the names of.
pub(super) fn namespace_of_values(key: &str) -> Option<Namespace> {
    let ends_in = |endings: &[&str]| endings.iter().any(|ending| key.ends_with(ending));
    Some(match key {
        _ if FILES.split(' ').any(|known| known == key) => Namespace::Import,
        "handle-type" | "post-model-path" | "ortho-max-rules" => return None,
        "chart-dependencies" | "deleted-daughters" | "icons-left" | "icons-right" | "mrs-deleted-roles" => {
            Namespace::Feature
        }
        _ if ends_in(&["-path", "-list", "-restrictor", "-feature"]) => Namespace::Feature,
        _ if ends_in(&["-type"]) => Namespace::Type,
        _ if ends_in(&["-root", "-roots", "-only-rules", "-active-rules", "-semantic-index"]) => {
            Namespace::Instance
        }
        _ => return None,
    })
}

pub(crate) struct Setting {
    pub(crate) file: FileId,
    pub(crate) key: Name,
    pub(crate) values: Vec<Name>,
}

impl Setting {
    pub(crate) fn place(&self) -> Place {
        Place { file: self.file, span: self.key.span }
    }

    pub(crate) fn usage(&self) -> SettingUse {
        let is_in = |keys: &str| keys.split(' ').any(|key| key == self.key.text);
        match () {
            () if is_in(USED) => SettingUse::Used,
            () if is_in(UNSUPPORTED)
                && !self.values.is_empty()
                && !self.says(&["disabled", "no", "false", "off"]) =>
            {
                SettingUse::Unsupported
            }
            () if is_in(UNSUPPORTED) || is_in(NEEDLESS) => SettingUse::Needless,
            () => SettingUse::Unknown,
        }
    }

    fn says(&self, words: &[&str]) -> bool {
        self.values
            .first()
            .is_some_and(|value| words.iter().any(|word| value.text.eq_ignore_ascii_case(word)))
    }
}

/// In the order in which they are read.
#[derive(Default)]
pub(crate) struct Settings(pub(crate) Vec<Setting>);

impl Settings {
    pub(crate) fn known_keys() -> impl Iterator<Item = &'static str> {
        [USED, NEEDLESS, UNSUPPORTED].into_iter().flat_map(|keys| keys.split(' '))
    }

    /// A later setting replaces an earlier one.
    pub(crate) fn get(&self, key: &str) -> Option<&Setting> {
        self.0.iter().rfind(|setting| setting.key.text == key)
    }

    pub(crate) fn values(&self, key: &str) -> Vec<(String, Place)> {
        let Some(Setting { file, values, .. }) = self.get(key) else { return Vec::new() };
        values.iter().map(|value| (value.text.clone(), Place { file: *file, span: value.span })).collect()
    }

    /// The name of a type, in lower case.
    pub(crate) fn name(&self, key: &str, default: &str) -> String {
        self.values(key).first().map_or(default, |(text, _)| text).to_lowercase()
    }

    pub(crate) fn is_enabled(&self, key: &str) -> bool {
        self.get(key).is_some_and(|setting| setting.says(&["enabled", "yes", "true", "on"]))
    }
}
