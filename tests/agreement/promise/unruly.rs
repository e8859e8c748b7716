//! Random grammars that aim at the corners of the proof: odd rules on lists, markers in odd places, raising,
//! and meanings that travel through other features.

use fastrand::Rng;

const COMMON: &str = "\
type sign [cat: cat, flag: bool, subcat: <sign>, mod: <sign>, store: list, index: any, sem: any].
type cat = a | b | c.
valence subcat, mod.
start [subcat: <>].
template p(Cat, Sem) = [cat: Cat, subcat: <>, mod: <>, sem: Sem].
template w(Cat, Subcat, Sem) = [cat: Cat, subcat: Subcat, mod: <>, store: <>, sem: Sem].
template over(H) = [cat: H.cat, mod: H.mod, store: H.store, index: H.index].
relation select(X, <X> ++ Rest, Rest).
relation select(X, <Y> ++ Ys, <Y> ++ Rest) where select(X, Ys, Rest).
word \"x\": @w(a, <>, x).
";

/// In these, each `#` becomes a category, `±` a flag, and `$S` a meaning that is made of `S`.
const APPLICATIONS: &[&str] = &[
    "@over(H) [subcat: R, sem: H.sem] -> ^H [subcat: <A> ++ R], A",
    "@over(H) [subcat: R, flag: H.flag, sem: H.sem] -> A, ^H [subcat: <A> ++ R]",
    "@over(H) [subcat: R, sem: H.sem] -> ^H [subcat: R ++ <A>], A",
    "@over(H) [subcat: R, sem: H.sem] -> ^H, A where select(A, H.subcat, R)",
    "@over(H) [subcat: R, sem: H.sem] -> H [subcat: <A> ++ R], ^A",
    "@over(H) [subcat: R, sem: H.sem] -> ^H [subcat: <[cat: C, sem: X]> ++ R], @p(C, X)",
];

const RULES: &[&str] = &[
    "@over(H) [subcat: H.subcat, sem: M.sem] -> ^H, M [subcat: <>, mod: <H>]",
    "@over(M) [subcat: <>, sem: H.sem] -> H, ^M [subcat: <>, mod: <H>]",
    "@over(H) [subcat: <S> ++ R, sem: H.sem] -> ^H [subcat: <S, A> ++ R], A",
    "@over(H) [subcat: R, sem: H.sem] -> H [subcat: <[cat: #]> ++ R]",
    "@over(H) [subcat: <@p(#, y)> ++ H.subcat, flag: +, sem: $S] -> H [flag: ±, sem: S]",
    "@over(H) [subcat: <B, A>, flag: ±, sem: H.sem] -> H [subcat: <A, B>, flag: ±]",
    "@w(#, H.subcat, $S) [flag: ±] -> H [cat: #, flag: ±, sem: S]",
    "@w(#, <>, S) [flag: ±] -> @p(#, $S) [flag: ±]",
    "@w(#, <>, $S) -> \"r\", ^@p(#, S)",
    "@w(#, <>, $S) -> ^@p(#, S), @p(#, _)",
    "@w(C, L, g(S, T)) -> ^[cat: C & #, subcat: L, sem: S], [cat: C, subcat: L, sem: T]",
    "[cat: #, mod: <>, sem: $S] -> @p(#, S)",
    "[cat: H.cat, mod: <>, subcat: R, store: <A> ++ H.store, sem: H.sem] -> H [subcat: <A> ++ R]",
    "[cat: H.cat, mod: <>, subcat: <A> ++ H.subcat, store: R, sem: H.sem] -> H [store: <A> ++ R]",
    "[cat: H.cat, mod: <>, subcat: <>, store: R, sem: H.sem] -> A, ^H [subcat: <>, store: <A> ++ R]",
    "[cat: #, mod: <>, subcat: <>, store: A.store ++ B.store, sem: g(S, T)] -> ^A @p(#, S), B @p(#, T)",
    "[cat: H.cat, mod: <>, subcat: H.subcat, store: R, sem: H.sem] -> H [store: <_> ++ R]",
    "@w(#, <>, S) -> @p(#, X), ^@p(#, S) [index: X]",
    "@w(#, <>, S) -> ^@p(#, X) [index: S], @p(#, _)",
    "@w(#, <>, S) [index: f(I)] -> ^@p(#, S) [index: I]",
];

const ENTRIES: &[&str] = &[
    "@w(#, <>, y) [flag: ±]",
    "@w(#, <>, y) [flag: ±]",
    "@w(#, <>, $S) [index: S]",
    "[cat: #, subcat: <>, mod: <>, store: <@p(#, S)>, sem: $S]",
    "@w(#, <@p(#, S)>, f(S))",
    "@w(#, <@p(#, S) [flag: ±]>, $S) [flag: ±]",
    "@w(#, <@p(#, $S)>, S)",
    "@w(#, <@p(#, S), @p(#, T)>, g(S, T))",
    "@w(#, <@p(#, S), @p(#, _)>, $S)",
    "@w(#, <@p(#, S), @p(#, S)>, $S)",
    "@w(#, <[cat: #, subcat: L, sem: S]> ++ L, $S)",
    "@w(#, <[cat: #, subcat: L, sem: S], @p(#, T)> ++ L, g(S, T))",
    "@w(#, <[cat: #, subcat: L, sem: S]> ++ (L ++ <@p(#, T)>), g(S, T))",
    "@w(#, <A, [cat: #, subcat: <A>, sem: S]>, $S)",
    "@w(#, <[cat: #, subcat: <A>, sem: S], A>, $S)",
    "@w(#, <@p(#, T), [cat: #, subcat: <[sem: T]>, sem: S]>, $S)",
    "@w(#, <[cat: #, subcat: <[sem: T]>, sem: S], @p(#, T)>, $S)",
    "[cat: #, subcat: <>, store: <>, mod: <[cat: #, sem: S]>, sem: $S]",
    "[cat: #, subcat: <>, mod: <>, sem: y]",
];

pub fn write(seed: u64) -> String {
    let rng = &mut Rng::with_seed(seed);
    let mut text = COMMON.to_owned();
    text += &format!("rule apply: {}.\n", fill(APPLICATIONS, rng));
    for index in 0..rng.usize(0..3) {
        text += &format!("rule r{index}: {}.\n", fill(RULES, rng));
    }
    for (index, word) in ["k", "l", "m", "n"].iter().enumerate().take(rng.usize(2..5)) {
        let (desc, form) = (fill(ENTRIES, rng), if rng.u8(..6) == 0 { "" } else { word });
        let is_marker =
            desc.matches("@p(").count() + desc.matches("cat: ").count() <= 3 && !desc.contains('T');
        let is_marker = is_marker && desc.contains("S)") && !desc.contains("index") && rng.u8(..3) == 0;
        let keyword = if is_marker { format!("marker m{index}") } else { "word".into() };
        text += &format!("{keyword} \"{form}\": {desc}.\n");
    }
    text
}

fn fill(patterns: &[&str], rng: &mut Rng) -> String {
    let mut text = patterns[rng.usize(..patterns.len())].to_owned();
    let blanks: [(&str, &[&str]); 3] = [
        ("#", &["a", "a", "b", "b", "c", "(a | b)"]),
        ("±", &["+", "-", "_"]),
        ("$S", &["S", "S", "f(S)", "f(S)", "f(S)", "g(S)", "f(g(S))", "y"]),
    ];
    for (blank, values) in blanks {
        while text.contains(blank) {
            text = text.replacen(blank, values[rng.usize(..values.len())], 1);
        }
    }
    text
}
