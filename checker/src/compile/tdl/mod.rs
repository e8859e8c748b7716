//! Compiles a DELPH-IN grammar into the engine's grammar.

mod affixes;
mod assembly;
mod blocks;
mod entries;
mod fault;
mod generation;
mod inspection;
mod instances;
mod lower;
mod paths;
mod semantics;
mod slashes;
mod tokens;
mod types;
mod vocabulary;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;
use vorfeld_engine::{Entry, Grammar, LexicalPhases, PreparedGrammar, Regex, Unexpandable};

use blocks::{Earlier, Instances};
pub(crate) use fault::{TdlFault, Wanted};
use instances::{InstanceCompiler, Layout};
use types::{TypeChanges, TypeSystem};
use vocabulary::Vocabulary;

use super::{Compiled, CompiledTest};
use crate::source::{DeclKey, Language, Sources, TdlSources};

pub(crate) struct CompiledTdl {
    pub(crate) without_entries: Grammar,
    pub(crate) faults: Vec<TdlFault>,
    /// Whether a definition was skipped, because the check was cancelled or is only about another one.
    pub(super) is_unfinished: bool,
    types: Arc<TypeSystem>,
    layout: Layout,
    instances: Instances,
    generic_entries: Vec<Arc<Entry>>,
    /// Those of the preprocessor, which take long to compile.
    regexes: FxHashMap<String, Regex>,
    /// All tests are alike but for their sentences.
    test: Compiled,
    grammar: OnceLock<Arc<PreparedGrammar>>,
}

/// Fills the grammar with what the settings and the small files say. It runs after each edit.
struct Compiler<'a> {
    sources: &'a Sources,
    tdl: &'a TdlSources,
    vocabulary: &'a Vocabulary,
    grammar: Grammar,
    phases: LexicalPhases,
    faults: Vec<TdlFault>,
    known_regexes: Option<&'a FxHashMap<String, Regex>>,
    regexes: FxHashMap<String, Regex>,
}

impl CompiledTdl {
    /// Compiles what has changed since `last`. A definition for which `is_wanted` says no is skipped.
    pub(super) fn new(
        sources: &Sources,
        tdl: &TdlSources,
        last: Option<(&Sources, &Arc<CompiledTdl>)>,
        is_wanted: &dyn Fn(DeclKey) -> bool,
    ) -> Arc<CompiledTdl> {
        if let Some((_, last)) =
            last.filter(|(old, last)| !last.is_unfinished && differ_only_in_suites(old, sources))
        {
            return last.clone();
        }
        let (types, changes) = TypeSystem::new(sources, tdl, last.map(|(_, last)| &last.types));
        let mut grammar = Grammar::new(types.vocabulary.signature.clone());
        (grammar.expansions, grammar.parse_only) = (Some(types.expansions.clone()), true);
        let mut compiler = Compiler {
            sources,
            tdl,
            vocabulary: &types.vocabulary,
            grammar,
            phases: LexicalPhases::default(),
            faults: types.faults().filter_map(|fault| fault.placed(sources)).collect(),
            known_regexes: last.map(|(_, last)| &last.regexes),
            regexes: FxHashMap::default(),
        };
        let (mut unifier, mut is_unfinished) = (types.unifier(), false);
        for (ty, key) in types.defined() {
            if !is_wanted(key) {
                is_unfinished = true;
            } else if let Some(why) = Unexpandable::of_type(&mut unifier, ty) {
                let place = sources.declaration_by_key(key).map(|decl| decl.keyword());
                compiler.faults.extend(place.map(|place| TdlFault::Unexpandable(place, why)));
            }
        }
        drop(unifier);
        compiler.preprocessor();
        compiler.token_layout();

        let layout = compiler.layout();
        let earlier = last.map(|(sources, last)| Earlier {
            sources,
            instances: &last.instances,
            types: &changes,
            keeps_entries: (&last.layout.orthography, last.layout.has_tokens)
                == (&layout.orthography, layout.has_tokens),
            keeps_shapes: matches!(changes, TypeChanges::Some(_))
                && types.strings.is_subset(&last.types.strings),
            keeps_others: last.layout == layout,
        });
        let mut instances =
            Instances::new(InstanceCompiler::new(sources, &types, &layout), tdl, earlier.as_ref(), is_wanted);
        instances.resolve_names(sources, &mut compiler.faults);
        compiler.faults.extend(instances.faults(sources));
        is_unfinished |= instances.blocks.iter().any(|(_, block)| block.is_unfinished);

        let generic_entries = compiler.assemble(&instances);
        compiler.irregular_forms();
        compiler.chart_dependencies();
        compiler.restrictor();
        compiler.mrs_layout();
        compiler.generation(&instances);
        let Compiler { mut grammar, phases, faults, regexes, .. } = compiler;
        grammar.lexical_phases = Some(Arc::new(phases));
        let test = Some(Box::new(CompiledTest::Parse { start: None, meanings: None }));
        Arc::new(CompiledTdl {
            without_entries: grammar,
            faults,
            is_unfinished,
            types,
            layout,
            instances,
            generic_entries,
            regexes,
            test: Compiled { test, ..Compiled::default() }.numbered(),
            grammar: OnceLock::new(),
        })
    }

    pub(super) fn grammar(&self) -> &Arc<PreparedGrammar> {
        self.grammar.get_or_init(|| {
            let lexicon = self.instances.with_status(|status| status == "lex-entry");
            let lexicon = lexicon.filter_map(|(_, _, instance)| instance.compiled.as_ref()?.entries.first());
            let entries = self.generic_entries.iter().chain(lexicon).cloned().collect();
            Arc::new(PreparedGrammar::new(Grammar { entries, ..self.without_entries.clone() }))
        })
    }
}

fn differ_only_in_suites(old: &Sources, new: &Sources) -> bool {
    let [old, new] = [old, new].map(|it| it.files().iter().filter(|file| file.language != Language::Suite));
    old.map(Arc::as_ptr).eq(new.map(Arc::as_ptr))
}
