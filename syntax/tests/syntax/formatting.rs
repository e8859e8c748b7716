use vorfeld_syntax::{LineEnd, TokenKind, format, parse, tokens};

use crate::support::{damaged, rounds, samples};

#[track_caller]
fn formats(text: &str, expected: &str) {
    assert_eq!(format(text), expected);
    assert_eq!(format(expected), expected);
}

/// Everything that a text says, without its layout.
fn content(text: &str) -> impl PartialEq + std::fmt::Debug {
    let text = &*LineEnd::Lf.apply(text);
    let tree = parse(text);
    let decls: Vec<_> =
        tree.decls.into_iter().map(|decl| (decl.doc, decl.allows.len(), decl.broken)).collect();
    let tokens: Vec<_> =
        tokens(text).iter().map(|t| (t.kind, text[t.span.range()].trim_end().to_owned())).collect();
    (decls, tree.errors.len(), tokens)
}

#[test]
fn the_samples_are_formatted() {
    let given = ["attachment", "fields", "v2", "wrapping", "core", "dutch", "german", "markers"];
    for (name, text) in samples().iter().filter(|(name, _)| given.contains(&name.trim_end_matches(".vfg"))) {
        assert!(format(text) == *text, "{name} became:\n{}", format(text));
    }
}

#[test]
fn spaces_are_normalised() {
    formats(
        "\n\n  rule  r :s[ a:<+,- > ]->^ H@t ( X .f ),{ B }where A<<B><self,p( ) .  type t=a|b\n.\n\n\n\ntest * \"a  b\".",
        "rule r: s [a: <+, ->] -> ^H @t(X.f), {B} where A < <B> < self, p().\ntype t = a | b.\n\ntest *\"a  b\".\n",
    );
    formats("test generate(a)=>.", "test generate (a) => .\n");
    formats("parse-only . headless  rule r:s->a,b.", "parse-only.\nheadless rule r: s -> a, b.\n");
    formats(" \n", "");
}

#[test]
fn constraints_and_morphology_are_spaced() {
    for (text, expected) in [
        (
            "constraint v[aux:-]=>[inv:/ -,agr:! sg,mod:/<>]where p(X).",
            "constraint v [aux: -] => [inv: /-, agr: !sg, mod: /<>] where p(X).",
        ),
        ("principle p:h[phon:H~{... A}]->^ H,... _.", "principle p: h [phon: H ~ {...A}] -> ^H, ..._."),
        ("rule r weight 0.25:s->a,...L.", "rule r weight 0.25: s -> a, ...L."),
        (
            r#"stem"be":v except past[agr:sg]"was",past"were"."#,
            r#"stem "be": v except past [agr: sg] "was", past "were"."#,
        ),
        (
            r#"inflection i:a=>b spelled"~ y"->"~ie"[n:pl],s@t."#,
            r#"inflection i: a => b spelled "~ y" -> "~ie" [n: pl], s @t."#,
        ),
        (r#"letters v="a" ,"e"."#, r#"letters v = "a", "e"."#),
        (r"start[sem:\ X:\ Y :F (X) (Y),phon:A\B].", r"start [sem: \X: \Y: F(X)(Y), phon: A \ B]."),
    ] {
        formats(text, &format!("{expected}\n"));
    }
}

#[test]
fn the_cells_of_a_paradigm_keep_their_lines() {
    let table =
        "inflection i: a => b spelled\n  \"~a\" [n: sg],\n  \"~y\" -> \"~ies\" [n: pl]\n  where p(X).\n";
    formats(&table.replace("\n  ", "\n"), table);
}

#[test]
fn comments_and_line_ends_stay() {
    formats(
        "  % Doc.  \r\nrule r: a ->   % why\r\n% left\r\nb, c\r\n% goals\r\nwhere [ % in\r\nf: x\r\n] = X % end\r\n.  % after\r\n\r\n% last",
        "% Doc.\r\nrule r: a ->   % why\r\n    % left\r\n    b, c\r\n  % goals\r\n  where [ % in\r\n    f: x\r\n  ] = X % end\r\n    .  % after\r\n\r\n% last\r\n",
    );
}

#[test]
fn a_broken_declaration_is_left_alone() {
    formats(
        "type  a.\n\n\n  word  \"a\" : [x :  .  \ntype  b.",
        "type a.\n\n  word  \"a\" : [x :  .  \ntype b.\n",
    );
}

#[test]
fn mixed_line_ends_become_the_first() {
    formats("\r% a\nstart [\n.\n\ntype b.", "% a\rstart [\r.\r\rtype b.\r");
}

#[test]
fn long_lines_break_at_the_outermost_joint() {
    let sign =
        "[category: noun, number: singular, person: third, agreement: [case: nominative, gender: neuter]]";
    let text = format!("rule r: {sign} -> ^{sign}, b where p({sign}, {sign}).");
    formats(&text, &format!("rule r: {sign} ->\n    ^{sign}, b\n  where p({sign},\n    {sign}).\n"));
}

#[test]
fn any_layout_keeps_its_meaning_and_settles_at_once() {
    const GAPS: [&str; 9] = [" ", " ", " ", " ", "  \t", "\n", "\n\n\n ", " % note\n", "\u{a0}"];
    let samples = samples();
    for seed in 0..rounds(24) {
        let mut rng = fastrand::Rng::with_seed(seed);
        let source = &samples[rng.usize(..samples.len())].1;
        // With few kinds of gap the lines get long, and have to be broken.
        let gaps = &GAPS[..if rng.bool() { 5 } else { GAPS.len() }];
        let mut text = String::new();
        for token in tokens(source) {
            text += &source[token.span.range()];
            text += match token.kind {
                TokenKind::Comment => "\n",
                TokenKind::PathDot => "",
                _ => gaps[rng.usize(..gaps.len())],
            };
        }
        let formatted = format(&text);
        assert_eq!(parse(&formatted).errors, []);
        assert_eq!(content(&formatted), content(&text));
        assert_eq!(format(&formatted), formatted);
    }
}

#[test]
fn damaged_text_keeps_its_meaning_and_settles_at_once() {
    let samples = samples();
    for seed in 0..rounds(400) {
        let text = damaged(&samples, seed);
        let formatted = format(&text);
        assert_eq!(content(&formatted), content(&text), "{text}");
        assert_eq!(format(&formatted), formatted, "{text}");
    }
}
