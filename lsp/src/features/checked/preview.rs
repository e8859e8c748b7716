//! What the preview shows for the declaration at the cursor, or for any sentence.

use vorfeld_checker::suite::{Cause, Explanation, Outcome, Runner, Verdict, difference, explain_briefly};
use vorfeld_checker::{Analysis, CompiledTest, Declaration, DeclarationKind, Provenance, TestCase};
use vorfeld_engine::render::{self, Format, Matrix};
use vorfeld_engine::{Budget, Parse, Parser, Reading, Start};
use vorfeld_syntax::Span;

use super::generation::{Generation, MAX_SENTENCES, NO_SENTENCE};
use super::matrices::{Style, TracedMatrix, matrices};
use crate::answers::{LabelledLocation, Location};
use crate::features::names::hierarchy::{Relative, relative};
use crate::workspace::Document;

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub(crate) style: Style,
    /// Counted from 0. A number past the last reading gives the last.
    pub(crate) reading: u64,
    /// The selected node. If the reading has no such node, the root is selected.
    pub(crate) node: usize,
    pub(crate) chart: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Preview {
    pub(crate) title: String,
    /// Whether the test passes, and its result in a line.
    pub(crate) test: Option<(bool, String)>,
    pub(crate) parse: Option<ParsePreview>,
    pub(crate) generation: Option<Generation>,
    pub(crate) matrices: Option<Vec<TracedMatrix>>,
    /// The picture of a type's neighbourhood, and the types in it.
    pub(crate) hierarchy: Option<(String, Vec<Relative>)>,
}

#[derive(Debug)]
pub(crate) struct ParsePreview {
    pub(crate) count: String,
    pub(crate) complete: bool,
    pub(crate) reading: Option<ChosenReading>,
    pub(crate) causes: Vec<LocatedCause>,
    pub(crate) chart: Option<String>,
}

/// One reading, with one of its nodes selected.
#[derive(Debug)]
pub(crate) struct ChosenReading {
    pub(crate) index: u64,
    pub(crate) meaning: Option<String>,
    /// Only in a grammar with weights.
    pub(crate) score: Option<String>,
    pub(crate) tree: String,
    pub(crate) difference: Option<String>,
    /// In preorder.
    pub(crate) nodes: Vec<LocatedNode>,
    pub(crate) node: usize,
    pub(crate) matrix: TracedMatrix,
    pub(crate) domain: Option<String>,
    /// These three are drawn only for a TDL grammar.
    pub(crate) derivation: Option<String>,
    pub(crate) mrs: Option<String>,
    pub(crate) dependencies: Option<String>,
}

#[derive(Debug)]
pub(crate) struct LocatedNode {
    pub(crate) node: render::Node,
    /// Of its rule or entry, which has a name only in TDL.
    pub(crate) location: Option<Location>,
    pub(crate) name: Option<String>,
}

#[derive(Debug)]
pub(crate) struct LocatedCause {
    pub(crate) kind: &'static str,
    pub(crate) message: String,
    pub(crate) sites: Vec<LabelledLocation>,
}

pub(crate) fn of_sentence(
    analysis: &Analysis,
    sentence: &str,
    options: &Options,
    budget: &Budget,
) -> Preview {
    let parse = parsed(analysis, sentence, &analysis.grammar().starts, None, options, budget);
    Preview { title: sentence.into(), parse: Some(parse), ..Preview::default() }
}

pub(crate) fn at(document: &Document, offset: u32, options: &Options, budget: &Budget) -> Option<Preview> {
    let decl = declaration_near(document, offset)?;
    if decl.kind() == DeclarationKind::Test {
        return Some(of_test(document, &decl, options, budget));
    }
    let (analysis, own_type) =
        (document.analysis(), decl.name().filter(|_| decl.kind() == DeclarationKind::Type));
    let hierarchy = own_type.and_then(|(name, _)| hierarchy(analysis, name, options.style.format));
    let (title, matrices) = match matrices(analysis, &decl, offset, &options.style) {
        Some(found) => (found.title, Some(found.matrices)),
        None => (format!("type {}", own_type?.0), None),
    };
    Some(Preview { title, matrices, hierarchy, ..Preview::default() })
}

fn hierarchy(analysis: &Analysis, name: &str, format: Format) -> Option<(String, Vec<Relative>)> {
    let around = analysis.types().neighbourhood(name)?;
    let shown = around.shown().iter().filter_map(|name| relative(analysis, name)).collect();
    Some((render::hierarchy(&around, format), shown))
}

