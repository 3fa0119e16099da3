//! What a sweep will cost: for `--dry-run`, and for its progress bar.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use crate::cli::progress::{ProgressLine, Remaining, watching};
use crate::cli::terminal::{note, warn};
use crate::control::Control;
use crate::error::Result;
use crate::format::{count, rough_count, rough_time};
use crate::names::counted;
use crate::run::Instance;
use crate::study::sweep::{Forecast, RunSample, SweepRuns};

/// On a larger machine, messages may take the host longer than the search.
const MOST_PROCESSORS_JUDGED: usize = 1024;
const MOST_NAMED: usize = 5;
/// From this share on, the pace so far says more than that of the trials.
const TELLING_SHARE: f64 = 0.03;

pub fn announce(batch: &SweepRuns, control: &Control) -> Result<()> {
    batch.unreadable_warning().into_iter().for_each(warn);
    let missing = batch.missing();
    let jobs = batch.plan.sweep.jobs;
    if missing.is_empty() {
        return Ok(());
    }
    let runs = missing.len();
    let jobs = jobs.min(missing.len());
    let forecast = RunSample::of(&batch.plan, missing)?.forecast(jobs, |_| true, control);
    let Forecast { nodes, seconds, longest, unknown: (names, unknown), most_processors, .. } = &forecast;
    let how = if names.is_empty() { "about" } else { "at least" };
    let together = rough_time((seconds / jobs as f64).max(*longest));
    let together = if jobs > 1 { format!(", or {together} with {jobs} jobs") } else { String::new() };
    let nodes = rough_count(*nodes);
    let seconds = rough_time(*seconds);
    note(format_args!("estimate: {how} {nodes} nodes to bound, and {seconds} on one core here{together}"));
    if !names.is_empty() {
        let more = if names.len() > MOST_NAMED { " and others" } else { "" };
        let names = names[..names.len().min(MOST_NAMED)].join(", ");
        let runs = counted(runs, "run");
        note(format_args!("  {unknown} of the {runs} ({names}{more}) cannot be foretold, and may take far longer"));
    }
    if *most_processors > MOST_PROCESSORS_JUDGED {
        let processors = count(*most_processors as u64);
        note(format_args!("  the messages of up to {processors} processors are not counted, and may take longer"));
    }
    Ok(())
}

/// Makes the missing runs.
pub fn run_with_progress(batch: &mut SweepRuns) -> Result<()> {
    batch.unreadable_warning().into_iter().for_each(warn);
    let missing = batch.missing();
    let runs = missing.len();
    let jobs = batch.plan.sweep.jobs.clamp(1, missing.len().max(1));
    let sample = RunSample::of(&batch.plan, missing)?;
    let finished = AtomicUsize::new(0);
    let mut forecast = None;
    let progress = |elapsed: Duration, watcher: &Control| {
        // A trial of a user's solver would hold up the runs, and disturb any timing of its calls.
        let is_tried = |instance: &Instance| instance.time_source().is_none();
        let forecast: &Forecast = forecast.get_or_insert_with(|| sample.forecast(1, is_tried, watcher));
        let done = finished.load(Relaxed);
        let share = sample.share_done(forecast);
        let by_trials = (1.0 - share) * (forecast.seconds / jobs as f64).max(forecast.longest);
        let remaining = match forecast.unknown.0.is_empty() {
            false => Remaining::at_least(by_trials),
            true if share < TELLING_SHARE => Remaining::about(share, by_trials),
            true => Remaining::about(share, elapsed.as_secs_f64() * (1.0 - share) / share),
        };
        ProgressLine { done: format!("{done} of {}", counted(runs, "run")), remaining, hint: "", note: None }
    };
    watching(progress, || batch.run(Some(&sample), |_| _ = finished.fetch_add(1, Relaxed)))
}
