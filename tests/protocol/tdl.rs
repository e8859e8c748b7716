//! DELPH-IN grammars: finding a file's grammar, and each feature on the sample.

use serde_json::{Value, json};

use crate::editor::{Editor, Setup, items, position, sample, strings};

const FILES: [&str; 7] =
    ["config.tdl", "grammar.tdl", "types.tdl", "irregs.tab", "semi.vpm", "tokens.rpp", "test_sentences"];

/// The sample is on disk, and these files of it are open.
fn opened(mut editor: Editor, open: &[&str]) -> Editor {
    for name in FILES {
        editor.write(name, sample(&format!("tdl/{name}")));
    }
    open.iter().for_each(|name| editor.open(name, &sample(&format!("tdl/{name}"))));
    editor
}

fn file_names(locations: &Value) -> Vec<String> {
    strings(locations, "uri").iter().map(|uri| uri.rsplit('/').next().unwrap().into()).collect()
}

fn line_at<'a>(editor: &'a Editor, name: &str, location: &Value) -> &'a str {
    assert_eq!(location["uri"], editor.uri(name));
    editor.text(name).lines().nth(location["range"]["start"]["line"].as_u64().unwrap() as usize).unwrap()
}

fn preview(editor: &mut Editor, name: &str, mark: &str, more: Value) -> Value {
    let mut params = editor.params(name, editor.position(name, mark));
    params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
    editor.request("vorfeld/preview", params)
}

#[test]
fn a_mistake_is_reported_as_it_is_typed_and_its_fix_removes_it() {
    let mut editor = opened(Editor::new(), &["grammar.tdl"]);
    editor.expect("grammar.tdl", &[]);
    editor.replace("grammar.tdl", "puppy := common-noun", "puppy := comon-noun");
    editor.expect("grammar.tdl", &["unknown-type"]);
    editor.expect("test_sentences", &["test-failed"]);
    let actions = editor.at("codeAction", "grammar.tdl", "comon-noun");
    let edits = actions[0]["edit"]["changes"][editor.uri("grammar.tdl")].clone();
    editor.apply("grammar.tdl", &edits);
    assert_eq!(editor.text("grammar.tdl"), sample("tdl/grammar.tdl"));
    editor.expect("test_sentences", &[]);
}

#[test]
fn the_settings_file_is_found_without_a_workspace_and_a_setting_chooses_among_several() {
    let mut editor = Editor::with(Setup { has_workspace: false, ..Setup::default() });
    let settings = |top: &str| format!("grammar-top := \"../{top}\". parsing-roots := root.");
    let top = |types: &str| {
        format!("{types} :include \"lex/words\". :begin :instance. root := *top*. :end :instance.")
    };
    editor.write("g/ace/config.tdl", settings("plain"));
    editor.write("g/ace/another.tdl", settings("rich"));
    editor.write("g/plain.tdl", top(""));
    editor.write("g/rich.tdl", top("rare := *top*."));
    editor.open("g/lex/words.tdl", "word := rare.");
    editor.expect("g/lex/words.tdl", &["unknown-type"]);
    let settings = json!({ "vorfeld": { "tdl": { "configs": ["ace/ano*.tdl"] } } });
    editor.notify("workspace/didChangeConfiguration", json!({ "settings": settings }));
    editor.expect("g/lex/words.tdl", &[]);
}

#[test]
fn a_file_that_no_grammar_includes_says_so_until_one_does() {
    let mut editor = opened(Editor::new(), &["grammar.tdl"]);
    editor.open("more.tdl", "pronoun := lexme.\nbroken := [ .");
    editor.expect("more.tdl", &["syntax"]);
    let notes = strings(&editor.diagnostics_when("more.tdl", |_| true), "message");
    assert!(notes[1].starts_with("Only the syntax of this file is checked"), "{notes:?}");
    editor.replace("grammar.tdl", ":end :type.", ":include \"more\". :end :type.");
    editor.expect("more.tdl", &["unknown-type", "syntax"]);
}

