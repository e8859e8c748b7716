//! Gives a random grammar the declarations that its writer does not use. They are added afterwards, so that each
//! seed still stands for the grammar whose acceptance has been measured.

use fastrand::Rng;

/// The grammar with some of its rules made headless, or declared parse-only, or both.
pub fn vary(text: &str, seed: u64) -> String {
    let mut rng = Rng::with_seed(!seed);
    let (is_parse_only, has_headless) =
        [(true, false), (false, true), (false, true), (true, true)][rng.usize(..4)];
    let mut varied = String::from(if is_parse_only { "parse-only.\n" } else { "" });
    for line in text.lines() {
        if has_headless && line.starts_with("rule ") && rng.bool() {
            varied += &format!("headless {}\n", line.replace('^', ""));
        } else {
            varied += &format!("{line}\n");
        }
    }
    varied
}
