//! The features' plain data as the protocol's types.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use tower_lsp_server::ls_types::*;
use vorfeld_checker::{File, Severity};
use vorfeld_syntax::Span;

use super::capabilities::ClientSupport;
use super::positions::{PositionFinder, range};
use super::{markdown, uri};
use crate::answers::completion::{self, Completions, Item, Piece};
use crate::answers::{self, Class, Edit, LabelledLocation, Signature};
use crate::features::checked::diagnostics::Problem;
use crate::features::checked::hints::Hint;
use crate::features::checked::hover::Block;
use crate::features::names::hierarchy::Relative;
use crate::features::names::semantic_tokens::ColouredToken;
use crate::features::syntax::folding::{Fold, Folded};
use crate::features::syntax::outline::{self, Symbol};
use crate::files::{FileKey, Overlay};
use crate::panics::lock;

pub(crate) const SOURCE: &str = "vorfeld";

pub(crate) const TOKEN_TYPES: [(Class, SemanticTokenType); 13] = [
    (Class::Keyword, SemanticTokenType::KEYWORD),
    (Class::Comment, SemanticTokenType::COMMENT),
    (Class::Words, SemanticTokenType::STRING),
    (Class::Number, SemanticTokenType::NUMBER),
    (Class::Operator, SemanticTokenType::OPERATOR),
    (Class::Type, SemanticTokenType::TYPE),
    (Class::Feature, SemanticTokenType::PROPERTY),
    (Class::Template, SemanticTokenType::MACRO),
    (Class::Relation, SemanticTokenType::FUNCTION),
    (Class::Rule, SemanticTokenType::METHOD),
    (Class::Variable, SemanticTokenType::VARIABLE),
    (Class::Parameter, SemanticTokenType::PARAMETER),
    (Class::Atom, SemanticTokenType::ENUM_MEMBER),
];
pub(crate) const TOKEN_MODIFIERS: [SemanticTokenModifier; 2] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFAULT_LIBRARY];

/// Does the conversions that depend on the editor: on what it supports, and on its URIs for the open files.
pub(crate) struct Converter {
    /// It must be the overlay from which the answers were computed.
    files: Arc<Overlay>,
    support: Arc<ClientSupport>,
    documents: Mutex<FxHashMap<PathBuf, Arc<Target>>>,
}

/// The document that holds a file's text: a buffer at one version, or the file on disk.
struct Target {
    key: FileKey,
    uri: Uri,
    version: Option<i32>,
}

impl Converter {
    pub(crate) fn new(files: Arc<Overlay>, support: Arc<ClientSupport>) -> Converter {
        Converter { files, support, documents: Mutex::default() }
    }

    fn target(&self, path: &Path) -> Arc<Target> {
        let find = || {
            let key = FileKey::of(path);
            let buffer = self.files.buffer(&key);
            let uri =
                buffer.and_then(|buffer| buffer.uri.parse().ok()).unwrap_or_else(|| uri::from_path(path));
            Arc::new(Target { version: buffer.map(|buffer| buffer.version), key, uri })
        };
        lock(&self.documents).entry(path.into()).or_insert_with(find).clone()
    }

    pub(crate) fn uri(&self, path: &Path) -> Uri {
        self.target(path).uri.clone()
    }

    pub(crate) fn location(&self, at: &answers::Location) -> Location {
        Location::new(self.uri(&at.file.path), range(&at.file, at.span))
    }

    /// Where the editor supports it, each document's edits name the version that they were computed from.
    pub(crate) fn edits(&self, edits: Vec<Edit>) -> WorkspaceEdit {
        let mut by_file: BTreeMap<FileKey, (Arc<Target>, Vec<TextEdit>)> = BTreeMap::new();
        for Edit { location: answers::Location { file, span }, text } in edits {
            let target = self.target(&file.path);
            let (_, edits) = by_file.entry(target.key.clone()).or_insert((target, Vec::new()));
            edits.push(TextEdit::new(range(&file, span), text));
        }
        let documents = by_file.into_values();
        if !self.support.versioned_edits {
            return WorkspaceEdit::new(
                documents.map(|(target, edits)| (target.uri.clone(), edits)).collect(),
            );
        }
        let versioned = documents.map(|(target, edits)| TextDocumentEdit {
            text_document: OptionalVersionedTextDocumentIdentifier {
                uri: target.uri.clone(),
                version: target.version,
            },
            edits: edits.into_iter().map(OneOf::Left).collect(),
        });
        WorkspaceEdit {
            document_changes: Some(DocumentChanges::Edits(versioned.collect())),
            ..Default::default()
        }
    }

    pub(crate) fn diagnostic(&self, file: &File, problem: Problem) -> Diagnostic {
        let related = problem.related.into_iter();
        let related: Vec<_> = related
            .map(|site| DiagnosticRelatedInformation {
                location: self.location(&site.location),
                message: site.label,
            })
            .collect();
        Diagnostic {
            range: range(file, problem.span),
            severity: Some(match problem.severity {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
                Severity::Info => DiagnosticSeverity::INFORMATION,
                Severity::Hint => DiagnosticSeverity::HINT,
            }),
            code: problem.code.map(|code| NumberOrString::String(code.into())),
            source: Some(SOURCE.into()),
            message: problem.message,
            related_information: Some(related).filter(|related| !related.is_empty()),
            ..Default::default()
        }
    }

