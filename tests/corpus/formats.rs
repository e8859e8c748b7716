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

#[test]
fn a_capital_word_is_not_also_read_in_lower_case() {
    let expected = [("Rain sleeps", "1"), ("rain sleeps", "1"), ("Islak sleeps", "1")];
    parses("g.cfg", "S -> N 'sleeps'\nN -> 'Rain' | 'rain' | 'Islak'", &expected);
    parses("g.cfg", "S -> 'Islak' 'sleeps' | 'ıslak' 'sleeps'", &expected[2..]);
}

#[test]
fn features_need_no_special_extension() {
    let source = "S -> N[K=?k] V[K=?k]\nN[K=one] -> 'it'\nV[K=one] -> 'hums'\nV[K=many] -> 'hum'";
    for name in ["g.cfg", "g.txt", "g"] {
        parses(name, source, &[("it hums", "1"), ("it hum", "0")]);
    }
}

#[test]
fn a_terminal_of_two_words_equals_two_terminals() {
    parses(
        "g.cfg",
        "S -> 'New York' | 'New' 'York' | 'a b' S | 'a' 'b' S",
        &[("New York", "1"), ("a b New York", "1")],
    );
}

#[test]
fn a_special_case_of_a_production_counts_only_where_it_builds_another_phrase() {
    let rules = "%start NP\nNP[NUM=?n] -> N[NUM=?n]\nNP[NUM=pl] -> N[NUM=pl]\nN[NUM=?n] -> 'big' N[NUM=?n]\nN[NUM=pl] -> 'dogs'\n";
    parses("g.fcfg", rules, &[("dogs", "1"), ("big dogs", "1")]);
    parses("g.fcfg", &format!("{rules}N -> 'sheep'"), &[("sheep", "2"), ("big sheep", "2")]);
}

#[test]
fn rparse_files_are_read_as_it_writes_them() {
    let extracted = "H:0 O:[1] G:[] C:1 S:1.0 VROOT1([0]) --> S1'([0])\n\
                     H:1 O:[1,2] G:[] C:2 S:1.0 S1([0][1][2]) --> VP2([0],[2]) AUX1'([1])\n\
                     H:1 O:[1,2] G:[] C:2 S:1.0 VP2([0],[1]) --> ADV1([0]) PART1'([1])\n";
    let binarised = "1 1.0:VROOT1 --> S1  [[[false]]]\n2 1.0:S1 --> VP2 AUX1 [[[false, true, false]]]\n\
                     2 1.0:VP2 --> ADV1 PART1 [[[false], [true]]]\n";
    for rules in [extracted, binarised] {
        let folder = TempDir::new().unwrap();
        let (path, lexicon) = (folder.path().join("g.rcg"), folder.path().join("g.lex"));
        std::fs::write(&path, rules).unwrap();
        std::fs::write(&lexicon, "gestern\tADV1 \nwurde\tAUX1 \ngetanzt\tPART1 ADV1 \n").unwrap();
        let counts =
            Imported::new(&path, Some(&lexicon)).counts(&["gestern wurde getanzt", "wurde gestern getanzt"]);
        assert_eq!(counts, ["1", "0"]);
    }
}

#[test]
fn bitpar_rules_start_with_their_counts() {
    parses(
        "g.rules",
        "2\tS\tNP\tVP\n1\tNP\tNN\n1\tNP\tNP\tCC\tNP\n",
        &[("NN VP", "1"), ("NN CC NN CC NN VP", "2")],
    );
}

#[test]
fn logic_is_equal_whatever_its_spaces_and_variable_names() {
    let source = "S -> A[F=<see(ada,bo)>] | B[F=<\\x.see(x)>]\nA[F=<see(ada, bo)>] -> 'a'\nA[F=<see(ada)(bo)>] -> 'a'\n\
                  A[F=<see(bo, ada)>] -> 'c'\nB[F=<\\y . see( y )>] -> 'b'\nS -> C[F=<ada>]\nC[F=ada] -> 'text'";
    parses("g.fcfg", source, &[("a", "1"), ("b", "1"), ("c", "0"), ("text", "0")]);
}
