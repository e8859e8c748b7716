//! What the user can set in the editor.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use globset::{GlobBuilder, GlobMatcher};
use serde::Deserialize;
use serde_json::Value;
use vorfeld_engine::Budget;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Settings {
    pub(crate) limits: Limits,
    pub(crate) hints: Hints,
    pub(crate) tdl: TdlFiles,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct TdlFiles {
    /// The settings files to prefer where several include a file.
    pub(crate) configs: Patterns,
    suites: Patterns,
}

/// Globs for the ends of paths.
#[derive(Clone, Debug, Default)]
pub(crate) struct Patterns(Vec<GlobMatcher>);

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
        Settings {
            limits: Limits { edges, time },
            hints: Hints { tests: true, heads: true },
            tdl: TdlFiles::default(),
        }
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
        let mut patterns = |key: &str| {
            let written = &json["tdl"][key];
            Patterns::read(written).unwrap_or_else(|| {
                messages.push(complaint(&format!("tdl.{key}"), "a list of patterns for paths", written));
                Patterns::default()
            })
        };
        let tdl = TdlFiles { configs: patterns("configs"), suites: patterns("suites") };
        (Settings { limits, hints, tdl }, messages)
    }
}

fn complaint(name: &str, wanted: &str, bad: &Value) -> String {
    format!("The setting vorfeld.{name} must be {wanted}, but it is {bad}. The default is used.")
}

impl TdlFiles {
    pub(crate) fn is_suite(&self, path: &Path) -> bool {
        let is_grammar = path.extension().is_some_and(|ending| ending == "tdl" || ending == "vfg");
        path.ends_with("test_sentences") || (!is_grammar && self.suites.first_match(path).is_some())
    }
}

impl Patterns {
    fn read(json: &Value) -> Option<Patterns> {
        let glob = |pattern: String| {
            let pattern = format!("**/{}", pattern.trim_start_matches("./").trim_start_matches('/'));
            Some(GlobBuilder::new(&pattern).literal_separator(true).build().ok()?.compile_matcher())
        };
        let patterns = Option::<Vec<String>>::deserialize(json).ok()?.unwrap_or_default();
        patterns.into_iter().map(glob).collect::<Option<_>>().map(Patterns)
    }

    pub(crate) fn first_match(&self, path: &Path) -> Option<usize> {
        self.0.iter().position(|glob| glob.is_match(path))
    }
}

impl PartialEq for Patterns {
    fn eq(&self, other: &Patterns) -> bool {
        self.0.iter().map(GlobMatcher::glob).eq(other.0.iter().map(GlobMatcher::glob))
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
        messages.push(complaint(name, wanted, &bad));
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
    fn a_pattern_fits_the_end_of_a_path() {
        let (Settings { tdl, .. }, complaints) =
            Settings::read(&json!({ "tdl": { "suites": ["tests/*.txt"], "configs": ["a["] } }));
        let paths = ["/g/tests/a.txt", "/g/test_sentences", "/g/tests/a/b.txt", "/g/contests/a.txt"];
        assert_eq!(paths.map(|path| tdl.is_suite(Path::new(path))), [true, true, false, false]);
        assert!(complaints[0].starts_with("The setting vorfeld.tdl.configs must be a list of patterns"));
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
