//! Treebank grammars: linear context-free rewriting systems, and PCFGs as a special case.
//!
//! A category with gaps has a `phon` that lists its parts; one without has a plain string, so that its
//! rules are ordinary phrase structure.

mod lexicon;
mod rules;
mod weights;

use rustc_hash::{FxHashMap, FxHashSet};

pub(super) use self::lexicon::is_lexicon_line;
pub(super) use self::rules::is_rule;
use super::heads::{self, Candidate};
use super::naming::{BUILT_IN_TYPES, Namer};
use super::writer::{Rule, Writer};
use super::{ImportError, Notes, Translation};

#[derive(Clone, Copy)]
pub(super) enum Notation {
    DiscoDop,
    Bitpar,
    Rparse,
}

/// A label with its number of parts. Treebank grammars use one label with several.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Category<'a> {
    label: &'a str,
    fan_out: usize,
}

/// One part of one daughter.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Part {
    daughter: usize,
    index: usize,
}

struct Production<'a> {
    line: usize,
    mother: Category<'a>,
    daughters: Vec<Category<'a>>,
    /// What each part of the mother concatenates; never empty.
    parts: Vec<Vec<Part>>,
    /// The daughter that the source marks as the head.
    head: Option<usize>,
    weight: Option<f64>,
}

struct Word<'a> {
    line: usize,
    form: String,
    tag: &'a str,
    weight: Option<f64>,
}

pub(super) fn translate(
    rules: &str,
    lexicon: Option<&str>,
    notation: Notation,
) -> Result<Translation, ImportError> {
    let in_lexicon = |error| ImportError { in_lexicon: lexicon.is_some(), ..error };
    let mut notes = Notes::default();
    let mut productions = rules::productions(rules, notation, &mut notes)?;
    let mut words = match lexicon {
        Some(lexicon) => lexicon::words(lexicon, &productions, &mut notes).map_err(in_lexicon)?,
        None => tags_as_words(&productions, &mut notes),
    };
    weights::normalize(&mut productions, &mut words, &mut notes);
    let start = start(&productions, &mut notes)?;

    let mut namer = Namer::avoiding(BUILT_IN_TYPES);
    let mut names = FxHashMap::default();
    let mut types = Vec::new();
    let in_rules =
        productions.iter().flat_map(|it| [it.mother].into_iter().chain(it.daughters.iter().copied()));
    for category in in_rules.chain(words.iter().map(Word::category)) {
        names.entry(category).or_insert_with(|| {
            let suffix = format!("_{}", category.fan_out);
            let unmarked = category.fan_out > 1 && !category.label.ends_with(&suffix);
            types.push(namer.name(&format!("{}{}", category.label, if unmarked { &suffix } else { "" })));
            types[types.len() - 1].clone()
        });
    }

    let mut writer = Writer::default();
    if names.keys().any(|category| category.fan_out > 1) {
        writer.comment(
            " A category whose name ends in _2, _3, … has gaps, and its phon lists that many parts.",
        );
    }
    writer.declaration(&format!("type {} = {}.", namer.invent("sign"), types.join(" | ")), 1)?;
    writer.renamings(&namer.renamed);
    writer.start(&names[&start], 1)?;
    let ordered = productions.iter().all(Production::keeps_order);
    for production in &productions {
        writer.rule(&names[&production.mother], production.rule(&names, ordered), production.line)?;
    }
    writer.blank_line();
    for word in &words {
        writer
            .entry(std::slice::from_ref(&word.form), &names[&word.category()], word.weight, word.line)
            .map_err(in_lexicon)?;
    }
    Ok(writer.finish(notes, false))
}

fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(crate::text::lines(text).map(str::trim)).filter(|(_, line)| !line.is_empty())
}

