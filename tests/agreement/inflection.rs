//! Generation derives the words that it needs from stems, and only those.

use vorfeld_checker::check_text;
use vorfeld_engine::{Budget, generate, generate_coarsely};

const CORE: &str = r#"
    type sign [cat: cat, form: any, pred: any, subcat: <sign>, sem: any] = lexeme | word | phrase.
    type cat = noun | verb.
    start phrase [cat: verb, subcat: <>].
    rule clause: phrase [cat: Verb.cat, subcat: <>, sem: Verb.sem] -> ...Arguments, ^Verb word [cat: verb, subcat: Arguments].
    template noun(Sem) = word [cat: noun, form: plain, sem: Sem].

    inflection noun: lexeme [cat: noun] => word spelled "~a".
    inflection verb: lexeme [cat: verb] => word spelled "~i".
    stem "kim": lexeme [cat: noun, form: plain, subcat: <>, sem: kim].
    stem "lee": lexeme [cat: noun, form: plain, subcat: <>, sem: lee].
    stem "sov": lexeme [cat: verb, subcat: <@noun(X)>, sem: sleep(X)].
"#;

/// These feed each other and themselves, so a verb has infinitely many words.
const RECURSIVE: &str = r#"
    lexical causative: lexeme [cat: verb, subcat: L, sem: S] => lexeme [subcat: <@noun(X)> ++ L, sem: cause(X, S)] spelled "~t".
    lexical negative: lexeme [cat: verb, sem: S] => lexeme [sem: not(S)] spelled "~m".
    lexical agent: lexeme [cat: verb, form: _, subcat: <[sem: one]>, sem: S] =>
      lexeme [cat: noun, form: plain, subcat: <>, sem: who(S)] spelled "~er".
"#;

/// Both ways of generating must give just these sentences, within a small budget.
fn generates(declarations: &str, meaning: &str, expected: &[&str]) {
    let analysis = check_text(&format!("{CORE}{declarations}"));
    let (grammar, term) = (analysis.grammar(), analysis.term(meaning).unwrap());
    let budget = Budget { edges: 50_000, time: std::time::Duration::MAX, ..Budget::default() };
    for generate in [generate, generate_coarsely] {
        let mut generation = generate(grammar, &term, &grammar.starts, &budget);
        let mut sentences = Vec::from_iter(generation.by_ref());
        sentences.sort();
        assert_eq!(generation.stopped(), None, "{meaning}");
        assert_eq!(sentences, expected, "{meaning}");
    }
}

#[test]
fn a_stem_is_no_word() {
    generates("", "sleep(kim)", &["kima sovi"]);
}

#[test]
fn rules_that_feed_themselves_apply_as_often_as_the_meaning_asks() {
    generates(RECURSIVE, "not(cause(lee, not(not(sleep(kim)))))", &["leea kima sovmmtmi"]);
    generates(RECURSIVE, "sleep(who(not(sleep(one))))", &["sovmera sovi"]);
}

#[test]
fn a_rule_may_replace_the_meaning() {
    let wake = r#"lexical opposite: lexeme [sem: sleep(X)] => lexeme [sem: wake(X)] spelled "un~"."#;
    generates(wake, "wake(lee)", &["leea unsovi"]);
    let built = r#"stem "ros": lexeme [cat: noun, form: bare, pred: rose, subcat: <>, sem: none].
        lexical plural: lexeme [form: bare, pred: P, sem: none] => lexeme [form: plain, sem: many(P)] spelled "~s"."#;
    generates(built, "sleep(many(rose))", &["rossa sovi"]);
}

/// Nothing says what the subject of "regn" means, and there are infinitely many nouns.
#[test]
fn a_word_whose_meaning_is_dropped_is_found_by_its_category() {
    let expletive = r#"stem "det": lexeme [cat: noun, form: it, subcat: <>, sem: nothing].
        stem "regn": lexeme [cat: verb, subcat: <word [form: it, cat: noun]>, sem: rain]."#;
    generates(&format!("{RECURSIVE}{expletive}"), "not(rain)", &["deta regnmi"]);
}

/// Its 40,000 words would take several times the budget.
#[test]
fn a_large_lexicon_is_not_multiplied_out() {
    let cells =
        Vec::from_iter((0..40).map(|number| format!("\"~{number}\" [pred: cell{number}]"))).join(", ");
    let mut declarations = format!(
        r#"inflection many: lexeme [cat: noun, form: rich] => word spelled {cells}.
           stem "det": lexeme [cat: noun, form: it, subcat: <>, sem: nothing].
           stem "ser": lexeme [cat: verb, subcat: <word [form: it, cat: noun], word [cat: noun, pred: cell7, form: rich, sem: X]>, sem: see(X)]."#
    );
    for number in 0..1000 {
        declarations +=
            &format!("\nstem \"n{number}x\": lexeme [cat: noun, form: rich, subcat: <>, sem: n{number}].");
    }
    generates(&declarations, "see(n500)", &["deta n500x7 seri", "deta n500xa seri"]);
}
