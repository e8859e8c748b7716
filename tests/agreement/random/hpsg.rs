//! Grammars with constraints, defaults, principles, lists of daughters, stems and lexical rules.

use fastrand::Rng;

use super::{Discipline, Writer};

/// Half of the grammars have a bag for a meaning, and the others a term.
pub fn write(seed: u64, discipline: Discipline) -> String {
    let writer = Writer { rng: Rng::with_seed(seed), discipline, text: String::new(), words: Vec::new() };
    let mut grammar = Grammar { writer, has_bag: seed % 2 == 1 };
    grammar.types();
    grammar.rules();
    grammar.constraints();
    let rules = grammar.lexical_rules();
    grammar.entries(&rules);
    grammar.writer.text
}

struct Grammar {
    writer: Writer,
    has_bag: bool,
}

impl Grammar {
    fn all(&mut self, declarations: &[&str]) {
        declarations.iter().for_each(|declaration| self.writer.declare(declaration));
    }

    fn some(&mut self, percent: u32, declarations: &[&str]) {
        for declaration in declarations {
            if self.writer.chance(percent) {
                self.writer.declare(declaration);
            }
        }
    }

    fn one(&mut self, declarations: &[&str]) {
        let declaration = self.writer.pick(declarations);
        self.writer.declare(declaration);
    }

    /// The meaning `S` with something more.
    fn larger(&self, functor: &str) -> String {
        if self.has_bag {
            format!("sem: S ++ <{functor}(I)>, index: I")
        } else {
            format!("sem: {functor}(S)")
        }
    }

    fn types(&mut self) {
        self.all(&[
            "type sign [head: pos, subj: <sign>, comps: <sign>, flag: bool, index: any] = lexeme | word | phrase",
            "type pos [agr: agr, mark: bool] = noun | verb",
            "type verb [u: bool, w: bool]",
            "type agr = one | two | three",
            "type lexeme [pred: any] = nominal | verbal",
            "type nominal = n1 | n2 | n3",
            "type verbal = v1 | v2 | v3",
            "type odd = n2 | v2",
            "valence subj, comps",
            "start phrase [head: verb, subj: <>]",
            "template np(X) = phrase [head: noun, subj: <>] & @means(X)",
        ]);
        self.all(match self.has_bag {
            true => &["type sign [sem: list]", "bag sem", "template means(X) = [index: X]"],
            false => &["type sign [sem: any]", "template means(X) = [sem: X]"],
        });
        self.some(60, &["head head"]);
    }

    fn rules(&mut self) {
        self.one(&[
            "rule comps: phrase [comps: <>] -> ^word [comps: C], ...C",
            "rule comps: phrase [comps: <>] -> ...C, word [comps: C]",
            "rule comps: phrase [comps: <>, phon: H ~ {...C}] -> ^H word [comps: C], ...C",
            "rule comps: phrase [comps: <>, phon: ...C ++ H] -> ^H word [comps: C], ...C",
            "rule comps: phrase [comps: <>] -> ...A, ^word [comps: A ++ B], ...B",
        ]);
        self.one(&[
            "rule subj: phrase [subj: <>] -> S, ^phrase [subj: <S>]",
            "rule subj: phrase [subj: <>, flag: -] -> ^phrase [subj: S & <_>], ...S",
            "rule subj: phrase [subj: <>, phon: H ~ ...S] -> ^H phrase [subj: S & <_>], ...S",
        ]);
        self.some(
            25,
            &[
                "rule flat: phrase [subj: <>, comps: <>] -> ...S, ^word [subj: S & <_>, comps: C], ...C",
                "order [head: noun] < [head: verb]",
                "order [head.agr: one] < [head: noun [agr: !one]]",
            ],
        );
        if self.writer.chance(30) {
            let mother = "phrase [head: noun [agr: two], subj: <>, comps: <>";
            let sem = if self.has_bag { "index: A" } else { "sem: h(A, B)" };
            let second = if self.has_bag { "A" } else { "B" };
            self.writer
                .declare(format!("headless rule both: {mother}, {sem}] -> @np(A), \"k\", @np({second})"));
        }
        self.all(&[
            "principle feature: phrase [head: H] -> ^[head: H], ..._",
            "principle valence: phrase [subj: /S, comps: /C] -> ^[subj: S, comps: C], ..._",
        ]);
        self.all(match self.has_bag {
            true => &[
                "principle index: phrase [index: I] -> ^[index: I], ..._",
                "principle bag: phrase [sem: R] -> ...D where collect(D, R)",
                "relation collect(<>, <>)",
                "relation collect(<[sem: R]> ++ Signs, R ++ Rs) where collect(Signs, Rs)",
            ],
            false => &["principle meaning: phrase [sem: /S] -> ^[sem: S], ..._"],
        });
        self.some(40, &["principle flag: [flag: /F] -> ^[flag: F], ..._"]);
        if self.writer.chance(20) {
            self.all(&[
                "principle sisters: phrase -> ^_, ...Others where marked(Others)",
                "relation marked(<>)",
                "relation marked(<[head.mark: +] | [flag: -]> ++ Rest) where marked(Rest)",
            ]);
        }
    }

