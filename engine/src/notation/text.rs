//! Writes values in the grammar language's own notation.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::char::is_combining_mark;

use super::Indices;
use crate::types::{Feature, FixedValue, Signature, Symbol, Type, ValueType};
use crate::unification::{Node, Structure, Unifier, View};

/// Shared parts are written out each time, so a small value can have a vast text. It is cut here.
const MAX_TEXT: usize = 1 << 20;

/// Starts the name of an atom that stands for a variable of the input to generation.
pub(crate) const CONSTANT: char = '\0';

/// The first root of a structure. Meanings that are equal up to renaming of variables give equal text.
pub fn show(signature: &Signature, structure: &Structure) -> String {
    let mut unifier = Unifier::new(signature, &[]);
    let roots = unifier.thaw(structure);
    roots.first().map(|&root| write(&unifier, root)).unwrap_or_default()
}

/// As [`show`], for a value in a unifier.
pub fn write(unifier: &Unifier, node: Node) -> String {
    Writer::text(unifier, node, u32::MAX, None)
}

/// As [`write`], but an index that occurs several times is named even if it has a type: `<dog(A & thing), bark(A)>`.
pub(crate) fn write_with_indices(unifier: &Unifier, node: Node, indices: &Indices) -> String {
    Writer::text(unifier, node, u32::MAX, Some(indices))
}

/// The top of a value, for a message. It is safe on the cyclic remains of a failed unification.
pub fn sketch(unifier: &Unifier, node: Node) -> String {
    match unifier.view(node) {
        View::Variable(value) if value != ValueType::Any => unifier.signature.value_type_name(value),
        View::Typed(ty, _) => unifier.signature.type_name(ty),
        _ => Writer::text(unifier, node, 3, None),
    }
}

/// An atom or functor, quoted if it would otherwise be read as something else.
pub(crate) fn atom(signature: &Signature, symbol: Symbol, is_functor: bool) -> String {
    let name = signature.symbol_name(symbol);
    if let Some(variable) = name.strip_prefix(CONSTANT) {
        return variable.into();
    }
    if signature.is_open() {
        return quoted(name);
    }
    let is_letter = |c: char| c.is_alphanumeric() || c == '_' || is_combining_mark(c);
    let plain = name.split('-').all(|part| !part.is_empty() && part.chars().all(is_letter))
        && name.starts_with(|c: char| c.is_alphanumeric() && c.to_lowercase().eq([c]) && !c.is_uppercase())
        && !matches!(name, "self" | "where")
        && (is_functor || !signature.is_type_name(name));
    if plain { name.into() } else { format!("'{}'", name.replace('\\', "\\\\").replace('\'', "\\'")) }
}

/// A text as it stands between double quotes, in `.vfg` and in DELPH-IN's formats.
pub fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"")
}

pub fn quoted(text: &str) -> String {
    format!("\"{}\"", escaped(text))
}

/// `A` to `Z`, then `A1` and so on.
pub(crate) fn variable_name(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.into() } else { format!("{letter}{}", index / 26) }
}

/// The variables of lambdas are `X`, `Y`, `Z`, then `X1` and so on.
pub(crate) fn bound_variable_name(index: usize) -> String {
    let letter = ["X", "Y", "Z"][index % 3];
    if index < 3 { letter.into() } else { format!("{letter}{}", index / 3) }
}

fn parts(view: View) -> Vec<Node> {
    match view {
        View::Typed(_, features) => features.into_iter().map(|(_, value)| value).collect(),
        View::Term(_, arguments) => arguments,
        View::Cons(first, rest) => vec![first, rest],
        _ => Vec::new(),
    }
}

/// How often each node below the roots is referred to.
pub(crate) fn uses(unifier: &Unifier, roots: &[Node]) -> FxHashMap<Node, u32> {
    let mut uses = FxHashMap::default();
    let mut open: Vec<Node> = roots.iter().map(|&root| unifier.resolve(root)).collect();
    while let Some(node) = open.pop() {
        let count = uses.entry(node).or_insert(0);
        *count += 1;
        if *count == 1 {
            open.extend(parts(unifier.view(node)));
        }
    }
    uses
}

/// Whether a value says no more than that it is of this value type.
pub(crate) fn is_plain(view: &View, declared: ValueType) -> bool {
    match view {
        View::Variable(_) => true,
        View::Typed(ty, features) => features.is_empty() && ValueType::Type(*ty) == declared,
        _ => false,
    }
}

