//! Whatever happens, the server goes on, or ends as it should.

use serde_json::{Value, json};

use crate::editing::with_endless_test;
use crate::editor::{CANCELLED, CONTENT_MODIFIED, Editor, Setup};

const GRAMMAR: &str = "type s. start s. word \"a\": s. test \"a\".";

fn assert_works(editor: &mut Editor) {
    editor.open("fresh.vfg", GRAMMAR);
    editor.expect("fresh.vfg", &[]);
    assert_eq!(editor.hints("fresh.vfg"), ["✓ 1 reading"]);
}

#[test]
fn exit_ends_the_server_while_its_input_is_open_and_a_test_runs() {
    for (shuts_down, code) in [(true, 0), (false, 1)] {
        let mut editor = with_endless_test(Setup::default());
        editor.expect("slow.vfg", &[]);
        if shuts_down {
            assert_eq!(editor.request("shutdown", Value::Null), Value::Null);
        }
        editor.notify("exit", Value::Null);
        assert_eq!(editor.exit_status().code(), Some(code));
    }
}

#[test]
fn the_server_does_not_outlive_its_editor() {
    let mut editor = with_endless_test(Setup::default());
    editor.send_bytes(b"Content-Length: 100\r\n\r\n{");
    editor.close_input();
    assert_eq!(editor.exit_status().code(), Some(1));
}

#[test]
fn shutdown_may_have_empty_parameters_and_ends_all_service() {
    for params in [json!({}), json!([])] {
        let mut editor = Editor::new();
        assert_eq!(editor.request("shutdown", params), Value::Null);
        assert_eq!(
            editor.try_request("workspace/symbol", json!({ "query": "" })).unwrap_err()["code"],
            -32600
        );
        editor.notify("exit", json!({}));
        assert_eq!(editor.exit_status().code(), Some(0));
    }
}

#[test]
fn the_server_ends_with_the_process_that_started_it_although_its_input_stays_open() {
    // Another server is a process that lives until it is ended, on every system.
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_vorfeld"));
    let mut parent = command.arg("lsp").stdin(std::process::Stdio::piped()).spawn().unwrap();
    let mut editor = Editor::with(Setup { process_id: Some(parent.id()), ..Setup::default() });
    assert_works(&mut editor);
    parent.kill().unwrap();
    assert_eq!(editor.exit_status().code(), Some(1));
    parent.wait().unwrap();
}

#[test]
fn a_process_that_cannot_be_seen_from_the_start_is_not_watched() {
    assert_works(&mut Editor::with(Setup { process_id: Some(i32::MAX as u32), ..Setup::default() }));
}

#[test]
fn an_unknown_dollar_request_gets_an_error_and_such_a_notification_none() {
    let mut editor = Editor::new();
    editor.notify("$/unknown", json!({}));
    for method in ["$/unknown", "$/cancelRequest"] {
        assert_eq!(editor.try_request(method, json!({ "id": 0 })).unwrap_err()["code"], -32601);
    }
    assert!(editor.heard.iter().all(|message| message["error"].is_null()));
}

