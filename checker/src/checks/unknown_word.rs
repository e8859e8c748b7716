//! `unknown-word`: a word in a test that the grammar does not have.

use vorfeld_engine::notation::escaped;
use vorfeld_syntax::{Span, quote_words};

use super::{Reporter, WordIndex, suggest};
use crate::compile::Compilation;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::{Declaration, Namespace, Occurrence, PUNCTUATION, Place, TestCase, Usage};

pub(crate) const CHECK: Check = Check {
    code: "unknown-word",
    severity: Severity::Warning,
    what: "A test has a word that no entry or rule brings, and that no lexical rule makes. As in parsing, trailing punctuation is split off, and \
           the first word also counts with a small first letter.",
    why: "The sentence cannot have a reading. A starred test then passes for the wrong reason, and shows nothing \
          about the grammar. In a grammar with stems, starred tests are exempt, since they may be about a \
          misspelt form.",
    bad: r#"
type sign = s | np | vp.
start s.
rule clause: s -> np, ^vp.
word "kim": np.
word "sleeps": vp.
test *"sleps kim".
"#,
    good: r#"
type sign = s | np | vp.
start s.
rule clause: s -> np, ^vp.
word "kim": np.
word "sleeps": vp.
test *"sleeps kim".
"#,
};

/// A form that lexical rules make is looked for among runs of at most so many words.
const MAX_WORDS_IN_FORM: usize = 16;

/// What a grammar's morphology means for this check.
#[derive(Clone, Copy)]
pub(super) struct Inflections {
    has_stems: bool,
    has_rules: bool,
}

impl Inflections {
    pub(super) fn of(compilation: &Compilation) -> Inflections {
        Inflections {
            has_stems: compilation.has_stems(),
            has_rules: !compilation.table(Namespace::LexicalRule).is_empty(),
        }
    }
}

pub(super) fn check(
    reporter: &Reporter,
    words: &mut WordIndex,
    inflections: Inflections,
    test: Declaration,
) -> Vec<Diagnostic> {
    let (compilation, Inflections { has_stems, has_rules }) = (reporter.compilation, inflections);
    // A starred test may be about a misspelt form. Nobody can tell which words a missing stem or rule would make.
    let is_starred = matches!(test.test(), Some(TestCase::Parse { is_starred: true, .. }));
    if has_stems && is_starred || has_rules && !compilation.is_complete() {
        return Vec::new();
    }
    let mut used = test.occurrences(compilation);
    used.retain(|it| {
        it.namespace == Namespace::Word && it.usage != Usage::Declares && !bare(it.name).is_empty()
    });
    let mut is_known = |index: usize| {
        let spellings = used[index].spellings();
        // The entry may be in text that could not be read or compiled.
        let may_be_hidden = || {
            let damage = reporter.damage();
            damage.lacks_file
                || compilation.over_limit.is_some()
                || spellings.iter().any(|word| damage.words.contains(word))
        };
        spellings.iter().any(|word| words.has(word))
            || may_be_hidden()
            || has_rules
                && runs_around(&used, index).any(|run| forms(run).iter().any(|form| words.derived.has(form)))
    };
    let unknown: Vec<usize> = (0..used.len()).filter(|&index| !is_known(index)).collect();
    unknown.into_iter().map(|index| report(reporter, words, test, &used[index], has_stems)).collect()
}

/// The runs of words in one sentence that hold the word at `index`, the shortest first.
fn runs_around<'a>(words: &'a [Occurrence<'a>], index: usize) -> impl Iterator<Item = &'a [Occurrence<'a>]> {
    let runs = (1..=MAX_WORDS_IN_FORM).flat_map(move |length| {
        ((index + 1).saturating_sub(length)..=index).filter_map(move |start| words.get(start..start + length))
    });
    runs.filter(|run| run[1..].iter().all(|word| word.usage != Usage::OpensSentence))
}

/// The forms that a run of words may stand for. Only its first word can lose a capital, and its last punctuation.
fn forms(run: &[Occurrence]) -> Vec<String> {
    let [first, middle @ .., last] = run else { return run[0].spellings() };
    let middle: String = middle.iter().flat_map(|word| [word.name, " "]).collect();
    let ends = last.spellings();
    first
        .spellings()
        .iter()
        .flat_map(|first| ends.iter().map(|last| format!("{first} {middle}{last}")).collect::<Vec<_>>())
        .collect()
}

fn bare(word: &str) -> &str {
    word.trim_end_matches(PUNCTUATION)
}

fn report(
    reporter: &Reporter,
    words: &mut WordIndex,
    test: Declaration,
    word: &Occurrence,
    has_stems: bool,
) -> Diagnostic {
    let name = bare(word.name);
    let punctuation = (word.name.len() - name.len()) as u32;
    let place = Place { file: test.id.file, span: Span::new(word.span.start, word.span.end - punctuation) };
    let diagnostic =
        Diagnostic::new(&CHECK, place, format!("no entry or rule has the word {}", quote_words(name)));
    let search = || (words.count(), words.closest(name));
    let closest: Vec<String> =
        reporter.search(name, "word", search).iter().map(|word| escaped(word)).collect();
    let help = if has_stems {
        "add an entry or a stem for it, or an inflection that makes this form"
    } else {
        "add an entry for it"
    };
    let mut diagnostic = suggest(diagnostic.help(help), &closest, |word| format!("\"{word}\""));
    // The test may be right and the lexicon incomplete, so `--fix` never changes it.
    diagnostic.fixes.iter_mut().for_each(|fix| fix.preferred = false);
    diagnostic
}
