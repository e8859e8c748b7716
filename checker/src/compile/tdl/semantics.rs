//! Finds where a sign holds its MRS, and compiles the variable property mapping.

use std::sync::Arc;

use vorfeld_engine::{
    Feature, MrsLayout, Type, ValueType, Vpm, VpmBackwardLine, VpmLine, VpmMatch, VpmSection,
};
use vorfeld_syntax::tdl::{self, Name};

use super::Compiler;

/// For a grammar that does not map the types of its variables.
const USUAL_SORTS: [(&str, &str); 5] =
    [("event", "e"), ("ref-ind", "x"), ("individual", "i"), ("handle", "h"), ("non_event", "p")];

/// Without a mapping, the properties of a variable are looked for this deep in it.
const MAX_PROPERTY_DEPTH: usize = 3;

impl Compiler<'_> {
    pub(super) fn mrs_layout(&mut self) {
        let (settings, signature) = (&self.tdl.settings, &*self.vocabulary.signature);
        let Some(meaning) = self.path_setting("semantics-path", "") else { return };
        let inside = |path: Option<Vec<Feature>>| Some([meaning.clone(), path?].concat());
        let hook = inside(self.path_setting("hook-path", "HOOK")).unwrap_or_else(|| meaning.clone());
        let [top, index] = ["LTOP", "INDEX"].map(|name| Some([hook.clone(), self.path(name)?].concat()));
        let pair = |compiler: &Self, names: [&str; 2]| {
            Some([compiler.feature(names[0])?, compiler.feature(names[1])?])
        };
        let icons = settings
            .is_enabled("enable-icons")
            .then(|| inside(self.path_setting("mrs-icons-list", "ICONS LIST")));
        let icons_sides =
            pair(self, [&settings.name("icons-left", "IC-LEFT"), &settings.name("icons-right", "IC-RIGHT")]);
        // A settings file that was written for another version of its grammar may name a type that this one lacks.
        let named = [settings.name("semarg-type", "semarg"), "semarg".into()];
        let variable_type = named.iter().find_map(|name| self.vocabulary.type_id(name));
        let layout = MrsLayout {
            top,
            index,
            predications: inside(self.path_setting("mrs-rels-list", "RELS LIST")),
            handle_constraints: inside(self.path_setting("mrs-hcons-list", "HCONS LIST"))
                .zip(pair(self, ["HARG", "LARG"])),
            individual_constraints: icons.flatten().zip(icons_sides),
            predicate: self.feature("PRED"),
            constant: self.feature("CARG"),
            span: pair(self, ["CFROM", "CTO"]),
            roles: {
                let deleted = [
                    self.feature_list("mrs-deleted-roles"),
                    // These link a predication with its words, and no tool shows them as roles.
                    ["PRED", "CFROM", "CTO", "LNK", "WLINK"]
                        .into_iter()
                        .filter_map(|name| self.feature(name))
                        .collect(),
                    vec![Feature::PHON],
                ]
                .concat();
                let mut roles: Vec<Feature> =
                    signature.features().filter(|role| !deleted.contains(role)).collect();
                roles.sort_by_key(|&role| {
                    let name = signature.feature_name(role);
                    (name != "LBL", ["BODY", "CARG"].contains(&name), name)
                });
                roles
            },
            variable_type,
            invents_top: settings.is_enabled("invent-ltop"),
            handle_sort: settings.name("handle-type", "h"),
            shortens_predicates: settings.get("semantic-interface-2016").is_some(),
            vpm: self.vpm(variable_type),
        };
        self.grammar.mrs = Some(Arc::new(layout));
    }

    fn vpm(&self, variable_type: Option<Type>) -> Vpm {
        let written = self.tdl.vpm.as_deref().unwrap_or_default();
        let of_sorts = written.first().filter(|section| section.left.is_empty());
        let mut sorts = of_sorts.map(|section| self.vpm_lines(section)).unwrap_or_default();
        if sorts.is_empty() {
            let line = |(name, sort): (&str, &str)| VpmLine {
                wanted: vec![self.vpm_match(name, false)],
                results: vec![sort.into()],
            };
            sorts = USUAL_SORTS.map(line).into();
        }
        let section = |section: &tdl::VpmSection| VpmSection {
            paths: section
                .left
                .iter()
                .map(|path| path.iter().map(|name| self.feature(&name.text)).collect())
                .collect(),
            properties: section.right.iter().map(|name| name.text.clone()).collect(),
            lines: self.vpm_lines(section),
            backward_lines: section.lines.iter().filter(|line| line.backwards).map(backward_line).collect(),
        };
        let sections = match (written, variable_type) {
            ([], Some(ty)) => self.all_properties(ty, &[]),
            _ => written.iter().skip(usize::from(of_sorts.is_some())).map(section).collect(),
        };
        Vpm { sorts, sections }
    }

    fn vpm_lines(&self, section: &tdl::VpmSection) -> Vec<VpmLine> {
        let line = |line: &tdl::VpmLine| VpmLine {
            wanted: line.left.iter().map(|name| self.vpm_match(&name.text, line.is_exact)).collect(),
            results: line.right.iter().map(|Name { text, .. }| text.clone()).collect(),
        };
        section.lines.iter().filter(|line| line.forwards).map(line).collect()
    }

    fn vpm_match(&self, name: &str, is_exact: bool) -> VpmMatch {
        match (name, self.vocabulary.type_id(&name.to_lowercase())) {
            ("*", _) => VpmMatch::Any,
            ("!", _) => VpmMatch::Absent,
            _ if name.starts_with('[') => VpmMatch::AbsentIn(name.trim_matches(['[', ']']).into()),
            (_, Some(ty)) if is_exact => VpmMatch::Exactly(ty),
            (_, Some(ty)) => VpmMatch::Within(ty),
            (_, None) => VpmMatch::Text(name.into()),
        }
    }

    /// Passes on each value that has no features itself, under the name of its path.
    fn all_properties(&self, ty: Type, path: &[Feature]) -> Vec<VpmSection> {
        let signature = &*self.vocabulary.signature;
        let is_property = |&feature: &Feature| {
            feature != Feature::PHON
                && signature.feature_name(feature) != "INSTLOC"
                && signature.meet(ty, signature.bearers(feature)).is_some()
        };
        let below = |feature: Feature| match signature.value_type(feature) {
            ValueType::Type(value) if value != signature.top() && path.len() < MAX_PROPERTY_DEPTH => {
                self.all_properties(value, &[path, &[feature]].concat())
            }
            _ => Vec::new(),
        };
        let mut sections: Vec<VpmSection> =
            signature.features().filter(is_property).flat_map(below).collect();
        if sections.is_empty() && !path.is_empty() {
            let lines = vec![VpmLine { wanted: vec![VpmMatch::Any], results: vec!["*".into()] }];
            sections.push(VpmSection {
                paths: vec![Some(path.into())],
                properties: vec![signature.path_name(path)],
                lines,
                backward_lines: vec![VpmBackwardLine {
                    wanted: vec!["*".into()],
                    results: vec!["*".into()],
                    is_exact: false,
                }],
            });
        }
        sections
    }
}

fn backward_line(line: &tdl::VpmLine) -> VpmBackwardLine {
    let [results, wanted] =
        [&line.left, &line.right].map(|side| side.iter().map(|name| name.text.clone()).collect());
    VpmBackwardLine { wanted, results, is_exact: line.is_exact }
}