#[test]
fn a_change_to_any_of_its_files_on_disk_is_noticed() {
    let mut editor = opened(Editor::new(), &["test_sentences"]);
    editor.expect("test_sentences", &[]);
    editor.write("irregs.tab", "");
    editor.expect("test_sentences", &["test-failed", "test-failed"]);
}

#[test]
fn suites_and_examples_have_results() {
    let options = json!({ "tdl": { "suites": ["tests/*.txt"] } });
    let mut editor = opened(Editor::with(Setup { options, ..Setup::default() }), &["types.tdl"]);
    let documented = "verb := head \"\"\"Verbs.\n<ex>The dog sleeps.\n<nex>The dogs sleep.\n\"\"\".";
    editor.replace("types.tdl", "verb := head.", documented);
    let marks = |hints: Vec<String>| hints.iter().filter_map(|hint| hint.chars().next()).collect::<String>();
    assert_eq!(marks(editor.hints("types.tdl")), "✓✗");
    assert_eq!(marks(editor.hints("test_sentences")), "✓".repeat(8));
    editor.open("tests/new.txt", "; Agreement\nA dog sleeps.\n*A dog sleep.\nA dog sleep.\n");
    assert_eq!(marks(editor.hints("tests/new.txt")), "✓✓✗");
    let lenses = editor.at("codeLens", "tests/new.txt", "A");
    assert!(items(&lenses).map(|lens| &lens["command"]["title"]).eq(["Preview"; 3].iter()), "{lenses}");
}

#[test]
fn of_many_tests_those_of_a_file_run_once_it_is_opened() {
    let mut editor = opened(Editor::new(), &["types.tdl"]);
    let suite = "The dog sleeps.\n".repeat(200) + "*Kim sleeps.\n";
    editor.write("test_sentences", &suite);
    editor.expect("types.tdl", &[]);
    editor.open("test_sentences", &suite);
    editor.expect("test_sentences", &["test-failed"]);
}

#[test]
fn names_lead_to_their_definitions_with_all_addenda() {
    let mut editor = opened(Editor::new(), &["grammar.tdl", "config.tdl", "test_sentences"]);
    editor.replace("grammar.tdl", ":end :type.", "Common-Noun :+ \"\"\"Not a name.\"\"\". :end :type.");
    let found = editor.at("definition", "grammar.tdl", "common-noun");
    assert_eq!(file_names(&found), ["types.tdl", "grammar.tdl"]);
    assert_eq!(file_names(&editor.at("definition", "config.tdl", "semi.vpm")), ["semi.vpm"]);
    let entry = editor.at("definition", "test_sentences", "puppies");
    assert!(line_at(&editor, "grammar.tdl", &entry[0]).starts_with("puppy :="));

    let hover = editor.at("hover", "grammar.tdl", "common-noun")["contents"]["value"].to_string();
    assert!(
        ["```tdl", "Not a name.", "content-lexeme", "INFLECTED"].iter().all(|part| hover.contains(part)),
        "{hover}"
    );

    let item = editor.at("prepareTypeHierarchy", "grammar.tdl", "intransitive-verb")[0].clone();
    assert_eq!(editor.server["capabilities"]["typeHierarchyProvider"], true);
    let parent = editor.request("typeHierarchy/supertypes", json!({ "item": item }))[0].clone();
    let sisters = editor.request("typeHierarchy/subtypes", json!({ "item": parent }));
    assert_eq!(strings(&sisters, "name"), ["intransitive-verb", "transitive-verb"]);
}

#[test]
fn a_rename_reaches_every_kind_of_file_and_keeps_the_tests_passing() {
    let mut editor = opened(Editor::new(), &FILES);
    for (file, mark, new, changed) in [
        ("grammar.tdl", "plural", "many", &["grammar.tdl", "irregs.tab"][..]),
        ("config.tdl", "root.", "utterance", &["config.tdl", "grammar.tdl"]),
        ("types.tdl", "NUM number", "NUMBER", &["grammar.tdl", "types.tdl", "semi.vpm"]),
        ("types.tdl", "CONT mrs", "SEM", &["config.tdl", "grammar.tdl", "types.tdl"]),
    ] {
        let mut params = editor.params(file, editor.position(file, mark));
        params["newName"] = new.into();
        let changes = editor.request("textDocument/rename", params)["changes"].take();
        assert_eq!(changes.as_object().unwrap().len(), changed.len(), "{changes}");
        changed.iter().for_each(|name| editor.apply(name, &changes[editor.uri(name)].clone()));
    }
    assert!(editor.hints("test_sentences").iter().all(|hint| hint.starts_with('✓')));
    FILES.iter().for_each(|name| drop(editor.expect(name, &[])));
}

