//! What the user can set in the editor.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde_json::Value;
use vorfeld_engine::Budget;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) limits: Limits,
    pub(crate) hints: Hints,
}

/// Of one parse or generation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    pub(crate) edges: usize,
    pub(crate) time: Duration,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Hints {
    pub(crate) tests: bool,
    pub(crate) heads: bool,
}

/// Set from any thread to end the work that was given it.
pub(crate) type Cancel = Arc<AtomicBool>;

impl Default for Settings {
    fn default() -> Self {
        let Budget { edges, time, .. } = Budget::default();
        Settings { limits: Limits { edges, time }, hints: Hints { tests: true, heads: true } }
    }
}

impl Settings {
    /// A value that makes no sense gives its default, and a complaint.
    pub(crate) fn read(json: &Value) -> (Settings, Vec<String>) {
        let Settings { limits, hints } = Settings::default();
        let mut reader = Reader { json, complaints: Vec::new() };
        let edges = |value: &Value| value.as_f64().filter(|&edges| edges >= 1.0).map(|edges| edges as usize);
        let time = |value: &Value| {
            let seconds = value.as_f64().filter(|&seconds| seconds > 0.0)?;
            Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        };
        let limits = Limits {
            edges: reader.get("limits", "edges", "a number from 1 up", edges).unwrap_or(limits.edges),
            time: reader.get("limits", "seconds", "a number above 0", time).unwrap_or(limits.time),
        };
        let hints = Hints {
            tests: reader.get("hints", "tests", "true or false", Value::as_bool).unwrap_or(hints.tests),
            heads: reader.get("hints", "heads", "true or false", Value::as_bool).unwrap_or(hints.heads),
        };
        (Settings { limits, hints }, reader.complaints)
    }
}

struct Reader<'a> {
    json: &'a Value,
    complaints: Vec<String>,
}

impl Reader<'_> {
    fn get<T>(&mut self, group: &str, key: &str, wanted: &str, read: fn(&Value) -> Option<T>) -> Option<T> {
        let value = self.json.get(group)?.get(key).filter(|value| !value.is_null())?;
        read(value).or_else(|| {
            let complaint = format!("The setting vorfeld.{group}.{key} must be {wanted}, but it is {value}.");
            self.complaints.push(complaint + " The default is used.");
            None
        })
    }
}

impl Limits {
    pub(crate) fn budget(self, cancel: &Cancel) -> Budget {
        Budget { edges: self.edges, time: self.time, cancel: cancel.clone() }
    }

    /// For work that the user should not have to wait for.
    pub(crate) fn within(self, time: Duration) -> Limits {
        Limits { time: self.time.min(time), ..self }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn what_is_absent_has_its_default() {
        for json in [json!(null), json!([]), json!({ "limits": { "edges": null }, "hints": [], "other": 1 })]
        {
            assert_eq!(Settings::read(&json), (Settings::default(), Vec::new()));
        }
    }

    #[test]
    fn a_bad_value_is_named_and_leaves_the_others() {
        let (settings, complaints) = Settings::read(
            &json!({ "limits": { "edges": 1e3, "seconds": -1 }, "hints": { "heads": false } }),
        );
        assert_eq!(settings.limits, Limits { edges: 1000, ..Settings::default().limits });
        assert_eq!(settings.hints, Hints { tests: true, heads: false });
        assert_eq!(
            complaints,
            [
                "The setting vorfeld.limits.seconds must be a number above 0, but it is -1. The default is used."
            ]
        );
    }
}
