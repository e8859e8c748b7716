//! Hands each entry and rule, with its verdict, to the checks, and holds the wording that they share.

use std::cell::RefCell;

use rustc_hash::FxHashSet;
use vorfeld_engine::{Entry, Machine, Node, Rule, notation};
use vorfeld_syntax::ast::{self, DeclKind, Desc, DescKind, Op};
use vorfeld_syntax::{Span, is_name, quote_words};

use super::chart::Maker;
use super::context::Context;
use super::entry::{EntryNodes, EntryProfile};
use super::lexicon::{Classes, Membership};
use super::verdict::{ClassVerdict, Loop, RuleVerdict, Verdict};
use super::words::Placed;
use crate::checks::{
    STEPS_SHOWN, head_ambiguous, head_missing, head_not_shared, marker_arity, marker_needless,
    marker_stutter, never_applies, phon_copied, phon_erased, show_cycle, termination_phon, termination_rule,
    termination_sem, termination_valence,
};
use crate::compile::{Compilation, Namespace};
use crate::diagnostic::{Diagnostic, Fix};
use crate::source::{DeclId, Declaration, Place};

pub(crate) struct Report<'a> {
    pub(crate) compilation: &'a Compilation,
    pub(crate) verdict: &'a Verdict,
    context: &'a Context<'a>,
    /// The first entry of each class, and the declaration of each rule.
    classes: &'a [Membership<'a>],
    rules: &'a [DeclId],
    /// The names that fixes have given to new markers.
    new_markers: RefCell<Vec<(DeclId, String)>>,
    taken_names: RefCell<FxHashSet<String>>,
}

/// One alternative of an entry.
pub(crate) struct EntryCase<'a> {
    pub(crate) report: &'a Report<'a>,
    pub(crate) decl: Declaration<'a>,
    pub(crate) ast: &'a ast::Entry,
    pub(crate) entry: &'a Entry,
    pub(crate) verdict: &'a ClassVerdict,
    class: usize,
}

/// One alternative of a rule.
pub(crate) struct RuleCase<'a> {
    pub(crate) report: &'a Report<'a>,
    pub(crate) decl: Declaration<'a>,
    pub(crate) ast: &'a ast::Rule,
    pub(crate) rule: &'a Rule,
    pub(crate) verdict: &'a RuleVerdict,
    /// A `head` path that it does not share.
    pub(crate) unshared: Option<usize>,
}

