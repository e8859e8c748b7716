//! Finds the files that a file of a DELPH-IN grammar names, without knowing its grammar.

use std::path::PathBuf;

use memchr::memchr_iter;
use vorfeld_checker::{File, FileId, Language};
use vorfeld_syntax::Span;
use vorfeld_syntax::tdl::{Item, Setting};

use super::tokens::{Kind, Token, tokens};

#[derive(Default)]
pub(crate) struct Scan {
    /// As they may be meant, so with and without `.tdl`. Some name no file, or one that the grammar does without.
    pub(crate) includes: Vec<String>,
    /// Whether it has the setting that makes a grammar, `grammar-top`.
    pub(crate) names_top: bool,
}

impl Scan {
    pub(crate) fn new(language: Language, text: &str) -> Scan {
        if language == Language::Repp {
            let includes = text.lines().filter_map(|line| Some(line.strip_prefix('<')?.trim().into()));
            return Scan { includes: includes.collect(), names_top: false };
        }
        let mut scan = Scan::default();
        if !matches!(language, Language::Tdl | Language::Settings) || !may_name_files(text) {
            return scan;
        }
        let all = tokens(text, Span::new(0, text.len() as u32));
        let all: Vec<Token> = all.filter(|token| token.kind != Kind::Comment).collect();
        let is = |token: &Token, word: &str| token.text.eq_ignore_ascii_case(word);
        for pair in all.windows(2) {
            if (is(&pair[0], ":include") || is(&pair[0], "include")) && pair[1].kind == Kind::String {
                scan.add(pair[1].text.trim_matches('"'));
            }
        }
        let settings = all.windows(2).filter(|pair| pair[1].kind == Kind::Defines);
        let keys: Vec<&Token> = settings.map(|pair| &pair[0]).collect();
        scan.names_top = keys.iter().any(|key| is(key, "grammar-top"));
        if keys.iter().any(|key| SURE_SETTINGS.iter().any(|sure| is(key, sure))) {
            scan.add_settings(text);
        }
        scan
    }

    fn add_settings(&mut self, text: &str) {
        let file = File::new(PathBuf::new(), Language::Settings, text.into(), None);
        for decl in file.declarations(FileId(0)) {
            let Some(Item::Setting(Setting::Value { key, values, .. })) = decl.tdl() else { continue };
            // Statistical models are large, and never read.
            for value in values.iter().filter(|_| !key.text.contains("model")) {
                if key.text == "grammar-top"
                    || value.text.contains(['.', '/'])
                    || decl.text(decl.place(value.span)).starts_with('"')
                {
                    self.add(&value.text);
                }
            }
        }
        self.includes.extend(self.names_top.then(|| "../irregs.tab".into()));
    }

    fn add(&mut self, written: &str) {
        self.includes.push(written.into());
        self.includes.extend((!written.ends_with(".tdl")).then(|| format!("{written}.tdl")));
    }
}

/// A file that has one of these is a settings file, though perhaps only a part of one.
const SURE_SETTINGS: [&str; 6] = [
    "grammar-top",
    "irregular-forms",
    "orth-path",
    "parse-node-labels",
    "preprocessor",
    "variable-property-mapping",
];

/// Spares a large lexicon from being read token by token after each edit.
fn may_name_files(text: &str) -> bool {
    let ends_with = |text: &[u8], word: &str| {
        text.len().checked_sub(word.len()).is_some_and(|at| text[at..].eq_ignore_ascii_case(word.as_bytes()))
    };
    let bytes = text.as_bytes();
    let is_include = |at: usize| bytes.get(at..at + 8).is_some_and(|word| ends_with(word, ":include"));
    let is_setting = |at: usize| SURE_SETTINGS.iter().any(|key| ends_with(bytes[..at].trim_ascii_end(), key));
    // A settings file may also write `include` without a colon.
    text.len() < 1 << 16 || memchr_iter(b':', bytes).any(|at| is_include(at) || is_setting(at))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn includes_and_settings_name_files_but_comments_do_not() {
        let scan = |text| Scan::new(Language::Tdl, text);
        let types =
            scan("; :include \"a\".\n#| grammar-top := b. |#\n:INCLUDE \"c.tdl\". d := e & [ F \"g.h\" ].");
        assert_eq!((types.includes, types.names_top), (vec!["c.tdl".into()], false));
        let settings = scan("grammar-top := top. maxent-model := \"a.mem\". parsing-roots := root.");
        assert!(settings.names_top);
        assert_eq!(settings.includes, ["top", "top.tdl", "../irregs.tab"]);
    }
}
