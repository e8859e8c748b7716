//! Seeded random grammars, as text. They are small, and their pieces fit each other, so that they have sentences.

pub mod hpsg;
mod phrase_structure;
mod selection;
mod variation;

use fastrand::Rng;

pub use variation::vary;

/// How a grammar puts words in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// Rules that concatenate, with agreement, gaps and words of their own, and build the meaning.
    PhraseStructure,
    /// Rules that rearrange the parts of a `phon` list.
    Lcfrs,
    /// As `PhraseStructure`, but some rules shuffle their daughters, under `order` and their own goals.
    IdLp,
    /// Heads take their arguments from the left or the right.
    Categorial,
    /// As `Categorial`, by wrapping operations on three-part strings.
    Wrapping,
    /// Each entry spells out its `phon`.
    Domains,
    /// Rules shuffle and compact, under `order` and `count`.
    Fields,
    /// Rules shuffle freely, and entries state precedence and contiguity.
    Precedence,
}

impl Style {
    pub const ALL: [Style; 8] = [
        Style::PhraseStructure,
        Style::Lcfrs,
        Style::IdLp,
        Style::Categorial,
        Style::Wrapping,
        Style::Domains,
        Style::Fields,
        Style::Precedence,
    ];
}

/// Whether a grammar tries to meet the termination condition.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Discipline {
    Tame,
    /// Entries and rules often add no word or no meaning, so loops are common.
    Wild,
}

pub struct RandomGrammar {
    pub style: Style,
    /// One declaration a line.
    pub text: String,
    /// The words of its literals, each as often as it is written.
    pub words: Vec<String>,
}

impl RandomGrammar {
    /// The styles take turns as the seed goes up.
    pub fn new(seed: u64, discipline: Discipline) -> RandomGrammar {
        let style = Style::ALL[(seed % Style::ALL.len() as u64) as usize];
        let mut writer =
            Writer { rng: Rng::with_seed(seed), discipline, text: String::new(), words: Vec::new() };
        match style {
            Style::PhraseStructure | Style::Lcfrs | Style::IdLp => {
                phrase_structure::write(&mut writer, style)
            }
            _ => selection::write(&mut writer, style),
        }
        RandomGrammar { style, text: writer.text, words: writer.words }
    }

    /// Random words of the grammar, now and then with one of them twice.
    pub fn bag(&self, rng: &mut Rng, size: usize) -> Vec<String> {
        let mut bag = self.words.clone();
        bag.extend(rng.choice(&self.words).cloned());
        rng.shuffle(&mut bag);
        bag.truncate(size);
        bag
    }
}

struct Writer {
    rng: Rng,
    discipline: Discipline,
    text: String,
    words: Vec<String>,
}

impl Writer {
    fn declare(&mut self, declaration: impl AsRef<str>) {
        self.text += declaration.as_ref();
        self.text += ".\n";
    }

    fn declare_where(&mut self, declaration: String, goals: &[String]) {
        match goals {
            [] => self.declare(declaration),
            _ => self.declare(format!("{declaration} where {}", goals.join(", "))),
        }
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(0..100) < percent
    }

    /// As `chance`, but always false for a tame grammar.
    fn wild_chance(&mut self, percent: u32) -> bool {
        self.discipline == Discipline::Wild && self.chance(percent)
    }

    fn pick<T: Clone>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(0..options.len())].clone()
    }

    /// A name that no earlier declaration has used.
    fn fresh(&self, stem: &str) -> String {
        format!("{stem}{}", self.text.lines().count())
    }

    /// A quoted word. There are few, so that homonyms are common.
    fn word(&mut self) -> String {
        let length = if self.chance(6) { 2 } else { 1 };
        let words: Vec<String> = (0..length).map(|_| self.rng.char('a'..='j').to_string()).collect();
        self.words.extend(words.clone());
        format!("\"{}\"", words.join(" "))
    }

    /// Joins the operands in a random order, with random operators and brackets.
    fn join(&mut self, mut operands: Vec<String>, operators: &[&str]) -> String {
        self.rng.shuffle(&mut operands);
        while operands.len() > 1 {
            let at = self.rng.usize(1..operands.len());
            let joined = format!("{} {} {}", operands[at - 1], self.pick(operators), operands[at]);
            operands.remove(at);
            operands[at - 1] = if operands.len() > 1 { format!("({joined})") } else { joined };
        }
        operands.pop().unwrap_or_else(|| "\"\"".into())
    }

    /// Up to two goals on the order of these strings.
    fn order_goals(&mut self, mut strings: Vec<String>, percent: u32) -> Vec<String> {
        let mut goals = Vec::new();
        while strings.len() > 1 && goals.len() < 2 && self.chance(percent) {
            self.rng.shuffle(&mut strings);
            let (a, b) = (&strings[0], &strings[1]);
            goals.push(match self.rng.u32(0..12) {
                0 | 1 => format!("contiguous({a}, {b})"),
                2 => format!("contiguous({a})"),
                3 => strings.join(" < "),
                4 => format!("{a} < {b} \\ {}", strings[2 % strings.len()]),
                5 => format!("count({a}, [agr: one], {})", self.rng.u32(0..2)),
                _ => format!("{a} < {b}"),
            });
        }
        goals
    }
}

/// What meanings look like in one grammar.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Meanings {
    Terms,
    /// Terms, which some entries and rules look into or equate.
    Tested,
    Lists,
    Structures,
}

impl Meanings {
    fn choose(writer: &mut Writer) -> Meanings {
        use Meanings::*;
        let meanings = writer.pick(&[Terms, Terms, Tested, Tested, Lists, Structures]);
        if meanings == Structures {
            writer.declare("type content [name: any, arg0: any, arg1: any, arg2: any]");
        }
        meanings
    }

    /// A meaning that is larger than its parts. Functors recur, so that there are synonyms.
    fn build(self, writer: &mut Writer, parts: &[String]) -> String {
        let functor = writer.pick(if parts.is_empty() { &["x", "y", "z"] } else { &["f", "g", "h"] });
        match self {
            Meanings::Lists => writer.join([parts, &[format!("<{functor}>")]].concat(), &["++"]),
            Meanings::Structures => {
                let arguments = parts.iter().enumerate().map(|(index, part)| format!(", arg{index}: {part}"));
                format!("[name: {functor}{}]", String::from_iter(arguments))
            }
            _ if parts.is_empty() => functor.into(),
            _ => format!("{functor}({})", parts.join(", ")),
        }
    }

    /// The meaning that is required of a daughter or an argument: `variable`, now and then with a test on it.
    fn demand(self, writer: &mut Writer, variable: &str) -> String {
        if self != Meanings::Tested || !writer.chance(25) {
            return variable.into();
        }
        format!("{variable} & {}", writer.pick(&["x", "(x | y)", "f(_)", "g(_, _)", "(y | f(_) | h(_))"]))
    }

    /// A meaning that is likely to break the termination condition.
    fn not_larger(self, writer: &mut Writer, parts: &[String]) -> String {
        match parts {
            [] => "_".into(),
            [_, rest @ ..] if writer.chance(30) => self.build(writer, rest),
            _ => writer.pick(parts),
        }
    }
}
