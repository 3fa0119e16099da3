//! The options of `meiko sweep` for several computers: shards, and waiting for Slurm.

use std::collections::HashSet;
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use crate::cli::progress::progress_bar;
use crate::cli::terminal::{note, warn};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::names::counted;
use crate::study::sweep::slurm::{self, Array, ArrayRequest, Ending, SlurmJob, Submission};
use crate::study::sweep::{Shard, Store, StudyFile, SweepRuns};

const USUAL_SHARDS: usize = 32;
/// How long runs that other computers stored may take to show here: when all of them should be there, when a task
/// failed or its fate is unknown, and for a `--merge` that may only be a look at the progress.
const LATE_AFTER_SUCCESS: Duration = Duration::from_secs(30);
const LATE_AFTER_FAILURE: Duration = Duration::from_secs(5);
pub const LATE_FOR_MERGE: Duration = Duration::from_secs(2);

#[derive(clap::Args)]
#[command(next_help_heading = "Several computers")]
pub struct ClusterOptions {
    /// Make and store only the Ith of N parts of the runs, counting from 1
    #[arg(long, value_name = "I/N", conflicts_with_all = ["merge", "slurm"])]
    pub shard: Option<Shard>,
    /// Share out only the runs that this file lists, as --slurm writes it
    #[arg(long, value_name = "FILE", requires = "shard", hide = true)]
    only: Option<PathBuf>,
    /// Make no run: write the results from the stored runs, or name those that are missing
    #[arg(long, conflicts_with = "slurm")]
    pub merge: bool,
    /// Submit the shards as a Slurm job array, wait for it, and merge
    #[arg(long)]
    pub slurm: bool,
    /// How many tasks the array has [default: 32]
    #[arg(long, value_name = "N", requires = "slurm")]
    shards: Option<NonZero<usize>>,
    /// How many of its tasks may run at once
    #[arg(long, value_name = "N", requires = "slurm")]
    at_once: Option<NonZero<usize>>,
    /// Passed on to sbatch
    #[arg(last = true, value_name = "SBATCH OPTION", requires = "slurm")]
    sbatch: Vec<String>,
}

/// What a job array needs to know of the command.
pub struct SlurmSweep<'a> {
    pub options: &'a ClusterOptions,
    pub study: &'a StudyFile,
    pub folder: &'a Path,
    pub jobs: Option<usize>,
    /// Those of the command that a study file cannot hold.
    pub shard_options: Vec<String>,
}

impl ClusterOptions {
    /// Leaves in `batch` the runs that are this command's to make.
    pub fn narrow(&self, batch: &mut SweepRuns) -> Result<()> {
        if let Some(path) = &self.only {
            let names = slurm::read_runs(path)?;
            batch.runs.retain(|&run| names.contains(&batch.plan.runs[run].name.to_string()));
            if batch.runs.len() < names.len() {
                let cause = "the study no longer has all these runs: an instance or a machine file has changed";
                return Err(Error::input(path.display(), cause));
            }
        }
        if let Some(shard) = self.shard {
            batch.runs = shard.part_of(std::mem::take(&mut batch.runs), &batch.plan);
        }
        slurm::refuse_clashes(&self.sbatch)
    }
}

