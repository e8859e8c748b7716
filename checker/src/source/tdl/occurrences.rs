//! The names in a declaration of a DELPH-IN grammar, and where they are declared.

use rustc_hash::FxHashMap;
use vorfeld_syntax::Span;
use vorfeld_syntax::tdl::{Definition, Environment, Item, Name, Setting, TermKind};

use super::TdlSources;
use super::settings::namespace_of_values;
use crate::source::{Contents, Declaration, DeclarationKind, Namespace, Occurrence, Place, Sources, Usage};

impl<'a> Declaration<'a> {
    pub(in crate::source) fn tdl_occurrences(
        &self,
        item: &'a Item,
        sources: &Sources,
    ) -> Vec<Occurrence<'a>> {
        let used = |namespace, name: &'a Name| self.occurrence(namespace, Usage::Uses, &name.text, name.span);
        match item {
            Item::Definition(definition) => self.in_definition(definition, sources),
            Item::Include(name) | Item::Setting(Setting::Include(name)) => {
                vec![used(Namespace::Import, name)]
            }
            Item::LetterSet(set) => {
                let name = self.letter_set_names(set.span).into_iter().take(1);
                name.map(|name| letters(name, Usage::Declares)).collect()
            }
            Item::Setting(Setting::Value { key, values, words, .. }) => {
                match namespace_of_values(&key.text) {
                    Some(Namespace::Import) => {
                        values.iter().map(|name| used(Namespace::Import, name)).collect()
                    }
                    Some(Namespace::Feature) => {
                        words.iter().map(|(_, upper)| used(Namespace::Feature, upper)).collect()
                    }
                    Some(namespace) => words.iter().map(|(lower, _)| used(namespace, lower)).collect(),
                    None => Vec::new(),
                }
            }
            Item::IrregularForm(irregular) => vec![used(Namespace::Instance, &irregular.rule)],
            Item::Mapping(section) => {
                let features = section.left.iter().flatten().map(|name| used(Namespace::Feature, name));
                // A mapping may name types that the grammar lacks.
                let values = section.lines.iter().flat_map(|line| &line.left);
                let types = values.filter(|name| sources.types().get(&name.text).is_some());
                features.chain(types.map(|name| used(Namespace::Type, name))).collect()
            }
            Item::Begin(..) | Item::End(_) | Item::Example(_) => Vec::new(),
        }
    }

    fn occurrence(&self, namespace: Namespace, usage: Usage, name: &'a str, span: Span) -> Occurrence<'a> {
        Occurrence { namespace, usage, name, span: span.shifted(self.offset) }
    }

    fn in_definition(&self, definition: &'a Definition, sources: &Sources) -> Vec<Occurrence<'a>> {
        let is_type = self.kind() == DeclarationKind::Type;
        let own = if is_type { Namespace::Type } else { Namespace::Instance };
        let mut found =
            vec![self.occurrence(own, Usage::Declares, &definition.name.text, definition.name.span)];
        let sets = definition.affix.iter().flat_map(|affix| self.letter_set_names(affix.span));
        found.extend(sets.map(|name| letters(name, Usage::Uses)));
        let introduces = |feature: &Name| {
            let tdl = sources.tdl.as_ref().filter(|_| is_type);
            tdl.is_some_and(|tdl| {
                tdl.hierarchy.introductions(&feature.text).contains(&self.key.at(feature.span))
            })
        };
        for term in &definition.body {
            term.walk(&mut |term| match &term.kind {
                TermKind::Type(name) => {
                    found.push(self.occurrence(Namespace::Type, Usage::Uses, name, term.span))
                }
                TermKind::Coreference(name) => {
                    let written = self.text(self.place(term.span))[1..].trim_start();
                    let span = Span::new(term.span.end - written.len() as u32, term.span.end);
                    found.push(self.occurrence(Namespace::Variable, Usage::Uses, name, span));
                }
                TermKind::Structure(fields) => {
                    found.extend(fields.iter().flat_map(|(path, _)| path).map(|feature| {
                        let usage = if introduces(feature) { Usage::Declares } else { Usage::Uses };
                        self.occurrence(Namespace::Feature, usage, &feature.text, feature.span)
                    }))
                }
                _ => {}
            });
        }
        found
    }
}

fn letters((name, place): (&str, Place), usage: Usage) -> Occurrence<'_> {
    Occurrence { namespace: Namespace::Letters, usage, name, span: place.span }
}

impl TdlSources {
    /// The places that declare each name of a namespace.
    pub(in crate::source) fn table(
        &self,
        sources: &Sources,
        namespace: Namespace,
    ) -> FxHashMap<String, Vec<Place>> {
        let mut table: FxHashMap<String, Vec<Place>> = FxHashMap::default();
        let mut declarations: Vec<Declaration> = match namespace {
            Namespace::Type | Namespace::Instance => {
                let of_types = namespace == Namespace::Type;
                self.definitions(sources.files(), |it| (*it == Environment::Types) == of_types).collect()
            }
            Namespace::Letters => sources
                .declarations_of(Contents::LIBRARY)
                .filter(|it| it.kind() == DeclarationKind::Letters)
                .collect(),
            Namespace::Feature => {
                let places =
                    |name| self.hierarchy.introductions(name).iter().filter_map(|&at| sources.place(at));
                return sources
                    .types()
                    .features()
                    .map(|it| (it.name.clone(), places(&it.name).collect()))
                    .collect();
            }
            _ => Vec::new(),
        };
        declarations.sort_by_key(Declaration::is_addendum);
        for (name, place) in declarations.iter().filter_map(Declaration::name) {
            table.entry(name.into()).or_default().push(place);
        }
        table
    }
}
