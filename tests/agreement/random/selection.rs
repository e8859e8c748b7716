//! Grammars whose entries select their arguments, under a few general rules.

use super::{Meanings, Style, Writer};

const TYPES: &str = "\
type sign [cat: cat, agr: agr, side: side, field: field, part: string, subcat: <sign>, mod: <sign>, sem: any].
type cat = n | verbal | adv.
type verbal = v | inf.
type clausal = v | c.
type cat = clausal.
type agr = one | two | three.
type side = left | right | around.
type field = first | middle | last.
valence subcat, mod.
template saturated = [subcat: <>, mod: <>].
relation select(X, <X> ++ Rest, Rest).
relation select(X, <Y> ++ Ys, <Y> ++ Rest) where select(X, Ys, Rest).
";

const WRAPPING: &str = "\
relation wrap(left, <L, H, R>, <A, B, C>, <A ++ B ++ C ++ L, H, R>).
relation wrap(right, <L, H, R>, <A, B, C>, <L, H, R ++ A ++ B ++ C>).
relation wrap(around, <L, H, R>, <A, B, C>, <L ++ A, H, B ++ C ++ R>).
";

const SIDES: &str = "\
relation place(left, Head, Other, Other ++ Head).
relation place(right | around, Head, Other, Head ++ Other).
";

/// An entry, before the style has given it a word order.
#[derive(Default)]
struct Entry {
    marker: bool,
    silent: bool,
    cat: &'static str,
    /// The features of each member of `subcat`, which are called `A0`, `A1` and so on.
    arguments: Vec<String>,
    /// The raised arguments that follow them on `subcat`. Another entry places their words.
    raised: &'static str,
    modifies: Option<String>,
    sem: String,
}

struct Grammar<'a> {
    writer: &'a mut Writer,
    style: Style,
    meanings: Meanings,
}

pub(super) fn write(writer: &mut Writer, style: Style) {
    let meanings = Meanings::choose(writer);
    writer.text += TYPES;
    let mut grammar = Grammar { writer, style, meanings };
    let adjuncts = style != Style::Domains && grammar.writer.chance(50);
    grammar.principles(adjuncts);
    grammar.rules(adjuncts);
    grammar.functor("n", &[]);
    grammar.functor("n", &[]);
    grammar.functor("v", &["n"]);
    for _ in 0..grammar.writer.rng.usize(2..5) {
        match grammar.writer.rng.u32(0..10) {
            0 | 1 => grammar.functor("v", &["n", "n"]),
            2 => grammar.functor("n", &["n"]),
            3 => grammar.functor("v", &["clausal", "n"]),
            4 => grammar.functor("c", &["v"]),
            5 | 6 => grammar.marker(),
            _ => grammar.infinitival(),
        }
    }
    for _ in 0..usize::from(adjuncts) * grammar.writer.rng.usize(1..3) {
        grammar.adjunct();
    }
}

