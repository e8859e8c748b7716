//! Hover: an entry, template or rule as a matrix, with its documentation and why it terminates; a type with its
//! parents, subtypes and features; a test with its tree and meanings, or with why it fails.

use std::time::Duration;

use vorfeld_checker::suite::Runner;
use vorfeld_checker::{Analysis, Declaration, FeatureInfo, Namespace};
use vorfeld_engine::picture::{self, Format};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::DeclKind;

use super::matrices::{MAX_MATRICES, matrices};
use super::occurrences::{Kind, Occurrence, Role, occurrence_at};
use super::shapes::{Shape, Shapes};
use super::signature_help::of_goal;
use super::{Site, call, definers, is_test};
use crate::settings::Cancel;
use crate::workspace::Document;

/// For drawing a test's tree. A sentence that takes longer has its tree in the preview only.
const PATIENCE: Duration = Duration::from_millis(150);
const MAX_MEANINGS: usize = 8;
const MAX_CAUSES: usize = 3;
const MAX_NAMES: usize = 40;

#[derive(Debug)]
pub(crate) enum Block {
    Source(String),
    Picture(String),
    /// Plain text, in which `` `…` `` may mark a name.
    Text(String),
    Links(Vec<Site>),
    Divider,
}

/// What is shown, and the text that it is about.
pub(crate) fn hover(document: &Document, offset: u32, cancel: &Cancel) -> Option<(Vec<Block>, Span)> {
    let (analysis, decl) = (document.analysis(), document.declaration_at(offset)?);
    let name = occurrence_at(analysis, &decl, offset);
    let of_name = name
        .map(|name| (of_name(analysis, &decl, &name), name.span))
        .filter(|(blocks, _)| !blocks.is_empty());
    of_name.or_else(|| {
        let heading = match &decl.ast.kind {
            _ if is_test(decl.ast) => return Some((of_test(document, &decl, cancel), decl.whole().span)),
            DeclKind::Entry(entry) => decl.ast.keyword.to(entry.forms.last()?.span),
            _ => decl.ast.keyword,
        };
        let (heading, blocks) = (decl.place(heading).span, || expanded(analysis, &decl, offset));
        heading
            .touches(offset)
            .then(blocks)
            .filter(|blocks| !blocks.is_empty())
            .map(|blocks| (blocks, heading))
    })
}

fn of_name(analysis: &Analysis, decl: &Declaration, found: &Occurrence) -> Vec<Block> {
    let name = found.name;
    match found.kind {
        Kind::Type => of_type(analysis, name),
        Kind::Feature => of_feature(analysis, name),
        Kind::Template if found.role == Role::Uses => {
            let alternatives = definers(analysis, Namespace::Template, name).into_iter().take(MAX_MATRICES);
            let mut blocks: Vec<Block> = alternatives
                .flat_map(|decl| expanded(analysis, &decl, 0).into_iter().chain([Block::Divider]))
                .collect();
            blocks.pop();
            blocks
        }
        Kind::Template | Kind::Rule => expanded(analysis, decl, 0),
        Kind::Relation => of_relation(analysis, name),
        Kind::Variable if name != "_" => {
            let shapes = Shapes::new(analysis);
            let shape = shapes.variables(decl.ast).remove(name).unwrap_or_default();
            vec![Block::Source(format!("{name}: {}", shape_name(analysis, &shapes, &shape)))]
        }
        _ => Vec::new(),
    }
}

fn expanded(analysis: &Analysis, decl: &Declaration, offset: u32) -> Vec<Block> {
    let Some(matrices) = matrices(analysis, decl, offset, Format::Text) else { return Vec::new() };
    let mut blocks = vec![Block::Source(matrices.title)];
    blocks.extend(decl.ast.doc.clone().map(Block::Text));
    blocks.extend(
        match matrices.total {
            0 => Some("It has an error, and is left out of the grammar.".into()),
            1 => None,
            total @ ..=MAX_MATRICES => Some(format!("It has {total} alternatives.")),
            total => Some(format!("It has {total} alternatives; these are the first {MAX_MATRICES}.")),
        }
        .map(Block::Text),
    );
    blocks.extend(matrices.pictures.into_iter().map(Block::Picture));
    let reasons = analysis.why_terminates(decl.id);
    blocks.extend(
        (!reasons.is_empty()).then(|| Block::Text(format!("Why it terminates: {}", listed(&reasons, " ")))),
    );
    blocks
}