enum Field<'a> {
    Stored(Node),
    Fixed(&'a FixedValue),
}

/// Names are given in the order of the text, so that they do not depend on the names in the grammar.
#[derive(Default)]
struct Names {
    taken: FxHashSet<String>,
    /// How many names of free variables, and of bound ones, have been tried.
    tried: [usize; 2],
}

impl Names {
    fn next(&mut self, is_bound: bool) -> String {
        let tried = &mut self.tried[usize::from(is_bound)];
        loop {
            let name = if is_bound { bound_variable_name(*tried) } else { variable_name(*tried) };
            *tried += 1;
            if self.taken.insert(name.clone()) {
                return name;
            }
        }
    }
}

struct Writer<'a, 'g> {
    unifier: &'a Unifier<'g>,
    uses: FxHashMap<Node, u32>,
    indices: Option<&'a Indices>,
    /// Whether the present value lies within one that is written more than once.
    is_repeated: bool,
    names: Names,
    variables: FxHashMap<Node, String>,
    /// The variables of the lambdas around the present value, the innermost last.
    bound: Vec<(Symbol, String)>,
    text: String,
}

impl<'a, 'g> Writer<'a, 'g> {
    fn text(unifier: &'a Unifier<'g>, node: Node, levels: u32, indices: Option<&'a Indices>) -> String {
        let mut writer = Writer {
            unifier,
            uses: uses(unifier, &[node]),
            indices,
            is_repeated: false,
            names: Names::default(),
            variables: FxHashMap::default(),
            bound: Vec::new(),
            text: String::new(),
        };
        writer.value(unifier.resolve(node), levels.min(crate::unification::MAX_DEPTH));
        writer.text
    }

    fn sequence(&mut self, open: &str, values: &[Node], close: &str, levels: u32) {
        self.text.push_str(open);
        for (index, &value) in values.iter().enumerate() {
            self.text.push_str(if index == 0 { "" } else { ", " });
            self.value(value, levels - 1);
        }
        self.text.push_str(close);
    }

    /// The type's name is left out if the features imply it.
    fn structure(&mut self, ty: Type, fields: Vec<(Feature, Field)>, levels: u32) {
        let signature = self.unifier.signature;
        let name = signature.type_name(ty);
        if fields.is_empty() {
            return self.text.push_str(&name);
        }
        let implied = fields.iter().try_fold(signature.top(), |implied, &(feature, _)| {
            signature.meet(implied, signature.bearers(feature))
        });
        if implied != Some(ty) || signature.is_only_subtype(ty) {
            self.text += &if name.contains('|') { format!("({name}) ") } else { format!("{name} ") };
        }
        for (index, (feature, field)) in fields.into_iter().enumerate() {
            self.text +=
                &format!("{}{}: ", if index == 0 { "[" } else { ", " }, signature.feature_name(feature));
            match field {
                Field::Stored(value) => self.value(value, levels - 1),
                Field::Fixed(fixed) => {
                    let inner = fixed.inner.iter().map(|inner| (inner.feature, Field::Fixed(inner)));
                    self.structure(fixed.ty, inner.collect(), levels);
                }
            }
        }
        self.text.push(']');
    }

    fn value(&mut self, node: Node, levels: u32) {
        if levels == 0 || self.text.len() > MAX_TEXT {
            return self.text.push('…');
        }
        if let Some(name) = self.variables.get(&node) {
            return self.text.push_str(name);
        }
        let (view, was_repeated) = (self.unifier.view(node), self.is_repeated);
        self.is_repeated |= self.uses[&node] > 1;
        let is_variable = matches!(view, View::Variable(_));
        if self.is_repeated && (is_variable || self.indices.is_some_and(|it| it.contains(self.unifier, node)))
        {
            let name = self.names.next(false);
            self.text += &name;
            self.variables.insert(node, name);
            if let View::Typed(ty, _) = view {
                let is_union = self.unifier.signature.type_name(ty).contains('|');
                self.text += if is_union { " & (" } else { " & " };
                self.is_repeated = false;
                self.unnamed(node, view, levels);
                self.text += if is_union { ")" } else { "" };
            }
        } else {
            self.unnamed(node, view, levels);
        }
        self.is_repeated = was_repeated;
    }

    fn lambda(&mut self, variable: Node, body: Node, levels: u32) {
        let View::Term(variable, _) = self.unifier.view(variable) else { return self.text.push('…') };
        let name = self.names.next(true);
        self.text += &format!("\\{name}: ");
        self.bound.push((variable, name));
        self.value(body, levels - 1);
        self.bound.pop();
    }

