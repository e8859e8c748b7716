//! What is asked of a sentence that is generated from an MRS.

use super::bag::MrsInput;
use super::obstacle::Rejection;
use crate::forest::Replay;
use crate::mrs::Subsumption;
use crate::support::{Meter, Stop};
use crate::unification::Unifier;

pub(super) struct WantedMrs<'g> {
    pub input: MrsInput<'g>,
    /// Whether a sentence may say less of a variable than the input does.
    pub is_lenient: bool,
}

impl WantedMrs<'_> {
    /// Why a derivation is no sentence for the input, if it is none.
    pub fn reject(
        &self,
        unifier: &mut Unifier,
        replay: &Replay,
        meter: &mut Meter,
    ) -> Result<Option<Rejection>, Stop> {
        let MrsInput { grammar, layout, mrs: input, variables, .. } = &self.input;
        if !grammar.allows_idioms(unifier, replay.root()) {
            return Ok(Some(Rejection::no_idiom(&replay.words.join(" "))));
        }
        let result = &layout.extract(unifier, replay.root());
        let (signature, types) = (&*grammar.signature, &grammar.predicates().types);
        let test = Subsumption { signature, types, vpm: &layout.vpm, input, result };
        if test
            .renaming(|own, other| self.is_lenient || test.shortfall(own, other).is_none(), meter)?
            .is_some()
        {
            return Ok(None);
        }
        let sentence = replay.words.join(" ");
        let renaming = test.renaming(|_, _| true, meter)?.unwrap_or_default();
        let shortfall = (0..renaming.len()).find_map(|own| Some((own, test.shortfall(own, renaming[own]?)?)));
        Ok(Some(match shortfall {
            Some((variable, (wanted, found))) => {
                Rejection::says_less(&sentence, &variables[variable].written, &wanted, found.as_deref())
            }
            None => Rejection::not_subsumed(&sentence, &result.to_string()),
        }))
    }
}
