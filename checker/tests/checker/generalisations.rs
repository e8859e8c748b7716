//! The checks in grammars with constraints, principles, stems and lexical rules.

use vorfeld_checker::{Checker, Memory, Namespace, Severity, check, check_text};

use crate::incremental::outcome;
use crate::support::{is_proof, render, rounds};

const GRAMMAR: &str = r#"
type sign [case: case, number: number, comps: <sign>, pred: any, sem: any] = lexeme | word | phrase.
type lexeme = noun | verb.
type noun = count | mass.
type case = nom | acc.
type number = sg | pl.
head number.
valence comps.
constraint lexeme => [comps: /<>].
constraint noun => [pred: P, sem: P(_)].
principle shared: phrase [number: N] -> ^[number: N], ..._.
inflection singular: noun => word [number: sg].
inflection plural: count => word [number: pl] spelled "~s".
stem "dog": count [pred: dog].
stem "child": count [pred: child] except plural "children".
stem "hot dog": count [pred: hot-dog].
stem "rice": mass [pred: rice].
"#;

/// The code of each error and warning, and the text at its place. The proof has tests of its own.
fn found(more: &str) -> Vec<String> {
    let analysis = check_text(&format!("{GRAMMAR}{more}"));
    let serious = analysis.diagnostics().iter().filter(|found| {
        found.severity <= Severity::Warning && (!is_proof(found.code) || found.code.starts_with("head-"))
    });
    serious.map(|found| format!("{} {}", found.code, analysis.text(found.place))).collect()
}

fn rendered(more: &str) -> String {
    render(&check_text(&format!("{GRAMMAR}{more}")))
}

#[test]
fn a_contradiction_is_reported_once_at_the_most_general_type() {
    let clash = "constraint lexeme => [case: nom]. constraint noun => [case: acc].";
    let users = "constraint verb => [comps: <mass>]. stem \"x\": verb. stem \"y\": mass [case: nom].";
    assert_eq!(found(&format!("{clash} {users}")), ["inconsistent noun"]);
    let text = rendered(clash);
    assert!(text.contains("nothing can be of type `noun`: `case` would be both `nom` and `acc`"), "{text}");
    assert!(
        text.contains("«nom»: a constraint requires `nom`") && text.contains("«acc»: a constraint"),
        "{text}"
    );
    // A mistake of an entry's own is still shown.
    assert_eq!(
        found(&format!("{clash} stem \"z\": mass [number: sg & pl].")),
        ["inconsistent noun", "inconsistent \"z\""]
    );
}

#[test]
fn a_contradiction_may_come_from_two_parents_or_a_narrowed_feature() {
    let parents = "type odd = mass | verb. constraint odd => [case: nom]. constraint noun => [case: acc].";
    assert_eq!(found(parents), ["inconsistent mass"]);
    assert_eq!(found("type count [case: acc]. constraint noun => [case: nom]."), ["inconsistent count"]);
}

#[test]
fn a_constraint_or_principle_is_blamed_if_nothing_can_obey_it() {
    let verbs = "constraint verb => [case: nom]. stem \"a\": verb [case: acc]. stem \"b\": verb [case: acc].";
    assert_eq!(found(verbs), ["inconsistent nom"]);
    assert_eq!(found(&format!("{verbs} stem \"c\": verb.")), ["inconsistent \"a\"", "inconsistent \"b\""]);
    let rules = "principle p: [case: nom] -> ..._. rule a: phrase [case: acc] -> word. rule b: phrase [case: acc] -> word.";
    assert_eq!(found(rules), ["inconsistent nom"]);
    assert!(rendered(rules).contains("the principle `p` requires `nom`"));
    assert!(!rendered(rules).contains("template"));
}

#[test]
fn competing_defaults_are_reported_once() {
    let defaults =
        "type odd = count | verb. constraint odd => [case: /nom]. constraint noun => [case: /acc].";
    assert!(
        matches!(&found(defaults)[..], [only] if only.starts_with("default-conflict /")),
        "{}",
        rendered(defaults)
    );
    assert!(rendered(defaults).contains("3 entries"));
}

#[test]
fn a_faulty_principle_has_no_consequences() {
    let rule = "rule r: phrase -> ^word, word.";
    let text = format!("{GRAMMAR}{rule}").replace("^[number: N]", "^[numbr: N]");
    assert_eq!(
        check_text(&text).diagnostics().iter().map(|found| found.code).collect::<Vec<_>>(),
        ["unknown-feature"]
    );
}

#[test]
fn a_list_of_daughters_is_no_candidate_for_the_head() {
    let has_head = |rule: &str| !found(rule).iter().any(|found| found.starts_with("head-"));
    assert!(has_head("rule r: phrase -> word [comps: C], ...C."));
    let text = rendered("rule r: phrase -> ...C, word [comps: C], word.");
    assert!(
        text.contains("Mark daughter 2") && !text.contains("Mark daughter 1") && !text.contains("headless"),
        "{text}"
    );
}

#[test]
fn a_word_is_known_if_a_rule_makes_it() {
    assert_eq!(found("test \"Dogs, children rice dog hot dogs.\". test *\"childs\"."), [""; 0]);
    assert_eq!(
        found("stem \"sleep\": verb. test \"childs rices sleep hot\"."),
        ["unknown-word childs", "unknown-word rices", "unknown-word sleep", "unknown-word hot"]
    );
    assert_eq!(found("stem \"cat\": cuont. test \"cats\"."), ["unknown-type cuont"]);
}

