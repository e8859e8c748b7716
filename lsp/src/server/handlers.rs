//! The standard requests and notifications. Each changes the inputs, or calls a feature.
//!
//! A notification changes the inputs before its first `await`, and never waits for an answer from the editor.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde_json::Value;
use tokio::time::timeout;
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::*;
use tower_lsp_server::{Client, LanguageServer};
use vorfeld_checker::{Language, Sources};
use vorfeld_syntax::Span;

use super::context::{Context, or_null};
use super::pool::{Task, in_pool};
use super::publisher::Publisher;
use super::session::{Session, refusal};
use super::{commands, disk_watch};
use crate::features::checked::{hints, hover, stems};
use crate::features::names::hierarchy::{self, Relative};
use crate::features::names::{navigation, rename, semantic_tokens};
use crate::features::syntax::{folding, outline, symbol_search};
use crate::files::{Buffer, importable};
use crate::panics::lock;
use crate::protocol::capabilities::{self, ClientSupport};
use crate::protocol::convert::{self, Converter};
use crate::protocol::positions::PositionFinder;
use crate::protocol::uri;
use crate::settings::Settings;
use crate::tdl;
use crate::vfg::{completion, formatting, signature_help};
use crate::workspace::{Document, Loaded};

/// How long after a check inlay hints wait for tests. Meanwhile editors show the old ones, so nothing flickers.
const HINT_WAIT: Duration = Duration::from_secs(1);
/// How long a hover waits for a test, or for the check of a large grammar: too short to be felt.
const HOVER_WAIT: Duration = Duration::from_millis(100);
/// How long a hover waits for the check of a small grammar, which as a rule takes far less.
const HOVER_WAIT_IF_SMALL: Duration = Duration::from_secs(2);

pub(super) struct Server {
    pub(super) session: Arc<Session>,
    /// They run from `initialize` to `shutdown`.
    tasks: Mutex<Vec<Task>>,
}

impl Server {
    pub(super) fn new(client: Client) -> Server {
        Server { session: Arc::new(Session::new(client)), tasks: Mutex::default() }
    }

    fn configure(&self, json: &Value) {
        let (settings, messages) = Settings::read(json);
        if settings != self.session.inputs().settings {
            self.session.change(|inputs| {
                inputs.disk_revision += u64::from(settings.tdl != inputs.settings.tdl);
                inputs.settings = settings;
            });
        }
        messages.into_iter().for_each(|message| self.session.warn(message));
    }

    /// Answers from the file's text alone.
    async fn parsed<T: Send + 'static>(
        &self,
        uri: &Uri,
        work: impl FnOnce(&Context<()>) -> T + Send + 'static,
    ) -> Result<Option<T>> {
        or_null(async { self.session.parsed(uri).await?.run(work).await.map(Some) }.await)
    }

    /// Answers from the names and types of the file's grammars, for one position.
    async fn at<T: Send + 'static>(
        &self,
        TextDocumentPositionParams { text_document, position }: TextDocumentPositionParams,
        work: impl FnOnce(&Context<Document<Loaded>>, u32) -> Option<T> + Send + 'static,
    ) -> Result<Option<T>> {
        let work = move |context: &Context<Document<Loaded>>| work(context, context.offset(position));
        or_null(async { self.session.loaded(&text_document.uri).await?.run(work).await }.await)
    }

    async fn tokens(&self, uri: &Uri, range: Option<Range>) -> Result<Option<SemanticTokens>> {
        let work = move |context: &Context<Document<Loaded>>| {
            let within = range.map_or(Span::new(0, u32::MAX), |range| context.span(range));
            Some(convert::semantic_tokens(
                &context.file,
                &semantic_tokens::colours(&context.document, within)?,
            ))
        };
        or_null(async { self.session.loaded(uri).await?.run(work).await }.await)
    }

    /// A hover that a check would add to waits for it briefly, and otherwise shows what it can without.
    async fn hover_at(&self, uri: &Uri, position: Position) -> Result<Option<Hover>> {
        let grammars = self.session.grammars(uri).await?;
        let loaded = grammars.loaded(&self.session)?;
        let (offset, mut checked) = (loaded.offset(position), None);
        let needs = hover::needs(&loaded.document, offset);
        if needs != hover::Needs::Names {
            let wait = if grammars.are_small() { HOVER_WAIT_IF_SMALL } else { HOVER_WAIT };
            checked = timeout(wait, grammars.checked(&self.session)).await.ok().transpose()?;
        }
        if let Some(checked) = checked.as_ref().filter(|_| needs == hover::Needs::Tests) {
            self.session.wait_for_tests(&checked.document, HOVER_WAIT).await;
        }
        let answer = loaded.run_cancellable(move |context, cancel| {
            let (blocks, span) = match &checked {
                Some(checked) => {
                    hover::hover(&checked.document.loaded(), Some(&checked.document), offset, cancel)?
                }
                None => hover::hover(&context.document, None, offset, cancel)?,
            };
            Some(Hover { contents: context.convert.hover(&blocks), range: Some(context.range(span)) })
        });
        answer.await
    }

    /// The item's own file may be part of other grammars too, so it remembers the file that was first asked about.
    async fn relatives(
        &self,
        item: TypeHierarchyItem,
        find: fn(&Sources, &str) -> Vec<Relative>,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        let uri = item.data.and_then(|data| serde_json::from_value(data).ok()).unwrap_or(item.uri);
        let context = self.session.loaded(&uri).await?;
        let found = context.run(move |Context { document, convert, .. }| {
            Some(
                find(document.sources(), &item.name)
                    .into_iter()
                    .map(|it| convert.hierarchy_item(it, &uri))
                    .collect(),
            )
        });
        found.await
    }

    async fn warn_of_gaps(&self, what: &str, gaps: &[String]) {
        if let Some(message) = navigation::gap_warning(what, gaps) {
            self.session.client.show_message(MessageType::WARNING, message).await;
        }
    }
}

