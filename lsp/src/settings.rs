//! What the user can set in the editor.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use serde::Deserialize;
use serde_json::Value;
use vorfeld_engine::Budget;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) limits: Limits,
    pub(crate) hints: Hints,
}

/// The limits of one parse or generation.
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

/// A flag that any thread can set to stop the work that holds it.
pub(crate) type Cancel = Arc<AtomicBool>;

impl Default for Settings {
    fn default() -> Self {
        let Budget { edges, time, .. } = Budget::default();
        Settings { limits: Limits { edges, time }, hints: Hints { tests: true, heads: true } }
    }
}

impl Settings {
    /// A bad value gives its default, and a message for the user.
    pub(crate) fn read(json: &Value) -> (Settings, Vec<String>) {
        let written = Lenient::<Written>::deserialize(json).unwrap_or_default().or_default();
        let (limits, hints) = (written.limits.or_default(), written.hints.or_default());
        let (default, mut messages) = (Settings::default(), Vec::new());
        let edges = limits.edges.get("limits.edges", "a number from 1 up", &mut messages);
        let seconds = limits.seconds.get("limits.seconds", "a number above 0", &mut messages);
        let tests = hints.tests.get("hints.tests", "true or false", &mut messages);
        let heads = hints.heads.get("hints.heads", "true or false", &mut messages);
        let limits = Limits {
            edges: edges.map_or(default.limits.edges, |edges| edges.0),
            time: seconds.map_or(default.limits.time, |seconds| seconds.0),
        };
        let hints = Hints {
            tests: tests.unwrap_or(default.hints.tests),
            heads: heads.unwrap_or(default.hints.heads),
        };
        (Settings { limits, hints }, messages)
    }
}

/// The settings as the editor sends them.
#[derive(Default, Deserialize)]
#[serde(default)]
struct Written {
    limits: Lenient<WrittenLimits>,
    hints: Lenient<WrittenHints>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct WrittenLimits {
    edges: Lenient<Edges>,
    seconds: Lenient<Seconds>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct WrittenHints {
    tests: Lenient<bool>,
    heads: Lenient<bool>,
}

#[derive(Deserialize)]
#[serde(try_from = "f64")]
struct Edges(usize);

impl TryFrom<f64> for Edges {
    type Error = &'static str;

    fn try_from(edges: f64) -> Result<Self, Self::Error> {
        if edges >= 1.0 { Ok(Edges(edges as usize)) } else { Err("below 1") }
    }
}

#[derive(Deserialize)]
#[serde(try_from = "f64")]
struct Seconds(Duration);

impl TryFrom<f64> for Seconds {
    type Error = &'static str;

    fn try_from(seconds: f64) -> Result<Self, Self::Error> {
        let time = Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX);
        if seconds > 0.0 { Ok(Seconds(time)) } else { Err("not above 0") }
    }
}

/// A value that may be bad without spoiling the object around it.
#[derive(Default, Deserialize)]
#[serde(untagged)]
enum Lenient<T> {
    #[default]
    Absent,
    /// It comes before `Good`, since serde would read a list as the fields of a struct.
    List(Vec<Value>),
    Good(T),
    Bad(Value),
}

impl<T> Lenient<T> {
    fn or_default(self) -> T
    where
        T: Default,
    {
        if let Lenient::Good(value) = self { value } else { T::default() }
    }

    fn get(self, name: &str, wanted: &str, messages: &mut Vec<String>) -> Option<T> {
        let bad = match self {
            Lenient::Absent => return None,
            Lenient::Good(value) => return Some(value),
            Lenient::List(items) => items.into(),
            Lenient::Bad(value) => value,
        };
        messages.push(format!(
            "The setting vorfeld.{name} must be {wanted}, but it is {bad}. The default is used."
        ));
        None
    }
}

impl Limits {
    pub(crate) fn budget(self, cancel: &Cancel) -> Budget {
        Budget { edges: self.edges, time: self.time, cancel: cancel.clone() }
    }

    /// The same limits, but with no more than this time.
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