impl<'a> Report<'a> {
    pub(super) fn new(
        compilation: &'a Compilation,
        context: &'a Context<'a>,
        verdict: &'a Verdict,
        classes: &'a [Membership<'a>],
        rules: &'a [DeclId],
    ) -> Self {
        let (new_markers, taken_names) = Default::default();
        Report { compilation, verdict, context, classes, rules, new_markers, taken_names }
    }

    pub(super) fn on_entries(&'a self, classes: &Classes<'a>) -> Vec<Diagnostic> {
        let is_notable: Vec<bool> = self.verdict.classes.iter().map(is_notable).collect();
        let mut diagnostics = Vec::new();
        for members in classes.members(&is_notable) {
            let decl = self.compilation.declaration(members[0].decl);
            let DeclKind::Entry(ast) = &decl.ast.kind else { continue };
            let case = |&Membership { entry, class, .. }: &Membership<'a>| EntryCase {
                report: self,
                decl,
                ast,
                entry,
                verdict: &self.verdict.classes[class],
                class,
            };
            let cases: Vec<EntryCase> = members.iter().map(case).collect();
            let checks = [
                termination_sem::check,
                termination_phon::check,
                termination_valence::check,
                marker_arity::check,
                marker_stutter::check,
                phon_erased::check_entry,
                phon_copied::check_entry,
            ];
            // One diagnostic of a kind, the gravest, speaks for all alternatives.
            let gravest =
                checks.map(|check| cases.iter().filter_map(check).min_by_key(|found| found.severity));
            diagnostics.extend(gravest.into_iter().flatten());
            diagnostics.extend(marker_needless::check(&cases));
            diagnostics.extend(never_applies::check_entry(&cases));
        }
        diagnostics
    }

    pub(super) fn on_rules(&'a self, unshared: &[Option<usize>]) -> Vec<Diagnostic> {
        let (mut diagnostics, mut index) = (Vec::new(), 0);
        for alternatives in self.rules.chunk_by(|a, b| a == b) {
            let (decl, indices) =
                (self.compilation.declaration(alternatives[0]), index..index + alternatives.len());
            index = indices.end;
            let DeclKind::Rule(ast) = &decl.ast.kind else { continue };
            let case = |at: usize| {
                let (rule, verdict) =
                    (&*self.compilation.without_entries().rules[at], &self.verdict.rules[at]);
                RuleCase { report: self, decl, ast, rule, verdict, unshared: unshared[at] }
            };
            let cases: Vec<RuleCase> = indices.map(case).collect();
            let head = head_ambiguous::check(&cases[0]).or_else(|| head_missing::check(&cases[0]));
            diagnostics.extend(head.or_else(|| head_not_shared::check(&cases)));
            let checks = [termination_rule::check, phon_erased::check_rule, phon_copied::check_rule];
            diagnostics.extend(checks.into_iter().filter_map(|check| cases.iter().find_map(check)));
            diagnostics.extend(never_applies::check_rule(&cases));
            if self.verdict.is_unfinished && index == self.rules.len() {
                diagnostics.push(termination_rule::unfinished(&cases[0]));
            }
        }
        diagnostics
    }

    /// The name and the place of an entry of a class, or of a rule.
    pub(crate) fn maker(&self, maker: Maker) -> (String, Place) {
        let (name, origin, decl) = match maker {
            Maker::Class(class) => {
                let Membership { entry, decl, .. } = self.classes[class];
                (entry_name(entry), entry.origin, decl)
            }
            Maker::Rule(index) => {
                let rule = &self.compilation.without_entries().rules[index];
                (format!("`{}`", rule.name), rule.origin, self.rules[index])
            }
        };
        let site = self.compilation.site(origin).map(|site| site.outermost());
        (name, site.unwrap_or_else(|| self.compilation.declaration(decl).whole()))
    }

    /// Labels the steps of a loop, and returns them in a line. `own` stands in for the first entry of its class.
    pub(crate) fn trace(&self, found: &Loop, own: Option<&EntryCase>, diagnostic: &mut Diagnostic) -> String {
        let mut names = Vec::new();
        for (index, step) in found.steps.iter().enumerate() {
            let (rule, rule_place) = self.maker(Maker::Rule(step.rule));
            let (above, below) = (&step.above, &step.below);
            let entry = step.class.map(|class| match own {
                Some(own) if own.class == class => (own.name(), own.place()),
                _ => self.maker(Maker::Class(class)),
            });
            let (name, place, label) = match entry {
                Some((name, place)) => (
                    name.clone(),
                    place,
                    format!("{name} selects `{below}`, and {rule} makes `{above}` of them"),
                ),
                None => (rule.clone(), rule_place, format!("{rule} makes `{above}` of `{below}`")),
            };
            if index < STEPS_SHOWN {
                let message =
                    if found.steps.len() > 1 { format!("step {}: {label}", index + 1) } else { label };
                diagnostic.labels.push(crate::diagnostic::Label { place, message });
            }
            names.push(if step.class.is_some() { format!("{name} (by {rule})") } else { name });
        }
        show_cycle(names.iter().map(String::as_str), " -> ") + " -> …"
    }

    pub(crate) fn valence_name(&self, list: usize) -> String {
        let grammar = self.compilation.without_entries();
        grammar.signature.path_name(&grammar.valence_paths[list])
    }

    /// Whether it makes sense to say that something can never be found.
    pub(crate) fn is_whole_grammar(&self) -> bool {
        !self.compilation.without_entries().starts.is_empty() && self.compilation.is_complete()
    }
}

fn is_notable(class: &ClassVerdict) -> bool {
    let ClassVerdict { profile, meaning, silence, left_out, copied, open_list, unfilled, .. } = class;
    profile.is_marker
        || meaning.is_some()
        || silence.is_some()
        || left_out.or(*copied).or(*open_list).is_some()
        || unfilled.is_some()
        || profile.literals.iter().any(|&placed| placed != Placed::Once)
        || profile.arguments.iter().any(|argument| argument.placed == Placed::Twice)
}

fn entry_name(entry: &Entry) -> String {
    if entry.form.is_empty() { "the silent entry".into() } else { quote_words(&entry.form) }
}

/// `its argument`, `argument 2 on `subcat``
pub(super) fn argument_name(context: &Context, profile: &EntryProfile, index: usize) -> String {
    let (grammar, argument) = (context.grammar, &profile.arguments[index]);
    if profile.arguments.len() == 1 {
        return "its argument".into();
    }
    let list = grammar.signature.path_name(&grammar.valence_paths[argument.list]);
    format!("argument {} on `{list}`", argument.position + 1)
}

impl<'a> EntryCase<'a> {
    pub(crate) fn name(&self) -> String {
        entry_name(self.entry)
    }

    pub(crate) fn place(&self) -> Place {
        let site = self.report.compilation.site(self.entry.origin);
        site.map_or_else(|| self.decl.place(self.decl.ast.keyword), |site| site.outermost())
    }

    pub(crate) fn argument_name(&self, index: usize) -> String {
        argument_name(self.report.context, &self.verdict.profile, index)
    }

    pub(crate) fn read(&self) -> (Machine<'a>, EntryNodes) {
        let mut machine = self.report.context.machine();
        let (_, nodes) = EntryProfile::read(self.report.context, &mut machine, self.entry);
        (machine, nodes)
    }

