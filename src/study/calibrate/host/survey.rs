//! Timing this computer, describing it as a machine, and checking that machine against `solve`.
//!
//! A shared host changes its speed from second to second. So every search is timed once in each round, and its median
//! over the rounds counts.

use std::sync::Arc;
use std::time::Instant;

use serde::Serialize;

use super::job::{HostTiming, PREDICTED, TIMED, TimedSearch};
use super::messages;
use crate::control::Control;
use crate::error::Result;
use crate::run::{Batch, Spec};
use crate::study::calibrate::calibration::{Calibration, Timed};
use crate::study::calibrate::fit::Aim;
use crate::study::ensemble::median;

/// The shares of the whole time that one timed and one predicted search may take.
const TIMED_SHARE: f64 = 1.0 / 1500.0;
const PREDICTED_SHARE: f64 = 1.0 / 30.0;
/// Time is kept for this many rounds: one that may start, and the simulations.
const RESERVED_ROUNDS: f64 = 2.5;
/// One in so many timed searches is also run on all cores at once.
const CROWDED_PERIOD: usize = 3;
/// No further core is taken to add less than this share of the first.
const LEAST_SPEED: f64 = 0.05;

/// All that was measured.
pub struct Survey {
    pub calibration: Calibration,
    pub rounds: usize,
    /// How many times as long a core's work takes when all cores work.
    pub slowdown: f64,
    /// How many times as long as they had a core the searches on one thread took. Other programs raise it above 1.
    pub load: f64,
    /// By threads, and then the largest error first.
    pub checks: Vec<Check>,
}

/// A run of `solve` that the machine was not fitted to.
#[derive(Serialize)]
pub struct Check {
    pub instance: String,
    pub strategy: String,
    pub threads: usize,
    /// Where the search was cut short, on a computer too slow to finish it in time.
    pub max_nodes: Option<u64>,
    pub predicted_seconds: f64,
    /// The median, and then the extremes, of the times that `solve` gave.
    pub measured_seconds: f64,
    pub measured_range: [f64; 2],
    /// The median time that a thread had a core.
    pub busy_seconds: f64,
    pub predicted_nodes: u64,
    pub measured_nodes: u64,
    /// Positive where the prediction is too slow.
    pub error: f64,
}

/// The timings of every round.
#[derive(Default)]
struct Samples {
    timed: Vec<Vec<HostTiming>>,
    predicted: Vec<Vec<HostTiming>>,
    slowdowns: Vec<f64>,
    overheads: Vec<f64>,
    wakings: Vec<f64>,
}

impl Survey {
    /// It gives the links between nodes, which one computer cannot show.
    pub const BASE: &str = "cluster";

    /// Takes about so many `seconds`, or one round if that is longer.
    pub fn take(cores: usize, seconds: f64, control: &Control) -> Result<Self> {
        let began = Instant::now();
        let sized = |plan, share: f64, clock: fn(&HostTiming) -> f64| -> Result<Vec<TimedSearch>> {
            TimedSearch::all_of(plan)?.iter().map(|job| job.within(seconds * share, clock, control)).collect()
        };
        let timed = sized(TIMED, TIMED_SHARE, |timing| timing.busy)?;
        let predicted = sized(PREDICTED, PREDICTED_SHARE, |timing| timing.elapsed)?;
        let counts = if cores > 1 { vec![1, cores] } else { vec![1] };
        let predicted: Vec<_> = predicted.iter().flat_map(|job| counts.iter().map(move |&it| (job, it))).collect();

        let mut samples = Samples::default();
        loop {
            let round = Instant::now();
            samples.add_round(&timed, &predicted, cores, control)?;
            if began.elapsed().as_secs_f64() + RESERVED_ROUNDS * round.elapsed().as_secs_f64() > seconds {
                break;
            }
        }

        let slowdown = if cores > 1 { median(samples.slowdowns.iter().copied()) } else { 1.0 };
        let base = Arc::new(samples.hardware(cores, slowdown)?.changed_machine());
        let run = |(job, timings): (TimedSearch, &Vec<HostTiming>)| {
            let seconds = median(timings.iter().map(|timing| timing.busy));
            let nodes = Some(timings[0].nodes);
            let spec = job.spec.moved_to(Arc::clone(&base)).with_processors(1);
            Timed { instance: job.instance, spec, seconds, nodes, is_fitted: true }
        };
        let runs = timed.into_iter().zip(&samples.timed).map(run).collect();
        let calibration = Calibration::new("this computer", runs, &base, Aim::Proportions, cores, control, || {})?;

        let simulated = |&(job, threads): &(&TimedSearch, usize)| {
            let spec = job.spec.moved_to(calibration.machine.clone().into());
            (job.instance.clone(), spec.with_processors(threads))
        };
        let outcomes = Batch::new(cores, control).all(&Vec::from_iter(predicted.iter().map(simulated)), || {})?;
        let mut checks = Vec::new();
        for ((&(job, threads), timings), outcome) in predicted.iter().zip(&samples.predicted).zip(outcomes) {
            let times = || timings.iter().map(|timing| timing.elapsed);
            checks.push(Check {
                instance: job.instance.name().to_owned(),
                strategy: job.spec.strategy().to_string(),
                threads,
                max_nodes: job.spec.max_nodes(&job.instance),
                predicted_seconds: outcome.simulated_seconds,
                measured_seconds: median(times()),
                measured_range: [times().fold(f64::INFINITY, f64::min), times().fold(0.0, f64::max)],
                busy_seconds: median(timings.iter().map(|timing| timing.busy)),
                predicted_nodes: outcome.nodes_bounded,
                measured_nodes: median(timings.iter().map(|timing| timing.nodes as f64)) as u64,
                error: outcome.simulated_seconds / median(times()) - 1.0,
            });
        }
        checks.sort_by(|a, b| a.threads.cmp(&b.threads).then(b.error.abs().total_cmp(&a.error.abs())));
        let alone = checks.iter().filter(|check| check.threads == 1);
        let load = median(alone.map(|check| check.measured_seconds / check.busy_seconds));
        Ok(Self { calibration, rounds: samples.timed[0].len(), slowdown, load, checks })
    }

