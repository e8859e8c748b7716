//! Makes a grammar that shows a fault as small as it can, for the test's report.

/// Removes each entry, rule, constraint and principle without which the grammar still `fails`.
pub fn minimise(text: &str, mut fails: impl FnMut(&str) -> bool) -> String {
    let mut lines = Vec::from_iter(text.lines());
    for index in (0..lines.len()).rev() {
        let keywords =
            ["word", "marker", "rule", "headless", "order", "stem", "lexical", "constraint", "principle"];
        if keywords.iter().any(|keyword| lines[index].starts_with(keyword)) {
            let fewer = [&lines[..index], &lines[index + 1..]].concat();
            if fails(&fewer.join("\n")) {
                lines = fewer;
            }
        }
    }
    lines.join("\n")
}
