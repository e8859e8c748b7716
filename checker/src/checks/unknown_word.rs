//! `unknown-word`: a word in a test that the grammar does not have.

use vorfeld_syntax::{Span, quote_words};

use super::{Reporter, WordIndex, suggest};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::{Declaration, Namespace, Occurrence, PUNCTUATION, Place, Usage};

pub(crate) const CHECK: Check = Check {
    code: "unknown-word",
    severity: Severity::Warning,
    what: "A test has a word that no entry or rule brings. As in parsing, trailing punctuation is split off, and \
           the first word also counts with a small first letter.",
    why: "The sentence cannot have a reading. A starred test then passes for the wrong reason, and shows nothing \
          about the grammar.",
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

pub(super) fn check(reporter: &Reporter, words: &mut WordIndex, test: Declaration) -> Vec<Diagnostic> {
    let compilation = reporter.compilation;
    let mut used = test.occurrences(compilation.types());
    used.retain(|it| {
        it.namespace == Namespace::Word && it.usage != Usage::Declares && !bare(it.name).is_empty()
    });
    used.retain(|word| {
        let spellings = word.spellings();
        // The entry may be in text that could not be read or compiled.
        let may_be_hidden = || {
            let damage = reporter.damage();
            damage.lacks_file
                || compilation.over_limit.is_some()
                || spellings.iter().any(|word| damage.words.contains(word))
        };
        !spellings.iter().any(|word| words.has(word)) && !may_be_hidden()
    });
    used.iter().map(|word| report(reporter, words, test, word)).collect()
}

fn bare(word: &str) -> &str {
    word.trim_end_matches(PUNCTUATION)
}

fn report(reporter: &Reporter, words: &mut WordIndex, test: Declaration, word: &Occurrence) -> Diagnostic {
    let name = bare(word.name);
    let punctuation = (word.name.len() - name.len()) as u32;
    let place = Place { file: test.id.file, span: Span::new(word.span.start, word.span.end - punctuation) };
    let diagnostic =
        Diagnostic::new(&CHECK, place, format!("no entry or rule has the word {}", quote_words(name)));
    let search = || (words.count(), words.closest(name));
    let escaped = |word: &String| word.replace('\\', "\\\\").replace('"', "\\\"");
    let closest: Vec<String> = reporter.search(name, "word", search).iter().map(escaped).collect();
    let mut diagnostic =
        suggest(diagnostic.help("add an entry for it"), &closest, |word| format!("\"{word}\""));
    // The test may be right and the lexicon incomplete, so `--fix` never changes it.
    diagnostic.fixes.iter_mut().for_each(|fix| fix.preferred = false);
    diagnostic
}
