//! A meaning as it is shown and compared.

use std::fmt;
use std::hash::{Hash, Hasher};

use super::Replay;
use crate::grammar::Grammar;
use crate::mrs::Mrs;
use crate::notation;
use crate::rules::PreparedGrammar;
use crate::support::Stop;
use crate::unification::{Node, Structure, Unifier};

/// It is beta-reduced, and two are equal if they differ only in the names of their variables and in the order
/// within their bags.
#[derive(Clone, Debug)]
pub struct Meaning {
    /// In the language's notation, so that it can be written into a test.
    text: String,
    /// What is compared, if that is not the text.
    key: Option<String>,
}

impl Meaning {
    /// The meaning that a test or a user has written.
    pub fn of(grammar: &Grammar, structure: &Structure) -> Result<Meaning, Stop> {
        let mut unifier = Unifier::new(&grammar.signature, &[]);
        let root = unifier.thaw(structure)[0];
        Meaning::at(grammar, &mut unifier, root)
    }

    /// An MRS that another tool has written. `None` if the text is no SimpleMRS.
    pub fn of_mrs(grammar: &Grammar, text: &str) -> Option<Meaning> {
        Some(Meaning { text: text.into(), key: Some(Mrs::parse(text)?.key(&grammar.signature)) })
    }

    /// `None` if the grammar has no semantics.
    pub(crate) fn of_derivation(
        grammar: &PreparedGrammar,
        unifier: &mut Unifier,
        replay: &Replay,
    ) -> Result<Option<Meaning>, Stop> {
        if let Some(mrs) = grammar.mrs.as_ref().map(|layout| layout.extract(unifier, replay.root())) {
            return Ok(Some(Meaning { text: mrs.to_string(), key: Some(mrs.key(&grammar.signature)) }));
        }
        replay.meaning(unifier, grammar).map(|node| Meaning::at(grammar, unifier, node)).transpose()
    }

    pub(crate) fn at(grammar: &Grammar, unifier: &mut Unifier, node: Node) -> Result<Meaning, Stop> {
        let node = unifier.reduce(&[node])?[0];
        let bags: Vec<Node> =
            grammar.bags_in_meaning().filter_map(|(_, path)| unifier.follow(node, path)).collect();
        // In a nested meaning, a value that occurs twice is simply written twice.
        if bags.is_empty() {
            return Ok(Meaning { text: notation::write(unifier, node), key: None });
        }
        let indices = notation::Indices::of(unifier, &bags);
        let key = notation::sorted_text(unifier, node, &bags, &indices);
        Ok(Meaning { text: notation::write_with_indices(unifier, node, &indices), key: Some(key) })
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    fn key(&self) -> &str {
        self.key.as_ref().unwrap_or(&self.text)
    }
}

impl PartialEq for Meaning {
    fn eq(&self, other: &Meaning) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Meaning {}

impl Hash for Meaning {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl fmt::Display for Meaning {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(&self.text)
    }
}

impl From<Meaning> for String {
    fn from(meaning: Meaning) -> String {
        meaning.text
    }
}