    pub(crate) fn hover(&self, blocks: &[Block]) -> HoverContents {
        let link = |site: &LabelledLocation| {
            let Location { uri, range: Range { start, .. } } = self.location(&site.location);
            let name = site.location.file.path.file_name().unwrap_or_default().to_string_lossy();
            let (line, column) = (start.line + 1, start.character + 1);
            (format!("{}#L{line},{column}", uri.as_str()), format!("{name}:{line}"))
        };
        HoverContents::Markup(match self.support.markdown {
            true => MarkupContent { kind: MarkupKind::Markdown, value: markdown::render(blocks, &link) },
            false => MarkupContent { kind: MarkupKind::PlainText, value: markdown::plain(blocks, &link) },
        })
    }

    pub(crate) fn completions(
        &self,
        file: &File,
        Completions { items, span, is_partial }: Completions,
    ) -> CompletionList {
        let replaced = range(file, span);
        let item = |(rank, offer): (usize, Item)| {
            let is_snippet =
                self.support.snippets && offer.insert.iter().any(|piece| matches!(piece, Piece::Blank(_)));
            let text = if is_snippet { snippet(&offer.insert) } else { without_blanks(&offer.insert) };
            CompletionItem {
                kind: completion_kinds(offer.kind)
                    .iter()
                    .copied()
                    .find(|kind| self.support.completion_kinds.contains(kind)),
                sort_text: Some(format!("{rank:05}")),
                text_edit: Some(TextEdit::new(replaced, text).into()),
                insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
                label: offer.label,
                detail: offer.detail,
                documentation: offer.doc.map(Documentation::String),
                ..Default::default()
            }
        };
        CompletionList { is_incomplete: is_partial, items: items.into_iter().enumerate().map(item).collect() }
    }

    pub(crate) fn outline(&self, file: &Arc<File>, symbols: Vec<Symbol>) -> DocumentSymbolResponse {
        if self.support.nested_symbols {
            return DocumentSymbolResponse::Nested(
                symbols.into_iter().map(|symbol| nested(file, symbol, &self.support.outline_kinds)).collect(),
            );
        }
        let all = symbols.iter().flat_map(|symbol| [symbol].into_iter().chain(&symbol.children));
        let flat = |symbol: &Symbol| {
            let at = answers::Location { file: file.clone(), span: symbol.whole };
            self.symbol(symbol, &at, &self.support.outline_kinds)
        };
        DocumentSymbolResponse::Flat(all.map(flat).collect())
    }

    pub(crate) fn hierarchy_item(
        &self,
        Relative { name, location, whole }: Relative,
        asked_about: &Uri,
    ) -> TypeHierarchyItem {
        let Location { uri, range: selection_range } = self.location(&location);
        TypeHierarchyItem {
            name,
            kind: SymbolKind::CLASS,
            detail: location.file.path.file_name().map(|name| name.to_string_lossy().into()),
            uri,
            range: range(&location.file, whole),
            selection_range,
            data: Some(asked_about.as_str().into()),
            tags: None,
        }
    }

    pub(crate) fn search_result(&self, symbol: &Symbol, at: &answers::Location) -> SymbolInformation {
        self.symbol(symbol, at, &self.support.search_kinds)
    }

    #[expect(deprecated, reason = "the field must be given")]
    fn symbol(&self, symbol: &Symbol, at: &answers::Location, known: &[SymbolKind]) -> SymbolInformation {
        SymbolInformation {
            name: symbol.name.clone(),
            kind: symbol_kind(symbol.kind, known),
            location: self.location(at),
            tags: None,
            deprecated: None,
            container_name: None,
        }
    }
}

fn snippet(pieces: &[Piece]) -> String {
    let escape = |text: &str| text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}");
    let mut blanks = 0;
    let piece = |piece: &Piece| match piece {
        Piece::Text(text) => escape(text),
        Piece::Blank(name) => {
            blanks += 1;
            format!("${{{blanks}:{}}}", escape(name))
        }
    };
    pieces.iter().map(piece).collect()
}

/// For an editor without snippets: the text up to the first placeholder, where the user goes on typing.
fn without_blanks(pieces: &[Piece]) -> String {
    pieces
        .iter()
        .map_while(|piece| if let Piece::Text(text) = piece { Some(&**text) } else { None })
        .collect()
}

/// The fitting kinds, the best first.
fn completion_kinds(kind: completion::ItemKind) -> &'static [CompletionItemKind] {
    use completion::ItemKind::*;
    match kind {
        Declaration => &[CompletionItemKind::SNIPPET],
        Keyword => &[CompletionItemKind::KEYWORD],
        Type => &[CompletionItemKind::CLASS],
        Feature => &[CompletionItemKind::FIELD],
        Template => &[CompletionItemKind::FUNCTION],
        Relation => &[CompletionItemKind::METHOD],
        Variable => &[CompletionItemKind::VARIABLE],
        Atom => &[CompletionItemKind::CONSTANT, CompletionItemKind::VALUE],
        Word => &[CompletionItemKind::TEXT],
        File => &[CompletionItemKind::FILE],
    }
}

