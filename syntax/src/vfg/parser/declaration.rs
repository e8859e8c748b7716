//! The declarations. Each parser starts after its keyword, and only the one that is needed is built.

use chumsky::prelude::*;

use super::combinators::*;
use super::description::{arguments, description, goals};
use super::state::State;
use super::{errors, morphology};
use crate::limits::MAX_CHAIN;
use crate::vfg::KEYWORDS;
use crate::vfg::ast::*;
use crate::vfg::lexer::TokenKind::{
    self, Arrow, Bar, Caret, CloseBracket, Colon, Comma, Dot, Equals, Greater, Less, OpenBracket, Star,
    Words, Yields,
};

/// Reads a declaration; gives nothing if the first token is no keyword.
pub(super) fn read(state: State<'_>) -> (Option<DeclKind>, State<'_>) {
    let first = state.source(state.tokens[0].span);
    let Some(&word) = KEYWORDS.iter().find(|&&word| word == first) else { return (None, state) };
    let body = match word {
        "import" => import(),
        "type" => type_decl(),
        "word" => entry(empty().to(None), false),
        "stem" => entry(empty().to(None), true),
        "inflection" | "lexical" => morphology::lexical_rule(word == "inflection"),
        "letters" => morphology::letters(),
        "spelling" => morphology::spelling(),
        "constraint" => constraint(),
        "principle" => principle(),
        "bag" => separated(path(), Comma).map(DeclKind::Bag).boxed(),
        "marker" => entry(name("the marker's name").map(Some), false),
        "rule" => rule(false).map(DeclKind::Rule).boxed(),
        "headless" => keyword("rule")
            .or(missing("`rule`").ignored())
            .ignore_then(rule(true))
            .map(DeclKind::Rule)
            .boxed(),
        "parse-only" => empty().to(DeclKind::ParseOnly).boxed(),
        "exact-capitals" => empty().to(DeclKind::ExactCapitals).boxed(),
        "template" => template(),
        "relation" => relation(),
        "order" => order(),
        "start" => described().map(|(desc, goals)| DeclKind::Start(Start { desc, goals })).boxed(),
        "head" => separated(path(), Comma).map(DeclKind::Head).boxed(),
        "valence" => separated(path(), Comma).map(DeclKind::Valence).boxed(),
        "semantics" => path().map(DeclKind::Semantics).boxed(),
        _ => test(),
    };
    super::run(keyword(word).ignore_then(body).then_ignore(full_stop()), state)
}

fn full_stop<'a>() -> impl Reads<'a, ()> {
    custom(|input: &mut Cursor<'a, '_>| {
        let at = position(input);
        let state = input.state();
        if at == state.tokens.len() || !state.is_end(at) {
            state.report(|state| errors::no_full_stop(state, at));
        }
        Ok(())
    })
}

/// `D where Goals`
fn described<'a>() -> impl Reads<'a, (Desc, Vec<Goal>)> {
    let desc = description();
    desc.clone().then(goals(desc))
}

