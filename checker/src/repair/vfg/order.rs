//! Changes to the order of daughters, to `order` declarations, and to goals.

use vorfeld_syntax::Span;
use vorfeld_syntax::ast::{Decl, DeclKind, Desc, GoalKind};

use super::Mutator;
use super::context::Context;
use crate::repair::change::{Effect, Slip, SpotKind};

fn spans(descs: &[Desc]) -> Vec<Span> {
    descs.iter().map(|desc| desc.span).collect()
}

impl Mutator<'_> {
    pub(super) fn declaration(&mut self, ast: &Decl) {
        match &ast.kind {
            DeclKind::Rule(rule) if rule.daughters.len() > 1 => {
                let daughters =
                    rule.daughters.iter().map(|it| it.head.unwrap_or(it.desc.span).to(it.desc.span));
                self.row(&daughters.collect::<Vec<_>>(), 0.2);
            }
            DeclKind::Order(chain) if chain.len() > 1 => self.row(&spans(chain), 0.4),
            DeclKind::Relation(relation) if relation.args.len() > 1 => {
                let arguments = spans(&relation.args);
                self.spot(
                    arguments[0].to(arguments[arguments.len() - 1]),
                    SpotKind::Other,
                    &Context::default(),
                );
                self.offer_swaps(&arguments, &Slip::ListOrder, Effect::Other);
            }
            _ => {}
        }
        let goals: Vec<Span> = ast.goals().iter().map(|goal| goal.span).collect();
        for (at, goal) in ast.goals().iter().enumerate() {
            let is_on_words = match &goal.kind {
                GoalKind::Call(name, _) => matches!(&*name.text, "contiguous" | "count"),
                kind => matches!(kind, GoalKind::Precedes(_)),
            };
            let slip = if is_on_words { Slip::WordOrder } else { Slip::Surplus };
            self.spot(
                goal.span,
                if is_on_words { SpotKind::WordOrder } else { SpotKind::Other },
                &Context::default(),
            );
            let removal = match (at.checked_sub(1), goals.get(at + 1)) {
                (_, Some(next)) => Span::new(goal.span.start, next.start),
                (Some(before), None) => Span::new(goals[before].end, goal.span.end),
                (None, None) => {
                    let before = self.text(Span::new(ast.span.start, goal.span.start));
                    let kept = before.rfind("where").map_or(before, |at| &before[..at]).trim_end();
                    Span::new(ast.span.start + kept.len() as u32, goal.span.end)
                }
            };
            self.loosen(removal, "", slip, 0.4);
            match &goal.kind {
                GoalKind::Precedes(chain) => {
                    self.offer_swaps(&spans(chain), &Slip::WordOrder, Effect::Replaces);
                    for at in (0..chain.len()).filter(|_| chain.len() > 2) {
                        let shorter = self.without(goal.span, &spans(chain), at);
                        self.offer(&[(goal.span, &shorter)], Slip::WordOrder, 0.5, Effect::Replaces);
                    }
                }
                GoalKind::Call(name, arguments) if name.text == "count" && !arguments.is_empty() => {
                    let number = arguments[arguments.len() - 1].span;
                    for other in ["0", "1", "2"] {
                        self.offer(&[(number, other)], Slip::WordOrder, 1.0, Effect::Replaces);
                    }
                }
                GoalKind::Call(_, arguments) if !is_on_words => {
                    self.offer_swaps(&spans(arguments), &Slip::ListOrder, Effect::Other)
                }
                _ => {}
            }
        }
    }

    /// Things that must follow each other as they are written. `surplus` is the likelihood that one is too many.
    fn row(&mut self, parts: &[Span], surplus: f32) {
        let whole = parts[0].to(parts[parts.len() - 1]);
        self.spot(whole, SpotKind::WordOrder, &Context::default());
        self.offer_swaps(parts, &Slip::WordOrder, Effect::Other);
        for at in 0..parts.len() {
            self.offer(&[(whole, &self.without(whole, parts, at))], Slip::Surplus, surplus, Effect::Other);
        }
    }
}
