use vorfeld_syntax::ast::{CellSpelling, DeclKind, GoalKind, PatternPiece, Tree};
use vorfeld_syntax::limits::{MAX_CHAIN, MAX_NESTING};
use vorfeld_syntax::{TokenKind, chunks, parse, parse_chunk, parse_desc, quote_atom, quote_words, tokens};

use crate::support::{damaged, rounds, samples, shape};

#[track_caller]
fn reads(text: &str, expected: &str) {
    assert_eq!(shape(&parse_desc(text).unwrap()), expected);
}

#[track_caller]
fn one(text: &str) -> DeclKind {
    let mut tree = parse(text);
    assert_eq!((tree.errors, tree.decls.len()), (vec![], 1));
    tree.decls.remove(0).kind
}

#[test]
fn the_samples_are_read_without_error() {
    for (name, text) in samples() {
        let tree = parse(&text);
        assert_eq!(tree.errors, [], "{name}");
        assert!(tree.decls.iter().all(|decl| text[decl.span.range()].ends_with('.') && !decl.broken));
    }
}

#[test]
fn a_paradigm_is_read_cell_by_cell() {
    let DeclKind::LexicalRule(rule) =
        one(r#"inflection i weight 0.5: a => B spelled s [n:  sg], "~{v1}" -> "{u(v1)}~e"."#)
    else {
        panic!("it is no lexical rule");
    };
    assert_eq!(
        (rule.is_inflection, rule.weight.unwrap().value(), &*rule.cells[0].label),
        (true, 0.5, "[n: sg]")
    );
    assert!(matches!(&rule.cells[0].spelling, CellSpelling::Named(name) if name.text == "s"));
    let CellSpelling::Change(change) = &rule.cells[1].spelling else { panic!("it is no change") };
    let show = |piece: &PatternPiece| match piece {
        PatternPiece::Letters(letters) => letters.clone(),
        PatternPiece::Rest(_) => "~".into(),
        PatternPiece::Member { name, changed_by } => {
            format!("{}/{}", name.text, changed_by.as_ref().map_or("", |it| &it.text))
        }
    };
    assert_eq!(change.pieces().map(show).collect::<Vec<_>>(), ["~", "v1/", "v1/u", "~", "e"]);
}

#[test]
fn only_a_stem_has_exceptions() {
    let DeclKind::Entry(stem) = one(r#"stem "be": V except past [agr: sg] "was", past "were" where p(V)."#)
    else {
        panic!("it is no entry");
    };
    let exceptions: Vec<_> =
        stem.exceptions.iter().map(|it| (&*it.rule.text, it.desc.is_some(), it.form.text())).collect();
    assert_eq!(exceptions, [("past", true, "was".into()), ("past", false, "were".into())]);
    assert_eq!(parse(r#"word "be": v except past "was"."#).errors.len(), 1);
}

#[test]
fn a_principle_has_one_of_two_forms() {
    for (daughters, errors) in
        [("^H, ...Others", 0), ("...All", 0), ("^H", 1), ("A, ...Others", 1), ("...A, ^H", 1)]
    {
        assert_eq!(parse(&format!("principle p: m -> {daughters}.")).errors.len(), errors, "{daughters}");
    }
}

#[test]
fn the_keywords_of_constraints_and_morphology_are_still_free_as_names() {
    one("type stem [weight: bag, except: letters, spelled: spelling] = lexical | constraint | principle.");
    one("rule weight: inflection [weight: stem] -> ^except, spelled.");
}

#[test]
fn operators_bind_from_loose_to_tight_and_group_to_the_left() {
    reads("a | b & c ~ d ++ e [f: g] @t", "Or(a, And(b, Shuffle(c, Concat(d, And(e, [f: g], @t())))))");
    reads("A ~ B ~ C \\ D ~ E", "Shuffle(Without(Shuffle(?A, ?B, ?C), ?D), ?E)");
    reads("(a | b) [f.g: {H.x.y}]", "And(Or(a, b), [f.g: {?H.x.y}])");
    reads("<+, ->", "<true, false>");
    reads("<<->, <+|->>", "<<false>, <Or(true, false)>>");
}

#[test]
fn names_come_in_any_script_and_are_normalised() {
    reads(
        "f(call-up, 3sg, fru\u{308}h, किताब, 本, Ärger, ǅa, _x, می‌رود)",
        "f(call-up, 3sg, früh, किताब, 本, ?Ärger, ?ǅa, ?_x, می‌رود)",
    );
    reads("[head: type, word: order, test: as]", "[head: type, word: order, test: as]");
}

#[test]
fn quoting_and_reading_are_inverse() {
    for text in ["l'eau", "a\\b", "\"", "Any text", "self", "%.", "l’homme", "\\\"", "\\"] {
        reads(&quote_atom(text), &format!("'{text}'"));
        reads(&quote_words(text), &format!("\"{text}\""));
    }
    assert_eq!(quote_atom("john"), "john");
}

#[test]
fn a_string_is_split_at_any_white_space_and_may_wrap() {
    let text = "test \"zu\u{a0}lesen\t\\\"x\r\n  word\" parses 007.";
    let DeclKind::Test(test) = one(text) else { panic!() };
    assert_eq!(test.sentence.text(), "zu lesen \"x word");
    let places: Vec<&str> = test.sentence.words.iter().map(|word| &text[word.span.range()]).collect();
    assert_eq!(places, ["zu", "lesen", "\\\"x", "word"]);
    assert_eq!(test.count.unwrap().text, "7");
}

#[test]
fn rules_have_heads_words_and_goals() {
    let DeclKind::Rule(rule) = one("rule r:a->\"either\",^B,c where B<c<<D>,<D>=E,p,q(B).") else { panic!() };
    let daughters: Vec<_> = rule.daughters.iter().map(|d| (d.head.is_some(), shape(&d.desc))).collect();
    assert_eq!(daughters, [(false, "\"either\"".into()), (true, "?B".into()), (false, "c".into())]);
    let [precedes, equal, bare, call] = &rule.goals[..] else { panic!() };
    assert!(matches!(&precedes.kind, GoalKind::Precedes(chain) if chain.len() == 3));
    assert!(matches!(&equal.kind, GoalKind::Equal(..)));
    assert!(matches!(&bare.kind, GoalKind::Call(name, args) if name.text == "p" && args.is_empty()));
    assert!(matches!(&call.kind, GoalKind::Call(_, args) if args.len() == 1));
}

#[test]
fn a_rule_may_be_headless_and_a_grammar_parse_only() {
    assert!(matches!(one("headless\nrule and: s -> s, \"and\", s."), DeclKind::Rule(rule) if rule.headless));
    assert!(matches!(one("rule headless: s -> ^s."), DeclKind::Rule(rule) if !rule.headless));
    assert_eq!(one("parse-only."), DeclKind::ParseOnly);
    let tree = parse("start [f: a\nparse-only.\nstart a\nheadless rule r: s -> a, b.");
    assert_eq!(tree.decls.iter().map(|decl| decl.broken).collect::<Vec<_>>(), [true, false, true, false]);
}

#[test]
fn later_keywords_leave_valid_text_valid() {
    for text in
        ["test \"a\nheadless hen \".", "test \"a\nparse-only \".", "type t =\nheadless |\nparse-only."]
    {
        one(text);
    }
}

#[test]
fn optional_parts_can_be_left_out() {
    for text in [
        "type t.",
        "type t [].",
        "template t() = a.",
        "relation r.",
        "test generate a => .",
        "test *\"a\" as s.",
    ] {
        one(text);
    }
    assert!(matches!(one("type t =\nword |\nhead |\nstart."), DeclKind::Type(t) if t.subtypes.len() == 3));
}

#[test]
fn comments_directly_above_are_documentation() {
    let text = "type a. % no\n% far\n\n% One.\n% allow termination-sem, arity since x\n% allow two\ntype b.\ntype c.";
    let tree = parse(text);
    let docs: Vec<_> = tree.decls.iter().map(|decl| decl.doc.as_deref()).collect();
    assert_eq!(docs, [None, Some("One.\nallow two"), None]);
    let allows: Vec<_> = tree.decls[1].allows.iter().map(|code| &text[code.span.range()]).collect();
    assert_eq!(allows, ["termination-sem", "arity"]);
    assert_eq!(tree.comments.len(), 5);
}

#[test]
fn keywords_are_tokens_only_where_they_are_special() {
    let text = "head head. test \"as\" as as parses 1. word \"a\": [word: self].";
    let keywords: Vec<_> =
        tokens(text).into_iter().filter(|token| token.kind == TokenKind::Keyword).collect();
    assert_eq!(keywords.iter().map(|token| token.span.start).collect::<Vec<_>>(), [0, 11, 21, 27, 37, 54]);
}

#[test]
fn half_typed_text_keeps_what_is_around_the_cursor() {
    for (text, expected) in [
        ("word \"a\": np [cat: , sem: x].", "And(np, [cat: ∅, sem: x])"),
        ("word \"a\": [ca, sem: x].", "[ca: ∅, sem: x]"),
        ("word \"a\": [cat: np su sem: x].", "[cat: np, su: sem, : x]"),
        ("word \"a\": [sem: H., cat: np].", "[sem: ?H., cat: np]"),
        ("word \"a\": [cat: np, ].", "[cat: np, : ∅]"),
        ("word \"a\": [subcat: <@np(X, ", "[subcat: <@np(?X, ∅)>]"),
        ("word \"a\": @", "@()"),
    ] {
        let tree = parse(&format!("{text}\nword \"b\": c."));
        assert_eq!(tree.errors.len(), 1, "{text}");
        assert_eq!(tree.decls.iter().map(|decl| decl.broken).collect::<Vec<_>>(), [true, false], "{text}");
        assert_eq!(shape(tree.decls[0].descs()[0]), expected);
    }
}

#[test]
fn every_prefix_of_a_declaration_leaves_the_next_ones_whole() {
    for (_, text) in samples().into_iter().filter(|(name, _)| name == "wrapping.vfg") {
        for decl in parse(&text).decls {
            let source = &text[decl.span.range()];
            for (cut, _) in source.char_indices().skip(1) {
                let half = format!("{}\nword \"b\": c.\ntest \"b\".\n", &source[..cut]);
                let tree = parse(&half);
                let whole = tree.decls.iter().rev().take(2).filter(|decl| !decl.broken).count();
                assert!(whole == 2 && tree.errors.len() <= 1, "{half}");
            }
        }
    }
}

#[test]
fn a_chunk_reads_the_same_alone_as_in_its_file() {
    let samples = samples();
    for seed in 0..rounds(500) {
        let text = damaged(&samples, seed);
        assert_eq!(chunks(&text).map(|chunk| chunk.text).collect::<String>(), text);
        let summary = |tree: Tree, offset: u32| {
            let decls = tree.decls.into_iter().map(|decl| (decl.span.shifted(offset), decl.doc));
            decls
                .chain(tree.errors.into_iter().map(|e| (e.span.shifted(offset), Some(e.message))))
                .collect::<Vec<_>>()
        };
        let mut alone: Vec<_> =
            chunks(&text).flat_map(|chunk| summary(parse_chunk(chunk.text), chunk.offset)).collect();
        let mut together = summary(parse(&text), 0);
        alone.sort();
        together.sort();
        assert_eq!(alone, together, "{text}");
    }
}

#[test]
fn text_at_a_limit_is_read_and_past_it_refused() {
    let nested = |n: usize| format!("start {}x{}.", "[f: ".repeat(n), "]".repeat(n));
    let chain = |n: usize| format!("start {}.", vec!["A"; n].join(" ++ "));
    let list = |n: usize| format!("start <{}>.", vec!["a"; n].join(", "));
    let path = |n: usize| format!("start X{}.", ".f".repeat(n));
    let mixed = |n: usize| format!("start A ~ B{}.", " \\ A ~ B".repeat(n.div_ceil(2)));
    let cases: [(&dyn Fn(usize) -> String, usize); 5] = [
        (&nested, MAX_NESTING),
        (&chain, MAX_CHAIN),
        (&list, MAX_CHAIN),
        (&path, MAX_NESTING),
        (&mixed, MAX_NESTING),
    ];
    for (text, limit) in cases {
        one(&text(limit));
        for size in [limit + 1, 10_000] {
            let tree = parse(&(text(size) + "\ntype next."));
            assert!(matches!(&tree.errors[..], [error] if error.message.contains("limit")));
            assert!(!tree.decls[1].broken);
        }
    }
}

#[test]
fn long_runs_of_one_mistake_are_read_to_the_end() {
    for unit in ["(", "<", "[a:", "\\\"”", "\\'’", "a-", "[. ", "\nword \"a\"", "% c\n)"] {
        let tree = parse(&format!("start {}.\ntype next.", unit.repeat(10_000)));
        assert!(!tree.errors.is_empty() && !tree.decls.last().unwrap().broken, "{unit}");
    }
}
