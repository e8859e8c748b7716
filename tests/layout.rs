//! Holds the sources to the layers that `docs/architecture.md` lists.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const MAX_LOOSE_FILES: usize = 5;

/// Each source folder that has a table in the page, with its modules from the lowest layer up.
fn layers() -> Vec<(PathBuf, Vec<String>)> {
    let page = fs::read_to_string(Path::new(ROOT).join("docs/architecture.md")).unwrap();
    let first_cell = |row: &str| Some(row.strip_prefix("| `")?.split_once('`')?.0.to_string());
    let tables = page.split("\n\n").map(|table| table.lines().filter_map(first_cell).collect::<Vec<_>>());
    let tables = tables.filter(|cells| cells.first().is_some_and(|heading| heading.ends_with("/src")));
    tables.map(|cells| (Path::new(ROOT).join(&cells[0]), cells[1..].to_vec())).collect()
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn rust_files(path: &Path) -> Vec<PathBuf> {
    if path.is_dir() {
        entries(path).iter().flat_map(|entry| rust_files(entry)).collect()
    } else {
        path.extension().filter(|extension| *extension == "rs").map(|_| path.into()).into_iter().collect()
    }
}

fn stem(path: &Path) -> &str {
    path.file_stem().unwrap().to_str().unwrap()
}

/// The names that code takes from its crate's root, which is `depth` modules above it. Comments and the
/// tests at its end are left out.
fn used_from_root(source: &str, depth: usize) -> BTreeSet<String> {
    let code = source.split("\n#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = code.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let code = code.replace(&"super::".repeat(depth), "crate::");
    let mut names = BTreeSet::new();
    for path in code.split("crate::").skip(1) {
        let name = |text: &str| {
            text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || "_*".contains(c)).collect()
        };
        let mut level = 0;
        names.insert(name(path));
        for (at, mark) in path.char_indices().take_while(|_| path.starts_with('{')) {
            level += i32::from(mark == '{') - i32::from(mark == '}');
            match (level, mark) {
                (0, _) => break,
                (1, '{' | ',') => _ = names.insert(name(&path[at + 1..])),
                _ => {}
            }
        }
    }
    names.remove("");
    names
}

#[test]
fn every_module_has_a_layer_and_few_files_are_loose() {
    let layers = layers();
    let crates = entries(Path::new(ROOT)).into_iter().map(|folder| folder.join("src"));
    let crates: BTreeSet<PathBuf> =
        crates.filter(|src| src.is_dir() && !rust_files(src).is_empty()).collect();
    assert_eq!(crates, layers.iter().map(|(src, _)| src.clone()).collect());
    for (src, modules) in layers {
        let entries = entries(&src);
        assert!(entries.iter().filter(|entry| entry.is_file()).count() <= MAX_LOOSE_FILES, "{entries:?}");
        // `fixture` sets up unit tests, which may use any layer.
        let found =
            entries.iter().map(|entry| stem(entry)).filter(|name| !["lib", "main", "fixture"].contains(name));
        assert_eq!(found.collect::<BTreeSet<_>>(), modules.iter().map(String::as_str).collect(), "{src:?}");
    }
}

#[test]
fn a_module_uses_only_the_layers_below_it() {
    let mut faults = Vec::new();
    for (src, modules) in layers() {
        for file in rust_files(&src).iter().filter(|file| stem(file) != "tests") {
            let path = file.strip_prefix(&src).unwrap();
            let top = stem(Path::new(path.iter().next().unwrap()));
            let Some(layer) = modules.iter().position(|module| module == top) else { continue };
            let depth = path.iter().count() - usize::from(stem(path) == "mod");
            for name in used_from_root(&fs::read_to_string(file).unwrap(), depth) {
                if !modules[..=layer].contains(&name) {
                    faults.push(format!("{} uses crate::{name}", file.display()));
                }
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn each_way_to_name_another_module_is_seen() {
    let source = "use crate::{a::{B, C}, d};\nuse super::super::e::F;\nuse super::own;\n// crate::comment\n\
                  fn f() { crate::G::new() }\n#[cfg(test)]\nmod tests { use crate::test; }";
    assert_eq!(used_from_root(source, 2), ["a", "d", "e", "G"].map(String::from).into());
}
