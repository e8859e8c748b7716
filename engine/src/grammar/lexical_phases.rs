//! What a DELPH-IN grammar says about the way from a sentence to its words.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::tokens::{MappingRule, Repp, TokenLayout};
use crate::types::Feature;

#[derive(Default)]
pub struct LexicalPhases {
    pub preprocessor: Repp,
    /// `None` without token mapping. Tokens are then plain strings.
    pub tokens: Option<TokenLayout>,
    pub token_mapping: Vec<Arc<MappingRule>>,
    /// The indices of the entries that are tried for every token.
    pub generic_entries: Vec<u32>,
    pub irregular_forms: Vec<IrregularForm>,
    /// How many affixes one word may have.
    pub most_affixes: usize,
    pub lexical_filtering: Vec<Arc<MappingRule>>,
    /// A word with a value at the first path needs another word with a compatible value at the second.
    pub chart_dependencies: Vec<[Vec<Feature>; 2]>,
    /// Whether those paths start at a word's entry, and not at what lexical rules have made of that.
    pub dependencies_of_entries: bool,
}

/// A form that a lexical rule gives a stem in place of the regular one.
pub struct IrregularForm {
    pub form: String,
    pub rule: usize,
    pub stem: String,
}

impl LexicalPhases {
    /// The indices of the irregular forms that have each form or stem.
    pub(super) fn irregular_index(&self) -> FxHashMap<String, Vec<usize>> {
        let mut index: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (number, irregular) in self.irregular_forms.iter().enumerate() {
            index.entry(irregular.form.clone()).or_default().push(number);
            index.entry(irregular.stem.clone()).or_default().push(number);
        }
        index
    }
}
