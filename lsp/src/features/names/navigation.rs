//! Go to definition, find references, and highlight the other occurrences of the name under the cursor.

use std::collections::BTreeMap;
use std::sync::Arc;

use vorfeld_checker::{Declaration, DeclarationKind, FileId, Namespace, Occurrence, Place, Sources, Usage};
use vorfeld_syntax::Span;

use crate::answers::Location;
use crate::vfg::names::binder;
use crate::vfg::word_forms::forms_of;
use crate::workspace::{Document, Loaded, Neighbourhood};
use crate::{tdl, vfg};

const MAX_GAPS_NAMED: usize = 3;
/// The most on each side of the cursor. In a large lexicon a name may be in every line.
const MAX_HIGHLIGHTS: usize = 500;

pub(crate) struct Reference {
    pub(crate) location: Location,
    pub(crate) declares: bool,
}

pub(crate) fn definitions(document: &Document<Loaded>, offset: u32) -> Vec<Location> {
    let Some(target) = Target::at(document, offset) else { return Vec::new() };
    let Target { decl, occurrence, .. } = target;
    match occurrence.namespace {
        Namespace::Variable => target
            .in_file(document.sources(), decl.id.file)
            .into_iter()
            .take(1)
            .map(|found| found.location)
            .collect(),
        Namespace::Import => {
            let named = document.sources().file_named_at(Place { file: decl.id.file, span: occurrence.span });
            let file = if decl.vfg().is_some() { document.sources().import_target(decl.id) } else { named };
            file.map(|file| Location::of(document.sources(), Place { file, span: Span::empty(0) }))
                .into_iter()
                .collect()
        }
        Namespace::Atom => Vec::new(),
        namespace => {
            let in_view = |sources: &Sources| -> Vec<Location> {
                let places = definitions_in(sources, namespace, &target.names).into_iter();
                places.map(|place| Location::of(sources, place)).collect()
            };
            document
                .views()
                .iter()
                .map(|view| in_view(&view.grammar.sources))
                .find(|found| !found.is_empty())
                .unwrap_or_default()
        }
    }
}

pub(super) fn definitions_in(sources: &Sources, namespace: Namespace, names: &[String]) -> Vec<Place> {
    let mut places: Vec<_> = names.iter().flat_map(|name| sources.definitions(namespace, name)).collect();
    if places.iter().any(|&place| heads_type(sources, place)) {
        places.retain(|&place| heads_type(sources, place));
    }
    places
}

/// Whether a place is the name in a type's own declaration, which is preferred to a mention as a subtype.
fn heads_type(sources: &Sources, place: Place) -> bool {
    sources.declaration_at(place.file, place.span.start).is_some_and(|decl| {
        decl.kind() == DeclarationKind::Type && decl.name().is_some_and(|(_, own)| own == place)
    })
}

pub(crate) fn highlights(document: &Document<Loaded>, offset: u32) -> Vec<Reference> {
    let Some(target) = Target::at(document, offset) else { return Vec::new() };
    let mut found = target.in_file(document.sources(), document.view().file);
    let before = found.partition_point(|found| found.location.span.start <= offset);
    found.truncate(before + MAX_HIGHLIGHTS);
    found.split_off(before.saturating_sub(MAX_HIGHLIGHTS))
}

#[derive(Default)]
pub(crate) struct References {
    pub(crate) references: Vec<Reference>,
    /// Why there may be more, each as a clause for [`gap_warning`].
    pub(crate) gaps: Vec<String>,
    /// The grammars in which the name is used.
    pub(super) grammars: Vec<Arc<Loaded>>,
}

pub(crate) fn references(document: &Document<Loaded>, around: &Neighbourhood, offset: u32) -> References {
    Target::at(document, offset).map(|target| target.everywhere(document, around)).unwrap_or_default()
}

/// The message for an answer that may be incomplete. `what` is its first clause.
pub(crate) fn gap_warning(what: &str, gaps: &[String]) -> Option<String> {
    let more = gaps.len().saturating_sub(MAX_GAPS_NAMED);
    let named = gaps
        .iter()
        .take(MAX_GAPS_NAMED)
        .cloned()
        .chain((more > 0).then(|| format!("and {more} more like these")));
    (!gaps.is_empty()).then(|| format!("{what}: {}.", named.collect::<Vec<_>>().join("; ")))
}

/// What the name under the cursor stands for.
pub(super) struct Target<'a> {
    pub(super) decl: Declaration<'a>,
    pub(super) occurrence: Occurrence<'a>,
    names: Vec<String>,
    /// If it is the form of a stem, the words that come from it.
    inflected: Vec<String>,
}

