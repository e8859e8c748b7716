//! Backtracking by replay: a procedure is run from its start once for each sequence of choices.

#[derive(Default)]
pub struct Choices {
    /// The option taken at each choice point, and how many there were.
    taken: Vec<(usize, usize)>,
    next: usize,
}

impl Choices {
    /// One of `0..options`; fails if there is none.
    pub fn index(&mut self, options: usize) -> Option<usize> {
        if options == 0 {
            return None;
        }
        if self.next == self.taken.len() {
            self.taken.push((0, options));
        }
        self.next += 1;
        Some(self.taken[self.next - 1].0)
    }

    pub fn one_of<'a, T>(&mut self, options: &'a [T]) -> Option<&'a T> {
        Some(&options[self.index(options.len())?])
    }

    fn advance(&mut self) -> bool {
        self.next = 0;
        while let Some((taken, options)) = self.taken.pop() {
            if taken + 1 < options {
                self.taken.push((taken + 1, options));
                return true;
            }
        }
        false
    }
}

/// The result of `procedure` for each sequence of choices with which it succeeds.
pub fn each<T>(mut procedure: impl FnMut(&mut Choices) -> Option<T>) -> impl Iterator<Item = T> {
    let mut choices = Choices::default();
    let mut more = true;
    std::iter::from_fn(move || {
        while more {
            let result = procedure(&mut choices);
            more = choices.advance();
            if result.is_some() {
                return result;
            }
        }
        None
    })
}

/// Fails unless `condition` holds.
pub fn require(condition: bool) -> Option<()> {
    condition.then_some(())
}