#[test]
fn a_malformed_message_gets_an_error() {
    let mut editor = Editor::new();
    let deep = format!("Content-Length: 100000\r\n\r\n{}", "[".repeat(100_000));
    for (bytes, code) in [
        (&b"Content-Length: 5\r\n\r\n{\"id\""[..], -32700),
        (b"Content-Length: 2\r\n\r\n\xff\xfe", -32700),
        (b"Content-Length: 99999999999999999999\r\n\r\n", -32700),
        (b"Hello\r\n\r\n", -32700),
        (deep.as_bytes(), -32700),
        (b"Content-Length: 2\r\n\r\n[]", -32600),
        (b"Content-Length: 13\r\n\r\n{\"method\": 7}", -32600),
    ] {
        editor.send_bytes(bytes);
        let error = editor
            .until("an error", |editor| editor.heard.pop().filter(|message| message["error"].is_object()));
        assert_eq!(error["error"]["code"], code, "{error}");
    }
    assert_eq!(
        editor.try_request("textDocument/hover", json!({ "position": 1 })).unwrap_err()["code"],
        -32602
    );
    assert_eq!(editor.try_request("no/such/method", json!({})).unwrap_err()["code"], -32601);
    editor.notify("textDocument/didChange", json!({ "textDocument": 7 }));
    let unopened = json!({ "uri": editor.uri("unopened.vfg"), "version": 1 });
    editor.notify(
        "textDocument/didChange",
        json!({ "textDocument": unopened, "contentChanges": [{ "text": "x" }] }),
    );
    editor.send_body(r#"{"jsonrpc": "2.0", "id": 999999, "result": null}"#);
    assert_works(&mut editor);
}

#[test]
fn half_a_surrogate_pair_does_not_lose_an_edit() {
    let mut editor = Editor::new();
    editor.open("g.vfg", "type s.");
    let change = json!({ "textDocument": { "uri": editor.uri("g.vfg"), "version": 0 }, "contentChanges": [{ "text": "word \"HALF\": @t." }] });
    let message = json!({ "jsonrpc": "2.0", "method": "textDocument/didChange", "params": change });
    editor.send_body(&message.to_string().replace("HALF", "\\ud83d"));
    assert_eq!(editor.expect("g.vfg", &["unknown-template"])[0]["range"]["start"]["character"], 11);
}

#[test]
fn long_requests_can_be_cancelled_and_hold_up_no_others() {
    let mut editor = with_endless_test(Setup::default());
    let params = json!({ "textDocument": editor.document("slow.vfg"), "run": true });
    let requests: Vec<u64> = (0..20).map(|_| editor.ask("vorfeld/tests", params.clone())).collect();
    assert!(editor.at("hover", "slow.vfg", "sign").is_object());
    for id in requests {
        assert!(!editor.has_answered(id));
        editor.notify("$/cancelRequest", json!({ "id": id }));
        assert_eq!(editor.answer(id).unwrap_err()["code"], CANCELLED);
    }
    editor.close("slow.vfg");
    assert_works(&mut editor);
}

#[test]
fn an_edit_overtakes_a_preview() {
    let mut editor = with_endless_test(Setup::default());
    let id =
        editor.ask("vorfeld/preview", editor.params("slow.vfg", editor.position("slow.vfg", "test \"a")));
    editor.replace("slow.vfg", "stop", "halt");
    assert_eq!(editor.answer(id).unwrap_err()["code"], CONTENT_MODIFIED);
}

/// Only a debug build can be made to panic.
#[cfg(debug_assertions)]
mod panics {
    use super::*;
    use crate::editor::INTERNAL_ERROR;

    fn provoked(panic: &'static str) -> Editor {
        let mut editor = Editor::with(Setup { panic, ..Setup::default() });
        editor.open("g.vfg", &format!("{GRAMMAR} test % boom\n \"a\". test *\"a a\"."));
        editor
    }

    fn is_internal(error: &Value) -> bool {
        error["message"].as_str().is_some_and(|message| message.contains("internal error (provoked"))
    }

    #[test]
    fn one_in_a_request_is_its_error() {
        let mut editor = provoked("request:boom");
        let params = editor.params("g.vfg", editor.position("g.vfg", "s."));
        let error = editor.try_request("textDocument/hover", params).unwrap_err();
        assert!(error["code"] == INTERNAL_ERROR && is_internal(&error), "{error}");
        assert_works(&mut editor);
    }

    #[test]
    fn one_in_the_checker_is_shown_until_the_text_changes() {
        let mut editor = provoked("check:boom");
        editor.diagnostics_when("g.vfg", |found| is_internal(&found[0]));
        assert_works(&mut editor);
        editor.replace("g.vfg", "boom", "");
        editor.expect("g.vfg", &[]);
    }

    #[test]
    fn one_in_a_test_fails_that_test_alone() {
        let mut editor = provoked("test:boom");
        assert!(is_internal(&editor.expect("g.vfg", &["test-failed"])[0]));
        let marks: String = editor.hints("g.vfg").iter().filter_map(|hint| hint.chars().next()).collect();
        assert_eq!(marks, "✓✗✓");
    }
}
