//! The standard requests and notifications. Each changes the inputs, or hands a feature its question.
//!
//! A notification changes the inputs before its first `await`, and never waits for an answer from the editor.

use std::sync::Arc;
use std::time::Duration;

use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::Result;
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, LanguageServer};
use vorfeld_syntax::Span;

use super::analyst::Analyst;
use super::capabilities::{self, Abilities};
use super::convert::{self, Converter};
use super::positions::Walker;
use super::publisher::Publisher;
use super::session::{Context, Session, in_pool, internal, refusal};
use super::{commands, uri};

use crate::features::{
    completion, folding, formatting, highlighting, hints, hover, navigation, outline, rename, signature_help,
};
use crate::settings::Settings;
use crate::workspace::{Buffer, importable};

/// How long after a check inlay hints wait for tests. Meanwhile editors show the old ones, so nothing flickers.
const HINT_PATIENCE: Duration = Duration::from_secs(1);
/// For the hover on a test: too short to be felt, but enough for a test that is just finishing.
const HOVER_PATIENCE: Duration = Duration::from_millis(100);

pub(super) struct Server {
    pub(super) session: Arc<Session>,
}

impl Server {
    pub(super) fn new(client: Client, analyst: Analyst) -> Server {
        Server { session: Arc::new(Session::new(client, analyst)) }
    }

    fn configure(&self, json: &Value) {
        let (settings, complaints) = Settings::read(json);
        if settings != self.session.inputs().settings {
            self.session.change(|inputs| inputs.settings = settings);
        }
        for complaint in complaints {
            let client = self.session.client.clone();
            tokio::spawn(async move { client.show_message(MessageType::WARNING, complaint).await });
        }
    }

    async fn at<T: Send + 'static>(
        &self,
        TextDocumentPositionParams { text_document, position }: TextDocumentPositionParams,
        work: impl FnOnce(&Context, u32) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        self.session.answer(&text_document.uri, move |context| work(context, context.offset(position))).await
    }

    async fn colours(&self, uri: &Uri, range: Option<Range>) -> Result<Option<SemanticTokens>> {
        let work = move |context: &Context| {
            let within = range.map_or(Span::new(0, u32::MAX), |range| context.span(range));
            let colours = highlighting::colours(&context.document, within)?;
            Some(convert::semantic_tokens(context.document.file(), &colours))
        };
        self.session.answer(uri, work).await
    }
}

impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        self.session.abilities.get_or_init(|| Abilities::of(&params.capabilities));
        #[expect(deprecated, reason = "some editors send nothing else")]
        let root = params.root_uri;
        let mut folders: Vec<Uri> =
            params.workspace_folders.into_iter().flatten().map(|folder| folder.uri).collect();
        folders.extend(root.filter(|_| folders.is_empty()));
        self.session
            .change(|inputs| inputs.folders = folders.iter().map(|uri| uri::to_path(uri, None)).collect());
        self.configure(&params.initialization_options.unwrap_or_default());
        tokio::spawn(Publisher::new(self.session.clone()).run());
        Ok(InitializeResult {
            capabilities: capabilities::of_server(),
            server_info: Some(ServerInfo {
                name: "vorfeld".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
            ..Default::default()
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        if self.session.abilities().watches_files {
            let (client, method) = (self.session.client.clone(), "workspace/didChangeWatchedFiles");
            let register_options = Some(json!({ "watchers": [{ "globPattern": "**/*.vfg" }] }));
            let registration = Registration { id: method.into(), method: method.into(), register_options };
            tokio::spawn(async move { client.register_capability(vec![registration]).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        Ok(())
    }

    async fn did_open(&self, DidOpenTextDocumentParams { text_document: opened }: DidOpenTextDocumentParams) {
        let path = self.session.path(&opened.uri);
        self.session.change(|inputs| {
            let mut buffer = Buffer::new(opened.uri.as_str().into(), opened.version, &opened.text);
            buffer.revision = inputs.revision;
            inputs.buffers.insert(path, Arc::new(buffer));
            inputs.disk_revision += 1;
        });
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let path = self.session.path(&params.text_document.uri);
        self.session.change(|inputs| {
            let Some(buffer) = inputs.buffers.get_mut(&path).map(Arc::make_mut) else { return };
            (buffer.version, buffer.revision) = (params.text_document.version, inputs.revision);
            for TextDocumentContentChangeEvent { range, text, .. } in params.content_changes {
                let point = |position: Position| (position.line, position.character);
                buffer.edit(range.map(|range| (point(range.start), point(range.end))), &text);
            }
        });
        self.session.edits.send_replace(());
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        let path = self.session.path(&params.text_document.uri);
        self.session.change(|inputs| {
            if let Some(buffer) = inputs.buffers.get_mut(&path) {
                Arc::make_mut(buffer).revision = inputs.revision;
            }
            inputs.disk_revision += 1;
        });
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let path = self.session.path(&params.text_document.uri);
        self.session.change(|inputs| {
            inputs.buffers.remove(&path);
            inputs.disk_revision += 1;
        });
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.session.change(|inputs| inputs.disk_revision += 1);
    }

    async fn did_change_workspace_folders(
        &self,
        DidChangeWorkspaceFoldersParams { event }: DidChangeWorkspaceFoldersParams,
    ) {
        let path = |folder: &WorkspaceFolder| uri::to_path(&folder.uri, None);
        self.session.change(|inputs| {
            inputs.folders.retain(|folder| event.removed.iter().all(|removed| path(removed) != *folder));
            inputs.folders.extend(event.added.iter().map(path));
            inputs.disk_revision += 1;
        });
    }

    async fn did_change_configuration(&self, params: DidChangeConfigurationParams) {
        // Some editors send empty settings at the start, which must not undo the initialization options.
        if let Some(settings) = params.settings.get("vorfeld") {
            self.configure(settings);
        }
    }

    async fn hover(&self, params: HoverParams) -> Result<Option<Hover>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let patience = |context: &Context| {
            let offset = context.offset(position);
            context.document.tests().any(|test| test.whole().span.touches(offset)).then_some(HOVER_PATIENCE)
        };
        let work = move |context: &Context| {
            let (blocks, span) = hover::hover(&context.document, context.offset(position), &context.cancel)?;
            Some(Hover { contents: context.convert.hover(&blocks), range: Some(context.range(span)) })
        };
        self.session.answer_after(&text_document.uri, patience, work).await
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let after_dot =
            params.context.is_some_and(|context| context.trigger_character.as_deref() == Some("."));
        self.at(params.text_document_position, move |Context { document, convert, .. }, offset| {
            if after_dot && completion::ends_declaration(document, offset) {
                return None;
            }
            Some(
                convert
                    .completions(document.file(), completion::complete(document, offset, &importable)?)
                    .into(),
            )
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.at(params.text_document_position_params, |context, offset| {
            let (signatures, argument) = signature_help::signatures(&context.document, offset)?;
            Some(convert::signature_help(signatures, argument))
        })
        .await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        self.at(params.text_document_position_params, |context, offset| {
            let found = navigation::definitions(&context.document, offset);
            Some(GotoDefinitionResponse::Array(found.iter().map(|at| context.convert.location(at)).collect()))
        })
        .await
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, |context, offset| {
            let mut walker = Walker::new(context.document.file());
            let highlight = |found: navigation::Reference| DocumentHighlight {
                range: walker.range(found.location.span),
                kind: Some(if found.declares {
                    DocumentHighlightKind::WRITE
                } else {
                    DocumentHighlightKind::READ
                }),
            };
            Some(navigation::highlights(&context.document, offset).into_iter().map(highlight).collect())
        })
        .await
    }

    async fn references(&self, params: ReferenceParams) -> Result<Option<Vec<Location>>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let (context, grammars) = self.session.context_among_grammars(&text_document.uri).await?;
        let work = move |context: &Context| {
            let found = navigation::references(&context.document, &grammars, context.offset(position));
            let wanted = found.iter().filter(|found| params.context.include_declaration || !found.declares);
            Some(wanted.map(|found| context.convert.location(&found.location)).collect())
        };
        context.run(work).await
    }

    async fn prepare_rename(
        &self,
        params: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let range = self.at(params, |context, offset| {
            let span = rename::prepare(&context.document, offset);
            Some(span.map(|span| PrepareRenameResponse::Range(context.range(span))))
        });
        range.await?.transpose().map_err(refusal)
    }

    async fn rename(&self, params: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position;
        let work = async {
            let (context, grammars) = self.session.context_among_grammars(&text_document.uri).await?;
            let work = move |context: &Context| {
                let edits =
                    rename::rename(&context.document, &grammars, context.offset(position), &params.new_name);
                Ok(Some(context.convert.edits(edits.map_err(refusal)?)))
            };
            context.run(work).await?
        };
        self.session.unless_edited(work).await
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let uri = params.text_document.uri.clone();
        self.session.answer(&uri, move |context| Some(commands::code_actions(context, &params))).await
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let (uri, has_preview) = (params.text_document.uri.clone(), self.session.abilities().preview);
        let work = move |context: &Context| Some(commands::code_lenses(context, &uri, has_preview));
        self.session.answer(&params.text_document.uri, work).await
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.session, params).await.map(|()| None)
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let patience = |context: &Context| {
            let left = HINT_PATIENCE.checked_sub(context.document.view().grammar.made.elapsed());
            left.filter(|_| context.inputs.settings.hints.tests)
        };
        let work = move |context: &Context| {
            let hints =
                hints::hints(&context.document, context.span(params.range), context.inputs.settings.hints);
            Some(hints.into_iter().map(|hint| convert::inlay_hint(context.document.file(), hint)).collect())
        };
        self.session.answer_after(&params.text_document.uri, patience, work).await
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        let work = |Context { document, convert, .. }: &Context| {
            Some(convert.outline(document.file(), outline::outline(document)))
        };
        self.session.answer(&params.text_document.uri, work).await
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<WorkspaceSymbolResponse>> {
        let inputs = self.session.inputs();
        let convert = Converter::new(inputs.clone(), self.session.abilities());
        let asked = self.session.analyst.ask(move |workspace| workspace.grammars(&inputs, None));
        let grammars = asked.await.map_err(internal)?;
        let found = in_pool(move || {
            let found = outline::search(&grammars, &params.query);
            found.iter().map(|(symbol, at)| convert.symbol(symbol, at)).collect()
        });
        Ok(Some(WorkspaceSymbolResponse::Flat(found.await?)))
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        Ok(self.colours(&params.text_document.uri, None).await?.map(Into::into))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        Ok(self.colours(&params.text_document.uri, Some(params.range)).await?.map(Into::into))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        let work = |context: &Context| {
            Some(folding::folds(context.document.file()).into_iter().map(convert::folding_range).collect())
        };
        self.session.answer(&params.text_document.uri, work).await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let work = |context: &Context| {
            let file = context.document.file();
            let mut walker = Walker::new(file);
            let edit = |(span, text)| TextEdit::new(walker.range(span), text);
            Some(formatting::edits(&file.text).into_iter().map(edit).collect())
        };
        self.session.unless_edited(self.session.answer(&params.text_document.uri, work)).await
    }
}
