//! What the checks share to word their messages: places, suggestions for misspelt names, and what a syntax error
//! may have hidden.

use std::cell::{OnceCell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_syntax::{Span, TokenKind, nfc, tokens};

use crate::compile::Compilation;
use crate::diagnostic::{Diagnostic, Fix, closest};
use crate::source::{Anchor, AnchoredSite, DeclarationKind, FileId, Place, kind_of};

/// The most comparisons that are spent on suggestions. Only a grammar with thousands of unknown names needs more.
const MAX_COMPARISONS: usize = 1_000_000;

/// What the checks need to word their messages.
pub(crate) struct Reporter<'a> {
    pub(crate) compilation: &'a Compilation,
    damage: OnceCell<Damage>,
    suggestions: RefCell<Suggestions>,
    /// The type that all signs have, found once for all messages that suggest it.
    pub(super) type_of_signs: OnceCell<Option<String>>,
}

#[derive(Default)]
struct Suggestions {
    /// The closest candidates, for each kind of candidates and each unknown name.
    known: FxHashMap<(String, String), Vec<String>>,
    comparisons: usize,
}

/// What syntax errors and missing files may have hidden.
#[derive(Default)]
pub(crate) struct Damage {
    /// The names in text with a syntax error, which may have been meant to declare them.
    pub(crate) names: FxHashSet<String>,
    pub(crate) words: FxHashSet<String>,
    /// Whether an import is missing or unreadable.
    pub(crate) lacks_file: bool,
    /// Whether the declaration of a type has a syntax error.
    pub(crate) lacks_types: bool,
}

impl<'a> Reporter<'a> {
    pub(crate) fn new(compilation: &'a Compilation) -> Self {
        Reporter {
            compilation,
            damage: OnceCell::new(),
            suggestions: RefCell::default(),
            type_of_signs: OnceCell::new(),
        }
    }

    /// Text that is in no file is placed at the start of the root.
    pub(crate) fn place(&self, anchor: Anchor) -> Place {
        self.compilation.place(anchor).unwrap_or(Place { file: FileId(0), span: Span::default() })
    }

    pub(crate) fn damage(&self) -> &Damage {
        self.damage.get_or_init(|| Damage::new(self.compilation))
    }

    /// The candidates that are closest to a name. `kind` tells one list of candidates from another.
    pub(crate) fn closest(
        &self,
        name: &str,
        kind: &str,
        candidates: impl FnOnce() -> Vec<&'a str>,
    ) -> Vec<String> {
        self.search(name, kind, || {
            let candidates = candidates();
            (candidates.len(), closest(name, candidates).into_iter().map(String::from).collect())
        })
    }

    /// Like [`Reporter::closest`], with a search of the caller's own. That gives how many candidates it had, and
    /// the closest ones.
    pub(crate) fn search(
        &self,
        name: &str,
        kind: &str,
        search: impl FnOnce() -> (usize, Vec<String>),
    ) -> Vec<String> {
        let Suggestions { known, comparisons } = &mut *self.suggestions.borrow_mut();
        let search = || {
            let (candidates, closest) =
                if *comparisons < MAX_COMPARISONS { search() } else { (0, Vec::new()) };
            *comparisons += candidates;
            closest.into_iter().take(3).collect()
        };
        known.entry((kind.into(), name.into())).or_insert_with(search).clone()
    }

    /// Suggests the `closest` names in place of an unknown one. None if that name may well be declared in text
    /// that could not be read.
    pub(crate) fn correct(
        &self,
        diagnostic: Diagnostic,
        name: &str,
        closest: &[String],
    ) -> Option<Diagnostic> {
        let damage = self.damage();
        let is_hidden = damage.names.contains(name) || (damage.lacks_file && closest.is_empty());
        (!is_hidden).then(|| suggest(diagnostic, closest, |name| format!("`{name}`")))
    }

    /// The same for TDL, where the name may also stem from a setting, as that of a list's type does.
    pub(crate) fn correct_tdl(
        &self,
        diagnostic: Diagnostic,
        name: &str,
        closest: &[String],
    ) -> Option<Diagnostic> {
        let is_written = self.compilation.text(diagnostic.place).to_lowercase() == name.to_lowercase();
        let is_hidden = closest.is_empty() && !self.compilation.missing_imports().is_empty();
        (!is_hidden)
            .then(|| suggest(diagnostic, if is_written { closest } else { &[] }, |name| format!("`{name}`")))
    }

    /// A fix that puts a new declaration above the one that holds `anchor`.
    pub(crate) fn declare(&self, title: String, anchor: Anchor, text: &str) -> Fix {
        Fix::new(title, self.place(anchor.key.at(Span::empty(0))), format!("{text}\n"))
    }

    /// Labels the template uses that lead to the diagnostic's place.
    pub(crate) fn with_uses(&self, diagnostic: Diagnostic, site: &AnchoredSite) -> Diagnostic {
        match site.uses.last() {
            Some(&anchor) => diagnostic.label(self.place(anchor), "the template is used here"),
            None => diagnostic,
        }
    }
}

/// Adds a fix for each replacement of the diagnostic's text. It is preferred if it is the only one.
pub(crate) fn suggest(mut diagnostic: Diagnostic, names: &[String], show: fn(&str) -> String) -> Diagnostic {
    for name in names {
        let fix = Fix::new(format!("Change to {}", show(name)), diagnostic.place, name);
        diagnostic.fixes.push(Fix { preferred: names.len() == 1, ..fix });
    }
    if !names.is_empty() {
        diagnostic.help = Some(format!("did you mean {}?", either(names.iter().map(|name| show(name)))));
    }
    diagnostic
}

/// `a, b or c`
pub(crate) fn either(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    let last = items.pop().unwrap_or_default();
    if items.is_empty() { last } else { format!("{} or {last}", items.join(", ")) }
}

impl Damage {
    fn new(compilation: &Compilation) -> Damage {
        let mut damage =
            Damage { lacks_file: !compilation.missing_imports().is_empty(), ..Damage::default() };
        for file in compilation.files() {
            for (span, tree) in file.damaged_chunks() {
                let text = &file.text[span.range()];
                let broken = || tree.decls.iter().filter(|decl| decl.broken).map(kind_of);
                let is_unread = broken().next().is_none();
                let has_types = broken().any(|kind| kind == DeclarationKind::Type);
                let has_others = broken()
                    .any(|kind| matches!(kind, DeclarationKind::Template | DeclarationKind::Relation));
                damage.lacks_types |= has_types;
                for token in tokens(text) {
                    let text = nfc(&text[token.span.range()]);
                    match token.kind {
                        TokenKind::Words => {
                            let inside = text.trim_matches(|c| "\"“”„«»".contains(c));
                            damage.lacks_file |= is_unread && inside.ends_with(".vfg");
                            damage.words.extend(inside.split_whitespace().map(String::from));
                        }
                        TokenKind::Name | TokenKind::Keyword if is_unread || has_types || has_others => {
                            damage.names.insert(text.into_owned());
                        }
                        _ => {}
                    }
                }
            }
        }
        damage
    }
}