/// The comment above a declaration and the rest of its last line count as part of it.
fn declaration_near(document: &Document, offset: u32) -> Option<Declaration<'_>> {
    let lines = &document.file().lines;
    let line = lines.line(offset);
    document.declaration_at(offset).or_else(|| {
        let is_near = |decl: &Declaration| {
            let Span { start, end } = decl.whole().span;
            let above = decl.vfg().and(decl.doc()).map_or(0, |doc| doc.lines().count() as u32);
            (lines.line(start).saturating_sub(above)..=lines.line(end)).contains(&line)
        };
        let near: Vec<_> = document.declarations().filter(is_near).collect();
        near.iter().find(|decl| decl.kind() == DeclarationKind::Test).or(near.first()).copied()
    })
}

fn of_test(document: &Document, test: &Declaration, options: &Options, budget: &Budget) -> Preview {
    let view = document.view_of(test);
    let (analysis, id) = (view.analysis(), view.same(test));
    let outcome = view.grammar.outcome(id).cloned().unwrap_or_else(|| Runner::new(analysis).run(id, budget));
    let mut preview = Preview {
        title: test.test_label(),
        test: Some((outcome.passed(), outcome.summary.clone())),
        generation: generated(&outcome),
        ..Preview::default()
    };
    let compiled = analysis.compiled(id).and_then(|compiled| compiled.test.as_deref());
    if let (Some(TestCase::Parse { sentence, .. }), Some(CompiledTest::Parse { start, .. })) =
        (test.test(), compiled)
    {
        let starts = start.as_ref().unwrap_or(&analysis.grammar().starts);
        let causes = Some(&outcome.causes[..]).filter(|causes| !causes.is_empty());
        preview.title = sentence.text;
        preview.parse = Some(parsed(analysis, &preview.title, starts, causes, options, budget));
    }
    preview
}

fn generated(outcome: &Outcome) -> Option<Generation> {
    let generated = outcome.generated.as_ref()?;
    let stopped = if let Verdict::Stopped(stop) = outcome.verdict { Some(stop) } else { None };
    let why_none = || outcome.causes.first().map_or(NO_SENTENCE.into(), |cause| cause.message.clone());
    let first = |sentences: &[String]| sentences.iter().take(MAX_SENTENCES).cloned().collect();
    Some(Generation {
        missing: first(&generated.missing),
        surplus: first(&generated.surplus),
        ..Generation::new(generated.sentences.clone(), stopped, why_none)
    })
}

/// If the `causes` of a failure are known already, they are not searched for again.
fn parsed(
    analysis: &Analysis,
    sentence: &str,
    starts: &[Start],
    causes: Option<&[Cause]>,
    options: &Options,
    budget: &Budget,
) -> ParsePreview {
    let mut parser = Parser::new(analysis.grammar());
    let mut parse = parser.parse(sentence, starts, budget);
    let (count, complete) = (parse.count().to_string(), parse.stopped().is_none());
    let causes = match causes {
        Some(causes) => causes.to_vec(),
        None if complete && parse.count().is_zero() => {
            causes_or_fragments(explain_briefly(analysis, sentence, starts, budget))
        }
        None => Vec::new(),
    };
    let reason = |cause: Cause| LocatedCause {
        kind: cause.kind,
        sites: LabelledLocation::all(analysis, &cause.sites),
        message: cause.message,
    };
    let chart = options
        .chart
        .then(|| parse.constituents())
        .map(|phrases| render::chart(parse.words(), &phrases, options.style.format));
    ParsePreview {
        count,
        complete,
        reading: shown(analysis, &mut parse, options),
        causes: causes.into_iter().map(reason).collect(),
        chart,
    }
}

fn causes_or_fragments(Explanation { headline, causes, .. }: Explanation) -> Vec<Cause> {
    let fragments =
        Cause { kind: "fragments", message: headline, positions: Vec::new(), sites: Vec::new(), fix: None };
    if causes.is_empty() { vec![fragments] } else { causes }
}