fn of_type(analysis: &Analysis, name: &str) -> Vec<Block> {
    let Some(ty) = analysis.types().get(name) else {
        let meaning = match name {
            "any" => "Any value: also atoms and terms.",
            "bool" => "`+` or `-`.",
            "list" => "A list of any values.",
            "string" => "Some of the sentence's words, which need not be adjacent.",
            _ => return Vec::new(),
        };
        return vec![Block::Source(name.into()), Block::Text(meaning.into())];
    };
    let mut source = format!("type {name}");
    let features: Vec<String> = analysis.types().features_of(name).into_iter().map(declaration).collect();
    if !features.is_empty() {
        let (start, gap) = if features.len() > 4 { ("\n  ", "\n  ") } else { ("", " ") };
        source += &format!(" [{start}{}]", listed(&features, &format!(",{gap}")));
    }
    if !ty.subtypes.is_empty() {
        source += &format!(" = {}", listed(&ty.subtypes, " | "));
    }
    let mut blocks = vec![Block::Source(source + ".")];
    let heads = |decl: &Declaration| matches!(&decl.ast.kind, DeclKind::Type(own) if own.name.text == name);
    let own = definers(analysis, Namespace::Type, name).into_iter().filter(heads);
    blocks.extend(own.filter_map(|decl| decl.ast.doc.clone()).map(Block::Text));
    if !ty.parents.is_empty() {
        blocks.push(Block::Text(format!("A subtype of `{}`.", listed(&ty.parents, "`, `"))));
    }
    blocks
}

fn of_feature(analysis: &Analysis, name: &str) -> Vec<Block> {
    let Some(feature) = analysis.types().feature(name) else {
        let meaning = "The words of a sign, as a string or a list of strings. Unless it is mentioned, it is an \
                       entry's own form, or a rule's daughters one after the other.";
        return if name == "phon" {
            vec![Block::Source(name.into()), Block::Text(meaning.into())]
        } else {
            Vec::new()
        };
    };
    let mut text = format!("A feature of `{}`.", listed(&feature.owners, "`, `"));
    if let Some(value) = analysis.types().get(&feature.value).filter(|value| !value.subtypes.is_empty()) {
        text += &format!(" `{}` is `{}`.", value.name, listed(&value.subtypes, " | "));
    }
    vec![Block::Source(declaration(feature)), Block::Text(text)]
}

fn of_relation(analysis: &Analysis, name: &str) -> Vec<Block> {
    let signatures = of_goal(analysis, name);
    let Some(first) = signatures.first() else { return Vec::new() };
    let clauses = definers(analysis, Namespace::Relation, name);
    let clauses: Vec<&str> = clauses.iter().map(|clause| analysis.text(clause.whole())).collect();
    let source = if clauses.is_empty() { call(name, &first.parameters) } else { listed(&clauses, "\n") };
    let docs = signatures.iter().filter_map(|signature| signature.doc.clone());
    [Block::Source(source)].into_iter().chain(docs.map(Block::Text)).collect()
}

fn of_test(document: &Document, test: &Declaration, cancel: &Cancel) -> Vec<Block> {
    let Some((view, outcome)) = document.outcome(test) else {
        return vec![Block::Text("This test is still running.".into())];
    };
    let mut blocks =
        vec![Block::Text(format!("{} {}", if outcome.passed() { '✓' } else { '✗' }, outcome.summary))];
    if let Some(generated) = &outcome.generated {
        let groups = [
            ("Missing", &generated.missing),
            ("Surplus", &generated.surplus),
            ("Generated", &generated.sentences),
        ];
        for (heading, sentences) in groups.into_iter().filter(|(_, sentences)| !sentences.is_empty()) {
            blocks.extend([Block::Text(format!("{heading}:")), Block::Picture(listed(sentences, "\n"))]);
        }
    } else if outcome.causes.is_empty() {
        blocks.extend(outcome.notes.iter().cloned().map(Block::Text));
        let (mut runner, budget) =
            (Runner::new(view.analysis()), view.grammar.limits.within(PATIENCE).budget(cancel));
        if let Some(mut parse) = runner.parse(view.same(test), &budget) {
            blocks.extend(
                parse.next_reading().map(|reading| Block::Picture(picture::tree(&reading, Format::Text))),
            );
            parse.rewind();
            let mut meanings: Vec<String> =
                std::iter::from_fn(|| parse.next_meaning()?).take(MAX_MEANINGS + 1).collect();
            meanings.iter_mut().skip(MAX_MEANINGS).for_each(|more| *more = "…".into());
            blocks.extend((!meanings.is_empty()).then(|| Block::Source(meanings.join("\n"))));
        }
    }
    for cause in outcome.causes.iter().take(MAX_CAUSES) {
        blocks
            .extend((!outcome.summary.contains(&cause.message)).then(|| Block::Text(cause.message.clone())));
        blocks.push(Block::Links(Site::all(view.analysis(), &cause.sites)));
    }
    blocks
}

