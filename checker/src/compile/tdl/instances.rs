//! Compiles one instance according to its status: an entry, a rule, a mapping rule, a root or a label.

use std::sync::Arc;

use vorfeld_engine::{
    Carry, Feature, LexicalRule, MappingFault, MappingLayout, MappingRule, Node, Origin, ParadigmCell,
    Rewrite, Rule, Spelling, Start, Structure, Type, Unexpandable, Unifier,
};
use vorfeld_syntax::tdl::LetterSet;

use super::affixes::spelling;
use super::entries::{Shape, Shapes};
use super::lower::Lowered;
use super::types::{TypeSystem, Uses};
use super::{Compiler, TdlFault, Wanted};
use crate::compile::Compiled;
use crate::source::{Anchor, Declaration, DeclarationKind, Origins, Sources};

/// All that compiling an instance needs to know besides the types.
#[derive(PartialEq)]
pub(super) struct Layout {
    pub orthography: Option<Vec<Feature>>,
    pub has_tokens: bool,
    /// No entry depends on the rest.
    arguments: Option<Vec<Feature>>,
    key_daughter: Option<(Feature, Type)>,
    deleted_daughters: Vec<Feature>,
    label: Option<Vec<Feature>>,
    spanning: Vec<String>,
    mapping: Option<([Vec<Feature>; 3], Vec<Feature>)>,
    letter_sets: Vec<LetterSet>,
}

impl Compiler<'_> {
    pub(super) fn layout(&mut self) -> Layout {
        let spanning = self.tdl.settings.values("spanning-only-rules");
        Layout {
            mapping: self.mapping_layout().map(|layout| (layout.arguments, layout.position)),
            orthography: self.path_setting("orth-path", "STEM"),
            has_tokens: self.phases.tokens.is_some(),
            arguments: self.path("ARGS"),
            key_daughter: self.feature("KEY-ARG").zip(self.vocabulary.type_id("+")),
            deleted_daughters: self.feature_list("deleted-daughters"),
            label: self.path_setting("label-path", "LNAME"),
            spanning: spanning.iter().map(|(name, _)| name.to_lowercase()).collect(),
            letter_sets: self.tdl.letter_sets.clone(),
        }
    }
}

/// All that is cached for an instance and its addenda.
#[derive(Default)]
pub(super) struct Instance {
    /// None if it is left out of the grammar.
    pub compiled: Option<Compiled>,
    pub mapping_rule: Option<Arc<MappingRule>>,
    pub label: Option<Box<(String, Structure)>>,
    /// Of an entry: the same for all that differ only in strings which no type mentions.
    pub shape: Option<Arc<Shape>>,
    pub faults: Vec<TdlFault<Anchor>>,
    pub uses: Arc<Uses>,
}

pub(super) struct InstanceCompiler<'a> {
    pub sources: &'a Sources,
    pub types: &'a TypeSystem,
    pub layout: &'a Layout,
    pub unifier: Unifier<'a>,
    pub shapes: Shapes,
    /// The one that is being compiled.
    pub instance: Instance,
}

pub(super) fn origin_of(decl: &Declaration) -> Origin {
    Origins::at_offset(decl.key, decl.name_anchor().span.start)
}

/// In the case in which it is written.
pub(super) fn name_of<'a>(decl: &Declaration<'a>) -> &'a str {
    decl.text(decl.keyword())
}

impl<'a> InstanceCompiler<'a> {
    pub fn new(sources: &'a Sources, types: &'a TypeSystem, layout: &'a Layout) -> Self {
        let (shapes, instance) = Default::default();
        InstanceCompiler { sources, types, layout, unifier: types.unifier(), shapes, instance }
    }

    /// The definition comes first, and then its addenda.
    pub fn compile(&mut self, definitions: &[Declaration]) -> Instance {
        if let Some(mut lowered) = Lowered::new(&self.types.vocabulary, definitions, None) {
            let compiled = match definitions[0].kind() {
                DeclarationKind::Entry => self.entry(&definitions[0], &mut lowered),
                _ => self.other(&definitions[0], &mut lowered),
            };
            self.instance.compiled = compiled.map(Compiled::numbered);
            self.instance.faults.extend(lowered.faults);
        }
        std::mem::take(&mut self.instance)
    }

    /// The instance as it is written, unless it has a fault.
    pub(super) fn written(&self, lowered: &mut Lowered) -> Option<Structure> {
        lowered.solve(&self.types.vocabulary).filter(|_| lowered.faults.is_empty())
    }

    /// Applies the constraints and hands the value to `read`. It notes all types that either step uses.
    pub(super) fn expand<T>(
        &mut self,
        decl: &Declaration,
        (lowered, written): (&Lowered, &Structure),
        read: impl FnOnce(&mut Self, Node) -> Option<T>,
    ) -> Option<T> {
        self.unifier.begin();
        self.unifier.note_uses();
        let result = match self.unifier.expand(written) {
            Ok(root) => read(self, root),
            Err(_) => {
                let why = Unexpandable::of_failure(&mut self.unifier);
                self.instance.faults.push(TdlFault::Unexpandable(decl.name_anchor(), why));
                None
            }
        };
        let uses = self.unifier.take_uses().into_iter().rev();
        let uses = uses.chain(lowered.uses(&self.types.vocabulary)).chain(written.types());
        self.instance.uses = Arc::new(Uses::new(uses.collect()));
        result
    }

