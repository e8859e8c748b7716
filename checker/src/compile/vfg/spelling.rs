//! Compiles spellings, with the classes of letters that they name.

use std::cmp::Reverse;
use std::sync::Arc;

use vorfeld_engine::{Spelling, SpellingChange, SpellingPiece};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{self, CellSpelling, DeclKind, Name, PatternPiece};

use super::declaration::Compiler;
use crate::compile::{Dependencies, Fault, Malformation};
use crate::source::{DeclHandle, Namespace};

impl<'a> Compiler<'a> {
    /// `None` if the name is not declared, which is reported, or if its declaration is broken.
    pub(super) fn declaration_of(
        &mut self,
        namespace: Namespace,
        name: &str,
        span: Span,
    ) -> Option<&'a DeclHandle> {
        self.lowerer.dependencies |= Dependencies::MORPHOLOGY;
        let Some(handle) = self.library.named.get(&(namespace, name.to_owned())) else {
            self.lowerer.fail(Fault::UnknownName {
                at: self.title.key.at(span),
                name: name.into(),
                namespace,
            });
            return None;
        };
        Some(handle).filter(|handle| namespace == Namespace::LexicalRule || !handle.ast().broken)
    }

    fn malformed<T>(&mut self, span: Span, what: Malformation) -> Option<T> {
        self.lowerer.fail(Fault::Malformed(self.title.key.at(span), what));
        None
    }

    /// The spelling of a cell. Parsing must be able to undo it.
    pub(super) fn cell_spelling(&mut self, written: &'a CellSpelling) -> Option<Arc<Spelling>> {
        let (spelling, span) = match written {
            CellSpelling::Change(change) => {
                (Arc::new(self.spelling(std::slice::from_ref(change))?), change.to.span)
            }
            CellSpelling::Named(name) => {
                let key = self.declaration_of(Namespace::Spelling, &name.text, name.span)?.key;
                (self.library.decls.get(&key)?.compiled.as_ref()?.spelling.clone()?, name.span)
            }
        };
        let has_rest = |side: &[SpellingPiece]| side.contains(&SpellingPiece::Rest);
        if spelling.changes.iter().any(|change| has_rest(&change.from) && !has_rest(&change.to)) {
            return self.malformed(span, Malformation::RestDropped);
        }
        Some(spelling)
    }

    pub(super) fn spelling(&mut self, changes: &'a [ast::SpellingChange]) -> Option<Spelling> {
        let changes: Vec<_> = changes.iter().map(|change| self.change(change)).collect();
        Some(Spelling { changes: changes.into_iter().collect::<Option<_>>()? })
    }

    fn change(&mut self, change: &'a ast::SpellingChange) -> Option<SpellingChange> {
        let (mut from, mut to, mut variables) = (Vec::new(), Vec::new(), Vec::new());
        for piece in change.from.iter().flat_map(|side| &side.pieces) {
            from.push(match piece {
                PatternPiece::Letters(letters) => SpellingPiece::Letters(letters.clone()),
                PatternPiece::Rest(span) if from.contains(&SpellingPiece::Rest) => {
                    return self.malformed(*span, Malformation::SecondRest);
                }
                PatternPiece::Rest(_) => SpellingPiece::Rest,
                PatternPiece::Member { changed_by: Some(name), .. } => {
                    return self.malformed(name.span, Malformation::SpellingOnTheLeft);
                }
                PatternPiece::Member { name, .. } => {
                    variables.push(&name.text);
                    self.member(name, None, &variables)?
                }
            });
        }
        from.extend(change.from.is_none().then_some(SpellingPiece::Rest));
        for piece in &change.to.pieces {
            to.push(match piece {
                PatternPiece::Letters(letters) => SpellingPiece::Letters(letters.clone()),
                PatternPiece::Rest(_) if from.contains(&SpellingPiece::Rest) => SpellingPiece::Rest,
                PatternPiece::Rest(span) => return self.malformed(*span, Malformation::UnboundPiece),
                PatternPiece::Member { name, changed_by } => {
                    self.member(name, changed_by.as_ref(), &variables)?
                }
            });
        }
        Some(SpellingChange { from, to })
    }

    /// `variables` are the names in braces on the left side.
    fn member(
        &mut self,
        name: &Name,
        changed_by: Option<&Name>,
        variables: &[&String],
    ) -> Option<SpellingPiece> {
        let is_class = self.library.named.contains_key(&(Namespace::Letters, name.text.clone()));
        let class =
            if is_class { &name.text } else { name.text.trim_end_matches(|c: char| c.is_ascii_digit()) };
        let span = Span::new(name.span.start, name.span.end - (name.text.len() - class.len()) as u32);
        let DeclKind::Letters(letters) = &self.declaration_of(Namespace::Letters, class, span)?.ast().kind
        else {
            return None;
        };
        let Some(variable) = variables.iter().position(|&known| *known == name.text) else {
            return self.malformed(name.span, Malformation::UnboundPiece);
        };
        let mut members: Vec<String> = letters.members.iter().map(|member| member.text()).collect();
        members.sort_by(|a, b| (Reverse(a.len()), a).cmp(&(Reverse(b.len()), b)));
        members.dedup();
        let texts = match changed_by {
            None => members.into_iter().map(Some).collect(),
            Some(name) => {
                let spelling = self.called_spelling(name)?;
                members.iter().map(|member| spelling.apply(member)).collect()
            }
        };
        Some(SpellingPiece::Member { variable, texts })
    }

    /// The `s` of `{s(name)}`. Its own faults are reported where it is declared.
    fn called_spelling(&mut self, name: &Name) -> Option<Spelling> {
        let handle = self.declaration_of(Namespace::Spelling, &name.text, name.span)?;
        let DeclKind::Spelling(called) = &handle.ast().kind else { return None };
        let mut pieces = called.changes.iter().flat_map(ast::SpellingChange::pieces);
        if pieces.any(|piece| matches!(piece, PatternPiece::Member { changed_by: Some(_), .. })) {
            return self.malformed(name.span, Malformation::NestedSpelling);
        }
        Compiler::of(handle.ast(), handle.key, self.schema, self.library).spelling(&called.changes)
    }
}