#[test]
fn symbols_folds_colours_and_completion_know_the_language() {
    let mut editor = opened(Editor::new(), &["grammar.tdl", "types.tdl"]);
    editor.open("test_sentences", "");
    assert!(
        strings(&editor.at("documentSymbol", "grammar.tdl", "dog"), "name").contains(&"guinea-pig".into())
    );
    assert_eq!(editor.request("workspace/symbol", json!({ "query": "binary" }))[0]["name"], "binary-phrase");
    let start = editor.position("types.tdl", "lexeme :=")["line"].clone();
    assert!(items(&editor.at("foldingRange", "types.tdl", "sign")).any(|fold| fold["startLine"] == start));
    assert!(items(&editor.at("semanticTokens/full", "types.tdl", "sign")["data"]).count() > 1000);
    editor.replace("grammar.tdl", "\"_dog_n_rel\"", "\"_dog_n_rel\", CONT.HOOK.INDEX.NUM  ");
    assert_eq!(
        strings(&editor.at("completion", "grammar.tdl", " ].\npuppy")["items"], "label"),
        ["number", "pl", "sg"]
    );
}

#[test]
fn formatting_is_for_vfg_alone() {
    let capabilities = json!({
        "textDocument": { "formatting": { "dynamicRegistration": true } }, "experimental": { "vorfeldPreview": true },
    });
    let mut editor = opened(Editor::with_capabilities(capabilities), &["types.tdl"]);
    assert_eq!(editor.server["capabilities"]["documentFormattingProvider"], Value::Null);
    let registered = editor.hear("client/registerCapability");
    assert_eq!(
        registered["registrations"][0]["registerOptions"]["documentSelector"],
        json!([{ "language": "vorfeld" }])
    );
    assert_eq!(editor.at("formatting", "types.tdl", "sign"), Value::Null);
}

#[test]
fn a_reading_has_both_trees_and_its_meaning_in_each_format() {
    let mut editor = opened(Editor::new(), &["test_sentences"]);
    for (format, start) in [("text", ""), ("svg", "<svg"), ("latex", "%")] {
        let reading =
            preview(&mut editor, "test_sentences", "mice", json!({ "format": format }))["parse"]["reading"]
                .take();
        for (picture, part) in
            [("tree", "NP"), ("derivation", "plural"), ("mrs", "qeq"), ("dependencies", "mouse")]
        {
            let picture = reading[picture].as_str().unwrap();
            assert!(picture.starts_with(start) && picture.contains(part), "{picture}");
        }
    }
}

#[test]
fn a_matrix_unfolds_and_its_values_lead_to_the_types_that_wrote_them() {
    let mut editor = opened(Editor::new(), &["grammar.tdl", "types.tdl"]);
    let mut folded =
        |folding: Value| preview(&mut editor, "grammar.tdl", "dog :=", json!({ "folding": folding }));
    let (first, whole) = (folded(json!({ "handles": true })), folded(json!({ "unfolded": true })));
    let closed = items(&first["folds"][0]).find(|fold| fold["folded"] == true).unwrap();
    let opened = folded(json!({ "handles": true, "toggled": [closed["key"]] }));
    let values = |preview: &Value| items(&preview["sources"][0]).count();
    assert!(values(&first) < values(&opened) && values(&opened) < values(&whole));
    let value = items(&whole["sources"][0]).find(|value| value["path"] == "INFLECTED").unwrap();
    assert!(line_at(&editor, "types.tdl", &value["location"]).contains("HEAD noun, SPR < [ HEAD det"));
    assert!(value["sites"][0]["label"].as_str().unwrap().contains("common-noun"), "{value}");

    let hierarchy = preview(&mut editor, "types.tdl", "verb-lexeme :=", Value::Null)["hierarchy"].take();
    assert!(strings(&hierarchy["types"], "name").contains(&"transitive-verb".into()), "{hierarchy}");
}

