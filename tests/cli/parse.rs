use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use serde_json::json;

use crate::support::{Folder, PROGRAM, parks, sample};

#[test]
fn json_has_the_count_the_meaning_and_the_tree() {
    let run = Folder::with_grammar(sample("wrapping")).run(&[
        "parse",
        "g.vfg",
        "--json",
        "--as",
        "[cat: v, subcat: <>]",
        "jan slaapt",
    ]);
    let word = |category, word, at: u8, head| json!({"category": category, "word": word, "positions": [at], "head": head, "daughters": []});
    let daughters = [word("v", "slaapt", 2, true), word("n", "jan", 1, false)];
    let tree = json!({"category": "v", "rule": "select", "positions": [1, 2], "head": false, "daughters": daughters});
    let readings = json!([{"sem": "sleep(john)", "waiting": false, "tree": tree}]);
    assert_eq!(
        run.exits(0).json(),
        [json!({"sentence": "jan slaapt", "count": "1", "complete": true, "readings": readings})]
    );
}

#[test]
fn max_and_count_bound_the_readings_and_not_the_count() {
    let (folder, sentence) = (Folder::with_grammar(sample("attachment")), parks(3));
    for (flags, listed) in [(&[][..], 10), (&["--max", "3"], 3), (&["--max", "99"], 14), (&["--count"], 0)] {
        let result =
            &folder.run(&[&["parse", "g.vfg", "--json", &sentence], flags].concat()).exits(0).json()[0];
        assert_eq!((&result["count"], &result["complete"]), (&json!("14"), &json!(true)));
        assert_eq!(result["readings"].as_array().unwrap().len(), listed);
    }
}

#[test]
fn eighty_prepositional_phrases_are_counted_exactly() {
    let run = Folder::with_grammar(sample("attachment")).run(&[
        "parse",
        "g.vfg",
        "--json",
        "--max",
        "1",
        &parks(80),
    ]);
    // The 81st Catalan number.
    assert!(run.exits(0).stdout.contains("\"count\":\"4462290049988320482463241297506133183499654740\""));
}

#[test]
fn a_sentence_without_a_reading_exits_with_1_and_gets_its_cause() {
    let folder = Folder::with_grammar(sample("wrapping"));
    let run = folder.run(&["parse", "g.vfg", "dat jan slaapd", "", "slaapt jan"]).exits(1);
    run.prints("dat jan slaapd: no reading\n").prints("\"slaapt\"").prints("slaapt jan: 1 reading\n");
}

#[test]
fn several_readings_are_told_apart() {
    let run = Folder::with_grammar(sample("attachment")).run(&["parse", "g.vfg", &parks(1)]);
    run.exits(0).prints("2 readings").prints("\n2. ").prints("is one phrase");
}

#[test]
fn any_number_of_threads_gives_the_same_output() {
    let sentences: Vec<String> = (0..300).map(|number| parks(number * 7 % 5)).collect();
    let folder = Folder::with_grammar(sample("attachment")).with("list.txt", sentences.join("\n"));
    let parse = |jobs| {
        folder.run(&["parse", "g.vfg", "--file", "list.txt", "--json", "--max", "2", "--jobs", jobs]).exits(0)
    };
    assert_eq!(parse("1").field("sentence"), json!(sentences));
    assert_eq!(parse("1").stdout, parse("5").stdout);
}

#[test]
fn each_line_of_standard_input_is_answered_before_the_next_comes() {
    let folder = Folder::with_grammar(sample("wrapping"));
    let mut child =
        folder.command(PROGRAM, &["parse", "g.vfg", "--count"]).stdin(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) =
        (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for sentence in ["slaapt jan", "slaapt piet"] {
        writeln!(input, "{sentence}").unwrap();
        assert_eq!(output.next().unwrap().unwrap(), format!("{sentence}: 1 reading"));
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

#[test]
fn a_figure_is_alone_on_standard_output() {
    let (folder, sentence) = (Folder::with_grammar(sample("attachment")), parks(1));
    let svg =
        folder.run(&["parse", "g.vfg", &sentence, "--format", "svg"]).exits(0).tells("2 readings").stdout;
    assert!(svg.starts_with("<svg ") && svg.ends_with("</svg>\n") && svg.matches("<svg").count() == 1);
    let latex = folder.run(&["parse", "g.vfg", &sentence, "--format", "latex"]).exits(0).stdout;
    assert!(latex.starts_with("% Needs") && latex.ends_with("\\end{tikzpicture}\n"));
    let all = folder.run(&[
        "parse",
        "g.vfg",
        &sentence,
        "--json",
        "--format",
        "svg",
        "--show",
        "tree,matrix,domain,chart",
    ]);
    let (result, has) =
        (&all.json()[0], |picture: &serde_json::Value, class| picture.as_str().unwrap().contains(class));
    let pictures = &result["readings"][0]["pictures"];
    assert_eq!(pictures["tree"], svg);
    assert!(
        has(&pictures["matrix"], "vf-matrix")
            && has(&pictures["domain"], "vf-domain")
            && has(&result["chart"], "vf-chart")
    );
}

#[test]
fn stats_name_the_rules_at_work() {
    let folder = Folder::with_grammar(sample("attachment"));
    let run = folder.feed(&["parse", "g.vfg", "--file", "-", "--json", "--stats"], "kim sees a dog").exits(0);
    assert!(run.field("stats")[0]["edges"].as_u64().unwrap() >= 7);
    assert!(!run.tells("unifications").tells("determiner").stderr.contains("preposition"));
}
