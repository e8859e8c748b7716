//! The matrices of TDL signs fold, and the values of every matrix lead to the places that made them.

use vorfeld_checker::{Analysis, DeclId, Provenance, check_text};
use vorfeld_engine::render::{Folding, Format, Matrix};
use vorfeld_engine::{Budget, Parser, Reading};

use crate::tdl_checks::checked;

fn defined(analysis: &Analysis, name: &str) -> DeclId {
    analysis.declarations().find(|decl| decl.name().is_some_and(|(own, _)| own == name)).unwrap().id
}

fn reading(analysis: &Analysis, sentence: &str) -> Reading {
    let grammar = analysis.grammar();
    Parser::new(grammar).parse(sentence, &grammar.starts, &Budget::default()).next_reading().unwrap()
}

fn told(analysis: &Analysis, matrix: &Matrix, provenance: &Provenance, path: &str) -> Vec<String> {
    let value = matrix.values().follow(matrix.roots()[0], path.split('.')).expect(path);
    provenance.of(value).iter().map(|it| format!("{} «{}»", it.message, analysis.text(it.place))).collect()
}

fn of_definition(analysis: &Analysis, name: &str, path: &str) -> Vec<String> {
    let folding = Folding::default();
    let id = defined(analysis, name);
    let matrix = analysis.matrix(id, &folding).unwrap();
    told(analysis, &matrix, &Provenance::of_declaration(analysis, id, &matrix), path)
}

fn of_sentence(analysis: &Analysis, sentence: &str, path: &str) -> Vec<String> {
    let reading = reading(analysis, sentence);
    let matrix =
        Matrix::of_phrase(analysis.grammar(), &reading, reading.phrases.len() - 1, &Folding::default());
    told(analysis, &matrix, &Provenance::of_reading(analysis, &reading, &matrix), path)
}

#[test]
fn inherited_and_empty_parts_start_folded_and_each_handle_turns_its_own() {
    let analysis = checked(&[]);
    let draw = |name, toggled: &[&str], has_handles| {
        let toggled = toggled.iter().map(|&key| key.into()).collect();
        analysis
            .matrix(defined(&analysis, name), &Folding { starts_folded: true, has_handles, toggled })
            .unwrap()
    };
    let pictures = [
        draw("dog", &[], false),
        draw("dog", &["CONT", "KEY.*"], true),
        draw("head-complement-phrase", &[], false),
    ];
    insta::assert_snapshot!(pictures.each_ref().map(|matrix| matrix.write(Format::Text)).join("\n"));
    let start = draw("common-noun", &[], true);
    assert_eq!(start.write(Format::Svg).matches("data-fold").count(), start.folds().len());
    assert!(start.folds().len() > 5);
    for fold in start.folds() {
        let turned = draw("common-noun", &[&fold.key], true).folds();
        assert_eq!(
            turned.iter().find(|it| it.key == fold.key).unwrap().is_folded,
            !fold.is_folded,
            "{}",
            fold.key
        );
    }
}

#[test]
fn a_value_of_a_definition_is_inherited_declared_inferred_or_a_meet() {
    let meeting = "sg := number. a := number. b := number. ab := a & b.
        one := common-noun & [ KEY.ARG0.NUM a ]. both := one & [ CONT.HOOK.INDEX.NUM b ].";
    let analysis = checked(&[("sg := number.", meeting)]);
    assert_eq!(of_definition(&analysis, "dog", "HEAD"), ["`common-noun` makes it `noun` «noun»"]);
    assert_eq!(
        of_definition(&analysis, "dog", "CONT.RELS.LIST.FIRST.PRED")[0],
        r#"`dog` makes it `"_dog_n_rel"` «"_dog_n_rel"»"#
    );
    assert_eq!(of_definition(&analysis, "sign", "GUESSED"), ["`sign` makes it `bool` «bool»"]);
    let inferred = "`transitive-verb` gives it the feature `ARG2`, which makes it `arg2-relation` «ARG2»";
    assert_eq!(of_definition(&analysis, "watch", "KEY")[0], inferred);
    let meet = of_definition(&analysis, "both", "CONT.HOOK.INDEX.NUM");
    assert_eq!(
        meet[..2],
        ["`both` makes it `b`, and the meet is `ab` «b»", "`one` makes it `a`, and the meet is `ab` «a»"]
    );
    assert!(
        meet.contains(&"`content-lexeme` shares the `ARG0` that holds it as `#index` «#index»".into()),
        "{meet:?}"
    );
}

