//! The derived words that an explanation can offer in the place of a wrong or missing one.

use rustc_hash::FxHashSet;

use super::{Deriver, Morphology};

/// The most words that are listed of one entry.
const PARADIGM_SIZE: usize = 500;

impl Morphology {
    /// The words that a writer may have meant who spelled a form by the wrong change, or regularly although the
    /// stem has an exception: "tries" for "trys", and "children" for "childs".
    pub(crate) fn respelled(&self, form: &str) -> Vec<u32> {
        let mut cells = FxHashSet::default();
        let route = self.route(form, &mut |cell, spelling, form| {
            let earlier = spelling.undo_any_change(form);
            cells.extend(earlier.iter().map(|earlier| (cell, earlier.clone())));
            earlier
        });
        let forms = route.iter().flat_map(|route| route.keys());
        let mut sources: Vec<u32> =
            forms.filter_map(|(form, _)| self.sources.get(form)).flatten().copied().collect();
        sources.sort_unstable();
        sources.dedup();
        let mut words = self.paradigms(sources, PARADIGM_SIZE);
        words.retain(|&id| {
            let word = self.word(id);
            let spelled =
                |rule: usize, cell: usize| self.grammar.lexical_rules[rule].cells[cell].spelling.is_some();
            let mut steps = word.derived.steps.iter().filter(|step| spelled(step.rule, step.cell));
            // Only the first step starts from the same form in the wrong word and in the right one.
            let stem = self.grammar.entries[word.source as usize].form.clone();
            steps.next().is_some_and(|first| cells.contains(&((first.rule, first.cell), stem)))
                && steps.all(|step| cells.iter().any(|&(cell, _)| cell == (step.rule, step.cell)))
        });
        words
    }

    /// The words of the few entries whose own form is most like the beginning of this one, or like the whole.
    pub(crate) fn similar(&self, form: &str) -> Vec<u32> {
        const ENTRIES: usize = 20;
        let form = form.to_lowercase();
        let distance = |own: &str| {
            let (own, length) = (own.to_lowercase(), own.chars().count());
            let beginning: String = form.chars().take(length).collect();
            let distance = strsim::osa_distance(&own, &beginning).min(strsim::osa_distance(&own, &form));
            let distance = if form.contains(&own) { 0 } else { distance };
            (distance <= length.div_ceil(3)).then_some((distance, usize::MAX - length))
        };
        let near = self.sources.iter().filter_map(|(own, sources)| Some((distance(own)?, sources)));
        let mut near: Vec<_> =
            near.flat_map(|(rank, sources)| sources.iter().map(move |&it| (rank, it))).collect();
        near.sort_unstable();
        self.paradigms(near.into_iter().take(ENTRIES).map(|(_, source)| source), PARADIGM_SIZE)
    }

    /// Some of the words that the rules make, from all parts of the lexicon. A small lexicon gives all of them.
    pub(crate) fn some_words(&self) -> Vec<u32> {
        const ENTRIES: usize = 400;
        const WORDS: usize = 20_000;
        let mut sources: Vec<u32> = self.sources.values().flatten().copied().collect();
        sources.sort_unstable();
        sources.dedup();
        let most = (WORDS / sources.len().clamp(1, ENTRIES)).min(PARADIGM_SIZE);
        self.paradigms(sources.iter().copied().step_by(sources.len() / ENTRIES + 1), most)
    }

    fn paradigms(&self, sources: impl IntoIterator<Item = u32>, most: usize) -> Vec<u32> {
        let (mut deriver, mut ids) = (Deriver::new(&self.grammar), Vec::new());
        for source in sources {
            let (words, _) = deriver.paradigm(&self.grammar.entries[source as usize], most);
            ids.extend(words.into_iter().map(|word| self.intern(source, word)));
        }
        ids
    }
}
