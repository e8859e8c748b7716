//! What the rules ask of entries. Entries that differ in nothing else share a class.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Entry, GoalKind, Grammar, Structure, Symbol, View};

use super::{reachable, size_goals};

/// If more forms than this can be spelt away, every form is assumed to.
const MAX_ERASABLE_FORMS: usize = 10_000;

#[derive(Clone, Default)]
pub(crate) struct Wanted {
    /// The atoms and functors that something asks for. Only these are told apart.
    pub(crate) symbols: FxHashSet<Symbol>,
    /// Whether an `F(X)` waits for its function, which may then be any atom of an entry.
    pub(crate) has_applications: bool,
    pub(crate) erasable: Erasable,
}

/// The forms that spellings can turn into the empty one.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Erasable {
    forms: FxHashSet<String>,
    is_any: bool,
}

impl Wanted {
    pub(crate) fn by_rules(grammar: &Grammar) -> Wanted {
        let mut wanted = Wanted { erasable: Erasable::by_spellings(grammar), ..Wanted::default() };
        let mut unifier = grammar.unifier();
        let mut read = |structure: &Structure, skipped_roots: usize| {
            if !structure.has_terms() {
                return;
            }
            unifier.begin();
            let roots = unifier.thaw(structure).into_iter().skip(skipped_roots);
            let goals = size_goals(&unifier);
            wanted.has_applications |= goals.iter().any(|goal| goal.kind == GoalKind::Apply);
            for node in
                reachable(&unifier, roots.chain(goals.into_iter().flat_map(|goal| goal.arguments)), None)
            {
                if let View::Term(functor, _) = unifier.view(node) {
                    wanted.symbols.insert(functor);
                }
            }
        };
        // A mother only gives values, but the output of a lexical rule is unified with what it keeps.
        grammar.rules.iter().for_each(|rule| read(&rule.structure, 1));
        grammar.lexical_rules.iter().flat_map(|rule| rule.rewrites()).for_each(|it| read(&it.structure, 0));
        grammar.starts.iter().for_each(|start| read(&start.structure, 0));
        grammar.relations.iter().flat_map(|relation| &relation.clauses).for_each(|it| read(it, 0));
        grammar.constraints.iter().flat_map(|constraint| &constraint.alternatives).for_each(|it| read(it, 0));
        wanted
    }
}

impl Erasable {
    fn by_spellings(grammar: &Grammar) -> Erasable {
        let cells = || grammar.lexical_rules.iter().flat_map(|rule| &rule.cells);
        // No loop of lexical rules may shorten a form, so each cell's loss counts once.
        let longest: usize = cells().map(|cell| cell.least_growth().min(0).unsigned_abs()).sum();
        let (mut forms, mut open) = (FxHashSet::default(), vec![String::new()]);
        while let Some(form) = open.pop().filter(|_| longest > 0 && forms.len() <= MAX_ERASABLE_FORMS) {
            let earlier = cells().filter_map(|cell| cell.spelling.as_ref()).flat_map(|it| it.undo(&form));
            open.extend(earlier.filter(|it| it.chars().count() <= longest && forms.insert(it.clone())));
        }
        Erasable { is_any: forms.len() > MAX_ERASABLE_FORMS, forms }
    }

    /// Whether lexical rules may make a silent word of an entry, other than by leaving it silent.
    pub(crate) fn includes(&self, entry: &Entry) -> bool {
        let exceptions = || entry.exceptions.iter().map(|exception| &exception.form);
        self.is_any
            || exceptions().any(String::is_empty)
            || exceptions().chain([&entry.form]).any(|form| self.forms.contains(form))
    }
}
