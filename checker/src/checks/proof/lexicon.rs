//! Groups entries into classes that differ only in their words, and in functors that nothing looks for.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Entry, Feature, GoalKind, Machine, Node, Symbol, Type, ValueType, View};

use super::context::{Context, parts};
use crate::{Compiled, DeclId};

/// If entries select more functors than this, as in a dictionary of idioms, those are not told apart.
const MAX_SELECTED_SYMBOLS: usize = 200;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Token {
    Entry { literals: usize, is_marker: bool },
    Seen(usize),
    Typed(Type, usize),
    Feature(Feature),
    Term(usize),
    Variable(ValueType),
    Nil,
    Cons,
    Silence,
    Literal(usize),
    Goal(GoalKind, usize),
}

/// An alternative of a declaration, for all its forms.
struct Alternative {
    /// Its index in [`Compiled::entries`].
    entry: usize,
    /// Stands for its structure without the symbols.
    skeleton: usize,
    /// Those on its valence lists come first.
    symbols: Box<[Symbol]>,
    selected_symbols: usize,
}

/// A skeleton, and its symbols as far as they are tested.
pub(super) type ClassKey = (usize, Vec<Option<Symbol>>);

/// An alternative of a declaration, with its class.
#[derive(Clone, Copy)]
pub(crate) struct Membership<'a> {
    pub(crate) decl: DeclId,
    pub(crate) entry: &'a Arc<Entry>,
    pub(crate) class: usize,
}

#[derive(Default)]
pub(super) struct Classes<'a> {
    /// In the order of their first entries.
    pub(super) keys: Vec<ClassKey>,
    pub(super) first: Vec<Membership<'a>>,
    /// In the order of the declarations.
    pub(super) members: Vec<Membership<'a>>,
}

/// Remembers the declarations that it has read, by [`Compiled::id`].
#[derive(Default)]
pub(super) struct Lexicon {
    skeletons: FxHashMap<Vec<Token>, usize>,
    declarations: FxHashMap<u64, Box<[Alternative]>>,
}

impl Lexicon {
    /// Also adds the symbols that entries select to those that `context` has as tested.
    pub(super) fn classify<'a>(
        &mut self,
        context: &mut Context,
        entries: &[(DeclId, &'a Compiled)],
    ) -> Classes<'a> {
        self.update(context, entries);
        let alternatives: Vec<&[Alternative]> =
            entries.iter().map(|(_, it)| &*self.declarations[&it.id]).collect();
        let selected =
            alternatives.iter().copied().flatten().flat_map(|it| &it.symbols[..it.selected_symbols]);
        let selected: FxHashSet<Symbol> = selected.copied().collect();
        if selected.len() <= MAX_SELECTED_SYMBOLS {
            context.tested.extend(selected);
        }
        let (mut classes, mut ids, mut key) = (Classes::default(), FxHashMap::default(), ClassKey::default());
        for (&(decl, compiled), alternatives) in entries.iter().zip(alternatives) {
            for alternative in alternatives {
                key.0 = alternative.skeleton;
                key.1.clear();
                key.1.extend(alternative.symbols.iter().map(|symbol| context.tested.get(symbol).copied()));
                let class = ids.get(&key).copied().unwrap_or(classes.keys.len());
                let member = Membership { decl, entry: &compiled.entries[alternative.entry], class };
                if class == classes.keys.len() {
                    ids.insert(key.clone(), class);
                    classes.keys.push(key.clone());
                    classes.first.push(member);
                }
                classes.members.push(member);
            }
        }
        classes
    }

    fn update(&mut self, context: &Context, entries: &[(DeclId, &Compiled)]) {
        if self.declarations.len() > 2 * entries.len() {
            let current: FxHashSet<u64> = entries.iter().map(|(_, compiled)| compiled.id).collect();
            self.declarations.retain(|id, _| current.contains(id));
        }
        let mut machine = context.machine();
        for (_, compiled) in entries {
            self.declarations.entry(compiled.id).or_insert_with(|| {
                let mut seen = FxHashSet::default();
                let entries = compiled.entries.iter().enumerate();
                let distinct = entries.filter(|(_, entry)| seen.insert(Arc::as_ptr(&entry.structure)));
                let read = distinct.map(|(index, entry)| {
                    let mut reader = Reader::default();
                    let selected_symbols = reader.entry(context, &mut machine, entry);
                    let next = self.skeletons.len();
                    let skeleton = *self.skeletons.entry(reader.tokens).or_insert(next);
                    Alternative { entry: index, skeleton, symbols: reader.symbols.into(), selected_symbols }
                });
                read.collect()
            });
        }
    }
}

#[derive(Default)]
struct Reader {
    tokens: Vec<Token>,
    symbols: Vec<Symbol>,
    seen: FxHashMap<Node, usize>,
}

impl Reader {
    /// Returns how many symbols are on the valence lists.
    fn entry(&mut self, context: &Context, machine: &mut Machine, entry: &Entry) -> usize {
        machine.begin();
        let sign = machine.thaw(&entry.structure)[0];
        self.tokens.push(Token::Entry { literals: entry.literals.len(), is_marker: entry.marker.is_some() });
        self.values(machine, context.valence(machine, sign).into_iter().map(|(_, list)| list).collect());
        let selected_symbols = self.symbols.len();
        self.values(machine, vec![sign]);
        for goal in machine.waiting() {
            self.tokens.push(Token::Goal(goal.kind, goal.arguments.len()));
            self.values(machine, goal.arguments);
        }
        selected_symbols
    }

    fn values(&mut self, machine: &Machine, mut open: Vec<Node>) {
        while let Some(node) = open.pop() {
            let next = self.seen.len();
            let number = *self.seen.entry(node).or_insert(next);
            if number != next {
                self.tokens.push(Token::Seen(number));
                continue;
            }
            let view = machine.view(node);
            match &view {
                View::Typed(ty, features) => {
                    self.tokens.push(Token::Typed(*ty, features.len()));
                    self.tokens.extend(features.iter().map(|&(feature, _)| Token::Feature(feature)));
                }
                View::Term(functor, arguments) => {
                    self.symbols.push(*functor);
                    self.tokens.push(Token::Term(arguments.len()));
                }
                View::Variable(value) => self.tokens.push(Token::Variable(*value)),
                View::Nil => self.tokens.push(Token::Nil),
                View::Cons(..) => self.tokens.push(Token::Cons),
                View::Silence => self.tokens.push(Token::Silence),
                View::Literal(index) => self.tokens.push(Token::Literal(*index)),
            }
            open.extend(parts(view));
        }
    }
}
