//! Answers that were given before, by their node and by what the call read of the incumbent.
//!
//! Once the budget is spent, no more are kept. Runs go through much the same nodes in much the same order, so putting out
//! the oldest would put out each just before it is wanted.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::answer::{Question, Reply};
use super::locked;
use super::protocol::{Call, Opaque};
use crate::value_scale::ValueScale;

/// What an answer takes in the table, with its spare room, and in allocations of its own.
const ENTRY_BYTES: u64 = 192 + size_of::<Remembered>() as u64;

/// The bytes that are left for the answers of all instances.
pub struct Budget(AtomicU64);

impl Budget {
    pub fn new(bytes: u64) -> Self {
        Self(bytes.into())
    }
}

pub struct Remembered {
    pub reply: Reply,
    /// Whether it is to be asked again before it is next used.
    pub is_due: AtomicBool,
}

type Table = FxHashMap<(Call, Option<Opaque>), SmallVec<[Arc<Remembered>; 1]>>;

pub struct Memory {
    table: Mutex<Table>,
    scale: ValueScale,
    budget: Arc<Budget>,
    spent: AtomicU64,
}

impl Memory {
    pub fn new(budget: Arc<Budget>, scale: ValueScale) -> Self {
        Self { table: Mutex::default(), scale, budget, spent: 0.into() }
    }

    pub fn find(&self, question: &Question) -> Option<Arc<Remembered>> {
        let table = locked(&self.table);
        let answers = table.get(&(question.call, question.node.clone()))?;
        answers.iter().find(|known| known.reply.holds.contain(question.incumbent, self.scale)).cloned()
    }

    pub fn keep(&self, question: &Question, answer: &Arc<Remembered>) {
        let of_node = question.node.as_ref().map_or(0, |node| node.text().len() as u64);
        let bytes = ENTRY_BYTES + of_node + answer.reply.answer.host_bytes();
        if self.budget.0.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(bytes)).is_ok() {
            self.spent.fetch_add(bytes, Relaxed);
            locked(&self.table).entry((question.call, question.node.clone())).or_default().push(Arc::clone(answer));
        }
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        self.budget.0.fetch_add(*self.spent.get_mut(), Relaxed);
    }
}
