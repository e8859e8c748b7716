//! Lambda terms in meanings.

use crate::support::Folder;

fn meaning(term: &str) -> Folder {
    Folder::with_grammar(format!(
        "type s [sem: any]. type box [in: any]. start s.\nword \"a\": s [sem: {term}].\ntest \"a\".\n"
    ))
}

#[test]
fn a_meaning_is_reduced_and_can_be_read_back() {
    for (term, reduced) in [
        (r"(\P: P(kim))(\Who: walk(Who))", "walk(kim)"),
        (r"(\A: \B: see(B, A))(kim)", r"\X: see(X, kim)"),
        (r"(\P: P(kim, lee))(see(e))", "see(e, kim, lee)"),
        // The inner lambda must not capture the outer variable.
        (r"\Y: (\F: \Y: F(Y))(\Z: see(Y, Z))", r"\X: \Y: see(X, Y)"),
        (r"(\F: \X: F(F(X)))(\F: \X: F(F(X)))", r"\X: \Y: X(X(X(X(Y))))"),
        (r"(\X: <[in: X], X>)(kim)", "<[in: kim], kim>"),
        (r"(\X: and(X, X))(see(_, _))", "and(see(A, B), see(A, B))"),
        (r"\X: _(X)", r"\X: _(X)"),
        (r"(\_X: kim)((\X: X(X))(\X: X(X)))", "kim"),
    ] {
        let folder = meaning(term);
        let run = folder.run(&["parse", "g.vfg", "a", "--json"]).exits(0);
        assert_eq!(run.field("readings")[0][0]["sem"], reduced, "{term}");
        folder.run(&["test", "--accept", "g.vfg"]).exits(0);
        assert!(folder.text("g.vfg").ends_with(&format!("parses 1 => {reduced}.\n")), "{term}");
    }
}

#[test]
fn the_matrix_shows_the_reduced_term() {
    let folder = meaning(r"(\P: \Q: all(\Y: and(P(Y), Q(Y))))(dog)");
    folder
        .run(&["parse", "g.vfg", "a", "--show", "matrix"])
        .exits(0)
        .prints(r"SEM  \X: all(\Y: and(dog(Y), X(Y)))");
}

#[test]
fn diff_ignores_the_names_of_variables_but_not_their_places() {
    let diff = |new: &str| {
        let folder =
            meaning(r"\X: \Y: see(X, Y)").with("new.vfg", meaning(new).text("g.vfg")).with("list.txt", "a");
        folder.run(&["diff", "g.vfg", "new.vfg", "--file", "list.txt"])
    };
    diff(r"(\R: \B: \A: R(B, A))(see)").exits(0);
    diff(r"\X: \Y: see(Y, X)").exits(1).prints(r"new  \X: \Y: see(Y, X)");
}

#[test]
fn a_reduction_that_does_not_end_is_a_limit() {
    for term in [r"(\X: X(X))(\X: X(X))", r"(\X: f(X(X)))(\X: f(X(X)))", r"(\X: X(X, X))(\X: X(X, X))"] {
        let folder = meaning(term);
        let run = folder.run(&["parse", "g.vfg", "a", "--json"]).exits(1).prints("reduction");
        assert_eq!(run.field("complete")[0], false);
        folder.run(&["test", "g.vfg"]).exits(1).prints("1 stopped by a limit");
    }
}

#[test]
fn a_bag_shows_which_indices_are_the_same() {
    let grammar = "type s [sem: list]. type rel [arg: index] = dog | bark. type index. start s. bag sem.\n\
                   word \"one\": s [sem: <dog [arg: X], bark [arg: X]>].\nword \"two\": s [sem: <dog, bark>].\ntest \"one\".\n";
    let folder = Folder::with_grammar(grammar);
    folder.run(&["test", "--accept", "g.vfg"]).exits(0);
    let accepted = folder.text("g.vfg");
    assert!(accepted.ends_with("=> <dog [arg: A & index], bark [arg: A]>.\n"), "{accepted}");
    folder.with("g.vfg", accepted.replace("test \"one\"", "test \"two\"")).run(&["test", "g.vfg"]).exits(1);
}
