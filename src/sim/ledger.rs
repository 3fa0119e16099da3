//! The books of a run: counted work priced as time, and entered in each processor's account.

use std::collections::BTreeMap;

use super::account::{Account, Activity};
use super::limits::{Limits, MAX_TIME};
use super::links::BusiestLink;
use super::observer::Observer;
use crate::control::Control;
use crate::machine::{Machine, Pace, Part, Places};
use crate::problem::Cost;
use crate::random::SEED;
use crate::search::{HostState, Leftovers, NodeLog, PoolStatus, Stop};
use crate::setting::Values;
use crate::units::{Duration, Instant};
use crate::work::ROUNDING;

/// So much of an observer's records is part of a run's set-up, so that watching a small run does not stop it.
const UNCOUNTED_RECORD_BYTES: u64 = 8 << 20;

/// All that a simulation needs besides its programs.
pub struct Conditions<'a> {
    pub values: Values,
    pub machine: Machine,
    pub places: Places,
    pub node_bytes: u64,
    pub node_heap_bytes: u64,
    pub host: HostState,
    pub control: Control,
    pub observer: Option<&'a mut dyn Observer>,
}

/// All that is known of a run once it is over.
pub struct Record {
    pub end: Instant,
    pub accounts: Vec<Account>,
    pub host: HostState,
    pub leftovers: Leftovers,
    pub bytes_sent: u64,
    /// Links crossed, by all messages together.
    pub hops: u64,
    pub busiest_link: Option<BusiestLink>,
    pub places: Places,
    /// Rounds of the shared pool.
    pub rounds: Option<u64>,
    pub fingerprint: u64,
}

/// It knows each processor by its rank.
pub(super) struct Ledger<'a> {
    pub machine: Machine,
    pub places: Places,
    pub node_bytes: u64,
    pub accounts: Vec<Account>,
    pub host: HostState,
    pub observer: Option<&'a mut dyn Observer>,
    pub bytes_sent: u64,
    pub hops: u64,
    /// Over how many processors a pool is spread: one, unless it is shared.
    pub pool_spread: u64,
    pub limits: Limits,
    /// What links and routes took of the host when they were last measured.
    pub network_bytes: u64,
    node_heap_bytes: u64,
    /// Of the processors that are disturbed.
    paces: BTreeMap<usize, Pace>,
    /// None is, and nobody watches.
    is_plain: bool,
    /// The price of all work, and the tally's counts, as of the last step.
    priced: [u128; 2],
    bounded: u64,
    iterations: u64,
    last_work: Instant,
    fingerprint: u64,
}

impl<'a> Ledger<'a> {
    pub fn new(conditions: Conditions<'a>) -> Self {
        let Conditions { values, machine, places, node_bytes, node_heap_bytes, mut host, control, observer } =
            conditions;
        let ticks_in_nanosecond = host.work().ticks_in_nanosecond;
        let rounding = values.get(&ROUNDING);
        let seed = values.get(&SEED);
        let account = |id| Account::new(&machine, ticks_in_nanosecond, rounding, seed, id, places.processor_of(id));
        let mut paces = BTreeMap::new();
        for disturbance in machine.disturbances.0.iter() {
            if let part @ Part::Processor(processor) = disturbance.part {
                paces.entry(places.rank_on(processor)).or_insert_with(|| Pace::under(machine.disturbances.of(part)));
            }
        }
        Self {
            accounts: (0..machine.processors as usize).map(account).collect(),
            limits: Limits::new(values.get(&MAX_TIME), control, machine.processors),
            network_bytes: 0,
            node_heap_bytes,
            is_plain: paces.is_empty() && observer.is_none(),
            paces,
            machine,
            places,
            node_bytes,
            host,
            observer,
            bytes_sent: 0,
            hops: 0,
            pool_spread: 1,
            priced: [0; 2],
            bounded: 0,
            iterations: 0,
            last_work: Instant::START,
            fingerprint: 0,
        }
    }

    /// Whether the event at `now` may happen.
    #[inline]
    pub fn admits(&mut self, now: Instant) -> bool {
        self.limits.admit(now, &mut self.host)
    }

    /// Stops the run for what `processor` did at `now`.
    #[cold]
    pub fn blame(&mut self, processor: usize, now: Instant, fault: &str) {
        self.host.halt(Stop::Broken(format!("at {}, processor {processor} {fault}", now.since(Instant::START))));
    }

    /// Stops the run if the clock cannot hold the sum.
    #[inline]
    pub fn after(&mut self, start: Instant, time: Option<Duration>) -> Instant {
        time.and_then(|time| start.checked_add(time)).unwrap_or_else(|| {
            self.host.halt(Stop::ClockOverflow);
            start
        })
    }

