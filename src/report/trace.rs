//! A run in the Chrome trace format, written as it happens.
//!
//! Give a [`Trace`] to `run_observed`, and then [`finish`](Trace::finish) it.

use std::fmt::{self, Write as _};
use std::io::{self, BufWriter, Write};

use rustc_hash::FxHashMap;
use serde_json::json;

use crate::footprint::table_bytes;
use crate::machine::hardware::{RECEIVE_OVERHEAD, SEND_OVERHEAD};
use crate::problem::Cost;
use crate::run::{Outcome, Spec};
use crate::search::{NodeLog, PoolStatus};
use crate::sim::{Activity, Observer, Sent};
use crate::units::{Duration, Instant};
use crate::value_scale::ValueScale;

/// The command line's cap on a trace's events.
pub const MOST_BYTES: u64 = 128 << 20;
/// A slice of searching takes one more step for every so many that its processor has done, so that short runs show
/// each step and long ones fit.
const STEPS_PER_GROWTH: u64 = 256;
const MOST_STEPS_IN_SLICE: u64 = 64;
/// Perfetto stacks a track's empty slices of one moment, and drops those that lie deeper than twice this.
const MOST_STACKED: u64 = 256;
/// The groups of tracks, whose `pid`s count from 1.
const GROUPS: [&str; 3] = ["processors", "pools", "incumbents"];

/// Microseconds, exactly.
struct Micros(u64);

impl fmt::Display for Micros {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}.{:03}", self.0 / 1000, self.0 % 1000)
    }
}

/// A slice that may still grow. Bounding and pool work are one kind.
#[derive(Clone, Copy)]
struct Open {
    activity: Activity,
    from: Instant,
    until: Instant,
    steps: u64,
    /// The part of a search that went to looks for messages.
    looking: u64,
}

#[derive(Clone, Copy, Default)]
struct Lane {
    is_named: bool,
    open: Option<Open>,
    /// Its slices are written up to here.
    written: Instant,
    steps: u64,
    /// Its step began with a look for messages. That is shown as part of the search, or each step would have two slices.
    has_looked: bool,
    shown: PoolStatus,
    /// The moment of its last empty slice, and how many came before it at that moment.
    stacked: (Instant, u64),
}

#[derive(Clone, Copy)]
enum End {
    Send,
    Receive,
}

/// An observer that streams events to a writer, and stops adding them at a cap.
pub struct Trace<W: Write> {
    out: BufWriter<W>,
    line: String,
    scale: ValueScale,
    room: u64,
    /// Where the cap was reached.
    cut: Option<Instant>,
    failure: Option<io::Error>,
    lanes: Vec<Lane>,
    /// Of the highest processor's number, so that names sort in order.
    digits: usize,
    send_overhead: Duration,
    receive_overhead: Duration,
    under_way: FxHashMap<u64, Sent>,
}

impl<W: Write> Trace<W> {
    /// The trace of a run of `spec`, with at most `most_bytes` of events. Its head and tail add a few kilobytes.
    pub fn new(out: W, spec: &Spec, most_bytes: u64) -> Self {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        let name = |(name, pid)| json!({"ph": "M", "pid": pid, "name": "process_name", "args": {"name": name}});
        let names: Vec<String> = GROUPS.iter().zip(1..).map(|group| name(group).to_string()).collect();
        Self {
            failure: write!(out, "{{\"traceEvents\":[\n{}", names.join(",\n")).err(),
            out,
            line: String::new(),
            scale: ValueScale::default(),
            room: most_bytes,
            cut: None,
            lanes: vec![Lane::default(); spec.processors()],
            digits: spec.processors().saturating_sub(1).to_string().len(),
            send_overhead: spec.values.get(&SEND_OVERHEAD),
            receive_overhead: spec.values.get(&RECEIVE_OVERHEAD),
            under_way: FxHashMap::default(),
        }
    }

