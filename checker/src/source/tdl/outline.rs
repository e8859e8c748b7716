//! What the hierarchy needs of each type definition, with numbers for the names. After an edit, only the edited
//! definitions are read again.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use vorfeld_syntax::Span;
use vorfeld_syntax::tdl::{Term, TermKind};

use crate::source::types::Names;
use crate::source::{Anchor, DeclKey, Declaration};

/// Each keystroke in a name leaves one behind. With so many more than there are definitions, all are read afresh.
const SPARE_NAMES: usize = 5000;

/// The number of a name, and where it stands.
#[derive(Clone, Copy)]
pub(super) struct Mention {
    pub name: usize,
    pub span: Span,
}

pub(super) struct Outline {
    pub key: DeclKey,
    pub own: Mention,
    pub is_addendum: bool,
    pub parents: SmallVec<[Mention; 2]>,
    /// The first feature of each path at its top level. Where that is the whole path, also the types of its value.
    pub features: SmallVec<[(Mention, SmallVec<[usize; 2]>); 2]>,
}

#[derive(Default)]
pub(super) struct Outlines {
    /// Of types and of features.
    pub names: Arc<Names>,
    pub all: Vec<Arc<Outline>>,
}

impl Outline {
    pub fn at(&self, mention: Mention) -> Anchor {
        self.key.at(mention.span)
    }
}

impl Outlines {
    /// Whether the names keep their numbers in the next state.
    pub fn can_go_on(&self) -> bool {
        self.names.len() < 2 * self.all.len() + SPARE_NAMES
    }

    pub fn edited(&self, written: &[Declaration]) -> Outlines {
        let is_same = |(old, decl): &(&Arc<Outline>, &Declaration)| old.key == decl.key;
        let front = self.all.iter().zip(written).take_while(is_same).count();
        let (old, written) = (&self.all[front..], &written[front..]);
        let back = old.iter().rev().zip(written.iter().rev()).take_while(is_same).count();
        let (old, tail) = old.split_at(old.len() - back);
        let between: FxHashMap<DeclKey, &Arc<Outline>> = old.iter().map(|it| (it.key, it)).collect();
        let mut new = Outlines { names: self.names.clone(), all: self.all[..front].to_vec() };
        for decl in &written[..written.len() - back] {
            let outline = between.get(&decl.key).map_or_else(|| Arc::new(new.read(decl)), |&it| it.clone());
            new.all.push(outline);
        }
        new.all.extend_from_slice(tail);
        new
    }

    pub fn number(&mut self, name: &str) -> usize {
        self.names
            .get_index_of(name)
            .unwrap_or_else(|| Arc::make_mut(&mut self.names).insert_full(name.into()).0)
    }

    pub fn text(&self, name: usize) -> String {
        String::from(&*self.names[name])
    }

    fn read(&mut self, decl: &Declaration) -> Outline {
        let name = self.number(decl.name().map_or("", |(name, _)| name));
        let (own, body) =
            (Mention { name, span: decl.name_anchor().span }, decl.definition().map(|it| &it.body[..]));
        let parents = self.types(body.unwrap_or_default()).collect();
        let mut features = SmallVec::new();
        for term in body.unwrap_or_default() {
            let TermKind::Structure(fields) = &term.kind else { continue };
            for (path, terms) in fields {
                let Some(first) = path.first() else { continue };
                let value = self.types(if path.len() == 1 { terms } else { &[] }).map(|it| it.name).collect();
                features.push((Mention { name: self.number(&first.text), span: first.span }, value));
            }
        }
        Outline { key: decl.key, own, is_addendum: decl.is_addendum(), parents, features }
    }

    fn types(&mut self, terms: &[Term]) -> impl Iterator<Item = Mention> {
        terms.iter().filter_map(|term| match &term.kind {
            TermKind::Type(name) => Some(Mention { name: self.number(name), span: term.span }),
            _ => None,
        })
    }
}
