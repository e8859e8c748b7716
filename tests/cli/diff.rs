use serde_json::{Value, json};

use crate::support::{Folder, parks, sample};

fn folder(from: &str, to: &str) -> Folder {
    let (old, sentences) =
        (sample("attachment"), ["kim sees kim", "kim sees a dog", &parks(1), "kim"].join("\n"));
    assert!(old.contains(from));
    Folder::new().with("new.vfg", old.replace(from, to)).with("old.vfg", old).with("list.txt", sentences)
}

const DIFF: [&str; 5] = ["diff", "old.vfg", "new.vfg", "--file", "list.txt"];

/// For each sentence, how many readings are lost, new and kept.
fn changes(folder: &Folder) -> Value {
    let sizes =
        |result: &Value| json!(["lost", "new", "kept"].map(|list| result[list].as_array().unwrap().len()));
    folder.run(&[&DIFF[..], &["--json"]].concat()).json().iter().map(sizes).collect()
}

#[test]
fn a_renamed_rule_changes_nothing() {
    folder("rule object", "rule complement").run(&DIFF).exits(0).prints("0 of 4 sentences changed");
}

#[test]
fn a_lost_reading_is_listed_beside_the_kept_one() {
    let folder = folder("-> ^np [number: N, sem: X], pp", "-> ^np [number: N & pl, sem: X], pp");
    assert_eq!(changes(&folder), json!([[0, 0, 1], [0, 0, 1], [1, 0, 1], [0, 0, 0]]));
    folder
        .run(&DIFF)
        .exits(1)
        .prints("2 readings → 1 reading")
        .prints("lost see(kim, mod(")
        .prints("kept mod(see(");
}

#[test]
fn a_replaced_reading_is_noticed_although_the_count_stays() {
    let folder = folder("sem: dog]", "sem: hound]");
    assert_eq!(changes(&folder), json!([[0, 0, 1], [1, 1, 0], [2, 2, 0], [0, 0, 0]]));
    folder.run(&DIFF).exits(1).prints("new  see(kim, of(a, hound))").prints("2 of 4 sentences changed");
}

#[test]
fn without_semantics_the_trees_are_compared() {
    let grammar = |rule| {
        format!("type sign = s | a. start s. word \"a\": a. rule one: s -> a. rule more: s -> {rule}.")
    };
    let folder = Folder::new()
        .with("old.vfg", grammar("^s, a"))
        .with("new.vfg", grammar("a, ^s"))
        .with("list.txt", "a a");
    folder.run(&DIFF).exits(1).prints("lost [s [s [a a]] [a a]]").prints("new  [s [a a] [s [a a]]]");
}

#[test]
fn too_many_readings_are_not_called_unchanged() {
    let run = folder("sem: in]", "sem: at]").run(&[&DIFF[..], &["--max", "1"]].concat());
    run.exits(1).prints("0 of 4 sentences changed, 1 not compared in full");
}
