//! `bag-not-kept`: a rule that loses or repeats members of a bag.

use vorfeld_engine::Feature;

use super::{Reporter, tdl};
use crate::compile::{BagMistake, Compilation};
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::signs::Producer;
use crate::source::{Anchor, DeclarationKind, Namespace};

pub(crate) const CHECK: Check = Check {
    code: "bag-not-kept",
    severity: Severity::Error,
    what: "A rule does not keep each member of its daughters' bags exactly once in the mother's. The same holds of \
           the input and output of a lexical rule. A rule may add members of its own. \
        In TDL it is a warning: a daughter's `RELS`, `HCONS` or `ICONS` is not appended to the mother's.",
    why: "Generation from a bag uses each predication once. A rule that drops a daughter's members could take any \
          phrase there, and one that repeats them would use a predication twice. The checker follows `++`, \
          principles, constraints and relations. It accepts a relation if each clause passes on what it is given.",
    bad: r#"
type sign [restr: list] = s | np | vp.
semantics restr.
bag restr.
rule clause: s [restr: V] -> np, ^vp [restr: V].
"#,
    good: r#"
type sign [restr: list] = s | np | vp.
semantics restr.
bag restr.
rule clause: s [restr: N ++ V] -> np [restr: N], ^vp [restr: V].
"#,
};

/// None if a constraint or principle is left out, since that may be the one that collects the bags.
pub(super) fn report(
    reporter: &Reporter,
    title: Anchor,
    path: &[Feature],
    mistake: BagMistake,
) -> Option<Diagnostic> {
    let (compilation, place) = (reporter.compilation, reporter.place(title));
    let decl = compilation.declaration_around(place).filter(|_| !compilation.lacks_generalisation())?;
    let (rule, bag) = (decl.name()?.0, compilation.schema.signature().path_name(path));
    let is_lexical = decl.kind() == DeclarationKind::LexicalRule;
    let whose =
        |daughter: usize| if is_lexical { "its input".into() } else { format!("daughter {}", daughter + 1) };
    let new = |problem: String| Diagnostic::new(&CHECK, place, format!("the rule `{rule}` {problem}"));
    let (diagnostic, label) = match mistake {
        BagMistake::Lost { daughter } => {
            let help = match is_lexical {
                true => format!("name the input's bag and keep it, as in `[{bag}: R] => [{bag}: R ++ <…>]`"),
                false => format!(
                    "join the bags of all daughters, as in `[{bag}: A ++ B] -> [{bag}: A], [{bag}: B]`"
                ),
            };
            let lost = new(format!("loses members of the `{bag}` of {}", whose(daughter))).help(help);
            (
                lost,
                decl.daughter(daughter).map(|place| (place, "these members are not all in the mother's bag")),
            )
        }
        BagMistake::Repeated { daughter } => {
            let repeated = new(format!("repeats members of the `{bag}` of {}", whose(daughter)))
                .help("use each bag only once");
            (
                repeated,
                decl.daughter(daughter).map(|place| (place, "these members are in the mother's bag twice")),
            )
        }
        BagMistake::Unproved { relation } => {
            let name = &compilation.without_entries().relations[relation as usize].name;
            let unproved = new(format!("leaves `{bag}` to `{name}`, which may lose or repeat members")).help(
                format!("let each clause of `{name}` pass on every member that it is given, once, with `++`"),
            );
            let declared = compilation.definitions(Namespace::Relation, name);
            (unproved, declared.first().map(|&place| (place, "the relation is declared here")))
        }
    };
    let diagnostic =
        diagnostic.note(format!("`{bag}` is declared as a `bag`, so each member must be kept exactly once."));
    Some(label.into_iter().fold(diagnostic, |diagnostic, (place, label)| diagnostic.label(place, label)))
}

pub(super) fn in_tdl(
    compilation: &Compilation,
    rule: &Producer,
    path: &[Feature],
    daughter: usize,
) -> Diagnostic {
    let list = compilation.without_entries().signature.path_name(path);
    let whose =
        if rule.daughters == 1 { "its daughter".into() } else { format!("daughter {}", daughter + 1) };
    Diagnostic::new(
        &CHECK,
        tdl::place(compilation, rule.origin),
        format!("the rule `{}` loses meaning of {whose}", rule.name),
    )
    .severity(Severity::Warning)
    .note(format!("The members of that daughter's `{list}` are not in the mother's."))
    .help("let the rule inherit from the type that appends these lists, or append them with coreferences")
}
