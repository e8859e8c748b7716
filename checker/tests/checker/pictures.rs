//! The engine's pictures, of real grammars.

use vorfeld_checker::{Disk, check, check_text};
use vorfeld_engine::render::{self, Format};
use vorfeld_engine::{Budget, Parser, PreparedGrammar};

use crate::support::{repository, samples};

/// The tree, the matrix, the domain and the chart.
fn pictures(grammar: &PreparedGrammar, sentence: &str, format: Format) -> [String; 4] {
    let mut parser = Parser::new(grammar);
    let mut parse = parser.parse(sentence, &grammar.starts, &Budget::default());
    let (reading, constituents) = (parse.next_reading().unwrap(), parse.constituents());
    let root = reading.phrases.len() - 1;
    let used: Vec<_> = constituents.into_iter().filter(|phrase| phrase.used).collect();
    [
        render::tree(&reading, format),
        render::matrix(grammar, &reading, root, format),
        render::domain(&reading, root, format),
        render::chart(&reading.words, &used, format),
    ]
}

#[test]
fn sentences_are_drawn() {
    let sentences = [
        ("wrapping.vfg", "dat jan piet marie ziet kussen"),
        ("wrapping.vfg", "slaapt jan"),
        ("fields.vfg", "ihr hilft der Vater"),
    ];
    let draw = |(sample, sentence)| {
        let analysis = check(repository().join("grammars").join(sample), &Disk).unwrap();
        pictures(analysis.grammar(), sentence, Format::Text).join("\n")
    };
    insta::assert_snapshot!(sentences.map(draw).join("\n"));
}

#[test]
fn declarations_are_drawn_with_their_goals() {
    let analysis = check_text(
        r#"type sign [cat: cat, subcat: <sign>, sem: any]. type cat = n | v.
        template verb(Args, Sem) = [cat: v, subcat: Args, sem: Sem] where Args < self.
        word "sieht": @verb(<[cat: n, sem: X], [cat: n, sem: Y]>, see(X, Y)).
        rule take: [cat: C, subcat: Rest, phon: Head ~ {Arg}] -> ^Head [cat: C, subcat: <Arg> ++ Rest], Arg.
        rule join: [cat: C] -> ^[cat: C], "und", [cat: C]."#,
    );
    let grammar = analysis.grammar();
    let template = analysis.expand_template(analysis.declarations().nth(2).unwrap().id);
    let mut all = vec![render::template(grammar, &template[0], &["Args", "Sem"], Format::Text)];
    all.push(render::entry(grammar, &grammar.entries[0], Format::Text));
    all.extend(grammar.rules.iter().map(|rule| render::rule(grammar, rule, Format::Text)));
    insta::assert_snapshot!(all.join("\n"));
}

#[test]
fn the_brackets_of_every_sample_declaration_line_up() {
    for path in samples() {
        let analysis = check(path, &Disk).unwrap();
        let grammar = analysis.grammar();
        let entries = grammar.entries.iter().map(|entry| render::entry(grammar, entry, Format::Text));
        for picture in
            entries.chain(grammar.rules.iter().map(|rule| render::rule(grammar, rule, Format::Text)))
        {
            let lines: Vec<Vec<char>> = picture.lines().map(|line| line.chars().collect()).collect();
            for (line, below) in lines.iter().zip(&lines[1..]) {
                for (cell, _) in line.iter().enumerate().filter(|(_, c)| "⎡⎢⎤⎥".contains(**c)) {
                    assert!(below.get(cell).is_some_and(|c| "⎢⎣⎥⎦".contains(*c)), "\n{picture}");
                }
            }
        }
    }
}

#[test]
fn grammar_text_stays_text() {
    let analysis = check_text(
        "type sign [sem: any]. start sign. word \"<script>&$\\\\`%_{\u{1b}[31m\": [sem: '</text>\\\\input{x}#^~'].",
    );
    let draw = |format| pictures(analysis.grammar(), "<script>&$\\`%_{\u{1b}[31m", format);
    for svg in draw(Format::Svg) {
        assert!(svg.contains("&lt;script&gt;&amp;$\\`%_{\u{fffd}[31m") && !svg.contains("<script"), "{svg}");
        assert_eq!(svg.matches("<text").count(), svg.matches("</text>").count());
    }
    for latex in draw(Format::Latex) {
        let word = r"\textless{}script\textgreater{}\&\$\textbackslash{}\textasciigrave{}\%\_\{?[31m";
        assert!(latex.contains(word) && !latex.contains(r"\input"), "{latex}");
    }
    assert!(draw(Format::Text).iter().all(|text| text.contains("<script>") && !text.contains('\u{1b}')));
}

#[test]
fn a_vast_value_is_cut_short() {
    let deep = format!("{}a{}", "<".repeat(150), ">".repeat(150));
    let wide = format!("<{}>", vec![format!("f({})", vec!["a"; 100].join(", ")); 100].join(", "));
    for value in [deep, wide] {
        let analysis = check_text(&format!("type sign [sem: any]. word \"w\": [sem: {value}]."));
        let text = render::entry(analysis.grammar(), &analysis.grammar().entries[0], Format::Text);
        assert!(text.contains('…') && text.matches('a').count() <= 2000, "{text}");
    }
}

#[test]
fn a_type_is_drawn_among_its_neighbours() {
    let many: Vec<String> = (0..30).map(|number| format!("w{number}")).collect();
    let analysis = check_text(&format!(
        "type sign = word | headed | phrase. type phrase = headed | listed. type clause = headed.
         type headed = a | b. type a = c | d. type b = d. type word = {}.",
        many.join(" | ")
    ));
    let draw = |name, format| render::hierarchy(&analysis.types().neighbourhood(name).unwrap(), format);
    insta::assert_snapshot!(["headed", "sign"].map(|name| draw(name, Format::Text)).join("\n"));
    assert!(draw("word", Format::Text).ends_with("└─ and 6 more\n"));
    assert_eq!(draw("headed", Format::Svg).matches("data-type").count(), 9);
    assert!(analysis.types().neighbourhood("none").is_none());
}
