//! What declarations are compiled to.

use std::fs;
use std::sync::Arc;

use vorfeld_checker::{Analysis, CompiledTest, FileId, Namespace, check_text};
use vorfeld_engine::{Feature, GoalKind, Structure, Unifier, notation};

use crate::support::{codes, render, repository};

const TYPES: &str = "
type sign [cat: cat, case: case, aux: bool, subcat: <sign>, sem: any].
type cat = np | vp.
type case = nom | acc | dat.
";

fn compile(text: &str) -> Arc<Analysis> {
    let analysis = check_text(&format!("{text}{TYPES}"));
    assert!(codes(&analysis).is_empty(), "{}", render(&analysis));
    analysis
}

/// The value of a feature of the first root.
fn value(analysis: &Analysis, structure: &Structure, name: &str) -> String {
    let signature = &analysis.grammar().signature;
    let feature = signature.features().find(|&feature| signature.feature_name(feature) == name).unwrap();
    let mut unifier = Unifier::new(signature, &[]);
    let root = unifier.thaw(structure)[0];
    unifier.get(root, feature).map(|node| notation::write(&unifier, node)).unwrap_or_default()
}

/// The value of a feature in each entry.
fn values(text: &str, feature: &str) -> Vec<String> {
    let analysis = compile(text);
    analysis.grammar().entries.iter().map(|entry| value(&analysis, &entry.structure, feature)).collect()
}

fn goals(analysis: &Analysis, structure: &Structure) -> Vec<GoalKind> {
    let mut unifier = Unifier::new(&analysis.grammar().signature, &[]);
    unifier.thaw(structure);
    unifier.waiting().iter().map(|goal| goal.kind).collect()
}

