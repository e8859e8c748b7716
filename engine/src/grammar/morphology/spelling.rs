//! Spellings: changes of a form, which are run forwards to spell a word and backwards to analyse one.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// The first change that matches the whole form is used.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spelling {
    pub changes: Vec<SpellingChange>,
}

/// `"…" -> "…"`. The left side has [`SpellingPiece::Rest`] once at most, and has all that the right side uses.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpellingChange {
    pub from: Vec<SpellingPiece>,
    pub to: Vec<SpellingPiece>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SpellingPiece {
    Letters(String),
    /// `~`
    Rest,
    /// `{name}` or `{s(name)}`. Pieces with the same `variable` stand for the same member of their class.
    Member {
        variable: usize,
        /// How each member is written here, the longest member first. `None` where `s` cannot change it.
        texts: Arc<[Option<String>]>,
    },
}

/// What the pieces of one side stand for.
#[derive(Clone, Default)]
struct Match<'a> {
    rest: Option<&'a str>,
    /// Each variable with the index of its member.
    members: Vec<(usize, usize)>,
}

impl Match<'_> {
    fn member(&self, variable: usize) -> Option<usize> {
        self.members.iter().find(|&&(own, _)| own == variable).map(|&(_, member)| member)
    }

    fn write(&self, pieces: &[SpellingPiece]) -> Option<String> {
        let mut text = String::new();
        for piece in pieces {
            text.push_str(match piece {
                SpellingPiece::Letters(letters) => letters,
                SpellingPiece::Rest => self.rest?,
                SpellingPiece::Member { variable, texts } => texts[self.member(*variable)?].as_deref()?,
            });
        }
        Some(if text.is_ascii() { text } else { text.nfc().collect() })
    }
}

impl SpellingPiece {
    fn texts(&self) -> impl Iterator<Item = &str> {
        let (letters, members): (_, &[Option<String>]) = match self {
            SpellingPiece::Letters(letters) => (Some(letters), &[]),
            SpellingPiece::Rest => (None, &[]),
            SpellingPiece::Member { texts, .. } => (None, texts),
        };
        letters.into_iter().chain(members.iter().flatten()).map(String::as_str)
    }
}

/// No real pattern comes near it, but one made of many classes with empty members has exponentially many ways.
const MAX_WAYS: usize = 100_000;

/// The ways in which the pieces match the whole text, with longer members before shorter ones, from the left.
fn matches<'a>(pieces: &[SpellingPiece], text: &'a str) -> Vec<Match<'a>> {
    if let Some(SpellingPiece::Letters(last)) = pieces.last()
        && !text.ends_with(last.as_str())
    {
        return Vec::new();
    }
    let (mut found, mut open) = (Vec::new(), vec![(pieces, text, Match::default())]);
    for _ in 0..MAX_WAYS {
        let Some((pieces, text, known)) = open.pop() else { break };
        let Some((piece, later)) = pieces.split_first() else {
            found.extend(text.is_empty().then_some(known));
            continue;
        };
        let after = |part: Option<&str>| text.strip_prefix(part?);
        match piece {
            SpellingPiece::Letters(letters) => {
                open.extend(after(Some(letters)).map(|text| (later, text, known)))
            }
            SpellingPiece::Rest if known.rest.is_some() => {
                open.extend(after(known.rest).map(|text| (later, text, known)))
            }
            SpellingPiece::Rest => {
                let longest = |piece: &SpellingPiece| piece.texts().map(str::len).max().unwrap_or(text.len());
                let shortest = text.len().saturating_sub(later.iter().map(longest).sum());
                for end in (shortest..=text.len()).rev().filter(|&end| text.is_char_boundary(end)) {
                    open.push((later, &text[end..], Match { rest: Some(&text[..end]), ..known.clone() }));
                }
            }
            SpellingPiece::Member { variable, texts } => {
                let members = known.member(*variable).map_or(0..texts.len(), |member| member..member + 1);
                for (member, text) in members.rev().filter_map(|at| Some((at, after(texts[at].as_deref())?)))
                {
                    let mut known = known.clone();
                    known.members.push((*variable, member));
                    open.push((later, text, known));
                }
            }
        }
    }
    found
}