    fn constraints(&mut self) {
        self.all(&[
            "constraint lexeme => [subj: /<>, comps: /<>]",
            "constraint verbal => [head: verb, subj: <@np(_)>]",
        ]);
        self.one(&["type nominal [head: noun]", "constraint nominal => [head: noun]"]);
        self.all(match self.has_bag {
            true => &[
                "constraint n1 | n2 => [pred: P, index: X, sem: <P(X)>]",
                "constraint v1 => [pred: P, index: E, subj: <@np(X)>, sem: <P(E, X)>]",
                "constraint v2 => [pred: P, index: E, subj: <@np(X)>, comps: <@np(Y)>, sem: <P(E, X, Y)>]",
            ],
            false => &[
                "constraint n1 | n2 => [pred: P, sem: P]",
                "constraint v1 => [pred: P, subj: <@np(X)>, sem: P(X)]",
                "constraint v2 => [pred: P, subj: <@np(X)>, comps: <@np(Y)>, sem: P(X, Y)]",
            ],
        });
        self.some(60, &["constraint verbal => [head.agr: A, subj: <[head.agr: A]>]"]);
        self.some(
            18,
            &[
                "constraint noun [agr: one] => [mark: +]",
                "constraint pos [mark: -] => [agr: !two]",
                "constraint word [head.agr: two | three] => [flag: +]",
                "constraint phrase [flag: +, head: verb] => [head.mark: +]",
                "constraint v2 => [comps: <[head.mark: -]>]",
                "constraint v2 => [comps: <[head.agr: A]>, subj: <[head.agr: A]>] | [flag: +]",
                "constraint word => [flag: +] | [head.agr: one]",
                "constraint phrase [head.agr: one] => [flag: -] | [head.mark: +]",
                "constraint verb => [u: +, w: +] | [u: -]",
                "constraint odd => [flag: F, head.mark: M] where related(F, M)",
                "constraint lexeme => [flag: /-]",
                "constraint nominal => [head.agr: /one, flag: /+]",
                "constraint n2 => [head.agr: /two]",
                "constraint odd => [head.mark: /-]",
                "constraint verbal => [subj: <[head.mark: /+]>]",
                "constraint phrase => [head.mark: /+]",
            ],
        );
        self.all(&[
            "relation related(+, _)",
            "relation related(_, -)",
            "template plain = [head.agr: /three, flag: /-]",
        ]);
    }

