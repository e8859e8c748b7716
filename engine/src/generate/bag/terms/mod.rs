//! A bag of terms, as `.vfg` grammars have it, and how the predications of a sign are matched with it.

mod lookup;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::categories::CategoryChart;
use super::input::{Beginnings, Coverage, History, Input};
use crate::grammar::{Grammar, Seed, Start};
use crate::notation::{self, CONSTANT, Indices};
use crate::positions::Wide;
use crate::rules::{Automaton, Target};
use crate::support::{Meter, Stop};
use crate::types::{Feature, Symbol, ValueType};
use crate::unification::{Attempt, Cell, Fail, GoalKind, Link, LinkRange, Node, Structure, Unifier};

/// Its variables have become constants, so that different variables are different indices.
struct Predication {
    /// An index into the grammar's bag paths.
    bag: usize,
    structure: Structure,
    count: u16,
    text: String,
}

pub(in crate::generate) struct Bag {
    /// Those that are equal are listed once.
    predications: Vec<Predication>,
    /// The words whose predications are all among them.
    seeds: Vec<Seed>,
    paths: Vec<Vec<Feature>>,
    /// How many used predications a sign's bag goes on showing: more than any description of a bag spells out.
    shown: usize,
}

/// The meaning with a variable for each atom that the grammar does not mention, such as `x1`.
pub(in crate::generate) fn with_variables(grammar: &Grammar, meaning: &Structure) -> Structure {
    let atom =
        |cell: &Cell| if let Cell::Term(name, LinkRange { len: 0, .. }) = *cell { Some(name) } else { None };
    let mut unknown: FxHashMap<Symbol, Option<Node>> =
        meaning.cells.iter().filter_map(atom).map(|name| (name, None)).collect();
    for cell in grammar.structures().flat_map(|structure| &structure.cells) {
        if let Cell::Term(name, _) = cell {
            unknown.remove(name);
        }
    }
    let mut unifier = Unifier::new(&grammar.signature, &[]);
    let root = unifier.thaw(meaning)[0];
    // An unknown atom that stands for a whole predication is no index, but a predication that nothing expresses.
    for list in grammar.bags_in_meaning().filter_map(|(_, path)| unifier.follow(root, path)) {
        unifier
            .members(list)
            .0
            .iter()
            .filter_map(|&member| atom(&unifier.cell(member)))
            .for_each(|name| _ = unknown.remove(&name));
    }
    for at in 0..unifier.cells.len() {
        if let Some(first) = atom(&unifier.cells[at]).and_then(|name| unknown.get_mut(&name)) {
            unifier.cells[at] = first.map_or(Cell::Variable(ValueType::Any), Cell::Forward);
            first.get_or_insert(Node(at as u32));
        }
    }
    unifier.freeze(&[root]).unwrap_or_else(|Fail| meaning.clone())
}

impl Bag {
    pub fn new(grammar: &Grammar, meaning: &Structure) -> Bag {
        let mut unifier = Unifier::new(&grammar.signature, &[]);
        let root = unifier.thaw(meaning)[0];
        let lists: Vec<(usize, Node)> = grammar
            .bags_in_meaning()
            .filter_map(|(bag, path)| Some((bag, unifier.follow(root, path)?)))
            .collect();
        let members: Vec<(usize, Node)> = lists
            .iter()
            .flat_map(|&(bag, list)| unifier.members(list).0.into_iter().map(move |member| (bag, member)))
            .collect();
        let indices = Indices::of(&unifier, &lists.iter().map(|&(_, list)| list).collect::<Vec<_>>());
        name_indices(&mut unifier, &members, &indices);
        let mut predications: Vec<Predication> = Vec::new();
        for (bag, member) in members {
            let structure = unifier.restrict(&[member], u8::MAX).unwrap_or_default();
            match predications.iter_mut().find(|known| known.bag == bag && known.structure == structure) {
                Some(known) => known.count += 1,
                None => predications.push(Predication {
                    bag,
                    structure,
                    count: 1,
                    text: notation::write(&unifier, member),
                }),
            }
        }
        Bag {
            predications,
            seeds: Vec::new(),
            paths: grammar.bag_paths.clone(),
            shown: longest_description(grammar) + 1,
        }
    }

    fn none(&self) -> Coverage {
        Coverage(SmallVec::from_elem(0, self.predications.len()))
    }

