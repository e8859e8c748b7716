//! An MRS as an attribute-value matrix.

use super::span;
use crate::mrs::{Mrs, MrsConstraint, Predication, RoleValue};
use crate::notation::quoted;
use crate::render::drawing::Style;
use crate::render::item::{Fence, Item};

/// So many predications or constraints stand in a row.
const ROW: usize = 3;

/// `names` are those of the variables. The properties of each are listed at the end.
pub(super) fn item(mrs: &Mrs, names: &[&str]) -> Item {
    let variable = |number: usize| Item::Variable(number, names[number].into());
    let predication = |predication: &Predication| {
        let role = |(role, value): &(String, RoleValue)| match value {
            RoleValue::Variable(number) => (role.clone(), variable(*number)),
            RoleValue::Constant(text) => (role.clone(), Item::Text(Style::Word, quoted(text))),
        };
        let name = [(Style::Type, predication.predicate.clone()), (Style::Note, span(predication))];
        let name = Item::Row(name.map(|(style, text)| Item::Text(style, text)).into());
        Item::Column(vec![name, Item::Table(predication.roles.iter().map(role).collect())])
            .fenced(Fence::Square)
    };
    let constraint = |MrsConstraint { left, name, right }: &MrsConstraint| {
        Item::joined([variable(*left), Item::Text(Style::Type, name.clone()), variable(*right)], " ")
    };
    let ends = [("TOP", mrs.top), ("INDEX", mrs.index)];
    let mut rows: Vec<(String, Item)> =
        ends.into_iter().filter_map(|(name, number)| Some((name.into(), variable(number?)))).collect();
    rows.push(("RELS".into(), list(mrs.predications.iter().map(predication).collect())));
    rows.push(("HCONS".into(), list(mrs.handle_constraints.iter().map(constraint).collect())));
    if let Some(constraints) = &mrs.individual_constraints {
        rows.push(("ICONS".into(), list(constraints.iter().map(constraint).collect())));
    }
    let mut lines = vec![Item::Table(rows).fenced(Fence::Square)];
    for (number, described) in mrs.variables.iter().enumerate().filter(|(_, it)| !it.properties.is_empty()) {
        let property = |(name, value): &(String, String)| {
            Item::joined(
                [Item::Text(Style::Feature, name.clone()), Item::Text(Style::Type, value.clone())],
                " ",
            )
        };
        let properties = Item::joined(described.properties.iter().map(property), ", ");
        lines.push(Item::joined([variable(number), properties], " "));
    }
    Item::Column(lines)
}

fn list(members: Vec<Item>) -> Item {
    let rows = members.len().div_ceil(ROW);
    let row = |(index, members): (usize, &[Item])| {
        let comma = Item::plain(if index + 1 < rows { "," } else { "" });
        Item::Row(vec![Item::joined(members.to_vec(), ", "), comma])
    };
    let mut lines: Vec<Item> = members.chunks(ROW).enumerate().map(row).collect();
    if rows > 1 { Item::Column(lines) } else { lines.pop().unwrap_or(Item::Row(Vec::new())) }
        .fenced(Fence::Angle)
}