    /// Ends the file, which is valid however the run ended. Returns when the cap was reached, if it was.
    pub fn finish(mut self, outcome: &Outcome) -> io::Result<Option<Instant>> {
        (0..self.lanes.len()).for_each(|processor| self.close(processor));
        self.failure.map_or(Ok(()), Err)?;
        if let Some(Instant(at)) = self.cut {
            let name = "the trace reached its size cap";
            write!(
                self.out,
                ",\n{{\"ph\":\"i\",\"s\":\"g\",\"pid\":1,\"tid\":1,\"ts\":{},\"name\":\"{name}\"}}",
                Micros(at)
            )?;
        }
        let about = json!({
            "format": 1,
            "model_version": outcome.model_version,
            "truncated": self.cut.is_some(),
            "status": outcome.status,
            "fingerprint": outcome.fingerprint,
            "spec": outcome.spec,
        });
        writeln!(self.out, "\n],\"displayTimeUnit\":\"ns\",\"otherData\":{about}}}")?;
        self.out.flush().map(|()| self.cut)
    }

    fn is_over(&self) -> bool {
        self.cut.is_some() || self.failure.is_some()
    }

    /// `fields` is JSON as it stands.
    fn event(&mut self, at: Instant, fields: fmt::Arguments<'_>) {
        if self.is_over() {
            return;
        }
        self.line.clear();
        _ = write!(self.line, ",\n{{\"ts\":{},{fields}}}", Micros(at.0));
        match self.room.checked_sub(self.line.len() as u64) {
            Some(room) => (self.room, self.failure) = (room, self.out.write_all(self.line.as_bytes()).err()),
            None => self.cut = Some(self.lanes.iter().map(|lane| lane.written).fold(at, Instant::max)),
        }
    }

