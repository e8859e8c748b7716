//! What all commands have in common.

use std::io::{BufRead, BufReader};

use crate::support::{Folder, PROGRAM, Run, sample};

#[test]
fn it_tells_its_version() {
    assert_eq!(
        Folder::new().run(&["--version"]).exits(0).stdout,
        format!("vorfeld {}\n", env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::with_grammar(sample("wrapping"));
    for arguments in [
        "",
        "prase g.vfg",
        "check",
        "parse g.vfg jan --jobs 0",
        "parse g.vfg jan --max-seconds nan",
        "parse g.vfg jan --as [cat:",
        "generate g.vfg",
        "generate g.vfg john --random 3",
        "generate g.vfg john --seed 3",
        "diff g.vfg g.vfg",
    ] {
        let run = folder.run(&arguments.split_whitespace().collect::<Vec<_>>()).exits(2);
        assert!(run.stdout.is_empty() && !run.stderr.is_empty(), "{arguments}: {run:?}");
    }
}

#[test]
fn an_unreadable_file_exits_with_2_and_says_why() {
    let folder =
        Folder::with_grammar(sample("wrapping")).with("folder/x", "").with("binary", [0x7f, 0, 0, 0, 1]);
    for (file, why) in [("absent", "no such file"), ("folder", "a folder"), ("binary", "not a text file")] {
        for command in [
            "check FILE",
            "test FILE",
            "fmt FILE",
            "parse FILE jan",
            "parse g.vfg --file FILE",
            "generate FILE john",
            "explain FILE jan",
            "diff g.vfg FILE --file g.vfg",
            "import FILE -o out.vfg",
        ] {
            let run = folder.run(&command.replace("FILE", file).split(' ').collect::<Vec<_>>());
            assert_eq!(run.exits(2).tells(&format!("cannot read {file}: ")).tells(why).stdout, "");
        }
    }
}

#[test]
fn one_unreadable_grammar_does_not_stop_the_others() {
    Folder::with_grammar(sample("wrapping"))
        .run(&["test", "absent.vfg", "g.vfg"])
        .exits(2)
        .prints("11 passed");
}

#[test]
fn errors_are_shown_and_warnings_only_counted() {
    let grammar = "type s [sem: any]. start s. word \"a\": [sem: a].\nword \"b\": [sem: f(X)]. word \"c\": [sem: g(Y)].\n";
    let folder = Folder::with_grammar(grammar).with("list.txt", "a");
    for command in ["parse g.vfg a", "generate g.vfg a", "explain g.vfg a", "test g.vfg"] {
        let run = folder.run(&command.split(' ').collect::<Vec<_>>()).exits(0);
        assert_eq!(run.stderr, "note: g.vfg has 2 warnings; see `vorfeld check`\n");
    }
    let errors: String = (0..12).map(|number| format!("word \"d\": @t{number}.\n")).collect();
    let run = folder.with("g.vfg", format!("{grammar}{errors}")).run(&["parse", "g.vfg", "a"]).exits(1);
    let run = run.tells("has 2 more errors and 2 warnings");
    assert_eq!((run.stderr.matches("error[").count(), run.stderr.matches("warning[").count()), (10, 0));
}

#[test]
fn colours_obey_the_environment() {
    let folder = Folder::with_grammar(sample("wrapping") + "word \"x\": [kat: n].");
    for command in ["check", "test"] {
        let is_coloured = |variables: &[&str]| {
            let mut command = folder.command(PROGRAM, &[command, "g.vfg"]);
            let run = Run::from(command.envs(variables.iter().map(|name| (name, "1"))).output().unwrap());
            (run.stdout + &run.stderr).contains('\u{1b}')
        };
        assert!(!is_coloured(&[]));
        assert!(is_coloured(&["CLICOLOR_FORCE"]));
        assert!(!is_coloured(&["CLICOLOR_FORCE", "NO_COLOR"]));
    }
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let folder =
        Folder::with_grammar(sample("wrapping")).with("many.txt", "dat jan slaapt\n".repeat(100_000));
    let mut child = folder.command(PROGRAM, &["parse", "g.vfg", "--file", "many.txt"]).spawn().unwrap();
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert_eq!(first, "dat jan slaapt: 1 reading");
    assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(0).stderr, "");
}

#[test]
fn each_shell_gets_its_completions() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Folder::new().run(&["completions", shell]).exits(0).prints("paraphrase");
    }
}

#[test]
fn the_manual_names_every_command_and_flag() {
    let (folder, manual) = (Folder::new(), include_str!("../../docs/command-line.md"));
    let help = folder.run(&["--help"]).stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> =
        listed.map_while(|line| line.split_whitespace().next()).filter(|name| *name != "help").collect();
    assert!(commands.contains(&"parse"));
    for command in commands {
        assert!(manual.contains(&format!("vorfeld {command}")), "{command}");
        let help = folder.run(&[command, "--help"]).stdout;
        for flag in help.split(|c: char| !c.is_alphabetic() && c != '-').filter(|word| word.starts_with("--"))
        {
            assert!(manual.contains(flag), "{command} {flag}");
        }
    }
}
