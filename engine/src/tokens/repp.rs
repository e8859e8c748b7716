//! The regular expression preprocessor: rewrites a sentence, and splits it into tokens.

use std::ops::Range;

use super::Regex;
use super::regex::Groups;
use crate::support::Stop;

/// Rules that are tried on one sentence.
const MAX_STEPS: usize = 100_000;
/// Groups that call each other.
const MAX_CALL_DEPTH: usize = 100;
/// The rewritten text may be so many bytes longer than the sentence.
const MAX_GROWTH: usize = 100_000;

#[derive(Clone, Debug)]
pub enum ReppStep {
    /// In the replacement, `\1` is the first group of the match.
    Rewrite(Regex, String),
    /// No later rule may change what it matches.
    Mask(Regex),
    /// Runs the group with this index once.
    Call(usize),
    /// Runs it until it changes nothing.
    Iterate(usize),
}

#[derive(Clone, Debug, Default)]
pub struct Repp {
    /// The first is the one that is run.
    pub groups: Vec<Vec<ReppStep>>,
    /// `None` for white space.
    pub separator: Option<Regex>,
}

pub(crate) struct RawToken {
    pub form: String,
    /// The characters of the sentence that it stems from.
    pub span: Range<usize>,
}

/// What is known of one byte of the rewritten text.
#[derive(Clone)]
struct ByteSource {
    span: Range<usize>,
    is_masked: bool,
}

#[derive(Default)]
struct Text {
    text: String,
    sources: Vec<ByteSource>,
}

struct Run<'a> {
    repp: &'a Repp,
    text: Text,
    most_bytes: usize,
    steps: usize,
}

impl Repp {
    pub(crate) fn tokenize(&self, sentence: &str) -> Result<Vec<RawToken>, Stop> {
        let sources = sentence.chars().enumerate().flat_map(|(at, letter)| {
            std::iter::repeat_n(ByteSource { span: at..at + 1, is_masked: false }, letter.len_utf8())
        });
        let text = Text { text: sentence.into(), sources: sources.collect() };
        let mut run = Run { repp: self, text, most_bytes: sentence.len() + MAX_GROWTH, steps: 0 };
        run.group(0, 0)?;
        let text = run.text;
        let mut gaps: Vec<Range<usize>> = match &self.separator {
            Some(separator) => {
                separator.matches(&text.text).map(|found| Ok(whole(&found?))).collect::<Result<_, _>>()?
            }
            None => {
                text.text.match_indices(char::is_whitespace).map(|(at, space)| at..at + space.len()).collect()
            }
        };
        gaps.push(text.text.len()..text.text.len());
        let mut start = 0;
        let tokens = gaps.into_iter().map(|gap| std::mem::replace(&mut start, gap.end)..gap.start);
        let token =
            |bytes: Range<usize>| RawToken { form: text.text[bytes.clone()].into(), span: text.span(bytes) };
        Ok(tokens.filter(|bytes| !bytes.is_empty()).map(token).collect())
    }
}

fn whole(groups: &Groups) -> Range<usize> {
    groups[0].clone().unwrap_or_default()
}

impl Run<'_> {
    /// Returns whether the text has changed.
    fn group(&mut self, index: usize, depth: usize) -> Result<bool, Stop> {
        let mut has_changed = false;
        for step in self.repp.groups.get(index).into_iter().flatten() {
            self.steps += 1;
            if self.steps > MAX_STEPS || depth > MAX_CALL_DEPTH {
                return Err(Stop::Regex);
            }
            match step {
                ReppStep::Rewrite(regex, replacement) => has_changed |= self.rewrite(regex, replacement)?,
                ReppStep::Mask(regex) => {
                    for found in regex.matches(&self.text.text) {
                        self.text.sources[whole(&found?)]
                            .iter_mut()
                            .for_each(|source| source.is_masked = true);
                    }
                }
                ReppStep::Call(group) => has_changed |= self.group(*group, depth + 1)?,
                ReppStep::Iterate(group) => {
                    while self.group(*group, depth + 1)? {
                        has_changed = true;
                    }
                }
            }
        }
        Ok(has_changed)
    }

    fn rewrite(&mut self, regex: &Regex, replacement: &str) -> Result<bool, Stop> {
        let (old, mut new, mut done) = (&self.text, Text::default(), 0);
        for found in regex.matches(&old.text) {
            let (found, mut replaced) = (found?, Text::default());
            let bytes = whole(&found);
            old.write_replacement(&found, replacement, &mut replaced);
            let mut masked = old.masked_runs(bytes.clone());
            if masked.all(|run| replaced.text.contains(run)) {
                new.copy(old, done..bytes.start);
                new.copy(&replaced, 0..replaced.text.len());
                done = bytes.end;
            }
            if new.text.len() > self.most_bytes {
                return Err(Stop::Regex);
            }
        }
        if done == 0 && new.text.is_empty() {
            return Ok(false);
        }
        new.copy(old, done..old.text.len());
        Ok(std::mem::replace(&mut self.text, new).text != self.text.text)
    }
}