    fn on_track(&mut self, processor: usize, at: Instant, fields: fmt::Arguments<'_>) {
        let tid = processor + 1;
        let digits = self.digits;
        if !std::mem::replace(&mut self.lanes[processor].is_named, true) {
            let name = format_args!(r#""name":"thread_name","args":{{"name":"processor {processor:0digits$}"}}"#);
            self.event(Instant::START, format_args!(r#""ph":"M","pid":1,"tid":{tid},{name}"#));
        }
        self.event(at, format_args!(r#""pid":1,"tid":{tid},{fields}"#));
    }

    fn slice(&mut self, processor: usize, from: Instant, until: Instant, fields: fmt::Arguments<'_>) {
        self.on_track(processor, from, format_args!(r#""ph":"X","dur":{},{fields}"#, Micros(until.since(from).0)));
        self.lanes[processor].written = until;
    }

    fn close(&mut self, processor: usize) {
        match self.lanes[processor].open.take() {
            Some(Open { activity: Activity::Bounding, from, until, steps, looking }) => {
                let looks = if looking > 0 { format!(r#","looking_us":{}"#, Micros(looking)) } else { String::new() };
                self.slice(
                    processor,
                    from,
                    until,
                    format_args!(r#""name":"search","args":{{"steps":{steps}{looks}}}"#),
                );
            }
            Some(Open { activity, from, until, .. }) => {
                self.slice(processor, from, until, format_args!(r#""name":"{}""#, activity.name()));
            }
            None => {}
        }
    }

    /// One end of a message: the overhead as a slice, and the flow that is bound to it.
    fn message(&mut self, end: End, processor: usize, from: Instant, until: Instant, message: &Sent) {
        let Sent { id, from: sender, to, nodes, bytes, .. } = *message;
        // A user's scheme names its own kinds.
        let kind = json!(message.kind).to_string();
        let kind = &kind[1..kind.len() - 1];
        let (verb, phase) = match end {
            End::Send => ("send", r#""ph":"s""#),
            End::Receive => ("receive", r#""ph":"f","bp":"e""#),
        };
        let args = format_args!(r#""from":{sender},"to":{to},"nodes":{nodes},"bytes":{bytes}"#);
        let named = format_args!(r#""name":"{verb} {kind}","args":{{{args}}}"#);
        self.close(processor);
        let at = if until > from { from } else { self.moment_of_empty_slice(end, processor, from) };
        if at == from {
            self.slice(processor, from, until, named);
        } else {
            self.on_track(processor, at, format_args!(r#""ph":"i","s":"t",{named}"#));
        }
        self.on_track(processor, at, format_args!(r#"{phase},"cat":"message","name":"{kind}","id":{id}"#));
    }

    /// Perfetto binds a flow to the slice that it read last, and of those that begin together it reads the longest
    /// first. So an empty slice steps aside by a nanosecond if the other end's slices have a length, or once its
    /// moment is crowded. Sends step back and receipts forward, so that no message arrives before it leaves.
    fn moment_of_empty_slice(&mut self, end: End, processor: usize, at: Instant) -> Instant {
        let stacked = &mut self.lanes[processor].stacked;
        *stacked = (at, if stacked.0 == at { stacked.1 + 1 } else { 0 });
        let aside =
            u64::from(self.send_overhead.max(self.receive_overhead) > Duration::ZERO) + stacked.1 / MOST_STACKED;
        match end {
            End::Send => Instant(at.0.saturating_sub(aside)),
            End::Receive => Instant(at.0.saturating_add(aside)),
        }
    }

    fn counter(&mut self, pid: u8, name: &str, processor: usize, at: Instant, series: &str, value: impl fmt::Display) {
        let digits = self.digits;
        let name = format_args!("{name} {processor:0digits$}");
        self.event(at, format_args!(r#""ph":"C","pid":{pid},"name":"{name}","args":{{"{series}":{value}}}"#));
    }
}

impl<W: Write> Observer for Trace<W> {
    fn spent(&mut self, processor: usize, activity: Activity, from: Instant, until: Instant) {
        let lane = &mut self.lanes[processor];
        let looking = if activity == Activity::Messages && lane.has_looked { until.since(from).0 } else { 0 };
        let activity = if activity == Activity::Pool || looking > 0 { Activity::Bounding } else { activity };
        match &mut lane.open {
            // The overhead of a message that has just been received.
            _ if until <= lane.written => {}
            Some(open) if open.activity == activity && activity != Activity::Messages => {
                open.until = until;
                open.looking += looking;
            }
            _ => {
                self.close(processor);
                let from = from.max(self.lanes[processor].written);
                self.lanes[processor].open = Some(Open { activity, from, until, steps: 0, looking });
            }
        }
    }

    fn worked(&mut self, processor: usize, _: Instant, time: Duration, _: Option<&NodeLog>) {
        let lane = &mut self.lanes[processor];
        lane.has_looked = false;
        if let Some(open) = lane.open.as_mut().filter(|_| time > Duration::ZERO) {
            open.steps += 1;
            lane.steps += 1;
            if open.steps >= lane.steps.div_ceil(STEPS_PER_GROWTH).min(MOST_STEPS_IN_SLICE) {
                self.close(processor);
            }
        }
    }

    fn begins(&mut self, scale: ValueScale) {
        self.scale = scale;
    }

    fn found(&mut self, processor: usize, at: Instant, value: Cost) {
        let value = self.scale.shown(value);
        self.close(processor);
        // Just inside the step, or Perfetto would bind the next message's flow to this instant.
        let at = Instant(at.0.saturating_sub(1));
        self.on_track(processor, at, format_args!(r#""ph":"i","s":"t","name":"found {value}""#));
    }

    fn holds(&mut self, processor: usize, at: Instant, stock: PoolStatus) {
        let Lane { open, shown, .. } = self.lanes[processor];
        let is_within_slice = open.is_some_and(|open| open.activity == Activity::Bounding) && stock.nodes > 0;
        if stock.nodes != shown.nodes && !is_within_slice {
            self.lanes[processor].shown.nodes = stock.nodes;
            self.counter(2, "pool", processor, at, "nodes", stock.nodes);
        }
        if let Some(value) = stock.incumbent.filter(|_| stock.incumbent != shown.incumbent) {
            self.lanes[processor].shown.incumbent = stock.incumbent;
            self.counter(3, "incumbent", processor, at, "value", self.scale.shown(value));
        }
    }

    fn looks(&mut self, processor: usize) {
        self.lanes[processor].has_looked = true;
    }

    fn sent(&mut self, message: &Sent) {
        if self.is_over() {
            return;
        }
        let overhead = self.lanes[message.from].open.take_if(|_| self.send_overhead > Duration::ZERO);
        self.message(End::Send, message.from, overhead.map_or(message.at, |open| open.from), message.at, message);
        self.under_way.insert(message.id, *message);
    }

    fn received(&mut self, id: u64, processor: usize, at: Instant) {
        if let Some(message) = self.under_way.remove(&id) {
            let until = at.checked_add(self.receive_overhead).unwrap_or(at);
            self.message(End::Receive, processor, at, until, &message);
        }
    }

    fn host_bytes(&self) -> u64 {
        table_bytes(&self.under_way)
    }
}
