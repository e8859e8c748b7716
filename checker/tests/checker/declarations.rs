//! `headless rule`, `parse-only.` and lists that are written as in Prolog.

use vorfeld_checker::{Analysis, apply_fixes, check_text};

fn all_codes(analysis: &Analysis) -> Vec<&'static str> {
    analysis.diagnostics().iter().map(|found| found.code).collect()
}

/// The last line after the fix with this title.
fn fixed(text: &str, title: &str) -> Option<String> {
    let analysis = check_text(text);
    let fix = analysis.diagnostics().iter().flat_map(|found| &found.fixes).find(|fix| fix.title == title)?;
    Some(apply_fixes(&analysis, [fix]).texts.remove(0).1.strip_prefix(TYPES).unwrap().into())
}

const TYPES: &str =
    "type sign [number: number, subcat: <sign>] = np | v. type number = sg | pl. head number.\n";

#[test]
fn a_rule_without_a_head_can_be_declared_headless() {
    const HEADLESS: &str = "headless rule and: np [number: pl] -> np [number: sg], \"and\", np [number: sg].";
    for (code, first, last) in
        [("head-missing", "", ""), ("head-ambiguous", "^", "^"), ("head-not-shared", "", "^")]
    {
        let text = format!(
            "{TYPES}rule and: np [number: pl] -> {first}np [number: sg], \"and\", {last}np [number: sg]."
        );
        assert_eq!(all_codes(&check_text(&text)), [code]);
        assert_eq!(fixed(&text, "Make it a headless rule").unwrap(), HEADLESS);
    }
    let analysis = check_text(&format!("{TYPES}{HEADLESS}"));
    assert_eq!(all_codes(&analysis), [""; 0]);
    assert!(analysis.grammar().rules[0].is_headless && analysis.grammar().rules[0].head == 0);
}

#[test]
fn that_is_not_offered_where_one_daughter_selects_another() {
    let text = format!("{TYPES}rule complement: v [subcat: Rest] -> v [subcat: <Arg> ++ Rest], Arg.");
    assert_eq!(all_codes(&check_text(&text)), ["head-missing"]);
    assert_eq!(fixed(&text, "Make it a headless rule"), None);
}

#[test]
fn parse_only_reaches_the_engine() {
    assert!(check_text("parse-only.").grammar().parse_only && !check_text("").grammar().parse_only);
}

#[test]
fn a_prolog_list_is_rewritten() {
    for (written, meant) in [
        ("<_ | _>", "<_> ++ _"),
        ("<np, v|_Rest >", "<np, v> ++ _Rest"),
        ("<np | v | _>", "<np | v> ++ _"),
        ("(<np | _>)", "(<np> ++ _)"),
        ("<np % a | b\n | _ % c > d\n>", "<np % a | b\n > ++ _ % c > d\n"),
    ] {
        let text = format!("{TYPES}template t = [subcat: {written}].");
        assert_eq!(all_codes(&check_text(&text)), ["list-bar"]);
        assert_eq!(
            fixed(&text, "Join the tail with `++`").unwrap(),
            format!("template t = [subcat: {meant}].")
        );
    }
    let nested = format!("{TYPES}template t = <np | <v>>.");
    assert_eq!(fixed(&nested, "Join the tail with `++`").unwrap(), "template t = <np> ++ <v>.");
}

#[test]
fn an_ordinary_choice_in_a_list_is_left_alone() {
    for list in ["<np | v>", "<(np | _)>", "<np | _, v>", "<<np> | <v>>", "<np> | _"] {
        assert_eq!(all_codes(&check_text(&format!("{TYPES}template t = {list}."))), [""; 0], "{list}");
    }
}

#[test]
fn a_prolog_list_is_the_only_diagnostic_for_its_rule() {
    let analysis = check_text(
        r#"type sign [cat: cat, subcat: <sign>]. type cat = np | v. start [cat: v, subcat: <>].
        rule comp: [cat: v, subcat: T] -> ^[cat: v, subcat: <H | T>], H.
        word "kim": [cat: np, subcat: <>].
        word "sees": [cat: v, subcat: <[cat: np], [cat: np]>]."#,
    );
    assert_eq!(all_codes(&analysis), ["list-bar"]);
}
