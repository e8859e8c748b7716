//! Backtracking without undoing: a computation is run again, with its last choice advanced.

#[derive(Clone, Debug, Default)]
pub(crate) struct Choices {
    /// Each choice with its number of options.
    made: Vec<(u32, u32)>,
    next: usize,
}

impl Choices {
    pub fn clear(&mut self) {
        self.made.clear();
        self.next = 0;
    }

    /// Makes the next run choose as an earlier one did.
    pub fn repeat(&mut self, choices: &[u32]) {
        self.made = choices.iter().map(|&choice| (choice, 0)).collect();
        self.next = 0;
    }

    pub fn choose(&mut self, options: usize) -> usize {
        if options <= 1 {
            return 0;
        }
        if self.next == self.made.len() {
            self.made.push((0, options as u32));
        }
        self.next += 1;
        (self.made[self.next - 1].0 as usize).min(options - 1)
    }

    /// The same, but passes over options that are sure to fail. `first_from` gives the first other one from some option
    /// on. The options keep their numbers, so a choice can be repeated where more is known.
    pub fn choose_among(&mut self, options: usize, first_from: impl Fn(u32) -> Option<u32>) -> usize {
        let due = self.choose(options) as u32;
        let Some(made @ (_, 1..)) = self.made[..self.next].last_mut().filter(|_| options > 1) else {
            return due as usize;
        };
        let choice = first_from(due).unwrap_or(due);
        *made = (choice, if first_from(choice + 1).is_some() { options as u32 } else { choice + 1 });
        choice as usize
    }

    /// The choices of this run.
    pub fn taken(&self) -> impl Iterator<Item = u32> {
        self.made[..self.next].iter().map(|&(choice, _)| choice)
    }

    /// Prepares the next run; false if every way has been tried.
    pub fn advance(&mut self) -> bool {
        self.made.truncate(self.next);
        self.next = 0;
        while let Some((choice, options)) = self.made.pop() {
            if choice + 1 < options {
                self.made.push((choice + 1, options));
                return true;
            }
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_that_must_fail_are_passed_over() {
        let run = |choices: &mut Choices| {
            let among = |kept: &'static [u32]| move |from| kept.iter().copied().find(|&it| it >= from);
            [choices.choose_among(9, among(&[2, 7])), choices.choose_among(9, among(&[])), choices.choose(2)]
        };
        let mut choices = Choices::default();
        let mut seen = vec![run(&mut choices)];
        while choices.advance() {
            seen.push(run(&mut choices));
        }
        assert_eq!(seen, [[2, 0, 0], [2, 0, 1], [7, 0, 0], [7, 0, 1]]);
        choices.repeat(&[7, 3, 1]);
        assert_eq!(run(&mut choices), [7, 3, 1]);
    }

    #[test]
    fn every_path_is_run_once() {
        let mut choices = Choices::default();
        let mut seen = Vec::new();
        loop {
            let first = choices.choose(3);
            seen.push((first, choices.choose(first)));
            if !choices.advance() {
                break;
            }
        }
        assert_eq!(seen, [(0, 0), (1, 0), (2, 0), (2, 1)]);
    }
}
