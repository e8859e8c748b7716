//! What a reader of any language says about text that it cannot read.

use crate::text::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
    /// A second place that explains the first, such as the bracket that is still open.
    pub related: Option<(Span, String)>,
    pub fix: Option<Fix>,
}

/// Replacements that mend a syntax error. They are in text order and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub title: String,
    pub edits: Vec<(Span, String)>,
}

impl SyntaxError {
    pub(crate) fn new(span: Span, message: impl Into<String>) -> SyntaxError {
        SyntaxError { span, message: message.into(), help: None, related: None, fix: None }
    }

    /// The same error in a file, for one in the chunk that starts at `offset`.
    pub fn shifted(&self, offset: u32) -> SyntaxError {
        let mut error = self.clone();
        let edits = error.fix.iter_mut().flat_map(|fix| &mut fix.edits);
        let others = error.related.iter_mut().chain(edits).map(|(span, _)| span);
        others.chain([&mut error.span]).for_each(|span| *span = span.shifted(offset));
        error
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> SyntaxError {
        SyntaxError { help: Some(help.into()), ..self }
    }
}
