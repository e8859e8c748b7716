use serde_json::json;

use crate::support::Folder;

const GRAMMAR: &str = r#"type sign [number: number] = lexeme | word. type number = sg | pl. start word.
inflection noun: lexeme => word spelled "~" [number: sg], "~s" [number: pl].
stem "dog": lexeme.
stem "child": lexeme except noun [number: pl] "children".
"#;

#[test]
fn a_paradigm_marks_its_irregular_forms() {
    let folder = Folder::with_grammar(GRAMMAR);
    let table = "stem \"child\"  g.vfg:4:6\n  child     noun  [number: sg]\n  children  noun  [number: pl]  irregular\n";
    assert_eq!(folder.run(&["forms", "g.vfg", "child"]).exits(0).stdout, table);
    let form =
        |form, cell| json!({"form": form, "steps": [{"rule": "noun", "cell": cell}], "irregular": false});
    let forms = [form("dog", "[number: sg]"), form("dogs", "[number: pl]")];
    assert_eq!(
        folder.run(&["forms", "g.vfg", "dog", "--json"]).exits(0).json(),
        [json!({"stem": "dog", "file": "g.vfg", "line": 3, "column": 6, "forms": forms, "complete": true})]
    );
}

#[test]
fn an_endless_paradigm_is_cut_with_a_note() {
    let folder =
        Folder::with_grammar(format!("{GRAMMAR}lexical anti: lexeme => lexeme spelled \"anti~\".\n"));
    let run = folder.run(&["forms", "g.vfg", "dog", "--max", "9"]).exits(0).tells("cut short");
    assert!(run.prints("antiantidogs  anti → anti → noun").stdout.ends_with("  …\n"));
}

#[test]
fn a_word_that_is_no_stem_gets_a_suggestion() {
    Folder::with_grammar(GRAMMAR)
        .run(&["forms", "g.vfg", "children"])
        .exits(1)
        .tells("did you mean \"child\"?");
}

#[test]
fn a_tree_shows_the_stem_and_the_lexical_rule() {
    let folder = Folder::with_grammar(GRAMMAR);
    folder.run(&["parse", "g.vfg", "children"]).exits(0).prints("(noun)").prints("(\"child\")");
    let tree = &folder.run(&["parse", "g.vfg", "children", "--json"]).field("readings")[0][0]["tree"];
    assert_eq!((&tree["rule"], &tree["daughters"][0]["word"]), (&json!("noun"), &json!("child")));
}