#[test]
fn a_choice_between_types_is_one_value() {
    assert_eq!(values(r#"word "w": [case: nom | acc]."#, "case"), ["nom | acc"]);
    assert_eq!(values(r#"word "w": [case: (nom | dat) & case | acc]."#, "case"), ["case"]);
    assert_eq!(values(r#"word "w": [aux: + | -]."#, "aux"), ["+ | -"]);
    assert_eq!(values(r#"template core = nom | acc. word "w": [case: @core | dat]."#, "case"), ["case"]);
}

#[test]
fn any_other_choice_makes_alternatives() {
    assert_eq!(values(r#"word "w": [case: nom] | [case: acc]."#, "case"), ["nom", "acc"]);
    assert_eq!(values(r#"word "w": [sem: nom | acc | it]."#, "sem"), ["nom | acc", "it"]);
    assert_eq!(
        values(r#"template c = nom. template c = acc. word "w": [case: @c]."#, "case"),
        ["nom", "acc"]
    );
    assert_eq!(
        values(r#"relation c(nom). relation c(acc). word "w": [case: C] where c(C)."#, "case"),
        ["nom", "acc"]
    );
}

#[test]
fn an_argument_is_evaluated_once_and_other_variables_are_local() {
    let twice = r#"template twice(X) = f(X, X). word "w": [sem: @twice(a | b)]."#;
    assert_eq!(values(twice, "sem"), ["f(a, a)", "f(b, b)"]);
    let local = r#"template pair = f(X, X). word "w": [sem: g(@pair, @pair, X, X)]."#;
    assert_eq!(values(local, "sem"), ["g(f(A, A), f(B, B), C, C)"]);
}

#[test]
fn types_add_up_and_meet_under_multiple_inheritance() {
    let text =
        r#"type core = nom | acc. type object = acc. type object = dat. word "w": [case: core & object]."#;
    assert_eq!(values(text, "case"), ["acc"]);
    assert_eq!(compile(text).types().ancestors("acc").len(), 3);
}

#[test]
fn a_quoted_name_is_an_atom_and_names_are_compared_composed() {
    assert_eq!(values("word \"w\": [sem: 'früh' & fru\u{308}h].", "sem"), ["früh"]);
    assert_eq!(values(r#"word "w": [sem: np('np')]."#, "sem"), ["np('np')"]);
}

#[test]
fn each_form_is_an_entry_with_its_literals() {
    let analysis = compile(r#"word "zu lesen", "": [phon: self ~ "an"] | [cat: vp]."#);
    let literals: Vec<String> =
        analysis.grammar().entries.iter().map(|entry| format!("{:?}", entry.literals)).collect();
    assert_eq!(literals, [r#"[["zu", "lesen"], ["an"]]"#, r#"[["zu", "lesen"]]"#, r#"[["an"]]"#, "[]"]);
}

#[test]
fn phon_has_its_default_in_each_alternative_that_leaves_it_out() {
    let analysis =
        compile(r#"rule r: ([phon: A ~ B] | [cat: vp]) -> ^A, B. rule s: [cat: np] -> "the", ^[cat: vp]."#);
    let rules = &analysis.grammar().rules;
    let found: Vec<_> = rules.iter().map(|rule| goals(&analysis, &rule.structure)).collect();
    assert_eq!(found, [[GoalKind::Shuffle], [GoalKind::Concatenate], [GoalKind::Concatenate]]);
    assert_eq!(rules[2].words, [Some(vec!["the".to_owned()]), None]);

    let analysis = compile("rule r: [cat: np] -> [cat: vp].");
    let mut unifier = Unifier::new(&analysis.grammar().signature, &[]);
    let roots = unifier.thaw(&analysis.grammar().rules[0].structure);
    assert_eq!(unifier.get(roots[0], Feature::PHON).unwrap(), unifier.get(roots[1], Feature::PHON).unwrap());
}

#[test]
fn a_chain_of_precedence_orders_every_pair() {
    let analysis = compile(r#"word "w": [subcat: <A, B>] where A < B < self. order np < vp < nom < acc."#);
    assert_eq!(goals(&analysis, &analysis.grammar().entries[0].structure), [GoalKind::Precede; 3]);
    assert_eq!(analysis.grammar().orders.len(), 6);
}

#[test]
fn templates_with_parameters_serve_in_order_and_count() {
    let analysis = compile(
        "template np(Case) = [cat: np, case: Case].
         template holds(Case, Number) = S where count(S, @np(Case), Number).
         order @np(nom) < @np(_) & ([case: acc] | [aux: +]).
         start @holds(nom, 2).",
    );
    let grammar = analysis.grammar();
    assert_eq!(grammar.orders[0].before.show(&grammar.signature), "[cat: np, case: nom]");
    assert_eq!(grammar.orders[0].after.alternatives.len(), 2);
    assert!(matches!(
        goals(&analysis, &grammar.starts[0].structure)[..],
        [GoalKind::Count { wanted: 2, .. }]
    ));
}

#[test]
fn the_head_is_the_one_daughter_that_shares_all_head_paths() {
    let head = |rule: &str| {
        let analysis = compile(&format!("rule r: {rule}. head cat, sem."));
        let compiled = analysis.compiled_declarations().next().unwrap().1;
        (compiled.inferred_head, compiled.rules[0].head)
    };
    assert_eq!(head("[cat: C, sem: S] -> [cat: C], [cat: C, sem: S]"), (Some(1), 1));
    assert_eq!(head(r#"[cat: vp, sem: S] -> "to", [cat: np, sem: S], [cat: vp, sem: S]"#), (Some(2), 2));
    assert_eq!(head("[cat: C, sem: S] -> [cat: C, sem: S], [cat: C, sem: S]"), (None, 0));
    assert_eq!(head("[cat: C, sem: S] -> [cat: C], [sem: S]"), (None, 0));
    assert_eq!(head("[cat: C, sem: S] -> [cat: C, sem: S], ^[]"), (None, 1));
}

#[test]
fn a_recursive_relation_runs_on_the_arguments_that_always_shrink() {
    let analysis = compile(
        "relation append(<>, L, L).
         relation append(<X> ++ Xs, L, <X> ++ Ys) where append(Xs, L, Ys).
         relation even(<>). relation even(<_> ++ R) where odd(R).
         relation odd(<_> ++ R) where even(R).
         relation rest(<_> ++ R, R).
         relation walk(<>). relation walk(L) where rest(L, R), walk(R).",
    );
    let relations = analysis.grammar().relations.iter();
    let found: Vec<_> = relations.map(|r| format!("{} {} {:?}", r.name, r.recursive, r.shrinking)).collect();
    assert_eq!(
        found,
        ["append true [0, 2]", "even true []", "odd true []", "rest false []", "walk true [0]"]
    );
}

#[test]
fn the_special_paths_have_defaults_only_where_those_are_declared() {
    let paths = |text: &str| {
        let grammar = check_text(text).grammar().clone();
        let name = |path: &Vec<Feature>| grammar.signature.path_name(path);
        (
            grammar.valence_paths.iter().map(name).collect::<Vec<_>>().join(" "),
            grammar.semantics_path.as_ref().map(name),
        )
    };
    assert_eq!(paths(TYPES), ("subcat".into(), Some("sem".into())));
    assert_eq!(paths("type sign."), (String::new(), None));
    let declared =
        "type sign [s: sign, mod: list, spec: list, sem: any]. valence s.mod. valence spec. semantics s.sem.";
    assert_eq!(paths(declared), ("s.mod spec".into(), Some("s.sem".into())));
}

#[test]
fn a_value_is_traced_through_the_templates_that_bring_it() {
    let analysis = compile(r#"template inner = [sem: deep(x)]. template outer = @inner. word "w": @outer."#);
    let grammar = analysis.grammar();
    let mut unifier = Unifier::new(&grammar.signature, &[]);
    let root = unifier.thaw(&grammar.entries[0].structure)[0];
    let meaning = unifier.follow(root, grammar.semantics_path.as_ref().unwrap()).unwrap();
    let site = analysis.site(unifier.origin(meaning)).unwrap();
    let trail: Vec<&str> = [site.place].iter().chain(&site.uses).map(|&place| analysis.text(place)).collect();
    assert_eq!((trail, site.decl.index), (vec!["deep(x)", "@inner", "@outer"], 2));
}

#[test]
fn tests_and_text_are_compiled_against_the_grammar() {
    let analysis =
        compile(r#"template it = f(it). word "w": []. test "w" as [cat: np] | [cat: vp] => @it, g(_)."#);
    let show = |meaning: &Structure| notation::show(&analysis.grammar().signature, meaning);
    let Some((_, Some(CompiledTest::Parse { start: Some(start), meanings: Some(meanings) }))) =
        analysis.tests().next()
    else {
        panic!("the test is not compiled");
    };
    assert_eq!(
        (start.len(), meanings.iter().map(show).collect()),
        (2, vec!["f(it)".to_owned(), "g(_)".to_owned()])
    );
    assert_eq!(show(&analysis.term("see(X, @it, X)").unwrap()), "see(A, f(it), A)");
    assert!(analysis.term("f(@ti)").unwrap_err().contains("did you mean `it`?"));
    assert!(analysis.term("f(").is_err());
    assert_eq!(value(&analysis, &analysis.start("[cat: np]").unwrap()[0].structure, "cat"), "np");
    assert!(analysis.start("[cat: np & vp]").unwrap_err().contains("`cat` would be both"));
}

#[test]
fn names_and_declarations_can_be_looked_up() {
    let analysis = compile("template t = np. template t = vp.\nword \"zu lesen\": [phon: self ~ \"an\"].");
    assert_eq!(analysis.names(Namespace::Word), ["an", "lesen", "zu"]);
    assert_eq!(analysis.definitions(Namespace::Template, "t").len(), 2);
    assert_eq!(analysis.text(analysis.definitions(Namespace::Type, "acc")[0]), "acc");
    let second = analysis.declaration_at(FileId(0), 20).unwrap();
    assert_eq!(analysis.text(second.whole()), "template t = vp.");
    assert_eq!(notation::show(&analysis.grammar().signature, &analysis.expand_template(second.id)[0]), "vp");
}

#[test]
fn the_order_of_declarations_changes_nothing() {
    let text = fs::read_to_string(repository().join("grammars/fields.vfg")).unwrap();
    let outcome = |text: &str| {
        let analysis = check_text(text);
        let grammar = analysis.grammar();
        let structures =
            grammar.entries.iter().map(|e| &e.structure).chain(grammar.rules.iter().map(|r| &r.structure));
        let mut shown: Vec<String> =
            structures.map(|structure| notation::show(&grammar.signature, structure)).collect();
        shown.extend(analysis.diagnostics().iter().map(|found| found.code.to_owned()));
        shown.sort();
        shown
    };
    for seed in 0..5 {
        let mut chunks: Vec<&str> = vorfeld_syntax::chunks(&text).map(|chunk| chunk.text).collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut chunks);
        assert_eq!(outcome(&chunks.join("\n")), outcome(&text));
    }
}
