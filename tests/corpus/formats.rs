//! Small grammars in each foreign format, which need no corpus.

use tempfile::TempDir;

use crate::Imported;

#[track_caller]
fn parses(name: &str, source: &str, expected: &[(&str, &str)]) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, source).unwrap();
    let imported = Imported::new(&path, None);
    assert_eq!(imported.errors(), [] as [serde_json::Value; 0]);
    let sentences: Vec<&str> = expected.iter().map(|(sentence, _)| *sentence).collect();
    let counts = imported.counts(&sentences);
    assert_eq!(sentences.into_iter().zip(counts.iter().map(String::as_str)).collect::<Vec<_>>(), expected);
}

#[test]
fn words_amid_categories_empty_sides_and_duplicates() {
    parses(
        "g.cfg",
        "S -> 'a' S 'b' | A a\nS -> A a\nA -> | 'x'\na -> 'x' | 'y' 'z'",
        &[("x", "1"), ("a x x b", "1"), ("x y z", "1"), ("a y z", "0")],
    );
}

#[test]
fn values_are_equal_as_in_python() {
    parses(
        "g.fcfg",
        "S -> A[f=?x] A[f=?x]\nA[+f] -> 'plus'\nA[f=1] -> 'one'\nA[f='1'] -> 'text'\nA[f=sg] -> 'bare'\n\
         A[f='sg'] -> 'quoted'\nA[f=SG] -> 'upper'\nA[f=[]] -> 'empty'",
        &[
            ("plus one", "1"),
            ("one text", "0"),
            ("bare quoted", "1"),
            ("bare upper", "0"),
            ("empty bare", "0"),
        ],
    );
}

#[test]
fn structures_are_open_and_their_names_must_match() {
    parses(
        "g.fcfg",
        "S -> A[f=?x] A[f=?x]\nA[f=p[a=1]] -> 'p'\nA[f=q[a=1]] -> 'q'\nA[f=[b=2]] -> 'open'\n\
         A[f=[a=(1)[c=1], b->(1)]] -> 'shared'\nA[f=[a=[d=1], b=[d=2]]] -> 'split'",
        &[("p q", "0"), ("p open", "1"), ("open q", "1"), ("shared shared", "1"), ("shared split", "0")],
    );
}

#[test]
fn a_slash_variable_shares_only_the_name_and_needs_a_slash() {
    parses(
        "g.fcfg",
        "S -> 'wh' T/NP[+wh] | 'to' T/PP | T\nT/?x -> 'v' NP/?x\nT -> 'v' NP\nNP/NP[-wh] ->\nNP -> 'n'",
        &[("wh v", "1"), ("wh v n", "0"), ("to v", "0"), ("v", "0"), ("v n", "1")],
    );
}

#[test]
fn a_category_may_be_a_variable() {
    parses(
        "g.fcfg",
        "S -> Both[of=N] | Both[of=V] 'too'\nBoth[of=?c] -> ?c[+lex] 'and' ?c[+lex]\n\
         S[-lex] -> 's'\nN[+lex] -> 'n'\nV[+lex] -> 'v'",
        &[("n and n", "1"), ("n and v", "0"), ("v and v", "0"), ("v and v too", "1")],
    );
}

const CROSS_SERIAL: &[(&str, &str)] = &[("a c", "1"), ("a a c c", "1"), ("a c a c", "0"), ("a a c", "0")];

#[test]
fn yields_interleave_the_parts_of_daughters() {
    let rules = "ROOT\tX_2\t00\t1\nX_2\ta\tc\t0,1\t1\nX_2\tP_2\tX_2\t01,01\t1\nP_2\ta\tc\t0,1\t1\n";
    parses("g.rules", rules, CROSS_SERIAL);
}

#[test]
fn clauses_interleave_the_parts_of_daughters() {
    let rules = "C:1 VROOT1([0][1]) --> X2([0],[1])\nC:1 X2([0],[1]) --> a1([0]) c1([1])\n\
                 C:1 X2([0][1],[2][3]) --> a1([0]) X2([1],[3]) c1([2])\n";
    parses("g.rcg", rules, CROSS_SERIAL);
}
