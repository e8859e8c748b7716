//! Compiles lexical entries. Most differ from some other only in their strings, so the constraints are applied to
//! one entry of each such shape.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use vorfeld_engine::{Entry, Statement, Symbol, Variable};

use super::TdlFault;
use super::instances::{Instance, InstanceCompiler, name_of, origin_of};
use super::lower::Lowered;
use super::types::Uses;
use crate::compile::Compiled;
use crate::source::Declaration;

/// A statement of an entry. A string that no type mentions is only numbered.
#[derive(PartialEq, Eq, Hash)]
enum Piece {
    Statement(Statement),
    OwnString(Variable, usize),
}

#[derive(PartialEq)]
enum Spelled {
    Own(usize),
    Inherited(String),
}

/// What applying the constraints has shown of a shape.
pub(super) struct Shape {
    pub id: u64,
    spelling: Vec<Spelled>,
    uses: Arc<Uses>,
}

#[derive(Default)]
pub(super) struct Shapes {
    known: FxHashMap<Vec<Piece>, Arc<Shape>>,
    /// The shapes from before an edit of the types whose entries are as they were.
    unaffected: FxHashSet<*const Shape>,
}

impl InstanceCompiler<'_> {
    pub(super) fn entry(&mut self, decl: &Declaration, lowered: &mut Lowered) -> Option<Compiled> {
        let written = self.written(lowered)?;
        let (shape, strings) = self.shape(lowered);
        let signature = &*self.types.vocabulary.signature;
        let expanded = match self.shapes.known.get(&shape) {
            Some(expanded) => expanded.clone(),
            None => {
                let spelling = self.expand(decl, (lowered, &written), |compiler, sign| {
                    let unifier = &mut compiler.unifier;
                    let list =
                        compiler.layout.orthography.as_ref().and_then(|path| unifier.appropriate(sign, path));
                    let members = list.map(|list| unifier.typed_members(list).0).unwrap_or_default();
                    let spelled = |text: &str| {
                        let own = strings.iter().position(|&own| signature.symbol_name(own) == text);
                        own.map_or_else(|| Spelled::Inherited(text.into()), Spelled::Own)
                    };
                    Some(
                        members
                            .into_iter()
                            .map_while(|member| unifier.text_of(member))
                            .map(spelled)
                            .collect(),
                    )
                })?;
                let expanded =
                    Shape { id: FxBuildHasher.hash_one(&shape), spelling, uses: self.instance.uses.clone() };
                self.shapes.known.entry(shape).or_insert(Arc::new(expanded)).clone()
            }
        };
        (self.instance.shape, self.instance.uses) = (Some(expanded.clone()), expanded.uses.clone());

        let is_generic = decl.status() == Some("generic-lex-entry");
        let texts = expanded.spelling.iter().filter(|_| !is_generic).map(|spelled| match spelled {
            Spelled::Own(number) => signature.symbol_name(strings[*number]),
            Spelled::Inherited(text) => text,
        });
        let words: Vec<String> = texts.flat_map(str::split_whitespace).map(str::to_lowercase).collect();
        if words.is_empty() && !(is_generic && self.layout.has_tokens) {
            self.instance.faults.extend((!is_generic).then(|| TdlFault::NoSpelling(decl.name_anchor())));
            return None;
        }
        let entry = Entry {
            name: Some(name_of(decl).into()),
            form: words.join(" "),
            literals: vec![words],
            marker: None,
            structure: Arc::new(written),
            is_stem: true,
            exceptions: Arc::default(),
            weight: 1.0,
            origin: origin_of(decl),
        };
        Some(Compiled { entries: vec![Arc::new(entry)], ..Compiled::default() })
    }

    /// Compiles an entry again after an edit of a type that it uses. If that has made no difference to it, as it is
    /// written, it makes none to the others of its shape, but for the types that they have come to use.
    pub(super) fn retyped_entry(&mut self, definitions: &[Declaration], old: &Instance) -> Option<Instance> {
        let (before, entries) = (old.shape.as_ref()?, &old.compiled.as_ref()?.entries);
        let new = self.compile(definitions);
        let is_same = new.compiled.as_ref().is_some_and(|it| it.entries[0].structure == entries[0].structure)
            && new.shape.as_ref().is_some_and(|shape| shape.spelling == before.spelling);
        if !is_same {
            return Some(new);
        }
        before.uses.include(&new.uses);
        self.shapes.unaffected.insert(Arc::as_ptr(before));
        Some(Instance { shape: Some(before.clone()), uses: before.uses.clone(), ..new })
    }

    /// Whether [`InstanceCompiler::retyped_entry`] has shown that this entry stays as it is.
    pub(super) fn is_unaffected(&self, old: &Instance) -> bool {
        old.shape.as_ref().is_some_and(|shape| self.shapes.unaffected.contains(&Arc::as_ptr(shape)))
    }

    /// The shape, and the strings that it numbers.
    fn shape(&self, lowered: &Lowered) -> (Vec<Piece>, Vec<Symbol>) {
        let mut strings = Vec::new();
        let piece = |(statement, _): &(Statement, _)| match statement {
            Statement::Term(value, text, _) if !self.types.strings.contains(text) => {
                let number = strings.iter().position(|known| known == text).unwrap_or(strings.len());
                strings.extend((number == strings.len()).then_some(*text));
                Piece::OwnString(*value, number)
            }
            _ => Piece::Statement(statement.clone()),
        };
        (lowered.clause.statements.iter().map(piece).collect(), strings)
    }
}
