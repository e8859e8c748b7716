//! What the sides of a lexical rule write at each path, and what its output therefore keeps of its input.

use super::describe::Describer;
use super::store::{Id, Kind};
use super::types::Sort;

#[derive(Clone, Copy, PartialEq)]
pub enum Writes {
    /// The path, with whatever value.
    Path,
    Type,
    Structure,
    /// A list, a term, an atom or a string.
    Whole,
}

/// All that a description writes, with the paths from its own value.
pub type Said = Vec<(Vec<String>, Writes)>;

/// The same, for a description that is the value at `path`.
pub fn below(path: &[String], said: Said) -> Said {
    let steps = (1..=path.len()).map(|length| (path[..length].to_vec(), Writes::Path));
    steps.chain(said.into_iter().map(|(rest, writes)| ([path, &rest].concat(), writes))).collect()
}

impl Describer<'_> {
    /// Follows the manual's table, at a path that both sides write.
    pub fn keep(&mut self, path: &[String], sides: [&Said; 2], input: Id, output: Id) -> Option<()> {
        let writes = |said: &Said, path: &[String], what| said.iter().any(|it| it.0 == path && it.1 == what);
        let gives_type = sides.map(|said| writes(said, path, Writes::Type));
        let is_replaced = sides.iter().zip(gives_type).any(|(said, gives_type)| {
            writes(said, path, Writes::Whole) || !gives_type && !writes(said, path, Writes::Structure)
        });
        let (false, &Kind::Structure(old, _)) = (is_replaced, self.store.kind(input)) else {
            return Some(());
        };
        if gives_type != [true, true] {
            self.store.constrain(output, &Sort::Typed(old))?;
        }
        let &Kind::Structure(new, _) = self.store.kind(output) else { return Some(()) };
        let types = &self.grammar.types;
        for (name, feature) in &types.features {
            let is_unmentioned_phon = name == "phon" && self.store.given(input, name).is_none();
            if (old | new) & !feature.owners != 0 || is_unmentioned_phon {
                continue;
            }
            let (from, to) =
                (self.store.feature(types, input, name)?, self.store.feature(types, output, name)?);
            let longer = [path, std::slice::from_ref(name)].concat();
            match sides.iter().all(|said| writes(said, &longer, Writes::Path)) {
                true => self.keep(&longer, sides, from, to)?,
                false => self.store.unify(from, to)?,
            }
        }
        Some(())
    }
}
