//! Runs the examples in `README.md` and `docs/*.md`. The first line of a fenced block says how:
//!
//! | Block | What must hold |
//! |---|---|
//! | `vfg` | It is a whole grammar without errors, and passes its tests. |
//! | `vfg,error=CODE` | `vorfeld check` reports that code. |
//! | `vfg,fails` | It has no errors, but a test fails. |
//! | `tdl`, `tdl,error=CODE` | The same for a settings file with the TDL inside it, which has no tests. |
//! | `…,file=NAME` | The block is saved, for later blocks of its page. Also `text,file=NAME`. |
//! | `…,append=NAME` | The block is added to that file, and the whole file is judged. |
//! | `console` | Each `$ vorfeld …` prints the lines below it. `…` stands for any lines, or part of one. |
//!
//! Paths are those of the repository's root, but each page works on its own copy of what it names.

mod blocks;
mod transcript;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use blocks::Block;
use tempfile::TempDir;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// The folder in which one page's examples run.
struct Desk(TempDir);

impl Desk {
    fn new() -> Desk {
        let desk = Desk(TempDir::new().unwrap());
        desk.fetch(Path::new("grammars"));
        desk
    }

    /// Copies a file or folder of the repository, keeping what is already here.
    fn fetch(&self, path: &Path) {
        let (from, to) = (Path::new(ROOT).join(path), self.0.path().join(path));
        if from.is_dir() {
            fs::create_dir_all(to).unwrap();
            for entry in from.read_dir().unwrap() {
                self.fetch(&path.join(entry.unwrap().file_name()));
            }
        } else if !to.exists() {
            fs::copy(from, to).unwrap();
        }
    }

    /// Whether the command succeeded, and both its outputs as a terminal would show them.
    fn vorfeld(&self, arguments: &[&str]) -> (bool, String) {
        let files = arguments.iter().map(Path::new).filter(|path| Path::new(ROOT).join(path).is_file());
        for folder in files.filter_map(Path::parent).filter(|it| it.is_relative() && *it != Path::new("")) {
            self.fetch(folder);
        }
        let screen = tempfile::NamedTempFile::new().unwrap();
        let status = Command::new(env!("CARGO_BIN_EXE_vorfeld"))
            .args(arguments)
            .current_dir(&self.0)
            .env("NO_COLOR", "1")
            .stdin(Stdio::null())
            .stdout(screen.as_file().try_clone().unwrap())
            .stderr(screen.as_file().try_clone().unwrap())
            .status()
            .unwrap();
        (status.success(), fs::read_to_string(screen).unwrap())
    }

    fn run(&self, block: &Block) -> Result<(), String> {
        let runs = ["vfg", "tdl", "console"].contains(&block.language);
        if let Some(option) = block.unknown_option(&["error", "fails", "file", "append"]).filter(|_| runs) {
            return Err(format!("`{option}` is no option of an example"));
        }
        let unnamed = if block.language == "tdl" { "config.tdl" } else { "example.vfg" };
        let name = block.option("file").or(block.option("append")).unwrap_or(unnamed);
        if ["vfg", "tdl"].contains(&block.language) || name != unnamed {
            let file = self.0.path().join(name);
            let before = match block.option("append") {
                Some(_) => fs::read_to_string(&file).map_err(|error| format!("{name}: {error}"))? + "\n",
                None => String::new(),
            };
            fs::write(file, before + &block.text).unwrap();
        }
        match block.language {
            "vfg" | "tdl" => self.judge_grammar(name, block),
            "console" => self.replay(&block.text),
            _ => Ok(()),
        }
    }

    fn judge_grammar(&self, name: &str, block: &Block) -> Result<(), String> {
        let (sound, diagnostics) = self.vorfeld(&["check", "--json", name]);
        if let Some(code) = block.option("error") {
            let mut reported = diagnostics.lines().filter_map(|line| line.parse::<serde_json::Value>().ok());
            let found = reported.any(|diagnostic| diagnostic["code"] == code);
            return found.then_some(()).ok_or(format!("`{code}` is not among\n{diagnostics}"));
        }
        if !sound {
            return Err(format!("the grammar has errors:\n{diagnostics}"));
        }
        if block.language == "tdl" {
            return Ok(());
        }
        match (self.vorfeld(&["test", name]), block.option("fails")) {
            ((false, results), None) => Err(format!("a test fails:\n{results}")),
            ((true, _), Some(_)) => Err("no test fails".into()),
            _ => Ok(()),
        }
    }

    fn replay(&self, text: &str) -> Result<(), String> {
        for (command, expected) in transcript::commands(text)? {
            let words = shlex::split(command).ok_or(format!("a quote is left open in `{command}`"))?;
            let words: Vec<&str> = words.iter().map(String::as_str).collect();
            let ["vorfeld", arguments @ ..] = &words[..] else {
                return Err(format!("only `vorfeld` is run here; put `{command}` in an `sh` block"));
            };
            let (_, printed) = self.vorfeld(arguments);
            if !transcript::shows(&expected, &printed) {
                return Err(format!("`{command}` prints\n{printed}"));
            }
        }
        Ok(())
    }
}

/// What is wrong with a page's examples, each with its line.
fn faults(page: &str) -> Vec<String> {
    let desk = Desk::new();
    let fault = |block: &Block| desk.run(block).err().map(|fault| format!("{}: {fault}", block.line));
    blocks::read(page).iter().filter_map(fault).collect()
}

#[test]
fn every_example_in_the_manual_is_true() {
    let entries = ["", "docs"].iter().flat_map(|folder| Path::new(ROOT).join(folder).read_dir().unwrap());
    let mut pages: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.sort();
    let mut report = String::new();
    for page in pages {
        for fault in faults(&fs::read_to_string(&page).unwrap()) {
            report += &format!("\n{}:{fault}\n", page.strip_prefix(ROOT).unwrap().display());
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn false_examples_are_caught() {
    let grammar = "type s. start s. word \"a\": s.";
    for (info, text) in [
        ("vfg", "word \"a\": [typo: x]."),
        ("vfg", &format!("{grammar} test *\"a\".")),
        ("vfg,fails", &format!("{grammar} test \"a\".")),
        ("vfg,error=arity", grammar),
        ("vfg,eror=arity", grammar),
        ("vfg,append=nowhere.vfg", grammar),
        ("console", "$ vorfeld --version\nsomething else"),
        ("console", "$ ls"),
    ] {
        assert_eq!(faults(&format!("```{info}\n{text}\n```\n")).len(), 1, "{info}: {text}");
    }
}
