//! Code actions, code lenses, and the commands that they run.

use std::sync::Arc;
use std::time::Duration;

use serde::Deserialize;
use serde_json::json;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;

use super::context::{Context, or_null};
use super::session::{Session, refusal};
use crate::answers::Edit;
use crate::features::checked::actions::{self, Action};
use crate::features::checked::lenses::{self, Lens};
use crate::protocol::capabilities::ClientSupport;
use crate::settings::Cancel;
use crate::workspace::Document;

const ACCEPT: &str = "vorfeld.accept";
const SHOW_RESULT: &str = "vorfeld.showResult";
/// Carries out a code action for an editor that takes only commands as actions.
const FIX: &str = "vorfeld.fix";
/// The editor runs this one itself.
const PREVIEW: &str = "vorfeld.preview";

pub(super) const OF_SERVER: [&str; 3] = [ACCEPT, SHOW_RESULT, FIX];

const RESULT_WAIT: Duration = Duration::from_secs(1);

/// A test, and the version of its file in which it was at that position.
#[derive(Deserialize)]
struct TestArguments(Uri, Position, #[serde(default)] Option<i32>);

/// The range that actions were asked for, the file's version at that time, and the title of the chosen one.
#[derive(Deserialize)]
struct FixArguments(Uri, Range, Option<i32>, String);

pub(super) fn code_actions(
    context: &Context<Document>,
    params: &CodeActionParams,
    support: &ClientSupport,
    cancel: &Cancel,
) -> CodeActionResponse {
    let CodeActionContext { diagnostics, only, .. } = &params.context;
    let kinds = [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY];
    let is_wanted = only.as_ref().is_none_or(|only| only.iter().any(|kind| kinds.contains(kind)));
    if !is_wanted || !(support.action_literals || support.applies_edits) {
        return Vec::new();
    }
    let convert = |action: Action| {
        if !support.action_literals {
            let arguments = vec![
                json!(params.text_document.uri),
                json!(params.range),
                json!(context.version()),
                json!(action.title),
            ];
            return CodeActionOrCommand::Command(Command::new(action.title, FIX.into(), Some(arguments)));
        }
        let is_mended = |shown: &&Diagnostic| {
            action.mends.is_some_and(|(code, span)| {
                shown.code == Some(NumberOrString::String(code.into())) && shown.range == context.range(span)
            })
        };
        CodeActionOrCommand::CodeAction(CodeAction {
            diagnostics: Some(diagnostics.iter().filter(is_mended).cloned().collect()),
            title: action.title,
            kind: Some(CodeActionKind::QUICKFIX),
            edit: Some(context.convert.edits(action.edits)),
            is_preferred: Some(action.preferred),
            ..Default::default()
        })
    };
    actions::actions(&context.document, context.span(params.range), cancel).into_iter().map(convert).collect()
}

pub(super) fn code_lenses(context: &Context<Document>, uri: &Uri, support: &ClientSupport) -> Vec<CodeLens> {
    let version = context.version();
    let convert = |(span, lens)| {
        let range = context.range(span);
        let mut arguments = vec![json!(uri), json!(range.start)];
        let (title, command) = match lens {
            Lens::Show if support.preview => ("Preview", PREVIEW),
            Lens::Show => ("Show result", SHOW_RESULT),
            Lens::Accept if !support.applies_edits => return None,
            Lens::Accept => {
                arguments.extend(version.map(|version| json!(version)));
                (actions::ACCEPT, ACCEPT)
            }
        };
        Some(CodeLens {
            range,
            command: Some(Command::new(title.into(), command.into(), Some(arguments))),
            data: None,
        })
    };
    lenses::lenses(&context.document).into_iter().filter_map(convert).collect()
}

pub(super) async fn execute(session: &Arc<Session>, params: ExecuteCommandParams) -> Result<()> {
    let arguments = serde_json::Value::from(params.arguments);
    let test = || {
        TestArguments::deserialize(&arguments)
            .map_err(|_| Error::invalid_params("The arguments must be a file's URI and a position."))
    };
    match &*params.command {
        ACCEPT => {
            let TestArguments(uri, position, version) = test()?;
            let edits = move |context: &Context<Document>, cancel: &Cancel| {
                actions::accept_at(&context.document, context.offset(position), cancel)
            };
            apply(session, &uri, version, edits).await
        }
        FIX => {
            let FixArguments(uri, range, version, title) = FixArguments::deserialize(&arguments)
                .map_err(|_| Error::invalid_params("The arguments must be those of a code action."))?;
            let edits = move |context: &Context<Document>, cancel: &Cancel| {
                let mut offered =
                    actions::actions(&context.document, context.span(range), cancel).into_iter();
                Ok(offered.find(|action| action.title == title).ok_or("This fix no longer applies.")?.edits)
            };
            apply(session, &uri, version, edits).await
        }
        SHOW_RESULT => {
            let TestArguments(uri, position, _) = test()?;
            show_result(session, &uri, position).await
        }
        other => Err(Error::invalid_params(format!("There is no command {other}."))),
    }
}

/// Has the editor make the edits, unless the file has changed since the `version` in which they were offered.
async fn apply(
    session: &Arc<Session>,
    uri: &Uri,
    version: Option<i32>,
    edits: impl FnOnce(&Context<Document>, &Cancel) -> std::result::Result<Vec<Edit>, String> + Send + 'static,
) -> Result<()> {
    if !session.support().applies_edits {
        return Err(refusal("This editor does not let the server change a file.".into()));
    }
    let work = session.compute(uri, move |context, cancel| {
        if version.is_some() && version != context.version() {
            return Err(
                "The file has changed since this was offered, so nothing was written. Please try again."
                    .into(),
            );
        }
        edits(context, cancel).map(|edits| context.convert.edits(edits))
    });
    let edit = session.for_unchanged_texts(work).await?.map_err(refusal)?;
    match session.client.apply_edit(edit).await? {
        ApplyWorkspaceEditResponse { applied: true, .. } => Ok(()),
        ApplyWorkspaceEditResponse { failure_reason, .. } => {
            let reason = failure_reason.map_or(".".into(), |reason| format!(": {reason}"));
            Err(refusal(format!("The editor has not made the change{reason}")))
        }
    }
}

async fn show_result(session: &Arc<Session>, uri: &Uri, position: Position) -> Result<()> {
    let result = async {
        let context = session.checked(uri).await?;
        session.wait_for_tests(&context.document, RESULT_WAIT).await;
        context.run(move |context| lenses::result(&context.document, context.offset(position))).await
    };
    let result = or_null(result.await)?;
    session
        .client
        .show_message(MessageType::INFO, result.as_deref().unwrap_or("There is no result yet."))
        .await;
    Ok(())
}
