//! TDL text to a tree, by recursive descent. An item has at most one error, and reading goes on at the next.

mod affix;
mod term;

use crate::tdl::ast::{Definition, Environment, Item, Name, Term, TermKind, Tree};
use crate::tdl::examples;
use crate::tdl::scanner::{Read, Scanner};
use crate::tdl::source::too_large;
use crate::text::SyntaxError;

pub fn parse(text: &str) -> Tree {
    if let Some(error) = too_large(text) {
        return Tree { items: Vec::new(), errors: vec![error] };
    }
    let (mut scanner, mut items) = (Scanner::new(text), Items::default());
    while !scanner.rest().is_empty() {
        items.read_one(&mut scanner);
    }
    let (items, errors) = items.finish(scanner);
    Tree { items, errors }
}

/// The errors in how `:begin` and `:end` are paired. Each item comes with the offset that its spans count from.
pub fn unmatched_environments<'a>(
    text: &str,
    items: impl Iterator<Item = (u32, &'a Item)>,
) -> Vec<SyntaxError> {
    let (mut open, mut errors) = (Vec::new(), Vec::new());
    for (offset, item) in items {
        let span = item.span().shifted(offset);
        match item {
            Item::Begin(Environment::Types, _) => open.push((":type", span)),
            Item::Begin(..) => open.push((":instance", span)),
            Item::End(_) => {
                let written = text[span.range()].to_lowercase();
                match open.pop() {
                    None => errors.push(SyntaxError::new(span, "this `:end` has no `:begin`")),
                    // One without a keyword has an error already.
                    Some((opened, _)) if written.ends_with(opened) || written == ":end" => {}
                    Some((opened, begin)) => errors.push(SyntaxError {
                        related: Some((begin, "to close this".into())),
                        ..SyntaxError::new(span, format!("expected `:end {opened}`"))
                    }),
                }
            }
            _ => {}
        }
    }
    errors.extend(open.into_iter().map(|(keyword, span)| {
        SyntaxError::new(span, "this `:begin` has no `:end`")
            .with_help(format!("write `:end {keyword}.` after the last line that belongs to it"))
    }));
    errors
}

/// The items of a file so far.
#[derive(Default)]
pub(super) struct Items {
    pub items: Vec<Item>,
    /// How many `:begin`s are still open.
    depth: usize,
}

impl Items {
    pub fn is_in_environment(&self) -> bool {
        self.depth > 0
    }

    pub fn read_one(&mut self, scanner: &mut Scanner<'_>) {
        let (start, known) = (scanner.at, self.items.len());
        self.items.reserve_exact(usize::from(known == 0));
        let is_read = scanner.item(|scanner| self.item(scanner)).is_some();
        let Some(Item::Definition(definition)) = self.items.get_mut(known) else { return };
        if is_read {
            let found =
                definition.docstrings.iter().flat_map(|doc| examples::in_docstring(scanner.text, doc));
            let found: Vec<Item> = found.map(Item::Example).collect();
            self.items.extend(found);
        } else {
            definition.span = scanner.since(start).to(definition.name.span);
            // An open string may have run far beyond the place where reading goes on.
            let end = definition.span.end;
            definition.body.retain(|term| term.span.end <= end);
            definition.docstrings.retain(|doc| doc.span.end <= end);
        }
    }

    pub fn finish(self, scanner: Scanner<'_>) -> (Vec<Item>, Vec<SyntaxError>) {
        let mut errors = scanner.errors;
        errors.extend(unmatched_environments(scanner.text, self.items.iter().map(|item| (0, item))));
        errors.sort_by_key(|error| error.span.start);
        (self.items, errors)
    }

    /// Adds an item as soon as enough of it is known, so that a slip in it causes no errors elsewhere.
    fn item(&mut self, scanner: &mut Scanner<'_>) -> Read<()> {
        let start = scanner.at;
        if scanner.eat_keyword(":include") {
            self.items.push(Item::Include(included_file(scanner)?));
            scanner.full_stop("this `:include`")
        } else if scanner.eat_keyword(":begin") {
            self.begin(scanner, start)
        } else if scanner.eat_keyword(":end") {
            self.end(scanner, start)
        } else if scanner.sees("%") {
            self.items.push(Item::LetterSet(affix::letter_set(scanner)?));
            Ok(())
        } else {
            let mut definition = heading(scanner)?;
            let outcome = body(scanner, &mut definition);
            (definition.is_broken, definition.span) = (outcome.is_err(), scanner.since(start));
            self.items.push(Item::Definition(definition));
            outcome
        }
    }

