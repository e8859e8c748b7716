//! The `+POSITION` of a chart mapping rule, such as `"I1<I2, O1@I1, O1@I2"`.

use super::Lattice;

/// The first and the last vertex of an item.
pub(super) type Vertices = (usize, usize);

/// How many contexts, inputs and outputs a rule has. Its arguments are numbered in that order.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arity(pub [usize; 3]);

impl Arity {
    /// How many arguments are matched with items.
    pub fn matched(self) -> usize {
        self.0[0] + self.0[1]
    }

    /// The number of an argument such as `I2`.
    pub fn argument(self, name: &str) -> Option<usize> {
        let kind = "CIO".find(name.chars().next()?.to_ascii_uppercase())?;
        let index = name[1..].parse::<usize>().ok()?.checked_sub(1).filter(|&index| index < self.0[kind])?;
        Some(self.0[..kind].iter().sum::<usize>() + index)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Operand {
    Argument(usize),
    /// `^`
    Start,
    /// `$`
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Placing {
    /// `<`
    Adjoins,
    /// `<<`
    Precedes,
    /// `@`
    Coincides,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Placement(Vec<(Operand, Placing, Operand)>);

impl Placement {
    /// `None` if the text is malformed, or names an argument that the rule lacks.
    pub fn parse(text: &str, arity: Arity) -> Option<Placement> {
        let is_operator = |letter: char| "<>@".contains(letter);
        let operand = |name: &str| match name.trim() {
            "^" => Some(Operand::Start),
            "$" => Some(Operand::End),
            name => arity.argument(name).map(Operand::Argument),
        };
        let mut positions = Vec::new();
        for chain in text.split(',').filter(|chain| !chain.trim().is_empty()) {
            let operands: Vec<Operand> =
                chain.split(is_operator).filter(|it| !it.is_empty()).map(operand).collect::<Option<_>>()?;
            let operators: Vec<&str> =
                chain.split(|it| !is_operator(it)).filter(|it| !it.is_empty()).collect();
            if operands.len() != operators.len() + 1 {
                return None;
            }
            for (pair, operator) in operands.windows(2).zip(operators) {
                positions.push(match operator {
                    "<" => (pair[0], Placing::Adjoins, pair[1]),
                    ">" => (pair[1], Placing::Adjoins, pair[0]),
                    "<<" => (pair[0], Placing::Precedes, pair[1]),
                    ">>" => (pair[1], Placing::Precedes, pair[0]),
                    "@" => (pair[0], Placing::Coincides, pair[1]),
                    _ => return None,
                });
            }
        }
        Some(Placement(positions))
    }

    /// Whether the first arguments can be at these places.
    pub fn allow(&self, places: &[Vertices], last_vertex: usize) -> bool {
        let place = |operand| match operand {
            Operand::Argument(index) => places.get(index).copied(),
            Operand::Start => Some((0, 0)),
            Operand::End => Some((last_vertex, last_vertex)),
        };
        self.0.iter().all(|&(a, relation, b)| {
            place(a).zip(place(b)).is_none_or(|(a, b)| match relation {
                Placing::Adjoins => a.1 == b.0,
                Placing::Precedes => a.1 <= b.0,
                Placing::Coincides => a == b,
            })
        })
    }

    /// Adds the places of the outputs to those of the matched arguments. An output reaches over all that it
    /// coincides with, or else over all inputs. Where outputs must adjoin and do not, a new vertex divides them.
    pub fn place_outputs<T>(&self, places: &mut Vec<Vertices>, arity: Arity, lattice: &mut Lattice<T>) {
        let hull = |all: &mut dyn Iterator<Item = Vertices>| all.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let matched = places.clone();
        for output in (arity.matched()..).take(arity.0[2]).map(Operand::Argument) {
            let mut partners = self.0.iter().filter_map(|&position| match position {
                (own, Placing::Coincides, Operand::Argument(other))
                | (Operand::Argument(other), Placing::Coincides, own)
                    if own == output && other < matched.len() =>
                {
                    Some(matched[other])
                }
                _ => None,
            });
            let inputs = || {
                hull(&mut matched[arity.0[0]..].iter().copied())
                    .or_else(|| hull(&mut matched.iter().copied()))
            };
            places.push(hull(&mut partners).or_else(inputs).unwrap_or((0, lattice.last_vertex)));
        }
        for position in &self.0 {
            if let (Operand::Argument(left), Placing::Adjoins, Operand::Argument(right)) = *position
                && left.min(right) >= matched.len()
                && places[left].1 != places[right].0
                && places[left].0 < places[right].1
            {
                let vertex = places[left].0 + 1;
                lattice.insert_vertex(vertex);
                let moved = |old: usize| old + usize::from(old >= vertex);
                places.iter_mut().for_each(|place| *place = (moved(place.0), moved(place.1)));
                (places[left].1, places[right].0) = (vertex, vertex);
            }
        }
    }
}
