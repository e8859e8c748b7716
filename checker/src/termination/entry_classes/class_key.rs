//! Splits an entry into its structure without atoms and functors, which many entries share, and those
//! symbols.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::{Entry, Feature, GoalKind, Node, Symbol, Type, Unifier, ValueType, View};

use crate::termination::context::Context;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Token {
    Entry {
        literals: usize,
        is_marker: bool,
        is_stem: bool,
        is_silent: bool,
        is_erasable: bool,
    },
    /// An exception keeps the form as it is under the lexical rule of this name.
    UnchangedBy(Symbol),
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
pub(crate) struct KeyedEntry {
    pub(crate) entry: Arc<Entry>,
    /// The number of its structure without the symbols.
    pub(crate) skeleton: usize,
    /// Those on its valence lists come first.
    pub(crate) symbols: Box<[Symbol]>,
    pub(crate) selected_symbols: usize,
}

/// Numbers the skeletons that it has seen.
#[derive(Default)]
pub(crate) struct Skeletons(FxHashMap<Vec<Token>, usize>);

impl Skeletons {
    /// For the entries of one declaration.
    pub(crate) fn read(
        &mut self,
        context: &Context,
        unifier: &mut Unifier,
        entries: &[Arc<Entry>],
    ) -> Box<[KeyedEntry]> {
        let mut seen = FxHashSet::default();
        let distinct = entries.iter().filter(|entry| {
            entries.len() == 1 || seen.insert((Arc::as_ptr(&entry.structure), form_tokens(context, entry)))
        });
        let read = distinct.map(|entry| {
            let mut reader = KeyReader::default();
            let selected_symbols = reader.entry(context, unifier, entry);
            let next = self.0.len();
            let skeleton = *self.0.entry(reader.tokens).or_insert(next);
            KeyedEntry { entry: entry.clone(), skeleton, symbols: reader.symbols.into(), selected_symbols }
        });
        read.collect()
    }
}

/// What matters of an entry besides its structure.
fn form_tokens(context: &Context, entry: &Entry) -> Vec<Token> {
    let own = Token::Entry {
        literals: entry.literals.len(),
        is_marker: entry.marker.is_some(),
        is_stem: entry.is_stem,
        is_silent: entry.literals.iter().all(Vec::is_empty),
        is_erasable: context.wanted.erasable.includes(entry),
    };
    let unchanged = entry.exceptions.iter().filter(|exception| exception.form == entry.form);
    [own]
        .into_iter()
        .chain(unchanged.map(|it| Token::UnchangedBy(context.grammar.signature.symbol(&it.rule))))
        .collect()
}

#[derive(Default)]
struct KeyReader {
    tokens: Vec<Token>,
    symbols: Vec<Symbol>,
    seen: FxHashMap<Node, usize>,
}

impl KeyReader {
    /// Returns how many symbols are on the valence lists.
    fn entry(&mut self, context: &Context, unifier: &mut Unifier, entry: &Entry) -> usize {
        unifier.begin();
        let sign = unifier.thaw(&entry.structure)[0];
        self.tokens = form_tokens(context, entry);
        self.values(unifier, context.valence(unifier, sign).into_iter().map(|(_, list)| list).collect());
        let selected_symbols = self.symbols.len();
        self.values(unifier, vec![sign]);
        for goal in unifier.waiting() {
            self.tokens.push(Token::Goal(goal.kind, goal.arguments.len()));
            self.values(unifier, goal.arguments);
        }
        selected_symbols
    }

    fn values(&mut self, unifier: &Unifier, mut open: Vec<Node>) {
        while let Some(node) = open.pop() {
            let next = self.seen.len();
            let number = *self.seen.entry(node).or_insert(next);
            if number != next {
                self.tokens.push(Token::Seen(number));
                continue;
            }
            match &unifier.view(node) {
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
            unifier.for_each_part(node, |part| open.push(part));
        }
    }
}
