//! One alternative of an entry, with what the proof has found for its class.

use vorfeld_engine::{Entry, Node, Unifier, notation};
use vorfeld_syntax::{ast, is_name, quote_words};

use super::report::{Report, argument_name, entry_name};
use crate::diagnostic::Fix;
use crate::source::Namespace;
use crate::source::{Declaration, Place};
use crate::termination::{ClassFindings, EntryNodes, EntryProfile, Loop};

pub(crate) struct EntryCase<'a> {
    pub(crate) report: &'a Report<'a>,
    pub(crate) decl: Declaration<'a>,
    pub(crate) ast: &'a ast::Entry,
    pub(crate) entry: &'a Entry,
    pub(crate) findings: &'a ClassFindings,
    pub(super) class: usize,
}

impl<'a> EntryCase<'a> {
    pub(crate) fn name(&self) -> String {
        entry_name(self.entry)
    }

    pub(crate) fn place(&self) -> Place {
        let site = self.report.compilation.site(self.entry.origin);
        site.map_or_else(|| self.decl.keyword(), |site| site.outermost())
    }

    pub(crate) fn argument_name(&self, index: usize) -> String {
        argument_name(self.report.context, &self.findings.profile, index)
    }

    pub(crate) fn read(&self) -> (Unifier<'a>, EntryNodes) {
        let mut unifier = self.report.context.unifier();
        let (_, nodes) = EntryProfile::read(self.report.context, &mut unifier, self.entry);
        (unifier, nodes)
    }

    /// Where the values of an argument's features were written, and the argument itself.
    pub(crate) fn argument_origins(&self, index: usize) -> Vec<vorfeld_engine::Origin> {
        let (unifier, nodes) = self.read();
        let argument = nodes.arguments[index];
        let values = unifier.signature().features().filter_map(|feature| unifier.get(argument, feature));
        values.chain([argument]).map(|node| unifier.origin(node)).collect()
    }

    /// Where an argument is described, if that is within this declaration.
    pub(crate) fn argument_place(&self, index: usize) -> Option<Place> {
        let compilation = self.report.compilation;
        let sites =
            self.argument_origins(index).into_iter().rev().filter_map(|origin| compilation.site(origin));
        // The argument itself may be traced only to the feature that holds it, so a template is more telling.
        let site = sites.filter(|site| site.decl == self.decl.id).min_by_key(|site| site.uses.is_empty())?;
        Some(site.outermost())
    }

    /// The meanings of the entry and of an argument, with the same names for the same variables.
    pub(crate) fn meanings(&self, index: usize) -> Option<[String; 2]> {
        let (mut unifier, nodes) = self.read();
        let meaning = |sign| self.report.context.meaning(&unifier, sign);
        let meanings = [meaning(nodes.sign)?, meaning(nodes.arguments[index])?];
        self.name_variables(&mut unifier, meanings)
    }

    fn name_variables(&self, unifier: &mut Unifier, meanings: [Node; 2]) -> Option<[String; 2]> {
        use vorfeld_engine::{Clause, Origin, Statement};
        // Written as one term, they share their variables; an atom that cannot occur in them marks the seam.
        let signature = &self.report.compilation.without_entries().signature;
        let (seam, pair) = (signature.symbol("vorfeld-seam"), signature.symbol("pair"));
        let constraints = [Statement::Term(0, pair, vec![1, 3, 2]), Statement::Term(3, seam, Vec::new())];
        let constraints = constraints.map(|constraint| (constraint, Origin::NONE)).into();
        let frame =
            Clause { variables: 4, roots: vec![0, 1, 2], statements: constraints, ..Clause::default() }
                .solve(signature, &[])
                .ok()?
                .pop()?;
        let roots = unifier.thaw(&frame.structure);
        unifier.unify(roots[1], meanings[0]).and_then(|()| unifier.unify(roots[2], meanings[1])).ok()?;
        let text = notation::write(unifier, roots[0]);
        let (own, other) = text.strip_prefix("pair(")?.strip_suffix(')')?.split_once(", vorfeld-seam, ")?;
        // A meaning that is still to be computed would be shown as a bare variable, which misleads.
        let is_shown = text.len() < 120 && unifier.waiting().iter().all(|goal| goal.kind.is_on_strings());
        is_shown.then(|| [own.into(), other.into()])
    }

    /// Declares the entry a marker, if it is fit to be one.
    pub(crate) fn marker_fix(&self, found: Option<&Loop>) -> Option<(String, Fix)> {
        let profile = &self.findings.profile;
        let [argument] = &profile.arguments[..] else { return None };
        let is_fit = !profile.is_marker
            && !profile.is_stem
            && !argument.means_too_much(0)
            && self.findings.open_list.is_none();
        if !is_fit || found.is_some_and(|found| !found.suits_markers) || !self.is_like_its_alternatives() {
            return None;
        }
        let text = format!("marker {}", self.marker_name());
        let example = format!("{text} {}: …", quote_words(&self.entry.form));
        Some((example, Fix::new("Make it a marker", self.decl.keyword(), text).preferred()))
    }

    pub(crate) fn is_only_alternative(&self) -> bool {
        self.report
            .compilation
            .compiled(self.decl.id)
            .is_some_and(|it| it.entries.len() == self.ast.forms.len())
    }

    fn is_like_its_alternatives(&self) -> bool {
        let (context, mut unifier) = (self.report.context, self.report.context.unifier());
        let entries =
            self.report.compilation.compiled(self.decl.id).map_or(&[][..], |compiled| &compiled.entries);
        entries.iter().filter(|entry| entry.form == self.entry.form).all(|entry| {
            let (profile, _) = EntryProfile::read(context, &mut unifier, entry);
            matches!(&profile.arguments[..], [argument] if !argument.means_too_much(0))
        })
    }

    /// A name that no marker has, and that no other fix gives.
    fn marker_name(&self) -> String {
        let mut given = self.report.new_markers.borrow_mut();
        if let Some((_, name)) = given.last().filter(|(decl, _)| *decl == self.decl.id) {
            return name.clone();
        }
        let stem = self.entry.form.to_lowercase().replace(' ', "-");
        let stem = match &*stem {
            "" => "silent".into(),
            _ if is_name(&stem) && !stem.starts_with('_') && !["self", "where"].contains(&&*stem) => stem,
            _ => "mark".into(),
        };
        let (markers, mut taken) =
            (self.report.compilation.table(Namespace::Marker), self.report.taken_names.borrow_mut());
        let numbered = (given.len() + 2..).map(|number| format!("{stem}-{number}"));
        let mut names = [stem.clone()].into_iter().chain(numbered);
        let name =
            names.find(|name| !markers.contains_key(name) && taken.insert(name.clone())).unwrap_or_default();
        given.push((self.decl.id, name.clone()));
        name
    }
}
