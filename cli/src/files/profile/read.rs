//! Reads the items of a profile, and what was recorded for them.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::row::Row;
use super::schema::{RELATIONS, Schema};
use super::table;
use super::{Item, Judgement, Recorded};
use crate::files::unreadable;
use crate::output::Result;

pub struct Profile {
    folder: PathBuf,
    schema: Schema,
    pub item_file: PathBuf,
}

impl Profile {
    pub fn open(folder: &Path) -> Result<Profile> {
        let find = |name| {
            let why = format!("it is a folder but no profile, since it has no file `{name}`");
            table::find(folder, name).ok_or_else(|| unreadable(folder, why))
        };
        let mut schema = Schema::default();
        table::for_each_line(&find(RELATIONS)?, |_, line| schema.add_line(line))?;
        Ok(Profile { folder: folder.into(), schema, item_file: find("item")? })
    }

    /// If the profile holds several runs, each item has its last result.
    pub fn items(&self) -> Result<Vec<Item>> {
        let (mut items, mut by_id) = (Vec::<Item>::new(), HashMap::new());
        self.for_each_row("item", &["i-id", "i-input"], |line, row| {
            let id = row.key("i-id")?;
            if let Some(other) = by_id.insert(id, items.len()) {
                return Err(format!("the `i-id` {id} is also that of line {}", items[other].line));
            }
            let judgement = match row.number("i-wf")? {
                Some(0) => Judgement::Ungrammatical,
                Some(2) => Judgement::Ignored,
                _ => Judgement::Grammatical,
            };
            let item = Item::new(id, line, row.text("i-input"), judgement);
            items.push(Item { row: Some(row), ..item });
            Ok(())
        })?;
        self.for_each_row("parse", &["parse-id", "i-id", "readings"], |_, row| {
            let (parse_id, had_error) = (row.key("parse-id")?, !row.text("error").is_empty());
            // A count of -1 is unknown.
            let count = row.number("readings")?.and_then(|count| u64::try_from(count).ok());
            // People shorten a suite by deleting lines of `item`, which leaves their results behind.
            if let Some(&at) = by_id.get(&row.key("i-id")?) {
                items[at].recorded =
                    count.map(|count| Recorded { count, had_error, meanings: Vec::new(), parse_id });
            }
            Ok(())
        })?;
        Ok(items)
    }

    /// The program that made the last run, or nothing.
    pub fn application(&self) -> Result<String> {
        let mut application = String::new();
        self.for_each_row("run", &[], |_, row| {
            application = row.text("application").into();
            Ok(())
        })?;
        Ok(application)
    }

    /// A step of its own, because the table `result` is by far the largest.
    pub fn read_meanings(&self, items: &mut [Item]) -> Result<()> {
        let recorded = items.iter_mut().filter_map(|item| item.recorded.as_mut());
        let mut by_parse: HashMap<i64, &mut Recorded> = recorded.map(|it| (it.parse_id, it)).collect();
        self.for_each_row("result", &["parse-id"], |_, row| {
            if let Some(recorded) = by_parse.get_mut(&row.key("parse-id")?) {
                recorded.meanings.extend(Some(row.text("mrs")).filter(|it| !it.is_empty()).map(String::from));
            }
            Ok(())
        })
    }

    /// A table without a file has no rows.
    fn for_each_row(
        &self,
        name: &str,
        needed: &[&str],
        mut take: impl FnMut(usize, Row) -> std::result::Result<(), String>,
    ) -> Result<()> {
        let Some(path) = table::find(&self.folder, name) else { return Ok(()) };
        let columns: Arc<[String]> = self.schema.tables.get(name).cloned().unwrap_or_default().into();
        let missing = needed.iter().find(|&needed| !columns.iter().any(|column| column == needed));
        table::for_each_line(&path, |number, line| match missing {
            _ if columns.is_empty() => Err(format!("`{RELATIONS}` does not describe this table")),
            Some(column) => Err(format!("`{RELATIONS}` gives this table no column `{column}`")),
            None => take(number, Row::parse(line, &columns)?),
        })
    }
}