    /// Adds `word` to the fingerprint.
    #[inline]
    pub fn hash(&mut self, word: u64) {
        self.fingerprint =
            (self.fingerprint.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(1);
    }

    #[inline]
    fn share_a_node(&self, a: usize, b: usize) -> bool {
        let node = |rank: usize| self.places.processor_of(rank) / self.machine.cores();
        self.machine.cores_per_node > 1 && node(a) == node(b)
    }

    /// The sender's own time for a message.
    #[inline]
    pub fn send_overhead(&self, from: usize, to: usize) -> Duration {
        if self.share_a_node(from, to) { self.machine.local_overhead } else { self.machine.send_overhead }
    }

    /// The receiver's.
    #[inline]
    pub fn receive_overhead(&self, from: usize, to: usize, has_nodes: bool) -> Duration {
        let machine = &self.machine;
        let (of_message, of_transfer) = if self.share_a_node(from, to) {
            (machine.local_overhead, machine.local_transfer_overhead)
        } else {
            (machine.receive_overhead, machine.transfer_overhead)
        };
        if has_nodes { Duration(of_message.0.saturating_add(of_transfer.0)) } else { of_message }
    }

    /// Has a processor do what takes `time` undisturbed, and returns its clock.
    #[inline]
    pub fn spend(&mut self, processor: usize, activity: Activity, time: Duration) -> Instant {
        if !self.is_plain {
            return self.spend_at_its_pace(processor, activity, time);
        }
        let until = self.after(self.accounts[processor].clock, Some(time));
        self.accounts[processor].book(activity, until);
        until
    }

    /// Books a processor's time up to `until` to `activity`, but for its pauses.
    #[inline]
    pub fn pass_time(&mut self, processor: usize, activity: Activity, until: Instant) {
        if self.is_plain {
            self.accounts[processor].book(activity, until);
        } else {
            self.pass_time_in_spells(processor, activity, until);
        }
    }

    #[cold]
    fn spend_at_its_pace(&mut self, processor: usize, activity: Activity, time: Duration) -> Instant {
        let from = self.accounts[processor].clock;
        let time = self.paces.get(&processor).map_or(Some(time), |pace| Some(pace.finish(from, time)?.since(from)));
        let until = self.after(from, time);
        self.pass_time_in_spells(processor, activity, until);
        until
    }

    #[cold]
    fn pass_time_in_spells(&mut self, processor: usize, activity: Activity, until: Instant) {
        let pace = self.paces.get(&processor);
        let account = &mut self.accounts[processor];
        while account.clock < until {
            let from = account.clock;
            let end = pace.and_then(|pace| pace.next_change(from)).map_or(until, |change| change.min(until));
            let activity = if pace.is_some_and(|pace| pace.is_stopped(from)) { Activity::Paused } else { activity };
            account.book(activity, end);
            if let Some(observer) = &mut self.observer {
                observer.spent(processor, activity, from, end);
            }
        }
    }

    /// A busy processor looks for messages, and finds none.
    #[inline(never)]
    pub fn look(&mut self, processor: usize) {
        if let Some(observer) = &mut self.observer {
            observer.looks(processor);
        }
        self.spend(processor, Activity::Messages, self.machine.poll_overhead);
    }

    /// Tells the observer that the link between two nodes was busy.
    #[inline]
    pub fn show_hop(&mut self, (at, next): (usize, usize), from: Instant, until: Instant, bytes: u64) {
        if let Some(observer) = &mut self.observer {
            observer.carried((at * self.machine.cores(), next * self.machine.cores()), from, until, bytes);
        }
    }

    /// Books a processor's idle time up to `now`.
    #[inline(always)]
    pub fn idle_until(&mut self, processor: usize, now: Instant) {
        if now > self.accounts[processor].clock {
            self.book_idle_time(processor, now);
        }
    }

    fn book_idle_time(&mut self, processor: usize, now: Instant) {
        let Account { clock, idle_as, .. } = self.accounts[processor];
        let ending = if self.host.tally.search_is_over() { self.last_work.clamp(clock, now) } else { now };
        self.pass_time(processor, idle_as, ending);
        self.pass_time(processor, Activity::Termination, now);
    }

    /// Prices the work done since the last call, books it to a processor, and returns when it is done.
    #[inline(always)]
    pub fn charge(&mut self, processor: usize) -> Instant {
        let totals = self.host.work().totals();
        let before = std::mem::replace(&mut self.priced, totals);
        let ticks = [0, 1].map(|part| totals[part].wrapping_sub(before[part]));
        let mut account = &mut self.accounts[processor];
        let start = account.clock;
        let end = if self.is_plain {
            account.book_work(ticks, self.machine.noise)
        } else {
            let end = self.spend_on_work(processor, ticks[0], ticks[1]);
            account = &mut self.accounts[processor];
            end
        };
        let end = end.unwrap_or_else(|| {
            self.host.halt(Stop::ClockOverflow);
            start
        });
        if end > start {
            self.last_work = self.last_work.max(end);
        }
        let tally = &self.host.tally;
        account.nodes_bounded += tally.bounded - std::mem::replace(&mut self.bounded, tally.bounded);
        if tally.iterations > self.iterations {
            account.iterations += tally.iterations - std::mem::replace(&mut self.iterations, tally.iterations);
            self.limits.searches_until = self.limits.searches_until.max(end);
        }
        self.hash(end.0 ^ (processor as u64).rotate_right(16));
        self.host.tally.finds.clear();
        if self.limits.count_step() {
            self.limits.look(processor, start, &mut self.host);
            self.measure_host_memory();
        }
        if self.host.work().scheme_ticks > 0 { self.charge_scheme(processor) } else { end }
    }

    #[cold]
    pub fn measure_host_memory(&mut self) {
        let of_nodes = self.host.tally.live().saturating_mul(self.node_heap_bytes);
        let of_log = self.host.log.as_ref().map_or(0, NodeLog::host_bytes);
        let of_observer = self.observer.as_ref().map_or(0, |observer| observer.host_bytes());
        let of_records = (of_log + of_observer).saturating_sub(UNCOUNTED_RECORD_BYTES);
        self.host.measure_memory(of_nodes.saturating_add(self.network_bytes + of_records));
    }

    /// What a scheme counts is the price of sharing, as its messages are.
    #[cold]
    fn charge_scheme(&mut self, processor: usize) -> Instant {
        let ticks = std::mem::take(&mut self.host.work().scheme_ticks);
        let time = self.accounts[processor].times([ticks], self.machine.noise);
        let end = self.spend(processor, Activity::Messages, Duration(time.map_or(u64::MAX, |[time]| time)));
        self.hash(end.0);
        end
    }

    /// Does what [`Account::book_work`] does, where that may be disturbed or watched.
    #[cold]
    fn spend_on_work(&mut self, processor: usize, of_bounding: u128, of_pool: u128) -> Option<Instant> {
        let before = self.accounts[processor].work();
        let [bounding, pool] = self.accounts[processor].times([of_bounding, of_pool], self.machine.noise)?;
        self.spend(processor, Activity::Bounding, Duration(bounding));
        let end = self.spend(processor, Activity::Pool, Duration(pool));
        if let Some(observer) = &mut self.observer {
            let time = Duration(self.accounts[processor].work() - before);
            observer.worked(processor, end, time, self.host.log.as_ref());
            self.host.tally.finds.iter().for_each(|&value| observer.found(processor, end, value));
            self.host.log.iter_mut().for_each(|log| log.end_step());
        }
        Some(end)
    }

    /// Records what a processor has after a step.
    #[inline(always)]
    pub fn record_pool(&mut self, processor: usize, pool: PoolStatus) {
        if self.host.fullest_pool.is_some() {
            self.record_fullest_pool(processor);
        }
        let account = &mut self.accounts[processor];
        account.pool = pool;
        account.peak_pool = account.peak_pool.max(pool.nodes);
        if let Some(observer) = &mut self.observer {
            observer.holds(processor, account.clock, pool);
        }
        self.hash(pool.nodes as u64 ^ (pool.incumbent.unwrap_or(Cost::MAX) as u64).rotate_left(32));
        self.check_memory(processor);
    }

    #[cold]
    fn record_fullest_pool(&mut self, processor: usize) {
        let account = &mut self.accounts[processor];
        account.pool = self.host.fullest_pool.take().unwrap_or_default();
        account.peak_pool = account.peak_pool.max(account.pool.nodes);
        self.check_memory(processor);
    }

    #[inline(always)]
    pub fn check_memory(&mut self, processor: usize) {
        let account = &mut self.accounts[processor];
        let share = |whole: u64| if self.pool_spread > 1 { whole.div_ceil(self.pool_spread) } else { whole };
        let common = share(account.pool.nodes as u64).saturating_mul(self.node_bytes);
        if !account.holds(common.saturating_add(share(account.pool.extra_bytes)), &self.machine) {
            self.host.halt(Stop::OutOfMemory { processor });
        }
    }

    /// A run whose last event was `now` ends when the steps under way are done.
    pub fn end(&self, now: Instant) -> Instant {
        let floor = if self.host.stop == Some(Stop::MaxTime) { self.limits.deadline } else { now };
        self.accounts.iter().map(|account| account.clock).fold(floor, Instant::max)
    }

    /// Ends the run, and runs the last checks.
    pub fn close(mut self, now: Instant, mut leftovers: Leftovers) -> Record {
        leftovers.absorb(self.host.abandoned);
        let end = self.end(now);
        (0..self.accounts.len()).for_each(|processor| self.idle_until(processor, end));
        self.host.report_progress(&self.limits.control, end);
        if self.host.work().is_saturated() {
            self.host.halt(Stop::ClockOverflow);
        }
        if let Some(processor) = self.accounts.iter().position(|account| account.time.iter().sum::<u64>() != end.0) {
            self.blame(processor, end, "has times that do not add up to the run's");
        }
        self.host.audit(leftovers, self.accounts[0].pool.incumbent);
        let Self { accounts, host, bytes_sent, hops, places, fingerprint, .. } = self;
        Record {
            end,
            accounts,
            host,
            leftovers,
            bytes_sent,
            hops,
            busiest_link: None,
            places,
            rounds: None,
            fingerprint,
        }
    }
}
