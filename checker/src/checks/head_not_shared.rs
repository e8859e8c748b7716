//! `head-not-shared`: a `head` path that a rule does not share.

use vorfeld_engine::{Feature, Grammar, Node, Rule, Unifier, View, notation};
use vorfeld_syntax::is_variable;

use super::findings::{RuleCase, with_field};
use crate::diagnostic::{Check, Diagnostic, Fix, Severity};

use super::head_missing::offer_headless;

pub(crate) const CHECK: Check = Check {
    code: "head-not-shared",
    severity: Severity::Error,
    what: "A `head` path that the mother and the head daughter can both have is not shared between them. The \
        same most specific type in both counts as shared.",
    why: "The `head` declaration claims that a phrase agrees with its lexical head on these paths, so that \
        the parser can predict which words may head a wanted phrase. Prediction would lose the readings in \
        which the two differ; it ignores the path instead, and parsing is slower. A phrase that has no head, \
        such as a coordination, is declared with `headless rule`.",
    bad: r#"
type sign [number: number] = np | det | noun.
type number = sg | pl.
head number.
rule determiner: np -> det [number: N], ^noun [number: N].
"#,
    good: r#"
type sign [number: number] = np | det | noun.
type number = sg | pl.
head number.
rule determiner: np [number: N] -> det [number: N], ^noun [number: N].
"#,
};

/// The first `head` path that this daughter does not share with the mother.
pub(crate) fn unshared(grammar: &Grammar, rule: &Rule, daughter: usize) -> Option<usize> {
    // A headless rule need not share anything, and a bare string has no features to share.
    rule.words.get(daughter).filter(|words| words.is_none() && !rule.is_headless)?;
    let mut unifier = Unifier::new(&grammar.signature, &[]);
    grammar.head_paths.iter().position(|path| {
        values(&mut unifier, rule, daughter, path)
            .is_some_and(|[above, below]| !is_same(&unifier, above, below))
    })
}

/// The values in the mother and the daughter, if both can have the path.
fn values(unifier: &mut Unifier, rule: &Rule, daughter: usize, path: &[Feature]) -> Option<[Node; 2]> {
    unifier.begin();
    let roots = unifier.thaw(&rule.structure);
    Some([unifier.path(roots[0], path).ok()?, unifier.path(roots[daughter + 1], path).ok()?])
}

fn is_same(unifier: &Unifier, a: Node, b: Node) -> bool {
    unifier.resolve(a) == unifier.resolve(b)
        || match (unifier.view(a), unifier.view(b)) {
            (View::Typed(s, _), View::Typed(t, _)) => s == t && unifier.signature().is_leaf(s),
            (View::Term(f, left), View::Term(g, right)) => f == g && left == right,
            (left @ (View::Nil | View::Cons(..)), right) => left == right,
            _ => false,
        }
}

pub(crate) fn check(cases: &[RuleCase]) -> Option<Diagnostic> {
    let (case, index) = cases.iter().find_map(|case| Some((case, case.unshared?)))?;
    let grammar = case.report.compilation.without_entries();
    let (path, head) = (&grammar.head_paths[index], case.rule.head);
    let name = grammar.signature.path_name(path);
    let mut unifier = Unifier::new(&grammar.signature, &[]);
    let [above, below] =
        values(&mut unifier, case.rule, head, path)?.map(|value| match unifier.view(value) {
            View::Variable(_) => "can be anything".into(),
            View::Typed(ty, _) if !grammar.signature.is_leaf(ty) => {
                format!("can be any `{}`", notation::sketch(&unifier, value))
            }
            _ => format!("is `{}`", notation::sketch(&unifier, value)),
        });
    let headline = format!("the rule `{}` does not share `{name}` between mother and head", case.rule.name);
    let diagnostic = Diagnostic::new(&CHECK, case.place(), headline)
        .note(format!(
            "`{name}` is declared as a `head` path, so prediction would lose every reading in which this \
             phrase and its head differ in it."
        ))
        .label(case.decl.place(case.ast.mother.span), format!("the mother's `{name}` {above}"))
        .label(case.daughter_place(head), format!("the head's `{name}` {below}"))
        .help(match path[..] {
            [Feature::PHON] => "take `phon` out of the `head` declaration".into(),
            _ => format!("give both the same variable as their `{name}`, or take `{name}` out of the `head` declaration"),
        });
    Some(offer_headless(case, share(cases, path, &name).into_iter().fold(diagnostic, Diagnostic::fix)))
}

/// The fix that shares the path. It is offered only if the two values unify in every alternative.
fn share(cases: &[RuleCase], path: &[Feature], name: &str) -> Option<Fix> {
    let (case, grammar) = (&cases[0], cases[0].report.compilation.without_entries());
    let mut unifier = Unifier::new(&grammar.signature, &[]);
    let mut can_share = |other: &RuleCase| {
        let values = values(&mut unifier, other.rule, case.rule.head, path);
        other.rule.head == case.rule.head && values.is_some_and(|[a, b]| unifier.unify(a, b).is_ok())
    };
    // Sharing `phon` would drop the words of the other daughters.
    if path == [Feature::PHON] || !cases.iter().all(&mut can_share) {
        return None;
    }
    let mut letters = name.rsplit('.').next()?.chars();
    let stem: String = letters.next()?.to_uppercase().chain(letters).collect();
    let stem = if is_variable(&stem) { stem } else { "Shared".into() };
    let text = case.report.compilation.text(case.decl.whole());
    let numbered = (2..).map(|number| format!("{stem}{number}"));
    let variable = [stem.clone()].into_iter().chain(numbered).find(|name| !text.contains(name))?;
    let field = format!("{name}: {variable}");
    let descs = [&case.ast.mother, &case.ast.daughters[case.rule.head].desc];
    let edits = descs.into_iter().flat_map(|desc| with_field(&case.decl, desc, &field));
    Some(Fix::of(format!("Share `{name}`"), edits).preferred())
}
