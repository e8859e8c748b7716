//! Commands and their output, as the manual shows them.

/// Each command, with the lines shown below it.
pub fn commands(text: &str) -> Result<Vec<(&str, Vec<&str>)>, String> {
    let mut commands: Vec<(&str, Vec<&str>)> = Vec::new();
    for line in text.lines() {
        match line.strip_prefix("$ ") {
            Some(command) => commands.push((command, Vec::new())),
            None => commands.last_mut().ok_or("the block does not begin with `$ `")?.1.push(line),
        }
    }
    Ok(commands)
}

/// Whether `expected` is a true picture of the output. Blank lines and trailing spaces do not matter.
pub fn shows(expected: &[&str], printed: &str) -> bool {
    fn tidy<'a>(lines: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
        lines.map(str::trim_end).filter(|line| !line.is_empty()).collect()
    }
    let same_line = |expected: &&str, printed: &&str| {
        let letters = |line: &str| Vec::from_iter(line.chars());
        matches(&letters(expected), &letters(printed), &|&letter| letter == '…', &char::eq)
    };
    matches(&tidy(expected.iter().copied()), &tidy(printed.lines()), &|line| line.trim() == "…", &same_line)
}

fn matches<T>(
    pattern: &[T],
    items: &[T],
    is_gap: &impl Fn(&T) -> bool,
    same: &impl Fn(&T, &T) -> bool,
) -> bool {
    match (pattern, items) {
        ([], _) => items.is_empty(),
        ([gap, rest @ ..], _) if is_gap(gap) => {
            (0..=items.len()).any(|n| matches(rest, &items[n..], is_gap, same))
        }
        ([first, rest @ ..], [item, items @ ..]) => same(first, item) && matches(rest, items, is_gap, same),
        (_, []) => false,
    }
}

#[test]
fn only_an_ellipsis_may_leave_something_out() {
    let printed = "one\ntook 3 ms \n\nthree\n";
    assert!(shows(&["one", "took … ms", "three"], printed));
    assert!(shows(&["…", "three", "…"], printed));
    assert!(!shows(&["one", "three"], printed));
    assert!(!shows(&["one", "took 3 ms"], printed));
    assert!(!shows(&["…", "took … s", "…"], printed));
}
