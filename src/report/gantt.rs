//! A schedule as a Gantt chart.

use crate::chart::{Axis, Chart, Colour, Timeline, Track};
use crate::problem::Cost;
use crate::solvers::{JobRoutes, Names};

/// A legend of more jobs than this would crowd out the chart.
const MOST_NAMED_JOBS: usize = 20;

/// A row for each machine and a colour for each job. Without names, machines are counted from 0 and jobs from 1.
pub fn chart(name: &str, shop: &JobRoutes, starts: &[Vec<Cost>]) -> Chart {
    let names = shop.names.as_ref();
    let label = |machine: usize| names.map_or_else(|| machine.to_string(), |names| names.machines[machine].clone());
    let mut tracks: Vec<Track> = (0..shop.machines).map(|machine| Track::new(label(machine))).collect();
    let mut chart = Timeline::new(Axis::linear("Time").whole(), "Machine");
    let mut makespan = 0;
    for (job, (operations, starts)) in shop.jobs.iter().zip(starts).enumerate() {
        let legend = if shop.jobs.len() <= MOST_NAMED_JOBS { Names::job(names, job) } else { String::new() };
        let label = names.map_or_else(|| (job + 1).to_string(), |names| names.jobs[job].clone());
        chart = chart.kind(legend, Colour::nth(job));
        for (&(machine, duration), &start) in operations.iter().zip(starts) {
            let end = start + duration;
            makespan = makespan.max(end);
            tracks[machine].labelled_span(start as f64, end as f64, job, &label);
        }
    }
    tracks.into_iter().fold(chart, Timeline::track).title(format!("{name}: makespan {makespan}")).into()
}
