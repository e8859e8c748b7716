//! The grammars in `counterexamples/` pass the checker, and stand for the ways in which generation could go on for
//! ever nonetheless. Most are minimised random grammars. Each has tests with the meanings that matter.

use crate::language::check_and_test;

#[test]
fn generation_ends_with_the_right_sentences() {
    check_and_test(
        "tests/agreement/promise/counterexamples",
        &["--max-edges", "200000", "--max-seconds", "600"],
    );
}
