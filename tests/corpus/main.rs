//! Other people's grammars, imported and parsed by the real binary.
//!
//! The corpus is not part of the repository. `VORFELD_CORPUS` names its folder.

mod formats;

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;
use tempfile::TempDir;

/// A foreign grammar, translated into a temporary folder.
struct Imported {
    folder: TempDir,
}

impl Imported {
    fn new(source: &Path, lexicon: Option<&Path>) -> Imported {
        let imported = Imported { folder: TempDir::new().unwrap() };
        let mut arguments = vec!["import", source.to_str().unwrap(), "-o", "grammar.vfg"];
        arguments.extend(lexicon.iter().flat_map(|lexicon| ["--lexicon", lexicon.to_str().unwrap()]));
        let output = imported.run(&arguments);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        imported
    }

    fn run(&self, arguments: &[&str]) -> Output {
        Command::new(env!("CARGO_BIN_EXE_vorfeld"))
            .args(arguments)
            .current_dir(&self.folder)
            .output()
            .unwrap()
    }

    fn json(&self, arguments: &[&str]) -> Vec<Value> {
        let output = self.run(arguments);
        assert!(matches!(output.status.code(), Some(0 | 1)), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout)
            .unwrap()
            .lines()
            .map(|line| serde_json::from_str(line).unwrap())
            .collect()
    }

    fn counts(&self, sentences: &[&str]) -> Vec<String> {
        std::fs::write(self.folder.path().join("sentences.txt"), sentences.join("\n")).unwrap();
        let results = self.json(&["parse", "grammar.vfg", "--file", "sentences.txt", "--count", "--json"]);
        assert_eq!(results.len(), sentences.len());
        let count = |result: &Value| {
            assert_eq!(result["complete"], true, "{result}");
            result["count"].as_str().unwrap().to_owned()
        };
        results.iter().map(count).collect()
    }

    fn errors(&self) -> Vec<Value> {
        let mut diagnostics = self.json(&["check", "grammar.vfg", "--json"]);
        diagnostics.retain(|diagnostic| diagnostic["severity"] == "error");
        diagnostics
    }

    /// Checks each `readings<TAB>sentence` row with `agree(expected, found)`, and says how many there are.
    fn compare(&self, answers: &Path, agree: fn(&str, &str) -> bool) -> usize {
        let answers = vorfeld_syntax::decode(&std::fs::read(answers).unwrap()).unwrap().text;
        let (expected, sentences): (Vec<&str>, Vec<&str>) =
            answers.lines().map(|row| row.split_once('\t').unwrap()).unzip();
        let found = self.counts(&sentences);
        let wrong: Vec<String> = (0..found.len())
            .filter(|&row| !agree(expected[row], &found[row]))
            .map(|row| {
                format!("row {}: {} instead of {}: {}", row + 1, found[row], expected[row], sentences[row])
            })
            .collect();
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
        found.len()
    }
}

fn corpus() -> Option<PathBuf> {
    let folder = std::env::var_os("VORFELD_CORPUS").map(|folder| std::path::absolute(folder).unwrap());
    if folder.is_none() {
        // The test harness hides `eprintln!`, but not this.
        let test = std::thread::current().name().unwrap_or("a corpus test").to_owned();
        let line = format!("skipped: {test} needs VORFELD_CORPUS\n");
        std::io::Write::write_all(&mut std::io::stderr(), line.as_bytes()).unwrap();
    }
    folder
}

fn exactly(source: &str, lexicon: Option<&str>, rows: usize) -> Option<Imported> {
    let corpus = corpus()?;
    let source = corpus.join(source);
    let imported = Imported::new(&source, lexicon.map(|lexicon| corpus.join(lexicon)).as_deref());
    assert_eq!(imported.compare(&source.with_extension("tsv"), |expected, found| expected == found), rows);
    Some(imported)
}

#[test]
fn atis() {
    exactly("nltk/atis.cfg", None, 98);
}

#[test]
fn commandtalk() {
    exactly("nltk/commandtalk.cfg", None, 162);
}

#[test]
fn alpino() {
    exactly("lcfrs/alpino.rules", Some("lcfrs/alpino-tags.lex"), 253);
}

#[test]
fn alvey_despite_its_loops() {
    let Some(imported) = exactly("nltk/alvey.fcfg", None, 229) else { return };
    let text = std::fs::read_to_string(imported.folder.path().join("grammar.vfg")).unwrap();
    let loops = imported.errors().into_iter().filter(|error| error["code"] == "termination-rule");
    let lines: Vec<&str> =
        loops.map(|it| text.lines().nth(it["line"].as_u64().unwrap() as usize - 1).unwrap()).collect();
    for category in ["x_54", "x_55"] {
        assert!(lines.iter().any(|line| line.starts_with(&format!("rule {category}-1:"))), "{lines:#?}");
    }
}

#[test]
fn small_grammars_accept_what_nltk_accepts() {
    let Some(corpus) = corpus() else { return };
    let mut grammars = 0;
    for path in corpus.join("nltk/small").read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        if path.extension().is_some_and(|extension| extension != "tsv") {
            println!("{}", path.display());
            let imported = Imported::new(&path, None);
            imported
                .compare(&path.with_extension("tsv"), |expected, found| (expected == "0") == (found == "0"));
            grammars += 1;
        }
    }
    assert_eq!(grammars, 9);
}

#[test]
fn the_wide_alpino_rules_parse_real_words() {
    let Some(corpus) = corpus() else { return };
    let lexicon = corpus.join("lcfrs/alpino-words.lex");
    let imported = Imported::new(&corpus.join("lcfrs/alpino-nary.rcg"), Some(&lexicon));
    // These rules still have the loop between NP and PP.
    assert_eq!(imported.counts(&["de man komt ."]), ["infinite"]);
}
