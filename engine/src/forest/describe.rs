//! Turns a replayed derivation into a [`Reading`].

use super::{Licence, Meaning, Phrase, Reading, Replay, Score, Step, Tree, Unit, udf};
use crate::grammar::label_of;
use crate::notation::{self, Values};
use crate::positions::{Register, Wide};
use crate::rules::PreparedGrammar;
use crate::support::Stop;
use crate::types::{Feature, ValueType};
use crate::unification::{Cell, Node, Origin, Unifier, View};

/// The path of the value that names a sign's category. It is empty if the sign's own type tells signs apart;
/// otherwise it is the first `head` path or feature with an informative value.
pub(crate) fn category_path(unifier: &Unifier, grammar: &PreparedGrammar, sign: Node) -> Vec<Feature> {
    let signature = unifier.signature;
    let View::Typed(_, features) = unifier.view(sign) else { return Vec::new() };
    let is_informative = |path: &Vec<Feature>| match (
        unifier.follow(sign, path).map(|value| unifier.cell(value)),
        path.last(),
    ) {
        (Some(Cell::Typed(ty, _)), Some(&feature)) => {
            signature.value_type(feature) != ValueType::Type(ty)
                && !signature.is_subtype(ty, signature.boolean())
        }
        _ => false,
    };
    let paths = grammar.head_paths.iter().cloned().chain(features.iter().map(|&(feature, _)| vec![feature]));
    let mut paths =
        paths.filter(|path| grammar.tables().sign_types < 2 && Some(path) != grammar.semantics_path.as_ref());
    paths.find(is_informative).unwrap_or_default()
}

/// A short name for a sign, such as `np`.
pub(crate) fn category(unifier: &Unifier, grammar: &PreparedGrammar, sign: Node) -> String {
    if grammar.signature.is_open() {
        return label_of(&grammar.labels, unifier, sign)
            .map_or_else(|| notation::sketch(unifier, sign), String::from);
    }
    notation::sketch(unifier, unifier.follow(sign, &category_path(unifier, grammar, sign)).unwrap_or(sign))
}

/// What licenses a step, with its name and origin.
pub(crate) fn licence(grammar: &PreparedGrammar, step: &Step) -> (Licence, String, Origin) {
    match *step {
        Step::Rule(index) => {
            (Licence::Rule(index), grammar.rules[index].name.clone(), grammar.rules[index].origin)
        }
        Step::Leaf(ref leaf) => {
            match grammar.lexicon().entry(leaf.seed).zip(grammar.lexicon().source(leaf.seed)) {
                Some((entry, source)) => (Licence::Entry(source), entry.form.clone(), entry.origin),
                None => {
                    (Licence::Word, grammar.lexicon().literals(leaf.seed).concat().join(" "), Origin::NONE)
                }
            }
        }
        Step::Start(_) => (Licence::Word, String::new(), Origin::NONE),
    }
}

/// The words at some positions, with `…` for each gap.
pub(crate) fn spell(words: &[String], positions: Wide) -> Vec<String> {
    let mut spelled = Vec::new();
    for position in positions.iter() {
        if position > positions.start() && !positions.contains(position - 1) {
            spelled.push("…".into());
        }
        spelled.push(words[position].clone());
    }
    spelled
}