impl<'a> Target<'a> {
    pub(super) fn at(document: &'a Document<Loaded>, offset: u32) -> Option<Self> {
        let decl = document.declaration_at(offset)?;
        let occurrence = decl.occurrence_at(document.sources(), offset)?;
        let is_stem = decl.kind() == DeclarationKind::Stem && occurrence.namespace == Namespace::Word;
        let forms = if is_stem { forms_of(document.sources(), &[decl.id]) } else { Vec::new() };
        let inflected =
            forms.into_iter().filter(|word| word.stem == occurrence.name).map(|word| word.form).collect();
        Some(Target { decl, occurrence, names: occurrence.spellings(), inflected })
    }

    fn is(&self, other: &Occurrence) -> bool {
        let is_named = |name: &str| self.names.iter().any(|own| own == name);
        other.namespace == self.occurrence.namespace
            && match other.namespace {
                Namespace::Variable if other.name == "_" => other.span == self.occurrence.span,
                Namespace::Variable => {
                    is_named(other.name) && binder(&self.decl, other) == binder(&self.decl, &self.occurrence)
                }
                Namespace::Word if other.usage != Usage::Declares => {
                    other.spellings().iter().any(|name| is_named(name) || self.inflected.contains(name))
                }
                _ => is_named(other.name),
            }
    }

    fn in_file(&self, sources: &Sources, file: FileId) -> Vec<Reference> {
        let is_local = self.occurrence.namespace == Namespace::Variable;
        let decls = sources.declarations_in(file).filter(|decl| !is_local || decl.id == self.decl.id);
        let found = decls.flat_map(|decl| decl.occurrences(sources)).filter(|other| self.is(other));
        let reference = |(index, found): (usize, Occurrence)| Reference {
            location: Location::of(sources, Place { file, span: found.span }),
            declares: found.usage == Usage::Declares || (is_local && index == 0),
        };
        found.enumerate().map(reference).collect()
    }

