use std::path::Path;

use vorfeld_syntax::ast::{Desc, DescKind, Fix};

/// The name and text of every sample grammar.
pub fn samples() -> Vec<(String, String)> {
    let mut folders = vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("../grammars")];
    let mut samples = Vec::new();
    while let Some(folder) = folders.pop() {
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if path.extension().is_some_and(|extension| extension == "vfg") {
                let name = path.file_name().unwrap().to_string_lossy().into_owned();
                samples.push((name, std::fs::read_to_string(&path).unwrap()));
            }
        }
    }
    samples.sort();
    assert!(samples.len() >= 8);
    samples
}

pub fn rounds(quick: u64) -> u64 {
    if std::env::var_os("VORFELD_LONG").is_some() { quick * 100 } else { quick }
}

/// A stretch of a sample with a few seeded slips of the hand.
pub fn damaged(samples: &[(String, String)], seed: u64) -> String {
    const SLIPS: [&str; 32] = [
        "\"", "'", "“", "”", "\\", ".", ". ", ",", "[", "]", "(", ")", "<", ">", "{", "->", "%", "% c\n",
        "\n", "\r\n", "\r", "\n\n", " ", "\u{a0}", "é", "e\u{301}", "😀", "\nword ", " where ", "-", "+",
        "@",
    ];
    let mut rng = fastrand::Rng::with_seed(seed);
    let lines: Vec<&str> = samples[rng.usize(..samples.len())].1.split_inclusive('\n').collect();
    let mut text: Vec<char> =
        lines[rng.usize(..lines.len())..].iter().take(12).flat_map(|l| l.chars()).collect();
    for _ in 0..rng.usize(1..5) {
        let at = rng.usize(..=text.len());
        let end = (at + rng.usize(..6).saturating_sub(2)).min(text.len());
        text.splice(
            at..end,
            SLIPS[rng.usize(..SLIPS.len())].chars().take(if rng.u8(..5) == 0 { 0 } else { 9 }),
        );
    }
    text.into_iter().collect()
}

pub fn apply(text: &str, fix: &Fix) -> String {
    let mut text = text.to_owned();
    for (span, new) in fix.edits.iter().rev() {
        text.replace_range(span.range(), new);
    }
    text
}

/// A description with its grouping made plain.
pub fn shape(desc: &Desc) -> String {
    let all = |descs: &[Desc]| descs.iter().map(shape).collect::<Vec<_>>().join(", ");
    let dotted = |names: &[vorfeld_syntax::ast::Name]| {
        names.iter().map(|n| format!(".{}", n.text)).collect::<String>()
    };
    match &desc.kind {
        DescKind::Chain(op, operands) => format!("{op:?}({})", all(operands)),
        DescKind::Structure(fields) => {
            let fields =
                fields.iter().map(|f| format!("{}: {}", &dotted(&f.path.features)[1..], shape(&f.value)));
            format!("[{}]", fields.collect::<Vec<_>>().join(", "))
        }
        DescKind::List(members) => format!("<{}>", all(members)),
        DescKind::Term(name, arguments) => format!("{}({})", name.text, all(arguments)),
        DescKind::Variable(name, features) => format!("?{}{}", name.text, dotted(features)),
        DescKind::Name(name) => name.text.clone(),
        DescKind::Atom(name) => format!("'{}'", name.text),
        DescKind::Bool(value) => value.to_string(),
        DescKind::Template(name, arguments) => format!("@{}({})", name.text, all(arguments)),
        DescKind::Words(words) => format!("\"{}\"", words.text()),
        DescKind::OwnForm => "self".into(),
        DescKind::Compact(inner) => format!("{{{}}}", shape(inner)),
        DescKind::Default(inner) => format!("Default({})", shape(inner)),
        DescKind::Members(inner) => format!("Members({})", shape(inner)),
        DescKind::Not(inner) => format!("Not({})", shape(inner)),
        DescKind::Lambda(parts) => format!("Lambda({})", all(&parts[..])),
        DescKind::Apply(parts) => format!("Apply({})", all(parts)),
        DescKind::Missing => "∅".into(),
    }
}
