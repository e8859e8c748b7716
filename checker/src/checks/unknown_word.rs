//! `unknown-word`: a word in a test that the grammar does not have.

use vorfeld_syntax::ast::{DeclKind, Name};
use vorfeld_syntax::{Span, quote_words};

use crate::checks::{Reporter, WordIndex, suggest};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::source::{Declaration, Sorts};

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

const PUNCTUATION: [char; 6] = ['.', ',', ';', ':', '?', '!'];

pub(crate) fn check(reporter: &Reporter, spelling: &mut WordIndex) -> Vec<Diagnostic> {
    let compilation = reporter.compilation;
    let mut uses: Vec<(Declaration, &Name, Vec<String>)> = Vec::new();
    for decl in compilation.declarations_of(Sorts::TEST).filter(|decl| !decl.ast.broken) {
        let sentences = match &decl.ast.kind {
            DeclKind::Test(test) => std::slice::from_ref(&test.sentence),
            DeclKind::GenerateTest(test) => &test.sentences,
            _ => continue,
        };
        for sentence in sentences {
            let words = sentence.words.iter().filter(|word| !bare(&word.text).is_empty());
            uses.extend(
                words.enumerate().map(|(index, word)| (decl, word, spellings(&word.text, index == 0))),
            );
        }
    }
    uses.retain(|(_, _, spellings)| {
        !spellings.iter().any(|word| spelling.has(word)) && {
            let damage = reporter.damage();
            !damage.lacks_file
                && compilation.last_straw.is_none()
                && !spellings.iter().any(|word| damage.words.contains(word))
        }
    });
    uses.iter().map(|(decl, word, _)| report(reporter, spelling, decl, word)).collect()
}

fn bare(word: &str) -> &str {
    word.trim_end_matches(PUNCTUATION)
}

/// The forms under which the lexicon may have a word.
fn spellings(word: &str, is_first: bool) -> Vec<String> {
    let mut spellings: Vec<String> =
        (bare(word).len()..=word.len()).take(8).map(|end| word[..end].into()).collect();
    spellings.push(word.into());
    if is_first {
        for index in 0..spellings.len() {
            let mut letters = spellings[index].chars();
            spellings.push(letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect());
        }
    }
    spellings
}

fn report(reporter: &Reporter, spelling: &mut WordIndex, decl: &Declaration, word: &Name) -> Diagnostic {
    let name = bare(&word.text);
    let punctuation = (word.text.len() - name.len()) as u32;
    let place = decl.place(Span::new(word.span.start, word.span.end - punctuation));
    let diagnostic =
        Diagnostic::new(&CHECK, place, format!("no entry or rule has the word {}", quote_words(name)));
    let search = || (spelling.count(), spelling.closest(name));
    let escaped = |word: &String| word.replace('\\', "\\\\").replace('"', "\\\"");
    let closest: Vec<String> = reporter.search(name, "word", search).iter().map(escaped).collect();
    let mut diagnostic =
        suggest(diagnostic.help("add an entry for it"), &closest, |word| format!("\"{word}\""));
    // The test may be right and the lexicon incomplete, so it is never changed unseen.
    diagnostic.fixes.iter_mut().for_each(|fix| fix.preferred = false);
    diagnostic
}
