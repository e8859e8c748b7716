//! Carries messages between standard input and output and the service.
//!
//! The library has a loop for this, but that one ends at the first malformed message, stops answering after
//! a panic, lets four slow requests hold up all others, and cannot tell an orderly exit from another.

use std::cell::RefCell;
use std::io;
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::rc::Rc;
use std::thread;

use futures_util::future::{pending, poll_fn};
use futures_util::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::{Value, json};
use tokio::sync::mpsc;
use tokio::task::spawn_local;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp_server::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use super::uri::RawUris;
use super::{capabilities, framing, parent};
use crate::panics;

/// Messages that have been read but not yet taken up.
const READ_AHEAD: usize = 64;

/// Serves until `exit`, the end of the input or the end of the editor's process.
/// It must run in a [`tokio::task::LocalSet`].
pub(crate) async fn run(mut service: LspService<impl LanguageServer>, socket: ClientSocket) -> ExitCode {
    let (output, writer) = Output::start();
    let (mut to_client, mut from_client) = socket.split();
    let forwarded = output.clone();
    spawn_local(async move {
        while let Some(request) = to_client.next().await {
            forwarded.send(request);
        }
    });
    let mut input = start_reading();
    let (mut is_initialized, mut is_shut_down) = (false, false);
    let mut editor_is_gone = pending().boxed_local();
    loop {
        let message = tokio::select! {
            message = input.recv() => message,
            () = &mut editor_is_gone => {
                // The writer may be stuck on a pipe that nobody reads, so it is not waited for.
                return if is_shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE };
            }
        };
        let Some(message) = message else { break };
        match output.understand(message) {
            Ok(Message::Request(request)) if request.method() == "exit" => break,
            // The library would drop it, as if it were a notification.
            Ok(Message::Request(request)) if request.method().starts_with("$/") && request.id().is_some() => {
                output.send(Response::from_error(
                    request.id().cloned().unwrap_or_default(),
                    Error::method_not_found(),
                ));
            }
            Ok(Message::Request(request)) => {
                if request.method() == "initialize" && !is_initialized {
                    is_initialized = true;
                    let id =
                        request.params().and_then(|params| params["processId"].as_u64()?.try_into().ok());
                    editor_is_gone = id.map_or(editor_is_gone, |id| parent::gone(id).boxed_local());
                }
                is_shut_down |= is_initialized && request.method() == "shutdown";
                if poll_fn(|context| service.poll_ready(context)).await.is_ok() {
                    dispatch(&mut service, request, &output);
                }
            }
            Ok(Message::Response(response)) => drop(from_client.send(response).await),
            Err(refusal) => output.send(refusal),
        }
    }
    output.close();
    drop(writer.join());
    if is_shut_down {
        return ExitCode::SUCCESS;
    }
    drop(io::Write::write_all(&mut io::stderr(), b"vorfeld: the editor left without a shutdown request\n"));
    ExitCode::FAILURE
}

/// A handler runs up to its first `await` before the next message is looked at, so edits keep their order,
/// and a request sees the text as it was when the request came.
fn dispatch(service: &mut LspService<impl LanguageServer>, request: Request, output: &Output) {
    let (id, output) = (request.id().cloned(), output.clone());
    let is_initialize = request.method() == "initialize";
    let handled = AssertUnwindSafe(service.call(request)).catch_unwind();
    let mut answered = Box::pin(async move {
        match (handled.await, id) {
            (Ok(Ok(Some(response))), _) if is_initialize => {
                let mut response = json!(response);
                capabilities::complete(&mut response);
                output.send(response);
            }
            (Ok(Ok(Some(response))), _) => output.send(response),
            (Err(panic), Some(id)) => {
                output.send(refusal(id, ErrorCode::InternalError, panics::describe(&*panic)))
            }
            _ => {}
        }
    });
    if answered.as_mut().now_or_never().is_none() {
        spawn_local(answered);
    }
}

/// Rewrites the parameters that the protocol allows, or that editors send, but that the library would refuse.
fn make_readable(message: &mut Value) {
    let Some(fields) = message.as_object_mut() else { return };
    match fields.get("method").and_then(Value::as_str) {
        Some("shutdown") => drop(fields.remove("params")),
        Some("initialized") => drop(fields.insert("params".into(), json!({}))),
        Some("initialize") => {
            let Some(Value::Object(params)) = fields.get_mut("params") else { return };
            // The library fails on any value that is newer than itself. Under `experimental` it passes them on unread.
            let capabilities = params.remove("capabilities");
            params.retain(|key, _| !matches!(&**key, "trace" | "clientInfo" | "locale"));
            params.insert("capabilities".into(), json!({ "experimental": capabilities }));
        }
        _ => {}
    }
}

enum Message {
    Request(Request),
    Response(Response),
}

fn refusal(id: Id, code: ErrorCode, message: String) -> Response {
    Response::from_error(id, Error { code, message: message.into(), data: None })
}

fn start_reading() -> mpsc::Receiver<Result<Value, String>> {
    let (sender, receiver) = mpsc::channel(READ_AHEAD);
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while framing::read(&mut input).is_some_and(|message| sender.blocking_send(message).is_ok()) {}
    });
    receiver
}

/// Sending never waits, so an editor that is slow to read cannot stop the server from reading.
#[derive(Clone)]
struct Output {
    /// None ends the writer.
    bodies: std::sync::mpsc::Sender<Option<String>>,
    raw_uris: Rc<RefCell<RawUris>>,
}

impl Output {
    fn start() -> (Output, thread::JoinHandle<io::Result<()>>) {
        let (bodies, queued) = std::sync::mpsc::channel::<Option<String>>();
        let writer = thread::spawn(move || {
            queued
                .iter()
                .map_while(|body| body)
                .try_for_each(|body| framing::write(&mut io::stdout().lock(), &body))
        });
        (Output { bodies, raw_uris: Rc::default() }, writer)
    }

    fn send(&self, message: impl Serialize) {
        if let Ok(body) = self.raw_uris.borrow().write(message) {
            drop(self.bodies.send(Some(body)));
        }
    }

    fn close(&self) {
        drop(self.bodies.send(None));
    }

    /// The error is the response to send for a malformed message.
    fn understand(&self, message: Result<Value, String>) -> Result<Message, Response> {
        let mut json = message.map_err(|error| refusal(Id::Null, ErrorCode::ParseError, error))?;
        self.raw_uris.borrow_mut().escape(&mut json);
        make_readable(&mut json);
        let id = json.get("id").and_then(|id| serde_json::from_value(id.clone()).ok()).unwrap_or(Id::Null);
        let message = if json.get("result").or(json.get("error")).is_some() {
            serde_json::from_value(json).map(Message::Response)
        } else {
            serde_json::from_value(json).map(Message::Request)
        };
        message.map_err(|error| {
            refusal(id, ErrorCode::InvalidRequest, format!("A message is not one of JSON-RPC 2.0: {error}."))
        })
    }
}
