//! `open-list`: a list of an MRS that a TDL entry or rule leaves without an end.

use vorfeld_engine::Feature;
use vorfeld_syntax::Span;
use vorfeld_syntax::tdl::TermKind;

use super::tdl::{self, MAX_LABELS};
use crate::compile::Compilation;
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};
use crate::signs::{Gap, Kind, Lists, Producer};
use crate::source::{Declaration, Namespace};

pub(crate) const CHECK: Check = Check {
    code: "open-list",
    severity: Severity::Warning,
    what: "A TDL entry or rule leaves its `RELS`, `HCONS` or `ICONS` open. For a rule, that is so although the lists \
           of its daughters are closed. Entries are reported once, at their lexical type. If many leave `HCONS` or `ICONS` open, one \
           warning speaks for them all.",
    why: "The MRS of a sentence is read off the appended lists of its words and rules. It ends at the first one that \
          is open, so the sentence parses, but lacks a part of its meaning and cannot be generated.",
    bad: r#"
parsing-roots := root.  semantics-path := CONT.
:begin :type.
list := *top*.  null := list.  cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
mrs := *top* & [ RELS diff-list ].
sign := *top* & [ STEM list, CONT mrs ].
particle := sign.
:end :type.
:begin :instance :status lex-entry. up := particle & [ STEM < "up" > ]. :end :instance.
:begin :instance. root := sign. :end :instance.
"#,
    good: r#"
parsing-roots := root.  semantics-path := CONT.
:begin :type.
list := *top*.  null := list.  cons := list & [ FIRST *top*, REST list ].
diff-list := *top* & [ LIST list, LAST list ].
mrs := *top* & [ RELS diff-list ].
sign := *top* & [ STEM list, CONT mrs ].
particle := sign & [ CONT.RELS <! !> ].
:end :type.
:begin :instance :status lex-entry. up := particle & [ STEM < "up" > ]. :end :instance.
:begin :instance. root := sign. :end :instance.
"#,
};

/// Each producer comes with the path of its open list, and with the gap that causes that if it is known.
pub(super) fn report(
    compilation: &Compilation,
    lists: &Lists,
    open: Vec<(&Producer, &[Feature], Option<Gap>)>,
) -> Vec<Diagnostic> {
    let (grammar, mut all) = (compilation.without_entries(), Vec::<(&[Feature], Diagnostic)>::new());
    let mut unifier = grammar.unifier();
    for (producer, path, gap) in open {
        let Some(own) = compilation.site(producer.origin).map(|site| compilation.declaration(site.decl))
        else {
            continue;
        };
        let is_as_open = |ty: &Declaration| {
            let whole = compilation.expanded(ty.id);
            whole.is_some_and(|whole| lists.gap(&mut unifier, &whole, path) == gap)
        };
        let ty = lexical_type(compilation, &own).filter(|_| producer.kind == Kind::Entry).filter(is_as_open);
        let decl = ty.unwrap_or(own);
        if all.iter().any(|(_, known)| known.place == decl.keyword()) {
            continue;
        }
        let noun = match producer.kind {
            Kind::Entry => ty.map_or("entry", |_| "lexical type"),
            Kind::Rule => "rule",
            Kind::LexicalRule | Kind::AffixRule => "lexical rule",
        };
        let list = grammar.signature.path_name(gap.as_ref().map_or(path, |gap| &gap.path));
        let list = list.strip_suffix(".LIST").unwrap_or(&list);
        let headline = format!("the {noun} `{}` leaves `{list}` open", decl.text(decl.keyword()));
        let mut diagnostic = Diagnostic::new(&CHECK, decl.keyword(), headline)
            .note("What is appended to that list later is missing from the MRS.")
            .help("append the lists of the daughters, and close the rule's own");
        if ty.is_some() {
            diagnostic = diagnostic
                .label(tdl::place(compilation, producer.origin), "this entry does not close it either");
        }
        if let Some((gap, last)) = gap.zip(decl.definition().and_then(|it| it.body.last())) {
            let members = vec![" [ ]"; gap.members].join(",");
            let closed = match gap.is_difference_list {
                true => format!("[ {list} <!{members} !> ]"),
                false => format!("[ {} <{members} > ]", grammar.signature.path_name(&gap.path)),
            };
            let fix = Fix::new(
                format!("Close `{list}`"),
                decl.place(Span::empty(last.span.end)),
                format!(" & {closed}"),
            );
            diagnostic = diagnostic.help(format!("if it has no further members, add `{closed}`")).fix(fix);
        }
        all.push((path, diagnostic));
    }
    let of_list = |path: &Vec<Feature>| {
        let own: Vec<Diagnostic> = all.iter().filter(|it| it.0 == path).map(|it| it.1.clone()).collect();
        if own.len() > MAX_APART && *path != lists.paths[0] { vec![together(own)] } else { own }
    };
    lists.paths.iter().flat_map(of_list).collect()
}

/// Where more definitions than this leave `HCONS` or `ICONS` open, that is the grammar's habit, and is said once.
const MAX_APART: usize = 4;

fn together(mut all: Vec<Diagnostic>) -> Diagnostic {
    let edits =
        all.iter().flat_map(|it| &it.fixes).flat_map(|fix| &fix.edits).map(|it| (it.place, it.text.clone()));
    let fix = Fix::of("Close all these lists", edits);
    let others = all.split_off(1);
    let first = all.remove(0).note(format!("So it is with {} other definitions.", others.len()));
    let first =
        others.iter().take(MAX_LABELS).fold(first, |first, other| first.label(other.place, &other.message));
    if fix.edits.len() > 1 { first.fix(fix) } else { first }
}

/// The definition of the first type that an entry names.
fn lexical_type<'a>(compilation: &'a Compilation, entry: &Declaration) -> Option<Declaration<'a>> {
    let mut names = entry.definition()?.body.iter().filter_map(|term| match &term.kind {
        TermKind::Type(name) => Some(name),
        _ => None,
    });
    compilation.definers(Namespace::Type, names.next()?).first().copied()
}
