//! Go to definition, find references, and highlight the other occurrences of the name under the cursor.

use std::collections::BTreeMap;
use std::sync::Arc;

use vorfeld_checker::{Analysis, Declaration, FileId, Place};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::DeclKind;

use super::Location;
use super::occurrences::{Kind, Occurrence, Role, occurrence_at, occurrences};
use crate::workspace::{Checked, Document};

/// On each side of the cursor. In a large lexicon a name may be in every line.
const MAX_HIGHLIGHTS: usize = 500;

pub(crate) struct Reference {
    pub(crate) location: Location,
    pub(crate) declares: bool,
}

pub(crate) fn definitions(document: &Document, offset: u32) -> Vec<Location> {
    let Some(target) = Target::at(document, offset) else { return Vec::new() };
    let Target { decl, occurrence, .. } = target;
    match (occurrence.kind, occurrence.kind.namespace()) {
        (Kind::Variable, _) => target
            .in_file(document.analysis(), decl.id.file)
            .into_iter()
            .take(1)
            .map(|found| found.location)
            .collect(),
        (Kind::Import, _) => {
            let file = document.analysis().import_target(decl.id);
            file.map(|file| Location::of(document.analysis(), Place { file, span: Span::empty(0) }))
                .into_iter()
                .collect()
        }
        (_, None) => Vec::new(),
        (_, Some(namespace)) => {
            let in_view = |analysis: &Analysis| -> Vec<Location> {
                let mut places: Vec<_> =
                    target.names.iter().flat_map(|name| analysis.definitions(namespace, name)).collect();
                if places.iter().any(|&place| heads_type(analysis, place)) {
                    places.retain(|&place| heads_type(analysis, place));
                }
                places.into_iter().map(|place| Location::of(analysis, place)).collect()
            };
            document
                .views()
                .iter()
                .map(|view| in_view(view.analysis()))
                .find(|found| !found.is_empty())
                .unwrap_or_default()
        }
    }
}

/// A type's own declaration says more than its mention as a subtype.
fn heads_type(analysis: &Analysis, place: Place) -> bool {
    analysis
        .declaration_at(place.file, place.span.start)
        .is_some_and(|decl| matches!(&decl.ast.kind, DeclKind::Type(ty) if decl.place(ty.name.span) == place))
}

pub(crate) fn highlights(document: &Document, offset: u32) -> Vec<Reference> {
    let Some(target) = Target::at(document, offset) else { return Vec::new() };
    let mut found = target.in_file(document.analysis(), document.view().file);
    let before = found.partition_point(|found| found.location.span.start <= offset);
    found.truncate(before + MAX_HIGHLIGHTS);
    found.split_off(before.saturating_sub(MAX_HIGHLIGHTS))
}

/// `grammars` are those around the document.
pub(crate) fn references(document: &Document, grammars: &[Arc<Checked>], offset: u32) -> Vec<Reference> {
    Target::at(document, offset).map(|target| target.everywhere(document, grammars).0).unwrap_or_default()
}

/// What the name under the cursor stands for.
pub(super) struct Target<'a> {
    pub(super) decl: Declaration<'a>,
    pub(super) occurrence: Occurrence<'a>,
    names: Vec<String>,
}

impl<'a> Target<'a> {
    pub(super) fn at(document: &'a Document, offset: u32) -> Option<Self> {
        let decl = document.declaration_at(offset)?;
        let occurrence = occurrence_at(document.analysis(), &decl, offset)?;
        Some(Target { decl, occurrence, names: occurrence.spellings() })
    }

    fn is(&self, other: &Occurrence) -> bool {
        let is_named = |name: &str| self.names.iter().any(|own| own == name);
        other.kind == self.occurrence.kind
            && match other.kind {
                Kind::Variable if other.name == "_" => other.span == self.occurrence.span,
                Kind::Word if other.role != Role::Declares => {
                    other.spellings().iter().any(|name| is_named(name))
                }
                _ => is_named(other.name),
            }
    }

    fn in_file(&self, analysis: &Analysis, file: FileId) -> Vec<Reference> {
        let is_local = self.occurrence.kind == Kind::Variable;
        let decls = analysis.declarations_in(file).filter(|decl| !is_local || decl.id == self.decl.id);
        let found =
            decls.flat_map(|decl| occurrences(&decl, analysis.types())).filter(|other| self.is(other));
        let reference = |(index, found): (usize, Occurrence)| Reference {
            location: Location::of(analysis, Place { file, span: found.span }),
            declares: found.role == Role::Declares || (is_local && index == 0),
        };
        found.enumerate().map(reference).collect()
    }

    /// The occurrences in all grammars that the name reaches, and those grammars. It reaches from one grammar
    /// into another through a file that both have and in which it occurs.
    pub(super) fn everywhere(
        &self,
        document: &Document,
        grammars: &[Arc<Checked>],
    ) -> (Vec<Reference>, Vec<Arc<Checked>>) {
        if self.occurrence.kind == Kind::Variable {
            return (self.in_file(document.analysis(), document.view().file), Vec::new());
        }
        let mut reached: Vec<Arc<Checked>> =
            document.views().iter().map(|view| view.grammar.clone()).collect();
        let mut by_file = BTreeMap::new();
        let mut next = 0;
        while let Some(grammar) = reached.get(next).cloned() {
            next += 1;
            for file in grammar.analysis.file_ids() {
                let key = grammar.key(file);
                let found: &mut Vec<Reference> = by_file.entry(key.clone()).or_default();
                // In one grammar a name may be a type that in another is an atom, so an empty file is read again.
                if found.is_empty() {
                    *found = self.in_file(&grammar.analysis, file);
                }
                for other in grammars.iter().filter(|other| !found.is_empty() && other.file_id(key).is_some())
                {
                    if !reached.iter().any(|known| known.serial == other.serial) {
                        reached.push(other.clone());
                    }
                }
            }
        }
        (by_file.into_values().flatten().collect(), reached)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::fixture::Fixture;

    #[track_caller]
    fn defined(source: &str) {
        let fixture = Fixture::new(source);
        fixture.assert_marked(definitions(&fixture.document, fixture.cursor));
    }

    #[track_caller]
    fn referenced(source: &str) {
        let fixture = Fixture::new(source);
        let found = references(&fixture.document, &fixture.grammars, fixture.cursor);
        fixture.assert_marked(found.into_iter().map(|reference| reference.location));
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
    fn highlights_stay_in_the_file_and_tell_the_declaration() {
        let fixture = Fixture::new("import \"b.vfg\". type a [f$0: any]. head f.\n%% b.vfg\nstart [f: x].");
        let found = highlights(&fixture.document, fixture.cursor);
        assert_eq!(found.iter().map(|found| found.declares).collect::<Vec<_>>(), [true, false]);
    }
}
