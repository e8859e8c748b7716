//! The requests beyond the standard, for previews and test explorers. `docs/protocol.md` describes them.

use serde::Deserialize;
use serde_json::{Value, json};
use tower_lsp_server::jsonrpc::{Error, Result};
use tower_lsp_server::ls_types::{Position, TextDocumentIdentifier};
use vorfeld_engine::picture::Format;

use super::convert::Converter;
use super::handlers::Server;
use super::session::{Context, refusal};
use crate::features::generation::{self, Generation};
use crate::features::preview::{self, Parsed, Preview, Reason, Shown, Wish};
use crate::features::test_list::{self, TestItem};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PreviewParams {
    text_document: TextDocumentIdentifier,
    #[serde(with = "FormatName")]
    format: Format,
    position: Option<Position>,
    sentence: Option<String>,
    reading: Option<u64>,
    node: Option<usize>,
    chart: Option<bool>,
}

#[derive(Deserialize)]
#[serde(remote = "Format", rename_all = "lowercase")]
enum FormatName {
    Text,
    Svg,
    Latex,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct GenerateParams {
    text_document: TextDocumentIdentifier,
    term: Option<String>,
    sentence: Option<String>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct TestsParams {
    text_document: TextDocumentIdentifier,
    run: Option<bool>,
}

impl Server {
    pub(super) async fn preview(&self, params: PreviewParams) -> Result<Option<Value>> {
        let PreviewParams { text_document, format, position, sentence, reading, node, chart } = params;
        let wish = Wish {
            format,
            reading: reading.unwrap_or(0),
            node: node.unwrap_or(0),
            chart: chart == Some(true),
        };
        let work = self.session.compute(&text_document.uri, move |context| {
            let (document, budget) = (&context.document, &context.budget());
            let preview = match sentence {
                Some(sentence) => preview::of_sentence(document.analysis(), &sentence, wish, budget),
                None => preview::at(document, context.offset(position?), wish, budget)?,
            };
            Some(without_nulls(preview_json(preview, &context.convert)))
        });
        self.session.unless_edited(work).await
    }

    pub(super) async fn generate(&self, params: GenerateParams) -> Result<Value> {
        let (generate, text): (fn(&_, &str, &_) -> _, _) = match (params.term, params.sentence) {
            (Some(term), None) => (generation::from_term, term),
            (None, Some(sentence)) => (generation::from_sentence, sentence),
            _ => return Err(Error::invalid_params("Exactly one of `term` and `sentence` must be given.")),
        };
        let work = self.session.compute(&params.text_document.uri, move |context| {
            generate(context.document.analysis(), &text, &context.budget())
        });
        Ok(without_nulls(generation_json(self.session.unless_edited(work).await?.map_err(refusal)?)))
    }

    pub(super) async fn tests(&self, params: TestsParams) -> Result<Value> {
        let (session, uri, run) = (self.session.clone(), &params.text_document.uri, params.run == Some(true));
        let list = move |context: &Context| {
            if run {
                context.document.agenda().run(&context.cancel, &|| session.outcomes.send_replace(()));
            }
            let item = |TestItem { span, label, passed, message }| json!({ "range": context.range(span), "label": label, "passed": passed, "message": message });
            without_nulls(test_list::tests(&context.document).into_iter().map(item).collect())
        };
        if run {
            self.session.compute(uri, list).await
        } else {
            self.session.context(uri).await?.run(list).await
        }
    }

    /// Lets the protocol tests compare the server's text with their own.
    #[cfg(debug_assertions)]
    pub(super) async fn text(&self, file: TextDocumentIdentifier) -> Result<String> {
        Ok(self.session.context(&file.uri).await?.document.file().text.to_string())
    }
}

fn preview_json(preview: Preview, convert: &Converter) -> Value {
    json!({
        "title": preview.title,
        "test": preview.test.map(|(passed, message)| json!({ "passed": passed, "message": message })),
        "parse": preview.parse.map(|parse| parse_json(parse, convert)),
        "generation": preview.generation.map(generation_json),
        "matrices": preview.matrices,
    })
}

fn parse_json(parse: Parsed, convert: &Converter) -> Value {
    let cause = |Reason { kind, message, sites }| {
        let sites = sites
            .iter()
            .map(|site| json!({ "location": convert.location(&site.location), "label": site.label }));
        json!({ "kind": kind, "message": message, "sites": sites.collect::<Value>() })
    };
    json!({
        "count": parse.count,
        "complete": parse.complete,
        "reading": parse.reading.map(|reading| reading_json(reading, convert)),
        "causes": parse.causes.into_iter().map(cause).collect::<Value>(),
        "chart": parse.chart,
    })
}

fn reading_json(reading: Shown, convert: &Converter) -> Value {
    let nodes = reading.nodes.iter().enumerate().map(|(id, (node, location))| {
        let location = location.as_ref().map(|location| convert.location(location));
        json!({ "id": id, "parent": node.parent, "label": node.label, "words": node.words, "location": location })
    });
    json!({
        "index": reading.index,
        "sem": reading.meaning,
        "tree": reading.tree,
        "difference": reading.difference,
        "nodes": nodes.collect::<Value>(),
        "node": reading.node,
        "matrix": reading.matrix,
        "domain": reading.domain,
    })
}

fn generation_json(Generation { sentences, complete, message, missing, surplus }: Generation) -> Value {
    json!({ "sentences": sentences, "complete": complete, "message": message, "missing": missing, "surplus": surplus })
}

/// In Lua, a JSON null is a true value.
fn without_nulls(json: Value) -> Value {
    match json {
        Value::Array(items) => items.into_iter().map(without_nulls).collect(),
        Value::Object(fields) => {
            let present = fields.into_iter().filter(|(_, value)| !value.is_null());
            present.map(|(key, value)| (key, without_nulls(value))).collect()
        }
        other => other,
    }
}
