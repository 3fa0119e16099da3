//! The speedup against processors, with a line for each strategy or each scheme.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::caps::{DRAWS, threads};
use super::event::Event;
use super::job::RequestJob;
use super::picture::Picture;
use super::request::Request;
use crate::control::Control;
use crate::error::Result;
use crate::run::{Batch, Outcome, RunName, Spec};
use crate::study::sweep::{Measures, Sweep, SweepPlan, SweepResults, SweepRuns};

/// The curve always reaches the MEIKO's size.
const SHORTEST_CURVE: usize = 16;
const BETWEEN_CURVES: Duration = Duration::from_millis(700);

fn sweep(Request { instance, spec, view, .. }: &Request, key: &str) -> Result<Sweep> {
    // A wiring may not suit every scheme, or reach to every size.
    let allows = |value: &str, size: usize| {
        let other = spec.clone().with(key, value).and_then(|other| other.with("processors", size));
        other.is_ok_and(|other| other.validate().is_ok())
    };
    let mut values = spec.choices(&spec.key(key)?);
    values.retain(|value| allows(value, spec.processors()));
    let doublings = (0..).map(|power| 1 << power).take_while(|&size| size <= spec.processors().max(SHORTEST_CURVE));
    let mut sizes: Vec<usize> = doublings.chain([spec.processors()]).collect();
    sizes.retain(|&size| values.iter().all(|value| allows(value, size)));
    sizes.sort_unstable();
    sizes.dedup();
    let sweep = Sweep::new([instance.clone()]).base(spec.clone()).values(key, values)?.values("processors", sizes)?;
    Ok(sweep.ensemble(if view.bands { DRAWS } else { 0 }).jobs(threads()))
}

/// Sends the speedups as they come. The runs in `known` are not made again.
pub fn curve(request: &Request, known: Vec<(Spec, Outcome)>, job: &RequestJob) -> Result<()> {
    let Request { instance, spec, view, against, .. } = request;
    let Some(key) = view.curve else { return Ok(()) };
    // A cap that has been reached still leaves the runs that are known.
    let plan = SweepPlan::new(sweep(request, key)?, &Control::default())?;
    let mut runs = SweepRuns::new(plan, None, &job.control);
    let plan = Arc::clone(&runs.plan);
    for (spec, outcome) in known {
        runs.batch.insert(RunName::of(instance, &spec), Measures::of(&outcome));
    }
    runs.runs.sort_by_cached_key(|&run| plan.spec(run).is_ok_and(|other| other.get(key) != spec.get(key)));
    let over_one = (*against > 1).then(|| format!("These speedups are over one processor, and not over {against}."));
    let send = |batch: &Batch<Measures>| {
        let results = SweepResults::of(&plan, batch);
        results.rows().for_each(|row| job.note(row.limit()));
        job.send(Event::Curve {
            picture: results.speedup_chart().as_ref().map(Picture::from).unwrap_or_default(),
            caption: [over_one.clone(), results.band_caption()].into_iter().flatten().reduce(|a, b| format!("{a} {b}")),
            csv: results.to_csv(),
            runs_done: plan.runs.len() - results.missing(),
            runs: plan.runs.len(),
        });
    };

    let mut last_sent = Instant::now();
    runs.run(None, |batch| {
        if last_sent.elapsed() >= BETWEEN_CURVES {
            send(batch);
            last_sent = Instant::now();
        }
    })?;
    send(&runs.batch);
    runs.failures()
}
