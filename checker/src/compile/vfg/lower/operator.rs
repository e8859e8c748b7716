//! The operators `++`, `~` and `\`.

use vorfeld_engine::{Statement, Variable};
use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Desc, DescKind, Op};

use super::Lowerer;

/// The list in `...List` or `{...List}`, and whether it stands in braces.
fn members(operand: &Desc) -> Option<(&Desc, bool)> {
    match &operand.kind {
        DescKind::Members(list) => Some((list, false)),
        DescKind::Compact(inner) => {
            members(inner).filter(|(_, compacts)| !compacts).map(|(list, _)| (list, true))
        }
        _ => None,
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn operator(&mut self, op: Op, operands: &'a [Desc], span: Span, value: Variable) {
        let members = |operand: &'a Desc| members(operand).filter(|_| op != Op::Without);
        let plain = |operand: &'a Desc| members(operand).map_or(operand, |(list, _)| list);
        let slots: Vec<Variable> = operands.iter().map(|operand| self.slot(plain(operand))).collect();
        operands.iter().zip(&slots).for_each(|(operand, &slot)| self.fill(plain(operand), slot));
        if op == Op::Concat && operands.iter().all(|operand| members(operand).is_none()) {
            self.emit(Statement::Join(value, slots), span);
            return;
        }
        // A list at the start of the chain is joined to the empty string.
        let starts_with_list = members(&operands[0]).is_some();
        let mut left = if starts_with_list { self.fresh() } else { slots[0] };
        if starts_with_list {
            self.emit(Statement::Silence(left), operands[0].span);
        }
        for (index, &right) in slots.iter().enumerate().skip(usize::from(!starts_with_list)) {
            let result = if index + 1 == slots.len() { value } else { self.fresh() };
            let statement = match (op, members(&operands[index])) {
                (_, Some((_, compacts))) => Statement::Repeat {
                    value: result,
                    left,
                    list: right,
                    shuffles: op == Op::Shuffle,
                    compacts,
                },
                (Op::Concat, _) => Statement::Join(result, vec![left, right]),
                (Op::Shuffle, _) => Statement::Shuffle(result, left, right),
                _ => Statement::Without(result, left, right),
            };
            self.emit(statement, operands[0].span.to(operands[index].span));
            left = result;
        }
    }
}
