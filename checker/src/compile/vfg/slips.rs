//! Finds text that compiles, but was probably not meant.

use rustc_hash::FxHashSet;
use vorfeld_syntax::ast::{Decl, DeclKind, Desc, DescKind, Name, Op};

use crate::compile::Fault;
use crate::diagnostic::nearest;
use crate::source::DeclKey;

pub(super) fn find(decl: &Decl, key: DeclKey) -> Vec<Fault> {
    let mut faults = singleton_variables(decl, key);
    for desc in decl.descs() {
        desc.walk(&mut |desc| faults.extend(list_bar(desc, decl, key)));
    }
    faults
}

/// A list whose last member is a disjunction that ends in something like a tail.
fn list_bar(list: &Desc, decl: &Decl, key: DeclKey) -> Option<Fault> {
    let DescKind::List(members) = &list.kind else { return None };
    let member = members.last()?;
    let DescKind::Chain(Op::Or, options) = &member.kind else { return None };
    let [.., before, tail] = &options[..] else { return None };
    // Round brackets widen the span, and show that a disjunction is meant.
    if member.span.end != tail.span.end {
        return None;
    }
    let is_list = |desc: &Desc| match &desc.kind {
        DescKind::Chain(Op::Concat, parts) => parts.iter().any(|part| matches!(part.kind, DescKind::List(_))),
        kind => matches!(kind, DescKind::List(_)),
    };
    let is_parameter = match (&tail.kind, &decl.kind) {
        (DescKind::Variable(name, _), DeclKind::Template(template)) => {
            template.params.iter().any(|parameter| parameter.text == name.text)
        }
        (DescKind::Variable(..), _) => false,
        _ if is_list(tail) && !is_list(before) => false,
        _ => return None,
    };
    let [list, member, before, tail] = [list, member, before, tail].map(|desc| key.at(desc.span));
    Some(Fault::ListBar { list, member, before, tail, is_parameter })
}

/// A misspelt variable is compared with at most so many others.
const MAX_COMPARED: usize = 200;

fn singleton_variables(decl: &Decl, key: DeclKey) -> Vec<Fault> {
    let mut occurrences: Vec<&Name> = match &decl.kind {
        // A meaning in a test may leave a value open, and `order` refuses variables anyway.
        DeclKind::Test(_) | DeclKind::GenerateTest(_) | DeclKind::Order(_) => return Vec::new(),
        DeclKind::Template(template) => template.params.iter().collect(),
        _ => Vec::new(),
    };
    // Each exception has variables of its own, and so has each lambda. A cell shares them with its rule, but not
    // with other cells.
    let (mut scopes, mut cells) = (Vec::new(), Vec::new());
    for desc in decl.descs() {
        let is_it = |other: &Option<Desc>| other.as_ref().is_some_and(|other| std::ptr::eq(other, desc));
        let free = free_variables(desc, &mut scopes);
        match &decl.kind {
            DeclKind::Constraint(constraint) if std::ptr::eq(&constraint.condition, desc) => {}
            DeclKind::Entry(entry) if entry.exceptions.iter().any(|it| is_it(&it.desc)) => scopes.push(free),
            DeclKind::LexicalRule(rule) if rule.cells.iter().any(|it| is_it(&it.desc)) => cells.push(free),
            _ => occurrences.extend(free),
        }
    }
    let shared: FxHashSet<&str> = occurrences.iter().map(|name| &*name.text).collect();
    for cell in cells {
        let (of_rule, own): (Vec<_>, Vec<_>) =
            cell.into_iter().partition(|name| shared.contains(&*name.text));
        occurrences.extend(of_rule);
        scopes.push(own);
    }
    let all: Vec<&Name> = scopes.iter().flatten().chain(&occurrences).copied().collect();
    scopes.into_iter().chain([occurrences]).flat_map(|scope| singletons_in(scope, &all, key)).collect()
}

/// Adds the occurrences of each variable that a lambda binds to `scopes`, and returns the others.
fn free_variables<'a>(desc: &'a Desc, scopes: &mut Vec<Vec<&'a Name>>) -> Vec<&'a Name> {
    if let DescKind::Variable(name, _) = &desc.kind {
        return vec![name];
    }
    let inside: Vec<&Name> = desc.children().flat_map(|child| free_variables(child, scopes)).collect();
    let DescKind::Lambda(parts) = &desc.kind else { return inside };
    let DescKind::Variable(bound, _) = &parts[0].kind else { return inside };
    let (bound, free) = inside.into_iter().partition(|name| name.text == bound.text);
    scopes.push(bound);
    free
}

/// `all` are the variables of the whole declaration.
fn singletons_in(mut occurrences: Vec<&Name>, all: &[&Name], key: DeclKey) -> Vec<Fault> {
    occurrences.sort_by_key(|name| &name.text);
    let variables: Vec<&[&Name]> = occurrences.chunk_by(|a, b| a.text == b.text).collect();
    let is_named = |uses: &&&[&Name]| !uses[0].text.starts_with('_');
    let singles = variables.iter().filter(is_named).filter(|uses| uses.len() == 1);
    let fault = |single: &Name| {
        let others = variables.iter().filter(is_named).take(MAX_COMPARED);
        // `X1` and `X2` differ on purpose.
        let stem = |name: &'_ str| name.trim_end_matches(|c: char| c.is_ascii_digit()).len();
        let differs = |other: &&str| other[..stem(other)] != single.text[..stem(&single.text)];
        let meant = nearest(&single.text, others.clone().map(|uses| &*uses[0].text).filter(differs));
        // If both spellings occur once, `--fix` changes only the later one. Otherwise they would just swap.
        let is_settled = |uses: &&[&Name]| uses.len() > 1 || uses[0].span < single.span;
        let meant = others.into_iter().find(|uses| Some(&*uses[0].text) == meant);
        let blank = format!("_{}", single.text);
        let is_taken = all.iter().take(MAX_COMPARED).any(|name| name.text == blank)
            || variables.binary_search_by_key(&&blank, |uses| &uses[0].text).is_ok();
        let blank = if is_taken { "_".to_owned() } else { blank };
        let meant = meant.map(|uses| (uses[0].text.clone(), is_settled(uses)));
        Fault::SingletonVariable { at: key.at(single.span), name: single.text.clone(), meant, blank }
    };
    singles.map(|uses| fault(uses[0])).collect()
}
