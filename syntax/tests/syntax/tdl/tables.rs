//! Settings, irregular forms, VPM and REPP.

use vorfeld_syntax::SyntaxError;
use vorfeld_syntax::tdl::{
    Item, Name, ReppItem, Setting, parse_irregular_forms, parse_repp, parse_settings, parse_vpm,
};

fn texts(names: &[Name]) -> Vec<&str> {
    names.iter().map(|name| &*name.text).collect()
}

fn places<'a>(text: &'a str, errors: &[SyntaxError]) -> Vec<&'a str> {
    errors.iter().map(|error| &text[error.span.range()]).collect()
}

fn settings(text: &str) -> Vec<String> {
    let show = |setting: &Setting| match setting {
        Setting::Include(file) => format!("<{}", file.text),
        Setting::Value { key, values, .. } => format!("{}={}", key.text, texts(values).join("|")),
    };
    parse_settings(text).items.iter().map(show).collect()
}

#[test]
fn settings_are_read() {
    let text = "Top := \"../a b.tdl\".\nfiles := ../x.rpp y.rpp.; c\npath := A ; c\n +B\n.\nnone := .\n\
                :begin :config. :include \"common\". :end :config.\n:begin :type. :include \"mtr\". :end :type.\nn := 2";
    assert_eq!(
        settings(text),
        ["top=../a b.tdl", "files=../x.rpp|y.rpp", "path=A|+B", "none=", "<common", "n=2"]
    );
    let read = parse_settings(text);
    assert!(
        matches!(&read.tdl[..], [Item::Begin(..), Item::Include(file), Item::End(_)] if file.text == "mtr")
    );
    assert_eq!(read.errors, []);
}

#[test]
fn a_faulty_setting_spares_the_next() {
    let text = "a := x\nb := y.\nc = z.\nd := \"open.\ne := \"w\".";
    assert_eq!(settings(text), ["a=x", "b=y", "e=w"]);
    assert_eq!(places(text, &parse_settings(text).errors), ["", "=", "\""]);
}

#[test]
fn irregular_forms_are_read() {
    let text = "\"\r; c\rWent PAST go ; c\r\rgone go\rmice\tplural\tmouse\"\r";
    let (forms, errors) = parse_irregular_forms(text);
    let forms: Vec<_> = forms.iter().map(|row| [&row.form.text, &row.rule.text, &row.stem.text]).collect();
    assert_eq!(forms, [["Went", "past", "go"], ["mice", "plural", "mouse"]]);
    assert_eq!(places(text, &errors), ["gone go"]);
}

#[test]
fn a_vpm_is_read() {
    let text =
        "event <> e ; c\npng.pn : PERS num\n 1sg => 1 sg\n none<<[e] *\n 2 == 2\nA. : B\n x <> y\nwhat";
    let (sections, errors) = parse_vpm(text);
    let [types, person] = &sections[..] else { panic!("{sections:?}") };
    assert!(types.left.is_empty() && types.right.is_empty());
    assert_eq!([texts(&person.left[0]), texts(&person.right)], [["PNG", "PN"], ["PERS", "NUM"]]);
    let lines = types.lines.iter().chain(&person.lines);
    let lines: Vec<_> =
        lines.map(|l| (texts(&l.left), texts(&l.right), l.forwards, l.backwards, l.is_exact)).collect();
    let expected = [
        (vec!["event"], vec!["e"], true, true, false),
        (vec!["1sg"], vec!["1", "sg"], true, false, true),
        (vec!["none"], vec!["[e]", "*"], false, true, false),
    ];
    assert_eq!(lines, expected);
    assert_eq!(places(text, &errors), ["2 == 2", "A. : B", "what"]);
}

#[test]
fn repp_rules_are_read() {
    use ReppItem::{CallGroup, CallModule, Group, Include, Mask, Rewrite, Tokenizer};
    let (items, errors) = parse_repp(
        "; c\r\n@v1\r\n:[ ;]\r\n#1\r\n! (a);\t\t \\1 \r\n#2\r\n!b\t\r\n#\r\n#\r\n>1\r\n>xml\r\n<more.rpp\r\n=x+",
    );
    assert_eq!(errors, []);
    let [
        Tokenizer(cut),
        Group { number: 1, items },
        CallGroup(1, _),
        CallModule(module),
        Include(file),
        Mask(mask),
    ] = &items[..]
    else {
        panic!("{items:?}")
    };
    assert_eq!([&cut.text, &module.text, &file.text, &mask.text], ["[ ;]", "xml", "more.rpp", "x+"]);
    let [Rewrite { pattern, replacement }, Group { number: 2, items }] = &items[..] else {
        panic!("{items:?}")
    };
    assert_eq!([&pattern.text, replacement], [" (a);", " \\1 "]);
    assert!(matches!(&items[..], [Rewrite { replacement, .. }] if replacement.is_empty()));

    let text = "#\n!a b\n# why\né\n#1\n:x\n>";
    assert_eq!(places(text, &parse_repp(text).1), text.lines().collect::<Vec<_>>());
}
