//! The hover on a test: its tree and meanings, or why it fails.

use std::time::Duration;

use vorfeld_checker::Declaration;
use vorfeld_checker::suite::Runner;
use vorfeld_engine::render::{self, Format};

use super::Block;
use crate::answers::{LabelledLocation, listed};
use crate::settings::Cancel;
use crate::workspace::Document;

/// For drawing a test's tree. A sentence that takes longer has its tree in the preview only.
const TIME_LIMIT: Duration = Duration::from_millis(150);
const MAX_MEANINGS: usize = 8;
const MAX_CAUSES: usize = 3;

pub(super) fn of_test(document: &Document, test: &Declaration, cancel: &Cancel) -> Vec<Block> {
    let Some((view, outcome)) = document.outcome(test) else {
        return vec![Block::Text("This test is still running.".into())];
    };
    let mut blocks =
        vec![Block::Text(format!("{} {}", if outcome.passed() { '✓' } else { '✗' }, outcome.summary))];
    if let Some(generated) = &outcome.generated {
        let groups = [
            ("Missing", &generated.missing),
            ("Surplus", &generated.surplus),
            ("Generated", &generated.sentences),
        ];
        for (heading, sentences) in groups.into_iter().filter(|(_, sentences)| !sentences.is_empty()) {
            blocks.extend([Block::Text(format!("{heading}:")), Block::Picture(listed(sentences, "\n"))]);
        }
    } else if outcome.causes.is_empty() {
        blocks.extend(outcome.notes.iter().cloned().map(Block::Text));
        let (mut runner, budget) =
            (Runner::new(view.analysis()), view.grammar.limits.within(TIME_LIMIT).budget(cancel));
        if let Some(mut parse) = runner.parse(view.same(test), &budget) {
            blocks.extend(
                parse.next_reading().map(|reading| Block::Picture(render::tree(&reading, Format::Text))),
            );
            parse.rewind();
            let mut meanings: Vec<String> = std::iter::from_fn(|| parse.next_meaning()?)
                .map(String::from)
                .take(MAX_MEANINGS + 1)
                .collect();
            meanings.iter_mut().skip(MAX_MEANINGS).for_each(|more| *more = "…".into());
            blocks.extend(meanings.first().and_then(|first| match view.analysis().is_tdl() {
                true => render::dependencies(first, Format::Text).map(Block::Picture),
                false => Some(Block::Source(meanings.join("\n"))),
            }));
        }
    }
    for cause in outcome.causes.iter().take(MAX_CAUSES) {
        blocks
            .extend((!outcome.summary.contains(&cause.message)).then(|| Block::Text(cause.message.clone())));
        blocks.push(Block::Links(LabelledLocation::all(view.analysis(), &cause.sites)));
    }
    blocks
}
