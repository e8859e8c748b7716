//! The features' plain data as the protocol's types.

use std::cell::{OnceCell, RefCell};
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use tower_lsp_server::ls_types::*;
use vorfeld_checker::{File, Severity};
use vorfeld_syntax::Span;

use super::capabilities::Abilities;
use super::positions::{Walker, range};
use super::{markdown, uri};
use crate::features::completion::{self, Offer, Offers, Piece};
use crate::features::diagnostics::Problem;
use crate::features::folding::{Fold, Folded};
use crate::features::highlighting::{Class, Colour};
use crate::features::hints::Hint;
use crate::features::hover::Block;
use crate::features::outline::{self, Symbol};
use crate::features::signature_help::Signature;
use crate::features::{self, Edit, Site};
use crate::workspace::{FileKey, Inputs};

pub(super) const SOURCE: &str = "vorfeld";

pub(super) const TOKEN_TYPES: [(Class, SemanticTokenType); 13] = [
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
pub(super) const TOKEN_MODIFIERS: [SemanticTokenModifier; 2] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::DEFAULT_LIBRARY];

/// For what depends on the editor: its abilities, and its names for the open files.
pub(super) struct Converter {
    inputs: Arc<Inputs>,
    abilities: Abilities,
    open: OnceCell<FxHashMap<FileKey, Uri>>,
    uris: RefCell<FxHashMap<PathBuf, Uri>>,
}

impl Converter {
    pub(super) fn new(inputs: Arc<Inputs>, abilities: Abilities) -> Converter {
        Converter { inputs, abilities, open: OnceCell::new(), uris: RefCell::default() }
    }

    pub(super) fn uri(&self, path: &Path) -> Uri {
        let open = self.open.get_or_init(|| {
            let buffers = self.inputs.buffers.iter();
            buffers
                .filter_map(|(path, buffer)| Some((FileKey::of(path), buffer.name.parse().ok()?)))
                .collect()
        });
        let find = || open.get(&FileKey::of(path)).cloned().unwrap_or_else(|| uri::from_path(path));
        self.uris.borrow_mut().entry(path.into()).or_insert_with(find).clone()
    }

    pub(super) fn location(&self, at: &features::Location) -> Location {
        Location::new(self.uri(&at.file.path), range(&at.file, at.span))
    }

    pub(super) fn edits(&self, edits: Vec<Edit>) -> WorkspaceEdit {
        let mut changes: HashMap<Uri, Vec<TextEdit>> = HashMap::new();
        for edit in edits {
            let Location { uri, range } = self.location(&edit.location);
            changes.entry(uri).or_default().push(TextEdit::new(range, edit.text));
        }
        WorkspaceEdit::new(changes)
    }

