//! The requests beyond the standard, for previews and test explorers. `docs/protocol.md` describes them.

use tower_lsp_server::jsonrpc::{Error, ErrorCode, Result};

use super::context::Context;
use super::handlers::Server;
use super::session::refusal;
use crate::features::checked::matrices::Style;
use crate::features::checked::preview::{self, Options};
use crate::features::checked::{generation, test_list};
use crate::protocol::extensions::{GenerateParams, Generation, Preview, PreviewParams, Test, TestsParams};
use crate::settings::Cancel;
use crate::workspace::Document;

impl Server {
    pub(super) async fn preview(&self, params: PreviewParams) -> Result<Option<Preview>> {
        let PreviewParams { text_document, format, position, sentence, reading, node, chart, folding } =
            params;
        let options = Options {
            style: Style { format, folding: folding.unwrap_or_default().into() },
            reading: reading.unwrap_or(0),
            node: node.unwrap_or(0),
            chart: chart == Some(true),
        };
        let work = self.session.compute(&text_document.uri, move |context, cancel| {
            let (document, budget) =
                (&context.document, &context.document.view().grammar.limits.budget(cancel));
            let preview = match sentence {
                Some(sentence) => preview::of_sentence(document.analysis(), &sentence, &options, budget),
                None => preview::at(document, context.offset(position?), &options, budget)?,
            };
            Some(Preview::new(preview, &context.convert))
        });
        self.session.unless_edited(work).await
    }

    pub(super) async fn generate(&self, params: GenerateParams) -> Result<Generation> {
        let (generate, text): (fn(&_, &str, &_) -> _, _) = match (params.term, params.sentence) {
            (Some(term), None) => (generation::from_term, term),
            (None, Some(sentence)) => (generation::from_sentence, sentence),
            _ => return Err(Error::invalid_params("Exactly one of `term` and `sentence` must be given.")),
        };
        let work = self.session.compute(&params.text_document.uri, move |context, cancel| {
            generate(
                context.document.analysis(),
                &text,
                &context.document.view().grammar.limits.budget(cancel),
            )
        });
        Ok(self.session.unless_edited(work).await?.map_err(refusal)?.into())
    }

    pub(super) async fn tests(&self, params: TestsParams) -> Result<Vec<Test>> {
        let (uri, run) = (&params.text_document.uri, params.run == Some(true));
        // The request has no position that an edit could move, so it simply goes on with the new text.
        loop {
            let session = self.session.clone();
            let list = move |context: &Context<Document>, cancel: &Cancel| -> Vec<Test> {
                if run {
                    context.document.test_queue().run(cancel, &|| session.outcomes.send_replace(()));
                }
                test_list::tests(&context.document)
                    .into_iter()
                    .map(|test| Test::new(test, &context.file))
                    .collect()
            };
            let tests = match run {
                true => self.session.compute(uri, list).await,
                false => async { self.session.checked(uri).await?.run_cancellable(list).await }.await,
            };
            if !tests.as_ref().is_err_and(|error| error.code == ErrorCode::ContentModified) {
                return tests;
            }
        }
    }

    /// Lets the protocol tests compare the server's text with their own.
    #[cfg(debug_assertions)]
    pub(super) async fn text(
        &self,
        file: tower_lsp_server::ls_types::TextDocumentIdentifier,
    ) -> Result<String> {
        Ok(self.session.parsed(&file.uri).await?.file.text.to_string())
    }
}
