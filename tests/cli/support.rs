use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_vorfeld");

pub fn sample_path(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("grammars").join(format!("{name}.vfg"))
}

pub fn sample(name: &str) -> String {
    fs::read_to_string(sample_path(name)).unwrap().replace("\r\n", "\n")
}

/// A sample with other tests in place of its own.
pub fn with_tests(name: &str, tests: &str) -> String {
    let text = sample(name);
    format!("{}{tests}", &text[..=text.find("\ntest ").unwrap()])
}

/// A sentence of `attachment.vfg` with so many prepositional phrases.
pub fn parks(phrases: usize) -> String {
    format!("kim sees a dog{}", " in the park".repeat(phrases))
}

/// A folder to work in. Its name has a space and an accent.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Folder {
        Folder(tempfile::Builder::new().prefix("Übung 1 ").tempdir().unwrap())
    }

    /// Holds `g.vfg`.
    pub fn with_grammar(text: impl AsRef<[u8]>) -> Folder {
        Folder::new().with("g.vfg", text)
    }

    pub fn with(self, name: &str, bytes: impl AsRef<[u8]>) -> Folder {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn text(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.0.path()).env("LC_ALL", "C");
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Run {
        self.command(PROGRAM, arguments).output().unwrap().into()
    }

    pub fn feed(&self, arguments: &[&str], input: &str) -> Run {
        let mut child = self.command(PROGRAM, arguments).stdin(Stdio::piped()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
        child.wait_with_output().unwrap().into()
    }
}

#[derive(Debug)]
pub struct Run {
    /// None if a signal ended it.
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Run {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Run { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    #[track_caller]
    pub fn exits(self, code: i32) -> Run {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, part: &str) -> Run {
        assert!(self.stdout.contains(part), "no {part:?} in:\n{}", self.stdout);
        self
    }

    /// On standard error.
    #[track_caller]
    pub fn tells(self, part: &str) -> Run {
        assert!(self.stderr.contains(part), "no {part:?} in:\n{}", self.stderr);
        self
    }

    pub fn lines(&self) -> Vec<&str> {
        self.stdout.lines().collect()
    }

    pub fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }

    /// One field of every object, as an array.
    pub fn field(&self, name: &str) -> Value {
        self.json().iter().map(|object| object[name].clone()).collect()
    }
}
