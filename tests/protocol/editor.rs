//! A small editor: it starts the server on a folder of its own, and remembers what the server has said.

use std::collections::HashMap;
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;

/// Only a test that is about to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

pub const CONTENT_MODIFIED: i64 = -32801;
pub const CANCELLED: i64 = -32800;
#[cfg(debug_assertions)]
pub const INTERNAL_ERROR: i64 = -32603;

pub fn sample(name: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars").join(name)).unwrap()
}

pub struct Editor {
    process: Child,
    messages: Receiver<Value>,
    requests: u64,
    responses: HashMap<u64, Value>,
    /// The last that was published, by URI.
    published: HashMap<String, Value>,
    /// By name, with their versions.
    buffers: HashMap<String, (String, u64)>,
    /// All other messages, in the order in which they came.
    pub heard: Vec<Value>,
    /// The result of `initialize`.
    pub server: Value,
    pub folder: PathBuf,
    _temporary: TempDir,
}

pub struct Setup {
    /// Whether the allocator gives freed memory back at once. Otherwise it keeps a few megabytes for each thread.
    pub frees_at_once: bool,
    pub capabilities: Value,
    pub options: Value,
    /// The value of `VORFELD_PANIC`.
    pub panic: &'static str,
    /// The value of `VORFELD_STALL`.
    pub stall: &'static str,
    pub has_workspace: bool,
    pub process_id: Option<u32>,
}

impl Default for Setup {
    fn default() -> Self {
        let refresh = json!({ "refreshSupport": true });
        let capabilities = json!({
            "workspace": {
                "inlayHint": refresh, "codeLens": refresh, "didChangeWatchedFiles": { "dynamicRegistration": true },
                "applyEdit": true,
            },
            "textDocument": {
                "completion": { "completionItem": { "snippetSupport": true } },
                "hover": { "contentFormat": ["markdown", "plaintext"] },
                "signatureHelp": { "signatureInformation": { "parameterInformation": { "labelOffsetSupport": true } } },
                "codeAction": { "codeActionLiteralSupport": { "codeActionKind": { "valueSet": ["quickfix"] } } },
                "rename": { "prepareSupport": true },
                "documentSymbol": { "hierarchicalDocumentSymbolSupport": true },
            },
            "window": { "workDoneProgress": true },
            "experimental": { "vorfeldPreview": true },
        });
        Setup {
            frees_at_once: false,
            capabilities,
            options: Value::Null,
            panic: "",
            stall: "",
            has_workspace: true,
            process_id: None,
        }
    }
}

impl Editor {
    pub fn new() -> Editor {
        Editor::with(Setup::default())
    }

