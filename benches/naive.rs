//! Prints the steps that the tests' generate-and-test parser takes: `naive GRAMMAR SENTENCE…`.

#[allow(dead_code, unused_imports)]
#[path = "../tests/agreement/naive/mod.rs"]
mod naive;

const MAX_DERIVATIONS: usize = 1_000_000;

fn main() {
    // Cargo adds `--bench`.
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let Some((grammar, sentences)) = arguments.split_first() else {
        return println!("The benchmarks are run by benches/run.py.");
    };
    let grammar = naive::Grammar::read(grammar.as_ref());
    for sentence in sentences {
        let (readings, steps) = grammar.parse(sentence, None, MAX_DERIVATIONS).expect("too many derivations");
        let (count, derivations, attempts) = (readings.count, steps.derivations, steps.attempts);
        println!(
            "{}",
            serde_json::json!({ "count": count, "derivations": derivations, "attempts": attempts })
        );
    }
}