#[test]
fn variables_are_counted_within_their_lambda_cell_or_exception() {
    for (text, expected) in [
        ("template t = f(\\X: g(X), X).", &["singleton-variable X"][..]),
        ("template t = f(\\X: g(X), \\X: h(X)).", &[]),
        (
            "inflection i: verb => word spelled \"~a\" [case: C], \"~b\" [case: C].",
            &["singleton-variable C"; 2],
        ),
        ("inflection i: verb [case: C] => word spelled \"~a\" [pred: C], \"~b\".", &[]),
        ("stem \"ox\": count [case: C] except plural [case: C] \"oxen\".", &["singleton-variable C"; 2]),
    ] {
        assert_eq!(found(text), expected, "{text}");
    }
}

#[test]
fn a_type_that_a_constraint_puts_into_a_meaning_is_noticed() {
    assert_eq!(found("stem \"word\": count [pred: word]."), ["type-in-semantics word"]);
}

#[test]
fn messages_name_the_new_places() {
    for (text, message) in [
        (
            "constraint [comps: <>] => [case: nom].",
            "the condition of a constraint can hold only types and paths",
        ),
        ("constraint [case: nom & acc] => word.", "the condition of this constraint cannot hold"),
        ("constraint verb => [phon: \"x\"].", "cannot stand in a constraint"),
        ("inflection i: verb [case: nom & acc] => word.", "`case` of the input would be both"),
    ] {
        assert!(rendered(text).contains(message), "{}", rendered(text));
    }
}

#[test]
fn a_digit_belongs_to_the_name_of_a_class_that_has_it() {
    let analysis =
        check_text("letters v = \"a\". letters v1 = \"e\". spelling s = \"{v1}{v2}\" -> \"{v1}\".");
    let names = analysis.declarations().last().unwrap().occurrences(&analysis).into_iter();
    let classes: Vec<_> = names.filter(|it| it.namespace == Namespace::Letters).map(|it| it.name).collect();
    assert_eq!(classes, ["v1", "v", "v1"]);
}

/// Lines that come and go. Each concerns others.
const LINES: [&str; 20] = [
    "constraint lexeme => [case: nom].",
    "constraint noun => [case: acc].",
    "constraint mass => @odd.",
    "template odd = [case: /acc] where known(a).",
    "template odd = [number: pl].",
    "relation known(a).",
    "type count [case: nom].",
    "principle more: phrase [case: C] -> ^[case: C], ..._.",
    "principle broken: phrase [kase: C] -> ^[case: C], ..._.",
    "rule r: phrase [comps: <>, case: acc] -> ^word [comps: C, case: nom], ...C.",
    "rule s: phrase [comps: <>, sem: f(S)] -> ^word [sem: S], word.",
    "lexical re: verb => count spelled prefixed.",
    "spelling prefixed = \"{c}~\" -> \"{c}e{c}~\".",
    "letters c = \"s\", \"t\".",
    "stem \"sing\": verb [sem: sing].",
    "stem \"cat\": count [pred: cat].",
    "stem \"cat\": mass [pred: cat].",
    "stem \"ox\": count [pred: ox] except plural \"oxen\".",
    "inflection genitive: noun => word spelled \"~'s\".",
    "bag sem.",
];

#[test]
fn random_edits_give_what_a_fresh_check_gives() {
    let filler: String = (0..140).map(|n| format!("word \"w{n}\": word [comps: <>, sem: <w>].\n")).collect();
    for seed in 0..rounds(2) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut checker, mut lines) = (Checker::new("g.vfg"), LINES.map(|_| false));
        let mut order: Vec<usize> = (0..LINES.len()).collect();
        rng.shuffle(&mut order);
        for step in 0..40 {
            lines[rng.usize(..LINES.len())] ^= true;
            let some = |part: &[usize]| {
                part.iter().filter(|&&at| lines[at]).flat_map(|&at| [LINES[at], "\n"]).collect::<String>()
            };
            let text = format!(
                "{GRAMMAR}test \"cats oxen sesings dog's\".\n{}{filler}{}",
                some(&order[..10]),
                some(&order[10..])
            );
            let files = Memory::default().with("g.vfg", &text);
            let (kept, fresh) = (checker.check(&files).unwrap(), check("g.vfg", &files).unwrap());
            assert_eq!(outcome(&kept), outcome(&fresh), "seed {seed}, step {step}");
            // Some checks are silent while anything is missing.
            if !kept.is_complete() && rng.bool() {
                lines[..14].fill(false);
            }
        }
    }
}

#[test]
fn a_negation_that_leaves_nothing_is_shown_as_written() {
    let analysis = check_text(&format!("{GRAMMAR}word \"u\": word [case: !case]."));
    assert!(render(&analysis).contains("both `case` and `!case`"), "{}", render(&analysis));
}

#[test]
fn a_wrong_name_is_reported_in_every_cell() {
    let cells = r#"inflection odd: noun => word [case: nmo] spelled "~a" [number: sng], "~b" [number: plr]."#;
    assert_eq!(found(cells), ["unknown-type nmo", "unknown-type sng", "unknown-type plr"]);
}
