//! Goals on strings. Nothing here knows a position: running such a goal defines new registers and
//! records the tests that they must pass. A shuffle is therefore a merge, never a search.

use smallvec::SmallVec;

use crate::positions::{Definition, Register, Test};
use crate::types::{Feature, ValueType};
use crate::unification::{Attempt, Cell, Fail, Fit, GoalKind, Link, LinkRange, Node, Strings, Unifier};

/// A string whose words are known.
#[derive(Clone, Debug)]
pub(crate) struct KnownString {
    pub words: Register,
    /// Each unit's register and label.
    pub units: SmallVec<[Link; 4]>,
}

impl KnownString {
    pub fn empty() -> KnownString {
        KnownString { words: Register::EMPTY, units: SmallVec::new() }
    }
}

impl Unifier<'_> {
    fn define(&mut self, definition: Definition) -> Register {
        self.definitions.push(definition);
        Register(self.definitions.len() as u32 - 1)
    }

    pub(in crate::unification) fn union(&mut self, a: Register, b: Register) -> Register {
        match (a, b) {
            (Register::EMPTY, only) | (only, Register::EMPTY) => only,
            _ if a == b => a,
            _ => self.define(Definition::Union(a, b)),
        }
    }

    fn without(&mut self, a: Register, b: Register) -> Register {
        match (a, b) {
            (Register::EMPTY, _) | (_, Register::EMPTY) => a,
            _ if a == b => Register::EMPTY,
            _ => self.define(Definition::Without(a, b)),
        }
    }

    pub(in crate::unification) fn require(&mut self, test: Test) {
        if !test.always_holds() {
            self.tests.push((test, self.source));
        }
    }

    pub(in crate::unification) fn known(&self, node: Node) -> Option<KnownString> {
        let Cell::String(words, units) = self.cell(node) else { return None };
        Some(KnownString { words, units: SmallVec::from_slice(&self.links[units.range()]) })
    }

    pub(in crate::unification) fn add(&mut self, whole: &mut KnownString, part: &KnownString) {
        whole.words = self.union(whole.words, part.words);
        for unit in &part.units {
            if !whole.units.contains(unit) {
                whole.units.push(*unit);
            }
        }
    }

    pub(in crate::unification) fn string(&mut self, mut known: KnownString) -> Node {
        if self.strings == Strings::Packed && !known.units.is_empty() {
            self.merge_alike_units(&mut known);
        }
        let units = self.push_links(known.units);
        self.push(Cell::String(known.words, units))
    }

    /// To be called when labels have been narrowed.
    pub(in crate::unification) fn merge_all_alike_units(&mut self) {
        for node in (0..self.cells.len() as u32).map(Node) {
            if let (Cell::String(_, LinkRange { len: 1.., .. }), Some(known)) =
                (self.cells[node.index()], self.known(node))
            {
                let merged = self.string(known);
                self.cells[node.index()] = self.cell(merged);
            }
        }
    }

    /// Merges the units that all order rules treat alike, so that edges do not differ by the order in which
    /// their units were found.
    fn merge_alike_units(&mut self, known: &mut KnownString) {
        let mut ranked: Vec<(Vec<bool>, Link)> = Vec::new();
        let mut others = SmallVec::new();
        for &unit in &known.units {
            match self.rank(unit.node) {
                None => others.push(unit),
                Some(rank) if !rank.contains(&true) => {}
                Some(rank) => match ranked.iter().position(|(other, _)| *other == rank) {
                    Some(at) => {
                        ranked[at].1.key = self.union(Register(ranked[at].1.key), Register(unit.key)).0
                    }
                    None => ranked.push((rank, unit)),
                },
            }
        }
        ranked.sort_by(|a, b| a.0.cmp(&b.0));
        others.extend(ranked.into_iter().map(|(_, unit)| unit));
        known.units = others;
    }

    /// Reduces an operand to its words: a string if they are known, else a variable, or a list of both. A
    /// waiting goal then no longer refers to whole signs, so edges need not keep them.
    pub(crate) fn words_of(&mut self, node: Node) -> Attempt<Node> {
        let (node, cell) = self.look(node);
        match cell {
            Cell::String(..) | Cell::Variable(_) => Ok(node),
            Cell::Nil => Ok(Node::SILENCE),
            Cell::Typed(..) => {
                let phon = self.feature(node, Feature::PHON)?;
                self.words_of(phon)
            }
            Cell::Cons(..) => {
                let (mut members, end) = self.members(node);
                members.push(end);
                let (mut whole, mut unknown) = (KnownString::empty(), SmallVec::<[Node; 8]>::new());
                for member in members {
                    let member = self.words_of(member)?;
                    match self.known(member) {
                        Some(part) => self.add(&mut whole, &part),
                        None => unknown.push(member),
                    }
                }
                let known = self.string(whole);
                if unknown.is_empty() {
                    return Ok(known);
                }
                unknown.push(known);
                Ok(self.list(&unknown, Node::NIL))
            }
            Cell::Opaque(..) => {
                self.needs_meaning = true;
                Ok(node)
            }
            Cell::Term(..) | Cell::Forward(_) => Err(Fail),
        }
    }

    /// The links of a goal's operands: its arguments without label and result.
    pub(in crate::unification) fn operands(&self, index: usize) -> LinkRange {
        let goal = self.goals[index];
        let len = match goal.kind {
            GoalKind::Compact => 1,
            kind => goal.arguments.len - u32::from(kind.has_result()),
        };
        LinkRange { start: goal.arguments.start, len }
    }

    /// Whether the goal is done.
    pub(in crate::unification) fn run_on_strings(&mut self, index: usize) -> Attempt<bool> {
        let goal = self.goals[index];
        let mut all_known = true;
        for at in self.operands(index).range() {
            let words = self.words_of(self.links[at].node)?;
            self.links[at].node = words;
            all_known &= matches!(self.cell(words), Cell::String(..));
        }
        if !all_known {
            if goal.kind == GoalKind::Concatenate {
                self.concatenate_known_neighbours(index);
            }
            return Ok(false);
        }
        let operands: SmallVec<[KnownString; 2]> = self.links[self.operands(index).range()]
            .iter()
            .filter_map(|link| self.known(link.node))
            .collect();
        let mut whole = KnownString::empty();
        match goal.kind {
            GoalKind::Concatenate => operands.iter().for_each(|part| self.concatenate(&mut whole, part)),
            GoalKind::Shuffle => operands.iter().for_each(|part| self.shuffle(&mut whole, part)),
            GoalKind::Without => whole = self.subtract(&operands[0], operands[1].words),
            GoalKind::Compact => {
                self.require(Test::Contiguous(operands[0].words));
                whole = self.unit(operands[0].words, self.links[goal.arguments.start as usize + 1].node);
            }
            GoalKind::Precede => self.require(Test::Precedes(operands[0].words, operands[1].words)),
            GoalKind::Count { .. } if !self.has_units => {}
            GoalKind::Count { pattern, wanted } => {
                let mut units = operands[0].units.clone();
                units.retain(|unit| self.fit(unit.node, self.signature.counted(pattern)) != Fit::No);
                // Without units there is nothing to ask of the positions.
                let kind = if units.is_empty() {
                    GoalKind::CountLabels { pattern, wanted }
                } else {
                    GoalKind::CountUnits { pattern, wanted }
                };
                self.push_unit_goal(kind, &units, goal.source);
            }
            _ => {
                operands.iter().for_each(|part| whole.words = self.union(whole.words, part.words));
                self.require(Test::Contiguous(whole.words));
            }
        }
        if goal.kind.has_result() {
            let mut result = self.links[goal.arguments.range().end - 1].node;
            if let Cell::Typed(..) = self.cell(result) {
                result = self.feature(result, Feature::PHON)?;
            }
            let string = self.string(whole);
            self.unify(result, string)?;
        }
        Ok(true)
    }

    /// A string of one unit, whose positions the chart supplies.
    pub(crate) fn literal(&mut self, label: Node) -> Node {
        let words = self.define(Definition::Input);
        self.string(self.unit(words, label))
    }

    /// The first literal of the first structure that was thawed, as one unit.
    pub(crate) fn first_literal(&mut self, label: Node) -> Node {
        self.string(self.unit(Register(1), label))
    }

    /// Makes a sign the label of all units. Before any goal on strings has run, these are just the literals.
    pub(crate) fn label_literals(&mut self, label: Node) {
        for cell in &self.cells {
            if let Cell::String(_, units) = cell {
                self.links[units.range()].iter_mut().for_each(|unit| unit.node = label);
            }
        }
    }

    /// Takes the words out of the first literal, and numbers the others anew. No goal on strings may have run.
    pub(crate) fn silence_first_literal(&mut self) {
        self.definitions.pop();
        for at in 0..self.cells.len() {
            if let Cell::String(Register(words @ 1..), units) = self.cells[at] {
                let (words, label) = (Register(words - 1), self.links[units.start as usize].node);
                let units = self.push_links(self.unit(words, label).units);
                self.cells[at] = Cell::String(words, units);
            }
        }
    }

    pub(in crate::unification) fn unit(&self, words: Register, label: Node) -> KnownString {
        let counts = self.has_units && words != Register::EMPTY;
        KnownString {
            words,
            units: counts.then_some(Link { key: words.0, node: label }).into_iter().collect(),
        }
    }

    fn concatenate(&mut self, whole: &mut KnownString, part: &KnownString) {
        let before = whole.words;
        self.add(whole, part);
        self.require(match (before, part.words) {
            (Register::EMPTY, only) | (only, Register::EMPTY) => Test::Contiguous(only),
            _ => Test::Adjoins(before, part.words),
        });
    }

    /// Joins adjacent operands that are known. A half-applied rule then holds one string, however its
    /// daughters divide the words.
    pub(in crate::unification) fn concatenate_known_neighbours(&mut self, index: usize) {
        let arguments = self.goals[index].arguments;
        let result = arguments.range().end - 1;
        let mut kept = arguments.start as usize;
        for at in kept + 1..=result {
            let (earlier, link) = (self.links[kept].node, self.links[at]);
            match (self.cell(earlier), self.cell(link.node)) {
                (Cell::String(..), Cell::String(..)) if at < result => {
                    let mut whole = KnownString::empty();
                    for part in [earlier, link.node].map(|node| self.known(node)).iter().flatten() {
                        self.concatenate(&mut whole, part);
                    }
                    self.links[kept].node = self.string(whole);
                }
                _ => {
                    kept += 1;
                    self.links[kept] = link;
                }
            }
        }
        self.goals[index].arguments.len = kept as u32 + 1 - arguments.start;
    }

    pub(in crate::unification) fn shuffle(&mut self, whole: &mut KnownString, part: &KnownString) {
        self.require(Test::Disjoint(whole.words, part.words));
        for &mine in &whole.units {
            for &theirs in &part.units {
                for pair in [[mine, theirs], [theirs, mine]] {
                    match self.must_precede(pair[0].node, pair[1].node).0 {
                        Fit::No => {}
                        Fit::Yes if self.strings == Strings::Packed => {
                            self.require(Test::Precedes(Register(pair[0].key), Register(pair[1].key)));
                        }
                        _ => self.push_unit_goal(GoalKind::OrderUnits, &pair, self.source),
                    }
                }
            }
        }
        self.add(whole, part);
    }

    fn subtract(&mut self, string: &KnownString, words: Register) -> KnownString {
        let mut rest = KnownString { words: self.without(string.words, words), units: string.units.clone() };
        for unit in &mut rest.units {
            unit.key = self.without(Register(unit.key), words).0;
        }
        rest.units.retain(|unit| unit.key != Register::EMPTY.0);
        rest
    }

    /// Takes as empty every unknown operand that nothing can fill any more. `roots` are the values
    /// that can still be unified; `None` means that the derivation is finished.
    pub(crate) fn silence_unknown_strings(&mut self, roots: Option<&[Node]>) -> Attempt {
        if roots.is_none() {
            self.goals.iter_mut().filter(|goal| goal.kind == GoalKind::Join).for_each(|goal| {
                goal.kind = GoalKind::Concatenate;
            });
        }
        while self.goals.iter().any(|goal| goal.kind.is_on_strings()) {
            while self.run_determinate_goals()? {}
            self.visit_fillable(roots);
            let mut changed = false;
            for index in 0..self.goals.len() {
                if self.goals[index].kind.is_on_strings() {
                    changed |= self.silence_operands(index);
                }
            }
            if changed {
                continue;
            }
            // Goals that remain at the end wait for each other in a circle, so no word can reach them and
            // their strings are empty.
            let circle =
                self.goals.iter().position(|goal| goal.kind.is_on_strings() && goal.kind.has_result());
            match circle.filter(|_| roots.is_none()) {
                Some(index) => {
                    let result = self.links[self.goals[index].arguments.range().end - 1].node;
                    let result = self.words_of(result)?;
                    if !matches!(self.cell(result), Cell::Variable(_)) {
                        return Err(Fail);
                    }
                    self.unify(result, Node::SILENCE)?;
                }
                None => break,
            }
        }
        Ok(())
    }

    fn visit_fillable(&mut self, roots: Option<&[Node]>) {
        self.begin_walk();
        let mut open: Vec<Node> = roots.unwrap_or_default().to_vec();
        for goal in &self.goals {
            let arguments = &self.links[goal.arguments.range()];
            if goal.kind.is_on_strings() && goal.kind.has_result() {
                open.extend(arguments.last().map(|result| result.node));
            } else if roots.is_some() && !goal.kind.is_on_strings() && !goal.kind.is_on_labels() {
                open.extend(arguments.iter().map(|link| link.node));
            }
        }
        self.visit_all(open);
    }

    /// Visits all that can be reached from these nodes, except through the labels of units.
    pub(in crate::unification) fn visit_all(&mut self, mut open: Vec<Node>) {
        while let Some(node) = open.pop() {
            let (node, cell) = self.look(node);
            match cell {
                _ if !self.first_visit(node) => {}
                Cell::Typed(_, links) | Cell::Term(_, links) | Cell::Opaque(links, _) => {
                    open.extend(self.links[links.range()].iter().map(|link| link.node));
                }
                Cell::Cons(first, rest) => open.extend([first, rest]),
                _ => {}
            }
        }
    }

    fn silence_operands(&mut self, index: usize) -> bool {
        let mut changed = false;
        for at in self.operands(index).range() {
            let mut parts = self.parts(self.links[at].node);
            let before = parts.len();
            parts.retain(|part| !matches!(self.cell(*part), Cell::Variable(_)) || self.was_visited(*part));
            if parts.len() < before {
                self.links[at].node = self.list(&parts, Node::NIL);
                changed = true;
            }
        }
        changed
    }

    /// The strings and variables in an operand that [`Unifier::words_of`] has reduced.
    pub(in crate::unification) fn parts(&self, operand: Node) -> SmallVec<[Node; 8]> {
        let (mut parts, mut open) = (SmallVec::new(), SmallVec::<[Node; 8]>::from_slice(&[operand]));
        while let Some(node) = open.pop() {
            match self.look(node) {
                (_, Cell::Cons(first, rest)) => open.extend([rest, first]),
                (_, Cell::Nil) => {}
                (part, _) => parts.push(part),
            }
        }
        parts
    }

    /// Ends a derivation. Returns the string of the root, whose parts must stand in order.
    pub(crate) fn finish(&mut self, root: Node) -> Attempt<Node> {
        let phon = self.feature(root, Feature::PHON)?;
        let sentence = self.fresh(ValueType::String);
        let (parts, end) = self.members(phon);
        self.push_goal(GoalKind::Concatenate, parts.into_iter().chain([end, sentence]));
        self.silence_unknown_strings(None)?;
        Ok(sentence)
    }
}
