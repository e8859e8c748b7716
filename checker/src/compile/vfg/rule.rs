//! Compiles rules, with the principles that hold of them.

use std::sync::Arc;

use vorfeld_engine::{Purpose, Rule, Statement, Type, ValueType, Variable};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{self, DeclKind, Desc, DescKind};

use super::declaration::{Compiler, weight_of, words_of};
use crate::compile::{Dependencies, Fault, Malformation, head};

fn is_list(daughter: &ast::Daughter) -> bool {
    matches!(daughter.desc.kind, DescKind::Members(_))
}

impl<'a> Compiler<'a> {
    /// The alternatives of a rule, and its head if that was inferred.
    pub(super) fn rule(&mut self, rule: &'a ast::Rule) -> Option<(Vec<Arc<Rule>>, Option<usize>)> {
        self.lowerer.dependencies |= Dependencies::PRINCIPLES;
        let single: Vec<usize> =
            (0..rule.daughters.len()).filter(|&at| !is_list(&rule.daughters[at])).collect();
        let Some(&first) = single.first().filter(|&&first| first == 0 || !rule.headless) else {
            let at = self.title.key.at(rule.daughters[0].desc.span);
            self.lowerer.fail(Fault::Malformed(at, Malformation::NoFirstDaughter));
            return None;
        };
        let marked = rule.daughters.iter().position(|daughter| daughter.head.is_some());
        if let Some(head) = marked.or((single.len() == 1 || rule.headless).then_some(first)) {
            let rules = self.rule_alternatives(rule, head, Some((!rule.headless).then_some(head)))?;
            return Some((rules.into_iter().map(Arc::new).collect(), None));
        }

        // Only what the rule itself says can show its head.
        let faults = self.lowerer.faults.len();
        let mut rules = self.rule_alternatives(rule, first, None)?;
        let (paths, signature) = (&self.schema.paths.head, self.schema.signature());
        let heads: Vec<Option<usize>> =
            rules.iter().map(|rule| head::infer(rule, paths, signature)).collect();
        let inferred = heads[0].filter(|_| heads.iter().all(Option::is_some));
        if self.library.principles.is_empty() && self.library.constraints.is_empty() {
            rules.iter_mut().zip(&heads).for_each(|(rule, head)| rule.head = head.unwrap_or(first));
        } else {
            self.lowerer.faults.truncate(faults);
            let head = inferred.filter(|_| heads.iter().all(|head| *head == inferred));
            rules = self.rule_alternatives(rule, inferred.unwrap_or(first), Some(head))?;
        }
        Some((rules.into_iter().map(Arc::new).collect(), inferred))
    }

    /// `principles` is the head that principles see, if they are to be added at all.
    fn rule_alternatives(
        &mut self,
        rule: &'a ast::Rule,
        head: usize,
        principles: Option<Option<usize>>,
    ) -> Option<Vec<Rule>> {
        let mut roots = vec![self.lowerer.sign(&rule.mother)];
        roots.extend(rule.daughters.iter().map(|daughter| self.daughter(&daughter.desc)));
        let words: Vec<Option<Vec<String>>> = (rule.daughters.iter())
            .map(|daughter| {
                if let DescKind::Words(literal) = &daughter.desc.kind {
                    Some(words_of(literal))
                } else {
                    None
                }
            })
            .collect();
        let lists: Vec<usize> = (0..words.len()).filter(|&at| is_list(&rule.daughters[at])).collect();
        self.lowerer.goals(&rule.goals);

        let (mother, span) = (roots[0], rule.name.span);
        let daughters = |wanted: &dyn Fn(usize) -> bool| -> Vec<(Variable, bool)> {
            (0..words.len()).filter(|&at| wanted(at)).map(|at| (roots[at + 1], lists.contains(&at))).collect()
        };
        let default_phon = match lists.is_empty() {
            true => Statement::DefaultPhon(mother, roots[1..].to_vec()),
            false => Statement::DefaultPhonOfList(mother, self.list_of(&daughters(&|_| true), span)),
        };
        let origin = self.lowerer.emit(default_phon, span);

        let seen_head = principles.flatten().filter(|&head| words[head].is_none());
        for handle in self.library.principles.iter().filter(|_| principles.is_some()) {
            let DeclKind::Principle(principle) = &handle.ast().kind else { continue };
            let head = if principle.daughters.len() == 1 { None } else { seen_head };
            if principle.daughters.len() == 1 || head.is_some() {
                let others = daughters(&|at| words[at].is_none() && Some(at) != head);
                let scope = self.lowerer.enter_principle(handle.key, span);
                let outer = self.lowerer.switch_scope(scope);
                self.add_principle(principle, mother, head.map(|head| roots[head + 1]), &others);
                self.lowerer.switch_scope(outer);
            }
        }

        let purpose = if principles.is_some() { Purpose::Sign } else { Purpose::Other };
        let alternative = |structure| Rule {
            is_spanning: false,
            name: rule.name.text.clone(),
            structure: Arc::new(structure),
            words: words.clone(),
            head,
            is_headless: rule.headless,
            lists: lists.clone(),
            weight: weight_of(&rule.weight),
            origin,
        };
        Some(self.structures(roots, purpose)?.into_iter().map(alternative).collect())
    }