impl Text {
    fn copy(&mut self, from: &Text, bytes: Range<usize>) {
        self.text += &from.text[bytes.clone()];
        self.sources.extend_from_slice(&from.sources[bytes]);
    }

    fn span(&self, bytes: Range<usize>) -> Range<usize> {
        let spans = || self.sources[bytes.clone()].iter().map(|source| &source.span);
        let before = bytes.start.checked_sub(1).map_or(0, |last| self.sources[last].span.end);
        spans().map(|span| span.start).min().unwrap_or(before)
            ..spans().map(|span| span.end).max().unwrap_or(before)
    }

    fn masked_runs(&self, bytes: Range<usize>) -> impl Iterator<Item = &str> {
        let mut start = bytes.start;
        self.sources[bytes].chunk_by(|a, b| a.is_masked == b.is_masked).filter_map(move |run| {
            start += run.len();
            run[0].is_masked.then(|| &self.text[start - run.len()..start])
        })
    }

    /// A group keeps its place in the sentence. New letters get the place of the text that they replace, which
    /// lies between the groups beside them.
    fn write_replacement(&self, found: &Groups, replacement: &str, out: &mut Text) {
        let mut pieces = replacement.split('\\');
        let mut letters = pieces.next().unwrap_or_default().to_owned();
        let (mut start, end) = (whole(found).start, whole(found).end);
        let mut flush = |out: &mut Text, letters: &mut String, next: Range<usize>| {
            let source = ByteSource { span: self.span(start.min(next.start)..next.start), is_masked: false };
            out.sources.extend(std::iter::repeat_n(source, letters.len()));
            out.text += &std::mem::take(letters);
            start = next.end;
        };
        while let Some(piece) = pieces.next() {
            match piece.chars().next().map(|first| first.to_digit(10)) {
                Some(Some(number)) => {
                    if let Some(group) = found.get(number as usize).cloned().flatten() {
                        flush(out, &mut letters, group.clone());
                        out.copy(self, group);
                    }
                    letters += &piece[1..];
                }
                Some(None) => letters += piece,
                None => letters += &format!("\\{}", pieces.next().unwrap_or_default()),
            }
        }
        flush(out, &mut letters, end..end);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rewrite(pattern: &str, replacement: &str) -> ReppStep {
        ReppStep::Rewrite(Regex::new(pattern).unwrap(), replacement.into())
    }

    fn tokens(groups: Vec<Vec<ReppStep>>, sentence: &str) -> Result<String, Stop> {
        let tokens = Repp { groups, separator: None }.tokenize(sentence)?;
        Ok(tokens.iter().map(|token| format!("{}{:?}", token.form, token.span)).collect::<Vec<_>>().join(" "))
    }

    #[test]
    fn tokens_keep_their_place_in_the_sentence() {
        let main = vec![rewrite("^(.+)$", r" \1 "), rewrite("&amp;", "&"), ReppStep::Iterate(1)];
        let split = vec![rewrite(r"(\S)([)!]) ", r"\1 \2 ")];
        assert_eq!(tokens(vec![main, split], "ä &amp; b)!").unwrap(), "ä0..1 &2..7 b8..9 )9..10 !10..11");
    }

    #[test]
    fn a_mask_protects_what_it_matches() {
        let steps = vec![ReppStep::Mask(Regex::new(r"\d-\d").unwrap()), rewrite("(.)-(.)", r"\1 - \2")];
        assert_eq!(tokens(vec![steps], "1-2 a-b").unwrap(), "1-20..3 a4..5 -5..6 b6..7");
    }

    #[test]
    fn rules_that_never_settle_reach_a_limit() {
        assert_eq!(tokens(vec![vec![ReppStep::Iterate(1)], vec![rewrite("a", "aa")]], "a"), Err(Stop::Regex));
        assert_eq!(tokens(vec![vec![ReppStep::Call(0)]], "a"), Err(Stop::Regex));
    }
}
