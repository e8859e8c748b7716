//! Turns `%prefix` and `%suffix` into spellings, and reads the irregular forms.

use rustc_hash::FxHashMap;
use vorfeld_engine::{IrregularForm, Spelling, SpellingChange, SpellingPiece};
use vorfeld_syntax::tdl::{Affix, AffixPiece, LetterSet};

use super::{Compiler, TdlFault, Wanted};
use crate::source::Place;

/// ACE's limit on the affixes of one word, unless `ortho-max-rules` sets another.
const DEFAULT_MOST_AFFIXES: usize = 7;

/// Tokens are looked up in lower case, so affixes are too. The error is the name of a letter set that is not defined.
pub(super) fn spelling(affix: &Affix, letter_sets: &[LetterSet]) -> Result<Spelling, String> {
    // A letter set stands for the same letter wherever it recurs in a pair. Each wild card is on its own.
    let mut next_variable = char::MAX as usize;
    let mut piece = |written: &AffixPiece| {
        let (name, is_wild_card) = match *written {
            AffixPiece::Letter(letter) => {
                return Ok(SpellingPiece::Letters(letter.to_lowercase().collect()));
            }
            AffixPiece::Set(name) => (name, false),
            AffixPiece::WildCard(name) => (name, true),
        };
        let set = letter_sets.iter().rfind(|set| (set.name, set.is_wild_card) == (name, is_wild_card));
        let letters = &set.ok_or_else(|| format!("{}{name}", if is_wild_card { '?' } else { '!' }))?.letters;
        next_variable += 1;
        let texts = letters.iter().map(|letter| Some(letter.to_lowercase().collect())).collect();
        Ok(SpellingPiece::Member {
            variable: if is_wild_card { next_variable } else { name as usize },
            texts,
        })
    };
    let mut side = |written: &[AffixPiece]| -> Result<Vec<SpellingPiece>, String> {
        let mut pieces = written.iter().map(&mut piece).collect::<Result<Vec<_>, String>>()?;
        pieces.insert(if affix.is_prefix { pieces.len() } else { 0 }, SpellingPiece::Rest);
        Ok(pieces)
    };
    let changes = affix
        .pairs
        .iter()
        .map(|(stem, surface)| Ok(SpellingChange { from: side(stem)?, to: side(surface)? }));
    Ok(Spelling { changes: changes.collect::<Result<_, String>>()? })
}

impl Compiler<'_> {
    pub(super) fn irregular_forms(&mut self) {
        self.phases.most_affixes =
            self.tdl.settings.name("ortho-max-rules", "").parse().unwrap_or(DEFAULT_MOST_AFFIXES);
        let rules: FxHashMap<String, usize> =
            self.grammar.lexical_rules.iter().map(|rule| rule.name.to_lowercase()).zip(0..).collect();
        let mut unknown: Vec<&str> = Vec::new();
        for (file, irregular) in &self.tdl.irregular_forms {
            let (form, name, stem) =
                (irregular.form.text.to_lowercase(), &irregular.rule, irregular.stem.text.to_lowercase());
            match rules.get(&name.text) {
                Some(&rule) => self.phases.irregular_forms.push(IrregularForm { form, rule, stem }),
                None if unknown.contains(&name.text.as_str()) => {}
                None => {
                    unknown.push(&name.text);
                    self.faults.push(TdlFault::Unknown(
                        Wanted::Rule,
                        name.text.clone(),
                        Place { file: *file, span: name.span },
                    ));
                }
            }
        }
    }
}
