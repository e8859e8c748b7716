//! Changes to lists, and to the operators that join lists or strings.

use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Desc, Op};

use super::Mutator;
use super::context::{Context, Sort};
use crate::repair::change::{Effect, Slip, SpotKind};

impl<'a> Mutator<'a> {
    pub(super) fn list(&mut self, desc: &'a Desc, members: &'a [Desc], context: &Context<'a>) {
        let (span, text, is_words) = (desc.span, self.text(desc.span), context.sort == Sort::Words);
        let spans: Vec<Span> = members.iter().map(|member| member.span).collect();
        if is_words {
            self.spot(span, SpotKind::WordOrder, context);
            return self.offer_swaps(&spans, &Slip::WordOrder, Effect::Other);
        }
        let context = &Context { sort: Sort::List, ..context.clone() };
        self.spot(span, SpotKind::List, context);
        self.drop(desc, context, Slip::Surplus);
        self.offer_swaps(&spans, &Slip::ListOrder, Effect::Other);
        for (term, likelihood) in self.terms(context) {
            let scale = if members.is_empty() { 1.2 } else { 0.6 };
            self.offer(&[(span, &term)], Slip::LostList, scale * likelihood, Effect::Other);
        }
        for at in 0..members.len() {
            let shorter = if members.len() == 1 { "<>".into() } else { self.without(span, &spans, at) };
            self.offer(&[(span, &shorter)], Slip::ListLength, 0.5, Effect::Other);
        }
        let members_to_add = self.terms(&Context { sort: Sort::Sign, ..Context::default() });
        for (member, likelihood) in members_to_add.into_iter().chain([("_".into(), 1.0)]) {
            for at in 0..=members.len() {
                let mut longer: Vec<&str> = spans.iter().map(|&span| self.text(span)).collect();
                longer.insert(at, &member);
                let longer = format!("<{}>", longer.join(", "));
                self.offer(&[(span, &longer)], Slip::ListLength, 0.4 * likelihood, Effect::Other);
            }
        }
        if !members.is_empty() {
            self.offer_operands(desc, context);
        }
        if context.operator.is_none() && !members.is_empty() {
            self.offer(&[(span, &format!("{text} ++ _"))], Slip::ListLength, 0.3, Effect::Other);
        }
        // The same list in two places may stand where one list of any length was meant.
        let is_twin =
            |&&(other, feature): &&(Span, _)| self.text(other) == text && feature == context.feature();
        if let Some(&(twin, _)) = self.lists.iter().rfind(is_twin) {
            let name = self.new_variable(context.feature().unwrap_or("list"));
            self.offer(&[(twin, &name), (span, &name)], Slip::LostList, 0.8, Effect::Other);
        }
        self.lists.push((span, context.feature()));
    }

    fn new_variable(&self, feature: &str) -> String {
        super::additions::new_variable(self.decl, feature)
    }

    pub(super) fn operator(&mut self, desc: &'a Desc, op: Op, operands: &'a [Desc], context: &Context<'a>) {
        let is_words = op != Op::Concat || context.sort == Sort::Words;
        let may_be_words = is_words || context.sort == Sort::Unknown;
        let spans: Vec<Span> = operands.iter().map(|operand| operand.span).collect();
        self.spot(desc.span, if is_words { SpotKind::WordOrder } else { SpotKind::List }, context);
        if !is_words {
            self.drop(desc, context, Slip::Surplus);
        }
        if op != Op::Shuffle {
            self.offer_swaps(
                &spans,
                if is_words { &Slip::WordOrder } else { &Slip::ListOrder },
                Effect::Other,
            );
        }
        for at in 0..operands.len() {
            let slip = if is_words { Slip::WordOrder } else { Slip::ListLength };
            self.offer(&[(desc.span, &self.without(desc.span, &spans, at))], slip, 0.4, Effect::Other);
        }
        let (old, new, effect) = match op {
            Op::Concat if may_be_words => ("++", "~", Effect::Other),
            Op::Shuffle => ("~", "++", Effect::Narrows),
            _ => return,
        };
        let gaps: Vec<Span> = spans.windows(2).map(|pair| Span::new(pair[0].end, pair[1].start)).collect();
        let mut all = self.text(Span::new(desc.span.start, spans[0].end)).to_owned();
        for (&gap, pair) in gaps.iter().zip(spans.windows(2)) {
            let changed = self.text(gap).replacen(old, new, 1);
            let both = format!("{}{changed}{}", self.text(pair[0]), self.text(pair[1]));
            self.offer(&[(pair[0].to(pair[1]), &both)], Slip::WordOrder, 1.0, effect);
            all = all + &changed + self.text(pair[1]);
        }
        all += self.text(Span::new(spans[spans.len() - 1].end, desc.span.end));
        self.offer(&[(desc.span, &all)], Slip::WordOrder, 1.0, effect);
        if let (Op::Shuffle, &[first, second]) = (op, &spans[..]) {
            let turned = format!("{} ++ {}", self.text(second), self.text(first));
            self.offer(&[(first.to(second), &turned)], Slip::WordOrder, 0.8, effect);
        }
    }

    /// Offers to join one more list or string to a description.
    pub(super) fn offer_operands(&mut self, desc: &Desc, context: &Context<'a>) {
        let (operators, slip): (&[&str], _) = match context.sort {
            Sort::List => (&["++"], Slip::LostList),
            Sort::Words if context.feature().is_some() => (&["++", "~"], Slip::WordOrder),
            Sort::Words => (&["\\"], Slip::WordOrder),
            Sort::Unknown if context.operator == Some(Op::Concat) => (&["++"], Slip::LostList),
            _ => return,
        };
        let text = self.text(desc.span);
        for (term, likelihood) in self.terms(context).into_iter().filter(|(term, _)| term != text) {
            for operator in operators {
                let term = if *operator == "~" && context.operator.is_some() {
                    format!("{{{term}}}")
                } else {
                    term.clone()
                };
                self.offer(
                    &[(desc.span, &format!("{text} {operator} {term}"))],
                    slip.clone(),
                    0.9 * likelihood,
                    Effect::Other,
                );
                if *operator == "++" {
                    self.offer(
                        &[(desc.span, &format!("{term} ++ {text}"))],
                        slip.clone(),
                        0.7 * likelihood,
                        Effect::Other,
                    );
                }
            }
        }
    }
}
