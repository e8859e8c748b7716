//! The grammars in which slips are planted, and their two halves.

use std::path::{Path, PathBuf};
use std::process::Command;

use vorfeld_checker::{Disk, Files, Memory, check};
use vorfeld_syntax::import::{Format, Source, translate};
use vorfeld_syntax::quote_words;

const SAMPLES: [&str; 14] = [
    "attachment.vfg",
    "coordination.vfg",
    "english.vfg",
    "fields.vfg",
    "latin.vfg",
    "montague.vfg",
    "passive.vfg",
    "relatives.vfg",
    "v2.vfg",
    "wrapping.vfg",
    "domains/dutch.vfg",
    "domains/german.vfg",
    "domains/markers.vfg",
    "tdl/config.tdl",
];

/// Of the Matrix grammars, every so many is taken. Of a grammar's sentences, so many of the shortest.
const MATRIX_STEP: usize = 16;
const MAX_SENTENCES: usize = 40;

pub struct Subject {
    pub name: String,
    pub family: &'static str,
    pub root: PathBuf,
    pub files: Memory,
}

/// The split is by the FNV-1a hash of the name. The two textbook grammars were read while tuning, so they
/// are never held out.
pub fn is_held_out(name: &str) -> bool {
    let hash =
        name.bytes().fold(0x811c_9dc5_u32, |hash, byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
    hash >> 16 & 1 == 1 && !name.starts_with("textbook/")
}

fn on_disk(name: String, family: &'static str, root: PathBuf) -> Subject {
    let mut files = Memory::default();
    check(&root, &Disk).unwrap().files().iter().for_each(|file| files.insert(&file.path, &file.text));
    Subject { name, family, root, files }
}

pub fn samples(is_wanted: &dyn Fn(&str) -> bool) -> Vec<Subject> {
    let project = crate::project();
    let samples = SAMPLES.map(|name| (name.to_owned(), project.join("grammars").join(name)));
    let given = ["textbook/english.vfg", "textbook/german.vfg"]
        .map(|name| (name.to_owned(), project.join("checker/tests").join(name)));
    let wanted = samples.into_iter().chain(given).filter(|(name, _)| is_wanted(name));
    wanted.map(|(name, root)| on_disk(name, "samples", root)).collect()
}

fn sorted(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn shortest(mut sentences: Vec<(bool, String)>) -> Vec<(bool, String)> {
    sentences.sort_by_key(|(_, sentence)| sentence.split_whitespace().count());
    let (good, bad): (Vec<_>, Vec<_>) = sentences.into_iter().partition(|(is_good, _)| *is_good);
    good.into_iter().take(MAX_SENTENCES / 2).chain(bad.into_iter().take(MAX_SENTENCES / 2)).collect()
}

/// NLTK's grammars, with their sentences as tests.
pub fn imported(corpus: &Path, is_wanted: &dyn Fn(&str) -> bool) -> Vec<Subject> {
    let large = ["alvey.fcfg", "atis.cfg"].map(|name| corpus.join("nltk").join(name));
    let mut subjects = Vec::new();
    for path in sorted(&corpus.join("nltk/small")).into_iter().chain(large) {
        let (name, ending) =
            (path.file_name().unwrap().to_str().unwrap(), path.extension().unwrap().to_str().unwrap());
        if ending == "tsv" || !is_wanted(name) {
            continue;
        }
        let text = Disk.read(&path).unwrap().text;
        let source = Source { format: Format::of(&text, ending).unwrap(), text: &text, lexicon: None };
        let mut grammar = translate(source).unwrap().as_parse_only();
        let rows = Disk.read(&path.with_extension("tsv")).unwrap().text;
        let rows = rows.lines().filter_map(|row| row.split_once('\t'));
        for (is_good, sentence) in
            shortest(rows.map(|(count, sentence)| (count != "0", sentence.into())).collect())
        {
            grammar += &format!("test {}{}.\n", if is_good { "" } else { "*" }, quote_words(&sentence));
        }
        let files = Memory::default().with("imported.vfg", &grammar);
        subjects.push(Subject { name: name.into(), family: "imported", root: "imported.vfg".into(), files });
    }
    subjects
}

/// The Matrix's regression grammars, with the sentences of their gold files as `test_sentences`.
pub fn matrix(corpus: &Path, is_wanted: &dyn Fn(&str) -> bool) -> Vec<Subject> {
    let cache = Path::new(env!("CARGO_TARGET_TMPDIR"));
    if !cache.join("matrix").exists() {
        let unpacked = tempfile::tempdir_in(cache).unwrap();
        let mut tar = Command::new("tar");
        tar.arg("-xf").arg(corpus.join("delphin/matrix.tar.xz")).current_dir(&unpacked);
        assert!(tar.status().unwrap().success());
        // Another test may have been faster.
        let _ = std::fs::rename(unpacked.path().join("matrix"), cache.join("matrix"));
    }
    let mut subjects = Vec::new();
    for folder in sorted(&cache.join("matrix")).into_iter().filter(|path| path.is_dir()).step_by(MATRIX_STEP)
    {
        let name = folder.file_name().unwrap().to_str().unwrap();
        if !is_wanted(name) {
            continue;
        }
        let gold = std::fs::read_to_string(folder.join("gold.jsonl")).unwrap();
        let rows = gold.lines().map(|row| serde_json::from_str::<serde_json::Value>(row).unwrap());
        let rows = rows.filter(|row| row.get("disputed").is_none());
        let sentences =
            shortest(rows.map(|row| (row["readings"] != 0, row["input"].as_str().unwrap().into())).collect());
        let lines = sentences
            .iter()
            .map(|(is_good, sentence)| format!("{}{sentence}\n", if *is_good { "" } else { "*" }));
        let mut subject = on_disk(name.into(), "Matrix", folder.join("ace/config.tdl"));
        subject.files.insert(folder.join("test_sentences"), &lines.collect::<String>());
        subjects.push(subject);
    }
    subjects
}
