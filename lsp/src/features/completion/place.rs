//! Works out what can stand at the cursor, by putting a name there and seeing what the parser makes of it.

use vorfeld_checker::File;
use vorfeld_syntax::ast::{Decl, DeclKind, DescKind, GoalKind, Name};
use vorfeld_syntax::{Span, Token, TokenKind, parse, tokens};

use crate::features::chunks_around;
use crate::features::shapes::{Shape, Shapes, Slot, Variables};

const STAND_IN: &str = "zzhere";

pub(super) enum Place<'a> {
    Declaration,
    Import,
    Sentence,
    /// After `% allow`.
    Code,
    /// In a type declaration: the type, or a subtype.
    Type,
    ValueType,
    Feature {
        of: Shape<'a>,
        given: Vec<String>,
        needs_colon: bool,
    },
    Template {
        shape: Shape<'a>,
        needs_arguments: bool,
    },
    Value {
        shape: Shape<'a>,
        variables: Variables<'a>,
        has_own_form: bool,
    },
    Goal {
        variables: Variables<'a>,
    },
    Keyword(&'static [&'static str]),
}

/// The place, and what has been typed there so far.
pub(super) fn at<'a>(file: &File, offset: u32, shapes: &Shapes<'a>) -> Option<(Place<'a>, Span)> {
    // From the character before, since the `.` of a half-typed path ends a chunk.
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
            let (place, start) = in_text(text, token, cursor)?;
            return Some((place, Span::new(start, cursor).shifted(around.start)));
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

    let probe = Probe { text: &format!("{before}{STAND_IN}{after}"), start: word.start, after };
    Some((probe.place(shapes)?, Span::new(word.start, cursor).shifted(around.start)))
}

/// Inside a comment or quotes: the place, and where the typed part starts.
fn in_text(text: &str, token: Token, cursor: u32) -> Option<(Place<'static>, u32)> {
    let mut typed = text[Span::new(token.span.start, cursor).range()].chars();
    typed.next();
    let typed = typed.as_str();
    let after_last =
        |ends: &dyn Fn(char) -> bool| cursor - typed.rsplit(ends).next().unwrap_or("").len() as u32;
    if token.kind == TokenKind::Comment {
        let is_allow = typed.trim_start().starts_with("allow ");
        return is_allow.then(|| (Place::Code, after_last(&|c| c == ' ' || c == ',')));
    }
    if cursor == token.span.end && typed.ends_with('"') {
        return None;
    }
    let holds = |span: Span| span.start == token.span.start;
    parse(text).decls.iter().find_map(|decl| match &decl.kind {
        DeclKind::Import(name) if holds(name.span) => Some((Place::Import, after_last(&|c| c == '/'))),
        DeclKind::Test(test) if holds(test.sentence.span) => {
            Some((Place::Sentence, after_last(&char::is_whitespace)))
        }
        DeclKind::GenerateTest(test) if test.sentences.iter().any(|sentence| holds(sentence.span)) => {
            Some((Place::Sentence, after_last(&char::is_whitespace)))
        }
        _ => None,
    })
}

/// Text with the stand-in in it.
struct Probe<'t> {
    text: &'t str,
    start: u32,
    /// What follows the stand-in.
    after: &'t str,
}

impl Probe<'_> {
    fn is(&self, name: &Name) -> bool {
        name.span.start == self.start && name.text == STAND_IN
    }

    fn place<'a>(&self, shapes: &Shapes<'a>) -> Option<Place<'a>> {
        let tokens = tokens(self.text);
        let previous =
            tokens.iter().rfind(|token| token.span.end <= self.start && token.kind != TokenKind::Comment);
        let Some(previous) = previous.filter(|token| token.kind != TokenKind::Dot) else {
            return Some(Place::Declaration);
        };
        let tree = parse(self.text);
        let decl = tree.decls.iter().rfind(|decl| decl.span.start < self.start)?;
        self.in_tree(decl, shapes).or_else(|| {
            if self.text[..self.start as usize].ends_with(['\n', '\r']) {
                return Some(Place::Declaration);
            }
            keywords(decl, previous).map(Place::Keyword)
        })
    }

    fn in_tree<'a>(&self, decl: &Decl, shapes: &Shapes<'a>) -> Option<Place<'a>> {
        if let DeclKind::Type(ty) = &decl.kind {
            let is_value = ty.features.iter().any(|feature| self.is(&feature.value));
            let is_type = self.is(&ty.name) || ty.subtypes.iter().any(|name| self.is(name));
            return is_value.then_some(Place::ValueType).or(is_type.then_some(Place::Type));
        }
        let variables = shapes.variables(decl);
        if decl.goals().iter().any(|goal| matches!(&goal.kind, GoalKind::Call(name, _) if self.is(name))) {
            return Some(Place::Goal { variables });
        }
        let has_own_form = matches!(decl.kind, DeclKind::Entry(_) | DeclKind::Template(_));
        let (mut found, mut siblings) = (None, None);
        shapes.visit(decl, &variables, &mut |slot| match slot {
            Slot::Feature(name, of) if self.is(name) => {
                let needs_colon = siblings.is_some() && !self.after.trim_start().starts_with([':', '.']);
                found = Some(Place::Feature { of, given: siblings.take().unwrap_or_default(), needs_colon });
            }
            Slot::Feature(..) => {}
            Slot::Value(desc, shape) => match &desc.kind {
                DescKind::Name(name) | DescKind::Term(name, _) if self.is(name) => {
                    found = Some(Place::Value { shape, variables: variables.clone(), has_own_form });
                }
                DescKind::Template(name, _) if self.is(name) => {
                    found = Some(Place::Template { shape, needs_arguments: !self.after.starts_with('(') });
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

/// Those that can follow a part that is complete.
fn keywords(decl: &Decl, previous: &Token) -> Option<&'static [&'static str]> {
    let follows = |span: Span| span.end == previous.span.end;
    match &decl.kind {
        DeclKind::Test(_) if follows(decl.keyword) => Some(&["generate"]),
        DeclKind::Test(test) if follows(test.sentence.span) => {
            Some(if test.starred { &["as"] } else { &["as", "parses"] })
        }
        DeclKind::Test(test) => (!test.starred && follows(test.start.as_ref()?.span)).then_some(&["parses"]),
        DeclKind::Entry(_)
        | DeclKind::Rule(_)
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
