//! Turns cached faults into the diagnostics of one compilation.

use std::cell::{OnceCell, RefCell};

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_syntax::ast::DeclKind;
use vorfeld_syntax::{LineEnd, Span, TokenKind, nfc, tokens};

use crate::checks::WordIndex;
use crate::checks::{duplicate_name, limit, order_cycle, syntax, unknown_word};
use crate::compile::Compilation;
use crate::diagnostic::{Diagnostic, Fix, closest};
use crate::source::{Anchor, FileId, Place, Trail};

/// Bounds the comparisons that are spent on suggestions, in a grammar with thousands of unknown names.
const MAX_COMPARISONS: usize = 1_000_000;

/// A mistake that has been found, but not yet worded. Its places and suggestions depend on the rest of the
/// grammar, which may change while the fault stays cached.
pub(crate) struct Fault(Box<Wording>);

type Wording = dyn Fn(&Reporter) -> Option<Diagnostic> + Send + Sync;

impl Fault {
    /// `report` gives nothing if the fault only follows from another.
    pub(crate) fn new(report: impl Fn(&Reporter) -> Option<Diagnostic> + Send + Sync + 'static) -> Fault {
        Fault(Box::new(report))
    }

    pub(crate) fn report(&self, reporter: &Reporter) -> Option<Diagnostic> {
        self.0(reporter)
    }
}

/// The diagnostics of all checks, in order, without those that are allowed.
pub(crate) fn diagnostics(
    compilation: &Compilation,
    proofs: Vec<Diagnostic>,
    spelling: &mut WordIndex,
) -> Vec<Diagnostic> {
    let reporter = Reporter::new(compilation);
    let mut all = compilation.loaded.diagnostics.clone();
    all.extend(syntax::check(compilation));
    all.extend(
        compilation
            .schema
            .faults
            .iter()
            .chain(&compilation.library.faults)
            .filter_map(|f| f.report(&reporter)),
    );
    // A fault inside a template may be found through each of its uses.
    let mut seen = FxHashSet::default();
    for (id, unit) in compilation.faulty_units() {
        let decl = compilation.declaration(id);
        let found = unit.faults.iter().filter_map(|fault| fault.report(&reporter));
        let wanted = found.filter(|found| !decl.ast.allows.iter().any(|code| code.text == found.code));
        all.extend(wanted.filter(|found| seen.insert((found.code, found.place))));
    }
    all.extend(limit::grammar_size(compilation));
    all.extend(duplicate_name::check(compilation));
    all.extend(order_cycle::check(compilation));
    all.extend(unknown_word::check(&reporter, spelling));
    all.extend(proofs);
    all.retain(|diagnostic| {
        let decl = compilation.declaration_at(diagnostic.place.file, diagnostic.place.span.start);
        !decl.is_some_and(|decl| decl.ast.allows.iter().any(|code| code.text == diagnostic.code))
    });
    for edit in all.iter_mut().flat_map(|diagnostic| &mut diagnostic.fixes).flat_map(|fix| &mut fix.edits) {
        if edit.text.contains('\n') {
            edit.text = LineEnd::of(&compilation.file(edit.place.file).text).apply(&edit.text).into_owned();
        }
    }
    all.sort_by_key(|diagnostic| (diagnostic.place, diagnostic.severity, diagnostic.code));
    all
}

/// What the checks need to word their messages.
pub(crate) struct Reporter<'a> {
    pub(crate) compilation: &'a Compilation,
    damage: OnceCell<Damage>,
    suggestions: RefCell<Suggestions>,
    memo: RefCell<FxHashMap<String, Option<String>>>,
}

#[derive(Default)]
struct Suggestions {
    /// By the kind of candidates, and the name.
    known: FxHashMap<(String, String), Vec<String>>,
    comparisons: usize,
}

/// What syntax errors and missing files may have hidden.
#[derive(Default)]
pub(crate) struct Damage {
    /// The names in damaged text that may have been meant to declare them.
    pub(crate) names: FxHashSet<String>,
    pub(crate) words: FxHashSet<String>,
    pub(crate) lacks_file: bool,
    pub(crate) lacks_types: bool,
}

impl<'a> Reporter<'a> {
    pub(crate) fn new(compilation: &'a Compilation) -> Self {
        Reporter {
            compilation,
            damage: OnceCell::new(),
            suggestions: RefCell::default(),
            memo: RefCell::default(),
        }
    }

    /// Text that is in no file is placed at the start of the root.
    pub(crate) fn place(&self, anchor: Anchor) -> Place {
        self.compilation.place(anchor).unwrap_or(Place { file: FileId(0), span: Span::default() })
    }

    pub(crate) fn damage(&self) -> &Damage {
        self.damage.get_or_init(|| Damage::new(self.compilation))
    }

    /// Works out a piece of text once, however many faults need it.
    pub(crate) fn once(&self, key: &str, text: impl FnOnce() -> Option<String>) -> Option<String> {
        if let Some(known) = self.memo.borrow().get(key) {
            return known.clone();
        }
        let text = text();
        self.memo.borrow_mut().insert(key.into(), text.clone());
        text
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

    /// Like [`Reporter::closest`], for a search that gives the number of its candidates and the closest.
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

    /// Offers the names that an unknown one is close to. Gives nothing if its declaration may well be in
    /// text that could not be read.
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

    /// A fix that puts a new declaration above the one that holds `anchor`.
    pub(crate) fn declare(&self, title: String, anchor: Anchor, text: &str) -> Fix {
        Fix::new(title, self.place(anchor.key.at(Span::empty(0))), format!("{text}\n"))
    }

    /// Labels the template uses that lead to the diagnostic's place.
    pub(crate) fn with_uses(&self, diagnostic: Diagnostic, trail: &Trail) -> Diagnostic {
        match trail.uses.last() {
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
                let broken = || tree.decls.iter().filter(|decl| decl.broken).map(|decl| &decl.kind);
                let is_unread = broken().next().is_none();
                let has_types = broken().any(|kind| matches!(kind, DeclKind::Type(_)));
                let has_others =
                    broken().any(|kind| matches!(kind, DeclKind::Template(_) | DeclKind::Relation(_)));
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
