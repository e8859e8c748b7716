//! The engine agrees with the naive parser on random grammars with constraints, principles and morphology.

use fastrand::Rng;

use crate::comparison::Tally;
use crate::engine::Engine;
use crate::minimise::minimise;
use crate::naive;
use crate::random::{Discipline, hpsg};
use crate::random_grammars::compare;

const LONGEST_FORM: usize = 5;

/// A daughter's choice makes a constraint hold of the mother, and that decides whether the mother's default holds.
const CHOICE_BEFORE_DEFAULT: [&str; 3] = [
    "constraint word => [flag: +] | [head.agr: one]",
    "constraint phrase [head.agr: one] => [flag: -] | [head.mark: +]",
    "principle flag: [flag: /F] -> ^[flag: F], ..._",
];

/// The naive parser has no notion of an entry that is left out, as one with competing defaults is. And it makes a
/// daughter's choices only after a rule's defaults, which is too late for one combination of declarations.
fn is_comparable(text: &str) -> bool {
    if CHOICE_BEFORE_DEFAULT.iter().all(|declaration| text.contains(declaration)) {
        return false;
    }
    let analysis = vorfeld_checker::check_text(text);
    let is_refusal = |code: &str| {
        ["default-conflict", "syntax", "limit", "arity"].contains(&code) || code.starts_with("unknown-")
    };
    !analysis.diagnostics().iter().any(|found| is_refusal(found.code))
}

/// A verb form and two noun forms, and a further word that may be slightly misspelt.
fn bag(text: &str, rng: &mut Rng) -> Option<Vec<String>> {
    let grammar = naive::Grammar::new(text);
    let forms = |desc| grammar.forms(&vorfeld_syntax::parse_desc(desc).unwrap(), LONGEST_FORM, 300).ok();
    let (verbs, nouns) = (forms("[head: verb]")?, forms("[head: noun]")?);
    let mut bag = vec![rng.choice(&verbs)?.clone(), rng.choice(&nouns)?.clone(), rng.choice(&nouns)?.clone()];
    bag.push(match rng.u8(..4) {
        0 | 1 if text.contains("\"k\"") => "k".into(),
        0 => format!("{}{}", rng.choice(&nouns)?, rng.choice(['s', 'n', 'o'])?),
        _ => rng.choice(&verbs)?.clone(),
    });
    Some(bag)
}

fn agree(discipline: Discipline, seeds: std::ops::Range<u64>) {
    let (mut tally, mut differing) = (Tally::default(), Vec::new());
    for seed in seeds.clone() {
        let text = hpsg::write(seed, discipline);
        let Some(bag) = bag(&text, &mut Rng::with_seed(seed)).filter(|_| is_comparable(&text)) else {
            continue;
        };
        if let Err(difference) = compare(&text, &bag, &mut tally) {
            println!("\nseed {seed}: {difference}");
            differing.push(seed);
            if differing.len() == 1 {
                let differs =
                    |text: &str| is_comparable(text) && compare(text, &bag, &mut Tally::default()).is_err();
                println!("{}", minimise(&text, differs));
            }
        }
    }
    println!("{discipline:?}: {tally:?}");
    assert!(differing.is_empty(), "seeds {differing:?} differ");
    let count = seeds.count();
    assert!(
        tally.parsed > count / 2 && tally.ambiguous > count / 10 && tally.round_trips > count / 4,
        "too little is shown"
    );
}

#[test]
fn that_are_tame() {
    agree(Discipline::Tame, crate::seeds(20));
}

#[test]
fn that_are_wild() {
    agree(Discipline::Wild, crate::seeds(8));
}

/// With `flag: +` chosen for the word, the mother shares it, which leaves `mark: +`. With `agr: one` chosen, the
/// mother may also have `flag: -`, and its default then gives way.
#[test]
fn a_default_is_settled_after_the_choices_of_a_daughter() {
    let analysis = vorfeld_checker::check_text(&format!(
        "type sign [head: pos, flag: bool] = word | phrase. type pos [agr: agr, mark: bool]. type agr = one | two.
         start phrase. rule up: phrase [head: H] -> ^word [head: H]. word \"w\": word [flag: +, head.agr: one]. {}.",
        CHOICE_BEFORE_DEFAULT.join(". ")
    ));
    assert_eq!(Engine::new(&analysis, 1000).parse("w", 1).expect("the budget is enough").count, "3");
}
