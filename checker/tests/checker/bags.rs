//! Each rule keeps the members of a bag exactly once.

use vorfeld_checker::check_text;

const GRAMMAR: &str = r#"
type sign [comps: <sign>, extra: list] = full | particle.
type full [sem: sem] = lexeme | word | phrase.
type sem [restr: list, index: any].
bag sem.restr.
template r(R) = [sem.restr: R].
relation collect(<>, <>).
relation collect(<@r(R)> ++ Signs, R ++ Rs) where collect(Signs, Rs).
relation gather(<>, All, All).
relation gather(<@r(R)> ++ Signs, Before, All) where gather(Signs, Before ++ R, All).
relation skip(<>, <>).
relation skip(<_> ++ Signs, Rs) where skip(Signs, Rs).
relation double(<>, <>).
relation double(<@r(R)> ++ Signs, R ++ R ++ Rs) where double(Signs, Rs).
relation copy(<>, <>).
relation copy(<X> ++ Xs, <X> ++ Ys) where copy(Xs, Ys).
relation reverse(<>, <>).
relation reverse(<X> ++ Xs, Ys ++ <X>) where reverse(Xs, Ys).
relation tag(<>, <>).
relation tag(<@r(R)> ++ Signs, <tagged> ++ R ++ Rs) where tag(Signs, Rs).
"#;

fn messages(text: &str) -> Vec<String> {
    let analysis = check_text(&format!("{GRAMMAR}{text}"));
    assert!(analysis.is_complete(), "{text}\n{}", crate::support::render(&analysis));
    let found = analysis.diagnostics().iter().filter(|found| found.code == "bag-not-kept");
    found.map(|found| found.message.clone()).collect()
}

#[test]
fn these_keep_them() {
    for text in [
        "rule x: @r(B ++ <own> ++ A) -> ^@r(A), @r(B).",
        "rule x: [sem: S] -> ^[sem: S], \"a\", particle, @r(<>).",
        "rule x: @r(Rest ++ <f(X)>) -> @r(<f(X)> ++ Rest).",
        "rule x: @r(R ++ Extra) -> @r(R) [extra: Extra].",
        "rule x: @r(H ++ R) -> ^@r(H) [comps: C], ...C where collect(C, R).",
        "rule x: @r(R) -> ^H [comps: A ++ B], ...A, ...B where collect(A ++ <H> ++ B, R).",
        "rule x: @r(R) -> ^H [comps: C], ...C where gather(<H> ++ C, <>, R).",
        "rule x: @r(R) -> ^@r(H) [comps: C], ...C where gather(C, H, R).",
        "rule x: @r(R) -> ^H [comps: C], ...C where collect(<H> ++ C, T), reverse(T, R).",
        "rule x: @r(R) -> ^H [comps: C], ...C where tag(<H> ++ C, R).",
        "rule x: phrase -> ^[comps: C], ...C. principle p: phrase & @r(R) -> ...D where collect(D, R).",
        "rule x: phrase [comps: <A, B>] -> ^A word, B word. constraint phrase => @r(R) [comps: D] where collect(D, R).",
        "inflection x: lexeme => word [sem.index: i].",
        "inflection x: lexeme @r(R) => word spelled \"~\" @r(R), \"~s\" @r(R ++ <plural>).",
        "lexical x: lexeme [sem.index: a] => lexeme [sem.index: b].",
    ] {
        assert_eq!(messages(text), [""; 0], "{text}");
    }
}

#[test]
fn these_do_not() {
    for (text, message) in [
        ("rule x: @r(A) -> ^@r(A), full.", "loses members of the `sem.restr` of daughter 2"),
        ("rule x: full -> @r(_).", "loses members of the `sem.restr` of daughter 1"),
        ("rule x: particle -> full.", "loses members of the `sem.restr` of daughter 1"),
        ("rule x: @r(Rest) -> @r(<_> ++ Rest).", "loses members of the `sem.restr` of daughter 1"),
        ("rule x: @r(A) -> ^@r(A), @r(A).", "loses members of the `sem.restr` of daughter 1"),
        ("rule x: @r(A ++ B) | @r(A) -> ^@r(A), @r(B).", "loses members of the `sem.restr` of daughter 2"),
        ("rule x: @r(H) -> ^@r(H) [comps: C], ...C.", "loses members of the `sem.restr` of daughter 2"),
        (
            "rule x: @r(R) -> ^full [comps: C], ...C where collect(C, R).",
            "loses members of the `sem.restr` of daughter 1",
        ),
        ("rule x: @r(A ++ B ++ A) -> ^@r(A), @r(B).", "repeats members of the `sem.restr` of daughter 1"),
        ("rule x: @r(H ++ R) -> ^@r(H) [comps: C], ...C where skip(C, R).", "to `skip`, which may lose"),
        ("rule x: @r(H ++ R) -> ^@r(H) [comps: C], ...C where double(C, R).", "to `double`, which may lose"),
        ("rule x: @r(A ++ B) -> @r(A) where copy(A, B).", "to `copy`, which may lose"),
        ("inflection x: lexeme @r(_) => word @r(<plural>).", "loses members of the `sem.restr` of its input"),
        ("inflection x: lexeme [sem: _] => word [sem: _].", "loses members of the `sem.restr` of its input"),
        ("lexical x: word @r(R) => word @r(R ++ R).", "repeats members of the `sem.restr` of its input"),
    ] {
        let found = messages(text);
        assert!(matches!(&found[..], [only] if only.contains(message)), "{text}\n{found:?}");
    }
}

#[test]
fn a_principle_that_does_not_is_blamed_once() {
    let rules = "rule x: phrase -> ^word [comps: C], ...C. rule y: phrase -> ^phrase, word.";
    for principle in ["...D where skip(D, R)", "^@r(R), ..._"] {
        let found = messages(&format!("{rules} principle p: phrase [sem.restr: R] -> {principle}."));
        assert!(
            matches!(&found[..], [only] if only.ends_with("(the principle `p` causes this in 2 rules)")),
            "{found:?}"
        );
    }
}

#[test]
fn a_principle_that_does_not_apply_is_not_blamed() {
    let rules = "rule x: word -> ^word, word. rule y: word -> ^phrase, word.";
    assert_eq!(
        messages(&format!("{rules} principle p: phrase [sem.restr: R] -> ...D where collect(D, R).")).len(),
        2
    );
}

#[test]
fn the_path_must_be_a_list_in_the_meaning() {
    for (path, is_fine) in [("sem.index", true), ("sem", false), ("extra", false)] {
        let analysis = check_text(&format!("{GRAMMAR}bag {path}."));
        assert_eq!(analysis.diagnostics().iter().all(|found| found.code != "bag-path"), is_fine, "{path}");
    }
}
