use super::*;
use crate::fixture::Fixture;

const TYPES: &str = r#"
string := *top*. list := *top*. null := list. cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
case := *top*. nom := case. acc := case.
head := *top* & [ MOD list ]. nominal := head. verbal := head.
noun := nominal & [ CASE case ]. gerund := nominal & verbal. verb := verbal & [ AUX *top* ].
sign := *top* & [ HEAD head, COMPS list, STEM list, RELS diff-list ].
noun-lex := sign & [ HEAD noun ].
verb-lex := sign & [ HEAD verb, COMPS < noun-lex > ].
raising := sign & [ HEAD #head, COMPS < [ HEAD #head ] > ].
"#;

/// The labels, or none if nothing is offered.
fn offered(source: &str) -> Option<String> {
    let fixture = Fixture::tdl(&format!("{TYPES}{source}"));
    let list = |_: &Path| vec!["rules.tdl".into(), "more/".into()];
    let found = complete(fixture.loaded.sources(), fixture.file(), fixture.cursor, &list)?;
    Some(found.items.iter().map(|item| &*item.label).collect::<Vec<_>>().join(" "))
}

#[track_caller]
fn offers(source: &str, expected: &str) {
    assert_eq!(offered(source).as_deref(), Some(expected));
}

#[test]
fn the_features_are_those_of_the_inherited_value() {
    offers("a := noun-lex & [ $0", "HEAD COMPS STEM RELS");
    offers("a := noun-lex & [ HEAD.$0", "MOD CASE");
    offers("a := verb-lex & [ STEM < \"a\" >, HEAD [ MOD < >, $0 ] ].", "MOD AUX");
    offers("a := sign & [ HEAD.$0", "MOD AUX CASE");
    offers("noun-lex :+ [ head.c$0", "MOD CASE");
}

#[test]
fn the_types_are_those_that_unify_with_the_value() {
    offers("a := noun-lex & [ HEAD.CASE $0", "case acc nom");
    offers("a := sign & [ HEAD nominal & $0 ].", "nominal gerund noun verbal");
    offers("a := noun-lex & [ HEAD.CASE no$0m ].", "case acc nom");
}

#[test]
fn lists_and_coreferences_are_followed() {
    offers("a := verb-lex & [ COMPS < [ HEAD.$0", "MOD CASE");
    offers("a := sign & [ COMPS < verb-lex, noun-lex & [ HEAD.$0", "MOD CASE");
    offers("a := sign & [ COMPS < verb-lex . $0", "list cons null");
    offers("a := sign & [ RELS.LIST.FIRST verb-lex, RELS <! [ HEAD.$0", "MOD AUX");
    offers("a := raising & [ HEAD verb, COMPS < [ HEAD.$0", "MOD AUX");
}

#[test]
fn a_half_typed_feature_is_not_offered_back() {
    offers("a := sign & [ HE$0 *top* ].", "HEAD COMPS STEM RELS");
}

#[test]
fn an_entry_is_first_offered_the_types_of_its_neighbours() {
    let source = ":begin :instance :status lex-entry. a := verb-lex. b := verb-lex. c := noun-lex. d := $0";
    assert!(offered(source).unwrap().starts_with("verb-lex noun-lex "));
}

#[test]
fn tags_files_and_words_are_offered_where_they_belong() {
    offers("a := sign & [ HEAD #$0, COMPS #c, STEM #c ].", "c");
    offers(":include \"$0\".", "more/ rules");
    assert!(offered(":beg$0").unwrap().contains(":begin :instance :status lex-entry"));
    let entry = r#":begin :instance :status lex-entry. a := sign & [ STEM < "dog" > ]. :end :instance."#;
    offers(&format!("b := sign & \"\"\"\n<ex>The d$0\n\"\"\". {entry}"), "dog");
}

#[test]
fn nothing_is_offered_in_comments_strings_or_after_the_end() {
    for source in
        ["a := sign & ; $0", "a := sign & [ STEM < \"$0\" > ].", "a := sign.$0", "#| a := $0 |#", "a$0"]
    {
        assert_eq!(offered(source), None, "{source}");
    }
}
