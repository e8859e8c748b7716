//! "Accept this result": rewrites a test so that it says what the grammar does now. It writes `.vfg` text.

use rustc_hash::FxHashSet;
use vorfeld_engine::{Budget, Meaning, Stop, Structure, generate};
use vorfeld_syntax::ast::{DeclKind, GenerateTest, ParseTest};
use vorfeld_syntax::{LineEnd, Span, TokenKind, quote_words, tokens};

use super::Runner;
use super::parsing::meanings;
use crate::compile::CompiledTest;
use crate::diagnostic::Fix;
use crate::source::{DeclId, Declaration, Place};

const TITLE: &str = "Accept this result";

/// With more readings or meanings than this, only the count is written.
const MAX_READINGS: u64 = 10_000;
const MAX_MEANINGS: usize = 50;
const MAX_SENTENCES: usize = 1000;

/// A test that would be longer gets a line for each meaning or sentence.
const LINE_WIDTH: usize = 110;

impl Runner<'_> {
    /// None if the test already states the result. The error is a clause that says why there is no result.
    pub fn accept(&mut self, id: DeclId, budget: &Budget) -> Result<Option<Fix>, String> {
        let decl = self.analysis.declaration(id);
        let kind = decl.vfg_kind().ok_or("only a .vfg test can state its result")?;
        match (kind, self.compiled(id)) {
            (DeclKind::Test(test), Some(CompiledTest::Parse { start, meanings: listed })) => {
                let starts = self.starts(start);
                let mut parse = self.parser.parse(&test.sentence.text(), starts, budget);
                let is_few = parse.count().to_u64().is_some_and(|count| count <= MAX_READINGS);
                let found = if is_few || listed.is_some() && !parse.count().is_infinite() {
                    meanings(&mut parse, MAX_MEANINGS.max(listed.as_ref().map_or(0, Vec::len)) + 1)
                } else {
                    Vec::new()
                };
                finished(parse.stopped())?;
                if parse.count().is_infinite() {
                    return Err("the sentence has infinitely many readings".into());
                }
                let count = parse.count().to_string();
                Ok(self.accept_readings(decl, test, listed.as_deref(), &count, found))
            }
            (DeclKind::GenerateTest(test), Some(CompiledTest::Generate { meaning })) => {
                self.accept_sentences(decl, test, meaning, budget)
            }
            _ => Err("the test has an error".into()),
        }
    }

    fn accept_readings(
        &self,
        decl: Declaration,
        test: &ParseTest,
        listed: Option<&[Structure]>,
        count: &str,
        mut found: Vec<Meaning>,
    ) -> Option<Fix> {
        let end = test.start.as_ref().map_or(test.sentence.span.end, |start| start.span.end);
        let has_count = test.count.as_ref().is_some_and(|own| own.text == count);
        if count == "0" {
            let star = decl.place(Span::empty(test.sentence.span.start));
            let is_right = test.starred || has_count && listed.is_none();
            return (!is_right).then(|| self.replace_after(decl, end, "", None).and(star, "*"));
        }
        let show = |meaning: &Structure| Meaning::of(self.analysis.grammar(), meaning).ok();
        let listed: FxHashSet<Option<Meaning>> = listed.into_iter().flatten().map(show).collect();
        let has_meanings = !listed.is_empty() && listed == found.iter().cloned().map(Some).collect();
        // What cannot be read back, such as a meaning that holds words, must not be written.
        let reads_back = |meaning: &Meaning| {
            self.analysis.term(meaning.as_str()).is_ok_and(|read| show(&read).as_ref() == Some(meaning))
        };
        if !has_meanings && (found.len() > MAX_MEANINGS || !found.iter().all(reads_back)) {
            found.clear();
        }
        if has_meanings || found.is_empty() && listed.is_empty() && !test.starred {
            return match &test.count {
                _ if has_count => None,
                Some(own) => Some(Fix::new(TITLE, decl.place(own.span), count)),
                None => Some(Fix::new(TITLE, decl.place(Span::empty(end)), format!(" parses {count}"))),
            };
        }
        let found: Vec<String> = found.into_iter().map(String::from).collect();
        let fix =
            self.replace_after(decl, end, &format!(" parses {count}"), (!found.is_empty()).then_some(&found));
        let opening = Span::new(decl.vfg()?.keyword.end, test.sentence.span.start);
        let star = tokens(self.analysis.text(decl.place(opening)))
            .into_iter()
            .find(|token| token.kind != TokenKind::Comment);
        Some(match star {
            Some(star) => fix.and(decl.place(star.span.shifted(opening.start)), ""),
            None => fix,
        })
    }

    fn accept_sentences(
        &self,
        decl: Declaration,
        test: &GenerateTest,
        meaning: &Structure,
        budget: &Budget,
    ) -> Result<Option<Fix>, String> {
        let grammar = self.analysis.grammar();
        if grammar.semantics_path.is_none() {
            return Err("the grammar has no semantics".into());
        }
        let mut generation = generate(grammar, meaning, &grammar.starts, budget);
        let found: Vec<String> = generation.by_ref().take(MAX_SENTENCES + 1).collect();
        finished(generation.stopped())?;
        if found.len() > MAX_SENTENCES {
            return Err(format!("more than {MAX_SENTENCES} sentences are generated"));
        }
        // Sentences that stay keep their place and their spelling.
        let keys: FxHashSet<String> = found.iter().map(|sentence| grammar.sentence_key(sentence)).collect();
        let listed: Vec<String> = test.sentences.iter().map(|sentence| sentence.text()).collect();
        if keys == listed.iter().map(|sentence| grammar.sentence_key(sentence)).collect() {
            return Ok(None);
        }
        let mut open = keys;
        let sentences =
            listed.iter().chain(&found).filter(|sentence| open.remove(&grammar.sentence_key(sentence)));
        let quoted: Vec<String> = sentences.map(|sentence| quote_words(sentence)).collect();
        Ok(Some(self.replace_after(decl, test.meaning.span.end, "", Some(&quoted))))
    }

    /// Replaces the rest of a test by `count => items.`, and keeps the comments that stood there.
    fn replace_after(&self, decl: Declaration, from: u32, count: &str, items: Option<&[String]>) -> Fix {
        let place = Place { span: Span::new(decl.offset + from, decl.whole().span.end), ..decl.whole() };
        let (file, old) = (self.analysis.file(place.file), self.analysis.text(place));
        let comments = tokens(old).into_iter().filter(|token| token.kind == TokenKind::Comment);
        let mut text: String =
            comments.map(|comment| format!(" {}\n ", &old[comment.span.range()])).collect();
        text += count;
        if let Some(items) = items {
            let column = file.line_column(place.span.start).1 as usize;
            let width =
                column + count.len() + items.iter().map(|item| item.chars().count() + 2).sum::<usize>();
            let space = if width + " =>".len() > LINE_WIDTH { "\n  " } else { " " };
            text += &format!(" =>{space}{}", items.join(&format!(",{space}")));
        }
        Fix::new(TITLE, place, LineEnd::of(&file.text).apply(&(text + ".")))
    }
}

fn finished(stopped: Option<Stop>) -> Result<(), String> {
    stopped.map_or(Ok(()), |stop| Err(format!("the run was {stop}")))
}
