//! Finds the grammar files on disk that might import an open one.

use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::path::{Path, PathBuf};

use super::Inputs;

/// Bounds the search where the workspace is a whole home folder. Shallow folders come first.
const MAX_FOLDER_ENTRIES: usize = 50_000;

const SKIPPED_FOLDERS: [&str; 3] = ["node_modules", "target", "__pycache__"];

/// Those in the workspace's folders, and those beside an open file or one folder above it.
pub(super) fn grammar_files(inputs: &Inputs) -> BTreeSet<PathBuf> {
    let near: BTreeSet<&Path> =
        inputs.buffers.keys().flat_map(|path| path.ancestors().skip(1).take(2)).collect();
    let near = near.into_iter().map(|folder| (folder.to_owned(), false));
    let mut queue: VecDeque<_> =
        inputs.folders.iter().map(|folder| (folder.clone(), true)).chain(near).collect();
    let (mut found, mut left) = (BTreeSet::new(), MAX_FOLDER_ENTRIES);
    while let Some((folder, descend)) = queue.pop_front().filter(|_| left > 0) {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(left) {
            left -= 1;
            let name = entry.file_name();
            let name = name.to_string_lossy();
            // A link to a folder is not followed, since it may lead in a circle.
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                if descend && !name.starts_with('.') && !SKIPPED_FOLDERS.contains(&&*name) {
                    queue.push_back((entry.path(), true));
                }
            } else if is_grammar(&name) {
                found.insert(entry.path());
            }
        }
    }
    found
}

/// What an import can name in a folder: grammar files, and folders with a `/` after them.
pub(crate) fn importable(folder: &Path) -> Vec<String> {
    let name = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
        if entry.path().is_dir() { Some(name + "/") } else { is_grammar(&name).then_some(name) }
    };
    fs::read_dir(folder).into_iter().flatten().flatten().filter_map(name).collect()
}

fn is_grammar(file_name: &str) -> bool {
    Path::new(file_name).extension().is_some_and(|extension| extension.eq_ignore_ascii_case("vfg"))
}
