//! While the arguments of a template or a goal are typed, shows its parameters and which one comes now.

use vorfeld_checker::{FileId, Namespace, Sources};
use vorfeld_syntax::ast::DeclKind;
use vorfeld_syntax::{Span, Token, TokenKind, nfc, tokens};

use super::chunks_around;
use crate::answers::{Signature, flat};

const MAX_SIGNATURES: usize = 20;

/// The signatures of the innermost call around the cursor, and the index of the argument there.
pub(crate) fn signatures(sources: &Sources, file: FileId, offset: u32) -> Option<(Vec<Signature>, usize)> {
    let chunk = || chunks_around(sources.file(file), Span::empty(offset));
    let start = sources.declaration_at(file, offset).map_or_else(chunk, |decl| decl.whole().span).start;
    let text = &sources.file(file).text[Span::new(start, offset).range()];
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
            (TokenKind::At, TokenKind::OpenParen) => of_template(sources, &name),
            (TokenKind::Keyword | TokenKind::Comma, TokenKind::OpenParen) if in_goals && depth == 0 => {
                of_goal(sources, &name)
            }
            _ => return None,
        };
        (!found.is_empty()).then_some((found, commas))
    })
}

pub(crate) fn of_template(sources: &Sources, name: &str) -> Vec<Signature> {
    declared(sources, Namespace::Template, name)
}

pub(crate) fn of_goal(sources: &Sources, name: &str) -> Vec<Signature> {
    let (parameters, doc): (&[&str], _) = match name {
        "contiguous" => (&["Strings…"], "Together these strings have no gap, in whatever order they stand."),
        "count" => (&["String", "Label", "Number"], "Exactly so many units of the string have such a label."),
        _ => return declared(sources, Namespace::Relation, name),
    };
    let parameters = parameters.iter().map(|&parameter| parameter.into()).collect();
    vec![Signature { name: name.into(), parameters, doc: Some(doc.into()) }]
}

fn declared(sources: &Sources, namespace: Namespace, name: &str) -> Vec<Signature> {
    let mut signatures: Vec<Signature> = Vec::new();
    for decl in sources.definers(namespace, name).into_iter().take(MAX_SIGNATURES) {
        let spans: Vec<Span> = match decl.vfg_kind() {
            Some(DeclKind::Template(template)) => template.params.iter().map(|name| name.span).collect(),
            Some(DeclKind::Relation(relation)) => relation.args.iter().map(|desc| desc.span).collect(),
            _ => continue,
        };
        let parameters = spans.into_iter().map(|span| flat(sources.text(decl.place(span)))).collect();
        if signatures.iter().all(|known| known.parameters != parameters) {
            signatures.push(Signature { name: name.into(), parameters, doc: decl.doc().map(String::from) });
        }
    }
    signatures
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixture::Fixture;

    fn active(source: &str) -> Option<String> {
        let fixture = Fixture::on_base(&format!("relation same(<A>, B).\n{source}"));
        let (signatures, index) = signatures(fixture.document.sources(), fixture.file(), fixture.cursor)?;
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
