//! While the arguments of a template or a goal are typed, shows its parameters and which one comes now.

use vorfeld_checker::{Analysis, Namespace};
use vorfeld_syntax::ast::DeclKind;
use vorfeld_syntax::{Span, Token, TokenKind, nfc, tokens};

use super::{chunks_around, definers, flat};
use crate::workspace::Document;

const MAX_SIGNATURES: usize = 20;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Signature {
    pub(crate) name: String,
    pub(crate) parameters: Vec<String>,
    pub(crate) doc: Option<String>,
}

/// The signatures of the innermost call around the cursor, and the index of the argument there.
pub(crate) fn signatures(document: &Document, offset: u32) -> Option<(Vec<Signature>, usize)> {
    let chunk = || chunks_around(document.file(), Span::empty(offset));
    let start = document.declaration_at(offset).map_or_else(chunk, |decl| decl.whole().span).start;
    let text = &document.file().text[Span::new(start, offset).range()];
    let tokens: Vec<Token> =
        tokens(text).into_iter().filter(|token| token.kind != TokenKind::Comment).collect();
    // The brackets that are open, each with the number of commas directly inside it.
    let mut open: Vec<(usize, usize)> = Vec::new();
    let mut in_goals = false;
    for (index, token) in tokens.iter().enumerate() {
        use TokenKind::*;
        match token.kind {
            // Outside brackets, `<` may mean precedence, and no call can be open.
            Less if open.is_empty() => {}
            OpenParen | OpenBracket | OpenBrace | Less => open.push((index, 0)),
            CloseParen | CloseBracket | CloseBrace | Greater => drop(open.pop()),
            Comma => open.last_mut().into_iter().for_each(|(_, commas)| *commas += 1),
            Keyword if &text[token.span.range()] != "self" => {
                open.clear();
                in_goals = &text[token.span.range()] == "where";
            }
            _ => {}
        }
    }
    open.iter().enumerate().rev().find_map(|(depth, &(index, commas))| {
        let [.., before, name, bracket] = tokens[..=index] else { return None };
        let name = nfc(&text[name.span.range()]);
        let found = match (before.kind, bracket.kind) {
            (TokenKind::At, TokenKind::OpenParen) => of_template(document.analysis(), &name),
            (TokenKind::Keyword | TokenKind::Comma, TokenKind::OpenParen) if in_goals && depth == 0 => {
                of_goal(document.analysis(), &name)
            }
            _ => return None,
        };
        (!found.is_empty()).then_some((found, commas))
    })
}

pub(super) fn of_template(analysis: &Analysis, name: &str) -> Vec<Signature> {
    declared(analysis, Namespace::Template, name)
}

pub(super) fn of_goal(analysis: &Analysis, name: &str) -> Vec<Signature> {
    let (parameters, doc): (&[&str], _) = match name {
        "contiguous" => (&["Strings…"], "Together these strings have no gap, in whatever order they stand."),
        "count" => (&["String", "Label", "Number"], "Exactly so many units of the string have such a label."),
        _ => return declared(analysis, Namespace::Relation, name),
    };
    let parameters = parameters.iter().map(|&parameter| parameter.into()).collect();
    vec![Signature { name: name.into(), parameters, doc: Some(doc.into()) }]
}

fn declared(analysis: &Analysis, namespace: Namespace, name: &str) -> Vec<Signature> {
    let mut signatures: Vec<Signature> = Vec::new();
    for decl in definers(analysis, namespace, name).into_iter().take(MAX_SIGNATURES) {
        let spans: Vec<Span> = match &decl.ast.kind {
            DeclKind::Template(template) => template.params.iter().map(|name| name.span).collect(),
            DeclKind::Relation(relation) => relation.args.iter().map(|desc| desc.span).collect(),
            _ => continue,
        };
        let parameters = spans.into_iter().map(|span| flat(analysis.text(decl.place(span)))).collect();
        if signatures.iter().all(|known| known.parameters != parameters) {
            signatures.push(Signature { name: name.into(), parameters, doc: decl.ast.doc.clone() });
        }
    }
    signatures
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::features::fixture::Fixture;

    fn active(source: &str) -> Option<String> {
        let fixture = Fixture::on_base(&format!("relation same(<A>, B).\n{source}"));
        let (signatures, index) = signatures(&fixture.document, fixture.cursor)?;
        Some(format!("{} {}", signatures[0].name, signatures[0].parameters[index]))
    }

    #[test]
    fn the_innermost_call_and_its_argument_are_found() {
        for (source, expected) in [
            ("word \"w\": @np($0", "np Number"),
            ("word \"w\": @np(<a, b>, f(x, [sem: $0])).", "np Sem"),
            ("word \"w\": @np(self, % a, b\n $0\nword \"v\": s.", "np Sem"),
            ("start A where A < B, same($0", "same <A>"),
            ("start A where same(A, @np(sg, x) $0", "same B"),
            ("start A where count(A, $0", "count Label"),
        ] {
            assert_eq!(active(source).as_deref(), Some(expected), "{source}");
        }
    }

    #[test]
    fn a_term_or_a_closed_call_has_no_help() {
        for source in [
            "start [sem: same($0",
            "start A where A = same($0",
            "start @np(sg, x)$0",
            "start @np(\nstart $0s.",
        ] {
            assert_eq!(active(source), None, "{source}");
        }
    }
}
