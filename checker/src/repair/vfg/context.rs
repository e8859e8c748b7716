//! What each description of a declaration stands for, so that only fitting things are put in its place.

use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Decl, DeclKind, Desc, DescKind, GoalKind, Op};

use crate::compile::Compilation;
use crate::source::Namespace;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Sort<'a> {
    #[default]
    Unknown,
    Sign,
    List,
    Words,
    Value(&'a str),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Context<'a> {
    /// From the nearest sign. For the argument of a template, the path at which the template puts it.
    pub path: Vec<&'a str>,
    pub sort: Sort<'a>,
    /// The operator of which the description is an operand.
    pub operator: Option<Op>,
    /// The text that can go with the description if it is dropped, such as its feature and a comma.
    pub removal: Option<Span>,
}

pub(super) struct Variable<'a> {
    pub name: &'a str,
    pub count: usize,
    /// Where it stands without a path.
    pub uses: Vec<Context<'a>>,
    pub has_features: bool,
}

impl<'a> Context<'a> {
    fn of(sort: Sort<'a>) -> Self {
        Context { sort, ..Context::default() }
    }

    pub fn feature(&self) -> Option<&'a str> {
        self.path.last().copied()
    }
}

impl Variable<'_> {
    pub fn is_sign(&self) -> bool {
        self.has_features || self.uses.iter().any(|context| context.sort == Sort::Sign)
    }

    pub fn fits(&self, sort: Sort) -> bool {
        let mut sorts =
            self.uses.iter().map(|context| context.sort).filter(|&own| own != Sort::Unknown).peekable();
        match sort {
            Sort::Unknown => true,
            Sort::Sign | Sort::Words if self.is_sign() => true,
            // A sign may stand for its words.
            Sort::Sign if self.uses.iter().any(|context| context.sort == Sort::Words) => true,
            _ => (sorts.peek().is_none() && !self.has_features) || sorts.any(|own| own == sort),
        }
    }
}

pub(super) fn sort_of<'a>(grammar: &'a Compilation, feature: &str) -> Sort<'a> {
    match grammar.types().feature(feature) {
        Some(info) if info.is_list || info.value == "list" => Sort::List,
        Some(info) if info.value != "string" => Sort::Value(&info.value),
        _ => Sort::Words,
    }
}

/// Every description, outer ones first.
pub(super) fn descriptions<'a>(grammar: &'a Compilation, ast: &'a Decl) -> Vec<(&'a Desc, Context<'a>)> {
    collect(grammar, ast, 3)
}

/// `depth` is how many templates deep the path of an argument is looked for.
fn collect<'a>(grammar: &'a Compilation, ast: &'a Decl, depth: usize) -> Vec<(&'a Desc, Context<'a>)> {
    let is_ordered = |desc: &Desc| {
        ast.goals().iter().any(|goal| {
            let is_on_words = match &goal.kind {
                GoalKind::Call(name, _) => name.text == "contiguous",
                kind => matches!(kind, GoalKind::Precedes(_)),
            };
            is_on_words && goal.span.range().contains(&(desc.span.start as usize))
        })
    };
    let is_in_goal = |desc: &Desc| ast.goals().first().is_some_and(|goal| goal.span.start <= desc.span.start);
    let root = |desc: &'a Desc| match &ast.kind {
        _ if is_ordered(desc) => (desc, Context::of(Sort::Words)),
        DeclKind::Relation(_) => (desc, Context::default()),
        _ => (desc, Context::of(if is_in_goal(desc) { Sort::Unknown } else { Sort::Sign })),
    };
    let (mut open, mut all): (Vec<_>, Vec<_>) =
        (ast.descs().into_iter().rev().map(root).collect(), Vec::new());
    while let Some((desc, context)) = open.pop() {
        open.extend(parts(grammar, desc, &context, depth).into_iter().rev());
        all.push((desc, context));
    }
    all
}

