//! URIs and paths, however an editor spells them.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::Value;
use tower_lsp_server::ls_types::Uri;

const IN_NAMES: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const IN_ANY_PART: &AsciiSet = &IN_NAMES.remove(b'/');
const IN_PATHS: &AsciiSet = &IN_ANY_PART.remove(b':');

/// A buffer that is no file, such as `untitled:1`, gets a path in `folder`, from where it can import.
pub(super) fn to_path(uri: &Uri, folder: Option<&Path>) -> PathBuf {
    file_path(uri.as_str(), cfg!(windows)).map(PathBuf::from).unwrap_or_else(|| {
        let folder = folder.map_or_else(|| std::env::current_dir().unwrap_or_default(), Path::to_owned);
        folder.join(utf8_percent_encode(uri.as_str(), IN_NAMES).to_string())
    })
}

pub(super) fn from_path(path: &Path) -> Uri {
    file_uri(&path.to_string_lossy(), cfg!(windows)).parse().expect("all else is escaped")
}

fn file_path(uri: &str, windows: bool) -> Option<String> {
    let rest = uri.get(..5).filter(|scheme| scheme.eq_ignore_ascii_case("file:")).map(|_| &uri[5..])?;
    let mut path = percent_decode_str(rest).decode_utf8_lossy().into_owned();
    if let Some(rest) = path.strip_prefix("//") {
        let local = rest.strip_prefix("localhost").unwrap_or(rest);
        if local.starts_with('/') {
            path = local.into();
        } else if has_drive(rest) {
            path = format!("/{rest}");
        }
    }
    if path.strip_prefix('/').is_some_and(has_drive) {
        // VS Code writes `c:`, and other programs `C:`.
        path[1..2].make_ascii_uppercase();
        path = path.replace('\\', "/").split_off(usize::from(windows));
    }
    Some(if windows { path.replace('/', "\\") } else { path })
}

fn file_uri(path: &str, windows: bool) -> String {
    let mut path = path.to_owned();
    if windows {
        path = path.replace('\\', "/").replacen("//?/UNC/", "//", 1).replacen("//?/", "", 1);
    }
    match windows {
        true if path.starts_with("//") => format!("file:{}", utf8_percent_encode(&path, IN_ANY_PART)),
        _ => format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), IN_PATHS)),
    }
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':'] | [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

/// Some editors leave a `[`, an `é` or a space in a URI as it is, which the protocol's types refuse. Such URIs
/// are escaped on the way in, and given back on the way out as the editor wrote them.
#[derive(Default)]
pub(super) struct Spellings(FxHashMap<String, String>);

impl Spellings {
    pub(super) fn escape(&mut self, json: &mut Value) {
        match json {
            Value::Array(items) => items.iter_mut().for_each(|item| self.escape(item)),
            Value::Object(fields) => {
                for (key, value) in fields {
                    match value {
                        Value::String(uri) if is_uri_field(key) && uri.parse::<Uri>().is_err() => {
                            let escaped = escape(uri);
                            self.0.insert(escaped.clone(), std::mem::replace(uri, escaped));
                        }
                        _ => self.escape(value),
                    }
                }
            }
            _ => {}
        }
    }

    pub(super) fn write(&self, message: impl Serialize) -> serde_json::Result<String> {
        if self.0.is_empty() {
            return serde_json::to_string(&message);
        }
        let mut json = serde_json::to_value(message)?;
        self.restore(&mut json);
        Ok(json.to_string())
    }

    fn restore(&self, json: &mut Value) {
        let written = |text: String| self.0.get(&text).cloned().unwrap_or(text);
        match json {
            Value::String(text) => *text = written(std::mem::take(text)),
            Value::Array(items) => items.iter_mut().for_each(|item| self.restore(item)),
            Value::Object(fields) => {
                fields.values_mut().for_each(|value| self.restore(value));
                *fields =
                    std::mem::take(fields).into_iter().map(|(key, value)| (written(key), value)).collect();
            }
            _ => {}
        }
    }
}

fn is_uri_field(key: &str) -> bool {
    key == "uri" || key.ends_with("Uri")
}

fn escape(uri: &str) -> String {
    // A bare path, perhaps with a drive, is taken for a file.
    let (scheme, rest) = match uri.split_once(':') {
        Some((scheme, rest)) if scheme.len() > 1 && format!("{scheme}:x").parse::<Uri>().is_ok() => {
            (scheme, rest)
        }
        _ => return file_uri(uri, has_drive(uri)),
    };
    let plain = percent_decode_str(rest).decode_utf8_lossy();
    format!("{scheme}:{}", utf8_percent_encode(&plain, IN_ANY_PART))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn each_spelling_of_a_windows_file_gives_one_path() {
        for uri in [
            "file:///c%3A/Users/Zo%C3%AB/a%20b.vfg",
            "file:///C:/Users/Zoë/a b.vfg",
            "FILE://localhost/c:/Users/Zo%c3%ab/a%20b.vfg",
            "file://C:/Users/Zoë/a b.vfg",
            "file:/C:%5CUsers%5CZoë%5Ca b.vfg",
        ] {
            assert_eq!(file_path(uri, true).unwrap(), r"C:\Users\Zoë\a b.vfg", "{uri}");
        }
    }

    #[test]
    fn paths_come_back_from_their_uris() {
        for (path, windows, uri) in [
            (r"C:\a b\é#1.vfg", true, "file:///C:/a%20b/%C3%A9%231.vfg"),
            (r"\\server\share\a.vfg", true, "file://server/share/a.vfg"),
            (r"/home/[x]/100%\.vfg", false, "file:///home/%5Bx%5D/100%25%5C.vfg"),
        ] {
            assert_eq!(file_uri(path, windows), uri);
            assert_eq!(file_path(uri, windows).unwrap(), path);
        }
        assert_eq!(file_uri(r"\\?\C:\a.vfg", true), "file:///C:/a.vfg");
        assert_eq!(file_uri(r"\\?\UNC\server\a.vfg", true), "file://server/a.vfg");
    }

    #[test]
    fn raw_uris_are_escaped_and_given_back_as_they_were() {
        let raw = "file:///[é]/a%20b.vfg";
        let (mut spellings, mut message) =
            (Spellings::default(), json!({ "files": [{ "uri": raw }], "text": raw }));
        spellings.escape(&mut message);
        let escaped = "file:///%5B%C3%A9%5D/a%20b.vfg";
        assert_eq!(message, json!({ "files": [{ "uri": escaped }], "text": raw }));
        let mut answer = json!({ "changes": { escaped: [{ "uri": escaped }] } });
        spellings.restore(&mut answer);
        assert_eq!(answer, json!({ "changes": { raw: [{ "uri": raw }] } }));
    }
}
