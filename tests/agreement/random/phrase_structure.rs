//! Grammars whose rules name their daughters and build the meaning.

use super::{Meanings, Style, Writer};

/// A tame unary rule makes a later category from an earlier one.
const CATEGORIES: [&str; 4] = ["n", "v", "p", "s"];

struct Grammar<'a> {
    writer: &'a mut Writer,
    meanings: Meanings,
    /// For an LCFRS, the number of parts in each category's `phon`.
    fan_out: Option<[usize; 4]>,
    gaps: bool,
    shuffles: bool,
}

pub(super) fn write(writer: &mut Writer, style: Style) {
    let meanings = Meanings::choose(writer);
    let fan_out = (style == Style::Lcfrs).then(|| [1, writer.pick(&[1, 2]), 2, writer.pick(&[1, 1, 2])]);
    let gaps = writer.chance(30);
    writer.declare("type sign [agr: agr, gap: list, sem: any] = n | v | p | s");
    writer.declare("type agr = one | two | three");
    if writer.chance(70) {
        writer.declare("head agr");
    }
    let start = writer.pick(&["s", "s", "s | p", "s | v", "(s | p) [agr: one | two]"]);
    writer.declare(format!("start ({start}) [gap: <>]"));
    let shuffles = style == Style::IdLp || style == Style::Lcfrs && writer.chance(25);
    for order in ["n < v", "v < p | s", "n [agr: one] < n [agr: two] < p", "[agr: two] < s"] {
        if shuffles && writer.chance(45) {
            writer.declare(format!("order {order}"));
        }
    }
    let mut grammar = Grammar { writer, meanings, fan_out, gaps, shuffles };
    for category in [0, 0, 1, 1, 2] {
        grammar.entry(category);
    }
    grammar.rule(3, &[0, 1]);
    grammar.rule(2, &[1, 0]);
    for _ in 0..grammar.writer.rng.usize(2..5) {
        let width = grammar.writer.pick(&[0, 1, 1, 2, 2, 2, 2, 3]);
        let daughters: Vec<usize> = (0..width).map(|_| grammar.writer.rng.usize(0..4)).collect();
        let mother = grammar.writer.rng.usize(0..4);
        grammar.rule(mother, &daughters);
    }
    if gaps || grammar.writer.chance(15) {
        grammar.silent_entry();
    }
}

impl Grammar<'_> {
    fn agreement(&mut self) -> &'static str {
        self.writer.pick(&["_", "_", "_", "one", "one", "two", "one | three"])
    }

    /// Distributes the strings at random over the parts of a `phon`, if this is an LCFRS.
    fn phon(&mut self, category: usize, strings: Vec<String>) -> String {
        let Some(fan_out) = self.fan_out else { return String::new() };
        let mut parts = vec![Vec::new(); fan_out[category]];
        for string in strings {
            parts[self.writer.rng.usize(0..fan_out[category])].push(string);
        }
        let operators: &[&str] = if self.shuffles { &["++", "~"] } else { &["++"] };
        let parts: Vec<String> = parts.into_iter().map(|part| self.writer.join(part, operators)).collect();
        format!(", phon: <{}>", parts.join(", "))
    }

    fn entry(&mut self, category: usize) {
        let (form, agr) = (self.writer.word(), self.agreement());
        let mut strings = vec!["self".to_string()];
        if self.fan_out.is_some() && self.writer.chance(15) {
            strings.push(self.writer.word());
        }
        let (phon, mut sem) = (self.phon(category, strings), self.meanings.build(self.writer, &[]));
        if self.meanings == Meanings::Tested && self.writer.chance(12) {
            sem = "f(A)".into();
        }
        let category = CATEGORIES[category];
        self.writer.declare(format!("word {form}: {category} [agr: A & ({agr}), gap: <>, sem: {sem}{phon}]"));
    }

    fn silent_entry(&mut self) {
        let (phon, sem) = (self.phon(0, vec![]), self.meanings.build(self.writer, &[]));
        let gap = if self.gaps { "<A>" } else { "<>" };
        self.writer.declare(format!("word \"\": n [agr: A, gap: {gap}, sem: {sem}{phon}]"));
    }

    fn rule(&mut self, mother: usize, categories: &[usize]) {
        // A tame rule that could feed itself must add a word. Only an `n` may be silent.
        let spoken = categories.iter().filter(|&&category| category != 0).count();
        let may_loop = mother == 0 || spoken < 2 && categories.iter().any(|&category| category >= mother);
        let needs_word = categories.is_empty() || may_loop && !self.writer.wild_chance(70);
        if self.fan_out.is_some() && needs_word {
            return self.entry(mother);
        }
        let head = self.writer.rng.usize(0..categories.len().max(1));
        let (mut daughters, mut parts, mut strings, mut gaps) = (vec![], vec![], vec![], vec![]);
        for (index, &category) in categories.iter().enumerate() {
            let agr = if index == head || self.writer.chance(25) { "A" } else { self.agreement() };
            let equated = self.meanings == Meanings::Tested && index > 0 && self.writer.chance(15);
            parts.push(format!("S{}", if equated { 0 } else { index }));
            let sem = self.meanings.demand(self.writer, &parts[index]);
            let gap = match self.writer.rng.u32(0..10) {
                _ if !self.gaps => "<>".to_string(),
                0..2 => "<A>".to_string(),
                2..4 => "<>".to_string(),
                _ => {
                    gaps.push(format!("G{index}"));
                    format!("G{index}")
                }
            };
            let phon = self.fan_out.map_or(String::new(), |fan_out| {
                let own: Vec<String> = (0..fan_out[category]).map(|part| format!("P{index}{part}")).collect();
                strings.extend(own.clone());
                format!(", phon: <{}>", own.join(", "))
            });
            let mark = if index == head { "^" } else { "" };
            daughters.push(format!(
                "{mark}D{index} & {} [agr: {agr}, gap: {gap}, sem: {sem}{phon}]",
                CATEGORIES[category]
            ));
        }
        if needs_word || self.fan_out.is_none() && self.writer.chance(15) {
            let word = self.writer.word();
            daughters.insert(self.writer.rng.usize(0..=daughters.len()), word);
        }
        let hands_on = matches!(categories, &[only] if only < mother && !may_loop) && self.writer.chance(40);
        let sem = match () {
            () if hands_on => parts[0].clone(),
            () if self.writer.wild_chance(25) => self.meanings.not_larger(self.writer, &parts),
            () => self.meanings.build(self.writer, &parts),
        };
        let gap = if gaps.is_empty() { "<>".into() } else { gaps.join(" ++ ") };
        let (name, mut phon) = (self.writer.fresh("r"), self.phon(mother, strings));
        let names: Vec<String> = (0..categories.len()).map(|index| format!("D{index}")).collect();
        // A `phon` cannot name a word of the rule.
        if self.shuffles && self.fan_out.is_none() && daughters.len() == names.len() && self.writer.chance(80)
        {
            let operands = names.iter().map(|name| self.writer.pick(&[format!("{{{name}}}"), name.clone()]));
            let operands = operands.collect();
            phon = format!(", phon: {}", self.writer.join(operands, &["~", "~", "~", "++"]));
        }
        let goals = self.writer.order_goals(names, if self.shuffles { 25 } else { 0 });
        let mother = format!("{} [agr: A, gap: {gap}, sem: {sem}{phon}]", CATEGORIES[mother]);
        self.writer.declare_where(format!("rule {name}: {mother} -> {}", daughters.join(", ")), &goals);
    }
}