fn parts<'a>(
    grammar: &'a Compilation,
    desc: &'a Desc,
    around: &Context<'a>,
    depth: usize,
) -> Vec<(&'a Desc, Context<'a>)> {
    let same = Context { operator: None, removal: None, ..around.clone() };
    let removal = |spans: &[Span], at: usize| match (at.checked_sub(1), spans.get(at + 1)) {
        (_, Some(next)) => Some(Span::new(spans[at].start, next.start)),
        (Some(before), None) => Some(Span::new(spans[before].end, spans[at].end)),
        (None, None) => None,
    };
    let each = |context: Context<'a>| desc.children().map(|child| (child, context.clone())).collect();
    match &desc.kind {
        DescKind::Structure(fields) => {
            let spans: Vec<Span> = fields.iter().map(|field| field.path.span.to(field.value.span)).collect();
            let outer = if around.sort == Sort::Sign { &[][..] } else { &around.path };
            let value = |(at, field): (usize, &'a vorfeld_syntax::ast::Field)| {
                let path: Vec<&str> =
                    outer.iter().copied().chain(field.path.features.iter().map(|it| &*it.text)).collect();
                let sort = path.last().map_or(Sort::Unknown, |feature| sort_of(grammar, feature));
                (&field.value, Context { path, sort, operator: None, removal: removal(&spans, at) })
            };
            fields.iter().enumerate().map(value).collect()
        }
        DescKind::Chain(op, _) => {
            let sort = if matches!(op, Op::Shuffle | Op::Without) { Sort::Words } else { around.sort };
            each(Context { operator: Some(*op), sort, ..same })
        }
        DescKind::List(_) if around.sort == Sort::Words => each(same),
        DescKind::List(_) => {
            let info = around.feature().and_then(|feature| grammar.types().feature(feature));
            let has_signs = around.sort == Sort::List && info.is_some_and(|info| info.is_list);
            each(Context { sort: if has_signs { Sort::Sign } else { Sort::Unknown }, ..same })
        }
        DescKind::Compact(_) => each(Context { sort: Sort::Sign, ..same }),
        DescKind::Members(_) => each(Context { sort: Sort::List, ..same }),
        DescKind::Template(name, arguments) => {
            let mut contexts = parameters(grammar, &name.text, depth).into_iter();
            arguments.iter().map(|argument| (argument, contexts.next().unwrap_or_default())).collect()
        }
        _ => each(same),
    }
}

/// Where a template puts each of its arguments.
fn parameters<'a>(grammar: &'a Compilation, template: &str, depth: usize) -> Vec<Context<'a>> {
    let ast = grammar.definers(Namespace::Template, template).first().and_then(|decl| decl.vfg());
    let Some((ast, DeclKind::Template(template))) = ast.filter(|_| depth > 0).map(|ast| (ast, &ast.kind))
    else {
        return Vec::new();
    };
    let variables = variables(ast, &collect(grammar, ast, depth - 1));
    let context = |name: &str| {
        let variable = variables.iter().find(|variable| variable.name == name)?;
        let known = variable.uses.iter().find(|context| context.sort != Sort::Unknown).cloned();
        let known = known.or(variable.has_features.then(|| Context::of(Sort::Sign)))?;
        Some(Context { operator: None, removal: None, ..known })
    };
    template.params.iter().map(|parameter| context(&parameter.text).unwrap_or_default()).collect()
}

pub(super) fn variables<'a>(ast: &'a Decl, described: &[(&'a Desc, Context<'a>)]) -> Vec<Variable<'a>> {
    let new = |name: &'a str, count| Variable { name, count, uses: Vec::new(), has_features: false };
    let mut variables: Vec<Variable> = match &ast.kind {
        DeclKind::Template(template) => template.params.iter().map(|it| new(&it.text, 1)).collect(),
        _ => Vec::new(),
    };
    for (desc, context) in described {
        let DescKind::Variable(name, path) = &desc.kind else { continue };
        let at = variables.iter().position(|known| known.name == name.text).unwrap_or_else(|| {
            variables.push(new(&name.text, 0));
            variables.len() - 1
        });
        variables[at].count += 1;
        variables[at].has_features |= !path.is_empty();
        variables[at].uses.extend(path.is_empty().then(|| context.clone()));
    }
    variables.retain(|variable| variable.name != "_");
    variables
}
