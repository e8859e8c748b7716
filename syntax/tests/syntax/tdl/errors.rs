use std::fmt::Write;

use vorfeld_syntax::limits::{MAX_CHAIN, MAX_NESTING};
use vorfeld_syntax::tdl::{Item, parse};

use crate::support::apply;

const MISTAKES: &[&str] = &[
    "a := b",
    "a := b &",
    "a := b c.",
    "a := b [ F x ].",
    "a := b. & [ F x ].",
    "a = b.",
    "a := .",
    "a := \"\"\"only words\"\"\".",
    "a := b & [ F x.",
    "a := b & [ F x ] ].",
    "a := b & [ F x G y ].",
    "a := b & [ F, G y ].",
    "a := b & [ F: x ].",
    "a := b & [ F # ].",
    "a := b & [ F < x ].",
    "a := b & [ F < x.",
    "a := b & [ F < x, > ].",
    "a := b & [ F < ..., x > ].",
    "a := b & [ F <! x > ].",
    "a := b & [ F \"x ].",
    "a := b & [ F ^x ].",
    "a := b & [ F \"\"\"why\"\"\" x ].",
    "a := b \"\"\"why.",
    "a := %infix (* s) b.",
    "a := %suffix b.",
    "a := %suffix (s) b.",
    "a := %suffix (* s b.",
    "% A comment.",
    "%(letter-set (v aeiou))",
    "%(letter-set (!v a)e))",
    ":include types.",
    ":include \"types\"",
    ":begin :type.",
    ":begin :types.",
    ":end :type.",
    ":begin :type. :end :instance.",
    ":begin :instance :status. :end :instance.",
];

#[test]
fn each_mistake_gets_one_message_and_spares_the_next_definition() {
    let mut report = String::new();
    for mistake in MISTAKES {
        let text = format!("{mistake}\nnext := b & \"\"\"doc\"\"\" [ F \"x\" ].\n");
        let tree = parse(&text);
        let [error] = &tree.errors[..] else { panic!("{mistake}: {:?}", tree.errors) };
        let Some(Item::Definition(next)) = tree.items.last() else { panic!("{mistake}") };
        assert_eq!((&*next.name.text, next.is_broken), ("next", false), "{mistake}");
        writeln!(report, "{mistake}\n{}^ {}", " ".repeat(error.span.start as usize), error.message).unwrap();
        if let Some(help) = &error.help {
            writeln!(report, "  help: {help}").unwrap();
        }
        if let Some(fix) = &error.fix {
            assert_eq!(parse(&apply(&text, fix)).errors, []);
        }
        report.push('\n');
    }
    insta::assert_snapshot!(report);
}

#[test]
fn a_broken_definition_keeps_its_name() {
    let text = "a :+ [ F ] & b. #| c := d. |# e := f & #| open";
    let tree = parse(text);
    let [Item::Definition(a), Item::Definition(e)] = &tree.items[..] else { panic!("{tree:?}") };
    assert!(a.is_broken && a.is_addendum && e.is_broken);
    assert_eq!(&text[a.span.range()], "a :+ [ F ] & b.");
    let messages: Vec<_> = tree.errors.iter().map(|error| &error.message).collect();
    assert_eq!(messages, ["the feature `F` has no value", "this comment is not closed"]);
}

#[test]
fn depth_and_length_are_bounded() {
    let errors = |body: String| parse(&format!("a := {body}.")).errors.len();
    for (open, close) in [("[ F ", "]"), ("< ", ">"), ("<! ", "!>"), ("< x . ", ">")] {
        let nested = |depth| format!("{}x{}", open.repeat(depth), close.repeat(depth));
        assert_eq!([MAX_NESTING, MAX_NESTING + 1, 50_000].map(nested).map(errors), [0, 1, 1]);
    }
    assert_eq!(errors(format!("[ {}F x ]", "F.".repeat(MAX_NESTING))), 1);
    assert_eq!(errors(format!("< {}x >", "x, ".repeat(MAX_CHAIN))), 1);
}
