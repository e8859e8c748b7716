use super::*;
use crate::fixture::Fixture;

fn items(source: &str) -> (Fixture, Option<Completions>) {
    let fixture = Fixture::on_base(source);
    let list = |folder: &Path| match folder.ends_with("lexicon") {
        true => vec!["verbs.vfg".into()],
        false => vec!["main.vfg".into(), "lexicon/".into()],
    };
    let items = complete(fixture.document.sources(), fixture.file(), fixture.cursor, &list);
    (fixture, items)
}

#[track_caller]
fn check(source: &str, expected: &str) {
    let labels: Vec<String> =
        items(source).1.into_iter().flat_map(|all| all.items).map(|item| item.label).collect();
    assert_eq!(labels.join(" "), expected, "{source}");
}

/// The last line after the item is taken, with `‹…›` around each blank.
fn taken(source: &str, label: &str) -> String {
    let (fixture, items) = items(source);
    let Completions { items, span, .. } = items.unwrap();
    let show = |piece: &Piece| match piece {
        Piece::Text(text) => text.clone(),
        Piece::Blank(name) => format!("‹{name}›"),
    };
    let insert: String =
        items.iter().find(|item| item.label == label).unwrap().insert.iter().map(show).collect();
    let mut text = fixture.document.file().text.to_string();
    text.replace_range(span.range(), &insert);
    text.lines().last().unwrap().into()
}

#[test]
fn features_are_those_of_the_type() {
    check("word \"w\": np [$0", "sem number phon");
    check("word \"w\": np [sem: x, $0].", "number phon");
    check("word \"w\": [finite: +, s$0\nword \"v\": s.", "sem number subject phon");
    check("word \"w\": @np(sg, x) [$0].", "sem number phon");
    check("word \"w\": s [$0sem: x].", "sem phon");
    check("type s [daughters: <np>].\nstart [daughters: <[$0]>].", "sem number phon");
}

#[test]
fn a_path_goes_on_with_the_features_of_its_value() {
    check("rule r: [sem: H.$0] -> H & np.", "sem number phon");
    check("rule r: s -> H @np(_, _) where _ = H.$0\nstart s.", "sem number phon");
    check("type s [first: np].\nhead first.$0", "sem number phon");
}

#[test]
fn values_are_those_of_the_feature_or_parameter() {
    check("word \"w\": [number: $0", "sg pl number");
    check("word \"w\": @np(s$0, x).", "sg pl number");
    check("word \"w\": [number: sg | $0].", "sg pl number");
    check("word \"w\": [finite: $0].", "+ -");
    check("rule r: [number: N, finite: F] -> [number: $0].", "sg pl number N");
    check("rule r: H -> np where H.number = $0.", "sg pl number");
    check("relation plural(pl).\nstart s where plural($0).", "pl number");
    check("word \"w\": [phon: $0].", "self @np");
}

#[test]
fn a_meaning_can_use_the_atoms_of_the_grammar() {
    assert_eq!(taken("test \"kim sleeps\" => sl$0", "sleep"), "test \"kim sleeps\" => sleep");
}

#[test]
fn a_template_or_goal_comes_with_its_parameters() {
    assert_eq!(taken("word \"w\": @n$0", "np"), "word \"w\": @np(‹Number›, ‹Sem›)");
    assert_eq!(taken("word \"w\": $0.", "@np"), "word \"w\": @np(‹Number›, ‹Sem›).");
    assert_eq!(taken("word \"w\": @$0(sg, x).", "np"), "word \"w\": @np(sg, x).");
    assert_eq!(taken("start S where co$0", "count"), "start S where count(‹String›, ‹Label›, ‹Number›)");
    check("relation same(A, A).\nstart S where $0", "S same contiguous count");
}

#[test]
fn a_feature_gets_its_colon_once() {
    assert_eq!(taken("start [nu$0]", "number"), "start [number: ]");
    assert_eq!(taken("start [nu$0: sg]", "number"), "start [number: sg]");
    assert_eq!(taken("start X where X.$0 = sg.", "number"), "start X where X.number = sg.");
}

#[test]
fn a_sentence_gets_the_lexicon() {
    check("test \"kim $0\".", "dogs kim sleeps");
    check("test generate x => \"$0", "dogs kim sleeps");
    assert_eq!(taken("test \"kim sl$0\".", "sleeps"), "test \"kim sleeps\".");
    check("word \"$0\": s.", "");
}