fn optional_arguments<'a, O: 'a>(item: impl Reads<'a, O>) -> impl Reads<'a, Vec<O>> {
    arguments(item).or_not().map(|arguments| arguments.map_or_else(Vec::new, |(items, _)| items))
}

fn import<'a>() -> BoxedParser<'a, DeclKind> {
    token_as(Words, |state, span| Name { text: state.unquoted(span), span })
        .or(missing("a file name in double quotes").map(|span| Name { text: String::new(), span }))
        .map(DeclKind::Import)
        .boxed()
}

fn type_decl<'a>() -> BoxedParser<'a, DeclKind> {
    let list = token(Less)
        .ignore_then(name("the type of the list's members"))
        .then_ignore(required(Greater, "`>`"))
        .map(|value| (value, true));
    let feature = name("a feature name")
        .then_ignore(required(Colon, "`:` and the feature's value type"))
        .then(list.or(name("the feature's value type").map(|value| (value, false))))
        .map(|(name, (value, is_list))| FeatureDecl { name, value, is_list });
    name("the type's name")
        .then(bracketed((OpenBracket, CloseBracket), true, feature).or_not())
        .then(token(Equals).ignore_then(separated(name("the name of a subtype"), Bar)).or_not())
        .map(|((name, features), subtypes)| {
            let features = features.map_or_else(Vec::new, |(features, _)| features);
            DeclKind::Type(TypeDecl { name, features, subtypes: subtypes.unwrap_or_default() })
        })
        .boxed()
}

fn entry<'a>(marker: impl Reads<'a, Option<Name>>, is_stem: bool) -> BoxedParser<'a, DeclKind> {
    let desc = description();
    marker
        .then(separated(literal("the entry's form in double quotes"), Comma))
        .then(weight())
        .then_ignore(required(Colon, "`:` after the entry's form"))
        .then(desc.clone())
        .then(morphology::exceptions(desc.clone()))
        .then(goals(desc))
        .map_with(move |(((((marker, forms), weight), desc), exceptions), goals), extra| {
            if let Some(first) = exceptions.first().filter(|_| !is_stem) {
                extra.state().report(|_| errors::exception_of_word(first.rule.span));
            }
            DeclKind::Entry(Entry { marker, is_stem, forms, weight, desc, exceptions, goals })
        })
        .boxed()
}

fn rule<'a>(headless: bool) -> BoxedParser<'a, Rule> {
    let desc = description();
    let daughter = token(Caret).or_not().then(desc.clone()).map(|(head, desc)| Daughter { head, desc });
    name("the rule's name")
        .then(weight())
        .then_ignore(required(Colon, "`:` after the rule's name"))
        .then(desc.clone())
        .then_ignore(required(Arrow, "`->` after the rule's mother"))
        .then(separated(daughter, Comma))
        .then(goals(desc))
        .map_with(move |((((name, weight), mother), daughters), goals), extra| {
            if daughters.len() > MAX_CHAIN {
                extra.state().report(|_| errors::too_many(name.span, "daughters in this rule"));
            }
            if let Some(mark) = daughters.iter().find_map(|daughter| daughter.head).filter(|_| headless) {
                extra.state().report(|_| errors::head_in_headless_rule(mark));
            }
            let is_list = |daughter: &&Daughter| matches!(daughter.desc.kind, DescKind::Members(_));
            if let Some(mark) = daughters.iter().filter(is_list).find_map(|daughter| daughter.head) {
                extra.state().report(|_| errors::list_as_head(mark));
            }
            Rule { headless, name, weight, mother, daughters, goals }
        })
        .boxed()
}

fn principle<'a>() -> BoxedParser<'a, DeclKind> {
    rule(false)
        .map_with(|rule, extra| {
            let forms: Vec<_> = rule
                .daughters
                .iter()
                .map(|it| (it.head.is_some(), matches!(it.desc.kind, DescKind::Members(_))))
                .collect();
            if !matches!(forms[..], [(true, false), (false, true)] | [(false, true)]) {
                let span = rule.daughters[0].desc.span.to(rule.daughters[forms.len() - 1].desc.span);
                extra.state().report(|_| errors::principle_daughters(span));
            }
            if let Some(weight) = &rule.weight {
                extra.state().report(|_| {
                    errors::plain(weight.span, "a principle is no rule of its own, so it has no weight")
                });
            }
            DeclKind::Principle(rule)
        })
        .boxed()
}

fn constraint<'a>() -> BoxedParser<'a, DeclKind> {
    description()
        .then_ignore(required(Yields, "`=>` after the constraint's condition"))
        .then(described())
        .map(|(condition, (consequence, goals))| {
            DeclKind::Constraint(Constraint { condition, consequence, goals })
        })
        .boxed()
}

