//! Files give the same result however they were saved, and keep their form when they are rewritten.

use std::fs;

use serde_json::json;

use crate::support::Folder;

const GRAMMAR: &str = "\
% Frühstück
type sign [sem: any] = s | np | vp.
start s.
rule sätze: s [sem: tut(X, Y)] -> np [sem: X], ^vp [sem: Y].
word \"jürgen\": np [sem: jürgen].
word \"schläft\": vp [sem: schläft].
test \"Jürgen schläft.\" parses 1 => tut(jürgen, schläft).
test generate tut(jürgen, schläft) => \"jürgen schläft\".
";

type Saving = (&'static str, fn(&str) -> Vec<u8>);

fn utf16(text: &str, pair: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(pair).collect()
}

/// These must survive rewriting.
const FORMS: &[Saving] = &[
    ("plain", |text| text.into()),
    ("byte-order mark", |text| format!("\u{feff}{text}").into()),
    ("UTF-16 LE", |text| utf16(&format!("\u{feff}{}", text.replace('\n', "\r\n")), u16::to_le_bytes)),
    ("UTF-16 BE", |text| utf16(&format!("\u{feff}{text}"), u16::to_be_bytes)),
    ("UTF-16 without a mark", |text| utf16(text, u16::to_le_bytes)),
    ("Windows-1252", |text| text.chars().map(|c| u8::try_from(c).unwrap()).collect()),
    ("CRLF", |text| text.replace('\n', "\r\n").into()),
    ("CR", |text| text.replace('\n', "\r").into()),
];

const HABITS: &[Saving] = &[
    ("decomposed accents", |text| text.replace('ü', "u\u{308}").replace('ä', "a\u{308}").into()),
    ("no-break spaces", |text| text.replace(' ', "\u{a0}").into()),
    ("tabs", |text| text.replace(' ', "\t").into()),
    ("blank lines", |text| format!("\n{}", text.replace('\n', " \n \n\n")).into()),
    ("no last newline", |text| text.trim_end().into()),
];

#[test]
fn grammars_give_the_same_results() {
    for (name, save) in FORMS.iter().chain(HABITS) {
        let folder = Folder::new().with("teile/g.vfg", save(GRAMMAR));
        let run = folder.with("main.vfg", save("import \"teile/g.vfg\".\n"));
        let run = run.run(&["test", "--json", "main.vfg"]).exits(0);
        assert_eq!(
            run.field("message"),
            json!(["1 reading: tut(jürgen, schläft)", "1 sentence: \"jürgen schläft\""]),
            "{name}"
        );
        assert_eq!(run.stderr.contains("guessed"), *name == "Windows-1252", "{name}");
    }
}

#[test]
fn sentence_lists_give_the_same_results() {
    for (name, save) in FORMS.iter().chain(HABITS) {
        let folder =
            Folder::with_grammar(GRAMMAR).with("sätze.txt", save("Jürgen schläft.\nschläft jürgen\n"));
        let run = folder.run(&["parse", "g.vfg", "--file", "sätze.txt", "--json"]).exits(1);
        assert_eq!(run.field("sentence"), json!(["Jürgen schläft.", "schläft jürgen"]), "{name}");
        assert_eq!(run.field("count"), json!(["1", "0"]), "{name}");
        assert_eq!(run.stderr.matches("guessed").count(), usize::from(*name == "Windows-1252"), "{name}");
    }
}

#[test]
fn imported_files_give_the_same_grammar() {
    let import = |bytes: Vec<u8>| {
        let folder = Folder::new().with("g.cfg", bytes);
        folder.run(&["import", "g.cfg", "-o", "g.vfg"]).exits(0);
        folder.run(&["parse", "g.vfg", "jürgen schläft"]).exits(0).stdout
    };
    let text = "S -> NP 'schläft'\nNP -> 'jürgen'\n";
    for (name, save) in FORMS.iter().chain(HABITS) {
        assert_eq!(import(save(text)), import(text.into()), "{name}");
    }
}

#[test]
fn rewriting_keeps_the_encoding_and_the_line_ends() {
    let edits: [(&[&str], &str, &str); 3] = [
        (&["fmt"], "start s.", "start   s ."),
        (&["check", "--fix"], "np [sem: jürgen]", "np [sme: jürgen]"),
        (&["test", "--accept"], " parses 1 => tut(jürgen, schläft)", ""),
    ];
    for ((name, save), (command, good, bad)) in FORMS.iter().flat_map(|form| edits.map(|edit| (form, edit))) {
        let folder = Folder::with_grammar(save(&GRAMMAR.replace(good, bad)));
        folder.run(&[command, &["g.vfg"]].concat()).exits(0);
        assert_eq!(fs::read(folder.path("g.vfg")).unwrap(), save(GRAMMAR), "{name}: {command:?}");
    }
}

#[test]
fn a_result_that_the_encoding_cannot_hold_is_refused() {
    let text = b"% \xe4\nimport \"base.vfg\".\ntest \"a\".\n";
    let folder =
        Folder::with_grammar(text).with("base.vfg", "type s [sem: any]. start s. word \"a\": [sem: 語].");
    folder.run(&["test", "--accept", "g.vfg"]).exits(2).tells("save it as UTF-8");
    assert_eq!(fs::read(folder.path("g.vfg")).unwrap(), text);
}

#[test]
fn curly_quotes_get_a_message_and_a_fix() {
    for curly in ["“jürgen”:", "„jürgen“:"] {
        let folder = Folder::with_grammar(GRAMMAR.replace("\"jürgen\":", curly));
        folder.run(&["check", "g.vfg"]).exits(1).prints("quot");
        folder.run(&["check", "--fix", "g.vfg"]).exits(0);
        assert_eq!(folder.text("g.vfg"), GRAMMAR);
    }
}

#[test]
fn any_word_parses_generates_and_is_accepted() {
    for word in ["l'eau", "'s", "\"so\"", "(a)", "[b]", "a\\b", "50%", "日本語", "שלום", "हिन्दी", "İz"]
    {
        let quoted = word.replace('\\', "\\\\").replace('"', "\\\"");
        let grammar =
            format!("type s [sem: any]. start s. word \"{quoted}\": [sem: m].\ntest generate m => ");
        let folder = Folder::with_grammar(format!("{grammar}.\n"));
        folder.run(&["parse", "g.vfg", word]).exits(0).prints(&format!("{word}: 1 reading"));
        assert_eq!(folder.run(&["generate", "g.vfg", "m", "--json"]).field("sentences"), json!([[word]]));
        folder.run(&["test", "--accept", "g.vfg"]).exits(0);
        assert_eq!(folder.text("g.vfg"), format!("{grammar}\"{quoted}\".\n"));
    }
}
