use vorfeld_syntax::LineEnd;
use vorfeld_syntax::tdl::{AffixPiece, Definition, Environment, Item, ListEnd, Term, TermKind, parse};

fn definition(text: &str) -> Definition {
    let mut tree = parse(text);
    assert_eq!(tree.errors, [], "{text}");
    match (tree.items.pop(), tree.items.len()) {
        (Some(Item::Definition(definition)), 0) => definition,
        other => panic!("{text}: {other:?}"),
    }
}

fn shape(terms: &[Term]) -> String {
    let all =
        |members: &[Vec<Term>]| members.iter().map(|member| shape(member)).collect::<Vec<_>>().join(", ");
    let term = |term: &Term| match &term.kind {
        TermKind::Type(name) => name.clone(),
        TermKind::String(text) => format!("«{text}»"),
        TermKind::Regex(pattern) => format!("/{pattern}/"),
        TermKind::Coreference(name) => format!("#{name}"),
        TermKind::Structure(features) => {
            let features = features.iter().map(|(path, value)| {
                format!(
                    "{}: {}",
                    path.iter().map(|name| &*name.text).collect::<Vec<_>>().join("|"),
                    shape(value)
                )
            });
            format!("[{}]", features.collect::<Vec<_>>().join(", "))
        }
        TermKind::List { members, end: ListEnd::Closed } => format!("<{}>", all(members)),
        TermKind::List { members, end: ListEnd::Open } => format!("<{}…>", all(members)),
        TermKind::List { members, end: ListEnd::Rest(rest) } => {
            format!("<{} | {}>", all(members), shape(rest))
        }
        TermKind::DifferenceList(members) => format!("{{{}}}", all(members)),
    };
    terms.iter().map(term).collect::<Vec<_>>().join(" & ")
}

#[test]
fn terms_are_read() {
    for (text, expected) in [
        ("a := *Top* & +vp & 3sg.", "*top* & +vp & 3sg"),
        ("a :< b.", "b"),
        ("a:=b&[f.G #X&-,H[]].", "b & [F|G: #x & -, H: []]"),
        ("a := [ F x, ].", "[F: x]"),
        ("a := [ F #| one #| two |# |# . ; three\r G x ].", "[F|G: x]"),
        (r#"a := [ F "Dog; \"x\" \\", G "", H 'Rel ]."#, r#"[F: «Dog; "x" \», G: «», H: «Rel»]"#),
        (r#"a := [ F ^[";]\$(.*)$ ]."#, r#"[F: /^[";]\$(.*)$/]"#),
        (
            "a := [ F <>, G < ... >, H < x, ... >, I < x, y . #r & z > ].",
            "[F: <>, G: <…>, H: <x…>, I: <x, y | #r & z>]",
        ),
        ("a := [ F <! !>, G <!x,< y >!> ].", "[F: {}, G: {x, <y>}]"),
        ("a := E\u{301}té & [ é \"e\u{301}\" ].", "été & [É: «é»]"),
        ("a := \"word\".", "«word»"),
    ] {
        assert_eq!(shape(&definition(text).body), expected);
    }
}

#[test]
fn docstrings_stand_around_the_outermost_terms() {
    for (text, body, docs) in [
        (r#"a := """1""" b & """say "2" """ [ F x ] """3"""."#, "b & [F: x]", &["1", "say \"2\" ", "3"][..]),
        (r#"a := b & "old" [ F x ]."#, "b & [F: x]", &["old"]),
        (r#"a := b & "old" & c."#, "b & c", &["old"]),
        ("a :+ \"\"\"as in\nb := c.\"\"\".", "", &["as in\nb := c."]),
    ] {
        let definition = definition(text);
        assert_eq!(shape(&definition.body), body);
        assert_eq!(definition.docstrings.iter().map(|doc| &doc.text).collect::<Vec<_>>(), docs);
        assert_eq!(definition.is_addendum, text.contains(":+"));
    }
}

#[test]
fn punctuation_is_a_letter_in_an_affix() {
    use AffixPiece::{Letter, Set, WildCard};
    let affix = definition("r := %suffix (* ;\") ; why\n (!.y ?v\\)\\!) (\\* ?) (A *) rule.").affix.unwrap();
    assert!(!affix.is_prefix);
    let expected = [
        (vec![], vec![Letter(';'), Letter('"')]),
        (vec![Set('.'), Letter('y')], vec![WildCard('v'), Letter(')'), Letter('!')]),
        (vec![Letter('*')], vec![Letter('?')]),
        (vec![Letter('A')], vec![]),
    ];
    assert_eq!(affix.pairs, expected);
    assert!(definition("r := %prefix(* un) rule.").affix.unwrap().is_prefix);

    let tree = parse("%(letter-set (!p e\u{301};!\\)))\n%(wild-card (?v ae))");
    let [Item::LetterSet(set), Item::LetterSet(wild)] = &tree.items[..] else { panic!("{tree:?}") };
    assert_eq!((set.name, set.is_wild_card, &set.letters[..]), ('p', false, &['é', ';', '!', ')'][..]));
    assert_eq!((wild.name, wild.is_wild_card, &wild.letters[..]), ('v', true, &['a', 'e'][..]));
}

#[test]
fn environments_are_read_with_any_line_end() {
    for end in [LineEnd::Lf, LineEnd::CrLf, LineEnd::Cr] {
        let text = end.apply("; c\n:BEGIN :instance :status Lex-Rule.\n:include \"Sub/x\". ; c\nR := s. ; c\n:end :instance.\n");
        let tree = parse(&text);
        let [Item::Begin(environment, _), Item::Include(file), Item::Definition(rule), Item::End(_)] =
            &tree.items[..]
        else {
            panic!("{tree:?}")
        };
        assert_eq!(*environment, Environment::Instances { status: Some("lex-rule".into()) });
        assert_eq!((&*file.text, &*rule.name.text, &text[rule.span.range()]), ("Sub/x", "r", "R := s."));
        assert_eq!(tree.errors, []);
    }
}
