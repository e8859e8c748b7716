//! The text of translations. That they parse what their sources do is tested through the binary.

use vorfeld_syntax::import::{Format, Source, is_lexicon, translate};
use vorfeld_syntax::{format, parse};

fn cfg(text: &str) -> Source<'_> {
    Source { format: Format::Cfg, text, lexicon: None }
}

fn fcfg(text: &str) -> Source<'_> {
    Source { format: Format::Fcfg, ..cfg(text) }
}

/// The sources, the notes and the translation, which must be readable and formatted.
#[track_caller]
fn report(source: Source<'_>) -> String {
    let translation = translate(source).unwrap();
    assert_eq!(parse(&translation.text).errors, []);
    assert_eq!(format(&translation.text), translation.text);
    let input = format!("{}{}", source.text, source.lexicon.unwrap_or(""));
    let notes: String = translation.notes.iter().map(|note| format!("note: {note}\n")).collect();
    format!("{input}\n=====\n{notes}\n{}", translation.text)
}

#[test]
fn context_free_grammars() {
    insta::assert_snapshot!(report(cfg(
        "## Credits\n\n# Clauses\nS -> NP VP [0.9] | 'either' S \"or\" S [0.1]\nS -> NP VP [0.1]\n\
         NP -> Det N | \\\n  np | # nothing\nVP/NP->Self\nSelf -> 'o\"' | 'New York' | 'San' 'José'\n",
    )));
}

#[test]
fn features_get_types() {
    insta::assert_snapshot!(report(fcfg(
        "% start S[+FIN]\nS[FIN=?f] -> NP[AGR=?a, CASE=?c, ] VP[AGR=?a, FIN=?f]\n\
         NP[AGR=[NUM='sg', PER=3], WH=no] -> 'it'\nNP[WH=no, AGR=[PER=3, NUM=sg]] -> 'it'\n\
         NP[AGR=[PER='1'], +WH] -> 'who'\nVP[FIN=1, SUBCAT=np, AGR=(1)agr[PER=1], OBJ->(1)] -> 'am'\n",
    )));
}

#[test]
fn a_missing_slash_is_no_slash() {
    insta::assert_snapshot!(report(fcfg("S -> NP S/NP\nS/?x -> NP VP/?x\nVP/?x -> V NP/?x\nNP/NP ->\n")));
}

#[test]
fn logic_becomes_lambda_terms_and_tuples_stay_unevaluated() {
    insta::assert_snapshot!(report(fcfg(
        "S[SEM=<?a(?b)>, Q=(?x + 'a b' + s)] -> A[SEM=?a, Q=?x] A[SEM=<?b>, L=[1, 2, '1', [F=None]]]\n\
         A[SEM=<\\P.all x.(P(x) -> Q(x))>, Q={b, a}] -> 'all'\n",
    )));
}

#[test]
fn rules_with_gaps() {
    insta::assert_snapshot!(report(Source {
        format: Format::DiscoDop,
        text: "ROOT\tS\t$.\t01\t1/2\nS\tVP_2\tV\t010\t0.5\nVP_2\tN\tVP|<V>\t0,1\t3\nVP_2\tX_2\t0,0\t1\n",
        lexicon: Some("\"zo\"\tN 1\tV 2\n.\t$. 1\n"),
    }));
}

#[test]
fn clauses_without_a_lexicon() {
    insta::assert_snapshot!(report(Source {
        format: Format::Rparse,
        text: "C:7 VROOT1([0][1][2][3]) --> VP2([0],[2]) v1([1]) $(1([3])\nC:1 VP2([0],[1]) --> n1([0]) v1([1])\n",
        lexicon: None,
    }));
}

#[test]
fn parts_that_swap_are_not_ordered() {
    let rules = "S1([1][0]) --> A2([0],[1])\nA2([0],[1]) --> a1([0]) b1([1])";
    assert!(
        !translate(Source { format: Format::Rparse, text: rules, lexicon: None })
            .unwrap()
            .text
            .contains("where")
    );
}