    /// Where an argument is described, if that is within this declaration.
    pub(crate) fn argument_place(&self, index: usize) -> Option<Place> {
        let (machine, nodes) = self.read();
        let site = self.report.compilation.site(machine.origin(nodes.arguments[index]))?;
        (site.decl == self.decl.id).then(|| site.outermost())
    }

    /// The meanings of the entry and of an argument, with the same names for the same variables.
    pub(crate) fn meanings(&self, index: usize) -> Option<[String; 2]> {
        let (mut machine, nodes) = self.read();
        let meaning = |sign| self.report.context.meaning(&machine, sign);
        let meanings = [meaning(nodes.sign)?, meaning(nodes.arguments[index])?];
        self.name_variables(&mut machine, meanings)
    }

    fn name_variables(&self, machine: &mut Machine, meanings: [Node; 2]) -> Option<[String; 2]> {
        use vorfeld_engine::{Clause, Constraint, Origin};
        // Written as one term, they share their variables; an atom that cannot occur in them marks the seam.
        let signature = &self.report.compilation.without_entries().signature;
        let (seam, pair) = (signature.symbol("vorfeld-seam"), signature.symbol("pair"));
        let constraints = [Constraint::Term(0, pair, vec![1, 3, 2]), Constraint::Term(3, seam, Vec::new())];
        let constraints = constraints.map(|constraint| (constraint, Origin::NONE)).into();
        let frame =
            Clause { variables: 4, roots: vec![0, 1, 2], constraints }.solve(signature, &[]).ok()?.pop()?;
        let roots = machine.thaw(&frame.structure);
        machine.unify(roots[1], meanings[0]).and_then(|()| machine.unify(roots[2], meanings[1])).ok()?;
        let text = notation::write(machine, roots[0]);
        let (own, other) = text.strip_prefix("pair(")?.strip_suffix(')')?.split_once(", vorfeld-seam, ")?;
        // A meaning that is still to be computed would be shown as a bare variable, which misleads.
        let is_shown = text.len() < 120 && machine.waiting().iter().all(|goal| goal.kind.is_on_strings());
        is_shown.then(|| [own.into(), other.into()])
    }

    /// Declares the entry a marker, if it is fit to be one.
    pub(crate) fn marker_fix(&self, found: Option<&Loop>) -> Option<(String, Fix)> {
        let profile = &self.verdict.profile;
        let [argument] = &profile.arguments[..] else { return None };
        let is_fit = !profile.is_marker && !argument.means_too_much(0) && self.verdict.open_list.is_none();
        if !is_fit || found.is_some_and(|found| !found.suits_markers) || !self.is_like_its_alternatives() {
            return None;
        }
        let text = format!("marker {}", self.marker_name());
        let example = format!("{text} {}: …", quote_words(&self.entry.form));
        Some((
            example,
            Fix::new("Make it a marker", self.decl.place(self.decl.ast.keyword), text).preferred(),
        ))
    }

    pub(crate) fn is_only_alternative(&self) -> bool {
        self.report
            .compilation
            .compiled(self.decl.id)
            .is_some_and(|it| it.entries.len() == self.ast.forms.len())
    }

    fn is_like_its_alternatives(&self) -> bool {
        let (context, mut machine) = (self.report.context, self.report.context.machine());
        let entries =
            self.report.compilation.compiled(self.decl.id).map_or(&[][..], |compiled| &compiled.entries);
        entries.iter().filter(|entry| entry.form == self.entry.form).all(|entry| {
            let (profile, _) = EntryProfile::read(context, &mut machine, entry);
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

impl RuleCase<'_> {
    pub(crate) fn place(&self) -> Place {
        self.decl.place(self.ast.name.span)
    }

    pub(crate) fn daughter_place(&self, index: usize) -> Place {
        self.decl.place(self.ast.daughters[index].desc.span)
    }

    /// `its daughter`, `daughter 2`
    pub(crate) fn daughter_name(&self, index: usize) -> String {
        if self.ast.daughters.len() == 1 { "its daughter".into() } else { format!("daughter {}", index + 1) }
    }
}

/// The edits that add `field` to a description.
pub(crate) fn with_field(decl: &Declaration, desc: &Desc, field: &str) -> Vec<(Place, String)> {
    let at = |offset: u32| decl.place(Span { start: offset, end: offset });
    let last = match &desc.kind {
        DescKind::Chain(Op::And, parts) => parts.last().unwrap_or(desc),
        _ => desc,
    };
    match (&last.kind, &desc.kind) {
        (DescKind::Structure(fields), _) if !fields.is_empty() => {
            vec![(at(fields[fields.len() - 1].value.span.end), format!(", {field}"))]
        }
        (_, DescKind::Chain(op, _)) if *op != Op::And => {
            vec![(at(desc.span.start), "(".into()), (at(desc.span.end), format!(") [{field}]"))]
        }
        _ => vec![(at(desc.span.end), format!(" [{field}]"))],
    }
}
