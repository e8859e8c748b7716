//! Chart mapping: rules that replace items of a lattice by others. They map tokens, and they filter words.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::placement::{Arity, Placement, Vertices};
use super::regex::Groups;
use super::{Lattice, LatticeItem, Regex};
use crate::support::{Meter, Stop};
use crate::types::Feature;
use crate::unification::{Attempt, Cell, ClashSearch, Fail, LinkRange, Node, Origin, Structure, Unifier};

/// Rules may add so many items to one lattice.
const MAX_NEW_ITEMS: usize = 10_000;

/// The paths within a rule.
pub struct MappingLayout {
    /// To the lists of contexts, of inputs and of outputs.
    pub arguments: [Vec<Feature>; 3],
    pub position: Vec<Feature>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum MappingFault {
    /// With what is wrong in it.
    Regex(Origin, String),
    Position(Origin),
    /// A `${…}` names no regular expression of the rule.
    Reference(Origin, String),
    TooLarge,
}

#[derive(Debug)]
enum TemplatePiece {
    Text(String),
    /// `${I1:+FORM:1}`, perhaps within `lc(…)` or `uc(…)`.
    Group {
        regex: usize,
        group: usize,
        convert: fn(&str) -> String,
    },
}

#[derive(Debug)]
pub struct MappingRule {
    /// Its roots are the arguments, the strings that must match `regexes`, and the strings that `templates` spell.
    structure: Structure,
    arity: Arity,
    positions: Placement,
    regexes: Vec<Regex>,
    templates: Vec<Vec<TemplatePiece>>,
}

impl MappingRule {
    /// Starts the text of a string that stands for a regular expression.
    pub const REGEX_MARK: char = '\u{1}';

    /// The unifier holds nothing but the expanded rule.
    pub fn new(
        unifier: &mut Unifier,
        rule: Node,
        layout: &MappingLayout,
    ) -> Result<MappingRule, MappingFault> {
        let lists = layout.arguments.each_ref().map(|path| {
            unifier.appropriate(rule, path).map(|list| unifier.typed_members(list).0).unwrap_or_default()
        });
        let (arity, mut roots) = (Arity(lists.each_ref().map(Vec::len)), lists.concat());
        let positions =
            match unifier.follow(rule, &layout.position).and_then(|it| Some((it, unifier.text_of(it)?))) {
                Some((node, text)) => {
                    Placement::parse(text, arity).ok_or(MappingFault::Position(unifier.origin(node)))?
                }
                None => Placement::default(),
            };
        let strings = (0..unifier.cells.len() as u32).map(Node).filter(|&node| unifier.resolve(node) == node);
        let strings: Vec<(Node, &str)> =
            strings.filter_map(|node| Some((node, unifier.text_of(node)?))).collect();
        let (mut regexes, mut templates, arguments) = (Vec::new(), Vec::new(), roots.len());
        for (node, pattern) in
            strings.iter().filter_map(|&(node, text)| Some((node, text.strip_prefix(Self::REGEX_MARK)?)))
        {
            regexes.push(Regex::new(pattern).map_err(|why| MappingFault::Regex(unifier.origin(node), why))?);
            roots.push(node);
        }
        for &(node, text) in
            strings.iter().filter(|(_, text)| text.contains("${") && !text.starts_with(Self::REGEX_MARK))
        {
            let regex_at = |argument: &str, path: &str| {
                let named = |name: &str| {
                    unifier
                        .signature
                        .features()
                        .find(|&it| unifier.signature.feature_name(it).eq_ignore_ascii_case(name))
                };
                let path: Vec<Feature> = path.split('.').map(named).collect::<Option<_>>()?;
                let string = unifier.follow(roots[arity.argument(argument)?], &path)?;
                roots[arguments..][..regexes.len()].iter().position(|&it| it == string)
            };
            templates.push(
                template(text, regex_at)
                    .map_err(|part| MappingFault::Reference(unifier.origin(node), part))?,
            );
            roots.push(node);
        }
        let string = unifier.signature.string_type().unwrap_or(unifier.signature.top());
        roots[arguments..]
            .iter()
            .for_each(|node| unifier.cells[node.index()] = Cell::Typed(string, LinkRange::EMPTY));
        let structure = unifier.freeze(&roots).map_err(|Fail| MappingFault::TooLarge)?;
        Ok(MappingRule { structure, arity, positions, regexes, templates })
    }

    /// Applies the rule until it matches nowhere any more. It never applies twice to the same items.
    pub(crate) fn apply<T>(
        &self,
        lattice: &mut Lattice<T>,
        unifier: &mut Unifier,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let most_items = lattice.items.len() + MAX_NEW_ITEMS;
        let mut search = MatchSearch {
            rule: self,
            unifier,
            meter,
            fitting: vec![Vec::new(); self.arity.matched()],
            tried: FxHashSet::default(),
        };
        while let Some((chosen, outputs)) = search.next_match(lattice)? {
            let mut places: Vec<Vertices> = chosen.iter().map(|&item| place(lattice, item)).collect();
            self.positions.place_outputs(&mut places, self.arity, lattice);
            chosen[self.arity.0[0]..].iter().for_each(|&input| lattice.items[input] = None);
            for (structure, &(start, end)) in
                outputs.into_iter().zip(&places[chosen.len()..]).filter(|(_, (start, end))| start < end)
            {
                lattice.items.push(Some(LatticeItem {
                    start,
                    end,
                    structure: Arc::new(structure),
                    content: None,
                }));
            }
            if lattice.items.len() > most_items {
                return Err(Stop::TooLarge);
            }
        }
        Ok(())
    }