fn declaration(FeatureInfo { name, value, is_list, .. }: &FeatureInfo) -> String {
    if *is_list { format!("{name}: <{value}>") } else { format!("{name}: {value}") }
}

/// As a value type is written.
fn shape_name(analysis: &Analysis, shapes: &Shapes, shape: &Shape) -> String {
    match shape {
        Shape::Any => "any".into(),
        Shape::Bool => "bool".into(),
        Shape::String => "string".into(),
        Shape::List(member) if matches!(**member, Shape::Any) => "list".into(),
        Shape::List(member) => format!("<{}>", shape_name(analysis, shapes, member)),
        Shape::Typed(_) => {
            let is_within = |name: &str| shapes.of_type(name).is_within(shape);
            let widest = analysis
                .types()
                .iter()
                .filter(|ty| is_within(&ty.name) && !ty.parents.iter().any(|name| is_within(name)));
            listed(&widest.map(|ty| &ty.name).collect::<Vec<_>>(), " | ")
        }
    }
}

fn listed(items: &[impl AsRef<str>], separator: &str) -> String {
    let shown = items.iter().take(MAX_NAMES).map(AsRef::as_ref);
    shown.chain((items.len() > MAX_NAMES).then_some("…")).collect::<Vec<_>>().join(separator)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::fixture::Fixture;

    fn text(fixture: &Fixture) -> String {
        let blocks = hover(&fixture.document, fixture.cursor, &fixture.cancel).map(|(blocks, _)| blocks);
        let show = |block| match block {
            Block::Source(text) | Block::Picture(text) | Block::Text(text) => text,
            Block::Links(sites) => {
                sites.iter().map(|site| format!("-> {}\n", site.location.file.path.display())).collect()
            }
            Block::Divider => "--".into(),
        };
        blocks.into_iter().flatten().map(show).collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    fn holds(source: &str, parts: &[&str]) {
        let text = text(&Fixture::on_base(source).tested());
        assert!(parts.iter().all(|part| text.contains(part)), "{text}");
    }

    #[test]
    fn a_type_has_its_parents_subtypes_and_inherited_features() {
        assert_eq!(
            text(&Fixture::on_base("% Nouns.\ntype np = name.\nstart n$0p.")),
            "type np [sem: any, number: number] = name.\nNouns.\nA subtype of `sign`."
        );
    }

    #[test]
    fn a_feature_or_variable_has_its_type() {
        holds("start [num$0ber: sg].", &["number: number", "`np`, `vp`", "sg | pl"]);
        assert_eq!(text(&Fixture::on_base("rule r: s -> @np(N$0, _), ^[number: N].")), "N: number");
    }

    #[test]
    fn an_entry_is_expanded_and_documented() {
        holds(
            "% A pronoun.\nword \"I\", \"m$0e\": @np(sg, speaker).",
            &["word \"me\"", "A pronoun.", "NUMBER", "speaker"],
        );
        holds("wo$0rd \"it\": @np(sg, a) | @np(pl, b).", &["2 alternatives"]);
        holds("word \"i$0t\": @missing.", &["left out"]);
        assert_eq!(text(&Fixture::on_base("word \"it\":  $0  s.")), "");
    }

    #[test]
    fn an_entry_says_why_it_terminates_only_if_it_does() {
        let grammar = "type s [subcat: <s>, sem: any]. start s.
            rule r: [subcat: R, sem: S] -> ^[subcat: <A> ++ R, sem: S], A.
            word \"a\": [subcat: <>, sem: a].
            word \"no$0t\": [subcat: <[subcat: <>, sem: S]>, sem: not(S)].";
        assert!(text(&Fixture::new(grammar)).contains("Why it terminates: "));
        assert!(!text(&Fixture::new(&grammar.replace("not(S)", "S"))).contains("Why it terminates"));
    }

    #[test]
    fn a_template_or_relation_is_shown_at_its_use() {
        holds("start @n$0p(", &["template np(Number, Sem)", "A noun phrase.", "NUMBER"]);
        holds(
            "relation r(sg).\nrelation r(pl).\nstart s where r$0(sg).",
            &["relation r(sg).\nrelation r(pl)."],
        );
        holds("start S where contig$0uous(S).", &["no gap"]);
    }

    #[test]
    fn a_test_has_its_tree_or_its_explanation() {
        holds("test \"kim sle$0eps\".", &["✓ 1 reading", "np", "vp", "sleep(kim)"]);
        holds("test$0 \"dogs sleeps\".", &["✗", "number", "pl", "base.vfg"]);
        holds(
            "test$0 generate sleep(kim) => \"dogs sleeps\".",
            &["Missing:\ndogs sleeps", "Surplus:\nkim sleeps"],
        );
        assert_eq!(text(&Fixture::on_base("test$0 \"kim sleeps\".")), "This test is still running.");
    }
}
