//! Writes a further demand into a declaration.

use vorfeld_syntax::ast::{Decl, DeclKind, Desc, DescKind, Op};
use vorfeld_syntax::{Span, is_variable, tokens};

use crate::repair::change::{Demand, Route, Step};
use crate::source::{Declaration, Place};

/// A variable that is named after a feature, and that the declaration does not have yet.
pub(super) fn new_variable(decl: Declaration, feature: &str) -> String {
    let mut letters = feature.chars();
    let name: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
    let name = if is_variable(&name) { name } else { "X".into() };
    let text = decl.text(decl.whole());
    let taken: Vec<&str> = tokens(text).into_iter().map(|token| &text[token.span.range()]).collect();
    let mut names = [name.clone()].into_iter().chain((2..).map(|number| format!("{name}{number}")));
    names.find(|name| !taken.contains(&name.as_str())).unwrap_or_default()
}

pub(in crate::repair) fn addition(
    decl: Declaration,
    ast: &Decl,
    signs: usize,
    routes: &[Route],
    demand: &Demand,
) -> Option<Vec<(Place, String)>> {
    let written: Vec<&Desc> = match &ast.kind {
        DeclKind::Entry(entry) => vec![&entry.desc],
        DeclKind::Template(template) => vec![&template.body],
        DeclKind::LexicalRule(rule) => vec![&rule.output, &rule.input],
        DeclKind::Rule(rule) => {
            [&rule.mother].into_iter().chain(rule.daughters.iter().map(|it| &it.desc)).collect()
        }
        _ => return None,
    };
    let value = match demand {
        Demand::Types(types) => types.join(" | "),
        Demand::EmptyList => "<>".into(),
        Demand::Shared => new_variable(decl, routes[0].feature()?),
    };
    let is_row = |desc: &&Desc| matches!(desc.kind, DescKind::Members(_));
    let are_known = written.len() == signs && !written.iter().any(is_row);
    let edit = |route: &Route| {
        let desc = written.get(route.sign).filter(|_| route.sign == 0 || are_known)?;
        let field = field(&route.steps, &value)?;
        let text = decl.text(decl.place(desc.span));
        let last = if let DescKind::Chain(Op::And, parts) = &desc.kind { parts.last()? } else { desc };
        Some(match &last.kind {
            DescKind::Words(_) => return None,
            DescKind::Structure(fields) if !fields.is_empty() => {
                (decl.place(Span::empty(fields[fields.len() - 1].value.span.end)), format!(", {field}"))
            }
            DescKind::Chain(..) if !text.ends_with(')') => {
                (decl.place(desc.span), format!("({text}) [{field}]"))
            }
            _ => (decl.place(Span::empty(desc.span.end)), format!(" [{field}]")),
        })
    };
    routes.iter().map(edit).collect()
}

/// `a.b: <_, [c: value]> ++ _`
fn field(steps: &[Step], value: &str) -> Option<String> {
    let features: Vec<&str> = steps
        .iter()
        .map_while(|step| if let Step::Feature(name) = step { Some(&**name) } else { None })
        .collect();
    let inner = match &steps[features.len()..] {
        [Step::Member(index)] => format!("<{}{value}> ++ _", "_, ".repeat(*index)),
        [Step::Member(index), rest @ ..] => {
            format!("<{}[{}]> ++ _", "_, ".repeat(*index), field(rest, value)?)
        }
        _ => value.into(),
    };
    (!features.is_empty()).then(|| format!("{}: {inner}", features.join(".")))
}

/// The templates that describe an entry, a mother or the value of a template.
pub(in crate::repair) fn templates(ast: &Decl) -> Vec<&str> {
    let parts = match ast.descs().first().copied().filter(|_| !matches!(ast.kind, DeclKind::LexicalRule(_))) {
        Some(Desc { kind: DescKind::Chain(Op::And, parts), .. }) => &parts[..],
        desc => desc.map_or(&[][..], std::slice::from_ref),
    };
    parts
        .iter()
        .filter_map(
            |part| if let DescKind::Template(name, _) = &part.kind { Some(&*name.text) } else { None },
        )
        .collect()
}