    /// Whether an item can be an argument, as far as that shows without unifying.
    fn may_take(&self, unifier: &Unifier, argument: usize, item: &Structure) -> bool {
        !ClashSearch::new(unifier.signature, &self.structure, item)
            .finds(self.structure.root(argument), item.root(0))
    }

    /// The outputs, if the items match.
    fn outputs(&self, unifier: &mut Unifier, items: &[&Structure]) -> Result<Option<Vec<Structure>>, Stop> {
        unifier.begin();
        let roots = unifier.thaw(&self.structure);
        let (arguments, strings) = roots.split_at(self.arity.matched() + self.arity.0[2]);
        let unified = arguments.iter().zip(items).try_for_each(|(&argument, item)| {
            let item = unifier.thaw(item)[0];
            unifier.unify(argument, item)
        });
        if unified.and_then(|()| unifier.settle()).is_err() {
            return Ok(None);
        }
        let mut matches: Vec<(&str, Groups)> = Vec::new();
        for (regex, &string) in self.regexes.iter().zip(strings) {
            let Some(text) = unifier.text_of(string) else { return Ok(None) };
            let Some(groups) = regex.matches(text).next() else { return Ok(None) };
            matches.push((text, groups?));
        }
        let spell = |piece: &TemplatePiece| match *piece {
            TemplatePiece::Text(ref text) => text.clone(),
            TemplatePiece::Group { regex, group, convert } => {
                let (text, groups) = &matches[regex];
                convert(groups.get(group).cloned().flatten().map_or("", |bytes| &text[bytes]))
            }
        };
        let mut finish = || -> Attempt<Vec<Structure>> {
            for (template, &string) in self.templates.iter().zip(&strings[self.regexes.len()..]) {
                let text = unifier.new_text(&template.iter().map(spell).collect::<String>());
                unifier.unify(string, text)?;
            }
            arguments[items.len()..].iter().map(|&output| unifier.freeze(&[output])).collect()
        };
        Ok(finish().ok())
    }
}

fn place<T>(lattice: &Lattice<T>, item: usize) -> Vertices {
    lattice.items[item].as_ref().map_or((0, 0), |item| (item.start, item.end))
}

/// `regex_at` gives the regular expression at a path of an argument. The error is the part that is wrong.
fn template(
    mut text: &str,
    regex_at: impl Fn(&str, &str) -> Option<usize>,
) -> Result<Vec<TemplatePiece>, String> {
    let mut pieces = Vec::new();
    while let Some((before, rest)) = text.split_once("${") {
        let (written, after) = rest.split_once('}').ok_or(rest)?;
        let (convert, reference): (fn(&str) -> String, &str) = match written.split_once('(') {
            Some(("lc", inner)) => (str::to_lowercase, inner.trim_end_matches(')')),
            Some(("uc", inner)) => (str::to_uppercase, inner.trim_end_matches(')')),
            _ => (str::to_owned, written),
        };
        let [argument, path, group] = reference.split(':').collect::<Vec<_>>()[..] else {
            return Err(written.into());
        };
        let (regex, group) = regex_at(argument, path).zip(group.parse().ok()).ok_or(written)?;
        pieces.extend([TemplatePiece::Text(before.into()), TemplatePiece::Group { regex, group, convert }]);
        text = after;
    }
    pieces.push(TemplatePiece::Text(text.into()));
    Ok(pieces)
}

struct MatchSearch<'a, 'g> {
    rule: &'a MappingRule,
    unifier: &'a mut Unifier<'g>,
    meter: &'a mut Meter,
    /// For each argument and each item, whether it may take that item.
    fitting: Vec<Vec<bool>>,
    tried: FxHashSet<Vec<usize>>,
}

/// An item for each context and input, and the outputs.
type RuleMatch = (Vec<usize>, Vec<Structure>);

impl MatchSearch<'_, '_> {
    fn next_match<T>(&mut self, lattice: &Lattice<T>) -> Result<Option<RuleMatch>, Stop> {
        for (argument, fitting) in self.fitting.iter_mut().enumerate() {
            for item in &lattice.items[fitting.len()..] {
                fitting.push(
                    item.as_ref()
                        .is_some_and(|item| self.rule.may_take(self.unifier, argument, &item.structure)),
                );
            }
        }
        self.extend(lattice, &mut Vec::new())
    }

    fn extend<T>(
        &mut self,
        lattice: &Lattice<T>,
        chosen: &mut Vec<usize>,
    ) -> Result<Option<RuleMatch>, Stop> {
        let places: Vec<Vertices> = chosen.iter().map(|&item| place(lattice, item)).collect();
        self.meter.tick(100)?;
        if !self.rule.positions.allow(&places, lattice.last_vertex) {
            return Ok(None);
        }
        if chosen.len() == self.fitting.len() {
            if !self.tried.insert(chosen.clone()) {
                return Ok(None);
            }
            self.meter.occupy(Meter::EDGE);
            self.meter.tick(10_000)?;
            let items: Vec<&Structure> =
                chosen.iter().filter_map(|&item| Some(&*lattice.items[item].as_ref()?.structure)).collect();
            return Ok(self.rule.outputs(self.unifier, &items)?.map(|outputs| (chosen.clone(), outputs)));
        }
        for item in 0..lattice.items.len() {
            if self.fitting[chosen.len()][item] && lattice.items[item].is_some() && !chosen.contains(&item) {
                chosen.push(item);
                if let Some(found) = self.extend(lattice, chosen)? {
                    return Ok(Some(found));
                }
                chosen.pop();
            }
        }
        Ok(None)
    }
}