    pub(super) fn diagnostic(&self, file: &File, problem: Problem) -> Diagnostic {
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
            code: Some(NumberOrString::String(problem.code.into())),
            source: Some(SOURCE.into()),
            message: problem.message,
            related_information: Some(related).filter(|related| !related.is_empty()),
            ..Default::default()
        }
    }

    pub(super) fn hover(&self, blocks: &[Block]) -> HoverContents {
        let link = |site: &Site| {
            let Location { uri, range: Range { start, .. } } = self.location(&site.location);
            let name = site.location.file.path.file_name().unwrap_or_default().to_string_lossy();
            let (line, column) = (start.line + 1, start.character + 1);
            (format!("{}#L{line},{column}", uri.as_str()), format!("{name}:{line}"))
        };
        HoverContents::Markup(match self.abilities.markdown {
            true => MarkupContent { kind: MarkupKind::Markdown, value: markdown::render(blocks, &link) },
            false => MarkupContent { kind: MarkupKind::PlainText, value: markdown::plain(blocks, &link) },
        })
    }

    pub(super) fn completions(
        &self,
        file: &File,
        Offers { offers, span, is_partial }: Offers,
    ) -> CompletionList {
        let replaced = range(file, span);
        let item = |(rank, offer): (usize, Offer)| {
            let is_snippet =
                self.abilities.snippets && offer.insert.iter().any(|piece| matches!(piece, Piece::Blank(_)));
            let text = if is_snippet { snippet(&offer.insert) } else { without_blanks(&offer.insert) };
            CompletionItem {
                kind: Some(completion_kind(offer.sort)),
                sort_text: Some(format!("{rank:05}")),
                text_edit: Some(TextEdit::new(replaced, text).into()),
                insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
                label: offer.label,
                detail: offer.detail,
                documentation: offer.doc.map(Documentation::String),
                ..Default::default()
            }
        };
        CompletionList {
            is_incomplete: is_partial,
            items: offers.into_iter().enumerate().map(item).collect(),
        }
    }

    pub(super) fn outline(&self, file: &Arc<File>, symbols: Vec<Symbol>) -> DocumentSymbolResponse {
        if self.abilities.nested_symbols {
            return DocumentSymbolResponse::Nested(
                symbols.into_iter().map(|symbol| nested(file, symbol)).collect(),
            );
        }
        let all = symbols.iter().flat_map(|symbol| [symbol].into_iter().chain(&symbol.parts));
        let flat = |symbol: &Symbol| {
            self.symbol(symbol, &features::Location { file: file.clone(), span: symbol.whole })
        };
        DocumentSymbolResponse::Flat(all.map(flat).collect())
    }

    #[expect(deprecated, reason = "the field must be given")]
    pub(super) fn symbol(&self, symbol: &Symbol, at: &features::Location) -> SymbolInformation {
        SymbolInformation {
            name: symbol.name.clone(),
            kind: symbol_kind(symbol.sort),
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

/// Up to the first blank, where the user goes on typing.
fn without_blanks(pieces: &[Piece]) -> String {
    pieces
        .iter()
        .map_while(|piece| if let Piece::Text(text) = piece { Some(&**text) } else { None })
        .collect()
}

fn completion_kind(sort: completion::Sort) -> CompletionItemKind {
    use completion::Sort::*;
    match sort {
        Declaration => CompletionItemKind::SNIPPET,
        Keyword => CompletionItemKind::KEYWORD,
        Type => CompletionItemKind::CLASS,
        Feature => CompletionItemKind::FIELD,
        Template => CompletionItemKind::FUNCTION,
        Relation => CompletionItemKind::METHOD,
        Variable => CompletionItemKind::VARIABLE,
        Atom => CompletionItemKind::CONSTANT,
        Word => CompletionItemKind::TEXT,
        File => CompletionItemKind::FILE,
    }
}

#[expect(deprecated, reason = "the field must be given")]
fn nested(file: &File, symbol: Symbol) -> DocumentSymbol {
    let children: Vec<_> = symbol.parts.into_iter().map(|part| nested(file, part)).collect();
    DocumentSymbol {
        name: symbol.name,
        detail: Some(symbol.detail).filter(|detail| !detail.is_empty()),
        kind: symbol_kind(symbol.sort),
        range: range(file, symbol.whole),
        selection_range: range(file, symbol.name_span),
        children: Some(children).filter(|children| !children.is_empty()),
        tags: None,
        deprecated: None,
    }
}

fn symbol_kind(sort: outline::Sort) -> SymbolKind {
    use outline::Sort::*;
    match sort {
        Import => SymbolKind::FILE,
        Type => SymbolKind::CLASS,
        Feature => SymbolKind::FIELD,
        Entry => SymbolKind::STRING,
        Rule => SymbolKind::CONSTRUCTOR,
        Template => SymbolKind::FUNCTION,
        Relation => SymbolKind::METHOD,
        Setting => SymbolKind::KEY,
        Test => SymbolKind::EVENT,
    }
}

pub(super) fn signature_help(signatures: Vec<Signature>, argument: usize) -> SignatureHelp {
    let width = |text: &str| text.encode_utf16().count() as u32;
    let information = |Signature { name, parameters, doc }: Signature| {
        let mut start = width(&name) + 1;
        let parameter = |parameter: &String| {
            let offsets = [start, start + width(parameter)];
            start = offsets[1] + 2;
            ParameterInformation { label: ParameterLabel::LabelOffsets(offsets), documentation: None }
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

pub(super) fn inlay_hint(file: &File, hint: Hint) -> InlayHint {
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

pub(super) fn folding_range(fold: Fold) -> FoldingRange {
    let kind = match fold.what {
        Folded::Declaration => None,
        Folded::Comments => Some(FoldingRangeKind::Comment),
        Folded::Imports => Some(FoldingRangeKind::Imports),
    };
    FoldingRange { start_line: fold.first_line, end_line: fold.last_line, kind, ..Default::default() }
}

pub(super) fn semantic_tokens(file: &File, colours: &[Colour]) -> SemanticTokens {
    let (mut walker, mut last, mut data) = (Walker::new(file), Position::default(), Vec::new());
    for colour in colours {
        let token_type = TOKEN_TYPES.iter().take_while(|(class, _)| *class != colour.class).count() as u32;
        let token_modifiers_bitset = u32::from(colour.declares) | u32::from(colour.is_built_in) << 1;
        let mut offset = colour.span.start;
        // A token must stay in its line.
        for part in file.text[colour.span.range()].split(['\n', '\r']) {
            if !part.is_empty() {
                let start = walker.position(offset);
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
