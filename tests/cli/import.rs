//! `vorfeld import`, and other tools' files where a grammar is expected. `tests/corpus` compares counts.

use std::io::Write;

use flate2::write::GzEncoder;

use crate::support::Folder;

const BITPAR: &str = "2\tS\tNP\tVP\n1\tNP\tNN\n";
const LEXICON: &str = "owls\tNN 1\ndoze\tVP 2\n";

fn packed(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

#[test]
fn an_imported_grammar_runs() {
    let folder = Folder::new().with("g.PCFG", "S -> S S [0.5] | 'a' [0.5]\n");
    folder.run(&["import", "g.PCFG", "-o", "g.vfg"]).exits(0);
    folder.run(&["parse", "g.vfg", "a a"]).exits(0).prints("(score 0.125)");
    folder.run(&["parse", "g.vfg", "--count", "a a a a"]).exits(0).prints("5 readings");
}

#[test]
fn a_failed_import_names_the_file_and_line_and_writes_nothing() {
    let folder = Folder::new().with("g.cfg", "S -> 'a'\nS 'b'\n").with("g.txt", "Dear Kim,\n");
    let folder = folder.with("g.rules", "ROOT\tN\t0\t1\n").with("g.lex", "dog\tN 1\ncat\n");
    folder.run(&["import", "g.cfg", "-o", "g.vfg"]).exits(1).tells("g.cfg:2: ");
    folder.run(&["import", "g.rules", "--lexicon", "g.lex", "-o", "g.vfg"]).exits(1).tells("g.lex:2: ");
    folder.run(&["import", "g.txt", "-o", "g.vfg"]).exits(2).tells("cannot tell the format");
    folder.run(&["import", "g.cfg", "--lexicon", "g.lex", "-o", "g.vfg"]).exits(2).tells("no --lexicon");
    folder.run(&["import", "g.rules", "-o", "./g.rules"]).exits(2).tells("a file to import from");
    folder.run(&["import", "g.rules", "-o", "absent/g.vfg"]).exits(2).tells("folder does not exist");
    assert!(!folder.path("g.vfg").exists());
}

#[test]
fn packed_files_are_read_whatever_their_names() {
    let folder =
        Folder::new().with("g.rules.gz", packed(BITPAR.as_bytes())).with("words", packed(LEXICON.as_bytes()));
    folder.run(&["import", "g.rules.gz", "--lexicon", "words", "-o", "g.vfg"]).exits(0);
    folder.run(&["parse", "g.vfg", "owls doze"]).exits(0).prints("1 reading");
    folder.run(&["import", "words", "-o", "g.vfg"]).exits(2).tells("is a lexicon");
}

#[test]
fn a_damaged_or_vast_packed_file_is_refused() {
    let folder = Folder::new()
        .with("cut.gz", &packed(BITPAR.as_bytes())[..20])
        .with("vast.gz", packed(&[b' '; 1 << 20]).repeat(65));
    folder.run(&["import", "cut.gz", "-o", "g.vfg"]).exits(2).tells("damaged gzip");
    folder.run(&["import", "vast.gz", "-o", "g.vfg"]).exits(2).tells("64 MiB");
}

#[test]
fn an_empty_terminal_is_left_out_with_a_note() {
    let folder = Folder::new().with("g.cfg", "S -> 'go' Extra\nExtra -> 'home' | ''\n");
    folder.run(&["import", "g.cfg", "-o", "g.vfg"]).exits(0).tells("empty terminal");
    folder.run(&["parse", "g.vfg", "--count", "go home", "go"]).prints("go home: 1 reading\ngo: no reading");
}

#[test]
fn a_grammar_is_parse_only_if_generation_cannot_be_proved() {
    let words = "S -> N[SEM=?k] V[SEM=?k]\nA -> 'old'\nN[SEM=alive] -> 'owls'\nV[SEM=alive] -> 'doze'\n";
    let folder = Folder::new()
        .with("loops.fcfg", format!("{words}N[SEM=?k] -> A N[SEM=?k]\n"))
        .with("ends.fcfg", words.replace("S ->", "S[SEM=?k] ->"));
    folder.run(&["import", "loops.fcfg", "-o", "loops.vfg"]).exits(0).tells("parse-only");
    folder.run(&["parse", "loops.vfg", "old old owls doze"]).exits(0).prints("1 reading");
    folder.run(&["generate", "loops.vfg", "alive", "--as", "v"]).exits(0).tells("parse-only").prints("doze");
    folder.run(&["import", "ends.fcfg", "-o", "ends.vfg"]).exits(0);
    assert_eq!(folder.run(&["generate", "ends.vfg", "alive"]).exits(0).stdout, "owls doze\n");
    assert!(!folder.text("ends.vfg").contains("parse-only"));
}

#[test]
fn meanings_are_those_of_nltk() {
    let source =
        "S[SEM=<?v(?n)>] -> N[SEM=?n] V[SEM=?v]\nN[SEM=<ada>] -> 'Ada'\nV[SEM=<\\x.sing(x)>] -> 'sings'\n";
    let folder = Folder::new().with("g.fcfg", source);
    folder.run(&["import", "g.fcfg", "-o", "g.vfg"]).exits(0);
    folder.run(&["check", "g.vfg"]).exits(0).prints("0 errors, 0 warnings");
    folder.run(&["parse", "g.vfg", "Ada sings"]).exits(0).prints("\nsing(ada)\n");
}

#[test]
fn every_other_command_points_to_import_in_one_line() {
    let nltk = "# wrod\n%start S\nS -> N[K=?k] “v”\n".as_bytes();
    let rcg = b"C:1 VROOT1([0]) --> S1'([0])\n";
    for text in [nltk, BITPAR.as_bytes(), LEXICON.as_bytes(), rcg, b"wurde\tAUX1 \n", &packed(nltk)] {
        let folder = Folder::new().with("g", text);
        for command in ["check g", "check --fix g", "test --accept g", "fmt g", "parse g a", "generate g a"] {
            let run = folder.run(&command.split(' ').collect::<Vec<_>>()).exits(1).tells("`vorfeld import ");
            assert_eq!((run.stderr.lines().count(), run.stdout.as_str()), (1, ""), "{command}");
        }
        assert_eq!(std::fs::read(folder.path("g")).unwrap(), text);
    }
    let pasted = Folder::with_grammar("type s.\nS -> NP VP\nNP -> 'a'\n");
    pasted.run(&["check", "g.vfg"]).exits(1).prints("error[syntax]");
}