    /// Unification can take a body out of its lambda. Its variable is then free, but is still written as one.
    fn bound_variable(&mut self, variable: Symbol) {
        if self.bound.iter().all(|(known, _)| *known != variable) {
            self.bound.insert(0, (variable, self.names.next(true)));
        }
        self.text
            .extend(self.bound.iter().rfind(|(known, _)| *known == variable).map(|(_, name)| name.as_str()));
    }

    fn term(&mut self, functor: Symbol, mut arguments: &[Node], levels: u32) {
        match (functor, arguments) {
            (Symbol::LAMBDA, &[variable, body]) => return self.lambda(variable, body, levels),
            (Symbol::APPLY, [function, rest @ ..]) => {
                let needs_brackets = !matches!(self.unifier.view(*function), View::Variable(_));
                self.text += if needs_brackets { "(" } else { "" };
                self.value(*function, levels - 1);
                self.text += if needs_brackets { ")" } else { "" };
                arguments = rest;
            }
            _ if functor.is_bound_variable() => self.bound_variable(functor),
            _ => self.text += &atom(self.unifier.signature, functor, !arguments.is_empty()),
        }
        if !arguments.is_empty() {
            self.sequence("(", arguments, ")", levels);
        }
    }

    fn unnamed(&mut self, node: Node, view: View, levels: u32) {
        let signature = self.unifier.signature;
        match view {
            View::Variable(_) => self.text.push('_'),
            View::Typed(ty, mut features) => {
                features.retain(|&(feature, value)| {
                    self.uses[&value] > 1
                        || !is_plain(&self.unifier.view(value), signature.value_type(feature))
                });
                let mut fields: Vec<_> =
                    features.iter().map(|&(feature, value)| (feature, Field::Stored(value))).collect();
                for fixed in signature.fixed_values(ty) {
                    if features.iter().all(|&(feature, _)| feature != fixed.feature) {
                        fields.push((fixed.feature, Field::Fixed(fixed)));
                    }
                }
                fields.sort_by_key(|&(feature, _)| signature.rank(feature));
                self.structure(ty, fields, levels);
            }
            View::Term(functor, arguments) => self.term(functor, &arguments, levels),
            View::Nil => self.text.push_str("<>"),
            View::Cons(..) => {
                let (mut members, mut rest) = (Vec::new(), node);
                while let View::Cons(first, next) = self.unifier.view(rest) {
                    if members.len() > self.uses.len() {
                        return self.sequence("<", &members[..1], ", …>", levels);
                    }
                    members.push(first);
                    rest = next;
                }
                self.sequence("<", &members, ">", levels);
                if self.unifier.view(rest) != View::Nil {
                    self.text.push_str(" ++ ");
                    self.value(rest, levels - 1);
                }
            }
            View::Silence => self.text.push_str("\"\""),
            View::Literal(_) => self.text.push_str("\"…\""),
        }
    }
}

/// A shortest way from a root to one of the targets: the root's index, and a path such as `subcat.1.case`.
pub fn path_to(unifier: &Unifier, roots: &[Node], targets: &[Node]) -> Option<(usize, String)> {
    let mut seen = FxHashSet::default();
    // With each node, how many members of its list come before it.
    let mut open: VecDeque<(Node, usize, String, usize)> = roots
        .iter()
        .enumerate()
        .map(|(index, &root)| (unifier.resolve(root), index, String::new(), 0))
        .collect();
    while let Some((node, root, path, skipped)) = open.pop_front() {
        if targets.contains(&node) {
            return Some((root, path));
        }
        if !seen.insert(node) {
            continue;
        }
        let step = |name: &str| if path.is_empty() { name.to_string() } else { format!("{path}.{name}") };
        match unifier.view(node) {
            View::Typed(_, features) => open.extend(
                features
                    .into_iter()
                    .map(|(f, value)| (value, root, step(unifier.signature.feature_name(f)), 0)),
            ),
            View::Term(_, arguments) => open.extend(
                arguments
                    .into_iter()
                    .enumerate()
                    .map(|(at, value)| (value, root, step(&(at + 1).to_string()), 0)),
            ),
            View::Cons(first, rest) => {
                open.push_back((first, root, step(&(skipped + 1).to_string()), 0));
                open.push_back((rest, root, path, skipped + 1));
            }
            _ => {}
        }
    }
    None
}
