//! `order-cycle`: order rules that contradict each other.

use rustc_hash::{FxHashMap, FxHashSet};
use vorfeld_engine::Pattern;

use super::{STEPS_SHOWN, show_cycle};
use crate::compile::Compilation;
use crate::diagnostic::{Check, Diagnostic, Severity};
use crate::graph::{GraphEdge, break_cycles};

pub(crate) const CHECK: Check = Check {
    code: "order-cycle",
    severity: Severity::Warning,
    what: "Order rules put a description before itself, directly or through others. Only identical descriptions \
           are compared.",
    why: "No order satisfies all the rules of a cycle, so units of all these kinds can never be shuffled into one \
          domain.",
    bad: "
type sign = np | pp | verb.
order np < pp < verb.
order verb < np.
",
    good: "
type sign = np | pp | verb.
order np < pp < verb.
",
};

pub(crate) fn check(compilation: &Compilation) -> Vec<Diagnostic> {
    let grammar = compilation.without_entries();
    let mut nodes: FxHashMap<&Pattern, usize> = FxHashMap::default();
    let mut edges = Vec::new();
    for order in &grammar.orders {
        let [from, to] = [&order.before, &order.after].map(|pattern| {
            let next = nodes.len();
            *nodes.entry(pattern).or_insert(next)
        });
        edges.push(GraphEdge { from, to, label: order });
    }
    let mut reported = FxHashSet::default();
    let mut diagnostics = Vec::new();
    for cycle in break_cycles(nodes.len(), &mut edges) {
        let sites: Vec<_> = cycle.iter().filter_map(|edge| compilation.site(edge.label.origin)).collect();
        let Some(site) = sites.first().filter(|site| reported.insert(site.decl)) else { continue };
        let names: Vec<String> =
            cycle.iter().map(|edge| edge.label.before.show(&grammar.signature)).collect();
        let mut diagnostic =
            Diagnostic::new(&CHECK, site.place, format!("the order rules put `{}` before itself", names[0]))
                .note(format!(
                    "They ask for {}, so these units can never share a domain.",
                    show_cycle(names.iter().map(String::as_str), " < ")
                ))
                .help("remove one of the rules, or make its descriptions more specific");
        for (index, site) in sites.iter().enumerate().skip(1).take(STEPS_SHOWN) {
            let label = format!("`{}` precedes `{}`", names[index], names[(index + 1) % names.len()]);
            diagnostic = diagnostic.label(site.place, label);
        }
        diagnostics.push(diagnostic);
    }
    diagnostics
}
