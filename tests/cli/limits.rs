//! Each limit gives a clear refusal, without much memory or time.

use std::fs;

use serde_json::json;

use crate::support::{Folder, PROGRAM, Run, parks, sample, with_tests};

const SIGN: &str = "type sign [sem: any]. start sign.\n";

/// Every phrase makes a larger one, in parsing and in generation.
const ENDLESS: &str = "type sign [size: any, sem: any]. start sign. word \"a\": [size: zero, sem: m].
    rule left: [size: l(N), sem: S] -> [size: N, sem: S].
    rule right: [size: r(N), sem: S] -> [size: N, sem: S].";

/// On Linux, the system ends a run that takes 1 GiB of data or 30 seconds of processor time.
fn capped(folder: &Folder, arguments: &[&str]) -> Run {
    if !cfg!(target_os = "linux") {
        return folder.run(arguments);
    }
    let script = "ulimit -d 1048576 && ulimit -t 30 && exec \"$0\" \"$@\"";
    folder.command("sh", &[&["-c", script, PROGRAM], arguments].concat()).output().unwrap().into()
}

/// The checker reports this code and this limit, and the rest of the grammar still runs.
#[track_caller]
fn is_refused(declarations: &str, code: &str, limit: &str) {
    let folder = Folder::with_grammar(format!("{SIGN}{declarations}\nword \"fine\": [sem: fine].\n"));
    let run = capped(&folder, &["parse", "g.vfg", "--count", "fine"]).exits(1);
    run.tells(&format!("error[{code}]")).tells(limit).prints("1 reading");
}

#[test]
fn file_size() {
    let folder = Folder::with_grammar("import \"vast.vfg\".");
    fs::File::create(folder.path("vast.vfg")).unwrap().set_len(5 << 30).unwrap();
    capped(&folder, &["check", "vast.vfg"]).exits(2).tells("64 MiB");
    capped(&folder, &["check", "g.vfg"]).exits(1).prints("64 MiB");
    capped(&folder, &["parse", "g.vfg", "--file", "vast.vfg"]).exits(2).tells("64 MiB");
}

#[test]
fn nesting() {
    is_refused(
        &format!("word \"a\": [sem: {}x{}].", "f(".repeat(100_000), ")".repeat(100_000)),
        "syntax",
        "200",
    );
    let deepest = format!("{}x{}", "f(".repeat(198), ")".repeat(198));
    let folder =
        Folder::with_grammar(format!("{SIGN}word \"a\": [sem: {deepest}]. test \"a\" => {deepest}."));
    capped(&folder, &["test", "g.vfg"]).exits(0);
    capped(&folder, &["generate", "g.vfg", &deepest]).exits(0).prints("a\n");
    capped(&folder, &["generate", "g.vfg", &"f(".repeat(10_000)]).exits(2);
}

#[test]
fn operator_chains() {
    is_refused(&format!("word \"a\": [sem: {}<>].", "<> ++ ".repeat(100_000)), "syntax", "2000");
}

#[test]
fn template_expansion() {
    let templates: String = (1..=40).map(|n| format!("template t{n} = f(@t{0}, @t{0}).\n", n - 1)).collect();
    is_refused(&format!("template t0 = x.\n{templates}word \"a\": [sem: @t40]."), "limit", "100000");
}

#[test]
fn alternatives() {
    is_refused(&format!("word \"a\": [sem: f({})].", vec!["a | b"; 60].join(", ")), "limit", "10000");
}

#[test]
fn import_depth() {
    let link =
        |folder: Folder, n: usize| folder.with(&format!("{n}.vfg"), format!("import \"{}.vfg\".", n + 1));
    capped(&(0..300).fold(Folder::new(), link), &["check", "0.vfg"]).exits(1).prints("limit of 100 files");
}

#[test]
fn imports_that_are_cycles_or_no_files() {
    let folder = Folder::with_grammar("import \"b.vfg\". import \"g.vfg\". test \"a\" parses 1.");
    let folder =
        folder.with("b.vfg", format!("import \"./g.vfg\". {SIGN} word \"a\": sign.")).with("folder/x", "");
    capped(&folder, &["test", "g.vfg"]).exits(0).prints("1 passed");
    let device = cfg!(unix).then_some(("/dev/zero", "a device"));
    for (path, why) in [("absent.vfg", "no such file"), ("folder", "a folder")].into_iter().chain(device) {
        fs::write(folder.path("g.vfg"), format!("import \"{path}\".")).unwrap();
        capped(&folder, &["check", "g.vfg"]).exits(1).prints("import-not-found").prints(why);
    }
}