    fn daughter(&mut self, desc: &'a Desc) -> Variable {
        match &desc.kind {
            DescKind::Words(_) => {
                let sign = self.lowerer.fresh();
                self.lowerer.emit(Statement::Sign(sign), desc.span);
                sign
            }
            DescKind::Members(list) => {
                let (list, top) = (self.lowerer.value(list), self.schema.signature().top());
                self.lowerer.emit(Statement::Narrow(list, ValueType::ListOf(top)), desc.span);
                list
            }
            _ => self.lowerer.sign(desc),
        }
    }

    /// One list of some daughters. Each comes with whether it is a list itself.
    fn list_of(&mut self, daughters: &[(Variable, bool)], span: Span) -> Variable {
        let mut parts = Vec::new();
        for run in daughters.chunk_by(|a, b| !a.1 && !b.1) {
            parts.push(if run[0].1 { run[0].0 } else { self.lowerer.fresh() });
            if !run[0].1 {
                let members = run.iter().map(|&(daughter, _)| daughter).collect();
                self.lowerer.emit(Statement::List(parts[parts.len() - 1], members), span);
            }
        }
        let list = self.lowerer.fresh();
        let whole =
            if parts.is_empty() { Statement::List(list, parts) } else { Statement::Join(list, parts) };
        self.lowerer.emit(whole, span);
        list
    }

    /// Says that a principle holds of a rule, if the mother is within the principle's leading type.
    fn add_principle(
        &mut self,
        principle: &'a ast::Rule,
        mother: Variable,
        head: Option<Variable>,
        others: &[(Variable, bool)],
    ) {
        let (ty, members) =
            (self.leading_type(&principle.mother), &principle.daughters[principle.daughters.len() - 1].desc);
        let outer = self.lowerer.begin_group();
        self.lowerer.describe(&principle.mother, mother);
        if let Some(head) = head {
            self.lowerer.describe(&principle.daughters[0].desc, head);
        }
        if let DescKind::Members(desc) = &members.kind
            && !matches!(&desc.kind, DescKind::Variable(name, path) if name.text == "_" && path.is_empty())
        {
            let list = self.list_of(others, members.span);
            self.lowerer.describe(desc, list);
        }
        self.lowerer.goals(&principle.goals);
        let statements = self.lowerer.end_group(outer);
        self.lowerer.default_scope = None;
        self.lowerer.emit(Statement::IfWithin(mother, ty, statements), principle.name.span);
    }

    /// The type that a principle's mother begins with, or else that of all signs. It becomes the scope of defaults.
    fn leading_type(&mut self, mother: &'a Desc) -> Type {
        let ty = self.lowerer.leading_type(mother).unwrap_or(self.schema.signature().top());
        self.lowerer.default_scope = Some(self.scope_of_type(ty, mother));
        ty
    }

    /// Checks a principle alone, so that a mistake in it is reported once and not for each rule.
    pub(crate) fn principle(&mut self, principle: &'a ast::Rule) -> Option<Vec<vorfeld_engine::Structure>> {
        self.leading_type(&principle.mother);
        let mut roots = vec![self.lowerer.sign(&principle.mother)];
        roots.extend(principle.daughters.iter().map(|daughter| self.daughter(&daughter.desc)));
        self.lowerer.goals(&principle.goals);
        self.structures(roots, Purpose::Constraint)
    }
}
