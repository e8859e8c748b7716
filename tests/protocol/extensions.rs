//! The requests for previews and test explorers, on files that are not open.

use serde_json::{Value, json};

use crate::editor::{Editor, items, position, sample, strings};

fn ask(editor: &mut Editor, method: &str, grammar: &str, mut params: Value) -> Result<Value, Value> {
    editor.write(grammar, sample(grammar));
    params["textDocument"] = editor.document(grammar);
    editor.try_request(&format!("vorfeld/{method}"), params)
}

#[test]
fn a_test_is_previewed_in_each_format() {
    let (mut editor, text) = (Editor::new(), sample("wrapping.vfg"));
    let position = position(&text, text.find("dat jan slaapt").unwrap());
    for (format, mark) in [("text", "slaapt"), ("svg", "<svg"), ("latex", "\\begin")] {
        let params = json!({ "format": format, "position": position, "node": 1, "chart": true });
        let preview = ask(&mut editor, "preview", "wrapping.vfg", params).unwrap();
        assert_eq!(preview["test"], json!({ "passed": true, "message": "1 reading: that(sleep(john))" }));
        let reading = &preview["parse"]["reading"];
        assert_eq!((&reading["sem"], &reading["node"]), (&json!("that(sleep(john))"), &json!(1)));
        assert_eq!((reading["nodes"][0].get("parent"), &reading["nodes"][1]["parent"]), (None, &json!(0)));
        assert_eq!(reading["nodes"][0]["location"]["uri"], editor.uri("wrapping.vfg"));
        for picture in [&reading["tree"], &preview["parse"]["chart"]] {
            assert!(picture.as_str().unwrap().contains(mark), "{picture}");
        }
    }
}

#[test]
fn a_sentence_is_previewed_with_its_readings_or_its_causes() {
    let mut editor = Editor::new();
    let mut parse = |sentence| {
        let params = json!({ "format": "text", "sentence": sentence, "reading": 9 });
        ask(&mut editor, "preview", "attachment.vfg", params).unwrap()["parse"].take()
    };
    let ambiguous = parse("kim sees a dog in the park");
    assert_eq!((&ambiguous["count"], &ambiguous["reading"]["index"]), (&json!("2"), &json!(1)));
    assert!(ambiguous["reading"]["difference"].is_string());
    let cause = parse("the dogs sees kim")["causes"][0].take();
    assert_eq!(cause["kind"], "clash");
    assert!(cause["sites"][0]["location"]["range"].is_object() && cause["sites"][0]["label"].is_string());
}

#[test]
fn a_value_of_a_reading_leads_to_its_line_and_a_weighted_reading_has_its_score() {
    let mut editor = Editor::new();
    let text = "type s [f: any, g: <s>].\nstart s.\nconstraint s => [f: x].\n\
                template t = [g: <[g: <>]>].\nword \"a\" weight 0.25: @t.\n";
    editor.open("g.vfg", text);
    let mut reading = |format| {
        let params = json!({ "textDocument": editor.document("g.vfg"), "format": format, "sentence": "a" });
        editor.request("vorfeld/preview", params)["parse"]["reading"].take()
    };
    let (text, svg) = (reading("text"), reading("svg"));
    assert_eq!(text["score"], "0.25");
    for (path, line, shown) in [("f", 2, "x"), ("g.1.f", 2, "x"), ("g.1.g", 3, "⟨⟩")] {
        let source = items(&text["sources"]).find(|source| source["path"] == path).unwrap();
        let [top, left, width] =
            ["top", "left", "width"].map(|it| source["area"][it].as_u64().unwrap() as usize);
        let row = text["matrix"].as_str().unwrap().lines().nth(top).unwrap();
        assert_eq!(row.chars().skip(left).take(width).collect::<String>(), shown);
        assert_eq!(source["location"]["range"]["start"]["line"], line);
        assert!(svg["matrix"].as_str().unwrap().contains(&format!("data-value=\"{}\"", source["id"])));
    }
}

#[test]
fn generation_takes_a_term_or_a_sentence() {
    let mut editor = Editor::new();
    let mut generate = |params| ask(&mut editor, "generate", "wrapping.vfg", params);
    assert_eq!(items(&generate(json!({ "term": "that(sleep(john))" })).unwrap()["sentences"]).count(), 2);
    let paraphrases = generate(json!({ "sentence": "dat jan slaapt" })).unwrap();
    assert_eq!((&paraphrases["sentences"], &paraphrases["complete"]), (&json!(["slaapt jan"]), &json!(true)));
    assert!(
        generate(json!({ "term": "that(" })).unwrap_err()["message"]
            .as_str()
            .unwrap()
            .contains("cannot be read")
    );
    assert_eq!(generate(json!({})).unwrap_err()["code"], -32602);
}

#[test]
fn tests_are_listed_and_then_run() {
    let mut editor = Editor::new();
    let listed = ask(&mut editor, "tests", "wrapping.vfg", json!({})).unwrap();
    assert_eq!((&*strings(&listed, "label")[0], listed[0].get("passed")), ("\"dat jan slaapt\"", None));
    let run = ask(&mut editor, "tests", "wrapping.vfg", json!({ "run": true })).unwrap();
    assert_eq!(items(&run).filter(|test| test["passed"] == true).count(), 11);
}

#[test]
fn a_file_that_is_not_there_is_named() {
    let mut editor = Editor::new();
    let params = editor.params("gone.vfg", json!({ "line": 0, "character": 0 }));
    let error = editor.try_request("vorfeld/tests", params.clone()).unwrap_err();
    assert!(error["message"].as_str().unwrap().ends_with("gone.vfg: there is no such file."), "{error}");
    assert_eq!(editor.request("textDocument/hover", params), Value::Null);
}
