//! What phrases carry besides their category, and what a rule makes of that.

use crate::termination::context::bit;
use crate::termination::profile::rule::{LexicalProfile, RuleProfile};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Flags {
    pub(crate) is_silent: bool,
    /// Always false unless the grammar generates from a bag.
    pub(crate) has_predication: bool,
    /// The class of the marker that it is, until it has taken its argument.
    pub(crate) marker: Option<usize>,
    /// It is an assumed filler, or a projection of one. Nothing is known of what it selects, so selecting
    /// with it closes no loop.
    pub(crate) is_assumed: bool,
    /// None for a phrase, and for a word if no lexical rule takes words.
    pub(crate) lexical: Option<LexicalFlags>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LexicalFlags {
    pub(crate) is_stem: bool,
    /// Spellings or exceptions may leave it without a letter.
    pub(crate) is_erasable: bool,
    /// The lexical rules for which an exception keeps the form as it is.
    pub(crate) unchanged_by: u64,
}

/// Which signs a slot takes.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) enum Level {
    #[default]
    WordOrPhrase,
    Stem,
    StemOrWord,
}

impl Flags {
    pub(crate) fn is_stem(self) -> bool {
        self.lexical.is_some_and(|it| it.is_stem)
    }
}

impl Level {
    pub(super) fn of_daughters(rule: &RuleProfile) -> Level {
        match &rule.lexical {
            None => Level::WordOrPhrase,
            Some(lexical) if lexical.is_inflection => Level::Stem,
            Some(_) => Level::StemOrWord,
        }
    }

    /// Those of a sign's flags that matter at this level; None if it is of another.
    pub(super) fn admit(self, flags: Flags) -> Option<Flags> {
        match self {
            Level::WordOrPhrase => (!flags.is_stem()).then_some(Flags { lexical: None, ..flags }),
            Level::Stem => flags.is_stem().then_some(flags),
            Level::StemOrWord => flags.lexical.map(|_| flags),
        }
    }
}

/// The flags that the output of a lexical rule can have, each with the fewest letters that the rule then adds.
/// `output` is what they would be for a phrase with `input` as its only daughter.
pub(super) fn after_lexical_rule(
    rule: &LexicalProfile,
    input: Flags,
    output: Flags,
    rules_take_words: bool,
) -> Vec<(Flags, i32)> {
    let before = input.lexical.unwrap_or(LexicalFlags { is_stem: true, ..LexicalFlags::default() });
    let is_stem = before.is_stem && !rule.is_inflection;
    let is_excepted = before.unchanged_by & bit(rule.index) != 0;
    let mut results = Vec::new();
    for growth in [rule.least_growth].into_iter().chain(is_excepted.then_some(0)) {
        // Exceptions hold only while the form stays as it is.
        let unchanged_by = if growth <= 0 { before.unchanged_by } else { 0 };
        let lexical =
            (is_stem || rules_take_words).then_some(LexicalFlags { is_stem, unchanged_by, ..before });
        let may_be_silent = !rule.has_literals && (before.is_erasable || input.is_silent && growth <= 0);
        let may_be_spoken = !input.is_silent || rule.has_literals || before.is_stem && rule.has_spelling;
        for (is_silent, is_possible) in [(true, may_be_silent), (false, may_be_spoken)] {
            results.extend(is_possible.then_some((Flags { is_silent, lexical, ..output }, growth)));
        }
    }
    results
}