fn shown(analysis: &Analysis, parse: &mut Parse, options: &Options) -> Option<ChosenReading> {
    let index = options.reading.min(parse.count().to_u64().unwrap_or(u64::MAX).checked_sub(1)?);
    for _ in 1..index {
        parse.next_meaning()?;
    }
    // A reading is compared with the one before it, and the first with the second.
    let (first, second) = (parse.next_reading()?, parse.next_reading());
    let (reading, other): (Reading, _) = if index == 0 { (first, second) } else { (second?, Some(first)) };
    let nodes = render::nodes(&reading);
    let node = if options.node < nodes.len() { options.node } else { 0 };
    let selected = nodes.get(node)?.phrase;
    let phrase = &reading.phrases[selected];
    let located = |node: render::Node| {
        let site = analysis.site(reading.phrases[node.phrase].origin);
        let decl = site.as_ref().filter(|_| analysis.is_tdl()).map(|site| analysis.declaration(site.decl));
        let name = decl.and_then(|decl| Some(decl.name()?.0.into()));
        LocatedNode { node, name, location: site.map(|site| Location::of(analysis, site.outermost())) }
    };
    let (format, folding, is_tdl) = (options.style.format, &options.style.folding, analysis.is_tdl());
    let matrix = Matrix::of_phrase(analysis.grammar(), &reading, selected, folding);
    let mrs = reading.meaning.as_ref().filter(|_| is_tdl).map(|meaning| meaning.as_str());
    Some(ChosenReading {
        index,
        meaning: reading.meaning.clone().map(String::from),
        score: reading.score.as_ref().map(ToString::to_string),
        tree: render::tree(&reading, format),
        difference: other.map(|other| difference(&reading, &other)),
        nodes: nodes.into_iter().map(located).collect(),
        node,
        matrix: TracedMatrix::new(
            analysis,
            &matrix,
            Some(&Provenance::of_reading(analysis, &reading, &matrix)),
            format,
        ),
        domain: (!phrase.domain.is_empty() && !is_tdl).then(|| render::domain(&reading, selected, format)),
        derivation: is_tdl.then(|| render::derivation(&reading, format)),
        mrs: mrs.and_then(|mrs| render::mrs(mrs, format)),
        dependencies: mrs.and_then(|mrs| render::dependencies(mrs, format)),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    fn plain() -> Options {
        Options { style: Style::text(), reading: 0, node: 0, chart: false }
    }

    fn preview(source: &str, options: Options) -> Option<Preview> {
        let fixture = Fixture::on_base(source);
        at(&fixture.document, fixture.cursor, &options, &Budget::default())
    }

    #[test]
    fn a_declaration_reaches_from_its_comment_to_the_end_of_its_line() {
        let title = |source| preview(source, plain()).map(|preview| preview.title);
        assert_eq!(title("% On$0e.\n% Two.\nword \"it\": np.").as_deref(), Some("word \"it\""));
        assert_eq!(title("test *\"kim\". % N$0o.\nword \"it\": np.").as_deref(), Some("kim"));
        assert_eq!(title("% Ap$0art.\n\nword \"it\": np."), None);
    }

    #[test]
    fn readings_and_nodes_can_be_chosen() {
        let source = "word \"kim\": @np(sg, other).\nword \"kim\": @np(sg, third).\ntest$0 \"kim sleeps\".";
        let shown = |reading, node| {
            preview(source, Options { reading, node, ..plain() }).unwrap().parse.unwrap().reading.unwrap()
        };
        let mut meanings: Vec<String> = (0..3).map(|index| shown(index, 0).meaning.unwrap()).collect();
        meanings.sort();
        assert_eq!(meanings, ["sleep(kim)", "sleep(other)", "sleep(third)"]);
        let last = shown(99, 99);
        assert_eq!((last.index, last.node, last.difference.is_some()), (2, 0, true));
        let subject = shown(0, 1);
        let entry = subject.nodes[1].location.as_ref().unwrap();
        assert_eq!(&entry.file.text[entry.span.range()], "\"kim\"");
        assert!(!subject.matrix.picture.contains("sleep"), "{}", subject.matrix.picture);
    }

    #[test]
    fn a_test_keeps_its_start() {
        let preview = preview("test$0 \"kim\" as np.", plain()).unwrap();
        assert_eq!((preview.test.unwrap().0, &*preview.parse.unwrap().count), (true, "1"));
    }

    #[test]
    fn a_sentence_without_a_reading_has_causes_and_a_chart() {
        let fixture = Fixture::on_base("");
        let options = Options { chart: true, ..plain() };
        let parse = of_sentence(fixture.document.analysis(), "dogs sleeps", &options, &Budget::default())
            .parse
            .unwrap();
        assert_eq!((parse.causes[0].kind, parse.causes[0].sites.is_empty()), ("clash", false));
        assert!(parse.reading.is_none() && parse.chart.unwrap().contains("vp"));
    }

    #[test]
    fn a_generation_test_lists_what_is_missing_and_surplus() {
        let generation =
            preview("test$0 generate sleep(kim) => \"dogs sleeps\".", plain()).unwrap().generation.unwrap();
        assert_eq!(
            (generation.missing, generation.surplus),
            (vec!["dogs sleeps".into()], vec!["kim sleeps".into()])
        );
    }
}
