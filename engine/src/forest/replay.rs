//! Replays a derivation: unifies it again with nothing left out. The chart drops meanings, origins and the
//! values that flow down a tree, and this restores them.

use std::ops::Range;

use super::{Step, Tree};
use crate::grammar::Start;
use crate::positions::{Definition, Register, Wide};
use crate::rules::{Found, Marks, PreparedGrammar, stutter};
use crate::support::{MAX_WORDS, Stop};
use crate::tokens::TokenLayout;
use crate::unification::{Attempt, Cell, Fail, Goal, Node, Origin, Provenance, Unifier};

/// A marker that applies to a seed for the second time.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stutter {
    pub marker: usize,
    pub selected: usize,
}

/// A finished derivation in a unifier, where its tests on positions and its goals on labels
/// are still to be judged. All lists but `words` and `registers` are parallel to the tree.
pub(crate) struct Replay {
    pub signs: Vec<Node>,
    /// For each word that lexical rules have made, its branch and the sign before each of them, the last first.
    pub stems: Vec<(usize, Vec<Node>)>,
    /// The positions that each branch derives.
    pub covers: Vec<Wide>,
    /// By position. In generation, positions just number the words.
    pub words: Vec<String>,
    /// The positions in each register.
    pub registers: Vec<Wide>,
    /// The positions of each literal.
    pub literals: Vec<Wide>,
    /// The literals whose words [`Replay::reorder`] has separated or swapped, with those words.
    pub disordered: Vec<(Wide, String)>,
    /// The positions in the root's `phon`.
    pub sentence: Wide,
    pub stutters: Vec<Stutter>,
    /// For each of the unifier's clashes, the branch in which it arose and the daughter being taken.
    pub meetings: Vec<(usize, usize)>,
}

impl Replay {
    /// Whether the words of a generated tree can be numbered at all.
    pub fn check_length(grammar: &PreparedGrammar, tree: &Tree) -> Result<(), Stop> {
        let words = |step: &Step| match step {
            Step::Leaf(leaf) => grammar.lexicon().literals(leaf.seed).iter().map(Vec::len).sum(),
            _ => 0,
        };
        let length = tree.0.iter().map(|branch| words(&branch.step)).sum();
        if length > MAX_WORDS { Err(Stop::TooLong(length)) } else { Ok(()) }
    }

    /// Makes the unifier choose as the parser did.
    pub fn prepare(unifier: &mut Unifier, tree: &Tree) {
        unifier.begin();
        unifier
            .choices
            .repeat(&tree.0.iter().flat_map(|branch| branch.choices.iter().copied()).collect::<Vec<_>>());
    }

    pub fn run(
        unifier: &mut Unifier,
        grammar: &PreparedGrammar,
        starts: &[Start],
        tree: &Tree,
    ) -> Attempt<Replay> {
        let mut replay = Replay {
            signs: Vec::new(),
            stems: Vec::new(),
            covers: Vec::new(),
            words: Vec::new(),
            registers: Vec::new(),
            literals: Vec::new(),
            disordered: Vec::new(),
            sentence: Wide::EMPTY,
            stutters: Vec::new(),
            meetings: Vec::new(),
        };
        // Each branch keeps its own waiting goals until it is taken, so they run in the chart's order.
        let (mut waiting, mut on_labels): (Vec<Vec<Goal>>, Vec<Goal>) = Default::default();
        let mut marks: Vec<Marks> = Vec::new();
        // Where no goal walks along a list, the search for cycles can wait for the whole tree.
        let checks_once = grammar.signature.is_open() && unifier.tolerance == 0;
        for (index, branch) in tree.0.iter().enumerate() {
            unifier.source = Provenance { origin: Origin::NONE, owner: index as u32 };
            let mut cover =
                branch.daughters.iter().fold(Wide::EMPTY, |all, &daughter| all | replay.covers[daughter]);
            let mut take = |unifier: &mut Unifier, replay: &mut Replay, place: Node, daughter: usize| {
                unifier.goals.append(&mut waiting[daughter]);
                match checks_once {
                    true => unifier.unify_unchecked(place, replay.signs[daughter])?,
                    false => unifier.unify(place, replay.signs[daughter])?,
                }
                unifier.settle()?;
                replay.meetings.resize(unifier.clashes.len(), (index, daughter));
                Ok(())
            };
            let (sign, own_marks) = match branch.step {
                Step::Leaf(ref leaf) => {
                    let first = unifier.definitions.len();
                    let signs = leaf.seed.thaw(grammar.lexicon(), unifier)?;
                    let sign = signs[0];
                    replay.stems.extend((signs.len() > 1).then(|| (index, signs[1..].to_vec())));
                    for (at, words) in grammar.lexicon().literals(leaf.seed).iter().enumerate() {
                        let start = leaf.starts.get(at).map_or(replay.words.len(), |&start| start.into());
                        cover = cover | replay.place(first + at, start, words);
                    }
                    unifier.settle()?;
                    (sign, Marks::of(leaf.seed, grammar.lexicon()))
                }
                Step::Rule(rule) => {
                    let (order, rule) = (&grammar.tables().orders[rule], &grammar.rules[rule]);
                    let mut roots = unifier.thaw(&rule.structure);
                    let numbers = rule.daughters(&branch.lengths);
                    let branch_of =
                        |number: usize| Some(branch.daughters[numbers.iter().position(|&it| it == number)?]);
                    let mut found = Vec::new();
                    for at in rule.unfold(order, &branch.lengths).into_iter().map(|at| at as usize) {
                        let daughter = branch_of(at).ok_or(Fail)?;
                        take(unifier, &mut replay, roots[at + 1], daughter)?;
                        if at == rule.head {
                            let members = rule.members(unifier, |written| roots[written + 1])?;
                            if !members
                                .iter()
                                .map(|members| members.len() as u32)
                                .eq(branch.lengths.iter().copied())
                            {
                                return Err(Fail);
                            }
                            roots.extend(members.into_iter().flatten());
                        }
                        found.extend(Found::new(
                            unifier,
                            grammar,
                            rule,
                            (roots[0], &roots[1..]),
                            at,
                            &marks[daughter],
                        ));
                    }
                    let (own_marks, stutters) = stutter::mark(rule, &found);
                    replay.stutters.extend(
                        found.iter().filter(|found| stutters.contains(&found.daughter)).filter_map(|found| {
                            Some(Stutter {
                                marker: branch_of(found.daughter)?,
                                selected: branch_of(found.selects?)?,
                            })
                        }),
                    );
                    (roots[0], own_marks)
                }
                Step::Start(start) => {
                    let (mut sign, phrase) =
                        (unifier.thaw(&starts[start].structure)[0], replay.signs[branch.daughters[0]]);
                    if checks_once {
                        unifier.check_acyclic(&replay.signs)?;
                    }
                    // The root of a DELPH-IN grammar only tests a sign, and adds nothing to its MRS.
                    let fits = |trial: &mut Unifier| trial.unify(sign, phrase).and_then(|()| trial.settle());
                    if grammar.signature.is_open() && unifier.tolerance == 0 && unifier.allows(fits)? {
                        sign = phrase;
                    }
                    take(unifier, &mut replay, sign, branch.daughters[0])?;
                    if checks_once && sign != phrase {
                        unifier.check_acyclic(&[sign])?;
                    }
                    unifier.source = Provenance { origin: starts[start].origin, owner: index as u32 };
                    unifier.close_applications()?;
                    let sentence = unifier.finish(sign)?;
                    replay.evaluate(unifier);
                    let Cell::String(words, _) = unifier.cell(sentence) else { return Err(Fail) };
                    replay.sentence = replay.positions(words);
                    (sign, Marks::default())
                }
            };
            on_labels.extend(unifier.goals.extract_if(.., |goal| goal.kind.is_on_labels()));
            waiting.push(std::mem::take(&mut unifier.goals));
            replay.signs.push(sign);
            replay.covers.push(cover);
            marks.push(own_marks);
        }
        unifier.goals = waiting.pop().unwrap_or_default();
        unifier.goals.append(&mut on_labels);
        Ok(replay)
    }