#[test]
fn a_large_lexicon_is_narrowed_to_what_has_been_typed() {
    let lexicon: String = (0..300).map(|n| format!("word \"w{n}\": s.\n")).collect();
    let Completions { items, is_partial, .. } = items(&format!("{lexicon}test \"W29$0\".")).1.unwrap();
    assert_eq!((items.len(), is_partial), (11, true));
}

#[test]
fn a_declaration_starts_from_a_snippet() {
    assert_eq!(taken("wo$0", "word"), "word \"‹form›\": ‹description›.");
    assert_eq!(taken("start s\nte$0", "test"), "test \"‹sentence›\".");
    assert_eq!(taken("headl$0", "headless"), "headless rule ‹name›: ‹mother› -> ‹first›, ‹second›.");
    assert_eq!(taken("parse-$0", "parse-only"), "parse-only.");
    check("headless $0", "rule");
    let keywords: Vec<_> = DECLARATIONS.iter().map(|(label, ..)| *label).collect();
    assert!(vorfeld_syntax::KEYWORDS.iter().all(|keyword| keywords.contains(keyword)));
}

#[test]
fn keywords_come_where_they_can_stand() {
    check("test \"kim\" $0", "as parses");
    check("test *\"kim\" $0", "as");
    check("test g$0", "generate");
    check("word \"w\": s wh$0", "where");
    check("rule $0", "");
}

#[test]
fn type_declarations_imports_and_allowances_are_completed() {
    assert_eq!(taken("type t [f: <b$0>].", "bool"), "type t [f: <bool>].");
    assert_eq!(
        taken("type third-person. type t = third-$0", "third-person"),
        "type third-person. type t = third-person"
    );
    check("import \"$0\".", "lexicon/");
    check("import \"lexicon/v$0\".", "verbs.vfg");
    assert_eq!(taken("% allow unk$0", "unknown-word"), "% allow unknown-word");
    check("% a comment $0", "");
}

#[test]
fn a_final_dot_is_told_from_one_in_a_path() {
    for (source, expected) in [("start S where S = S.$0", true), ("start [sem: S.$0].", false)] {
        let (fixture, _) = items(source);
        assert_eq!(ends_declaration(fixture.document.sources(), fixture.file(), fixture.cursor), expected);
    }
}

const MORPHOLOGY: &str = r#"letters v = "a". spelling with-s = "~s". inflection plural: np => np spelled with-s.
"#;

#[test]
fn constraints_principles_and_lexical_rules_know_their_types() {
    check("constraint np => [$0].", "sem number phon");
    check("constraint np => [number: /$0].", "sg pl number");
    check("constraint np => [number: !$0].", "sg pl number");
    check("principle p: np [$0] -> ..._.", "sem number phon");
    check("lexical r: vp => np spelled \"~\" [$0].", "sem number phon");
    check("bag s$0", "sem number subject finite phon");
}

#[test]
fn rules_spellings_and_classes_are_offered_where_they_are_named() {
    check(&format!("{MORPHOLOGY}stem \"a\": np except $0"), "plural");
    check(&format!("{MORPHOLOGY}lexical r: np => np spelled w$0."), "with-s");
    check(&format!("{MORPHOLOGY}spelling t = \"~{{$0}}\"."), "v t with-s");
    check(&format!("{MORPHOLOGY}spelling t = \"~{{with-s($0)}}\"."), "v");
    check(&format!("{MORPHOLOGY}spelling t = \"~{{v}}$0\"."), "");
    check("stem \"a\": np $0", "except where");
    check("lexical r: np => np $0", "spelled where");
    check("rule r w$0", "weight");
    check("word \"w\" $0: np.", "weight");
}

#[test]
fn a_sentence_gets_inflected_forms_and_no_bare_stems() {
    check(
        &format!("{MORPHOLOGY}stem \"cat\": np. stem \"ox\": np except plural \"oxen\". test \"$0\"."),
        "dogs kim sleeps cats oxen",
    );
    let stems: String = (0..300).map(|n| format!("stem \"w{n}\": np.\n")).collect();
    let found =
        items(&format!("{MORPHOLOGY}{stems}stem \"go\": np except plural \"went\". test \"w299$0\"."))
            .1
            .unwrap();
    assert!(found.is_partial && found.items.iter().any(|item| item.label == "w299s"));
    let found = items(&format!("{MORPHOLOGY}{stems}stem \"go\": np except plural \"went\". test \"we$0\"."))
        .1
        .unwrap();
    assert_eq!(
        found.items.iter().find(|item| item.label == "went").unwrap().detail.as_deref(),
        Some("go: plural")
    );
}
