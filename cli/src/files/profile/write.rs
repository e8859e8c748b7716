//! Writes a run as a new profile.

use std::fs::{self, File};
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::Item;
use super::row::row;
use super::schema::{self, ITEM, PARSE, RELATIONS, RESULT, RUN, WRITTEN};
use super::table;
use crate::files::write::{failure, parent_folder, replace_folder, unwritable};
use crate::output::Result;

/// What a run found for one item.
pub struct ItemRun {
    /// `None` if it is unknown or too large.
    pub count: Option<i64>,
    pub time: Duration,
    pub error: String,
    pub readings: Vec<ReadingRow>,
}

pub struct ReadingRow {
    pub meaning: String,
    /// In UDF, or empty.
    pub derivation: String,
}

pub struct ProfileWriter {
    folder: PathBuf,
    /// The rows of `item`, `parse` and `result`, or the first fault in writing them. They wait in files
    /// without names, so that an interrupted run leaves nothing behind.
    tables: io::Result<[BufWriter<File>; 3]>,
    items: usize,
}

impl ProfileWriter {
    /// Fails now, not after a long run, if the profile cannot go there.
    pub fn new(folder: &Path) -> Result<ProfileWriter> {
        refuse_loss(folder)?;
        let table = || {
            let file = parent_folder(folder).and_then(tempfile::tempfile_in);
            file.map(BufWriter::new).map_err(|cause| failure(folder, cause))
        };
        Ok(ProfileWriter { folder: folder.into(), tables: Ok([table()?, table()?, table()?]), items: 0 })
    }

    /// An item that was not parsed has no `run`.
    pub fn add(&mut self, item: &Item, run: Option<&ItemRun>) {
        self.items += 1;
        if let Ok(tables) = &mut self.tables
            && let Err(cause) = add_rows(tables, item, run)
        {
            self.tables = Err(cause);
        }
    }

    pub fn finish(self, grammar: &Path) -> Result<()> {
        refuse_loss(&self.folder)?;
        let application = concat!("vorfeld ", env!("CARGO_PKG_VERSION"));
        let (grammar, items) = (grammar.display().to_string(), self.items.to_string());
        let run = [("run-id", "1"), ("application", application), ("grammar", &grammar), ("items", &items)];
        let fill = |folder: &Path| {
            create(&folder.join(RELATIONS), schema::relations().as_bytes())?;
            create(&folder.join(RUN.name), row(&RUN, &run, None).as_bytes())?;
            for (layout, rows) in [ITEM, PARSE, RESULT].iter().zip(self.tables?) {
                let mut rows = rows.into_inner()?;
                rows.rewind()?;
                create(&folder.join(layout.name), rows)?;
            }
            Ok(())
        };
        replace_folder(&self.folder, fill).map_err(|cause| failure(&self.folder, cause))
    }
}

fn add_rows(
    [items, parses, results]: &mut [BufWriter<File>; 3],
    item: &Item,
    run: Option<&ItemRun>,
) -> io::Result<()> {
    let (id, judgement) = (item.id.to_string(), (item.judgement as u8).to_string());
    let length = item.sentence.split_whitespace().count().to_string();
    let fields = [("i-id", &*id), ("i-input", &item.sentence), ("i-wf", &judgement), ("i-length", &length)];
    items.write_all(
        row(&ITEM, if item.row.is_some() { &[] } else { &fields }, item.row.as_ref()).as_bytes(),
    )?;
    let Some(run) = run else { return Ok(()) };

    let (count, time) = (run.count.unwrap_or(-1).to_string(), run.time.as_millis().to_string());
    let fields = [
        ("parse-id", &*id),
        ("run-id", "1"),
        ("i-id", &id),
        ("readings", &count),
        ("total", &time),
        ("treal", &time),
        ("error", &run.error),
    ];
    parses.write_all(row(&PARSE, &fields, None).as_bytes())?;
    for (number, ReadingRow { meaning, derivation }) in run.readings.iter().enumerate() {
        let number = number.to_string();
        let fields =
            [("parse-id", &*id), ("result-id", &number), ("derivation", derivation), ("mrs", meaning)];
        results.write_all(row(&RESULT, &fields, None).as_bytes())?;
    }
    Ok(())
}

fn create(path: &Path, mut content: impl io::Read) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    io::copy(&mut content, &mut file)?;
    file.sync_all()
}

/// Only an empty folder is replaced, or a profile that holds nothing but what a new run gives again.
/// Treebanking decisions, above all, are months of someone's work.
fn refuse_loss(folder: &Path) -> Result<()> {
    let entries = match fs::read_dir(folder).and_then(|entries| entries.collect::<io::Result<Vec<_>>>()) {
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(()),
        Err(_) if folder.is_file() => {
            return Err(unwritable(folder, "it is a file, and a profile is a folder"));
        }
        entries => entries.map_err(|cause| failure(folder, cause))?,
    };
    if !entries.is_empty() && table::find(folder, RELATIONS).is_none() {
        return Err(unwritable(folder, "it is a folder that is neither empty nor a profile"));
    }
    for entry in entries {
        let name = entry.file_name().to_string_lossy().into_owned();
        let table = name.strip_suffix(".gz").unwrap_or(&name);
        let is_written = table == RELATIONS || WRITTEN.iter().any(|layout| layout.name == table);
        if !entry.metadata().is_ok_and(|it| it.is_file() && (is_written || it.len() == 0)) {
            return Err(unwritable(folder, format!("its `{name}` would be lost; name a new folder")));
        }
    }
    Ok(())
}