    fn place(&mut self, register: usize, start: usize, words: &[String]) -> Wide {
        let positions = start..start + words.len();
        self.words.resize(self.words.len().max(positions.end), String::new());
        self.words[positions.clone()].clone_from_slice(words);
        self.registers.resize(register, Wide::EMPTY);
        self.registers.push(Wide::of(positions));
        self.literals.push(self.registers[register]);
        self.registers[register]
    }

    /// Tells the tokens of each word which characters of the sentence they cover. `spans` is by position.
    pub fn locate_tokens(
        &self,
        unifier: &mut Unifier,
        layout: &TokenLayout,
        tree: &Tree,
        spans: &[Range<usize>],
    ) {
        for (index, cover) in
            self.covers.iter().enumerate().filter(|&(index, _)| matches!(tree.0[index].step, Step::Leaf(_)))
        {
            let stem = self.stems.iter().find(|(word, _)| *word == index).and_then(|(_, signs)| signs.last());
            let span = spans[cover.start()].start..spans[cover.end() - 1].end;
            layout.locate(unifier, *stem.unwrap_or(&self.signs[index]), &span);
        }
    }

    /// Moves the word at each position to the one given for it. The tests may then fail.
    pub fn reorder(&mut self, order: &[usize]) {
        let moved = |positions: Wide| Wide::of(positions.iter().map(|position| order[position]));
        for &literal in &self.literals {
            if literal.iter().zip(literal.iter().skip(1)).any(|(a, b)| order[a] + 1 != order[b]) {
                self.disordered.push((moved(literal), self.words[literal.start()..literal.end()].join(" ")));
            }
        }
        let sets = self.registers.iter_mut().chain(&mut self.covers).chain(&mut self.literals);
        sets.chain([&mut self.sentence]).for_each(|positions| *positions = moved(*positions));
    }

    /// Works out the registers from the positions of the literals.
    fn evaluate(&mut self, unifier: &Unifier) {
        self.registers.resize(unifier.definitions.len(), Wide::EMPTY);
        for (register, definition) in unifier.definitions.iter().enumerate() {
            if *definition != Definition::Input {
                self.registers[register] = definition.value(&self.registers);
            }
        }
    }

    pub fn positions(&self, register: Register) -> Wide {
        self.registers[register.0 as usize]
    }

    pub fn root(&self) -> Node {
        self.signs[self.signs.len() - 1]
    }

    /// The root's meaning. One that nothing mentions is an unknown value.
    pub fn meaning(&self, unifier: &mut Unifier, grammar: &PreparedGrammar) -> Option<Node> {
        let meaning = unifier.follow(self.root(), grammar.semantics_path.as_ref()?);
        Some(meaning.unwrap_or_else(|| unifier.fresh(crate::types::ValueType::Any)))
    }
}