impl Grammar<'_> {
    fn principles(&mut self, adjuncts: bool) {
        let heads = ["cat", "cat, agr", "cat, agr, sem", "cat, sem"];
        let head = self.writer.pick(if adjuncts { &heads[..2] } else { &heads });
        self.writer.declare(format!("head {head}"));
        let mut goals = Vec::new();
        if self.style == Style::Fields && self.writer.chance(50) {
            let counted =
                self.writer.pick(&["[field: first], 1", "[field: last], 0", "[field: middle, cat: n], 1"]);
            goals.push(format!("count(Root, {counted})"));
        }
        self.writer.declare_where("start Root @saturated [cat: clausal]".into(), &goals);
        let orders = [
            "[field: first] < [field: middle] < [field: last]",
            "[field: first] < [field: middle | last]",
            "[cat: n] < [cat: verbal]",
            "[cat: v] < [cat: inf]",
            "[cat: n, agr: one] < [cat: n, agr: two | three]",
            "([cat: c] | [field: first]) < [cat: n, field: middle | last]",
        ];
        if matches!(self.style, Style::Domains | Style::Fields) {
            for order in orders {
                if self.writer.chance(40) {
                    self.writer.declare(format!("order {order}"));
                }
            }
        }
    }

    /// The mother's `phon` from `Head` and `Other`, and the goals that this needs.
    fn phon(&mut self) -> (&'static str, Vec<String>) {
        match self.style {
            Style::Categorial => ("P", vec!["place(Other.side, Head.phon, Other.phon, P)".into()]),
            Style::Wrapping => ("P", vec!["wrap(Other.side, Head.phon, Other.phon, P)".into()]),
            Style::Domains => ("Head.phon", vec![]),
            Style::Fields => {
                let phon = self.writer.pick(&[
                    "Head.phon ~ {Other}",
                    "Head ~ {Other}",
                    "Head ~ Other",
                    "{Head} ~ {Other}",
                ]);
                let counts = self.writer.chance(15).then(|| "count(Head, [field: first, cat: n], 0)".into());
                (phon, Vec::from_iter(counts))
            }
            _ => ("Head ~ Other", vec![]),
        }
    }

    fn rules(&mut self, adjuncts: bool) {
        match self.style {
            Style::Categorial => self.writer.text += SIDES,
            Style::Wrapping => self.writer.text += WRAPPING,
            _ => {}
        }
        self.writer
            .declare("template over(Head) = [cat: Head.cat, agr: Head.agr, part: Head.part, mod: Head.mod]");
        let (phon, mut goals) = self.phon();
        let taken = match self.writer.rng.u32(0..10) {
            0 => {
                goals.push("select(Other, Head.subcat, Rest)".into());
                "_"
            }
            1 => "Rest ++ <Other>",
            _ => "<Other> ++ Rest",
        };
        let mother = format!("@over(Head) [subcat: Rest, sem: Head.sem, phon: {phon}]");
        self.writer
            .declare_where(format!("rule complement: {mother} -> ^Head [subcat: {taken}], Other"), &goals);
        if adjuncts {
            let (phon, goals) = self.phon();
            let mother = format!("@over(Head) [subcat: Head.subcat, sem: Other.sem, phon: {phon}]");
            let rule = format!("rule adjunct: {mother} -> ^Head, Other [subcat: <>, mod: <Head>]");
            self.writer.declare_where(rule, &goals);
        }
        if self.style == Style::Fields && self.writer.chance(30) {
            let phon = self.writer.join(vec!["Head".into(), "{A}".into(), "{B}".into()], &["~", "~", "++"]);
            let mother = format!("@over(Head) [subcat: <>, sem: Head.sem, phon: {phon}]");
            self.writer.declare(format!("rule flat: {mother} -> A, ^Head [subcat: <A, B>], B"));
        }
        self.unary_rules();
    }

    fn unary_rules(&mut self) {
        let someone = self.meanings.build(self.writer, &[]);
        let larger = self.meanings.build(self.writer, &["Head.sem".into()]);
        let dropped = format!("[cat: n, agr: two, sem: {someone}, phon: \"\"]");
        let tame = [
            format!("drop: @over(Head) [subcat: Rest, sem: Head.sem] -> Head [subcat: <{dropped}> ++ Rest]"),
            format!("embed: @saturated [cat: c, agr: Head.agr, sem: {larger}] -> Head @saturated [cat: v]"),
            "finite: [cat: v, subcat: Head.subcat, mod: <>, sem: Head.sem] -> Head [cat: inf, agr: one]"
                .into(),
        ];
        let wild = [
            "again: @over(Head) [subcat: Head.subcat, sem: Head.sem] -> Head [agr: two]".into(),
            "swap: @over(Head) [subcat: <B, A>, sem: Head.sem] -> Head [subcat: <A, B>]".into(),
            format!("nominal: @saturated [cat: n, sem: {larger}] -> Head @saturated [cat: clausal]"),
            format!("add: @over(Head) [subcat: <{dropped}> ++ Head.subcat, sem: Head.sem] -> Head [cat: v]"),
            "forget: [cat: c, mod: <>, sem: Head.sem] -> Head @saturated [cat: v]".into(),
        ];
        for rule in tame {
            if self.writer.chance(15) {
                self.writer.declare(format!("rule {rule}"));
            }
        }
        for rule in wild {
            if self.writer.wild_chance(7) {
                self.writer.declare(format!("rule {rule}"));
            }
        }
    }

    fn meaning(&mut self, parts: &[String]) -> String {
        if !parts.is_empty() && self.writer.wild_chance(15) {
            return self.meanings.not_larger(self.writer, parts);
        }
        self.meanings.build(self.writer, parts)
    }

    /// A saturated argument.
    fn argument(&mut self, cat: &str, variable: &str) -> String {
        let agr = self.writer.pick(&["_", "_", "_", "_", "Agr", "one", "two | three"]);
        let sem = self.meanings.demand(self.writer, variable);
        format!("cat: {cat}, agr: {agr}, subcat: <>, mod: <>, sem: {sem}")
    }

    fn functor(&mut self, cat: &'static str, selected: &[&str]) {
        let equated = self.meanings == Meanings::Tested && self.writer.chance(15);
        let parts: Vec<String> =
            (0..selected.len()).map(|at| format!("S{}", if equated { 0 } else { at })).collect();
        let arguments = selected.iter().zip(&parts).map(|(cat, part)| self.argument(cat, part)).collect();
        let harmless = cat == "c" || cat == "n" && selected.is_empty();
        let silent = harmless && self.writer.chance(12) || self.writer.wild_chance(10);
        let sem = self.meaning(&parts);
        self.entry(Entry { cat, arguments, silent, sem, ..Entry::default() });
    }

    fn marker(&mut self) {
        let (cat, selected) = self.writer.pick(&[("v", "v"), ("c", "v"), ("n", "n"), ("v", "clausal")]);
        let arguments = vec![self.argument(selected, "S")];
        let sem = if self.writer.chance(70) { "S".into() } else { self.meaning(&["S".into()]) };
        let silent = self.writer.chance(25);
        self.entry(Entry { marker: true, silent, cat, arguments, sem, ..Entry::default() });
    }

    /// An infinitive, and a control or raising verb that selects it.
    fn infinitival(&mut self) {
        let selected = self.writer.pick::<&[&str]>(&[&["n"], &["n"], &["n", "n"]]);
        self.functor("inf", selected);
        let complement = |subcat: &str| format!("cat: inf, subcat: {subcat}, mod: <>, sem: E");
        let (arguments, raised, parts) = match self.writer.rng.u32(0..4) {
            0 => (vec![complement("<[sem: S]>"), self.argument("n", "S")], "", vec!["S", "E"]),
            1 => (vec![self.argument("n", "S"), complement("<[sem: S]>")], "", vec!["E"]),
            2 => (vec![complement("<Subject>")], "<Subject>", vec!["E"]),
            _ => (vec![complement("Raised")], "Raised", vec!["E"]),
        };
        let sem = self.meaning(&Vec::from_iter(parts.into_iter().map(String::from)));
        let (cat, silent) = (self.writer.pick(&["v", "v", "v", "inf"]), self.writer.wild_chance(10));
        self.entry(Entry { cat, silent, arguments, raised, sem, ..Entry::default() });
    }

    fn adjunct(&mut self) {
        let (cat, subcat) = self.writer.pick(&[("n", "<>"), ("v", "<>"), ("v", "<_>"), ("verbal", "_")]);
        let modifies = Some(format!("cat: {cat}, subcat: {subcat}, sem: S"));
        let marker = self.writer.chance(35);
        let silent = marker && self.writer.chance(20) || self.writer.wild_chance(10);
        let arguments = Vec::from_iter((!marker && self.writer.chance(25)).then(|| self.argument("n", "T")));
        let parts = ["S".to_string(), "T".to_string()];
        let sem = if marker { "S".into() } else { self.meaning(&parts[..=arguments.len()]) };
        self.entry(Entry { marker, silent, cat: "adv", arguments, modifies, sem, ..Entry::default() });
    }

    /// Where a sign stands, for the styles that say so by a feature.
    fn placement(&mut self) -> String {
        match self.style {
            Style::Categorial => {
                format!(", side: {}", self.writer.pick(&["left", "right", "left", "right", "_"]))
            }
            Style::Wrapping => format!(", side: {}", self.writer.pick(&["left", "right", "around"])),
            Style::Domains | Style::Fields => {
                let fields =
                    ["_", "_", "first", "middle", "last", "first | middle", "middle | last", "Field"];
                format!(", field: {}", self.writer.pick(&fields))
            }
            _ => String::new(),
        }
    }

    fn entry(&mut self, entry: Entry) {
        let Entry { marker, silent, cat, arguments, raised, modifies, sem } = entry;
        let keyword = if marker { format!("marker {}", self.writer.fresh("m")) } else { "word".into() };
        let form = if silent { "\"\"".into() } else { self.writer.word() };
        let names: Vec<String> = (0..arguments.len()).map(|index| format!("A{index}")).collect();
        let members =
            names.iter().zip(&arguments).map(|(name, it)| format!("{name} [{it}{}]", self.placement()));
        let mut subcat = format!("<{}>", Vec::from_iter(members).join(", "));
        if !raised.is_empty() {
            subcat += &format!(" ++ {raised}");
        }
        let modified = modifies.map_or(String::new(), |features| format!("Modified [{features}]"));
        let agr = self.writer.pick(&["_", "_", "Agr", "Agr", "one", "two", "one | two"]);
        let by_side = matches!(self.style, Style::Categorial | Style::Wrapping);
        let placed = if by_side && modified.is_empty() || self.writer.chance(30) {
            String::new()
        } else {
            self.placement()
        };
        let mut desc =
            format!("[cat: {cat}, agr: {agr}, subcat: {subcat}, mod: <{modified}>, sem: {sem}{placed}]");
        if self.writer.chance(8) {
            desc += " & ([agr: one | two] | [agr: two | three])";
        }
        let mut strings = [names.clone(), vec!["self".into()]].concat();
        match self.style {
            Style::Wrapping => desc += " [phon: <\"\", self, \"\">]",
            Style::Domains => desc += &format!(" [phon: {}]", self.domain(&names, silent)),
            _ => {}
        }
        strings.extend((!modified.is_empty()).then(|| "Modified".into()));
        strings.extend((!raised.is_empty()).then(|| raised.into()));
        // `part` is one string inside the phrase. A word that selects the phrase may order that string separately.
        let percent = match self.style {
            Style::Precedence => 70,
            Style::Domains | Style::Fields => 15,
            _ => 0,
        };
        if percent > 0 {
            let inner = Vec::from_iter(
                names.iter().flat_map(|name| [format!("{name}.part"), format!("{name} \\ {name}.part")]),
            );
            let part =
                self.writer.pick(&[&names[..], &inner, &["self".into(), "\"\"".into(), "_".into()]].concat());
            desc += &format!(" [part: {part}]");
            strings.extend(inner.into_iter().filter(|_| self.writer.chance(30)));
        }
        let goals = self.writer.order_goals(strings, percent);
        self.writer.declare_where(format!("{keyword} {form}: {desc}"), &goals);
    }

    fn domain(&mut self, arguments: &[String], silent: bool) -> String {
        let mut operands = vec!["self".to_string()];
        for name in arguments {
            if !self.writer.wild_chance(3) {
                operands.push(self.writer.pick(&[
                    format!("{{{name}}}"),
                    format!("{name}.phon"),
                    name.clone(),
                ]));
            }
        }
        if !silent && self.writer.chance(12) {
            operands.push(format!("{{[cat: adv, field: last, phon: {}]}}", self.writer.word()));
        }
        if let [_] = operands[..] {
            return "self".into();
        }
        self.writer.join(operands, &["~", "~", "++"])
    }
}