#[test]
fn sentence_length() {
    let grammar = "type sign = s | a. start s. word \"a\": a. rule one: s -> \"b\". rule more: s -> ^s, a.";
    let lines = [511, 512, 100_000, 600_000].map(|more| format!("b{}\n", " a".repeat(more)));
    let folder = Folder::with_grammar(grammar).with("list.txt", lines.concat());
    let run = capped(&folder, &["parse", "g.vfg", "--file", "list.txt", "--json", "--count"])
        .exits(2)
        .tells("1 MiB");
    assert_eq!(run.field("complete"), json!([true, false, false]));
    assert!(run.field("message")[1].as_str().unwrap().contains("512"));
    for format in ["text", "svg", "latex"] {
        capped(&folder, &["parse", "g.vfg", &lines[0], "--format", format, "--show", "tree,chart,domain"])
            .exits(0);
    }
}

#[test]
fn edges() {
    let folder = Folder::with_grammar(ENDLESS);
    for command in [["parse", "a"], ["generate", "m"], ["explain", "a"]] {
        let run =
            capped(&folder, &[command[0], "g.vfg", command[1], "--json", "--max-edges", "20000"]).exits(1);
        assert_eq!(run.field("complete"), json!([false]), "{command:?}");
    }
    let run = capped(&folder, &["parse", "g.vfg", "a", "--count", "--max-edges", "20000"]);
    assert!(!run.prints("limit of 20000 edges").stdout.contains("no reading"));
}

#[test]
fn time() {
    let folder = Folder::with_grammar(sample("attachment"));
    let all =
        ["parse", "g.vfg", &parks(160), "--count", "--max-seconds", "0.01", "--max-edges", "1000000000"];
    capped(&folder, &all).exits(1).prints("time limit of 0.01 s").tells("--max-seconds");
}

#[test]
fn a_limit_in_one_test_leaves_the_others_running_and_can_be_raised() {
    let tests = format!("test \"{}\".\ntest \"kim sees kim\".\n", parks(30));
    let folder = Folder::with_grammar(with_tests("attachment", &tests));
    let run = capped(&folder, &["test", "g.vfg", "--json", "--max-edges", "500"]).exits(1);
    assert_eq!((run.field("passed"), run.field("complete")), (json!([false, true]), json!([false, true])));
    capped(&folder, &["test", "g.vfg", "--max-edges", "500000"]).exits(0);
}

#[test]
fn a_cycle_is_counted_as_infinite() {
    let folder = Folder::with_grammar("type s. start s. word \"a\": s. rule again: s -> s.");
    let run = capped(&folder, &["parse", "g.vfg", "a", "--json", "--max", "3"]);
    assert_eq!((run.field("count"), run.field("complete")), (json!(["infinite"]), json!([true])));
    assert_eq!(run.field("readings")[0].as_array().unwrap().len(), 3);
}

#[test]
fn two_large_relations_are_joined_without_trying_every_pair() {
    let clauses: String =
        (0..3000).map(|n| format!("relation f(x{n}, y{n}). relation g(y{n}, z{n}).\n")).collect();
    let grammar = format!(
        "type sign [sem: any, top: bool]. start [top: +].\n{clauses}relation g(_, anything).
         word \"w\": [sem: x7, top: -].
         word \"all\": [sem: p(X, Z), top: -] where f(X, Y), g(Y, Z).
         rule up: [sem: Z, top: +] -> \"up\", ^[sem: X, top: -] where f(X, Y), g(Y, Z)."
    );
    let run =
        Folder::with_grammar(format!("parse-only.\n{grammar}")).run(&["parse", "g.vfg", "up w", "--json"]);
    let readings = &run.exits(0).json()[0]["readings"];
    assert_eq!([&readings[0]["sem"], &readings[1]["sem"]], ["z7", "anything"]);
    assert!(readings[2].is_null());
}
