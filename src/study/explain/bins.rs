//! Sums over time in a fixed space: when a run outgrows the bins, they become twice as wide.

pub struct Bins {
    rows: usize,
    most: usize,
    /// A bin is 2^`shift` nanoseconds wide.
    shift: u32,
    /// Bin after bin, each with all its rows.
    cells: Vec<f64>,
}

impl Bins {
    /// Room for `most` bins, an even number, in each of `rows` rows.
    pub fn new(rows: usize, most: usize) -> Self {
        Self { rows, most, shift: 0, cells: vec![0.0; rows * most] }
    }

    /// The bin of the moment `at`.
    #[inline]
    fn reach(&mut self, at: u64) -> usize {
        while at >> self.shift >= self.most as u64 {
            self.widen();
        }
        (at >> self.shift) as usize
    }

    #[cold]
    fn widen(&mut self) {
        for cell in self.rows..self.cells.len() {
            let amount = std::mem::take(&mut self.cells[cell]);
            self.cells[cell / self.rows / 2 * self.rows + cell % self.rows] += amount;
        }
        self.shift += 1;
    }

    #[inline]
    pub fn add(&mut self, row: usize, at: u64, amount: f64) {
        let bin = self.reach(at);
        self.cells[bin * self.rows + row] += amount;
    }

    /// Adds to each bin the nanoseconds of `from..until` that fall in it.
    #[inline]
    pub fn cover(&mut self, row: usize, mut from: u64, until: u64) {
        let last = self.reach(until.saturating_sub(1));
        for bin in (from >> self.shift) as usize..last {
            let edge = (bin as u64 + 1) << self.shift;
            self.cells[bin * self.rows + row] += (edge - std::mem::replace(&mut from, edge)) as f64;
        }
        self.cells[last * self.rows + row] += (until - from) as f64;
    }

    /// Where the bins of a run of `end` nanoseconds end. Call this before reading rows.
    pub fn close(&mut self, end: u64) -> Vec<u64> {
        let last = self.reach(end) as u64;
        (1..=last).map(|bin| bin << self.shift).chain([end]).collect()
    }

    pub fn row(&self, row: usize) -> impl Iterator<Item = f64> {
        self.cells.iter().skip(row).step_by(self.rows).copied()
    }

    /// A row's sums in `slices` equal parts of the run, each bin taken as even within itself.
    pub fn sliced(&self, row: usize, edges: &[u64], slices: usize) -> Vec<f64> {
        let width = edges.last().map_or(1, |&end| end.max(1)) as f64 / slices as f64;
        let mut sums = vec![0.0; slices];
        let starts = [0].iter().chain(edges);
        for ((&from, &until), amount) in starts.zip(edges).zip(self.row(row)).filter(|(_, amount)| *amount != 0.0) {
            let (from, until) = (from as f64 / width, until as f64 / width);
            for (slice, sum) in
                sums.iter_mut().enumerate().take(until as usize + 1).skip((from as usize).min(slices - 1))
            {
                let overlap = (until.min(slice as f64 + 1.0) - from.max(slice as f64)).max(0.0);
                *sum += if until > from { amount * overlap / (until - from) } else { amount };
            }
        }
        sums
    }
}
