//! URIs and paths, however an editor spells them.

use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_json::Value;
use tower_lsp_server::ls_types::Uri;
use url::Url;

const IN_NAMES: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');
const IN_ANY_PART: &AsciiSet = &IN_NAMES.remove(b'/');
const IN_PATHS: &AsciiSet = &IN_ANY_PART.remove(b':');
/// What is left to escape in a path that `url` has escaped: it lets `[` and `|` pass, which a [`Uri`] refuses.
const AFTER_URL: &AsciiSet = &IN_PATHS.remove(b'%');

/// A buffer that is no file, such as `untitled:1`, gets a path in `folder`, from where it can import.
pub(crate) fn to_path(uri: &Uri, folder: Option<&Path>) -> PathBuf {
    file_url(uri.as_str()).and_then(|url| url.to_file_path().ok()).unwrap_or_else(|| {
        let folder = folder.map_or_else(|| std::env::current_dir().unwrap_or_default(), Path::to_owned);
        folder.join(utf8_percent_encode(uri.as_str(), IN_NAMES).to_string())
    })
}

pub(crate) fn from_path(path: &Path) -> Uri {
    let url = std::path::absolute(path).ok().and_then(|path| Url::from_file_path(path).ok());
    let written = match url {
        Some(url) => {
            format!("file://{}{}", url.host_str().unwrap_or(""), utf8_percent_encode(url.path(), AFTER_URL))
        }
        None => bare_path(&path.to_string_lossy()),
    };
    written.parse().or_else(|_| escape(&written).parse()).expect("all else is escaped")
}

/// Reads a `file:` URI so that all the ways in which editors spell one file give the same URL.
fn file_url(uri: &str) -> Option<Url> {
    // An editor means no query or fragment by these; they are part of the file's name.
    let mut url =
        Url::parse(&uri.replace('?', "%3F").replace('#', "%23")).ok().filter(|url| url.scheme() == "file")?;
    let path = percent_decode_str(url.path()).decode_utf8_lossy();
    if let Some(rest) = path.strip_prefix('/').filter(|rest| has_drive(rest)) {
        // VS Code writes `c%3A`, and other programs `C:`.
        let path = format!("/{}{}", rest[..1].to_ascii_uppercase(), rest[1..].replace('\\', "/"));
        url.set_path(&utf8_percent_encode(&path, IN_PATHS).to_string());
    }
    Some(url)
}

/// The URI for a path that was sent in the place of one.
fn bare_path(path: &str) -> String {
    let path = if has_drive(path) { path.replace('\\', "/") } else { path.into() };
    format!("file:///{}", utf8_percent_encode(path.trim_start_matches('/'), IN_PATHS))
}

fn has_drive(path: &str) -> bool {
    matches!(path.as_bytes(), [letter, b':'] | [letter, b':', b'/' | b'\\', ..] if letter.is_ascii_alphabetic())
}

/// Some editors leave a `[`, an `é` or a space in a URI as it is, which the protocol's types refuse. Such URIs
/// are escaped on the way in, and given back on the way out as the editor wrote them.
#[derive(Default)]
pub(crate) struct RawUris(FxHashMap<String, String>);

impl RawUris {
    pub(crate) fn escape(&mut self, json: &mut Value) {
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

    pub(crate) fn write(&self, message: impl Serialize) -> serde_json::Result<String> {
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
        _ => return bare_path(uri),
    };
    let plain = percent_decode_str(rest).decode_utf8_lossy();
    let is_file = scheme.eq_ignore_ascii_case("file");
    format!("{scheme}:{}", utf8_percent_encode(&plain, if is_file { IN_PATHS } else { IN_ANY_PART }))
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn path_of(uri: &str) -> PathBuf {
        to_path(&uri.parse().unwrap_or_else(|_| escape(uri).parse().unwrap()), None)
    }

    #[test]
    fn each_spelling_of_a_windows_file_gives_one_path() {
        for uri in [
            "file:///c%3A/Users/Zo%C3%AB/a%20b.vfg",
            "file:///C:/Users/Zoë/a b.vfg",
            "FILE://localhost/c:/Users/Zo%c3%ab/a%20b.vfg",
            "file://C:/Users/Zoë/a b.vfg",
            "file:/C:%5CUsers%5CZoë%5Ca b.vfg",
        ] {
            let path = if cfg!(windows) { r"C:\Users\Zoë\a b.vfg" } else { "/C:/Users/Zoë/a b.vfg" };
            assert_eq!(path_of(uri), Path::new(path), "{uri}");
        }
    }

    #[test]
    fn paths_come_back_from_their_uris() {
        for (path, windows, uri) in [
            (r"C:\a b\é#1.vfg", true, "file:///C:/a%20b/%C3%A9%231.vfg"),
            (r"\\server\share\a.vfg", true, "file://server/share/a.vfg"),
            (r"/home/[x]/100%\.vfg", false, "file:///home/%5Bx%5D/100%25%5C.vfg"),
        ] {
            if windows == cfg!(windows) {
                assert_eq!(from_path(Path::new(path)).as_str(), uri);
                assert_eq!(path_of(uri), Path::new(path));
            }
        }
    }

    #[cfg(windows)]
    #[test]
    fn a_verbatim_path_has_the_ordinary_uri() {
        assert_eq!(from_path(Path::new(r"\\?\C:\a.vfg")).as_str(), "file:///C:/a.vfg");
        assert_eq!(from_path(Path::new(r"\\?\UNC\server\share\a.vfg")).as_str(), "file://server/share/a.vfg");
    }

    #[cfg(unix)]
    #[test]
    fn a_name_that_is_not_utf8_comes_back_too() {
        let path = path_of("file:///caf%E9/a#1.vfg");
        assert_eq!(from_path(&path).as_str(), "file:///caf%E9/a%231.vfg");
    }

    #[test]
    fn raw_uris_are_escaped_and_given_back_as_they_were() {
        let raw = "file:///[é]/a%20b.vfg";
        let (mut raw_uris, mut message) =
            (RawUris::default(), json!({ "files": [{ "uri": raw }], "text": raw }));
        raw_uris.escape(&mut message);
        let escaped = "file:///%5B%C3%A9%5D/a%20b.vfg";
        assert_eq!(message, json!({ "files": [{ "uri": escaped }], "text": raw }));
        let mut answer = json!({ "changes": { escaped: [{ "uri": escaped }] } });
        raw_uris.restore(&mut answer);
        assert_eq!(answer, json!({ "changes": { raw: [{ "uri": raw }] } }));
    }
}