    fn spelling(&mut self) -> &'static str {
        self.writer.pick(&[
            "\"~s\"",
            "\"~s\"",
            "\"~n\"",
            "\"~\"",
            "\"~\"",
            "\"e~\"",
            "\"e~n\"",
            "\"~~\"",
            "ending",
            "ending",
            "\"~{vowel}\" -> \"~i\"",
            "\"{onset}~\" -> \"{onset}u~\"",
            "\"{onset}{vowel}~\" -> \"{onset}{raised(vowel)}~\"",
        ])
    }

    /// Returns the names of the rules that a nominal and a verbal stem can have exceptions for.
    fn lexical_rules(&mut self) -> [&'static str; 2] {
        self.all(&[
            "letters vowel = \"a\", \"o\"",
            "letters onset = \"b\", \"d\", \"bd\", \"\"",
            "spelling raised = \"a\" -> \"e\"",
            "spelling ending = \"~a{vowel}\" -> \"~{vowel}\", \"~{vowel}\" -> \"~{vowel}{vowel}\", \"~o\"",
        ]);
        for (name, input) in [("decline", "nominal"), ("conjugate", "verbal")] {
            let mut cells = Vec::new();
            for _ in 0..self.writer.rng.usize(1..4) {
                let values =
                    ["", "[head.agr: one]", "[head.agr: !one]", "[head.agr: two, flag: +]", "[head.mark: -]"];
                cells.push(format!("{} {}", self.spelling(), self.writer.pick(&values)));
            }
            let sides = match self.writer.rng.u32(0..8) {
                0 => format!("{input} [sem: S] => word [{}]", self.larger("f")),
                1 => format!("{input} [head.agr: one] => word [head.agr: agr]"),
                2 => format!("{input} [flag: _] => word [flag: _]"),
                _ => format!("{input} => word"),
            };
            self.writer.declare(format!("inflection {name}: {sides} spelled {}", cells.join(", ")));
        }
        let larger = self.larger("g");
        let dropped = if self.has_bag { "@np(_)" } else { "@np(z)" };
        let rules = [
            "lexical shift: n1 [head: noun [agr: one]] => n3 [head: noun [agr: two]]".to_owned(),
            "lexical turn: word [head.mark: +, flag: -] => [head.mark: -]".to_owned(),
            format!("lexical again: verbal [sem: S] => v3 [{larger}]"),
            format!("lexical name: v1 [head: verb, subj: <{dropped}>] => n3 [head: noun, subj: <>]"),
            format!("lexical passive: v2 [subj: <{dropped}>, comps: <O>] => v3 [subj: <O>, comps: <>]"),
            format!("lexical drop: word [comps: <{dropped}>] => word [comps: <>]"),
            format!("lexical clitic: word [head: noun, sem: S] => [{larger}]"),
        ];
        for rule in rules {
            if self.writer.chance(22) {
                // These two feed themselves, so they must lengthen the form.
                let must_grow =
                    (rule.contains("again") || rule.contains("clitic")) && !self.writer.wild_chance(50);
                let spelling =
                    if must_grow { self.writer.pick(&["\"re~\"", "\"~li\""]) } else { self.spelling() };
                self.writer.declare(format!("{rule} spelled {spelling}"));
            }
        }
        for rule in ["lexical idle: word [flag: +] => [flag: _]", "lexical echo: n3 => n3 spelled \"~m\""] {
            if self.writer.wild_chance(25) {
                self.writer.declare(rule);
            }
        }
        ["decline", "conjugate"]
    }

    fn entries(&mut self, rules: &[&str; 2]) {
        for class in ["n1", "n2", "v1", "v2", self.writer.pick(&["n1", "nominal", "v1"])] {
            let form = self.writer.pick(&["a", "o", "ba", "do", "bda", "d", "dao"]);
            let (is_noun, more) = (
                class.starts_with('n'),
                ["", "", "[head.agr: one]", "[head.mark: +]", "@plain", "[flag: +]"],
            );
            let class = if class.len() > 2 { "(n1 | n2)" } else { class };
            let pred = self.writer.pick(if is_noun { &["x", "y"] } else { &["f", "h"] });
            let rule = rules[usize::from(!is_noun)];
            let exceptions = match self.writer.rng.u32(0..12) {
                0 => format!(" except {rule} \"t\""),
                1 => format!(" except {rule} [head.agr: one] \"t\""),
                2 => format!(
                    " except {rule} [head.agr: two] \"t\", {rule} [head.agr: three] \"p\", {rule} \"{form}\""
                ),
                _ => String::new(),
            };
            let more = self.writer.pick(&more);
            if !exceptions.is_empty() {
                // An exception that replaces no cell does no harm.
                self.writer.text += "% allow inconsistent\n";
            }
            self.writer.declare(format!("stem \"{form}\": {class} [pred: {pred}] {more}{exceptions}"));
        }
        // Two plain words, so that a grammar has a sentence however its stems turn out.
        let [noun, verb] = match self.has_bag {
            true => ["index: X, sem: <z(X)>", "index: E, sem: <f(E, X)>"],
            false => ["sem: z", "sem: f(X)"],
        };
        self.writer.declare(format!("word \"as\": word [head: noun, subj: <>, comps: <>, {noun}]"));
        self.writer.declare(format!("word \"v\": word [head: verb, subj: <@np(X)>, comps: <>, {verb}]"));
    }
}
