//! Results that are easy to get wrong: values that a type leaves no choice about, and first capitals.

use serde_json::json;

use crate::support::Folder;

/// The types below `event`, the meaning of "pours" as written, and that meaning as shown.
const ONLY_VALUES: [(&str, &str, &str); 6] = [
    ("type event [act: act]. type act = rain.", "[act: rain]", "[act: rain]"),
    ("type event [act: act]. type act = rain.", "event", "[act: rain]"),
    ("type event [act: rain]. type rain.", "[act: rain]", "[act: rain]"),
    ("type event [in: in]. type in [act: act]. type act = rain.", "[in.act: rain]", "[in: [act: rain]]"),
    ("type event [act: act]. type act [by: any] = rain.", "[act: rain [by: it]]", "[act: rain [by: it]]"),
    (
        "type event [act: act, next: event]. type act [then: act] = rain.",
        "[act: rain]",
        "[act: rain [then: rain]]",
    ),
];

#[test]
fn the_only_value_of_a_type_is_shown_compared_and_accepted() {
    for (types, written, shown) in ONLY_VALUES {
        let grammar = format!("type s [sem: event]. {types}\nstart s. word \"pours\": s [sem: {written}].\n");
        let folder = Folder::with_grammar(format!("{grammar}test \"pours\".\n"))
            .with("snow.vfg", grammar.replace("rain", "snow"))
            .with("list.txt", "pours");
        let run = folder.run(&["parse", "g.vfg", "pours", "--json", "--show", "matrix"]).exits(0);
        let reading = &run.field("readings")[0][0];
        assert_eq!(reading["sem"], shown, "{types}");
        assert!(reading["pictures"]["matrix"].as_str().unwrap().contains("rain"), "{reading}");
        folder
            .run(&["diff", "g.vfg", "snow.vfg", "--file", "list.txt"])
            .exits(1)
            .prints("1 of 1 sentence changed");
        folder.run(&["test", "--accept", "g.vfg"]).exits(0);
        assert_eq!(folder.text("g.vfg"), format!("{grammar}test \"pours\" parses 1 => {shown}.\n"));
        folder.run(&["generate", "g.vfg", written]).exits(0).prints("pours");
    }
}

#[test]
fn a_first_capital_is_understood_in_any_language() {
    let pairs =
        [("İyi", "iyi"), ("Islak", "ıslak"), ("Ice", "ice"), ("IJs", "ijs"), ("ǅep", "ǆep"), ("Ἐγώ", "ἐγώ")];
    for (capital, word) in pairs.into_iter().chain([("ʻAe", "ʻae"), ("'T", "'t"), ("Ёж", "ёж")]) {
        let folder = Folder::with_grammar(format!(
            "type s [sem: any]. start s. word \"{word}\": [sem: m].\n\
             test \"{capital}.\" parses 1. test generate m => \"{capital}\"."
        ));
        assert_eq!(folder.run(&["test", "g.vfg"]).exits(0).stderr, "", "{capital}");
    }
}

#[test]
fn a_first_word_with_two_entries_names_both_unless_capitals_are_exact() {
    let grammar = "type s. start s. word \"Rain\", \"rain\", \"snow\": s.";
    let folder = Folder::with_grammar(grammar).with("exact.vfg", format!("exact-capitals. {grammar}"));
    folder
        .run(&["parse", "g.vfg", "Rain"])
        .prints("2 readings")
        .prints("entry \"Rain\"")
        .prints("entry \"rain\"");
    let run = folder.run(&["parse", "exact.vfg", "--json", "Rain", "rain", "Snow"]).exits(0);
    assert_eq!(run.field("count"), json!(["1", "1", "1"]));
}
