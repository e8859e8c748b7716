//! Spells forms, and only forwards.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use vorfeld_syntax::ast::{CellSpelling, PatternPiece, SpellingChange};

use super::Grammar;
use super::choices::{each, require};

impl Grammar {
    /// None if no change matches.
    pub(super) fn spell(&self, spelling: &CellSpelling, form: &str) -> Option<String> {
        let spell = || match spelling {
            CellSpelling::Change(change) => self.change(change, form),
            CellSpelling::Named(name) => self.spell_by_name(&name.text, form),
        };
        self.spelled.borrow_mut().entry((spelling, form.into())).or_insert_with(spell).clone()
    }

    fn spell_by_name(&self, name: &str, form: &str) -> Option<String> {
        self.spellings[name].iter().find_map(|change| self.change(change, form))
    }

    fn change(&self, change: &SpellingChange, form: &str) -> Option<String> {
        let whole = [PatternPiece::Rest(change.to.span)];
        let pieces = change.from.as_ref().map_or(&whole[..], |from| &from.pieces);
        // Each way gives the text of `~` and of each name in braces, and the lengths of the members.
        let ways = each(|choices| {
            let (mut left, mut bound, mut lengths) = (form, BTreeMap::new(), Vec::new());
            for piece in pieces {
                let text = match piece {
                    PatternPiece::Letters(letters) => letters,
                    PatternPiece::Rest(_) => {
                        *bound.entry("~").or_insert(left.get(..choices.index(left.len() + 1)?)?)
                    }
                    PatternPiece::Member { name, .. } => {
                        let unnumbered = name.text.trim_end_matches(|letter: char| letter.is_ascii_digit());
                        let class = self.letters.get(&name.text).unwrap_or_else(|| &self.letters[unnumbered]);
                        let member = choices.one_of(class)?;
                        require(bound.entry(&name.text).or_insert(member) == member)?;
                        lengths.push(member.len());
                        member
                    }
                };
                left = left.strip_prefix(text)?;
            }
            left.is_empty().then_some((bound, lengths))
        });
        let (bound, _) = ways
            .min_by_key(|(bound, lengths)| (bound.get("~").map(|it| it.len()), Reverse(lengths.clone())))?;
        let texts = change.to.pieces.iter().map(|piece| match piece {
            PatternPiece::Letters(letters) => Some(letters.clone()),
            PatternPiece::Rest(_) => Some(bound["~"].into()),
            PatternPiece::Member { name, changed_by: None } => Some(bound[&*name.text].into()),
            PatternPiece::Member { name, changed_by: Some(by) } => {
                self.spell_by_name(&by.text, bound[&*name.text])
            }
        });
        Some(vorfeld_syntax::nfc(&texts.collect::<Option<String>>()?).into_owned())
    }
}