impl SpellingChange {
    pub(super) fn apply(&self, form: &str) -> Option<String> {
        matches(&self.from, form).into_iter().min_by_key(|found| found.rest.map(str::len))?.write(&self.to)
    }

    /// The forms that this change may have made into `form`.
    fn undo(&self, form: &str) -> Vec<String> {
        let mut ways = matches(&self.to, form);
        // A member that the change deletes may have been any of its class.
        for piece in &self.from {
            if let SpellingPiece::Member { variable, texts } = piece
                && ways.first().is_some_and(|way| way.member(*variable).is_none())
            {
                let with = |way: &Match<'_>, member| [&way.members[..], &[(*variable, member)]].concat();
                let all = ways.iter().flat_map(|way| {
                    (0..texts.len()).map(move |at| Match { rest: way.rest, members: with(way, at) })
                });
                ways = all.take(MAX_WAYS).collect();
            }
        }
        ways.iter().filter_map(|way| way.write(&self.from)).collect()
    }

    fn least_growth(&self) -> isize {
        let sides =
            || self.from.iter().map(|piece| (piece, -1)).chain(self.to.iter().map(|piece| (piece, 1)));
        let letters = |text: &str, sign: isize| sign * text.chars().count() as isize;
        let (mut growth, mut counted) = (0, Vec::new());
        for (piece, sign) in sides() {
            match piece {
                SpellingPiece::Letters(text) => growth += letters(text, sign),
                SpellingPiece::Member { variable, texts } if !counted.contains(variable) => {
                    counted.push(*variable);
                    let with_member = |member: usize| -> Option<isize> {
                        let own = sides().map(|(piece, sign)| match piece {
                            SpellingPiece::Member { variable: other, texts } if other == variable => {
                                Some(letters(texts[member].as_deref()?, sign))
                            }
                            _ => Some(0),
                        });
                        own.sum()
                    };
                    growth += (0..texts.len()).filter_map(with_member).min().unwrap_or(0);
                }
                _ => {}
            }
        }
        growth
    }
}

impl Spelling {
    /// `None` if no change matches.
    pub fn apply(&self, form: &str) -> Option<String> {
        self.changes.iter().find_map(|change| change.apply(form))
    }

    /// Every form that is spelled as `form`. The right side of each change must keep the `~` of the left.
    pub fn undo(&self, form: &str) -> Vec<String> {
        let mut forms = self.undo_any_change(form);
        forms.retain(|earlier| self.apply(earlier).is_some_and(|spelled| spelled == form));
        forms
    }

    /// Every form that some change makes into `form`, even if an earlier change would be used for it.
    pub(crate) fn undo_any_change(&self, form: &str) -> Vec<String> {
        let mut forms = Vec::new();
        for change in &self.changes {
            forms.extend(change.undo(form));
            // An accent that a change adds has merged with the letter before it.
            if change.to.iter().flat_map(SpellingPiece::texts).any(|text| text.starts_with(is_combining_mark))
            {
                forms.extend(change.undo(&form.nfd().collect::<String>()));
            }
        }
        forms.sort_unstable();
        forms.dedup();
        forms
    }

    /// The fewest letters that it can add to a form. Negative if it can shorten one.
    pub fn least_growth(&self) -> isize {
        self.changes.iter().map(SpellingChange::least_growth).min().unwrap_or(0)
    }

    /// The most ways in which one change can have deleted members of classes.
    pub(super) fn most_guesses(&self) -> usize {
        let members = |side: &[SpellingPiece]| -> FxHashMap<usize, usize> {
            let member = |piece: &SpellingPiece| match piece {
                SpellingPiece::Member { variable, texts } => Some((*variable, texts.len())),
                _ => None,
            };
            side.iter().filter_map(member).collect()
        };
        let guesses = |change: &SpellingChange| {
            let kept = members(&change.to);
            let deleted =
                members(&change.from).into_iter().filter(|(variable, _)| !kept.contains_key(variable));
            deleted.fold(1, |guesses: usize, (_, size)| guesses.saturating_mul(size))
        };
        self.changes.iter().map(guesses).max().unwrap_or(1)
    }

    /// Whether it can make a form of several words.
    pub(super) fn writes_spaces(&self) -> bool {
        self.changes
            .iter()
            .flat_map(|change| &change.to)
            .flat_map(SpellingPiece::texts)
            .any(|text| text.contains(' '))
    }
}