#[test]
fn what_cannot_be_translated_is_an_error_with_its_line() {
    let deep = format!("S -> A\nA[f={}", "[f=".repeat(10_000));
    let lcfrs = |rules, lexicon| Source { format: Format::DiscoDop, text: rules, lexicon: Some(lexicon) };
    let rcg = |rules| Source { format: Format::Rparse, text: rules, lexicon: None };
    for (source, line, part) in [
        (cfg("# nothing\n"), 1, "no production"),
        (cfg("S -> A\r\n\r\nA 'a'"), 3, "expected `->`"),
        (cfg("S -> A\nA -> 'a"), 2, "never closed"),
        (cfg("S -> A [0,5]"), 1, "no probability"),
        (cfg("%begin S"), 1, "%start"),
        (fcfg("S -> A[f=a, f=b]"), 1, "given twice"),
        (fcfg("S -> A[f=(1)[g->(1)]]"), 1, "contains itself"),
        (fcfg("S[f=(1)[]] -> A[f->(1)]"), 1, "tagged (1)"),
        (fcfg("S[f=<a] -> A"), 1, "closing `>`"),
        (fcfg(&deep), 2, "limit"),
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

#[test]
fn the_content_tells_the_format() {
    for (text, format) in [
        ("# [a] ?\n%start S\nS -> 'what?' '[' A [0.5] | \\\n B [.5]", Format::Cfg),
        ("S -> A\nA[1st=a] -> 'a'", Format::Fcfg),
        ("S/?x -> A/?x", Format::Fcfg),
        ("S\tA\tB\t01\t1/2", Format::DiscoDop),
        ("2\tS\tNP\tVP\n0.5 NP INF", Format::Bitpar),
        ("3 S1([0]) --> A1([0])", Format::Rparse),
        ("3 0.5:S1 --> A1  [[[false]]]", Format::Rparse),
    ] {
        for extension in ["", "txt", "cfg", "rules", "rcg"] {
            assert_eq!(Format::of(text, extension), Some(format), "{text} {extension}");
        }
        assert!(Format::evident_in(text) == Some(format) && !is_lexicon(text), "{text}");
    }
    assert!(is_lexicon("is\tVB 1/3\n2\tCD 1\n") && is_lexicon("ist\tAUX1 V1 \n"));
    assert_eq!((Format::of("Dear Kim,", "txt"), Format::of("S = A", "cfg")), (None, Some(Format::Cfg)));
    for (name, text) in crate::support::samples() {
        assert!(Format::evident_in(&text).is_none() && !is_lexicon(&text), "{name}");
    }
}

#[test]
fn a_head_that_rparse_marks_is_kept() {
    let text = "H:1 O:[1, 2] G:[] C:2 S:1.0 S1([0][1][2]) --> S1([0]) \'\'1([1]) X1'([2])";
    let translation = translate(Source { format: Format::Rparse, text, lexicon: None }).unwrap();
    assert!(translation.text.contains("s -> s, quote-quote, ^x."), "{}", translation.text);
}

#[test]
fn logic_has_the_precedences_of_nltk() {
    for (logic, term) in [
        (r"\x y.(see(y)(x))", r"\X: \Y: see(Y, X)"),
        (r"\x.f(x) & g(x)", r"and(\X: f(X), g(x))"),
        (r"\P.P(a)(b)", r"(\P: P(a))(b)"),
        (
            "all x y.x != y | -p & q -> r <-> t",
            r"iff(implies(or(all(\X: all(\Y: not('='(X, Y)))), and(not(p), q)), r), t)",
        ),
        ("some x.(p(x) and not q(x) ^ s)", r"exists(\X: and(and(p(X), not(q(X))), 's'))"),
        ("app(?a, ?b)", "_A(_B)"),
        ("John(P, @x)", "'John'('P', '@x')"),
        ("DRS([x],[])", "'<DRS([x],[])>'"),
    ] {
        let text = translate(fcfg(&format!("S[F=<{logic}>] -> 'a'"))).unwrap().text;
        assert!(text.contains(&format!("s [f: {term}].")), "{text}");
    }
    for deep in ["-", "(", r"\x.", "a & ", "f("] {
        assert!(translate(fcfg(&format!("S[F=<{}a>] -> 'a'", deep.repeat(10_000)))).is_ok());
    }
}

#[test]
fn counts_become_relative_frequencies() {
    let source = Source {
        format: Format::Bitpar,
        text: "2 S A\n1 S B\n1 S A\n",
        lexicon: Some("a\tA 1\tB 0x1.8p+1\nb\tB 1\n"),
    };
    let text = translate(source).unwrap().text;
    for part in [
        "s-1 weight 0.75:",
        "s-2 weight 0.25:",
        "\"a\": a.",
        "\"a\" weight 0.75: b.",
        "\"b\" weight 0.25: b.",
    ] {
        assert!(text.contains(part), "{text}");
    }
}