    /// The predications of a bag that can match a value, as far as its top shows.
    fn candidates(&self, bag: usize, cell: Cell) -> impl Iterator<Item = usize> {
        (0..self.predications.len()).filter(move |&index| {
            let Predication { bag: own, structure, .. } = &self.predications[index];
            *own == bag
                && match (cell, structure.cell(structure.root(0))) {
                    (Cell::Term(f, mine), Cell::Term(g, theirs)) => f == g && mine.len == theirs.len,
                    (Cell::Term(..), _) | (Cell::Typed(..), Cell::Term(..)) => false,
                    _ => true,
                }
        })
    }

    /// A quick test of an entry: false if its bag begins with a predication that the input cannot have.
    fn may_use(&self, entry: &Structure) -> bool {
        self.paths.iter().enumerate().all(|(bag, path)| {
            let members = entry.follow(entry.root(0), path).into_iter().flat_map(|list| entry.members(list));
            members.map(|member| entry.cell(member)).all(|cell| self.candidates(bag, cell).next().is_some())
        })
    }

    /// Unifies each predication of a sign that is not matched yet with one of the input, and returns which ones it
    /// has used. An opaque value then takes its place in the bag, so that phrases pack whatever their bags hold.
    fn claim(&self, unifier: &mut Unifier, sign: Node) -> Attempt<Coverage> {
        let mut used = self.none();
        while let Some((bag, cell)) = self.unmatched(unifier, sign) {
            let Cell::Cons(member, rest) = unifier.cell(cell) else { return Err(Fail) };
            let matched = unifier.push(Cell::Opaque(LinkRange::EMPTY, ValueType::Any));
            unifier.cells[cell.index()] = Cell::Cons(matched, rest);
            let is_left = |&index: &usize| used.0[index] < self.predications[index].count;
            let candidates: SmallVec<[usize; 8]> =
                self.candidates(bag, unifier.cell(member)).filter(is_left).collect();
            let &index = candidates.get(unifier.choices.choose(candidates.len())).ok_or(Fail)?;
            used.0[index] += 1;
            let predication = unifier.thaw(&self.predications[index].structure)[0];
            unifier.unify(member, predication)?;
            unifier.settle()?;
        }
        for list in self.paths.iter().filter_map(|path| unifier.follow(sign, path)).collect::<Vec<_>>() {
            let cells = cells_of(unifier, list).into_iter();
            let matched = cells.filter_map(|cell| match unifier.cell(cell) {
                Cell::Cons(member, rest) if matches!(unifier.cell(member), Cell::Opaque(..)) => {
                    Some((cell, rest))
                }
                _ => None,
            });
            for (cell, rest) in matched.skip(self.shown).collect::<Vec<_>>() {
                unifier.cells[cell.index()] = Cell::Forward(rest);
            }
        }
        Ok(used)
    }

    /// A bag's index, and a list cell whose member is known and not matched yet.
    fn unmatched(&self, unifier: &Unifier, sign: Node) -> Option<(usize, Node)> {
        self.paths.iter().enumerate().find_map(|(bag, path)| {
            let is_unmatched = |&cell: &Node| {
                matches!(unifier.cell(cell), Cell::Cons(member, _) if !matches!(unifier.cell(member), Cell::Opaque(..) | Cell::Variable(_)))
            };
            Some((bag, cells_of(unifier, unifier.follow(sign, path)?).into_iter().find(is_unmatched)?))
        })
    }
}

impl Input for Bag {
    fn wanted(&self) -> Coverage {
        Coverage(self.predications.iter().map(|predication| predication.count).collect())
    }

    fn begin(
        &mut self,
        automaton: &mut Automaton,
        starts: &[Start],
        meter: &mut Meter,
    ) -> Result<Beginnings, Stop> {
        self.seeds = lookup::seeds(automaton.grammar, self, meter)?;
        let mut states = Vec::from_iter(0..automaton.tables.rules.len() as u32);
        for (index, start) in starts.iter().enumerate() {
            states.extend(automaton.start(index, start, None, meter)?);
        }
        let mut words = Vec::new();
        for (word, &seed) in (0..).zip(&self.seeds) {
            let mut targets =
                Vec::from_iter(automaton.add_seed(seed, None, meter)?.iter().map(|it| it.target));
            targets.sort_unstable();
            targets.dedup();
            words.extend(targets.into_iter().filter_map(|target| match target {
                Target::Category(category) => Some((word, category, History::using(Wide::EMPTY))),
                _ => None,
            }));
        }
        Ok(Beginnings { rules: states.into_iter().map(|state| (state, Wide::EMPTY)).collect(), words })
    }

