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
            Some(self.write(&describer.store, (value, value), &mut Vec::new()))
        });
        alternatives.next().expect("a meaning is consistent")
    }

    pub(super) fn semantics_of(&self, store: &mut Store, sign: Id) -> Option<String> {
        let value = self.semantics.iter().try_fold(sign, |id, feature| {
            self.types.features.get(feature)?;
            store.possible_feature(&self.types, id, feature)
        })?;
        Some(self.write(store, (value, value), &mut Vec::new()))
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
