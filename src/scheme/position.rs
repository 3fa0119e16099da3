//! A processor's place among the others.

/// A processor's place on the logical ring, which need not be how the machine is wired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Position {
    /// Counted from 0.
    pub id: usize,
    /// How many there are.
    pub processors: usize,
}

impl Position {
    /// The processor that is `steps` further round the ring.
    pub fn ahead(self, steps: usize) -> usize {
        (self.id + steps % self.processors) % self.processors
    }

    /// The next processor and the previous one; fewer on a ring of one or two.
    pub fn neighbours(self) -> impl Iterator<Item = usize> {
        [self.ahead(1), self.ahead(self.processors - 1)].into_iter().take(self.processors - 1)
    }

    /// A binomial tree over the `span` processors after this one: each child, with the span that is left to it.
    pub fn relays(self, mut span: usize) -> impl Iterator<Item = (usize, usize)> {
        std::iter::from_fn(move || {
            let handed_on = span.checked_sub(1)? / 2;
            span -= handed_on + 1;
            Some((self.ahead(span + 1), handed_on))
        })
    }
}
