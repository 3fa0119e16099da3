//! The idealised synchronous shared pool of the anomaly theorems, and the one scheme that breaks the model's rule:
//! all processors see one pool and one incumbent, and send no messages.
//!
//! In each round they take the first p live nodes, in order of their numbers, and store the children in that order. A
//! round lasts as long as its slowest iteration, and what is found in it is known from the next.

use super::account::{Account, Activity};
use super::engine::Engine;
use super::ledger::{Conditions, Ledger, Record};
use crate::scheme::settings::LAST_ROUND;
use crate::scheme::{LastRound, State};
use crate::search::{HostState, Leftovers, PoolStatus, Searcher};
use crate::units::Instant;

/// Each of its events is a round.
pub struct Lockstep<'a> {
    searcher: Box<dyn Searcher>,
    ledger: Ledger<'a>,
    last_round: LastRound,
    now: Instant,
    rounds: u64,
}

impl<'a> Lockstep<'a> {
    pub fn new(mut searcher: Box<dyn Searcher>, conditions: Conditions<'a>) -> Self {
        let last_round = conditions.values.get(&LAST_ROUND);
        let mut ledger = Ledger::new(conditions);
        ledger.pool_spread = ledger.machine.processors;
        searcher.store_root(&mut ledger.host);
        let mut this = Self { now: ledger.charge(0), searcher, ledger, last_round, rounds: 0 };
        this.record_pool(true);
        this
    }

    /// The pool is shown as processor 0's.
    fn record_pool(&mut self, is_first: bool) {
        let pool = self.searcher.status();
        let ledger = &mut self.ledger;
        let is_news = is_first || pool.incumbent != ledger.accounts[0].pool.incumbent;
        for processor in 0..if is_news { ledger.accounts.len() } else { 1 } {
            ledger.idle_until(processor, self.now);
            ledger.record_pool(
                processor,
                if processor == 0 { pool } else { PoolStatus { nodes: 0, extra_bytes: 0, ..pool } },
            );
        }
    }

    fn round(&mut self) {
        let Self { searcher, ledger, now, .. } = self;
        // Idle time is booked first, while the pool still shows that the search is not over.
        let width = ledger.accounts.len().min(searcher.status().nodes);
        (0..width).for_each(|processor| ledger.idle_until(processor, *now));
        let mut busy = 0;
        let mut host = std::mem::take(&mut ledger.host);
        let mut charge = |processor: usize, host: &mut HostState| {
            std::mem::swap(host, &mut ledger.host);
            *now = ledger.charge(processor).max(*now);
            busy += 1;
            std::mem::swap(host, &mut ledger.host);
        };
        searcher.iterate_together(width, self.last_round == LastRound::Cut, &mut host, &mut charge);
        ledger.host = host;
        if busy == 0 {
            // Only dead nodes were left, and processor 0 dropped them.
            *now = ledger.charge(0);
        }
        for processor in 0..busy {
            ledger.accounts[processor].idle_as = Activity::Exchange;
            ledger.idle_until(processor, *now);
            ledger.accounts[processor].idle_as = Activity::Waiting;
        }
        self.rounds += u64::from(busy > 0);
    }
}

impl Engine for Lockstep<'_> {
    fn step(&mut self) -> bool {
        let goes_on = self.searcher.status().nodes > 0 && self.ledger.admits(self.now);
        if goes_on {
            self.round();
            self.record_pool(false);
        }
        goes_on
    }

    fn now(&self) -> Instant {
        self.now
    }

    fn accounts(&self) -> &[Account] {
        &self.ledger.accounts
    }

    fn state(&self, _: usize) -> (State, usize) {
        (if self.searcher.status().nodes > 0 { State::Computing } else { State::Halted }, 0)
    }

    fn close(mut self: Box<Self>) -> Record {
        let peak_memory = self.ledger.accounts[0].peak_memory;
        self.ledger.accounts.iter_mut().for_each(|account| account.peak_memory = peak_memory);
        let mut leftovers = Leftovers::default();
        leftovers.add(self.searcher.status().nodes, self.searcher.least_key());
        Record { rounds: Some(self.rounds), ..self.ledger.close(self.now, leftovers) }
    }
}
