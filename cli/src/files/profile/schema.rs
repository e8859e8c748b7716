//! The file `relations`.

use std::collections::BTreeMap;

pub const RELATIONS: &str = "relations";

/// A table that Vorfeld writes, with the columns that it has in every tool.
pub struct Layout {
    pub name: &'static str,
    /// Each is an integer, unless a mark follows its name: `!` for a key, `$` for a string, `%` for a date.
    columns: &'static str,
}

pub const ITEM: Layout = Layout {
    name: "item",
    columns: "i-id! i-origin$ i-register$ i-format$ i-difficulty i-category$ i-input$ i-tokens$ i-gloss$ \
              i-translation$ i-wf i-length i-comment$ i-author$ i-date%",
};

pub const RUN: Layout = Layout {
    name: "run",
    columns: "run-id! run-comment$ platform$ protocol tsdb$ application$ environment$ grammar$ avms sorts \
              templates lexicon lrules rules user$ host$ os$ start% end% items status$",
};

pub const PARSE: Layout = Layout {
    name: "parse",
    columns: "parse-id! run-id! i-id! ninputs p-input$ ntokens p-tokens$ readings first total tcpu tgc treal \
              words l-stasks p-ctasks p-ftasks p-etasks p-stasks aedges pedges raedges rpedges tedges eedges \
              ledges sedges redges unifications copies conses symbols others gcs i-load a-load date% error$ \
              comment$",
};

pub const RESULT: Layout = Layout {
    name: "result",
    columns: "parse-id! result-id time r-ctasks r-ftasks r-etasks r-stasks size r-aedges r-pedges derivation$ \
              surface$ tree$ mrs$ flags$",
};

pub const WRITTEN: [Layout; 4] = [ITEM, RUN, PARSE, RESULT];

impl Layout {
    /// Each column's name, and its type as `relations` spells it.
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.columns.split(' ').map(|column| match column.split_at(column.len() - 1) {
            (name, "!") => (name, ":integer :key"),
            (name, "$") => (name, ":string"),
            (name, "%") => (name, ":date"),
            _ => (column, ":integer"),
        })
    }
}

pub fn relations() -> String {
    let table = |layout: Layout| {
        let columns: String = layout.columns().map(|(name, kind)| format!("  {name} {kind}\n")).collect();
        format!("{}:\n{columns}\n", layout.name)
    };
    WRITTEN.map(table).concat()
}

/// The names of each table's columns.
#[derive(Default)]
pub struct Schema {
    pub tables: BTreeMap<String, Vec<String>>,
    current: Option<String>,
}

impl Schema {
    pub fn add_line(&mut self, line: &str) -> Result<(), String> {
        let line = line.split('#').next().unwrap_or(line).trim();
        let Some(first) = line.split_whitespace().next() else { return Ok(()) };
        if let Some(table) = line.strip_suffix(':') {
            self.current = Some(table.into());
            return match self.tables.insert(table.into(), Vec::new()) {
                Some(_) => Err(format!("the table `{table}` is described twice")),
                None => Ok(()),
            };
        }
        let is_column = line.split_whitespace().skip(1).all(|flag| flag.starts_with(':'));
        let columns =
            self.current.as_ref().and_then(|table| self.tables.get_mut(table)).filter(|_| is_column);
        columns
            .ok_or("expected a table such as `item:`, or below it a column such as `i-id :integer`")?
            .push(first.into());
        Ok(())
    }
}
