//! Timing jobs against each other.
//!
//! Criterion and divan finish one job before they start the next, and a shared host changes its speed from second to
//! second. Here the jobs take turns, and each ratio is of two runs side by side.

use std::time::Instant;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
/// A name, and a job that says how many things it did.
pub type Job<'a> = (&'a str, &'a dyn Fn() -> Result<u64>);

/// Prints each job's median time for one `thing`, and how many times as fast as the first job it is.
pub fn compare(title: &str, thing: &str, rounds: usize, jobs: &[Job]) -> Result<()> {
    let time = |(_, job): &Job| {
        let start = Instant::now();
        job().map(|things| start.elapsed().as_secs_f64() * 1e9 / things as f64)
    };
    let times = (0..rounds).map(|_| jobs.iter().map(time).collect()).collect::<Result<Vec<Vec<f64>>>>()?;
    println!("{title}");
    for (job, (name, _)) in jobs.iter().enumerate() {
        let [_, each, _] = quartiles(times.iter().map(|round| round[job]));
        let [low, ratio, high] = quartiles(times.iter().map(|round| round[0] / round[job]));
        let (each, unit) = if each < 1e6 { (each, "ns") } else { (each / 1e6, "ms") };
        println!("  {name:<24}{each:>8.0} {unit} a {thing}{ratio:>8.2} × as fast (quartiles {low:.2} and {high:.2})");
    }
    Ok(())
}

/// The lower quartile, the median and the upper quartile.
pub fn quartiles(values: impl Iterator<Item = f64>) -> [f64; 3] {
    let mut sorted: Vec<f64> = values.collect();
    sorted.sort_by(f64::total_cmp);
    let last = sorted.len() - 1;
    [sorted[last / 4], sorted[sorted.len() / 2], sorted[last - last / 4]]
}
