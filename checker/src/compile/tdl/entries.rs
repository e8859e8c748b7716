//! Compiles lexical entries. Most differ from some other only in their strings, so the constraints are applied to
//! one entry of each such shape.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};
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
    /// For a shape from before an edit of the types: whether its entries are as they were.
    unaffected: FxHashMap<*const Shape, bool>,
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

    /// Whether an entry stays as it was after an edit of a type that it uses. If it does, so do all of its shape, and
    /// the `definitions` of those are not asked for. Its `uses` then gain the types that it has come to use.
    pub(super) fn is_unaffected<'d>(
        &mut self,
        old: &Instance,
        definitions: impl FnOnce() -> Option<Vec<Declaration<'d>>>,
    ) -> bool {
        let (Some(before), Some(compiled)) = (&old.shape, &old.compiled) else { return false };
        if let Some(&known) = self.shapes.unaffected.get(&Arc::as_ptr(before)) {
            return known;
        }
        let Some(new) = definitions().map(|definitions| self.compile(&definitions)) else { return false };
        let is_same = new.compiled.is_some_and(|it| it.entries[0].structure == compiled.entries[0].structure)
            && new.shape.is_some_and(|shape| shape.spelling == before.spelling);
        if is_same {
            before.uses.include(&new.uses);
        }
        self.shapes.unaffected.insert(Arc::as_ptr(before), is_same);
        is_same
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
