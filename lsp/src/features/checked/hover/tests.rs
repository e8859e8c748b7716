use super::*;
use crate::fixture::Fixture;

fn text(fixture: &Fixture) -> String {
    let blocks = hover(&fixture.loaded, Some(&fixture.document), fixture.cursor, &fixture.cancel)
        .map(|(blocks, _)| blocks);
    let show = |block| match block {
        Block::Source(text) | Block::TdlSource(text) | Block::Picture(text) | Block::Text(text) => text,
        Block::Links(sites) => {
            sites.iter().map(|site| format!("-> {}\n", site.location.file.path.display())).collect()
        }
        Block::Divider => "--".into(),
    };
    blocks.into_iter().flatten().map(show).collect::<Vec<_>>().join("\n")
}

#[track_caller]
fn holds(source: &str, parts: &[&str]) {
    let text = text(&Fixture::on_base(source).tested());
    assert!(parts.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn a_type_has_its_parents_subtypes_and_inherited_features() {
    assert_eq!(
        text(&Fixture::on_base("% Nouns.\ntype np = name.\nstart n$0p.")),
        "type np [sem: any, number: number] = name.\nNouns.\nA subtype of `sign`. It inherits `sem` from `sign`."
    );
}

#[test]
fn a_feature_or_variable_has_its_type() {
    holds("start [num$0ber: sg].", &["number: number", "`np`, `vp`", "sg | pl"]);
    assert_eq!(text(&Fixture::on_base("rule r: s -> @np(N$0, _), ^[number: N].")), "N: number");
}

#[test]
fn an_entry_is_expanded_and_documented() {
    holds(
        "% A pronoun.\nword \"I\", \"m$0e\": @np(sg, speaker).",
        &["word \"me\"", "A pronoun.", "NUMBER", "speaker"],
    );
    holds("wo$0rd \"it\": @np(sg, a) | @np(pl, b).", &["2 alternatives"]);
    holds("word \"i$0t\": @missing.", &["left out"]);
    assert_eq!(text(&Fixture::on_base("word \"it\":  $0  s.")), "");
}

#[test]
fn an_entry_says_why_it_terminates_only_if_it_does() {
    let grammar = "type s [subcat: <s>, sem: any]. start s.
        rule r: [subcat: R, sem: S] -> ^[subcat: <A> ++ R, sem: S], A.
        word \"a\": [subcat: <>, sem: a].
        word \"no$0t\": [subcat: <[subcat: <>, sem: S]>, sem: not(S)].";
    assert!(text(&Fixture::new(grammar)).contains("Why it terminates: "));
    assert!(!text(&Fixture::new(&grammar.replace("not(S)", "S"))).contains("Why it terminates"));
}

#[test]
fn a_template_or_relation_is_shown_at_its_use() {
    holds("start @n$0p(", &["template np(Number, Sem)", "A noun phrase.", "NUMBER"]);
    holds("relation r(sg).\nrelation r(pl).\nstart s where r$0(sg).", &["relation r(sg).\nrelation r(pl)."]);
    holds("start S where contig$0uous(S).", &["no gap"]);
}

#[test]
fn a_test_has_its_tree_or_its_explanation() {
    holds("test \"kim sle$0eps\".", &["✓ 1 reading", "np", "vp", "sleep(kim)"]);
    holds("test$0 \"dogs sleeps\".", &["✗", "number", "pl", "base.vfg"]);
    holds(
        "test$0 generate sleep(kim) => \"dogs sleeps\".",
        &["Missing:\ndogs sleeps", "Surplus:\nkim sleeps"],
    );
    assert_eq!(text(&Fixture::on_base("test$0 \"kim sleeps\".")), "This test is still running.");
}

const NOUNS: &str = r#"type sign [head: pos, sem: any] = lexeme | word.
type pos [number: number] = noun | verb.
type number = sg | pl.
type lexeme = noun-lxm.
type noun-lxm [head: noun] = mass-lxm | count-lxm.
constraint lexeme => [head.number: /sg].
constraint word => [sem: f(_)].
constraint noun-lxm [head.number: pl] => [sem: many].
letters sibilant = "s", "x".
spelling with-s = "~{sibilant}" -> "~{sibilant}es", "~s".
inflection one: count-lxm => word.
inflection more: count-lxm [head.number: sg] => word [head.number: pl] spelled with-s.
principle same: word [head: H] -> ^[head: H], ..._.
stem "fox": count-lxm.
"#;

/// The hover at the start of `mark`, with each link as its line's number and its label.
fn in_nouns(mark: &str) -> String {
    let fixture = Fixture::new(&NOUNS.replacen(mark, &format!("$0{mark}"), 1));
    let unchecked = hover(&fixture.loaded, None, fixture.cursor, &fixture.cancel).unwrap().0;
    let link = |link: &LabelledLocation| {
        format!("{}: {}", link.location.file.line_column(link.location.span.start).0, link.label)
    };
    let show = |block| match block {
        Block::Source(text) | Block::TdlSource(text) | Block::Picture(text) | Block::Text(text) => text,
        Block::Links(links) => links.iter().map(link).collect::<Vec<_>>().join("\n"),
        Block::Divider => "--".into(),
    };
    unchecked.into_iter().map(show).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_type_shows_what_it_inherits_and_from_where() {
    assert_eq!(
        in_nouns("mass-lxm"),
        "\
type mass-lxm [head: noun, sem: any].
A subtype of `noun-lxm`. It inherits `head`, `sem` from `sign`.
Its constraints, the most specific first:
8: `constraint noun-lxm [head.number: pl] => [sem: many].`
5: `type noun-lxm [head: noun] = mass-lxm | count-lxm.`
6: `constraint lexeme => [head.number: /sg].`
Together, and with their defaults:
⎡mass-lxm        ⎤
⎢HEAD ⎡noun     ⎤⎥
⎣     ⎣NUMBER sg⎦⎦

5: `head`
6: `head.number`"
    );
}

#[test]
fn a_stem_shows_its_paradigm_and_where_its_values_come_from() {
    assert_eq!(
        in_nouns("\"fox"),
        "\
stem \"fox\"
fox    one
foxes  more

--
⎡count-lxm       ⎤
⎢HEAD ⎡noun     ⎤⎥
⎣     ⎣NUMBER sg⎦⎦

5: `head`
6: `head.number`"
    );
}

#[test]
fn constraints_principles_and_lexical_rules_are_matrices() {
    assert_eq!(in_nouns("constraint word"), "constraint word\n⎡word    ⎤\n⎣SEM f(_)⎦\n");
    assert!(in_nouns("constraint lexeme").ends_with("where it is used: `head.number: /sg`."));
    assert_eq!(in_nouns("same"), "principle same\n⎡word    ⎤ → ^[HEAD [1]], ..._\n⎣HEAD [1]⎦\n");
    assert_eq!(
        in_nouns("one:"),
        "\
inflection one
⎡count-lxm⎤ → ⎡word    ⎤
⎣HEAD noun⎦   ⎣SEM f(_)⎦

5: `input.head`
7: `output.sem`"
    );
}

#[test]
fn a_spelling_or_a_class_is_shown_at_its_use() {
    assert_eq!(in_nouns("sibilant}"), r#"letters sibilant = "s", "x"."#);
    assert!(in_nouns("with-s.").starts_with("spelling with-s = "));
}

#[test]
fn tdl_features_tags_and_docstrings_are_described() {
    let types = "case := *top*. nom := case. noun := *top* & [ CASE case, AGR.CASE case ].\n";
    let hover = |source: &str| text(&Fixture::tdl(&format!("{types}{source}")));
    let feature = hover("a := noun & [ ca$0se nom ].");
    assert!(
        feature.starts_with("[ CASE case ]\n-> ") && feature.ends_with("Below `case` are `nom`."),
        "{feature}"
    );
    assert_eq!(hover("a := noun & [ CASE #$0C, AGR [ CASE #c ] ]."), "#c\nCASE\nAGR.CASE");
    let documented = hover("a$0 := nom \"\"\"\n Subjects.\n<ex>I sleep.\n<nex>Me sleep.\"\"\".");
    assert!(documented.starts_with("a := nom.\nSubjects.\n I sleep.\n*Me sleep.\n"), "{documented}");
}
