//! Writes a further demand into a definition.

use vorfeld_syntax::Span;
use vorfeld_syntax::tdl::TermKind;

use crate::repair::change::{Demand, Route};
use crate::source::{Declaration, Place};

pub(in crate::repair) fn addition(
    decl: Declaration,
    signs: usize,
    routes: &[Route],
    demand: &Demand,
) -> Option<Vec<(Place, String)>> {
    let (last, text) = (decl.definition()?.body.last()?, decl.text(decl.whole()).to_lowercase());
    let value = match demand {
        Demand::Types(types) if types.len() == 1 => types[0].clone(),
        Demand::Types(_) => return None,
        Demand::EmptyList => "< >".into(),
        Demand::Shared => {
            let name = format!("#{}", routes[0].feature()?.to_lowercase());
            let mut names = [name.clone()].into_iter().chain((2..).map(|number| format!("{name}{number}")));
            names.find(|name| !text.contains(name))?
        }
    };
    let fields = |sign: usize| {
        let own = routes.iter().filter(|route| route.sign == sign);
        Vec::from_iter(own.map(|route| format!("{} {value}", route.path())))
    };
    let structure = |fields: Vec<String>| {
        if fields.is_empty() { "[ ]".into() } else { format!("[ {} ]", fields.join(", ")) }
    };
    let mut all = fields(0);
    if routes.iter().any(|route| route.sign > 0) {
        let daughters: Vec<String> = (1..signs).map(|sign| structure(fields(sign))).collect();
        all.push(format!("ARGS < {} >", daughters.join(", ")));
    }
    Some(vec![(decl.place(Span::empty(last.span.end)), format!(" & {}", structure(all)))])
}

pub(in crate::repair) fn parents(decl: Declaration<'_>) -> Vec<&str> {
    let terms = decl.definition().into_iter().flat_map(|definition| &definition.body);
    terms
        .filter_map(|term| if let TermKind::Type(name) = &term.kind { Some(&**name) } else { None })
        .collect()
}
