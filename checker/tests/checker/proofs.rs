//! The proofs on the compiled grammar: what they find, how they say it, and that their fixes work.

use std::collections::BTreeSet;
use std::fs;

use vorfeld_checker::{Analysis, Checker, Memory, apply_fixes, check_text};

use crate::mistakes::grammars;
use crate::support::{grammars_in, is_proof, render, render_some};

fn findings(analysis: &Analysis) -> Vec<String> {
    let found = analysis.diagnostics().iter().filter(|found| is_proof(found.code));
    found.map(|found| format!("{}:{}", found.severity.as_str(), found.code)).collect()
}

#[test]
fn messages() {
    let (mut failures, mut snapshots) = (Vec::new(), Vec::new());
    for path in grammars_in("checker/tests/proofs") {
        let mut snapshot = String::new();
        for (expected, text, own) in grammars(&fs::read_to_string(&path).unwrap()) {
            let analysis = check_text(&text);
            if findings(&analysis) != expected || !analysis.is_complete() {
                failures.push(format!("expected {expected:?}\n{own}\n{}", render(&analysis)));
            } else if !expected.is_empty() {
                let messages = render_some(&analysis, |found| is_proof(found.code));
                snapshot += &format!("{}\n\n{messages}\n{}\n", own.trim_end(), "-".repeat(40));
            }
        }
        snapshots.push((path.file_stem().unwrap().to_string_lossy().into_owned(), snapshot));
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    for (name, snapshot) in snapshots {
        insta::assert_snapshot!(name, snapshot);
    }
}

#[test]
fn each_fix_removes_its_diagnostic() {
    let mut tried = 0;
    for path in grammars_in("checker/tests/proofs") {
        for (_, text, _) in grammars(&fs::read_to_string(path).unwrap()) {
            let before = check_text(&text);
            for found in before.diagnostics().iter().filter(|found| is_proof(found.code)) {
                for fix in &found.fixes {
                    let after = check_text(&apply_fixes(&before, [fix]).texts[0].1);
                    let count =
                        |it: &Analysis| it.diagnostics().iter().filter(|it| it.code == found.code).count();
                    assert!(
                        count(&after) < count(&before) && after.is_complete(),
                        "{}\n{}",
                        fix.title,
                        render(&after)
                    );
                    tried += 1;
                }
            }
        }
    }
    assert!(tried >= 20, "{tried}");
}

#[test]
fn the_order_of_declarations_changes_no_finding() {
    for path in grammars_in("checker/tests/proofs") {
        for (_, text, own) in grammars(&fs::read_to_string(path).unwrap()) {
            let mut chunks: Vec<&str> = vorfeld_syntax::chunks(&text).map(|chunk| chunk.text).collect();
            chunks.reverse();
            let [mut forwards, mut backwards] =
                [&text, &chunks.join("\n")].map(|text| findings(&check_text(text)));
            forwards.sort();
            backwards.sort();
            assert_eq!(forwards, backwards, "{own}");
        }
    }
}

const LEXICALIST: &str = r#"
type sign [cat: cat, subcat: <sign>, sem: any].
type cat = np | vp | cp.
template phrase(Cat, Sem) = [cat: Cat, subcat: <>, sem: Sem].
rule apply: [cat: C, subcat: Rest, sem: S] -> ^[cat: C, subcat: <Arg> ++ Rest, sem: S], Arg.
word "rains": @phrase(vp, rain).
"#;

#[test]
fn a_warning_becomes_an_error_when_an_edit_elsewhere_closes_the_loop() {
    let harmless = format!(r#"{LEXICALIST} word "that": [cat: cp, subcat: <@phrase(vp, S)>, sem: S]."#);
    let looping = format!(r#"{harmless} word "is": [cat: vp, subcat: <@phrase(cp, S)>, sem: S]."#);
    let mut checker = Checker::new("g.vfg");
    let mut check = |text: &str| findings(&checker.check(&Memory::default().with("g.vfg", text)).unwrap());
    assert_eq!(check(&harmless), ["warning:termination-sem"]);
    assert_eq!(check(&looping), ["error:termination-sem"; 2]);
    assert_eq!(check(&harmless), ["warning:termination-sem"]);
}

#[test]
fn each_entry_of_a_class_is_reported_under_its_own_name() {
    let entry =
        |word| format!("word \"{word}\": [cat: vp, subcat: <@phrase(vp, {word}(S))>, sem: {word}(S)].\n");
    let analysis = check_text(&[LEXICALIST.into(), entry("so"), entry("thus")].concat());
    let found: Vec<_> = analysis.diagnostics().iter().map(|found| found.full_message()).collect();
    assert!(found.len() == 2 && !found[0].contains("thus") && !found[1].contains("\"so\""), "{found:#?}");
}

#[test]
fn an_entry_can_say_why_it_terminates() {
    let entries = r#"
        word "tells": [cat: vp, subcat: <@phrase(np, Y), [cat: vp, subcat: <@phrase(np, Y)>, sem: E]>, sem: tell(E)].
        word "seems": [cat: vp, subcat: <[cat: vp, subcat: Args, sem: E]> ++ Args, sem: seem(E)].
        marker that "": [cat: vp, subcat: <@phrase(vp, S)>, sem: S].
        word "it": [cat: np, subcat: <@phrase(vp, S)>, sem: S].
        word "so": [cat: cp, subcat: <@phrase(cp, S)>, sem: S].
    "#;
    let analysis = check_text(&format!("{LEXICALIST}{entries}"));
    let reasons =
        analysis.declarations().filter(|decl| analysis.text(decl.whole()).contains('"')).map(|decl| {
            format!("{}\n  {}\n", analysis.text(decl.whole()), analysis.why_terminates(decl.id).join("\n  "))
        });
    insta::assert_snapshot!(reasons.collect::<String>());
}

/// Rules whose signs have no features are read once for each shape, and followed without unifying.
#[test]
fn a_feature_that_nothing_uses_changes_no_finding() {
    const TYPES: [&str; 5] = ["s", "a", "b", "c", "d"];
    let mut codes = BTreeSet::new();
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut text = format!("type sign = {}.\nstart s.\n", TYPES.join(" | "));
        for number in 0..8 {
            let [m, x, y, z] = [(); 4].map(|()| TYPES[random.usize(..TYPES.len())]);
            let body = match random.usize(..7) {
                0 => format!("{m} -> {x}"),
                1 => format!("{m} -> {x}, ^{y}, {z}"),
                2 => format!("{m} -> \"w\", ^{x}, {y}"),
                3 => format!("{m} [phon: A] -> ^{x} [phon: A], {y}"),
                4 => format!("{m} [phon: B ~ A] -> ^{x} [phon: A], {y} [phon: B]"),
                _ => format!("{m} -> ^{x}, {y}"),
            };
            text += &format!("rule r{number}: {body}.\n");
        }
        for form in ["u", "v", ["", "w"][random.usize(..2)]] {
            text += &format!("word \"{form}\": {}.\n", TYPES[random.usize(..TYPES.len())]);
        }
        let (plain, featured) =
            (check_text(&text), check_text(&(text.clone() + "type sign [unused: bool].\n")));
        assert!(plain.is_complete() && featured.is_complete(), "{}", render(&featured));
        let proved = |analysis| render_some(analysis, |found| is_proof(found.code));
        assert_eq!(proved(&plain), proved(&featured), "{text}");
        codes.extend(findings(&plain));
    }
    for code in ["error:termination-rule", "error:phon-erased", "warning:never-applies"] {
        assert!(codes.contains(code), "{codes:?}");
    }
}
