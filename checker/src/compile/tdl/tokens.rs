//! Compiles REPP, the layout of tokens, and chart mapping rules.

use rustc_hash::FxHashMap;
use vorfeld_engine::{MappingLayout, Regex, ReppStep, TokenLayout};
use vorfeld_syntax::tdl::{Name, ReppItem};

use super::{Compiler, TdlFault, Wanted};
use crate::source::{FileId, Place};

impl Compiler<'_> {
    /// Each file is a group of the engine, and so is each numbered group in it.
    pub(super) fn preprocessor(&mut self) {
        let modules = &self.tdl.repp;
        let mut groups: Vec<(FileId, &[ReppItem])> =
            modules.iter().map(|module| (module.file, &module.items[..])).collect();
        let (mut numbered, mut next) = (FxHashMap::default(), 0);
        while let Some(&(file, items)) = groups.get(next) {
            next += 1;
            for item in items {
                if let ReppItem::Group { number, items } = item {
                    numbered.insert((file, *number), groups.len());
                    groups.push((file, items));
                }
            }
        }
        for (file, items) in groups {
            let step = |item: &ReppItem| match item {
                ReppItem::Rewrite { pattern, replacement } => {
                    Some(ReppStep::Rewrite(self.regex(file, pattern)?, replacement.clone()))
                }
                ReppItem::Mask(pattern) => self.regex(file, pattern).map(ReppStep::Mask),
                // A module that the settings do not list is switched off.
                ReppItem::CallModule(name) | ReppItem::Include(name) => {
                    modules.iter().position(|it| it.name == name.text).map(ReppStep::Call)
                }
                ReppItem::CallGroup(number, span) => {
                    numbered.get(&(file, *number)).copied().map(ReppStep::Iterate).or_else(|| {
                        self.faults.push(TdlFault::Unknown(
                            Wanted::ReppGroup,
                            number.to_string(),
                            Place { file, span: *span },
                        ));
                        None
                    })
                }
                ReppItem::Tokenizer(pattern) if self.phases.preprocessor.separator.is_none() => {
                    self.phases.preprocessor.separator = self.regex(file, pattern);
                    None
                }
                ReppItem::Tokenizer(_) | ReppItem::Group { .. } => None,
            };
            let steps = items.iter().filter_map(step).collect();
            self.phases.preprocessor.groups.push(steps);
        }
    }

    fn regex(&mut self, file: FileId, Name { text, span }: &Name) -> Option<Regex> {
        let known = self.known_regexes.and_then(|known| known.get(text)).cloned();
        let regex = known.map_or_else(|| Regex::new(text), Ok);
        let regex =
            regex.map_err(|why| self.faults.push(TdlFault::Regex(Place { file, span: *span }, why))).ok()?;
        self.regexes.insert(text.clone(), regex.clone());
        Some(regex)
    }

    pub(super) fn token_layout(&mut self) {
        let settings = &self.tdl.settings;
        let Some(setting) = settings.get("token-mapping").filter(|_| settings.is_enabled("token-mapping"))
        else {
            return;
        };
        let name = settings.name("token-type", "token");
        let Some(ty) = self.vocabulary.type_id(&name) else {
            return self.faults.push(TdlFault::Unknown(
                Wanted::Type,
                name,
                settings.get("token-type").unwrap_or(setting).place(),
            ));
        };
        let Some(form) = self.path_setting("token-form-path", "+FORM") else {
            return self.faults.extend(
                settings
                    .get("token-form-path")
                    .is_none()
                    .then_some(TdlFault::MissingSetting("token-form-path")),
            );
        };
        let ends = self.feature("LIST").zip(self.feature("LAST"));
        let id = self.path_setting("token-id-path", "").zip(ends);
        let last = if settings.get("lexicon-tokens-last-path").is_some() {
            "lexicon-tokens-last-path"
        } else {
            "lexicon-last-token-path"
        };
        self.phases.tokens = Some(TokenLayout {
            ty,
            form,
            from: self.path_setting("token-from-path", ""),
            to: self.path_setting("token-to-path", ""),
            id: id.map(|(path, (list, last))| [list, last].map(|end| [&path[..], &[end]].concat())),
            tags: ["token-postags-path", "token-posprobs-path"]
                .into_iter()
                .filter_map(|key| self.path_setting(key, ""))
                .collect(),
            tokens: self.path_setting("lexicon-tokens-path", ""),
            last_token: self.path_setting(last, ""),
        });
    }

    pub(super) fn mapping_layout(&mut self) -> Option<MappingLayout> {
        let [context, input, output, position] = ["context", "input", "output", "position"]
            .map(|part| self.path_setting(&format!("lattice-mapping-{part}-path"), &format!("+{part}")));
        Some(MappingLayout { arguments: [context?, input?, output?], position: position? })
    }
}