    fn begin(&mut self, scanner: &mut Scanner<'_>, start: usize) -> Read<()> {
        let keyword = environment_keyword(scanner)?;
        let has_status = keyword == ":instance" && scanner.eat_keyword(":status");
        let status = has_status.then(|| scanner.name()).flatten().map(|(name, _)| name.to_lowercase());
        let lacks_status = has_status && status.is_none();
        let environment =
            if keyword == ":type" { Environment::Types } else { Environment::Instances { status } };
        self.items.push(Item::Begin(environment, scanner.since(start)));
        self.depth += 1;
        if lacks_status {
            return Err(scanner.expected("a status such as `rule` or `lex-entry`"));
        }
        scanner.full_stop("this `:begin`")
    }

    fn end(&mut self, scanner: &mut Scanner<'_>, start: usize) -> Read<()> {
        let keyword = environment_keyword(scanner);
        self.items.push(Item::End(scanner.since(start)));
        self.depth = self.depth.saturating_sub(1);
        keyword?;
        scanner.full_stop("this `:end`")
    }
}

pub(super) fn included_file(scanner: &mut Scanner<'_>) -> Read<Name> {
    if scanner.sees("\"") {
        scanner.string()
    } else {
        Err(scanner.expected("a file's name in double quotes"))
    }
}

fn environment_keyword(scanner: &mut Scanner<'_>) -> Read<&'static str> {
    let keyword = [":type", ":instance"].into_iter().find(|keyword| scanner.eat_keyword(keyword));
    keyword.ok_or_else(|| scanner.expected("`:type` or `:instance`"))
}

fn heading(scanner: &mut Scanner<'_>) -> Read<Definition> {
    let Some((name, span)) = scanner.any_name() else {
        let mut error = scanner.unexpected("a definition such as `noun := word.`");
        if scanner.sees("&") || scanner.sees("[") || scanner.sees("\"") {
            error.help = Some("if this belongs to the definition above, remove the `.` that ends it".into());
        }
        return Err(error);
    };
    let name = Name::lower(name, span);
    Ok(Definition {
        name,
        is_addendum: false,
        affix: None,
        body: Vec::new(),
        docstrings: Vec::new(),
        is_broken: false,
        span,
    })
}

fn body(scanner: &mut Scanner<'_>, definition: &mut Definition) -> Read<()> {
    definition.is_addendum = scanner.eat(":+");
    if !definition.is_addendum && !scanner.eat(":=") && !scanner.eat(":<") {
        return Err(scanner.expected(&format!("`:=` after `{}`", definition.name.text)));
    }
    if scanner.sees("%") && !scanner.is_at_next_item() {
        definition.affix = Some(affix::affix(scanner)?);
    }
    loop {
        // Older grammars put docstrings in plain quotes, and join them to the rest with `&` or not.
        let is_documented = docstrings(scanner, definition)?;
        if !is_documented || !(scanner.sees(".") || scanner.sees("&") || scanner.is_at_next_item()) {
            term::push(&mut definition.body, term::term(scanner, 0)?, scanner)?;
            docstrings(scanner, definition)?;
        }
        if !scanner.eat("&") {
            break;
        }
    }
    if definition.body.is_empty() && !definition.is_addendum {
        // With nothing else to describe, a string in plain quotes is the value itself.
        let plain = definition
            .docstrings
            .iter()
            .position(|doc| !scanner.text[doc.span.range()].starts_with("\"\"\""));
        let Name { text, span } =
            definition.docstrings.remove(plain.ok_or_else(|| scanner.expected("a type"))?);
        definition.body.push(Term { kind: TermKind::String(text), span });
    }
    if term::starts_term(scanner) {
        let mut error = scanner.expected("`&` or the `.` that ends the definition");
        error.help = Some("join the parts of a definition with `&`".into());
        return Err(error);
    }
    scanner.full_stop("the definition")
}

/// Whether there were any.
fn docstrings(scanner: &mut Scanner<'_>, definition: &mut Definition) -> Read<bool> {
    let found = scanner.sees("\"");
    while scanner.sees("\"") {
        definition.docstrings.push(scanner.string()?);
    }
    Ok(found)
}
