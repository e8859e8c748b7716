//! Lowers the body of a definition to a clause.

use rustc_hash::FxHashMap;
use vorfeld_engine::{
    Clause, MappingRule, Statement, Structure, Symbol, Type, Unexpandable, Unsolved, ValueType, Variable,
};
use vorfeld_syntax::tdl::{ListEnd, Term, TermKind};

use super::{TdlFault, Vocabulary, Wanted};
use crate::source::{Anchor, Declaration, Origins};

/// What some definitions say together. A name that is unknown is reported, and says nothing.
pub(crate) struct Lowered {
    /// Its root is the variable 0.
    pub(crate) clause: Clause,
    pub(super) faults: Vec<TdlFault<Anchor>>,
    name: Anchor,
}

struct Lowerer<'a> {
    vocabulary: &'a Vocabulary,
    clause: Clause,
    coreferences: FxHashMap<&'a str, Variable>,
    /// Of the term that is being lowered.
    place: Anchor,
    faults: Vec<TdlFault<Anchor>>,
}

impl Lowered {
    /// For the definitions of a type, give that type: its parents are in the hierarchy already. None if one of them
    /// has a syntax error.
    pub(crate) fn new(
        vocabulary: &Vocabulary,
        definitions: &[Declaration],
        own: Option<Type>,
    ) -> Option<Lowered> {
        let name =
            definitions.first().filter(|_| !definitions.iter().any(Declaration::is_broken))?.name_anchor();
        let clause =
            Clause { variables: 1, roots: vec![0], statements: Vec::with_capacity(32), ..Clause::default() };
        let mut lowerer = Lowerer {
            vocabulary,
            clause,
            coreferences: FxHashMap::default(),
            place: name,
            faults: Vec::new(),
        };
        lowerer.say(own.map_or(Statement::Sign(0), |ty| Statement::Type(0, ty)));
        for decl in definitions {
            lowerer.coreferences.clear();
            lowerer.place.key = decl.key;
            let terms = decl.definition()?.body.iter();
            let terms = terms.filter(|term| own.is_none() || !matches!(term.kind, TermKind::Type(_)));
            terms.for_each(|term| lowerer.term(0, term));
        }
        Some(Lowered { clause: lowerer.clause, faults: lowerer.faults, name })
    }

    /// With no constraints applied.
    pub(super) fn solve(&mut self, vocabulary: &Vocabulary) -> Option<Structure> {
        let why = match self.clause.solve(&vocabulary.signature, &[]) {
            Ok(mut alternatives) => return alternatives.pop().map(|alternative| alternative.structure),
            Err(Unsolved::Inconsistent { clash: Some(clash), .. }) => Unexpandable::Clash(clash),
            Err(_) => Unexpandable::Endless,
        };
        self.faults.push(TdlFault::Unexpandable(self.name, why));
        None
    }

    /// The types that it names, and those that its features bring.
    pub(super) fn uses(&self, vocabulary: &Vocabulary) -> impl Iterator<Item = Type> {
        let signature = &*vocabulary.signature;
        let types = |(statement, _): &(Statement, _)| match *statement {
            Statement::Type(_, ty) => [Some(ty), None],
            Statement::Feature(_, feature, _) => match signature.value_type(feature) {
                ValueType::Type(value) => [Some(signature.bearers(feature)), Some(value)],
                _ => [None; 2],
            },
            _ => [None; 2],
        };
        self.clause.statements.iter().flat_map(types).flatten()
    }

    pub(super) fn strings(&self) -> impl Iterator<Item = Symbol> {
        let statements = self.clause.statements.iter();
        statements.filter_map(|(it, _)| if let Statement::Term(_, text, _) = it { Some(*text) } else { None })
    }
}

impl<'a> Lowerer<'a> {
    fn say(&mut self, statement: Statement) {
        self.clause.statements.push((statement, Origins::at_offset(self.place.key, self.place.span.start)));
    }

    fn unknown(&mut self, wanted: Wanted, name: &str) {
        self.faults.push(TdlFault::Unknown(wanted, name.into(), self.place));
    }

    fn of_type(&mut self, value: Variable, name: &str) {
        match self.vocabulary.type_id(name) {
            Some(ty) => self.say(Statement::Type(value, ty)),
            None => self.unknown(Wanted::Type, name),
        }
    }

    fn feature(&mut self, bearer: Variable, name: &str) -> Variable {
        let value = self.clause.variables;
        self.clause.variables += 1;
        match self.vocabulary.features.get(name) {
            Some(&feature) => self.say(Statement::Feature(bearer, feature, value)),
            None => self.unknown(Wanted::Feature, name),
        }
        value
    }

    fn string(&mut self, value: Variable, text: &str) {
        self.say(Statement::Term(value, self.vocabulary.signature.symbol(text), Vec::new()));
    }

    fn terms(&mut self, value: Variable, terms: &'a [Term]) {
        let around = self.place;
        terms.iter().for_each(|term| self.term(value, term));
        self.place = around;
    }

    fn term(&mut self, value: Variable, term: &'a Term) {
        let [list, _, null, difference_list] = &self.vocabulary.list_types;
        self.place.span = term.span;
        match &term.kind {
            TermKind::Type(name) => self.of_type(value, name),
            TermKind::String(text) => self.string(value, text),
            TermKind::Regex(pattern) => self.string(value, &format!("{}{pattern}", MappingRule::REGEX_MARK)),
            TermKind::Coreference(name) => {
                let first = *self.coreferences.entry(name).or_insert(value);
                self.say(Statement::Equal(value, first));
            }
            TermKind::Structure(fields) => {
                for (path, terms) in fields {
                    let inner = path.iter().fold(value, |bearer, feature| {
                        self.place.span = feature.span;
                        self.feature(bearer, &feature.text)
                    });
                    self.terms(inner, terms);
                }
            }
            TermKind::List { members, end } => {
                let rest = self.members(value, members);
                match end {
                    ListEnd::Closed => self.of_type(rest, null),
                    ListEnd::Open => self.of_type(rest, list),
                    ListEnd::Rest(terms) => self.terms(rest, terms),
                }
            }
            TermKind::DifferenceList(members) => {
                self.of_type(value, difference_list);
                let (list, last) = (self.feature(value, "LIST"), self.feature(value, "LAST"));
                let rest = self.members(list, members);
                self.say(Statement::Equal(rest, last));
            }
        }
    }

    /// Returns the rest of the list.
    fn members(&mut self, list: Variable, members: &'a [Vec<Term>]) -> Variable {
        let cons = &self.vocabulary.list_types[1];
        members.iter().fold(list, |list, terms| {
            self.of_type(list, cons);
            let first = self.feature(list, "FIRST");
            self.terms(first, terms);
            self.feature(list, "REST")
        })
    }
}
