//! Writes meanings so that two are the same text if they are equal up to the names of variables.

use vorfeld_syntax::ast::Desc;

use super::Grammar;
use super::choices::each;
use super::describe::{Describer, Scope};
use super::store::{Id, Kind, Node, Store};
use super::types::ALL;

impl Grammar {
    /// The meaning that a description stands for. The text is again a description.
    pub fn meaning(&self, desc: &Desc) -> String {
        let mut alternatives = each(|choices| {
            let mut describer = Describer::new(self, Store::default(), choices);
            let value = describer.value(desc, &mut Scope::new())?;
            describer.settle()?;
            Some(self.write_meaning(&describer.store, value))
        });
        alternatives.next().expect("a meaning is consistent")
    }

    pub(super) fn semantics_of(&self, store: &mut Store, sign: Id) -> Option<String> {
        let value = self.semantics.iter().try_fold(sign, |id, feature| {
            self.types.features.get(feature)?;
            store.possible_feature(&self.types, id, feature)
        })?;
        Some(self.write_meaning(store, value))
    }

    /// Of all orders of each bag, this takes the one whose text comes first. Only members that look alike but
    /// for their variables are tried in every order.
    fn write_meaning(&self, store: &Store, root: Id) -> String {
        let write = |store: &Store, id| self.write(store, (id, id), &mut Vec::new());
        let texts = each(|choices| {
            let mut store = std::borrow::Cow::Borrowed(store);
            for path in self.bags.iter().filter_map(|path| path.strip_prefix(&self.semantics[..])) {
                let Some(mut list) = store.given_at(root, path) else { continue };
                let mut members =
                    Vec::from_iter(store.members(list).0.into_iter().map(|id| (write(&store, id), id)));
                members.sort();
                while !members.is_empty() {
                    let alike = members.iter().take_while(|(text, _)| *text == members[0].0).count();
                    let children = &mut store.to_mut().nodes[list].children;
                    (children[0], list) = (members.remove(choices.index(alike)?).1, children[1]);
                    list = store.find(list);
                }
            }
            Some(write(&store, root))
        });
        texts.min().unwrap()
    }

    fn write(&self, store: &Store, (root, id): (Id, Id), variables: &mut Vec<Id>) -> String {
        let id = store.find(id);
        let mut write_all =
            |ids: &[Id]| Vec::from_iter(ids.iter().map(|&id| self.write(store, (root, id), variables)));
        let Node { kind, children } = &store.nodes[id];
        match kind {
            Kind::Term(name) => {
                let is_type = children.is_empty() && self.types.named.contains_key(&**name);
                let name =
                    if is_type { format!("'{name}'") } else { vorfeld_syntax::quote_atom(name).to_string() };
                if children.is_empty() { name } else { format!("{name}({})", write_all(children).join(", ")) }
            }
            Kind::Nil | Kind::Cons => {
                let (members, tail) = store.members(id);
                let list = format!("<{}>", write_all(&members).join(", "));
                if store.closed(tail).is_some() {
                    list
                } else {
                    format!("{list} ++ {}", write_all(&[tail])[0])
                }
            }
            Kind::Structure(leaves, names) => {
                let leaf_names =
                    self.types.leaves.iter().enumerate().filter(|(bit, _)| leaves >> bit & 1 == 1);
                let union = Vec::from_iter(leaf_names.map(|(_, name)| name.as_str())).join(" | ");
                let mut fields = Vec::from_iter(names.iter().zip(children));
                // A feature whose value is unknown and shared with nothing is as good as unmentioned.
                fields.retain(|&(_, &value)| {
                    !matches!(store.nodes[store.find(value)].kind, Kind::Unknown(_))
                        || uses(store, root, value) > 1
                });
                fields.sort();
                let fields = fields.iter().map(|&(name, &id)| format!("{name}: {}", write_all(&[id])[0]));
                match Vec::from_iter(fields).join(", ") {
                    fields if *leaves == ALL => format!("[{fields}]"),
                    fields if fields.is_empty() => union,
                    fields => format!("({union}) [{fields}]"),
                }
            }
            Kind::String(_) => "\"\"".into(),
            Kind::Unknown(_) | Kind::Same => {
                if !variables.contains(&id) {
                    variables.push(id);
                }
                format!("X{}", variables.iter().take_while(|&&other| other != id).count() + 1)
            }
        }
    }
}

/// By how many paths a value is reached from another.
fn uses(store: &Store, from: Id, value: Id) -> usize {
    let below = store.nodes[store.find(from)].children.iter().map(|&child| uses(store, child, value));
    usize::from(store.find(from) == store.find(value)) + below.sum::<usize>()
}
