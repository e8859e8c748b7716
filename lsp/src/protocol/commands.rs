//! Code actions, code lenses, and the commands that lenses run.

use std::time::Duration;

use serde_json::json;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;

use super::session::{Context, Session, refusal};
use crate::features::actions::{self, Action};
use crate::features::lenses::{self, Lens};

const ACCEPT: &str = "vorfeld.accept";
const SHOW_RESULT: &str = "vorfeld.showResult";
/// The editor runs this one itself.
const PREVIEW: &str = "vorfeld.preview";

pub(super) const OF_SERVER: [&str; 2] = [ACCEPT, SHOW_RESULT];

const RESULT_PATIENCE: Duration = Duration::from_secs(1);

pub(super) fn code_actions(context: &Context, params: &CodeActionParams) -> CodeActionResponse {
    let CodeActionContext { diagnostics, only, .. } = &params.context;
    let kinds = [CodeActionKind::QUICKFIX, CodeActionKind::EMPTY];
    if only.as_ref().is_some_and(|only| !only.iter().any(|kind| kinds.contains(kind))) {
        return Vec::new();
    }
    let convert = |action: Action| {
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
    let found = actions::actions(&context.document, context.span(params.range), &context.cancel);
    found.into_iter().map(convert).collect()
}

pub(super) fn code_lenses(context: &Context, uri: &Uri, has_preview: bool) -> Vec<CodeLens> {
    let convert = |(span, lens)| {
        let (title, command) = match lens {
            Lens::Show if has_preview => ("Preview", PREVIEW),
            Lens::Show => ("Show result", SHOW_RESULT),
            Lens::Accept => (actions::ACCEPT, ACCEPT),
        };
        let range = context.range(span);
        let command = Command::new(title.into(), command.into(), Some(vec![json!(uri), json!(range.start)]));
        CodeLens { range, command: Some(command), data: None }
    };
    lenses::lenses(&context.document).into_iter().map(convert).collect()
}

pub(super) async fn execute(session: &Session, params: ExecuteCommandParams) -> Result<()> {
    let (uri, position) = serde_json::from_value(params.arguments.into())
        .map_err(|_| Error::invalid_params("The arguments must be a file's URI and a position."))?;
    match &*params.command {
        ACCEPT => accept(session, &uri, position).await,
        SHOW_RESULT => show_result(session, &uri, position).await,
        other => Err(Error::invalid_params(format!("There is no command {other}."))),
    }
}

async fn accept(session: &Session, uri: &Uri, position: Position) -> Result<()> {
    let work = session.compute(uri, move |context| {
        let edits = actions::accept_at(&context.document, context.offset(position), &context.cancel);
        edits.map(|edits| context.convert.edits(edits))
    });
    let edit = session.unless_edited(work).await?.map_err(refusal)?;
    match session.client.apply_edit(edit).await?.applied {
        true => Ok(()),
        false => Err(refusal("The editor has not written the result into the test.".into())),
    }
}

async fn show_result(session: &Session, uri: &Uri, position: Position) -> Result<()> {
    let work = move |context: &Context| lenses::result(&context.document, context.offset(position));
    let result = session.answer_after(uri, |_| Some(RESULT_PATIENCE), work).await?;
    let message = result.as_deref().unwrap_or("There is no result yet.");
    session.client.show_message(MessageType::INFO, message).await;
    Ok(())
}