    fn claims(
        &self,
        automaton: &mut Automaton,
        category: u32,
        meter: &mut Meter,
    ) -> Result<Vec<(u32, Coverage)>, Stop> {
        automaton.rework(category, meter, |unifier, sign| self.claim(unifier, sign))
    }

    fn seeds(&self, word: u32, _: usize, _: &mut Meter) -> Result<Vec<Seed>, Stop> {
        Ok(vec![self.seeds[word as usize]])
    }

    fn explain(&self, chart: &CategoryChart) -> Option<String> {
        let is_used = |index: usize| chart.steps.iter().any(|step| step.own.0[index] > 0);
        let unused = &self.predications[(0..self.predications.len()).find(|&index| !is_used(index))?];
        Some(format!("No word or rule expresses {} together with the rest.", unused.text))
    }
}

/// The cells of a list, and those of the lists that a waiting `++` will add at its end.
fn cells_of(unifier: &Unifier, list: Node) -> Vec<Node> {
    let (mut cells, mut open, mut followed) = (Vec::new(), vec![list], Vec::new());
    while let Some(list) = open.pop() {
        match unifier.look(list) {
            (cell, Cell::Cons(_, rest)) if !cells.contains(&cell) => {
                cells.push(cell);
                open.push(rest);
            }
            (end, Cell::Variable(_)) if !followed.contains(&end) => {
                followed.push(end);
                let appends = unifier.goals.iter().filter(|goal| goal.kind == GoalKind::Append);
                let lists = appends.map(|goal| unifier.nodes(goal.arguments)).find(|lists| lists[2] == end);
                open.extend(lists.iter().flat_map(|lists| [lists[1], lists[0]]));
            }
            _ => {}
        }
    }
    cells
}

/// Gives each index a name that no other unifies with. A variable becomes an atom, and a typed index gets one
/// as the value of a hidden feature.
fn name_indices(unifier: &mut Unifier, members: &[(usize, Node)], indices: &Indices) {
    let (signature, mut named) = (unifier.signature, 0);
    let mut name = || {
        named += 1;
        Cell::Term(
            signature.symbol(&format!("{CONSTANT}{}", notation::variable_name(named - 1))),
            LinkRange::EMPTY,
        )
    };
    for node in (0..unifier.cells.len() as u32).map(Node) {
        unifier.cells[node.index()] = match unifier.cells[node.index()] {
            Cell::Variable(ValueType::Any) => name(),
            Cell::Typed(ty, features)
                if indices.contains(unifier, node) && members.iter().all(|it| it.1 != node) =>
            {
                let link = Link { key: Feature::INDEX_NAME.0, node: unifier.push(name()) };
                let links = [&unifier.links[features.range()], &[link]].concat();
                Cell::Typed(ty, unifier.push_links(links))
            }
            other => other,
        };
    }
}

/// The most members of a bag that a rule or a start writes for a daughter, or an entry for a sign that it selects.
fn longest_description(grammar: &Grammar) -> usize {
    let features: Vec<Feature> = grammar.bag_paths.iter().filter_map(|path| path.last().copied()).collect();
    let longest = |structure: &Structure| {
        let signs = (0..structure.cells.len() as u32).map(Node);
        let bags =
            signs.flat_map(|sign| features.iter().filter_map(move |&feature| structure.get(sign, feature)));
        let own: Vec<Node> =
            grammar.bag_paths.iter().filter_map(|path| structure.follow(structure.root(0), path)).collect();
        bags.filter(|bag| !own.contains(bag)).map(|bag| structure.members(bag).count()).max()
    };
    let starts = grammar.starts.iter().flat_map(|start| {
        let bags =
            grammar.bag_paths.iter().filter_map(|path| start.structure.follow(start.structure.root(0), path));
        bags.map(|bag| start.structure.members(bag).count())
    });
    grammar
        .structures()
        .filter(|structure| structure.roots > 0)
        .filter_map(longest)
        .chain(starts)
        .max()
        .unwrap_or(0)
}