pub(crate) fn reading(
    unifier: &mut Unifier,
    grammar: &PreparedGrammar,
    tree: &Tree,
    replay: &Replay,
    words: &[String],
) -> Result<Reading, Stop> {
    let meaning = Meaning::of_derivation(grammar, unifier, replay)?;
    let branches = &tree.0[..tree.0.len() - 1];
    let spell = |literal: usize| spell(words, replay.registers[literal + 1]);
    let (mut phrases, mut signs): (Vec<Phrase>, Vec<Node>) = Default::default();
    // For each branch, the index of its phrase.
    let mut indices: Vec<usize> = Vec::new();
    for (index, branch) in branches.iter().enumerate() {
        let (licence, name, origin) = licence(grammar, &branch.step);
        let daughters: Vec<usize> = branch.daughters.iter().map(|&daughter| indices[daughter]).collect();
        for &daughter in &daughters {
            if phrases[daughter].licence == Licence::Word {
                phrases[daughter].origin = origin;
            }
        }
        let mut phrase = Phrase {
            category: if licence == Licence::Word {
                String::new()
            } else {
                category(unifier, grammar, replay.signs[index])
            },
            head: matches!(licence, Licence::Rule(_)).then_some(branch.head),
            entry_name: if let Licence::Entry(source) = licence {
                grammar.entries[source].name.clone()
            } else {
                None
            },
            sign: 0,
            daughters,
            positions: replay.covers[index].iter().collect(),
            domain: Vec::new(),
            licence,
            name,
            origin,
        };
        // A derived word is shown as its stem, with a unary branch for each lexical rule.
        if let (Step::Leaf(leaf), Licence::Entry(source)) = (&branch.step, licence)
            && let Some((_, stems)) = replay.stems.iter().find(|(word, _)| *word == index)
        {
            let category = std::mem::take(&mut phrase.category);
            phrase.name = grammar.entries[source].form.clone();
            for (step, &input) in grammar.lexicon().steps(leaf.seed).iter().zip(stems.iter().rev()) {
                let rule = &grammar.lexical_rules[step.rule];
                let label = label_of(&grammar.labels, unifier, input).map(String::from);
                phrases.push(Phrase {
                    category: label.unwrap_or_else(|| notation::sketch(unifier, input)),
                    ..phrase.clone()
                });
                signs.push(input);
                (phrase.licence, phrase.name, phrase.origin) =
                    (Licence::LexicalRule(step.rule), rule.name.clone(), rule.origin);
                (phrase.daughters, phrase.head, phrase.entry_name) = (vec![phrases.len() - 1], Some(0), None);
            }
            phrase.category = category;
        }
        indices.push(phrases.len());
        phrases.push(phrase);
        signs.push(replay.signs[index]);
    }
    // A phrase's meaning may have no normal form although the sentence's has.
    let reduced = unifier.reduce(&signs).unwrap_or_else(|_| signs.clone());
    let (values, ids) = Values::of(unifier, &reduced, &spell);
    phrases.iter_mut().zip(ids).for_each(|(phrase, id)| phrase.sign = id);
    // Labels are narrowed only after the signs are recorded, because the narrowing is one choice among
    // several and no part of the signs.
    unifier.answer(|test| test.holds(&replay.registers));
    let _ = unifier.narrow_labels();
    let bare: Vec<Node> = (phrases.iter().zip(&signs))
        .filter(|(phrase, _)| phrase.licence == Licence::Word)
        .map(|(_, &sign)| unifier.resolve(sign))
        .collect();
    for (phrase, &sign) in phrases.iter_mut().zip(&signs) {
        phrase.domain = domain(unifier, grammar, replay, sign, &bare);
    }
    let score = grammar.has_weights().then(|| Score::of(grammar, tree));
    let derivation = grammar.lexical_phases.as_ref().map(|_| udf::derivation(grammar, &phrases, words));
    Ok(Reading {
        words: words.to_vec(),
        phrases,
        values,
        meaning,
        derivation,
        start: if let Step::Start(start) = tree.0[branches.len()].step { start } else { 0 },
        score,
        waiting: unifier.is_waiting(),
    })
}

fn domain(
    unifier: &Unifier,
    grammar: &PreparedGrammar,
    replay: &Replay,
    sign: Node,
    bare: &[Node],
) -> Vec<Unit> {
    let signature = unifier.signature;
    let mut paths: Vec<&[Feature]> = Vec::new();
    for (path, _) in grammar.patterns().flat_map(|pattern| pattern.alternatives.iter().flatten()) {
        if !path.is_empty() && !paths.contains(&&path[..]) {
            paths.push(path);
        }
    }
    let Some(phon) = unifier.get(sign, Feature::PHON) else { return Vec::new() };
    let (parts, end) = unifier.members(phon);
    let mut units = Vec::new();
    for part in parts.into_iter().chain([end]) {
        let Cell::String(_, links) = unifier.cell(part) else { continue };
        for link in &unifier.links[links.range()] {
            let value = |path: &&[Feature]| match unifier.cell(unifier.follow(link.node, path)?) {
                Cell::Typed(ty, _) if signature.value_type(*path.last()?) != ValueType::Type(ty) => {
                    Some((signature.path_name(path), signature.type_name(ty)))
                }
                _ => None,
            };
            let is_bare = bare.contains(&unifier.resolve(link.node));
            units.push(Unit {
                positions: replay.positions(Register(link.key)).iter().collect(),
                category: if is_bare { String::new() } else { category(unifier, grammar, link.node) },
                values: if is_bare { Vec::new() } else { paths.iter().filter_map(value).collect() },
            });
        }
    }
    units.retain(|unit| !unit.positions.is_empty());
    units.sort_by_key(|unit| unit.positions[0]);
    units
}
