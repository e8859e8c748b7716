//! Random edits and requests. `VORFELD_LONG=1` makes more of them.

use std::process::Command;

use fastrand::Rng;
use serde_json::{Value, json};

use crate::editor::{Editor, Setup, items, line_starts, offset, position, sample};

const FILE: &str = "g.vfg";

const SCRAPS: [&str; 36] = [
    "", " ", "\n", "\r\n", "\r", "\t", "😀", "é", "e\u{301}", "\u{2028}", "\u{c}", "\u{a0}", "“", "\"", "'",
    "%", ".", ",", ":", "[", "]", "(", ")", "<", ">", "@", "^", "|", "~", "X", "_", " where ", "sem",
    "\nword ", "\ntest ", "\\",
];

fn is_long() -> bool {
    std::env::var_os("VORFELD_LONG").is_some()
}

/// A damaged grammar may loop.
fn editor() -> Editor {
    Editor::with(Setup { options: json!({ "limits": { "edges": 5000 } }), ..Setup::default() })
}

/// Now and then it lies past the end of its line or of the text, or inside a character.
fn random_edit(rng: &mut Rng, text: &str) -> (Value, &'static str) {
    let line = rng.usize(..line_starts(text).len() + 2);
    let character = if rng.u8(..10) == 0 { rng.usize(..1 << 31) } else { rng.usize(..60) };
    let end = match rng.u8(..10) {
        0 => json!({ "line": line + 1, "character": rng.usize(..10) }),
        _ => json!({ "line": line, "character": character + rng.usize(..4) }),
    };
    (json!({ "start": { "line": line, "character": character }, "end": end }), rng.choice(SCRAPS).unwrap())
}

fn restore(editor: &mut Editor, text: &str) {
    let old = editor.text(FILE);
    let all = json!({ "start": position(old, 0), "end": position(old, old.len()) });
    editor.change(FILE, &[(all, text)]);
}

/// Each as its code, severity, offset and first line.
type Findings = Vec<(String, u64, usize, String)>;

fn first_line(message: &Value) -> String {
    message.as_str().unwrap().lines().next().unwrap().into()
}

fn of_server(editor: &mut Editor) -> Findings {
    let published = editor.diagnostics_when(FILE, |_| true);
    let finding = |found: &Value| {
        let start = offset(editor.text(FILE), &found["range"]["start"]);
        (
            found["code"].as_str().unwrap().into(),
            found["severity"].as_u64().unwrap(),
            start,
            first_line(&found["message"]),
        )
    };
    let mut findings: Findings =
        items(&published).filter(|found| found["code"] != "test-failed").map(finding).collect();
    findings.sort();
    findings
}

fn of_command_line(editor: &Editor) -> Findings {
    let text = editor.text(FILE);
    editor.write(FILE, text);
    let mut check = Command::new(env!("CARGO_BIN_EXE_vorfeld"));
    let output = check.args(["check", "--json", FILE]).current_dir(&editor.folder).output().unwrap();
    let finding = |line: &str| {
        let found: Value = serde_json::from_str(line).unwrap();
        let [line, column] = ["line", "column"].map(|field| found[field].as_u64().unwrap() as usize - 1);
        let start = line_starts(text)[line];
        let start = start + text[start..].chars().take(column).map(char::len_utf8).sum::<usize>();
        let severity =
            ["error", "warning", "info", "hint"].iter().position(|name| found["severity"] == *name).unwrap();
        (found["code"].as_str().unwrap().into(), severity as u64 + 1, start, first_line(&found["message"]))
    };
    let mut findings: Findings = String::from_utf8(output.stdout).unwrap().lines().map(finding).collect();
    findings.sort();
    findings
}

#[test]
fn random_edits_leave_text_and_diagnostics_as_a_fresh_check_has_them() {
    let samples = ["wrapping.vfg", "attachment.vfg", "passive.vfg"].map(sample);
    let (mut editor, mut rng) = (editor(), Rng::with_seed(8));
    editor.open(FILE, &samples[0]);
    let (mut edits, mut codes) = (0, std::collections::BTreeSet::new());
    while edits < if is_long() { 200_000 } else { 10_000 } {
        // Light damage leaves the later checks something to find; bursts test the order of edits.
        let count = if rng.u8(..4) == 0 { rng.usize(..1000) } else { rng.usize(1..4) };
        for _ in 0..count {
            let changes: Vec<_> =
                (0..rng.usize(1..3)).map(|_| random_edit(&mut rng, editor.text(FILE))).collect();
            editor.change(FILE, &changes);
        }
        edits += count;
        if cfg!(debug_assertions) {
            assert_eq!(editor.request("vorfeld/debug/text", editor.document(FILE)), editor.text(FILE));
        }
        let found = of_server(&mut editor);
        assert_eq!(found, of_command_line(&editor), "after {edits} edits:\n{}", editor.text(FILE));
        codes.extend(found.into_iter().map(|(code, ..)| code));
        if count > 3 {
            restore(&mut editor, rng.choice(&samples).unwrap());
        }
    }
    assert!(codes.len() >= 5, "the edits have only led to {codes:?}");
}

const AT_A_POSITION: [&str; 11] = [
    "textDocument/hover",
    "textDocument/completion",
    "textDocument/signatureHelp",
    "textDocument/definition",
    "textDocument/references",
    "textDocument/documentHighlight",
    "textDocument/prepareRename",
    "textDocument/rename",
    "textDocument/codeAction",
    "textDocument/semanticTokens/range",
    "vorfeld/preview",
];

