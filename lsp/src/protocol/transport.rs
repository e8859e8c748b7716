//! Carries messages between standard input and output and the service.
//!
//! The library has a loop for this, but that one ends at the first malformed message, falls mute after a
//! panic, lets four slow requests hold up all others, and cannot tell an orderly exit from another.

use std::cell::RefCell;
use std::io;
use std::panic::AssertUnwindSafe;
use std::process::ExitCode;
use std::rc::Rc;
use std::thread;

use futures_util::future::poll_fn;
use futures_util::{FutureExt, SinkExt, StreamExt};
use serde::Serialize;
use serde_json::Value;
use tokio::sync::mpsc;
use tokio::task::spawn_local;
use tower_lsp_server::jsonrpc::{Error, ErrorCode, Id, Request, Response};
use tower_lsp_server::{ClientSocket, LanguageServer, LspService};
use tower_service::Service;

use super::framing;
use super::uri::Spellings;
use crate::fault;

/// Messages that have been read but not yet taken up.
const READ_AHEAD: usize = 64;

/// Serves until `exit` or the end of the input. It must run in a [`tokio::task::LocalSet`].
pub(super) async fn run(mut service: LspService<impl LanguageServer>, socket: ClientSocket) -> ExitCode {
    let (output, writer) = Output::start();
    let (mut to_client, mut from_client) = socket.split();
    let forwarded = output.clone();
    spawn_local(async move {
        while let Some(request) = to_client.next().await {
            forwarded.send(request);
        }
    });
    let mut input = start_reading();
    let mut is_shut_down = false;
    while let Some(message) = input.recv().await {
        match output.understand(message) {
            Ok(Message::Request(request)) if request.method() == "exit" => break,
            Ok(Message::Request(request)) => {
                is_shut_down |= request.method() == "shutdown";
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
/// and a request sees the text of its own moment.
fn dispatch(service: &mut LspService<impl LanguageServer>, request: Request, output: &Output) {
    let (id, output) = (request.id().cloned(), output.clone());
    let handled = AssertUnwindSafe(service.call(request)).catch_unwind();
    let mut answered = Box::pin(async move {
        match (handled.await, id) {
            (Ok(Ok(Some(response))), _) => output.send(response),
            (Err(panic), Some(id)) => {
                output.send(refusal(id, ErrorCode::InternalError, fault::describe(&*panic)))
            }
            _ => {}
        }
    });
    if answered.as_mut().now_or_never().is_none() {
        spawn_local(answered);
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
    spellings: Rc<RefCell<Spellings>>,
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
        (Output { bodies, spellings: Rc::default() }, writer)
    }

    fn send(&self, message: impl Serialize) {
        if let Ok(body) = self.spellings.borrow().write(message) {
            drop(self.bodies.send(Some(body)));
        }
    }

    fn close(&self) {
        drop(self.bodies.send(None));
    }

    /// The error is the answer to a message that makes no sense.
    fn understand(&self, message: Result<Value, String>) -> Result<Message, Response> {
        let mut json = message.map_err(|error| refusal(Id::Null, ErrorCode::ParseError, error))?;
        self.spellings.borrow_mut().escape(&mut json);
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