    pub fn with(setup: Setup) -> Editor {
        let temporary = TempDir::new().unwrap();
        let folder = temporary.path().join("Zoë's grammars");
        fs::create_dir(&folder).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_vorfeld"));
        command.args(["lsp", "--stdio"]).env("VORFELD_PANIC", setup.panic).env("RUST_BACKTRACE", "0");
        command.env("VORFELD_STALL", setup.stall);
        if setup.frees_at_once {
            command.env("MIMALLOC_PURGE_DELAY", "0").env("MIMALLOC_ALLOW_THP", "0");
        }
        let mut process =
            command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
        let (sender, messages) = channel();
        let mut output = BufReader::new(process.stdout.take().unwrap());
        std::thread::spawn(
            move || while read(&mut output).is_some_and(|message| sender.send(message).is_ok()) {},
        );
        let mut editor = Editor {
            process,
            messages,
            requests: 0,
            responses: HashMap::new(),
            published: HashMap::new(),
            buffers: HashMap::new(),
            heard: Vec::new(),
            server: Value::Null,
            folder,
            _temporary: temporary,
        };
        let root = setup.has_workspace.then(|| editor.uri(""));
        let params = json!({
            "processId": setup.process_id, "rootUri": root,
            "capabilities": setup.capabilities, "initializationOptions": setup.options,
        });
        editor.server = editor.request("initialize", params);
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn with_capabilities(capabilities: Value) -> Editor {
        Editor::with(Setup { capabilities, ..Setup::default() })
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            return name.into();
        }
        let path = self.folder.join(name).to_str().unwrap().replace('\\', "/");
        let escape = |byte: u8| match byte {
            b'/' | b'.' | b'-' | b'_' | b':' | b'~' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => {
                char::from(byte).into()
            }
            _ => format!("%{byte:02X}"),
        };
        format!("file:///{}", path.trim_start_matches('/').bytes().map(escape).collect::<String>())
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.folder.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn text(&self, name: &str) -> &str {
        &self.buffers[name].0
    }

    pub fn document(&self, name: &str) -> Value {
        json!({ "uri": self.uri(name) })
    }

    /// The position at which `mark` first starts.
    pub fn position(&self, name: &str, mark: &str) -> Value {
        let text = self.text(name);
        position(text, text.find(mark).unwrap_or_else(|| panic!("{name} has no {mark}")))
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.into(), (text.into(), 0));
        let document = json!({ "uri": self.uri(name), "languageId": "vorfeld", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.notify("textDocument/didClose", json!({ "textDocument": self.document(name) }));
    }

    /// Sends the changes, each a range and a text, and makes them in the editor's own copy.
    pub fn change(&mut self, name: &str, changes: &[(Value, &str)]) {
        let uri = self.uri(name);
        let (text, version) = self.buffers.get_mut(name).unwrap();
        for (range, new) in changes {
            text.replace_range(offset(text, &range["start"])..offset(text, &range["end"]), new);
        }
        *version += 1;
        let changes: Vec<Value> =
            changes.iter().map(|(range, text)| json!({ "range": range, "text": text })).collect();
        let params =
            json!({ "textDocument": { "uri": uri, "version": *version }, "contentChanges": changes });
        self.notify("textDocument/didChange", params);
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let (text, start) = (self.text(name), self.text(name).find(old).unwrap());
        let range = json!({ "start": position(text, start), "end": position(text, start + old.len()) });
        self.change(name, &[(range, new)]);
    }

    /// Applies a list of the protocol's text edits.
    pub fn apply(&mut self, name: &str, edits: &Value) {
        let mut edits: Vec<_> =
            items(edits).map(|edit| (edit["range"].clone(), edit["newText"].as_str().unwrap())).collect();
        edits.sort_by_key(|(range, _)| offset(self.text(name), &range["start"]));
        edits.reverse();
        self.change(name, &edits);
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.process.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// Gives the request's id, without waiting.
    pub fn ask(&mut self, method: &str, params: Value) -> u64 {
        self.requests += 1;
        self.send_body(
            &json!({ "jsonrpc": "2.0", "id": self.requests, "method": method, "params": params }).to_string(),
        );
        self.requests
    }

    pub fn has_answered(&self, id: u64) -> bool {
        self.responses.contains_key(&id)
    }

    /// The result, or the error.
    pub fn answer(&mut self, id: u64) -> Result<Value, Value> {
        let mut response = self.until("an answer", |editor| editor.responses.remove(&id));
        if response["error"].is_null() {
            Ok(response["result"].take())
        } else {
            Err(response["error"].take())
        }
    }

    pub fn try_request(&mut self, method: &str, params: Value) -> Result<Value, Value> {
        let id = self.ask(method, params);
        self.answer(id)
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.try_request(method, params).unwrap()
    }

    /// A `textDocument/` request about the place where `mark` starts.
    #[track_caller]
    pub fn at(&mut self, method: &str, name: &str, mark: &str) -> Value {
        self.request(&format!("textDocument/{method}"), self.params(name, self.position(name, mark)))
    }

    /// Parameters that suit every request about a position.
    pub fn params(&self, name: &str, position: Value) -> Value {
        json!({
            "textDocument": self.document(name),
            "position": position,
            "range": { "start": position, "end": position },
            "context": { "includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false },
            "options": { "tabSize": 2, "insertSpaces": true },
            "newName": "renamed",
            "format": "text",
        })
    }

    /// Waits for the file's tests, and gives the labels of all its inlay hints.
    pub fn hints(&mut self, name: &str) -> Vec<String> {
        self.request("vorfeld/tests", json!({ "textDocument": self.document(name), "run": true }));
        let range =
            json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 1 << 30, "character": 0 } });
        let hints = self.request(
            "textDocument/inlayHint",
            json!({ "textDocument": self.document(name), "range": range }),
        );
        strings(&hints, "label")
    }

    /// Waits for diagnostics that are `wanted` and, if the file is open, are those of its present version.
    pub fn diagnostics_when(&mut self, name: &str, wanted: impl Fn(&Value) -> bool) -> Value {
        let (uri, version) = (self.uri(name), json!(self.buffers.get(name).map(|(_, version)| version)));
        self.until(&format!("the diagnostics of {name}"), |editor| {
            let published = editor.published.get(&uri).filter(|published| published["version"] == version)?;
            Some(published["diagnostics"].clone()).filter(&wanted)
        })
    }

    /// Waits until the file's errors and warnings have exactly these codes, and gives them.
    pub fn expect(&mut self, name: &str, codes: &[&str]) -> Value {
        let grave = |all: &Value| {
            items(all).filter(|found| found["severity"].as_u64() <= Some(2)).cloned().collect::<Value>()
        };
        grave(&self.diagnostics_when(name, |all| strings(&grave(all), "code") == codes))
    }

    pub fn forget_diagnostics(&mut self) {
        self.published.clear();
    }

    pub fn has_heard(&self, method: &str) -> bool {
        self.heard.iter().any(|message| message["method"] == method)
    }

    /// Waits for a message with this method, and gives its parameters.
    pub fn hear(&mut self, method: &str) -> Value {
        self.until(method, |editor| {
            let index = editor.heard.iter().position(|message| message["method"] == method)?;
            Some(editor.heard.remove(index)["params"].take())
        })
    }

    pub fn until<T>(&mut self, what: &str, mut found: impl FnMut(&mut Editor) -> Option<T>) -> T {
        let deadline = Instant::now() + PATIENCE;
        loop {
            if let Some(found) = found(self) {
                return found;
            }
            match self.messages.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(message) => self.take_in(message),
                Err(error) => panic!("waiting for {what}: {error}; last published: {:#?}", self.published),
            }
        }
    }

