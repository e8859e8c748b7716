//! What a step of a derivation demands of word positions, apart from any particular positions.

use super::PositionSet;

/// Names a set of word positions. Structures hold only the names, so one structure serves every position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Register(pub u32);

impl Register {
    pub const EMPTY: Register = Register(0);

    /// Its values, where each register has so many in a row.
    #[inline]
    pub fn column<W>(self, columns: &[W], rows: usize) -> &[W] {
        &columns[self.0 as usize * rows..][..rows]
    }
}

/// How a register gets its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Definition {
    /// From a literal or an edge.
    Input,
    Union(Register, Register),
    Without(Register, Register),
}

impl Definition {
    /// Inputs are not computed, and come out empty.
    pub fn value<W: PositionSet>(self, values: &[W]) -> W {
        let mut value = [W::EMPTY];
        self.compute(values, &mut value);
        value[0]
    }

    #[inline]
    fn compute<W: PositionSet>(self, columns: &[W], results: &mut [W]) {
        let rows = results.len();
        let operands = |a: Register, b: Register| a.column(columns, rows).iter().zip(b.column(columns, rows));
        match self {
            Definition::Input => results.fill(W::EMPTY),
            Definition::Union(a, b) => {
                results.iter_mut().zip(operands(a, b)).for_each(|(result, (&a, &b))| *result = a | b)
            }
            Definition::Without(a, b) => {
                results.iter_mut().zip(operands(a, b)).for_each(|(result, (&a, &b))| *result = a - b)
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Test {
    /// The first precedes the second, and together they are contiguous.
    Adjoins(Register, Register),
    Precedes(Register, Register),
    Contiguous(Register),
    Disjoint(Register, Register),
    Same(Register, Register),
}

impl Test {
    pub fn always_holds(self) -> bool {
        match self {
            Test::Precedes(a, b) | Test::Disjoint(a, b) => a == Register::EMPTY || b == Register::EMPTY,
            Test::Contiguous(a) => a == Register::EMPTY,
            Test::Same(a, b) => a == b,
            Test::Adjoins(..) => false,
        }
    }

    pub fn holds<W: PositionSet>(self, values: &[W]) -> bool {
        let mut faults = [0];
        self.sift(values, &mut faults);
        faults == [0]
    }

    /// Sets some bit in the faults of each row that fails. `columns` has the rows of one register after those of another.
    #[inline]
    fn sift<W: PositionSet>(self, columns: &[W], faults: &mut [u64]) {
        #[inline]
        fn each<W: Copy>(columns: &[W], faults: &mut [u64], pair: [Register; 2], test: impl Fn(W, W) -> u64) {
            let [a, b] = pair.map(|register| register.column(columns, faults.len()));
            faults.iter_mut().zip(a).zip(b).for_each(|((fault, &a), &b)| *fault |= test(a, b));
        }
        match self {
            Test::Adjoins(a, b) => each(columns, faults, [a, b], W::detachment),
            Test::Precedes(a, b) => each(columns, faults, [a, b], W::disorder),
            Test::Contiguous(a) => each(columns, faults, [a, a], |a, _| (!a.is_contiguous()).into()),
            Test::Disjoint(a, b) => each(columns, faults, [a, b], W::overlap),
            Test::Same(a, b) => each(columns, faults, [a, b], |a, b| (!a.may_equal(b)).into()),
        }
    }

    fn renamed(self, mut rename: impl FnMut(Register) -> Register) -> Test {
        match self {
            Test::Adjoins(a, b) => Test::Adjoins(rename(a), rename(b)),
            Test::Precedes(a, b) => Test::Precedes(rename(a), rename(b)),
            Test::Contiguous(a) => Test::Contiguous(rename(a)),
            Test::Disjoint(a, b) => Test::Disjoint(rename(a), rename(b)),
            Test::Same(a, b) => Test::Same(rename(a), rename(b)),
        }
    }
}

/// Register 0 is empty, the inputs follow, and then one register for each definition.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Program {
    definitions: Vec<Definition>,
    tests: Vec<Test>,
    /// The registers of the edge that results.
    pub outputs: Vec<Register>,
}

impl Program {
    /// Sets this program to the tests and outputs that a unifier has recorded, with only the definitions that
    /// they need. The input registers come first.
    pub fn compile(
        &mut self,
        definitions: &[Definition],
        tests: impl Iterator<Item = Test>,
        outputs: &[Register],
    ) {
        let inputs =
            definitions.iter().take_while(|&&definition| definition == Definition::Input).count() as u32;
        let mut names: smallvec::SmallVec<[Register; 16]> =
            smallvec::smallvec![Register::EMPTY; definitions.len()];
        self.definitions.clear();
        self.tests.clear();
        self.outputs.clear();
        for test in tests {
            let test = test.renamed(|register| self.name(register, inputs, definitions, &mut names));
            self.tests.push(test);
        }
        self.tests.sort_unstable();
        self.tests.dedup();
        // Whatever adjoins is contiguous and in order; the sort has put these tests first.
        let adjoining = self.tests.iter().take_while(|test| matches!(test, Test::Adjoins(..))).count();
        for index in (adjoining..self.tests.len()).rev() {
            let implied =
                self.tests[..adjoining].iter().any(|&by| self.implies(by, self.tests[index], inputs));
            if implied {
                self.tests.remove(index);
            }
        }
        for &output in outputs {
            let output = self.name(output, inputs, definitions, &mut names);
            self.outputs.push(output);
        }
    }

    fn implies(&self, adjoins: Test, test: Test, inputs: u32) -> bool {
        let (Test::Adjoins(a, b), Test::Contiguous(part)) = (adjoins, test) else { return false };
        let definition = part.0.checked_sub(inputs).map(|index| self.definitions[index as usize]);
        part == a || part == b || definition == Some(Definition::Union(a, b))
    }

    fn name(
        &mut self,
        register: Register,
        inputs: u32,
        definitions: &[Definition],
        names: &mut [Register],
    ) -> Register {
        if register.0 < inputs {
            return register;
        }
        if names[register.0 as usize] == Register::EMPTY {
            let mut name = |register| self.name(register, inputs, definitions, names);
            let definition = match definitions[register.0 as usize] {
                Definition::Union(a, b) => Definition::Union(name(a), name(b)),
                Definition::Without(a, b) => Definition::Without(name(a), name(b)),
                Definition::Input => Definition::Input,
            };
            let index = self.definitions.iter().position(|&known| known == definition).unwrap_or_else(|| {
                self.definitions.push(definition);
                self.definitions.len() - 1
            });
            names[register.0 as usize] = Register(inputs + index as u32);
        }
        names[register.0 as usize]
    }

    /// Whether it only hands on so many inputs, as they are.
    #[inline]
    pub fn keeps(&self, inputs: usize) -> bool {
        self.tests.is_empty() && self.outputs.iter().map(|output| output.0 as usize).eq(1..=inputs)
    }

    /// How many registers it adds to the inputs.
    #[inline]
    pub fn defined(&self) -> usize {
        self.definitions.len()
    }

    /// Computes the last of the columns from those of register 0 and the inputs.
    #[inline]
    pub fn define<W: PositionSet>(&self, columns: &mut [W], rows: usize) {
        let mut known = columns.len() - self.defined() * rows;
        for definition in &self.definitions {
            let (earlier, later) = columns.split_at_mut(known);
            definition.compute(earlier, &mut later[..rows]);
            known += rows;
        }
    }

    /// Sets some bit in the faults of each row that fails a test.
    #[inline]
    pub fn sift<W: PositionSet>(&self, columns: &[W], faults: &mut [u64]) {
        self.tests.iter().for_each(|test| test.sift(columns, faults));
    }
}
