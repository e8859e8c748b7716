//! One line of a table.

use std::sync::Arc;

use super::schema::Layout;

pub struct Row {
    columns: Arc<[String]>,
    fields: Vec<String>,
}

impl Row {
    pub fn parse(line: &str, columns: &Arc<[String]>) -> Result<Row, String> {
        let fields: Vec<String> = line.split('@').map(unescape).collect();
        if fields.len() != columns.len() {
            return Err(format!(
                "`relations` gives this table {} fields, but the row has {}; an `@` inside a field is written `\\s`",
                columns.len(),
                fields.len()
            ));
        }
        Ok(Row { columns: columns.clone(), fields })
    }

    /// Empty if the table has no such column.
    pub fn text(&self, column: &str) -> &str {
        self.columns.iter().position(|name| name == column).map_or("", |at| &self.fields[at])
    }

    pub fn number(&self, column: &str) -> Result<Option<i64>, String> {
        match self.text(column).trim() {
            "" => Ok(None),
            text => text
                .parse()
                .map(Some)
                .map_err(|_| format!("`{column}` must be a whole number, but is {text:?}")),
        }
    }

    pub fn key(&self, column: &str) -> Result<i64, String> {
        self.number(column)?.ok_or_else(|| format!("`{column}` is empty"))
    }
}

/// A line of a table. A column without a value is taken from `old`, and else marked as unknown.
pub fn row(layout: &Layout, values: &[(&str, &str)], old: Option<&Row>) -> String {
    let field = |(column, kind): (&str, &str)| {
        let new = values.iter().find(|(name, _)| *name == column).map(|(_, value)| *value);
        match new.or(old.map(|old| old.text(column))).unwrap_or("") {
            "" if kind == ":integer" => "-1".into(),
            value => value.replace('\\', r"\\").replace('@', r"\s").replace(['\n', '\r'], r"\n"),
        }
    };
    layout.columns().map(field).collect::<Vec<String>>().join("@") + "\n"
}

fn unescape(field: &str) -> String {
    let parts = field.split(r"\\").map(|part| part.replace(r"\s", "@").replace(r"\n", "\n"));
    parts.collect::<Vec<_>>().join("\\")
}