    /// The occurrences in all grammars that use the name, and those grammars. Two grammars use the same name if
    /// it occurs in a file that they share.
    pub(super) fn everywhere(&self, document: &Document<Loaded>, around: &Neighbourhood) -> References {
        if self.occurrence.namespace == Namespace::Variable {
            return References {
                references: self.in_file(document.sources(), document.view().file),
                ..References::default()
            };
        }
        let mut grammars: Vec<Arc<Loaded>> =
            document.views().iter().map(|view| view.grammar.clone()).collect();
        let (mut by_file, mut unread, mut next) = (BTreeMap::new(), BTreeMap::new(), 0);
        while let Some(grammar) = grammars.get(next).cloned() {
            next += 1;
            for file in grammar.sources.file_ids() {
                let key = grammar.key(file);
                let found: &mut Vec<Reference> = by_file.entry(key.clone()).or_default();
                // A name may be an atom in one grammar and a type in another, so a file without a match is
                // searched again in each grammar.
                if found.is_empty() {
                    *found = self.in_file(&grammar.sources, file);
                }
                let unread_mention = if grammar.sources.is_tdl() {
                    tdl::names::unread_mention
                } else {
                    vfg::names::unread_mention
                };
                unread
                    .entry(key.clone())
                    .or_insert_with(|| unread_mention(&grammar.sources, file, self.occurrence.name));
                for other in
                    around.grammars.iter().filter(|other| !found.is_empty() && other.file_id(key).is_some())
                {
                    if !grammars.iter().any(|known| Arc::ptr_eq(known, other)) {
                        grammars.push(other.clone());
                    }
                }
            }
        }
        let gaps = unread.into_values().flatten().chain(around.gaps.iter().cloned()).collect();
        References { references: by_file.into_values().flatten().collect(), gaps, grammars }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    #[track_caller]
    fn defined(source: &str) {
        let fixture = Fixture::new(source);
        fixture.assert_marked(definitions(&fixture.loaded, fixture.cursor));
    }

    #[track_caller]
    fn referenced(source: &str) {
        let fixture = Fixture::new(source);
        let found = references(&fixture.loaded, &fixture.around, fixture.cursor);
        fixture.assert_marked(found.references.into_iter().map(|reference| reference.location));
    }

    #[test]
    fn each_namespace_has_its_own_definitions() {
        let grammar = "type TYPE [FEATURE: any]. template TEMPLATE = a. relation RELATION(_).\n";
        for (marked, usage) in [
            ("TYPE", "start a$0."),
            ("FEATURE", "start X where X.$0a = b."),
            ("TEMPLATE", "start @a$0."),
            ("RELATION", "start X where $0a(X)."),
        ] {
            let names = ["TYPE", "FEATURE", "TEMPLATE", "RELATION"];
            let text =
                names.iter().fold(grammar.replace(marked, "«a»"), |text, name| text.replace(name, "a"));
            defined(&(text + usage));
        }
    }

    #[test]
    fn a_type_is_defined_at_its_own_declaration_if_it_has_one() {
        defined("type a = b | c. type «b» [f: any]. start b$0.");
        defined("type a = b | «c». start c$0.");
    }

    #[test]
    fn a_word_in_a_test_leads_to_its_entries() {
        defined(r#"type a. word "«es»": a. word "«Es»": a. rule r: a -> "«es»", ^a. test "E$0s es"."#);
        defined(r#"type a. word "«es»": a. word "Es": a. test "Es e$0s!"."#);
    }

    #[test]
    fn imports_are_followed_both_ways() {
        defined("import \"co$0re.vfg\".\n%% core.vfg\n«»type a.");
        defined("import \"core.vfg\". type «a».\n%% core.vfg\nstart a$0.");
    }

    #[test]
    fn half_typed_text_can_be_navigated() {
        defined("template «t»(X) = [f: X\nword \"w\": [f: @t$0(, \nword \"v\": a.");
    }

    #[test]
    fn a_variable_is_local() {
        defined("template t(«X») = f(X, X$0). template u(X) = X.");
        referenced("start f(«X», «X$0».f) where «X» = _. start X.");
        referenced("start f(«_$0», _).");
    }

    #[test]
    fn a_lambda_variable_holds_only_in_its_term() {
        referenced(r"start f(X, (\«X»: g(«X$0», (\X: X), «X»(a))), X).");
        referenced(r"start f(«X$0», (\X: X), (\Y: «X»)).");
        defined(r"start f(X, (\«X»: g(X$0))).");
    }

    #[test]
    fn classes_and_spellings_are_found_inside_patterns() {
        let classes = r#"letters «v$0» = "a". letters v2 = "b". spelling s = "{«v»1}{v2}" -> "{t(«v»1)}"."#;
        referenced(classes);
        referenced(r#"letters v = "a". letters «v2» = "b". spelling s = "{v1}{«v2$0»}" -> "{v1}"."#);
        defined(r#"spelling «t» = "~". lexical r: _ => _ spelled "~{v}" -> "~{t$0(v)}"."#);
        defined(r#"inflection «past»: _ => _. stem "go": _ except pa$0st "went"."#);
    }

    #[test]
    fn a_stem_is_referred_to_by_its_forms() {
        referenced(
            r#"type s. inflection past: s => s spelled "~ed". stem "«wa$0lk»": s. test "«Walked» talked"."#,
        );
    }

    #[test]
    fn references_reach_the_grammars_that_share_the_definition() {
        referenced(
            "import \"core.vfg\". start @«t$0».\n%% core.vfg\ntype a. template «t» = a.\
             \n%% other.vfg\nimport \"core.vfg\". start @«t».\n%% apart.vfg\ntemplate t = _. start @t.",
        );
        referenced(
            "import \"core.vfg\". template «t$0» = a. start @«t».\n%% core.vfg\ntype a.\
             \n%% other.vfg\nimport \"core.vfg\". template t = a. start @t.",
        );
    }

    #[test]
    fn a_type_is_not_the_atom_functor_or_number_of_its_name() {
        referenced("type p = «1$0». start f(«1», '1', 1(a)) where count(_, «1», 1).");
    }

    #[test]
    fn a_tdl_name_is_found_in_any_case_and_in_the_settings() {
        let fixture = Fixture::with_settings(
            "orth-path := «stem». parsing-roots := stem.",
            "stem := *top* & [ «STEM$0» stem & [ «Stem» #stem ] ].",
        );
        let found = references(&fixture.loaded, &fixture.around, fixture.cursor);
        fixture.assert_marked(found.references.into_iter().map(|reference| reference.location));
    }

    #[test]
    fn highlights_stay_in_the_file_and_tell_the_declaration() {
        let fixture = Fixture::new("import \"b.vfg\". type a [f$0: any]. head f.\n%% b.vfg\nstart [f: x].");
        let found = highlights(&fixture.loaded, fixture.cursor);
        assert_eq!(found.iter().map(|found| found.declares).collect::<Vec<_>>(), [true, false]);
    }
}