/// `weight` and its number, if they are there.
pub(super) fn weight<'a>() -> impl Reads<'a, Option<Box<Weight>>> {
    let number = custom(|input: &mut Cursor<'a, '_>| {
        let start = position(input);
        while input
            .peek()
            .is_some_and(|next| matches!(next.kind, TokenKind::Name | TokenKind::PathDot | TokenKind::Minus))
        {
            input.skip();
        }
        let (end, state) = (position(input), input.state());
        let span = state.span(start, end);
        let weight = Weight { text: state.source(span).into(), span };
        if !weight.text.starts_with(|c: char| c.is_ascii_digit()) || !weight.value().is_finite() {
            state.expected(start, "a weight that is not negative, such as 2 or 0.25");
        }
        Ok(Box::new(weight))
    });
    keyword("weight").ignore_then(number).or_not()
}

fn template<'a>() -> BoxedParser<'a, DeclKind> {
    name("the template's name")
        .then(optional_arguments(variable("a parameter")))
        .then_ignore(required(Equals, "`=` before the template's description"))
        .then(described())
        .map(|((name, params), (body, goals))| DeclKind::Template(Template { name, params, body, goals }))
        .boxed()
}

fn relation<'a>() -> BoxedParser<'a, DeclKind> {
    let desc = description();
    name("the relation's name")
        .then(optional_arguments(desc.clone()))
        .then(goals(desc))
        .map(|((name, args), goals)| DeclKind::Relation(Relation { name, args, goals }))
        .boxed()
}

fn order<'a>() -> BoxedParser<'a, DeclKind> {
    let desc = description();
    desc.clone()
        .then_ignore(required(Less, "`<` and the units that come later"))
        .then(separated(desc, Less))
        .map_with(|(first, mut chain), extra| {
            if chain.len() >= MAX_CHAIN {
                extra.state().report(|_| errors::too_many(first.span, "operands in this chain"));
            }
            chain.insert(0, first);
            DeclKind::Order(chain)
        })
        .boxed()
}

fn test<'a>() -> BoxedParser<'a, DeclKind> {
    let desc = description();
    let no_sentences = token(Dot).rewind().to(Vec::new());
    let generate = keyword("generate")
        .ignore_then(desc.clone())
        .then_ignore(required(Yields, "`=>` and the sentences"))
        .then(no_sentences.or(separated(literal("a sentence in double quotes"), Comma)))
        .map(|(meaning, sentences)| DeclKind::GenerateTest(GenerateTest { meaning, sentences }));
    let parse = token(Star)
        .or_not()
        .then(literal("a sentence in double quotes, or `generate`"))
        .then(keyword("as").ignore_then(desc.clone()).or_not())
        .then(keyword("parses").ignore_then(count()).or_not())
        .then(token(Yields).ignore_then(separated(desc, Comma)).or_not())
        .map_with(|((((star, sentence), start), count), meanings), extra| {
            if let Some(star) = star.filter(|_| count.is_some() || meanings.is_some()) {
                extra.state().report(|_| errors::starred_with_readings(star));
            }
            DeclKind::Test(ParseTest { starred: star.is_some(), sentence, start, count, meanings })
        });
    generate.or(parse).boxed()
}

fn count<'a>() -> impl Reads<'a, Name> {
    custom(|input: &mut Cursor<'a, '_>| {
        let at = position(input);
        let next = input.peek().filter(|token| token.kind == TokenKind::Name);
        let state = input.state();
        match next.filter(|token| state.source(token.span).bytes().all(|byte| byte.is_ascii_digit())) {
            Some(token) => {
                let digits = state.source(token.span).trim_start_matches('0');
                let text = if digits.is_empty() { "0" } else { digits }.to_owned();
                input.skip();
                Ok(Name { text, span: token.span })
            }
            None => Ok(Name { text: String::new(), span: state.expected(at, "the number of readings") }),
        }
    })
}