#[expect(deprecated, reason = "the field must be given")]
fn nested(file: &File, symbol: Symbol, known: &[SymbolKind]) -> DocumentSymbol {
    let children: Vec<_> = symbol.children.into_iter().map(|child| nested(file, child, known)).collect();
    DocumentSymbol {
        name: symbol.name,
        detail: Some(symbol.detail).filter(|detail| !detail.is_empty()),
        kind: symbol_kind(symbol.kind, known),
        range: range(file, symbol.whole),
        selection_range: range(file, symbol.name_span),
        children: Some(children).filter(|children| !children.is_empty()),
        tags: None,
        deprecated: None,
    }
}

/// The best kind among those that the editor knows.
fn symbol_kind(kind: outline::SymbolKind, known: &[SymbolKind]) -> SymbolKind {
    use outline::SymbolKind::*;
    let fitting: &[SymbolKind] = match kind {
        Import => &[SymbolKind::FILE],
        Type => &[SymbolKind::CLASS],
        Feature => &[SymbolKind::FIELD],
        Entry => &[SymbolKind::STRING],
        Rule => &[SymbolKind::CONSTRUCTOR],
        Template => &[SymbolKind::FUNCTION],
        Relation => &[SymbolKind::METHOD],
        Constraint => &[SymbolKind::INTERFACE],
        Letters => &[SymbolKind::ENUM],
        Setting => &[SymbolKind::KEY, SymbolKind::PROPERTY],
        Test => &[SymbolKind::EVENT, SymbolKind::BOOLEAN],
    };
    *fitting.iter().find(|kind| known.contains(kind)).or(known.first()).unwrap_or(&fitting[0])
}

pub(crate) fn signature_help(
    signatures: Vec<Signature>,
    argument: usize,
    support: &ClientSupport,
) -> SignatureHelp {
    let width = |text: &str| text.encode_utf16().count() as u32;
    let information = |Signature { name, parameters, doc }: Signature| {
        let mut start = width(&name) + 1;
        let parameter = |parameter: &String| {
            let offsets = [start, start + width(parameter)];
            start = offsets[1] + 2;
            let label = if support.label_offsets {
                ParameterLabel::LabelOffsets(offsets)
            } else {
                ParameterLabel::Simple(parameter.clone())
            };
            ParameterInformation { label, documentation: None }
        };
        SignatureInformation {
            parameters: Some(parameters.iter().map(parameter).collect()),
            label: format!("{name}({})", parameters.join(", ")),
            documentation: doc.map(Documentation::String),
            active_parameter: None,
        }
    };
    SignatureHelp {
        signatures: signatures.into_iter().map(information).collect(),
        active_signature: Some(0),
        active_parameter: Some(argument as u32),
    }
}

pub(crate) fn inlay_hint(file: &File, hint: Hint) -> InlayHint {
    let at = range(file, Span::empty(hint.offset));
    InlayHint {
        position: at.start,
        text_edits: hint.is_source.then(|| vec![TextEdit::new(at, hint.label.clone())]),
        padding_left: Some(!hint.is_source),
        label: hint.label.into(),
        tooltip: Some(hint.tooltip.into()),
        kind: None,
        padding_right: None,
        data: None,
    }
}

pub(crate) fn folding_range(fold: Fold) -> FoldingRange {
    let kind = match fold.what {
        Folded::Declaration => None,
        Folded::Comments => Some(FoldingRangeKind::Comment),
        Folded::Imports => Some(FoldingRangeKind::Imports),
    };
    FoldingRange { start_line: fold.first_line, end_line: fold.last_line, kind, ..Default::default() }
}

pub(crate) fn semantic_tokens(file: &File, colours: &[ColouredToken]) -> SemanticTokens {
    let (mut finder, mut last, mut data) = (PositionFinder::new(file), Position::default(), Vec::new());
    for colour in colours {
        let token_type = TOKEN_TYPES.iter().take_while(|(class, _)| *class != colour.class).count() as u32;
        let token_modifiers_bitset = u32::from(colour.declares) | u32::from(colour.is_built_in) << 1;
        let mut offset = colour.span.start;
        // A token must stay in its line.
        for part in file.text[colour.span.range()].split(['\n', '\r']) {
            if !part.is_empty() {
                let start = finder.position(offset);
                let delta_line = start.line - last.line;
                let delta_start = start.character - if delta_line == 0 { last.character } else { 0 };
                let length = part.encode_utf16().count() as u32;
                data.push(SemanticToken {
                    delta_line,
                    delta_start,
                    length,
                    token_type,
                    token_modifiers_bitset,
                });
                last = start;
            }
            offset += part.len() as u32 + 1;
        }
    }
    SemanticTokens { result_id: None, data }
}
