//! Hover: an entry, template or rule as a matrix, with its documentation and why it terminates; a type with its
//! parents, subtypes and features; a test with its tree and meanings, or with why it fails.

use std::sync::Arc;
use std::time::Duration;

use vorfeld_checker::suite::Runner;
use vorfeld_checker::{
    Compilation, Declaration, DeclarationKind, FeatureInfo, Namespace, Occurrence, Sources, Usage,
};
use vorfeld_engine::render::{self, Format};
use vorfeld_syntax::Span;

use super::matrices::{MAX_MATRICES, matrices};
use crate::answers::{LabelledLocation, call, listed};
use crate::settings::Cancel;
use crate::vfg::signature_help::of_goal;
use crate::vfg::value_types::type_of_variable;
use crate::workspace::{Document, Loaded};

/// For drawing a test's tree. A sentence that takes longer has its tree in the preview only.
const TIME_LIMIT: Duration = Duration::from_millis(150);
const MAX_MEANINGS: usize = 8;
const MAX_CAUSES: usize = 3;

#[derive(Debug)]
pub(crate) enum Block {
    Source(String),
    Picture(String),
    /// Plain text, in which `` `…` `` may mark a name.
    Text(String),
    Links(Vec<LabelledLocation>),
    Divider,
}

/// What a complete hover at some offset depends on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Needs {
    Names,
    Check,
    Tests,
}

pub(crate) fn needs(document: &Document<Loaded>, offset: u32) -> Needs {
    let Some(decl) = document.declaration_at(offset) else { return Needs::Names };
    match (decl.occurrence_at(document.sources().types(), offset).map(|found| found.namespace), decl.kind()) {
        (Some(Namespace::Type | Namespace::Feature | Namespace::Relation | Namespace::Template), _) => {
            Needs::Names
        }
        (_, DeclarationKind::Test) => Needs::Tests,
        _ if heading(&decl).touches(offset) => Needs::Check,
        (Some(Namespace::Rule), _) => Needs::Check,
        _ => Needs::Names,
    }
}

/// What is shown, and the text that it is about. Without the `checked` document, it lacks what only a check can tell.
pub(crate) fn hover(
    document: &Document<Loaded>,
    checked: Option<&Document>,
    offset: u32,
    cancel: &Cancel,
) -> Option<(Vec<Block>, Span)> {
    let (sources, decl) = (document.sources(), document.declaration_at(offset)?);
    let name = decl.occurrence_at(sources.types(), offset);
    let of_name = name.map(|name| (of_name(sources, checked, &decl, &name), name.span));
    of_name.filter(|(blocks, _)| !blocks.is_empty()).or_else(|| {
        if decl.kind() == DeclarationKind::Test {
            let unchecked =
                || vec![Block::Text("This test will run when the grammar has been checked.".into())];
            return Some((
                checked.map_or_else(unchecked, |checked| of_test(checked, &decl, cancel)),
                decl.whole().span,
            ));
        }
        let blocks = heading(&decl).touches(offset).then(|| expanded(sources, checked, &decl, offset))?;
        (!blocks.is_empty()).then(|| (blocks, heading(&decl)))
    })
}

/// A declaration's keyword, and an entry's forms.
fn heading(decl: &Declaration) -> Span {
    decl.forms().iter().fold(decl.keyword().span, |heading, form| heading.to(form.place.span))
}

fn of_name(
    sources: &Arc<Sources>,
    checked: Option<&Document>,
    decl: &Declaration,
    found: &Occurrence,
) -> Vec<Block> {
    let name = found.name;
    match found.namespace {
        Namespace::Type => of_type(sources, name),
        Namespace::Feature => of_feature(sources, name),
        Namespace::Template if found.usage == Usage::Uses => {
            let alternatives = sources.definers(Namespace::Template, name).into_iter().take(MAX_MATRICES);
            let mut blocks: Vec<Block> = alternatives
                .flat_map(|decl| expanded(sources, checked, &decl, 0).into_iter().chain([Block::Divider]))
                .collect();
            blocks.pop();
            blocks
        }
        Namespace::Template | Namespace::Rule => expanded(sources, checked, decl, 0),
        Namespace::Relation => of_relation(sources, name),
        Namespace::Variable if name != "_" => {
            vec![Block::Source(format!("{name}: {}", type_of_variable(sources, decl, name)))]
        }
        _ => Vec::new(),
    }
}

