//! What tells two readings of one sentence apart.

use rustc_hash::FxHashSet;
use vorfeld_engine::render::spell;
use vorfeld_engine::{Licence, Phrase, Reading, Value, ValueId, Values};

/// One sentence on the smallest phrase in which `reading` differs from `other`.
pub fn difference(reading: &Reading, other: &Reading) -> String {
    if let Some(phrase) = ungrouped(reading, other) {
        return format!("Here {} is one phrase: {}.", words(reading, phrase), made(phrase));
    }
    if let Some(phrase) = ungrouped(other, reading) {
        return format!("Here {} is not one phrase.", words(other, phrase));
    }
    if let Some(phrase) = unmatched(reading, other, is_alike) {
        let rival = unmatched(other, reading, is_alike).filter(|rival| rival.positions == phrase.positions);
        if let Some(rival) = rival.filter(|rival| are_different_words(phrase, rival)) {
            let (words, own, other) = (words(reading, phrase), entry(phrase), entry(rival));
            return format!("Here {words} is the entry {own}, not the entry {other}.");
        }
        let instead = rival.map(|rival| format!(", not {}", made(rival))).unwrap_or_default();
        return format!("Here {} is {}{instead}.", words(reading, phrase), made(phrase));
    }
    if let Some(phrase) = unmatched(other, reading, is_alike) {
        return format!("Here {} is not {}.", words(other, phrase), made(phrase));
    }
    // If a word has another entry, that explains all other differences, so it is looked at first.
    let has_same_licence = |a: &Phrase, b: &Phrase| is_alike(a, b) && a.licence == b.licence;
    let changed = unmatched(reading, other, has_same_licence);
    for phrase in changed.into_iter().chain(&reading.phrases) {
        let rival =
            other.phrases.iter().find(|rival| rival.positions == phrase.positions && is_alike(phrase, rival));
        let found =
            rival.and_then(|rival| differing_value(&reading.values, phrase.sign, &other.values, rival.sign));
        if let Some((path, here, there)) = found {
            return format!("Here {} has {path}: {here}, not {there}.", words(reading, phrase));
        }
    }
    match changed {
        Some(phrase) => format!(
            "Here {} comes from another entry or alternative, with the same values.",
            words(reading, phrase)
        ),
        None => "The phrases are the same, but a rule is used more often or a goal is solved in another way."
            .into(),
    }
}

/// As "Rain" and "rain" are, which both match the first word of "Rain falls".
fn are_different_words(a: &Phrase, b: &Phrase) -> bool {
    matches!((a.licence, b.licence), (Licence::Entry(_), Licence::Entry(_))) && entry(a) != entry(b)
}

/// Its name if it has one, and otherwise its form.
fn entry(phrase: &Phrase) -> String {
    phrase.entry_name.as_deref().map_or_else(|| format!("\"{}\"", phrase.name), String::from)
}

fn is_alike(a: &Phrase, b: &Phrase) -> bool {
    (&a.name, &a.entry_name, &a.category) == (&b.name, &b.entry_name, &b.category)
}

/// The shortest phrase of `reading` whose words are no phrase in `other`.
fn ungrouped<'a>(reading: &'a Reading, other: &Reading) -> Option<&'a Phrase> {
    let groups: FxHashSet<&[usize]> =
        other.phrases.iter().map(|phrase| &phrase.positions[..]).chain([&[][..]]).collect();
    let phrases = reading.phrases.iter().filter(|phrase| !groups.contains(&phrase.positions[..]));
    phrases.min_by_key(|phrase| phrase.positions.len())
}

/// The shortest phrase of `reading` for which `other` has no such phrase over the same words.
fn unmatched<'a>(
    reading: &'a Reading,
    other: &Reading,
    matches: impl Fn(&Phrase, &Phrase) -> bool,
) -> Option<&'a Phrase> {
    let has_match = |phrase: &Phrase| {
        other.phrases.iter().any(|rival| rival.positions == phrase.positions && matches(phrase, rival))
    };
    reading.phrases.iter().filter(|phrase| !has_match(phrase)).min_by_key(|phrase| phrase.positions.len())
}

fn words(reading: &Reading, phrase: &Phrase) -> String {
    match &phrase.positions[..] {
        [] => "a silent phrase".into(),
        positions => format!("\"{}\"", spell(&reading.words, positions)),
    }
}

fn made(phrase: &Phrase) -> String {
    match phrase.licence {
        Licence::Rule(_) | Licence::LexicalRule(_) => format!("{} by rule {}", phrase.category, phrase.name),
        Licence::Entry(_) => format!("{} from the lexicon", phrase.category),
        Licence::Word => "written in a rule".into(),
    }
}

/// A shortest path at which two signs differ, and their values there.
fn differing_value(
    ours: &Values,
    our: ValueId,
    theirs: &Values,
    their: ValueId,
) -> Option<(String, String, String)> {
    let mut open = std::collections::VecDeque::from([(String::new(), our, their)]);
    let mut seen = FxHashSet::default();
    while let Some((path, our, their)) = open.pop_front() {
        let (here, there) = (sketch(&ours[our]), sketch(&theirs[their]));
        if here != there && !path.is_empty() {
            return Some((path, here, there));
        }
        let rivals = parts(&theirs[their]);
        for (step, our) in parts(&ours[our]) {
            let rival =
                rivals.iter().find(|(name, _)| *name == step).filter(|rival| seen.insert((our, rival.1)));
            let path = if path.is_empty() { step } else { format!("{path}.{step}") };
            open.extend(rival.map(|rival| (path, our, rival.1)));
        }
    }
    None
}

fn parts(value: &Value) -> Vec<(String, ValueId)> {
    match value {
        Value::Typed { features, .. } => features.clone(),
        Value::Term { arguments: parts, .. } | Value::List { members: parts, .. } => {
            (1..).map(|number: u32| number.to_string()).zip(parts.iter().copied()).collect()
        }
        // The parts of a lambda term have no path that a user could write.
        Value::Unknown(_)
        | Value::Words(_)
        | Value::Lambda { .. }
        | Value::Bound(_)
        | Value::Application { .. } => Vec::new(),
    }
}

fn sketch(value: &Value) -> String {
    match value {
        Value::Unknown(_) | Value::Bound(_) => "_".into(),
        Value::Lambda { .. } => "a lambda term".into(),
        Value::Application { .. } => "_(…)".into(),
        Value::Typed { name, .. } => name.clone(),
        Value::Term { functor, arguments } if arguments.is_empty() => functor.clone(),
        Value::Term { functor, arguments } => format!("{functor}({})", vec!["…"; arguments.len()].join(", ")),
        Value::List { members, .. } => format!("<{}>", vec!["…"; members.len()].join(", ")),
        Value::Words(words) => format!("\"{}\"", words.join(" ")),
    }
}
