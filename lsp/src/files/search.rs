//! Finds the grammar files on disk that might import an open one.

use std::collections::BTreeSet;
use std::io::ErrorKind;
use std::iter::repeat;
use std::path::{Path, PathBuf};
use std::{fs, mem};

use ignore::WalkBuilder;
use vorfeld_checker::Language;

use super::Inputs;

const BUILD_FOLDERS: [&str; 3] = ["node_modules", "target", "__pycache__"];
const HISTORY_FOLDERS: [&str; 4] = [".git", ".hg", ".jj", ".svn"];

/// How many levels of folders a thorough search reads, from the one above a file that is outside the workspace.
const NEARBY_LEVELS: usize = 3;

/// How many folders above or below a DELPH-IN grammar's file its settings file is looked for, if the workspace does
/// not hold it.
const SETTINGS_LEVELS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Search {
    /// Repeated all the time. It leaves out hidden folders, build folders and links to folders.
    Routine,
    /// Made before a rename or a search for references. It leaves out only the history of version control.
    Thorough,
}

#[derive(Debug, Default)]
pub(crate) struct Found {
    pub(super) files: BTreeSet<PathBuf>,
    /// The folders that were to be searched with all below them.
    pub(super) within: Vec<PathBuf>,
    /// What could not be searched, each as a clause for a message.
    pub(super) gaps: Vec<String>,
}

impl Search {
    /// The grammar files in the workspace's folders, beside an open file and one folder above it.
    pub(crate) fn run(self, inputs: &Inputs) -> Found {
        // The limit is for a workspace that is a whole home folder.
        self.up_to(if self == Search::Routine { 50_000 } else { 1_000_000 }, inputs)
    }

    /// Goes level by level, so that the deepest folders are left out if there are more than `limit` names.
    fn up_to(self, limit: usize, inputs: &Inputs) -> Found {
        let mut next = self.starts(inputs);
        let within = next.iter().filter(|(_, levels)| levels.is_none()).map(|(folder, _)| folder.clone());
        let mut found = Found { within: within.collect(), ..Found::default() };
        let (mut names, mut visited) = (0, BTreeSet::new());
        while !next.is_empty() {
            for (folder, levels) in mem::take(&mut next) {
                // Links may lead in a circle.
                let real = if self == Search::Thorough { fs::canonicalize(&folder).ok() } else { None };
                let real = real.unwrap_or_else(|| folder.clone());
                if visited.contains(&real) {
                    continue;
                }
                visited.extend(levels.is_none().then_some(real));
                for entry in WalkBuilder::new(&folder).standard_filters(false).max_depth(Some(1)).build() {
                    let entry = match entry {
                        Ok(entry) if entry.depth() == 0 => continue,
                        Ok(entry) => entry,
                        Err(error) => {
                            let is_gone =
                                error.io_error().is_some_and(|error| error.kind() == ErrorKind::NotFound);
                            if levels.is_none() && !is_gone {
                                found.gaps.push(format!("the folder {} cannot be read", folder.display()));
                            }
                            continue;
                        }
                    };
                    names += 1;
                    if names > limit {
                        found.gaps.push(format!("only the first {limit} files and folders were looked at"));
                        return found;
                    }
                    let name = entry.file_name().to_string_lossy();
                    let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir())
                        || (self == Search::Thorough && entry.path_is_symlink() && entry.path().is_dir());
                    if is_folder && levels != Some(1) && self.enters(&name) {
                        next.push((entry.into_path(), levels.map(|levels| levels - 1)));
                    } else if !is_folder
                        && (has_ending(&name, &["vfg", "tdl"]) || inputs.settings.tdl.is_suite(entry.path()))
                    {
                        found.files.insert(entry.into_path());
                    }
                }
            }
        }
        found
    }

    /// The folders to start from, each with the number of levels to read, or none for all.
    fn starts(self, inputs: &Inputs) -> Vec<(PathBuf, Option<usize>)> {
        let mut nearby = BTreeSet::new();
        for buffer in inputs.buffers.values() {
            let is_outside = !inputs.folders.iter().any(|folder| buffer.path.starts_with(folder));
            let levels = if self == Search::Thorough && is_outside {
                [None, Some(NEARBY_LEVELS)]
            } else {
                [Some(1); 2]
            };
            nearby.extend(buffer.path.ancestors().skip(1).map(Path::to_owned).zip(levels));
            if inputs.language(&buffer.path) != Language::Vfg {
                let above = buffer.path.ancestors().skip(1).take(SETTINGS_LEVELS);
                nearby.extend(
                    above.flat_map(|folder| [folder.into(), folder.join("ace")]).zip(repeat(Some(1))),
                );
                let own = buffer.path.parent().filter(|_| is_outside);
                nearby.extend(own.map(|folder| (folder.into(), Some(SETTINGS_LEVELS))));
            }
        }
        inputs.folders.iter().map(|folder| (folder.clone(), None)).chain(nearby).collect()
    }

    fn enters(self, folder: &str) -> bool {
        match self {
            Search::Routine => !folder.starts_with('.') && !BUILD_FOLDERS.contains(&folder),
            Search::Thorough => !HISTORY_FOLDERS.contains(&folder),
        }
    }
}

/// What an import can name in a folder: files with this ending, and folders with a `/` after them.
pub(crate) fn importable(folder: &Path, ending: &str) -> Vec<String> {
    let name = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
        if entry.path().is_dir() { Some(name + "/") } else { has_ending(&name, &[ending]).then_some(name) }
    };
    fs::read_dir(folder).into_iter().flatten().flatten().filter_map(name).collect()
}

fn has_ending(file_name: &str, endings: &[&str]) -> bool {
    Path::new(file_name)
        .extension()
        .is_some_and(|own| endings.iter().any(|ending| own.eq_ignore_ascii_case(ending)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn past_the_limit_the_deepest_folders_are_left_out_and_that_is_said() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["a/deep/1.vfg", "a/deep/2.vfg", "z/near.vfg"] {
            fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            fs::write(folder.path().join(name), "").unwrap();
        }
        let inputs = Inputs { folders: vec![folder.path().into()], ..Inputs::default() };
        let cut = Search::Thorough.up_to(4, &inputs);
        assert_eq!(cut.files, BTreeSet::from([folder.path().join("z/near.vfg")]));
        assert_eq!(cut.gaps, ["only the first 4 files and folders were looked at"]);
        let whole = Search::Thorough.up_to(6, &inputs);
        assert_eq!((whole.files.len(), whole.gaps.len()), (3, 0));
    }
}
