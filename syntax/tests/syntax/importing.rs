//! The text of translations. That they parse what their sources do is tested through the binary.

use vorfeld_syntax::import::{Source, translate};
use vorfeld_syntax::{format, parse};

/// The sources, the notes and the translation, which must be readable and formatted.
#[track_caller]
fn report(source: Source<'_>) -> String {
    let translation = translate(source).unwrap();
    assert_eq!(parse(&translation.text).errors, []);
    assert_eq!(format(&translation.text), translation.text);
    let input = match source {
        Source::Cfg(text) | Source::Fcfg(text) => text.to_owned(),
        Source::Lcfrs { rules, lexicon } | Source::Rcg { rules, lexicon } => {
            format!("{rules}{}", lexicon.unwrap_or(""))
        }
    };
    let notes: String = translation.notes.iter().map(|note| format!("note: {note}\n")).collect();
    format!("{input}\n=====\n{notes}\n{}", translation.text)
}

#[test]
fn context_free_grammars() {
    insta::assert_snapshot!(report(Source::Cfg(
        "## Credits\n\n# Clauses\nS -> NP VP [0.9] | 'either' S \"or\" S [0.1]\nS -> NP VP [0.1]\n\
         NP -> Det N | \\\n  np | # nothing\nVP/NP->Self\nSelf -> 'o\"' | 'New York' | 'San' 'José'\n",
    )));
}

#[test]
fn features_get_types() {
    insta::assert_snapshot!(report(Source::Fcfg(
        "% start S[+FIN]\nS[FIN=?f] -> NP[AGR=?a, CASE=?c, ] VP[AGR=?a, FIN=?f]\n\
         NP[AGR=[NUM='sg', PER=3], WH=no] -> 'it'\nNP[WH=no, AGR=[PER=3, NUM=sg]] -> 'it'\n\
         NP[AGR=[PER='1'], +WH] -> 'who'\nVP[FIN=1, SUBCAT=np, AGR=(1)agr[PER=1], OBJ->(1)] -> 'am'\n",
    )));
}

#[test]
fn a_missing_slash_is_no_slash() {
    insta::assert_snapshot!(report(Source::Fcfg(
        "S -> NP S/NP\nS/?x -> NP VP/?x\nVP/?x -> V NP/?x\nNP/NP ->\n"
    )));
}

#[test]
fn computed_values_stay_unevaluated() {
    insta::assert_snapshot!(report(Source::Fcfg(
        "S[SEM=<?a(?b)>, Q=(?x + 'a b' + s)] -> A[SEM=?a, Q=?x] A[SEM=<?b>, L=[1, 2, '1', [F=None]]]\n\
         A[SEM=<\\P.all x.(P(x) -> Q(x))>, Q={b, a}] -> 'all'\n",
    )));
}

#[test]
fn rules_with_gaps() {
    insta::assert_snapshot!(report(Source::Lcfrs {
        rules: "ROOT\tS\t$.\t01\t1/2\nS\tVP_2\tV\t010\t0.5\nVP_2\tN\tVP|<V>\t0,1\t3\nVP_2\tX_2\t0,0\t1\n",
        lexicon: Some("\"zo\"\tN 1\tV 2\n.\t$. 1\n"),
    }));
}

#[test]
fn clauses_without_a_lexicon() {
    insta::assert_snapshot!(report(Source::Rcg {
        rules: "C:7 VROOT1([0][1][2][3]) --> VP2([0],[2]) v1([1]) $(1([3])\nC:1 VP2([0],[1]) --> n1([0]) v1([1])\n",
        lexicon: None,
    }));
}

#[test]
fn parts_that_swap_are_not_ordered() {
    let rules = "S1([1][0]) --> A2([0],[1])\nA2([0],[1]) --> a1([0]) b1([1])";
    assert!(!translate(Source::Rcg { rules, lexicon: None }).unwrap().text.contains("where"));
}

#[test]
fn what_cannot_be_translated_is_an_error_with_its_line() {
    let deep = format!("S -> A\nA[f={}", "[f=".repeat(10_000));
    let lcfrs = |rules, lexicon| Source::Lcfrs { rules, lexicon: Some(lexicon) };
    let rcg = |rules| Source::Rcg { rules, lexicon: None };
    for (source, line, part) in [
        (Source::Cfg("# nothing\n"), 1, "no production"),
        (Source::Cfg("S -> A\r\n\r\nA 'a'"), 3, "expected `->`"),
        (Source::Cfg("S -> A\nA -> 'a"), 2, "never closed"),
        (Source::Cfg("S -> ''"), 1, "empty"),
        (Source::Cfg("S -> A[num=sg]"), 1, ".fcfg"),
        (Source::Cfg("%begin S"), 1, "%start"),
        (Source::Fcfg("S -> A[f=a, f=b]"), 1, "given twice"),
        (Source::Fcfg("S -> A[f=(1)[g->(1)]]"), 1, "contains itself"),
        (Source::Fcfg("S[f=(1)[]] -> A[f->(1)]"), 1, "tagged (1)"),
        (Source::Fcfg("S[f=<a] -> A"), 1, "closing `>`"),
        (Source::Fcfg(&deep), 2, "limit"),
        (lcfrs("S\tA\t0\t1\nS\tA\tB\t02\t1", "a\tA 1"), 2, "the yield `02`"),
        (lcfrs("S\tA\tB\t0\t1", "a\tA 1"), 1, "leaves out the daughter B"),
        (lcfrs("S\tA\t0\t1", "a\tA 1\nb\tA"), 2, "a tag and a weight"),
        (rcg("S1([0][0]) --> A1([0])"), 1, "once on each side"),
        (rcg("S1([0][1]) --> A1([0][1])"), 1, "single variable"),
    ] {
        let error = translate(source).unwrap_err();
        assert!(error.line == line && error.message.contains(part), "{source:?}: {error}");
        assert_eq!(error.in_lexicon, part == "a tag and a weight");
    }
}
