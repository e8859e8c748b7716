//! Works out what can stand at the cursor, by inserting a placeholder name there and parsing the result.

use vorfeld_checker::{File, Namespace};
use vorfeld_syntax::ast::{CellSpelling, Decl, DeclKind, DescKind, GoalKind, Name};
use vorfeld_syntax::{Span, Token, TokenKind, parse, tokens};

use crate::vfg::chunks_around;
use crate::vfg::value_types::{Slot, ValueType, ValueTypes, Variables};

const PLACEHOLDER: &str = "zzhere";

pub(super) enum Expected<'a> {
    Declaration,
    Import,
    Sentence,
    /// After `% allow`.
    Code,
    /// In a type declaration: the type, or a subtype.
    Type,
    ValueType,
    Feature {
        of: ValueType<'a>,
        given: Vec<String>,
        needs_colon: bool,
    },
    Template {
        value_type: ValueType<'a>,
        needs_arguments: bool,
    },
    Value {
        value_type: ValueType<'a>,
        variables: Variables<'a>,
        has_own_form: bool,
    },
    Goal {
        variables: Variables<'a>,
    },
    /// A declared name of one of these kinds.
    Named(&'static [Namespace]),
    Keyword(&'static [&'static str]),
}

/// What can stand at the offset, and the span of what has been typed there so far.
pub(super) fn at<'a>(file: &File, offset: u32, value_types: &ValueTypes<'a>) -> Option<(Expected<'a>, Span)> {
    // Starts one character early, because the `.` of a half-typed path ends a chunk.
    let around = chunks_around(file, Span::new(offset.saturating_sub(1), offset));
    let (text, cursor) = (&file.text[around.range()], offset - around.start);
    let tokens = tokens(text);
    let is_name =
        |token: &Token| matches!(token.kind, TokenKind::Name | TokenKind::Variable | TokenKind::Keyword);
    let current = tokens
        .iter()
        .rfind(|token| token.span.touches(cursor) && (token.span.start < cursor || is_name(token)))
        .copied();
    let word = match current {
        Some(token @ Token { kind: TokenKind::Comment | TokenKind::Words | TokenKind::Atom, .. }) => {
            let (expected, start) = in_text(text, token, cursor)?;
            return Some((expected, Span::new(start, cursor).shifted(around.start)));
        }
        Some(token) if is_name(&token) => token.span,
        // A name does not end in a hyphen, but one that is being typed may.
        Some(Token { kind: TokenKind::Minus, span }) => {
            let name = tokens.iter().find(|token| token.span.end == span.start && is_name(token));
            name.map_or(span, |name| name.span.to(span))
        }
        _ => Span::empty(cursor),
    };
    let (before, after) = (&text[..word.start as usize], &text[word.end as usize..]);

    let probe = Probe { text: &format!("{before}{PLACEHOLDER}{after}"), start: word.start, after };
    Some((probe.expected(value_types)?, Span::new(word.start, cursor).shifted(around.start)))
}

/// For a cursor in a comment or in quotes: what can stand there, and where the typed part starts.
fn in_text(text: &str, token: Token, cursor: u32) -> Option<(Expected<'static>, u32)> {
    let mut typed = text[Span::new(token.span.start, cursor).range()].chars();
    typed.next();
    let typed = typed.as_str();
    let after_last =
        |ends: &dyn Fn(char) -> bool| cursor - typed.rsplit(ends).next().unwrap_or("").len() as u32;
    if token.kind == TokenKind::Comment {
        let is_allow = typed.trim_start().starts_with("allow ");
        return is_allow.then(|| (Expected::Code, after_last(&|c| c == ' ' || c == ',')));
    }
    if cursor == token.span.end && typed.ends_with('"') {
        return None;
    }
    let holds = |span: Span| span.start == token.span.start;
    parse(text).decls.iter().find_map(|decl| match &decl.kind {
        DeclKind::Import(name) if holds(name.span) => Some((Expected::Import, after_last(&|c| c == '/'))),
        DeclKind::Test(test) if holds(test.sentence.span) => {
            Some((Expected::Sentence, after_last(&char::is_whitespace)))
        }
        DeclKind::GenerateTest(test) if test.sentences.iter().any(|sentence| holds(sentence.span)) => {
            Some((Expected::Sentence, after_last(&char::is_whitespace)))
        }
        DeclKind::Spelling(_) | DeclKind::LexicalRule(_) if decl.span.touches(token.span.start) => {
            let member =
                typed.rsplit_once('{').map(|(_, member)| member).filter(|member| !member.contains('}'))?;
            let kinds: &[_] = if member.contains('(') {
                &[Namespace::Letters]
            } else {
                &[Namespace::Letters, Namespace::Spelling]
            };
            Some((Expected::Named(kinds), after_last(&|c| matches!(c, '{' | '(' | ' '))))
        }
        _ => None,
    })
}

/// The text around the cursor, with the placeholder inserted.
struct Probe<'t> {
    text: &'t str,
    start: u32,
    /// What follows the placeholder.
    after: &'t str,
}

