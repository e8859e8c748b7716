//! A DELPH-IN grammar as declarations, names, types and tests.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use vorfeld_checker::suite::Runner;
use vorfeld_checker::{
    Analysis, Checker, Compilation, DeclarationKind, Language, Memory, Namespace, Sources, Usage, check,
    included_files,
};
use vorfeld_engine::{Budget, Parser};

use crate::support::{in_memory, render, repository};

const MORE: &str = r#"
:begin :type.
Noun :+ [ Case number ] """
A noun.
<ex>The [dog] sleeps.
<nex> *The dog sleep.
<ex>Dog the.
""".
:end :type.
:begin :instance :status lex-entry.
DOG :+ [ GUESSED #Tag, INFLECTED #tag ].
:end :instance.
"#;

fn files() -> Memory {
    let folder = repository().join("grammars/tdl");
    let grammar = std::fs::read_to_string(folder.join("grammar.tdl")).unwrap();
    in_memory(&folder).with("grammar.tdl", &format!("{grammar}:include \"more\".\n")).with("more.tdl", MORE)
}

fn sample() -> Arc<Analysis> {
    let analysis = check("config.tdl", &files()).unwrap();
    assert!(!analysis.has_errors() && analysis.is_complete(), "{}", render(&analysis));
    analysis
}

/// The files and the spellings of all places that name something.
fn mentions(sources: &Sources, namespace: Namespace, name: &str) -> Vec<String> {
    let mut found = Vec::new();
    for decl in sources.declarations() {
        let file = sources.file(decl.id.file);
        for it in decl.occurrences(sources).iter().filter(|it| (it.namespace, it.name) == (namespace, name)) {
            let mark = if it.usage == Usage::Declares { "=" } else { "" };
            found.push(format!("{} {}{mark}", file.path.display(), &file.text[it.span.range()]));
        }
    }
    found.dedup();
    found
}

#[test]
fn a_definition_has_the_kind_that_its_includer_gives_it() {
    use DeclarationKind::*;
    let analysis = sample();
    let kinds = |namespace, name| -> Vec<_> {
        analysis
            .definers(namespace, name)
            .iter()
            .map(|it| (it.kind(), it.status(), it.is_addendum()))
            .collect()
    };
    assert_eq!(kinds(Namespace::Type, "noun"), [(Type, None, false), (Type, None, true)]);
    assert_eq!(kinds(Namespace::Instance, "dog"), [false, true].map(|adds| (Entry, Some("lex-entry"), adds)));
    assert_eq!(kinds(Namespace::Instance, "plural"), [(LexicalRule, Some("lex-rule"), false)]);
    assert_eq!(kinds(Namespace::Instance, "root"), [(Instance, Some(""), false)]);
    assert_eq!(kinds(Namespace::Letters, "!c"), [(Letters, None, false)]);
    assert!(analysis.definers(Namespace::Type, "noun")[1].doc().unwrap().starts_with("A noun.\n<ex>"));

    let files = Memory::default()
        .with("config.tdl", "parsing-roots := a.\n:begin :instance.\n:include \"in\".\n:end :instance.")
        .with("in.tdl", "a := b.\n:begin :type.\nb := *top*.\n:end :type.\nc := b.");
    let analysis = check("config.tdl", &files).unwrap();
    assert_eq!(
        analysis.definitions_in_order().map(|it| it.kind()).collect::<Vec<_>>(),
        [Instance, Type, Instance]
    );
    assert_eq!(analysis.declaration_at(vorfeld_checker::FileId(1), 0).unwrap().kind(), Instance);
}

#[test]
fn names_are_found_in_any_case_and_in_all_files() {
    let analysis = sample();
    let of = |namespace, name| mentions(&analysis, namespace, name);
    assert_eq!(of(Namespace::Instance, "root"), ["config.tdl root", "grammar.tdl root="]);
    assert_eq!(of(Namespace::Instance, "plural"), ["grammar.tdl plural=", "irregs.tab plural"]);
    assert_eq!(of(Namespace::Instance, "dog"), ["grammar.tdl dog=", "more.tdl DOG="]);
    assert_eq!(of(Namespace::Type, "sg"), ["grammar.tdl sg", "types.tdl sg=", "types.tdl sg", "semi.vpm sg"]);
    assert_eq!(of(Namespace::Feature, "ARGS"), ["config.tdl ARGS", "types.tdl ARGS=", "types.tdl ARGS"]);
    assert_eq!(of(Namespace::Feature, "CASE"), ["more.tdl Case="]);
    assert_eq!(of(Namespace::Variable, "tag"), ["more.tdl Tag", "more.tdl tag"]);
    assert_eq!(of(Namespace::Letters, "!c"), ["grammar.tdl !c=", "grammar.tdl !c"]);

    let types = analysis.types();
    assert_eq!(types.get("head").unwrap().subtypes.len(), 3);
    assert_eq!(types.ancestors("noun"), ["head", "*top*"]);
    let case = types.feature("CASE").unwrap();
    assert_eq!((&case.owners[..], &*case.value), (&["noun".to_owned()][..], "number"));
    let targets = analysis.declarations().filter_map(|decl| analysis.import_target(decl.id));
    assert_eq!(targets.count(), 6);
}

#[test]
fn each_value_leads_to_the_term_that_wrote_it() {
    let analysis = sample();
    let [definition, addendum] = analysis.definers(Namespace::Instance, "dog")[..] else { panic!() };
    let entry = &analysis.compiled(addendum.id).unwrap().entries[0];
    let site = analysis.site(entry.origin).unwrap();
    assert_eq!((site.decl, analysis.text(site.place)), (definition.id, "dog"));

    for whole in [
        analysis.expanded(definition.id),
        Compilation::of_one(analysis.sources(), definition.id).expanded(definition.id),
    ] {
        let whole = whole.unwrap();
        let sites = whole.origins().iter().filter_map(|&origin| analysis.site(origin));
        let sites: Vec<_> = sites
            .map(|it| (analysis.declaration(it.decl).name().unwrap().0, analysis.text(it.place)))
            .collect();
        assert!(
            sites.contains(&("dog", "\"_dog_n_rel\"")) && sites.contains(&("common-noun", "noun")),
            "{sites:?}"
        );
    }
}

#[test]
fn examples_and_lines_of_suites_are_tests() {
    let files = files().with("mine.txt", "; a comment\n\n* Dog.\r\nA mouse sleeps.");
    let sources =
        Sources::load_with_suites(Path::new("config.tdl"), &["mine.txt".into()], &files, None).unwrap();
    let analysis = Checker::new("config.tdl").check_sources(&sources, &false.into()).unwrap();
    let mut runner = Runner::new(&analysis);
    let mut results = Vec::new();
    for (test, _) in analysis.tests() {
        let place = test.whole();
        assert_eq!(analysis.declaration_at(place.file, place.span.start + 1).unwrap().id, test.id);
        results.push(format!(
            "{} {}",
            analysis.text(place),
            runner.run(test.id, &Budget::default()).passed()
        ));
    }
    assert_eq!(
        results[..4],
        [
            "<ex>The [dog] sleeps. true",
            "<nex> *The dog sleep. true",
            "<ex>Dog the. false",
            "The dog sleeps. true"
        ]
    );
    assert_eq!(results[11..], ["* Dog. true", "A mouse sleeps. true"]);

    let noun = analysis.definers(Namespace::Type, "noun")[1];
    assert_eq!(analysis.declaration_at(noun.id.file, noun.whole().span.end - 2).unwrap().id, noun.id);
}

#[test]
fn the_files_of_a_grammar_are_listed_without_loading_it() {
    let (files, analysis) = (files(), sample());
    let loaded: Vec<(PathBuf, Language)> =
        analysis.files().iter().map(|it| (it.path.clone(), it.language)).collect();
    assert_eq!(included_files(Path::new("config.tdl"), &files), loaded);
    let listed = included_files(Path::new("config.tdl"), &files.with("more.tdl", ":INCLUDE \"lost\"."));
    assert_eq!(listed.last(), Some(&("lost.tdl".into(), Language::Tdl)));
}

#[test]
fn a_word_whose_sign_was_dropped_gives_the_same_readings() {
    let (kept, dropped) = (sample(), sample());
    let readings = |analysis: &Analysis, mut parser: Parser, sentence: &str| {
        let mut parse = parser.parse(sentence, &analysis.grammar().starts, &Budget::default());
        let meanings = std::iter::from_fn(|| parse.next_reading()).map(|it| it.meaning.map(String::from));
        meanings.collect::<Vec<_>>()
    };
    for (sentence, count) in
        [("Kim watches the puppies.", 1), ("The mice sleep.", 1), ("The mice sleeps.", 0)]
    {
        let usual = readings(&kept, Parser::new(kept.grammar()), sentence);
        assert_eq!(usual.iter().flatten().count(), count, "{sentence}");
        assert_eq!(readings(&dropped, Parser::eager(dropped.grammar()), sentence), usual);
    }
}
