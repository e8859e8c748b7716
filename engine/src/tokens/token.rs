//! Tokens as feature structures, and their place in a lexical entry.

use std::ops::Range;

use super::RawToken;
use crate::types::{Feature, Type, ValueType};
use crate::unification::{Attempt, Node, Structure, Unifier};

/// The paths that the grammar's settings name. Those that it lacks are `None`.
pub struct TokenLayout {
    pub ty: Type,
    pub form: Vec<Feature>,
    pub from: Option<Vec<Feature>>,
    pub to: Option<Vec<Feature>>,
    /// To a difference list's own list, and to its end.
    pub id: Option<[Vec<Feature>; 2]>,
    /// To the lists of part-of-speech tags and of their probabilities, which stay empty.
    pub tags: Vec<Vec<Feature>>,
    /// In an entry, to the list of its tokens.
    pub tokens: Option<Vec<Feature>>,
    pub last_token: Option<Vec<Feature>>,
}

impl TokenLayout {
    pub(crate) fn build(&self, unifier: &mut Unifier, number: usize, raw: &RawToken) -> Attempt<Structure> {
        unifier.begin();
        let token = unifier.fresh(ValueType::Type(self.ty));
        let form = unifier.new_text(&raw.form);
        unifier.unify_at(token, &self.form, form)?;
        self.place(unifier, [token; 2], &raw.span)?;
        if let Some([list, end]) = &self.id {
            let (list, id) = (unifier.path(token, list)?, unifier.new_text(&number.to_string()));
            let rest = unifier.begin_list(list, &[id])?;
            unifier.unify_at(token, end, rest)?;
        }
        for path in &self.tags {
            let list = unifier.path(token, path)?;
            unifier.end_list(list)?;
        }
        unifier.settle()?;
        unifier.freeze(&[token])
    }

    fn place(&self, unifier: &mut Unifier, tokens: [Node; 2], span: &Range<usize>) -> Attempt {
        for (token, (path, offset)) in
            tokens.into_iter().zip([(&self.from, span.start), (&self.to, span.end)])
        {
            if let Some(path) = path {
                let offset = unifier.new_text(&offset.to_string());
                unifier.unify_at(token, path, offset)?;
            }
        }
        Ok(())
    }

    /// Takes a token's form and place out of its structure. The rest is the same wherever such a token stands, so
    /// the words that are made of it can be remembered.
    pub(crate) fn split(
        &self,
        unifier: &mut Unifier,
        structure: &Structure,
    ) -> Attempt<(RawToken, Structure)> {
        unifier.begin();
        let token = unifier.thaw(structure)[0];
        let text = |path: &Vec<Feature>| unifier.text_of(unifier.follow(token, path)?);
        let offset = |path: &Option<Vec<Feature>>| {
            path.as_ref().and_then(text).and_then(|it| it.parse().ok()).unwrap_or(0)
        };
        let raw = RawToken {
            form: text(&self.form).unwrap_or_default().into(),
            span: offset(&self.from)..offset(&self.to),
        };
        let id = self.id.as_ref().map(|[list, _]| &list[..list.len() - 1]);
        for (last, before) in
            [self.from.as_deref(), self.to.as_deref(), id].into_iter().flatten().filter_map(<[_]>::split_last)
        {
            unifier
                .follow(token, before)
                .into_iter()
                .for_each(|bearer| unifier.remove_features(bearer, &[*last]));
        }
        Ok((raw, unifier.restrict(&[token], u8::MAX)?))
    }

    /// Gives an entry the tokens that spell it.
    pub(crate) fn give(&self, unifier: &mut Unifier, entry: Node, tokens: &[Structure]) -> Attempt {
        let tokens: Vec<Node> = tokens.iter().map(|token| unifier.thaw(token)[0]).collect();
        if let Some(path) = &self.tokens {
            let list = unifier.path(entry, path)?;
            let rest = unifier.begin_list(list, &tokens)?;
            unifier.end_list(rest)?;
        }
        if let Some((path, &last)) = self.last_token.as_ref().zip(tokens.last()) {
            unifier.unify_at(entry, path, last)?;
        }
        unifier.settle()
    }

    /// Tells an entry's tokens where they stand. From there the grammar passes it on to predications.
    pub(crate) fn locate(&self, unifier: &mut Unifier, entry: Node, span: &Range<usize>) {
        let list = self.tokens.as_ref().and_then(|path| unifier.follow(entry, path));
        let tokens = list.map(|list| unifier.typed_members(list).0).unwrap_or_default();
        if let Some((&first, &last)) = tokens.first().zip(tokens.last()) {
            // A grammar that puts a value of its own there keeps it.
            let _ = self.place(unifier, [first, last], span);
        }
    }
}
