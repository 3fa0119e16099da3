//! When and where each better solution was found, and how long the news took.

use serde::Serialize;

use super::effort::Effort;
use crate::problem::Cost;
use crate::units::{Fixed, Instant};
use crate::value_scale::ValueScale;

/// Of more improvements than this, those in the middle are left out.
const MOST_FINDS: usize = 200;

#[derive(Clone, Debug, Serialize)]
pub struct IncumbentHistory {
    /// The solutions that beat all found anywhere before them, in order of time.
    pub found: Vec<Find>,
    /// How many more of them there were.
    pub omitted: u64,
    /// Work begun by a processor that had not yet heard of the best solution found.
    pub uninformed: Effort,
}

#[derive(Clone, Debug, Serialize)]
pub struct Find {
    pub value: Fixed,
    pub processor: usize,
    pub seconds: f64,
    /// On a shared pool. The root is bounded in round 0.
    pub round: Option<u64>,
    /// The work that all processors had begun by then.
    pub before: Effort,
    /// How many others came to know this value or a better one.
    pub heard_by: u64,
    pub mean_delay_seconds: Option<f64>,
    pub longest_delay_seconds: Option<f64>,
}

struct Spreading {
    value: Cost,
    processor: usize,
    at: Instant,
    round: Option<u64>,
    before: Effort,
    heard_by: u64,
    total_delay: f64,
    longest_delay: f64,
}

impl Spreading {
    fn reach(&mut self, processor: usize, at: Instant) {
        if processor != self.processor {
            let delay = at.since(self.at).seconds();
            self.heard_by += 1;
            self.total_delay += delay;
            self.longest_delay = self.longest_delay.max(delay);
        }
    }
}

/// Follows the incumbents of a run. A step's find is told at the step's start, so finds come out of order.
pub struct News {
    /// Later and better, both strictly, from each to the next.
    finds: Vec<Spreading>,
    omitted: u64,
    /// Each processor's incumbent, and since when it has had it.
    known: Vec<Option<(Cost, Instant)>>,
    done: Effort,
    uninformed: Effort,
}

impl News {
    pub fn new(processors: usize) -> Self {
        let (done, uninformed) = Default::default();
        Self { finds: Vec::new(), omitted: 0, known: vec![None; processors], done, uninformed }
    }

    pub fn incumbent_of(&self, processor: usize) -> Option<Cost> {
        self.known[processor].map(|(value, _)| value)
    }

    pub fn worked(&mut self, processor: usize, start: Instant, step: Effort) {
        self.done += step;
        let known = self.incumbent_of(processor);
        for find in self.finds.iter_mut().rev() {
            if find.at <= start {
                if known.is_none_or(|known| find.value < known) {
                    self.uninformed += step;
                }
                break;
            }
            find.before += step;
        }
    }

    pub fn found(&mut self, processor: usize, at: Instant, round: Option<u64>, value: Cost) {
        if !self.finds.iter().any(|find| find.at <= at && find.value <= value) {
            self.finds.retain(|find| find.at < at || find.value < value);
            let mut find = Spreading {
                value,
                processor,
                at,
                round,
                before: self.done,
                heard_by: 0,
                total_delay: 0.0,
                longest_delay: 0.0,
            };
            for (other, known) in self.known.iter().enumerate() {
                known.iter().filter(|(best, _)| *best <= value).for_each(|&(_, since)| find.reach(other, since));
            }
            self.finds.insert(self.finds.partition_point(|find| find.at < at), find);
            if self.finds.len() > MOST_FINDS {
                self.finds.remove(MOST_FINDS / 2);
                self.omitted += 1;
            }
        }
        self.knows(processor, at, value);
    }

    pub fn knows(&mut self, processor: usize, at: Instant, value: Cost) {
        let before = self.incumbent_of(processor);
        let is_news = |value: Cost| before.is_none_or(|before| value < before);
        if is_news(value) {
            self.known[processor] = Some((value, at));
            let covered = self.finds.iter_mut().filter(|find| value <= find.value && is_news(find.value));
            covered.for_each(|find| find.reach(processor, at));
        }
    }

    pub fn finish(self, scale: ValueScale) -> IncumbentHistory {
        let find = |Spreading { value, processor, at, round, before, heard_by, total_delay, longest_delay }| Find {
            value: scale.shown(value),
            processor,
            seconds: at.seconds(),
            round,
            before,
            heard_by,
            mean_delay_seconds: (heard_by > 0).then(|| total_delay / heard_by as f64),
            longest_delay_seconds: (heard_by > 0).then_some(longest_delay),
        };
        IncumbentHistory {
            found: self.finds.into_iter().map(find).collect(),
            omitted: self.omitted,
            uninformed: self.uninformed,
        }
    }
}
