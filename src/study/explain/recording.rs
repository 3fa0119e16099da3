//! What a run looked like over time, in a size that depends neither on its length nor on its processors.

use std::cmp::Reverse;
use std::ops::Range;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::bins::Bins;
use super::link_bytes::LinkBytes;
use crate::footprint::table_bytes;
use crate::sim::Activity;
use crate::units::Instant;

const SLICES: usize = 200;
/// Several bins go to a slice, so that little is blurred.
const FINE_BINS: usize = 1024;
const MOST_MOMENTS: usize = 256;
const MOST_TRACKS: usize = 64;
const MOST_POOLS: usize = 256;
const MOST_LINKS: usize = 256;
/// All that a machine of 64 nodes can have.
const MOST_DRAWN_LINKS: usize = 64 * 63;
const ACTIVITIES: usize = Activity::ALL.len();

#[derive(Clone, Debug, Serialize)]
pub struct Recording {
    /// `timeline` and `bytes_sent` cut the run into this many equal slices.
    pub slices: usize,
    /// The names of the rows of a track's `per_mille`.
    pub activities: [&'static str; ACTIVITIES],
    /// A track for each processor, or beyond 64 for each group of neighbours.
    pub timeline: Vec<Track>,
    pub bytes_sent: Vec<u64>,
    /// The seconds at which `pools` were measured: evenly spaced from 0, and last the run's end.
    pub moments: Vec<f64>,
    /// Each processor's pool, or beyond 256 each group's together. A shared pool is processor 0's.
    pub pools: Vec<PoolSample>,
    /// The 256 that carried most bytes, the first most. Each direction is a link of its own.
    pub links: Vec<Link>,
    pub links_used: usize,
    /// Of all links, unless they are too many to draw.
    #[serde(skip)]
    pub link_bytes: LinkBytes,
}

#[derive(Clone, Debug, Serialize)]
pub struct Track {
    pub processors: Range<usize>,
    /// For each activity, its thousandths of each slice. The row of one that never occurred is empty.
    pub per_mille: [Vec<u16>; ACTIVITIES],
}

#[derive(Clone, Debug, Serialize)]
pub struct PoolSample {
    pub processors: Range<usize>,
    /// At each of the recording's moments.
    pub nodes: Vec<u64>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub messages: u64,
    pub bytes: u64,
    /// The share of the run for which it was in use.
    pub busy: f64,
}

#[derive(Clone, Copy, Default)]
struct Load {
    messages: u64,
    bytes: u64,
    nanoseconds: u64,
    until: u64,
}

pub(super) struct RecordingBuilder {
    per_track: usize,
    per_pool: usize,
    time: Bins,
    traffic: Bins,
    pool_changes: Bins,
    pool_sizes: Vec<usize>,
    links: FxHashMap<(usize, usize), Load>,
}

impl RecordingBuilder {
    pub fn new(processors: usize) -> Self {
        let (per_track, per_pool) = (processors.div_ceil(MOST_TRACKS), processors.div_ceil(MOST_POOLS));
        Self {
            per_track,
            per_pool,
            time: Bins::new(processors.div_ceil(per_track) * ACTIVITIES, FINE_BINS),
            traffic: Bins::new(1, FINE_BINS),
            pool_changes: Bins::new(processors.div_ceil(per_pool), MOST_MOMENTS),
            pool_sizes: vec![0; processors],
            links: FxHashMap::default(),
        }
    }

    pub fn spent(&mut self, processor: usize, activity: Activity, from: Instant, until: Instant) {
        self.time.cover(processor / self.per_track * ACTIVITIES + activity as usize, from.0, until.0);
    }

    pub fn holds(&mut self, processor: usize, at: Instant, nodes: usize) {
        let before = std::mem::replace(&mut self.pool_sizes[processor], nodes);
        self.pool_changes.add(processor / self.per_pool, at.0, nodes as f64 - before as f64);
    }

    pub fn sent(&mut self, at: Instant, bytes: u64) {
        self.traffic.add(0, at.0, bytes as f64);
    }

    pub fn carried(&mut self, link: (usize, usize), from: Instant, until: Instant, bytes: u64) {
        let load = self.links.entry(link).or_default();
        load.messages += u64::from(bytes > 0);
        load.bytes = load.bytes.saturating_add(bytes);
        load.nanoseconds += until.since(from).0;
        load.until = until.0;
    }

    /// Only the loads of links grow.
    pub fn host_bytes(&self) -> u64 {
        table_bytes(&self.links)
    }

    /// The recording of a run that took `end` nanoseconds.
    pub fn finish(mut self, end: u64) -> Recording {
        let edges = self.traffic.close(end);
        let bytes_sent = self.traffic.sliced(0, &edges, SLICES).iter().map(|bytes| bytes.round() as u64).collect();
        let moments = self.pool_changes.close(end);
        let timeline = self.timeline(end);
        let pool = |(row, processors)| {
            let sizes = self.pool_changes.row(row).take(moments.len()).scan(0.0, |size, change| {
                *size += change;
                Some(*size as u64)
            });
            PoolSample { processors, nodes: [0].into_iter().chain(sizes).collect() }
        };
        let drawn = self.links.iter().filter(|_| self.links.len() <= MOST_DRAWN_LINKS);
        Recording {
            slices: SLICES,
            activities: Activity::ALL.map(Activity::name),
            pools: self.groups(self.per_pool).enumerate().map(pool).collect(),
            moments: [0].iter().chain(&moments).map(|&at| Instant(at).seconds()).collect(),
            timeline,
            bytes_sent,
            links: self.busiest_links(end),
            links_used: self.links.len(),
            link_bytes: LinkBytes(drawn.map(|(&ends, load)| (ends, load.bytes)).collect()),
        }
    }

    fn groups(&self, size: usize) -> impl Iterator<Item = Range<usize>> + use<> {
        let processors = self.pool_sizes.len();
        (0..processors).step_by(size).map(move |first| first..processors.min(first + size))
    }

    fn timeline(&mut self, end: u64) -> Vec<Track> {
        let edges = self.time.close(end);
        let track = |(track, processors): (usize, Range<usize>)| {
            let whole = end as f64 / SLICES as f64 * processors.len() as f64;
            let per_mille = Activity::ALL.map(|activity| {
                let times = self.time.sliced(track * ACTIVITIES + activity as usize, &edges, SLICES);
                let occurred = times.iter().any(|&time| time > 0.0);
                times.iter().filter(|_| occurred).map(|time| (1000.0 * time / whole).round() as u16).collect()
            });
            Track { processors, per_mille }
        };
        self.groups(self.per_track).enumerate().map(track).collect()
    }

    fn busiest_links(&self, end: u64) -> Vec<Link> {
        let link = |(&(from, to), load): (&(usize, usize), &Load)| {
            // A run that is stopped leaves messages queued, without a gap, beyond its end.
            let within = load.nanoseconds.saturating_sub(load.until.saturating_sub(end));
            Link { from, to, messages: load.messages, bytes: load.bytes, busy: within as f64 / end.max(1) as f64 }
        };
        let mut links: Vec<Link> = self.links.iter().map(link).collect();
        links.sort_unstable_by_key(|link| (Reverse(link.bytes), link.from, link.to));
        links.truncate(MOST_LINKS);
        links
    }
}
