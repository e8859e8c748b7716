//! Compiles a DELPH-IN grammar into the engine's grammar.

mod affixes;
mod fault;
mod hierarchy;
mod instances;
mod lower;
mod paths;
mod semantics;
mod tokens;

use std::sync::Arc;

use vorfeld_engine::{Expansions, Grammar, LexicalPhases, PreparedGrammar, Structure, Unexpandable, Unifier};

pub(crate) use fault::{TdlFault, Wanted, place_of};
use hierarchy::Vocabulary;

use crate::source::{Sources, TdlSources};

pub(crate) struct CompiledTdl {
    pub(crate) grammar: Arc<PreparedGrammar>,
    pub(crate) faults: Vec<TdlFault>,
    /// The names of all types, for suggestions.
    pub(crate) type_names: Vec<String>,
}

struct Compiler<'a> {
    sources: &'a Sources,
    tdl: &'a TdlSources,
    vocabulary: &'a Vocabulary<'a>,
    /// It applies the constraints of the types.
    unifier: Unifier<'a>,
    grammar: Grammar,
    phases: LexicalPhases,
    faults: Vec<TdlFault>,
}

pub(crate) fn compile(sources: &Sources, tdl: &TdlSources) -> CompiledTdl {
    let mut faults = Vec::new();
    let vocabulary = Vocabulary::new(tdl, &mut faults);
    let signature = &*vocabulary.signature;
    let written = vocabulary.types.iter().map(|ty| {
        let solve = |definition| vocabulary.solve(&[definition], Some(ty.ty), &mut faults);
        (ty.ty, ty.definitions.iter().copied().filter_map(solve).collect::<Vec<Structure>>())
    });
    let expansions = Arc::new(Expansions::new(written.collect()));
    let mut unifier = Unifier::new(signature, &[]).with_expansions(Some(&expansions));
    for ty in &vocabulary.types {
        let failure = ty.definitions.first().zip(Unexpandable::of_type(&mut unifier, ty.ty));
        faults.extend(failure.map(|(definition, why)| TdlFault::Unexpandable(definition.place(), why)));
    }

    let mut grammar = Grammar::new(vocabulary.signature.clone());
    (grammar.expansions, grammar.parse_only) = (Some(expansions.clone()), true);
    let mut compiler = Compiler {
        sources,
        tdl,
        vocabulary: &vocabulary,
        unifier,
        grammar,
        phases: LexicalPhases::default(),
        faults,
    };
    compiler.preprocessor();
    compiler.token_layout();
    compiler.instances();
    compiler.irregular_forms();
    compiler.chart_dependencies();
    compiler.restrictor();
    compiler.mrs_layout();
    let Compiler { mut grammar, phases, faults, .. } = compiler;
    grammar.lexical_phases = Some(Arc::new(phases));
    let type_names = vocabulary.types.iter().map(|ty| ty.name.clone()).collect();
    CompiledTdl { grammar: Arc::new(PreparedGrammar::new(grammar)), faults, type_names }
}