impl SlurmSweep<'_> {
    /// The array for the runs of these `names`, with at most `limit` tasks.
    pub fn array(&self, names: Vec<String>, limit: usize) -> Result<Array> {
        let ClusterOptions { shards, at_once, sbatch, .. } = self.options;
        let wanted = shards.map_or(USUAL_SHARDS, NonZero::get).min(names.len());
        if limit == 0 {
            return Err(Error::Failed("this cluster allows no job arrays; submit each --shard as a job".to_owned()));
        } else if shards.is_some() && wanted > limit {
            warn(format_args!("this cluster allows {limit} tasks in an array, so there are {limit} shards"));
        }
        Array::new(ArrayRequest {
            study: self.study,
            folder: self.folder,
            runs: names,
            shards: wanted.min(limit),
            at_once: at_once.map(NonZero::get),
            shard_options: self.shard_options.clone(),
            jobs: self.jobs,
            sbatch_options: sbatch,
        })
    }

    /// Has Slurm make the missing runs, but for those that an earlier array is still making, and waits for them all.
    pub fn run(&self, batch: &mut SweepRuns, control: &Control) -> Result<()> {
        let store = Store::new(self.folder, batch.plan.models());
        store.prepare()?;
        batch.unreadable_warning().into_iter().for_each(warn);
        let mut names = missing_names(batch);
        let mut watch = Watch::new(&store, names.len());
        let mut earlier = Vec::new();
        let folder = std::path::absolute(self.folder).map_err(|cause| Error::io(self.folder, cause))?;
        for submission in Submission::unsettled(&folder) {
            let theirs: HashSet<String> = submission.runs()?;
            let shared = names.iter().filter(|name| theirs.contains(*name)).count();
            if let Some(job) = if shared > 0 { submission.live_job()? } else { None } {
                let shared = counted(shared, "run");
                let advice = job.advice();
                watch.note(format_args!("waiting for {job}, which an earlier command submitted and which has {shared} of these to make; {advice}"));
                names.retain(|name| !theirs.contains(name));
                earlier.push((submission, job));
            }
        }
        let mut patience = if earlier.is_empty() { LATE_AFTER_SUCCESS } else { LATE_AFTER_FAILURE };
        if !names.is_empty() {
            patience = patience.min(self.submit(names, &mut watch, control)?);
        }
        for (submission, job) in earlier {
            // Each question costs the controller, so they grow rarer.
            let mut pauses = growing_pauses(Duration::from_secs(30));
            while pause(pauses.next().unwrap_or_default(), control, || watch.update())
                && submission.live_job()?.is_some()
            {}
            if control.is_cancelled() {
                return Err(left(&job));
            } else if watch.note_if_called_off(&submission, &job) {
                patience = Duration::ZERO;
            }
        }
        drop(watch);
        // The stored runs decide, not the status: a task may have died after its last run.
        batch.load();
        look_again(batch, patience, control);
        Ok(())
    }

    /// Gives how long any runs that are missing afterwards are worth waiting for.
    fn submit(&self, names: Vec<String>, watch: &mut Watch, control: &Control) -> Result<Duration> {
        let array = self.array(names, slurm::array_limit(slurm::clusters_in(&self.options.sbatch).as_deref()))?;
        let mut is_announced = false;
        let waiting = |job: &SlurmJob, diagnostic: Option<&str>| {
            diagnostic.inspect(|line| watch.note(line));
            if job.number.is_some() && !std::mem::replace(&mut is_announced, true) {
                watch.note(format_args!("submitted {job} with {}", counted(array.shards, "shard")));
            }
            watch.update();
        };
        match array.run(control, waiting)? {
            Ending::Left { job } => Err(left(&job)),
            Ending::Ended { job, .. } if watch.note_if_called_off(&array.submission, &job) => Ok(Duration::ZERO),
            Ending::Ended { status, .. } if status.success() => Ok(LATE_AFTER_SUCCESS),
            Ending::Ended { job, status } => {
                let logs = self.folder.join("slurm");
                watch.note(format_args!(
                    "warning: a task of {job} failed ({status}); see the logs in {}",
                    logs.display()
                ));
                Ok(LATE_AFTER_FAILURE)
            }
        }
    }
}

pub fn missing_names(batch: &SweepRuns) -> Vec<String> {
    batch.missing().into_iter().map(|run| batch.plan.runs[run].name.to_string()).collect()
}

fn left(job: &SlurmJob) -> Error {
    let fate = if job.number.is_some() { "goes on" } else { "may have been submitted" };
    Error::Failed(format!(
        "interrupted, but {job} {fate}; {}. The same command waits for it again, and --merge in place of --slurm collects it",
        job.advice()
    ))
}

/// Looks for the missing runs for a while, since on NFS a file from another computer may show late.
pub fn look_again(batch: &mut SweepRuns, patience: Duration, control: &Control) {
    let deadline = Instant::now() + patience;
    for (look, length) in growing_pauses(Duration::from_secs(4)).enumerate() {
        let missing = batch.absent().len();
        let rest = deadline.saturating_duration_since(Instant::now());
        if missing == 0 || rest.is_zero() || !pause(length.min(rest), control, || {}) {
            return;
        } else if look == 0 {
            let missing = counted(missing, "run");
            let seconds = patience.as_secs();
            note(format_args!(
                "looking for {missing} for up to {seconds} s, since a network file system may show them late"
            ));
        }
        batch.load();
    }
}

fn growing_pauses(longest: Duration) -> impl Iterator<Item = Duration> {
    std::iter::successors(Some(Duration::from_millis(200)), move |last| Some(last.mul_f32(1.5).min(longest)))
}

/// Sleeps, calling `tick` now and then. False if `control` was cancelled.
fn pause(length: Duration, control: &Control, mut tick: impl FnMut()) -> bool {
    let end = Instant::now() + length;
    while Instant::now() < end && !control.is_cancelled() {
        std::thread::sleep(Duration::from_millis(50));
        tick();
    }
    !control.is_cancelled()
}

/// A bar over the runs that appear in the store.
struct Watch<'a> {
    store: &'a Store,
    bar: ProgressBar,
    before: usize,
    next_look: Instant,
}

impl<'a> Watch<'a> {
    fn new(store: &'a Store, runs: usize) -> Self {
        Self { store, bar: progress_bar(runs), before: store.count(), next_look: Instant::now() }
    }

    fn note(&self, text: impl std::fmt::Display) {
        self.bar.suspend(|| note(text));
    }

    /// Whether Slurm called off some of the ended `job`, whose runs will then never show.
    fn note_if_called_off(&self, submission: &Submission, job: &SlurmJob) -> bool {
        let Some(state) = submission.called_off(job) else { return false };
        self.note(format_args!("warning: Slurm called off some or all tasks of {job}; their state is {state}"));
        true
    }

    fn update(&mut self) {
        let now = Instant::now();
        if now >= self.next_look && !self.bar.is_hidden() {
            self.bar.set_position(self.store.count().saturating_sub(self.before) as u64);
            // The slower a shared file system answers, the less often it is asked.
            self.next_look = now + Duration::from_secs(2) + now.elapsed() * 50;
        }
    }
}