fn expanded(
    sources: &Arc<Sources>,
    checked: Option<&Document>,
    decl: &Declaration,
    offset: u32,
) -> Vec<Block> {
    let matrices = match checked {
        Some(checked) => matrices(checked.analysis(), decl, offset, Format::Text),
        None => matrices(&Compilation::of_one(sources, decl.id), decl, offset, Format::Text),
    };
    let Some(matrices) = matrices else { return Vec::new() };
    let mut blocks = vec![Block::Source(matrices.title)];
    blocks.extend(decl.doc().map(|doc| Block::Text(doc.into())));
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
    let reasons = checked.map(|checked| checked.analysis().why_terminates(decl.id)).unwrap_or_default();
    blocks.extend(
        (!reasons.is_empty()).then(|| Block::Text(format!("Why it terminates: {}", listed(&reasons, " ")))),
    );
    blocks
}

fn of_type(sources: &Sources, name: &str) -> Vec<Block> {
    let Some(ty) = sources.types().get(name) else {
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
    let features: Vec<String> = sources.types().features_of(name).into_iter().map(declaration).collect();
    if !features.is_empty() {
        let (start, gap) = if features.len() > 4 { ("\n  ", "\n  ") } else { ("", " ") };
        source += &format!(" [{start}{}]", listed(&features, &format!(",{gap}")));
    }
    if !ty.subtypes.is_empty() {
        source += &format!(" = {}", listed(&ty.subtypes, " | "));
    }
    let mut blocks = vec![Block::Source(source + ".")];
    let heads = |decl: &Declaration| decl.name().is_some_and(|(own, _)| own == name);
    let own = sources.definers(Namespace::Type, name).into_iter().filter(heads);
    blocks.extend(own.filter_map(|decl| decl.doc()).map(|doc| Block::Text(doc.into())));
    if !ty.parents.is_empty() {
        blocks.push(Block::Text(format!("A subtype of `{}`.", listed(&ty.parents, "`, `"))));
    }
    blocks
}

fn of_feature(sources: &Sources, name: &str) -> Vec<Block> {
    let Some(feature) = sources.types().feature(name) else {
        let meaning = "The words of a sign, as a string or a list of strings. Unless it is mentioned, it is an \
                       entry's own form, or a rule's daughters one after the other.";
        return if name == "phon" {
            vec![Block::Source(name.into()), Block::Text(meaning.into())]
        } else {
            Vec::new()
        };
    };
    let mut text = format!("A feature of `{}`.", listed(&feature.owners, "`, `"));
    if let Some(value) = sources.types().get(&feature.value).filter(|value| !value.subtypes.is_empty()) {
        text += &format!(" `{}` is `{}`.", value.name, listed(&value.subtypes, " | "));
    }
    vec![Block::Source(declaration(feature)), Block::Text(text)]
}

fn of_relation(sources: &Sources, name: &str) -> Vec<Block> {
    let signatures = of_goal(sources, name);
    let Some(first) = signatures.first() else { return Vec::new() };
    let clauses = sources.definers(Namespace::Relation, name);
    let clauses: Vec<&str> = clauses.iter().map(|clause| sources.text(clause.whole())).collect();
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
            (Runner::new(view.analysis()), view.grammar.limits.within(TIME_LIMIT).budget(cancel));
        if let Some(mut parse) = runner.parse(view.same(test), &budget) {
            blocks.extend(
                parse.next_reading().map(|reading| Block::Picture(render::tree(&reading, Format::Text))),
            );
            parse.rewind();
            let mut meanings: Vec<String> = std::iter::from_fn(|| parse.next_meaning()?)
                .map(String::from)
                .take(MAX_MEANINGS + 1)
                .collect();
            meanings.iter_mut().skip(MAX_MEANINGS).for_each(|more| *more = "…".into());
            blocks.extend((!meanings.is_empty()).then(|| Block::Source(meanings.join("\n"))));
        }
    }
    for cause in outcome.causes.iter().take(MAX_CAUSES) {
        blocks
            .extend((!outcome.summary.contains(&cause.message)).then(|| Block::Text(cause.message.clone())));
        blocks.push(Block::Links(LabelledLocation::all(view.analysis(), &cause.sites)));
    }
    blocks
}

fn declaration(FeatureInfo { name, value, is_list, .. }: &FeatureInfo) -> String {
    if *is_list { format!("{name}: <{value}>") } else { format!("{name}: {value}") }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    fn text(fixture: &Fixture) -> String {
        let blocks = hover(&fixture.loaded, Some(&fixture.document), fixture.cursor, &fixture.cancel)
            .map(|(blocks, _)| blocks);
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
