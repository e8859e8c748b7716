//! The settings files of DELPH-IN grammars: which of several a file is checked with, and which test suites belong to
//! them.

use std::path::Path;

use crate::settings::Patterns;

/// Of the settings files that include a file, the one that the user prefers, or else `config.tdl`, or else the nearest.
pub(super) fn choose<'a>(
    configs: impl Iterator<Item = &'a Path>,
    file: &Path,
    preferred: &Patterns,
) -> Option<&'a Path> {
    configs.min_by_key(|&config| {
        let shared = config.components().zip(file.components()).take_while(|(a, b)| a == b).count();
        let steps = config.components().count() + file.components().count() - 2 * shared;
        (preferred.first_match(config).unwrap_or(usize::MAX), !config.ends_with("config.tdl"), steps, config)
    })
}

/// The grammar's folder, which ACE's users keep the settings in or above.
fn home(config: &Path) -> &Path {
    let folder = config.parent().unwrap_or(config);
    folder.parent().filter(|_| folder.ends_with("ace")).unwrap_or(folder)
}

/// Whether each of the settings files has this suite. It belongs to those whose folder is the nearest around it. If
/// none is around it, it belongs to those that are nearest to it, provided that they are of one grammar.
pub(super) fn owners(configs: &[&Path], suite: &Path) -> Vec<bool> {
    let homes = || configs.iter().map(|config| home(config));
    let around = suite.ancestors().find(|folder| homes().any(|home| home == *folder));
    let nearest = || {
        let folder = suite.ancestors().find(|folder| homes().any(|home| home.starts_with(folder)))?;
        let mut inside = homes().filter(|home| home.starts_with(folder));
        inside.next().filter(|&first| inside.all(|home| home == first))
    };
    let owner = around.or_else(nearest);
    homes().map(|home| Some(home) == owner).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_suite_belongs_to_the_nearest_grammar_if_that_is_clear() {
        let configs = ["/w/a/ace/config.tdl", "/w/a/ace/mal.tdl", "/w/a/b/config.tdl", "/w/c/g/config.tdl"]
            .map(Path::new);
        let owners = |suite| owners(&configs, Path::new(suite));
        assert_eq!(owners("/w/a/tests/s.txt"), [true, true, false, false]);
        assert_eq!(owners("/w/a/b/s.txt"), [false, false, true, false]);
        assert_eq!(owners("/w/c/tests/s.txt"), [false, false, false, true]);
        assert_eq!(owners("/w/s.txt"), [false; 4]);
    }
}