#[test]
fn a_value_of_a_reading_is_traced_through_daughters_and_coreferences() {
    let analysis = checked(&[]);
    let head = of_sentence(&analysis, "the dogs sleep", "HEAD");
    assert_eq!(head[0], "`verb-lexeme` makes it `verb` «verb»");
    for step in [
        "`inflection` shares it as `#head`",
        "`specifier-head-phrase` shares it as `#head`",
        "`root` makes it",
    ] {
        assert!(head.iter().any(|it| it.starts_with(step)), "{head:?}");
    }
    let number = of_sentence(&analysis, "the dogs sleep", "CONT.RELS.LIST.FIRST.ARG0.NUM");
    assert_eq!(number[..2], ["`plural` makes it `pl` «pl»", "`other-persons` makes it `pl` «pl»"]);
}

#[test]
fn every_value_of_every_definition_and_phrase_has_a_source() {
    let (analysis, folding) = (checked(&[]), Folding::default());
    let assert_traced = |matrix: &Matrix, provenance: Provenance| {
        for value in matrix.trace(Format::Text, &|_| true).1 {
            // The text and the offsets of a token come from the sentence.
            let is_token =
                ["+FORM", "+FROM", "+TO", "TOKEN", "CFROM", "CTO"].iter().any(|it| value.path.contains(it));
            assert!(
                is_token || !provenance.of(value.id).is_empty(),
                "{}\n{}",
                value.path,
                matrix.write(Format::Text)
            );
        }
    };
    for decl in analysis.definitions_in_order() {
        let matrix = analysis.matrix(decl.id, &folding).unwrap();
        assert_traced(&matrix, Provenance::of_declaration(&analysis, decl.id, &matrix));
    }
    let reading = reading(&analysis, "The mice watch Kim.");
    for phrase in 0..reading.phrases.len() {
        let matrix = Matrix::of_phrase(analysis.grammar(), &reading, phrase, &folding);
        assert_traced(&matrix, Provenance::of_reading(&analysis, &reading, &matrix));
    }
}

#[test]
fn both_halves_of_a_meet_are_found_in_vfg() {
    let analysis = check_text(
        r#"type sign [case: case] = s | np | v. type case = nom | acc | dat.
        type structural = nom | acc. type objective = acc | dat.
        template subject = [case: structural].
        word "sie": np @subject. word "ihn": np @subject [case: objective].
        word "sieht": v [case: objective].
        rule clause: s [case: C] -> np [case: C], ^v [case: C].
        start s."#,
    );
    let halves = |other: &str| {
        [("`subject`", "structural"), (other, "objective")]
            .map(|(who, ty)| format!("{who} makes it `{ty}`, and the meet is `acc` «{ty}»"))
    };
    let found = of_sentence(&analysis, "sie sieht", "case");
    assert_eq!((&found[..2], &*found[2]), (&halves("\"sieht\"")[..], "`clause` shares it «case»"));
    let (grammar, entry) = (analysis.grammar(), &analysis.grammar().entries[1]);
    let (matrix, id) = (Matrix::of_entry(grammar, entry), analysis.site(entry.origin).unwrap().decl);
    assert_eq!(
        told(&analysis, &matrix, &Provenance::of_declaration(&analysis, id, &matrix), "case"),
        halves("\"ihn\"")
    );
}
