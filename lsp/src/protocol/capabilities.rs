//! What the editor can do, and what the server offers.

use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tower_lsp_server::ls_types::*;

use super::convert::{TOKEN_MODIFIERS, TOKEN_TYPES};

/// The last of the symbol kinds, and of the completion kinds, that every editor knows.
const LAST_BASIC_KIND: u64 = 18;

#[derive(Clone, Debug, Default)]
pub(crate) struct ClientSupport {
    pub(crate) snippets: bool,
    pub(crate) markdown: bool,
    pub(crate) nested_symbols: bool,
    pub(crate) outline_kinds: Vec<SymbolKind>,
    pub(crate) search_kinds: Vec<SymbolKind>,
    pub(crate) completion_kinds: Vec<CompletionItemKind>,
    pub(crate) label_offsets: bool,
    pub(crate) action_literals: bool,
    pub(crate) prepare_rename: bool,
    pub(crate) applies_edits: bool,
    pub(crate) versioned_edits: bool,
    pub(crate) max_folds: Option<usize>,
    pub(crate) progress: bool,
    pub(crate) watches_files: bool,
    pub(crate) refreshes_hints: bool,
    pub(crate) refreshes_lenses: bool,
    pub(crate) refreshes_tokens: bool,
    pub(crate) preview: bool,
    /// Whether formatting is registered for `.vfg` files alone. Only our own clients are sure to name that language.
    pub(crate) formats_by_language: bool,
}

impl ClientSupport {
    /// Reads plain JSON, so that a capability of an unknown form counts as absent and spoils no other.
    pub(crate) fn of(json: &Value) -> ClientSupport {
        let has = |path: &str| json.pointer(path).is_some_and(|value| value == true);
        let list = |path: &str| json.pointer(path).and_then(Value::as_array);
        // They come in the order of the editor's preference.
        let mut formats =
            list("/textDocument/hover/contentFormat").into_iter().flatten().filter_map(Value::as_str);
        let max_folds = json.pointer("/textDocument/foldingRange/rangeLimit").and_then(Value::as_u64);
        ClientSupport {
            snippets: has("/textDocument/completion/completionItem/snippetSupport"),
            markdown: formats.find(|format| matches!(*format, "markdown" | "plaintext")) == Some("markdown"),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            outline_kinds: kinds(list("/textDocument/documentSymbol/symbolKind/valueSet")),
            search_kinds: kinds(list("/workspace/symbol/symbolKind/valueSet")),
            completion_kinds: kinds(list("/textDocument/completion/completionItemKind/valueSet")),
            label_offsets: has(
                "/textDocument/signatureHelp/signatureInformation/parameterInformation/labelOffsetSupport",
            ),
            action_literals: json
                .pointer("/textDocument/codeAction/codeActionLiteralSupport")
                .is_some_and(Value::is_object),
            prepare_rename: has("/textDocument/rename/prepareSupport"),
            applies_edits: has("/workspace/applyEdit"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            max_folds: max_folds.map(|limit| limit as usize),
            progress: has("/window/workDoneProgress"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            preview: has("/experimental/vorfeldPreview"),
            formats_by_language: has("/experimental/vorfeldPreview")
                && has("/textDocument/formatting/dynamicRegistration"),
        }
    }
}

/// The kinds that the editor lists, or the basic ones if it has no list.
fn kinds<T: DeserializeOwned>(listed: Option<&Vec<Value>>) -> Vec<T> {
    let numbers = listed.cloned().unwrap_or_else(|| (1..=LAST_BASIC_KIND).map(Value::from).collect());
    numbers.into_iter().flat_map(serde_json::from_value).collect()
}

pub(crate) fn of_server(client: &ClientSupport, commands: &[&str]) -> ServerCapabilities {
    let strings = |texts: &[&str]| texts.iter().map(|&text| text.to_owned()).collect::<Vec<_>>();
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let tokens = SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types: TOKEN_TYPES.map(|(_, name)| name).into(),
            token_modifiers: TOKEN_MODIFIERS.into(),
        },
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let actions =
        CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]), ..Default::default() };
    let rename =
        RenameOptions { prepare_provider: Some(true), work_done_progress_options: Default::default() };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(strings(&["@", ".", "["])),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: Some(strings(&["(", ","])),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(if client.prepare_rename { OneOf::Right(rename) } else { OneOf::Left(true) }),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(if client.action_literals { actions.into() } else { true.into() }),
        code_lens_provider: Some(CodeLensOptions { resolve_provider: None }),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: strings(commands),
            ..Default::default()
        }),
        document_formatting_provider: (!client.formats_by_language).then_some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        semantic_tokens_provider: Some(tokens.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}

/// Adds to the response to `initialize` what the library's types have no field for.
pub(super) fn complete(response: &mut Value) {
    if let Some(Value::Object(capabilities)) = response.pointer_mut("/result/capabilities") {
        capabilities.insert("typeHierarchyProvider".into(), true.into());
    }
}

/// What is registered once the editor is ready.
pub(crate) fn registrations(client: &ClientSupport) -> Vec<Registration> {
    // The watcher only makes the common changes show sooner; the server's own looks at the disk find all of them.
    let watchers = json!([{ "globPattern": "**/*.vfg" }]);
    let all = [
        (client.watches_files, "workspace/didChangeWatchedFiles", json!({ "watchers": watchers })),
        (
            client.formats_by_language,
            "textDocument/formatting",
            json!({ "documentSelector": [{ "language": "vorfeld" }] }),
        ),
    ];
    let registration = |(is_wanted, method, options): (bool, &str, Value)| {
        is_wanted.then(|| Registration {
            id: method.into(),
            method: method.into(),
            register_options: Some(options),
        })
    };
    all.into_iter().filter_map(registration).collect()
}
