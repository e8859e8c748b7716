//! Picks a head daughter for formats that mark none.
//!
//! The mark never changes what parses, since an imported grammar declares no `head` paths.

/// A daughter that could be the head.
pub(super) struct Candidate<'a> {
    pub position: usize,
    pub category: &'a str,
    /// How many variables it has in common with the mother.
    pub shared: usize,
}

/// The position of the daughter that shares most with the mother, then has the most similar name, then
/// stands furthest left.
pub(super) fn choose<'a>(mother: &str, candidates: impl Iterator<Item = Candidate<'a>>) -> Option<usize> {
    let best = candidates.min_by_key(|it| std::cmp::Reverse((it.shared, likeness(mother, it.category))));
    best.map(|candidate| candidate.position)
}

/// Categories tend to be named after their heads, as `NP` is after `N`; a sentence is headed by its verb.
fn likeness(mother: &str, daughter: &str) -> usize {
    let verbal = mother.eq_ignore_ascii_case("s") && daughter.starts_with(['V', 'v']);
    let common = mother.chars().zip(daughter.chars()).take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
    if mother == daughter { usize::MAX } else { common + usize::from(verbal) }
}
