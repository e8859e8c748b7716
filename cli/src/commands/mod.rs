//! One file for each command, with its arguments and its output.

mod ace;
mod check;
mod completions;
mod diff;
mod explain;
mod fmt;
mod forms;
mod generate;
mod import;
mod lsp;
mod new;
mod parse;
mod test;

use clap::{Parser, Subcommand};

use crate::output::Result;

/// Check, test, parse and generate with head-driven unification grammars.
#[derive(Parser)]
#[command(name = "vorfeld", version, after_help = "To begin, try: vorfeld new my-grammar")]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// Start a small working grammar in a folder
    New(new::Arguments),
    /// Find mistakes, and prove that parsing and generation end
    Check(check::Arguments),
    /// Run the tests that are written in a grammar, or a test suite
    Test(test::Arguments),
    /// Count and draw the readings of sentences
    Parse(parse::Arguments),
    /// List the sentences that have a meaning
    Generate(generate::Arguments),
    /// Say why a sentence has no reading
    Explain(explain::Arguments),
    /// List the forms of a stem
    Forms(forms::Arguments),
    /// Compare the readings that two grammars give
    Diff(diff::Arguments),
    /// Translate a grammar from NLTK, disco-dop, BitPar or rparse
    Import(import::Arguments),
    /// Lay out grammar files evenly
    Fmt(fmt::Arguments),
    /// Serve an editor, on standard input and output
    Lsp(lsp::Arguments),
    /// Print the script with which a shell completes this command
    Completions(completions::Arguments),
    #[command(skip)]
    Ace(ace::Arguments),
}

impl Command {
    /// `vorfeld-ace` starts this program with a first argument of its own.
    pub fn of_process() -> Command {
        let mut arguments = std::env::args_os().skip(1).peekable();
        match arguments.peek() {
            Some(first) if first == "--as-ace" => Command::Ace(ace::Arguments::parse_from(arguments)),
            _ => CommandLine::parse().command,
        }
    }

    pub fn run(self) -> Result {
        match self {
            Command::New(arguments) => new::run(&arguments),
            Command::Check(arguments) => check::run(&arguments),
            Command::Test(arguments) => Ok(test::run(&arguments)),
            Command::Parse(arguments) => parse::run(&arguments),
            Command::Generate(arguments) => generate::run(&arguments),
            Command::Explain(arguments) => explain::run(&arguments),
            Command::Forms(arguments) => forms::run(&arguments),
            Command::Diff(arguments) => diff::run(&arguments),
            Command::Import(arguments) => import::run(&arguments),
            Command::Fmt(arguments) => Ok(fmt::run(&arguments)),
            Command::Ace(arguments) => ace::run(&arguments),
            Command::Lsp(_) => Ok(lsp::run()),
            Command::Completions(arguments) => Ok(completions::run(&arguments)),
        }
    }
}