const ON_A_FILE: [&str; 7] = [
    "textDocument/inlayHint",
    "textDocument/codeLens",
    "textDocument/documentSymbol",
    "textDocument/foldingRange",
    "textDocument/formatting",
    "textDocument/semanticTokens/full",
    "vorfeld/tests",
];

/// Each kind of declaration and of description, in little text.
const EVERYTHING: &str = r#"import "core.vfg".
type é [on: bool] = u | v.
head cat. order np < [cat: vp].
start S [cat: vp] where S.form = fin, count({S}, v, 0).
% allow arity
relation r(<_> ++ T) where r(T).
template t(X) = @np(_, X).
marker m "": [subcat: <A>, phon: self ~ A \ ""].
word "a", "😀 b": @verb(fin, <>, 'f'(x)).
rule q: é [on: +] -> ^u, "c".
test "A." as _ parses 1 => f(x).
constraint é [on: +] => [sem: /\X: F(X, !u)].
principle p: é -> ^_, ...Ds.
letters l = "a". spelling z = "~{l1}" -> "{z(l1)}~".
inflection i weight 0.5: u => v spelled z [on: -].
stem "e": u except i "f".
test *"a d". test generate f(x) => "a".
"#;

fn ask_everything(editor: &mut Editor, methods: &[&str], position: &Value) {
    let ids: Vec<u64> =
        methods.iter().map(|method| editor.ask(method, editor.params(FILE, position.clone()))).collect();
    for (id, method) in ids.into_iter().zip(methods) {
        match editor.answer(id) {
            Ok(answer) => assert_ranges_run_forwards(&answer),
            Err(error) => {
                let is_refused_rename = method.ends_with("ename") && error["code"] == -32803;
                assert!(is_refused_rename, "{method} at {position}: {error}\n{}", editor.text(FILE));
            }
        }
    }
}

fn assert_ranges_run_forwards(json: &Value) {
    let point = |end: &str| ["line", "character"].map(|field| json[end][field].as_u64());
    match json {
        Value::Array(items) => items.iter().for_each(assert_ranges_run_forwards),
        Value::Object(fields) if fields.contains_key("start") => {
            assert!(point("start") <= point("end"), "{json}")
        }
        Value::Object(fields) => fields.values().for_each(assert_ranges_run_forwards),
        _ => {}
    }
}

#[test]
fn every_request_is_answered_at_every_position_of_damaged_text() {
    let mut texts = vec![EVERYTHING.into(), sample("domains/markers.vfg")];
    if is_long() {
        let samples =
            ["wrapping", "attachment", "fields", "v2", "domains/dutch", "domains/german", "relatives"];
        texts.extend(samples.map(|name| sample(&format!("{name}.vfg"))));
        texts.extend(vec![EVERYTHING.to_owned(); 30]);
    }
    let (mut editor, mut rng) = (editor(), Rng::with_seed(5));
    editor.write("core.vfg", sample("domains/core.vfg"));
    editor.open(FILE, "");
    for text in texts {
        restore(&mut editor, &text);
        for _ in 0..text.lines().count() / 3 {
            editor.change(FILE, &[random_edit(&mut rng, editor.text(FILE))]);
        }
        let text = editor.text(FILE).to_owned();
        let beyond = json!({ "line": 1 << 30, "character": 1 << 30 });
        ask_everything(&mut editor, &ON_A_FILE, &beyond);
        for position in text.char_indices().map(|(at, _)| position(&text, at)).chain([beyond]) {
            ask_everything(&mut editor, &AT_A_POSITION, &position);
        }
    }
}

#[test]
fn every_request_is_answered_after_each_typed_character() {
    let mut editor = editor();
    editor.write("core.vfg", sample("domains/core.vfg"));
    editor.open(FILE, "");
    for (at, typed) in EVERYTHING.char_indices() {
        let cursor = position(EVERYTHING, at);
        editor.change(FILE, &[(json!({ "start": cursor, "end": cursor }), &typed.to_string())]);
        let methods: Vec<&str> = AT_A_POSITION.into_iter().chain(ON_A_FILE.into_iter().skip(1)).collect();
        ask_everything(&mut editor, &methods, &position(EVERYTHING, at + typed.len_utf8()));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_does_not_grow_over_a_long_run() {
    let options = json!({ "limits": { "edges": 5000 } });
    let mut editor = Editor::with(Setup { options, frees_at_once: true, ..Setup::default() });
    let (text, mut serial) = (sample("wrapping.vfg"), 0_usize);
    // Every round brings a new word, and every tenth a new file.
    let mut work = |rounds: usize| {
        for _ in 0..rounds {
            serial += 1;
            let name = format!("g{}.vfg", serial / 10);
            if serial % 10 == 0 || serial == 1 {
                editor.close(&format!("g{}.vfg", (serial / 10).saturating_sub(1)));
                editor.open(&name, &format!("word \"new\": @np(x).\n{text}"));
            }
            editor.replace(&name, "word \"new", &format!("word \"new{serial}"));
            editor.at("hover", &name, "\"new");
            editor.hints(&name);
            editor.heard.clear();
        }
        editor.resident_memory()
    };
    let rounds = if is_long() { 1500 } else { 40 };
    let sizes: Vec<_> = (0..6).map(|_| work(rounds)).collect();
    // A leak shows in every stretch of the run. A thread that the pool starts takes memory too, but only once.
    let least_growth = sizes.windows(2).map(|pair| pair[1].saturating_sub(pair[0])).min();
    // One state of this grammar takes over 100 kB.
    assert!(least_growth < Some(1000), "{sizes:?} kB, after each {rounds} rounds");
}
