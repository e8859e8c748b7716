//! Breaks one thing in a good test sentence or in its grammar, and asks whether the first cause names it.

use fastrand::Rng;
use vorfeld_checker::{Analysis, Memory, Place, check};
use vorfeld_engine::{Budget, Cause, CauseKind, Parser};
use vorfeld_syntax::ast::DeclKind;
use vorfeld_syntax::{TokenKind, tokens};

use crate::{explain, sample};

const SAMPLES: [&str; 10] = [
    "attachment",
    "coordination",
    "fields",
    "passive",
    "relatives",
    "v2",
    "wrapping",
    "domains/dutch",
    "domains/german",
    "domains/markers",
];

/// A sentence without a reading, its first cause, and whether that names what was broken.
type Trial = (String, Option<Cause>, bool);

fn parses(analysis: &Analysis, sentence: &str) -> bool {
    let grammar = analysis.grammar();
    !Parser::new(grammar).parse(sentence, &grammar.starts, &Budget::default()).count().is_zero()
}

fn good_sentences(analysis: &Analysis) -> Vec<Vec<String>> {
    let grammar = analysis.grammar();
    let sentences = analysis.tests().filter_map(|(declaration, _)| match declaration.vfg_kind()? {
        DeclKind::Test(test) if parses(analysis, &test.sentence.text()) => Some(test.sentence.text()),
        _ => None,
    });
    // The first word is spelled as in the lexicon, since it may move.
    let spelled = |word: String| if grammar.knows_word(&word, false) { word } else { word.to_lowercase() };
    sentences.map(|sentence| grammar.tokenize(&sentence).into_iter().map(spelled).collect()).collect()
}

fn judge(analysis: &Analysis, words: &[String], names_it: impl Fn(&Cause) -> bool) -> Option<Trial> {
    let sentence = words.join(" ");
    (!parses(analysis, &sentence)).then(|| {
        let cause = explain(analysis, &sentence).causes.into_iter().next();
        let named = cause.as_ref().is_some_and(names_it);
        (sentence, cause, named)
    })
}

fn swap(analysis: &Analysis, mut words: Vec<String>, random: &mut Rng) -> Option<Trial> {
    let (a, b) = (random.usize(..words.len()), random.usize(..words.len()));
    words.swap(a, b);
    judge(analysis, &words, |cause| {
        cause.kind == CauseKind::Order && (cause.positions.contains(&a) || cause.positions.contains(&b))
    })
}

fn drop_word(analysis: &Analysis, mut words: Vec<String>, random: &mut Rng) -> Option<Trial> {
    let dropped = format!("\"{}\"", words.remove(random.usize(..words.len())));
    judge(analysis, &words, |cause| {
        let advice = cause.message.split("It parses with").nth(1).unwrap_or_default();
        let mut ways = advice.split(" Or else").next().unwrap().split(", or with");
        ways.any(|way| way.split(" before ").next().unwrap().contains(&dropped))
    })
}

fn add_word(analysis: &Analysis, mut words: Vec<String>, random: &mut Rng) -> Option<Trial> {
    let mut lexicon: Vec<&str> = analysis.grammar().words().collect();
    lexicon.sort_unstable();
    let added = random.choice(lexicon)?;
    words.insert(random.usize(..=words.len()), added.into());
    judge(analysis, &words, |cause| {
        let surplus = cause.message.split("no place for").nth(1).unwrap_or_default();
        surplus.split(';').next().unwrap().contains(&format!("\"{added}\""))
            || (cause.kind == CauseKind::Stutter && cause.message.contains(&format!("marker \"{added}\"")))
    })
}

/// Puts a sister type for the value of a feature, or for the argument of a template.
fn change_value(analysis: &Analysis, words: Vec<String>, random: &mut Rng) -> Option<Trial> {
    let types = analysis.types();
    let declarations = analysis.declarations().filter(|declaration| {
        matches!(declaration.vfg_kind(), Some(DeclKind::Entry(_) | DeclKind::Rule(_) | DeclKind::Template(_)))
    });
    let whole = random.choice(declarations.collect::<Vec<_>>())?.whole();
    let text = analysis.text(whole);
    let values = tokens(text).into_iter().filter(|token| token.kind == TokenKind::Name).filter_map(|token| {
        let (start, end) = (token.span.start as usize, token.span.end as usize);
        let (before, after) = (text[..start].trim_end(), &text[end..]);
        let depth = before.matches(['[', '(']).count() - before.matches([']', ')']).count();
        let is_value = depth > 0 && before.ends_with([':', '(', ',']) && after.starts_with([',', ']', ')']);
        Some((start, end, types.get(&text[start..end]).filter(|_| is_value)?))
    });
    let (start, end, old) = random.choice(values.collect::<Vec<_>>())?;
    let new = random.choice(&types.get(old.parents.first()?)?.subtypes)?;
    let at = whole.span.start as usize + start;

    let mut files = Memory::default();
    for id in analysis.file_ids() {
        let mut text = analysis.file(id).text.to_string();
        if id == whole.file {
            text.replace_range(at..at + end - start, new);
        }
        files.insert(&analysis.file(id).path, &text);
    }
    let changed = check(&analysis.files()[0].path, &files).unwrap();
    if changed.has_errors() {
        return None;
    }
    let holds_it =
        |place: &Place| place.file == whole.file && (place.span.start..place.span.end).contains(&(at as u32));
    let (sentence, cause, named) = judge(&changed, &words, |cause| {
        cause.sites.iter().filter_map(|(origin, _)| changed.site(*origin)).any(|site| holds_it(&site.place))
    })?;
    Some((format!("{sentence} ({} to {new} in {})", old.name, text.lines().next().unwrap()), cause, named))
}

#[test]
fn the_first_cause_names_what_was_broken_nine_times_in_ten() {
    let each = if std::env::var_os("VORFELD_LONG").is_some() { 100 } else { 12 };
    type Breakage = fn(&Analysis, Vec<String>, &mut Rng) -> Option<Trial>;
    let breakages: [(&str, Breakage); 4] =
        [("swap", swap), ("drop", drop_word), ("add", add_word), ("value", change_value)];
    let (mut all_named, mut all) = (0, 0);
    for (kind, breakage) in breakages {
        let mut named = 0;
        for name in SAMPLES {
            let (analysis, mut random) = (sample(name), Rng::with_seed(1));
            let sentences = good_sentences(&analysis);
            let attempts = (0..each * 200)
                .filter_map(|_| breakage(&analysis, random.choice(&sentences)?.clone(), &mut random));
            let trials: Vec<Trial> = attempts.take(each).collect();
            assert_eq!(trials.len(), each, "too few breakages of kind {kind} in {name}");
            for (sentence, cause, is_named) in trials {
                named += usize::from(is_named);
                if !is_named {
                    println!("  missed, {kind}, {name}: {sentence}: {:?}", cause.map(|cause| cause.message));
                }
            }
        }
        println!("{kind}: {named} of {}", each * SAMPLES.len());
        (all_named, all) = (all_named + named, all + each * SAMPLES.len());
    }
    println!("all: {all_named} of {all}");
    assert!(all_named * 10 >= all * 9, "only {all_named} of {all} were named");
}
