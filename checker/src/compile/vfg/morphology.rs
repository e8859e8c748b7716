//! Compiles lexical rules, and the exceptions of stems.

use std::sync::Arc;

use vorfeld_engine::{
    Deriver, Entry, Exception, LexicalRule, ParadigmCell, Purpose, Rewrite, Side, Statement, Unifier,
    ValueType,
};
use vorfeld_syntax::ast::{self, Desc};

use super::declaration::{Compiler, weight_of, words_of};
use crate::compile::{Dependencies, Fault};
use crate::source::Namespace;

impl<'a> Compiler<'a> {
    pub(super) fn lexical_rule(&mut self, rule: &'a ast::LexicalRule) -> Option<LexicalRule> {
        let origin = self.lowerer.origin(rule.name.span);
        let mut cells = Vec::new();
        if rule.cells.is_empty() {
            cells.push(ParadigmCell {
                spelling: None,
                label: String::new(),
                rewrites: self.rewrites(rule, None)?,
                origin,
            });
        }
        let spellings: Vec<_> = rule.cells.iter().map(|cell| self.cell_spelling(&cell.spelling)).collect();
        let mut all_rewrites = Vec::new();
        for cell in &rule.cells {
            let rewrites = self.rewrites(rule, cell.desc.as_ref());
            // After a wrong name the other cells are still read, so that theirs are reported too.
            if rewrites.is_none() && !self.lowerer.has_failed {
                return None;
            }
            all_rewrites.push(rewrites);
        }
        for ((cell, spelling), rewrites) in rule.cells.iter().zip(spellings).zip(all_rewrites) {
            let rewrites = rewrites?;
            let origin = self.lowerer.origin(cell.span);
            cells.push(ParadigmCell {
                spelling: Some(spelling?),
                label: cell.label.clone(),
                rewrites,
                origin,
            });
        }
        let (name, weight) = (rule.name.text.clone(), weight_of(&rule.weight));
        Some(LexicalRule { name, is_inflection: rule.is_inflection, cells, weight, origin })
    }

    fn rewrites(&mut self, rule: &'a ast::LexicalRule, cell: Option<&'a Desc>) -> Option<Vec<Rewrite>> {
        let lowerer = &mut self.lowerer;
        let [output, input, own_form] = [(); 3].map(|()| lowerer.fresh());
        lowerer.set_entry(output, false);
        lowerer.own_form = Some(own_form);
        lowerer.emit(Statement::Narrow(own_form, ValueType::String), rule.name.span);
        let sides = [(Side::Input, input, &rule.input), (Side::Output, output, &rule.output)];
        for (side, sign, desc) in sides.into_iter().chain(cell.map(|cell| (Side::Output, output, cell))) {
            lowerer.emit(Statement::Sign(sign), desc.span);
            lowerer.on_side(Some(side), |lowerer| lowerer.describe(desc, sign));
        }
        lowerer.goals(&rule.goals);
        let alternatives = self.solve(vec![output, input, own_form], Purpose::LexicalRule)?;
        let rewrites = alternatives.into_iter().map(|alternative| {
            let literals = alternative
                .literals
                .iter()
                .map(|&number| words_of(self.lowerer.literals[number as usize - 1]));
            Some(Rewrite {
                literals: literals.collect(),
                structure: Arc::new(alternative.structure),
                carry: alternative.carry?,
            })
        });
        rewrites.collect()
    }

    pub(super) fn exceptions(&mut self, exceptions: &'a [ast::Exception]) -> Option<Arc<[Exception]>> {
        if exceptions.is_empty() {
            return Some(Arc::default());
        }
        self.is_part = true;
        self.lowerer.dependencies |= Dependencies::MORPHOLOGY;
        let compiled: Vec<_> = exceptions.iter().map(|exception| self.exception(exception)).collect();
        self.is_part = false;
        compiled.into_iter().collect()
    }

    fn exception(&mut self, exception: &'a ast::Exception) -> Option<Exception> {
        self.declaration_of(Namespace::LexicalRule, &exception.rule.text, exception.rule.span)?;
        let mut descriptions = Vec::new();
        if let Some(desc) = &exception.desc {
            let sign = self.lowerer.without_words(|lowerer| lowerer.sign(desc));
            descriptions = self.structures(vec![sign], Purpose::Other)?;
        }
        let origin = self.lowerer.origin(exception.form.span);
        Some(Exception {
            rule: exception.rule.text.clone(),
            descriptions,
            form: exception.form.text(),
            origin,
        })
    }

    /// Reports the exceptions that replace no cell for any of a stem's entries. The stem itself stays usable.
    pub(super) fn check_exceptions(&mut self, exceptions: &[ast::Exception], entries: &[Arc<Entry>]) {
        let library = self.library;
        let declared = library.named.keys().filter(|(namespace, _)| *namespace == Namespace::LexicalRule);
        // A rule that is left out for a fault of its own might have led to the cell.
        if exceptions.is_empty() || declared.count() > library.lexical_rules.len() {
            return;
        }
        let unifier =
            Unifier::new(self.schema.signature(), &library.compiled).with_constraints(&library.constraints);
        let mut deriver = Deriver::with(unifier, &library.lexical_rules);
        let used: Vec<usize> = entries.iter().flat_map(|entry| deriver.used_exceptions(entry)).collect();
        for (_, unused) in exceptions.iter().enumerate().filter(|(index, _)| !used.contains(index)) {
            let at = self.title.key.at(unused.rule.span.to(unused.form.span));
            self.lowerer.faults.push(Fault::UnusedException { at, rule: unused.rule.text.clone() });
        }
    }
}
