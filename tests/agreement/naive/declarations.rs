//! A grammar is just its declarations, sorted by kind.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use vorfeld_syntax::ast::{self, Decl, DeclKind, DescKind};

use super::Token;
use super::constraints::Constraint;
use super::order::Pattern;
use super::types::Types;

#[derive(Default)]
pub struct Grammar {
    pub(super) types: Types,
    pub(super) entries: Vec<ast::Entry>,
    pub(super) rules: Vec<ast::Rule>,
    pub(super) principles: Vec<ast::Rule>,
    pub(super) constraints: Vec<Constraint>,
    pub(super) lexical_rules: Vec<ast::LexicalRule>,
    pub(super) letters: BTreeMap<String, Vec<String>>,
    pub(super) spellings: BTreeMap<String, Vec<ast::SpellingChange>>,
    /// What each cell has made of each form, since trying every way to match is slow.
    pub(super) spelled: RefCell<BTreeMap<(*const ast::CellSpelling, String), Option<String>>>,
    pub(super) bags: Vec<Vec<String>>,
    /// The naive parser cannot run a grammar with lambda terms.
    pub has_lambda: bool,
    pub(super) starts: Vec<ast::Start>,
    pub(super) templates: BTreeMap<String, Vec<ast::Template>>,
    pub(super) relations: BTreeMap<String, Vec<ast::Relation>>,
    /// For each recursive relation, the argument positions that shrink.
    pub(super) recursive: BTreeMap<String, Vec<usize>>,
    /// Each pair of each `order` chain.
    pub(super) order: Vec<(Pattern, Pattern)>,
    pub(super) head: Vec<Vec<String>>,
    pub(super) valence: Vec<Vec<String>>,
    pub(super) semantics: Vec<String>,
    /// Every word of every literal.
    pub vocabulary: BTreeSet<String>,
    pub tests: Vec<ast::ParseTest>,
}

impl Grammar {
    /// Reads a grammar without imports. Like [`Grammar::read`], it panics on a faulty one.
    pub fn new(text: &str) -> Grammar {
        Grammar::sort(declarations(text))
    }

    pub fn read(file: &Path) -> Grammar {
        let mut all = Vec::new();
        read_once(file, &mut BTreeSet::new(), &mut all);
        Grammar::sort(all)
    }

    fn sort(declarations: Vec<Decl>) -> Grammar {
        let names = |path: &ast::Path| path.features.iter().map(|name| name.text.clone()).collect();
        let mut grammar = Grammar { semantics: vec!["sem".into()], ..Grammar::default() };
        let (mut types, mut chains, mut constraints) = (Vec::new(), Vec::new(), Vec::new());
        for declaration in declarations {
            grammar.learn_words(&declaration);
            for desc in declaration.descs() {
                desc.walk(&mut |desc| grammar.has_lambda |= matches!(desc.kind, DescKind::Lambda(_)));
            }
            match declaration.kind {
                DeclKind::Type(declaration) => types.push(declaration),
                DeclKind::Entry(entry) => grammar.entries.push(entry),
                DeclKind::Rule(rule) => grammar.rules.push(rule),
                DeclKind::Start(start) => grammar.starts.push(start),
                DeclKind::Template(it) => grammar.templates.entry(it.name.text.clone()).or_default().push(it),
                DeclKind::Relation(it) => grammar.relations.entry(it.name.text.clone()).or_default().push(it),
                DeclKind::Order(chain) => chains.push(chain),
                DeclKind::Head(paths) => grammar.head.extend(paths.iter().map(names)),
                DeclKind::Valence(paths) => grammar.valence.extend(paths.iter().map(names)),
                DeclKind::Semantics(path) => grammar.semantics = names(&path),
                DeclKind::Test(test) => grammar.tests.push(test),
                DeclKind::Import(_) | DeclKind::GenerateTest(_) | DeclKind::ParseOnly => {}
                DeclKind::ExactCapitals => panic!("the naive parser always allows a first capital"),
                DeclKind::Principle(principle) => grammar.principles.push(principle),
                DeclKind::Constraint(constraint) => constraints.push(constraint),
                DeclKind::LexicalRule(rule) => grammar.lexical_rules.push(rule),
                DeclKind::Letters(it) => drop(
                    grammar.letters.insert(it.name.text, it.members.iter().map(ast::Literal::text).collect()),
                ),
                DeclKind::Spelling(it) => drop(grammar.spellings.insert(it.name.text, it.changes)),
                DeclKind::Bag(paths) => grammar.bags.extend(paths.iter().map(names)),
            }
        }
        if grammar.valence.is_empty() {
            grammar.valence.push(vec!["subcat".into()]);
        }
        grammar.types = Types::new(&types);
        grammar.find_recursive_relations();
        grammar.add_constraints(constraints);
        for chain in chains {
            let patterns: Vec<Pattern> = chain.iter().map(|desc| grammar.pattern(desc)).collect();
            for (index, earlier) in patterns.iter().enumerate() {
                grammar
                    .order
                    .extend(patterns[index + 1..].iter().map(|later| (earlier.clone(), later.clone())));
            }
        }
        grammar
    }

    fn learn_words(&mut self, declaration: &Decl) {
        let mut learn = |literal: &ast::Literal| {
            self.vocabulary.extend(literal.words.iter().map(|word| word.text.clone()));
        };
        if let DeclKind::Entry(entry) = &declaration.kind {
            entry.forms.iter().for_each(&mut learn);
        }
        for desc in declaration.descs() {
            desc.walk(&mut |desc| {
                if let DescKind::Words(literal) = &desc.kind {
                    learn(literal);
                }
            });
        }
    }

    /// Splits a sentence into words, and deals with punctuation and the first capital.
    pub fn tokens(&self, sentence: &str) -> Vec<Token> {
        let mut tokens: Vec<Token> = Vec::new();
        for mut word in vorfeld_syntax::nfc(sentence).split_whitespace() {
            let mut marks = Vec::new();
            let spellings = |word: &str| {
                let mut letters = word.chars();
                let lower = letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect();
                if tokens.is_empty() { vec![word.to_string(), lower] } else { vec![word.to_string()] }
            };
            let known = |word: &str| spellings(word).iter().any(|word| self.vocabulary.contains(word));
            while !known(word) && word.ends_with(['.', ',', ';', ':', '?', '!']) {
                let (rest, mark) = word.split_at(word.len() - 1);
                marks.insert(0, mark.to_string());
                word = rest;
            }
            if !word.is_empty() {
                tokens.push(spellings(word));
            }
            tokens.extend(
                marks.into_iter().filter(|mark| self.vocabulary.contains(mark)).map(|mark| vec![mark]),
            );
        }
        tokens
    }
}

fn declarations(text: &str) -> Vec<Decl> {
    let tree = vorfeld_syntax::parse(text);
    assert!(tree.errors.is_empty(), "{:?} in\n{text}", tree.errors);
    tree.decls
}

fn read_once(file: &Path, seen: &mut BTreeSet<PathBuf>, all: &mut Vec<Decl>) {
    if !seen.insert(file.canonicalize().unwrap()) {
        return;
    }
    for declaration in declarations(&std::fs::read_to_string(file).unwrap()) {
        match &declaration.kind {
            DeclKind::Import(path) => read_once(&file.with_file_name(&path.text), seen, all),
            _ => all.push(declaration),
        }
    }
}