impl Probe<'_> {
    fn is(&self, name: &Name) -> bool {
        name.span.start == self.start && name.text == PLACEHOLDER
    }

    fn expected<'a>(&self, value_types: &ValueTypes<'a>) -> Option<Expected<'a>> {
        let tokens = tokens(self.text);
        let previous =
            tokens.iter().rfind(|token| token.span.end <= self.start && token.kind != TokenKind::Comment);
        let Some(previous) = previous.filter(|token| token.kind != TokenKind::Dot) else {
            return Some(Expected::Declaration);
        };
        let tree = parse(self.text);
        let decl = tree.decls.iter().rfind(|decl| decl.span.start < self.start)?;
        // Before the colon, the parser would take the placeholder for the start of the description.
        let title = match &decl.kind {
            DeclKind::Rule(rule) => Some(rule.name.span),
            DeclKind::LexicalRule(rule) => Some(rule.name.span),
            DeclKind::Entry(entry) => entry.forms.last().map(|form| form.span),
            _ => None,
        };
        if title == Some(previous.span) {
            return Some(Expected::Keyword(&["weight"]));
        }
        self.in_tree(decl, value_types).or_else(|| {
            if self.text[..self.start as usize].ends_with(['\n', '\r']) {
                return Some(Expected::Declaration);
            }
            keywords(decl, previous).map(Expected::Keyword)
        })
    }

    fn in_tree<'a>(&self, decl: &Decl, value_types: &ValueTypes<'a>) -> Option<Expected<'a>> {
        if let DeclKind::Type(ty) = &decl.kind {
            let is_value = ty.features.iter().any(|feature| self.is(&feature.value));
            let is_type = self.is(&ty.name) || ty.subtypes.iter().any(|name| self.is(name));
            return is_value.then_some(Expected::ValueType).or(is_type.then_some(Expected::Type));
        }
        match &decl.kind {
            DeclKind::Entry(entry) if entry.exceptions.iter().any(|exception| self.is(&exception.rule)) => {
                return Some(Expected::Named(&[Namespace::LexicalRule]));
            }
            DeclKind::LexicalRule(rule)
                if rule
                    .cells
                    .iter()
                    .any(|cell| matches!(&cell.spelling, CellSpelling::Named(name) if self.is(name))) =>
            {
                return Some(Expected::Named(&[Namespace::Spelling]));
            }
            _ => {}
        }
        let variables = value_types.variables(decl);
        if decl.goals().iter().any(|goal| matches!(&goal.kind, GoalKind::Call(name, _) if self.is(name))) {
            return Some(Expected::Goal { variables });
        }
        let has_own_form =
            matches!(decl.kind, DeclKind::Entry(_) | DeclKind::Template(_) | DeclKind::LexicalRule(_));
        let (mut found, mut siblings) = (None, None);
        value_types.visit(decl, &variables, &mut |slot| match slot {
            Slot::Feature(name, of) if self.is(name) => {
                let needs_colon = siblings.is_some() && !self.after.trim_start().starts_with([':', '.']);
                found =
                    Some(Expected::Feature { of, given: siblings.take().unwrap_or_default(), needs_colon });
            }
            Slot::Feature(..) => {}
            Slot::Value(desc, value_type) => match &desc.kind {
                DescKind::Name(name) | DescKind::Term(name, _) if self.is(name) => {
                    found = Some(Expected::Value { value_type, variables: variables.clone(), has_own_form });
                }
                DescKind::Template(name, _) if self.is(name) => {
                    found = Some(Expected::Template {
                        value_type,
                        needs_arguments: !self.after.starts_with('('),
                    });
                }
                DescKind::Structure(fields)
                    if fields.iter().any(|field| self.is(&field.path.features[0])) =>
                {
                    let whole = fields.iter().filter(|field| field.path.features.len() == 1);
                    siblings = Some(whole.map(|field| field.path.features[0].text.clone()).collect());
                }
                _ => {}
            },
        });
        found
    }
}

/// The keywords that can follow the `previous` token, if that completes a part of the declaration.
fn keywords(decl: &Decl, previous: &Token) -> Option<&'static [&'static str]> {
    let follows = |span: Span| span.end == previous.span.end;
    match &decl.kind {
        DeclKind::Rule(rule) if rule.headless && follows(decl.keyword) => Some(&["rule"]),
        DeclKind::LexicalRule(rule) if follows(rule.output.span) => Some(&["spelled", "where"]),
        DeclKind::Entry(entry) if entry.is_stem && follows(entry.desc.span) => Some(&["except", "where"]),
        DeclKind::Entry(entry) if entry.exceptions.last().is_some_and(|last| follows(last.form.span)) => {
            Some(&["where"])
        }
        DeclKind::Test(_) if follows(decl.keyword) => Some(&["generate"]),
        DeclKind::Test(test) if follows(test.sentence.span) => {
            Some(if test.starred { &["as"] } else { &["as", "parses"] })
        }
        DeclKind::Test(test) => (!test.starred && follows(test.start.as_ref()?.span)).then_some(&["parses"]),
        DeclKind::Entry(_)
        | DeclKind::Rule(_)
        | DeclKind::LexicalRule(_)
        | DeclKind::Principle(_)
        | DeclKind::Constraint(_)
        | DeclKind::Template(_)
        | DeclKind::Start(_)
        | DeclKind::Relation(_) => {
            let is_complete = matches!(decl.kind, DeclKind::Relation(_))
                && previous.kind == TokenKind::CloseParen
                || decl.descs().last().is_some_and(|desc| follows(desc.span));
            (is_complete && decl.goals().is_empty()).then_some(&["where"])
        }
        _ => None,
    }
}
