//! Words and rules that are given their predications before they enter a chart which leaves those out.

use smallvec::SmallVec;

use super::step::Applying;
use super::{Automaton, Marks, Progress, Target};
use crate::support::{Meter, Stop};
use crate::unification::{Attempt, Node, Unifier};

impl Automaton<'_> {
    /// The category of each sign that `build` can make, with what it returns beside the sign.
    pub fn add_built<T>(
        &mut self,
        meter: &mut Meter,
        build: impl Fn(&mut Unifier) -> Attempt<(Node, T)>,
    ) -> Result<Vec<(u32, T)>, Stop> {
        let mut results = Vec::new();
        self.solve(&mut Vec::new(), meter, |this| {
            let (sign, result) = build(&mut this.unifier)?;
            this.unifier.settle()?;
            let category = this.category(&[sign], Marks::default())?;
            results.push((category, result));
            Ok(this.conclude(Target::Category(category), 0))
        })?;
        Ok(results)
    }

    /// The states of a rule before its first daughter, once `change` is made to its whole mother and daughters.
    pub fn begin_rule<T>(
        &mut self,
        rule: usize,
        meter: &mut Meter,
        change: impl Fn(&mut Unifier, &[Node]) -> Attempt<T>,
    ) -> Result<Vec<(u32, T)>, Stop> {
        let (order, mut results) = (&self.tables.orders[rule], Vec::new());
        self.solve(&mut Vec::new(), meter, |this| {
            let signs = this.unifier.thaw(&this.grammar.rules[rule].structure);
            let result = change(&mut this.unifier, &signs)?;
            this.unifier.settle()?;
            this.forget_top_level(signs[0]);
            let step = this.proceed(Applying {
                progress: Progress::begin(rule as u32, order),
                mother: signs[0],
                open: order.iter().map(|&daughter| signs[daughter as usize + 1]).collect(),
                daughters: SmallVec::new(),
            })?;
            if let Target::State(state) = step.target {
                results.push((state, result));
            }
            Ok(step)
        })?;
        Ok(results)
    }
}
