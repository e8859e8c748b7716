//! Past a limit there is one clear refusal, and the rest of the grammar is compiled.

use vorfeld_checker::limits::{MAX_EXPANSION_DEPTH, MAX_IMPORT_DEPTH};
use vorfeld_checker::{Checker, Memory, check, check_text};

use crate::support::{codes, render};

/// `t0` and as many templates above it, each with `@t` in its body standing for the one below.
fn tower(base: &str, body: &str, height: usize) -> String {
    let level = |n| format!("template t{n} = {}.\n", body.replace("@t", &format!("@t{}", n - 1)));
    format!("template t0 = {base}.\n{}", (1..=height).map(level).collect::<String>())
}

fn grammar(declarations: &str) -> String {
    format!("type sign [a: any, b: any, c: bool].\n{declarations}\nword \"kim\": sign.")
}

fn assert_refused(declarations: &str, reason: &str) {
    let analysis = check_text(&grammar(declarations));
    assert_eq!(codes(&analysis), ["limit"]);
    assert!(analysis.diagnostics()[0].message.contains(reason), "{}", analysis.diagnostics()[0].message);
    assert_eq!(analysis.grammar().entries.len(), 1);
}

#[test]
fn forty_templates_that_each_use_the_last_one_twice() {
    for body in ["[a: @t, b: @t]", "@t & @t"] {
        assert_refused(&format!("{}word \"w\": @t40.", tower("[c: +]", body, 40)), "100000 descriptions");
    }
    assert_refused(&format!("{}word \"w\": @t40.", tower("sign", "@t | @t", 40)), "100000 descriptions");
}

#[test]
fn a_long_chain_of_templates() {
    assert_refused(&format!("{}word \"w\": @t2000.", tower("sign", "[a: @t]", 2000)), "nested levels");
    let height = MAX_EXPANSION_DEPTH / 2 - 1;
    let deepest =
        check_text(&grammar(&format!("{}word \"w\": @t{height}.", tower("sign", "[a: @t]", height))));
    assert_eq!((codes(&deepest).len(), deepest.grammar().entries.len()), (0, 2));
}

#[test]
fn too_many_alternatives() {
    assert_refused(&format!("word \"w\": [a: <{}>].", ["x | y"; 30].join(", ")), "alternatives");
    assert_refused(
        &format!("order {} < sign.", ["([c: +] | [c: -])"; 30].join(" & ")),
        "100000 descriptions",
    );
}

#[test]
fn many_declarations_that_are_each_too_large() {
    let entry = format!("word \"w\": [a: <{}>].\n", ["@t9"; 100].join(", "));
    let analysis = check_text(&grammar(&(tower("[c: +]", "[a: @t, b: @t]", 9) + &entry.repeat(300))));
    let refusals = analysis.diagnostics();
    assert!(
        refusals.len() < 12 && refusals.iter().any(|found| found.message.contains("the compiled grammar"))
    );
    assert!(!analysis.is_complete());
}

#[test]
fn an_edit_moves_the_place_where_the_grammar_gets_too_large() {
    let height = MAX_EXPANSION_DEPTH / 2 - 1;
    let (templates, plain) = (tower("sign", "[a: @t]", height), "word \"v\": sign.\n".repeat(300));
    let refused = format!("word \"w\": [a: [a: [a: @t{height}]]].\n");
    let mut checker = Checker::new("g.vfg");
    // Ten refusals are within the limit.
    for count in [0, 5, 6, 5, 11, 6, 0] {
        let text =
            grammar(&[&*templates, &refused.repeat(count), &plain, &refused.repeat(5), &plain].concat());
        let files = Memory::default().with("g.vfg", &text);
        let (kept, fresh) = (checker.check(&files).unwrap(), check("g.vfg", &files).unwrap());
        assert_eq!(render(&kept), render(&fresh));
        assert_eq!(kept.grammar().entries.len(), fresh.grammar().entries.len());
        assert_eq!(render(&kept).contains("the compiled grammar"), count > 5);
    }
}

#[test]
fn a_long_chain_of_imports() {
    let chain = |length: usize| {
        let mut files = Memory::default().with(format!("{length}.vfg"), "");
        (1..length).for_each(|n| files.insert(format!("{n}.vfg"), &format!("import \"{}.vfg\".", n + 1)));
        codes(&check("1.vfg", &files).unwrap())
    };
    assert!(chain(MAX_IMPORT_DEPTH).is_empty());
    assert_eq!(chain(MAX_IMPORT_DEPTH + 1), ["limit"]);
}

#[test]
fn long_cycles_get_one_short_message() {
    let types: String = (0..3000).map(|n| format!("type t{n} = t{}.\n", (n + 1) % 3000)).collect();
    for (text, code) in [(types, "type-cycle"), (tower("@t3000", "@t", 3000), "template-cycle")] {
        let analysis = check_text(&text);
        assert_eq!(codes(&analysis), [code]);
        assert!(analysis.diagnostics()[0].full_message().len() < 200);
    }
}
