//! The types around one type, for its picture.

use vorfeld_engine::render::Neighbourhood;

use super::{TypeInfo, Types};

impl Types {
    /// `None` if there is no such type.
    pub fn neighbourhood(&self, name: &str) -> Option<Neighbourhood> {
        let own = self.get(name)?;
        let side = |next: fn(&TypeInfo) -> &Vec<String>| {
            let beyond = |name: &String| self.get(name).map(next).cloned().unwrap_or_default();
            next(own).iter().map(|it| (it.clone(), beyond(it))).collect()
        };
        Some(Neighbourhood {
            name: own.name.clone(),
            above: side(|it| &it.parents),
            below: side(|it| &it.subtypes),
        })
    }
}
