//! The earliest of the processors' turns: a tournament tree, which unlike a heap is updated without a branch on the times.

/// Entry i is the lesser of entries 2i and 2i + 1, and the second half has an entry for each processor.
pub(super) struct Tournament<T>(Vec<T>);

impl<T: Copy + Ord> Tournament<T> {
    pub fn new(processors: usize, never: T) -> Self {
        Self(vec![never; 2 * processors])
    }

    #[inline(always)]
    pub fn first(&self) -> T {
        self.0[1]
    }

    #[inline(always)]
    pub fn set(&mut self, processor: usize, mut turn: T) {
        let tree = &mut self.0[..];
        let mut at = tree.len() / 2 + processor;
        while at > 1 {
            let pair = &mut tree.as_chunks_mut::<2>().0[at / 2];
            pair[at % 2] = turn;
            turn = turn.min(pair[1 - at % 2]);
            at /= 2;
        }
        tree[1] = turn;
    }

    /// The same for a turn that is earlier than the processor had. One that is later than most stops low in the tree.
    #[inline(always)]
    pub fn bring_forward(&mut self, processor: usize, turn: T) {
        let mut at = self.0.len() / 2 + processor;
        while at > 0 && turn < self.0[at] {
            self.0[at] = turn;
            at /= 2;
        }
    }
}