    /// Where the machine's value for `key` comes from, unless it is a cost.
    pub fn source_of(key: &str) -> &'static str {
        match key {
            "processors" | "cores_per_node" => "measured: the cores that were timed",
            "speed" => "assumed: the costs are those of one core while the others rest",
            "uneven" => "measured: what each further core adds when all work",
            "noise" => "assumed: nothing else runs",
            "memory" | "reserved_memory" => "assumed: the threads share all memory",
            "local_latency" => "measured: until a waiting thread has a message, less both overheads",
            "local_overhead" => "measured: two busy threads writing to each other",
            "local_bandwidth" => "assumed: threads hand over a pointer to the nodes",
            "launch_time" | "poll_overhead" | "local_transfer_overhead" | "placement" | "disturbances" => {
                "assumed: as in cluster"
            }
            _ => "assumed: as in cluster; it acts only between nodes",
        }
    }
}

impl Samples {
    /// The timed searches are spread among the predicted ones, so that both meet the same changes of speed.
    fn add_round(
        &mut self,
        timed: &[TimedSearch],
        predicted: &[(&TimedSearch, usize)],
        cores: usize,
        control: &Control,
    ) -> Result<()> {
        self.timed.resize(timed.len(), Vec::new());
        self.predicted.resize(predicted.len(), Vec::new());
        for (turn, &(job, threads)) in predicted.iter().enumerate() {
            for at in (turn..timed.len()).step_by(predicted.len()) {
                let alone = timed[at].time(1, control)?;
                self.timed[at].push(alone);
                if cores > 1 && at % CROWDED_PERIOD == 0 {
                    self.slowdowns.push(timed[at].time_on_each(cores, control)? / alone.busy);
                }
            }
            self.predicted[turn].push(job.time(threads, control)?);
            if turn % 4 == 0 {
                self.overheads.push(messages::overhead()?);
                self.wakings.push(messages::waking()?);
            }
        }
        Ok(())
    }

    /// The machine, but for its costs.
    fn hardware(&self, cores: usize, slowdown: f64) -> Result<Spec> {
        let overhead = median(self.overheads.iter().copied());
        // Other programs can only lengthen a wait, so the quietest batch counts.
        let waking = self.wakings.iter().copied().fold(f64::INFINITY, f64::min);
        let time = |seconds: f64| std::time::Duration::from_secs_f64(seconds.max(0.0));
        let base = Spec::on_bundled_machine(Survey::BASE)?;
        let spec = base.with_processors(cores).with_cores_per_node(cores).with_memory(None);
        let spec = spec.with_local_overhead(time(overhead)).with_local_latency(time(waking - 2.0 * overhead));
        spec.with_local_bandwidth(None)?.with("uneven", speeds(cores, slowdown))
    }
}

/// The first core keeps its full speed, for runs on one. The others bear the loss, so that the sum is right on all.
pub fn speeds(cores: usize, slowdown: f64) -> String {
    let further = ((cores as f64 / slowdown - 1.0) / (cores - 1).max(1) as f64).clamp(LEAST_SPEED, 1.0);
    match format!(" {further:.3}") {
        each if each == " 1.000" => "1".to_owned(),
        each => format!("1{}", each.repeat(cores - 1)),
    }
}
