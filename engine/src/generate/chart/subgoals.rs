//! Makes subgoals: the signs that generation looks for, cut down so that there are finitely many.

use rustc_hash::FxHashMap;

use super::precision::Precision;
use crate::rules::Automaton;
use crate::support::{Pool, Stop};
use crate::types::ValueType;
use crate::unification::{Cell, Cut, Node, Structure};

/// Keeps every level, but no `phon` and no waiting goal.
pub(super) const WHOLE: Cut = Cut::Restriction { roots: 0, levels: 0 };

#[derive(Default)]
pub(super) struct Subgoals {
    /// Their roots are the sign and, if it has one, its meaning. A bare string of a rule has no roots.
    pub all: Pool<Structure>,
    /// How many subgoals each meaning has, by its digest. `None` stands for the meanings that are too large.
    variants: FxHashMap<Option<u64>, usize>,
}

impl Subgoals {
    /// The subgoal for a state's next daughter. A more general subgoal is never wrong, only slower.
    pub fn of_state(
        &mut self,
        automaton: &mut Automaton,
        state: u32,
        precision: Precision,
    ) -> Result<u32, Stop> {
        let state = automaton.state(state);
        let (structure, open) = (state.structure.clone(), state.progress.open.len());
        let unifier = &mut automaton.unifier;
        unifier.begin();
        let signs = unifier.thaw(&structure);
        // The sisters are left out. Otherwise each rule would ask for its head with a valence list of its own.
        for &sister in signs[2..=open].iter().filter(|&&sister| sister != signs[1] && !sister.is_immediate())
        {
            unifier.cells[sister.index()] = Cell::Variable(ValueType::Any);
        }
        let meaning =
            automaton.grammar.semantics_path.as_ref().and_then(|path| unifier.follow(signs[1], path));
        let roots: Vec<Node> = [signs[1]].into_iter().chain(meaning).collect();
        let meaning = copy_whole(automaton, &roots[1..])?;
        let digest = precision.allows_meaning(meaning).then(|| meaning.digest());
        let variants = self.variants.entry(digest).or_default();
        let levels = precision.subgoal_levels(*variants);
        let cut = Cut::Restriction { roots: if digest.is_some() { 1 } else { 2 }, levels };
        let before = self.all.items().len();
        let subgoal = self.all.intern(copy(automaton, &roots, cut)?);
        *variants += self.all.items().len() - before;
        Ok(subgoal)
    }

    /// The subgoal that asks for the same sign as another, but with this meaning. `None` if they clash.
    pub fn with_meaning(
        &mut self,
        automaton: &mut Automaton,
        subgoal: u32,
        meaning: &Structure,
    ) -> Result<Option<u32>, Stop> {
        let (Some(path), unifier) = (&automaton.grammar.semantics_path, &mut automaton.unifier) else {
            return Ok(None);
        };
        unifier.begin();
        let (sign, meaning) = (unifier.thaw(&self.all[subgoal])[0], unifier.thaw(meaning)[0]);
        if unifier.path(sign, path).and_then(|own| unifier.unify(own, meaning)).is_err() {
            return Ok(None);
        }
        Ok(Some(self.all.intern(copy_whole(automaton, &[sign, meaning])?)))
    }
}

/// A canonical copy of values in the automaton's unifier.
pub(super) fn copy_whole<'a>(automaton: &'a mut Automaton, roots: &[Node]) -> Result<&'a Structure, Stop> {
    copy(automaton, roots, WHOLE)
}

fn copy<'a>(automaton: &'a mut Automaton, roots: &[Node], cut: Cut) -> Result<&'a Structure, Stop> {
    automaton.unifier.copy(roots, &[], Some(&automaton.tables.packing), cut).map_err(|_| Stop::TooLarge)?;
    Ok(automaton.unifier.frozen())
}