    fn other(&mut self, decl: &Declaration, lowered: &mut Lowered) -> Option<Compiled> {
        let written = self.written(lowered)?;
        self.expand(decl, (lowered, &written), |compiler, root| match (decl.kind(), decl.status()) {
            (DeclarationKind::Rule, _) => compiler.rule(decl, root),
            (DeclarationKind::LexicalRule, _) => compiler.lexical_rule(decl, root),
            (_, Some("token-mapping-rule" | "lexical-filtering-rule")) => compiler.mapping_rule(decl, root),
            _ => {
                let structure = Arc::new(compiler.unifier.freeze(&[root]).ok()?);
                compiler.instance.label = compiler.label(root).map(Box::new);
                Some(Compiled {
                    starts: vec![Start { structure, origin: origin_of(decl) }],
                    ..Compiled::default()
                })
            }
        })
    }

    /// The mother, without the features that hold its daughters, and then the daughters.
    fn signs(&mut self, decl: &Declaration, mother: Node, is_lexical: bool) -> Option<Vec<Node>> {
        let list = self.layout.arguments.as_ref().and_then(|path| self.unifier.appropriate(mother, path));
        let (daughters, is_closed) = list.map(|list| self.unifier.typed_members(list)).unwrap_or_default();
        if daughters.is_empty() || if is_lexical { daughters.len() > 1 } else { !is_closed } {
            self.instance.faults.push(TdlFault::Daughters(decl.name_anchor(), is_lexical));
            return None;
        }
        self.unifier.remove_features(mother, &self.layout.deleted_daughters);
        Some([&[mother], &daughters[..]].concat())
    }

    fn rule(&mut self, decl: &Declaration, mother: Node) -> Option<Compiled> {
        let signs = self.signs(decl, mother, false)?;
        let is_key = |&daughter: &Node| {
            self.layout.key_daughter.is_some_and(|(key, plus)| {
                self.unifier.get(daughter, key).and_then(|value| self.unifier.type_of(value)) == Some(plus)
            })
        };
        let head = signs[1..].iter().position(is_key).unwrap_or(0);
        let joined = self.unifier.concatenate_daughters(mother, &signs[1..]);
        let Ok(structure) = joined.and_then(|()| self.unifier.freeze(&signs)) else {
            self.instance.faults.push(TdlFault::Daughters(decl.name_anchor(), false));
            return None;
        };
        let rule = Rule {
            name: name_of(decl).into(),
            structure: Arc::new(structure),
            words: vec![None; signs.len() - 1],
            head,
            is_headless: false,
            lists: Vec::new(),
            is_spanning: self.layout.spanning.contains(&decl.definition()?.name.text),
            weight: 1.0,
            origin: origin_of(decl),
        };
        Some(Compiled { rules: vec![Arc::new(rule)], ..Compiled::default() })
    }

    fn lexical_rule(&mut self, decl: &Declaration, output: Node) -> Option<Compiled> {
        let signs = self.signs(decl, output, true)?;
        let structure = Arc::new(self.unifier.freeze(&signs).ok()?);
        let spelling = decl.definition()?.affix.as_ref().map(|affix| {
            Arc::new(spelling(affix, &self.layout.letter_sets).unwrap_or_else(|name| {
                self.instance.faults.push(TdlFault::Unknown(
                    Wanted::LetterSet,
                    name,
                    decl.key.at(affix.span),
                ));
                Spelling { changes: Vec::new() }
            }))
        });
        let rewrites = vec![Rewrite { structure, literals: Vec::new(), carry: Carry::Replace }];
        let (name, origin) = (name_of(decl).into(), origin_of(decl));
        let cells = vec![ParadigmCell { spelling, label: String::new(), rewrites, origin }];
        let rule = LexicalRule { name, is_inflection: false, cells, weight: 1.0, origin };
        Some(Compiled { lexical_rule: Some(Arc::new(rule)), ..Compiled::default() })
    }

    fn mapping_rule(&mut self, decl: &Declaration, rule: Node) -> Option<Compiled> {
        let (arguments, position) = self.layout.mapping.clone()?;
        let at = |origin| self.sources.tdl_anchor(origin).unwrap_or(decl.name_anchor());
        let fault = match MappingRule::new(&mut self.unifier, rule, &MappingLayout { arguments, position }) {
            Ok(rule) => {
                self.instance.mapping_rule = Some(Arc::new(rule));
                return Some(Compiled::default());
            }
            Err(MappingFault::Regex(origin, why)) => TdlFault::Regex(at(origin), why),
            Err(MappingFault::Position(origin)) => TdlFault::Position(at(origin)),
            Err(MappingFault::Reference(origin, part)) => TdlFault::Reference(at(origin), part),
            Err(MappingFault::TooLarge) => TdlFault::Unexpandable(decl.name_anchor(), Unexpandable::Endless),
        };
        self.instance.faults.push(fault);
        None
    }

    fn label(&mut self, instance: Node) -> Option<(String, Structure)> {
        let path = self.layout.label.as_ref()?;
        let text = self.unifier.text_of(self.unifier.follow(instance, path)?)?.into();
        self.unifier.remove_features(instance, &path[..1]);
        Some((text, self.unifier.freeze(&[instance]).ok()?))
    }
}
