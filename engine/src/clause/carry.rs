//! What the output of a lexical rule keeps of its input. It follows from what the two sides write.

use super::{Side, Statement, Variable};
use crate::notation;
use crate::types::{Feature, ValueType};
use crate::unification::{Attempt, Node, Unifier, View};

/// What becomes of the input's value at a path that both sides write. At any other path, the output's value is
/// unified with the input's.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Carry {
    /// The output's value takes its place.
    Replace,
    /// The output's value gets those of the input's features that it has.
    Features {
        /// Whether it gets the input's type too.
        keeps_type: bool,
        written_by_both: Vec<(Feature, Carry)>,
    },
}

/// What one side writes at one path.
#[derive(Default)]
struct Written {
    has_type: bool,
    is_structure: bool,
    /// A list, a term, an atom or a string.
    is_whole: bool,
    features: Vec<(Feature, Variable)>,
}

impl Written {
    /// `variables` all stand at the path. A template's parameter leads on to its argument.
    fn at(statements: &[(Side, &Statement)], side: Side, mut variables: Vec<Variable>) -> Written {
        let (mut written, mut next) = (Written::default(), 0);
        while let Some(&here) = variables.get(next) {
            next += 1;
            for (_, statement) in statements.iter().filter(|(own, _)| *own == side) {
                use Statement::*;
                match **statement {
                    Equal(value, other) if value == here && !variables.contains(&other) => {
                        variables.push(other)
                    }
                    Type(value, _) if value == here => written.has_type = true,
                    Sign(value) if value == here => written.is_structure = true,
                    Feature(value, feature, inner) if value == here => {
                        written.features.push((feature, inner))
                    }
                    Term(value, ..)
                    | Apply(value, ..)
                    | List(value, _)
                    | Join(value, _)
                    | Silence(value)
                    | Words { value, .. } => written.is_whole |= value == here,
                    _ => {}
                }
            }
        }
        written.is_whole |= !(written.has_type || written.is_structure) && written.features.is_empty();
        written
    }

    fn below(&self, feature: Feature) -> Vec<Variable> {
        self.features.iter().filter(|&&(own, _)| own == feature).map(|&(_, inner)| inner).collect()
    }
}

impl Carry {
    pub(super) fn new(statements: &[(Side, &Statement)], input: Variable, output: Variable) -> Carry {
        Carry::at(statements, vec![input], vec![output])
    }

    fn at(statements: &[(Side, &Statement)], input: Vec<Variable>, output: Vec<Variable>) -> Carry {
        let input = Written::at(statements, Side::Input, input);
        let output = Written::at(statements, Side::Output, output);
        if input.is_whole || output.is_whole {
            return Carry::Replace;
        }
        let mut both: Vec<Feature> = input.features.iter().map(|&(feature, _)| feature).collect();
        both.retain(|&feature| !output.below(feature).is_empty());
        both.sort_unstable();
        both.dedup();
        let below = |feature| (feature, Carry::at(statements, input.below(feature), output.below(feature)));
        Carry::Features {
            keeps_type: !(input.has_type && output.has_type),
            written_by_both: both.into_iter().map(below).collect(),
        }
    }

    /// Gives the output sign what it keeps of the input sign.
    pub fn apply(&self, unifier: &mut Unifier, input: Node, output: Node) -> Attempt {
        self.apply_within(unifier, input, (input, output), false)
    }

    fn apply_within(
        &self,
        unifier: &mut Unifier,
        sign: Node,
        (input, output): (Node, Node),
        lives_on: bool,
    ) -> Attempt {
        let signature = unifier.signature;
        let (Carry::Features { keeps_type, written_by_both }, View::Typed(old, mentioned)) =
            (self, unifier.view(input))
        else {
            return Ok(());
        };
        if *keeps_type {
            unifier.narrow(output, ValueType::Type(old))?;
        }
        let View::Typed(new, _) = unifier.view(output) else { return Ok(()) };
        let has = |ty, feature| signature.is_subtype(ty, signature.bearers(feature));
        // If the old value lives on elsewhere, it may still get further features, and these must be shared too.
        let lives_on =
            lives_on || (input != sign && notation::uses(unifier, &[sign])[&unifier.resolve(input)] > 1);
        let features: Vec<Feature> = if lives_on {
            signature.features().filter(|&feature| feature != Feature::PHON && has(old, feature)).collect()
        } else {
            Vec::new()
        };
        let unmentioned = features.into_iter().filter(|&it| mentioned.iter().all(|&(known, _)| known != it));
        for feature in mentioned.iter().map(|&(it, _)| it).chain(unmentioned).filter(|&it| has(new, it)) {
            let values = (unifier.feature(input, feature)?, unifier.feature(output, feature)?);
            match written_by_both.iter().find(|(own, _)| *own == feature) {
                Some((_, carry)) => carry.apply_within(unifier, sign, values, lives_on)?,
                None => unifier.unify(values.1, values.0)?,
            }
        }
        Ok(())
    }
}