    fn take_in(&mut self, mut message: Value) {
        match (message["method"].as_str(), message["id"].as_u64()) {
            (None, Some(id)) => drop(self.responses.insert(id, message)),
            (Some("textDocument/publishDiagnostics"), _) => {
                self.published
                    .insert(message["params"]["uri"].as_str().unwrap().into(), message["params"].take());
            }
            (method, id) => {
                if let Some(id) = id {
                    let result = (method == Some("workspace/applyEdit")).then(|| json!({ "applied": true }));
                    self.send_body(&json!({ "jsonrpc": "2.0", "id": id, "result": result }).to_string());
                }
                self.heard.push(message);
            }
        }
    }

    pub fn close_input(&mut self) {
        self.process.stdin.take();
    }

    pub fn exit_status(&mut self) -> ExitStatus {
        while self.messages.recv_timeout(PATIENCE).is_ok() {}
        let deadline = Instant::now() + PATIENCE;
        loop {
            match self.process.try_wait().unwrap() {
                Some(status) => return status,
                None => assert!(Instant::now() < deadline, "the server does not end"),
            }
            std::thread::sleep(Duration::from_millis(5));
        }
    }

    /// In kilobytes.
    #[cfg(target_os = "linux")]
    pub fn resident_memory(&self) -> u64 {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id())).unwrap();
        let line = status.lines().find(|line| line.starts_with("RssAnon:")).unwrap();
        line.split_whitespace().nth(1).unwrap().parse().unwrap()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        drop(self.process.kill());
        drop(self.process.wait());
    }
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    output.read_line(&mut header).ok()?;
    output.read_line(&mut header).ok()?;
    let length = header.trim().strip_prefix("Content-Length: ")?.parse().ok()?;
    serde_json::from_reader(output.take(length)).ok()
}

pub fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().into_iter().flatten()
}

/// One field of each item of a list.
pub fn strings(list: &Value, field: &str) -> Vec<String> {
    items(list).map(|item| item[field].as_str().unwrap_or_default().into()).collect()
}

/// The offsets at which the lines start.
pub fn line_starts(text: &str) -> Vec<usize> {
    let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
    [0].into_iter().chain(ends.map(|(at, _)| at + 1)).collect()
}

pub fn position(text: &str, offset: usize) -> Value {
    let starts = line_starts(text);
    let line = starts.iter().rposition(|&start| start <= offset).unwrap();
    json!({ "line": line, "character": text[starts[line]..offset].encode_utf16().count() })
}

/// Clamped as the protocol says.
pub fn offset(text: &str, position: &Value) -> usize {
    let [line, character] = ["line", "character"].map(|field| position[field].as_u64().unwrap() as usize);
    let Some(&start) = line_starts(text).get(line) else { return text.len() };
    let line = text[start..].split(['\n', '\r']).next().unwrap();
    let units: Vec<u16> = line.encode_utf16().take(character).collect();
    start + char::decode_utf16(units).flatten().map(char::len_utf8).sum::<usize>()
}
