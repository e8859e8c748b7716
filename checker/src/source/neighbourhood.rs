//! The types around one type, for its picture.

use vorfeld_engine::render::Neighbourhood;

use super::{TypeInfo, Types};

impl Types {
    /// `None` if there is no such type.
    pub fn neighbourhood(&self, name: &str) -> Option<Neighbourhood> {
        let own = self.get(name)?;
        let side = |next: fn(&TypeInfo) -> &Vec<String>| {
            let beyond = |name: &String| self.get(name).map(next).cloned().unwrap_or_default();
            let mut near: Vec<(String, Vec<String>)> =
                next(own).iter().map(|it| (it.clone(), beyond(it))).collect();
            // A parent that is also a parent's parent is shown once, further out. The same goes for subtypes.
            let far: Vec<String> = near.iter().flat_map(|(_, far)| far.clone()).collect();
            near.retain(|(name, _)| !far.contains(name));
            near
        };
        Some(Neighbourhood {
            name: own.name.clone(),
            above: side(|it| &it.parents),
            below: side(|it| &it.subtypes),
        })
    }
}