fn tags_as_words<'a>(productions: &[Production<'a>], notes: &mut Notes) -> Vec<Word<'a>> {
    notes.add("with no lexicon, each tag is its own word, so the grammar parses sequences of tags");
    let mothers: FxHashSet<Category<'_>> = productions.iter().map(|production| production.mother).collect();
    let daughters = productions.iter().flat_map(|it| it.daughters.iter().map(|daughter| (it.line, daughter)));
    let tags = daughters.filter(|(_, daughter)| daughter.fan_out == 1 && !mothers.contains(daughter));
    let mut seen = FxHashSet::default();
    tags.filter(|(_, tag)| seen.insert(tag.label))
        .map(|(line, tag)| Word { line, form: tag.label.to_owned(), tag: tag.label, weight: None })
        .collect()
}

fn start<'a>(productions: &[Production<'a>], notes: &mut Notes) -> Result<Category<'a>, ImportError> {
    let whole = || productions.iter().map(|it| it.mother).filter(|mother| mother.fan_out == 1);
    if let Some(root) = ["VROOT", "ROOT", "TOP"].iter().find_map(|root| whole().find(|it| it.label == *root))
    {
        return Ok(root);
    }
    let first = whole().find(|mother| mother.label == "S").or_else(|| whole().next());
    let first = first
        .ok_or_else(|| ImportError::at(1, "no rule makes a phrase without gaps, so there is no sentence"))?;
    notes.add(&format!("no category is called ROOT, VROOT or TOP, so the start is {}", first.label));
    Ok(first)
}

impl<'a> Word<'a> {
    fn category(&self) -> Category<'a> {
        Category { label: self.tag, fan_out: 1 }
    }
}

impl Production<'_> {
    /// Whether the parts of each daughter come in their own order.
    fn keeps_order(&self) -> bool {
        let mut next = vec![0; self.daughters.len()];
        self.parts.iter().flatten().all(|part| {
            next[part.daughter] += 1;
            next[part.daughter] == part.index + 1
        })
    }

    /// Whether the rule need not mention `phon`: it concatenates its daughters in order, or passes one up.
    fn is_default(&self) -> bool {
        let in_turn = self.parts.iter().flatten().enumerate().all(|(at, part)| part.daughter == at);
        let hands_on = self.daughters.len() == 1 && self.parts.iter().all(|part| part.len() == 1);
        (self.parts.len() == 1 && in_turn) || (hands_on && self.keeps_order())
    }

    fn variable(&self, part: Part) -> String {
        let letter = char::from(b'A' + (part.daughter % 26) as u8).to_string().repeat(part.daughter / 26 + 1);
        if self.daughters[part.daughter].fan_out == 1 {
            letter
        } else {
            format!("{letter}{}", part.index + 1)
        }
    }

    /// If every rule is `ordered`, the parts of any phrase end up from left to right. Saying so loses no
    /// reading, and spares the parser the phrases with their parts the other way round.
    fn rule(&self, names: &FxHashMap<Category<'_>, String>, ordered: bool) -> Rule {
        let is_default = self.is_default();
        let sign = |category: &Category<'_>, parts: Vec<String>| match &parts[..] {
            _ if is_default => names[category].clone(),
            [string] => format!("{} [phon: {string}]", names[category]),
            _ => format!("{} [phon: <{}>]", names[category], parts.join(", ")),
        };
        let joined =
            |parts: &Vec<Part>| parts.iter().map(|&it| self.variable(it)).collect::<Vec<_>>().join(" ++ ");
        let daughters = self.daughters.iter().enumerate().map(|(daughter, category)| {
            sign(
                category,
                (0..category.fan_out).map(|index| self.variable(Part { daughter, index })).collect(),
            )
        });
        let gaps = self.parts.windows(2).map(|pair| (pair[0][pair[0].len() - 1], pair[1][0]));
        let goals = gaps.filter(|(before, after)| ordered && before.daughter != after.daughter);
        let candidates = self.daughters.iter().enumerate().map(|(position, it)| Candidate {
            position,
            category: it.label,
            shared: 0,
        });
        Rule {
            mother: sign(&self.mother, self.parts.iter().map(joined).collect()),
            daughters: daughters.collect(),
            weight: self.weight,
            head: self.head.or_else(|| heads::choose(self.mother.label, candidates)),
            goals: goals.map(|(a, b)| format!("{} < {}", self.variable(a), self.variable(b))).collect(),
        }
    }
}