#[test]
fn a_failure_is_explained_and_a_sentence_paraphrased() {
    let mut editor = opened(Editor::new(), &["grammar.tdl", "test_sentences"]);
    let causes = preview(&mut editor, "test_sentences", "A dogs", Value::Null)["parse"]["causes"].take();
    assert!(
        causes[0]["message"].as_str().unwrap().contains("NUM") && causes[0]["sites"][0].is_object(),
        "{causes}"
    );
    editor.replace(
        "grammar.tdl",
        "puppy :=",
        "hound := common-noun & [ STEM < \"hound\" >, KEY.PRED \"_dog_n_rel\" ].\npuppy :=",
    );
    let params = json!({ "textDocument": editor.document("test_sentences"), "sentence": "The dog sleeps." });
    assert!(editor.request("vorfeld/generate", params)["sentences"].to_string().contains("hound sleeps"));
}

#[test]
fn no_request_fails_on_half_typed_text() {
    const REQUESTS: [&str; 9] = [
        "completion",
        "hover",
        "definition",
        "documentHighlight",
        "prepareTypeHierarchy",
        "signatureHelp",
        "documentSymbol",
        "foldingRange",
        "semanticTokens/range",
    ];
    let typed = [
        (
            "types.tdl",
            "é := %suffix (!c* \\é) sign \"\"\"\n<ex> É\u{301}  \"x\"\n\"\"\" & [ SPR <! # a . ^ü$ !>, #| 'b ]].:end",
        ),
        ("config.tdl", "orth-path := ß.Ä \"é\". include \"config\""),
        ("test_sentences", " * É\u{301}  𝔡ogs.\r\n#"),
        ("irregs.tab", "mäuse Plural"),
    ];
    let mut editor = opened(Editor::new(), &FILES);
    for (name, text) in typed {
        for letter in text.chars() {
            let end = position(editor.text(name), editor.text(name).len());
            editor.change(name, &[(json!({ "start": end, "end": end }), &letter.to_string())]);
            for method in REQUESTS.map(|method| format!("textDocument/{method}")) {
                let answer = editor.try_request(&method, editor.params(name, end.clone()));
                assert!(answer.is_ok(), "{method} at {letter:?} in {name}: {answer:?}");
            }
        }
    }
}

#[test]
fn a_failed_test_offers_to_repair_the_grammar_in_both_languages() {
    let mut editor = opened(Editor::new(), &["grammar.tdl", "test_sentences"]);
    editor.open("attachment.vfg", &sample("attachment.vfg"));
    for (file, right, wrong, tests) in [
        ("grammar.tdl", "ARG0.NUM sg", "ARG0.NUM pl", "test_sentences"),
        ("attachment.vfg", "sg, sem: dog]", "pl, sem: dog]", "attachment.vfg"),
    ] {
        editor.replace(file, right, wrong);
        editor.request("vorfeld/tests", json!({ "textDocument": editor.document(tests), "run": true }));
        // Results come one by one, and only the first failure is sure to have a repair that mends all.
        let failures = editor.hints(tests).iter().filter(|hint| hint.starts_with('✗')).count();
        let is_failure = |found: &&Value| found["code"] == "test-failed";
        let failed = editor.diagnostics_when(tests, |all| items(all).filter(is_failure).count() == failures);
        let actions = editor
            .request("textDocument/codeAction", editor.params(tests, failed[0]["range"]["start"].clone()));
        let repair =
            items(&actions).find(|action| action["title"] != "Accept this result").expect("a repair");
        editor.apply(file, &repair["edit"]["changes"][editor.uri(file)].clone());
        assert!(editor.hints(tests).iter().all(|hint| !hint.starts_with('✗')), "{repair}");
    }
}