impl LanguageServer for Server {
    async fn initialize(&self, params: InitializeParams) -> Result<InitializeResult> {
        // The transport has put all capabilities there, as plain JSON.
        let support = ClientSupport::of(&params.capabilities.experimental.unwrap_or_default());
        let support = self.session.support.get_or_init(|| Arc::new(support));
        #[expect(deprecated, reason = "some editors send nothing else")]
        let root = params.root_uri.map(|uri| uri::to_path(&uri, None)).or(params.root_path.map(Into::into));
        let folders = params.workspace_folders.into_iter().flatten();
        let mut folders: Vec<_> = folders.map(|folder| uri::to_path(&folder.uri, None)).collect();
        folders.extend(root.filter(|root| folders.is_empty() && root.is_absolute()));
        self.session.change(|inputs| inputs.folders = folders);
        self.configure(&params.initialization_options.unwrap_or_default());
        *lock(&self.tasks) = vec![
            Task::start(Publisher::new(self.session.clone()).run()),
            Task::start(disk_watch::run(self.session.clone())),
        ];
        Ok(InitializeResult {
            capabilities: capabilities::of_server(support, &commands::OF_SERVER),
            server_info: Some(ServerInfo {
                name: "vorfeld".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
            ..Default::default()
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        let (client, registrations) =
            (self.session.client.clone(), capabilities::registrations(&self.session.support()));
        if !registrations.is_empty() {
            tokio::spawn(async move { client.register_capability(registrations).await });
        }
    }

    async fn shutdown(&self) -> Result<()> {
        lock(&self.tasks).clear();
        Ok(())
    }

    async fn did_open(&self, DidOpenTextDocumentParams { text_document: opened }: DidOpenTextDocumentParams) {
        let mut buffer = Buffer::new(
            opened.uri.as_str().into(),
            self.session.path(&opened.uri),
            opened.version,
            &opened.text,
        );
        self.session.change(|inputs| {
            buffer.revision = inputs.revision;
            inputs.buffers.insert(buffer.uri.clone(), Arc::new(buffer));
            inputs.disk_revision += 1;
        });
    }

    async fn did_change(&self, params: DidChangeTextDocumentParams) {
        let Some(uri) = self.session.buffer_uri(&params.text_document.uri) else { return };
        self.session.change(|inputs| {
            let Some(buffer) = inputs.buffers.get_mut(&uri).map(Arc::make_mut) else { return };
            (buffer.version, buffer.revision) = (params.text_document.version, inputs.revision);
            for TextDocumentContentChangeEvent { range, text, .. } in params.content_changes {
                let point = |position: Position| (position.line, position.character);
                buffer.edit(range.map(|range| (point(range.start), point(range.end))), &text);
            }
        });
        self.session.edits.send_replace(());
    }

    async fn did_save(&self, params: DidSaveTextDocumentParams) {
        let uri = self.session.buffer_uri(&params.text_document.uri);
        self.session.change(|inputs| {
            if let Some(buffer) = uri.and_then(|uri| inputs.buffers.get_mut(&uri)) {
                Arc::make_mut(buffer).revision = inputs.revision;
            }
            inputs.disk_revision += 1;
        });
    }

    async fn did_close(&self, params: DidCloseTextDocumentParams) {
        let Some(uri) = self.session.buffer_uri(&params.text_document.uri) else { return };
        self.session.change(|inputs| {
            inputs.buffers.remove(&uri);
            inputs.disk_revision += 1;
        });
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.session.files_changed();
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
        or_null(self.hover_at(&text_document.uri, position).await)
    }

    async fn completion(&self, params: CompletionParams) -> Result<Option<CompletionResponse>> {
        let after_dot =
            params.context.is_some_and(|context| context.trigger_character.as_deref() == Some("."));
        self.at(params.text_document_position, move |context, offset| {
            let (sources, file) = (context.document.sources(), context.document.view().file);
            let found = match context.file.language {
                Language::Vfg if after_dot && completion::ends_declaration(sources, file, offset) => {
                    return None;
                }
                Language::Vfg => {
                    completion::complete(sources, file, offset, &|folder| importable(folder, "vfg"))?
                }
                _ if context.document.is_stray() => return None,
                _ => tdl::completion::complete(sources, file, offset, &|folder| importable(folder, "tdl"))?,
            };
            Some(context.convert.completions(&context.file, found).into())
        })
        .await
    }

    async fn signature_help(&self, params: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        let support = self.session.support();
        self.at(params.text_document_position_params, move |Context { document, .. }, offset| {
            if document.file().language != Language::Vfg {
                return None;
            }
            let (signatures, argument) =
                signature_help::signatures(document.sources(), document.view().file, offset)?;
            Some(convert::signature_help(signatures, argument, &support))
        })
        .await
    }

    async fn goto_definition(&self, params: GotoDefinitionParams) -> Result<Option<GotoDefinitionResponse>> {
        let TextDocumentPositionParams { text_document, position } = params.text_document_position_params;
        let work = async {
            let loaded = self.session.loaded(&text_document.uri).await?;
            let offset = loaded.offset(position);
            let checked = match stems::may_be_derived(&loaded.document, offset) {
                true => Some(self.session.checked(&text_document.uri).await?)
                    .filter(|it| it.file.text == loaded.file.text),
                false => None,
            };
            let found = loaded.run_cancellable(move |context, cancel| {
                let found = navigation::definitions(&context.document, offset);
                let found = match &checked {
                    Some(checked) => stems::with_sources(found, &checked.document, offset, cancel),
                    None => found,
                };
                Some(GotoDefinitionResponse::Array(
                    found.iter().map(|at| context.convert.location(at)).collect(),
                ))
            });
            found.await
        };
        or_null(work.await)
    }

    async fn document_highlight(
        &self,
        params: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.at(params.text_document_position_params, |context, offset| {
            let mut finder = PositionFinder::new(context.document.file());
            let highlight = |found: navigation::Reference| DocumentHighlight {
                range: finder.range(found.location.span),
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
        let (context, around) = self.session.with_neighbours(&text_document.uri).await?;
        let found = context.run(move |context| {
            let found = navigation::references(&context.document, &around, context.offset(position));
            let wanted =
                found.references.iter().filter(|found| params.context.include_declaration || !found.declares);
            (wanted.map(|found| context.convert.location(&found.location)).collect(), found.gaps)
        });
        let (locations, gaps) = found.await?;
        self.warn_of_gaps("There may be more references", &gaps).await;
        Ok(Some(locations))
    }

    async fn prepare_type_hierarchy(
        &self,
        params: TypeHierarchyPrepareParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        let uri = params.text_document_position_params.text_document.uri.clone();
        self.at(params.text_document_position_params, move |context, offset| {
            Some(vec![context.convert.hierarchy_item(hierarchy::at(&context.document, offset)?, &uri)])
        })
        .await
    }

    async fn supertypes(
        &self,
        params: TypeHierarchySupertypesParams,
    ) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.relatives(params.item, hierarchy::parents).await
    }

    async fn subtypes(&self, params: TypeHierarchySubtypesParams) -> Result<Option<Vec<TypeHierarchyItem>>> {
        self.relatives(params.item, hierarchy::subtypes).await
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
            let (context, around) = self.session.with_neighbours(&text_document.uri).await?;
            let renamed = context.run(move |context| {
                let offset = context.offset(position);
                let renamed =
                    rename::rename(&context.document, &around, &context.files, offset, &params.new_name);
                renamed.map(|renamed| (context.convert.edits(renamed.edits), renamed.gaps))
            });
            renamed.await?.map_err(refusal)
        };
        let (edit, gaps) = self.session.for_unchanged_texts(work).await?;
        self.warn_of_gaps("The name may not have been changed everywhere", &gaps).await;
        Ok(Some(edit))
    }

    async fn code_action(&self, params: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        let support = self.session.support();
        let work = async {
            let context = self.session.checked(&params.text_document.uri).await?;
            context
                .run_cancellable(move |context, cancel| {
                    Some(commands::code_actions(context, &params, &support, cancel))
                })
                .await
        };
        or_null(self.session.for_unchanged_texts(work).await)
    }

    async fn code_lens(&self, params: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        let (uri, support) = (params.text_document.uri, self.session.support());
        let work = async {
            let context = self.session.checked(&uri).await?;
            context.run(move |context| Some(commands::code_lenses(context, &uri, &support))).await
        };
        or_null(work.await)
    }

    async fn execute_command(&self, params: ExecuteCommandParams) -> Result<Option<Value>> {
        commands::execute(&self.session, params).await.map(|()| None)
    }

    async fn inlay_hint(&self, params: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        let work = async {
            let context = self.session.checked(&params.text_document.uri).await?;
            let (wanted, range) = (context.files.inputs.settings.hints, params.range);
            if wanted.tests {
                let left = HINT_WAIT.saturating_sub(context.document.view().grammar.made.elapsed());
                self.session.wait_for_tests(&context.document, left).await;
            }
            let hints = context.run(move |context| {
                let hints = hints::hints(&context.document, context.span(range), wanted);
                Some(hints.into_iter().map(|hint| convert::inlay_hint(&context.file, hint)).collect())
            });
            hints.await
        };
        or_null(work.await)
    }

    async fn document_symbol(&self, params: DocumentSymbolParams) -> Result<Option<DocumentSymbolResponse>> {
        let uri = &params.text_document.uri;
        if self.session.inputs().language(&self.session.path(uri)) == Language::Vfg {
            let work =
                |Context { file, convert, .. }: &Context<()>| convert.outline(file, outline::outline(file));
            return self.parsed(uri, work).await;
        }
        // Only its grammar knows whether a TDL file holds types, entries or rules.
        let work = |Context { file, convert, document, .. }: &Context<Document<Loaded>>| {
            Some(convert.outline(file, outline::of_declarations(|| document.declarations())))
        };
        or_null(async { self.session.loaded(uri).await?.run(work).await }.await)
    }

    async fn symbol(&self, params: WorkspaceSymbolParams) -> Result<Option<WorkspaceSymbolResponse>> {
        let (session, inputs) = (self.session.clone(), self.session.inputs());
        let found = in_pool(move |cancel| {
            let files = session.workspace.overlay(inputs);
            let (graph, convert) =
                (session.workspace.graph(&files), Converter::new(files.clone(), session.support()));
            let vfg =
                graph.paths().filter(|path| graph.is_vfg(path, &files)).flat_map(|path| files.file(path));
            let found = symbol_search::search(
                vfg,
                &session.workspace.tdl_grammars(&graph, &files),
                &params.query,
                cancel,
            );
            found.iter().map(|(symbol, at)| convert.search_result(symbol, at)).collect()
        });
        Ok(Some(WorkspaceSymbolResponse::Flat(found.await?)))
    }

    async fn semantic_tokens_full(
        &self,
        params: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        Ok(self.tokens(&params.text_document.uri, None).await?.map(Into::into))
    }

    async fn semantic_tokens_range(
        &self,
        params: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        Ok(self.tokens(&params.text_document.uri, Some(params.range)).await?.map(Into::into))
    }

    async fn folding_range(&self, params: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        let limit = self.session.support().max_folds.unwrap_or(usize::MAX);
        self.parsed(&params.text_document.uri, move |context| {
            folding::folds(&context.file).into_iter().take(limit).map(convert::folding_range).collect()
        })
        .await
    }

    async fn formatting(&self, params: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        let uri = &params.text_document.uri;
        let text = || self.session.buffer_uri(uri).map(|uri| self.session.inputs().buffers[&uri].id());
        let before = text();
        let edits = self.parsed(uri, |Context { file, .. }| {
            let mut finder = PositionFinder::new(file);
            let edit = |(span, text)| TextEdit::new(finder.range(span), text);
            (file.language == Language::Vfg)
                .then(|| formatting::edits(&file.text).into_iter().map(edit).collect())
        });
        let edits = edits.await?.flatten();
        // These edits cannot carry a version.
        if text() == before { Ok(edits) } else { Err(Error::content_modified()) }
    }
}
