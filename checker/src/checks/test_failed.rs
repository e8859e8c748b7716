//! `test-failed`: the grammar does not do what a test says. The folder `suite` runs the tests.

use crate::diagnostic::{Check, Severity};

pub(crate) const CHECK: Check = Check {
    code: "test-failed",
    severity: Severity::Error,
    what: "A test fails, or was stopped by a limit. The editors report this code; in the terminal, \
           `vorfeld test` runs the tests and `vorfeld check` does not.",
    why: "A sentence without a reading comes with its likeliest cause, and a starred one with the reading that \
          it should not have. If the grammar is right and the test is out of date, accept the result.",
    bad: r#"
type sign [number: number] = s | np | vp.
type number = sg | pl.
start s.
rule sentence: s -> np [number: N], ^vp [number: N].
word "dogs": np [number: sg].
word "bark": vp [number: pl].
test "dogs bark".
"#,
    good: r#"
type sign [number: number] = s | np | vp.
type number = sg | pl.
start s.
rule sentence: s -> np [number: N], ^vp [number: N].
word "dogs": np [number: pl].
word "bark": vp [number: pl].
test "dogs bark".
"#,
};
